"""The rows below a header as entries. A list has a person, a day and a shift in each row."""

import re
from collections.abc import Container, Iterator, Mapping, Sequence
from datetime import timedelta
from functools import reduce
from itertools import groupby, islice

from scheduler.cells.findings import Doubt, Fix, shortened
from scheduler.cells.forms import DASHES, tidy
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
from scheduler.cells.marks import is_called_off, is_nobody, is_total, reply_in, without_remarks
from scheduler.cells.sheet import Address, column_name
from scheduler.domain.text import fold, listed
from scheduler.domain.time import WEEKDAYS
from scheduler.importing.aliases import BESIDE, IDS, LIST, PERSON_COLUMNS, SUBMITTED, joined_name
from scheduler.importing.entries import Cells, Entry, Heading
from scheduler.importing.headers import Header, header_at, header_of
from scheduler.importing.options import ROSTER
from scheduler.importing.scan import Field, Scan, once, tidy_lines
from scheduler.schema.columns import header_word, header_words
from scheduler.schema.kinds import EMPLOYEES

WEEK_NUMBER = re.compile(r"[^\W\d]{0,10}\.? ?([0-9]{1,2})")
REMARKS = header_words(
    "note, notes, comment, comments, remark, remarks, event, events, week, week no, wk, month, phone, "
    "mobile, tel, telephone, email, contact, occasion, theme, topic, bemerkung, kommentar, commentaire, "
    "commentaires, note, observaciones, observações, 备注"
)
_KEY = header_words(
    "key, legend, codes, shift codes, shift key, shift times, legende, légende, leyenda, legenda"
)
_WHEN = ("date", "weekday", "start", "end", "duration", "end_date", "job", "start_2", "end_2")
_DAY_NUMBERS = re.compile(  # such as `4, 5 & 9 Jan`
    r"(?P<days>[0-3]?[0-9](?:(?: ?[,;&] ?| and )[0-3]?[0-9])+)(?: (?P<month>[^\W\d]+\.?(?: [0-9]{4})?))?"
)
_WEEK = re.compile(r"(?i)\b(w|wk|week|kw) ?[0-9]+")
_TOTALS = {"total", "totals", "sum", "grandtotal", "average"}
_SENTENCE = re.compile(r"[0-9:]|[a-z]{3}[.!]$|\b(on|by|at|in|for|the|to|is|are|of|and|with|if)\b")


@once
def list_of(scan: Scan) -> Header | None:
    """The header, if the sheet has a column of days."""
    header = header_of(scan, LIST)
    # A form's Start time is when it was opened.
    is_form = any(one.word == "completiontime" for one in header.fields)
    if scan.is_calendar or scan.options.side or scan.options.days or is_form:
        return None
    names, people = header.taken.get("employee"), header.cells("employee")
    is_apart = names and names.at > 2 and not header.fields[names.at - 1].header
    if is_apart and len(set(people)) == len(people) < len(header.cells("date")):
        return None  # the names are a table of their own, beside a grid
    firsts = map(header.first, ("date", "weekday", "start", "job"))
    is_dated = any(_day(cell, "", scan).has_day for cell in firsts)
    is_dated = is_dated or _is_of_one_day(header)
    return header if is_dated and (len(header.taken) > 1 or scan.options.employee) else None


def _is_of_one_day(header: Header) -> bool:
    """Whether a rota has names and times, and no day but perhaps one in its title."""
    scan, start = header.scan, header.taken.get("start")
    if not (scan.options.kind == ROSTER and has_people(header) and start and start.look == "times"):
        return False
    labels = ((line.position, scan.read(cell)) for line in scan.top[:40] for cell in line.cells)
    days = [position for position, one in labels if one.has_month or one.weekdays]
    return not (header.has("date", "weekday") or days[1:]) and all(at < header.number for at in days)


def has_people(header: Header) -> bool:
    """Whether a list has a column that names people, or `--employee` says whose it is."""
    return bool(header.scan.options.employee) or header.has(*PERSON_COLUMNS)


def is_told(header: Header) -> bool:
    """Whether `--column` has said where a list's names are."""
    return header.has("employee") and bool(header.taken["employee"].told)


def one_persons(scan: Scan) -> list[Fix]:
    """The flag for a list that has no column of names."""
    is_offered = (header := list_of(scan)) and not has_people(header)
    return [Fix("--employee", "", "if all rows are one person's", "Ada")] if is_offered else []


def names_beside(header: Header, positions: Container[int]) -> dict[str, Field]:
    """The columns with the names, in a form, a survey or a matrix whose answers are at these positions."""
    others = [one for one in header.fields if one.at not in positions and one.word not in SUBMITTED]
    return header_at(header.scan, BESIDE, header.number, others).names([one for one in others if one.cells])


