"""`in a row`: how long runs of days, days off or weekends are, and how long jobs follow with no gap."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import chain, groupby

from scheduler import limits
from scheduler.domain.records import Rule
from scheduler.domain.roster import SATURDAY, Breach, Shift
from scheduler.domain.text import count, number
from scheduler.domain.time import DAY, Period
from scheduler.errors import FairshiftError
from scheduler.period.person import Person
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import paid_seconds
from scheduler.period.situation import Situation
from scheduler.period.timetable import Selector
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import words
from scheduler.rules.counting import size_of
from scheduler.rules.kind import Problem, Scope, Side, TableKind, Work, fixed_work
from scheduler.rules.rows import Rows, Terms
from solver.model import UNLIMITED, Cell, Group, Known, Pattern


class InARow(TableKind):
    """2 to 4 nights in a row."""

    name = "in a row"
    spellings = (
        "consecutive, max consecutive, maximum consecutive, min consecutive, minimum consecutive, "
        "max in a row, min in a row, run, streak, sequence"
    )
    cells = ("min", "max", "unit")
    units = ("days", "days off", "weekends", "hours")

    def problems(self, rule: Rule) -> Iterator[Problem]:
        if rule.unit == "hours" and rule.min is not None:
            yield "min", "hours in a row take only a max; leave min empty"
        days = {"hours": Decimal(1) / 24, "weekends": Decimal(7)}.get(rule.unit, Decimal(1))
        if max(rule.min or 0, rule.max or 0) * days > limits.STRETCH_DAYS:
            column = "min" if rule.max is None else "max"
            yield column, f"such a run passes the limit of {limits.STRETCH_DAYS:,} days; use a lower {column}"

    def doubts(self, rule: Rule, situation: Situation) -> Iterator[str]:
        for row in situation.vocabulary.members(rule.who, situation.period.first):
            employee = situation.workplace.employees[row]
            if self.unit(rule) == "days" and (employee.max_days_in_a_row or UNLIMITED) < (rule.min or 0):
                most = (
                    f"{employee.name} works at most {count(employee.max_days_in_a_row or 0, 'day')} in a row"
                )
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
            f"{words.subject(rule.who, vocabulary)} {self.modal(rule)} {verb} "
            f"{words.between(rule.min, rule.max)} {things} in a row{words.on_days(rule.days)}"
            + (" when one shift follows another with no gap" if unit == "hours" else "")
        )

    def overlap(self, rule: Rule, earlier: Breach, later: Breach) -> bool:
        return rule.unit == "hours" and not set(earlier.keys).isdisjoint(later.keys)

    def wanted(self, scope: Scope, breach: Breach, person: Person | None) -> Iterator[tuple[int, Shift]]:
        """A run of work that is too short wants a day beside it. Too many days off want one of them."""
        days: Iterable[date] = (breach.first_day - DAY, breach.last_day + DAY)
        if scope.rule.unit == "weekends":
            days = [breach.first_day - DAY * 7, breach.first_day - DAY * 6]
            days += [breach.last_day + DAY * 6, breach.last_day + DAY * 7]
        elif scope.rule.unit == "days off":
            days = Period(breach.first_day, breach.last_day) if breach.amount >= (scope.rule.min or 0) else ()
        return scope.places_on(person, days)

    def unwanted(self, scope: Scope, breach: Breach) -> Sequence[Shift]:
        return breach.shifts

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        if scope.rule.unit == "hours":
            yield from _check_back_to_back(scope, work)
            return
        for side, limit in _sides(scope.rule):
            if (self.forbids(scope.rule, side) or not work.only_forbidding) and _holds(
                scope, work.person, side
            ):
                yield from self._check_side(scope, work, side, limit)

    def _check_side(self, scope: Scope, work: Work, side: Side, limit: int) -> Iterator[Breach]:
        rule, person, selector = scope.rule, work.person, scope.selector
        off, forbids, line = rule.unit == "days off", self.forbids(rule, side), self._line(scope)
        fixed = line.worked(fixed_work(person, forbids and scope.is_must))
        # None is neither worked nor free, and so is what lies beyond the line.
        states: list[bool | None] = [*[False] * len(line.days), None]
        for at in fixed | line.worked(work.shifts):
            states[at] = True
        for at in () if forbids else line.unclear(scope, person):
            states[at] = None

        def can_change(first: int, end: int) -> bool:
            return any(line.columns[at] and at not in fixed for at in range(first, end))

        end = 0
        for state, run in groupby(states):
            first, end = end, end + len(list(run))
            if state is None or state == off:
                continue
            if side == "max":
                size = (
                    sum(can_change(at, at + limit + 1) for at in range(first, end - limit))
                    if end - first > limit
                    else 0
                )
            else:
                too_short = end - first < limit and None not in (states[first - 1], states[end])
                size = limit - (end - first) if too_short and can_change(first - 1, end + 1) else 0
            if size:
                days = Period(line.days[first][0], line.days[end - 1][-1])
                # A run of days off has no shifts of its own: those on either side cut it short.
                near = (
                    one for day in days.widened(off and side == "min") for one in work.on_day.get(day, ())
                )
                shifts = [shift for shift in dict.fromkeys(near) if selector.days_of(shift)]
                fact = f"{words.amount(end - first, self.unit(rule), rule.jobs)} in a row"
                fact += f" (at {'most' if side == 'max' else 'least'} {limit}) {words.during(days)}"
                yield scope.breach(person, fact, shifts, days, forbids=forbids, size=size, amount=end - first)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        rule = scope.rule
        if rule.unit == "hours":
            _state_back_to_back(scope, people, rows)
            return
        line, pattern = self._line(scope), Pattern.FREE if rule.unit == "days off" else Pattern.WORKED
        for side, limit in _sides(rule):
            forbids, alike = self.forbids(rule, side), defaultdict(list)
            for person in (one for one in people if _holds(scope, one, side)):
                fixed = line.worked(fixed_work(person, forbids and scope.is_must))
                unclear = set() if forbids else line.unclear(scope, person) | line.accepted(scope, person)
                alike[frozenset(fixed), frozenset(unclear)].append(person.row)
            least, most = (0, limit) if side == "max" else (limit, UNLIMITED)
            for (worked, unknown), who in alike.items():
                cells: list[Cell] = [columns or Known.FREE for columns in line.columns]
                for at in worked | unknown:
                    cells[at] = Known.UNKNOWN if at in unknown else Known.WORKED
                rows.limit_runs(
                    scope.source(forbids), tuple(who), tuple(cells), pattern, least=least, most=most
                )

    def _line(self, scope: Scope) -> "_Line":
        return scope.selector.shared(_Line, scope.rule.unit, self.reach(scope.rule))


class _Line:
    """The days or weekends that a run through the period can reach. Only the rule's days can be days off."""

    def __init__(self, selector: Selector, unit: str, reach: int) -> None:
        reached = Period(selector.days[0], selector.days[-1]).widened(reach) if selector.days else ()
        self._selector = selector
        self.days: list[tuple[date, ...]] = [(day,) for day in reached]
        if unit == "weekends":
            self.days = [(day, day + DAY) for day in reached if day.weekday() == SATURDAY]
        on = selector.columns_on
        self.columns = [tuple(sorted({c for day in days for c in on.get(day, ())})) for days in self.days]
        self._at = {day: at for at, days in enumerate(self.days) for day in days}
        self._unknown = self._of(
            day
            for day in self._at
            if not selector.knows(day) or (unit == "days off" and not selector.names(day))
        )

    def worked(self, shifts: Iterable[Shift]) -> set[int]:
        """The positions that have one of some shifts."""
        return self._of(chain.from_iterable(map(self._selector.days_of, shifts)))

    def unclear(self, scope: Scope, person: Person) -> set[int]:
        """Those with an unknown day or a day of absence. A run that touches one is never too short."""
        return self._unknown | self._of(scope.presence(person).absent_days)

    def accepted(self, scope: Scope, person: Person) -> set[int]:
        """Those of runs that the manager lets stand."""
        return self._of(day for one in scope.accepted(person) for day in Period(one.first_day, one.last_day))

    def _of(self, days: Iterable[date]) -> set[int]:
        return {self._at[day] for day in days if day in self._at}


