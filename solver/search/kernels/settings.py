"""The settings of the annealing at one temperature."""

import numpy as np

from solver.search.kernels.layout import STEP_COUNT

SETTINGS = np.dtype(
    [
        # The scores. The module `energy` explains these.
        ("heat", "f8"),  # the temperature, in points of score; 0 where scores do not matter
        ("softness", "f8"),  # a person this many points better off counts e times less
        ("horizon", "f8"),  # moves among the better off are weighed as if one were this far above the level
        ("goal", "i8"),  # people below this score are needy,
        ("rank", "i8"),  # and so are those who are not above this entry of the best sorted list
        ("boosting", "f8"),  # how fast the weights of people below the level grow
        ("urging", "f8"),  # how fast the extra cost of being needy grows
        ("review", "i8"),  # the work between two such adjustments
        ("thrift", "f8"),  # the share of the price of effort that counts as energy
        # The penalties, in units of the temperature. The module `pressure` explains these.
        ("held", "i8", STEP_COUNT),  # whether the step may not rise above its best
        ("price", "f8", STEP_COUNT),  # of a unit of the penalty
        ("push", "f8", STEP_COUNT),  # of a unit of a breach, times its counter's pressure
        ("most_pressure", "f8", STEP_COUNT),  # to which such a breach can raise a counter
        ("pressing", "f8"),  # the factor by which the pressure on a breach grows
        ("easing", "f8"),  # the factor by which every other pressure falls
        ("inspection", "i8"),  # the work between two such adjustments
        ("hope", "f8"),  # the most that a move is expected to gain from mending breaches
        # The moves.
        ("blocks", "f8"),  # the share of the moves that are of blocks, not chains of single jobs
        ("swaps", "f8"),  # the share of those that begin with a swap
        ("mending", "f8"),  # the share of the moves that begin at a breach
        ("focus", "f8"),  # the share of the others that begin with a needy person
        ("few", "f8"),  # how many of the keenest people are usually tried for a place
        ("slack", "f8"),  # the jobs' worth of satisfaction that a chain may usually lose on its way
    ],
    align=True,
)