def entries_under(header: Header, labels: Mapping[int, Label]) -> Iterator[Entry]:
    """Of a form, a survey or a matrix: each person's cell at each position that has a label."""
    scan, sheet = header.scan, header.scan.sheet
    headings = [Heading(at, label, header.fields[at].header) for at, label in labels.items()]
    names, mails = names_beside(header, labels), [one for one in header.fields if one.says("mail|username")]
    in_key = False
    for number, row in body(header):
        own = joined_name({part: row[one.at] for part, one in names.items()})
        called = [own, *(row[one.at] for one in mails)]
        name = next(filter(scan.person, called), own or called[-1])
        in_key |= begins_key(first := next(filter(None, row)))
        reason = why_left_out(name, "", in_key, scan)
        if reason or (reason is None and header_word(name) in REMARKS):
            scan.note(f"left out {scan.sheet.label(number)}, '{shortened(name or first)}'")
        else:
            yield from (Entry(Address(sheet, number, h.text), name, h, row[h.at], {}, row) for h in headings)


def begins_key(first: str) -> bool:
    """Whether a line that starts with this cell, and those below it, explain the marks."""
    return header_word(first.partition(":")[0]) in _KEY


def why_left_out(name: str, first: str, in_key: bool, scan: Scan) -> str | None:
    """Of a line with that name and first cell: empty if it holds entries, and None if nothing tells."""
    said = scan.meaning(name or first) or scan.meaning(without_remarks(name))
    if said == "ignore" and (name or first not in DASHES):
        return "asked"
    if in_key and not scan.person(name):
        return "the key"
    if said == "person" or scan.person(name) or scan.job(name):
        return ""
    return "totals" if is_total(name) or is_total(first) else None


def status_in(column: Field, cell: str) -> str:
    """Under a header such as Cancelled, a yes or a date means that word, and a no nothing."""
    if is_called_off(column.header) and (reply_in(cell) or column.scan.read(cell).has_month):
        return column.header * (reply_in(cell) in ("yes", None))
    return "off" if reply_in(cell) == "no" and cell not in DASHES else cell


def entries_of(header: Header) -> Iterator[Entry]:
    """Of a list: one for each shift of each row. An empty day is that of the row above."""
    scan, above, weeks = header.scan, Cells(), list[int]()
    clocks = clocks_in([*header.cells("start"), *header.cells("end")]) | scan.clocks
    names_lead = min(header.taken, key=lambda name: header.taken[name].at) in PERSON_COLUMNS
    # Where each name is written once, before several days, the rows below it are that person's too.
    names, days = header.cells("employee"), header.cells("date", "weekday", "start")
    is_grouped = (
        names_lead
        and len(set(names)) == len(names) <= len(days) / 2
        and len(list(groupby(days))) * 2 > len(names) * 3
    )
    headings: dict[tuple[str, ...], list[Heading]] = {}
    bare: list[str] = []
    for number, row in body(header):
        cells, address = header.cells_of(row), Address(scan.sheet, number)
        person = joined_name(cells) or scan.options.employee or above.get("employee", "") * is_grouped
        has_day = cells.get("date") or cells.get("weekday") or scan.read(cells.get("start", "")).has_day
        says = any(cells.get(name) for name in (*_WHEN, "available", "status"))
        if not (says or (person and not names_lead)) or (not (person or has_day) and _is_a_count(cells)):
            bare.append(f"row {number}" + f" ({shortened(person)})" * bool(person))
            continue
        cells |= {name: above[name] for name in ("date", "weekday") if name in above and not has_day}
        cells["week"] = cells.get("week") or above.get("week", "")
        if header.word_of("job") == "shiftid" and header.has("start") and not scan.job(cells["job"]):
            cells["job"] = ""  # it only numbers the rows
        above = cells | {"employee": person}
        with scan.findings.asking(address):
            if (key := tuple(cells.get(name, "") for name in _WHEN)) not in headings:
                headings[key] = _headings(dict(zip(_WHEN, key, strict=True)), clocks, header)
            for when in headings[key]:
                if header.has("week") and not when.label.has_date:
                    when = when._replace(week=week_from(cells["week"], weeks))
                yield Entry(address, person, when, "", cells, row)
    if bare:
        scan.note(f"left out the rows that have no day and no shift: {listed(bare, 10)}")


def _is_a_count(cells: Cells) -> bool:
    return any(is_total(cell.partition(":")[0]) for cell in cells.values())


