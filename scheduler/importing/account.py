"""Holds the reading of a table or a list against its columns: what was taken, ignored, or has to be asked.

A row without hours lasts its day, and one without a last day, an answer or a status stands as it is. None of
that is taken for granted beside a column that could say otherwise.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from itertools import islice

from scheduler.cells.findings import Fix, pair, shortened
from scheduler.cells.forms import LEAVE_STATUS
from scheduler.cells.hours import hours_in
from scheduler.cells.marks import is_amount, is_away, is_called_off, is_negative, is_off, reply_in
from scheduler.domain.text import fold, listed
from scheduler.importing.aliases import LIST, is_length
from scheduler.importing.headers import STAMPED, Header
from scheduler.importing.lists import WEEK_NUMBER, status_in
from scheduler.importing.scan import Field, most
from scheduler.schema.columns import header_word
from scheduler.schema.kinds import AVAILABILITY, LEAVE

_DOUBTS = {  # by the column of ours that it could be
    "employee": "this names people too, whose row it may be as well",
    "week": "this could number the weeks",
    "start": "this holds times, which could be the rows' own",
    "end_date": "this holds other days, which could be the last ones",
    "date": "this holds dates, within which the rows may hold",
    "status": "this says how some rows stand",
    "available": "this could say whether a row counts, which is otherwise taken for granted",
    "job": "this could name each row's shift, or say when it starts",
    "": "this and the column before it could be more leave, which needs rows of its own",
}
DECIDES = r"approv|grant|confirm|decision|authori[sz]|agreed|accepted|signed.?off|genehmig"


def account(header: Header, what: str = "") -> None:
    """Says which columns were read, and asks about one left out that would change what the rows mean."""
    asked: dict[Field, str] = {}
    for one in header.spare if header.kind in (LIST, LEAVE, AVAILABILITY) else ():
        is_poll = AVAILABILITY.name in (what, header.kind.name)
        if one.cells and (ours := _could_be(header, one, is_poll, asked)) is not None:
            asked[one], fixes = ours, [Fix.column(one.header, ours, "to read it so")] * bool(ours)
            if header.kind is LEAVE and one.says("^availab"):  # a yes is no leave
                fixes = Fix.kinds(availability="if it says who can work")
            fault = _DOUBTS.get(ours, _DOUBTS["start"])
            header.scan.ask(header.place(one), fault, *fixes, Fix.column(one.header))
    parts = [f"read as {what or header.kind.name}"]
    parts += [f"the header is row {header.number}"] * (header.number > min(header.scan.heads))
    taken = sorted(header.taken.items(), key=lambda item: item[1].at)
    renamed = [f"{one.header} as {name}" for name, one in taken if one.word != header_word(name)]
    more = [*((one, name) for name, own in header.also.items() for one in own), *header.consulted.items()]
    renamed += [f"{one.header} as {name}{' too' * header.has(name)}" for one, name in more]
    renamed += [f"{one.header} as name where that is empty" for one in header.spare_names]
    parts += [f"took {', '.join(renamed)}"] * bool(renamed)
    if ignored := [_ignored(header, one) for one in header.ignored if one not in header.spare_names]:
        parts.append(f"ignored {listed(ignored, 30)}")
    header.scan.note("; ".join(parts))


def _ignored(header: Header, column: Field) -> str:
    """Its header, with the flag that takes it if it looks like one of ours."""
    free = [one for one in header.kind.listed if not header.has(one.name)]
    names = {word: one.name for one in reversed(free) for word in one.words if len(word) > 4}
    close = get_close_matches(column.word, names, n=1, cutoff=0.8)
    close += [word for word in names if len(word) > 5 and word in column.word]
    text = shortened(column.header)
    if not close or "" in column.told or any(column in others for others in header.rivals.values()):
        return text
    return f"{text} (if that is {names[close[0]]}, add --column {pair(text, names[close[0]])})"


def _could_be(header: Header, column: Field, is_poll: bool, asked: Mapping[Field, str]) -> str | None:
    """Which of our columns a spare one could be. Most are offered once, and `asked` has those so far."""
    is_list, first = header.kind is LIST, header.scan.read(header.first("start"))
    offered, is_stamp = set(asked.values()), column.says(STAMPED)
    lacks_shift = is_list and not header.has("job", "start", "available", "people")
    if is_list and _names_people_too(header, column):
        return "employee"
    if is_list and _numbers_weeks(header, column):
        return "week"
    if column.look == "times" and (is_list or not (first.is_timed or is_stamp)):
        ends = ("start", *["end"] * (not first.hours), *("start_2", "end_2") * is_list)
        return next((one for one in ends if not header.has(one) and one not in offered), "start")
    if _are_other_days(header, column):
        has_end = header.has("end", "end_date", "duration") or first.more_days or first.hours
        if not has_end and not (header.consulted or "end_date" in offered):
            return "end_date"
        if header.kind is LEAVE:
            before = (one for one in header.spare if one.at == column.at - 1 and asked.get(one) != "end_date")
            return "" if any(_are_other_days(header, one) for one in before) else None
    if _says_how_rows_stand(header, column, is_poll):
        return "available" if is_poll else "status"
    if is_poll and column.look == "days" and not (is_stamp or header.has("date") or first.has_date):
        return "date"
    if (lacks_shift or is_poll) and not header.has("available"):
        may_vary = is_poll and not is_stamp and "available" not in offered
        if (column.cells[1:] and all(map(reply_in, column.cells))) or (may_vary and _varies(header, column)):
            return "available"
    are_few = column.look == "words" and 1 < len(set(column.cells)) <= len(column.cells) / 2
    twins = _twins(header) if are_few and header.kind is not LEAVE else []
    could_name = lacks_shift and (are_few or is_length(column.header))
    tells_apart = most(len({row[column.at] for row in rows}) > 1 for rows in twins)
    return "job" if (could_name or tells_apart) and "job" not in offered else None


def _rows(header: Header) -> Iterator[Sequence[str]]:
    rows = islice(header.scan.sheet.rows, header.number, header.number + 5000)
    return (row for row in rows if len(row) >= len(header.fields) and any(row))


def _twins(header: Header) -> list[list[Sequence[str]]]:
    """The rows that would be read as about the same person and time, if that is so of many."""
    keys = [one.at for name, one in header.taken.items() if name not in ("available", "status")]
    alike = defaultdict(list)
    for row in _rows(header):
        alike[tuple(row[at] for at in keys)].append(row)
    twins = [rows for rows in alike.values() if rows[1:]]
    return twins if len(twins) * 4 > len(alike) else []


def _says_how_rows_stand(header: Header, column: Field, is_poll: bool) -> bool:
    """A rota may have several such columns. In leave, so may be any that is not yes or no throughout."""
    is_leave = header.kind is LEAVE
    if header.has("available") if is_poll else header.kind is not LIST and header.has("status"):
        return False
    if is_leave and not column.says(r"half|\b[ap]m\b"):
        cells = {row[column.at].strip() for row in _rows(header)}
        are_replies = {reply_in(cell or "no") for cell in cells} == {"yes", "no"} and cells != {"", "1"}
        if are_replies or ("" in cells and column.says(DECIDES)):
            return True
    return any(_says_how(column, cell, is_leave) for cell in set(column.cells))


def _says_how(column: Field, cell: str, of_leave: bool) -> bool:
    """Whether a cell could call its row off, or say that it is only asked for, or is no work."""
    is_not_away = reply_in(cell) == "no" and (is_negative(column.header) or is_off(column.header))
    if of_leave and (is_not_away or is_called_off(status_in(column, cell))):
        return True
    if reply_in(cell) and not is_negative(cell):
        return column.says(rf"{DECIDES}|cancel|delet|\b(work(ing|ed)|present|attended)$")
    if len(cell.split()) > 2 or (not of_leave and column.says("^(note|comment)s?$")):
        return len(cell.split()) < 3 and (is_called_off(cell) or is_away(cell))
    is_status = LEAVE_STATUS.reads(cell) if of_leave else is_negative(cell) or is_away(cell)
    return is_status or is_called_off(cell)


def _names_people_too(header: Header, column: Field) -> bool:
    cells, names = column.cells, set(map(fold, header.cells("employee")))
    is_rival = column in header.rivals.get("employee", ()) and not re.search("[0-9]", "".join(cells))
    if not header.number and header.has("employee"):  # no header says that the words after the names are none
        is_rival = (
            column.look == "words"
            and column.at > header.taken["employee"].at
            and " " in cells[0]
            and not hours_in(cells[0])
        )
    are_names = most(is_rival or fold(cell) in names or header.scan.person(cell) for cell in cells)
    is_other = "@" in cells[0] or column.says(f"{STAMPED}|manager|supervisor|(assigned|entered|added) by")
    return bool(names) and are_names and not (is_other or all(map(is_amount, cells)))


def _varies(header: Header, column: Field) -> bool:
    """Whether a column that holds no days, ids or remarks says different things of one person."""
    if column.look == "days" or column.says(r"(\b|_)(id|notes?|comments?|location|site)$"):
        return False
    who = header.taken.get("employee", column).at
    pairs = {(row[who], row[column.at]) for row in _rows(header) if row[column.at].strip()}
    return len(pairs) > len({name for name, _ in pairs}) or column.word in ("status", "type")


def _numbers_weeks(header: Header, column: Field) -> bool:
    """Whether these count up beside weekdays that have no dates, and that start again."""
    numbers = [int(found[1]) for cell in column.cells if (found := WEEK_NUMBER.fullmatch(cell))]
    if header.has("week") or not len(column.cells) == len(numbers) > len(set(numbers)) > 1:
        return False
    is_dated = any(header.scan.read(header.first(name)).has_month for name in ("date", "start"))
    weekdays = [header.scan.read(cell).weekdays for cell in header.cells("weekday", "date")]
    return not is_dated and numbers == sorted(numbers) and weekdays != sorted(weekdays)


def _are_other_days(header: Header, column: Field) -> bool:
    """Whether these are dates, and not just those of the rows again, or their weekdays or months."""
    if column.look != "days" or column.says(STAMPED) or is_called_off(column.header):
        return False
    labels = (map(header.scan.read, cells) for cells in (header.cells("date", "start"), column.cells))
    ours, theirs = ({(one.month, one.day, one.numbers) for one in own if one.has_date} for own in labels)
    return not theirs <= ours
