"""Takes an import's sheets into a working copy: first its tables, then its polls and rotas."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import pairwise
from typing import Any

from scheduler import limits
from scheduler.cells.findings import Findings
from scheduler.cells.names import EmployeeNames, Names
from scheduler.cells.sheet import Address, Row
from scheduler.domain.roster import Roster, Shift
from scheduler.domain.text import fold, listed, with_clock
from scheduler.domain.time import DAY, Period, week_of
from scheduler.domain.workplace import Workplace
from scheduler.editing.loading import Tally, load, tallies
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.importing.memory import Memory
from scheduler.importing.options import Options
from scheduler.importing.people import spellings_of, team_table
from scheduler.importing.poll_rows import Answers, slot_jobs
from scheduler.importing.readings import Absence, Poll, Rota, table_of
from scheduler.importing.rota_rows import (
    Matcher,
    Sort,
    ending_shifts,
    leave_tables,
    new_jobs,
    repeated_jobs,
    sort_of,
)
from scheduler.importing.scan import Known, Source
from scheduler.importing.selection import Selector
from scheduler.period.shifts import shifts_of
from scheduler.schema.columns import Kind, Table
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, LEAVE, PUBLIC_HOLIDAYS, RULES
from scheduler.schema.listing import cells_of

_SHOWN_ROWS = 3  # of each table, as they were read


@dataclass(frozen=True)
class Staffing:
    """The places that an import's rotas hold, ready to be saved as a roster."""

    period: Period
    places: list[tuple[str, Shift]]
    base: int | None  # the number of the roster that they are an edited export of
    ends: bool  # some of their jobs do not go on after the period
    absences: Sequence[Absence] = ()
    people: Sequence[str] = ()  # in the rota's order, also those with no shift


