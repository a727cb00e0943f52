"""The rows below a header, and the account of its columns. A list has a person, a day and a shift in each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from difflib import get_close_matches
from functools import lru_cache, reduce
from itertools import islice

from scheduler.cells.findings import Fix, pair, shortened
from scheduler.cells.forms import LEAVE_STATUS, tidy
from scheduler.cells.hours import (
    ANY_TIME,
    ONE_TIME,
    Clocks,
    clocks_in,
    hours_from,
    hours_in,
    parse_length,
    parse_time,
)
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_amount, is_called_off, is_negative, is_off, leave_in, reply_in
from scheduler.cells.sheet import Address, Sheet, column_name
from scheduler.domain.text import fold, listed
from scheduler.importing.headers import LIST, PERSON_COLUMNS, Header, is_length, joined_name, look_of
from scheduler.importing.readings import Cells
from scheduler.importing.scan import SAMPLE, Scan, most, once
from scheduler.schema.columns import header_word
from scheduler.schema.kinds import AVAILABILITY, LEAVE

_WHEN = ("date", "weekday", "start", "end", "duration", "end_date", "job")  # the cells of a row's labels
_TOTALS = {"total", "totals", "sum", "grandtotal", "average"}
_SENTENCE = re.compile(r"[0-9:]|[a-z]{3}[.!]$|\b(on|by|at|in|for|the|to|is|are|of|and|with|if)\b")
_tidy = lru_cache(maxsize=65536)(tidy)

STAMPED = re.compile(
    r"creat|updat|modif|submit|stamp|request|appl|approv|review|decid|filed|week|birth|hire|join"
)
_WEEK_NUMBER = re.compile(r"[^\W\d]{0,10}\.? ?([0-9]{1,2})")


@dataclass(frozen=True)
class Item:
    """One row: its cells by our names for the columns, and what they say of a day, hours and a job."""

    address: Address
    row: Sequence[str]
    cells: Cells
    person: str
    label: Label
    last: Label  # its last day, where it names one
    week: int  # from 0, where its weekday has no date and the weeks are numbered


@once
def list_header(scan: Scan) -> Header | None:
    """The header, if the sheet has a column of days."""
    if scan.sheet.format == "calendar" or scan.options.side or scan.options.days:
        return None
    header = scan.header(LIST)
    if "completiontime" in map(header_word, header.cells):  # a form, whose Start time is when it was opened
        return None
    at, names = header.taken.get("employee", 0), scan.sample(header, "employee")
    if (
        at > 2
        and not header.cells[at - 1]
        and len(set(names)) == len(names) < len(scan.sample(header, "date"))
    ):
        return None  # the names are a table of their own, beside a grid
    firsts = (first_value(scan, header, name) for name in ("date", "weekday", "start", "job"))
    is_dated = any(scan.read(cell).has_day for cell in firsts if cell)
    return header if is_dated and (len(header.taken) > 1 or scan.options.employee) else None


def has_people(scan: Scan, header: Header) -> bool:
    """Whether a list has a column that names people, or `--employee` says whose it is."""
    return bool(scan.options.employee) or not header.taken.keys().isdisjoint(PERSON_COLUMNS)


def one_persons(scan: Scan) -> list[Fix]:
    """The flag for a list that has no column of names."""
    header = list_header(scan)
    is_offered = header and not has_people(scan, header)
    return [Fix("--employee", "", "if all rows are one person's", "Ada")] if is_offered else []


def is_told(scan: Scan, header: Header) -> bool:
    """Whether `--column` has said where a list's names are."""
    return "employee" in header.taken and scan.options.renames.was_typed(
        header.cells[header.taken["employee"]]
    )


def says_who_and_what(scan: Scan, header: Header) -> bool:
    """Whether a row is one place: it has a job or times, or its names were pointed out."""
    return is_told(scan, header) or not header.taken.keys().isdisjoint(("job", "start"))


def first_value(scan: Scan, header: Header, column: str) -> str:
    """The first cell of one of our columns that is filled, if the list has that column."""
    return next(iter(scan.sample(header, column)), "")


