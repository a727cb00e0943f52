"""Brute force over a Model, and small random models to feed it."""

import random
from dataclasses import replace
from itertools import combinations, product

import numpy as np

from solver import Problem
from solver.api import merge
from solver.model import (
    STEPS,
    UNLIMITED,
    Crews,
    HeadCounts,
    Holders,
    Known,
    Model,
    Pattern,
    Runs,
    Scoring,
    Step,
    TeamTotals,
    Times,
    Totals,
)
from solver.verify import bundle_faults, faults, quality

RULES = (
    "times", "rest", "budget", "barred", "conflicts", "max_jobs",
    "demand", "open", "pins", "weeks", "streaks", "holders", "scoring",
)  # fmt: skip
# "totals" and "runs" are forbidden rows. "wishes" lets soft rows and crews be on the steps that square.
NEW_RULES = (
    "totals",
    "soft_totals",
    "runs",
    "soft_runs",
    "crews",
    "wishes",
    "head_counts",
    "burden",
    "team_totals",
)
ALL_RULES = (*RULES, *NEW_RULES)  # "tidy", which is not among them, adds rows of the tidiness steps
PAPER_RULES = ("times", "budget", "barred", "conflicts", "max_jobs")


def ints(values):
    return np.array(values, np.int64)


def model_of(*values, **keys):
    """A problem as the algorithms read it, with identical jobs merged."""
    return merge(Problem(*values, **keys)._as_given).model


def weekly_rows(load, most, least):
    """Most and least hours, each [person, week], as `Totals`. `load` is [job, week]."""
    rows = []
    for hours, highs, lows in zip(load.T, most.T.tolist(), least.T.tolist(), strict=True):
        week = {
            "groups": tuple((job,) for job in np.flatnonzero(hours).tolist()),
            "amounts": tuple(hours[hours > 0].tolist()),
        }
        for person, (high, low) in enumerate(zip(highs, lows, strict=True)):
            rows += [Totals(people=(person,), most=high, **week)] * (high < UNLIMITED)
            rows += [Totals(people=(person,), least=low, step=Step.CONTRACTS, **week)] * (low > 0)
    return tuple(rows)


def streak_rows(day, worked, most):
    """Each person's most days in a row, as `Runs`. `day` is [job], and `worked` is [person, day]."""
    days = [tuple(np.flatnonzero(day == one).tolist()) or Known.FREE for one in range(worked.shape[1])]
    lines = [
        tuple(Known.WORKED if known else cell for known, cell in zip(own, days, strict=True))
        for own in worked
    ]
    return tuple(
        Runs(people=(p,), cells=lines[p], most=int(most[p])) for p in range(len(most)) if most[p] < UNLIMITED
    )


def cloned(model, people):
    """So many copies of the first person, with plain scoring. The model has no pins and no holders."""

    def everybody(named):
        return named and tuple(range(people)) * (0 in named)

    def rows(given):
        return tuple(replace(row, people=everybody(row.people)) for row in given)

    first = np.zeros(people, np.int64)
    return replace(
        model,
        **{name: getattr(model, name)[first] for name in ("allowed", "satisfaction", "effort", "budget")},
        scoring=Scoring.plain(people),
        times=model.times and replace(model.times, rest=model.times.rest[first]),
        claims=None,
        totals=rows(model.totals),
        runs=rows(model.runs),
        crews=tuple(replace(row, beside=everybody(row.beside), owner=None) for row in rows(model.crews)),
        team_totals=tuple(
            replace(row, amounts=row.amounts[:1] * len(row.people)) for row in rows(model.team_totals)
        ),
    )


