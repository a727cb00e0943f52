"""`rest`: at least `min` hours after one of `jobs`, or unbroken in each stretch that `per` names.

For the solvers, a stretch is one total: a group of jobs for each window that could be the rest, of which
at most all but one are worked.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta, tzinfo
from functools import cache
from itertools import pairwise
from math import ceil

from scheduler import limits
from scheduler.domain.records import Rule, Selection
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import count, number
from scheduler.domain.time import DAY, SECOND, Period, hours, instant, midnight, wall_time
from scheduler.period.person import Person
from scheduler.period.ratings import SECONDS
from scheduler.period.timetable import Selector, ints
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import words
from scheduler.rules.counting import hours_in, in_each, length_of, stretches
from scheduler.rules.kind import Problem, Scope, Side, Stake, TableKind, Work, fixed_work
from scheduler.rules.rows import People, Rows, Terms
from solver.model import Group

Own = Sequence[tuple[Shift, bool]]  # a person's shifts by their start, each with whether it is not fixed
Span = tuple[datetime, datetime]


class Rest(TableKind):
    """48 hours after nights; 11 hours in any 24. Each rest that is cut short is a breach of size 1."""

    name = "rest"
    spellings = "min rest, minimum rest, rest after, gap"
    stake = Stake.REST
    cells = ("min", "per", "other")
    other = "jobs"

    def problems(self, rule: Rule) -> Iterator[Problem]:
        if rule.min is not None and rule.min > 24 * limits.STRETCH_DAYS:
            yield "min", f"such a rest passes the limit of {limits.STRETCH_DAYS:,} days; give it in hours"
        if not rule.per:
            return
        if not 0 < (days := length_of(rule.per) or 0) <= limits.STRETCH_DAYS:
            yield "per", f"a rest is not per {rule.per}; use a stretch such as 24 hours, week or 2 weeks"
        elif (rule.min or 0) >= (hours_in(rule.per) or 24 * days):
            yield (
                "min",
                f"such a rest leaves no time to work {in_each(rule.per)}; lower it",
            )
        if rule.other.words:
            yield "other", "a rest with per is from all of the rule's jobs; leave other or per empty"

    def reach(self, rule: Rule) -> int:
        return ceil((rule.min or 0) / 24) + (length_of(rule.per) or 0) + 1

    def forbids(self, rule: Rule, side: Side) -> bool:
        return True

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        if rule.per:
            jobs = f" from {words.some_jobs(rule.jobs)}" if rule.jobs.words else ""
            return (
                f"{words.subject(rule.who, vocabulary)} {self.modal(rule)} have "
                f"{count(rule.min or 0, 'hour')} of unbroken rest{jobs}{words.on_days(rule.days)} "
                + in_each(rule.per)
            )
        return (
            f"{words.subject(rule.who, vocabulary)} {self.modal(rule)} rest for at least "
            f"{count(rule.min or 0, 'hour')} after {words.one_job(rule.jobs)}{words.on_days(rule.days)} "
            f"before {words.one_job(rule.other, 'any')}"
        )

    def concerns(self, scope: Scope, shift: Shift) -> bool:
        return not scope.rule.per or super().concerns(scope, shift)

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        if not scope.rule.per:
            return self._check_pairs(scope, work)
        own = [pair for pair in work.in_order(scope.is_must) if scope.selector.days_of(pair[0])]
        check = _check_duties if hours_in(scope.rule.per) else _check_stretches
        return check(scope, work, own) if scope.rule.min else iter(())

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        if not scope.rule.per:
            self._state_pairs(scope, people, rows)
        elif scope.rule.min and scope.selector.columns:
            (_state_duties if hours_in(scope.rule.per) else _state_stretches)(scope, people, rows)

    def _check_pairs(self, scope: Scope, work: Work) -> Iterator[Breach]:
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
                yield scope.breach(person, fact, [earlier, *too_soon], days, amount=gap)

    def _state_pairs(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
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


def _deadline(rule: Rule, start: datetime, zone: tzinfo) -> datetime:
    """By when the next rest must begin, for work from `start`. It goes by the clock."""
    wall = wall_time(start, zone) + SECOND * SECONDS * hours_in(rule.per) - _length(rule)
    return max(instant(wall.replace(fold=fold), zone) for fold in (0, 1))


def _duties(own: Own, rest: timedelta) -> Iterator[tuple[Own, datetime]]:
    """The shifts between one whole rest and the next, and when the last of them ends."""
    first, end = 0, own[0][0].end if own else datetime.min
    for at, (shift, _) in enumerate(own):
        if shift.start - end >= rest:
            yield own[first:at], end
            first = at
        end = max(end, shift.end)
    if own:
        yield own[first:], end


def _check_duties(scope: Scope, work: Work, own: Own) -> Iterator[Breach]:
    """For a rest per N hours. The size is how many of the starts have no rest soon enough after them."""
    rule, zone, needed = scope.rule, work.person.zone, _length(scope.rule)
    deadline = scope.shared(_deadlines)

    def late(shifts: Own, end: datetime) -> set[datetime]:
        return {shift.start for shift, _ in shifts if end > deadline(shift.start)}

    for duty, end in _duties(own, needed):
        if end <= deadline(duty[0][0].start) or not any(new for _, new in duty):
            continue
        # What fixed work alone has caused counts only as a shift that draws it out.
        fixed = [one for one in _duties([pair for pair in duty if not pair[1]], needed) if late(*one)]
        size = len(late(duty, end).difference(*(late(*one) for one in fixed))) + sum(
            new and shifts[0][0].start - needed < shift.end and shift.start < last + needed
            for shifts, last in fixed
            for shift, new in duty
        )
        shifts = [shift for shift, _ in duty]
        lacking = f"no rest of {count(rule.min or 0, 'hour')} in the {hours_in(rule.per)}"
        if pair := max(pairwise(shifts), key=lambda two: two[1].start - two[0].end, default=None):
            gap = max(hours(pair[1].start - pair[0].end), hours(timedelta(0)))
            both = " and ".join(words.with_times(shift, zone) for shift in pair)
            fact = f"{count(gap, 'hour')} between {both}, and so {lacking}"
            fact += f" from {words.moment(shifts[0].start, zone)}"
        else:
            gap = max(hours_in(rule.per) - hours(end - shifts[0].start), hours(timedelta(0)))
            fact = f"{words.with_times(shifts[0], zone)}, which leaves {lacking} hours from its start"
        days = Period(shifts[0].day, shifts[-1].day)
        yield scope.breach(work.person, fact, shifts, days, size=size, amount=gap)


def _deadlines(scope: Scope) -> Callable[[datetime], datetime]:
    return cache(lambda start: _deadline(scope.rule, start, scope.timetable.zone))


def _spans(scope: Scope, first: datetime, last: datetime) -> Iterator[tuple[Period, Span]]:
    """The stretches near some time, each with the span in which its rest must lie: a third may be outside."""
    timetable, outside = scope.timetable, _length(scope.rule) / 3
    days = Period(*(at.astimezone(timetable.zone).date() for at in (first - outside, last + outside)))
    for one in stretches(scope.rule.per, days, timetable.period, timetable.first_weekday):
        yield (
            one,
            (
                midnight(one.first, timetable.zone) - outside,
                midnight(one.last + DAY, timetable.zone) + outside,
            ),
        )


def _longest_rest(shifts: Iterable[Shift], span: Span) -> timedelta:
    """Within a span, for shifts in order."""
    free_from, longest = span[0], timedelta(0)
    for shift in shifts:
        longest, free_from = max(longest, shift.start - free_from), max(free_from, shift.end)
    return max(longest, span[1] - free_from)


def _check_stretches(scope: Scope, work: Work, own: Own) -> Iterator[Breach]:
    """For a rest per week, or another stretch of days."""
    rule, needed = scope.rule, _length(scope.rule)
    added = [work.added] if work.added else [shift for shift, new in own if new]
    if not added or not own:
        return
    starts, longest = [one.start for one, _ in own], max(one.end - one.start for one, _ in own)
    for stretch, span in _spans(scope, min(one.start for one in added), max(one.end for one in added)):
        near = own[bisect_left(starts, span[0] - longest) : bisect_left(starts, span[1])]
        rest = _longest_rest((shift for shift, _ in near), span)
        if rest < needed <= _longest_rest((shift for shift, new in near if not new), span):
            fact = f"at most {count(hours(rest), 'hour')} of unbroken rest (needs {number(rule.min or 0)})"
            shifts = [shift for shift, new in near if new and shift.end > span[0]]
            fact += f" {words.during(stretch)}"
            yield scope.breach(work.person, fact, shifts, stretch, amount=hours(rest))


class _Windows:
    """The rule's columns that would break a rest of its length, for each moment at which one could begin."""

    def __init__(self, selector: Selector, needed: timedelta) -> None:
        self._needed, self._shifts = needed, selector.timetable.shifts
        self._columns = ints(selector.columns)
        self._starts, self._ends = (
            selector.timetable.starts[self._columns],
            selector.timetable.ends[self._columns],
        )
        self.ends = sorted({self._shifts[column].end for column in selector.columns})
        self._terms: dict[frozenset[frozenset[int]], Terms] = {}
        self.during = cache(self._during)

    def _during(self, start: datetime, end: datetime) -> frozenset[int]:
        """The columns that overlap a span."""
        return frozenset(
            self._columns[(self._starts < end.timestamp()) & (start.timestamp() < self._ends)].tolist()
        )

    def free(self, first: datetime, last: datetime, fixed: Sequence[Shift]) -> list[frozenset[int]]:
        """The columns of each window that begins from `first` to `last`, and that fixed work leaves free.

        A rest can always be moved earlier until it begins at `first` or at the end of a shift.
        """
        begins = {first, *self.ends[bisect_left(self.ends, first) : bisect_right(self.ends, last)]}
        begins.update(shift.end for shift in fixed if first <= shift.end <= last)
        return [
            self.during(at, at + self._needed)
            for at in sorted(begins)
            if not any(shift.start < at + self._needed and at < shift.end for shift in fixed)
        ]

    def not_all(self, scope: Scope, who: People, groups: Iterable[frozenset[int]], rows: Rows) -> None:
        """Nobody works every one of some groups. One that holds another says nothing more."""
        key = frozenset(groups)
        if key and frozenset() not in key:
            if key not in self._terms:
                least = [group for group in key if not any(other < group for other in key)]
                self._terms[key] = Terms(sorted((tuple(sorted(group)), 1) for group in least))
            rows.limit_total(scope.source(True), who, self._terms[key], most=self._terms[key].total - 1)


