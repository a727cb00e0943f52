"""A roster or a plan as the ledger of hours reads it, and what it takes over from published ones."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, tzinfo
from fractions import Fraction
from functools import cached_property, lru_cache

from scheduler.domain.basis import CLOSED, FREE, OPEN, UNPLANNED, Basis, Loss, Span, Week
from scheduler.domain.records import Job, Leave
from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import Place, Roster, Shift
from scheduler.domain.settings import Settings
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, MINUTE, SECOND, Period, instant, midnight, wall_time, week_of
from scheduler.domain.workplace import Workplace
from scheduler.period.person import by_employee, joined, within, without
from scheduler.period.presence import WorkingWeeks
from scheduler.period.published import names_today, places_today
from scheduler.period.shifts import shifts_of

_LONG_AGO = datetime(1, 2, 1, tzinfo=UTC)  # a moment that every zone has a date for
_LONG_SHIFT = Fraction(12)  # hours: the most that a day of sickness costs somebody with no shift to go by


@dataclass(frozen=True, eq=False, kw_only=True)
class Sheet:
    """The days of one roster or plan, with everybody under their name of today."""

    period: Period
    settings: Settings
    shifts: Collection[Shift]  # the work of those days
    bases: Mapping[str, Basis]
    places: Mapping[str, Sequence[Place]] = field(default_factory=dict)
    forced: Collection[tuple[str | None, str]] = ()  # a name and a shift's key: theirs in spite of leave

    def week(self, name: str, day: date) -> tuple[date, Week]:
        """The first day of a day's calendar week, and that week as the person has it."""
        first = week_of(day, self.settings.first_weekday)
        return first, self.bases[name].weeks[self.week_at(first)]

    def week_at(self, first: date) -> int:
        """The place among everybody's `weeks` of the one that begins on that day."""
        return ((first - self.period.first).days + 6) // 7

    def letter(self, name: str, day: date) -> str:
        """What the day is to the person."""
        first, week = self.week(name, day)
        return week.days[(day - first).days]

    def work_on(self, name: str, day: date) -> list[Span]:
        """The times of a calendar day at which there is work that the person could usually do."""
        zone, begins = self.settings.zone, datetime.combine(day, time())
        clock = self.bases[name].clock
        usual = [(instant(begins + MINUTE * a, zone), instant(begins + MINUTE * b, zone)) for a, b in clock]
        return within(self._busy, usual) or usual or [day_span(day, zone)]

    @cached_property
    def _busy(self) -> Sequence[Span]:
        return joined((shift.start, shift.end) for shift in self.shifts)


def sheet_of(workplace: Workplace, roster: Roster) -> Sheet:
    """A roster as the ledger reads it."""
    names = names_today(roster, workplace.employees)
    bases = {names[one.name]: one.basis for one in roster.people if one.basis}
    if roster.people and not bases:
        there = set(names.values())
        bases = {name: one for name, one in _reconstructed(workplace, roster).items() if name in there}
    forced = (one for one in roster.broken if one.overrides_leave)
    return Sheet(
        period=roster.period,
        settings=roster.settings,
        shifts=[*roster.shifts, *roster.need],
        bases=bases,
        places=by_employee(places_today(roster, workplace.employees)),
        forced={(names.get(one.employee or ""), key) for one in forced for key in one.keys},
    )


def carried_on(
    workplace: Workplace, new: Sheet, published: Sequence[Sheet], as_of: datetime
) -> dict[str, Basis]:
    """The bases of a plan, with what the `published` rosters of its days and weeks have settled already."""
    zone, period = new.settings.zone, new.period
    today, rows = max(as_of, _LONG_AGO).astimezone(zone).date(), _leave_by_name(workplace)
    old = {day: sheet for sheet in published for day in sheet.period}
    replaced = [sheet for sheet in published if sheet.period.overlaps(period)]
    fresh = joined(day_span(day, zone) for day in period if day not in old)
    unseen = [day for day in period if day not in old and day < today]
    emptied = {one.day for sheet in replaced for one in sheet.shifts} - {one.day for one in new.shifts}
    found, first = {}, week_of(period.first, new.settings.first_weekday)
    starts = [
        first + 7 * DAY * at
        for at in range(new.week_at(week_of(period.last, new.settings.first_weekday)) + 1)
    ]
    days = [Period(day, day + 6 * DAY) for day in starts]
    taken = [{day: old[day] for day in week if day in old} for week in days]
    for name, basis in new.bases.items():
        weeks = tuple(
            _week(name, week, own, period, sheets, today, emptied) if sheets else week
            for week, own, sheets in zip(basis.weeks, days, taken, strict=True)
        )
        known = within(basis.leave, fresh)
        basis = replace(basis, weeks=weeks, leave=joined(known))
        basis = _with_unseen_sickness(basis, rows[name], unseen, new.places.get(name, ()), zone)
        for sheet in (one for one in replaced if name in one.bases):
            before = sheet.bases[name]
            losses = [*before.losses, *_losses(name, sheet, new, rows[name])]
            kept = {(place.shift.start, place.shift.end) for place in new.places.get(name, ())}
            basis = replace(
                basis,
                clock=before.clock if sheet.period.first < today else basis.clock,
                leave=joined([*basis.leave, *before.leave]),
                losses=(
                    *basis.losses,
                    *(one for one in losses if one.day in period and one[1:3] not in kept),
                ),
            )
        found[name] = basis
    return found


