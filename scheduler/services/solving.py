"""`solve`: read, plan outside any transaction, then check again and save."""

from dataclasses import dataclass, replace
from datetime import date, datetime

from scheduler.domain.roster import Roster
from scheduler.domain.time import Period
from scheduler.errors import FairshiftError
from scheduler.planning.period.choosing import period_to_solve
from scheduler.planning.period.situation import Situation
from scheduler.planning.reporting.comparison import Comparison, replan_changes
from scheduler.planning.solving.checking import findings
from scheduler.planning.solving.planner import Method, plan
from scheduler.services import publishing, situations
from scheduler.storage.database import Database
from scheduler.storage.store import Store

ATTEMPTS = 3
_CHANGED = "The data changed while this was being solved. It breaks no rule, but solving again may do better."


@dataclass(frozen=True)
class Solved:
    roster: Roster
    changes: list[Comparison]  # from each published roster that it re-plans


def solve(
    db: Database, first: date | None, last: date | None, as_of: datetime, method: Method, publish: bool
) -> Solved:
    """An interrupted solve is kept as a draft, even with `publish`."""
    for _ in range(ATTEMPTS):
        with db.read() as store:
            revision, situation = store.revision(), _situation(store, first, last, as_of)
            if publish:
                publishing.replaced_by(store, situation.period)
        if not situation.all_shifts and not situation.published.shifts:
            raise FairshiftError(
                f"There are no jobs from {situation.period}. Check the dates against `fairshift job list`."
            )
        roster, stopped = plan(situation, method), method.run.interrupt.is_set()
        with db.write() as store:
            if solved := save(store, situation, revision, roster, publish and not stopped):
                return solved
        if stopped:
            break
        method.run.listener.announce("The data changed meanwhile and breaks that roster. Solving again.")
    raise kept_changing(situation.period)


def save(store: Store, situation: Situation, revision: int, roster: Roster, publish: bool) -> Solved | None:
    """Saves nothing if the data has changed since `revision` in a way that breaks the roster."""
    replaces = _replanned(situation)
    digest = situations.fingerprint_of(store, situation) if roster.gaps else ""
    if store.revision() != revision:
        current = situations.load(store, situation.period, situation.as_of)
        numbers = [[old.number for old in rosters] for rosters in (replaces, _replanned(current))]
        if numbers[0] != numbers[1] or any(findings(current, roster)):
            return None
        roster = replace(roster, status="feasible", notes=(*roster.notes, _CHANGED))
    roster = store.add_roster(roster)
    store.set_fingerprint(roster.number, digest)
    if publish:
        roster = publishing.put_in_force(store, roster)
    return Solved(roster, replan_changes(replaces, roster))


def kept_changing(period: Period) -> FairshiftError:
    return FairshiftError(
        f"The data changed while {period} was being solved, and the roster no longer fits it. "
        "It was not saved. Solve again when the editing is done."
    )


def _situation(store: Store, first: date | None, last: date | None, as_of: datetime) -> Situation:
    workplace = store.workplace()
    published = [heading.period for heading in store.headings("published")]
    period = period_to_solve(
        workplace, published, first, last, as_of.astimezone(workplace.settings.zone).date()
    )
    return situations.load(store, period, as_of, workplace)


def _replanned(situation: Situation) -> list[Roster]:
    return [roster for roster in situation.nearby if roster.period.overlaps(situation.period)]
