"""A roster on the terminal. What needs attention and what changed come first, and the verdict last."""

from collections.abc import Mapping, Sequence
from datetime import date

from rich.console import Console

from scheduler.cli import schedule
from scheduler.cli.common import say
from scheduler.cli.comparison import show_changes
from scheduler.cli.console import (
    GAP,
    Cell,
    Figures,
    bar,
    column_widths,
    columns,
    console,
    show_list,
    table_width,
    width_of,
)
from scheduler.domain.roster import Breach, Place, Roster, Standing
from scheduler.domain.text import count, number
from scheduler.domain.verdict import carries_over, score_meaning, score_name, score_text, shown_score, verdict
from scheduler.exporting.audience import RosterCopy, breach_text
from scheduler.exporting.figures import In
from scheduler.planning.reporting.attention import shortcomings
from scheduler.planning.reporting.comparison import Comparison
from scheduler.rules.built_in.contracts import Contracts

# Past either of these a roster is summarised.
_MOST_PEOPLE = 40
_MOST_PLACES = 800
_FIRST_FEW = 10
_BEST_FEW = 3
_BAR_WIDTHS = range(4, 25)


def show_roster(
    roster: Roster,
    employee: str | None = None,
    full: bool = False,
    running: tuple[Place, ...] = (),
    away: Mapping[tuple[str, date], str] | None = None,
    changes: Sequence[Comparison] = (),
    just_made: bool = False,
) -> None:
    """With `employee`, spelled as in the roster, only that person's shifts and figures.

    `running` are the long jobs of earlier rosters that last into this one. The notes of a roster that is
    `just_made` are messages, and go to standard error.
    """
    out, copy = console(), RosterCopy(roster, employee, running=running, away=away)
    large = len(copy.people) > _MOST_PEOPLE or sum(line.places for line in copy.lines) > _MOST_PLACES
    brief = large and copy.for_manager and not full
    most = _FIRST_FEW if brief else None
    out.print(copy.title, style="bold")
    out.print(copy.summary)
    if copy.for_manager:
        _show_attention(out, copy, most)
    for comparison in changes:
        show_changes(comparison)
    if not just_made:
        show_list(out, "Notes", copy.roster.notes, "bold yellow", most)
    elif roster.notes:
        out.line()
        for note in roster.notes:
            say(note)
    if brief:
        schedule.show_totals(out, copy)
    elif copy.for_manager:
        listed = full or len(copy.weeks) <= 1 or not schedule.is_regular(copy)
        if listed:
            schedule.show_days(out, copy)
        schedule.show_grid(out, copy, with_times=not listed)
    else:
        schedule.show_own_days(out, copy)
    if copy.for_manager:
        schedule.show_need(out, roster)
    show_people(out, copy, most)
    recorded = (one for one in roster.places if one.attendance and employee in (None, one.employee))
    show_list(
        out, "Not worked as planned", [one.on_record(roster.settings.zone) for one in recorded], "bold", most
    )
    optional = [gap.reason for gap in copy.gaps if gap.shift.optional]
    show_list(out, "Optional places left open", optional, "bold", most)
    show_unmet(out, copy.unmet, most)
    if brief:
        out.print(f"\nThis is a summary. For all of it: fairshift roster show {roster.number} --full")
    if copy.ranges:
        out.print("\n" + " ".join(copy.ranges))
    if copy.for_manager:
        out.print(f"\n{verdict(roster)}", style="bold")
        if lacking := shortcomings(roster):  # the top has long left the screen
            out.print(f"It has {lacking}, listed at the top.", style="bold red")


def show_unmet(out: Console, unmet: Sequence[Breach], most: int | None) -> None:
    """Hours that are far from a contract are listed apart: nobody wished for anything there."""
    for heading, of_contracts in (("Far from their due hours", True), ("Unmet wishes", False)):
        reasons = [one.reason for one in unmet if (one.rule == Contracts.name) == of_contracts]
        show_list(out, heading, reasons, "bold yellow", most)


