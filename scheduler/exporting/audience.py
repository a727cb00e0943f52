"""The part of a roster that one audience may see, arranged for showing.

Every format, the site and the terminal read a roster through a `RosterCopy`. Unless that is the manager's,
its roster is built anew from the fields that are listed here. So a writer cannot show what is private, and
a field that is added to a roster stays with the manager until it is listed.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import count as count_up
from itertools import groupby, islice
from typing import TYPE_CHECKING, Any
from unicodedata import combining, normalize

from scheduler.domain.need import hours_needed
from scheduler.domain.roster import Breach, Gap, Place, Roster, Shift, Standing
from scheduler.domain.tally import Tally, own_wishes, roster_ranges, tallies
from scheduler.domain.text import count, fold, listed, number
from scheduler.domain.time import Period, day_label, wall_time, week_of
from scheduler.exporting.figures import Audience, Column, In, Person, columns

if TYPE_CHECKING:
    from scheduler.exporting.calendars import Calendars

# The fields that staff may see of everybody, and those that a person may also see of themselves.
_ROSTER = (
    *("number", "period", "state", "status", "solver", "seconds", "seed", "settings"),
    *("created_at", "published_at", "open_places"),
)
_PLACE = ("shift", "slot", "employee")
_OWN_PLACE = (*_PLACE, "satisfaction", "effort")
_PERSON = ("name", "employee_row", "role", "reserve")
_OWN_PERSON = (
    *(*_PERSON, "hours", "jobs", "due_hours", "balance", "wishes", "wishes_met"),
    *("score", "carried", "load", "counted", "satisfaction", "effort", "budget"),
)
_NO_RATING: dict[str, Any] = {"satisfaction": Decimal(0), "effort": Fraction(0)}

OPEN = ""  # the holder of an open place; nobody's name is empty
_FEW_DAYS = 3  # a note that is on no more days than this says which
_MOST_OPEN_LINES = 10  # a shift with more open places has one line for them all


@dataclass(frozen=True, slots=True)
class Line:
    """One place, filled or open. Its figures are None where they may not be shown."""

    shift: Shift
    slot: int
    employee: str = OPEN
    satisfaction: Decimal | None = None
    effort: Fraction | None = None
    places: int = 1  # more where it stands for all of a shift's many open places


@dataclass(frozen=True, kw_only=True)
class Extras:
    """What a file shows beside the roster, and how it is laid out. Staff may see all of it."""

    workplace: str = ""  # its name
    holidays: Mapping[date, str] = field(default_factory=dict)
    earlier: Sequence[Roster] = ()  # what staff were told before, as they saw it; changes are marked
    calendars: "Calendars | None" = None
    paper: str = "a4"
    weeks: int | None = None  # on a page


class RosterCopy:
    """By default the manager's copy, which has everything.

    With `employee` it has only that person's places and figures. A `notice_board` has only who works when.
    Without `private` there is no cost. `running` are long jobs of earlier rosters that last into this one.
    """

    def __init__(
        self,
        roster: Roster,
        employee: str | None = None,
        notice_board: bool = False,
        running: Sequence[Place] = (),
        private: bool = True,
        extras: Extras | None = None,
        away: Mapping[tuple[str, date], str] | None = None,
    ) -> None:
        self.employee, self.notice_board, self.extras = employee, notice_board, extras or Extras()
        self.audience = Audience.STAFF if notice_board else Audience.PRIVATE if private else Audience.OWN
        self.roster = roster if self.for_manager else _allowed(roster, employee, self.audience)
        # Who is on leave or has asked to be, by name and day. Only the manager's private copy has it.
        self.away = away or {} if self.for_manager and private else {}
        self._wishes = own_wishes(roster)
        self.still_running = [_place(one, _PLACE) for one in running if employee in (None, one.employee)]
        names = {shift.name for shift in roster.shifts} | {place.shift.name for place in running}
        self.job_numbers = {name: index for index, name in enumerate(sorted(names))}  # alike in every copy
        self.cautions: list[str] = []  # what a writer could not do, for the manager to hear

    @property
    def for_manager(self) -> bool:
        """Only the manager sees the value, bound, verdict, notes and reasons: they tell about others."""
        return self.employee is None and not self.notice_board

    @property
    def title(self) -> str:
        """'Roster 3 for Ada, 2027-01-04 to 2027-01-10 (draft)'."""
        whose = f" for {self.employee}" if self.employee else ""
        return f"Roster {self.roster.number}{whose}, {self.roster.period} ({self.roster.state})"

    @property
    def summary(self) -> str:
        """'6 people, 40 of 42 places filled. Times are in Europe/Berlin.'"""
        zone = f"{self.cost_text} Times are in {self.roster.settings.timezone}.".lstrip()
        if self.employee is not None:
            hours = sum(line.shift.hours for line in self.lines)
            paid = "paid hour" if any(line.shift.break_minutes for line in self.lines) else "hour"
            return f"{count(len(self.lines), 'shift')}, {count(hours, paid)}. {zone}"
        filled, unfilled = Counter[bool](), Counter[bool]()  # by whether the job is optional
        for place in self.roster.places:
            filled[place.shift.optional] += not place.shift.hourly
        for shift, extra in self.extra_people.items():
            filled[shift.optional] -= extra
        for gap in self.roster.gaps:
            unfilled[gap.shift.optional] += gap.places * (not gap.shift.hourly)
        places, extra = filled + unfilled, sum(self.extra_people.values())
        needed, short = hours_needed(self.roster)
        parts = [
            count(len(self.people), "person", "people"),
            *[f"{filled[False]} of {count(places[False], 'place')} filled"]
            * bool(places[False] or not needed),
            *[f"{number(needed - short)} of {count(needed, 'hour')} covered"] * bool(needed),
            *[f"{filled[True]} of {count(places[True], 'optional place')} filled"] * bool(places[True]),
            *[count(extra, "extra person", "extra people")] * bool(extra),
        ]
        return f"{', '.join(parts)}. {zone}"

    @property
    def cost(self) -> Decimal | None:
        """Of the people in this copy who have pay. None where nobody has, or it may not be shown."""
        costs = [one.cost for one in self.roster.people if one.cost is not None]
        return sum(costs, Decimal(0)) if costs and self.audience is Audience.PRIVATE else None

    @property
    def cost_text(self) -> str:
        """'It costs 1,216.00, without Bo, who has no pay.' or nothing."""
        if self.cost is None:
            return ""
        unpaid = [one.name for one in self.people if one.cost is None and one.jobs]
        but = (
            f", without {listed(unpaid)}, who {'has' if len(unpaid) == 1 else 'have'} no pay"
            if unpaid
            else ""
        )
        return f"It costs {self.cost:,.2f}{but}."

    @cached_property
    def tallies(self) -> dict[str, Tally]:
        """Everybody's shifts, hours, nights and weekends, by name."""
        return tallies(self.roster)

    @cached_property
    def ranges(self) -> list[str]:
        """'Everybody has 3 or 4 nights.' and so on. For the manager only: they say who can take no job."""
        return roster_ranges(self.roster, self.tallies) if self.for_manager else []

    @cached_property
    def people(self) -> list[Standing]:
        """By name, with the reserves last."""
        return sorted(self.roster.people, key=lambda person: (person.reserve, in_name_order(person.name)))

    @cached_property
    def holders(self) -> list[str]:
        """The names down a grid: those of `people`, then anybody who only finishes a running job."""
        names = [person.name for person in self.people] + [place.employee for place in self.still_running]
        return list(dict.fromkeys(names))

    @cached_property
    def ranking(self) -> list[Standing]:
        """The worst off first, then those who can take no job, then reserves; nobody on a notice board."""
        if self.notice_board:
            return []
        return sorted(self.people, key=lambda one: (one.reserve, not one.counted, one.counted and one.score))

    @cached_property
    def lines(self) -> list[Line]:
        """Every place in order of time, with a shift's open places after its filled ones."""
        lines = [
            Line(place.shift, place.slot, place.employee)
            if self.notice_board
            else Line(place.shift, place.slot, place.employee, place.satisfaction, place.effort)
            for place in self.roster.places
        ]
        held = {(line.shift.key, line.slot) for line in lines}
        for gap in self.roster.gaps:
            lines += _open_lines(gap, held)
        return sorted(lines, key=lambda line: (line.shift.start, line.shift.end, line.shift.key))

    @cached_property
    def grid(self) -> dict[tuple[str, date], list[Shift]]:
        """The shifts that a person has on a day; a long one is on each of its days.

        `OPEN` has each understaffed shift once.
        """
        held = [(place.employee, place.shift) for place in self.still_running]
        held += [(line.employee, line.shift) for line in self.lines if line.employee != OPEN]
        cells, zone = defaultdict(list), self.roster.settings.zone
        for holder, shift in held + [(OPEN, gap.shift) for gap in self.roster.gaps]:
            for day in shift.days(zone):
                if day in self.roster.period:
                    cells[holder, day].append(shift)
        return dict(cells)

    @cached_property
    def open_places(self) -> dict[str, int]:
        """How many places are open, by `Shift.key`."""
        return {gap.shift.key: gap.places for gap in self.roster.gaps}

    @cached_property
    def extra_people(self) -> dict[Shift, int]:
        """For each shift that has more people than it needs, how many more."""
        heads = Counter(place.shift for place in self.roster.places if place.shift.max_people)
        return {shift: held - shift.people for shift, held in heads.items() if held > shift.people}

    @cached_property
    def weeks(self) -> list[list[date]]:
        """The period's days in calendar weeks, less those without a job. Up to seven days stay together."""
        period, first_weekday = self.roster.period, self.roster.settings.first_weekday
        if len(period) <= 7:
            return [list(period)]
        worked = {day for _, day in self.grid}
        weeks = [list(days) for _, days in groupby(period, lambda day: week_of(day, first_weekday))]
        return [week for week in weeks if worked.intersection(week)]

    def figures(self, people: Sequence[Standing], where: In) -> list[Column]:
        """What this audience may see of these people's figures."""
        whose = [Person(one, self.tallies[one.name], self._wishes[one.name]) for one in people]
        found = columns(whose, where, self.audience)
        if any(place.shift.break_minutes for place in self.roster.places):
            return [
                replace(one, figure=replace(one.figure, heading="Paid hours"))
                if one.figure.key == "hours"
                else one
                for one in found
            ]
        return found

    def shifts(self, holder: str, day: date) -> list[Shift]:
        """One cell of `grid`."""
        return self.grid.get((holder, day), [])

    def local(self, moment: datetime) -> datetime:
        """An instant on the roster's own clock."""
        return wall_time(moment, self.roster.settings.zone)

    def clock(self, shift: Shift, day: date | None = None) -> str:
        """'22:00-06:00', or 'continued' on a later `day` of a long shift."""
        return shift.clock(self.roster.settings.zone) if day in (None, shift.day) else "continued"


