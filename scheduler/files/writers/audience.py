"""The part of a roster that one audience may see, arranged for showing.

Every format and the terminal read a roster through a `RosterCopy`, so that what is private is decided here.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import count as count_up
from itertools import groupby, islice

from scheduler.domain.roster import Breach, Gap, Roster, Shift, Standing
from scheduler.domain.tally import Tally, tallies
from scheduler.domain.text import count, fold
from scheduler.domain.time import day_label, wall_time, week_of

OPEN = ""  # the holder of an open place; nobody's name is empty


@dataclass(frozen=True, slots=True)
class Line:
    """One place, filled or open. Its figures are None where they may not be shown."""

    shift: Shift
    slot: int
    employee: str = OPEN
    satisfaction: Decimal | None = None
    effort: Fraction | None = None


@dataclass(frozen=True)
class RosterCopy:
    """By default the manager's copy, which has everything."""

    roster: Roster
    employee: str | None = None  # only this person's places and figures
    notice_board: bool = False  # no ratings, scores, budgets or reasons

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
    def dates(self) -> str:
        """'Mon 4 Jan to Sun 10 Jan 2027'."""
        first, last = self.roster.period.first, self.roster.period.last
        end = f"{day_label(last)} {last.year}"
        if first == last:
            return end
        return f"{day_label(first)}{'' if first.year == last.year else f' {first.year}'} to {end}"

    @property
    def summary(self) -> str:
        """'6 people, 40 of 42 places filled. Times are in Europe/Berlin.'"""
        zone = f"Times are in {self.roster.settings.timezone}."
        if self.employee is not None:
            hours = sum(line.shift.hours for line in self.lines)
            return f"{count(len(self.lines), 'job')}, {count(hours, 'hour')}. {zone}"
        team = count(len(self.people), "person", "people")
        return f"{team}, {len(self.roster.places)} of {count(len(self.lines), 'place')} filled. {zone}"

    @property
    def notes(self) -> tuple[str, ...]:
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
    def people(self) -> list[Standing]:
        """By name. On a notice board only `name`, `jobs` and `hours` may be shown."""
        shown = [person for person in self.roster.people if self.employee in (None, person.name)]
        return sorted(shown, key=lambda person: fold(person.name))

    @cached_property
    def ranking(self) -> list[Standing]:
        """The worst off first and those who can take no job last; nobody on a notice board."""
        return [] if self.notice_board else sorted(self.people, key=lambda p: (not p.counted, p.score))

    @cached_property
    def gaps(self) -> list[Gap]:
        if self.employee is not None:
            return []
        return [_without_reason(gap) if self.notice_board else gap for gap in self.roster.gaps]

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
            free = (slot for slot in count_up() if (gap.shift.key, slot) not in held)
            lines += [Line(gap.shift, slot) for slot in islice(free, gap.places)]
        return sorted(lines, key=lambda line: (line.shift.start, line.shift.end, line.shift.key))

    @cached_property
    def grid(self) -> dict[tuple[str, date], list[Shift]]:
        """The shifts that a person starts on a day. `OPEN` has each understaffed shift once."""
        cells = defaultdict(list)
        for line in self.lines:
            if line.employee != OPEN:
                cells[line.employee, line.shift.day].append(line.shift)
        for gap in self.gaps:
            cells[OPEN, gap.shift.day].append(gap.shift)
        return dict(cells)

    @cached_property
    def open_places(self) -> dict[str, int]:
        """How many places are open, by `Shift.key`."""
        return {gap.shift.key: gap.places for gap in self.gaps}

    @cached_property
    def job_numbers(self) -> dict[str, int]:
        """A number for each job name, to colour it alike in every copy."""
        return {
            name: index for index, name in enumerate(sorted({shift.name for shift in self.roster.shifts}))
        }

    @cached_property
    def weeks(self) -> list[list[date]]:
        """The period's days in calendar weeks, less those without a job. Up to seven days stay together."""
        period, first_weekday = self.roster.period, self.roster.settings.first_weekday
        if len(period) <= 7:
            return [list(period)]
        worked = {line.shift.day for line in self.lines}
        weeks = [list(days) for _, days in groupby(period, lambda day: week_of(day, first_weekday))]
        return [week for week in weeks if worked.intersection(week)]

    def shifts(self, holder: str, day: date) -> list[Shift]:
        return self.grid.get((holder, day), [])

    def local(self, moment: datetime) -> datetime:
        return wall_time(moment, self.roster.settings.zone)

    def clock(self, shift: Shift) -> str:
        return shift.clock(self.roster.settings.zone)


def _without_reason(gap: Gap) -> Gap:
    return replace(gap, reason=f"{gap.shift.label} has {count(gap.places, 'open place')}.", proven=False)


Edition = RosterCopy  # TRANSITION
