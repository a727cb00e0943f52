"""Finds for each job the most similar one in the slots before and after it, so that a block can go on."""

from collections import Counter

import numpy as np

from solver.search.kernels.layout import NOBODY, Records


def set_neighbours(job: Records, edges: list[int]) -> None:
    """Sets each job's `slot`, `earlier` and `later`. `edges` says where the slots begin.

    The neighbour is as long and as far into its slot, or where there is no such job, in the same position.
    """
    job["slot"] = np.repeat(np.arange(len(edges) - 1), np.diff(edges))
    slots, starts, ends = (job[name].tolist() for name in ("slot", "start", "end"))
    twins: Counter[tuple[int, int, int]] = Counter()
    labels = []
    for slot, start, end in zip(slots, starts, ends, strict=True):
        label = slot, start - starts[edges[slot]], end - start
        twins[label] += 1
        labels.append((*label, twins[label]))
    jobs = {label: index for index, label in enumerate(labels)}

    def like(index: int, slot: int) -> int:
        if not 0 <= slot < len(edges) - 1:
            return NOBODY
        same_position = min(edges[slot] + index - edges[slots[index]], edges[slot + 1] - 1)
        return jobs.get((slot, *labels[index][1:]), same_position)

    for name, way in ("earlier", -1), ("later", 1):
        job[name] = [like(index, slot + way) for index, slot in enumerate(slots)]
