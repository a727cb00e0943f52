"""What the published rosters mean for a period: history, holders, neighbours and handovers.

When a job of several days is handed over in the middle, its holder keeps the first part, which stays in its
roster with an earlier end and the job's own end as `full_end`. The rest is worked out from that. It is a
shift like any other, and belongs to the period in which it starts.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, tzinfo
from decimal import Decimal
from fractions import Fraction
from math import ceil

from scheduler import limits
from scheduler.domain.records import Employee
from scheduler.domain.roster import Breach, Gap, Place, Roster, Shift, Standing
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, MINUTE, SECOND, Period, midnight
from scheduler.domain.workplace import Workplace

_AGAIN = "+"  # added to the key of a shift that was worked and then moved to a later time
REST = ">"  # ends the key of the rest of a job


@dataclass(frozen=True)
class Published:
    """Published places in and around a period, under their holders' names of today.

    They have their planned times. A `Person` has them `as_worked`.
    """

    history: list[Place] = field(default_factory=list)  # of the period, and started
    held: list[Place] = field(default_factory=list)  # of the period, and still to come
    outside: list[Place] = field(default_factory=list)  # of the neighbouring days
    past_gaps: list[Gap] = field(default_factory=list)  # started with places open
    shifts: dict[str, Shift] = field(default_factory=dict)  # of the period, by key
    former: dict[str, Standing] = field(default_factory=dict)  # who was in it, and is no employee now
    periods: list[Period] = field(default_factory=list)
    remainders: list[Shift] = field(default_factory=list)  # of long jobs that were handed over


def reach(workplace: Workplace) -> int:
    """How many days before and after a period can bear on it."""
    employees = workplace.employees
    rest = max([workplace.settings.rest_hours, *(employee.rest_hours or 0 for employee in employees)])
    longest = max(((job.end - job.start).days + 1 for job in workplace.jobs), default=1)
    streak = max((employee.max_days_in_a_row or 0 for employee in employees), default=0)
    return min(limits.PERIOD_DAYS, max(streak, longest + max(7, ceil(rest / 24) + 1)))


def names_today(roster: Roster, employees: Sequence[Employee]) -> dict[str, str]:
    """Each name in a roster as that person is called now. A name that is used again is somebody else's."""
    by_row = {employee.row: employee.name for employee in employees if employee.row is not None}
    by_name = {fold(employee.name): employee for employee in employees}
    names = {}
    for one in roster.people:
        name = by_row.get(one.employee_row or 0) or one.known_as or one.name
        if one.employee_row not in by_row and (namesake := by_name.get(fold(name))):
            is_other = one.employee_row is not None and namesake.row is not None
            name = f"{name} (former)" if is_other else namesake.name
        names[one.name] = name
    return names


def places_today(roster: Roster, employees: Sequence[Employee]) -> list[Place]:
    """A roster's places, under the names that their holders have now."""
    names = names_today(roster, employees)
    if all(name == now for name, now in names.items()):
        return list(roster.places)
    return [
        place if names[place.employee] == place.employee else replace(place, employee=names[place.employee])
        for place in roster.places
    ]


def as_worked(places: Iterable[Place]) -> list[Place]:
    """The places with the times that were really worked, and without no-shows."""
    return [
        replace(place, shift=worked, attendance=None) if place.attendance else place
        for place in places
        if (worked := place.worked)
    ]


def as_today(roster: Roster, employees: Sequence[Employee]) -> Roster:
    """The roster with everybody under their name of today, and with those who have joined since."""
    names = names_today(roster, employees)
    known = set(names.values())
    joiners = [
        Standing(
            name=one.name,
            employee_row=one.row,
            score=Decimal(0),
            satisfaction=Decimal(0),
            effort=Fraction(0),
            budget=None,
            hours=Fraction(0),
            jobs=0,
            counted=False,
        )
        for one in employees
        if one.name not in known
    ]

    def renamed(breaches: Sequence[Breach]) -> tuple[Breach, ...]:
        return tuple(replace(one, employee=names.get(one.employee or "", one.employee)) for one in breaches)

    return replace(
        roster,
        places=tuple(places_today(roster, employees)),
        people=(*(replace(one, name=names[one.name]) for one in roster.people), *joiners),
        broken=renamed(roster.broken),
        unmet=renamed(roster.unmet),
        dropped=tuple((names.get(name, name), key) for name, key in roster.dropped),
    )


