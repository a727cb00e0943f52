"""Local search for a small roster in plain Python, which needs no compiler: to tidy it, or to even it out."""

import random
from collections.abc import Iterator
from itertools import combinations
from math import log

import numpy as np

from solver.graph import slot_edges, time_order
from solver.model import STEPS, UNLIMITED, Bools, Model, Step
from solver.rows import Move, Tally, line_of, lines_of, members, part_of, rows_of, sum_of, unit_of
from solver.run import Budget, Run

_STEPS = (Step.UNEVEN, Step.UNTIDY, Step.REPEATED)
_TIDINESS = unit_of(STEPS[-1]) - 1  # the fields of a cost that tidying may change
_WORTH = (1.5, 1, 0.05)  # of the heaviest breach of each step, while annealing
_TEMPERATURES = (0.3, 0.08)
_ROUNDS = (15, 60, 240)  # moves that are tried for each place that may change hands
_MOST_MOVES = 60_000  # in a round
_MOVES_IN_A_UNIT = 50  # of work
_DESCENT, _MOST_DESCENT = 60, 6_000  # moves of a descent: for each place, and in all
_LONGEST = 7  # slots in a block
_RETURNS = 6  # blocks that are tried as a second swap, to put the scores right


def tidy(model: Model, takes: Bools, run: Run) -> Bools:
    """See `solver.tidy.tidy`. Ends early once the counts are even and a longer round has gained nothing."""
    roster = _Roster(model, takes, run)
    places = 5 + int((takes & ~model.pinned()).sum())
    for number, each in enumerate(_ROUNDS):
        before = roster.least
        roster.anneal(min(_MOST_MOVES, each * places))
        if number and roster.least == before and not part_of(roster.least, Step.UNEVEN):
            break
    return roster.tidiest()


def evened(model: Model, takes: Bools, run: Run) -> Bools:
    """A valid assignment that is no worse, by a short descent that does not look at the clock."""
    roster = _Roster(model, takes, run)
    roster.descend(min(_MOST_DESCENT, _DESCENT * int(takes.sum())))
    return roster.tidiest()


