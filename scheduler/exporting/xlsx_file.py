"""A roster as a workbook: the grid, the list, people's figures, open places and broken rules."""

import io
from collections.abc import Iterable
from datetime import date
from itertools import accumulate

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from scheduler.domain.roster import Shift
from scheduler.exporting import palette
from scheduler.exporting.audience import OPEN, RosterCopy, open_text
from scheduler.exporting.xlsx_book import CHARACTER_PIXELS, HEADER, Book, Value, height_for, width_for
from scheduler.exporting.xlsx_fairness import add_counts, add_fairness

_DAYS_ROW = 2  # below the title and the summary
_PAGE_PIXELS = 680  # across a landscape page, with room for wider fonts
_BOX = {"border": 1, "border_color": palette.RULE, "text_wrap": True}
_ALERT = {"font_color": palette.ALERT, "bg_color": palette.ALERT_PALE}
_RESERVE: dict[str, object] = {"italic": True, "font_color": palette.MUTED}


def render(copy: RosterCopy) -> bytes:
    """The copy as the content of an .xlsx file."""
    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as workbook:
        made = copy.roster.created_at.replace(tzinfo=None)  # not now, which would change the bytes
        workbook.set_properties({"title": f"Roster {copy.roster.number}", "created": made})
        book = Book(workbook, copy.title)
        _add_grid(book, copy)
        _add_list(book, copy)
        if copy.ranking:
            add_fairness(book, copy)
        if copy.employee is None:
            _add_open_places(book, copy)
        if copy.broken or copy.unmet:
            _add_breaches(book, copy)
        if copy.notice_board:
            add_counts(book, copy)
    return data.getvalue()


def _add_grid(book: Book, copy: RosterCopy) -> None:
    days = [day for week in copy.weeks for day in week]
    holders = {name: name for name in copy.holders}
    if copy.gaps:
        holders[OPEN] = "Open places"
    looks: dict[str, dict[str, object]] = {one.name: _RESERVE for one in copy.people if one.reserve}
    summary = copy.summary + " Reserves are last, in italics." * bool(looks and not copy.employee)
    looks[OPEN] = {**_open_look(gap.shift for gap in copy.gaps)}
    name_width = width_for(holders.values(), 14, 28)
    day_width = width_for(copy.job_numbers, 15, 20)
    sheet = book.sheet("Roster", [name_width, *[day_width] * len(days)])
    book.put(sheet, 0, 0, copy.title, bold=True, font_size=15)
    book.put(sheet, 1, 0, summary, font_color=palette.MUTED)
    sheet.set_row(0, 24)
    sheet.set_row(_DAYS_ROW, 22)
    book.put(sheet, _DAYS_ROW, 0, "Employee", **HEADER)
    for column, day in enumerate(days, 1):
        book.put(sheet, _DAYS_ROW, column, day, **HEADER, num_format="ddd d mmm", align="center")
    for row, (holder, name) in enumerate(holders.items(), _DAYS_ROW + 1):
        texts = ["\n".join(_cell(copy, holder, day, s) for s in copy.shifts(holder, day)) for day in days]
        book.put(sheet, row, 0, name, bold=True, **_BOX, **looks.get(holder, {}))
        for column, (day, text) in enumerate(zip(days, texts, strict=True), 1):
            book.put(sheet, row, column, text, align="center", **_BOX, **_colour(copy, holder, day))
        sheet.set_row(row, height_for([(name, name_width), *((text, day_width) for text in texts if text)]))
    _print_by_week(sheet, copy.weeks, name_width + 7 * day_width, _DAYS_ROW + len(holders))


def _cell(copy: RosterCopy, holder: str, day: date, shift: Shift) -> str:
    missing = open_text(shift, copy.open_places[shift.key]) if holder == OPEN else ""
    clock = copy.clock(shift, day)
    # Among several jobs each keeps its line of times, by which an import tells where the next one begins.
    if clock == shift.name and len(copy.shifts(holder, day)) == 1:
        clock = ""
    return "\n".join(filter(None, [shift.name, clock, shift.location, missing]))


def _open_look(shifts: Iterable[Shift]) -> dict[str, str]:
    """Open places stand out, unless all of them are optional."""
    return {"font_color": palette.MUTED} if all(shift.optional for shift in shifts) else _ALERT


