"""Standard output, on which users' text stays text: no markup, no control codes, nothing cut off.

Rich is loaded by the first thing that is shown, so that help and JSON do not wait for it.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from scheduler.cli.common import printable, worded, wrap_around_commands
from scheduler.domain.text import Number, count
from scheduler.notices import Notice

if TYPE_CHECKING:
    from rich.console import Console

Cell = str | tuple[str, str]  # text, or text and its style
Figures = dict[str, list[str]]  # each heading, with a text for each person
GAP = 2  # between columns
MOST_SHOWN = 20  # of a list that could be as long as the roster
_EIGHTHS = " ▏▎▍▌▋▊▉"
_SHORTEST_BAR, _LONGEST_BAR = 4, 24


def console() -> Console:
    """Standard output. Every `str` that it prints, also inside a table, is shown as it is."""
    return _console_on(sys.stdout)


@lru_cache(maxsize=1)
def _console_on(stream: object) -> Console:
    from rich.console import Console
    from rich.text import Text

    class Plain(Console):
        def render_str(self, text: str, **options: Any) -> Text:
            return super().render_str(legible(text), **options)

    return Plain(markup=False, emoji=False, highlight=False)


def show(text: str = "", style: str = "", whole: bool = False) -> None:
    """A paragraph. One that is to be copied or searched is kept `whole`, and not wrapped."""
    console().print(text, style=style or None, soft_wrap=whole)


def show_commands(commands: Iterable[object]) -> None:
    """Commands to copy, each whole on its line."""
    for line in commands:
        show(f"  {line}", whole=True)


def show_list(
    heading: str, items: Sequence[str | Notice], style: str = "bold", most: int | None = None
) -> None:
    """Shows nothing where there are no items. A line of an item that is a command is never broken."""
    if not items:
        return
    show(f"\n{heading}", style)
    for item in items[:most]:
        for index, line in enumerate(worded(item).split("\n")):
            if index and line.lstrip().startswith("fairshift "):
                show(f"    {line.lstrip()}", whole=True)
            else:
                show_columns([("" if index else "-", line)], [1, console().width - 2], gap=1)
    if most is not None and len(items) > most:
        show(f"  and {count(len(items) - most, 'other')}")


def show_table(
    headings: Sequence[str], rows: Iterable[Sequence[Cell]], figures: bool = False, tight: bool = False
) -> None:
    """Cells wrap rather than lose their ends. With `figures`, all columns but the first hold numbers."""
    from rich import box
    from rich.table import Column, Table
    from rich.text import Text

    first, *others = (
        Column(text, overflow="fold", justify="right" if figures else "left") for text in headings
    )
    first.justify, first.no_wrap = "left", figures  # the headings wrap instead of the names
    table = Table(
        first, *others, box=box.SIMPLE_HEAD if _can_show("─") else None, show_edge=False, pad_edge=False
    )
    table.padding = (0, 0 if tight else 1, 0, 1)
    for row in rows:
        table.add_row(*(one if isinstance(one, str) else Text(legible(one[0]), one[1]) for one in row))
    console().print(table)


def show_columns(rows: Iterable[Sequence[Cell]], widths: Sequence[int], gap: int = GAP) -> None:
    """Rows in columns of fixed widths. Unlike a table, it is quick with tens of thousands of cells."""
    from rich.cells import cell_len
    from rich.segment import Segment, Segments
    from rich.style import Style
    from rich.text import Text

    def wrap(text: str, width: int) -> list[str]:
        if cell_len(text) <= width:
            return [text.rstrip()]
        return wrap_around_commands(
            text,
            lambda all: (
                one.plain.rstrip() for one in Text(all).wrap(console(), max(width, 2), overflow="fold")
            ),
        )

    segments: list[Segment] = []
    for row in rows:
        cells = [(cell, "") if isinstance(cell, str) else cell for cell in row]
        wrapped = [wrap(_one_line(text), width) for (text, _), width in zip(cells, widths, strict=False)]
        for depth in range(max(map(len, wrapped))):
            padding = 0
            for lines, (_, style), width in zip(wrapped, cells, widths, strict=False):
                text = lines[depth] if depth < len(lines) else ""
                if text:
                    segments += [Segment(" " * padding), Segment(text, Style.parse(style) if style else None)]
                    padding = 0
                padding += width + gap - cell_len(text)
            segments.append(Segment.line())
    console().print(Segments(segments))


def show_figures(
    names: Sequence[str],
    figures: Figures,
    bars: Mapping[int, tuple[Number, str]],
    groups: Mapping[str, Iterable[int]] | None = None,
) -> None:
    """People's figures, in as few tables as fit. The last has `bars` (amount, colour) if there is room.

    `groups` are the rows to show, under the titles that set them apart. Rows go by their positions.
    """
    name_width = width_of(["Employee", *names], max(console().width // 4, 8))
    widths = {heading: max(map(len, [heading, *texts])) for heading, texts in figures.items()}
    top = max((amount for amount, _ in bars.values()), default=0)

    def left(part: Iterable[str]) -> int:
        return console().width - name_width - sum(widths[heading] + GAP for heading in part)

    parts: list[list[str]] = [[]]
    for heading in figures:
        parts += [[]] if parts[-1] and left([*parts[-1], heading]) < 0 else []
        parts[-1].append(heading)
    for part in parts:
        length = min(left(part) - GAP, _LONGEST_BAR) if part is parts[-1] else 0
        drawn = {
            at: (bar(size, top, length), colour)
            for at, (size, colour) in bars.items()
            if length >= _SHORTEST_BAR
        }
        sizes = [name_width, *(widths[heading] for heading in part), max(length, 1)]
        show()
        show_columns(
            [[(text, "bold") for text in ("Employee", *(one.rjust(widths[one]) for one in part))]], sizes
        )
        for title, rows in (groups or {"": range(len(names))}).items():
            if title:
                show(title, "dim")
            show_columns(
                (
                    [names[at], *(figures[one][at].rjust(widths[one]) for one in part), drawn.get(at, "")]
                    for at in rows
                ),
                sizes,
            )


def bar(value: Number | float, most: Number | float, width: int) -> str:
    """`value` out of `most`, exactly `width` wide. Only zero is empty, and only `most` is full."""
    share = min(max(float(value) / float(most), 0), 1) if most > 0 else 0
    smooth = _can_show(_EIGHTHS)
    steps = width * 8 if smooth else width
    filled = round(share * steps)
    if 0 < share < 1:
        filled = min(max(filled, 1), steps - 1)
    drawn = "█" * (filled // 8) + _EIGHTHS[filled % 8].strip() if smooth else "#" * filled
    return drawn.ljust(width)


def legible(text: str) -> str:
    """Without control codes, and with escapes for whatever the terminal's encoding lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    return printable(text).encode(encoding, "backslashreplace").decode(encoding)


def width_of(texts: Iterable[str], most: int) -> int:
    """The width of a column that holds these texts."""
    from rich.cells import cell_len

    return max(1, min(most, max((cell_len(_one_line(text)) for text in texts), default=0)))


def print_csv(header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Text with accents that goes to a file gets the byte order mark without which Excel garbles them."""
    from scheduler.exporting.csv_file import csv_text
    from scheduler.files.atomic import write_standard_output

    text = csv_text(header, rows)
    write_standard_output(text.encode("utf-8" if text.isascii() or sys.stdout.isatty() else "utf-8-sig"))


def _one_line(text: str) -> str:
    return legible(text.replace("\n", " ").replace("\t", " "))


def _can_show(characters: str) -> bool:
    return legible(characters) == characters
