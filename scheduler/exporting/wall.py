"""The rota for the wall: people down in groups, days across, short codes with a key, and head counts.

The PDF and the workbook's first sheet both draw this. `spelt_out` reads the sheet's codes back.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from itertools import count as count_up

from scheduler.domain.roster import Roster, Shift
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY, Period, day_label
from scheduler.exporting import palette
from scheduler.exporting.audience import (
    OPEN,
    RosterCopy,
    as_seen,
    by_role,
    dates_text,
    in_name_order,
    job_notes,
)

KEY, HOURS, OPEN_PLACES = "Key", "Hours", "Open places"
ASKED = "asked?"  # what `RosterCopy.away` has for a request that waits
TIMES = "Times"  # in the key, for the job whose cells have only their times
_WEEKS_ON_A_PAGE = 4
_DAYS_ON_A_PAGE = 35  # a roster of up to so many days is not cut, so that a month stays whole
_MOST_CLOCKS = 3  # a job with more different times has them in its cells
_MOST_COUNTED = 5  # with more jobs, only all who work are counted
_MOST_OPEN = 5  # lines in a cell of open places
_READ_AS_AWAY = ("s", "al", "h", "o", "x", "off")  # on other rotas: sick, on leave or off
_TIMES = re.compile(r"(\d\d):(\d\d)-(\d\d):(\d\d)")
_AWAY = re.compile(r"\[[^]]*\]")
_TIMES_ALONE = re.compile(rf"((Mon|Tue|Wed|Thu|Fri|Sat|Sun) )?{_TIMES.pattern}( \+1d)?")

Job = tuple[str, str]  # a name and a location


@dataclass(frozen=True)
class Code:
    """One entry of the key."""

    text: str
    name: str
    clock: str  # empty where each cell gives its own times
    location: str
    colour: str

    @property
    def meaning(self) -> str:
        """'Night 22:00-06:00, Ward A'."""
        job = " ".join(dict.fromkeys(part for part in (self.name, self.clock) if part not in ("", self.text)))
        return ", ".join(filter(None, [job, self.location]))


@dataclass(frozen=True)
class Cell:
    """One row on one day."""

    lines: tuple[str, ...] = ()  # one for each shift, and in the manager's private copy one for leave
    codes: tuple[Code, ...] = ()
    hours: Fraction = Fraction(0)
    changed: bool = False
    short: bool = False  # a needed place is open


@dataclass(frozen=True)
class Row:
    """A person, the open places, or a head count."""

    title: str
    cells: dict[date, Cell]
    is_person: bool = False
    role: str = ""  # of a reserve, whose group does not tell it

    def on(self, day: date) -> Cell:
        """Its cell, which may be empty."""
        return self.cells.get(day, Cell())

    def colour(self, day: date) -> str:
        """Of its cell's background, or nothing."""
        cell = self.on(day)
        if cell.short:
            return palette.ALERT_PALE
        return (
            cell.codes[0].colour if cell.codes and self.is_person else palette.WEEKEND * (day.weekday() >= 5)
        )


