"""Writes docs/commands.md from the commands' own help: `make docs`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from typer.main import get_command

from scheduler.cli.main import application

PAGE = Path(__file__).parents[1] / "docs" / "commands.md"

_INTRODUCTION = """\
# Commands

Each command's `--help`, collected by `make docs`. To change this page, change the help.

Results go to standard output, and progress and messages to standard error.
[Limits and reliability](reliability.md#exit-codes) lists the exit codes.

For completion with the Tab key in bash, zsh, fish or PowerShell, run `fairshift --install-completion` once
and open a new terminal.
"""


def contexts(command: Any = None, name: str = "fairshift", parent: Any = None) -> Iterator[Any]:
    """A Click context for every command and group. Typer keeps the types of both private."""
    command = command or get_command(application())
    context = command.context_class(command, parent, name, terminal_width=78, **command.context_settings)
    yield context
    for child_name, child in getattr(command, "commands", {}).items():
        yield from contexts(child, child_name, context)


def name_of(context: Any) -> str:
    """'fairshift roster show'."""
    return f"{name_of(context.parent)} {context.info_name}" if context.parent else "fairshift"


def reference() -> str:
    sections = [_INTRODUCTION]
    for context in contexts():
        title = name_of(context)
        level = "###" if title.count(" ") > 1 else "##"
        sections.append(f"{level} {title}\n\n```text\n{context.get_help()}\n```\n")
    return "\n".join(sections)


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
