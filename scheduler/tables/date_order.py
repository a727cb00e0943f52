"""Settles, once for a whole file, whether its dates have the day or the month first."""

from collections.abc import Iterable

from scheduler.tables.dates import DateOrder, order_shown_by, order_words
from scheduler.tables.findings import Findings
from scheduler.tables.moments import dates_in


def order_of(file: str, cells: Iterable[str], findings: Findings) -> DateOrder | None:
    """The order that most dates show. Those that show the other are refused when they are read."""
    shown: dict[DateOrder, list[str]] = {"dmy": [], "mdy": []}
    dates = sorted({text for cell in cells for text in dates_in(cell)})
    for text in dates:
        if order := order_shown_by(text):
            shown[order].append(text)
    order = max(shown, key=lambda order: len(shown[order]))
    if shown[order]:
        findings.notes.append(f"{file}: dates are read {order_words(order)}, because of {shown[order][0]}.")
        return order
    if dates and all("/" not in text and "-" not in text for text in dates):
        findings.notes.append(f"{file}: dates with dots are read day first.")
    return None
