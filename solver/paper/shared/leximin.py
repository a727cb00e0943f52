"""Leximin from any exact search for the highest lowest score.

Somebody has the lowest score, so fix each candidate at it in turn and maximise the lowest score of
the others. The choices that do best go on to the next round. Without ties that is k^2 / 2 searches.
"""

from collections.abc import Iterator

from solver.model import Ints
from solver.paper.shared.instance import person_kinds
from solver.paper.shared.record import Climb, Record

Branch = tuple[dict[int, int], Ints]  # the scores that are fixed, and an allocation that is best under them


def improvements(record: Record, owners: Ints, climb: Climb) -> Iterator[Ints]:
    """Ever better allocations, from `owners` of the settled `record`. The last is leximin-optimal."""
    instance, level = record.instance, record.value
    kinds = person_kinds(instance)
    branches: list[Branch] = [({}, owners)]
    best = _sorted_scores(record, owners)
    for _ in range(int(record.free.sum()) - 1):
        choices, branches = _choices(record, branches, level, kinds), []
        for fixed, start in choices:
            record.run.check()
            rest = Record(instance, record.run, least=level, fixed=fixed)
            rest.offer(start)
            climb(rest)
            if rest.owners is None or rest.value < level:
                continue
            branches = [*(branches if rest.value == level else []), (fixed, rest.owners)]
            level = rest.value
            if (scores := _sorted_scores(record, rest.owners)) > best:
                best = scores
                yield rest.owners


def _choices(record: Record, branches: list[Branch], level: int, kinds: list[int]) -> Iterator[Branch]:
    """Each way to fix one more person at `level`, up to swapping people who are the same."""
    seen = set()
    for fixed, owners in branches:
        for person in record.instance.satisfaction_totals(owners).argsort(kind="stable").tolist():
            if record.free[person] and person not in fixed:
                more = fixed | {person: level}
                key = tuple(sorted((kinds[other], score) for other, score in more.items()))
                if key not in seen:
                    seen.add(key)
                    yield more, owners


def _sorted_scores(record: Record, owners: Ints) -> list[int]:
    return sorted(
        record.instance.scoring.scores(record.instance.satisfaction_totals(owners))[record.free].tolist()
    )
