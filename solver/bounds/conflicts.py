"""Listed conflicts as pairs of rival sets of jobs, of which nobody takes jobs from both."""

from solver.model import Group, Model


def rival_sets(model: Model) -> list[tuple[Group, Group]]:
    """All the listed conflicts, largest pair of sets first. Jobs with the same conflicts share a set."""
    rivals: dict[int, set[int]] = {}
    for one, other in model.conflicts.tolist():
        rivals.setdefault(one, set()).add(other)
        rivals.setdefault(other, set()).add(one)
    alike: dict[frozenset[int], list[int]] = {}
    for job in sorted(rivals):
        alike.setdefault(frozenset(rivals[job]), []).append(job)
    sets = {jobs[0]: tuple(jobs) for jobs in alike.values()}
    pairs = [(sets[one], sets[other]) for one in sets for other in sorted(rivals[one]) if one < other in sets]
    return sorted(pairs, key=lambda pair: -len(pair[0]) * len(pair[1]))
