"""Tidies a small roster by annealing in plain Python. Every roster that it passes is as good as the first."""

import random
from collections.abc import Iterator
from itertools import combinations, pairwise
from math import log

import numpy as np

from solver.model import Bools, Crews, Model, Runs, Step, TeamTotals, Totals
from solver.run import Run
from solver.slots import slot_edges
from solver.tidy.costs import Costs, jobs_in, part_of, unit_of

Move = dict[int, int]  # the new line of each person in it

_STEPS = (Step.UNEVEN, Step.UNTIDY, Step.REPEATED)
_TIDINESS = unit_of(Step.SHARING) - 1  # the fields of a cost that tidying may change
_WORTH = (1.5, 1, 0.05)  # of the heaviest breach of each step, while annealing
_HEAT = (0.3, 0.08)
_ROUNDS = (15, 60, 240)  # moves that are tried for each place that may change hands
_MOST_MOVES = 60_000  # in a round
_MOVES_IN_A_UNIT = 50  # of `Run.work_limit`
_LONGEST = 7  # slots in a block
_RETURNS = 6  # blocks that are tried as a second swap, to put the scores right


def tidy(model: Model, takes: Bools, run: Run) -> Bools:
    """See `solver.tidy.tidy`. Ends when nothing is left to gain, or a longer round has gained nothing."""
    roster = _Roster(model, takes, run)
    places = 5 + int((takes & ~model.pinned()).sum())
    for number, each in enumerate(_ROUNDS):
        before = roster.least
        roster.anneal(min(_MOST_MOVES, each * places))
        if number and roster.least == before:
            break
    return roster.tidiest()


