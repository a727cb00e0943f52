"""Fair parts: how much of the work, and of its nights or weekends, each person should have and could have."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from scheduler.domain.basis import UNPLANNED
from scheduler.domain.records import Days, Rule, Selection
from scheduler.domain.roster import Roster, Shift
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, Period
from scheduler.period.person import Person
from scheduler.period.published import names_today
from scheduler.period.ratings import SECONDS, values_of
from scheduler.period.shifts import paid_seconds
from scheduler.period.situation import Situation
from scheduler.period.timetable import Selector, saturday_of
from solver.model import Bools

Floats = NDArray[np.float64]

HOURS = Rule(id="", rule="even", unit="hours", strength=1)
NIGHTS = Rule(id="", rule="even", unit="jobs", jobs=Selection(("nights",)), strength=1)
WEEKENDS = Rule(id="", rule="even", unit="weekends", strength=1)

_LONG_DAY = 12  # the most hours that short shifts are taken to add up to on one day
_KEEN = 1000  # how much more somebody who prefers nights or weekends weighs when they are shared out
_NEAR = 0.02  # parts that the skills and bars move by less than this stay as they are
_LITTLE = 0.005  # of the longest shift: a smaller part is none
_SPECK = 1e-3  # the part of somebody who should have only what nobody else can
_UNPAID = 0.01  # of the longest shift: what an unpaid one counts as, so that it is shared too
_ROUNDS = 200
# How much of an earlier surplus is made up in each week of a period. A shorter period makes up one.
_MADE_UP = {"hours": 1, "jobs": 0.75, "weekends": 0.25}


class FairParts:
    """One period's work, shared out before it is planned. Get it from `fair_parts_of`."""

    def __init__(self, situation: Situation) -> None:
        self.situation, self.table = situation, situation.whole_timetable
        paid = self.table.paid / SECONDS
        self.paid = np.where(paid, paid, _UNPAID * paid.max(initial=0) or 1)
        self.regular = np.array([not person.employee.reserve for person in situation.people], np.bool_)
        self._shares: dict[Hashable, Share] = {}

    def share(self, rule: Rule, by_liking: bool = False) -> "Share":
        """What an `even` rule shares. `by_liking`, those who prefer it to all other work have more."""
        key = rule.unit or "jobs", rule.jobs, rule.days, rule.first_day, rule.last_day, by_liking
        if key not in self._shares:
            self._shares[key] = Share(self, rule, by_liking)
        return self._shares[key]

    @cached_property
    def able(self) -> Bools:
        """Who could have which shift. One that pins fill is only theirs."""
        situation = self.situation
        able = np.array([one.able for one in situation.presence], np.bool_).reshape(
            len(self.regular), len(self.paid)
        )
        pinned = np.zeros_like(able)
        for row, shifts in enumerate(situation.pins):
            pinned[row, [self.table.columns[s.key] for s in shifts if s.key in self.table.columns]] = True
        full = pinned.sum(axis=0) >= [shift.maximum for shift in self.table.shifts]
        return np.where(full, pinned & able, able)

    @cached_property
    def places(self) -> Floats:
        """[shift]: how many are expected on it. Contracts may fill optional places, and then spare ones."""
        shifts = self.table.shifts
        people = np.array([shift.people for shift in shifts], np.float64)
        optional = people * [shift.optional for shift in shifts]
        spare = np.array([shift.maximum for shift in shifts]) - people
        is_unbound = (self.regular & np.isnan(self._due)) @ self.able
        places = people - optional * ~is_unbound
        for more in (optional * ~is_unbound, spare):
            wanted = np.nansum(self._due[self.regular]) - places @ self.paid
            places += more * np.clip(wanted / (more @ self.paid or 1), 0, 1)
        places = places if places.any() else people + spare
        return np.asarray(np.minimum(places, self.able.sum(axis=0)))

    @cached_property
    def most(self) -> Floats:
        """[person]: the most paid hours that they could work."""
        return np.minimum(self.room(np.ones(len(self.paid), np.bool_)), self._limits)

    @cached_property
    def hours(self) -> Floats:
        """[person]: their fair part of the paid hours. Contracts come first, and reserves have none."""
        people, is_due = self.situation.people, ~np.isnan(self._due)
        most = self.most
        weeks = np.array([float(one.weeks) for one in self.situation.hours])
        sized = np.array(
            [np.nan if one.contracted is None else one.contracted for one in self.situation.hours], float
        )
        highest = max(
            (float(one.employee.on(self.table.period.first).weekly_contract or 0) for one in people),
            default=0,
        )
        weights = np.where(np.isnan(sized), (highest or 1) * weeks, sized.clip(min=0)) * self.regular
        # Somebody whose only work lies outside their working week still has a part of it.
        weights[self.regular & np.isnan(sized) & (weeks == 0)] = (highest or 1) / 7
        total, parts = float(self.places @ self.paid), np.zeros(len(people))
        owed = np.minimum(weights * is_due, most)
        for sharing, limit in (
            (weights * is_due, owed),
            (weights * ~is_due, most),
            (~self.regular, most),
            (weights, most),
        ):
            parts = _levelled(total, np.asarray(sharing, float), parts, np.where(sharing, limit, parts))
        moved = _possible(
            np.maximum(parts, ~(self.regular & is_due) * _SPECK), self.able, self.places, self.paid
        )
        if most[~(self.regular & is_due)].any():  # those take what skills would add to a contract
            moved = np.where(is_due, np.minimum(moved, np.maximum(parts, owed)), moved)
        return np.asarray(np.where(self.regular & (moved > _LITTLE * self.paid.max(initial=0)), moved, 0))

    @cached_property
    def peers(self) -> list[Hashable]:
        """[person]: the same for those who have the same skills, and can work at the same times."""
        situation, first = self.situation, self.table.period.first
        bases = situation.sheet.bases
        return [(person.skills_on(first), bases[person.name].clock) for person in situation.people]

    @cached_property
    def earlier(self) -> list[tuple[Roster, list[Shift], Bools]]:
        """Each roster of the past year, the shifts worked in it, and who had which of those."""
        situation, found = self.situation, []
        for roster in situation.past_year:
            names = names_today(roster, situation.workplace.employees)
            rows = {name: situation.named[now].row for name, now in names.items() if now in situation.named}
            places = [one for one in roster.places if one.employee in rows]
            # Places share their shift, so most are seen once.
            worked = [(rows[one.employee], shift) for one in places if (shift := one.worked)]
            shifts = {id(shift): shift for _, shift in worked}
            columns, had = (
                {key: at for at, key in enumerate(shifts)},
                np.zeros((len(situation.people), len(shifts)), np.bool_),
            )
            had[[row for row, _ in worked], [columns[id(shift)] for _, shift in worked]] = True
            found.append((roster, list(shifts.values()), had))
        return found

    @cached_property
    def excused(self) -> dict[Period, dict[int, float]]:
        """By earlier roster and row: how much of a part is left where a no-show has since become leave."""
        situation, found = self.situation, defaultdict[Period, dict[int, float]](dict)
        for roster in situation.past_year:
            names = names_today(roster, situation.workplace.employees)
            absent = {one.employee for one in roster.places if one.attendance and not one.worked}
            for one in roster.people:
                if one.name in absent and one.presence and (person := situation.named.get(names[one.name])):
                    weeks = situation.ledger.hours(person.name, roster.period).weeks
                    found[roster.period][person.row] = min(1.0, float(weeks / one.presence))
        return found

    def room(self, among: Bools) -> Floats:
        """[person]: the most paid hours that they could work of some shifts, by what each day can hold."""
        found, days = np.zeros(len(self.able)), self.table.first_days
        for day in np.unique(days[among]):
            own = self.able[:, (columns := among & (days == day))] * self.paid[columns]
            found += np.minimum(own.sum(axis=1), np.maximum(own.max(axis=1), _LONG_DAY))
        return found

    def recorded(self, rules: Iterable[Rule]) -> dict[str, Floats]:
        """What a roster keeps, by key: the parts that later rosters hold its work against. NaN is none."""
        situation = self.situation
        by_liking = situation.settings.fairness == "burden"
        shares = [self.share(rule, by_liking) for rule in (NIGHTS, WEEKENDS)]
        shares += [self.share(HOURS)] if self.table.paid.any() else []
        shares += map(self.share, rules)
        weeks = (situation.sheet.bases[person.name].weeks for person in situation.people)
        late = np.array([any(UNPLANNED in week.days for week in own) for own in weeks], np.bool_)
        return {
            one.key: np.where(one.is_compared & ~late, one.fair, np.nan) for one in shares if one.fair.any()
        }

    @cached_property
    def _due(self) -> Floats:
        """[person]: the hours that their contract asks for, or NaN."""
        found = [np.nan if one.due is None else max(0, one.contracted or 0) for one in self.situation.hours]
        return np.array(found, np.float64)

    @cached_property
    def _limits(self) -> Floats:
        """[person]: the most hours that their weekly maximum and their budget allow."""
        period, found = self.table.period, []
        for person, able in zip(self.situation.people, self.able, strict=True):
            weekly = [person.employee.on(day).max_hours_per_week for day in (period.first, period.last)]
            weeks = len(self.situation.sheet.bases[person.name].weeks)
            most = np.inf if None in weekly else float(max(one or 0 for one in weekly)) * weeks
            if person.budget is not None and (
                effort := self.situation.whole_values.effort[person.row] @ able / SECONDS
            ):
                most = min(most, float(person.budget) * (self.paid @ able) / effort)
            found.append(most)
        return np.array(found, np.float64)


