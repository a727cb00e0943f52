"""Holds what was published and worked against the pack and the musts, whatever today's jobs are."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

from scheduler.domain.packs import BASIC, BEFORE_PACKS, NO_ADVICE, OPT_OUT, STANDBY, Pack, is_of_pack, pack
from scheduler.domain.records import Employee, Selection
from scheduler.domain.roster import Breach, Place, Roster, Shift
from scheduler.domain.text import count
from scheduler.domain.time import DAY, Period, hours, runs_of
from scheduler.domain.workplace import Workplace
from scheduler.notices import Command, Notice
from scheduler.period.curves import Curves
from scheduler.period.hours import Ledger
from scheduler.period.person import Person, by_employee
from scheduler.period.published import names_today
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import in_order, job_shifts, paid_by_day
from scheduler.period.situation import BEFORE_ALL, Situation
from scheduler.period.timetable import Timetable
from scheduler.period.vocabulary import is_age
from scheduler.rules.kind import Kind, Scope, TableKind, Work
from scheduler.rules.kinds import KINDS, is_must, sentence
from scheduler.rules.rulebook import Rulebook
from scheduler.rules.words import full_date

_LONGEST_SPLIT = timedelta(hours=16)  # from the first start to the last end of one working day


@dataclass(frozen=True, eq=False, kw_only=True)
class _AsWorked(Situation):
    """A period whose shifts are those of its published rosters."""

    by_the_clock: bool = False  # somebody's own times make a shift of their own

    @cached_property
    def places(self) -> dict[str, list[Place]]:
        """By name, those that were worked: as for payroll, not where leave kept the holder away."""
        ledger = Ledger(self.workplace, self.nearby)
        away = {row.employee for row in self.workplace.leave}
        held = self.published.held
        return by_employee(
            [one for one in held if (ledger.worked(one) if one.employee in away else one.worked)]
        )

    @cached_property
    def work(self) -> dict[str, list[Shift]]:
        """What each one worked, by name."""
        return {
            name: [self._as_worked(place, worked) for place in places if (worked := place.worked)]
            for name, places in self.places.items()
        }

    @cached_property
    def curves(self) -> Curves:
        return Curves((), self.period, self.settings.step, self.settings.zone)

    @cached_property
    def need(self) -> list[Shift]:
        return [part for roster in self.replanned for part in roster.need]

    @cached_property
    def all_shifts(self) -> list[Shift]:
        return sorted([*(one for one in self.shifts if not one.hourly), *self.need], key=in_order)

    @cached_property
    def shifts(self) -> list[Shift]:
        found = {key: one for key, one in self.published.shifts.items() if not one.is_need}
        own = {shift.key: shift for shifts in self.work.values() for shift in shifts}
        return sorted((own | found).values(), key=in_order)

    @cached_property
    def timetable(self) -> Timetable:
        known = frozenset(day for period in self.published.periods for day in period)
        return replace(super().timetable, known=known, rosters=[one.period for one in self.replanned])

    def _as_worked(self, place: Place, worked: Shift) -> Shift:
        is_apart = self.by_the_clock and worked != place.shift
        return replace(worked, key=f"{worked.key}~{place.slot}") if is_apart else worked


@dataclass(frozen=True)
class Figures:
    """One person's working time in the days of an audit. Shifts tagged `standby` are not in the figures."""

    name: str
    places: tuple[Place, ...]
    shortest_rest: Fraction | None  # hours between two working days
    longest_run: int  # days
    most_hours_in_7_days: Fraction
    average_week: Fraction | None  # hours, over the known days on which they were not away
    remarks: tuple[str, ...]  # sentences on which rules hold for them


@dataclass(frozen=True)
class Audit:
    """What an audit of some days found."""

    period: Period
    workplace: Workplace
    pack: Pack
    rules: tuple[tuple[str, str, str], ...]  # the id, sentence and source of each must that was held
    breaches: tuple[Breach, ...]
    high_so_far: tuple[Breach, ...]  # averages that the weeks which are not known may still bring down
    people: tuple[Figures, ...]
    published: frozenset[date]  # of the period
    drafts: tuple[Period, ...]  # of rotas that were imported, and not published
    unpublished: tuple[date, ...]  # days with jobs and no roster
    not_checked: tuple[Notice, ...]
    is_standby: Callable[[Shift], bool]