def for_staff(roster: Roster) -> Roster:
    """Who works when, as it was planned, and nothing else."""
    return _allowed(roster, None, Audience.STAFF)


def in_name_order(name: str) -> tuple[list[str | int], str]:
    """A key that sorts 'Nurse 2' before 'Nurse 10', and 'Émile' among the Es."""
    plain = "".join(letter for letter in normalize("NFD", fold(name)) if not combining(letter))
    parts = re.split(r"([0-9]{1,18})", plain)
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


def by_role(people: Iterable[Standing], names: Iterable[str]) -> list[tuple[str, list[str]]]:
    """The names under the titles of their groups, or under none where there is only one.

    Roles come in the order in which their first people were entered, and reserves last.
    """
    spellings, titles = dict[str, str](), {}
    for one in sorted(people, key=lambda one: one.employee_row or 0):
        if one.reserve:
            titles[one.name] = "Reserves"
        elif one.role:
            titles[one.name] = spellings.setdefault(fold(one.role), one.role[0].upper() + one.role[1:])
    others = "Others" if spellings else ""
    groups: dict[str, list[str]] = {title: [] for title in (*spellings.values(), others, "Reserves")}
    for name in sorted(names, key=in_name_order):
        groups[titles.get(name, others)].append(name)
    found = [(title, names) for title, names in groups.items() if names]
    return [("", found[0][1])] if len(found) == 1 else found


