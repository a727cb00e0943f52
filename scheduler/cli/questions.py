"""`who`, `check` and `report`: questions about the saved rosters, which solve nothing."""

from __future__ import annotations

from datetime import tzinfo
from typing import TYPE_CHECKING, Annotated, Any

import typer

from scheduler.cli.common import (
    NEEDS_ATTENTION,
    AsOf,
    FirstDay,
    Json,
    LastDay,
    RosterDate,
    RosterNumber,
    day_argument,
    day_or_none,
    days_or_none,
    moment_or_none,
    moment_or_now,
    one_format,
    print_json,
    say,
    stored,
)
from scheduler.cli.console import print_csv, show, show_figures, show_list, show_table
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.tally import ranges
from scheduler.domain.text import count, fold, json_number, listed, number
from scheduler.domain.time import day_label
from scheduler.domain.workplace import Workplace
from scheduler.exporting.audience import RosterCopy
from scheduler.exporting.figures import Audience, Column, In, as_json
from scheduler.exporting.figures import columns as figure_columns
from scheduler.exporting.json_file import breach_json, identity_json, shift_json

if TYPE_CHECKING:
    from scheduler.planning.reporting.totals import Report, Totals
    from scheduler.planning.solving.checking import Checked
    from scheduler.services.questions import Checks
    from scheduler.services.rosters import AtWork

commands = typer.Typer()


@commands.command(epilog="Example: fairshift who 2027-01-05 --employee Ada")
def who(
    ctx: typer.Context,
    day: Annotated[
        str | None, typer.Argument(metavar="DATE", help="The day. Default: today.", show_default=False)
    ] = None,
    employee: Annotated[
        str | None, typer.Option(metavar="NAME", help="This person's coming shifts, or those of DATE.")
    ] = None,
    as_of: Annotated[str | None, typer.Option(metavar="DATETIME", help="Take this as now.")] = None,
    as_json: Json = False,
) -> None:
    """Show who works on a day, or when somebody works next.

    It goes by the published rosters.
    """
    from scheduler.services.rosters import who as at_work

    with stored(ctx) as store:
        zone = store.settings().zone
        asked = None if day is None else day_argument(ctx, day)
        found = at_work(store, asked, employee, moment_or_now(as_of, zone))
    if as_json:
        print_json(_who_json(found))
    else:
        _show_who(found, zone)


def _who_json(found: AtWork) -> list[dict[str, Any]]:
    """The answer of `who --json`: assignments as a roster's JSON has them, each with its roster's number."""
    return [
        shift_json(place.shift, roster)
        | {
            "employee": place.employee,
            "satisfaction": json_number(place.satisfaction),
            "effort": json_number(place.effort),
            "location": place.shift.location,
            "roster": roster.number,
        }
        for roster, place in found.places
    ]


def _show_who(found: AtWork, zone: tzinfo) -> None:
    """Prints a line for each job, with its holders and its open places, and then any clash with leave."""
    when = f"on {day_label(found.day)} {found.day.year}" if found.day else "to come"
    crews: dict[Shift, list[str]] = {}
    for _, place in found.places:
        crews.setdefault(place.shift, []).append(place.employee)
    for gap in found.gaps:
        crews.setdefault(gap.shift, []).append(f"({count(gap.places, 'place')} open)")
    if not crews:
        nothing = f"{found.name} has no shift {when}." if found.name else f"Nobody works {when}."
        unpublished = (
            f"No roster is published for {found.day or 'the days to come'}. See `fairshift roster list`."
        )
        show(nothing if found.is_published else unpublished)
        return
    show(f"{found.name}'s shifts {when}" if found.name else f"At work {when}", "bold")
    rows = (
        (
            day_label(shift.day),
            shift.clock(zone),
            shift.beside_clock(zone),
            *[", ".join(crews[shift])] * (not found.name),
        )
        for shift in sorted(crews, key=lambda shift: (shift.start, shift.end, shift.key))
    )
    show_table(("Starts", "Time", "Job", *["Who"] * (not found.name)), rows)
    for place in found.clashes:
        show(f"{place.shift.label}: {place.employee} is on leave.")
    if found.clashes:
        show("Record who works it instead with `fairshift roster give`.")


