"""The rules about which shift follows which: `pattern` and `then`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import combinations, groupby
from math import comb
from typing import NamedTuple

from scheduler import limits
from scheduler.domain.records import OFF, PATTERN, Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import count
from scheduler.domain.time import DAY, Period, day_label, week_of
from scheduler.errors import FairshiftError
from scheduler.period.person import Person
from scheduler.period.timetable import ANY, turn_of
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import words
from scheduler.rules.kind import Problem, Scope, Side, Stake, TableKind, Work, fixed_work
from scheduler.rules.rows import Rows, Terms
from scheduler.rules.table.days import On
from solver.model import Group, Known


class Rotation(On):
    """Four on, four off. Other shifts are forbidden, and a day that lacks its own is a breach of size 1."""

    name = PATTERN
    spellings = "cycle, rotation, shift pattern, rolling rota"
    stake = Stake.TIME_OFF
    cells = ("other",)
    other = "cycle"

    def problems(self, rule: Rule) -> Iterator[Problem]:
        if not rule.other.words:
            yield (
                "other",
                f"a pattern needs its cycle; give a job, {OFF} or {ANY} for each day, as in Day;Day;{OFF}",
            )
        elif len(rule.other.words) > limits.CYCLE_DAYS:
            yield "other", f"a cycle has at most {limits.CYCLE_DAYS} days; use a shorter one"
        if not rule.first_day:
            yield "first_day", "a pattern needs the day on which its cycle begins; give first_day"

    def forbids(self, rule: Rule, side: Side) -> bool:
        return True

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        runs = ((word, len(list(run))) for word, run in groupby(rule.other.words))
        cycle = ", ".join(f"{many} {word}" if many > 1 else word for word, many in runs)
        jobs = f", as far as {words.some_jobs(rule.jobs)} goes" if rule.jobs.words else ""
        return (
            f"{words.subject(rule.who, vocabulary)} {self.modal(rule)} work a cycle of "
            f"{count(len(rule.other.words), 'day')} ({cycle}){words.on_days(rule.days)}{jobs}"
        )

    def needs_places(self, rule: Rule) -> bool:
        return False

    def forced(self, scope: Scope) -> list[list[Shift]]:
        return [[scope.timetable.shifts[column] for column in own] for own in scope.shared(_turns).values()]

    def wanted(self, scope: Scope, breach: Breach, person: Person | None) -> Iterator[tuple[int, Shift]]:
        return ((person.row, shift) for shift in breach.shifts) if person else iter(())

    def days_due(self, scope: Scope, person: Person) -> Iterator[tuple[date, Group]]:
        """Leave overrides a turn, even where it takes only the end of a night."""
        for day, columns in scope.shared(_turns).items() if scope.asks_work_of(person) else ():
            is_met = any(
                scope.selector.is_in_turn(scope.rule, one, day) for one in person.fixed_on.get(day, ())
            )
            if not is_met and not all(person.is_away_for(scope.timetable.shifts[c]) for c in columns):
                yield day, columns

    def asked_for(self, rule: Rule, day: date) -> str:
        return turn_of(rule, day)

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        for shift in work.in_question:
            if scope.selector.is_out_of_turn(scope.rule, shift):
                turn, when = turn_of(scope.rule, shift.day), day_label(shift.day)
                why = f"{'is off' if turn == OFF else f'has {turn}'} on {when} by their pattern"
                yield scope.bar(work.person, [shift], why)
        yield from super().check(scope, work)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        barred = Terms(((column,), 1) for column in scope.selector.kept_off(scope.rule))
        rows.limit_total(scope.source(True), tuple(person.row for person in people), barred, most=0)
        super().translate(scope, people, rows)


def _turns(scope: Scope) -> dict[date, Group]:
    """For each day of the period on which the cycle has a job that is there to plan, its columns."""
    selector, shifts = scope.selector, scope.timetable.shifts
    found = {
        day: tuple(column for column in columns if selector.is_in_turn(scope.rule, shifts[column], day))
        for day, columns in selector.columns_on.items()
    }
    return {day: columns for day, columns in found.items() if columns and day in scope.timetable.period}


_WHEN = {"day": "that day", "week": "that week", "next day": "the next day", "day before": "the day before"}


class Then(TableKind):
    """Whoever has the nine o'clock had the late the day before."""

    name = "then"
    spellings = "if then, implies, followed by, requires"
    cells = ("min", "max", "per", "other")
    other = "jobs"

    def problems(self, rule: Rule) -> Iterator[Problem]:
        if rule.per not in _WHEN:
            yield "per", f"a then rule must say when the other shifts are; use {words.either(list(_WHEN))}"

    def reach(self, rule: Rule) -> int:
        return 8 if rule.per == "week" else 2

    def forbids(self, rule: Rule, side: Side) -> bool:
        return side == "max"

    def concerns(self, scope: Scope, shift: Shift) -> bool:
        return True

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        who = words.subject(rule.who, vocabulary)
        things = words.things("jobs", rule.other, words.is_one(rule))
        return (
            f"{who} {self.modal(rule)}, if they have {words.one_job(rule.jobs)}{words.on_days(rule.days)}, "
            f"have {words.between(rule.min, rule.max)} {things} {_WHEN[rule.per]}"
        )

    def wanted(self, scope: Scope, breach: Breach, person: Person | None) -> Iterator[tuple[int, Shift]]:
        link = scope.shared(_links).get(_target(scope, breach.shifts[0]))
        columns = (column for slot in link.slots for column in slot) if link else ()
        return ((person.row, scope.timetable.shifts[column]) for column in columns) if person else iter(())

    def unwanted(self, scope: Scope, breach: Breach) -> Sequence[Shift]:
        return [shift for shift in breach.shifts[:1] if shift.key in scope.timetable.columns]

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        rule, person, links = scope.rule, work.person, scope.shared(_links)
        sides: list[Side] = ["max"] * (rule.max is not None)
        for side in [*sides, "min"] if rule.min and not work.only_forbidding else sides:
            fixed = _Own.of(scope, fixed_work(person, side == "max" and scope.is_must))
            new = _Own.of(scope, work.shifts)
            for days in sorted(new.causes.keys() | (fixed.causes.keys() & links.keys())):
                before, added = fixed.others_in(days), new.others_in(days)
                have, is_fixed, link = len(before) + len(added), days in fixed.causes, links.get(days)
                if side == "max":
                    size = have - max(int(rule.max or 0), len(before) * is_fixed)
                elif (
                    link
                    and (lacking := int(rule.min or 0) - have) > 0
                    and _asks(scope, person, days, link, is_fixed)
                ):
                    # In as many ways as free slots can be set aside, and the others not make up the number.
                    size = max(1, comb(max(0, len(link.slots) - len(added)), lacking - 1))
                else:
                    size = 0
                if size > 0:
                    cause, limit = (
                        [*new.causes.get(days, ()), *fixed.causes.get(days, ())],
                        rule.max if side == "max" else rule.min,
                    )
                    fact = f"{cause[0].label} and {words.amount(have, 'jobs', rule.other)} {_WHEN[rule.per]}"
                    fact += f" (at {'most' if side == 'max' else 'least'} {int(limit or 0)})"
                    span = Period(min(days.first, cause[0].day), max(days.last, cause[0].day))
                    shifts = list(dict.fromkeys([*cause, *added]))
                    yield scope.breach(
                        person, fact, shifts, span, forbids=side == "max", size=size, amount=have
                    )

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        rule, terms = scope.rule, _SharedTerms()
        for person in people:
            strict, fixed = (_Own.of(scope, fixed_work(person, ahead)) for ahead in (scope.is_must, False))
            for days, link in scope.shared(_links).items():
                who, slots = (person.row,), link.slots
                if rule.max is not None:
                    room = int(rule.max) - len(strict.others_in(days))
                    if days in strict.causes:
                        rows.limit_total(scope.source(True), who, terms[slots, (), 0], most=room)
                    elif link.causes and room < len(slots):
                        # A cause uses up all the room but `room`.
                        rows.limit_total(
                            scope.source(True),
                            who,
                            terms[slots, link.causes, len(slots) - room],
                            most=len(slots),
                        )
                least, is_fixed = int(rule.min or 0) - len(fixed.others_in(days)), days in fixed.causes
                if (
                    least <= 0
                    or not _asks(scope, person, days, link, is_fixed)
                    or scope.is_accepted(person, days.first, days.last)
                ):
                    continue
                for group in _unions(scope, slots, max(0, len(slots) - least + 1)):
                    if is_fixed:
                        rows.limit_total(scope.source(False), who, terms[(group,), (), 0], least=1)
                    elif link.causes:
                        # A run that begins with the cause is too short unless the group follows.
                        rows.limit_runs(
                            scope.source(False), who, (Known.FREE, link.causes, group or Known.FREE), least=2
                        )


