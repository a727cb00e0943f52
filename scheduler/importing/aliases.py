"""Which of our columns the words of a header stand for."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from scheduler.cells import forms
from scheduler.domain.records import Pin
from scheduler.domain.text import did_you_mean, fold
from scheduler.errors import FairshiftError
from scheduler.schema.columns import Column, Kind, header_word, header_words
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, KINDS, LEAVE, PINS


def _also(column: Column, aliases: str) -> Column:
    return replace(column, aliases=f"{column.aliases}, {aliases}")


def _columns_of(name: str, *columns: Column) -> Kind[Any]:
    return Kind(name, "", ("", ""), Pin, columns, key=str, aliases="")


IDS = (
    "employee id, staff id, emp id, team member id, empleado id, username, nurse id, worker id, volunteer id"
)
_NAMES = (
    _also(
        PINS.by_name["employee"],
        "assigned to, assignee, assigned, assigned staff, on call, on duty, names, nurse, doctor, agent, "
        "engineer, mitarbeiter, nom, nombre, nombres, nome, naam, navn, namn, nimi, meno, jméno, ime, imię, "
        "empleado, employé, pracownik, имя, фио, 姓名, 氏名, agente, medico, funcionario, colaborador, "
        "trabajador, dipendente, medewerker, carer, helper, collaboratore, plantonista, сотрудник, 이름, "
        f"성명, {IDS}",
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
        "day, days, day of week, day of the week, day name, dow, jour, tag, wochentag, dia, giorno, dag, "
        "dia da semana, dia de la semana, jour de la semaine",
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
    _also(AVAILABILITY.by_name["available"], "unavailable, not available"),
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
    _also(
        EMPLOYEES.by_name["contract_hours"],
        "hours p/w, cont hrs, wochenstunden, stunden, std, soll, heures, horas, ore, uren",
    ),
    replace(EMPLOYEES.by_name["skills"], aliases="skill, qualifications"),
    _RESERVE,
)
_KINDS_BY_NAME = {word: kind for kind in KINDS for word in header_words(f"{kind.name},{kind.aliases}")}

KNOWN_WORDS = frozenset(word for kind in KINDS for column in kind.columns for word in column.words)
PERSON_COLUMNS = ("employee", "first_name", "last_name")
SUBMITTED = header_words("timestamp, completion time, submitted, submitted at, zeitstempel, horodateur")
NUMBERED = re.compile(r"(?i)(employee|staff|person|name|worker|volunteer|nurse)[ _#]*[1-9]")
ABBREVIATED = 200  # added to the rank of a header that fits only once it is spelled out
_AN_ID = 300  # and to that of people's numbers in a rota, which yield to any column of their names
TELLING = {  # the words by which a longer header, such as `fecha_fin_vacaciones`, tells these columns
    "start": header_words(
        "start, begin, from, inicio, inizio, début, beginn, von, desde, van, dal, od, startdatum, begindatum"
    ),
    "end": header_words(
        "end, finish, until, fin, fim, final, fine, término, ende, bis, hasta, tot, eind, enddatum, einddatum"
    ),
    "date": header_words("date, datum, fecha, data, dato, tanggal, tarih, дата"),
}
# A remark such as (hours) is dropped from a header, but not one that would change the unit.
_REMARK = re.compile(
    r"[(\[](?![^)\]]*(min|max|sec|day|week|fortnight|month|year|%|utc|gmt))[^)\]]*[)\]]", re.IGNORECASE
)
_ABBREVIATIONS = {
    "hours": "hrs hr h hour", "week": "wk wks weekly wkly pw", "max": "maximum", "min": "minimum",
    "consecutive": "consec cons", "required": "req reqd", "number": "no num nr", "employee": "emp empl",
    "people": "ppl", "location": "loc", "date": "dt", "minutes": "mins", "qualifications": "qual quals",
    "contract": "contr", "between": "btw", "shift": "shifts", "duration": "dur", "address": "addr",
}  # fmt: skip
_SHORT = {short: word for word, forms in _ABBREVIATIONS.items() for short in forms.split()}
_FILLERS = {"per", "a", "of", "the", "each", "in", "working", "work"}
_TRADES = header_words("driver, guard, officer, operator, provider, stylist, teacher, technician, user")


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
            key = header_word(theirs) or theirs.strip()
            self._ours[key].append(header_word(ours))
            self.unused[key] = theirs

    def of(self, header: str) -> list[str]:
        """The words of our columns that this header is said to be."""
        self.unused.pop(key := header_word(header) or header.strip(), None)
        return self._ours.get(key, [])


@lru_cache(maxsize=65536)  # the first rows of a wide grid hold the same few cells thousands of times
def meanings(header: str, kind: Kind[Any], renames: Renames) -> list[tuple[int, Column]]:
    """The columns that a header could be, each with a rank: the lower, the surer. `--column` gives -1."""
    asked, bare = renames.of(header), _REMARK.sub("", header[:200])
    forced = [(-1, column) for column in kind.columns if column.words[0] in asked]
    if forced or "" in asked or not header:
        return forced
    if kind is LIST and NUMBERED.fullmatch(header):
        return [(1, kind.by_name["employee"])]
    ends = [header.rpartition(" - ")[2]] * (kind is LIST)  # as in `Employee - First Name`
    ways = [*((word, 0) for word in (*asked, header)), *((word, 100) for word in (bare, *ends))]
    for word, rank in ((header_word(word), rank) for word, rank in ways):
        if found := [column for column in kind.columns if word in column.words]:
            rank = _AN_ID if kind in (LIST, BESIDE) and word in header_words(IDS) else rank
            return [(rank + column.words.index(word), column) for column in found]
    short = spelled_out(header), spelled_out(fold(bare))
    if kind in (LIST, LEAVE, AVAILABILITY) and _is_of_names(short[1], kind):
        return [(ABBREVIATED, kind.by_name["employee"])]
    return [(ABBREVIATED, column) for column in kind.columns if not _long_forms(column).isdisjoint(short)]


def _is_of_names(words: tuple[str, ...], kind: Kind[Any]) -> bool:
    """Whether all of a header's words are for people, as in `Worker names`. In a rota, `Driver` is a duty."""
    own = set(map(header_word, words)) - {"full", "completo", "complet", "de", "del", "do"}
    is_duty = kind is LIST and len(words) < 2
    return bool(own) and not is_duty and own <= {*LIST.by_name["employee"].words, *_TRADES}