def _show_attention(out: Console, copy: RosterCopy, most: int | None) -> None:
    needed = [gap.reason for gap in copy.gaps if not gap.shift.optional]
    if lacking := shortcomings(copy.roster):
        out.print(f"Needs attention: {lacking}.", style="bold red")
    elif not copy.broken:
        out.print("No needed place is open, and no rule is broken.", style="green")
    show_list(out, "Open places", needed, "bold red", most)
    show_list(out, "Broken rules", [breach_text(breach) for breach in copy.broken], "bold red", most)


def show_people(out: Console, copy: RosterCopy, most: int | None) -> None:
    """The worst off first, and reserves apart. With `most`, only that many of them, and the best off.

    It is one table where that fits the terminal, and else two.
    """
    roster, people = copy.roster, copy.ranking
    if not people:
        return
    plain = roster.settings.fairness == "points" and not carries_over(roster)
    counts, scores = {one.figure.heading: one.texts for one in copy.figures(people, In.TABLE)}, Figures()
    if any(person.budget is not None for person in people):
        scores["Effort of budget"] = [_effort(person) for person in people]
    heading = "Satisfaction" if plain else score_name(roster).title()
    scores[heading] = [score_text(roster, one.score) if _is_compared(one) else "-" for one in people]
    name_width = width_of(["Employee", *copy.holders], max(out.width // 4, 8))
    if name_width + table_width(counts | scores) <= out.width:
        _show_table(out, copy, counts | scores, name_width, most, bars=True)
    else:
        _show_table(out, copy, counts, name_width, most, bars=False)
        _show_table(out, copy, scores, name_width, most, bars=True)
    if not plain:
        out.print(score_meaning(roster), style="dim")


def _show_table(
    out: Console, copy: RosterCopy, figures: Figures, name_width: int, most: int | None, bars: bool
) -> None:
    """With `bars`, the scores are drawn in the width that is left, if there is any."""
    roster, people = copy.roster, copy.ranking
    widths = column_widths(figures)
    gap = GAP if name_width + table_width(figures) <= out.width else 1
    name_width = max(min(name_width, out.width - sum(widths) - gap * len(widths)), 4)
    bar_width = min(out.width - name_width - table_width(figures) - gap, _BAR_WIDTHS[-1])
    top = max((shown_score(roster, one.score) for one in people if _is_compared(one)), default=0)

    rows: list[list[Cell]] = []
    for person, *texts in zip(people, *figures.values(), strict=True):
        rows.append([person.name, *map(str.rjust, texts, widths)])
        if bars and bar_width in _BAR_WIDTHS and _is_compared(person):
            colour = "yellow" if copy.for_manager and person.score == roster.value else "green"
            rows[-1].append((bar(shown_score(roster, person.score), top, bar_width), colour))
    headings: list[Cell] = [(text, "bold") for text in ("Employee", *map(str.rjust, figures, widths))]
    widths = [name_width, *widths, max(bar_width, 1)]
    out.line()
    out.print(columns(out, [headings], widths, gap), end="")
    for title, group in _groups(people, rows, most).items():
        if title:
            out.print(title, style="dim")
        out.print(columns(out, group, widths, gap), end="")


def _groups(people: list[Standing], rows: list[list[Cell]], most: int | None) -> dict[str, list[list[Cell]]]:
    """The rows under the titles that set them apart. A summary leaves out the middle, and counts the rest."""
    groups: dict[str, list[list[Cell]]] = {"": []}
    for person, row in zip(people, rows, strict=True):
        title = "Reserves" if person.reserve else "" if person.counted else "Can take no shift"
        groups.setdefault(title, []).append(row)
    if most is None or len(rows) <= most + _BEST_FEW:
        return groups
    worst, best = groups[""][:most], groups[""][most:][-_BEST_FEW:]
    return {"": worst, f"... {count(len(rows) - len(worst) - len(best), 'other')}": best}


def _is_compared(person: Standing) -> bool:
    return person.counted and not person.reserve


def _effort(person: Standing) -> str:
    return number(person.effort) + ("" if person.budget is None else f" of {number(person.budget)}")
