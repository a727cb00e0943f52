"""The ordinary table: a header, and one record in each row."""

from collections.abc import Callable, Iterator, Sequence

from scheduler.cells.findings import Doubt, shortened
from scheduler.cells.forms import LIST
from scheduler.cells.sheet import Row
from scheduler.domain.text import listed
from scheduler.importing.account import account
from scheduler.importing.aliases import PERSON_COLUMNS, is_length, joined_name
from scheduler.importing.headers import Header
from scheduler.importing.lists import body
from scheduler.importing.tables import lacking
from scheduler.platforms import quoted
from scheduler.schema.columns import Table
from scheduler.schema.kinds import JOBS


def read_table(header: Header, complete: Callable[[Row, Sequence[str]], bool] | None = None) -> Table:
    """The rows under that header. `--employee` stands in for such a column. Raises Doubt.

    `complete` adds to a row what its other cells say, or refuses it.
    """
    scan, kind, sheet = header.scan, header.kind, header.scan.sheet
    fixed = {"employee": who} if (who := scan.options.employee) and "employee" in kind.by_name else {}
    check_header(header)
    if not scan.is_calendar:
        account(header)
    headers = {name: one.header for name, one in header.taken.items()}
    spare_names, counts_open_places = header.spare_names, header.word_of("people") == "openshiftcount"
    coded = [name for name in ("status", "available", "kind") if scan.options.codes and header.has(name)]
    in_parts, name = header.has(*PERSON_COLUMNS[1:]), kind.columns[0].name

    def rows() -> Iterator[Row]:
        for number, theirs in body(header):
            cells = header.cells_of(theirs)
            cells.update({column: scan.said(cells[column]) for column in coded})
            if spare_names and not cells["name"]:
                cells["name"] = next(filter(None, (theirs[one.at] for one in spare_names)), "")
            if counts_open_places and cells["people"] == "0":  # somebody has this shift, so it is one place
                cells["people"] = "1"
            if in_parts:
                cells[name] = joined_name(cells, name)
                cells = {column: cell for column, cell in cells.items() if column not in PERSON_COLUMNS[1:]}
            row = Row(sheet, number, cells | fixed if fixed else cells, headers)
            if not complete or complete(row, theirs):
                yield row

    days = [*header.consulted, *(one for name, one in header.taken.items() if kind.by_name[name].form.dated)]
    dated = {cell for one in days for cell in one.values()}
    return Table(kind, sheet, rows, dated, is_empty=scan.last_row <= header.number and not scan.is_calendar)


def check_header(header: Header) -> None:
    """Raises Doubt if the rows cannot be read under this header."""
    if missing := [one for one in lacking(header) if one != "employee" or not header.scan.options.employee]:
        theirs = listed([shortened(one.header) for one in header.fields if one.header], 12)
        raise Doubt(
            f"a table of {header.kind.name} needs a column for {listed(missing)}, and the header has "
            f"{theirs}; name it with --column THEIRS={missing[0]}, or give another kind with --as",
            *header.fixes(missing[0]),
            place=header.place(),
        )
    for fault in _faults(header):
        raise Doubt(fault, place=header.place())


def _faults(header: Header) -> Iterator[str]:
    scan, kind, taken = header.scan, header.kind, header.taken
    for name, others in header.rivals.items():
        if header.word_of(name) in {one.word for one in others}:
            yield f"two columns are called '{taken[name].header}'; rename or remove one"
    for name, others in header.also.items():
        if kind.by_name[name].form is not LIST:
            both = listed([f"'{one.header}'" for one in (taken[name], *others)])
            yield f"--column gives {both} to {name}, which holds one value; keep one of them"
    if header.has("end") and is_length(end := taken["end"].header):
        fix = "" if kind is JOBS else ", and add a column end"
        yield f"{end} is a length, and not a time of day; leave out --column {quoted(f'{end}=end')}{fix}"
    is_form = any(one.word == "completiontime" for one in header.fields)
    if is_form and header.word_of("start") == "starttime" and not header.has("end"):
        yield (
            "in a form's answers, Start time is only when the form was opened; if they say who can work, "
            "add --as availability, or name the column of days with --column THEIRS=start"
        )
    if scan.options.employee and scan.alone and kind is JOBS and not scan.source.from_folder:
        yield "these are jobs, which belong to nobody; leave out --employee, or give another kind with --as"
    names_people = "employee" in kind.by_name and header.has(*PERSON_COLUMNS)
    if scan.options.employee and names_people and not scan.is_calendar:
        yield "this table names its employees itself; leave out --employee"
    for one in (one for one in header.spare if one.told):
        yield f"a table of {kind.name} has no use for '{one.header}' as --column names it"