def _sides(rule: Rule) -> Iterator[tuple[Side, int]]:
    """The limits that can be breached. Every run is at least 1 long."""
    if rule.max is not None:
        yield "max", int(rule.max)
    if rule.min is not None and rule.min > 1:
        yield "min", int(rule.min)


def _holds(scope: Scope, person: Person, side: Side) -> bool:
    asks_work = side == ("max" if scope.rule.unit == "days off" else "min")
    return not asks_work or scope.asks_work_of(person)


Slot = tuple[datetime, datetime, int]  # a start, an end and the paid seconds


def _check_back_to_back(scope: Scope, work: Work) -> Iterator[Breach]:
    """From each job, the shortest sequence with no gap that is too long, unless all of it is fixed."""
    rule, most = scope.rule, int((scope.rule.max or 0) * SECONDS)
    own = (*fixed_work(work.person, scope.is_must), *work.shifts)
    starting = {shift.start: shift for shift in own if scope.selector.days_of(shift)}
    for start in sorted(starting):
        sequence = [starting[start]]
        while sequence[-1].end in starting:
            sequence.append(starting[sequence[-1].end])
            if (seconds := sum(map(paid_seconds, sequence))) > most:
                if any(shift in work.shifts for shift in sequence):
                    hours = Fraction(seconds, SECONDS)
                    fact = f"{words.amount(hours, 'hours', rule.jobs)} in a row"
                    fact += f" (at most {number(rule.max or 0)})"
                    fact += f" from {words.with_times(sequence[0], work.person.zone)}"
                    days, size = Period(sequence[0].day, sequence[-1].day), size_of(seconds - most, "hours")
                    yield scope.breach(work.person, fact, sequence, days, size=size, amount=hours)
                break