def week_from(cell: str, seen: list[int]) -> int:
    """Counted from the first row's week. After the last week of a year comes week 1."""
    if not (number := WEEK_NUMBER.fullmatch(cell)):
        raise Doubt(f"'{shortened(cell)}' is not the number of a week; write one such as 2")
    seen.append(int(number[1]))
    if seen[-1] < seen[0] < 45:
        raise Doubt(f"week {seen[-1]} is before that of the first row; sort the rows by their week")
    return seen[-1] - seen[0] if seen[-1] >= seen[0] else max(52, *seen) - seen[0] + seen[-1]


def _headings(cells: Cells, clocks: Clocks, header: Header) -> list[Heading]:
    """The row's shift on each of the days that it names, and then the second part of a split shift."""
    scan, written = header.scan, cells["date"] or cells["weekday"] or cells["start"]
    days = [_day(cells[name], header.word_of(name), scan) for name in ("date", "weekday") if cells[name]]
    if not days and (job := scan.read(cells["job"])).has_day:  # such as Mon AM
        days, cells = [job], cells | {"job": job.text}
    if days[1:] and (days[1].has_date or not days[1].weekdays):
        days.pop()  # it only numbers the days
    start, end = _time(cells["start"], scan), _time(cells["end"], scan)
    if start.is_timed != end.is_timed:  # a workbook gives midnight as a date alone
        start, end = (
            one._replace(start=one.start or timedelta()) if one.has_date else one for one in (start, end)
        )
    if days and start.has_month and _has_one_date(header):
        start, end = Label(start=start.start), Label(start=end.start)
    elif days and days[0].has_month and start.day not in (None, days[0].day, *(days[0].numbers or ())):
        raise Doubt(f"'{cells['start']}' is not on the date beside it; correct one of them")
    if not (label := reduce(Label.joined, [*days, start])).has_day and not _is_of_one_day(header):
        raise Doubt(f"'{shortened(written)}' is not a day; write one such as 2027-01-04")
    job = scan.read(cells["job"])
    if (
        end.is_timed
        and header.has("start")
        and not (cells["start"] or label.is_timed or cells["job"] or end.start == timedelta())
    ):
        raise Doubt("this has an end and no start; fill that in")
    label = _ended(label, end, cells, clocks) if label.is_timed else label.timed(job.hours)
    name = job.text if job.hours else cells["job"] or start.text
    name += f" {start.text}" * bool(hours_in(start.text) and name != start.text)
    last = scan.read(cells["end_date"]) if cells["end_date"] else end
    each = _each_day(reduce(Label.joined, days, Label()), scan)
    if re.search("[0-9]", _WEEK.sub("", without_remarks(each[-1].text))) and not (
        each[-1].is_timed or hours_in(each[-1].text)
    ):
        raise Doubt(f"'{shortened(written)}' says more than days; write each in full, as 4 Jan, 5 Jan")
    shifts = [one._replace(start=label.start, end=label.end) for one in each] if each[1:] else [label]
    found = [
        Heading(0, one._replace(text=name), written, last=last if last.has_date else Label())
        for one in shifts
    ]
    second = {"start": cells["start_2"], "end": cells["end_2"], "start_2": ""}
    return found + (_headings(cells | second, clocks, header) if re.search("[0-9]", second["start"]) else [])


@once
def _has_one_date(header: Header) -> bool:
    """Whether the starts all have one date, as a program gives its times, beside a column of several."""
    starts, dates = ({header.scan.read(c).day_alone for c in header.cells(one)} for one in ("start", "date"))
    return len(starts) == 1 < len(dates)


def _day(cell: str, header: str, scan: Scan) -> Label:
    """Programs number the weekdays from Sunday or from Monday, and from 0 or from 1."""
    is_weekday = re.fullmatch("dayof(the)?week|dow|weekday|wochentag", header)
    if is_weekday and re.fullmatch("[0-7]", scan.said(cell)):
        fix = Fix.hours(cell, WEEKDAYS[int(cell) - 1][:3], "with its weekday")
        raise Doubt("programs number the weekdays in different ways", fix, cell=cell)
    said = scan.read(scan.meaning(cell))
    several = _DAY_NUMBERS.fullmatch(cell)
    if several and (numbers := list(map(int, re.findall("[0-9]+", several["days"])))) == sorted({*numbers}):
        days = [f"{one} {several['month'] or ''}".strip() for one in numbers]
        return scan.read(days[0])._replace(text=", ".join(days[1:]))
    return said if said.has_day else scan.read("day 0" if cell == "0" else cell).but_midnight


def _ended(label: Label, end: Label, cells: Cells, clocks: Clocks) -> Label:
    """A start with the end, or the length, that has a cell of its own."""
    try:
        if label.start is None or label.hours:
            return label
        if ANY_TIME.fullmatch(cells["start"]) and ANY_TIME.fullmatch(cells["end"]):
            return label.timed(hours_from(cells["start"], cells["end"], cells["job"], clocks))
        if cells["duration"] and not end.is_timed:
            return label._replace(end=label.start + parse_length(cells["duration"]))
    except ValueError as error:
        raise Doubt(str(error)) from None
    return label.joined(Label(start=end.start))


