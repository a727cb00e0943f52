"""Changes by hand: from what the manager typed to the places that move, checked and saved together."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from decimal import Decimal

from scheduler.cells.moments import parse_range
from scheduler.cells.numbers import parse_minutes
from scheduler.cells.typed import reading, typed_moment
from scheduler.domain.roster import Attendance, Origin, Place, Roster, Shift
from scheduler.domain.text import listed
from scheduler.domain.time import DAY, Period, day_label, instant, wall_time
from scheduler.domain.workplace import Workplace
from scheduler.editing.entries import is_time_alone
from scheduler.errors import FairshiftError
from scheduler.notices import invocation
from scheduler.period.curves import Curve
from scheduler.period.published import REST, as_today, cut_short, day_of, is_long
from scheduler.period.situation import Situation
from scheduler.planning.reporting.comparison import Comparison, compare
from scheduler.planning.solving.accepting import as_seen_from, with_published_history
from scheduler.planning.solving.by_hand import Judged, handover_time, judged, with_crews
from scheduler.platforms import command
from scheduler.services import publishing, situations
from scheduler.services.publishing import indented
from scheduler.services.rosters import (
    covering,
    fitting,
    job_spellings,
    no_roster_for,
    person_named,
    pick,
    shortest_spelling,
)
from scheduler.storage.store import Store

_OF_FIGURES = ("timezone", "night", "week_start", "country", "fairness", "budget_per", "carry_over")


@dataclass(frozen=True)
class Changed:
    """What a change by hand did, or would do. It makes one roster for each period that it touches."""

    rosters: list[Roster]  # with the number 0 where nothing was saved
    comparisons: list[Comparison]  # with the rosters that they replace
    accepted: list[str]  # the breaches that it accepts
    warnings: list[str]
    history: list[str]  # the breaches that it records as having happened

    @property
    def needs_attention(self) -> bool:
        """Whether any of its rosters has a needed place open, or a broken rule that is not accepted."""
        return any(roster.needs_attention for roster in self.rosters)


@dataclass(frozen=True)
class TypedTimes:
    """The options of `roster worked`."""

    start: str | None = None
    end: str | None = None
    pause: str | None = None
    absent: bool = False


@dataclass(eq=False)
class OpenRoster:
    """A roster that is being changed."""

    saved: Roster | None  # None for days that had no roster
    situation: Situation  # before the change
    edited: Roster
    touched: bool = False

    def shifts(self) -> list[Shift]:
        """Its shifts: those that have started as they were worked, and the others by today's data."""
        known = self.situation.published.shifts.values()
        found = [*(shift for shift in known if shift.start < self.situation.as_of), *self.situation.shifts]
        held = {place.shift.key for place in self.edited.places}
        return [shift for shift in found if not shift.hourly or shift.key in held]

    def place(self, holder: str, shift: Shift) -> Place:
        """Somebody's place in a shift that they have."""
        return next(one for one in self.edited.places if (one.employee, one.shift.key) == (holder, shift.key))

    def holders(self, shift: Shift) -> list[str]:
        """Who has one of its shifts."""
        return [place.employee for place in self.edited.places if place.shift.key == shift.key]


