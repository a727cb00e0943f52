"""Public holidays: a calendar of whole days, or a list of dates and names that is only called holidays."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from itertools import islice

from scheduler.cells.forms import parse_days, tidy
from scheduler.cells.marks import is_called_off
from scheduler.cells.names import names_in
from scheduler.cells.sheet import Address, CellError, Row
from scheduler.cells.spans import SpanReader
from scheduler.domain.records import Timed
from scheduler.domain.recurrence import normalise, occurrences
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY, Period, midnight
from scheduler.importing.sheets.headers import values_below
from scheduler.importing.sheets.layout import Claim, table_of
from scheduler.importing.sheets.layouts.plain import plain_table
from scheduler.importing.sheets.scan import Scan
from scheduler.schema.kinds import LEAVE, PUBLIC_HOLIDAYS

_PUBLIC = r"(?:public|bank|national|federal|statutory) ?holiday|feiertag|f[eé]ri[eé]s\b|festivos|feestdagen"
_FEASTS = re.compile(r"\bday\b|christmas|easter|new year|good friday|thanksgiving|holiday|tag\b")
_YEARS = 30  # for which a holiday that repeats is written out


def claim(scan: Scan) -> Claim | None:
    """Only the user knows whether the workplace closes on a calendar's days, so that is never sure."""
    if scan.sheet.format != "calendar":
        return _claim_list(scan)
    rows = _rows(scan)
    titles = [row.cells["subject"] for row in rows]
    about = fold(" ".join([scan.sheet.title, *scan.sheet.notes]))
    whole_days = bool(rows) and all(row.cells["all_day"] for row in rows)
    people = (name for title, *others in scan.sheet.people[1:] for name in (*names_in(title), *others))
    is_personal = scan.options.employee or any(scan.known.people.spelling(tidy(name)) for name in people)
    feasts = sum(bool(_FEASTS.search(fold(title))) for title in titles) * 2 > len(titles)
    doubt = ""
    if (
        whole_days
        and not is_personal
        and (re.search(f"holidays|{_PUBLIC}", about) or (feasts and scan.is_called("holiday")))
    ):
        doubt = (
            "these whole-day events look like public holidays; to keep them as such add --as "
            "public-holidays, and if people are to work them as jobs add --as jobs"
        )
    sure = whole_days and scan.is_called(_PUBLIC)
    return Claim(
        lambda: table_of(PUBLIC_HOLIDAYS, _days(rows, scan)), sure, doubt, overrides=True, stops=True
    )


def names_holidays(scan: Scan) -> bool:
    """Whether a sheet that would be read as leave names holidays, such as Good Friday, in place of people."""
    header = scan.header(LEAVE)
    if scan.options.employee or scan.options.add_people or "employee" not in header.taken:
        return False
    if scan.sheet.format == "calendar":
        found = claim(scan)
        return bool(found and found.doubt)
    names = [
        tidy(cell) for cell in islice(values_below(scan.sheet, header.number, header.taken["employee"]), 200)
    ]
    feasts = sum(bool(_FEASTS.search(fold(name))) for name in names)
    return feasts * 2 > len(names) and not any(map(scan.known.people.spelling, names))


def _claim_list(scan: Scan) -> Claim | None:
    header = scan.header(PUBLIC_HOLIDAYS)
    if header.missing or "name" not in header.taken or not scan.is_called(f"holiday|{_PUBLIC}"):
        return None
    leave = scan.header(LEAVE)
    names = [
        tidy(cell) for cell in islice(values_below(scan.sheet, header.number, header.taken["name"]), 200)
    ]
    if (
        leave.word_of("employee") not in ("", "name")
        or "end" in leave.taken
        or any(map(scan.known.people.spelling, names))
    ):
        return None
    sure = (
        header.cells == ["date", "name"]
        or any(_FEASTS.search(fold(name)) for name in names)
        or bool(leave.missing)
    )
    return Claim(lambda: plain_table(scan, header), sure and not scan.options.employee, overrides=True)


def _rows(scan: Scan) -> list[Row]:
    header, *rows = scan.sheet.rows
    return [
        Row(scan.sheet, number, dict(zip(header, row, strict=True)), {}) for number, row in enumerate(rows, 2)
    ]


def _days(rows: list[Row], scan: Scan) -> Iterator[tuple[Address, dict[str, str]]]:
    """Each day of each event once, but for observances, on which people work as usual."""
    names: dict[date, tuple[Address, list[str]]] = {}
    observances, timed = [], []
    for row in rows:
        title = tidy(row.cells["subject"])
        if scan.sheet.notes and re.match(
            "observance|gedenktag|célébration", fold(scan.sheet.notes[row.number - 1])
        ):
            observances.append(title)
        elif not is_called_off(row.cells["status"]):
            try:
                days = list(_days_of(row, scan))
            except CellError as error:
                scan.findings.refuse_cell(row, error.column, error)
                continue
            timed += [] if days else [title]
            for day in days:
                names.setdefault(day, (Address(scan.sheet, row.number), []))[1].append(title)
    for titles, reason in ((observances, "an observance"), (timed, "less than a day")):
        if titles:
            scan.findings.notes.append(
                f"{scan.sheet}: left out as {reason}: {listed(list(dict.fromkeys(titles)))}."
            )
    for day, (address, titles) in sorted(names.items()):
        yield address, {"date": str(day), "name": ", ".join(dict.fromkeys(titles))}


def _days_of(row: Row, scan: Scan) -> Iterator[date]:
    zone, cells = scan.known.zone, row.cells
    start, end = SpanReader(row, None, zone, True, bool(cells["repeat"])).read()
    if end - start < DAY * 0.99:
        return
    event = Timed(
        start=start,
        end=end,
        repeat=normalise(cells["repeat"]),
        until=date.fromisoformat(cells["until"]) if cells["until"] else None,
        except_days=parse_days(cells["except"], None),
    )
    last = date(max(start.year, datetime.now(zone).year) + _YEARS, 1, 1)
    for one in occurrences(event, zone, midnight(start.date(), zone), midnight(last, zone)):
        yield from Period(one.day, one.day + DAY * (round((end - start) / DAY) - 1))