def _each_day(label: Label, scan: Scan) -> list[Label]:
    """Of `Mon, Wed` or several dates in one cell."""
    rest = _day(label.text, "", scan)
    is_more = rest.has_date and rest.has_month == label.has_month if label.has_date else rest.weekdays
    return [label, *(_each_day(rest, scan) if is_more and rest.has_day else ())]


def _time(cell: str, scan: Scan) -> Label:
    """A cell of a column of times, in which a bare number is one too."""
    label = scan.read("24:00" if fold(cell) == "midnight" else scan.local(cell))
    is_bare = ONE_TIME.fullmatch(cell) or (cell.replace(".", "").isdigit() and not label.month)
    is_other = label.has_day or not re.search("[0-9]", cell) or label.text.isalnum() or hours_in(cell)
    try:
        return label if label.is_timed or (is_other and not is_bare) else Label(start=parse_time(cell))
    except ValueError as error:
        raise Doubt(f"'{shortened(cell)}': {error}") from None


def body(header: Header) -> Iterator[tuple[int, list[str]]]:
    """The rows below the header, tidied and as wide as it, without those that hold no record."""
    scan, headers = header.scan, [one.header for one in header.fields]
    width, last, foot = len(headers), scan.last_row, _foot(header)
    unnamed = {one.at for one in header.fields if not one.header and one not in header.taken.values()}
    namesakes = _namesakes(header)
    is_ours = headers == [column.name for column in header.kind.listed]  # what `list` writes has no totals
    for number, raw in enumerate(islice(scan.sheet.rows, header.number, last), header.number + 1):
        cells = [*map(tidy_lines, raw), *[""] * (width - len(raw))]
        if not any(cells) or (cells[0][:1] == headers[0][:1] and list(map(tidy, cells[:width])) == headers):
            continue
        if extra := next(filter(None, cells[width:]), ""):
            fix = 'put quotes around a cell that holds the separator, such as "7,5"'
            scan.ask(scan.sheet.row(number), f"'{shortened(extra)}' is past the last column; {fix}")
        elif number >= foot or (number == last and not is_ours and _adds_up(cells)):
            scan.note(f"row {number} is a {'footnote' if number >= foot else 'total'} and was left out")
        else:
            for at in [at for at in unnamed if cells[at]]:
                unnamed.remove(at)
                scan.note(f"left out column {column_name(at)}, which has no header")
            for at, id_at in namesakes:
                cells[at] += f" {cells[id_at]}" * (scan.meaning(cells[at]) == "several")
            yield number, cells


@once
def _namesakes(header: Header) -> list[tuple[int, int]]:
    """Asks about a name that has two ids. Gives the positions of the names and of the ids, if it has both."""
    names = header.taken.get("name" if header.kind is EMPLOYEES else "employee")
    ids = [one for one in header.spare if one.word in header_words(IDS) and one.word != "username"][:1]
    if not (names and ids):
        return []
    scan, seen = header.scan, dict[str, str]()
    for number, row in enumerate(islice(scan.sheet.rows, header.number, None), header.number + 1):
        name, id = (tidy("".join(row[one.at : one.at + 1])) for one in (names, *ids))
        id = id.lstrip("0")
        if name and id and seen.setdefault(name, id) != id and not (scan.meaning(name) or is_nobody(name)):
            fixes = (
                Fix.code(name, "several", "to put the id after each"),
                Fix.code(name, "person", "if they are one"),
            )
            scan.ask(
                Address(scan.sheet, number), f"this name has the ids {seen[name]} and {id}", *fixes, cell=name
            )
    return [(names.at, ids[0].at)]


def _adds_up(cells: Sequence[str]) -> bool:
    """A word such as Total, then only amounts."""
    first, *others = filter(None, cells)
    are_amounts = all(re.fullmatch(r"[0-9 ]+([.,:][0-9]+)*( ?h)?", cell) for cell in others)
    return header_word(first) in _TOTALS and bool(others) and are_amounts


def _foot(header: Header) -> int:
    """The number of the row from which, after a gap, there are only sentences; else one past the last."""
    foot = header.scan.last_row + 1
    for number in range(foot - 1, header.number + 1, -1):
        cells = [cell.split() for cell in header.scan.sheet.rows[number - 1] if cell.strip()]
        if cells and not (len(cells) == 1 and len(cells[0]) > 2 and _SENTENCE.search(" ".join(cells[0]))):
            break
        foot = foot if cells else number
    return foot
