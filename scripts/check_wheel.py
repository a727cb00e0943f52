"""Fails if a wheel lacks a file of the packages, such as a new kind of template.

python -m scripts.check_wheel dist/fairshift-*.whl
"""

import subprocess
import sys
from zipfile import ZipFile


def main(wheel: str) -> None:
    command = ["git", "ls-files", "scheduler", "solver", "migrations"]
    tracked = subprocess.check_output(command, text=True).splitlines()
    wanted = {f"scheduler/{name}" if name.startswith("migrations/") else name for name in tracked}
    with ZipFile(wheel) as archive:
        missing = sorted(wanted - set(archive.namelist()))
    if missing:
        sys.exit(f"The wheel lacks {', '.join(missing)}. See package-data in pyproject.toml.")
    print(f"The wheel holds all {len(wanted)} files.")


if __name__ == "__main__":
    main(sys.argv[1])
