"""Made-up problems and workplaces by name, as the solvers get them."""

import random
import tempfile
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks import care_home, help_desk, liveable, nurses_instance, nurses_model, shapes
from benchmarks.generate import ProblemFile, generate
from benchmarks.measure import measure
from benchmarks.sample_workplace import REST_HOURS, write_workplace
from benchmarks.ward_files import write_ward
from scheduler.files import samples
from scheduler.period.choosing import period_to_solve
from scheduler.period.situation import Situation
from scheduler.planning.solving.problem import problem_of
from scheduler.planning.solving.tidiness import with_tidiness
from scheduler.services import situations
from scheduler.storage.database import open_database
from solver import Problem
from solver.api import merge
from solver.cpsat.keep import most_kept
from solver.engine import run_solver
from solver.model import Bools, Holders, Model, Times
from solver.run import Run


@dataclass(frozen=True)
class Case:
    """A model, and for a roster the same with the rows of tidiness."""

    model: Model
    tidied: Model | None = None
    solver: str = "auto"
    start: Bools | None = None


def _of_file(problem: ProblemFile) -> Case:
    return Case(merge(Problem(**problem)._as_given).model)


def imported(name: str, folder: Path) -> Situation:
    """Leaves a workplace in the folder's `fairshift.db`. Gives its first period, as `solve` would see it."""
    files, database, before = folder / "files", folder / "fairshift.db", datetime(2020, 1, 1, tzinfo=UTC)
    rows = {"key": "value", "timezone": "Europe/Berlin", **_write(name, files)}
    (files / "settings.csv").write_text("".join(f"{key},{value}\n" for key, value in rows.items()))
    measure("scheduler", "--db", database, "init", "--timezone", "Europe/Berlin")
    measure("scheduler", "--db", database, "import", files)
    with open_database(database) as db, db.read() as store:
        first = min(job.start for job in store.workplace().jobs).date()
        last = first + 27 * care_home.DAY if any(job.repeat for job in store.workplace().jobs) else None
        period = period_to_solve(store.workplace(), [], first, last, before.date())
        return situations.completed(store, situations.to_check(store, period, before), for_solving=True)


def _write(name: str, files: Path) -> dict[str, object]:
    """Writes a workplace's tables, and gives the settings in which it differs from the defaults."""
    if name.startswith("care home"):
        draw = random.Random(1)
        care_home.write_tables(files, care_home.draw_month(draw, with_leave=name.endswith("leave")))
        return {}
    files.mkdir()
    match name.split():
        case ["ward", people, *fairness]:
            write_ward(files, int(people), seed=1, weeks=2 if people == "8" else 4)
            return {"fairness": fairness[0], "law": "none"} if fairness else {}
        case ["plain", "ward", people]:
            liveable.write_plain_ward(files, int(people), rated=True, seed=1)
        case ["demo", kind]:
            samples.write_sample(samples.KINDS[kind], files, care_home.FIRST_DAY)
        case ["workplace", people, measured]:
            write_workplace(files, people=int(people), seed=1)
            return {"fairness": measured, "rest_hours": REST_HOURS, "law": "none"}
        case _:
            help_desk.write_desk(files, desk=help_desk.desk_of(20, 1))
    return {}


def _after_sickness(model: Model) -> Case:
    """A re-plan of four weeks, after three people have fallen sick for the second."""
    takes = run_solver("search", model, Run(np.inf, work_limit=600)).takes
    assert model.times and takes is not None
    week, allowed = (
        4 * (model.times.start - model.times.start.min()) // (np.ptp(model.times.start) + 1),
        model.allowed.copy(),
    )
    allowed[np.ix_(np.random.default_rng(3).choice(model.people, 3, replace=False), week == 1)] = False
    model, held = replace(model, allowed=allowed), takes & allowed
    start = most_kept(model, held, Run(np.inf))
    return Case(replace(model, holders=Holders(held, int((held & ~start).sum()) + 10)), start=start)


def _equals() -> Model:
    """A week for eight people who are alike, and whose budgets fit five shifts only if none is a night."""
    shift, day = np.tile(np.arange(3), 7), np.repeat(np.arange(7), 3)
    start, (liking, hours, demand) = (
        24 * day + 8 * shift,
        np.array([[7, 5, 3], [8, 8, 9], [2, 1, 1]])[:, shift],
    )
    limits = {"effort": np.tile(hours, (8, 1)), "budget": np.full(8, 40), "demand": demand}
    return Model.of(np.tile(liking, (8, 1)), times=Times(start, start + hours, np.full(8, 11)), **limits)


@cache
def case_of(name: str, nurses: Path | None) -> Case | None:
    """None for a nurse instance, where no folder of them is given."""
    match name.split():
        case ["file", kind, people, days]:
            return _of_file(generate(kind, int(people), int(days), 1))
        case ["two", "people"]:
            rng = np.random.default_rng(1)
            return _of_file(shapes.valued(rng, shapes.forest(rng, 60, 30), 10**9))
        case ["tight", "packing"]:
            cuts = np.sort(np.random.default_rng(0).choice(np.arange(1, 100), (25, 2)), axis=1)
            sizes = np.tile(np.diff(cuts, prepend=0, append=100).ravel(), (25, 1))
            return Case(Model.of(sizes, effort=sizes, budget=np.full(25, 101)), solver="search")
        case ["re-plan", *workplace]:
            planned = case_of(" ".join(workplace), nurses)
            return planned and _after_sickness(planned.model)
        case ["equals"]:
            return Case(_equals(), solver="cpsat")
        case ["nurses", number]:
            return Case(nurses_model.model_of(nurses_instance.read(nurses, int(number)))) if nurses else None
    with tempfile.TemporaryDirectory() as scratch:
        situation = imported(name, Path(scratch))
    model = problem_of(situation, Run(time_limit=np.inf)).model
    return Case(model, with_tidiness(situation, model))