def items_of(scan: Scan, header: Header) -> Iterator[Item]:
    """An empty day is that of the row above. A row whose times cannot be read is refused."""
    above: Cells = {}
    clocks = clocks_in(cell for name in ("start", "end") for cell in scan.sample(header, name)) | scan.clocks
    weeks: list[int] = []
    labels: dict[tuple[str | None, ...], tuple[list[Label], Label]] = {}
    for number, row in body(scan, header):
        cells = header.cells_of(row)
        if _is_name_alone(cells, header):
            scan.findings.note(scan.sheet, "left out the rows that have a name and no day")
            continue
        if not (cells.get("date") or cells.get("weekday") or scan.read(cells.get("start", "")).has_day):
            cells |= {name: above[name] for name in ("date", "weekday") if name in above}
        if (
            header.word_of("job") == "shiftid"
            and "start" in cells
            and not scan.known.jobs.spelling(cells["job"])
        ):
            cells["job"] = ""  # it only numbers the rows
        if "week" in cells:
            cells["week"] = cells["week"] or above.get("week", "")
        above, address = cells, Address(scan.sheet, number)
        try:
            if (when := tuple(cells.get(name) for name in _WHEN)) not in labels:
                labels[when] = _labels(cells, clocks, scan)
            shifts, last = labels[when]
            second = {name: cells.get(f"{name}_2", "") for name in ("start", "end")}
            if any(map(str.isdigit, second["start"])):
                shifts = shifts + _labels(cells | second, clocks, scan)[0]
            week = 0 if shifts[0].has_date or "week" not in cells else _week(cells["week"], weeks)
        except ValueError as error:
            scan.findings.refuse(address, error)
            continue
        person = joined_name({name: cells[name] for name in PERSON_COLUMNS if name in cells})
        yield from (
            Item(address, row, cells, person or scan.options.employee, one, last, week) for one in shifts
        )


def _is_name_alone(cells: Cells, header: Header) -> bool:
    """Where the names come before the days, a name without one has nothing, and not the day above."""
    first = min(header.taken, key=header.taken.__getitem__)
    return first in PERSON_COLUMNS and not any(cells.get(name) for name in (*_WHEN, "available", "status"))


def _week(cell: str, seen: list[int]) -> int:
    """Counted from the first row's week. After the last week of a year comes week 1."""
    if not (number := _WEEK_NUMBER.fullmatch(cell)):
        raise ValueError(f"'{shortened(cell)}' is not the number of a week; write one such as 2")
    seen.append(int(number[1]))
    if seen[-1] < seen[0] < 45:
        raise ValueError(f"week {seen[-1]} is before that of the first row; sort the rows by their week")
    return seen[-1] - seen[0] if seen[-1] >= seen[0] else max(52, *seen) - seen[0] + seen[-1]


def _labels(cells: Cells, clocks: Clocks, scan: Scan) -> tuple[list[Label], Label]:
    """The row's shift on each of the days that it names, and its last day."""
    days = [scan.read(cells[name]) for name in ("date", "weekday") if cells.get(name)]
    if not days and (job := scan.read(cells.get("job", ""))).has_day:  # such as Mon AM
        days, cells = [job], cells | {"job": job.text}
    days = [replace(day, start=None) if day.is_midnight else day for day in days]
    if len(days) == 2 and not (days[1].weekdays and not days[1].has_date):
        days.pop()  # it only numbers the days
    start, end = (_time(cells.get(name, ""), scan) for name in ("start", "end"))
    if (start.start is None) != (end.start is None):  # a workbook gives midnight as a date alone
        start, end = (
            replace(one, start=one.start or timedelta()) if one.has_date else one for one in (start, end)
        )
    label = reduce(Label.joined, [*days, start])
    if not label.has_day:
        day = cells.get("date") or cells.get("weekday") or cells.get("start", "")
        raise ValueError(f"'{shortened(day)}' is not a day; write one such as 2027-01-04")
    if (begins := label.start) is not None and label.end is None:
        if all(ANY_TIME.fullmatch(cells.get(name, "")) for name in ("start", "end")):
            label = replace(
                label, **hours_from(cells["start"], cells["end"], cells.get("job", ""), clocks)._asdict()
            )
        elif end.start is not None:
            label = label.joined(Label(start=end.start))
        elif cells.get("duration"):
            label = replace(label, end=begins + parse_length(cells["duration"]))
    job = scan.read(cells.get("job", ""))
    if job.hours and label.start is None:
        label = replace(label, start=job.start, end=job.end)
    name = job.text if job.hours else cells.get("job", "") or start.text
    if hours_in(start.text) and name != start.text:
        name += f" {start.text}"
    last = scan.read(cells["end_date"]) if cells.get("end_date") else end
    each = _each_day(reduce(Label.joined, days), scan) if days else []
    shifts = [replace(one, start=label.start, end=label.end) for one in each] if each[1:] else [label]
    return [replace(one, text=name) for one in shifts], last if last.has_date else Label()


