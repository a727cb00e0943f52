import json

import pytest

from benchmarks import baseline, compare, month, workplace
from benchmarks.answers import WrongAnswer, check_agreement, checked_scores
from benchmarks.generate import KINDS, generate
from solver import Problem, solve

PROBLEM = {
    "satisfaction": [[4, 1, None, 1], [2, 2, 5, 1]],
    "effort": [[1, 1, 1, 1], [2, 1, 3, 1]],
    "budget": [3, 4],
    "intervals": [[0, 8], [6, 14], [14, 22], [30, 31]],
}
ANSWER = {"status": "optimal", "value": 5, "bound": 5, "assignment": [0, 1, 1, 0]}


def table(capsys):
    headers, _, *rows = (line.strip("| ").split(" | ") for line in capsys.readouterr().out.splitlines())
    return [dict(zip(headers, row, strict=True)) for row in rows]


@pytest.mark.parametrize("kind", KINDS)
def test_a_generated_problem_repeats_and_has_the_same_optimum_for_both_solvers(kind):
    problem = generate(kind, 3, 2, seed=1)
    assert problem == generate(kind, 3, 2, seed=1) != generate(kind, 3, 2, seed=2)
    answer = baseline.solve(problem, time_limit=600, workers=1)
    assert answer["status"] == "optimal"
    assert checked_scores(problem, answer)[0] == solve(Problem(**problem), "cpsat", time_limit=600).value


@pytest.mark.parametrize(
    ("rule", "claim", "fault"),
    [
        ({}, {"assignment": [0, 1, 0, 0]}, "barred"),
        ({}, {"assignment": [0, 0, 1, 1]}, "overlapping"),
        ({}, {"assignment": [0, 1, 1, 1]}, "over budget"),
        ({}, {"assignment": [0, 1, 1, 2]}, "not every job"),
        ({}, {"assignment": None}, "no allocation"),
        ({}, {"value": 4}, "reported as"),
        ({}, {"bound": 6}, "reported as"),
        ({"max_jobs": 1}, {}, "too many"),
        ({"conflicts": [[0, 3]]}, {}, "conflicting"),
    ],
)
def test_a_wrong_answer_is_caught(rule, claim, fault):
    assert checked_scores(PROBLEM, ANSWER) == [5, 7]
    with pytest.raises(WrongAnswer, match=fault):
        checked_scores(PROBLEM | rule, ANSWER | claim)


def test_a_bound_that_another_answer_beats_is_caught():
    with pytest.raises(WrongAnswer):
        check_agreement([ANSWER, ANSWER | {"value": 4, "bound": 4}])


def test_compare_runs_both_solvers_on_a_folder(tmp_path, capsys):
    (tmp_path / "small.json").write_text(json.dumps(PROBLEM))
    compare.main([str(tmp_path), "--workers", "1", "--time-limit", "600"])
    rows = [(row["Solver"], row["Lowest"], row["Bound"], row["Mean"]) for row in table(capsys)]
    assert rows == [("Fairshift", "5", "5", "6.0"), ("CP-SAT", "5", "5", "6.0")]


def test_the_sample_workplace_can_be_fully_staffed(capsys):
    workplace.main(["--people", "1", "--solver", "cpsat", "--time-limit", "600"])
    [row] = table(capsys)
    assert (row["Open"], row["Status"]) == ("0", "optimal")


def test_a_month_is_planned_three_ways_and_measured_by_the_steps(capsys):
    month.main(["demo on-call", "--longer", "20"])
    rows = [line.split(" | ") for line in capsys.readouterr().out.splitlines()[2:]]
    assert [row[1] for row in rows] == ["default", "20 s", "CP-SAT"]
    assert {tuple(row[3:]) for row in rows} == {(rows[0][3], rows[0][4], rows[0][4], "optimal |")}