class _Roster:
    """Everybody's line, and the tidiest lines so far. `least` is the cost of those."""

    def __init__(self, model: Model, takes: Bools, run: Run) -> None:
        self._model, self._budget, self._random = model, Budget(run), random.Random(run.seed)
        self._rows, self._tally = rows_of(model), Tally(model, takes)
        self._best, self.least = self._tally.lines.copy(), self._tally.cost
        self._pinned, self._allowed = lines_of(model.pinned()), lines_of(model.allowed)
        self._people = [person for person, own in enumerate(self._allowed) if own & ~self._pinned[person]]
        order = time_order(model).tolist()
        self._before = [line_of(order[:edge]) for edge in slot_edges(model)]  # the jobs before each slot
        self._has_vacancies = bool((takes.sum(axis=0) < model.maximum).any())
        heaviest = [max((row.weight for row in model.rows if row.step is step), default=1) for step in _STEPS]
        self._worth = [worth / weight for worth, weight in zip(_WORTH, heaviest, strict=True)]
        self._totals, self._efforts = (
            [sum_of(dict(enumerate(own))) for own in values.tolist()]
            for values in (model.satisfaction, model.effort)
        )
        self._budgets, scoring = model.budget.tolist(), model.scoring
        self._scoring = np.array([scoring.base, scoring.scale, scoring.divisor, scoring.counted]).T.tolist()
        rests = model.times.rest.tolist() if model.times else [0] * model.people
        clashes = {rest: _clashes(model, rest) for rest in set(rests)}
        self._clashing = [clashes[rest] for rest in rests]

    def tidiest(self) -> Bools:
        """The best assignment so far."""
        takes = np.zeros(self._model.allowed.shape, np.bool_)
        for person, line in enumerate(self._best):
            takes[person, list(members(line))] = True
        return takes

    def anneal(self, moves: int) -> None:
        """Cools for so many moves, then takes only what is no worse by the true order, whole lines last."""
        for progress in self._turns(moves):
            self._try(self._any_move(), _TEMPERATURES[0] * (_TEMPERATURES[1] / _TEMPERATURES[0]) ** progress)
        for person, line in enumerate(self._best):
            self._tally.make(self._tally.after({person: line}))
        for _ in self._turns(moves // 8):
            self._try(self._any_move(), 0)
        for pair in combinations(self._people, 2):
            self._try(self._swapped({one: self._tally.lines[one] for one in pair}, self._before[-1]), 0)

    def descend(self, moves: int) -> None:
        """Passes jobs and blocks between two people, wherever that is no worse by the true order."""
        tally, draw = self._tally, self._random
        for _ in range(moves if len(self._people) > 1 else 0):
            one, other = draw.sample(self._people, 2)
            parts = self._any_job(one), self._any_job(one) | self._any_job(other), self._any_block()
            move = self._swapped({one: tally.lines[one], other: tally.lines[other]}, draw.choice(parts))
            if move and all(self._fits(*new) and self._rows.allows(*new) for new in move.items()):
                change, old = tally.after(move), {person: tally.lines[person] for person in move}
                if (tally.cost, self._scores(move)) >= (change.cost, self._scores(old)):
                    tally.make(change)
        self._best = tally.lines

    def _scores(self, lines: Move) -> list[int]:
        return sorted([self._score(*one) for one in lines.items()])

    def _turns(self, moves: int) -> Iterator[float]:
        """The share of the moves that is done, or of the time if that is running out faster."""
        budget = self._budget
        moves = int(min(moves, (budget.end - budget.work) * _MOVES_IN_A_UNIT))
        budget.work += moves / _MOVES_IN_A_UNIT
        seconds, late = budget.seconds(), 0.0
        for done in range(moves):
            if done % 256 == 255 and seconds < np.inf:
                late = 1.2 * (1 - budget.seconds() / seconds) if seconds else 1
            if late >= 1 or not self.least & _TIDINESS or budget.run.interrupt.is_set():
                return
            yield max(done / moves, 2 * late - 1)

    def _any_move(self) -> Move | None:
        draw, people, lines = self._random.random, self._people, self._tally.lines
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
        return 1 << self._random.choice([*members(self._tally.lines[person] & ~self._pinned[person])] or [0])

    def _to_a_vacancy(self, person: int) -> Move | None:
        line = self._tally.lines[person]
        wanted, given = (
            [*members(self._allowed[person] & ~line)],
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

    def _score(self, person: int, line: int) -> int:
        base, scale, divisor, counted = self._scoring[person]
        return (base + scale * self._totals[person](line)) // divisor if counted else UNLIMITED

    def _keeps_scores(self, move: Move) -> bool:
        return self._scores(move) == self._scores({one: self._tally.lines[one] for one in move})

    def _fits(self, person: int, line: int) -> bool:
        """Whether the line's new jobs clash with nothing in it, and it is within the budget."""
        clashing, most_jobs, budget = self._clashing[person], self._model.max_jobs, self._budgets[person]
        for job in members(line & ~self._tally.lines[person]):
            if clashing[job] & line:
                return False
        within = budget == UNLIMITED or self._efforts[person](line) <= budget
        return within and (most_jobs is None or line.bit_count() <= most_jobs)

    def _try(self, move: Move | None, temperature: float) -> None:
        """Makes the move if it changes only tidiness, and that by no more than the temperature allows."""
        if not move or not all(self._fits(*new) for new in move.items()) or not self._keeps_scores(move):
            return
        if not all(self._rows.allows(*new) for new in move.items()):
            return
        change, cost = self._tally.after(move), self._tally.cost
        if change.cost | _TIDINESS != cost | _TIDINESS:
            return
        if change.cost > cost or temperature:
            terms = zip(self._worth, _STEPS, strict=True)
            rise = sum([worth * (part_of(change.cost, step) - part_of(cost, step)) for worth, step in terms])
            if not temperature or rise > -temperature * log(1 - self._random.random()):
                return
        self._tally.make(change)
        if change.cost < self.least:
            self._best, self.least = self._tally.lines.copy(), change.cost


def _clashes(model: Model, rest: int) -> list[int]:
    """[job]: those that somebody who needs this rest cannot take with it."""
    clash = np.zeros((model.jobs, model.jobs), np.bool_)
    if model.times:
        ends_before = model.times.end[:, None] + rest <= model.times.start
        clash = ~(ends_before | ends_before.T)
    clash[model.conflicts[:, 0], model.conflicts[:, 1]] = True
    clash |= clash.T
    np.fill_diagonal(clash, False)
    return lines_of(clash)
