"""`in a row` with the unit `hours`: two or more jobs with no gap between them last at most `max`.

From each job, the shortest sequence of jobs that is too long is one breach.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from fractions import Fraction

from scheduler import limits
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import number
from scheduler.domain.time import Period
from scheduler.errors import FairshiftError
from scheduler.period.person import Person
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import paid_seconds
from scheduler.rules import words
from scheduler.rules.rows import Rows, Terms
from scheduler.rules.scope import Scope
from scheduler.rules.units import size_of
from scheduler.rules.work import Work, fixed_work
from solver.model import Group

Slot = tuple[datetime, datetime, int]  # a start, an end and the paid seconds


def check(scope: Scope, work: Work) -> Iterator[Breach]:
    """Every sequence that is too long and has a shift that is not fixed."""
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
                    yield scope.breach(
                        work.person, fact, sequence, days, forbids=True, size=size, amount=hours
                    )
                break


def translate(scope: Scope, people: Sequence[Person], rows: Rows) -> None:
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
        f"Under rule {scope.rule.id}, jobs can follow one another with no gap in too many ways. "
        "Plan a shorter period, or limit the hours with a `count` rule per day."
    )