class Share:
    """Some of a period's hours, shifts or weekends, and everybody's part of them."""

    def __init__(self, parts: FairParts, rule: Rule, by_liking: bool) -> None:
        self._parts, self._situation, self._by_liking = parts, parts.situation, by_liking
        self._selector, self.unit = Selector(rule, parts.table), rule.unit or "jobs"
        is_plain = (rule.days, rule.first_day, rule.last_day, rule.jobs.negated) == (
            Days(),
            None,
            None,
            False,
        )
        self.key = " ".join([self.unit, *map(fold, rule.jobs.words)]) if is_plain else f"rule {rule.id}"
        self._selected = np.array([bool(self.marks(shift)) for shift in parts.table.shifts], np.bool_)
        self._is_all = self.key == HOURS.unit

    def marks(self, shift: Shift) -> dict[Hashable, int]:
        """What a shift adds, by a label that counts once: 1, or for hours its paid seconds."""
        if not (days := self._selector.days_of(shift)):
            return {}
        if self.unit == "weekends":
            return dict.fromkeys(filter(None, map(saturday_of, days)), 1)
        amount = paid_seconds(shift) if self.unit == "hours" else 1
        return {(shift.key, shift.start): amount} if amount else {}

    def marks_of(self, shifts: Iterable[Shift | None]) -> dict[Hashable, int]:
        """What some shifts add between them."""
        return {label: amount for one in shifts if one for label, amount in self.marks(one).items()}

    def groups(self, shifts: Sequence[Shift]) -> dict[Hashable, list[int]]:
        """For each label, the positions of the shifts that have it."""
        found = defaultdict(list)
        for position, shift in enumerate(shifts):
            for label in self.marks(shift):
                found[label].append(position)
        return found

    def settled(self, person: Person) -> tuple[frozenset[Hashable], int]:
        """The labels that would add nothing for somebody, and what the period's history gives them."""
        own = self.marks_of(place.worked for place in person.history)
        if self.unit != "weekends":
            return frozenset(), sum(own.values())
        outside = self._outside[person.row]
        return frozenset(own | outside), len(own.keys() - outside)

    @cached_property
    def _outside(self) -> list[dict[Hashable, int]]:
        """[person]: what they have in the neighbouring rosters, on the days that can share a weekend."""
        near = self._situation.whole_timetable.workable.widened(2)
        return [
            self.marks_of(
                one for one in person.outside if one.day <= near.last and near.first <= one.end.date()
            )
            for person in self._situation.people
        ]

    @cached_property
    def fair(self) -> Floats:
        """[person]: their part of this period's, in hours, shifts or weekends."""
        parts = self._parts
        if self._is_all or not self._selected.any():
            return parts.hours * self._is_all
        able, places, sizes = self._columns
        least, most = self._bounds
        total = float(places @ sizes)
        if able[~parts.regular].any():  # reserves have as much of it as they have of all the work
            total *= min(1.0, float(parts.hours.sum() / (parts.places @ parts.paid or 1)))
        fair = _levelled(total, parts.hours * np.where(self._is_keen, _KEEN, 1), least, most)
        rest = ~parts.regular * able.any(axis=1) * max(_SPECK, float(places @ sizes) - total)
        moved = _possible(fair + rest / (int(np.count_nonzero(rest)) or 1), able, places, sizes)
        return np.asarray((np.clip(moved, least, most) * parts.regular).round(4))

    @cached_property
    def is_compared(self) -> Bools:
        """[person]: whether they can have some, and neither their pattern nor their liking says how much."""
        sharing = (self._parts.hours > 0) & self._parts.able[:, self._selected].any(axis=1)
        if self._is_all or not sharing.any():
            return np.asarray(sharing)
        least = self._bounds[0]
        level = self.fair[sharing].sum() / self._parts.hours[sharing].sum() * self._parts.hours
        return np.asarray(sharing & ~self._is_keen & ~((least > 1.001 * level) & (least > self.fair - 0.01)))

    @cached_property
    def beyond(self) -> Floats:
        """[person]: what they had beyond their part in the past year."""
        return self._beyond[0] + self._beyond[1]

    @cached_property
    def surplus(self) -> Floats:
        """[person]: as much of `beyond` as this period makes up."""
        situation = self._situation
        most = np.full(len(situation.people), max(1.0, _MADE_UP[self.unit] * len(situation.period) / 7))
        if self.unit == "hours":
            most *= [float(one.longest_job) for one in situation.presence]
        own, common = (one.clip(-most, most) * bool(situation.settings.carry_over) for one in self._beyond)
        return np.asarray((own + common).round(4))

    @cached_property
    def _beyond(self) -> tuple[Floats, Floats]:
        """What each had beyond their peers, and what those had in common, which a joiner shares too."""
        peers = self._parts.peers
        own, common = np.zeros(len(peers)), dict.fromkeys(peers, 0.0)
        for rows, had, parts in self._history:
            beyond, groups = had - parts, defaultdict(list)
            for row, amount in zip(rows, beyond.tolist(), strict=True):
                groups[peers[row]].append(amount)
            means = {group: sum(amounts) / len(amounts) for group, amounts in groups.items()}
            own[rows] += beyond - [means[peers[row]] for row in rows]
            common |= {group: common[group] + mean for group, mean in means.items()}
        return own, np.array([common[group] for group in peers])

    def target(self, row: int) -> Fraction:
        """A person's part less their surplus. It can be below 0."""
        return exact(self.fair[row] - self.surplus[row])

    @cached_property
    def year(self) -> list[tuple[float, float]]:
        """[person]: what they had in the past year while they were compared, and their part of it."""
        found = np.zeros((len(self._parts.peers), 2))
        for rows, had, parts in self._history:
            found[rows] += np.stack([had, parts], axis=1)
        return [(had, part) for had, part in found.tolist()]

    @cached_property
    def _history(self) -> list[tuple[list[int], Floats, Floats]]:
        """For each earlier roster: who shared in it, what they had, and their parts of the sum."""
        found, seen = [], dict[Hashable, Bools]()
        for roster, shifts, worked in self._parts.earlier if self.fair.any() else ():
            parts = self._parts_in(roster)
            if self.unit == "weekends":  # one that two rosters share counts in the first
                having = {label: worked[:, group].any(axis=1) for label, group in self.groups(shifts).items()}
                new = (who & ~seen[label] if label in seen else who for label, who in having.items())
                had, sharing = (
                    np.sum([np.zeros(len(worked)), *new], axis=0),
                    np.isin(range(len(worked)), list(parts)),
                )
                seen = {label: who & sharing for label, who in having.items()}
            else:
                had = worked @ np.array([sum(self.marks(shift).values()) for shift in shifts], np.float64)
            if whole := sum(parts.values()):
                amounts = had[list(parts)] / (SECONDS if self.unit == "hours" else 1)
                found.append((list(parts), amounts, np.array(list(parts.values())) * amounts.sum() / whole))
        return found

    def _parts_in(self, roster: Roster) -> dict[int, float]:
        """By row. A roster that kept no such parts goes by today's, for the weeks that each was there."""
        situation, names = self._situation, names_today(roster, self._situation.workplace.employees)
        there = {
            situation.named[names[one.name]].row: one
            for one in roster.people
            if names[one.name] in situation.named
        }
        kept = {row: dict(one.basis.parts).get(self.key) for row, one in there.items() if one.basis}
        if self._is_all or any(part is not None for part in kept.values()):
            excused = self._parts.excused[roster.period]
            return {row: part * excused.get(row, 1) for row, part in kept.items() if part is not None}
        return {
            row: self.fair[row] * float(weeks / situation.hours[row].weeks)
            for row, one in there.items()
            if self.is_compared[row] and situation.hours[row].weeks and one.counted
            for weeks in [
                Fraction(len(roster.period) - one.days_away, 7) if one.presence is None else one.presence
            ]
        }

    @cached_property
    def _columns(self) -> tuple[Bools, Floats, Floats]:
        """The things to share: who could have each, how many have it, and what it counts for."""
        parts, selected = self._parts, self._selected
        if self.unit != "weekends":
            shifts = np.array([parts.situation.curves.shifts_in(one) for one in parts.table.shifts])
            sizes = parts.paid if self.unit == "hours" else shifts
            return parts.able[:, selected], parts.places[selected], sizes[selected]
        # A weekend needs as many people as its busier day, less those who have its other day already.
        on, able, places = self._selector.columns_on, [], []
        taken = Counter(label for own in self._outside for label in own)
        for saturday in sorted(set(filter(None, map(saturday_of, on)))):
            days = [list(on.get(day, ())) for day in (saturday, saturday + DAY)]
            able.append(parts.able[:, days[0] + days[1]].any(axis=1))
            places.append(max(0, max(self._people_on(columns) for columns in days) - taken[saturday]))
        return np.array(able).T, np.array(places, np.float64), np.ones(len(places))

    def _people_on(self, columns: list[int]) -> float:
        """How many people one day's shifts take. Need by the hour takes those of its busiest time."""
        shifts, places = self._parts.table.shifts, self._parts.places
        hourly = [column for column in columns if shifts[column].hourly]
        by_hours = places[hourly] @ self._parts.paid[hourly] / 8
        return float(
            places[columns].sum() - places[hourly].sum() + max(places[hourly].max(initial=0), by_hours)
        )

    @cached_property
    def _bounds(self) -> tuple[Floats, Floats]:
        """[person]: the least that their hours force on them, and the most that they could have."""
        parts, selected = self._parts, self._selected
        able, _, sizes = self._columns
        inside, forced = parts.room(selected), (parts.hours - parts.room(~selected)).clip(min=0)
        if self.unit == "weekends":
            most = able.sum(axis=1).astype(np.float64)
            each = inside / most.clip(min=1)
        else:
            counted = able @ sizes
            each = able @ parts.paid[selected] / np.where(counted, counted, 1)  # hours for one of the unit
            most = np.where(each, np.minimum(inside, parts.hours) / np.where(each, each, 1), counted)
        most *= parts.hours > 0
        return np.minimum(most, forced / np.where(each, each, 1)), most

    @cached_property
    def _is_keen(self) -> Bools:
        """[person]: whether their standing ratings put these shifts above all their other work."""
        workplace, parts = self._situation.workplace, self._parts
        if not (self._by_liking and workplace.ratings):
            return np.zeros(len(parts.able), np.bool_)
        standing = tuple(one for one in workplace.ratings if not isinstance(one.day, date))
        liking = values_of(replace(workplace, ratings=standing), parts.table.shifts).liking
        these, others = parts.able & self._selected, parts.able & ~self._selected
        best = liking.max(axis=1, where=others, initial=0)
        return np.asarray(others.any(axis=1) & (liking.sum(axis=1, where=these) > best * these.sum(axis=1)))