class Wall:
    """One copy of a roster, as it hangs on the wall. Names stay whole if all fit in `room` letters."""

    def __init__(self, copy: RosterCopy, room: int = 3) -> None:
        self._copy = copy
        self.days = [day for week in copy.weeks for day in week]
        self._codes = _codes(copy, room)
        self._away = _away_marks(copy, room)
        self._reserves = {one.name: one.role for one in copy.people if one.reserve}
        self._changed, self._changes = _changes(copy)
        self.groups = [
            (title, [self._person(name) for name in names])
            for title, names in by_role(copy.people, copy.holders)
        ]
        if copy.employee is None:
            self.groups.append(("Head count", [*self._head_counts(), *self._open_places()]))
        self.rows = [row for _, rows in self.groups for row in rows]

    @property
    def heading(self) -> str:
        """'Elm Ward: Mon 4 Jan to Sun 31 Jan 2027'."""
        return self.heading_of(list(self._copy.roster.period))

    def heading_of(self, days: Sequence[date]) -> str:
        """The heading for some of its days."""
        whose = ", ".join(filter(None, [self._copy.extras.workplace, self._copy.employee]))
        return f"{whose or 'Rota'}: {dates_text(Period(days[0], days[-1]))}"

    @property
    def made(self) -> str:
        """'Roster 3, made on Sun 20 Dec 2026 at 10:00'."""
        roster = self._copy.roster
        made = self._copy.local(roster.created_at)
        return f"Roster {roster.number}, made on {day_label(made)} {made.year} at {made:%H:%M}"

    def pages(self, weeks: int | None = None) -> list[list[date]]:
        """The days of each page, with so many weeks on one."""
        if not (weeks := weeks or self._copy.extras.weeks) and len(self.days) <= _DAYS_ON_A_PAGE:
            return [self.days]
        every, weeks = self._copy.weeks, weeks or _WEEKS_ON_A_PAGE
        return [
            [day for week in every[at : at + weeks] for day in week] for at in range(0, len(every), weeks)
        ]

    def key(self, days: Iterable[date]) -> list[Code]:
        """The codes that are used on those days, in order of the time of day."""
        used = {code for cell in self._cells(days) for code in cell.codes}
        return sorted(used, key=lambda code: (code.clock, in_name_order(code.text)))

    def remarks(self, days: Sequence[date]) -> list[str]:
        """What the marks on those days mean, and the jobs' notes."""
        copy, lines = self._copy, [line for cell in self._cells(days) for line in cell.lines]
        holidays = [
            ", ".join(filter(None, [day_label(day), copy.extras.holidays[day]]))
            for day in days
            if day in copy.extras.holidays
        ]
        shifts = (shift for (_, day), cell in copy.grid.items() if day in days for shift in cell)
        away = [
            f"{mark} {kind.replace(ASKED, 'requested')}" for kind, mark in self._away.items() if mark in lines
        ]
        remarks = [
            f"Private, since it shows leave: {', '.join(away)}." * bool(away),
            self._changes * (not self._changed or any(day in days for _, day in self._changed)),
            f"* Public holiday: {'; '.join(holidays)}." * bool(holidays),
            "A code in brackets goes on from the day before." * any(line[0] == "(" for line in lines),
            "An open place with ? is optional." * any(line[-1] == "?" for line in lines),
            *(f"{job}: {note}" for job, note in job_notes(shifts)),
        ]
        return list(filter(None, remarks))

    def _cells(self, days: Iterable[date]) -> Iterator[Cell]:
        return (row.cells[day] for day in days for row in self.rows if day in row.cells)

    def _text(self, shift: Shift, day: date) -> str:
        code = self._codes[shift]
        if day != shift.day:
            return f"({code.text})"
        return code.text if code.clock else f"{code.text} {self._copy.clock(shift)}".lstrip()

    def _person(self, name: str) -> Row:
        cells = {}
        for day in self.days:
            shifts = self._copy.shifts(name, day)
            away = [self._away[kind] for kind in [self._copy.away.get((name, day))] if kind]
            cells[day] = Cell(
                (*(self._text(shift, day) for shift in shifts), *away),
                tuple(self._codes[shift] for shift in shifts),
                sum((shift.hours for shift in shifts if shift.day == day), Fraction(0)),
                (name, day) in self._changed,
            )
        return Row(name, cells, is_person=True, role=self._reserves.get(name, ""))

    def _open_places(self) -> list[Row]:
        copy, cells = self._copy, {}
        for day in self.days:
            shifts = copy.shifts(OPEN, day)
            places = [copy.open_places[shift.key] for shift in shifts]
            lines = [
                self._text(shift, day) + f" x{wanted}" * (wanted > 1) + "?" * shift.optional
                for shift, wanted in zip(shifts, places, strict=True)
            ]
            many = len(lines) > _MOST_OPEN
            cells[day] = Cell(
                (f"{sum(places)} open",) if many else tuple(lines),
                () if many else tuple(self._codes[shift] for shift in shifts),
                short=not all(shift.optional for shift in shifts),
            )
        return [Row(OPEN_PLACES, cells)] if copy.roster.gaps else []

    def _head_counts(self) -> list[Row]:
        heads: dict[str, dict[date, set[str]]] = defaultdict(lambda: defaultdict(set))
        everybody: dict[date, set[str]] = defaultdict(set)
        held = [(shift, day, holder) for (holder, day), cell in self._copy.grid.items() for shift in cell]
        places = Counter(name for name, _ in {(shift.name, shift.location) for shift, _, _ in held})
        for shift, day, holder in sorted(held, key=lambda one: self._copy.local(one[0].start).time()):
            heads[shift.title if places[shift.name] > 1 else shift.name][day].add(holder)
            everybody[day].add(holder)
        counted = [*heads.items()] if 1 < len(heads) <= _MOST_COUNTED else []
        return [
            Row(title, {day: Cell((str(len(names - {OPEN})),)) for day, names in days.items()})
            for title, days in [*counted, ("At work", everybody)]
        ]


