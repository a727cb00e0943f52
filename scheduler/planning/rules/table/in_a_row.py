"""`in a row`: how long runs of days, days off or weekends are, and how long jobs follow with no gap."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby

from scheduler import limits
from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import count, number
from scheduler.domain.time import DAY, Period
from scheduler.planning.period.person import Person
from scheduler.planning.period.selector import Selector
from scheduler.planning.period.situation import Situation
from scheduler.planning.period.vocabulary import Vocabulary
from scheduler.planning.rules import words
from scheduler.planning.rules.kind import PersonalKind, Problem, Side
from scheduler.planning.rules.rows import Rows
from scheduler.planning.rules.scope import Scope
from scheduler.planning.rules.table import back_to_back
from scheduler.planning.rules.work import Work, fixed_work
from solver.model import UNLIMITED, Cell, Group, Known, Pattern

Days = tuple[date, ...]  # one day, or the two of a weekend


class InARow(PersonalKind):
    """2 to 4 nights in a row."""

    name = "in a row"
    cells = ("min", "max", "unit")
    units = ("days", "days off", "weekends", "hours")

    def problems(self, rule: Rule) -> Iterator[Problem]:
        if rule.unit == "hours" and rule.min is not None:
            yield "min", "hours in a row take only a max; leave min empty"
        if self.reach(rule) > limits.STRETCH_DAYS + 14:
            column = "min" if rule.max is None else "max"
            yield column, f"such a run passes the limit of {limits.STRETCH_DAYS:,} days; use a lower {column}"

    def doubts(self, rule: Rule, situation: Situation) -> Iterator[str]:
        if rule.min == 1 and rule.max is None:
            yield "every run is at least 1 long, so the rule can never apply"
        for row in situation.vocabulary.members(rule.who, situation.period.first):
            employee = situation.workplace.employees[row]
            if self.unit(rule) == "days" and (employee.max_days_in_a_row or UNLIMITED) < (rule.min or 0):
                most = f"{employee.name} works at most {count(employee.max_days_in_a_row or 0, 'day')} in a row"
                yield f"its min of {number(rule.min or 0)} is out of reach: {most}"

    def reach(self, rule: Rule) -> int:
        longest = int(max(rule.min or 0, rule.max or 0))
        return {"hours": longest // 24 + 2, "weekends": 7 * (longest + 2)}.get(rule.unit, longest + 1)

    def forbids(self, rule: Rule, side: Side) -> bool:
        return side == "max" and rule.unit != "days off"

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        unit = self.unit(rule)
        things = words.things(unit, rule.jobs, words.is_one(rule))
        verb = "have" if unit == "days off" else "work"
        return (
            f"{words.subject(rule.who, vocabulary)} {words.modal(rule)} {verb} "
            f"{words.between(rule.min, rule.max)} {things} in a row{words.on_days(rule.days)}"
            + (" when one job follows another with no gap" if unit == "hours" else "")
        )

    def overlap(self, rule: Rule, earlier: Breach, later: Breach) -> bool:
        return rule.unit == "hours" and not set(earlier.keys).isdisjoint(later.keys)

    def wanted(self, scope: Scope, breach: Breach, person: Person | None) -> Iterator[tuple[int, Shift]]:
        if scope.rule.unit == "days off" and breach.amount < (scope.rule.min or 0):
            return iter(())
        margin = DAY * {"days off": 0, "weekends": 7}.get(scope.rule.unit, 1)
        around = replace(breach, first_day=breach.first_day - margin, last_day=breach.last_day + margin)
        inside = Period(breach.first_day, breach.last_day)
        pairs = super().wanted(scope, around, person)
        return (
            (row, shift)
            for row, shift in pairs
            if not margin
            or (shift.day not in inside and (margin == DAY or shift.weekends(scope.timetable.zone)))
        )

    def unwanted(self, scope: Scope, breach: Breach) -> Sequence[Shift]:
        return breach.shifts

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        rule, person, unit = scope.rule, work.person, self.unit(scope.rule)
        if unit == "hours":
            yield from back_to_back.check(scope, work)
            return
        off, selector = unit == "days off", scope.selector
        line = selector.shared(_line, unit == "weekends", self.reach(rule))
        new = {day for shift in work.shifts for day in selector.days_of(shift)}
        for side, limit in _sides(rule):
            forbids = self.forbids(rule, side)
            fixed = {
                day for one in fixed_work(person, forbids and scope.is_must) for day in selector.days_of(one)
            }
            # None is neither worked nor free. The line's two ends are like that too.
            states = [
                None
                if not forbids and _is_unclear(scope, person, days)
                else not (new.isdisjoint(days) and fixed.isdisjoint(days))
                for days, _ in line
            ] + [None]
            movable = [
                state is not None and bool(columns) and fixed.isdisjoint(days)
                for state, (days, columns) in zip(states, line, strict=False)
            ]
            end = 0
            for state, run in groupby(states):
                first, end = end, end + len(list(run))
                if state is None or state == off:
                    continue
                if side == "max":
                    size = sum(any(movable[at : at + limit + 1]) for at in range(first, end - limit))
                else:
                    bounded = None not in (states[first - 1], states[end]) and any(
                        movable[first - 1 : end + 1]
                    )
                    size = max(0, limit - (end - first)) * bounded
                if size:
                    days = Period(line[first][0][0], line[end - 1][0][-1])
                    # A run of days off has no shifts of its own: those on either side of it end it.
                    near = days.widened(off and side == "min")
                    shifts = [one for one in work.shifts if any(day in near for day in selector.days_of(one))]
                    fact = f"{words.amount(end - first, unit, rule.jobs)} in a row"
                    fact += f" (at {'most' if side == 'max' else 'least'} {limit}) {words.during(days)}"
                    yield scope.breach(
                        person, fact, shifts, days, forbids=forbids, size=size, amount=end - first
                    )

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        rule, unit, selector = scope.rule, self.unit(scope.rule), scope.selector
        if unit == "hours":
            back_to_back.translate(scope, people, rows)
            return
        line = selector.shared(_line, unit == "weekends", self.reach(rule))
        pattern = Pattern.FREE if unit == "days off" else Pattern.WORKED
        for side, limit in _sides(rule):
            forbids = self.forbids(rule, side)
            least, most = (0, limit) if side == "max" else (limit, UNLIMITED)
            for person in people:
                shifts = fixed_work(person, forbids and scope.is_must)
                fixed = {day for shift in shifts for day in selector.days_of(shift)}
                cells: list[Cell] = []
                for days, columns in line:
                    if not forbids and (
                        _is_unclear(scope, person, days) or scope.is_accepted(person, days[0], days[-1])
                    ):
                        cells.append(Known.UNKNOWN)
                    else:
                        cells.append((columns or Known.FREE) if fixed.isdisjoint(days) else Known.WORKED)
                rows.limit_runs(
                    scope.source(forbids), (person.row,), tuple(cells), pattern, least=least, most=most
                )


def _sides(rule: Rule) -> Iterator[tuple[Side, int]]:
    """The limits that can be breached. Every run is at least 1 long."""
    if rule.max is not None:
        yield "max", int(rule.max)
    if rule.min is not None and rule.min > 1:
        yield "min", int(rule.min)


def _line(selector: Selector, weekends: bool, reach: int) -> list[tuple[Days, Group]]:
    """The days or weekends that a run through the period can reach, each with the rule's columns on it."""
    if not selector.days:
        return []
    around = Period(selector.days[0], selector.days[-1]).widened(reach)
    cells: list[Days] = [
        (day, day + DAY) if weekends else (day,) for day in around if not weekends or day.weekday() == 5
    ]
    return [
        (days, tuple(sorted({column for day in days for column in selector.columns_on.get(day, ())})))
        for days in cells
    ]


def _is_unclear(scope: Scope, person: Person, days: Days) -> bool:
    """Whether one of the days is unknown or a day of absence: a run that touches it is never too short."""
    selector, presence = scope.selector, scope.presence(person)
    return any(
        not selector.knows(day)
        or presence.is_absent(day)
        or (scope.rule.unit == "days off" and not selector.names(day))
        for day in days
    )
