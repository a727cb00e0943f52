"""Which people a model cannot tell apart."""

from collections.abc import Hashable

from solver.model import UNLIMITED, Bools, Ints, Model, Runs, Step, Totals
from solver.rows import rows_of


def alike(model: Model, *, scoring: bool = True, penalties: bool = True) -> list[list[int]]:
    """Everybody, in groups of people who could swap all their jobs and change nothing that counts.

    Groups are in order of their first members. Without `scoring`, the members of a group get the same
    totals but may turn them into different scores. Without `penalties`, they only have the same values,
    pins and rules of their own: holders, rows of teams and every row that is not forbidden are ignored.
    """
    tables: list[Ints | Bools] = [model.allowed, model.pinned()]
    if model.times:
        tables.append(model.times.rest)
    if scoring:
        tables += [model.scoring.base, model.scoring.scale, model.scoring.divisor, model.scoring.counted]
    if penalties and model.holders:
        tables.append(model.holders.held)
    if penalties and model.claims is not None:
        tables.append(model.claims)
    rows = _rows_of_each(model, penalties)
    groups: dict[Hashable, list[int]] = {}
    for person, allowed in enumerate(model.allowed):
        own = [*(table[person] for table in tables), model.satisfaction[person, allowed]]
        effort, budget = model.effort[person, allowed], model.budget[person]
        if budget < UNLIMITED and sum(effort.tolist()) > budget:
            own += [effort, budget]
        key = b"".join(part.tobytes() for part in own), tuple(sorted(rows[person]))
        groups.setdefault(key, []).append(person)
    return list(groups.values())


def _rows_of_each(model: Model, penalties: bool) -> list[list[int]]:
    """[person]: a number for each row that names them. Rows that say the same have the same number."""
    numbers: dict[Hashable, int] = {}
    rows: list[list[int]] = [[] for _ in range(model.people)]
    form = rows_of(model).form

    def number(label: Hashable) -> int:
        return numbers.setdefault(label, len(numbers))

    def add(people: tuple[int, ...], *label: Hashable) -> None:
        row = number(label)
        for person in people:
            rows[person].append(row)

    personal: tuple[Totals | Runs, ...] = (*model.totals, *model.runs)
    for row in personal:
        if penalties or row.step is Step.FORBIDDEN:
            says = form(row), row.unit if isinstance(row, Totals) else row.pattern
            add(row.people, says, row.least, row.most, row.step, row.weight)
    for index, crews in enumerate(model.crews if penalties else ()):
        add(crews.people, "counted", index)
        add(crews.beside or (), "beside", index)
        add(() if crews.owner is None else (crews.owner,), "owner", index)
    for index, team in enumerate(model.team_totals if penalties else ()):
        for person, amounts in zip(team.people, team.amounts, strict=True):
            add((person,), "team", index, amounts)
    return rows
