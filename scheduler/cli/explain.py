"""`explain` and `staffing`: why a roster is as it is, and what would help. Both solve, and save nothing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated, Any

import typer

from scheduler.cells.numbers import parse_hours
from scheduler.cells.typed import reading
from scheduler.cli.common import (
    NEEDS_ATTENTION,
    AsOf,
    FirstDay,
    Json,
    LastDay,
    RosterDate,
    RosterNumber,
    TimeLimit,
    TrialsLimit,
    day_or_none,
    days_or_none,
    moment_or_none,
    print_json,
    say,
    stored,
)
from scheduler.cli.console import console, show, show_columns, show_list, show_table
from scheduler.domain.roster import Roster
from scheduler.domain.tally import own_wishes, roster_ranges
from scheduler.domain.text import count, json_number, listed, number
from scheduler.domain.verdict import NOT_PROVEN, score_text, verdict, worst_off
from scheduler.exporting.audience import RosterCopy
from scheduler.exporting.json_file import identity_json, period_json, roster_json, shift_json

if TYPE_CHECKING:
    from scheduler.planning.explaining.accounts import Account
    from scheduler.planning.explaining.remedies import Advice
    from scheduler.planning.explaining.staffing import Staffing
    from scheduler.planning.explaining.wishes import Answer
    from scheduler.services.explaining import Explanation

commands = typer.Typer()

_MOST_GAPS = 30
_MISSED_IN_BRIEF = 3


_HOURS_A_WEEK = 168


@commands.command(epilog="Example: fairshift explain --employee Ada")
def explain(
    ctx: typer.Context,
    number: RosterNumber = None,
    day: RosterDate = None,
    employee: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Explain this person's shifts instead, and answer their unmet wishes."
        ),
    ] = None,
    time_limit: TimeLimit = None,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Say why places are open or rules broken, who is worst off and why, and what would help.

    Each suggestion is confirmed by solving again. Nothing is saved.
    """
    from scheduler.cli.progress import watched_run
    from scheduler.services import explaining, situations
    from scheduler.services.rosters import name_in, pick

    with stored(ctx) as store:
        roster, settings = pick(store, number, day_or_none(day)), store.settings()
        name = None if employee is None else name_in(store, roster, employee)
        situation = situations.around(store, roster, moment_or_none(as_of, settings.zone))
    explanation = explaining.explain(situation, roster, name)
    for caution in explanation.cautions:
        say(caution)
    if not as_json:
        _show_explanation(explanation)
    seconds = float(settings.time_limit) if time_limit is None else time_limit
    with watched_run(seconds, fairness=roster.settings.fairness) as run:
        advice = explaining.advice_on(situation, roster, run) if name is None else None
        answers = [] if name is None else explaining.answers_to(situation, roster, name, run)
    if as_json:
        print_json(_explanation_json(explanation, advice, answers))
    elif advice:
        _show_advice(advice)
    elif name:
        _show_answers(answers, name)


def _explanation_json(
    explanation: Explanation, advice: Advice | None, answers: Sequence[Answer]
) -> dict[str, Any]:
    """What `explain --json` prints."""
    roster = explanation.roster
    whole = roster_json(roster)
    suggestions = [
        {
            "text": one.text,
            "command": str(one.command),
            "open_places": one.open_places,
            "value": json_number(one.value),
        }
        for one in (advice.suggestions if advice else ())
    ]
    return identity_json(roster) | {
        **{key: whole[key] for key in ("status", "value", "bound", "open", "broken", "unmet")},
        "fairness": roster.settings.fairness,
        "conditions": explanation.conditions,
        "worst_off": [one.name for one in worst_off(roster)],
        "employees": [_account_json(account, roster) for account in explanation.accounts],
        "suggestions": suggestions,
        "wishes": [
            {"wish": one.wish, "answer": one.text, "changes": one.changes, "free": one.is_free}
            for one in answers
        ],
    }


def _account_json(account: Account, roster: Roster) -> dict[str, Any]:
    return {
        "name": account.standing.name,
        "score": json_number(account.standing.score),
        "satisfaction": json_number(account.standing.satisfaction),
        "hours": json_number(account.tally.hours),
        "due_hours": json_number(account.standing.due_hours),
        "nights": account.tally.nights,
        "weekends": account.tally.weekends,
        "load": json_number(account.standing.load),
        "year": account.year
        and {key: round(float(value), 2) for key, value in account.year._asdict().items()},
        "compared": [f"{one.heading}. {' '.join(map(str, one.reasons))}" for one in account.differences],
        "most": json_number(account.most),
        "held_by": account.held_by,
        "jobs": [
            shift_json(one.shift, roster) | {"satisfaction": json_number(one.satisfaction)}
            for one in account.places
        ],
        "missed": [
            shift_json(one.shift, roster)
            | {"satisfaction": json_number(one.satisfaction), "reason": one.reason}
            for one in account.missed
        ],
    }