def as_seen(shift: Shift) -> tuple[datetime, datetime, str, str]:
    """All that tells staff when and where to be."""
    return shift.start, shift.end, shift.name, shift.location


def job_notes(shifts: Iterable[Shift]) -> list[tuple[str, str]]:
    """Each different note once, after the job that it is for: ('Early (Ward A), Tue 5 Jan', 'Bring keys')."""
    days = defaultdict(set)
    for shift in shifts:
        if shift.note:
            days[shift.title, shift.note].add(shift.day)
    return [
        (job if len(on) > _FEW_DAYS else f"{job}, {listed([day_label(day) for day in sorted(on)])}", note)
        for (job, note), on in sorted(days.items())
    ]


def open_text(shift: Shift, places: int) -> str:
    """'2 open', or '2 optional' for the open places of a job that need not be filled."""
    return f"{places} {'optional' if shift.optional else 'open'}"


def breach_text(breach: Breach) -> str:
    """Its reason, and that the manager has accepted it where that is so."""
    return breach.reason + " (Accepted.)" * breach.accepted


def dates_text(period: Period) -> str:
    """'Mon 4 Jan to Sun 10 Jan 2027'."""
    first, last = period.first, period.last
    end = f"{day_label(last)} {last.year}"
    if first == last:
        return end
    return f"{day_label(first)}{'' if first.year == last.year else f' {first.year}'} to {end}"