def _by_fixed_work(scope: Scope, people: Iterable[Person], span: Span) -> dict[tuple[Shift, ...], People]:
    """People, by the rule's shifts that they have as fixed work within a span."""
    found: dict[tuple[Shift, ...], list[int]] = defaultdict(list)
    for person in people:
        near = (one for one in fixed_work(person, scope.is_must) if one.start < span[1] and span[0] < one.end)
        found[tuple(sorted(filter(scope.selector.days_of, near), key=lambda one: one.start))].append(
            person.row
        )
    return {shifts: tuple(who) for shifts, who in found.items()}


def _state_stretches(scope: Scope, people: Sequence[Person], rows: Rows) -> None:
    needed, timetable = _length(scope.rule), scope.timetable
    windows = scope.selector.shared(_Windows, needed)
    for _, span in _spans(scope, timetable.shifts[scope.selector.columns[0]].start, windows.ends[-1]):
        for fixed, who in _by_fixed_work(scope, people, span).items():
            windows.not_all(scope, who, windows.free(span[0], span[1] - needed, fixed), rows)


def _state_duties(scope: Scope, people: Sequence[Person], rows: Rows) -> None:
    """Whoever starts work at some moment has a free window that begins by its deadline."""
    needed, shifts, deadline = _length(scope.rule), scope.timetable.shifts, scope.shared(_deadlines)
    windows, reach = (
        scope.selector.shared(_Windows, needed),
        SECOND * SECONDS * hours_in(scope.rule.per) + DAY,
    )
    if scope.is_must:  # where every gap is a whole rest, only a single shift can be too long
        too_long = [
            column for column in scope.selector.columns if shifts[column].end > deadline(shifts[column].start)
        ]
        rows.bar([person.row for person in people], too_long)
        people = [person for person in people if person.rest < needed]
    # The shifts of one curve on one day exclude each other, which leaves most of its windows empty.
    menus = scope.menus if scope.is_must else {}
    starting: dict[tuple[datetime, frozenset[int]], set[int]] = defaultdict(set)
    for column in scope.selector.columns:
        starting[shifts[column].start, menus.get(column, frozenset())].add(column)
    everybody = {person.row for person in people}
    span = min(start for start, _ in starting) - reach, windows.ends[-1] + reach
    busy = {fixed: who for fixed, who in _by_fixed_work(scope, people, span).items() if fixed}
    for (start, menu), own in starting.items():
        first, last = min(shifts[column].end for column in own), deadline(start)
        ruled_out = (windows.during(start, first) | menu) - own
        alike: dict[tuple[Shift, ...], list[int]] = defaultdict(list)
        for fixed, who in busy.items():
            if near := tuple(one for one in fixed if one.start < last + needed and start < one.end):
                alike[near] += who
        alike[()] = sorted(everybody.difference(*alike.values()))
        for near, some in alike.items():
            free = [group - ruled_out for group in windows.free(first, last, near)] if first <= last else []
            windows.not_all(scope, tuple(sorted(some)), [frozenset(own), *_narrowed(free, menus)], rows)
    for fixed, who in busy.items():
        for start in sorted({shift.start for shift in fixed}):
            windows.not_all(scope, who, windows.free(start, deadline(start), fixed), rows)
        for duty, end in _duties([(shift, False) for shift in fixed], needed):
            if end > deadline(duty[0][0].start):
                close = sorted(windows.during(duty[0][0].start - needed, end + needed))
                rows.limit_total(scope.source(True), who, Terms(((column,), 1) for column in close), most=0)


def _narrowed(groups: Sequence[frozenset[int]], menus: Mapping[int, frozenset[int]]) -> list[frozenset[int]]:
    """Groups that are all to be worked. One that lies within a menu rules out the rest of that menu."""
    ruled_out: set[int] = set()
    for group in groups:
        if group and group <= (menu := menus.get(min(group), frozenset())):
            ruled_out |= menu - group
    return [group - ruled_out for group in groups]
