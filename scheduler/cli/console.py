"""Terminal output in which users' text stays text: no markup, no control codes, nothing cut off."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.segment import Segment, Segments
from rich.style import Style
from rich.table import Column, Table
from rich.text import Text

from scheduler.cli.common import printable, worded, wrap_around_commands
from scheduler.domain.text import Number, count
from scheduler.notices import Notice

Cell = str | tuple[str, str]  # text, or text and its style
Figures = dict[str, list[str]]  # each heading, with a text for each person
GAP = 2  # between columns
_EIGHTHS = " ▏▎▍▌▋▊▉"


class _PlainConsole(Console):
    def render_str(self, text: str, **options: Any) -> Text:
        return super().render_str(legible(text), **options)


def console() -> Console:
    """Standard output. Every `str` that it prints, also inside a table, is shown as it is."""
    return _PlainConsole(markup=False, emoji=False, highlight=False)


def table(*headers: str) -> Table:
    """A table whose cells wrap rather than lose their ends."""
    columns = [Column(header, overflow="fold") for header in headers]
    return Table(*columns, box=box.SIMPLE_HEAD if _can_show("─") else None, show_edge=False, pad_edge=False)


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
    return printable(text).encode(_encoding(), "backslashreplace").decode(_encoding())


def width_of(texts: Iterable[str], most: int) -> int:
    """The width of a column that holds these texts."""
    return max(1, min(most, max((cell_len(_one_line(text)) for text in texts), default=0)))


def column_widths(figures: Figures) -> list[int]:
    """Each as wide as its heading or its longest text."""
    return [max(map(len, [heading, *texts])) for heading, texts in figures.items()]


def table_width(figures: Figures) -> int:
    """Of all the columns, with a gap before each."""
    return sum(width + GAP for width in column_widths(figures))


def columns(
    out: Console, rows: Iterable[Sequence[Cell]], widths: Sequence[int], gap: int = GAP
) -> RenderableType:
    """Rows in columns of fixed widths. Unlike a `table`, it is quick with tens of thousands of cells."""
    segments: list[Segment] = []
    for row in rows:
        cells = [(cell, "") if isinstance(cell, str) else cell for cell in row]
        wrapped = [_wrap(out, text, width) for (text, _), width in zip(cells, widths, strict=False)]
        for depth in range(max(map(len, wrapped))):
            padding = 0
            for lines, (_, style), width in zip(wrapped, cells, widths, strict=False):
                text = lines[depth] if depth < len(lines) else ""
                if text:
                    segments += [Segment(" " * padding), Segment(text, Style.parse(style) if style else None)]
                    padding = 0
                padding += width + gap - cell_len(text)
            segments.append(Segment.line())
    return Segments(segments)


def _wrap(out: Console, text: str, width: int) -> list[str]:
    text = _one_line(text)
    if cell_len(text) <= width:
        return [text.rstrip()]
    return wrap_around_commands(
        text,
        lambda whole: (line.plain.rstrip() for line in Text(whole).wrap(out, max(width, 2), overflow="fold")),
    )


def _one_line(text: str) -> str:
    return legible(text.replace("\n", " ").replace("\t", " "))


def _can_show(characters: str) -> bool:
    return legible(characters) == characters


def _encoding() -> str:
    return sys.stdout.encoding or "utf-8"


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


def print_csv(header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Text with accents that goes to a file gets the byte order mark without which Excel garbles them."""
    from scheduler.exporting.csv_file import csv_text
    from scheduler.files.atomic import write_standard_output

    text = csv_text(header, rows)
    write_standard_output(text.encode("utf-8" if text.isascii() or sys.stdout.isatty() else "utf-8-sig"))