def with_losses(workplace: Workplace, old: Roster, new: Roster) -> Roster:
    """A corrected copy of a roster, in which each person's basis has the shifts that it took from them."""
    before, after, rows = sheet_of(workplace, old), sheet_of(workplace, new), _leave_by_name(workplace)
    people = (
        replace(
            one,
            basis=replace(basis, losses=(*basis.losses, *_losses(one.name, before, after, rows[one.name]))),
        )
        if (basis := before.bases.get(one.name))
        else one
        for one in new.people
    )
    return replace(new, people=tuple(people))


def is_sickness(row: Leave) -> bool:
    """Whether leave is of a kind that nobody plans, and that goes before other leave of the same days."""
    return "sick" in fold(row.kind)


def _week(
    name: str,
    week: Week,
    days: Period,
    period: Period,
    published: Mapping[date, Sheet],
    today: date,
    emptied: Collection[date],
) -> Week:
    """A week keeps its working days once it has begun, or where another roster has some of them.

    A published working day that has been `emptied` of all its shifts is closed.
    """
    letters, theirs = list(week.days), {day: one for day, one in published.items() if name in one.bases}
    if settled := next((day for day in theirs if day < today or day not in period), None):
        first, kept = theirs[settled].week(name, settled)
        usual = (kept.days[(day - first).days % 7] for day in days)
        letters = [
            FREE if was == FREE else OPEN if now == FREE else now
            for was, now in zip(usual, letters, strict=True)
        ]
        week = week._replace(on_call=kept.on_call)
    for day, sheet in published.items():
        at, was = (day - days.first).days, sheet.letter(name, day) if day in theirs else UNPLANNED
        is_settled = day < today and day in theirs
        if was != FREE and day in period and ((was == CLOSED and letters[at] == FREE) or day in emptied):
            letters[at] = CLOSED
        elif letters[at] != FREE and was != FREE and day in period:
            letters[at] = was if is_settled or (was, letters[at]) == (UNPLANNED, OPEN) else letters[at]
    return week._replace(days="".join(letters))


def _losses(name: str, old: Sheet, new: Sheet, rows: Sequence[Leave]) -> Iterator[Loss]:
    """The shifts that a person has in one sheet and no longer in the other."""
    own = {place.shift.key: place.shift for place in new.places.get(name, ())}
    ends = {(shift.job, shift.start): shift.end for shift in own.values()}
    for place in old.places.get(name, ()):
        shift = place.shift
        start = ends.get((shift.job, shift.start), shift.start)  # later, if a long job was handed over
        if start >= shift.end or (shift.key in own and not own[shift.key].full_end):
            continue
        hours = shift.hours * Fraction((shift.end - start) // SECOND, (shift.end - shift.start) // SECOND)
        if any(any(occurrences(row, old.settings.zone, start, shift.end)) for row in rows):
            yield Loss(shift.day, start, shift.end, hours, "leave")
            continue
        room = [
            one.maximum
            for one in new.shifts
            if one.key == shift.key or (one.is_need and one.day == shift.day)
        ]
        is_cancelled = not room or (not shift.hourly and max(room) < shift.maximum)
        yield Loss(shift.day, start, shift.end, hours, "cancelled" if is_cancelled else "other")


def _with_unseen_sickness(
    basis: Basis, rows: Sequence[Leave], days: Sequence[date], places: Sequence[Place], zone: tzinfo
) -> Basis:
    """For days that were not planned here: each day of sickness may have cost them a shift."""
    rows = [row for row in rows if is_sickness(row)]
    spans = {day: day_span(day, zone) for day in (days if rows else ())}
    ill = {
        day: within([(one.start, one.end)], [span])[0]
        for day, span in spans.items()
        for row in rows
        for one in occurrences(row, zone, *span)
    }
    if not ill:
        return basis
    longest = max((place.shift.hours for place in places), default=_LONG_SHIFT)
    losses = [Loss(day, start, end, longest, "other") for day, (start, end) in ill.items()]
    return replace(basis, leave=tuple(without(basis.leave, joined(ill.values()))), losses=tuple(losses))


def _reconstructed(workplace: Workplace, roster: Roster) -> dict[str, Basis]:
    """The bases of a roster that was saved without them, from its own shifts and today's rows."""
    zone, days, known = roster.settings.zone, list(roster.period), {job.id for job in workplace.jobs}
    gone = [
        Job(id=f"?{at}", name=one.name, start=wall_time(one.start, zone), end=wall_time(one.end, zone),
            people=one.people, max_people=one.max_people, skills=one.skills, tags=one.tags)
        for at, one in enumerate(shift for shift in roster.shifts if shift.job not in known)
    ]  # fmt: skip
    then = replace(workplace, settings=roster.settings, jobs=(*workplace.jobs, *gone))
    rows, places = _leave_by_name(workplace), by_employee(places_today(roster, workplace.employees))
    busy = {day for shift in roster.shifts for day in shift.days(zone)}
    first = week_of(roster.period.first, roster.settings.first_weekday)
    empty = {(day - first).days for day in days if day not in busy}
    found = {}
    for name, basis in WorkingWeeks(then, roster.period, shifts_of(then, roster.period)).bases.items():
        weeks = (
            week._replace(
                days="".join(
                    CLOSED if one == OPEN and at in empty else one
                    for at, one in enumerate(week.days, 7 * index)
                )
            )
            for index, week in enumerate(basis.weeks)
        )
        found[name] = _with_unseen_sickness(
            replace(basis, weeks=tuple(weeks)), rows[name], days, places[name], zone
        )
    return found


@lru_cache(maxsize=4096)
def day_span(day: date, zone: tzinfo) -> Span:
    return midnight(day, zone), midnight(day + DAY, zone)


def _leave_by_name(workplace: Workplace) -> dict[str, list[Leave]]:
    found = defaultdict(list)
    for row in workplace.leave:
        found[row.employee].append(row)
    return found