def breaches_worked(workplace: Workplace, rosters: Sequence[Roster], period: Period) -> list[Breach]:
    """The breaches of musts on some days, by the places of the rosters that cover them, as they were worked.

    `rosters` do not overlap, and include the neighbours that the rules reach.
    """
    return _findings(_situation(workplace, rosters, period), period)[0]


def excused(situation: Situation, roster: Roster) -> list[Breach]:
    """The breaches of the default pack, as accepted ones, by a roster from before there were packs."""
    is_older = roster.settings.law == BEFORE_PACKS and roster.state != "draft"
    if not (is_older and situation.settings.law == BASIC and roster.period.overlaps(situation.period)):
        return []
    rosters = [roster, *(one for one in situation.nearby if not one.period.overlaps(roster.period))]
    found = breaches_worked(replace(situation.workplace, rules=()), rosters, roster.period)
    return [replace(one, accepted=True) for one in found if is_of_pack(one.id)]


def audit(workplace: Workplace, rosters: Sequence[Roster], period: Period) -> Audit:
    """As `breaches_worked`, with everybody's figures and what could not be checked."""
    situation, law = _situation(workplace, rosters, period), pack(workplace.settings.law)
    breaches, high = _findings(situation, period)
    places = by_employee(
        [place for own in situation.places.values() for place in own if place.shift.day in period]
    )
    people = [one for one in situation.people if places[one.name]]
    known = {day for roster in rosters for day in roster.period}
    jobs = (
        one
        for job in situation.workplace.jobs
        for one in job_shifts(job, situation.settings.zone, period, situation.holidays)
    )
    needed = (
        {shift.day for shift in jobs if shift.people and not shift.optional}
        if known.intersection(period) != set(period)
        else set()
    )
    return Audit(
        period=period,
        workplace=workplace,
        pack=law,
        rules=tuple(
            (
                rule.id,
                sentence(rule, situation.vocabulary),
                rule.note or "The pack" if is_of_pack(rule.id) else "The workplace",
            )
            for rule in (*law.rules, *workplace.rules)
            if is_must(rule)
            and KINDS[rule.rule].is_audited(rule)
            and (rule.first_day or date.min) <= period.last
            and period.first <= (rule.last_day or date.max)
        ),
        breaches=tuple(breaches),
        high_so_far=tuple(high),
        people=tuple(_figures(situation, one, places[one.name], period) for one in people),
        published=frozenset(known.intersection(period)),
        is_standby=situation.timetable.job_filter(Selection((STANDBY,))),
        drafts=tuple(one.period for one in situation.replanned if one.state == "draft"),
        unpublished=tuple(sorted(needed - known)),
        not_checked=tuple(not_checked(law, [one.employee for one in people])),
    )


def not_checked(law: Pack, employees: Sequence[Employee] = ()) -> Iterator[Notice]:
    """What a pack leaves unchecked, for these people."""
    if not law.rules:
        yield Notice.of(
            "No law is checked.", "To choose a pack of rules", Command.of("config", "law", "NAME")
        )
    yield from map(Notice, law.not_checked)
    unknown = sum(
        one.born is None and not any(is_age(skill) for _, own in one.versions() for skill in own.skills)
        for one in employees
    )
    if unknown and any(is_age(word) for rule in law.rules for word in rule.who.words):
        have, adult = (
            ("person has", "counts as an adult") if unknown == 1 else ("people have", "count as adults")
        )
        yield Notice(f"{count(unknown, have, have)} no date of birth, and {adult}.")
    yield Notice(NO_ADVICE)


def _situation(workplace: Workplace, rosters: Sequence[Roster], period: Period) -> _AsWorked:
    """Of the whole rosters that meet the period, with everybody who is in them."""
    workplace = workplace.on_record
    own = [roster for roster in rosters if roster.period.overlaps(period)]
    names = {name for roster in own for name in names_today(roster, workplace.employees).values()}
    gone = [Employee(name=name) for name in sorted(names - {one.name for one in workplace.employees})]
    workplace = replace(
        workplace, employees=(*workplace.employees, *gone), pins=(), availability=(), conflicts=()
    )
    whole = (
        Period(min(one.period.first for one in own), max(one.period.last for one in own)) if own else period
    )
    return _AsWorked(workplace=workplace, period=whole, as_of=BEFORE_ALL, nearby=rosters)


