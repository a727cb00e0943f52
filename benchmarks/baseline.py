"""The yardstick: the textbook CP-SAT model, with none of Fairshift's code. Prints an answer file.

python -m benchmarks.baseline PROBLEM.json [--time-limit SECONDS] [--workers N]

It has a Boolean for each person and job, an at-most-one for each person and set of overlapping jobs,
and the lowest satisfaction as its objective. Building the model does not count against the limit.
"""

import argparse
import json
import time
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

Takes = list[dict[int, cp_model.IntVar]]  # [person][job]


def solve(problem: dict[str, Any], time_limit: float, workers: int) -> dict[str, Any]:
    """CP-SAT's answer to a problem file, with the keys of `fairshift allocate`."""
    began = time.monotonic()
    model, takes = _model(problem)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = workers
    status = solver.status_name(solver.solve(model)).lower()
    value = bound = assignment = None
    if status in ("optimal", "feasible"):
        bundles = [[job for job, taken in own.items() if solver.value(taken)] for own in takes]
        holders = {job: person for person, bundle in enumerate(bundles) for job in bundle}
        assignment = [holders[job] for job in sorted(holders)]
        rows = zip(problem["satisfaction"], bundles, strict=True)
        value = min(sum(row[job] for job in bundle) for row, bundle in rows)
        bound = round(solver.best_objective_bound)
    seconds = time.monotonic() - began
    return {"status": status, "value": value, "bound": bound, "assignment": assignment, "seconds": seconds}


def _model(problem: dict[str, Any]) -> tuple[cp_model.CpModel, Takes]:
    model, ratings = cp_model.CpModel(), problem["satisfaction"]
    takes = [{job: model.new_bool_var("") for job, r in enumerate(row) if r is not None} for row in ratings]
    for job in range(len(ratings[0])):
        model.add_exactly_one([own[job] for own in takes if job in own])
    exclusive = _overlapping(problem.get("intervals", [])) + problem.get("conflicts", [])
    totals = []
    for person, own in enumerate(takes):
        totals.append(_weighted(own, ratings[person]))
        for jobs in exclusive:
            model.add_at_most_one([own[job] for job in jobs if job in own])
        if "budget" in problem:
            model.add(_weighted(own, problem["effort"][person]) <= problem["budget"][person])
        if "max_jobs" in problem:
            model.add(_weighted(own, [1] * len(ratings[0])) <= problem["max_jobs"])
    lowest = model.new_int_var(0, min(sum(rating or 0 for rating in row) for row in ratings), "lowest")
    for total in totals:
        model.add(lowest <= total)
    model.maximize(lowest)
    return model, takes


def _weighted(own: dict[int, cp_model.IntVar], weights: list[int]) -> cp_model.LinearExpr:
    return cp_model.LinearExpr.weighted_sum([*own.values()], [weights[job] for job in own])


def _overlapping(intervals: list[list[int]]) -> list[list[int]]:
    """The maximal sets of jobs that share a moment."""
    found: list[list[int]] = [[]]
    for job in sorted(range(len(intervals)), key=intervals.__getitem__):
        running = [other for other in found[-1] if intervals[other][1] > intervals[job][0]]
        if len(running) < len(found[-1]):
            found.append(running)
        found[-1].append(job)
    return found


def main() -> None:
    """Prints the answer to one problem file as JSON."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("problem", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--workers", type=int, default=0, help="0 is CP-SAT's default: one for each core")
    options = parser.parse_args()
    print(json.dumps(solve(json.loads(options.problem.read_bytes()), options.time_limit, options.workers)))


if __name__ == "__main__":
    main()
