"""`explain`: why a roster is as it is, and what would help. It changes nothing."""

from dataclasses import dataclass, replace

from scheduler.domain.roster import Roster
from scheduler.domain.verdict import conditions, score_meaning, worst_off
from scheduler.errors import FairshiftError
from scheduler.period.published import names_today
from scheduler.period.situation import Situation
from scheduler.planning.explaining.accounts import Account, accounts
from scheduler.planning.explaining.remedies import Advice, advise
from scheduler.planning.explaining.wishes import Answer, answers
from scheduler.planning.solving.checking import findings
from solver.run import Run

_WORST_OFF_SHOWN = 3


@dataclass(frozen=True)
class Explanation:
    """What can be said of a roster without searching."""

    roster: Roster
    of_one_person: bool
    accounts: list[Account]  # of the worst off, or of that person
    cautions: list[str]
    conditions: str  # what the verdict rests on, and what people are compared by


def explain(situation: Situation, roster: Roster, name: str | None) -> Explanation:
    """Of that person, or else of the worst off. Reasons are of the moment when the roster was made."""
    cautions = []
    if any(findings(situation, roster)):
        cautions.append(
            f"The data has changed and no longer fits this roster: see `fairshift check {roster.number}`.\n"
            "The explanation goes by today's data."
        )
    people = [one for one in roster.people if one.name == name] or worst_off(roster)[:_WORST_OFF_SHOWN]
    found = accounts(_when_made(situation, roster), roster, people, Run())
    return Explanation(roster, name is not None, found, cautions, _conditions(situation, roster))


def advice_on(situation: Situation, roster: Roster, run: Run) -> Advice | None:
    """What would help the part of a roster that has not started. None where there is nothing to try."""
    try:
        return advise(situation, roster, run) if situation.shifts else None
    except FairshiftError as error:
        run.listener.announce(f"No change could be tried. {error}")
        return None


def answers_to(situation: Situation, roster: Roster, name: str, run: Run) -> list[Answer]:
    """What each of a person's unmet wishes would have taken, when the roster was made."""
    today = names_today(roster, situation.workplace.employees)[name]
    try:
        return answers(_when_made(situation, roster), roster, today, run)
    except FairshiftError as error:
        run.listener.announce(f"No change could be tried. {error}")
        return []


def _conditions(situation: Situation, roster: Roster) -> str:
    used, (chosen, why) = roster.settings.fairness, situation.auto_fairness
    is_chosen = situation.workplace.settings.fairness == "auto" and chosen == used
    setting = f"The setting `fairness` is auto, which means {used} here, since {why}."
    made = setting if is_chosen else f"It was made with `fairness` set to {used}."
    return f"{conditions(roster)} {made} {score_meaning(roster)}".strip()


def _when_made(situation: Situation, roster: Roster) -> Situation:
    return replace(situation, as_of=roster.as_of or situation.as_of)
