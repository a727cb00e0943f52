"""Public holidays, as a calendar or a list; and calendars that only look like jobs."""

import re
from collections.abc import Iterator
from datetime import date

from scheduler.cells.findings import Fix
from scheduler.cells.forms import parse_days, tidy
from scheduler.cells.marks import is_called_off
from scheduler.cells.moments import SpanReader
from scheduler.cells.names import names_in
from scheduler.cells.sheet import Address, CellError, Row
from scheduler.domain.records import Timed
from scheduler.domain.recurrence import normalise, occurrences
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY, Period, midnight
from scheduler.importing.headers import header_of
from scheduler.importing.readings import Claim, Fit, table_of
from scheduler.importing.scan import Scan, most
from scheduler.importing.shapes.table import read_table
from scheduler.schema.kinds import LEAVE, PUBLIC_HOLIDAYS

_PUBLIC = r"(?:public|bank|national|federal|statutory) ?holiday|feiertag|f[eé]ri[eé]s\b|festivos|feestdagen"
_FEASTS = re.compile(r"\bday\b|christmas|easter|new year|good friday|thanksgiving|holiday|tag\b")
_ABSENT = re.compile(
    r"(?i)\b(sick|ill|leave|vacation|on holiday|away|absent|days? off|time off|pto|ooo|out of office|"
    r"urlaub|krank"
    r"|appointment|dentist)\b(?! cover)"
)
_YEARS = 30  # for which a holiday that repeats is written out
# How calendars of holidays describe a day on which people work as usual, and one that only a region has off.
_OBSERVANCE = re.compile(
    r"observ|gedenktag|c[eé]l[eé]bra|ricorrenza|festività osservata|data comemorativa|viering"
)
_REGIONAL = re.compile(r"regional|r[eé]gional|^(public holiday|feiertag|jour férié|festivo) (in|en|à|dans) ")


def claim(scan: Scan) -> Claim | None:
    """Only the user knows whether the workplace closes on a calendar's days, so that is asked."""
    if not scan.is_calendar:
        return _claim_list(scan)
    header, *cells = scan.sheet.rows
    rows = [Row(scan.sheet, at, dict(zip(header, row, strict=True)), {}) for at, row in enumerate(cells, 2)]
    titles = [row.cells["subject"] for row in rows]
    about = fold(" ".join([scan.sheet.title, *scan.sheet.notes]))
    whole_days = bool(rows) and all(row.cells["all_day"] for row in rows)
    people = (name for title, *others in scan.sheet.people[1:] for name in (*names_in(title), *others))
    is_personal = scan.options.employee or any(scan.person(tidy(name)) for name in people)
    claim = Claim(PUBLIC_HOLIDAYS.name, Fit.ASKED, lambda: table_of(PUBLIC_HOLIDAYS, _days(rows, scan)))
    if whole_days and scan.is_called(_PUBLIC):
        return claim.rated(Fit.CERTAIN)
    are_feasts = most(_FEASTS.search(fold(title)) for title in titles) and scan.is_called("holiday")
    if whole_days and not is_personal and (re.search(f"holidays|{_PUBLIC}", about) or are_feasts):
        kinds = {"public_holidays": "to keep them as such", "jobs": "if people are to work them"}
        return claim.rated(Fit.CERTAIN, "these whole-day events look like public holidays", **kinds)
    if LEAVE not in scan.hinted and (title := next(filter(_ABSENT.search, titles), "")):
        kinds = {"leave": "if people are away", "jobs": "if they are work, whose names staff will see"}
        return claim.rated(Fit.CERTAIN, f"events such as '{title[:60]}' look like leave", **kinds)
    return claim


def names_holidays(scan: Scan) -> bool:
    """Whether a sheet that would be read as leave names holidays, such as Good Friday, in place of people."""
    is_told = scan.options.employee or scan.options.add_people
    names = [] if is_told else header_of(scan, LEAVE).cells("employee")
    is_anybody = any(scan.person(tidy(name)) for title in names for name in names_in(title))
    return most(_FEASTS.search(fold(name)) for name in names) and not is_anybody


def _claim_list(scan: Scan) -> Claim | None:
    header, leave = header_of(scan, PUBLIC_HOLIDAYS), header_of(scan, LEAVE)
    names = header.cells("name")
    has_people = leave.word_of("employee") not in ("", "name") or any(map(scan.person, names))
    is_leave = has_people or leave.has("end")
    if header.missing or not header.has("name") or is_leave or not scan.is_called(f"holiday|{_PUBLIC}"):
        return None
    is_ours = [one.header for one in header.fields] == ["date", "name"]
    looks_so = is_ours or leave.missing or _FEASTS.search(fold(" ".join(names)))
    is_sure = looks_so and not scan.options.employee
    return Claim(PUBLIC_HOLIDAYS.name, Fit.CERTAIN if is_sure else Fit.ASKED, lambda: [read_table(header)])


def _days(rows: list[Row], scan: Scan) -> Iterator[tuple[Address, dict[str, str]]]:
    """Each day of each event once, but for observances and the days of single regions."""
    names: dict[date, tuple[Address, list[str]]] = {}
    left_out: dict[str, list[str]] = {"an observance": [], "a region's own": [], "less than a day": []}
    for row in (row for row in rows if not is_called_off(row.cells["status"])):
        title, note = tidy(row.cells["subject"]), fold(scan.sheet.notes[row.number - 1])
        is_wanted = scan.meaning(title) == "yes"
        if _OBSERVANCE.search(note[:40]) and not is_wanted:
            left_out["an observance"].append(title)
        elif (_REGIONAL.search(note) or _REGIONAL.search(fold(title))) and not is_wanted:
            left_out["a region's own"].append(title)
        else:
            try:
                days = list(_days_of(row, scan))
            except CellError as error:
                scan.findings.refuse_cell(row, error.column, error)
                continue
            left_out["less than a day"] += [] if days else [title]
            for day in days:
                names.setdefault(day, (Address(scan.sheet, row.number), []))[1].append(title)
    for reason, titles in ((reason, titles) for reason, titles in left_out.items() if titles):
        keep = f"; to keep one, add {Fix.code(titles[0], 'yes')}" * (reason != "less than a day")
        scan.note(f"left out as {reason}: {listed(list(dict.fromkeys(titles)))}{keep}")
    for day, (address, titles) in sorted(names.items()):
        yield address, {"date": str(day), "name": ", ".join(dict.fromkeys(titles))}


def _days_of(row: Row, scan: Scan) -> Iterator[date]:
    zone, cells = scan.zone, row.cells
    start, end = SpanReader(row, None, zone, True, bool(cells["repeat"])).read()
    if end - start < DAY * 0.99:
        return
    until = date.fromisoformat(cells["until"]) if cells["until"] else None
    skipped = parse_days(cells["except"], None)
    event = Timed(start=start, end=end, repeat=normalise(cells["repeat"]), until=until, except_days=skipped)
    last = date(max(start.year, scan.known.today.year) + _YEARS, 1, 1)
    for one in occurrences(event, zone, midnight(start.date(), zone), midnight(last, zone)):
        yield from Period(one.day, one.day + DAY * (round((end - start) / DAY) - 1))
