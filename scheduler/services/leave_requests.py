"""Requests for leave: deciding them together or one by one, and what is left of each allowance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from scheduler.domain.records import Changes, Leave
from scheduler.domain.text import listed
from scheduler.domain.time import DAY, SECOND, Period, midnight
from scheduler.errors import FairshiftError
from scheduler.period.choosing import period_to_solve
from scheduler.planning.explaining import leave
from scheduler.planning.explaining.leave import Decision, Request
from scheduler.schema.listing import when
from scheduler.services import situations
from scheduler.services.allowances import warnings_for
from scheduler.services.leave_effects import LeaveEffects, effects_of
from scheduler.services.naming import person_named
from scheduler.storage.database import Database
from scheduler.storage.store import Store
from solver.run import Run

_LONGEST_ROSTER = 42  # days: a longer stretch of --from and --to only picks the requests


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
        periods = leave.periods_of(workplace, requests, whole)
        planned = [situations.load(store, period, as_of, workplace) for period in periods]
        warnings = warnings_for(store, workplace, [one.leave for one in requests])
    decision = leave.decide(planned, requests, run)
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
