"""Whether a header is enough to read the rows below it, and how it was understood."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import islice

from scheduler.cells.findings import pair, shortened
from scheduler.cells.forms import LIST, tidy
from scheduler.cells.labels import read_label
from scheduler.cells.moments import parse_range
from scheduler.cells.numbers import parse_hours
from scheduler.cells.sheet import Sheet
from scheduler.domain.text import fold, listed
from scheduler.importing.sheets.headers import (
    PERSON_COLUMNS,
    Header,
    is_length,
    values_below,
)
from scheduler.platforms import quoted
from scheduler.schema.columns import header_word
from scheduler.schema.kinds import JOBS, LEAVE, RATINGS

_TELLS_THE_END = re.compile(r"\b(days|weeks|hours|duration|length|return\w*|back|ends?|until)\b")
_HAS_YEAR = re.compile(r"[0-9]{5}|(19|20)[0-9]{2}[年년]|[A-Za-z]{3} ?'?[0-9]{2}")
_DAYS = re.compile(
    r"((no\.?|number|#)( of)?|total|leave|work(ing)?|duration|length)?[ _(]*days?\)?( (taken|off|requested"
    r"|used))?|duration"
)


def is_sufficient(sheet: Sheet, header: Header) -> bool:
    """Whether the sheet has the columns of this header's kind, and dates where they are needed."""
    if _missing(sheet, header, False):
        return False
    columns = [at for name, at in header.taken.items() if name in ("start", "date")]
    firsts = [tidy(next(values_below(sheet, header.number, at), "")) for at in columns]
    return not any(firsts) or any(read_label(cell).year or _HAS_YEAR.search(cell) for cell in firsts)


def faults_of(sheet: Sheet, header: Header, employee_given: bool) -> Iterator[str]:
    """Each reason why the rows cannot be read under this header, with its fix."""
    if missing := _missing(sheet, header, employee_given):
        theirs = listed([shortened(cell) for cell in header.cells if cell], 12)
        yield (
            f"a table of {header.kind.name} needs a column for {listed(missing)}, and the header has "
            f"{theirs}; name it with --column THEIRS={missing[0]}, or give another kind with --as"
        )
    for name, at in header.taken.items():
        rivals = {header_word(header.cells[other]) for other in header.rivals.get(name, [])}
        if header_word(header.cells[at]) in rivals:
            yield f"two columns are called '{header.cells[at]}'; rename or remove one"
    for name, others in header.also.items():
        if header.kind.by_name[name].form is not LIST:
            both = listed([f"'{header.cells[at]}'" for at in (header.taken[name], *others)])
            yield f"--column gives {both} to {name}, which holds one value; keep one of them"
    if "end" in header.taken and is_length(end := header.cells[header.taken["end"]]):
        fix = "" if header.kind is JOBS else ", and add a column end"
        option = quoted(f"{end}=end")
        yield f"{end} is a length, and not a time of day; leave out --column {option}{fix}"
    if (
        header.word_of("start") == "starttime"
        and "completiontime" in map(header_word, header.cells)
        and "end" not in header.taken
    ):
        yield (
            "in a form's answers, Start time is only when the form was opened; if they say who can work, "
            "add --as availability, or name the column of days with --column THEIRS=start"
        )
    if employee_given and sheet.format != "calendar" and not header.taken.keys().isdisjoint(PERSON_COLUMNS):
        yield "this table names its employees itself; leave out --employee"
    if header.kind is LEAVE and (cell := _unread_end(sheet, header)):
        yield (
            f"'{cell}' does not say which day is the last; add a column end with that day, "
            f"or add --column {pair(cell)} if each row is one day"
        )


def _missing(sheet: Sheet, header: Header, employee_given: bool) -> list[str]:
    missing = [name for name in header.missing if not (employee_given and name == "employee")]
    if missing == ["end"] and ("all_day" in header.taken or _has_ranges(sheet, header)):
        return []
    if header.kind is RATINGS and header.taken.keys().isdisjoint(("satisfaction", "effort")):
        missing.append("satisfaction")
    return missing


def part_day_column(header: Header) -> int | None:
    """In leave, the column that counts each row's days, where 0.5 would be half of one."""
    counts = (
        at for at in header.ignored if at not in header.declined and _DAYS.fullmatch(fold(header.cells[at]))
    )
    return next(counts, None) if header.kind is LEAVE else None


def _unread_end(sheet: Sheet, header: Header) -> str:
    """A header such as `Days` or `Return date`, without which a long leave would be read as one day."""
    if not header.taken.keys().isdisjoint(("end", "end_date")) or _has_ranges(sheet, header):
        return ""
    for at in sorted(set(header.ignored) - header.declined):
        if word := _TELLS_THE_END.search(fold(header.cells[at]).replace("_", " ")):
            values = values_below(sheet, header.number, at)
            if not all(_is_within_a_day(value, word[1]) for value in values):
                return header.cells[at]
    return ""


def _is_within_a_day(amount: str, unit: str) -> bool:
    try:
        return parse_hours(amount) <= {"hours": 12, "weeks": 0}.get(unit, 1)
    except ValueError:
        return False


def _has_ranges(sheet: Sheet, header: Header) -> bool:
    """Whether one column holds both ends, in any of its first rows. A job without an end is refused later."""
    columns = [at for name, at in header.taken.items() if name in ("start", "date")]
    cells = (tidy(cell) for at in columns for cell in islice(values_below(sheet, header.number, at), 20))
    return any(parse_range(cell, "dmy") or parse_range(cell, "mdy") for cell in cells)


def account_of(sheet: Sheet, header: Header, what: str = "") -> str:
    """A note of what the sheet was read as, and of which columns were taken and which ignored."""
    parts = [f"read as {what or header.kind.name}"]
    if any(any(map(str.strip, row)) for row in sheet.rows[: header.number - 1]):
        parts.append(f"the header is row {header.number}")
    renamed = [
        f"{header.cells[at]} as {name}"
        for name, at in sorted(header.taken.items(), key=lambda item: item[1])
        if header_word(header.cells[at]) != header_word(name)
    ]
    renamed += [f"{header.cells[at]} as {name} too" for name, more in header.also.items() for at in more]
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
    if not close or at in header.declined:
        return cell
    ours = names[close[0]]
    return f"{cell} (if that is {ours}, add --column {pair(cell, ours)})"