def _show_explanation(explanation: Explanation) -> None:
    """Prints all that needs no search."""
    from scheduler.cli.roster_view import show_unmet

    roster = explanation.roster
    show(RosterCopy(roster).title, "bold")
    if not explanation.of_one_person:
        show_list("Open places", [gap.reason for gap in roster.gaps], "bold red", _MOST_GAPS)
        show_list("Broken rules", [breach.reason for breach in roster.broken], "bold red", _MOST_GAPS)
        show_unmet(roster.unmet, _MOST_GAPS)
        if ranges := roster_ranges(roster):
            show(f"\n{' '.join(ranges)} {NOT_PROVEN}")
        show(f"\n{verdict(roster)}", "bold")
        show(explanation.conditions)
    for account in explanation.accounts:
        _show_account(account, roster, explanation.of_one_person)
    if not explanation.of_one_person:
        show_list("Notes", roster.notes, "bold yellow")


def _show_account(account: Account, roster: Roster, in_full: bool) -> None:
    one, zone = account.standing, roster.settings.zone
    facts = f"{one.name} has {count(one.jobs, 'shift')} and a satisfaction of {number(one.satisfaction)}"
    if one.load is not None:
        facts = f"{one.name} has {count(one.jobs, 'shift')} and a load of {number(one.load)}%"
    elif one.counted and one.score != one.satisfaction:
        facts += f" (score {score_text(roster, one.score)})"
    most = "" if account.most is None else f" Choosing first, they could get {number(account.most)} at most."
    show_list(f"{facts}.{most}", [_counts(account, roster), *_year(account), *account.held_by], "")
    if in_full:
        for difference in account.differences:
            show_list(difference.heading, difference.reasons)
        rated = any(p.satisfaction != roster.settings.default_satisfaction for p in account.places)
        jobs = [p.shift.when(zone) + f", rated {number(p.satisfaction)}" * rated for p in account.places]
        show_list(f"{one.name}'s shifts", jobs)
    missed = [f"{m.shift.label}, rated {number(m.satisfaction)}: {m.reason}" for m in account.missed]
    heading = f"The shifts that {one.name} rates highest and did not get"
    show_list(heading, missed if in_full else missed[:_MISSED_IN_BRIEF])


def _counts(account: Account, roster: Roster) -> str:
    one, tally = account.standing, account.tally
    asked, met = own_wishes(roster)[one.name]
    due = "" if one.due_hours is None else f" of {number(one.due_hours)} due"
    counts = [
        count(tally.hours, "hour") + due,
        count(tally.nights, "night"),
        count(tally.weekends, "weekend"),
    ]
    wishes = f", with {met} of {count(asked, 'wish', 'wishes')} met" if asked else ""
    return f"That is {listed(counts)}{wishes}."


def _year(account: Account) -> list[str]:
    if not (year := account.year):
        return []
    had = [
        f"{count(Fraction(amount), noun)} (fair part {round(part, 1):g})"
        for noun, amount, part in (
            ("night", year.nights, year.fair_nights),
            ("weekend", year.weekends, year.fair_weekends),
        )
        if amount or part
    ]
    had += [
        f"{count(abs(year.balance), 'hour')} {'more' if year.balance > 0 else 'fewer'} than were due"
    ] * bool(year.balance)
    had += [f"{count(year.requests_granted, 'request')} granted"] * bool(year.requests_granted)
    return [f"In the 12 months before, they had {listed(had) or 'nothing that is made up for'}."]


def _show_advice(advice: Advice) -> None:
    """Prints the suggestions, each with its command."""
    if not advice.suggestions:
        tried = f"Trying {count(advice.tried, 'small change')} to the rules did not help in the time allowed."
        show(f"\n{tried if advice.tried else 'There is no small change to the rules to suggest.'}")
        return
    show("\nWhat would help, each confirmed by solving again", "bold green")
    for suggestion in advice.suggestions:
        show_columns([("-", suggestion.text)], [1, console().width - 2], gap=1)
        show(f"    {suggestion.command}", "dim", whole=True)
    if any(suggestion.command != advice.solve for suggestion in advice.suggestions):
        show(f"\nAfter a change: {advice.solve}", whole=True)