def _codes(copy: RosterCopy, room: int) -> dict[Shift, Code]:
    """The commonest jobs get the shortest codes, so that those stay the same from month to month."""
    uses = Counter(shift for cell in copy.grid.values() for shift in cell)
    jobs: dict[Job, list[Shift]] = defaultdict(list)
    names, locations = Counter[str](), defaultdict[str, list[str]](list)
    for shift, times in uses.items():
        jobs[shift.name, shift.location].append(shift)
        names[shift.name] += times
    for name, location in sorted(jobs):
        locations[name].append(location)
    longest = max(map(len, names), default=0)
    taken, codes = set(_READ_AS_AWAY), dict[Shift, Code]()
    for name in sorted(names, key=lambda name: (len(name) > 3, -names[name], name)):
        stem = _unused([name] if 3 < longest <= room else _abbreviations(name), taken)
        colour = palette.JOBS[copy.job_numbers[name] % len(palette.JOBS)]
        for location, ending in _endings(locations[name]).items():
            shifts = jobs[name, location]
            clocks = Counter(copy.clock(shift) for shift in shifts)
            text = _unused([f"{stem}-{ending}"], taken) if ending else stem
            if len(clocks) > _MOST_CLOCKS or any(shift.hourly for shift in shifts):
                codes |= dict.fromkeys(shifts, Code(text, name, "", location, colour))
                continue
            texts = {
                clock: _unused([text], taken) if at else text
                for at, (clock, _) in enumerate(clocks.most_common())
            }
            codes |= {
                one: Code(texts[clock := copy.clock(one)], name, clock, location, colour) for one in shifts
            }
    timed = {shift: code for shift, code in codes.items() if not code.clock}
    if len(set(timed.values())) == 1 and all(shift.end - shift.start <= DAY for shift in timed):
        codes |= {shift: replace(code, text="") for shift, code in timed.items()}  # the times say it all
    return codes


def _away_marks(copy: RosterCopy, room: int) -> dict[str, str]:
    """'[s]' or '[sick]' for each kind of leave, and '[?]' for a request. No job's code has such brackets."""
    taken, marks = set[str](), {}
    for kind in sorted(set(copy.away.values())):
        choices = [kind] if len(kind) + 2 <= room else ["?"] if kind == ASKED else _abbreviations(kind)
        marks[kind] = f"[{_unused(choices, taken).lower()}]"
    return marks


def _abbreviations(name: str) -> list[str]:
    """'LD' for 'Long day', 'L', 'La' and so on for 'Late', and '06-14' for a job named by its times."""
    if _TIMES.fullmatch(name):
        return [short_times(name)]
    words = re.findall(r"\w+", name) or ["J"]
    initials = "".join(word[:4] if word.isdigit() else word[0].upper() for word in words[:3])
    whole = [name] if len(name) <= 3 and words == [name] else []
    return [*whole, initials, *(initials + letter for letter in words[-1][1:6] if len(initials) < 3)]


def short_times(name: str) -> str:
    """'06-14' or '0630-1415' for a job that is named by its times."""
    return _TIMES.sub(
        lambda times: times.expand(r"\1-\3" if times[2] == times[4] == "00" else r"\1\2-\3\4"), name
    )


def _endings(locations: Sequence[str]) -> dict[str, str]:
    """What tells one job's locations apart: 'A' and 'B' for 'Ward A' and 'Ward B'."""
    if len(locations) == 1:
        return {locations[0]: ""}
    common, taken = set.intersection(*(set(one.split()) for one in locations if one)), set[str]()
    rests = {one: " ".join(word for word in one.split() if word not in common) or one for one in locations}
    return {one: one and _unused(_abbreviations(rest), taken) for one, rest in rests.items()}


