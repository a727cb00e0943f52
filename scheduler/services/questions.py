"""`explain`, `cover` and `report`: answers that change nothing."""

from dataclasses import dataclass, replace
from datetime import date

from scheduler.domain.records import Employee
from scheduler.domain.roster import Roster
from scheduler.domain.time import Period, midnight
from scheduler.domain.verdict import worst_off
from scheduler.domain.workplace import known_name
from scheduler.errors import FairshiftError
from scheduler.planning.explaining.accounts import Account, accounts
from scheduler.planning.explaining.cover import Absence, cover_for
from scheduler.planning.explaining.trials import Advice, advise
from scheduler.planning.period.published import names_today
from scheduler.planning.period.situation import Situation
from scheduler.planning.reporting.totals import Report, totals_over
from scheduler.planning.solving.checking import findings
from scheduler.services import situations
from scheduler.services.rosters import in_force, pick
from scheduler.storage.store import Store
from solver.run import Run

_WORST_OFF_SHOWN = 3


@dataclass(frozen=True)
class Explanation:
    roster: Roster
    of_one_person: bool
    accounts: list[Account]  # of the worst off, or of that person
    advice: Advice | None  # not for one person, nor once everything has started
    cautions: list[str]


def explain(situation: Situation, roster: Roster, name: str | None, run: Run) -> Explanation:
    """Reasons are of the moment when the roster was made; advice is for what has not started."""
    cautions, advice = [], None
    if any(findings(situation, roster)):
        cautions.append(
            f"The data has changed and no longer fits this roster: see `fairshift check {roster.number}`.\n"
            "The explanation goes by today's data."
        )
    people = [one for one in roster.people if one.name == name] or worst_off(roster)[:_WORST_OFF_SHOWN]
    then = replace(situation, as_of=roster.as_of or situation.as_of)
    found = accounts(then, roster, people, Run(interrupt=run.interrupt))
    if name is None and situation.shifts:
        try:
            advice = advise(situation, roster, run)
        except FairshiftError as error:
            cautions.append(f"No change could be tried. {error}")
    return Explanation(roster, name is not None, found, advice, cautions)


def cover(store: Store, employee: str, day: date) -> Absence:
    """Somebody may call in sick after their job has begun, so only the days before count as history."""
    roster = in_force(store, day)
    now = situations.now_for(roster)
    situation = situations.load(store, roster.period, min(now, midnight(day, roster.settings.zone)))
    names = names_today(roster, situation.workplace.employees)
    return cover_for(situation, roster, known_name(employee, [*names.values(), *situation.named]), day, now)


def report(store: Store, first: date | None, last: date | None) -> Report:
    if first and last and last < first:
        raise FairshiftError(f"--to {last} is before --from {first}. Swap them.")
    asked = Period(first or date.min, last or date.max)
    headings = sorted(store.headings("published", asked), key=lambda heading: heading.period)
    if not headings:
        return Report(asked if first and last else None, [], [])
    period = Period(first or headings[0].period.first, last or headings[-1].period.last)
    totals = totals_over((pick(store, one.number) for one in headings), period, store.records(Employee))
    return Report(period, [one.number for one in headings], totals)
