"""The settings of the annealing at one temperature."""

import numpy as np

SETTINGS = np.dtype(
    [
        ("heat", "f8"),  # the temperature, in points of score
        ("softness", "f8"),  # a person this many points better off counts e times less
        ("horizon", "f8"),  # moves among the better off are weighed as if one were this far above the level
        ("goal", "i8"),  # people below this score are needy,
        ("rank", "i8"),  # and so are those who are not above this entry of the best sorted list
        ("boosting", "f8"),  # how fast the weights of people below the level grow
        ("urging", "f8"),  # how fast the extra cost of being needy grows
        ("review", "i8"),  # the work between two such adjustments
        ("shortfall_cost", "f8"),  # of a job's worth of shortfall; `inf` allows no more of it
        ("focus", "f8"),  # the share of the moves that begin with a needy person
        ("few", "f8"),  # how many of the keenest people are usually tried for a place
        ("slack", "f8"),  # the jobs' worth of satisfaction that a move may usually lose on its way
        ("thrift", "f8"),  # the share of the price of effort that counts as energy
    ],
    align=True,
)
