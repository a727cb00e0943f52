"""Finds a sheet's header row, and which of its columns is which of ours."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice, pairwise
from typing import Any, Literal

from scheduler.cells import forms
from scheduler.cells.forms import tidy
from scheduler.cells.hours import ANY_TIME, ONE_TIME
from scheduler.cells.labels import Label, read_label
from scheduler.cells.marks import is_off, leave_in, reply_in
from scheduler.cells.moments import is_time_range
from scheduler.cells.names import Names
from scheduler.cells.sheet import Sheet, column_name
from scheduler.domain.records import Pin
from scheduler.domain.recurrence import weekday
from scheduler.domain.text import did_you_mean, fold
from scheduler.errors import FairshiftError
from scheduler.schema.columns import Column, Kind, header_word, header_words
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, KINDS, PINS

Look = Literal["times", "days", "numbers", "answers", "words"]


def _also(column: Column, aliases: str) -> Column:
    return replace(column, aliases=f"{column.aliases}, {aliases}")


def _columns_of(name: str, *columns: Column) -> Kind[Any]:
    return Kind(name, "", ("", ""), Pin, columns, key=str, aliases="")


_NAMES = (
    _also(
        PINS.by_name["employee"],
        "assigned to, assignee, assigned, assigned staff, on call, on duty, names, nurse, doctor, agent, "
        "engineer, mitarbeiter, nom, nombre, nombres, nome, naam, navn, namn, nimi, meno, jméno, ime, imię, "
        "empleado, employé, pracownik, имя, фио, 姓名, 氏名, employee id, staff id, emp id, team member id, "
        "agente, medico, funcionario, colaborador, trabajador, dipendente, medewerker, empleado id, "
        "username, nurse id, worker id, volunteer id, "
        "carer, helper, collaboratore, plantonista, сотрудник, 이름, 성명",
    ),
    PINS.by_name["first_name"],
    PINS.by_name["last_name"],
)
_ROLE = Column(
    "role", forms.MARK, "", "position, job title, grade, function, funktion, fonction, cargo, função"
)
_RESERVE = Column("reserve", forms.MARK, "", "bank, contract type, employment type, staff type")
# These two are no tables that are kept. One has the columns that a list of days and times can have:
LIST = _columns_of(
    "roster",
    *_NAMES,
    _also(JOBS.by_name["date"], "work date, datum, fecha, data, dato, дата, 日期, 日付"),
    Column(
        "weekday", forms.MARK, "",
        "day, days, day of week, day of the week, day name, dow, jour, tag, wochentag, dia, giorno, dag",
    ),
    Column("week", forms.MARK, "", "week no, week number, wk, semaine, woche, kw, semana, settimana"),
    replace(
        _also(JOBS.by_name["start"], "in, clock in, available from, von, beginn, debut, inicio"),
        aliases_with_digits=f"{JOBS.by_name['start'].aliases_with_digits}, time slot, slot, shift hours",
    ),
    _also(JOBS.by_name["end"], "until, out, clock out, available to, available until, bis, ende, fin, fim"),
    Column("start_2", forms.MARK, "", "start time 2, in 2, time in 2, from 2"),  # of a split shift
    Column("end_2", forms.MARK, "", "end time 2, finish 2, out 2, time out 2, to 2"),
    _also(
        replace(JOBS.by_name["name"], name="job"),
        "shift code, assignment, slot, time slot, schicht, turno, tipo turno, periodo, poste, 班次, shift id",
    ),
    AVAILABILITY.by_name["available"],
    Column(
        "status", forms.MARK, "",
        "shift status, work status, attendance status, attendance, statut, stato, estado, cancelled, "
        "canceled, is cancelled, is canceled",
    ),
    _also(JOBS.by_name["duration"], "length, shift length"),
    *(JOBS.by_name[name] for name in ("end_date", "location", "people", "skills")),
    _ROLE,
    _RESERVE,
)  # fmt: skip
# The other has those that can stand beside the days of a grid of people.
BESIDE = _columns_of(
    "roster",
    *_NAMES,
    _also(_ROLE, "job, title, designation, qualification, posição, puesto, team, department, dept, section"),
    _also(EMPLOYEES.by_name["contract_hours"], "stunden, std, soll, heures, horas, ore, uren"),
    replace(EMPLOYEES.by_name["skills"], aliases="skill, qualifications"),
    _RESERVE,
)
_KINDS_BY_NAME = {word: kind for kind in KINDS for word in header_words(f"{kind.name},{kind.aliases}")}

KNOWN_WORDS = frozenset(word for kind in KINDS for column in kind.columns for word in column.words)
PERSON_COLUMNS = ("employee", "first_name", "last_name")
SUBMITTED = header_words("timestamp, completion time, submitted, submitted at, zeitstempel, horodateur")
TITLE_ROWS = 30  # how far down a header is looked for, not counting empty rows
# A remark such as (hours) is dropped from a header, but not one that would change the unit.
_REMARK = re.compile(
    r"[(\[](?![^)\]]*(min|max|sec|day|week|month|year|%|utc|gmt))[^)\]]*[)\]]", re.IGNORECASE
)
_ABBREVIATIONS = {
    "hours": "hrs hr h hour", "week": "wk wks weekly wkly pw", "max": "maximum", "min": "minimum",
    "consecutive": "consec cons", "required": "req reqd", "number": "no num nr", "employee": "emp empl",
    "people": "ppl", "location": "loc", "date": "dt", "minutes": "mins", "qualifications": "qual quals",
    "contract": "contr", "between": "btw", "shift": "shifts", "duration": "dur", "address": "addr",
}  # fmt: skip
_SHORT = {short: word for word, forms in _ABBREVIATIONS.items() for short in forms.split()}
_FILLERS = {"per", "a", "of", "the", "each", "in", "working", "work"}
_NUMBERED = re.compile(r"(?i)(employee|staff|person|name|worker|volunteer|nurse)[ _#]*[1-9]")
_NO_TIMES = header_words(
    "hours, horas, heures, ore, stunden, minutes, duration, length, total, overtime, ot, break, breaks, "
    "lunch, meal, pause, rest, paid, unpaid, rate, pay, cost, wage, note, notes, comment, comments, remarks"
)
_ENDS = header_words("start, end, from, to, begin, finish, until, inicio, fin, fim, inizio, fine, von, bis")
_TRADES = header_words("driver, guard, officer, operator, provider, stylist, teacher, technician, user")
_ABBREVIATED = 200  # added to the rank of a header that fits only once it is spelled out
_AN_ID = 300  # and to that of people's numbers in a rota, which yield to any column of their names
_IDS = header_words(
    "employee id, staff id, emp id, team member id, empleado id, username, nurse id, worker id, volunteer id"
)


_DAY = r"[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{2,4}|[^\W\d]+"
_TIME = r"[0-9]{1,2}(?:[:.][0-9]{2})? ?(?:[ap]m)?"
_AROUND_A_JOB = [
    re.compile(form, re.IGNORECASE)
    for form in (
        r".*\[([^][]+)\]",
        r"(?:how (?:much )?(?:do|would) you (?:like|rate)|rate|rating:?) (?:the )?(.+?)(?: shifts?)?\??",
        rf"(?:.*\[)?([^][]+?) \(?{_TIME} ?[-\u2013] ?{_TIME}\)?\]?",
    )
]


def kind_named(name: str) -> Kind[Any] | None:
    """The kind of table that has this name, or this among its other names."""
    return _KINDS_BY_NAME.get(header_word(name))


class Renames:
    """The `--column THEIRS=OURS` options. With OURS empty, a column is ignored."""

    def __init__(self, options: Iterable[str] = ()) -> None:
        self._ours: dict[str, list[str]] = defaultdict(list)
        self.unused: dict[str, str] = {}
        names = [column.name for kind in (*KINDS, LIST) for column in kind.columns]
        for option in options:
            theirs, equals, ours = option.rpartition("=")
            if not equals or not theirs.strip():
                raise FairshiftError(
                    f"--column '{option}': write THEIRS=OURS, such as --column Who=employee."
                )
            if header_word(ours) not in {"", *map(header_word, names)}:
                hint = did_you_mean(ours, names) or "`fairshift template` shows the columns."
                raise FairshiftError(f"--column '{option}': no table has a column {ours}; {hint}")
            self._ours[self._key(theirs)].append(header_word(ours))
            self.unused[self._key(theirs)] = theirs

    def of(self, header: str) -> list[str]:
        """The words of our columns that this header is said to be."""
        self.unused.pop(self._key(header), None)
        return self._ours.get(self._key(header), [])

    def was_typed(self, header: str) -> bool:
        """Whether this header is said to be one of our columns."""
        return any(self._ours.get(self._key(header), ()))

    def ignored_in(self, headers: Sequence[str]) -> frozenset[int]:
        """The positions of those headers that are to be ignored. An empty one goes by its column's letter."""
        names = (header or column_name(at) for at, header in enumerate(headers if self._ours else ()))
        return frozenset(at for at, name in enumerate(names) if "" in self.of(name))

    @staticmethod
    def _key(header: str) -> str:
        return header_word(header) or header.strip()


