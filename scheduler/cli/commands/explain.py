"""`explain`."""

from typing import Annotated

import typer

from scheduler.cli.common import (
    AsOf,
    Json,
    RosterDate,
    RosterNumber,
    database_path,
    print_json,
    say,
)
from scheduler.cli.solver_options import TimeLimit

commands = typer.Typer()


@commands.command(epilog="Example: fairshift explain --employee Ada")
def explain(
    ctx: typer.Context,
    number: RosterNumber = None,
    day: RosterDate = None,
    employee: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Explain this person's jobs instead, beside their colleagues'."),
    ] = None,
    time_limit: TimeLimit = None,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Say why places are open or rules broken, who is worst off and why, and what would help.

    Each suggestion is confirmed by solving again. Nothing is saved.
    """
    from scheduler.cli.arguments import day_or_none, moment_or_none
    from scheduler.cli.progress import watched_run
    from scheduler.cli.views.explanation import explanation_json, show_advice, show_explanation
    from scheduler.services import explaining, situations
    from scheduler.services.rosters import name_in, pick
    from scheduler.storage.database import open_database

    with open_database(database_path(ctx)) as db, db.read() as store:
        roster, settings = pick(store, number, day_or_none(day)), store.settings()
        name = None if employee is None else name_in(store, roster, employee)
        situation = situations.around(store, roster, moment_or_none(as_of, settings.zone))
    explanation, advice = explaining.explain(situation, roster, name), None
    for caution in explanation.cautions:
        say(caution)
    if not as_json:
        show_explanation(explanation)
    if name is None:
        with watched_run(
            float(settings.time_limit) if time_limit is None else time_limit, fairness=settings.fairness
        ) as run:
            advice = explaining.advice_on(situation, roster, run)
    if as_json:
        print_json(explanation_json(explanation, advice))
    elif advice:
        show_advice(advice)
