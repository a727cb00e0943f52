"""`check` and `report`: answers that change nothing."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime

from scheduler.domain.roster import Roster
from scheduler.domain.time import Period
from scheduler.planning.reporting.totals import Report, totals_over, unpublished_days
from scheduler.planning.solving.accepting import KnownBreaches
from scheduler.planning.solving.checking import Checked, check, history_of
from scheduler.services import situations
from scheduler.services.rosters import days_asked, pick, published_in
from scheduler.storage.store import Store


@dataclass(frozen=True)
class Checks:
    """The check of one roster and, where none was named, of the published ones that are still to come."""

    first: Checked
    others: list[Checked]

    def is_mended(self, other: Checked) -> bool:
        """Whether the first is a draft without a fault that would take this one's place."""
        roster = self.first.roster
        return roster.state == "draft" and not self.first.faults and roster.period.covers(other.roster.period)

    @property
    def has_faults(self) -> bool:
        """Whether anything is left to mend."""
        return any(one.faults and not self.is_mended(one) for one in (self.first, *self.others))


def checks(store: Store, number: int | None, day: date | None, as_of: datetime | None) -> Checks:
    """Holds the roster with that number or day against today's data; else the newest and all to come."""
    workplace = store.workplace()

    def checked(roster: Roster) -> Checked:
        moment = as_of or situations.now_for(roster)
        situation = situations.to_check(store, roster.period, moment, workplace)
        found = check(situation, roster)
        listed = KnownBreaches([*found.faults, *found.broken])
        return replace(found, history=[one for one in history_of(situation, roster) if one not in listed])

    first = pick(store, number, day)
    coming = [] if number or day else situations.still_to_come(store, as_of or datetime.now(UTC))
    return Checks(
        checked(first), [checked(pick(store, one.number)) for one in coming if one.number != first.number]
    )


def report(store: Store, first: date | None, last: date | None, payroll: bool = False) -> Report:
    """Each person's totals over the published rosters between two days."""
    headings = sorted(
        store.headings("published", days_asked(first, last)), key=lambda heading: heading.period
    )
    if not (headings or (first and last)):
        return Report(None, [], [])
    period, workplace = (
        Period(first or headings[0].period.first, last or headings[-1].period.last),
        store.workplace(),
    )
    totals = totals_over(published_in(store, period.widened(6)), period, workplace, payroll, store.headings())
    missing = unpublished_days(workplace, period, [one.period for one in headings]) if payroll else []
    return Report(period, [one.number for one in headings], totals, missing)
