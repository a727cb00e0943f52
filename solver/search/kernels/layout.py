"""The arrays that the compiled code works on. Jobs are numbered in the order of their starts."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model import Ints

Records = Any  # an array of one of the record types below, whose fields compiled code reads by name
Record = Any
Indices = NDArray[np.int32]

NOBODY = -1  # in place of a person or a job
BARRED = -1  # in place of a satisfaction
PINNED, HELD = 1, 2  # bits of `Data.marks`
OUTSIDE = 1 << 30  # added to the job count of a day that is worked outside the model
EMPTY, OPEN, CHANGES, SHORTFALL = range(4)  # positions of the penalties


def _record(integers: str, floats: str = "") -> np.dtype[np.void]:
    fields = [(name, "i8") for name in integers.split()] + [(name, "f8") for name in floats.split()]
    return np.dtype(fields, align=True)


# Each pair of fields `x_from`, `x_to` is a half-open range: `near` of the jobs whose times may clash,
# `rival` in `Data.rivals`, `week` of the weeks with load, `peer` of the jobs of the same week.
JOB = _record(
    "start end demand priority day place takers near_from near_to rival_from rival_to "
    "week_from week_to peer_from peer_to"
)
# `points` turns a total into a score without rounding.
PERSON = _record("budget rest streak base scale divisor counted wishes", "points")
PAIR = _record("satisfaction effort")
LIMIT = _record("most least")
# The units are typical sizes, which make effort, load and satisfaction comparable.
RULES = _record("max_jobs most_changes marked streaks", "effort_unit load_unit satisfaction_unit")


class Data(NamedTuple):
    """The model. Never changes."""

    rules: Record
    job: Records
    person: Records
    pair: Records  # [job, person]
    marks: NDArray[np.uint8]  # [job, person]
    rivals: Indices  # the jobs that each job conflicts with
    load: Ints  # [job, week]
    limit: Records  # [person, week]
    takers: Indices  # [job, rank]: who is allowed, keenest first
    wishes: Indices  # [person, rank]: the allowed jobs, best first


# `overtime` is the load beyond the weekly limits. The `kept` fields are from before the pending move.
# The annealing lets no total fall below its `floor`, and knows that none can pass its `ceiling`.
TALLY = _record(
    "total effort count overtime shortfall score move kept_total floor ceiling", "kept_strain boost stiffness"
)
# `filled` counts people; `weight` is how hard repair has found the job to place.
STAFFING = _record("filled move", "weight")
STEP = _record("person job sign")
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
        ("strained", "i8"),  # people who are over a limit
        ("records", "i8"),  # how often the best assignment has been replaced
        ("cursor", "i8"),  # where construction or repair goes on
        ("review", "i8"),  # the work at which the annealing next reviews people
        ("debug", "i8"),  # return to Python after every move
    ],
    align=True,
)


class State(NamedTuple):
    """One lane's assignment, with the pending move already counted in all but `holder` and `ranking`."""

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
