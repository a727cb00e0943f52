"""Decides what one sheet holds: every shape makes its claim, and the best fit wins."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from scheduler.cells.findings import Doubt, Fix
from scheduler.cells.hours import is_shift_word
from scheduler.cells.sheet import Area
from scheduler.domain.text import fold, listed
from scheduler.importing.aliases import LIST, kind_named, names_people
from scheduler.importing.grids.crosstab import counting
from scheduler.importing.headers import header_of, lettered
from scheduler.importing.lists import has_people
from scheduler.importing.options import ROSTER
from scheduler.importing.readings import Claim, Fit, Reading
from scheduler.importing.scan import Scan, lines_of, most
from scheduler.importing.shapes import (
    availability,
    demand,
    export,
    form,
    holidays,
    leave,
    ratings,
    rota,
    skills,
)
from scheduler.importing.shapes.codes import KEY_SHEET
from scheduler.importing.shapes.table import read_table
from scheduler.importing.tables import kinds_of, table_kind
from scheduler.schema.columns import Kind, header_word, header_words
from scheduler.schema.kinds import EMPLOYEES, JOBS, LEAVE, PINS, RATINGS

Verdict = Claim | Doubt  # how to read a sheet, or why not; with no words where it is just something else
# Of those that fit a sheet equally well, the first reads it.
SHAPES: tuple[Callable[[Scan], Claim | None], ...] = (
    holidays.claim,
    ratings.claim_ranks,
    availability.claim_list,
    form.claim,
    rota.claim_list,
    leave.claim_planner,
    demand.claim,
    skills.claim,
    availability.claim_poll,
    rota.claim_grid,
)
UNNAMED = "--sheet does not name it"
_LOOKS = {
    ROSTER: "a rota has days along one edge and people or shifts along the other, or a row for each "
    "place with a name and a day",
    "ranks": "ranks need people down the side and known jobs across the top; import the jobs first",
    "skills": "a skills matrix has people down the side, skills across the top, and ticks or levels between",
    "demand": "a table of demand has shifts along one edge, weekdays or dates along the other, "
    "and numbers between",
    "availability": "availability has people along one edge and days, times or jobs along the other, "
    "or a row for each person and day",
}
_PROSE = header_words(
    "notes, note, comments, read me, instructions, help, info, about, key, legend, легенда, summary, "
    "totals, overview"
)
_FORMER = re.compile(
    r"resigned|former|leavers|staffleft|inactive|terminated|archived?|retired|ex|old|template"
)


def judge(scan: Scan) -> Verdict:
    """The best fit among the claims, or among those of the kind that `--as` asks for."""
    asked = scan.options.kind
    if reason := _why_left_out(scan):
        return Doubt(reason)
    if export.is_export(scan.sheet) or any(map(export.title_of, scan.source.sheets)):
        return _judge_export(scan)
    if scan.is_calendar and asked not in ("", JOBS.name, LEAVE.name, "public_holidays"):
        return Doubt(
            f"a calendar cannot be read as {asked}", *Fix.kinds(jobs="", leave="", public_holidays="")
        )
    if asked in (ROSTER, LEAVE.name, "availability") and (letters := _first_letters(scan)):
        return Doubt("it has no header; name each column by its letter", *letters)
    claims = [
        *filter(None, (shape(scan) for shape in SHAPES)),
        *(_table(scan, kind) for kind in kinds_of(scan)),
    ]
    best = max(claims, key=lambda claim: claim.fit, default=None)
    if asked:
        return _judge_as_asked(scan, [one for one in claims if one.kind == asked and not one.is_table], best)
    if best is None or best.fit == Fit.ASKED or best.doubt:
        return best.doubt if best and best.fit and best.doubt else Doubt("")
    names_jobs = best.kind == JOBS.name and header_of(scan, JOBS).word_of("name") != "name"
    has_holders = any(one.kind == ROSTER for one in claims) and PINS not in scan.hinted
    if has_holders and (names_jobs or best.kind == PINS.name):
        scan.note(f"these rows are {best.kind}; to save who holds them as a roster, add --as roster")
    return best


def _first_letters(scan: Scan) -> list[Fix]:
    """For a list without a header: a `--column` for each that could hold its names."""
    options, first = scan.options, [scan.read(cell) for cell in scan.top[0].cells]
    days = [line.cells[0] for line in scan.top[:7]]  # down the side of a grid, each is there once
    are_down = options.kind == ROSTER and first[0].has_day and len(set(days)) == len(days)
    is_grid = options.days or options.side or are_down
    letters = () if is_grid or header_of(scan, LIST).number == 0 else zip(lettered(scan), first, strict=False)
    names = [
        one
        for one, label in letters
        if (label.text or label.has_day) and not (label.has_month or label.is_timed or label.weekdays)
    ]
    names.sort(key=lambda one: (one.look != "words", -len(set(one.cells))))
    return [Fix.column(one.header, "employee") for one in names[:4]]


def _why_left_out(scan: Scan) -> str:
    """Of a workbook's sheets: those that `--sheet` does not name, or else whose names say so."""
    name, sheets = scan.sheet.name, scan.source.sheets
    if scan.options.sheets and name:
        return "" if fold(name) in map(fold, scan.options.sheets) else UNNAMED
    if scan.alone or export.is_export(scan.sheet):
        return ""
    formers = [one for one in sheets if any(map(_FORMER.fullmatch, re.findall(r"\w+", fold(one.name))))]
    if scan.sheet in formers and len(formers) < len(sheets):
        return "its name says that it is of former staff, out of date or a template"
    if header_word(name) in _PROSE:
        return "it is the key" if KEY_SHEET.search(fold(name)) else "its name says that it holds notes"
    return ""