def _show_answers(answers: Sequence[Answer], name: str) -> None:
    items = [
        "\n".join(
            [
                f"{one.wish} {one.text}",
                *["It would take:"] * bool(one.changes),
                *(f"  {line}" for line in one.changes),
            ]
        )
        for one in answers
    ]
    show_list(f"Unmet wishes, in words that you can pass on to {name}", items, "bold green")


@commands.command(epilog="Example: fairshift staffing --from 2027-02-01 --to 2027-02-28 --hours 30")
def staffing(
    ctx: typer.Context,
    first: FirstDay = None,
    last: LastDay = None,
    hours: Annotated[
        str | None,
        typer.Option(metavar="N", help="A new person's hours a week. Default: the commonest contract."),
    ] = None,
    time_limit: TrialsLimit = None,
    as_json: Json = False,
) -> None:
    """Compare the hours needed with those contracted, and find the fewest people to hire.

    With them no place is open, no must is broken, no reserve works, and nobody is a shift or more over their
    contract. Nothing is saved. It exits 3 if no number of new people was found to be enough.
    """
    from scheduler.cli.progress import watched_run
    from scheduler.period.choosing import period_to_solve
    from scheduler.planning.explaining.staffing import staffing as find_staffing

    days, contract = days_or_none(first, last), None
    if hours is not None:
        with reading(hours, "--hours"):
            if not 0 < (contract := parse_hours(hours)) <= _HOURS_A_WEEK:
                raise ValueError("give the hours of one week, such as 37.5")
    with stored(ctx) as store:
        workplace, published = store.workplace(), [one.period for one in store.headings("published")]
    settings = workplace.settings
    period = period_to_solve(workplace, published, *days, datetime.now(settings.zone).date())
    with watched_run(2 * float(settings.time_limit) if time_limit is None else time_limit) as run:
        found = find_staffing(workplace, period, contract, run)
    if as_json:
        print_json(_staffing_json(found))
    else:
        _show_staffing(found)
    if found.hires is None:
        raise typer.Exit(NEEDS_ATTENTION)


def _staffing_json(found: Staffing) -> dict[str, Any]:
    return {
        **period_json(found.period),
        "contract_hours": json_number(found.contract),
        "at_least": found.at_least,
        "enough": None if found.hires is None else len(found.hires),
        "hires": [{"skills": list(skills)} for skills in found.hires or ()],
        "hours_beyond_contracts": json_number(found.beyond),
        "why": found.why or None,
        "lacking": found.lacking,
        "hours": [
            {
                "skill": one.skill or None,
                "needed": json_number(one.needed),
                "contracted": json_number(one.contracted),
            }
            for one in found.hours
        ],
    }


def _show_staffing(found: Staffing) -> None:
    show(f"Staffing, {found.period}\n", "bold")
    rows = []
    for one in found.hours:
        spare = "" if one.without_contract else number(one.contracted - one.needed)
        rows.append((one.skill or "All", str(one.people), number(one.needed), number(one.contracted), spare))
    show_table(("Work", "People", "Hours needed", "Contracted", "To spare"), rows, figures=True)
    unlimited = max((one.without_contract for one in found.hours), default=0)
    more = f" {count(unlimited, 'person has', 'people have')} no contract, and so no such limit."
    show(f"Contracted hours are less leave, and without reserves.{more * bool(unlimited)}", "dim")
    show(f"\n{_whom_to_hire(found)}", "bold")
    for skills, many in Counter(found.hires or ()).items():
        show(f"  {many} with {listed(skills, len(skills)) or 'no particular skill'}")
    show_list("The best roster that was tried still has this", found.lacking, "bold red", 10)
    if found.beyond:
        show(
            f"\nThe team then works {count(found.beyond, 'hour')} beyond its contracts: agreed overtime, or "
            "under a shift each. Over a longer period that stretches less far, so more people may be needed."
        )
    if found.why:
        show(f"\nWhy not fewer: {found.why}")


def _whom_to_hire(found: Staffing) -> str:
    least, contract = found.at_least, f"on {count(found.contract, 'hour')} a week"
    if found.hires is None:
        proven = f" At least {count(least, 'more person is', 'more people are')} needed {contract}." * bool(
            least
        )
        return f"No number of new people was found to be enough.{proven}"
    if not found.hires:
        return "Nobody more is needed: a roster was found with no reserve, and nobody a shift over."
    enough = count(len(found.hires), "more person", "more people")
    if least == len(found.hires):
        return f"Hire {enough} {contract}. That is enough, and it is proven that fewer are not."
    return (
        f"Hire {least} to {enough} {contract}. A longer --time-limit may narrow that. "
        f"A roster was found with {len(found.hires)}:"
    )
