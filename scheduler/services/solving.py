"""`solve`: read, plan outside any transaction, then check again and save."""

from dataclasses import dataclass, replace
from datetime import date, datetime

from scheduler.domain.roster import Roster, Shift
from scheduler.domain.time import Period
from scheduler.errors import FairshiftError
from scheduler.notices import Notice
from scheduler.period.choosing import period_to_solve
from scheduler.period.published import rest_of
from scheduler.period.situation import Situation
from scheduler.planning.reporting.comparison import Comparison, replan_changes
from scheduler.planning.solving.accepting import KnownBreaches
from scheduler.planning.solving.checking import check
from scheduler.planning.solving.planner import Method, plan
from scheduler.planning.solving.replanning import for_replan
from scheduler.services import publishing, situations
from scheduler.services.rosters import pick
from scheduler.storage.database import Database
from scheduler.storage.store import Store

ATTEMPTS = 3
_CHANGED = "The data changed while this was being solved. It breaks no rule, but solving again may do better."


@dataclass(frozen=True)
class Solved:
    """A roster that has been planned and saved."""

    roster: Roster
    changes: list[Comparison]  # from each roster that it re-plans
    replanned: list[Roster]  # the published rosters of its days, before it

    @property
    def left_over(self) -> list[Shift]:
        """The rest of each long job that it hands over, where that starts after its period."""
        before = {place.shift for old in self.replanned for place in old.places if place.shift.full_end}
        firsts = {place.shift for place in self.roster.places if place.shift.full_end} - before
        rests = (rest_of(first, self.roster.settings.zone) for first in firsts)
        return sorted(
            (rest for rest in rests if rest.day not in self.roster.period), key=lambda rest: rest.start
        )


def solve(
    db: Database,
    first: date | None,
    last: date | None,
    as_of: datetime,
    method: Method,
    publish: bool,
    keep: int | None = None,
) -> Solved:
    """Plans a period, or plans again from the roster `keep`. An interrupted solve is not published."""
    for _ in range(ATTEMPTS):
        with db.read() as store:
            kept = None if keep is None else publishing.with_changes_by_hand(store, pick(store, keep))
            revision, situation = store.revision(), _situation(store, first, last, as_of, kept)
            if publish:
                publishing.replaced_by(store, situation.period)
        if not (situation.all_shifts or situation.published.shifts or situation.shifts):
            raise FairshiftError(
                f"There are no jobs from {situation.period}. Check the dates against `fairshift job list`."
            )
        roster = plan(for_replan(situation, kept, method.fresh), method)
        stopped = method.run.interrupt.is_set()
        with db.write() as store:
            if solved := save(store, situation, revision, roster, publish and not stopped):
                return replace(solved, changes=replan_changes([kept], solved.roster)) if kept else solved
        if stopped:
            break
        method.run.listener.announce("The data changed meanwhile and breaks that roster. Solving again.")
    raise kept_changing(situation.period)


def save(store: Store, situation: Situation, revision: int, roster: Roster, publish: bool) -> Solved | None:
    """Saves a plan, unless the data has changed since `revision` in a way that breaks it."""
    replaces = situation.replanned
    settled = all(gap.proven or gap.shift.optional for gap in roster.gaps)  # else the next run tries again
    digest = situations.fingerprint_of(store, situation) if roster.needs_attention and settled else ""
    if store.revision() != revision:
        current = situations.to_check(store, situation.period, situation.as_of)
        numbers = [[old.number for old in rosters] for rosters in (replaces, current.replanned)]
        found, known = check(current, roster), KnownBreaches(roster.broken)
        if numbers[0] != numbers[1] or found.faults or any(one not in known for one in found.broken):
            return None
        roster = replace(roster, status="feasible", notes=(*roster.notes, Notice(_CHANGED)))
    roster = store.add_roster(roster)
    store.set_fingerprint(roster.number, digest)
    if publish:
        roster = publishing.put_in_force(store, roster)
    return Solved(roster, replan_changes(replaces, roster), replaces)


def kept_changing(period: Period) -> FairshiftError:
    """The error for a period whose data changed during every attempt."""
    return FairshiftError(
        f"The data changed while {period} was being solved, and the roster no longer fits it. "
        "It was not saved. Solve again when the editing is done."
    )


def _situation(
    store: Store, first: date | None, last: date | None, as_of: datetime, keep: Roster | None
) -> Situation:
    workplace = store.workplace()
    if keep:
        period = keep.period
        if Period(first or period.first, last or period.last) != period:
            raise FairshiftError(
                f"Roster {keep.number} is for {period}, and --keep plans the same days. "
                "Leave out --from and --to."
            )
    else:
        published = [heading.period for heading in store.headings("published")]
        period = period_to_solve(
            workplace, published, first, last, as_of.astimezone(workplace.settings.zone).date()
        )
    return situations.completed(store, situations.to_check(store, period, as_of, workplace), for_solving=True)
