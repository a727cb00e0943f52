"""The parts of a model that not every algorithm can honour.

Each algorithm lists those that it honours in its `HONOURS`. `solver.engine.accepted` declines a model
that has any other, so no rule is ever ignored in silence.
"""

from collections.abc import Iterator
from enum import Enum

from solver.model import Model, Step


class Feature(Enum):
    """The value finishes the sentence "This solver does not apply: ..."."""

    FORBIDDEN_TOTALS = "it cannot keep to limits on totals, such as most or least hours a week"
    SOFT_TOTALS = "it cannot weigh minimums or reserves, such as least hours a week"
    FORBIDDEN_RUNS = "it cannot keep to limits on runs, such as most days in a row"
    SOFT_RUNS = "it cannot weigh shortest runs, runs of days off or whole blocks of days"
    CREWS = "it cannot keep to rules on who works together"
    TEAM_TOTALS = "it cannot keep to a limit on the whole team's hours or cost"
    WISHES = "it cannot share out wishes"
    SQUARES = "it cannot share out contract hours, nights and weekends"
    HEAD_COUNTS = "it cannot weigh optional jobs, or a least or most number of people on a job"
    NEGATIVE_SCORES = "it cannot share out a burden"
    HOLDERS = "it cannot keep the changes to a published roster small"
    UNEQUAL_REST = "it needs everybody to have the same rest between jobs"


NOTHING: frozenset[Feature] = frozenset()
EVERYTHING = frozenset(Feature)
# With these, proofs are rare beyond the smallest teams, and local improvement matters most.
HARD_TO_PROVE = frozenset({Feature.SOFT_RUNS, Feature.CREWS, Feature.WISHES, Feature.SQUARES})


def features(model: Model) -> set[Feature]:
    """What the model has beyond the paper's problem with pins, priorities and open places."""
    return set(_features(model))


def _features(model: Model) -> Iterator[Feature]:
    for rows, forbidden, soft in (
        (model.totals, Feature.FORBIDDEN_TOTALS, Feature.SOFT_TOTALS),
        (model.runs, Feature.FORBIDDEN_RUNS, Feature.SOFT_RUNS),
        (model.crews, Feature.CREWS, Feature.CREWS),
        (model.team_totals, Feature.TEAM_TOTALS, Feature.TEAM_TOTALS),
    ):
        for step in {row.step for row in rows}:
            yield forbidden if step is Step.FORBIDDEN else soft
            if step is Step.WISHES:
                yield Feature.WISHES
            elif step in (Step.CONTRACTS, Step.SHARING):
                yield Feature.SQUARES
    if (model.minimum != 1).any() or (model.maximum != model.demand).any() or model.optional.any():
        yield Feature.HEAD_COUNTS
    if model.satisfaction.min(where=model.allowed, initial=0) < 0 or (model.scoring.base < 0).any():
        yield Feature.NEGATIVE_SCORES
    if model.holders:
        yield Feature.HOLDERS
    if model.times and len(set(model.times.rest.tolist())) > 1:
        yield Feature.UNEQUAL_REST