@dataclass(frozen=True)
class Header:
    """One row of a sheet, read as the header of one kind of table."""

    kind: Kind[Any]
    number: int  # of its row, or 0 where the columns go by their letters
    cells: list[str]
    taken: dict[str, int]  # our column's position
    rivals: dict[str, list[int]]  # other positions that could have been that column, best first
    score: int
    declined: frozenset[int]  # positions that `--column THEIRS=` ignores
    also: dict[str, list[int]]  # further positions that `--column` gives to a column that is taken

    @property
    def ignored(self) -> list[int]:
        """The positions of the headers that are none of ours."""
        used = {*self.taken.values(), *(at for more in self.also.values() for at in more)}
        return [at for at, cell in enumerate(self.cells) if cell and at not in used]

    @property
    def spare(self) -> list[int]:
        """Those of them that `--column` has not spoken for."""
        return [at for at in self.ignored if at not in self.declined]

    @property
    def spare_names(self) -> list[int]:
        """A job without a label is called after its position or group."""
        is_label = self.kind is JOBS and self.word_of("name") != "name"
        return self.rivals.get("name", []) if is_label else []

    def cells_of(self, row: Sequence[str]) -> dict[str, str]:
        """A row's cells by our columns. Several that go to one column are a list."""
        cells = {name: row[at] for name, at in self.taken.items()}
        for name, more in self.also.items():
            cells[name] = ";".join(filter(None, [cells[name], *(row[at] for at in more)]))
        return cells

    def word_of(self, column: str) -> str:
        """The user's header for one of our columns, as headers are compared."""
        return header_word(self.cells[self.taken[column]]) if column in self.taken else ""

    @property
    def missing(self) -> list[str]:
        """The required columns that it lacks."""
        stand_ins = {
            "name": ("first_name", "last_name"),
            "employee": ("first_name", "last_name"),
            "start": ("date",),
            "end": ("end_date", "duration", "length"),
        }
        return [
            column.name
            for column in self.kind.columns
            if column.required
            and self.taken.keys().isdisjoint((column.name, *stand_ins.get(column.name, ())))
        ]


