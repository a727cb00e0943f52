"""Each person's score, and their effort against their budget, as bars on the terminal."""

from rich.console import Console

from scheduler.cli.views.console import Cell, bar, columns, width_of
from scheduler.domain.roster import Standing
from scheduler.domain.text import count, number
from scheduler.domain.verdict import carries_over, score_meaning, score_text
from scheduler.files.writers.audience import RosterCopy

_BEST_FEW = 3


def show_bars(out: Console, copy: RosterCopy, most: int | None) -> None:
    """The worst off first. With `most`, only that many of them, and the best off."""
    roster, people = copy.roster, copy.ranking
    if not people:
        return
    plain = roster.settings.fairness == "points" and not carries_over(roster)
    names = [person.name for person in people]
    scores = [score_text(roster, person.score) if person.counted else "-" for person in people]
    efforts = [_effort(person) for person in people]
    name_width = width_of([*names, "Employee"], max(out.width // 4, 8))
    score_width, effort_width = max(map(len, scores)), max(map(len, efforts))
    bar_width = min(max((out.width - name_width - score_width - effort_width - 12) // 2, 4), 24)
    top_score = max((person.score for person in people if person.counted), default=0)
    top_effort = max(person.effort for person in people)

    headings = ("Employee", "Jobs", "Satisfaction" if plain else "Score", "Effort of budget")
    rows: list[list[Cell]] = []
    for person, score, effort in zip(people, scores, efforts, strict=True):
        score_bar = bar(person.score, top_score, bar_width) if person.counted else "can take no job"
        effort_bar = bar(person.effort, top_effort if person.budget is None else person.budget, bar_width)
        lowest = copy.for_manager and person.score == roster.value
        colour = "dim" if not person.counted else "yellow" if lowest else "green"
        rows.append(
            [
                person.name,
                f"{person.jobs:4}",
                (f"{score:>{score_width}} {score_bar}", colour),
                (f"{effort:>{effort_width}} {effort_bar}", "dim" if person.budget is None else "blue"),
            ]
        )
    widths = [name_width, 4, score_width + 1 + bar_width, effort_width + 1 + bar_width]
    out.line()
    out.print(columns(out, [[(heading, "bold") for heading in headings], *_ends(rows, people, most)], widths))
    if not plain:
        out.print(score_meaning(roster), style="dim")


def _effort(person: Standing) -> str:
    return number(person.effort) + ("" if person.budget is None else f" of {number(person.budget)}")


def _ends(rows: list[list[Cell]], people: list[Standing], most: int | None) -> list[list[Cell]]:
    if most is None or len(rows) <= most + _BEST_FEW:
        return rows
    counted = sum(person.counted for person in people)
    best = rows[max(counted - _BEST_FEW, most) : counted]
    return [*rows[:most], ["...", "", (count(len(rows) - most - len(best), "other"), "dim")], *best]