def _open_lines(gap: Gap, held: set[tuple[str, int]]) -> Iterator[Line]:
    free = (slot for slot in count_up() if (gap.shift.key, slot) not in held)
    if gap.places > _MOST_OPEN_LINES:
        yield Line(gap.shift, next(free), places=gap.places)
    else:
        yield from (Line(gap.shift, slot) for slot in islice(free, gap.places))


def _allowed(roster: Roster, employee: str | None, audience: Audience) -> Roster:
    """The roster with only the listed fields, and with `employee` only what is that person's."""
    own = audience >= Audience.OWN
    places = [one for one in roster.places if employee in (None, one.employee)]
    planned = defaultdict(list)
    for place in places:
        planned[place.employee].append(place.shift.hours)

    def person(one: Standing) -> Standing:
        if audience is Audience.PRIVATE:
            return one
        blank = {"score": Decimal(0), "budget": None, "counted": True, **_NO_RATING}
        blank |= {"hours": sum(planned[one.name], Fraction(0)), "jobs": len(planned[one.name])}
        return Standing(**blank | _fields(one, _OWN_PERSON if own else _PERSON))

    return Roster(
        **_fields(roster, _ROSTER),
        need=roster.need if employee is None else (),
        value=Decimal(0),
        bound=Decimal(0),
        places=tuple(
            one if audience is Audience.PRIVATE else _place(one, _OWN_PLACE if own else _PLACE)
            for one in places
        ),
        gaps=tuple(_without_reason(gap) for gap in roster.gaps if employee is None),
        people=tuple(person(one) for one in roster.people if employee in (None, one.name)),
    )


def _place(place: Place, allowed: Sequence[str]) -> Place:
    return Place(**_NO_RATING | _fields(place, allowed))


def _without_reason(gap: Gap) -> Gap:
    places = count(gap.places, "optional place" if gap.shift.optional else "open place")
    return Gap(shift=gap.shift, places=gap.places, reason=f"{gap.shift.label} has {places}.", proven=False)


def _fields(record: object, names: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names}