def top_rows(sheet: Sheet) -> Iterator[tuple[int, list[str]]]:
    """The rows that could be the header, with their numbers."""
    filled = ((number, row) for number, row in enumerate(sheet.rows, 1) if any(map(str.strip, row)))
    return ((number, [tidy(cell) for cell in row]) for number, row in islice(filled, TITLE_ROWS))


def letters_of(sheet: Sheet) -> list[str]:
    """What `--column` calls the columns of a list without a header, whose first row has dates as the next."""
    rows = [cells for _, cells in islice(top_rows(sheet), 2)]
    dated = [[at for at, cell in enumerate(row) if _is_date(read_label(cell))] for row in rows]
    if len(rows) < 2 or not dated[0] or dated[0] != dated[1] or header_word(rows[0][0]) in KNOWN_WORDS:
        return []
    return [column_name(at) for at in range(max(map(len, sheet.rows)))]


def _is_date(label: Label) -> bool:
    return bool(label.year and label.has_date and not label.text)


def find_header(sheet: Sheet, kind: Kind[Any], renames: Renames) -> Header:
    """The row that fits best. Of two that fit alike it is the first, unless that is a title."""
    if any(map(renames.was_typed, letters := letters_of(sheet))):
        return _read(sheet, 0, letters, kind, renames)
    headers = [_read(sheet, number, cells, kind, renames) for number, cells in top_rows(sheet)]
    best = headers[0]
    for above, header in pairwise(headers):
        is_title = above is best and sum(map(bool, best.cells)) == 1 and header.cells != best.cells
        if header.score > best.score or (is_title and header.score == best.score > 0):
            best = header
    return best


