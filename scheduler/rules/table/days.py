"""The rules about single days: `off`, `on` and `block`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from scheduler import limits
from scheduler.domain.records import OFF, Days, Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import listed
from scheduler.domain.time import DAY, WEEKDAYS, Period, day_label
from scheduler.period.person import Person
from scheduler.period.situation import Situation
from scheduler.period.timetable import Selector
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import words
from scheduler.rules.kind import Scope, Side, Stake, TableKind, Work
from scheduler.rules.rows import Rows, Terms
from solver.model import Group, Known, Pattern


class Off(TableKind):
    """Never on Wednesdays; a request for a day off. Each day that is worked counts 1."""

    name = OFF
    spellings = "day off, days off, request off, off request, never, avoid"
    stake = Stake.TIME_OFF

    def forbids(self, rule: Rule, side: Side) -> bool:
        return True

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        what = f"be kept off {words.some_jobs(rule.jobs)}" if rule.jobs.words else "be off"
        days = words.on_days(rule.days) or ("" if rule.jobs.words else " every day")
        return f"{words.subject(rule.who, vocabulary)} {self.modal(rule)} {what}{days}"

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        worked: dict[tuple[Shift, ...], list[date]] = defaultdict(list)
        for day in scope.selector.days:
            if shifts := tuple(filter(scope.selector.has_job, work.on_day.get(day, ()))):
                worked[shifts].append(day)
        for shifts, days in worked.items():
            when = Period(days[0], days[-1])
            what = f"off {words.some_jobs(scope.rule.jobs)}" if scope.rule.jobs.words else "off"
            why = f"{self.modal(scope.rule)} be {what} {words.during(when)}"
            yield scope.bar(work.person, shifts, why, when, size=len(days))

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        who = tuple(person.row for person in people)
        rows.limit_total(scope.source(True), who, scope.selector.shared(_days_worked), most=0)


def _days_worked(selector: Selector) -> Terms:
    return Terms((columns, 1) for columns in selector.columns_on.values())


class On(TableKind):
    """A request for Tuesday's early. Each day without such a job is a breach of size 1."""

    name = "on"
    spellings = "day on, request on, on request, shift request"

    def needs_places(self, rule: Rule) -> bool:
        return self.weight(rule) is None

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        job = f" {words.one_job(rule.jobs)}" if rule.jobs.words else ""
        days = words.on_days(rule.days) or " every day"
        return f"{words.subject(rule.who, vocabulary)} {self.modal(rule)} work{job}{days}"

    def days_due(self, scope: Scope, person: Person) -> Iterator[tuple[date, Group]]:
        """The period's days that have such a job to plan, on which they are present and have none fixed."""
        for day, columns in scope.selector.columns_on.items() if scope.asks_work_of(person) else ():
            settled = any(map(scope.selector.has_job, person.fixed_on.get(day, ())))
            if day in scope.timetable.period and not settled and scope.presence(person).is_present(day):
                yield day, columns

    def asked_for(self, rule: Rule, day: date) -> str:
        """What follows 'has no'."""
        return words.things("jobs", rule.jobs, one=True)

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        for day, columns in () if work.only_forbidding else self.days_due(scope, work.person):
            shifts = [scope.timetable.shifts[column] for column in columns]
            if {one.key for one in shifts}.isdisjoint(one.key for one in work.on_day.get(day, ())):
                fact = f"no {self.asked_for(scope.rule, day)} on {day_label(day)}"
                yield scope.breach(work.person, fact, shifts, Period(day, day), forbids=False)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        for person in people:
            for day, columns in self.days_due(scope, person):
                if not scope.is_accepted(person, day, day):
                    source, terms = (
                        scope.source(False, Period(day, day)),
                        scope.selector.shared(_any_of, columns),
                    )
                    rows.limit_total(source, (person.row,), terms, least=1)


def _any_of(selector: Selector, columns: Group) -> Terms:
    return Terms([(columns, 1)])