def _each_day(label: Label, scan: Scan) -> list[Label]:
    """Of `Mon-Fri`, `Mon, Wed` or several dates in one cell."""
    rest = scan.read(label.text)
    is_more = rest.has_month if label.has_date else rest.weekdays
    own = [replace(label, weekdays=(day,)) for day in label.weekdays] or [label]
    return own + (_each_day(rest, scan) if is_more and rest.has_day else [])


def _time(cell: str, scan: Scan) -> Label:
    """A cell of a column of times, in which a bare number is one too."""
    label = scan.read("24:00" if fold(cell) == "midnight" else cell)
    if label.start is None and (
        ONE_TIME.fullmatch(cell) or (cell.replace(".", "").isdigit() and not label.month)
    ):
        try:
            return Label(start=parse_time(cell))
        except ValueError as error:
            raise ValueError(f"'{shortened(cell)}': {error}") from None
    if (
        label.start is None
        and not label.has_day
        and any(map(str.isdigit, cell))
        and not (label.text.isalnum() or hours_in(cell))
    ):
        raise ValueError(f"'{shortened(cell)}' is not a time; write one such as 09:30")
    return label


def body(scan: Scan, header: Header) -> Iterator[tuple[int, list[str]]]:
    """The rows below the header, tidied and as wide as it, without those that hold no record."""
    sheet, findings, width = scan.sheet, scan.findings, len(header.cells)
    last = next(
        number for number in range(len(sheet.rows), 0, -1) if any(map(str.strip, sheet.rows[number - 1]))
    )
    foot = _foot(sheet.rows, header, last)
    unnamed = {at for at, cell in enumerate(header.cells) if not cell} - set(header.taken.values())
    for number, raw in enumerate(islice(sheet.rows, header.number, last), header.number + 1):
        cells = list(map(_tidy, raw))
        if not any(cells) or cells == header.cells:
            continue
        if len(cells) != width:
            if extra := next(filter(None, cells[width:]), ""):
                fix = 'put quotes around a cell that holds the separator, such as "7,5"'
                findings.refuse(sheet.row(number), f"'{shortened(extra)}' is past the last column; {fix}")
                continue
            cells = cells[:width] + [""] * (width - len(cells))
        if number >= foot or (number == last and _is_total(cells, header)):
            findings.note(
                sheet, f"row {number} is a {'footnote' if number >= foot else 'total'} and was left out"
            )
            continue
        for at in [at for at in unnamed if cells[at]] if unnamed else ():
            unnamed.remove(at)
            findings.note(sheet, f"left out column {column_name(at)}, which has no header")
        yield number, cells


def _is_total(cells: Sequence[str], header: Header) -> bool:
    """A word such as Total, then only amounts. What `list` writes has none."""
    first, *others = filter(None, cells)
    if header_word(first) not in _TOTALS or header.cells == [column.name for column in header.kind.listed]:
        return False
    return bool(others) and all(re.fullmatch(r"[0-9 ]+([.,:][0-9]+)*( ?h)?", cell) for cell in others)


def _foot(rows: Sequence[Sequence[str]], header: Header, last: int) -> int:
    """The number of the row from which, after a gap, there are only sentences; else one past the last."""
    foot = last + 1
    for number in range(last, header.number + 1, -1):
        cells = [cell.split() for cell in rows[number - 1] if cell.strip()]
        is_sentence = len(cells) == 1 and len(cells[0]) > 2 and bool(_SENTENCE.search(" ".join(cells[0])))
        if cells and not is_sentence:
            break
        foot = foot if cells else number
    return foot