@lru_cache(maxsize=2)
def fair_parts_of(situation: Situation) -> FairParts:
    """The situation's fair parts. The latest are remembered."""
    return FairParts(situation)


@lru_cache(maxsize=4096)
def exact(amount: float) -> Fraction:
    """The plain fraction that a worked-out part stands for."""
    return Fraction(float(amount)).limit_denominator(1000)


def _levelled(total: float, weights: Floats, least: Floats, most: Floats) -> Floats:
    """Parts in proportion to the weights but for each one's limits, as near to the total as those allow."""
    sharing = weights > 0
    low, high = 0.0, float((most[sharing] / weights[sharing]).max(initial=0))
    for _ in range(64):
        level = (low + high) / 2
        low, high = (level, high) if np.clip(level * weights, least, most).sum() < total else (low, level)
    return np.asarray(np.clip(high * weights, least, most))


def _possible(parts: Floats, able: Bools, places: Floats, sizes: Floats) -> Floats:
    """The parts, or where skills and bars rule those out the nearest in proportion that they allow.

    This is iterative proportional fitting of a roster of fractions, in which nobody has a shift twice.
    """
    alike: dict[tuple[bytes, float], list[int]] = defaultdict(list)
    for column, who in enumerate(np.packbits(able, axis=0).T):
        alike[who.tobytes(), places[column]].append(column)
    firsts: Sequence[int] = [columns[0] for columns in alike.values()]
    sizes, places = np.array([sizes[columns].sum() for columns in alike.values()]), places[firsts]
    odds = able[:, firsts] * parts[:, None]
    had, wanted = parts, parts > _SPECK
    for _ in range(_ROUNDS if wanted.any() and len(firsts) else 0):
        odds *= places / np.minimum(odds, 1).sum(axis=0).clip(min=1e-300)
        had = np.minimum(odds, 1) @ sizes
        ratios = had[wanted] / parts[wanted]
        if np.ptp(ratios) <= _NEAR * ratios.max() and had[~wanted].sum() <= _NEAR * had[wanted].min():
            return parts
        odds = (odds * (parts / had.clip(min=1e-300))[:, None]).clip(max=1e6)
    return had