@commands.command(epilog="Example: fairshift check --date 2027-01-05")
def check(
    ctx: typer.Context,
    number: RosterNumber = None,
    day: RosterDate = None,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Hold a roster against today's data, and list what it breaks.

    With no number or date it also checks every published roster that is still to come. Exits 3 where
    one has a fault. An accepted breach is no fault, nor is a rule that can be impossible to keep,
    nor one that was broken on a day that is past.
    """
    from scheduler.services import questions

    with stored(ctx) as store:
        found = questions.checks(
            store, number, day_or_none(day), moment_or_none(as_of, store.settings().zone)
        )
    if as_json:
        print_json(_checks_json(found))
    else:
        _show_checks(found)
    if found.has_faults:
        raise typer.Exit(NEEDS_ATTENTION)


def _checks_json(checks: Checks) -> dict[str, Any]:
    """The answer of `check --json`. `others` has the same keys for each other roster that was checked."""
    return _checked_json(checks.first) | {"others": [_checked_json(one) for one in checks.others]}


def _show_checks(checks: Checks) -> None:
    """Prints what the first roster breaks, then each of the others that breaks anything."""
    _show_checked(checks.first, "")
    for other in checks.others:
        if other.faults or other.broken or other.history:
            show()
            mend = f"fairshift roster publish {checks.first.roster.number}" if checks.is_mended(other) else ""
            _show_checked(other, mend)
    if sound := sum(not (other.faults or other.broken or other.history) for other in checks.others):
        show(f"\n{count(sound, 'other published roster breaks', 'other published rosters break')} no rule.")


def _checked_json(checked: Checked) -> dict[str, Any]:
    roster = checked.roster

    def shown(breach: Breach, is_fault: bool) -> dict[str, Any]:
        return breach_json(breach) | {
            "jobs": [shift_json(one, roster) for one in breach.shifts],
            "fault": is_fault,
        }

    broken = [shown(one, True) for one in checked.faults] + [shown(one, False) for one in checked.broken]
    return identity_json(roster) | {
        "valid": not checked.faults,
        "broken": broken,
        "history": [shown(one, False) for one in checked.history],
        "open_places": roster.open_places,
    }


def _show_checked(checked: Checked, mend: str) -> None:
    roster, faults = checked.roster, [one.reason for one in checked.faults]
    show(RosterCopy(roster).title, "bold")
    if not faults:
        still_open = f" It has {count(roster.open_places, 'open place')}." if roster.gaps else ""
        show(f"It {'has no fault' if checked.broken or checked.history else 'breaks no rule'}.{still_open}")
    show_list(f"{count(len(faults), 'problem')} with today's data", faults, "bold red")
    unkept = [one.reason for one in checked.broken if not one.accepted]
    show_list("Rules that are broken, which does not stop publishing", unkept, "bold yellow")
    show_list("Accepted", [one.reason for one in checked.broken if one.accepted])
    show_list("History: broken on days that are past", [one.reason for one in checked.history])
    if faults:
        replan = f"{roster.period.as_options}{' --publish' * (roster.state == 'published')}"
        options = f"--keep {roster.number}" if roster.state == "draft" else replan
        show(f"\nTo mend it: {mend or f'fairshift solve {options}'}", whole=True)


@commands.command(epilog="Example: fairshift report --from 2027-01-01 --to 2027-03-31")
def report(
    ctx: typer.Context,
    first: FirstDay = None,
    last: LastDay = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print hours and leave as CSV, for payroll.")] = False,
    as_json: Json = False,
) -> None:
    """Show each person's shifts, hours, nights and weekends over the published rosters."""
    from scheduler.services import questions

    one_format(as_json, as_csv)
    with stored(ctx) as store:
        found = questions.report(store, *days_or_none(first, last), as_csv)
        workplace = store.workplace()
    if as_csv:
        _print_payroll(found)
        for days in found.unpublished:
            when = days if len(days) > 1 else days.first
            say(f"These figures leave out {when}: there are jobs then, and no roster is published.")
        if found.unpublished:
            raise typer.Exit(NEEDS_ATTENTION)
        if not found.rosters:
            say("No roster is published for those days. See `fairshift roster list`.")
    elif as_json:
        print_json(_report_json(found))
    else:
        _show_report(found, workplace)


def _report_json(report: Report) -> dict[str, Any]:
    """The answer of `report --json`. Due hours and wishes are there where anybody has them."""
    found = _figures(report.people, In.REPORT_JSON)
    return {
        "from": report.period and report.period.first.isoformat(),
        "to": report.period and report.period.last.isoformat(),
        "rosters": report.rosters,
        "employees": [{"name": one.name, **as_json(found, row)} for row, one in enumerate(report.people)],
    }


def _print_payroll(report: Report) -> None:
    """Prints the answer of `report --csv`, with a column for each kind of leave that was taken."""
    people = sorted(report.people, key=lambda one: fold(one.name))
    found = _figures(people, In.PAYROLL)
    rows = zip((one.name for one in people), *(column.values for column in found), strict=True)
    print_csv(["employee", *(column.figure.key for column in found)], rows)


def _show_report(report: Report, workplace: Workplace) -> None:
    """Prints a line for each person, the least satisfied first, and then the ranges in words.

    Where nothing is rated, satisfaction would only count the shifts again, and is left out.
    """
    if not report.rosters:
        show("No roster is published for those days. See `fairshift roster list`.")
        return
    show(f"{report.period}, from {count(len(report.rosters), 'published roster')}", "bold")
    known = workplace.on_record
    rated = any(one.satisfaction is not None for some in (known.ratings, known.jobs) for one in some)
    people = sorted(report.people, key=lambda one: (one.satisfaction * rated, fold(one.name)))
    figures = {one.figure.heading: [text or "-" for text in one.texts] for one in _figures(people, In.REPORT)}
    figures |= {"Satisfaction": [number(one.satisfaction) for one in people]} if rated else {}
    bars = {at: (one.satisfaction, "green") for at, one in enumerate(people) if rated}
    show_figures([one.name for one in people], figures, bars)
    compared = [one for one in people if one.compared]
    sentences = ranges(compared)
    if len({one.due_hours for one in compared}) > 1:  # then equal numbers of shifts are no aim
        sentences = sentences[1:]
    if sentences and (others := [one.name for one in people if not one.compared]):
        sentences.append(f"That leaves out {listed(others)}.")
    if over := [one.name for one in people if (one.due_hours or 0) < 0]:
        sentences.append(
            f"Due hours are below 0 for {listed(over)}: they lost more published hours to leave or "
            "cancellation than those days were due, and their balance stays as it was."
        )
    show("\n".join(["", *sentences]))
    hours = workplace.settings.night.replace("-", " and ")
    show(f"A night has 3 hours between {hours}. A weekend is Saturday or Sunday.", "dim")


def _figures(people: list[Totals], where: In) -> list[Column]:
    return figure_columns(people, where, Audience.PRIVATE)
