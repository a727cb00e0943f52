"""Every solver against brute force, on seeded small models."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from solver.engine import SOLVERS, run_solver
from solver.model import Model
from solver.paper import programme
from solver.run import NotApplicable, Run
from solver.verify import quality
from tests.solver.oracle import NEW_RULES, PAPER_RULES, RULES, best, random_model

PAPER = [name for name, module in SOLVERS.items() if module.startswith("solver.paper")]
EXACT = [name for name in PAPER if name != "fptas"]
APP_RULES = (*PAPER_RULES, "demand", "open", "pins", "scoring")


def identical(model):
    """Everybody is the first person, and takes two jobs at most."""
    first = np.zeros(model.people, np.int64)
    rule = model.scoring
    return replace(
        model,
        **{name: getattr(model, name)[first] for name in ("allowed", "satisfaction", "effort", "budget")},
        scoring=replace(rule, **{name: values[first] for name, values in vars(rule).items()}),
        pins=model.pins[:0],
        max_jobs=min(model.max_jobs or 2, 2),
    )


@cache
def case(family, seed, rules, top):
    """A model, a start, and the best quality. Teams of up to four often outnumber the jobs."""
    people = 2 if family == "two" else 1 + seed % 4
    model, start = random_model(seed, rules, people, jobs=seed // 4 % (9 - people), top=top)
    if family == "matching":
        model, start = identical(model), None
    return model, start, best(model)


def cases(name, seeds, rules, top=9):
    family = name.split("-")[0] if name in ("two-components", "two-dp", "matching") else "any"
    return [case(family, seed, rules, top) for seed in seeds]


def ask(name, model, **options):
    limit = {"work_limit": 20_000} if name == "search" else {}
    return run_solver(name, model, Run(time_limit=600, **limit, **options))


def applicable(name, drawn, **options):
    """The outcome of each case that the solver accepts, which must be a fair share of them."""
    accepted = 0
    for model, start, optimum in drawn:
        try:
            outcome = ask(name, model, start=start, **options)
        except NotApplicable:
            continue
        accepted += 1
        yield model, optimum, outcome
    assert accepted >= len(drawn) // 10


def assert_true_claims(model, optimum, outcome):
    """The engine has checked that the allocation is valid and that the status fits the bound."""
    if outcome.takes is None:
        assert outcome.status == "unknown" or optimum is None
        assert outcome.bound is None or optimum is None or outcome.bound >= optimum.value
        return
    found = quality(model, outcome.takes)
    assert outcome.bound >= optimum.value or found.penalties != optimum.penalties
    if outcome.status == "optimal":
        assert (found.penalties, found.value) == (optimum.penalties, optimum.value)
    if outcome.leximin_proven:
        assert found == optimum


@pytest.mark.parametrize("name", SOLVERS)
def test_the_maximum(name):
    statuses = set()
    for model, optimum, outcome in applicable(name, cases(name, range(80), PAPER_RULES)):
        assert_true_claims(model, optimum, outcome)
        statuses.add(outcome.status)
    assert statuses >= {"infeasible", "approximate" if name == "fptas" else "optimal"}
    assert name == "search" or len(statuses) == 2


@pytest.mark.parametrize("name", [name for name in SOLVERS if name != "fptas"])
def test_targets_at_and_above_the_optimum(name):
    drawn = [(model, optimum) for model, _, optimum in cases(name, range(50), PAPER_RULES) if optimum]
    answered = 0
    for model, optimum in drawn:
        try:
            above = ask(name, model, target=optimum.value + 1)
        except NotApplicable:
            continue
        assert above.status == "infeasible" or (name, above.status) == ("search", "unknown")
        reached = ask(name, model, target=optimum.value)
        assert reached.takes is not None
        assert_true_claims(model, optimum, reached)
        answered += 1
    assert answered >= 5


@pytest.mark.parametrize("name", SOLVERS)
def test_no_rule_is_ignored(name):
    one_more = [one for rule in NEW_RULES for one in cases(name, range(20, 26), (*APP_RULES, rule))]
    for model, optimum, outcome in applicable(name, cases(name, range(80), RULES) + one_more, leximin=True):
        assert_true_claims(model, optimum, outcome)


@pytest.mark.parametrize("name", EXACT)
@pytest.mark.parametrize("top", [3, 10**16])
def test_leximin_with_head_counts_pins_and_scoring(name, top, monkeypatch):
    monkeypatch.setattr(programme, "FIRST_WIDTH", 2)  # so that even these tables overflow a sweep
    for model, optimum, outcome in applicable(name, cases(name, range(80), APP_RULES, top), leximin=True):
        if optimum is None:
            assert outcome.status == "infeasible"
        elif any(optimum.penalties):
            assert (outcome.status, outcome.takes) == ("unknown", None)
            assert "not every place can be filled" in outcome.reason
        else:
            assert (outcome.status, outcome.leximin_proven, outcome.staffing_proven) == (
                "optimal",
                True,
                True,
            )
            assert quality(model, outcome.takes) == optimum


@pytest.mark.parametrize(("epsilon", "omega"), [(0.01, 0), (0.25, 0.25), (3, 0), (1, 2)])
@pytest.mark.parametrize("top", [9, 10**9])
def test_the_guarantee_of_fptas(epsilon, omega, top):
    """The engine has checked the stretched budgets."""
    for model, _, optimum in cases("fptas", range(60), (*PAPER_RULES, "demand", "pins", "scoring"), top):
        for target in (None, optimum.value if optimum else 0):
            outcome = ask("fptas", model, epsilon=epsilon, omega=omega, target=target)
            if optimum:
                assert outcome.status == "approximate"
                assert quality(model, outcome.takes).value * (1 + Fraction(str(epsilon))) >= optimum.value
                assert outcome.bound >= optimum.value
            else:
                assert outcome.status == "infeasible" or (omega and outcome.status == "approximate")


@pytest.mark.parametrize("name", PAPER)
def test_no_jobs_and_no_places_allowed(name):
    none = Model.of(np.zeros((2, 0), np.int64), max_jobs=0)
    assert ask(name, none).takes.shape == (2, 0)
    assert ask(name, none, target=1).status == "infeasible"
    assert ask(name, Model.of(np.ones((2, 1), np.int64), max_jobs=0)).status == "infeasible"
