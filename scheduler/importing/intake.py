"""Takes an import's sheets into a working copy: first its tables, then its polls and rotas."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from itertools import pairwise
from typing import Any

from scheduler import limits
from scheduler.cells.findings import Findings
from scheduler.cells.names import EmployeeNames, Names
from scheduler.cells.sheet import Address, Row
from scheduler.domain.roster import Roster, Shift
from scheduler.domain.time import DAY, Period, week_of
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
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, LEAVE, RULES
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
        options, working = self.options, self.working
        if options.employee and not options.add_people:
            options = self.options = replace(options, employee=working.whole_name(options.employee))
        readings = Selector(self.findings, options, self.memory).readings(sources, self._known())
        tables = [self._sampled(table) for one in readings if isinstance(one, list) for table in one]
        polls = [one for one in readings if isinstance(one, Poll)]
        rotas = [one for one in readings if isinstance(one, Rota)]
        are_all_empty = not (polls or rotas) and all(one.is_empty for one in tables)
        # A header alone is most often a failed export, with which `--replace` would remove everything.
        for one in (one for one in tables if one.is_empty):
            if are_all_empty or (options.replace and one.kind in (EMPLOYEES, JOBS) and working.get(one.kind)):
                self.findings.refuse(
                    one.sheet, "it has no rows below its header; save it again with its rows"
                )
        if options.first_day and not (polls or rotas or any(one.sheet.format == "derived" for one in tables)):
            working.settled_before = options.first_day
        self._is_first = not working.get(EMPLOYEES) and all(one.kind is not EMPLOYEES for one in tables)
        # Rows of availability wait for the polls, so that --replace sees them all at once.
        waiting = [table for table in tables if polls and table.kind is AVAILABILITY]
        self._load([table for table in tables if table not in waiting], options.replace)
        named: dict[str, Address] = {}
        for answer in (answer for poll in polls for answer in poll.answers):
            named.setdefault(answer.person, answer.address._replace(column=""))
        named.update(place for rota in rotas for place in rota.people.items())
        spellings, new = spellings_of(
            named, working.get(EMPLOYEES), self._adds_people([]), options, self.findings
        )
        self._load(new)
        if rotas:
            self._take_rotas(rotas, spellings)
        if polls:
            self._take_polls(polls, spellings, waiting)
        self.findings.raise_problems()
        self.findings.warnings[:] = dict.fromkeys(self.findings.warnings)
        return tallies(working, dict(self._unchanged))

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
            how = partial(load, employee=options.employee, add_people=self._adds_people(tables))
            found = how(tables, self.working, self.findings, options.order, replacing)
            self._unchanged.update({one.kind: one.unchanged for one in found if one.kind in given})

    def _take_polls(self, polls: list[Poll], spellings: dict[str, str], waiting: list[Table]) -> None:
        starts = (job.start.date() for job in self.working.get(JOBS))
        since = week_of(min([self.today, *starts]), 0)  # from when answers about weekdays hold
        if not self.working.get(JOBS):
            slots = {slot: address for poll in polls for slot, address in poll.slots.items()}
            self._load(slot_jobs(slots, self.today, self.findings))
        answers = Answers(self.working.jobs_only(), since, self.findings)
        for poll in polls:
            answers.add(poll, spellings)
        self.findings.raise_problems()
        self.working.put(AVAILABILITY, answers.without_replaced(self.working.get(AVAILABILITY)))
        self._unchanged[AVAILABILITY] += 0
        answered = map(self._sampled, table_of(AVAILABILITY, answers.rows()))
        self._load([*waiting, *answered], self.options.replace)

    def _take_rotas(self, rotas: list[Rota], spellings: dict[str, str]) -> None:
        period, base, zone = self._period_of(rotas), rotas[0].base, self.working.zone
        duties = [duty for rota in rotas for duty in rota.duties]
        matcher = Matcher(self.working.jobs_only(), period, rotas, self.findings)
        found = [(spellings.get(duty.person, ""), duty, matcher.find(duty)) for duty in duties]
        self.findings.raise_problems()
        absences = [one._replace(person=spellings[one.person]) for rota in rotas for one in rota.absences]
        team = {
            spellings[name]: (one.people[name], one.team[name])
            for one in rotas
            for name in one.people
            if one.team.get(name)
        }
        self._load(team_table(team, self.working.get(EMPLOYEES), self.today))
        breaks = {name: minutes for rota in rotas for name, minutes in rota.breaks.items()}
        new = [(name, duty, one) for name, duty, one in found if isinstance(one, Sort)]
        self._load(jobs := new_jobs(new, breaks, self.findings))
        shifts = shifts_of(self.working.jobs_only(), period) if jobs else []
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
        ends = (
            (name, one.day, sort_of(one, zone).hours.end) for name, one in places if (name, one.day) in eves
        )
        nights = {(name, day): end for name, day, end in ends if end > DAY}
        self._load(leave_tables(absences, self.working.get(LEAVE), zone, nights))
        stops = (
            bool(jobs) and not self.options.repeat and bool(ending_shifts(self.working.jobs_only(), period))
        )
        if self.options.repeat and (first := next((at for one in rotas for at in one.people.values()), None)):
            self._load(repeated_jobs(self.working.jobs_only(), period, first, self.findings))
            if self.options.learns and not base:
                self._learn(period, places, first)
        people = dict.fromkeys(spellings[name] for rota in rotas for name in rota.people)
        self.staffing = Staffing(period, places, base.number if base else None, stops, absences, list(people))

    def _learn(self, period: Period, places: list[tuple[str, Shift]], address: Address) -> None:
        from scheduler.importing.habits import learn

        before = {rule.id for rule in self.working.get(RULES)}
        rules = learn(self.working.workplace(), period, list(dict.fromkeys(places)))
        self._load(table_of(RULES, ((address, cells_of(RULES, rule, self.working.zone)) for rule in rules)))
        self.learnt = self.working.sentences([one for one in self.working.get(RULES) if one.id not in before])

    def _period_of(self, rotas: list[Rota]) -> Period:
        days = {day for rota in rotas for day in rota.days}
        if not days:
            fault = "it has no rows"
        elif len(rotas) > 1 and any(rota.base for rota in rotas):
            fault = "import an exported roster by itself"
        elif len(period := Period(min(days), max(days))) > limits.PERIOD_DAYS:
            fault = f"{period} is over {limits.PERIOD_DAYS:,} days; check its dates, or import it in parts"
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
