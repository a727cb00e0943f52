"""The start of a `fairshift` process."""

import gc
import signal
import sys


def run() -> None:
    """Runs the command line that the process was started with, and exits."""
    # Loading libraries and rows makes many objects and no garbage. Looking for some, at first and at exit,
    # would take a quarter of a short command's time.
    gc.set_threshold(500_000)
    try:
        from scheduler.cli.main import main

        main()
    except KeyboardInterrupt:  # while loading, or a second one while stopping
        sys.exit(128 + signal.SIGINT)
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
