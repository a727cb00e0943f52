"""What `import` prints: the counts, what it understood, and for a rota the roster and the next step."""

from calendar import monthrange
from itertools import pairwise
from typing import Any

from scheduler.cells.findings import shortened
from scheduler.cli.common import print_json, say
from scheduler.cli.views.changes import result_json, show_tallies
from scheduler.cli.views.console import console
from scheduler.domain.roster import Roster
from scheduler.domain.text import count, with_clock
from scheduler.domain.time import DAY, Period, hours
from scheduler.importing.intake import Staffing
from scheduler.period.person import by_employee
from scheduler.platforms import command
from scheduler.services.importing import Imported

_PLACES = 5  # that a dry run shows
_USUAL_REST, _SHORTEST_REST = 11, 8  # hours


def show_import(imported: Imported, dry_run: bool, as_json: bool, again: str, repeats: bool) -> None:
    """`again` is the command that repeats a rota's shifts, and `repeats` says that this was it."""
    staffing = imported.staffing
    lines = [*imported.understood, *([_rota_line(staffing)] if staffing else [])]
    if as_json:
        print_json(_json(imported, dry_run) | {"understood": [line.strip() for line in lines]})
    else:
        _show(imported, lines, dry_run)
    if staffing and not dry_run and (staffing.ends or repeats):
        if staffing.ends:
            say(f"To repeat its shifts and head counts every week from {staffing.period.last + DAY}: {again}")
        if imported.changed and (rest := _rest_to_keep(imported.changed.rosters[0])):
            keeping = command("config", "rest_hours", rest)
            say(f"Everybody in it has {rest} hours or more between jobs. To keep to that: {keeping}")
        following = _following(staffing.period)
        say(
            f"To plan the next period{' after that' * staffing.ends}: "
            f"{command('solve', from_=following.first, to=following.last)}"
        )


def _show(imported: Imported, lines: list[str], dry_run: bool) -> None:
    out, staffing = console(), imported.staffing
    if dry_run and (imported.first_rows or staffing):
        out.print("The first rows, as read:", style="bold")
        for row in imported.first_rows:
            cells = ", ".join(f"{name} {shortened(cell)}" for name, cell in row.cells.items() if cell)
            out.print(f"  {row}: {cells}")
        for name, shift in staffing.places[:_PLACES] if staffing else ():
            out.print(f"  {name} has {with_clock(shift.label, shift.clock(imported.result.zone))}")
    show_tallies(imported.result, dry_run)
    for line in lines:
        out.print(line, soft_wrap="fairshift " in line)
    if imported.changed:
        from scheduler.cli.commands.by_hand import show_changed

        show_changed(imported.changed, dry_run)
        return
    if staffing:
        out.print("That roster is saved already, so no new one was made.")
    if dry_run:
        out.print("This was a dry run: nothing was saved.")


def _json(imported: Imported, dry_run: bool) -> dict[str, Any]:
    """With a rota it is also the JSON of a change by hand, or has `roster` null if nothing changed."""
    counts = {"dry_run": dry_run, **result_json(imported.result)}
    if not imported.changed:
        return counts | ({"roster": None} if imported.staffing else {})
    from scheduler.cli.commands.by_hand import changed_json

    roster = changed_json(imported.changed, dry_run)
    return roster | counts | {"warnings": [*counts["warnings"], *roster["warnings"]]}


def _rota_line(staffing: Staffing) -> str:
    people, shifts = ({place[part] for place in staffing.places} for part in (0, 1))
    return (
        f"In the rota for {staffing.period}, {count(len(people), 'person holds', 'people hold')} "
        f"{count(len(set(staffing.places)), 'place')} in {count(len(shifts), 'shift')}."
    )


def _rest_to_keep(roster: Roster) -> int | None:
    """The hours of rest that everybody in a rota has, up to the usual 11, where no setting asks for any."""
    gaps = (
        int(hours(later.shift.start - earlier.shift.end))
        for places in by_employee(roster.places).values()
        for earlier, later in pairwise(places)
    )
    least = min([_USUAL_REST, *gaps])
    return least if least >= _SHORTEST_REST and not roster.settings.rest_hours else None


def _following(period: Period) -> Period:
    """After a month the next month, and else as many whole weeks again, up to six."""
    first = period.last + DAY
    if first.day == 1 and len(period) >= 28:
        return Period(first, first.replace(day=monthrange(first.year, first.month)[1]))
    return Period(first, period.last + 7 * DAY * min(-(-len(period) // 7), 6))