def values_below(sheet: Sheet, number: int, at: int) -> Iterator[str]:
    """The cells of one column that are not empty, below the row with that number."""
    rows: Iterable[Sequence[str]] = islice(sheet.rows, number, None)
    return (row[at] for row in rows if at < len(row) and row[at].strip())


def columns_meant(headers: Mapping[int, str], kind: Kind[Any], renames: Renames) -> dict[str, int]:
    """Which of these headers, given by position, is which column of that kind, by their words alone."""
    taken: dict[str, int] = {}
    claims = (
        (rank, at, column.name)
        for at, cell in headers.items()
        if cell
        for rank, column in _claims(cell, kind, renames)
    )
    for _, at, name in sorted(claims):
        if at not in taken.values():
            taken.setdefault(name, at)
    return taken


def joined_name(parts: Mapping[str, str], column: str = "employee") -> str:
    """A person's name from its columns. Beside just one part, `column` holds the other part or the whole."""
    first, last, whole = (parts.get(name, "") for name in ("first_name", "last_name", column))
    if not whole:
        return f"{first} {last}".strip()
    if (
        (first or last)
        and not (first and last)
        and f" {fold(first or last)} " not in f" {fold(whole.replace(',', ' '))} "
    ):
        return f"{first} {whole} {last}".strip()
    return whole


def _read(sheet: Sheet, number: int, cells: list[str], kind: Kind[Any], renames: Renames) -> Header:
    claims = sorted(
        (rank, at, column.name)
        for at, cell in enumerate(cells)
        if cell
        for rank, column in _claims(cell, kind, renames)
        if rank < 0 or not column.needs_digits(cell) or _has_digits_below(sheet, number, at)
        if rank <= 0 or column.required or column.name == "status" or could_hold(sheet, number, at, column)
    )
    declined = renames.ignored_in(cells)
    taken: dict[str, int] = {}
    rivals: dict[str, list[int]] = defaultdict(list)
    score = 2 * len(set(map(header_word, cells)) & set(header_words(kind.hints)))
    also: dict[str, list[int]] = defaultdict(list)
    for rank, at, name in claims:
        if name in taken and at not in taken.values():
            has_more_names = (kind, name) == (LIST, "employee") and _NUMBERED.fullmatch(cells[at])
            (also if rank < 0 or has_more_names else rivals)[name].append(at)
        elif name not in taken and at not in taken.values():
            taken[name] = at
            score += 3 if rank <= 0 else 2 if rank < _ABBREVIATED else 1
    if kind is LIST and "role" in taken and "job" not in taken:
        taken["job"] = taken.pop("role")
    if (
        kind is EMPLOYEES
        and "role" in taken
        and "skills" not in taken
        and not renames.of(cells[taken["role"]])
    ):
        taken["skills"] = taken.pop("role")  # the first skill is the role, unless one is given beside them
    if "until" in taken and taken.keys().isdisjoint(("end", "end_date", "repeat")):
        taken["end"] = taken.pop("until")  # as in `from, until`
    if kind in (JOBS, LIST) and taken and taken.keys().isdisjoint(("start", "end")):
        is_told = kind is LIST and "employee" in taken and bool(renames.of(cells[taken["employee"]]))
        _take_by_cells(sheet, number, cells, taken, declined, is_told)
    if "duration" in kind.by_name:
        _take_length(cells, taken, declined)
    return Header(kind, number, cells, taken, dict(rivals), score, declined, dict(also))


