"""Brute force over a Model, and small random models to feed it."""

import random
from dataclasses import replace
from itertools import combinations, product

import numpy as np

from solver import Problem
from solver.merging import merge
from solver.model import UNLIMITED, Holders, Model, Scoring, Streaks, Times, Weeks
from solver.verify import bundle_faults, faults, quality

RULES = (
    "times", "rest", "budget", "barred", "conflicts", "max_jobs",
    "demand", "open", "pins", "weeks", "streaks", "holders", "scoring",
)  # fmt: skip
PAPER_RULES = ("times", "budget", "barred", "conflicts", "max_jobs")


def ints(values):
    return np.array(values, np.int64)


def model_of(*values, **keys):
    """A problem as the algorithms read it, with identical jobs merged."""
    return merge(Problem(*values, **keys)._as_given).model


def assignments(model):
    """Every valid assignment."""
    takes = np.zeros(model.allowed.shape, bool)

    def extend(job):
        if job == model.jobs:
            if not any(faults(model, takes)):
                yield takes.copy()
            return
        able = []
        for person in range(model.people):
            takes[person, job] = True
            if not any(bundle_faults(model, person, takes[person])):
                able.append(person)
            takes[person, job] = False
        demand = int(model.demand[job])
        for size in [demand] if model.complete else range(demand + 1):
            for crew in combinations(able, size):
                takes[list(crew), job] = True
                yield from extend(job + 1)
                takes[:, job] = False

    return extend(0)


def best(model):
    """The quality of the best assignment, or None where there is none."""
    return max((quality(model, takes) for takes in assignments(model)), key=lambda q: q.rank, default=None)


def random_model(seed, rules=RULES, people=None, jobs=None, top=9):
    """A small model that uses each of `rules` more often than not, and a valid start or None."""
    rng = random.Random(seed)
    on = {rule for rule in rules if rng.random() < 0.65}
    k = rng.randint(1, 3) if people is None else people
    n = rng.randint(0, 5) if jobs is None else jobs

    def grid(draw, columns=n):
        return ints([[draw() for _ in range(columns)] for _ in range(k)]).reshape(k, columns)

    def each(draw, count=k):
        return ints([draw() for _ in range(count)])

    given = {"complete": "open" not in on}
    if "open" in on:
        given["priority"] = each(lambda: rng.choice([1, 1, 2, 3]), n)
    if "barred" in on:
        given["allowed"] = grid(lambda: rng.random() < 0.85).astype(bool)
    if "budget" in on:
        given["effort"] = grid(lambda: rng.randint(0, top))
        given["budget"] = each(lambda: rng.choice([UNLIMITED, *rng.choices(range(top * n + 1), k=4)]))
    if "demand" in on:
        given["demand"] = each(lambda: rng.choice([1, 1, 2]), n)
    if "conflicts" in on:
        given["conflicts"] = ints([p for p in combinations(range(n), 2) if rng.random() < 0.2]).reshape(-1, 2)
    if "max_jobs" in on:
        given["max_jobs"] = rng.randint(1, 4)
    if "scoring" in on:
        base, scale, divisor = (each(lambda low=low: rng.randint(low, 4)) for low in (0, 1, 1))
        given["scoring"] = Scoring(base * 3, scale, divisor, each(lambda: rng.random() < 0.85).astype(bool))
    if "times" in on:
        start = each(lambda: rng.randrange(24), n)  # days of 6 ticks; the second week begins at 12
        end = start + each(lambda: rng.randint(1, 5), n)
        given["times"] = Times(start, end, each(lambda: rng.randint(0, 3) if "rest" in on else 0))
        if "weeks" in on:
            first = np.clip(np.minimum(end, 12) - start, 0, None)
            most = grid(lambda: rng.choice([UNLIMITED, rng.randint(0, 9)]), 2)
            least = grid(lambda: rng.choice([0, rng.randint(0, 6)]), 2)
            given["weeks"] = Weeks(np.stack([first, end - start - first], axis=1), most, least)
        if "streaks" in on:
            worked = grid(lambda: rng.random() < 0.25, 8).astype(bool)
            given["streaks"] = Streaks(start // 6 + 2, worked, each(lambda: rng.choice([1, 2, 3, UNLIMITED])))
    model = Model.of(grid(lambda: rng.choice([0, *(rng.randint(0, top) for _ in range(4))])), **given)

    def scatter(takes, chance):
        for person, job in product(range(k), range(n)):
            if not takes[person, job] and rng.random() < chance:
                takes[person, job] = True
                takes[person, job] = not any(faults(replace(model, complete=False), takes))
        return takes

    if "pins" in on:
        model = replace(model, pins=np.argwhere(scatter(model.pinned(), 0.12)))
    if model.complete:
        return model, None
    if "holders" not in on:
        return model, model.pinned()
    start = scatter(model.pinned(), 0.5)
    held = start | (model.allowed & grid(lambda: rng.random() < 0.1).astype(bool))
    return replace(model, holders=Holders(held, int((held & ~start).sum()) + rng.randint(0, 2))), start
