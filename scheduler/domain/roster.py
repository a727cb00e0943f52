"""A saved roster. It holds its own copy of all that it shows, so later edits never change it."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta, tzinfo
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Literal

from scheduler import limits
from scheduler.domain.basis import Basis
from scheduler.domain.settings import Settings
from scheduler.domain.text import HUNDREDTHS, with_clock
from scheduler.domain.time import DAY, Period, daily_span, day_label, hours, midnight, wall_time
from scheduler.notices import Notice

State = Literal["draft", "published", "superseded"]
Origin = Literal["solve", "run", "hand", "import"]

SATURDAY = 5
ON_LEAVE = "leave"  # the `rule` of a breach of somebody's leave
_NIGHT_SHIFT = timedelta(hours=3)  # so much of a shift must fall in the night


@dataclass(frozen=True, slots=True, kw_only=True)
class Shift:
    """One occurrence of a job. `start` and `end` are instants."""

    key: str  # names the occurrence in every roster, even after it is moved; unique in a roster
    job: str  # the job's id
    name: str
    day: date  # the local day on which it starts
    start: datetime
    end: datetime
    people: int
    priority: int = 1
    skills: tuple[str, ...] = ()
    location: str = ""
    tags: tuple[str, ...] = ()
    min_people: int | None = None  # as the job has it: see `minimum`
    max_people: int | None = None  # as the job has it: see `maximum`
    break_minutes: int = 0
    optional: bool = False
    note: str = ""
    full_end: datetime | None = None  # where the job ends, if the rest of it is a shift of its own
    hourly: bool = False  # of a curve: see `is_need` and `is_chosen`

    def __hash__(self) -> int:
        return hash(self.key)  # far quicker than by every field

    @property
    def is_need(self) -> bool:
        """Whether it is a stretch of need by the hour. Nobody holds one: chosen shifts cover it."""
        return self.hourly and self.people > 0

    @property
    def is_chosen(self) -> bool:
        """Whether its times were chosen to cover need by the hour. It has no head count of its own."""
        return self.hourly and not self.people

    @property
    def work_key(self) -> str:
        """The key of what a holder can be taken off: the shift or, by the hour, its job for that day."""
        return self.key.rpartition("/")[0] if self.hourly else self.key

    @property
    def minimum(self) -> int:
        """The safe head count."""
        return 0 if self.optional else min(self.people, 1 if self.min_people is None else self.min_people)

    @property
    def maximum(self) -> int:
        """The most people that it may have."""
        return limits.PEOPLE_PER_JOB if self.is_chosen else max(self.people, self.max_people or 0)

    @property
    def hours(self) -> Fraction:
        """Paid hours: its length less its break."""
        return hours(max(timedelta(0), self.end - self.start - timedelta(minutes=self.break_minutes)))

    def days(self, zone: tzinfo) -> list[date]:
        """The day on which it starts and, if it lasts over 24 hours, each later one of which it covers 12."""
        days = [self.day]
        if self.end - self.start > DAY:
            while self.end - midnight(days[-1] + DAY, zone) >= DAY / 2:
                days.append(days[-1] + DAY)
        return days

    def weekends(self, zone: tzinfo) -> set[date]:
        """The Saturday of each weekend that one of its `days` is on."""
        return {
            day - DAY * (day.weekday() - SATURDAY) for day in self.days(zone) if day.weekday() >= SATURDAY
        }

    def is_night(self, zone: tzinfo, night: str) -> bool:
        """Whether three hours or more of it fall in the hours of the setting `night`, or all of those.

        For a stretch of need by the hour, which is only a part of any shift, half of it is enough.
        """
        least = min(_NIGHT_SHIFT, (self.end - self.start) / 2) if self.is_need else _NIGHT_SHIFT
        for eve in (self.day - DAY, self.day, self.day + DAY):
            falls, ends = daily_span(night, eve, zone)
            if min(self.end, ends) - max(self.start, falls) >= min(least, ends - falls):
                return True
        return False

    @property
    def title(self) -> str:
        """'Night', or 'Night (Ward A)'."""
        return self.name + f" ({self.location})" * bool(self.location)

    @property
    def label(self) -> str:
        """'Tue 5 Jan, Night'."""
        return f"{day_label(self.day)}, {self.title}"

    def when(self, zone: tzinfo) -> str:
        """'Tue 5 Jan, Night 22:00-06:00'."""
        return with_clock(self.label, self.clock(zone))

    def beside_clock(self, zone: tzinfo) -> str:
        """Its title for a table that gives its times too, and so need not repeat a name that is those."""
        return self.location if self.name == self.clock(zone) else self.title

    def clock(self, zone: tzinfo) -> str:
        """'22:00-06:00'. A job of a whole day or more says how much later it ends: '08:00-08:00 +1d'."""
        start, end = wall_time(self.start, zone), wall_time(self.end, zone)
        later = f" +{(end.date() - start.date()).days}d" if end - start >= DAY else ""
        after_midnight = f"{day_label(start.date())[:3]} " if self.hourly and start.date() > self.day else ""
        return f"{after_midnight}{start:%H:%M}-{end:%H:%M}{later}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Attendance:
    """What one person really worked of a shift. What is None was as planned."""

    start: datetime | None = None
    end: datetime | None = None
    break_minutes: int | None = None
    absent: bool = False  # a no-show


@dataclass(frozen=True, slots=True, kw_only=True)
class Place:
    """A filled place. `slot` tells a shift's places apart; a holder keeps it from roster to roster."""

    shift: Shift
    slot: int
    employee: str  # the name of one of the roster's `people`
    satisfaction: Decimal
    effort: Fraction
    by_hand: bool = False  # the manager gave it
    attendance: Attendance | None = None  # only the manager sees it

    @property
    def liking(self) -> int:
        """Its rating in hundredths. For a shift by the hour, `satisfaction` is that times its length."""
        times = hours(self.shift.end - self.shift.start) if self.shift.hourly else 1
        return int(self.satisfaction * HUNDREDTHS) // times

    @property
    def worked(self) -> Shift | None:
        """The shift with the times that count for hours, pay and rest. None for a no-show."""
        shift, real = self.shift, self.attendance
        if real is None:
            return shift
        if real.absent:
            return None
        minutes = shift.break_minutes if real.break_minutes is None else real.break_minutes
        return replace(
            shift, start=real.start or shift.start, end=real.end or shift.end, break_minutes=minutes
        )

    def on_record(self, zone: tzinfo) -> str:
        """'Mon 4 Jan, Early 06:00-14:00: Ada worked 06:00-15:30', for the manager."""
        real = self.worked
        what = f"worked {real.clock(zone)}" if real else "did not come"
        pause = f", with a break of {real.break_minutes} min" if real and real.break_minutes else ""
        return f"{self.shift.label} {self.shift.clock(zone)}: {self.employee} {what}{pause}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Breach:
    """One case of a rule not holding, as a roster keeps and shows it."""

    rule: str  # the kind of rule, as `check --json` names it
    id: str | None  # of the row in the rules table, if it comes from one
    employee: str | None  # None for a team
    jobs: tuple[str, ...]  # the ids of the jobs concerned
    keys: tuple[str, ...]  # the keys of the shifts concerned
    first_day: date
    last_day: date
    size: int
    weight: int | None = None  # of a wish; None for a must
    accepted: bool = False  # the manager has said that it may stand
    reason: str  # whole sentences, which may name people and their leave
    # A breach that has just been found also has the fields below. A saved roster does not keep them.
    forbids: bool = field(default=False, compare=False)  # its rule forbids work, so no solver's roster has it
    shifts: tuple[Shift, ...] = field(default=(), compare=False)  # those that `keys` names
    obstacle: str = field(default="", compare=False)  # 'Ada would have ...', with no full stop
    amount: Fraction = field(default=Fraction(0), compare=False)  # the rest, effort, hours or days in all

    @property
    def overrides_leave(self) -> bool:
        """Whether the manager has had its shifts worked in spite of leave."""
        return self.accepted and self.rule == ON_LEAVE


