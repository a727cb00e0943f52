"""Each person's figures on the terminal: score and effort as bars, and what staff count as a table."""

from collections.abc import Iterable

from rich.console import Console

from scheduler.cli.views.console import Cell, bar, columns, width_of
from scheduler.domain.roster import Standing
from scheduler.domain.text import count, number
from scheduler.domain.verdict import carries_over, score_meaning, score_name, score_text, shown_score
from scheduler.files.writers.audience import RosterCopy
from scheduler.files.writers.counts import count_columns

_BEST_FEW = 3


def show_bars(out: Console, copy: RosterCopy, most: int | None) -> None:
    """The worst off first. With `most`, only that many of them, and the best off."""
    roster, people = copy.roster, copy.ranking
    if not people:
        return
    plain = roster.settings.fairness == "points" and not carries_over(roster)
    names = [person.name for person in people]
    scores = [score_text(roster, person.score) if _is_compared(person) else "-" for person in people]
    efforts = [_effort(person) for person in people]
    name_width = width_of([*names, "Employee"], max(out.width // 4, 8))
    score_width, effort_width = max(map(len, scores)), max(map(len, efforts))
    bar_width = min(max((out.width - name_width - score_width - effort_width - 12) // 2, 4), 24)
    top_score = max((shown_score(roster, one.score) for one in people if _is_compared(one)), default=0)
    top_effort = max(person.effort for person in people)

    headings = (
        "Employee",
        "Jobs",
        "Satisfaction" if plain else score_name(roster).title(),
        "Effort of budget",
    )
    rows: list[list[Cell]] = []
    for person, score, effort in zip(people, scores, efforts, strict=True):
        score_bar = bar(shown_score(roster, person.score), top_score, bar_width)
        if not _is_compared(person):
            score_bar = "reserve" if person.reserve else "can take no job"
        effort_bar = bar(person.effort, top_effort if person.budget is None else person.budget, bar_width)
        lowest = copy.for_manager and person.score == roster.value
        colour = "dim" if not _is_compared(person) else "yellow" if lowest else "green"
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


def show_counts(out: Console, copy: RosterCopy, most: int | None) -> None:
    """Shifts, hours, nights, weekends and wishes, by name and with reserves apart. A summary has none."""
    if most is not None or not copy.people:
        return
    counts = count_columns(copy, copy.people)
    widths = [max(map(len, [heading, *texts])) for heading, texts in counts.items()]
    gap = 2 if sum(widths) + 2 * len(widths) + 12 <= out.width else 1
    room = max(out.width - sum(widths) - gap * len(widths), 4)

    def row(name: str, texts: Iterable[str], style: str = "") -> list[Cell]:
        return [
            (name, style),
            *((text.rjust(width), style) for text, width in zip(texts, widths, strict=True)),
        ]

    rows = [row("Employee", counts, "bold")]
    rows += [row(one.name, texts) for one, *texts in zip(copy.people, *counts.values(), strict=True)]
    if reserves := sum(person.reserve for person in copy.people):
        rows.insert(-reserves, [("Reserves", "bold")])
    out.line()
    out.print(columns(out, rows, [width_of(["Employee", *copy.holders], room), *widths], gap))


def _is_compared(person: Standing) -> bool:
    return person.counted and not person.reserve


def _effort(person: Standing) -> str:
    return number(person.effort) + ("" if person.budget is None else f" of {number(person.budget)}")


def _ends(rows: list[list[Cell]], people: list[Standing], most: int | None) -> list[list[Cell]]:
    if most is None or len(rows) <= most + _BEST_FEW:
        return rows
    counted = sum(map(_is_compared, people))
    best = rows[max(counted - _BEST_FEW, most) : counted]
    return [*rows[:most], ["...", "", (count(len(rows) - most - len(best), "other"), "dim")], *best]