def _candidates(model):
    """[case, person, job]: all that keep each person's own rules, the pins and the head counts."""
    every = np.array(list(product([False, True], repeat=model.jobs)), bool).reshape(2**model.jobs, model.jobs)
    cases, filled = np.zeros((1, 0, model.jobs), bool), np.zeros((1, model.jobs), np.int8)
    for person, (allowed, pinned) in enumerate(zip(model.allowed, model.pinned(), strict=True)):
        own = every[(every <= allowed).all(axis=1) & (every >= pinned).all(axis=1)]
        own = own[np.array([not any(bundle_faults(model, person, jobs)) for jobs in own], bool)]
        after = filled[:, None] + own
        fits = after <= model.maximum
        if model.complete:
            fits &= after + (model.people - 1 - person) >= model.demand
        case, bundle = np.nonzero(fits.all(axis=2))
        cases, filled = np.concatenate([cases[case], own[bundle, None]], axis=1), after[case, bundle]
    return cases


def _valid(model, cases):
    rest = replace(model, totals=(), runs=())
    shared = model.holders or any(row.step is Step.FORBIDDEN for row in (*model.crews, *model.team_totals))
    return (takes for takes in cases if not (shared and any(faults(rest, takes))))


def assignments(model):
    """Every valid assignment."""
    return _valid(model, _candidates(model))


def best(model):
    """The quality of the best assignment, or None where there is none."""
    cases = _candidates(model)
    filled = cases.sum(axis=1)
    first = np.maximum(0, model.minimum - filled) @ model.priority
    steps = {row.step for row in model.rows}
    if Step.MISSING in steps:
        first *= 0
    elif not steps & {Step.BROKEN, Step.OPEN}:
        first = first * 10**6 + np.maximum(0, model.demand - filled) @ (model.priority * ~model.optional)
    for least in np.unique(first):  # only those that are best on the first steps need measuring
        if found := [quality(model, takes) for takes in _valid(model, cases[first == least])]:
            return max(found, key=lambda one: one.rank)
    return None


def assert_true_claims(model, outcome):
    """Holds everything that an outcome with an assignment claims against brute force."""
    found, every = quality(model, outcome.takes), [quality(model, takes) for takes in assignments(model)]
    top = max(every, key=lambda other: other.rank)
    assert outcome.bound >= max(other.value for other in every if other.penalties <= found.penalties)
    assert outcome.status != "optimal" or (found.penalties, found.value) == (top.penalties, top.value)
    for step in filter(outcome.proves, STEPS):
        assert found.penalties.through(step) == top.penalties.through(step)
    assert not outcome.leximin_proven or found == top


def random_model(seed, rules=RULES, people=None, jobs=None, top=9):
    """A small model that uses each of `rules` more often than not, and a valid start or None."""
    rng = random.Random(seed)
    rules = sorted(rules) if isinstance(rules, set) else rules  # a set's order differs between processes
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
            given["totals"] = weekly_rows(np.stack([first, end - start - first], axis=1), most, least)
        if "streaks" in on:
            worked = grid(lambda: rng.random() < 0.25, 8).astype(bool)
            given["runs"] = streak_rows(
                start // 6 + 2, worked, each(lambda: rng.choice([1, 2, 3, UNLIMITED]))
            )
    model = Model.of(grid(lambda: rng.choice([0, *(rng.randint(0, top) for _ in range(4))])), **given)

    model = _with_new_rules(model, on, rng)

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