@dataclass(frozen=True, slots=True, kw_only=True)
class Gap:
    """The open places of one shift. They have the lowest slots that no holder has."""

    shift: Shift
    places: int
    reason: str  # a whole sentence that names the shift, and may name people and their leave
    proven: bool  # a proven shortage, rather than "not filled in the time allowed"


@dataclass(frozen=True, slots=True, kw_only=True)
class Standing:
    """One person in a roster."""

    name: str
    employee_row: int | None  # `Employee.row`, which outlives a rename
    email: str = ""
    role: str = ""  # the group on the wall
    score: Decimal  # includes `carried`
    carried: Decimal = Decimal(0)
    satisfaction: Decimal
    effort: Fraction
    budget: Fraction | None  # for this period
    hours: Fraction
    jobs: int
    counted: bool  # can take at least one job, so fairness compares them
    days_away: int = 0  # of their open days, those that carry-over counts at the team average
    open_days: int | None = None  # None in a roster of format 1, where every day of the period was one
    reserve: bool = False
    presence: Fraction | None = None  # in weeks; None in a roster of format 1
    due_hours: Fraction | None = None  # as `period.hours` had them when it was made
    balance: Fraction = Fraction(0)  # hours over (+) or under (-) what was due, brought into the period
    load: Decimal | None = None  # with `fairness = burden`: a percentage of their fair burden
    wishes: int = 0  # how many wishes apply to them
    wishes_met: int = 0
    cost: Decimal | None = None  # None for somebody with no pay
    basis: Basis | None = None  # None in a roster of an older format
    known_as: str = field(default="", compare=False)  # of somebody who has been removed: their last name


