"""All that bears on one period at one moment: the input of planning, checking and explaining."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from fractions import Fraction
from functools import cached_property

from scheduler import limits
from scheduler.domain.roster import Place, Roster, Shift
from scheduler.domain.settings import Settings
from scheduler.domain.text import from_hundredths
from scheduler.domain.time import DAY, Period, midnight, week_of
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError
from scheduler.planning.period.person import Person, people_of
from scheduler.planning.period.published import Published, reach, sort_out, still_to_plan
from scheduler.planning.period.ratings import SECONDS, ShiftIndex, Values, values_of
from scheduler.planning.period.shifts import shifts_of
from scheduler.planning.rules.time_rules import time_breaches

BEFORE_ALL = datetime.min.replace(tzinfo=UTC)  # an `as_of` at which nothing has started
_DAYS_AHEAD = 31  # how far past the period its roster makes way for pins


@dataclass(frozen=True, eq=False, kw_only=True)
class Situation:
    workplace: Workplace
    period: Period
    as_of: datetime
    nearby: Sequence[Roster] = ()  # the published rosters within `reach` of the period
    preceding: Sequence[Roster] = ()  # the published rosters whose scores are carried over
    draft: Roster | None = None  # the newest draft of these days, whose slots are kept

    @property
    def settings(self) -> Settings:
        return self.workplace.settings

    @cached_property
    def published(self) -> Published:
        return sort_out(self.nearby, self.workplace.employees, self.period, self.as_of)

    @cached_property
    def all_shifts(self) -> list[Shift]:
        """By today's data, whether or not they have started."""
        return shifts_of(self.workplace, self.period)

    @cached_property
    def shifts(self) -> list[Shift]:
        """Those that are not history: the columns of every matrix."""
        shifts = still_to_plan(self.all_shifts, self.published, self.as_of)
        if len(shifts) * len(self.workplace.employees) > limits.PAIRS:
            raise FairshiftError(
                f"{len(self.workplace.employees):,} people and {len(shifts):,} jobs from {self.period} pass "
                f"the limit of {limits.PAIRS:,} pairs. Plan a shorter period with --from and --to."
            )
        return shifts

    @cached_property
    def shifts_ahead(self) -> list[Shift]:
        """Those of the next days that no roster covers yet, where a pin may be waiting."""
        if not self.workplace.pins:
            return []
        days = min(_DAYS_AHEAD, reach(self.workplace))
        shifts = shifts_of(self.workplace, Period(self.period.last + DAY, self.period.last + DAY * days))
        return [shift for shift in shifts if not self.is_published(shift)]

    @cached_property
    def columns(self) -> dict[str, int]:
        """By the shift's key."""
        return {shift.key: column for column, shift in enumerate(self.shifts)}

    @cached_property
    def people(self) -> list[Person]:
        ends = [shift.end for shift in (*self.all_shifts, *self.shifts_ahead)]
        until = max([midnight(self.period.last + DAY, self.settings.zone), *ends])
        people = people_of(self.workplace, self.period, until, self.published)
        ahead = _pinned(self.workplace, self.shifts_ahead)
        return [self._making_way(person, ahead.get(person.name, [])) for person in people]

    def _making_way(self, person: Person, ahead: list[Shift]) -> Person:
        """Count pins just after the period as work, so that this roster does not make them impossible."""
        if not ahead:
            return person
        later = replace(person, outside=(*person.outside, *_unless_away(person, ahead)))
        pinned = _unless_away(person, self.pins_entered.get(person.name, []))
        return person if any(time_breaches(self.settings, later, pinned)) else later

    @cached_property
    def pins_entered(self) -> dict[str, list[Shift]]:
        """By name, including those that leave overrides."""
        return _pinned(self.workplace, [shift for shift in self.shifts if not self.has_begun(shift)])

    @cached_property
    def pins(self) -> list[list[Shift]]:
        """The shifts that each person must take."""
        return [_unless_away(person, self.pins_entered.get(person.name, [])) for person in self.people]

    @cached_property
    def named(self) -> dict[str, Person]:
        return {person.name: person for person in self.people}

    @cached_property
    def values(self) -> Values:
        return values_of(self.workplace, self.shifts)

    @cached_property
    def rivals(self) -> dict[str, list[frozenset[str]]]:
        """For a job's id, the sets of ids that `conflicts` rows keep from the same person."""
        rivals = defaultdict(list)
        for conflict in self.workplace.conflicts:
            cells = conflict.job, conflict.other_job
            one, other = (
                frozenset(job.id for job in self.workplace.job_index.find(cell)[0]) for cell in cells
            )
            for side, against in {(one, other), (other, one)}:
                for job in side:
                    rivals[job].append(against)
        return dict(rivals)

    @property
    def is_replan(self) -> bool:
        return any(period.overlaps(self.period) for period in self.published.periods)

    def week(self, index: int) -> date:
        """The first day of a calendar week. Week 0 holds the period's first day."""
        return week_of(self.period.first, self.settings.first_weekday) + DAY * 7 * index

    def is_published(self, shift: Shift) -> bool:
        return any(shift.day in period for period in self.published.periods)

    def has_begun(self, shift: Shift) -> bool:
        """Whether it is too late to give the shift to somebody new."""
        return shift.start < self.as_of and self.is_published(shift)

    def today(self, shift: Shift) -> Shift | None:
        """A roster's shift as today's data has it, unless it is history or gone."""
        return self.shifts[self.columns[shift.key]] if shift.key in self.columns else None

    def place(self, person: Person, shift: Shift, slot: int = 0) -> Place:
        """One of `shifts` in a person's hands, at today's ratings."""
        cell = person.row, self.columns[shift.key]
        return Place(
            shift=shift,
            slot=slot,
            employee=person.name,
            satisfaction=from_hundredths(max(0, int(self.values.satisfaction[cell]))),
            effort=Fraction(int(self.values.effort[cell]), SECONDS),
        )


def _pinned(workplace: Workplace, shifts: Sequence[Shift]) -> dict[str, list[Shift]]:
    index, columns = ShiftIndex(workplace, shifts), defaultdict[str, set[int]](set)
    for pin in workplace.pins:
        columns[pin.employee].update(index.columns(pin.job, pin.day))
    return {name: [shifts[column] for column in sorted(found)] for name, found in columns.items()}


def _unless_away(person: Person, shifts: list[Shift]) -> list[Shift]:
    return [shift for shift in shifts if not person.is_away_for(shift)]
