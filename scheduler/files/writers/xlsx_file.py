"""A roster as a workbook: the grid, the list, the fairness sheet and the open places."""

import io
from datetime import date
from itertools import accumulate

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from scheduler.domain.roster import Shift
from scheduler.files.writers import palette
from scheduler.files.writers.audience import OPEN, RosterCopy
from scheduler.files.writers.xlsx_book import CHARACTER_PIXELS, HEADER, Book, Value, height_for, width_for
from scheduler.files.writers.xlsx_fairness import add_fairness

_DAYS_ROW = 2  # below the title and the summary
_PAGE_PIXELS = 680  # across a landscape page, with room for wider fonts
_BOX = {"border": 1, "border_color": palette.RULE, "text_wrap": True}
_ALERT = {"font_color": palette.ALERT, "bg_color": palette.ALERT_PALE}


def render(copy: RosterCopy) -> bytes:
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
    return data.getvalue()


def _add_grid(book: Book, copy: RosterCopy) -> None:
    days = [day for week in copy.weeks for day in week]
    holders = {person.name: person.name for person in copy.people}
    if copy.gaps:
        holders[OPEN] = "Open places"
    name_width = width_for(holders.values(), 14, 28)
    day_width = width_for(copy.job_numbers, 15, 20)
    sheet = book.sheet("Roster", [name_width, *[day_width] * len(days)])
    book.put(sheet, 0, 0, copy.title, bold=True, font_size=15)
    book.put(sheet, 1, 0, copy.summary, font_color=palette.MUTED)
    sheet.set_row(0, 24)
    sheet.set_row(_DAYS_ROW, 22)
    book.put(sheet, _DAYS_ROW, 0, "Employee", **HEADER)
    for column, day in enumerate(days, 1):
        book.put(sheet, _DAYS_ROW, column, day, **HEADER, num_format="ddd d mmm", align="center")
    for row, (holder, name) in enumerate(holders.items(), _DAYS_ROW + 1):
        texts = ["\n".join(_cell(copy, holder, s) for s in copy.shifts(holder, day)) for day in days]
        book.put(sheet, row, 0, name, bold=True, **_BOX, **(_ALERT if holder == OPEN else {}))
        for column, (day, text) in enumerate(zip(days, texts, strict=True), 1):
            book.put(sheet, row, column, text, align="center", **_BOX, **_colour(copy, holder, day))
        sheet.set_row(row, height_for([(name, name_width), *((text, day_width) for text in texts if text)]))
    _print_by_week(sheet, copy.weeks, name_width + 7 * day_width, _DAYS_ROW + len(holders))


def _cell(copy: RosterCopy, holder: str, shift: Shift) -> str:
    missing = f"{copy.open_places[shift.key]} open" if holder == OPEN else ""
    return "\n".join(filter(None, [shift.name, copy.clock(shift), shift.location, missing]))


def _colour(copy: RosterCopy, holder: str, day: date) -> dict[str, str]:
    shifts = copy.shifts(holder, day)
    if not shifts:
        return {"bg_color": palette.WEEKEND} if day.weekday() >= 5 else {}
    if holder == OPEN:
        return _ALERT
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
            line.employee,
        ]
        values += [shift.location, shift.job, shift.hours, line.satisfaction, line.effort]
        book.put_row(sheet, row, values[: len(columns)], **(_ALERT if line.employee == OPEN else {}))


def _add_open_places(book: Book, copy: RosterCopy) -> None:
    columns = {
        "Start": 22,
        "End": 22,
        "Name": width_for(gap.shift.name for gap in copy.gaps),
        "Location": width_for(gap.shift.location for gap in copy.gaps),
        "Places": 10,
        **({"Reason": 70} if copy.for_manager else {}),
    }
    sheet = book.sheet("Open places", list(columns.values()))
    book.table(sheet, list(columns), len(copy.gaps))
    for row, gap in enumerate(copy.gaps, 1):
        shift = gap.shift
        values: list[Value] = [copy.local(shift.start), copy.local(shift.end), shift.name]
        values += [shift.location, gap.places, gap.reason]
        book.put_row(sheet, row, values[: len(columns)], text_wrap=True)
        texts = zip(values, columns.values(), strict=False)
        sheet.set_row(row, height_for((text, width) for text, width in texts if isinstance(text, str)))
    if not copy.gaps:
        book.put(sheet, 1, 0, "Every place is filled.", font_color=palette.MUTED)