def account(scan: Scan, header: Header, what: str = "") -> None:
    """Says which columns were read, and asks about one left out that would change what the rows mean."""
    is_poll = AVAILABILITY.name in (what, header.kind.name)
    for at, fault, ours in (
        _doubts(scan, header, is_poll) if header.kind in (LIST, LEAVE, AVAILABILITY) else ()
    ):
        theirs = header.cells[at]
        scan.findings.ask(
            Address(scan.sheet, header.number, theirs),
            fault,
            *[Fix("--column", f"{theirs}={ours}", "to read it so")] * bool(ours),
            Fix("--column", f"{theirs}=", "to leave it out"),
        )
    scan.findings.notes.append(_account_of(scan.sheet, header, what))


def _doubts(scan: Scan, header: Header, is_poll: bool) -> Iterator[tuple[int, str, str]]:
    """Each such column's position, what it looks like, and which of ours it would be, if any.

    A row without hours lasts its day, and one without a last day, an answer or a status stands as it is. None
    of that is taken for granted beside a column that could say otherwise.
    """
    taken, is_list = header.taken, header.kind is LIST
    first = scan.read(first_value(scan, header, "start"))
    ends = ("start", "end", *("start_2", "end_2") * is_list)
    free = [one for one in ends if one not in taken and not (one == "end" and first.hours)]
    lacks_end = taken.keys().isdisjoint(("end", "end_date", "duration", "days")) and not first.more_days
    lacks_shift = is_list and taken.keys().isdisjoint(("job", "start", "available", "people"))
    stands = "available" if is_poll else "status"
    lacks_status = stands not in taken or (is_list and not is_poll)  # a rota's rows can have several
    lacks_answer = "available" not in taken and (lacks_shift or is_poll)
    days_at = -2  # the last column of days that was passed over
    for at in header.spare:
        theirs, cells = header.cells[at], scan.sample(header, at)
        look = look_of(theirs, cells, scan.read) if cells else None
        is_stamp = STAMPED.search(fold(theirs))
        if is_list and _names_people_too(scan, header, at):
            yield at, "this names people too, whose row it may be as well", "employee"
        elif is_list and _numbers_weeks(scan, header, cells):
            yield at, "this could number the weeks", "week"
        elif look == "times" and (is_list or (first.start is None and not is_stamp)):
            yield at, "this holds times, which could be the rows' own", free.pop(0) if free else "start"
        elif (
            look == "days" and lacks_end and not (is_stamp or first.hours) and _are_later(scan, header, cells)
        ):
            lacks_end = False
            yield at, "this holds other days, which could be the last ones", "end_date"
        elif look == "days" and header.kind is LEAVE and not is_stamp and _are_later(scan, header, cells):
            if days_at == at - 1:
                yield at, "this and the column before it could be more leave, which needs rows of its own", ""
            days_at = at
        elif lacks_status and any(_says_how(theirs, cell, header.kind is LEAVE) for cell in set(cells)):
            lacks_answer &= not is_poll
            yield at, "this says how some rows stand", stands
        elif lacks_answer and cells and all(map(reply_in, cells)) and len(cells) > 1:
            yield at, "this holds yes and no, which could say whether a row counts", "available"
        elif is_poll and look == "days" and not is_stamp and "date" not in taken and not first.has_date:
            yield at, "this holds dates, within which the rows may hold", "date"
        elif (
            is_poll
            and lacks_answer
            and look not in (None, "days")
            and not is_stamp
            and _varies(scan, header, at)
        ):
            lacks_answer = False
            yield (
                at,
                "this could say whether they can work, which is otherwise taken for granted",
                "available",
            )
        elif lacks_shift and is_length(theirs):
            yield at, "this says how long a row lasts, but nothing says when it starts", "job"
        elif lacks_shift and look == "words" and 1 < len(set(cells)) <= len(cells) / 2:
            lacks_shift = False
            yield at, "this could name the shifts", "job"


def _says_how(header: str, cell: str, of_leave: bool) -> bool:
    """Whether a cell could call its row off, or say that it is only asked for, or is no work."""
    if of_leave and reply_in(cell) == "no" and (is_negative(header) or is_off(header)):
        return True
    if reply_in(cell) and not is_negative(cell):
        return bool(
            re.search(r"approv|grant|confirm|cancel|\b(work(ing|ed)|present|attended)$", fold(header))
        )
    if len(cell.split()) > 2 or (
        not of_leave and header_word(header) in ("note", "notes", "comment", "comments")
    ):
        return False
    return is_called_off(cell) or (
        LEAVE_STATUS.reads(cell) if of_leave else is_negative(cell) or leave_in(cell) is not None
    )