class Change:
    """Opens rosters by day, moves places in them, and then checks and saves all that it has touched."""

    def __init__(self, store: Store, as_of: datetime | None, number: int | None = None) -> None:
        self._store, self._as_of, self.workplace = store, as_of, store.workplace()
        self._asked = None if number is None else pick(store, number)
        self._open: dict[Period, OpenRoster] = {}
        if self._asked and self._asked.state == "superseded":
            raise FairshiftError(
                f"Roster {number} has been replaced, so nothing was changed. "
                "Look at the newer one with `fairshift roster list`, and try again."
            )

    def roster_for(self, day: date) -> OpenRoster:
        """The roster that was asked for, else the one published for the day, else its newest draft."""
        if found := next((one for period, one in self._open.items() if day in period), None):
            return found
        if self._asked and day not in self._asked.period:
            raise FairshiftError(f"Roster {self._asked.number} covers {self._asked.period}, and not {day}.")
        return self._opened(self._asked or covering(self._store, day), day)

    def jobs_on(self, day: date) -> list[tuple[OpenRoster, Shift]]:
        """The jobs that start on a day, and those of several days that are on it, each with its roster."""
        own, zone = self.roster_for(day), self.workplace.settings.zone
        earlier = [
            self._open.get(roster.period) or self._opened(roster, day)
            for roster in own.situation.nearby
            if roster.period.last < own.situation.period.first
            and any(is_long(one.shift) and day in one.shift.days(zone) for one in roster.places)
        ]
        if not own.saved and not earlier:
            raise no_roster_for(self._store, day)
        return [
            (roster, shift)
            for roster in (*earlier, *([own] if own.saved else []))
            for shift in roster.shifts()
            if shift.day == day or (is_long(shift) and day in shift.days(zone))
        ]

    def person(self, typed: str, day: date) -> str:
        """An employee, or somebody who was removed and is still in the day's roster."""
        rostered = (person.name for person in self.roster_for(day).edited.people)
        return person_named(typed, [*(one.name for one in self.workplace.employees), *rostered])

    def freed(self, roster: OpenRoster, shift: Shift, day: date, holder: str) -> tuple[OpenRoster, Shift]:
        """Takes a place from its holder, and returns what is open: the shift, or the rest of a long one."""
        place = roster.place(holder, shift)
        at = handover_time(roster.situation, place, day)
        if at is None:
            self.staff(roster, shift, [name for name in roster.holders(shift) if name != holder])
            return roster, shift
        if shift.full_end:
            handed = day_label(day_of(shift.end, self.workplace.settings.zone))
            raise FairshiftError(
                f"{shift.label} is handed over on {handed} already. For a sooner day, undo that, "
                f"or record {holder}'s leave and solve the period again."
            )
        roster.edited, rest = cut_short(roster.edited, place, at)
        roster.touched = True
        later = roster if rest.day in roster.situation.period else self.roster_for(rest.day)
        self.staff(later, rest, [])
        return later, rest

    def staff(self, roster: OpenRoster, shift: Shift, names: Sequence[str]) -> None:
        """Sets who has a shift."""
        employed = {one.name for one in self.workplace.employees}.union(roster.holders(shift))
        if (gone := [name for name in names if name not in employed]) and not roster.situation.has_begun(
            shift
        ):
            raise FairshiftError(
                f"{gone[0]} is no longer an employee, and can be given only a shift that is past."
            )
        roster.edited, roster.touched = with_crews(roster.edited, [(shift, names)]), True

    def situation_of(self, roster: OpenRoster) -> Situation:
        """A roster's situation, with the other published rosters as they are now edited."""
        others = {
            one.saved.number: one.edited
            for one in self._open.values()
            if one.touched and one.saved and one is not roster
        }
        if not others:
            return roster.situation
        return replace(
            roster.situation, nearby=[others.get(one.number, one) for one in roster.situation.nearby]
        )

    def finish(self, force: bool, dry_run: bool) -> Changed:
        """Checks the change, and saves a new roster for each that it touched, published if that one was."""
        touched = [one for _, one in sorted(self._open.items()) if one.touched]
        results = [
            (one.saved, judged(one.situation, one.saved, self.situation_of(one), one.edited, force))
            for one in touched
        ]
        published = [not one.saved or one.saved.state == "published" for one in touched]
        return concluded(None if dry_run else self._store, results, published, "hand")

    def _opened(self, saved: Roster | None, day: date) -> OpenRoster:
        period = saved.period if saved else Period(day, day)
        as_of = self._as_of or (situations.now_for(saved) if saved else datetime.now(UTC))
        workplace = _as_it_stood(self.workplace, saved, as_of) if saved else self.workplace
        situation = situations.load(self._store, period, as_of, workplace)
        situation = as_seen_from(situation, saved) if saved else situation
        edited = as_today(saved, self.workplace.employees) if saved else blank(self.workplace, period)
        if edited.state == "draft":  # it may be older than what has been recorded as worked
            edited = with_published_history(situation, edited)
        self._open[period] = OpenRoster(saved, situation, edited)
        return self._open[period]