def sort_out(
    rosters: Sequence[Roster],
    workplace: Workplace,
    period: Period,
    as_of: datetime,
    keep: Roster | None = None,
) -> Published:
    """Sorts the places of published rosters by what they mean for a period at the moment `as_of`.

    With `keep`, the places that count as held are that roster's, and not the published ones.
    """
    employees, found = workplace.employees, Published()
    everybody: dict[str, Standing] = {}
    begun: set[str] = set()  # the people of the period's rosters that have begun
    for roster in rosters:
        found.periods.append(roster.period)
        names = names_today(roster, employees)
        if roster.period.overlaps(period):
            everybody |= {names[one.name]: one for one in roster.people}
            begun.update(
                names.values() if midnight(roster.period.first, roster.settings.zone) < as_of else ()
            )
        for place in places_today(roster, employees):
            if place.shift.day not in period:
                found.outside.append(place)
            else:
                (found.history if place.shift.start < as_of else found.held).append(place)
                found.shifts[place.shift.key] = place.shift
        gaps = [gap for gap in roster.gaps if gap.shift.day in period]
        found.past_gaps.extend(gap for gap in gaps if gap.shift.start < as_of)
        found.shifts.update({gap.shift.key: gap.shift for gap in gaps})
        found.remainders.extend(rest for rest in _remainders(roster, workplace) if rest.day in period)
    gone = begun.union(place.employee for place in found.history) - {one.name for one in employees}
    found.former.update({name: everybody[name] for name in sorted(gone)})
    if keep:
        started = {key for key, shift in found.shifts.items() if shift.start < as_of}
        found.held[:] = [place for place in places_today(keep, employees) if place.shift.key not in started]
    return found


def still_to_plan(shifts: Sequence[Shift], published: Published, as_of: datetime) -> list[Shift]:
    """Today's shifts under their published keys, without those that are history.

    The rest of a long job that was handed over is among them.
    """
    if published.remainders:
        shifts = sorted([*shifts, *published.remainders], key=lambda one: (one.start, one.end, one.key))
    known, keys = published.shifts, {shift.key for shift in shifts}
    # A job that was removed and entered again has a new id, and is the same work.
    orphans = {_likeness(shift): key for key, shift in known.items() if key not in keys}
    remaining = []
    for shift in shifts:
        key = shift.key if shift.key in known else orphans.pop(_likeness(shift), shift.key)
        while key in known and known[key].start < as_of:
            if key + _AGAIN not in known and shift.start < max(as_of, known[key].end):
                break
            key += _AGAIN
        else:
            remaining.append(shift if key == shift.key else replace(shift, key=key))
    return remaining


def _remainders(roster: Roster, workplace: Workplace) -> list[Shift]:
    """The rest of each job that was cut short in this roster, unless the job has been removed."""
    parts: tuple[Place | Gap, ...] = (*roster.places, *roster.gaps)
    firsts = {part.shift for part in parts if part.shift.full_end}
    jobs = {job.id for job in workplace.jobs} if firsts else set()
    return [rest_of(first, workplace.settings.zone) for first in firsts if first.job in jobs]


def _likeness(shift: Shift) -> tuple[str, datetime, datetime, str]:
    return fold(shift.name), shift.start, shift.end, fold(shift.location)


def is_running(shift: Shift, now: datetime) -> bool:
    """Whether a job of more than 24 hours has started and not ended. A shorter one is never split."""
    return is_long(shift) and shift.start < now < shift.end


def is_remainder(shift: Shift) -> bool:
    """Whether the shift is what was left of a long job when its holder had to stop."""
    return shift.key.endswith(REST)


def is_long(shift: Shift) -> bool:
    """Whether it lasts more than 24 hours."""
    return shift.end - shift.start > DAY


def next_minute(moment: datetime) -> datetime:
    """The first whole minute that is not before this moment."""
    whole = moment.replace(second=0, microsecond=0)
    return whole if whole == moment else whole + MINUTE


def day_of(moment: datetime, zone: tzinfo) -> date:
    """The local day of an instant."""
    return moment.astimezone(zone).date()


def rest_of(first: Shift, zone: tzinfo) -> Shift:
    """What is left of a job after its `first` part, which must have a `full_end`."""
    assert first.full_end
    left = (first.full_end - first.end) / (first.end - first.start)
    return replace(
        first,
        key=first.key + REST,
        day=day_of(first.end, zone),
        start=first.end,
        end=first.full_end,
        full_end=None,
        break_minutes=round(first.break_minutes * left),
    )


def cut_short(roster: Roster, place: Place, at: datetime) -> tuple[Roster, Shift]:
    """The roster with one of its places ending at `at`, and the rest of that place, which nobody has.

    The break and the effort are divided by time. Others who hold the same job keep the whole of it.
    """
    whole = place.shift
    part = Fraction((at - whole.start) // SECOND, (whole.end - whole.start) // SECOND)
    shared = whole.people > 1 or sum(one.shift.key == whole.key for one in roster.places) > 1
    first = replace(
        whole,
        key=f"{whole.key}<{place.slot}" if shared else whole.key,
        end=at,
        full_end=whole.full_end or whole.end,
        people=1,
        min_people=None,
        max_people=None,
        break_minutes=round(whole.break_minutes * part),
    )
    others = replace(whole, people=max(0, whole.people - 1))
    worked = replace(place, shift=first, effort=Fraction(round(place.effort * part * 3600), 3600))
    places = [
        worked if one.slot == place.slot else replace(one, shift=others)
        for one in roster.places
        if one.shift.key == whole.key
    ]
    cut = replace(
        roster,
        places=(*(one for one in roster.places if one.shift.key != whole.key), *places),
        gaps=tuple(replace(gap, shift=others) if gap.shift.key == whole.key else gap for gap in roster.gaps),
    )
    return cut, rest_of(first, roster.settings.zone)