def _names_people_too(scan: Scan, header: Header, at: int) -> bool:
    cells, names = scan.sample(header, at), {fold(cell) for cell in scan.sample(header, "employee")}
    is_rival = at in header.rivals.get("employee", ()) and not re.search("[0-9]", "".join(cells))
    if (
        not names
        or all(map(is_amount, cells))
        or not most(is_rival or fold(cell) in names or scan.known.people.spelling(cell) for cell in cells)
    ):
        return False
    return "@" not in cells[0] and not re.search(
        f"{STAMPED.pattern}|manager|supervisor|(assigned|entered|added) by", fold(header.cells[at])
    )


def _varies(scan: Scan, header: Header, at: int) -> bool:
    """Whether a column that is neither an id nor a remark says different things of one person."""
    if re.search(r"(\b|_)(id|notes?|comments?|location|site)$", fold(header.cells[at])):
        return False
    who = header.taken.get("employee", at)
    rows = islice(scan.sheet.rows, header.number, header.number + SAMPLE)
    pairs = {(row[who], row[at]) for row in rows if max(who, at) < len(row) and row[at].strip()}
    return len(pairs) > len({name for name, _ in pairs}) or header_word(header.cells[at]) in (
        "status",
        "type",
    )


def _numbers_weeks(scan: Scan, header: Header, cells: list[str]) -> bool:
    """Whether these count up beside weekdays that have no dates, and that start again."""
    numbers = [int(found[1]) for cell in cells if (found := _WEEK_NUMBER.fullmatch(cell))]
    if "week" in header.taken or not len(cells) == len(numbers) > len(set(numbers)) > 1:
        return False
    is_dated = any(scan.read(first_value(scan, header, name)).has_month for name in ("date", "start"))
    weekdays = [
        scan.read(one).weekdays for one in scan.sample(header, "weekday") or scan.sample(header, "date")
    ]
    return not is_dated and numbers == sorted(numbers) and weekdays != sorted(weekdays)


def _are_later(scan: Scan, header: Header, cells: list[str]) -> bool:
    """Whether these are dates, and not just those of the rows again, or their weekdays or months."""
    firsts = scan.sample(header, "date") or scan.sample(header, "start")
    ours, theirs = (
        {(one.month, one.day, one.numbers) for one in map(scan.read, own) if one.has_date}
        for own in (firsts, cells)
    )
    return not theirs <= ours


def _account_of(sheet: Sheet, header: Header, what: str) -> str:
    """A note of what the sheet was read as, and of which columns were taken and which ignored."""
    parts = [f"read as {what or header.kind.name}"]
    if any(any(map(str.strip, row)) for row in sheet.rows[: max(0, header.number - 1)]):
        parts.append(f"the header is row {header.number}")
    renamed = [
        f"{header.cells[at]} as {name}"
        for name, at in sorted(header.taken.items(), key=lambda item: item[1])
        if header_word(header.cells[at]) != header_word(name)
    ]
    renamed += [
        f"{header.cells[at]} as {name}{' too' * (name in header.taken)}"
        for name, more in header.also.items()
        for at in more
    ]
    renamed += [f"{header.cells[at]} as name where that is empty" for at in header.spare_names]
    if renamed:
        parts.append(f"took {', '.join(renamed)}")
    if ignored := [_ignored(header, at) for at in header.ignored if at not in header.spare_names]:
        parts.append(f"ignored {listed(ignored, 30)}")
    return f"{sheet}: {'; '.join(parts)}."


def _ignored(header: Header, at: int) -> str:
    cell = shortened(header.cells[at])
    free = [column for column in header.kind.listed if column.name not in header.taken]
    names = {word: column.name for column in reversed(free) for word in column.words if len(word) > 4}
    word = header_word(cell)
    close = get_close_matches(word, names, n=1, cutoff=0.8) or [
        one for one in names if len(one) > 5 and one in word
    ]
    if not close or at in header.declined or any(at in others for others in header.rivals.values()):
        return cell
    ours = names[close[0]]
    return f"{cell} (if that is {ours}, add --column {pair(cell, ours)})"
