"""Runs one command many times, each in a copy of a folder and a process of its own, and stops it part-way.

    python -m tests.faults.saboteur HOW FOLDER WORD...

The copies are FOLDER-whole, where nothing is in the way, and FOLDER-0, FOLDER-1 and so on. It prints their
exit codes and output as JSON. HOW is one of:

- kill: SIGKILL just before a statement that writes, a commit, or a change to a file.
- tear: death in the middle of writing a file, so also inside a commit.
- full: a write fails once a file has reached some size, as on a full disk.
"""

import json
import os
import resource
import shutil
import signal
import sqlite3
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

from scheduler.cli.main import main

POINTS = int(os.environ.get("FAULT_POINTS", "6"))


def on_each_step(notice):
    connect = sqlite3.connect

    def traced(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(lambda text: text.startswith(("SELECT", "PRAGMA")) or notice(text))
        return connection

    def audit(event, arguments):
        if event in ("os.rename", "os.remove") or (event == "open" and arguments[2] & os.O_CREAT):
            notice(event)

    sqlite3.connect = traced
    sys.addaudithook(audit)


def kill_points(steps):
    """Spread over all steps, and on both sides of each commit and of the first and last rename."""
    renames = [index for index, step in enumerate(steps) if step == "os.rename"]
    turns = [index for index, step in enumerate(steps) if step == "COMMIT"] + renames[:1] + renames[-1:]
    spread = {len(steps) * share // POINTS for share in range(POINTS)}
    return sorted({*spread, *turns, *(index + 1 for index in turns)} - {len(steps)})


def cap_file_size(size, reaction):
    signal.signal(signal.SIGXFSZ, reaction)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def enter_copy(folder, name):
    os.chdir(shutil.copytree(folder, f"{folder}-{name}"))


def in_child(words, prepare):
    """The exit code and the output. Forking spares each attempt the loading of the libraries."""
    reader, writer = os.pipe()
    if (child := os.fork()) == 0:
        os.dup2(writer, 1)
        os.dup2(writer, 2)
        prepare()
        try:
            main(words)
        except SystemExit as stop:
            os._exit(stop.code)
    os.close(writer)
    with os.fdopen(reader) as output:
        said = output.read()
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), said


def sabotage(how, folder, words):
    steps, fatal = [], []

    def notice(step):
        if len(steps) in fatal:
            os.kill(os.getpid(), signal.SIGKILL)
        steps.append(step)

    def arm(point):
        steps.clear()
        fatal.append(point)

    enter_copy(folder, "whole")
    on_each_step(notice)
    with suppress(SystemExit):
        main(words)
    if how == "kill":
        attempts = [partial(arm, point) for point in kill_points(steps)]
    else:
        largest = max(path.stat().st_size for path in Path().rglob("*"))
        reaction = signal.SIG_DFL if how == "tear" else signal.SIG_IGN
        attempts = [partial(cap_file_size, largest * n // POINTS + 1, reaction) for n in range(POINTS)]
    for number, prepare in enumerate(attempts):
        enter_copy(folder, number)
        yield in_child(words, prepare)


if __name__ == "__main__":
    sys.dont_write_bytecode = True
    how, folder, *words = sys.argv[1:]
    print("\n" + json.dumps(list(sabotage(how, folder, words))))