class _SharedTerms(dict[tuple[tuple[Group, ...], Group, int], Terms]):
    """1 for each of some groups, and an amount for one more."""

    def __missing__(self, key: tuple[tuple[Group, ...], Group, int]) -> Terms:
        self[key] = Terms([*((group, 1) for group in key[0]), key[1:]])
        return self[key]


class _Link(NamedTuple):
    """What a plan can do about one stretch of days."""

    causes: Group  # the columns that make the rule hold for it
    slots: tuple[Group, ...]  # its `other` columns, grouped where they overlap: each counts once at most
    has_others: bool  # with those that are settled


class _Own(NamedTuple):
    """Some of a person's shifts."""

    causes: dict[Period, list[Shift]]  # by the stretch that they bear on
    others: dict[date, list[Shift]]

    @classmethod
    def of(cls, scope: Scope, shifts: Sequence[Shift]) -> "_Own":
        own, is_other = (
            cls(defaultdict(list), defaultdict(list)),
            scope.timetable.job_filter(scope.rule.other),
        )
        for shift in shifts:
            if scope.selector.days_of(shift):
                own.causes[_target(scope, shift)].append(shift)
            for day in shift.days(scope.timetable.zone) if is_other(shift) else ():
                own.others[day].append(shift)
        return own

    def others_in(self, days: Period) -> list[Shift]:
        return list(dict.fromkeys(shift for day in days for shift in self.others.get(day, ())))


