"""Sentences as a list under a heading."""

from collections.abc import Sequence

from rich.console import Console

from scheduler.cli.views.console import columns
from scheduler.domain.text import count


def show_list(out: Console, heading: str, items: Sequence[str], style: str, most: int | None = None) -> None:
    """Shows nothing where there are no items."""
    if not items:
        return
    out.print(f"\n{heading}", style=style)
    out.print(columns(out, [("-", item) for item in items[:most]], [1, out.width - 2], gap=1))
    if most is not None and len(items) > most:
        out.print(f"  and {count(len(items) - most, 'other')}")