def _unused(choices: Sequence[str], taken: set[str]) -> str:
    """The first that is free, else the first with a number. It is then taken."""
    first = choices[0] + "." * choices[0][-1].isdigit()
    numbered = (f"{first}{at}" for at in count_up(2))
    found = next(text for texts in (choices, numbered) for text in texts if fold(text) not in taken)
    taken.add(fold(found))
    return found


def _changes(copy: RosterCopy) -> tuple[set[tuple[str, date]], str]:
    """The cells that differ from what staff were told, and a sentence on them."""
    names = {one.employee_row or one.name: one.name for one in copy.people}

    def held(roster: Roster, days: set[date]) -> set[tuple[str, date, object]]:
        ours = {one.name: names.get(one.employee_row or one.name) for one in roster.people}
        return {
            (name, one.shift.day, as_seen(one.shift))
            for one in roster.places
            if one.shift.day in days and (name := ours[one.employee])
        }

    left, numbers = set(copy.roster.period), []
    changed, filled = set[tuple[str, date]](), set[tuple[str, date]]()
    for old in copy.extras.earlier:
        days = left.intersection(old.period)
        left -= days
        before, now = held(old, days), held(copy.roster, days)
        changed |= {one[:2] for one in before ^ now}
        filled |= {one[:2] for one in before | now}
        numbers += [str(old.number)] * (before != now)
    if len(changed) > max(len(filled) // 2, 20):  # marks on nearly everything would tell nobody anything
        return set(), f"Most shifts have changed since roster {listed(numbers)}."
    return changed, f"A heavy box marks a change since roster {listed(numbers)}." * bool(changed)


def spelt_out(rows: Sequence[Sequence[str]]) -> list[list[str]]:
    """A workbook's wall, perhaps edited, as a plain grid with the same row and column numbers.

    Each code becomes lines with its job's name, times and location.
    Groups, totals, marks of leave and the key are emptied.
    """
    table = [list(row) for row in rows]
    titles = [row[0].strip() if row else "" for row in table]
    header = next((at for at, row in enumerate(table) if titles[at] == "Employee" or HOURS in row[1:]), None)
    if header is None or (KEY not in titles and HOURS not in table[header]):
        return table
    key = max((at for at, title in enumerate(titles) if title == KEY), default=len(table))
    width = [*table[header], HOURS].index(HOURS, 1)
    meanings: dict[str, list[str]] = {}
    for title, *more in filter(None, table[key:]):
        code, equals, name = title.partition(" = ")
        if equals:
            meanings.setdefault(fold(code), [name, *filter(None, more)])
    if header and not titles[header - 1]:  # the weekdays
        table[header - 1] = [""] * len(table[header - 1])
    for at, row in enumerate(table[header:], header):
        has_hours = any(row[width : width + 1])
        is_count = not has_hours and all(cell.isdigit() or not cell for cell in row[1:width])
        if at >= key or is_count:  # a group's title has no cells, and so goes too
            table[at] = [""] * len(row)
        else:
            cells = [_spelt_out(cell, meanings) for cell in row[1:width]] if at > header else row[1:width]
            table[at] = [row[0], *cells, *[""] * len(row[width:])]
    return table


def _spelt_out(cell: str, meanings: dict[str, list[str]]) -> str:
    lines = []
    for line in (one for one in cell.split("\n") if not _AWAY.fullmatch(one.strip())):
        parts = [part.strip() for part in re.split("[,;/&+]", line)]
        for part in parts if all(fold(part) in meanings for part in parts) else [line.strip()]:
            plain = re.sub(r"( x[0-9]+)?\??$", "", part)
            code, _, times = plain.partition(" ")
            if fold(code) not in meanings and _TIMES_ALONE.fullmatch(plain):
                code, times = TIMES, plain
            name, *more = meanings.get(fold(code.strip("()")), [""])
            if not name or (times and not _TIMES.search(times)):
                lines.append(part)
            elif code.startswith("("):
                lines += [name, "continued"]
            else:  # times in the cell go before those of the key
                lines += [
                    name,
                    *filter(None, [times]),
                    *(one for one in more if not (times and _TIMES.match(one))),
                ]
    return "\n".join(lines)