def _with_new_rules(model, on, rng):
    k, n = model.people, model.jobs
    soft = [Step.BROKEN, Step.BROKEN, Step.STRAIN, Step.RESERVE, Step.EXTRA]
    soft += [Step.MISSING, Step.OPEN, Step.OPTIONAL] * (not model.complete)
    soft += [Step.WISHES, Step.CONTRACTS, Step.SHARING] * 3 * ("wishes" in on)
    tidy = [Step.UNEVEN, Step.UNTIDY, Step.REPEATED]

    def some(count, most):
        return tuple(sorted(rng.sample(range(count), rng.randint(1, min(count, most)))))

    def groups(most):
        return tuple(some(n, rng.choice([1, 1, 3])) for _ in range(rng.randint(1, most)))

    def limits(step, top):
        if step is Step.FORBIDDEN:
            return {"most": rng.randint(0, top), "step": step}
        low, high = sorted(rng.randint(0, top) for _ in range(2))
        either = rng.choice([{"least": high}, {"most": low}, {"least": low, "most": high}])
        return either | {"step": step, "weight": rng.choice([1, 1, 2, 5])}

    def totals(step):
        own, largest = groups(4) * (rng.random() < 0.95), rng.choice([1, 4])
        amounts = tuple(rng.randint(1, largest) for _ in own)
        unit = rng.choice([1, 1, 2, 3])
        return Totals(
            people=some(k, k), groups=own, amounts=amounts, unit=unit, **limits(step, sum(amounts) or 2)
        )

    def runs(step):
        pattern = Pattern.WORKED if step is Step.FORBIDDEN else rng.choice(list(Pattern))
        known = [Known.WORKED, Known.FREE, *[Known.UNKNOWN] * (pattern is not Pattern.BLOCK)]
        jobs, cells = rng.sample(range(n), n), []
        if model.times and rng.random() < 0.7:
            jobs.sort(key=lambda job: model.times.start[job])
        while jobs:
            size = rng.choice([1, 1, 1, 2])
            cells += [rng.choice(known)] * (rng.random() < 0.25) + [tuple(jobs[:size])] * (rng.random() < 0.9)
            del jobs[: size - (rng.random() < 0.12)]  # a long job goes on into the next cell
        cells += rng.choices(known, k=rng.randint(0, 2))
        lengths = {"step": step} if pattern is Pattern.BLOCK else limits(step, 3)
        return Runs(people=some(k, k), cells=tuple(cells), pattern=pattern, **lengths)

    def crews(step):
        beside = some(k, 2) if rng.random() < 0.4 else None
        given = {"least": 1, "step": step} if beside and step is Step.FORBIDDEN else limits(step, 2)
        people = some(k, k) * (rng.random() < 0.95)
        team = rng.randrange(2)
        owner = sum(people) % k if team and len(people) == 2 else None
        return Crews(groups=groups(3), people=people, beside=beside, team=team, owner=owner, **given)

    def team_totals(step):
        people, jobs = some(k, k), some(n, n)
        amounts = tuple(tuple(rng.randint(0, 5) for _ in jobs) for _ in people)
        given = {
            "most": rng.randint(0, 4 * len(jobs)),
            "unit": rng.choice([1, 1, 3]),
            "weight": rng.choice([1, 2]),
        }
        return TeamTotals(
            people=people, jobs=jobs, amounts=amounts, step=step, team=rng.randrange(2), **given
        )

    def rows(make, **steps):
        wanted = [choices for rule, choices in steps.items() if rule in on and n]
        return tuple(make(rng.choice(choices)) for choices in wanted for _ in range(rng.randint(1, 3)))

    given = {
        "totals": model.totals + rows(totals, totals=[Step.FORBIDDEN], soft_totals=soft, tidy=tidy),
        "runs": model.runs + rows(runs, runs=[Step.FORBIDDEN], soft_runs=soft, tidy=tidy),
        "crews": rows(crews, crews=[Step.FORBIDDEN] * 4 + soft),
        "team_totals": rows(team_totals, team_totals=[Step.FORBIDDEN] * 4 + soft),
    }
    if "head_counts" in on:
        demand = ints([wanted * (rng.random() < 0.85) for wanted in model.demand])
        optional = np.array([rng.random() < 0.25 for _ in demand], bool)
        minimum = ints([rng.randint(0, wanted) for wanted in demand]) * ~optional
        maximum = np.maximum(1, demand + ints([rng.random() < 0.3 for _ in demand]))
        menu = np.array([not wanted and rng.random() < 0.7 for wanted in demand], bool)
        given |= {"demand": demand, "head_counts": HeadCounts(minimum, maximum, optional, menu)}
    if "wishes" in on and rng.random() < 0.5:
        given["claims"] = ints([rng.randint(0, 6) for _ in range(k)])
    if "burden" in on and rng.random() < 0.6:
        base = model.scoring.base + ints([rng.randint(-3, 20) for _ in range(k)])
        given |= {"satisfaction": -model.satisfaction, "scoring": replace(model.scoring, base=base)}
    return replace(model, **given)