def _as_it_stood(workplace: Workplace, roster: Roster, as_of: datetime) -> Workplace:
    """For a roster whose shifts have all begun, with the settings that its figures go by."""
    if roster.state == "draft" or any(shift.start >= as_of for shift in roster.shifts):
        return workplace
    kept = {name: getattr(roster.settings, name) for name in _OF_FIGURES}
    return replace(workplace, settings=replace(workplace.settings, **kept))


def blank(workplace: Workplace, period: Period) -> Roster:
    """A roster with everybody in it and no places, to be edited."""
    empty = Roster(
        period=period,
        status="feasible",
        value=Decimal(0),
        bound=Decimal(0),
        solver="hand",
        seconds=0,
        seed=0,
        settings=workplace.settings,
        created_at=datetime.now(UTC),
        open_places=0,
        places=(),
        gaps=(),
        people=(),
    )
    return as_today(empty, workplace.employees)


def concluded(
    store: Store | None,
    results: Sequence[tuple[Roster | None, Judged]],
    publish: Sequence[bool],
    origin: Origin,
) -> Changed:
    """Refuses the judged rosters or saves them, each as a change of the one beside it, if given a store."""
    if impossible := _once(text for _, one in results for text in one.impossible):
        raise FairshiftError(
            f"Nothing was changed: nobody can work two shifts at once.{publishing.indented(impossible)}\n"
            "Give the other shift away first or use `fairshift roster swap`; if it is past, correct its "
            "times with `fairshift roster worked`."
        )
    if refused := _once(breach.reason for _, one in results for breach in one.refused):
        raise FairshiftError(
            f"Nothing was changed, since with this change:{publishing.indented(refused)}\n"
            "To accept that and save it all the same, add --force."
        )
    now, rosters = datetime.now(UTC), []
    for (old, one), published in zip(results, publish, strict=True):
        roster = replace(one.roster, origin=origin, replaces=old.number if old else None, created_at=now)
        if store:
            roster = store.add_roster(roster)
            roster = publishing.put_in_force(store, roster, now) if published else roster
        rosters.append(replace(roster, state="published" if published else "draft"))
    history = _once(breach.reason for _, one in results for breach in one.history)
    return Changed(
        rosters,
        comparisons=[
            compare(old or replace(new, places=(), gaps=()), new)
            for (old, _), new in zip(results, rosters, strict=True)
            if old or origin == "hand"
        ],
        accepted=_once(b.reason for _, one in results for b in one.accepted if b.reason not in history),
        history=history,
        warnings=_once(fault.reason for _, one in results for fault in one.faults),
    )


def _once(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(texts))


Job = tuple[OpenRoster, Shift]


def give(change: Change, employee: str, day: date, job: str, instead_of: str | None) -> None:
    """Gives somebody the named holder's place of a job, else an open one, else the only holder's."""
    jobs = change.jobs_on(day)
    name = change.person(employee, day)
    holder = None if instead_of is None else change.person(instead_of, day)
    if _give_hours(change, name, day, job, holder):
        return
    found = _named(change, job, jobs, f"on {day_label(day)}")
    theirs = [(roster, shift) for roster, shift in found if holder in roster.holders(shift)]
    roster, shift = _only(change, _starting(theirs or found, day), jobs, f"'{job}' fits several jobs")
    crew = roster.holders(shift)
    present = [one for one in crew if roster.place(one, shift).worked]  # a no-show stays on record
    if name in crew:
        raise FairshiftError(f"{name} has {shift.label} already.")
    if holder and holder not in crew:
        raise FairshiftError(f"{holder} does not have {shift.label}: {listed(crew, 20) or 'nobody'} does.")
    if not holder and present and len(present) >= shift.people:
        if len(present) > 1:
            raise FairshiftError(
                f"{shift.label} has no open place. Say whose {name} takes, with --instead-of: "
                f"{listed(present, 20)} have it."
            )
        holder = present[0]
    if holder:
        roster, shift = change.freed(roster, shift, day, holder)
    elif day > shift.day and roster.situation.has_begun(shift):
        # The days on which a long job had nobody stay open.
        first = roster
        change.staff(roster, shift, [*crew, name])
        roster, shift = change.freed(roster, shift, day, name)
        part = next(one for one in first.edited.shifts if one.key + REST == shift.key)
        change.staff(first, part, [])
    change.staff(roster, shift, [*roster.holders(shift), name])