class Block(TableKind):
    """Whole weekends; a week of on-call. A breach's size is the fewer of the days worked and not worked."""

    name = "block"
    spellings = "whole, all or none, all or nothing"

    def doubts(self, rule: Rule, situation: Situation) -> Iterator[str]:
        days, spans = rule.days, rule.days.ranges
        adjacent = any((day + 1) % 7 in days.weekdays for day in days.weekdays)
        if days.weekdays and not (adjacent or spans or days.cycles or days.holidays or days.negated):
            yield "no two of its days follow one another, so the rule can never apply"

    def reach(self, rule: Rule) -> int:
        dated = sum(
            (last - first).days + 1
            for first, last in (*rule.days.ranges, *((one.first, one.last) for one in rule.days.cycles))
        )
        return min(limits.STRETCH_DAYS, 7 + dated + 7 * rule.days.holidays)

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        days = words.on_days(rule.days)
        runs = {"": " of each week", " on Saturdays and Sundays": " of each weekend"}
        run = runs.get(days, days.replace(" on ", " of each run of ", 1))
        job = f" {words.one_job(rule.jobs)}" if rule.jobs.words else ""
        who = words.subject(rule.who, vocabulary)
        return f"{who} {self.modal(rule)} work{job} on every day{run}, or on none"

    def wanted(self, scope: Scope, breach: Breach, person: Person | None) -> Iterator[tuple[int, Shift]]:
        worked = {day for shift in breach.shifts for day in scope.selector.days_of(shift)}
        return (pair for pair in super().wanted(scope, breach, person) if pair[1].day not in worked)

    def unwanted(self, scope: Scope, breach: Breach) -> Sequence[Shift]:
        return breach.shifts

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        person, selector = work.person, scope.selector
        for run, days in _runs_for(scope, person):
            fixed = {day for day in days if any(map(selector.has_job, person.fixed_on.get(day, ())))}
            new = {day: list(filter(selector.has_job, work.on_day.get(day, ()))) for day in days}
            worked = [day for day in days if day in fixed or new[day]]
            free = [day for day in days if day not in worked]
            if worked and free and any(day in selector.columns_on and day not in fixed for day in days):
                fact = f"{words.one_job(scope.rule.jobs)} on {_named(worked)} but not on {_named(free)}"
                shifts = list(dict.fromkeys(shift for day in days for shift in new[day]))
                size = min(len(worked), len(free))
                yield scope.breach(person, fact, shifts, run, forbids=False, size=size, amount=len(worked))

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        selector = scope.selector
        for person in people:
            for run, days in _runs_for(scope, person):
                cells = tuple(
                    Known.WORKED
                    if any(map(selector.has_job, person.fixed_on.get(day, ())))
                    else selector.columns_on.get(day, Known.FREE)
                    for day in days
                )
                if not scope.is_accepted(person, run.first, run.last):
                    rows.limit_runs(scope.source(False, run), (person.row,), cells, Pattern.BLOCK)


def _runs_for(scope: Scope, person: Person) -> Iterator[tuple[Period, list[date]]]:
    """The runs that hold for a person: one with a day on which they are away never does."""
    return (pair for pair in scope.selector.shared(_runs) if not any(map(person.is_away_on, pair[0])))


def _runs(selector: Selector) -> list[tuple[Period, list[date]]]:
    """The wholly known runs that meet the period, each with its two or more days that have a job."""
    timetable, weekly = selector.timetable, _is_every_weekday(selector.rule.days)

    def goes_on(day: date) -> bool:
        """Whether the day and the next are in one run."""
        ends_week = weekly and (day + DAY).weekday() == timetable.first_weekday
        return selector.names(day) and selector.names(day + DAY) and not ends_week

    found, last = [], date.min
    for day in selector.days:
        if day <= last:
            continue
        first = last = day
        while first in timetable.known and goes_on(first - DAY):
            first -= DAY
        while last in timetable.known and goes_on(last):
            last += DAY
        run = Period(first, last)
        days = [
            one
            for one in run
            if one in selector.columns_on or any(map(selector.has_job, timetable.settled_on.get(one, ())))
        ]
        if len(days) > 1 and all(map(selector.knows, run)):
            found.append((run, days))
    return found


def _is_every_weekday(days: Days) -> bool:
    if days.negated:
        return not days.weekdays
    return len(days.weekdays) == len(WEEKDAYS) or not (
        days.weekdays or days.ranges or days.cycles or days.holidays
    )


def _named(days: Sequence[date]) -> str:
    return listed([day_label(day) for day in days], 3).replace(" more", " more days")
