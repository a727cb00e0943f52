"""Leave: answering requests, what new leave does to the rosters, and what is left of each allowance."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from scheduler.domain.records import Changes, Leave
from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import Gap, Roster, Shift
from scheduler.domain.text import listed
from scheduler.domain.time import DAY, SECOND, Period, midnight, week_of
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError
from scheduler.period.choosing import period_to_solve
from scheduler.period.published import day_of, is_running, places_today
from scheduler.period.situation import Situation
from scheduler.planning.explaining import leave as weighing
from scheduler.planning.explaining.leave import Decision, Request
from scheduler.planning.reporting.comparison import Comparison, compare
from scheduler.planning.reporting.leave import Balance, balances, beyond_allowance, leave_year
from scheduler.planning.solving.accepting import KnownBreaches
from scheduler.planning.solving.checking import check
from scheduler.planning.solving.planner import Method, plan
from scheduler.planning.solving.replanning import for_replan, lack_of
from scheduler.schema.listing import when
from scheduler.services import situations
from scheduler.services.rosters import person_named, pick, published_in
from scheduler.storage.database import Database
from scheduler.storage.store import Store
from solver.run import Run

_LONGEST_ROSTER = 42  # days: a longer stretch of --from and --to only picks the requests
_MOST_WEEKS = 6  # of those that are not planned yet, to try


@dataclass(frozen=True)
class Decided:
    """A decision, and what came of it."""

    decision: Decision
    applied: bool
    effects: list[LeaveEffects]  # on published rosters, of what was granted and saved
    warnings: list[str]  # of requests beyond an allowance
    past: int  # requests that were left out because their days are over


def decide(
    db: Database, first: date | None, last: date | None, as_of: datetime, run: Run, apply: bool
) -> Decided:
    """Weighs the requests that touch those days. A refusal that is not proven is never saved."""
    with db.read() as store:
        revision, workplace = store.revision(), store.workplace()
        whole = [one.period for one in store.headings("published")]
        if (
            first
            and last
            and len(period := period_to_solve(workplace, (), first, last, first)) <= _LONGEST_ROSTER
        ):
            whole.append(period)
        asked = [
            one for one in _requests(store) if one.days.overlaps(Period(first or date.min, last or date.max))
        ]
        requests = [one for one in asked if first or not one.spans or as_of < one.spans[-1][1]]
        periods = weighing.periods_of(workplace, requests, whole)
        planned = [situations.load(store, period, as_of, workplace) for period in periods]
        warnings = warnings_for(store, workplace, [one.leave for one in requests])
    decision = weighing.decide(planned, requests, run)
    decided = Decided(decision, False, [], warnings, len(asked) - len(requests))
    if not (apply and requests) or run.interrupt.is_set():
        return decided
    with db.write() as store:
        if store.revision() != revision:
            raise FairshiftError(
                "The data changed while the requests were weighed, so nothing was saved. Try again."
            )
        refused = [one.request.leave for one in decision.refuse if one.proven]
        effects = _save(store, [one.leave for one in decision.grant], refused, as_of)
    return replace(decided, applied=True, effects=effects)


def answer(
    store: Store, employee: str, day: date, grant: bool, as_of: datetime
) -> tuple[Leave, list[LeaveEffects]]:
    """Approves or refuses the request that covers a day. One that was refused can still be approved."""
    workplace = store.workplace()
    name, zone = person_named(employee, (one.name for one in workplace.employees)), workplace.settings.zone
    own = [Request.of(one, zone) for one in store.records(Leave) if one.employee == name]
    begins, ends = midnight(day, zone), midnight(day + DAY, zone) - SECOND
    that_day = [one.leave for one in own if any(start <= ends and begins < end for start, end in one.spans)]
    found = [one for one in that_day if one.status == "requested"]
    found = found or [one for one in that_day if grant and one.status == "refused"]
    found = [one for one in found if one.start.date() == day] or found
    if len(found) > 1:
        raise FairshiftError(
            f"{name} has several requests for {day}: {listed([when(one, zone) for one in found])}. "
            "Give a day that only one of them has, or use `fairshift leave edit` with its start and --status."
        )
    if not found and that_day:
        raise FairshiftError(
            f"{name}'s leave of {when(that_day[0], zone)} is {that_day[0].status} already. "
            "To change that, use `fairshift leave edit` with --status."
        )
    if not found:
        others = [when(one.leave, zone) for one in own if one.leave.status == "requested"]
        asked = f"They have asked for {listed(others)}." if others else "See `fairshift leave list`."
        raise FairshiftError(f"{name} has no request for {day}. {asked}")
    effects = _save(store, found if grant else [], [] if grant else found, as_of)
    return replace(found[0], status="approved" if grant else "refused"), effects


def _requests(store: Store) -> list[Request]:
    zone = store.settings().zone
    return [Request.of(one, zone) for one in store.records(Leave) if one.status == "requested"]


def _save(
    store: Store, granted: Sequence[Leave], refused: Sequence[Leave], as_of: datetime
) -> list[LeaveEffects]:
    approved = [replace(one, status="approved") for one in granted]
    effects = [effects_of(store, one, as_of) for one in approved if store.headings("published")]
    store.apply(Changes(Leave, changed=[*approved, *(replace(one, status="refused") for one in refused)]))
    return effects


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

    published = published_in(store, days)
    hits = [one for one in map(hit, published) if one.coming or one.started]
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
    opened = [gap for gap in after.needed_gaps if gap.places > was_open.get(gap.shift.key, 0)]
    known = KnownBreaches(before.broken)
    broken = [one.reason for one in after.unaccepted if one not in known]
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


def leave_balances(store: Store, today: date) -> tuple[Period, list[Balance]]:
    """The leave year of that day, and the balance of everybody who is employed in it."""
    workplace = store.workplace()
    year = leave_year(workplace, today)
    people = [
        one
        for one in workplace.employees
        if (one.first_day or year.last) <= year.last and (one.last_day or year.first) >= year.first
    ]
    return year, balances(workplace, published_in(store, year.widened(6)), today, people)


def warnings_for(store: Store, workplace: Workplace, rows: Sequence[Leave]) -> list[str]:
    """For those of these rows of the workplace that pass an allowance."""
    limited = {
        one.name
        for one in workplace.employees
        if any(v.leave_allowance is not None for _, v in one.versions())
    }
    if not (rows := [one for one in rows if one.employee in limited]):
        return []
    first, last = min(one.start for one in rows).date(), max(one.end for one in rows).date()
    years = Period(leave_year(workplace, first).first, leave_year(workplace, last).last)
    return list(beyond_allowance(workplace, published_in(store, years.widened(6)), rows))