def _give_hours(change: Change, name: str, day: date, job: str, holder: str | None) -> bool:
    """Gives a shift by the hour, in place of those that they and the `holder` have of its curve.

    False if `job` is no such job.
    """
    roster, zone = change.roster_for(day), change.workplace.settings.zone
    situation, shift = roster.situation, _shift_meant(roster.situation, roster.edited, day, job, name, holder)
    if shift is None:
        return False
    if name in roster.holders(shift):
        raise FairshiftError(f"{name} has {shift.label} {shift.clock(zone)} already.")
    for who in filter(None, (name, holder)):
        own = [
            one
            for _, one in jobs_of(change, who, day)
            if situation.curves.of(one) is situation.curves.of(shift)
        ]
        if who == holder and not own:
            raise FairshiftError(f"{holder} has no shift on {shift.label}.")
        for one in own:
            change.freed(roster, one, day, who)
    change.staff(roster, shift, [*roster.holders(shift), name])
    return True


def drop(change: Change, employee: str, day: date, job: str | None) -> None:
    """Opens somebody's place in the named job, or in their only job of the day."""
    name = change.person(employee, day)
    roster, shift = change.freed(*_own_job(change, name, day, job), day, name)
    roster.edited = replace(roster.edited, dropped=(*roster.edited.dropped, (name, shift.work_key)))


def swap(change: Change, employee: str, day: date, other: str, other_day: date) -> None:
    """Gives each of two people the other's jobs of that person's day. One of them may have none."""
    one, two = change.person(employee, day), change.person(other, other_day)
    if one == two:
        raise FairshiftError(f"{one} is named twice. A swap is between two people.")
    sides = ((one, day, two), (two, other_day, one))
    moves = [
        (job, giver, when, taker) for giver, when, taker in sides for job in jobs_of(change, giver, when)
    ]
    if not moves:
        raise FairshiftError(
            f"There is nothing to swap: {one} has no shift on {day_label(day)}, and {two} has none on "
            f"{day_label(other_day)}. {_days_worked(change, one, day)} {_days_worked(change, two, other_day)}"
        )
    for giver, when, taker in sides if day != other_day else ():  # one of two dates may be a slip
        if not jobs_of(change, giver, when):
            invocation().say(f"{giver} has no shift on {day_label(when)}, so {taker} gets none in return.")
    shared = [shift for (roster, shift), _, _, taker in moves if taker in roster.holders(shift)]
    moves = [move for move in moves if move[0][1] not in shared]
    if shared and (day != other_day or not moves):
        raise FairshiftError(f"{one} and {two} both have {shared[0].label}, so they cannot swap it.")
    for job, giver, when, taker in moves:
        roster, shift = change.freed(*job, when, giver)
        change.staff(roster, shift, [*roster.holders(shift), taker])


def worked(change: Change, employee: str, day: date, job: str | None, typed: TypedTimes) -> None:
    """Records what somebody really worked of a shift. With nothing typed, it was as planned."""
    name = change.person(employee, day)
    roster, shift = _own_job(change, name, day, job)
    place = roster.place(name, shift)
    real = _attendance(place, typed, roster.situation.settings.zone)
    if roster.edited.state != "published":
        raise FairshiftError(
            f"Roster {roster.edited.number} is a draft. Only published shifts can be worked."
        )
    if not roster.situation.has_begun(shift):
        fix = f" To let {name} off: {command('roster drop', name, day)}" if typed.absent else ""
        raise FairshiftError(f"{shift.label} has not started, so there is nothing to record yet.{fix}")
    if real == place.attendance:
        raise FairshiftError(
            f"That is what is on record for {name}'s {shift.label}. Give --start, --end, --break or --absent."
        )
    places = (replace(one, attendance=real) if one is place else one for one in roster.edited.places)
    roster.edited, roster.touched = replace(roster.edited, places=tuple(places)), True


