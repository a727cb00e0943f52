"""`make docs`: writes docs/commands.md from the help, and the tables of docs/reference.md from the schema."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from typer.main import get_command

from scheduler.cells.settings import DESCRIPTIONS, value_text
from scheduler.cli.main import application
from scheduler.domain.settings import Settings
from scheduler.schema.kinds import KINDS, SETTINGS

_DOCS = Path(__file__).parents[1] / "docs"
_TABLE = re.compile(r"(?<=<!-- make docs: )(\w+) -->\n.*?(?=<!-- end -->)", re.DOTALL)

_INTRODUCTION = """\
# Commands

Each command's `--help`, collected by `make docs`. To change this page, change the help.

Results go to standard output, and progress and messages to standard error.
[Installing and running](reliability.md#exit-codes) lists the exit codes.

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


def _commands() -> str:
    sections = [_INTRODUCTION]
    for context in contexts():
        title = name_of(context)
        level = "###" if title.count(" ") > 1 else "##"
        sections.append(f"{level} {title}\n\n```text\n{context.get_help()}\n```\n")
    return "\n".join(sections)


def _settings() -> Iterator[str]:
    defaults = Settings(timezone="")
    yield "| Key | Default | Means |\n| --- | --- | --- |"
    for key, description in DESCRIPTIONS.items():
        default = value_text(getattr(defaults, key))
        shown = f"`{default}`" if default else "This computer's" if key == "timezone" else "None"
        yield f"| `{key}` | {shown} | {description.meaning} |"


def _table(name: str) -> Iterator[str]:
    (kind,) = (kind for kind in KINDS if kind.name == name)
    if kind is SETTINGS:
        yield from _settings()
        return
    yield "| Column | Holds |\n| --- | --- |"
    for column in (column for column in kind.columns if column.listed or column.typed):
        bold = "**" * column.required
        yield f"| {bold}`{column.name}`{bold} | {column.help} |"


def _with_tables(text: str) -> str:
    if lacking := {kind.name for kind in KINDS} - set(_TABLE.findall(text)):
        raise ValueError(f"reference.md has no section for {', '.join(sorted(lacking))}")
    return _TABLE.sub(lambda found: "\n".join([f"{found[1]} -->", "", *_table(found[1]), "\n"]), text)


def pages() -> dict[Path, str]:
    """What each generated page should hold today."""
    reference = _DOCS / "reference.md"
    return {
        _DOCS / "commands.md": _commands(),
        reference: _with_tables(reference.read_text(encoding="utf-8")),
    }


if __name__ == "__main__":
    for page, text in pages().items():
        page.write_text(text, encoding="utf-8")
