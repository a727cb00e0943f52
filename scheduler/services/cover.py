"""`cover`: who could step in for somebody, and the commands that would do it. It changes nothing."""

from dataclasses import dataclass, replace
from datetime import date, datetime

from scheduler.domain.roster import Breach, Roster, Shift
from scheduler.domain.time import DAY, midnight
from scheduler.period.situation import Situation
from scheduler.planning.explaining.cover import Cover, CoverSearch, Swap
from scheduler.planning.solving.accepting import KnownBreaches, with_history_of
from scheduler.planning.solving.by_hand import handover_time, with_crews
from scheduler.planning.solving.checking import check, unrestricted
from scheduler.platforms import command
from scheduler.services.changing import Change, OpenRoster, jobs_of
from scheduler.services.rosters import shortest_spelling
from scheduler.storage.store import Store


@dataclass(frozen=True)
class Vacancy:
    """A place to fill, and the ways to fill it."""

    cover: Cover
    job: Shift  # as it stands in the roster: the whole job, where only its rest is to be filled
    day: date
    holder: str | None  # None for an open place
    situation: Situation
    begun: bool = False  # so a re-plan leaves it with its holder
    loses: tuple[str, ...] = ()  # the musts that break whoever takes it, because its holder gives it up
    relied_on: bool = False  # a must about the team breaks in any hours of it that nobody takes
    as_of: datetime | None = None  # the present that was asked about, where the command depends on it

    @property
    def is_rest(self) -> bool:
        """Whether only the rest of a long job is to be filled."""
        return self.cover.shift.key != self.job.key

    def give(self, name: str, force: bool = False) -> str:
        """The command that gives it to somebody."""
        return self._give(name, self.job, self.day, self.holder, force or bool(self.loses))

    def part(self, name: str, shift: Shift) -> str:
        """The command that gives somebody other hours, in place of the holder's."""
        return self._give(name, shift, self.day, self.holder, bool(self.loses) or self.relied_on)

    def swap(self, swap: Swap) -> list[str]:
        """The commands for a swap, in order."""
        days = [shift.day for shift in (swap.shift, self.job)]
        alone = all(
            sum(one.day == day for one in self.situation.named[name].held) == 1
            for name, day in zip((swap.name, self.holder or swap.name), days, strict=True)
        )
        if swap.taker == self.holder and alone:
            return [command("roster swap", self.holder, self.day, swap.name, days[0], force=bool(self.loses))]
        if swap.taker == self.holder:
            opened = command("roster drop", swap.name, days[0], self._spelling(swap.shift, days[0]))
            return [opened, self.give(swap.name), self._give(swap.taker, swap.shift, days[0], None)]
        return [self._give(swap.taker, swap.shift, days[0], swap.name), self.give(swap.name)]

    def _give(self, name: str, shift: Shift, day: date, holder: str | None, force: bool = False) -> str:
        shared = holder if shift.maximum > 1 else None
        as_of = self.as_of and f"{self.as_of.astimezone(self.situation.settings.zone):%Y-%m-%d %H:%M}"
        job = self._spelling(shift, day)
        return command("roster give", name, day, job, instead_of=shared, force=force, as_of=as_of)

    def _spelling(self, shift: Shift, day: date) -> str:
        known = (*self.situation.published.shifts.values(), *self.situation.shifts)
        others = [one for one in known if one.day == day and (one.hourly or one.key != self.cover.shift.key)]
        return shortest_spelling(shift, others, self.situation.settings.zone)


@dataclass(frozen=True)
class Absence:
    """Somebody's jobs of one day."""

    roster: Roster
    name: str
    day: date
    jobs: list[Vacancy]
    recorded: bool  # as leave, or by the end of their employment


def cover(store: Store, employee: str, day: date, as_of: datetime | None) -> Absence:
    """The ways to fill each of somebody's jobs of a day, or the rest of a long job that they are on."""
    change = Change(store, as_of)
    name = change.person(employee, day)
    jobs = jobs_of(change, name, day)
    vacancies = [_vacancy(change, roster, shift, day, name) for roster, shift in jobs]
    vacancies = [replace(one, as_of=as_of) if one.begun or one.is_rest else one for one in vacancies]
    roster = jobs[0][0] if jobs else change.roster_for(day)
    if not jobs and (person := roster.situation.named.get(name)):
        # A re-plan may have taken their shift away already, and left its place open.
        whole_day = replace(
            roster.situation, notice=midnight(day + DAY, person.zone) - roster.situation.as_of
        )
        left = open_places(whole_day, roster.edited) if person.is_away_on(day) else []
        vacancies = [one for one in left if one.day == day]
    recorded = all(
        name not in one.situation.named or one.situation.named[name].is_away_for(one.cover.shift)
        for one in vacancies
    )
    assert roster.saved
    return Absence(roster.saved, name, day, vacancies, recorded)


def open_places(situation: Situation, roster: Roster) -> list[Vacancy]:
    """The ways to fill each needed place that is open because it starts within the situation's notice."""
    soon = [
        shift
        for gap in roster.needed_gaps
        if situation.too_soon(gap.shift) and (shift := situation.to_fill(gap.shift))
        if not situation.has_begun(shift)
    ]
    if not soon:
        return []
    plain = unrestricted(situation)
    search = CoverSearch(plain, roster)
    return [Vacancy(search.cover(shift), shift, shift.day, None, plain) for shift in soon]


def _vacancy(change: Change, roster: OpenRoster, job: Shift, day: date, holder: str) -> Vacancy:
    """Somebody may call in sick after their job has begun, so only the days before count as history."""
    now, zone = roster.situation.as_of, change.workplace.settings.zone
    earlier = min(now, midnight(day, zone))
    if handover_time(roster.situation, roster.place(holder, job), day):
        later, rest = change.freed(roster, job, day, holder)
        situation = with_history_of(change.situation_of(later), later.edited, now)
        situation = replace(situation, as_of=min(now, rest.start))
        found = CoverSearch(situation, later.edited).cover(rest, holder)
        return Vacancy(found, job, day, holder, situation, begun=rest.start < now)

    begun = roster.situation.has_begun(job)
    situation = replace(roster.situation, as_of=min(earlier, job.start)) if begun else roster.situation
    shift = situation.today(job)
    if shift is None:  # it was worked, and its job has been removed since
        return Vacancy(
            Cover(job, [], ["The job has been removed."], [], []), job, day, holder, situation, begun
        )
    found = CoverSearch(situation, roster.edited).cover(shift, holder)
    lost = [] if begun else _lost_with(situation, roster, shift, holder)
    loses = tuple(one.reason for one in lost if one.employee == holder)
    return Vacancy(found, job, day, holder, situation, begun, loses, len(lost) > len(loses))


def _lost_with(situation: Situation, roster: OpenRoster, shift: Shift, holder: str) -> list[Breach]:
    """The musts that break when its holder gives up a shift, such as a pin or a whole weekend."""
    if not (situation.workplace.rules or situation.workplace.pins):
        return []
    crew = [name for name in roster.holders(shift) if name != holder]
    before, after = (
        check(situation, one) for one in (roster.edited, with_crews(roster.edited, [(shift, crew)]))
    )
    known = KnownBreaches([*before.faults, *before.broken])
    return [one for one in (*after.faults, *after.broken) if one not in known]
