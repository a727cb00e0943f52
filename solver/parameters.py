"""What can be switched off or tuned in a run. `python -m benchmarks.ablation` measures each switch.

Users set none of them. The constants of one algorithm's own inner loops stand beside those loops.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    """The defaults are what Fairshift runs with."""

    # What `auto` may choose.
    path_dp: bool = True
    specialists: bool = True  # the exact algorithms of the paper
    cpsat: bool = True  # in place of the search, where a model is small

    # The moves of the search.
    repair: bool = True  # chains of ejections that fill places and undo changes
    block_moves: bool = True
    reshaping: bool = True  # moves the start or the end of a shift from the menu
    passing: bool = True  # annealing may pass through breaches of earlier steps

    # What shares a core with it.
    columns: bool = True
    lagrangian: bool = True
    scarcity: bool = True
    counts: bool = True  # bounds from how many jobs of each kind everybody takes
    final_proof: bool = True  # by CP-SAT, once the search has stalled

    # CP-SAT.
    neighbourhoods: bool = True
    mixes: bool = True

    # Tidying.
    plain_tidying: bool = True  # without the compiler

    # The most that `path-dp` is tried on.
    dp_people: int = 12
    dp_jobs: int = 1_500
    dp_edges: int = 200_000
    dp_units: range = range(300, 20_001)  # of work, which within this range is a sixth of the time limit

    # The most pairs of a person and a job for which `cpsat` is preferred to `search`.
    pairs_of_a_file: int = 150
    pairs_of_any_team: int = 300
    pairs_of_a_small_team: int = 420
    pairs_of_a_replan: int = 30_000
    open_in_a_replan: int = 40
    cpsat_trial: float = 1_000  # units, after which the search takes over a roster whose rules are unproven