def _colour(copy: RosterCopy, holder: str, day: date) -> dict[str, str]:
    shifts = copy.shifts(holder, day)
    if not shifts:
        return {"bg_color": palette.WEEKEND} if day.weekday() >= 5 else {}
    if holder == OPEN:
        return _open_look(shifts)
    return {"bg_color": palette.JOBS[copy.job_numbers[shifts[0].name] % len(palette.JOBS)]}


def _print_by_week(sheet: Worksheet, weeks: list[list[date]], week_width: int, last_row: int) -> None:
    """Names and days stay in view and are on every page, and a page is a week wide."""
    sheet.freeze_panes(_DAYS_ROW + 1, 1)
    sheet.repeat_rows(_DAYS_ROW)
    sheet.repeat_columns(0)
    if len(weeks) > 1:  # Excel ignores page breaks when it fits a sheet to pages, so scale it instead
        sheet.print_area(_DAYS_ROW, 0, last_row, sum(map(len, weeks)))  # the title would be cut
        sheet.set_print_scale(100 * _PAGE_PIXELS // (week_width * CHARACTER_PIXELS))
        sheet.set_v_pagebreaks([1 + days for days in accumulate(map(len, weeks[:-1]))])


def _add_list(book: Book, copy: RosterCopy) -> None:
    shifts = [line.shift for line in copy.lines]
    columns = {
        "Start": 22,
        "End": 22,
        "Name": width_for(copy.job_numbers),
        "Employee": width_for((person.name for person in copy.people), 14),
        "Location": width_for({shift.location for shift in shifts}),
        "Job": width_for({shift.job for shift in shifts}),
        "Hours": 10,
        **({} if copy.notice_board else {"Satisfaction": 15, "Effort": 10}),
    }
    sheet = book.sheet("List", list(columns.values()))
    book.table(sheet, list(columns), len(shifts))
    for row, line in enumerate(copy.lines, 1):
        shift = line.shift
        values: list[Value] = [
            copy.local(shift.start),
            copy.local(shift.end),
            shift.name,
            line.employee if line.places == 1 else f"{line.places} open",
        ]
        values += [shift.location, shift.job, shift.hours, line.satisfaction, line.effort]
        book.put_row(
            sheet, row, values[: len(columns)], **(_open_look([shift]) if line.employee == OPEN else {})
        )


def _add_open_places(book: Book, copy: RosterCopy) -> None:
    columns = {
        "Start": 22,
        "End": 22,
        "Name": width_for(gap.shift.name for gap in copy.gaps),
        "Location": width_for(gap.shift.location for gap in copy.gaps),
        "Places": 10,
        **({"Reason": 70} if copy.for_manager else {}),
        **({"Optional": 12} if any(gap.shift.optional for gap in copy.gaps) else {}),
    }
    sheet = book.sheet("Open places", list(columns.values()))
    book.table(sheet, list(columns), len(copy.gaps))
    for row, gap in enumerate(copy.gaps, 1):
        shift = gap.shift
        values: list[Value] = [copy.local(shift.start), copy.local(shift.end), shift.name]
        values += [shift.location, gap.places, *[gap.reason] * copy.for_manager]
        book.put_wrapped(sheet, row, [*values, "yes" * shift.optional][: len(columns)], columns.values())
    if not copy.gaps:
        book.put(sheet, 1, 0, "Every place is filled.", font_color=palette.MUTED)


def _add_breaches(book: Book, copy: RosterCopy) -> None:
    breaches = [*copy.broken, *copy.unmet]
    who = width_for(breach.employee or "" for breach in breaches)
    columns = {"What": 22, "Who": who, "From": 16, "To": 16, "Size": 8, "Reason": 80}
    sheet = book.sheet("Broken and unmet", list(columns.values()))
    book.table(sheet, list(columns), len(breaches))
    for row, one in enumerate(breaches, 1):
        kind = "Unmet wish" if row > len(copy.broken) else "Broken rule" + ", accepted" * one.accepted
        values: list[Value] = [kind, one.employee or "The team", one.first_day, one.last_day, one.size]
        book.put_wrapped(sheet, row, [*values, one.reason], columns.values())
