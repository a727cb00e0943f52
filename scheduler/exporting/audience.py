"""The part of a roster that one audience may see, arranged for showing.

Every format and the terminal read a roster through a `RosterCopy`, so that what is private is decided here.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import count as count_up
from itertools import groupby, islice

from scheduler.domain.roster import Breach, Gap, Place, Roster, Shift, Standing
from scheduler.domain.tally import Tally, roster_ranges, tallies
from scheduler.domain.text import count, fold
from scheduler.domain.time import Period, day_label, wall_time, week_of

OPEN = ""  # the holder of an open place; nobody's name is empty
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


@dataclass(frozen=True)
class RosterCopy:
    """By default the manager's copy, which has everything."""

    roster: Roster
    employee: str | None = None  # only this person's places and figures
    notice_board: bool = False  # no ratings, scores, budgets, contracts, wishes or reasons
    running: tuple[Place, ...] = ()  # long jobs of earlier rosters that last into this one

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
        zone = f"Times are in {self.roster.settings.timezone}."
        if self.employee is not None:
            hours = sum(line.shift.hours for line in self.lines)
            paid = "paid hour" if any(line.shift.break_minutes for line in self.lines) else "hour"
            return f"{count(len(self.lines), 'job')}, {count(hours, paid)}. {zone}"
        filled, unfilled = Counter[bool](), Counter[bool]()  # by whether the job is optional
        for place in self.roster.places:
            filled[place.shift.optional] += 1
        for shift, extra in self.extra_people.items():
            filled[shift.optional] -= extra
        for gap in self.gaps:
            unfilled[gap.shift.optional] += gap.places
        places, extra = filled + unfilled, sum(self.extra_people.values())
        parts = [
            count(len(self.people), "person", "people"),
            f"{filled[False]} of {count(places[False], 'place')} filled",
            *[f"{filled[True]} of {count(places[True], 'optional place')} filled"] * bool(places[True]),
            *[count(extra, "extra person", "extra people")] * bool(extra),
        ]
        return f"{', '.join(parts)}. {zone}"

    @property
    def notes(self) -> tuple[str, ...]:
        """The warnings and hints from when the roster was made, for the manager only."""
        return self.roster.notes if self.for_manager else ()

    @property
    def broken(self) -> tuple[Breach, ...]:
        """The breaches of rules that must hold. They tell of leave, so only the manager sees them."""
        return self.roster.broken if self.for_manager else ()

    @property
    def unmet(self) -> tuple[Breach, ...]:
        """The breaches of wishes, for the manager only."""
        return self.roster.unmet if self.for_manager else ()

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
        """By name, with the reserves last. A notice board may show only `name`, `reserve` and `tallies`."""
        shown = [person for person in self.roster.people if self.employee in (None, person.name)]
        return sorted(shown, key=lambda person: (person.reserve, fold(person.name)))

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
    def gaps(self) -> list[Gap]:
        """The shifts with open places. One person's copy has none, and a notice board gives no reasons."""
        if self.employee is not None:
            return []
        return [_without_reason(gap) if self.notice_board else gap for gap in self.roster.gaps]

    @cached_property
    def still_running(self) -> list[Place]:
        """Those of `running` that this audience sees. Only their shifts and holders may be shown."""
        return [place for place in self.running if self.employee in (None, place.employee)]

    @cached_property
    def lines(self) -> list[Line]:
        """Every place in order of time, with a shift's open places after its filled ones."""
        lines = [
            Line(place.shift, place.slot, place.employee)
            if self.notice_board
            else Line(place.shift, place.slot, place.employee, place.satisfaction, place.effort)
            for place in self.roster.places
            if self.employee in (None, place.employee)
        ]
        held = {(line.shift.key, line.slot) for line in lines}
        for gap in self.gaps:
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
        for holder, shift in held + [(OPEN, gap.shift) for gap in self.gaps]:
            for day in shift.days(zone):
                if day in self.roster.period:
                    cells[holder, day].append(shift)
        return dict(cells)

    @cached_property
    def open_places(self) -> dict[str, int]:
        """How many places are open, by `Shift.key`."""
        return {gap.shift.key: gap.places for gap in self.gaps}

    @cached_property
    def extra_people(self) -> dict[Shift, int]:
        """For each shift that has more people than it needs, how many more."""
        heads = Counter(place.shift for place in self.roster.places if place.shift.max_people)
        return {shift: held - shift.people for shift, held in heads.items() if held > shift.people}

    @cached_property
    def job_numbers(self) -> dict[str, int]:
        """A number for each job name, to colour it alike in every copy."""
        names = {shift.name for shift in self.roster.shifts} | {place.shift.name for place in self.running}
        return {name: index for index, name in enumerate(sorted(names))}

    @cached_property
    def weeks(self) -> list[list[date]]:
        """The period's days in calendar weeks, less those without a job. Up to seven days stay together."""
        period, first_weekday = self.roster.period, self.roster.settings.first_weekday
        if len(period) <= 7:
            return [list(period)]
        worked = {day for _, day in self.grid}
        weeks = [list(days) for _, days in groupby(period, lambda day: week_of(day, first_weekday))]
        return [week for week in weeks if worked.intersection(week)]

    def shifts(self, holder: str, day: date) -> list[Shift]:
        """One cell of `grid`."""
        return self.grid.get((holder, day), [])

    def local(self, moment: datetime) -> datetime:
        """An instant on the roster's own clock."""
        return wall_time(moment, self.roster.settings.zone)

    def clock(self, shift: Shift, day: date | None = None) -> str:
        """'22:00-06:00', or 'continued' on a later `day` of a long shift."""
        return shift.clock(self.roster.settings.zone) if day in (None, shift.day) else "continued"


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


def _without_reason(gap: Gap) -> Gap:
    places = count(gap.places, "optional place" if gap.shift.optional else "open place")
    return replace(gap, reason=f"{gap.shift.label} has {places}.", proven=False)