@dataclass(frozen=True, kw_only=True)
class Heading:
    """A roster without its rows."""

    number: int = 0  # given when it is saved, and never used again
    period: Period
    state: State = "draft"
    status: Literal["optimal", "feasible"]
    value: Decimal
    bound: Decimal
    solver: str
    seconds: float
    seed: int
    settings: Settings
    created_at: datetime
    as_of: datetime | None = None  # published places that began before this were history
    published_at: datetime | None = None
    issued_at: datetime | None = field(default=None, compare=False)  # the same, but an undo does not count
    withdrawn_at: datetime | None = field(default=None, compare=False)  # when it was last superseded
    open_places: int  # with those of optional jobs
    origin: Origin = "solve"
    replaces: int | None = None  # the number of the roster that this one is a change of
    replanned: bool = False  # its bound holds only among rosters that move as few published places


@dataclass(frozen=True, kw_only=True)
class Roster(Heading):
    """Who works what in one period, with what is open or broken, and everybody's figures."""

    places: tuple[Place, ...]  # by start, end, key and slot
    gaps: tuple[Gap, ...]
    people: tuple[Standing, ...]
    need: tuple[Shift, ...] = ()  # by the hour: what the chosen shifts were to cover
    notes: tuple[Notice, ...] = ()  # warnings and hints from when it was made
    broken: tuple[Breach, ...] = ()  # of must rules
    unmet: tuple[Breach, ...] = ()  # of wishes
    dropped: tuple[tuple[str, str], ...] = ()  # a name and a shift's key: the manager took it from them

    @property
    def needed_gaps(self) -> list[Gap]:
        """The open places but for those of optional jobs."""
        return [gap for gap in self.gaps if not gap.shift.optional]

    @property
    def unaccepted(self) -> list[Breach]:
        """The broken musts that the manager has not accepted."""
        return [one for one in self.broken if not one.accepted]

    @property
    def needs_attention(self) -> bool:
        """Whether a needed place is open, or a must rule is broken and that is not accepted."""
        return bool(self.needed_gaps or self.unaccepted)

    @cached_property
    def shifts(self) -> frozenset[Shift]:
        """Filled or open."""
        return frozenset({place.shift for place in self.places} | {gap.shift for gap in self.gaps})


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """A scheduled run that did something, or failed."""

    number: int = 0  # given when it is saved
    started_at: datetime
    seconds: float
    exit_code: int
    summary: str