def _findings(situation: _AsWorked, period: Period) -> tuple[list[Breach], list[Breach]]:
    """The breaches that touch the period, and those that the unknown days may yet undo."""
    book, found = Rulebook(situation), defaultdict[bool, list[Breach]](list)
    is_recorded = any(place.attendance for place in situation.published.held)
    clocked = Rulebook(replace(situation, by_the_clock=True)) if is_recorded else book
    works = [Work(person, situation.work.get(person.name, ())) for person in situation.people]
    for at, (kind, scope) in enumerate(book.entries if situation.replanned else ()):
        if scope.is_must and kind.is_audited(scope.rule):
            scope = clocked.entries[at][1] if kind.by_the_clock(scope) else scope
            for breach in _breaches(kind, scope, works):
                if period.overlaps(Period(breach.first_day, breach.last_day)):
                    found[not isinstance(kind, TableKind) or kind.is_certain(scope, breach)].append(breach)
    certain, high = (
        sorted(book.merged(found[side]), key=lambda one: one.first_day) for side in (True, False)
    )
    breached = {(one.id, one.employee) for one in certain}
    return certain, [one for one in high if (one.id, one.employee) not in breached]


def _breaches(kind: Kind, scope: Scope, works: Sequence[Work]) -> Iterator[Breach]:
    situation = scope.situation
    assert isinstance(situation, _AsWorked)
    for work in (works[row] for row in scope.rows):
        yield from kind.check(scope, work)
    if kind.of_team:
        holders = defaultdict(set)
        for name, shifts in situation.work.items():
            for shift in shifts:
                holders[situation.columns[shift.key]].add(situation.named[name].row)
        yield from kind.check_team(scope, holders.__getitem__, None)


def _figures(situation: _AsWorked, person: Person, places: Sequence[Place], period: Period) -> Figures:
    """Rests and runs reach into the rosters around the period."""
    zone, is_work = person.zone, situation.timetable.job_filter(Selection((STANDBY,), negated=True))
    near = list(period.widened(7))
    days = near[7:-7]
    shifts = sorted(
        filter(is_work, (*situation.work[person.name], *person.outside)), key=lambda one: one.start
    )
    paid = paid_by_day(shifts, zone)
    sums = [0, *accumulate(paid[day] for day in near)]
    most = max(sums[at + 7] - sums[at] for at in range(1, len(sums) - 8))
    # The idle end of a week belongs to the audit that has the day before it.
    accounted, end = set(situation.timetable.accounted), period.last
    while end + DAY in accounted and end + DAY not in situation.timetable.known:
        end += DAY
    counted = [day for day in Period(period.first, end) if day in accounted and not person.is_away_on(day)]
    total = Fraction(sum(paid[day] for day in days), SECONDS)
    runs = runs_of({day for one in shifts for day in one.days(zone)})
    return Figures(
        name=person.name,
        places=tuple(sorted(places, key=lambda place: place.shift.start)),
        shortest_rest=min(_rests(shifts, period), default=None),
        longest_run=max(map(len, filter(period.overlaps, runs)), default=0),
        most_hours_in_7_days=Fraction(most, SECONDS),
        average_week=total * 7 / max(7, len(counted)) if counted else None,
        remarks=tuple(_remarks(situation, person, period)),
    )


def _remarks(situation: _AsWorked, person: Person, period: Period) -> Iterator[str]:
    """Which of the pack's words for people they answer to."""
    for word in dict.fromkeys(word for rule in pack(situation.settings.law).rules for word in rule.who.words):
        for rows, spell in situation.vocabulary.spells(Selection((word,))):
            if person.row in rows and spell.overlaps(period):
                what = "Has opted out of the limit on the average week" if word == OPT_OUT else f"Is {word}"
                since = f" from {full_date(spell.first)}" if spell.first > period.first else ""
                yield what + since + (f" until {full_date(spell.last)}." if spell.last < period.last else ".")


def _rests(shifts: Sequence[Shift], period: Period) -> Iterator[Fraction]:
    """The gap within a split day is no rest. That between an early and the same day's night is."""
    ends = accumulate((shift.end for shift in shifts), max)
    for earlier, end, later in zip(shifts, ends, shifts[1:], strict=False):
        is_split = earlier.day == later.day and later.end - earlier.start <= _LONGEST_SPLIT
        if not is_split and (earlier.day in period or later.day in period):
            yield hours(max(later.start, end) - end)
