"""Settles, once for a whole file, whether its dates have the day or the month first."""

import re
from collections.abc import Collection

from scheduler.cells.dates import DateOrder, order_shown_by, order_words
from scheduler.cells.findings import Findings
from scheduler.cells.moments import dates_in


def order_of(file: str, cells: Collection[str], findings: Findings) -> DateOrder | None:
    """The order that most dates show. Those that show the other are refused when they are read."""
    shown: dict[DateOrder, list[str]] = {"dmy": [], "mdy": []}
    dates = sorted({text for cell in cells for text in dates_in(cell)})
    for text in dates:
        if order := order_shown_by(text):
            shown[order].append(text)
    order = max(shown, key=lambda order: len(shown[order]))
    if shown[order]:
        findings.notes.append(f"{file}: dates are read {order_words(order)}, because of {shown[order][0]}.")
        _warn_of_swapped_dates(file, cells, findings)
        return order
    if dates and all("/" not in text and "-" not in text for text in dates):
        findings.notes.append(f"{file}: dates with dots are read day first.")
    return None


def _warn_of_swapped_dates(file: str, cells: Collection[str], findings: Findings) -> None:
    """A spreadsheet set to the other order turns 03/04 into the wrong date, and leaves 25/04 as text."""
    converted = [match for cell in cells if (match := re.match("[0-9]{4}-([0-9]{2})-([0-9]{2})", cell))]
    swappable = [match[0] for match in converted if match[1] != match[2]]
    if swappable and all(int(match[2]) <= 12 for match in converted):
        findings.warnings.append(
            f"Warning: {file} has dates in two forms, some like {min(swappable)}. "
            "Check that no spreadsheet has swapped their day and month."
        )