class _Roster:
    """Everybody's line, and the tidiest lines so far. `least` is the cost of those."""

    def __init__(self, model: Model, takes: Bools, run: Run) -> None:
        self._model, self._run, self._random = model, run, random.Random(run.seed)
        self._costs = costs = Costs(model)
        self._lines = self._best = [costs.line(own) for own in takes]
        self._pinned = [costs.line(own) for own in model.pinned()]
        self._allowed = [costs.line(own) for own in model.allowed]
        self._people = [person for person, own in enumerate(self._allowed) if own & ~self._pinned[person]]
        edges = slot_edges(model)
        self._before = [(1 << edge) - 1 for edge in edges]  # the jobs before each slot
        self._slot = [slot for slot, ends in enumerate(pairwise(edges)) for _ in range(*ends)]
        self._crews = [(row, costs.mask(group)) for row in model.crews for group in row.groups]
        self._teams = [(row, [costs.mask([job]) for job in row.jobs]) for row in model.team_totals]
        self._counts = np.array(
            [model.demand, model.minimum, model.maximum, model.priority, model.optional, model.menu]
        )
        self._counts = self._counts[:, costs.order].T.tolist()
        self._has_vacancies = bool((takes.sum(axis=0) < model.maximum).any())
        self._worth = [worth / _heaviest(model, step) for worth, step in zip(_WORTH, _STEPS, strict=True)]
        self._moves_left = np.inf if run.work_limit is None else run.work_limit * _MOVES_IN_A_UNIT
        self.least = self._cost = sum(costs.cost(*own) or 0 for own in enumerate(self._lines))

    def tidiest(self) -> Bools:
        """The best assignment so far."""
        takes = np.zeros(self._model.allowed.shape, np.bool_)
        for person, line in enumerate(self._best):
            takes[person, self._costs.order[list(jobs_in(line))]] = True
        return takes

    def anneal(self, moves: int) -> None:
        """Cools for so many moves, then takes only what is no worse by the true order, whole lines last."""
        for progress in self._turns(moves):
            heat = _HEAT[0] * (_HEAT[1] / _HEAT[0]) ** progress
            self._try(self._any_move(), heat)
        self._lines, self._cost = self._best, self.least
        for _ in self._turns(moves // 8):
            self._try(self._any_move(), 0)
        for pair in combinations(self._people, 2):
            self._try(self._swapped({one: self._lines[one] for one in pair}, self._before[-1]), 0)

    def _turns(self, moves: int) -> Iterator[float]:
        """The share of the moves that is done, or of the time if that is running out faster."""
        run, moves = self._run, int(min(moves, self._moves_left))
        self._moves_left -= moves
        seconds, late = run.remaining(), 0.0
        for done in range(moves):
            if done % 256 == 255 and run.work_limit is None:
                late = 1.2 * (1 - run.remaining() / seconds) if seconds else 1
            if late >= 1 or not self.least & _TIDINESS or run.interrupt.is_set():
                return
            yield max(done / moves, 2 * late - 1)

    def _any_move(self) -> Move | None:
        draw, people, lines = self._random.random, self._people, self._lines
        one, other = people[int(draw() * len(people))], people[int(draw() * len(people))]
        kind = draw()
        if self._has_vacancies and (kind < 0.1 or one == other):
            return self._to_a_vacancy(one)
        if one == other:
            return None
        part = self._any_job(one) if kind < 0.2 else self._any_block()
        move = self._swapped({one: lines[one], other: lines[other]}, part)
        if move is None or (draw() < 0.7 and self._keeps_scores(move)):
            return move
        third = people[int(draw() * len(people))]
        if kind > 0.85 and third not in move:
            onward = self._swapped({other: move[other], third: lines[third]}, part)
            return onward and move | onward
        for _ in range(_RETURNS):
            longer = self._swapped(move, self._any_job(other) if kind < 0.2 else self._any_block())
            if longer and self._keeps_scores(longer):
                return longer
        return move

    def _any_block(self) -> int:
        draw, slots = self._random.random, len(self._before) - 1
        length = 1 + int(draw() ** 2 * (_LONGEST if draw() < 0.85 else 2 * slots))
        first = int(draw() * (slots + length - 1)) - length + 1
        return self._before[min(slots, first + length)] ^ self._before[max(0, first)]

    def _any_job(self, person: int) -> int:
        return 1 << self._random.choice([*jobs_in(self._lines[person] & ~self._pinned[person])] or [0])

    def _to_a_vacancy(self, person: int) -> Move | None:
        line = self._lines[person]
        wanted, given = (
            [*jobs_in(self._allowed[person] & ~line)],
            self._any_job(person) & ~self._pinned[person],
        )
        return {person: line & ~given | 1 << self._random.choice(wanted)} if wanted else None

    def _swapped(self, lines: Move, part: int) -> Move | None:
        """The lines of two people after they exchange a part; None if that changes nothing or is barred."""
        (one, mine), (other, theirs) = lines.items()
        moved = (mine ^ theirs) & part
        if not moved or moved & (self._pinned[one] | self._pinned[other]):
            return None
        if moved & theirs & ~self._allowed[one] or moved & mine & ~self._allowed[other]:
            return None
        return {one: mine ^ moved, other: theirs ^ moved}

    def _keeps_scores(self, move: Move) -> bool:
        score, lines = self._costs.score, self._lines
        return sorted([score(*new) for new in move.items()]) == sorted(
            [score(one, lines[one]) for one in move]
        )

    def _try(self, move: Move | None, heat: float) -> None:
        """Makes the move if it changes only tidiness, and that by no more than the heat allows."""
        if not move:
            return
        costs, lines, cost = self._costs, self._lines, self._cost
        for person, line in move.items():
            if not costs.fits(person, line, line & ~lines[person]):
                return
        if not self._keeps_scores(move):
            return
        for person, line in move.items():
            if (new := costs.cost(person, line)) is None:
                return
            cost += new - (costs.cost(person, lines[person]) or 0)
        if cost | _TIDINESS != self._cost | _TIDINESS:
            return
        if cost > self._cost or heat:
            terms = zip(self._worth, _STEPS, strict=True)
            rise = sum([worth * (part_of(cost, step) - part_of(self._cost, step)) for worth, step in terms])
            if not heat or rise > -heat * log(1 - self._random.random()):
                return
        after = [move.get(person, line) for person, line in enumerate(lines)]
        if self._keeps_staffing(move, after):
            self._lines, self._cost = after, cost
            if cost < self.least:
                self._best, self.least = after, cost

    def _keeps_staffing(self, move: Move, after: list[int]) -> bool:
        """Whether open places and changes cost the same, and no crew has a larger breach."""
        changed = 0
        for person, line in move.items():
            changed |= line ^ self._lines[person]
        if len(move) == 1 and self._cover(after, changed) != self._cover(self._lines, changed):
            return False
        for team, jobs in self._teams:
            if _spent(team, jobs, after) > max(team.most, _spent(team, jobs, self._lines)):
                return False
        return not any(
            size > before
            for row, group in self._crews
            if group & changed
            for size, before in zip(_sizes(row, group, after), _sizes(row, group, self._lines), strict=True)
        )

    def _cover(self, lines: list[int], jobs: int) -> int:
        """The cost of the head counts of some jobs."""
        cost = 0
        for job in jobs_in(jobs):
            demand, minimum, maximum, priority, optional, menu = self._counts[job]
            filled = sum(line >> job & 1 for line in lines)
            cost += unit_of(Step.MISSING) * priority * max(0, minimum - filled)
            cost += unit_of(Step.OPTIONAL if optional else Step.OPEN) * priority * max(0, demand - filled)
            cost += unit_of(Step.EXTRA) * max(0, filled - demand) * (not menu) + unit_of(Step.FORBIDDEN) * (
                filled > maximum
            )
        return cost


def _spent(row: TeamTotals, jobs: list[int], lines: list[int]) -> int:
    own = zip(row.people, row.amounts, strict=True)
    return sum(
        amount for one, amounts in own for job, amount in zip(jobs, amounts, strict=True) if lines[one] & job
    )


def _sizes(row: Crews, group: int, lines: list[int]) -> Iterator[int]:
    """The size of the breach for the team, or for each person whom it must be beside."""
    count = sum(1 for person in row.people if lines[person] & group)
    for person in (None,) if row.beside is None else row.beside:
        others = count - (person in row.people)
        yield max(0, row.least - others, others - row.most) * (person is None or bool(lines[person] & group))


def _heaviest(model: Model, step: Step) -> float:
    rows: tuple[Totals | Runs, ...] = (*model.totals, *model.runs)
    return max((row.weight for row in rows if row.step is step), default=1)