def could_hold(sheet: Sheet, number: int, at: int, column: Column) -> bool:
    """Whether the cells below a header are empty, or any of the first could be meant for that column."""
    cells = [tidy(row[at]) for row in islice(sheet.rows, number, number + 500) if at < len(row)]
    return column.could_hold(cells)


def _take_length(cells: list[str], taken: dict[str, int], declined: frozenset[int]) -> None:
    """Where there is a start and no end, a column such as `Hours` or `Length (min)` says how long."""
    lengths = [
        at for at, cell in enumerate(cells) if is_length(cell) and at not in (*declined, *taken.values())
    ]
    if lengths and "start" in taken and taken.keys().isdisjoint(("end", "end_date", "duration")):
        taken["duration"] = lengths[0]


def names_people(header: str) -> bool:
    """Whether some word of a header is one for people, as in `worker_id` or `DevName`."""
    return not set(_spelled_out(header)).isdisjoint((*LIST.by_name["employee"].words, *_TRADES))


def is_length(header: str) -> bool:
    """Whether a header says how long something lasts, rather than when it ends."""
    words = set(_spelled_out(header)) - {"shift", "paid", "total"}
    return bool(words - {"min"}) and words <= {"duration", "length", "hours", "minutes", "min"}


def _has_digits_below(sheet: Sheet, number: int, at: int) -> bool:
    return any(map(str.isdigit, next(values_below(sheet, number, at), "")))


def _take_by_cells(
    sheet: Sheet,
    number: int,
    cells: list[str],
    taken: dict[str, int],
    declined: frozenset[int],
    is_told: bool,
) -> None:
    """Whatever their headers, the one column of ranges beside a date holds the times, or else the only two
    of times. Once the names have been told, the one column of dates holds the days.
    """
    has_days = not taken.keys().isdisjoint(("date", "weekday"))
    used = {*declined, *(at for name, at in taken.items() if name not in ("name", "job"))}
    below = {
        at: [tidy(value) for value in islice(values_below(sheet, number, at), 20)]
        for at, cell in enumerate(cells if has_days or is_told else ())
        if cell and at not in used
    }
    if not has_days:
        dates = [at for at, own in below.items() if own and all(read_label(one).has_month for one in own)]
        if len(dates) != 1:
            return
        taken["date"] = dates[0]
    ranges = [
        at
        for at, own in below.items()
        if is_time_range(next((one for one in own if not is_off(one) and leave_in(one) is None), ""))
    ]
    times = [at for at, own in below.items() if look_of(cells[at], own) == "times"]
    if len(ranges) == 1:
        taken["start"] = ranges[0]
    elif len(times) == 2 and not ranges and "employee" in taken:
        taken["start"], taken["end"] = times


