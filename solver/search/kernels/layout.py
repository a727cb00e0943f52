"""The arrays that the compiled code works on. Jobs are numbered in the order of their starts."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model import Ints

Records = Any  # an array of one of the record types below, whose fields compiled code reads by name
Record = Any
Indices = NDArray[np.int32]

NOBODY = -1  # in place of a person or a job
BARRED = 0  # the kind of a pair that is not allowed
PINNED, HELD = 1, 2  # bits of `TERMS.marks`
OUTSIDE = 1 << 30  # added to the job count of a day that is worked outside the model
EMPTY, OPEN, CHANGES, SHORTFALL = range(4)  # positions of the penalties


def record(integers: str, floats: str = "", indices: str = "") -> np.dtype[np.void]:
    groups = (integers, "i8"), (floats, "f8"), (indices, "i4")
    return np.dtype([(name, kind) for names, kind in groups for name in names.split()], align=True)


# Each pair of fields `x_from`, `x_to` is a half-open range: `near` of the jobs whose times may clash,
# `rival` in `Data.rivals`, `week` of the weeks with load, `peer` of the jobs of the same week
# or, without weeks, of those nearby.
JOB = record(
    "start end priority",
    indices="demand place takers near_from near_to rival_from rival_to "
    "day week_from week_to peer_from peer_to",
)
# Without rounding, a score is `lead` + `points` * total.
PERSON = record("budget rest streak base scale divisor counted favourites", "lead points")
TERMS = record("satisfaction effort marks")
LIMIT = record("most least")
# The units are typical sizes, which make effort, load and satisfaction comparable.
RULES = record("max_jobs most_changes streaks", "effort_unit load_unit satisfaction_unit")


class Data(NamedTuple):
    """The model. Never changes."""

    rules: Record
    job: Records
    person: Records
    kind: Indices  # [job, person]: a row of `terms`, which keeps the search within the processor's cache
    terms: Records
    rivals: Indices  # the jobs that each job conflicts with
    load: Ints  # [job, week]
    limit: Records  # [person, week]
    takers: Indices  # [job, rank]: who is allowed, keenest first
    favourites: Indices  # [person, rank]: the allowed jobs, best first


# `overtime` is the load beyond the weekly limits; `score` and the `kept` fields are from before the pending
# move. The annealing lets no total fall below its `floor`, tries to raise it to its `aim`, and knows
# that it cannot pass its `ceiling`. The module `energy` explains the multipliers.
TALLY = record(
    "total effort count overtime shortfall score move kept_total kept_effort floor aim ceiling moves",
    "boost urge slope effort_price",
)
# `filled` counts people; `weight` is how hard repair has found the job to place.
STAFFING = record("filled move", "weight")
STEP = record("person job sign")
METER = np.dtype(
    [
        ("random", "u8"),
        ("penalties", "i8", 4),
        ("kept_penalties", "i8", 4),
        ("best_penalties", "i8", 4),
        ("work", "i8"),  # elementary operations so far
        ("move", "i8"),  # the serial number of the pending move
        ("steps", "i8"),  # in `State.journal`
        ("touched", "i8"),  # in `State.touched`
        ("loose", "i8"),  # in `State.loose`
        ("needy", "i8"),  # in `State.needy`
        ("cursor", "i8"),  # the job at which a sweep over all of them goes on
        ("review", "i8"),  # the work at which the annealing next reviews people
        ("level", "f8"),  # the score at which a person's `slope` is 1
        ("gain", "f8"),  # in slope times satisfaction, from the jobs that the pending move has passed on
        ("steepest", "f8"),  # the highest slope among the people in it
        ("slack", "f8"),  # how far below 0 the gain may fall, for a slope of 1
        ("debug", "i8"),  # return to Python after every move
    ],
    align=True,
)


class State(NamedTuple):
    """One worker's assignment, with the pending move already counted in all but `holder` and `ranking`."""

    meter: Record
    tally: Records  # [person]
    staffing: Records  # [job]
    owns: Ints  # [person, word]: a bit for each job
    load: Ints  # [person, week]
    days: Indices  # [person, day]: jobs that start on it
    holder: Indices  # [place]
    ranking: Ints  # the counted people's scores, lowest first
    best_holder: Indices
    best_ranking: Ints
    journal: Records  # the steps of the pending move
    touched: Indices  # the people in it
    loose: Records  # the jobs that it has taken from somebody and not yet passed on
    found: Indices  # the result of `clashes`
    needy: Indices  # the people whom the annealing tries hardest to help