def _target(scope: Scope, shift: Shift) -> Period:
    """The days on which the other jobs are counted."""
    timetable = scope.timetable
    if scope.rule.per == "week":
        first = week_of(shift.day, timetable.first_weekday)
        return Period(first, first + 6 * DAY)
    after = shift.days(timetable.zone)[-1] + DAY
    day = {"day": shift.day, "day before": shift.day - DAY, "next day": after}[scope.rule.per]
    return Period(day, day)


def _links(scope: Scope) -> dict[Period, _Link]:
    timetable, is_other = scope.timetable, scope.timetable.job_filter(scope.rule.other)
    causes: dict[Period, Group] = defaultdict(tuple)
    for column in scope.selector.columns:
        causes[_target(scope, timetable.shifts[column])] += (column,)
    fixed = (shift for person in scope.situation.people for shift in (*person.fixed, *person.ahead))
    targets = {_target(scope, shift) for shift in fixed if scope.selector.days_of(shift)}
    found = {}
    for days in sorted(causes.keys() | {one for one in targets if one.overlaps(timetable.workable)}):
        columns = {c for day in days for c in timetable.on_day.get(day, ()) if is_other(timetable.shifts[c])}
        slots: list[list[int]] = []
        for column in sorted(columns, key=lambda c: timetable.shifts[c].end):
            if not slots or timetable.shifts[slots[-1][0]].end <= timetable.shifts[column].start:
                slots.append([])
            slots[-1].append(column)
        settled = (one for day in days for one in timetable.settled_on.get(day, ()))
        found[days] = _Link(
            causes[days],
            tuple(tuple(sorted(one)) for one in slots),
            bool(slots) or any(map(is_other, settled)),
        )
    return found


def _asks(scope: Scope, person: Person, days: Period, link: _Link, is_fixed: bool) -> bool:
    """Whether a `min` holds: on known days that have such a job. After fixed work, leave lifts it."""
    if is_fixed and all(person.is_away_for(scope.timetable.shifts[c]) for slot in link.slots for c in slot):
        return False
    return link.has_others and scope.timetable.known.issuperset(days)


def _unions(scope: Scope, slots: Sequence[Group], many: int) -> Iterator[Group]:
    """Enough slots are worked if each of these groups is."""
    if comb(len(slots), many) > limits.COMBINATIONS:
        raise FairshiftError(
            f"Under rule {scope.rule.id}, the other shifts can be combined in more than "
            f"{limits.COMBINATIONS:,} ways, which is the limit. Lower its min, or list fewer jobs in `other`."
        )
    return (tuple(sorted(column for slot in some for column in slot)) for some in combinations(slots, many))