def _attendance(place: Place, typed: TypedTimes, zone: tzinfo) -> Attendance | None:
    """What is not typed stays as it was recorded. None where all is as it was planned."""
    shift, times = place.shift, (typed.start, typed.end, typed.pause)
    if typed.absent and any(times):
        raise FairshiftError("Give --absent for a no-show, or the times that were worked, not both.")
    if not any(times):
        return Attendance(absent=True) if typed.absent else None
    known = place.worked or shift
    start = _nearest(typed.start, "--start", shift.start, zone) if typed.start else known.start
    end = _nearest(typed.end, "--end", shift.end, zone) if typed.end else known.end
    with reading(typed.pause or "", "--break"):
        minutes = parse_minutes(typed.pause) if typed.pause else known.break_minutes
    first, last = (f"{wall_time(moment, zone):%Y-%m-%d %H:%M}" for moment in (start, end))
    if end <= start:
        raise FairshiftError(
            f"That would end at {last}, which is not after its start at {first}. "
            'Use the 24-hour clock, or give the day too, as in --end "2027-01-05 02:00".'
        )
    if timedelta(minutes=minutes) >= end - start:
        raise FairshiftError(
            f"A break of {minutes} minutes leaves no work from {first} to {last}. Give a shorter --break."
        )
    real = Attendance(
        start=None if start == shift.start else start,
        end=None if end == shift.end else end,
        break_minutes=None if minutes == shift.break_minutes else minutes,
    )
    return None if real == Attendance() else real


def _nearest(text: str, what: str, planned: datetime, zone: tzinfo) -> datetime:
    """A time of day alone is the one that is nearest to the planned time."""
    if not is_time_alone(text):
        return typed_moment(text, zone, what)
    days = Period(day_of(planned, zone), day_of(planned, zone)).widened(1)
    moments = (typed_moment(f"{day} {text}", zone, what) for day in days)
    return min(moments, key=lambda moment: abs(moment - planned))


def _own_job(change: Change, name: str, day: date, job: str | None) -> Job:
    """Somebody's place in the named job, or in their only job of the day."""
    jobs = jobs_of(change, name, day)
    if not jobs:
        raise FairshiftError(f"{name} has no shift on {day_label(day)}. {_days_worked(change, name, day)}")
    found = jobs if job is None else _named(change, job, jobs, f"of {name}'s on {day_label(day)}")
    return _only(change, found, jobs, f"{name} has several shifts")


def jobs_of(change: Change, name: str, day: date) -> list[Job]:
    """Somebody's jobs that start on a day, else the one of several days that they are in the middle of."""
    return _starting([job for job in change.jobs_on(day) if name in job[0].holders(job[1])], day)


def _starting(jobs: Sequence[Job], day: date) -> list[Job]:
    return [job for job in jobs if job[1].day == day] or list(jobs)


def _named(change: Change, typed: str, jobs: Sequence[Job], where: str) -> list[Job]:
    zone = change.workplace.settings.zone
    if found := fitting(typed, jobs, lambda job: job_spellings(job[1], zone)):
        return found
    there_are = f"There are:{_choices(change, jobs, jobs)}" if jobs else "That day has no jobs."
    raise FairshiftError(f"There is no job '{typed}' {where}. {there_are}")


def _only(change: Change, found: Sequence[Job], jobs: Sequence[Job], problem: str) -> Job:
    if len(found) > 1:
        raise FairshiftError(f"{problem} that day. Name one as JOB:{_choices(change, found, jobs)}")
    return found[0]