def _judge_as_asked(scan: Scan, claims: list[Claim], best: Claim | None) -> Verdict:
    """Of a workbook, `--as` reads the sheets that are not plainly something else."""
    asked, kind, named = scan.options.kind, kind_named(scan.options.kind), kind_named(scan.sheet.name)
    claim, is_chosen = (
        max(claims, key=lambda one: one.fit, default=None),
        scan.alone or bool(scan.options.sheets),
    )
    other = best if best and best.kind != asked and not best.doubt and best.fit >= Fit.LIKELY else None
    if not is_chosen and not (kind and named is kind):
        has_own = kind and (named or any(kind_named(one.name) is kind for one in scan.source.sheets))
        is_plain = other and (not other.is_table or kind_named(other.kind) in {*scan.hinted, EMPLOYEES})
        if (
            asked == ROSTER
            and other
            and other.kind == JOBS.name
            and header_word(scan.sheet.name) != JOBS.name
        ):
            names = header_of(scan, LIST).cells("employee")  # a sheet called Shifts may say who has each
            is_plain = is_plain and (not names or most(scan.job(one) or is_shift_word(one) for one in names))
        if asked == ROSTER and other and is_plain and other.kind == LEAVE.name:
            return other  # the leave that goes with a rota
        if (has_own or is_plain) and not (claim and claim.fit >= Fit.LIKELY):
            return Doubt("")
    is_table = kind is not None and not header_of(scan, kind).missing
    if claim and not (kind is LEAVE and is_table):
        return claim
    is_only_way = is_chosen and (asked not in _LOOKS or scan.options.employee)
    if kind and (is_table or kind in (*kinds_of(scan), named) or is_only_way):
        return _table(scan, kind)
    if asked not in _LOOKS:
        return Doubt("")
    fixes = _ways_to_read(scan) if (is_dated := asked in (ROSTER, "availability")) else []
    if other:
        is_list = (
            fixes and fixes[0].value.endswith("=employee") and names_people(fixes[0].value.rpartition("=")[0])
        )
        fixes.insert(len(fixes) if is_list else 0, *Fix.kinds(**{other.kind: "for what it does look like"}))
    where = "; for a grid, say where its days are with --days RANGE" * (
        is_dated and not (fixes or scan.options.days)
    )
    return Doubt(f"it does not look like {asked}: {_LOOKS[asked]}{where}", *fixes)


def _ways_to_read(scan: Scan) -> list[Fix]:
    """The flags that would name the columns of a list, or else say where a grid's days are."""
    header = header_of(scan, LIST)
    if not header.has("date", "weekday", "start"):
        fixes = [fix for fix in header.fixes("date") if not any(map(str.isdigit, fix.value))]
    else:
        fixes = [] if has_people(header) else header.fixes("employee")
    if fixes or scan.options.days:
        return fixes

    def days_in(cells: Sequence[str], least: int) -> list[int]:
        """Numbers alone have to count up."""
        labels = {
            at: scan.read(cell) for at, cell in enumerate(cells) if len(cell) < 40 and scan.read(cell).has_day
        }
        numbers = {at: label for at, label in labels.items() if not (label.has_month or label.weekdays)}
        run = counting(numbers)
        return sorted(labels.keys() - numbers.keys() | (run.keys() if len(run) >= least else set()))

    runs = [(False, line.position, days_in(line.cells, 3)) for line in scan.top[:10]]
    runs += [(True, line.position, days_in(line.cells, 7)) for line in lines_of(scan.sheet, True)[:10]]
    turned, position, found = max(runs, key=lambda run: len(run[2]))
    if len(found) < 2 or (turned and found[-1] - found[0] > 3 * len(found)):
        return []
    days = Area(position, found[0], position, found[-1])
    return [Fix("--days", "", "with the cells that hold its days", str(days.turned() if turned else days))]


def _judge_export(scan: Scan) -> Verdict:
    if (asked := scan.options.kind) in (ROSTER, JOBS.name):
        return (
            Claim(asked, Fit.CERTAIN, lambda: export.read_export(scan))
            if export.is_main_part(scan)
            else Doubt("")
        )
    if scan.alone and (kind := kind_named(asked)):
        return _table(scan, kind)
    return Doubt(
        "this is an exported roster", *Fix.kinds(roster="to take back its changes", jobs="for its jobs")
    )


def _table(scan: Scan, kind: Kind[Any]) -> Claim:
    """The claim of one of our tables."""
    header, kinds = header_of(scan, kind), kinds_of(scan)

    def read() -> Reading:
        if len(kinds) > 1 and not scan.options.kind:
            raise Doubt(cannot_tell(kinds), *(Fix("--as", one.name) for one in kinds))
        if kind in (LEAVE, EMPLOYEES):
            return (leave.read_list if kind is LEAVE else skills.read_staff)(header)
        return [ratings.read_grid(scan) if kind is RATINGS and not header.has("job") else read_table(header)]

    if table_kind(scan) is kind:
        fit = Fit.NAMED if kind is RATINGS else Fit.TABLE
    else:
        fit = Fit.NAMED if len(kinds) == 1 and any(map(kind_named, scan.names)) else Fit.FAINT
    return Claim(kind.name, fit, read, is_table=True)


def cannot_tell(kinds: Sequence[Kind[Any]] = ()) -> str:
    """The refusal of a sheet that could be any of these tables, or without them anything."""
    names = [kind.name for kind in kinds] or ["employees", "jobs", "ratings", "leave", *_LOOKS]
    advice = "" if kinds else "; say which with --as, and name any unusual header with --column THEIRS=OURS"
    either = listed(names, 12).replace(" and ", " or ")
    return f"neither the name nor the columns tell whether this holds {either}{advice}"