def _state_back_to_back(scope: Scope, people: Sequence[Person], rows: Rows) -> None:
    """Nobody takes a job in every slot of a sequence that is too long."""
    slots: dict[Slot, Group] = defaultdict(tuple)
    for column in scope.selector.columns:
        slots[_slot(scope.timetable.shifts[column])] += (column,)
    starts, ends = {slot[0] for slot in slots}, {slot[1] for slot in slots}
    alike: dict[frozenset[Slot], list[int]] = defaultdict(list)
    for person in people:
        fixed = [_slot(one) for one in fixed_work(person, scope.is_must) if scope.selector.days_of(one)]
        touches = any(start in ends or end in starts for start, end, _ in fixed)
        alike[frozenset(fixed if touches else ())].append(person.row)
    source, shared = scope.source(True), dict[tuple[Group, ...], Terms]()
    for fixed_slots, who in alike.items():
        for groups, excess in _too_long(scope, slots | dict.fromkeys(sorted(fixed_slots), ())):
            if groups not in shared:
                shared[groups] = Terms((group, 1) for group in groups)
            weighted = source._replace(
                weight=source.weight * (1 if scope.is_must else size_of(excess, "hours"))
            )
            rows.limit_total(weighted, tuple(who), shared[groups], most=len(groups) - 1)


def _slot(shift: Shift) -> Slot:
    return shift.start, shift.end, paid_seconds(shift)


def _too_long(scope: Scope, slots: dict[Slot, Group]) -> Iterator[tuple[tuple[Group, ...], int]]:
    """The columns of each shortest sequence that is too long, and its excess. A fixed slot has no columns."""
    most, starting = int((scope.rule.max or 0) * SECONDS), defaultdict(list)
    for slot in slots:
        starting[slot[0]].append(slot)
    waiting: list[tuple[tuple[Group, ...], datetime, int]] = [
        ((slots[slot],), slot[1], slot[2]) for slot in slots
    ]
    for _ in range(limits.CONFLICT_PAIRS // 10):
        if not waiting:
            return
        groups, end, seconds = waiting.pop()
        for slot in starting.get(end, ()):
            longer, length = (*groups, slots[slot]), seconds + slot[2]
            if length <= most:
                waiting.append((longer, slot[1], length))
            elif any(longer):
                yield tuple(filter(None, longer)), length - most
    raise FairshiftError(
        f"Under rule {scope.rule.id}, shifts can follow one another with no gap in too many ways. "
        "Plan a shorter period, or limit the hours with a `count` rule per day."
    )