def _choices(change: Change, shown: Sequence[Job], jobs: Sequence[Job]) -> str:
    """A line for each job, which begins with what to type for it."""
    zone, others = change.workplace.settings.zone, [shift for _, shift in jobs]
    return indented(
        [
            f"{shortest_spelling(shift, others, zone)}: {shift.clock(zone)}, "
            f"{listed(roster.holders(shift)) or 'open'}"
            for roster, shift in shown
        ]
    )


def _days_worked(change: Change, name: str, day: date) -> str:
    """'Ada works on Mon 4 Jan and Wed 6 Jan.', for the few days that are nearest."""
    days = {place.shift.day for place in change.roster_for(day).edited.places if place.employee == name}
    near = sorted(sorted(days, key=lambda other: (abs(other - day), other))[:5])
    return (
        f"{name} works on {listed([day_label(one) for one in near])}."
        if near
        else f"{name} has none in that roster."
    )


def _shift_meant(
    situation: Situation, roster: Roster, day: date, typed: str, name: str, holder: str | None
) -> Shift | None:
    """The shift that `name` is to have, from 'Floor 09:00-14:00', '9-14' or 'Floor'. None for a fixed job."""
    zone, words = situation.settings.zone, typed.split()
    curves = [curve for curve in situation.curves.all if curve.day == day]
    work = [
        *(one for one in situation.all_shifts if one.day == day and not one.hourly),
        *(one.span for one in curves),
    ]

    def named(job: str) -> list[Curve]:
        found = fitting(job, work, lambda shift: job_spellings(shift, zone))
        return [curve for curve in curves if curve.span in found]

    for at in range(len(words)) if curves else ():
        job, both = " ".join(words[:at]), parse_range(" ".join(words[at:]))
        if both and both[0].time is not None and both[1].time is not None:
            is_fixed = any(
                not one.hourly for one in fitting(typed, work, lambda one: job_spellings(one, zone))
            )
            if meant := named(job) if job else [] if is_fixed else curves:
                return situation.as_known(_timed(meant, typed, both[0].time, both[1].time))
    return _untimed(situation, roster, meant, name, holder) if (meant := named(typed)) else None


def _timed(curves: Sequence[Curve], typed: str, start: timedelta, end: timedelta) -> Shift:
    day, zone, length = curves[0].day, curves[0].zone, (end - start) % DAY or DAY
    starts = [datetime.combine(one, time()) + start for one in (day, day + DAY)]
    spans = [(instant(one, zone), instant(one + length, zone)) for one in starts]
    found = [curve.shift(*span) for curve in curves for span in spans if curve.holds(*span)]
    if len({(one.name, one.location) for one in found}) == 1:
        return found[0]
    hours = listed([job_spellings(curve.span, zone)[-1] for curve in curves])
    problem = "could be one of several jobs" if found else "is not within the job's hours"
    raise FairshiftError(f"'{typed}' {problem}. {day_label(day)} has {hours}.")


def _untimed(
    situation: Situation, roster: Roster, curves: Sequence[Curve], name: str, holder: str | None
) -> Shift:
    """The holder's shift, or else the one stretch that is short. Whoever has a shift next to it stays on."""
    of, span = situation.curves.of, curves[0].span
    places = [place for place in roster.places if place.shift.hourly and of(place.shift) in curves]
    short = [gap.shift for gap in roster.gaps if gap.shift.hourly and of(gap.shift) in curves]
    wanted = [place.shift for place in places if place.employee == holder] if holder else short
    if holder and not wanted:
        raise FairshiftError(f"{holder} has no shift on {span.label}.")
    if len(wanted) == 1 and (curve := of(one := wanted[0])):
        own = next(
            (place.shift for place in places if place.employee == name and of(place.shift) is curve), None
        )
        if own and own.start <= one.end and one.start <= own.end:
            return situation.as_known(curve.shift(min(own.start, one.start), max(own.end, one.end)))
        if not own and (shift := one if holder else situation.to_fill(one)):
            return shift
    example = job_spellings(next(iter(curves[0].menu), span), curves[0].zone)[-1]
    raise FairshiftError(
        f'{span.name} is planned by the hour. Give the times that {name} is to work, as in "{example}".'
    )