@dataclass
class Intake:
    """Takes one import's sheets into a working copy. `rosters` gives a saved roster by its number."""

    working: WorkingCopy
    options: Options
    findings: Findings
    today: date
    rosters: Callable[[int], Roster | None] = lambda number: None
    memory: Memory = field(default_factory=Memory)
    staffing: Staffing | None = None
    learnt: dict[str, str] = field(default_factory=dict)  # the rules from a rota's habits, as sentences by id
    first_rows: list[Row] = field(default_factory=list)
    _is_first: bool = False  # there is no team yet, and no table brings one
    _unchanged: Counter[Kind[Any]] = field(default_factory=Counter)

    def take(self, sources: Sequence[Source]) -> list[Tally]:
        """What the import changes. Raises every problem of a step at once."""
        if self.options.employee and not self.options.add_people:
            self.options = replace(self.options, employee=self.working.whole_name(self.options.employee))
        readings = Selector(self.findings, self.options, self.memory).readings(sources, self._known())
        tables = [self._sampled(table) for one in readings if isinstance(one, list) for table in one]
        polls = [one for one in readings if isinstance(one, Poll)]
        rotas = [one for one in readings if isinstance(one, Rota)]
        self._refuse_no_rows(tables, alone=not polls and not rotas)
        if (
            self.options.first_day
            and not polls
            and not rotas
            and all(one.sheet.format != "derived" for one in tables)
        ):
            self.working.settled_before = self.options.first_day
        self._is_first = not self.working.get(EMPLOYEES) and all(one.kind is not EMPLOYEES for one in tables)
        # Rows of availability wait for the polls, so that --replace sees them all at once.
        waiting = [table for table in tables if polls and table.kind is AVAILABILITY]
        self._load([table for table in tables if table not in waiting], self.options.replace)
        if polls or rotas:
            named = {
                one.person: one.address._replace(column="")
                for poll in polls
                for one in reversed(poll.answers)
            }
            named = dict(reversed(named.items())) | {
                name: at for one in rotas for name, at in one.people.items()
            }
            spellings, new = spellings_of(
                named, self.working.get(EMPLOYEES), self._adds_people([]), self.findings
            )
            self._load(new)
            if rotas:
                self._take_rotas(rotas, spellings)
            if polls:
                self._take_polls(polls, spellings, waiting)
        self.findings.raise_problems()
        self.findings.warnings[:] = dict.fromkeys(self.findings.warnings)
        return tallies(self.working, dict(self._unchanged))

    def _refuse_no_rows(self, tables: Sequence[Table], alone: bool) -> None:
        """A header alone is most often a failed export, with which `--replace` would remove everything."""
        empty = [one for one in tables if one.is_empty]
        for table in empty:
            is_needed = (
                self.options.replace and table.kind in (EMPLOYEES, JOBS) and self.working.get(table.kind)
            )
            if is_needed or (alone and len(empty) == len(tables)):
                self.findings.refuse(
                    table.sheet, "it has no rows below its header; save it again with its rows"
                )

    def _known(self) -> Known:
        employees, jobs = self.working.get(EMPLOYEES), self.working.get(JOBS)
        names = Names(text for job in jobs for text in (job.id, job.name))
        return Known(EmployeeNames(employees), names, self.working, self.rosters, self.today)

    def _sampled(self, table: Table) -> Table:
        def rows() -> Iterator[Row]:
            for position, row in enumerate(table.rows()):
                if position < _SHOWN_ROWS:
                    self.first_rows.append(row._replace(cells=dict(row.cells)))
                yield row

        return replace(table, rows=rows)

    def _adds_people(self, tables: Sequence[Table]) -> bool:
        """The first people need no flag, unless they come in a table, or would be a calendar's titles."""
        are_titles = any(table.sheet.format == "calendar" and not self.options.employee for table in tables)
        return self.options.add_people or (self._is_first and not are_titles)

    def _load(self, tables: Sequence[Table], replacing: bool = False) -> None:
        if tables:
            options, given = self.options, {table.kind for table in tables}
            found = load(
                tables,
                self.working,
                self.findings,
                options.order,
                replacing,
                employee=options.employee,
                add_people=self._adds_people(tables),
            )
            for tally in (tally for tally in found if tally.kind in given):
                self._unchanged[tally.kind] += tally.unchanged

    def _jobs(self) -> Workplace:
        """As much of the workplace as says which shifts there are."""
        jobs, holidays = (tuple(self.working.get(kind)) for kind in (JOBS, PUBLIC_HOLIDAYS))
        return Workplace(settings=self.working.settings(), jobs=jobs, public_holidays=holidays)

    def _take_polls(self, polls: list[Poll], spellings: dict[str, str], waiting: list[Table]) -> None:
        starts = (job.start.date() for job in self.working.get(JOBS))
        since = week_of(min([self.today, *starts]), 0)  # from when answers about weekdays hold
        if not self.working.get(JOBS):
            slots = {slot: address for poll in polls for slot, address in poll.slots.items()}
            self._load(slot_jobs(slots, self.today, self.findings))
        answers = Answers(self._jobs(), since, self.findings)
        for poll in polls:
            answers.add(poll, spellings)
        self.findings.raise_problems()
        self.working.put(AVAILABILITY, answers.without_replaced(self.working.get(AVAILABILITY)))
        self._unchanged[AVAILABILITY] += 0
        self._load(
            [*waiting, *map(self._sampled, table_of(AVAILABILITY, answers.rows()))], self.options.replace
        )

    def _take_rotas(self, rotas: list[Rota], spellings: dict[str, str]) -> None:
        period, base, zone = self._period_of(rotas), rotas[0].base, self.working.zone
        duties = [duty for rota in rotas for duty in rota.duties]
        matcher = Matcher(self._jobs(), period, rotas, self.findings)
        found = [(spellings.get(duty.person, ""), duty, matcher.find(duty)) for duty in duties]
        self.findings.raise_problems()
        absences = [one._replace(person=spellings[one.person]) for rota in rotas for one in rota.absences]
        team = {
            spellings[name]: (rota.people[name], cells)
            for rota in rotas
            for name, cells in rota.team.items()
            if name and cells
        }
        self._load(team_table(team, self.working.get(EMPLOYEES), self.today))
        breaks = {name: minutes for rota in rotas for name, minutes in rota.breaks.items()}
        jobs = new_jobs(((name, duty, one) for name, duty, one in found if isinstance(one, Sort)), breaks)
        self._load(jobs)
        self._note_new_jobs([one for _, _, one in found if isinstance(one, Sort)], breaks)

        shifts = shifts_of(self._jobs(), period) if jobs else []
        added = {(shift.day, sort_of(shift, zone)): shift for shift in shifts}
        places = [(spellings[name], shift) for rota in rotas for _, name, shift in rota.places]
        for name, duty, one in found:
            shift = added.get((duty.day, one)) if isinstance(one, Sort) else one
            if shift is None:
                message = f"a job like this is cancelled on {duty.day}; correct the job or the rota"
                self.findings.refuse(duty.address, message)
            elif name:
                places.append((name, shift))
        eves = {(one.person, one.day - DAY) for one in absences}
        ends = {
            (name, one.day): sort_of(one, zone).hours.end for name, one in places if (name, one.day) in eves
        }
        nights = {eve: end for eve, end in ends.items() if end > DAY}
        self._load(leave_tables(absences, self.working.get(LEAVE), zone, nights))
        stops = bool(jobs) and not self.options.repeat and bool(ending_shifts(self._jobs(), period))
        first = next((rota.people for rota in rotas if rota.people), None)
        if self.options.repeat and first:
            self._load(repeated_jobs(self._jobs(), period, next(iter(first.values())), self.findings))
        if self.options.repeat and self.options.learns and first and not base:
            self._learn(period, places, next(iter(first.values())))
        people = dict.fromkeys(spellings[name] for rota in rotas for name in rota.people)
        self.staffing = Staffing(period, places, base.number if base else None, stops, absences, list(people))

    def _learn(self, period: Period, places: list[tuple[str, Shift]], address: Address) -> None:
        from scheduler.importing.habits import learn

        before = {rule.id for rule in self.working.get(RULES)}
        rules = learn(self.working.workplace(), period, list(dict.fromkeys(places)))
        self._load(table_of(RULES, ((address, cells_of(RULES, rule, self.working.zone)) for rule in rules)))
        self.learnt = self.working.sentences(
            [rule for rule in self.working.get(RULES) if rule.id not in before]
        )

    def _note_new_jobs(self, sorts: list[Sort], breaks: dict[str, int]) -> None:
        """Their names came from the file, and all the staff will see them."""
        said = [
            with_clock(sort.name, str(sort.hours))
            + (f" with a break of {minutes} minutes" if minutes else "")
            for sort in dict.fromkeys(sorts)
            for minutes in [breaks.get(fold(sort.name), breaks.get("", 0))]
        ]
        if said:
            self.findings.notes.append(f"New jobs: {listed(list(dict.fromkeys(said)), 30)}.")

    def _period_of(self, rotas: list[Rota]) -> Period:
        days = {day for rota in rotas for day in rota.days}
        if not days:
            fault = "it has no rows"
        elif len(rotas) > 1 and any(rota.base for rota in rotas):
            fault = "import an exported roster by itself"
        elif len(period := Period(min(days), max(days))) > limits.PERIOD_DAYS:
            fault = (
                f"{period} is more than {limits.PERIOD_DAYS:,} days; check its dates, or import it in parts"
            )
        elif stray := _stray(sorted(days)):
            fault = f"{stray} is months away from its other days; check that date"
        else:
            return period
        raise FairshiftError("\n".join([*self.findings.problems, f"The rota: {fault}. Nothing was changed."]))


def _stray(days: list[date]) -> date | None:
    """A day or two far from many others are a slip, such as a wrong year."""
    for at, (day, after) in enumerate(pairwise(days), 1):
        if after - day > 100 * DAY and min(at, len(days) - at) * 4 < len(days):
            return day if at * 2 < len(days) else after
    return None
