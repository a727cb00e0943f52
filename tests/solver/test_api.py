import random
import re
import subprocess
import sys
from dataclasses import FrozenInstanceError, asdict
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver import NotApplicable, Problem, solve
from tests.solver.oracle import model_of

EXAMPLE = {
    "satisfaction": [[4, 1, None], [2, 2, 5]],
    "effort": [[1, 1, 1], [2, 1, 3]],
    "budget": [2, 4],
    "intervals": [[0, 8], [6, 14], [14, 22]],
    "conflicts": [[0, 2]],
    "max_jobs": 2,
}
AMPLE = 600


def test_the_public_names():
    assert sorted(solver.__all__) == ["NotApplicable", "Problem", "Result", "solve"]


def test_importing_loads_no_slow_library():
    script = "import solver, sys; print({'numba', 'ortools', 'networkx', 'scheduler'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_the_result_has_the_fields_of_an_answer_file():
    result = asdict(solve(Problem(**EXAMPLE), time_limit=AMPLE))
    assert result.pop("seconds") >= 0
    assert result == {
        "status": "optimal",
        "value": 4,
        "bound": 4,
        "assignment": [0, 1, 1],
        "solver": "path-dp",
    }


def test_a_problem_cannot_change():
    rows = [[1, 2], [3, 4]]
    problem = Problem(rows)
    rows[0][0] = 9
    assert problem == Problem(np.array([[1, 2], [3, 4]])) == Problem([[np.int8(1), 2], (3, 4)])
    with pytest.raises(FrozenInstanceError):
        problem.max_jobs = 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"satisfaction": None}, "satisfaction is missing"),
        ({"satisfaction": []}, "at least one person"),
        ({"satisfaction": "abc"}, "satisfaction is 'abc', but must be a list"),
        ({"satisfaction": [1, 2]}, "satisfaction[0] is 1, but must be a list"),
        ({"satisfaction": [[1, 2, 3], [1, 2]]}, "satisfaction[1] has length 2, but needs 3"),
        ({"satisfaction": [[1, 2, 3], [1, True, 3]]}, "satisfaction[1][1] is True"),
        ({"satisfaction": [[1, 2.5, 3], [1, 2, 3]]}, "satisfaction[0][1] is 2.5"),
        ({"satisfaction": [[1, 2, float("nan")], [1, 2, 3]]}, "satisfaction[0][2] is nan"),
        ({"satisfaction": [[None, -1, 3], [1, 2, 3]]}, "satisfaction[0][1] is -1"),
        ({"satisfaction": [[1, -1, 3], [1, 2, 3]]}, "satisfaction[0][1] is -1"),
        ({"satisfaction": [[1, 10**5000, 3], [1, 2, 3]]}, "satisfaction[0][1] is a number of over 38 digits"),
        ({"satisfaction": [[10**18, 0, 0], [0, 1, 0]]}, "satisfaction can add up to 1000000000000000001"),
        ({"effort": [[1, 1, 1]]}, "effort has length 1, but needs 2"),
        ({"effort": None}, "budget needs effort"),
        ({"budget": [2]}, "budget has length 1, but needs 2"),
        ({"budget": [2, None]}, "budget[1] is null"),
        ({"budget": [2, 2**62]}, "budget[1] is 4611686018427387904, but must be from 0 to 10^18"),
        ({"intervals": [[0, 8]]}, "intervals has length 1, but needs 3"),
        ({"intervals": [[0, 8], [6, 6], [1, 2]]}, "intervals[1] is [6, 6], but must start before it ends"),
        ({"intervals": [[0, 8], [6, 7], [1, "2"]]}, "intervals[2][1] is '2'"),
        ({"conflicts": [[0, 3]]}, "conflicts[0][1] is 3"),
        ({"conflicts": [[0, 1], [2, 2]]}, "conflicts[1] is [2, 2], but must name two different jobs"),
        ({"conflicts": [[0, 1, 2]]}, "conflicts[0] has length 3, but needs 2"),
        ({"max_jobs": -1}, "max_jobs is -1"),
        ({"budgets": [1, 1]}, "The key 'budgets' is unknown"),
        ({"self": 1}, "The key 'self' is unknown"),
    ],
)
def test_a_bad_problem_is_refused_with_its_place_and_value(change, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        Problem(**EXAMPLE | change)


_JSON = st.recursive(st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=2), st.lists)