def look_of(header: str, cells: Sequence[str], read: Callable[[str], Label] = read_label) -> Look:
    """What most of a column's cells are. Its header only tells times of day from lengths and counts."""
    words, cells = set(_spelled_out(header)), cells[:200]

    def are(test: Callable[[str], object]) -> bool:
        return sum(bool(test(cell)) for cell in cells) * 2 > len(cells)

    if are(lambda cell: is_time_range(cell) or (ONE_TIME.fullmatch(cell) and "." not in cell)):
        return "times" if words.isdisjoint(_NO_TIMES) else "numbers"
    if are(lambda cell: ((label := read(cell)).has_month or label.weekdays) and not label.text):
        return "days"
    if are(lambda cell: not re.search(r"[^\W\d]", cell) and re.search("[0-9]", cell)):
        are_ends = not words.isdisjoint(_ENDS) and words.isdisjoint((*_NO_TIMES, "week", "day", "year"))
        return "times" if are_ends and are(ANY_TIME.fullmatch) else "numbers"
    return "answers" if are(reply_in) else "words"


@lru_cache(maxsize=65536)  # the first rows of a wide grid hold the same few cells thousands of times
def _claims(cell: str, kind: Kind[Any], renames: Renames) -> list[tuple[int, Column]]:
    """The columns that a header could be, each with a rank: the lower, the surer."""
    asked = renames.of(cell)
    forced = [(-1, column) for column in kind.columns if column.words[0] in asked]
    if forced or "" in asked:
        return forced
    if kind is LIST and _NUMBERED.fullmatch(cell):
        return [(1, kind.by_name["employee"])]
    for words, handicap in (
        (asked, 0),
        ([header_word(cell)], 0),
        ([header_word(_REMARK.sub("", cell[:200]))], 100),
    ):
        found = [
            (
                column.words.index(word) + (_AN_ID if word in _IDS and kind in (LIST, BESIDE) else handicap),
                column,
            )
            for word in words
            for column in kind.columns
            if word in column.words
        ]
        if found:
            return found
    short = (_spelled_out(cell), _spelled_out(_REMARK.sub("", fold(cell[:200]))))
    return [(_ABBREVIATED, column) for column in kind.columns if not _long_forms(column).isdisjoint(short)]


def _spelled_out(header: str) -> tuple[str, ...]:
    """Its words without abbreviations, in no order: `Max Hrs/Wk` is as `weekly hours, maximum`."""
    words = re.findall(
        r"[^\W_]+", fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", header[:200].replace("#", " no ")))
    )
    return tuple(sorted(_SHORT.get(word, word) for word in words if word not in _FILLERS))


@lru_cache(maxsize=1024)
def _long_forms(column: Column) -> frozenset[tuple[str, ...]]:
    """Of its headers with several words; one word alone is too little to go by."""
    forms = map(_spelled_out, f"{column.name},{column.aliases}".split(","))
    return frozenset(
        form for form in forms if len(form) > 1 or set(form) & {"employee", "location", "qualifications"}
    )


def job_columns(cells: Sequence[str], jobs: Names) -> dict[int, tuple[str, str]]:
    """The job and the day, by position, of each header that names a job."""
    found = {
        at: next((reading for reading in _readings(cell) if jobs.spelling(reading[0])), None)
        for at, cell in enumerate(cells)
        if cell and len(cell) < 500
    }
    return {at: reading for at, reading in found.items() if reading}


def _readings(cell: str) -> Iterator[tuple[str, str]]:
    """`Early`, `How do you like these? [Early]`, `Rate Early`, `Early (Mon)` and `Mon Early`."""
    wrapped = (form.fullmatch(cell) for form in _AROUND_A_JOB)
    for text in (cell, *(match[1].strip() for match in wrapped if match)):
        yield text, ""
        for form in (rf"(?P<job>.+?)[ ,:@-]+\(?(?P<day>{_DAY})\)?", rf"(?P<day>{_DAY})[ ,:-]+(?P<job>.+)"):
            match = re.fullmatch(form, text)
            if match and (match["day"][0].isdigit() or weekday(match["day"]) is not None):
                yield match["job"], match["day"]
