"""Follows one person's quotas from job to job, remembering no more than the later jobs need."""

from collections import defaultdict
from collections.abc import Sequence

from solver.path_dp.linear import Quota
from solver.path_dp.meter import Meter

NONE_BEGUN = 0  # the state before the first job

# A quota's number, what is left of it, and a bit for each of its groups that is worked and has later jobs.
Begun = tuple[int, int, int]


class Quotas:
    """Numbers the states between each job and the next. The quotas name jobs by their layers.

    A state lists the quotas that have been drawn on and can still be passed. One that cannot is
    forgotten: counted again from nothing, it cannot be passed either.
    """

    def __init__(self, quotas: Sequence[Quota]) -> None:
        self._quotas = quotas
        self._groups_at: defaultdict[int, dict[int, int]] = defaultdict(dict)  # by layer and quota: bits
        self._later: list[int] = []  # [quota]: a bit for each group that has jobs still to be read
        self._ending: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)  # by layer: quota and bit
        for number, quota in enumerate(quotas):
            self._later.append(0)
            for place, group in enumerate(quota.groups):
                for layer in group:
                    self._groups_at[layer][number] = self._groups_at[layer].get(number, 0) | 1 << place
                if group:
                    self._later[number] |= 1 << place
                    self._ending[max(group)].append((number, 1 << place))
        self._amounts: dict[tuple[int, int], int] = {}
        self._states: dict[int, tuple[Begun, ...]] = {NONE_BEGUN: ()}

    def read(self, layer: int, meter: Meter) -> tuple[dict[int, int], dict[int, int | None]]:
        """For each state, the next one on skipping the layer's job and on taking it (None: not allowed)."""
        for number, bit in self._ending.get(layer, ()):
            self._later[number] &= ~bit
        touched = self._groups_at.get(layer, {})
        meter.spend(100 * len(self._states) * len(touched))
        found: dict[tuple[Begun, ...], int] = {}
        skipped: dict[int, int] = {}
        taken: dict[int, int | None] = {}
        for state, begun in self._states.items():
            skipped[state] = found.setdefault(self._at_risk(begun), len(found))
            drawn = self._drawn(begun, touched)
            taken[state] = None if drawn is None else found.setdefault(self._at_risk(drawn), len(found))
        self._states = dict(enumerate(found))
        return skipped, taken

    def keep_only(self, states: set[int]) -> None:
        """Forget the states that the person's other rules keep them from reaching."""
        self._states = {state: self._states[state] for state in sorted(states)}

    def _drawn(self, begun: Sequence[Begun], touched: dict[int, int]) -> list[Begun] | None:
        after = {number: (left, worked) for number, left, worked in begun}
        for number, bits in touched.items():
            left, worked = after.get(number) or (self._quotas[number].most, 0)
            left -= self._amount(number, bits & ~worked)
            if left < 0:
                return None
            after[number] = left, worked | bits
        return sorted((number, left, worked) for number, (left, worked) in after.items())

    def _at_risk(self, begun: Sequence[Begun]) -> tuple[Begun, ...]:
        return tuple(
            (number, left, worked & self._later[number])
            for number, left, worked in begun
            if self._amount(number, self._later[number] & ~worked) > left
        )

    def _amount(self, number: int, bits: int) -> int:
        """What those of a quota's groups add up to."""
        if (number, bits) not in self._amounts:
            amounts = enumerate(self._quotas[number].amounts)
            self._amounts[number, bits] = sum(amount for place, amount in amounts if bits >> place & 1)
        return self._amounts[number, bits]
