"""What every PDF shares: the paper, a font for all European scripts, a footer, and text that flows."""

import unicodedata
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path

from fpdf import FPDF, FontFace

from scheduler.domain.text import listed
from scheduler.exporting import palette

MARGIN = 8  # all lengths are millimetres, and sizes of type are points
FOOTER = 11
_FONTS = Path(__file__).with_name("fonts")
_FAMILY = "sans"
_STAND_IN = "?"


class Document(FPDF):
    """A PDF that is being written, with `title` at the foot of each page. Start with `add_page`.

    Users' text must pass through `printable`, as it does in every method here. The same content and `made`
    give the same bytes.
    """

    def __init__(self, title: str, made: datetime, paper: str = "a4", landscape: bool = False) -> None:
        super().__init__("L" if landscape else "P", "mm", paper)
        self.add_font(_FAMILY, "", _FONTS / "DejaVuSansCondensed.ttf")
        self.add_font(_FAMILY, "B", _FONTS / "DejaVuSansCondensed-Bold.ttf")
        self._known = set.intersection(*(set(getattr(font, "cmap", ())) for font in self.fonts.values()))
        self._lacking: dict[str, None] = {}
        self._foot = title
        self.alias_nb_pages(None)  # type: ignore[arg-type]  # it would replace '{nb}' in a name
        self.set_title(title)
        self.set_creator("Fairshift")
        self.set_creation_date(made)
        self.set_margins(MARGIN, MARGIN) if landscape else self.set_margins(2 * MARGIN, 2 * MARGIN)
        self.set_auto_page_break(True, FOOTER + 2)
        self.pen(10)

    @property
    def cautions(self) -> list[str]:
        """A sentence, if any characters could not be printed."""
        if not self._lacking:
            return []
        return [
            f"The PDF's font lacks {listed(list(self._lacking), 8)}, so '{_STAND_IN}' is printed instead. "
            "An .html file shows every script."
        ]

    def printable(self, text: str) -> str:
        """The text on one line, with a stand-in for each character that the font lacks.

        So has writing from right to left, which would come out backwards.
        """
        letters = []
        for letter in unicodedata.normalize("NFC", " ".join(text.split())):
            if ord(letter) in self._known and unicodedata.bidirectional(letter) not in ("R", "AL"):
                letters.append(letter)
            elif not unicodedata.category(letter).startswith(("Cc", "Cf")):
                self._lacking[letter] = None
                letters.append(_STAND_IN)
        return "".join(letters)

    def pen(self, size: float, bold: bool = False, colour: str = palette.INK) -> None:
        """Sets the type for what follows."""
        self.set_font(_FAMILY, "B" if bold else "", size)
        self.set_text_color(colour)

    def fitted(self, text: str, width: float) -> str:
        """As `printable`, and cut short with '…' if it is wider than that in the present type."""
        text = self.printable(text)
        if self.get_string_width(text) <= width:
            return text
        text = text[: int(4 * width / self.font_size)]  # no letter is narrower
        while text and self.get_string_width(text + "…") > width:
            text = text[:-1]
        return text.rstrip() + "…"

    def heading(self, text: str, size: float = 14) -> None:
        """A bold line, which is not left alone at the foot of a page."""
        if self.will_page_break(25):
            self.add_page()
        self.ln(size / 4 if self.y > self.t_margin else 0)
        self.paragraph(text, size, bold=True)

    def paragraph(self, text: str, size: float = 10, bold: bool = False, colour: str = palette.INK) -> None:
        """Text that wraps, and goes on to a new page if it must."""
        self.pen(size, bold, colour)
        self.multi_cell(
            0, 1.3 * self.font_size, self.printable(text), align="L", new_x="LMARGIN", new_y="NEXT"
        )
        self.ln(size / 8)

    def ruled_table(
        self,
        headings: Sequence[str],
        rows: Iterable[Sequence[str]],
        widths: Sequence[float] | None = None,
        figures: int = 0,
    ) -> None:
        """Cells wrap, and the headings are on every page.

        `widths` are in proportion to each other. The last `figures` columns are set to the right.
        """
        self.pen(9)
        self.set_draw_color(palette.RULE)
        self.set_fill_color("#FFFFFF")
        self.set_line_width(0.2)
        with self.table(
            col_widths=widths and tuple(widths),
            text_align=("LEFT",) * (len(headings) - figures) + ("RIGHT",) * figures,
            borders_layout="HORIZONTAL_LINES",
            headings_style=FontFace(emphasis="BOLD"),
            line_height=1.3 * self.font_size,
            padding=(0.7, 1),
        ) as table:
            for row in (headings, *rows):
                table.row([self.fitted(cell, 1500) for cell in row])  # a row must fit on one page
        self.ln(2)

    def footer(self) -> None:
        """Called for each page as it ends."""
        self.pen(7, colour=palette.MUTED)
        title = self.fitted(self._foot, self.epw * 0.6)
        lacking = f" '{_STAND_IN}' stands for a character that this font lacks." * bool(self._lacking)
        self.text(self.l_margin, self.h - FOOTER + 4, title + lacking)
        page = f"Page {self.page_no()}"
        self.text(self.w - self.r_margin - self.get_string_width(page), self.h - FOOTER + 4, page)

    def content(self) -> bytes:
        """Ends the document."""
        return bytes(self.output())
