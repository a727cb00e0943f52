"""What new leave does to the rosters: the published jobs that it hits, and what approving it would change."""

from dataclasses import dataclass, replace
from datetime import datetime

from scheduler.domain.records import Leave
from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import Gap, Roster, Shift
from scheduler.domain.time import DAY, SECOND, Period, midnight, week_of
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError
from scheduler.period.handover import day_of, is_running
from scheduler.period.published import places_today
from scheduler.period.situation import Situation
from scheduler.planning.reporting.comparison import Comparison, compare
from scheduler.planning.solving.accepting import KnownBreaches
from scheduler.planning.solving.checking import check
from scheduler.planning.solving.planner import Method, plan
from scheduler.planning.solving.replanning import for_replan
from scheduler.planning.solving.upkeep import lack_of
from scheduler.services import situations
from scheduler.services.rosters import pick
from scheduler.storage.store import Store
from solver.run import Run

_MOST_WEEKS = 6  # of those that are not planned yet, to try


@dataclass(frozen=True)
class Hit:
    """The jobs of one published roster that the leave overlaps."""

    roster: Roster
    coming: list[Shift]  # with a long one that is still running
    started: list[Shift]


@dataclass(frozen=True)
class Trial:
    """One period, planned with the leave and not saved."""

    period: Period
    changes: Comparison | None = None  # from its roster, if it has one
    opened: tuple[Gap, ...] = ()  # the needed shifts that would have more places open
    broken: tuple[str, ...] = ()  # the musts that could no longer be kept
    failure: str = ""  # why it could not be planned


@dataclass(frozen=True)
class LeaveEffects:
    """What one row of leave does."""

    leave: Leave
    hits: list[Hit]
    to_try: list[tuple[Situation, Roster | None]]  # periods without the leave, each with its roster
    trials: list[Trial]


def effects_of(store: Store, leave: Leave, as_of: datetime, dry_run: bool = False) -> LeaveEffects:
    """Finds the published jobs that leave hits. With `dry_run` it also reads all that `tried` needs.

    The store must not have the leave yet.
    """
    workplace = store.workplace()
    zone = workplace.settings.zone
    spans = occurrences(leave, zone, midnight(leave.start.date() - DAY, zone), as_of + 3660 * DAY)
    absent = [(one.start, one.end) for one in spans]
    if not absent:
        return LeaveEffects(leave, [], [], [])
    longest = max((job.end - job.start for job in workplace.jobs), default=DAY)
    days = Period(day_of(absent[0][0] - longest, zone), day_of(absent[-1][1] - SECOND, zone))

    def hit(roster: Roster) -> Hit:
        places = places_today(roster, workplace.employees)
        own = [place.shift for place in places if place.employee == leave.employee]
        found = [one for one in own if any(start < one.end and one.start < end for start, end in absent)]
        coming = [one for one in found if one.start >= as_of or is_running(one, as_of)]
        return Hit(roster, coming, [one for one in found if one not in coming])

    published = sorted(store.headings("published", days), key=lambda one: one.period)
    hits = [one for one in (hit(pick(store, each.number)) for each in published) if one.coming or one.started]
    if not dry_run:
        return LeaveEffects(leave, hits, [], [])

    planned = [one.period for one in published]
    rosters = [one.roster for one in hits if one.coming]
    for draft in reversed(store.headings("draft", days)):
        if not any(draft.period.overlaps(period) for period in planned):
            planned.append(draft.period)
            rosters += [one.roster for one in [hit(pick(store, draft.number))] if one.coming]
    periods: dict[Period, Roster | None] = {roster.period: roster for roster in rosters}
    periods |= dict.fromkeys(_unplanned_weeks(workplace, absent, planned, as_of))
    to_try = [
        (situations.load(store, period, as_of, workplace), periods[period]) for period in sorted(periods)
    ]
    return LeaveEffects(leave, hits, [pair for pair in to_try if pair[1] or pair[0].shifts], [])


def tried(effects: LeaveEffects, run: Run) -> LeaveEffects:
    """With each period planned as if the leave were approved. It solves, so it needs no transaction."""
    method = Method(replace(run, time_limit=run.time_limit / max(1, len(effects.to_try))))
    trials, replanned = [], dict[Period, Roster]()
    for without, old in effects.to_try:
        workplace = replace(without.workplace, leave=(*without.workplace.leave, effects.leave))
        without = replace(without, nearby=[replanned.get(one.period, one) for one in without.nearby])
        try:
            old = old and _up_to_date(without, old, method)
            new = plan(for_replan(replace(without, workplace=workplace), old), method)
            before = old or (plan(without, method) if new.needs_attention else new)
        except FairshiftError as error:
            trials.append(Trial(without.period, failure=str(error)))
            continue
        replanned[new.period] = new
        trials.append(_trial(before, new, is_change=old is not None))
    return replace(effects, trials=trials)


def _up_to_date(situation: Situation, roster: Roster, method: Method) -> Roster:
    """The roster as a re-plan would make it without the leave, which is not to blame for other edits."""
    found = check(situation, roster)
    if not found.faults and not any(lack_of(situation, found)):
        return roster
    renewed = plan(for_replan(situation, roster if roster.state == "draft" else None), method)
    return replace(renewed, number=roster.number, state=roster.state)


def _trial(before: Roster, after: Roster, is_change: bool) -> Trial:
    was_open = {gap.shift.key: gap.places for gap in before.gaps}
    opened = [
        gap for gap in after.gaps if not gap.shift.optional and gap.places > was_open.get(gap.shift.key, 0)
    ]
    known = KnownBreaches(before.broken)
    broken = [one.reason for one in after.broken if not one.accepted and one not in known]
    if not is_change:  # two plans from nothing may lack the same, in different places
        opened = opened if after.open_places > before.open_places else []
        broken = broken if len(after.broken) > len(before.broken) else []
    return Trial(after.period, compare(before, after) if is_change else None, tuple(opened), tuple(broken))


def _unplanned_weeks(
    workplace: Workplace, absent: list[tuple[datetime, datetime]], planned: list[Period], as_of: datetime
) -> list[Period]:
    """The first few calendar weeks with leave on days to come that have no roster, less the planned days."""
    zone, weeks = workplace.settings.zone, dict[Period, None]()
    days = (
        day
        for start, end in absent
        if end > as_of
        for day in Period(day_of(max(start, as_of), zone), day_of(end - SECOND, zone))
        if not any(day in period for period in planned)
    )
    for day in days:
        first = week_of(day, workplace.settings.first_weekday)
        after = [period.last + DAY for period in planned if period.last < day]
        before = [period.first - DAY for period in planned if day < period.first]
        weeks[Period(max([first, *after]), min([first + 6 * DAY, *before]))] = None
        if len(weeks) == _MOST_WEEKS:
            break
    return list(weeks)
