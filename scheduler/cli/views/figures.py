"""Each person's figures on the terminal: in one roster, and over the published ones as a report."""

from typing import Any

from rich.console import Console

from scheduler.cli.views.console import Cell, bar, columns, console, width_of
from scheduler.cli.views.csv_output import print_csv
from scheduler.domain.roster import Standing
from scheduler.domain.tally import ranges
from scheduler.domain.text import count, fold, listed, number
from scheduler.domain.verdict import carries_over, score_meaning, score_name, score_text, shown_score
from scheduler.exporting.audience import RosterCopy
from scheduler.exporting.figures import Audience, Column, In, as_json
from scheduler.exporting.figures import columns as figure_columns
from scheduler.planning.reporting.totals import Report, Totals

_BEST_FEW = 3
_GAP = 2
_LONGEST_BAR = 20
_BAR_WIDTHS = range(4, 25)

Figures = dict[str, list[str]]  # each heading, with a text for each person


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
    if name_width + _width(counts | scores) <= out.width:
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
    widths = _widths(figures)
    gap = _GAP if name_width + _width(figures) <= out.width else 1
    name_width = max(min(name_width, out.width - sum(widths) - gap * len(widths)), 4)
    bar_width = min(out.width - name_width - _width(figures) - gap, _BAR_WIDTHS[-1])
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


def _widths(figures: Figures) -> list[int]:
    return [max(map(len, [heading, *texts])) for heading, texts in figures.items()]


def _width(figures: Figures) -> int:
    return sum(width + _GAP for width in _widths(figures))


def _is_compared(person: Standing) -> bool:
    return person.counted and not person.reserve


def _effort(person: Standing) -> str:
    return number(person.effort) + ("" if person.budget is None else f" of {number(person.budget)}")


def report_json(report: Report) -> dict[str, Any]:
    """The answer of `report --json`. Due hours and wishes are there where anybody has them."""
    found = _figures(report.people, In.REPORT_JSON)
    return {
        "from": report.period and report.period.first.isoformat(),
        "to": report.period and report.period.last.isoformat(),
        "rosters": report.rosters,
        "employees": [{"name": one.name, **as_json(found, row)} for row, one in enumerate(report.people)],
    }


def print_payroll(report: Report) -> None:
    """Prints the answer of `report --csv`, with a column for each kind of leave that was taken."""
    people = sorted(report.people, key=lambda one: fold(one.name))
    found = _figures(people, In.PAYROLL)
    rows = zip((one.name for one in people), *(column.values for column in found), strict=True)
    print_csv(["employee", *(column.figure.key for column in found)], rows)


def show_report(report: Report, night: str) -> None:
    """Prints a line for each person, the least satisfied first, and then the ranges in words."""
    out = console()
    if not report.rosters:
        out.print("No roster is published for those days. See `fairshift roster list`.")
        return
    out.print(f"{report.period}, from {count(len(report.rosters), 'published roster')}", style="bold")
    people = sorted(report.people, key=lambda one: (one.satisfaction, fold(one.name)))
    figures = {one.figure.heading: [text or "-" for text in one.texts] for one in _figures(people, In.REPORT)}
    figures["Satisfaction"] = [number(one.satisfaction) for one in people]
    name_width = width_of(["Employee", *(one.name for one in people)], max(out.width // 4, 8))
    top = max((one.satisfaction for one in people), default=0)
    for part in _fitting(figures, out.width - name_width):
        widths = _widths(part)
        rows: list[list[Cell]] = [[(text, "bold") for text in ("Employee", *map(str.rjust, part, widths))]]
        length = min(_LONGEST_BAR, out.width - name_width - _width(part) - _GAP)
        drawn = "Satisfaction" in part and length >= _BAR_WIDTHS[0]
        for one, *texts in zip(people, *part.values(), strict=True):
            rows.append([one.name, *map(str.rjust, texts, widths)])
            rows[-1] += [(bar(one.satisfaction, top, length), "green")] if drawn else []
        out.line()
        out.print(columns(out, rows, [name_width, *widths, max(length, 1)]), end="")

    sentences = ranges([one for one in people if one.compared])
    if sentences and (others := [one.name for one in people if not one.compared]):
        sentences.append(f"That leaves out {listed(others)}.")
    out.print("\n".join(["", *sentences]))
    hours = night.replace("-", " and ")
    out.print(f"A night has 3 hours between {hours}. A weekend is Saturday or Sunday.", style="dim")


def _fitting(figures: Figures, room: int) -> list[Figures]:
    """The columns in as few tables as fit that width."""
    tables: list[Figures] = [{}]
    for heading, texts in figures.items():
        if tables[-1] and _width(tables[-1] | {heading: texts}) > room:
            tables.append({})
        tables[-1][heading] = texts
    return tables


def _figures(people: list[Totals], where: In) -> list[Column]:
    return figure_columns(people, where, Audience.PRIVATE)
