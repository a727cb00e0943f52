"""All that bears on one period at one moment: the input of planning, checking and explaining."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np

from scheduler import limits
from scheduler.domain.need import covers
from scheduler.domain.packs import rules_in_force
from scheduler.domain.roster import Breach, Place, Roster, Shift
from scheduler.domain.settings import Settings
from scheduler.domain.tally import kept_nights
from scheduler.domain.time import DAY, Period, midnight
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError
from scheduler.period.availability import IF_NEED_BE, NO, Answers, Windows, answered_days
from scheduler.period.curves import Curves
from scheduler.period.hours import Hours, Ledger, year_before
from scheduler.period.person import Person, by_employee, people_of
from scheduler.period.presence import (
    Presence,
    WorkingWeeks,
    employed,
    not_off,
    not_on_leave,
    skilled,
)
from scheduler.period.public_holidays import Holidays
from scheduler.period.published import Published, is_remainder, sort_out, still_to_plan
from scheduler.period.ratings import REFUSED, Values, pinned_shifts, values_of
from scheduler.period.sheets import Sheet, carried_on, sheet_of
from scheduler.period.shifts import curves_of, in_order, paid_seconds, shifts_of
from scheduler.period.timetable import Timetable
from scheduler.period.vocabulary import Vocabulary

BEFORE_ALL = datetime.min.replace(tzinfo=UTC)  # an `as_of` at which nothing has started
_DAYS_AHEAD = 31  # how far past the period its roster makes way for pins


@dataclass(frozen=True, eq=False, kw_only=True)
class Situation:
    """Everything beyond the fields is worked out from them, once, when it is first asked for."""

    workplace: Workplace
    period: Period
    as_of: datetime
    nearby: Sequence[Roster] = ()  # the published rosters that the rules reach from the period
    preceding: Sequence[Roster] = ()  # the published rosters whose scores are carried over
    past_year: Sequence[Roster] = ()  # the published rosters of the 12 months before the period
    draft: Roster | None = None  # the newest draft of these days, whose slots are kept
    keep: Roster | None = None  # a draft whose places are the held ones, in place of the published
    accepted: Sequence[Breach] = ()  # breaches of musts that may stand, so a plan does not try to mend them
    kept: Sequence[Place] = ()  # places that have not started, but are fixed like history
    barred: Collection[tuple[str, str]] = ()  # a name and a shift's key: the plan must not give it to them
    chosen: Sequence[Shift] = ()  # shifts by the hour of the roster in hand, whose times may be off the menu
    notice: timedelta = timedelta(0)  # a published shift that starts sooner goes to nobody new

    @cached_property
    def settings(self) -> Settings:
        """The workplace's settings of today, with the meaning of fairness that `auto` stands for."""
        return replace(self.workplace.settings, fairness=self.auto_fairness[0])

    @cached_property
    def auto_fairness(self) -> tuple[Literal["points", "share", "burden"], str]:
        """The measure of fairness in this period, and why."""
        days = self.period.first, self.period.last
        return self.workplace.settings.fairness_for(
            [one.on(day) for one in self.workplace.employees for day in days]
        )

    @cached_property
    def holidays(self) -> Holidays:
        """The workplace's public holidays."""
        return Holidays(self.workplace)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        """What the words in rules stand for."""
        return Vocabulary(
            self.workplace.employees, self.workplace.jobs, self.settings.night, self.past_nights
        )

    @cached_property
    def past_nights(self) -> dict[str, bool]:
        """By key, whether a shift was a night, where it began in another zone or under other night hours."""
        found, now = dict[str, bool](), self.workplace.settings
        for roster in (*self.past_year, *self.nearby):
            if ((then := roster.settings).timezone, then.night) != (now.timezone, now.night):
                begun = filter(None, (one.worked for one in roster.places if one.shift.start < self.as_of))
                found |= {shift.key: shift.is_night(then.zone, then.night) for shift in begun}
            found |= kept_nights(roster)
        return found

    @cached_property
    def published(self) -> Published:
        """The places of the published rosters in and around the period."""
        return sort_out(self.nearby, self.workplace, self.period, self.as_of, self.keep)

    @cached_property
    def all_shifts(self) -> list[Shift]:
        """The period's work by today's data, started or not: its fixed shifts, and its need by the hour."""
        return shifts_of(self.workplace, self.period)

    @cached_property
    def curves(self) -> Curves:
        """The period's need by the hour, by today's data."""
        return curves_of(self.workplace, self.period)

    @cached_property
    def need(self) -> list[Shift]:
        """What chosen shifts are to cover. On a published day that is over, it is as it was published."""
        old = [part for roster in self.nearby for part in roster.need if part.day in self.period]
        live = {s.day for s in (*old, *self.curves.need) if s.end > self.as_of or not self.is_published(s)}
        return [*(s for s in old if s.day not in live), *(s for s in self.curves.need if s.day in live)]

    def knowing(self, roster: Roster) -> "Situation":
        """The situation whose `shifts` have the roster's chosen ones, whatever their times."""
        new = [s for s in roster.shifts if s.is_chosen and not (self.today(s) or self.has_begun(s))]
        return replace(self, chosen=(*self.chosen, *new)) if new else self

    @cached_property
    def shifts(self) -> list[Shift]:
        """Those that are not history: the columns of every matrix. Each curve's menu stands for its need."""
        shifts = still_to_plan([s for s in self.all_shifts if not s.hourly], self.published, self.as_of)
        menu = self.curves.menu([*self.published.shifts.values(), *self.chosen])
        shifts = sorted([*shifts, *(s for s in menu if not self.has_begun(s))], key=in_order)
        # A roster does not list a job that needs nobody and has nobody, but it is history all the same.
        shifts = [s for s in shifts if s.people or s.key in self.published.shifts or not self.has_begun(s)]
        if len(shifts) * len(self.workplace.employees) > limits.PAIRS:
            raise FairshiftError(
                f"{len(self.workplace.employees):,} people and {len(shifts):,} jobs from {self.period} pass "
                f"the limit of {limits.PAIRS:,} pairs. Plan a shorter period with --from and --to."
            )
        return shifts

    @cached_property
    def timetable(self) -> Timetable:
        """`shifts` by day, with the days and shifts that are known around them."""
        period, zone = self.period, self.settings.zone
        published = {day for one in self.published.periods for day in one}
        return Timetable(
            shifts=self.shifts,
            period=period,
            zone=zone,
            first_weekday=self.settings.first_weekday,
            holidays=self.holidays,
            vocabulary=self.vocabulary,
            known=frozenset(published.union(period)),
            past=frozenset(day for day in period if day in published and midnight(day, zone) < self.as_of),
            settled=[
                *(shift for roster in self.nearby for shift in roster.shifts if shift.day not in period),
                *(shift for shift in self.published.shifts.values() if shift.start < self.as_of),
            ],
        )

    @cached_property
    def whole_timetable(self) -> Timetable:
        """`all_shifts` by day: what fair parts go by, so that they do not drift as the days pass."""
        return replace(self.timetable, shifts=self.all_shifts)

    @cached_property
    def shifts_ahead(self) -> list[Shift]:
        """Those of the next days that no roster covers yet, where a pin may be waiting."""
        index = self.workplace.job_index
        jobs = {job.id: job for pin in self.workplace.pins for job in index.find(pin.job)[0]}
        days = Period(self.period.last + DAY, self.period.last + DAY * _DAYS_AHEAD)
        shifts = shifts_of(replace(self.workplace, jobs=tuple(jobs.values())), days)
        return [shift for shift in shifts if not (self.is_published(shift) or shift.hourly)]

    @property
    def columns(self) -> dict[str, int]:
        """By the shift's key."""
        return self.timetable.columns

    @cached_property
    def kept_places(self) -> list[Place]:
        """`kept`, with today's shifts and ratings, and without those whose holder or shift is gone."""
        rows = {employee.name: row for row, employee in enumerate(self.workplace.employees)}
        found = {}
        for place in self.kept:
            if (shift := self.today(place.shift)) and place.employee in rows:
                found[place.employee, shift.key] = self._place(
                    rows[place.employee], shift, place.slot, place.by_hand
                )
        return list(found.values())

    @cached_property
    def kept_counts(self) -> Counter[str]:
        """How many places of each shift are kept, by its key."""
        return Counter(place.shift.key for place in self.kept_places)

    @cached_property
    def people(self) -> list[Person]:
        """Everybody, in the order of the employees: the rows of every matrix."""
        ends = [shift.end for shift in (*self.all_shifts, *self.shifts, *self.shifts_ahead)]
        until = max([midnight(self.period.last + DAY, self.settings.zone), *ends])
        people = people_of(self.workplace, self.period, until, self.published, self.kept_places)
        named = {person.name: person for person in people}
        ahead = pinned_shifts(self.workplace, self.shifts_ahead, lambda name, s: named[name].is_away_for(s))
        return [
            replace(one, ahead=tuple(s for s in ahead[one.name] if not one.is_away_for(s)))
            if one.name in ahead
            else one
            for one in people
        ]

    @cached_property
    def named(self) -> dict[str, Person]:
        """`people` by name."""
        return {person.name: person for person in self.people}

    @cached_property
    def fixed_holders(self) -> dict[tuple[str, datetime], set[int]]:
        """The rows of the people who have a shift as fixed work, by its key and its planned start."""
        found = defaultdict(set)
        for place in (*self.published.history, *self.kept_places, *self.published.outside):
            if place.worked and place.employee in self.named:
                found[place.shift.key, place.shift.start].add(self.named[place.employee].row)
        return dict(found)

    @cached_property
    def pins_entered(self) -> dict[str, list[Shift]]:
        """Pinned shifts by name, including those that leave overrides."""
        coming = [s for s in self.shifts if not (self.has_begun(s) or is_remainder(s) or s.hourly)]
        return pinned_shifts(self.workplace, coming, lambda name, shift: self.named[name].is_away_for(shift))

    @cached_property
    def pins(self) -> list[list[Shift]]:
        """The shifts that each person must take. A pin yields to leave, and to a change made by hand."""
        set_aside = {*self.barred, *((place.employee, place.shift.key) for place in self.kept_places)}
        found = [
            [
                shift
                for shift in self.pins_entered.get(person.name, ())
                if not person.is_away_for(shift) and (person.name, shift.key) not in set_aside
            ]
            for person in self.people
        ]
        wanted, kept = Counter(shift.key for own in found for shift in own), self.kept_counts
        return [
            [s for s in own if not kept[s.key] or kept[s.key] + wanted[s.key] <= s.maximum] for own in found
        ]

    @cached_property
    def values(self) -> Values:
        """What each of `shifts` is worth to each person, and costs them."""
        return values_of(self.workplace, self.shifts)

    @cached_property
    def whole_values(self) -> Values:
        """The same for `all_shifts`."""
        return self.values if self.all_shifts == self.shifts else values_of(self.workplace, self.all_shifts)

    @cached_property
    def availability(self) -> Answers:
        """What each person's availability says about each of `shifts`. `unanswered` work only if need be."""
        answers, silent = self._windows.answers(self.timetable), [one.row for one in self.unanswered]
        answers[silent] = answers[silent].clip(min=IF_NEED_BE)
        return answers

    @cached_property
    def usually_answer(self) -> list[Person]:
        """Those who said when they could work for most days of the last period, and are there in this one."""
        eve = self.period.first - DAY
        as_long = Period(self.period.first - DAY * len(self.period), eve)
        last = next((period for period in self.published.periods if period.last == eve), as_long)
        answers = answered_days(self.workplace, last)
        names = {name for name, (days, offers) in answers.items() if offers and 2 * days > len(last)}
        return [one for one in self.people if one.name in names and not all(map(one.is_away_on, self.period))]

    @cached_property
    def unanswered(self) -> list[Person]:
        """Those of `usually_answer` who have not answered for this period."""
        answers = answered_days(self.workplace, self.period) if self.usually_answer else {}
        return [person for person in self.usually_answer if person.name not in answers]

    @cached_property
    def presence(self) -> list[Presence]:
        """Of each person."""
        people, whole, workplace = self.people, self.whole_timetable, self.workplace
        able = skilled(people, whole) & (self.whole_values.satisfaction != REFUSED)
        able &= employed(people, whole) & not_on_leave(people, whole)
        able &= (self._windows.answers(whole) != NO) & not_off(len(people), whole, rules_in_force(workplace))
        hourly = np.array([shift.hourly for shift in whole.shifts], np.bool_)
        menu = {paid_seconds(shift) for shift in self.shifts if shift.hourly}
        lengths, kinds = np.unique(whole.paid * ~hourly, return_inverse=True)
        return [
            Presence(
                person=person,
                timetable=whole,
                weeks=self._usual.bases[person.name].weeks,
                open_days=self._usual.open_days(person.row),
                able=own,
                lengths=sorted(
                    {
                        *lengths[np.flatnonzero(np.bincount(kinds[own]))].tolist(),
                        *(menu if own[hourly].any() else ()),
                    }
                    - {0}
                ),
            )
            for person, own in zip(people, able, strict=True)
        ]

    @cached_property
    def sheet(self) -> Sheet:
        """The period's days with the places that people have so far, less those that cannot stay theirs."""
        held = [one for one in self.published.held if one.employee in self.named and self.today(one.shift)]
        held = [one for one in held if not self.named[one.employee].is_away_for(one.shift)]
        kept = {(one.employee, one.shift.key): one for one in (*held, *self.kept_places)}
        return self.sheet_with([*self.published.history, *kept.values()])

    @cached_property
    def ledger(self) -> Ledger:
        """Of `sheet`, and the published rosters around it."""
        return self.ledger_with(self.sheet)

    @cached_property
    def hours(self) -> list[Hours]:
        """Each person's figures in the period before it is planned."""
        return [self.ledger.hours(person.name, self.period) for person in self.people]

    def sheet_with(self, places: Iterable[Place]) -> Sheet:
        """The period's days, if these were all of its places."""
        forced = {pair for sheet in self._sheets for pair in sheet.forced}
        new = Sheet(
            period=self.period,
            settings=self.settings,
            shifts=[*self.all_shifts, *(s for s in self.published.shifts.values() if s.start < self.as_of)],
            bases=self._usual.bases,
            places=by_employee(list(places)),
            forced=forced | {(one.employee, one.shift.key) for one in self.kept},
        )
        return replace(new, bases=carried_on(self.workplace, new, self._sheets, self.as_of))

    def ledger_with(self, sheet: Sheet) -> Ledger:
        """Of a sheet of the period, and the published rosters around it."""
        return Ledger(self.workplace, [*self._sheets, sheet])

    @property
    def carried_rosters(self) -> Sequence[Roster]:
        """The earlier rosters whose hours, nights and weekends are made up: none without `carry_over`."""
        return self.past_year if self.settings.carry_over else ()

    @cached_property
    def balances(self) -> list[Fraction]:
        """For each person, the hours over (+) or under (-) what was due that they bring into the period."""
        later = self._sheets if self.carried_rosters else ()  # which have the rest of a week that is cut
        ledger, year = Ledger(self.workplace, [*self.carried_rosters, *later]), year_before(self.period)
        return [ledger.hours(person.name, year).balance or Fraction(0) for person in self.people]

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
        """Whether any day of the period is published."""
        return bool(self.replanned)

    @cached_property
    def replanned(self) -> list[Roster]:
        """The published rosters that have days of the period."""
        return [roster for roster in self.nearby if roster.period.overlaps(self.period)]

    @cached_property
    def started(self) -> set[str]:
        """The keys of the period's published shifts that have begun."""
        return {key for key, shift in self.published.shifts.items() if shift.start < self.as_of}

    def is_published(self, shift: Shift) -> bool:
        """Whether a published roster covers the shift's day."""
        return any(shift.day in period for period in self.published.periods)

    def has_begun(self, shift: Shift) -> bool:
        """Whether the shift is on a published day and has started."""
        return shift.start < self.as_of and self.is_published(shift)

    def too_soon(self, shift: Shift) -> bool:
        """Whether it is too late to give the shift to somebody new: it has begun, or will within `notice`."""
        return shift.start - self.notice < self.as_of and self.is_published(shift)

    def today(self, shift: Shift) -> Shift | None:
        """A roster's shift as today's data has it, unless it is history or gone."""
        return self.shifts[self.columns[shift.key]] if shift.key in self.columns else None

    def as_known(self, shift: Shift) -> Shift:
        """A shift that lies within a curve as that curve's, under the key that it has here. Else itself."""
        if not (curve := self.curves.of(shift)):
            return shift
        known = (one for one in (*self.published.shifts.values(), *self.shifts) if one.is_chosen)
        same = (
            s for s in known if (s.start, s.end) == (shift.start, shift.end) and self.curves.of(s) is curve
        )
        return next(same, None) or curve.shift(shift.start, shift.end)

    def to_fill(self, shift: Shift) -> Shift | None:
        """What fills an open place. For a stretch, that is the shortest shift that covers most of it."""
        if not shift.is_need:
            return self.today(shift)
        meeting = (one for one in self.shifts if covers(one, shift))
        return min(meeting, key=lambda one: (-covers(one, shift), one.end - one.start), default=None)

    def place(self, person: Person, shift: Shift, slot: int = 0, by_hand: bool = False) -> Place:
        """One of `shifts` in a person's hands, at today's ratings."""
        return self._place(person.row, shift, slot, by_hand)

    def _place(self, row: int, shift: Shift, slot: int, by_hand: bool) -> Place:
        satisfaction, effort = self.values.of(row, self.columns[shift.key])
        name = self.workplace.employees[row].name
        return Place(
            shift=shift, slot=slot, employee=name, satisfaction=satisfaction, effort=effort, by_hand=by_hand
        )

    @cached_property
    def _usual(self) -> WorkingWeeks:
        return WorkingWeeks(self.workplace, self.period, self.all_shifts)

    @cached_property
    def _sheets(self) -> list[Sheet]:
        """Of the published rosters that have days of the period's calendar weeks."""
        near = self.period.widened(6)
        return [sheet_of(self.workplace, roster) for roster in self.nearby if roster.period.overlaps(near)]

    @cached_property
    def _windows(self) -> Windows:
        return Windows(self.workplace, max(self.timetable.workable, self.whole_timetable.workable))