def spelled_out(header: str) -> tuple[str, ...]:
    """Its words without abbreviations, in no order: `Max Hrs/Wk` is as `weekly hours, maximum`."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", header[:200].replace("#", " no "))
    words = re.findall(r"[^\W_]+", fold(spaced))
    return tuple(sorted(_SHORT.get(word, word) for word in words if word not in _FILLERS))


@lru_cache(maxsize=1024)
def _long_forms(column: Column) -> frozenset[tuple[str, ...]]:
    """Of its headers with several words; one word alone is too little to go by."""
    forms = map(spelled_out, f"{column.name},{column.aliases}".split(","))
    return frozenset(one for one in forms if one[1:] or set(one) & {"employee", "location", "qualifications"})


def names_people(header: str) -> bool:
    """Whether some word of a header is one for people, as in `worker_id` or `DevName`."""
    return not set(spelled_out(header)).isdisjoint((*LIST.by_name["employee"].words, *_TRADES))


def is_length(header: str) -> bool:
    """Whether a header says how long something lasts, rather than when it ends."""
    words = set(spelled_out(header)) - {"shift", "paid", "total"}
    return bool(words - {"min"}) and words <= {"duration", "length", "hours", "minutes", "min"}


def joined_name(parts: Mapping[str, str], column: str = "employee") -> str:
    """A person's name from its columns. Beside just one part, `column` holds the other part or the whole."""
    first, last, whole = (parts.get(name, "") for name in ("first_name", "last_name", column))
    is_within = f" {fold(first or last)} " in f" {fold(whole.replace(',', ' '))} "
    return " ".join(
        (whole if whole and (is_within or (first and last)) else f"{first} {whole} {last}").split()
    )
