"""What every algorithm of the paper does around its own search: from a model to an outcome."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.model import Bools, Ints, Model
from solver.paper.shared.instance import Impossible, Instance, expand
from solver.paper.shared.leximin import improvements
from solver.paper.shared.record import Climb, Record
from solver.run import Outcome, Run, Status, Stopped

Prepare = Callable[[Instance, Run], Climb]
Leximin = Callable[[Record, Ints, Climb], Iterator[Ints]]


def answer(name: str, model: Model, run: Run, prepare: Prepare, leximin: Leximin = improvements) -> Outcome:
    """The outcome of an exact algorithm."""
    outcome, finished = search(name, model, run, prepare)
    if not finished or not run.leximin or run.target is not None:
        return outcome
    record, owners, climb = finished
    with suppress(Stopped):
        for better in leximin(record, owners, climb):
            outcome = replace(outcome, takes=_takes(model, record.instance, better))
        return replace(outcome, leximin_proven=True)
    return outcome


def search(
    name: str, model: Model, run: Run, prepare: Prepare
) -> tuple[Outcome, tuple[Record, Ints, Climb] | None]:
    """The outcome for the lowest score, and what leximin goes on from if the search ran to its end."""
    record = None
    try:
        instance = expand(model, run)
        record = Record(instance, run, least=run.target or 0, first=run.target is not None)
        climb = prepare(instance, run)
        climb(record)
    except Impossible as impossible:
        return _none_exists(name, model, str(impossible)), None
    except Stopped as stopped:
        if record and record.owners is not None:
            return _found(name, model, record, record.owners), None
        bound = record.bound if record and model.complete else None
        return Outcome("unknown", name, bound=bound, reason=str(stopped)), None
    if record.owners is None:
        wish = f" and gives everybody {run.target}" if run.target else ""
        return _none_exists(name, model, f"no way to give out all the jobs keeps the rules{wish}"), None
    return _found(name, model, record, record.owners), (record, record.owners, climb)


def _found(name: str, model: Model, record: Record, owners: Ints) -> Outcome:
    """No place is open, so the penalties are least."""
    status: Status = "optimal" if record.value >= record.bound else "feasible"
    takes = _takes(model, record.instance, owners)
    return Outcome(status, name, takes, max(record.value, record.bound), staffing_proven=True)


def _none_exists(name: str, model: Model, reason: str) -> Outcome:
    if model.complete:
        return Outcome("infeasible", name, reason=reason)
    return Outcome("unknown", name, reason=f"not every place can be filled, which {name} needs: {reason}")


def _takes(model: Model, instance: Instance, owners: Ints) -> Bools:
    takes = np.zeros(model.allowed.shape, np.bool_)
    takes[owners, instance.job_of] = True
    return takes
