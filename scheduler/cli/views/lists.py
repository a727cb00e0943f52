"""Sentences as a list under a heading."""

from collections.abc import Sequence

from rich.console import Console

from scheduler.cli.common import worded
from scheduler.cli.views.console import columns
from scheduler.domain.text import count
from scheduler.notices import Notice


def show_list(
    out: Console, heading: str, items: Sequence[str | Notice], style: str, most: int | None = None
) -> None:
    """Shows nothing where there are no items. A line of an item that is a command is never broken."""
    if not items:
        return
    out.print(f"\n{heading}", style=style)
    for item in items[:most]:
        for index, line in enumerate(worded(item).split("\n")):
            if index and line.lstrip().startswith("fairshift "):
                out.print(f"    {line.lstrip()}", soft_wrap=True)
            else:
                out.print(columns(out, [("" if index else "-", line)], [1, out.width - 2], gap=1), end="")
    if most is not None and len(items) > most:
        out.print(f"  and {count(len(items) - most, 'other')}")
