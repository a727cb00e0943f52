"""The arrays that the compiled code works on. Jobs are numbered in the order of their starts.

Each pair of fields `x_from`, `x_to` is a half-open range.
"""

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

# The values of `Step`, as positions in `METER.penalties`. Forbidden breaches are counted in the last.
STEP_COUNT = 15
MISSING, BROKEN, OPEN, CHANGES, STRAIN, CONTRACTS, RESERVE, WISHES, OPTIONAL, EXTRA, SHARING = range(11)
UNEVEN, UNTIDY, REPEATED, FORBIDDEN = range(11, STEP_COUNT)

GROUP, SUM, RUNS, BESIDE = range(4)  # kinds of counter
FREE, WORKED, UNKNOWN = range(3)  # states of a cell, and the patterns of the limits on runs
PLAIN, BLOCK = 3, 4  # the patterns of the limits on a sum


def record(integers: str, floats: str = "", indices: str = "") -> np.dtype[np.void]:
    """A record type with these names for its 64-bit integers, floats and 32-bit integers."""
    groups = (integers, "i8"), (floats, "f8"), (indices, "i4")
    return np.dtype([(name, kind) for names, kind in groups for name in names.split()], align=True)


# `near`: the jobs whose times may clash. `rival`: in `Data.rivals`. `peer`: the jobs of about that time.
# `place`: where its holders begin in `State.holder`. `open_step`: where its open places count.
# `earlier` and `later`: the most similar jobs in the slots on either side, or NOBODY.
# `first_edge` and `last_edge`: where a shift from the menu is in `Data.shifts`, or NOBODY.
JOB = record(
    "start end priority",
    indices="demand minimum maximum open_step place takers near_from near_to rival_from rival_to "
    "peer_from peer_to slot earlier later menu first_edge last_edge",
)
# Without rounding, a score is `lead` + `points` * total.
PERSON = record("budget rest base scale divisor counted favourites", "lead points")
TERMS = record("satisfaction effort marks")
# The units are typical sizes, which make effort and satisfaction comparable. `sign` is that of all
# satisfaction. Each person has `width` counters that everybody has, from `person * width` on.
# `cover_rows`: whether any row is on a step that counts places.
RULES = record("max_jobs most_changes sign width cover_rows", "effort_unit satisfaction_unit")

# A signal is a job, or after those a group of jobs. `link`: what it feeds for everybody. `personal`:
# whether it feeds more for some people. `member`: its jobs, in `Data.members`.
SIGNAL = record("", indices="link_from link_to personal member_from member_to")
# The amount goes to a sum, or is the number of a cell. A common link counts from the person's first counter.
LINK = record("amount counter")
# What the counters of one sum or sequence have in common. `source`: in `Data.sources`, a signal for each
# term or cell, or NOBODY for a known cell. `job`: spans all its jobs. `watcher`: in `State.watcher`.
SHAPE = record("", indices="source_from source_to job_from job_to watcher_from watcher_to")
# A row of the model. A sum is multiplied by `scale` first. Of a block, `least` is the known worked cells
# and `most` all cells. A breach adds `inner` times its size to an account, if it has one, whose square
# then counts instead; the penalty is `outer` times that. `rate` is one over `unit`.
LIMIT = record("least most scale unit inner outer", "rate", "step pattern")
USE = record("", indices="limit account")


class Data(NamedTuple):
    """The model. Never changes."""

    rules: Record
    job: Records
    person: Records
    kind: Indices  # [job, person]: a row of `terms`, which keeps the search within the processor's cache
    terms: Records
    rivals: Indices  # the jobs that each job conflicts with
    takers: Indices  # [job, rank]: who is allowed, keenest first
    favourites: Indices  # [person, rank]: the allowed jobs, best first
    slots: Indices  # the first job of each stretch of time, such as a day, and then the number of jobs
    shifts: Indices  # [edge, how many edges further]: the shift from the menu between them, or NOBODY
    signal: Records
    members: Indices
    link: Records
    personal: Indices  # where the further links begin: [job * people + person], then [pairs + counter]
    shape: Records
    sources: Indices
    limit: Records
    use: Records  # the limits of each counter


