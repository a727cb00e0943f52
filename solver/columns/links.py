"""The sums that tie people's lines together: head counts, `Crews` and `TeamTotals`."""

from typing import NamedTuple

import numpy as np

from solver.columns.kernels.layout import STEPS, Floats, Indices, Links
from solver.model import UNLIMITED, Bools, Ints, Model, Step

_FAR = 2.0**20  # stands for a corner that no level reaches


class Linked(NamedTuple):
    """The links, and what their slopes are made of."""

    links: Links
    crew: Ints  # [person]: their row of `Links.first`
    step: Ints  # [link of a crew]
    weight: Ints  # [link of a crew]
    exact: Bools  # [link of a crew]: nobody can be counted twice in it, or that only lowers its cost


def link(model: Model, order: Ints) -> Linked:
    """A crew's link counts jobs, not people. Limits on the company of somebody `beside` are left out."""
    assert model.times
    position, free = np.argsort(order), model.times.end + model.times.rest.min()
    rows: list[tuple[float, float, int, int, int, bool]] = []  # least, most, owner, step, weight, exact
    entries: list[
        tuple[Ints, Ints, float | Floats]
    ] = []  # for each part of a link: positions, the link, the amount
    parts: list[list[int]] = [[] for _ in range(model.people)]

    def add(people: list[int], groups: list[list[int]], first: int, amount: float | Floats) -> None:
        links = np.repeat(np.arange(len(groups)) + first, [len(group) for group in groups])
        entries.append((position[[job for group in groups for job in group]], links, amount))
        for person in people:
            parts[person].append(len(entries) - 1)

    for crews in (crews for crews in model.crews if crews.step < STEPS and crews.groups):
        groups = [list(group) for group in crews.groups]
        apart = [not group or model.times.start[group].max() < free[group].min() for group in groups]
        for owner in (-1,) if crews.beside is None else crews.beside * (crews.least > 0):
            add([person for person in crews.people if person != owner], groups, model.jobs + len(rows), 1)
            least, most = crews.least, min(crews.most, _FAR)
            if owner >= 0:
                add([owner], groups, model.jobs + len(rows), -least)
                least, most = 0, _FAR
            is_least = owner < 0 and crews.most == UNLIMITED
            rows += [(least, most, owner, crews.step, crews.weight, one or is_least) for one in apart]
    for team in (team for team in model.team_totals if team.step < STEPS and team.jobs):
        size = max(1, *(max(amounts) for amounts in team.amounts), 1)  # so that a job adds at most 1
        for person, amounts in zip(team.people, team.amounts, strict=True):
            add([person], [list(team.jobs)], model.jobs + len(rows), np.array(amounts) / size)
        weight = team.weight * max(1, size // team.unit)
        rows.append((0, min(team.most / size, _FAR), -1, team.step, weight, False))
    columns = np.array(rows, np.float64).reshape(-1, 6).T
    counts = np.stack([model.minimum, model.demand, np.minimum(model.maximum, _FAR)])[:, order]
    kinds: dict[tuple[int, ...], int] = {}
    crew = np.array([kinds.setdefault(tuple(own), len(kinds)) for own in parts])
    corners = np.ascontiguousarray(np.hstack([counts, columns[[0, 0, 1]]]))
    owner_of = np.append(np.full(model.jobs, -1), columns[2]).astype(np.int32)
    by_job = _by_job(model.jobs, [[entries[part] for part in own] for own in kinds])
    links = Links(corners, np.zeros((4, len(owner_of))), owner_of, *by_job)
    return Linked(links, crew, columns[3].astype(np.int64), columns[4].astype(np.int64), columns[5] > 0)


def _by_job(
    jobs: int, kinds: list[list[tuple[Ints, Ints, float | Floats]]]
) -> tuple[Indices, Indices, Floats]:
    first, links, amounts, done = [], [], [], 0
    for parts in kinds:
        parts = [(np.empty(0, np.int64), np.empty(0, np.int64), 0), *parts]
        positions = np.concatenate([part[0] for part in parts])
        order = np.argsort(positions, kind="stable")
        first.append(done + np.searchsorted(positions[order], np.arange(jobs + 1)))
        links.append(np.concatenate([part[1] for part in parts])[order])
        amounts.append(np.concatenate([np.full(len(part[0]), part[2], float) for part in parts])[order])
        done += len(order)
    return np.array(first, np.int32), np.concatenate(links).astype(np.int32), np.concatenate(amounts)


def slopes_of(model: Model, order: Ints, linked: Linked, weights: Floats, forbidden: float) -> Floats:
    """[4, link]: `Links.slopes`, given each step's weight and that of a breach of a forbidden row."""
    priority = model.priority[order]
    unfilled = priority * np.where(model.optional[order], weights[Step.OPTIONAL], weights[Step.OPEN])
    extra = weights[Step.EXTRA] * ~model.menu[order]
    jobs = np.stack([-unfilled - priority * weights[Step.MISSING], -unfilled, extra, extra + forbidden])
    crews = np.where(linked.step == Step.FORBIDDEN, forbidden, weights[linked.step] * linked.weight)
    return np.hstack([jobs, np.outer([-1, 0, 0, 1], crews)])
