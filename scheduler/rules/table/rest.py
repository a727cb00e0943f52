"""`rest`: after one of `jobs`, at least `min` hours before one of `other`."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from math import ceil

from scheduler import limits
from scheduler.domain.records import Rule, Selection
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import count, number
from scheduler.domain.time import Period, hours
from scheduler.period.person import Person
from scheduler.period.ratings import SECONDS
from scheduler.period.selector import Selector
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import words
from scheduler.rules.kind import Problem, Side, Stake, TableKind
from scheduler.rules.rows import Rows, Terms
from scheduler.rules.scope import Scope, Work, fixed_work
from solver.model import Group


class Rest(TableKind):
    """48 hours after nights. Each job after which the rest is cut short is a breach of size 1."""

    name = "rest"
    spellings = "min rest, minimum rest, rest after, gap"
    stake = Stake.REST
    cells = ("min", "other")
    other = "jobs"

    def problems(self, rule: Rule) -> Iterator[Problem]:
        if rule.min is not None and rule.min > 24 * limits.STRETCH_DAYS:
            yield "min", f"such a rest passes the limit of {limits.STRETCH_DAYS:,} days; give it in hours"

    def reach(self, rule: Rule) -> int:
        return ceil((rule.min or 0) / 24) + 1

    def forbids(self, rule: Rule, side: Side) -> bool:
        return True

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        return (
            f"{words.subject(rule.who, vocabulary)} {self.modal(rule)} rest for at least "
            f"{count(rule.min or 0, 'hour')} after {words.one_job(rule.jobs)}{words.on_days(rule.days)} "
            f"before {words.one_job(rule.other, 'any')}"
        )

    def concerns(self, scope: Scope, shift: Shift) -> bool:
        return True

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        rule, person, needed = scope.rule, work.person, _length(scope.rule)
        must_wait = scope.timetable.job_filter(rule.other)
        own = work.in_order(scope.is_must)
        for at, (earlier, new) in enumerate(own):
            if not scope.selector.days_of(earlier):
                continue
            too_soon = []
            for later, also_new in (own[index] for index in range(at + 1, len(own))):
                if later.start - earlier.end >= needed:
                    break
                if (new or also_new) and earlier.end <= later.start and must_wait(later):
                    too_soon.append(later)
            if too_soon:
                gap = hours(too_soon[0].start - earlier.end)
                both = " and ".join(words.with_times(shift, person.zone) for shift in (earlier, too_soon[0]))
                fact = f"{count(gap, 'hour')} of rest (needs {number(rule.min or 0)}) between {both}"
                days = Period(earlier.day, too_soon[-1].day)
                yield scope.breach(person, fact, [earlier, *too_soon], days, forbids=True, amount=gap)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        rule, source, needed = scope.rule, scope.source(True), _length(scope.rule)
        pairs = scope.selector.shared(_Pairs, rule.other, needed)
        must_wait = scope.timetable.job_filter(rule.other)
        followed: dict[int, set[int]] = defaultdict(set)  # for each of `pairs.terms`: by whose fixed work
        for person in people:
            for shift in fixed_work(person, scope.is_must):
                if scope.selector.days_of(shift):
                    rows.limit_total(source, (person.row,), pairs.after(shift.end), most=0)
                if must_wait(shift):
                    for at in pairs.before(shift.start):
                        followed[at].add(person.row)
        everybody = tuple(person.row for person in people)
        for at, (alone, both) in enumerate(pairs.terms):
            stuck = followed.get(at, set())
            rows.limit_total(source, tuple(sorted(stuck)), alone, most=0)
            others = tuple(row for row in everybody if row not in stuck) if stuck else everybody
            rows.limit_total(source, others, both, most=1)


class _Pairs:
    """The columns that a rest follows, grouped by their end, and those that would cut it short."""

    def __init__(self, selector: Selector, other: Selection, needed: timedelta) -> None:
        timetable, self._needed = selector.timetable, needed
        must_wait = timetable.job_filter(other)
        later = sorted(
            (shift.start, column) for column, shift in enumerate(timetable.shifts) if must_wait(shift)
        )
        self._starts, self._later = [start for start, _ in later], [column for _, column in later]
        firsts: dict[datetime, Group] = defaultdict(tuple)
        for column in selector.columns:
            firsts[timetable.shifts[column].end] += (column,)
        self._ends = sorted(firsts)
        self._after: dict[datetime, Terms] = {}
        # For each end: its columns alone, and with those that follow too soon.
        self.terms = [
            (Terms([(firsts[end], 1)]), Terms([(firsts[end], 1), (self._following(end), 1)]))
            for end in self._ends
        ]

    def after(self, end: datetime) -> Terms:
        """The columns that start too soon after a moment."""
        if end not in self._after:
            self._after[end] = Terms([(self._following(end), 1)])
        return self._after[end]

    def before(self, start: datetime) -> range:
        """The positions in `terms` of the columns after which a moment is too soon."""
        return range(bisect_right(self._ends, start - self._needed), bisect_right(self._ends, start))

    def _following(self, end: datetime) -> Group:
        return tuple(
            self._later[bisect_left(self._starts, end) : bisect_left(self._starts, end + self._needed)]
        )


def _length(rule: Rule) -> timedelta:
    return timedelta(seconds=int((rule.min or 0) * SECONDS))
