"""Tidies with the search's annealing, on every core."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count

from solver.model import Bools, Ints, Model
from solver.run import Run
from solver.search.compilation import prepare
from solver.search.cooling import Weigher
from solver.search.kernels.layout import FORBIDDEN, UNEVEN, UNTIDY
from solver.search.pace import Pace, places_of, worker_count
from solver.search.packing import Packing, pack
from solver.search.worker import Annealer

_FIRST_ROUND = 2_000  # work for each place
_GROWTH = 5
_PLACES = 600  # for which it waits `Run.patience` for a gain; rounds are longer with more


class _Tidier(Annealer):
    """Anneals in ever longer rounds, each from the tidiest assignment that was known at the last meeting."""

    def __init__(self, packing: Packing, lines: Ints, run: Run, number: int) -> None:
        super().__init__(packing, packing.state(run.seed, number))
        self.tidiest = lines
        self.state.meter["tidying"] = 1
        self.restart(lines)
        self._number, self._weigher = number, Weigher(packing, run.parameters)

    def _rounds(self) -> Iterator[None]:
        weigher, places = self._weigher, 10 + places_of(self.packing.model)
        for number in count():
            length, left = _FIRST_ROUND * _GROWTH**number * places, self.deadline - self.work
            cooling = weigher.tidying(self.best, passing=(number + self._number) % 2 == 0)
            yield from self.cool(cooling, left if left < 3 * length else length, 0.93)
            self.restart(self.state.best_lines)
            yield from self.cool(weigher.last_ties(self.best), min(length, left) // 20, 1)
            self.restart(self.tidiest)


def tidy(model: Model, takes: Bools, run: Run) -> Bools:
    """See `solver.tidy.tidy`. Ends when nothing is left to gain, or nothing has been gained for long."""
    if not prepare(run):
        return takes
    packing, pace = pack(model), Pace(run, model)
    if not pace.seconds():
        return takes
    tidiers = [_Tidier(packing, packing.lines(takes), run, number) for number in range(worker_count())]
    lines, best = tidiers[0].tidiest, tidiers[0].best.tolist()
    shown, visible = best, packing.sizes[UNTIDY, 2]  # a gain is as large as the heaviest breach
    times = max(0.5, places_of(model) / _PLACES)
    with ThreadPoolExecutor(len(tidiers)) as pool:
        while any(best[UNEVEN:FORBIDDEN]) and not (
            pace.stalled or pace.is_over() or pace.patience(times) < 0
        ):
            work, left = pace.step(), int(min(pace.operations_left(), pace.unit * pace.patience(times)))
            pace.work += work / pace.unit
            for task in [pool.submit(tidier.advance, work, left) for tidier in tidiers]:
                task.result()
            winner = min(tidiers, key=lambda tidier: tidier.best.tolist())
            if winner.best.tolist() < best:
                lines, best = winner.state.best_lines.copy(), winner.best.tolist()
                pace.improved = pace.work
                if best[:UNTIDY] < shown[:UNTIDY] or best[UNTIDY] + visible <= shown[UNTIDY]:
                    shown = best
                    pace.note_gain()
                for tidier in tidiers:
                    tidier.tidiest = lines
    return packing.takes(lines)