@given(st.sampled_from(list(EXAMPLE)), _JSON)
def test_any_value_gives_a_problem_or_a_value_error(key, value):
    try:
        assert model_of(**EXAMPLE | {key: value}).people == 2
    except ValueError as error:
        assert re.match("|".join(EXAMPLE), str(error))


@pytest.mark.parametrize(
    "option",
    [{"target": -1}, {"target": 1.5}, {"time_limit": float("nan")}, {"time_limit": "1"}, {"seed": -1},
     {"epsilon": 0}, {"omega": -0.1}, {"solver": "best"}],
    ids=str,
)  # fmt: skip
def test_a_bad_option_is_refused(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        solve(Problem(**EXAMPLE), **option)


def test_a_named_solver_that_does_not_apply():
    with pytest.raises(NotApplicable):
        solve(Problem([[1], [1], [1]]), "two-dp")


@pytest.mark.parametrize(
    ("problem", "status", "value"),
    [
        ({"satisfaction": [[], []], "intervals": [], "conflicts": []}, "optimal", 0),
        ({"satisfaction": [[3, 3], [None, None]]}, "optimal", 0),
        ({"satisfaction": [[3]], "max_jobs": 0}, "infeasible", None),
        ({"satisfaction": [[3]], "effort": [[None]]}, "infeasible", None),
        ({"satisfaction": [[10**17 + 1, 10**17, 1], [10**17, 10**17, 1]]}, "optimal", 10**17 + 1),
    ],
)
@pytest.mark.parametrize("name", ["auto", "path-dp"])
def test_edge_cases(problem, status, value, name):
    result = solve(Problem(**problem), name, time_limit=AMPLE)
    assert (result.status, result.value) == (status, value)


def test_only_jobs_that_exclude_each_other_are_merged():
    same = [[1, 1, 1], [2, 2, 2]]
    assert model_of(same).demand.tolist() == [1, 1, 1]
    assert model_of(same, intervals=[[0, 2], [1, 3], [0, 2]]).demand.tolist() == [2, 1]
    assert model_of(same, conflicts=[[2, 1]]).demand.tolist() == [1, 2]
    assert model_of(same, conflicts=[[0, 1], [1, 2]]).demand.tolist() == [1, 1, 1]


def repetitive_problem(rng):
    kinds = [rng.randrange(3) for _ in range(5)]
    values = [[rng.choice([None, 0, 1, 2, 3, 4, 5]) for _ in range(3)] for _ in range(3)]
    problem = {
        "satisfaction": [[row[kind] for kind in kinds] for row in values],
        "conflicts": [
            [a, b] for a, b in combinations(range(5), 2) if rng.random() < (0.1, 0.7)[kinds[a] == kinds[b]]
        ],
    }
    return problem | (
        {"intervals": [[2 * kind, 2 * kind + 2] for kind in kinds]} if rng.random() < 0.5 else {}
    )


def lowest(problem, assignment):
    """None for an invalid assignment. Spans here are equal or apart."""
    spans = problem.get("intervals", range(5))
    apart = problem["conflicts"] + [[a, b] for a, b in combinations(range(5), 2) if spans[a] == spans[b]]
    own = [
        [row[job] for job in range(5) if assignment[job] == p]
        for p, row in enumerate(problem["satisfaction"])
    ]
    if any(assignment[a] == assignment[b] for a, b in apart) or any(None in values for values in own):
        return None
    return min(map(sum, own))


def test_merging_and_splitting_keep_the_optimum():
    merged = 0
    for seed in range(80):
        problem = repetitive_problem(random.Random(seed))
        values = {lowest(problem, assignment) for assignment in product(range(3), repeat=5)} - {None}
        result = solve(Problem(**problem), "path-dp", time_limit=AMPLE)
        assert result.value == max(values, default=None)
        assert not values or lowest(problem, result.assignment) == result.value
        merged += model_of(**problem).jobs < 5
    assert merged > 30