# `overtime` is how far sums are beyond their forbidden limits; `score` and the `kept` fields are from before
# the pending move. The annealing lets no total fall below its `floor`, tries to raise it to its `aim`, and
# knows that it cannot pass its `ceiling`. The module `energy` explains the multipliers.
TALLY = record(
    "total effort count overtime score move kept_total kept_effort kept_count floor aim ceiling moves "
    "unrecorded",
    "boost dual_price slope effort_price",
)
# `filled` counts people, and `listed` those in `State.holder`. `weight` is how hard it has been to place.
STAFFING = record("filled listed move", "weight")
# A group, sum or sequence of cells for one `person`, or a crew. The penalties count it at `settled`, not yet
# at `value`; it is `waiting` while it is in `State.unsettled`. `cap` is its forbidden limit. For a group,
# `shape` is its signal. A sequence begins at `cell`, and no limit tells apart runs longer than `reach`.
COUNTER = record(
    "value settled cap", "penalty_weight", "kind waiting person shape use_from use_to cell reach"
)
# Somebody whom a crew must be beside: whether they are a `member` too, and the `size` of their breach.
WATCHER = record("", indices="person member account size")
ENTRY = record("person job sign")
VIOLATION = record("", indices="counter source")
METER = np.dtype(
    [
        ("random", "u8"),
        ("penalties", "i8", STEP_COUNT),
        ("kept_penalties", "i8", STEP_COUNT),
        ("best_penalties", "i8", STEP_COUNT),
        ("push", "f8", STEP_COUNT),  # a copy of the setting
        ("weighted_breaches", "f8"),  # the pending move's breaches, times their penalty weight and push
        ("run_breaches", "i8"),  # how many the pending move adds
        ("work", "i8"),  # elementary operations so far
        ("move", "i8"),  # the serial number of the pending move
        ("entries", "i8"),  # in `State.journal`
        ("touched", "i8"),  # in `State.touched`
        ("loose", "i8"),  # in `State.loose`
        ("lagging", "i8"),  # in `State.lagging`
        ("unsettled", "i8"),  # in `State.unsettled`
        ("violations", "i8"),  # in `State.violation`
        ("partner", "i8"),  # somebody with the same violation as the pending move's first person, or NOBODY
        ("gap_from", "i8"),  # see the module `menu`
        ("gap_to", "i8"),
        ("cursor", "i8"),  # the job at which a sweep over all of them goes on
        ("review", "i8"),  # the work at which the annealing next reviews people
        ("inspection", "i8"),  # the work at which it next looks for breaches
        ("level", "f8"),  # the score at which a person's `slope` is 1
        ("gain", "f8"),  # in slope times satisfaction, from the jobs that the pending move has passed on
        ("steepest", "f8"),  # the highest slope among the people in it
        ("slack", "f8"),  # how far below 0 the gain may fall, for a slope of 1
        ("tidying", "i8"),  # the sorted scores must stay as they are, and no penalty may rise
        ("debug", "i8"),  # return to Python after every move
    ],
    align=True,
)


class State(NamedTuple):
    """One worker's assignment, with the pending move already counted in all but `holder` and `ranking`."""

    meter: Record
    tally: Records  # [person]
    staffing: Records  # [job]
    lines: Ints  # [person, word]: a bit for each job. A last line has the jobs with an open place.
    holder: Indices  # the people on each job
    ranking: Ints  # the counted people's scores, lowest first
    best_lines: Ints
    best_ranking: Ints
    counter: Records
    cells: NDArray[np.int8]  # all sequences, with an UNKNOWN on either side of each
    watcher: Records
    accounts: Ints
    unsettled: Indices
    violation: Records  # where breaches were last found
    journal: Records  # the entries of the pending move
    touched: Indices  # the people in it
    loose: Records  # the jobs that it has taken from somebody and not yet passed on
    found: Indices  # the result of `clashes`
    lagging: Indices  # the people whom the annealing tries hardest to help


SETTINGS = np.dtype(
    [
        # The scores. The module `energy` explains these.
        ("temperature", "f8"),  # the temperature, in points of score; 0 where scores do not matter
        ("softness", "f8"),  # a person this many points better off counts e times less
        ("horizon", "f8"),  # moves among the better off are weighed as if one were this far above the level
        ("goal", "i8"),  # people below this score are lagging,
        ("rank", "i8"),  # and so are those who are not above this entry of the best sorted list
        ("boost_step", "f8"),  # how fast the weights of people below the level grow
        ("dual_step", "f8"),  # how fast the extra cost of being lagging grows
        ("review", "i8"),  # the work between two such adjustments
        ("effort_share", "f8"),  # the share of the price of effort that counts as energy
        # The penalties, in units of the temperature. The module `energy` explains these.
        ("held", "i8", STEP_COUNT),  # whether the step may not rise above its best
        ("price", "f8", STEP_COUNT),  # of a unit of the penalty
        ("push", "f8", STEP_COUNT),  # of a unit of a breach, times its counter's penalty weight
        ("most_weight", "f8", STEP_COUNT),  # to which such a breach can raise a counter
        ("weight_growth", "f8"),  # the factor by which the penalty weight on a breach grows
        ("weight_decay", "f8"),  # the factor by which every other penalty weight falls
        ("inspection", "i8"),  # the work between two such adjustments
        ("priced", "i8"),  # whether any step has a price, so that a move may pay for itself by mending
        # The moves.
        ("reshapes", "f8"),  # the share of the moves that change the times of a shift from the menu
        ("blocks", "f8"),  # the share of the others that are of blocks, not chains of single jobs
        ("swaps", "f8"),  # the share of those that begin with a swap
        ("mending", "f8"),  # the share of the moves that begin at a breach
        ("focus", "f8"),  # the share of the others that begin with a lagging person
        ("few", "f8"),  # how many of the keenest people are usually tried for a place
        ("slack", "f8"),  # the jobs' worth of satisfaction that a chain may usually lose on its way
    ],
    align=True,
)
