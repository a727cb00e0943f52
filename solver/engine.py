"""The one way in: loads the named algorithm, tries the quick checks, runs it and verifies its answer."""

from dataclasses import replace
from importlib import import_module
from types import ModuleType

from solver.checks import refutation
from solver.features import Feature, features
from solver.model import Model
from solver.paper.instance import stretched
from solver.run import NotApplicable, Outcome, Run
from solver.verify import faults, quality

# Each module has `HONOURS`, a set of `Feature`s, and `solve(model, run) -> Outcome`. One that needs a
# certain shape of model, such as two people, also has `require(model)`, which raises `NotApplicable`.
# They load on need: some take seconds to import.
SOLVERS = {
    "auto": "solver.auto",
    "path-dp": "solver.path_dp",
    "tree-dp": "solver.paper.tree_dp",
    "type-dp": "solver.paper.type_dp",
    "two-components": "solver.paper.two_components",
    "two-dp": "solver.paper.two_dp",
    "subset": "solver.paper.subset",
    "exhaustive": "solver.paper.exhaustive",
    "matching": "solver.paper.matching",
    "fptas": "solver.paper.fptas",
    "search": "solver.search",
    "cpsat": "solver.cpsat",
}


class WrongAnswer(RuntimeError):
    """An algorithm returned something that fails the independent check: a fault in Fairshift."""


def accepted(name: str, model: Model) -> ModuleType:
    """The module of the named algorithm. Raises `NotApplicable` where it cannot honour the model."""
    if name not in SOLVERS:
        raise ValueError(f"There is no solver named '{name}'. Choose from {', '.join(SOLVERS)}.")
    algorithm = import_module(SOLVERS[name])
    declined = features(model) - algorithm.HONOURS
    for feature in Feature:
        if feature in declined:
            raise NotApplicable(feature.value)
    if hasattr(algorithm, "require"):
        algorithm.require(model)
    return algorithm


def applies(name: str, model: Model) -> bool:
    """Whether the named algorithm can honour the model."""
    try:
        accepted(name, model)
    except NotApplicable:
        return False
    return True


def run_solver(name: str, model: Model, run: Run) -> Outcome:
    """What the named algorithm finds, checked. Raises `NotApplicable` where it cannot honour the model."""
    algorithm = accepted(name, model)
    if reason := refutation(model, run.target):
        run.listener.detail(f"No solver is needed: {reason}.")
        return Outcome("infeasible", "checks" if name == "auto" else name, reason=reason)
    outcome: Outcome = algorithm.solve(model, run)
    _check(model, run, outcome)
    return outcome


def _check(model: Model, run: Run, outcome: Outcome) -> None:
    if outcome.takes is None:
        return
    if outcome.status == "approximate":
        model = replace(model, budget=stretched(model.budget, run.omega))
    for fault in faults(model, outcome.takes):
        raise WrongAnswer(f"{outcome.solver} returned an invalid allocation: {fault}")
    value, bound = quality(model, outcome.takes).value, outcome.bound
    if bound is None or bound < value or (outcome.status == "optimal" and bound != value):
        raise WrongAnswer(f"{outcome.solver} claims {outcome.status} with value {value} and bound {bound}")
    if run.target is not None and value < run.target and outcome.status != "approximate":
        raise WrongAnswer(f"{outcome.solver} returned {value} for the target {run.target}")
