"""Linear inequalities that follow from a model's `Totals`, `Runs` and `Crews`, for a bound to put prices on.

A form is a weighted sum of jobs. An inequality says that some people's forms, each times a factor, add up
to at most a limit. Where somebody could take several jobs of a group, the inequality allows for that.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from solver.bounds.capacity import limits_of
from solver.graph import spans
from solver.model import (
    UNLIMITED,
    Bools,
    Crews,
    Group,
    Ints,
    Known,
    Model,
    Pattern,
    Penalties,
    Runs,
    Step,
    Totals,
)
from solver.rows import Form, rows_of

# Rows are added until there are so many pairs of a person and a form, or so many terms.
_MOST_CELLS = 300_000
_MOST_TERMS = 300_000
_MOST_AMOUNT = 2**24


class Inequalities(NamedTuple):
    """Entries make up the forms, and terms the inequalities."""

    barred: Bools  # [person, job]: pairs that would breach a row by themselves
    forms: int
    form: Ints  # [entry], in rising order
    job: Ints  # [entry]
    amount: Ints  # [entry]
    inequality: Ints  # [term]
    cell: Ints  # [term]: the person times `forms`, plus the form
    factor: Ints  # [term]
    limit: Ints  # [inequality]
    size: Ints  # [inequality]: the most that one job adds to it


def inequalities(model: Model, most: Penalties) -> Inequalities:
    """What holds in every valid assignment that has at most the penalties `most`, on each step.

    It uses the rows of the steps without any penalty, and on other steps the rows in which all work is a
    breach. The forbidden sums of the model's first `Series` are left out.
    """
    writer, limits = _Writer(model), limits_of(model)
    writer.left_out = {limits.sums[number].form for series in limits.series[:1] for number in series.sums}
    rows: list[Totals | Runs | Crews] = [*model.crews, *model.totals, *model.runs]
    hard = [
        row for row in rows if row.step is Step.FORBIDDEN or (row.step < len(most) and not most[row.step])
    ]
    for row in sorted(hard, key=lambda row: row.step):
        if isinstance(row, Totals):
            writer.totals(row)
        elif isinstance(row, Runs):
            writer.runs(row)
        else:
            writer.crews(row)
    for step in (Step.BROKEN, Step.STRAIN, Step.RESERVE):
        if 0 < most[step] < UNLIMITED:
            writer.allowance([row for row in model.totals if row.step is step and not row.most], most[step])
    return writer.done()


class _Writer:
    def __init__(self, model: Model) -> None:
        self._form_of = rows_of(model).form
        self.left_out: set[Form] = set()
        self._people, (self._start, self._end) = model.people, spans(model)
        self._barred = np.zeros(model.allowed.shape, np.bool_)
        self._forms: dict[Form, int] = {}
        self._entries: list[tuple[Ints, Ints]] = []
        self._terms: list[tuple[int, int, int, int]] = []  # inequality, person, form, factor
        self._limits: list[int] = []
        self._most_jobs: dict[Group, int] = {}

    def totals(self, row: Totals) -> None:
        if not row.most:
            self._barred[np.ix_(np.array(row.people, np.int64), self._form_of(row).jobs)] = True
            return
        is_kept = self._form_of(row) in self.left_out
        if (is_kept and row.step is Step.FORBIDDEN) or max(row.amounts, default=UNLIMITED) > _MOST_AMOUNT:
            return
        if row.least:
            self._each(row.people, [(self._form(row.groups, row.amounts), -1)], -row.least)
        if row.most < sum(row.amounts):
            limit = row.most * self._most_in(row.groups)
            self._each(row.people, [(self._form(row.groups, row.amounts), 1)], limit)

    def allowance(self, rows: list[Totals], penalty: int) -> None:
        """Rows whose `most` is 0 cost at most `penalty` together."""
        rows = [row for row in rows if max(row.amounts, default=UNLIMITED) * row.weight <= _MOST_AMOUNT]
        terms = [(one, self._form(row.groups, row.amounts), row.weight) for row in rows for one in row.people]
        self._add(terms, penalty * max((row.unit * self._most_in(row.groups) for row in rows), default=0))

    def runs(self, row: Runs) -> None:
        """Only stretches of cells that are all decided by jobs."""
        for is_known, stretch in groupby(row.cells, key=lambda cell: isinstance(cell, Known)):
            cells = () if is_known else tuple(cell for cell in stretch if not isinstance(cell, Known))
            for first in range(len(cells) - row.most if row.pattern is not Pattern.BLOCK else 0):
                window = cells[first : first + row.most + 1]
                form = self._form(window, (1,) * len(window))
                if row.pattern is Pattern.WORKED:
                    self._each(row.people, [(form, 1)], row.most * self._most_in(window))
                else:
                    self._each(row.people, [(form, -1)], -1)
            if cells and self._most_in(cells) == 1 and (row.least > 1 or row.pattern is Pattern.BLOCK):
                self._neighbours(row, [self._form((cell,), (1,)) for cell in cells])

    def _neighbours(self, row: Runs, cells: list[int | None]) -> None:
        """A block's cells are equal, and no run has a single cell."""
        if row.pattern is Pattern.BLOCK:
            for one, other in zip(cells, [*cells[1:], cells[0]] * (len(cells) > 1), strict=False):
                self._each(row.people, [(one, 1), (other, -1)], 0)
            return
        sign = 1 if row.pattern is Pattern.WORKED else -1
        for before, middle, after in zip(cells, cells[1:], cells[2:], strict=False):
            self._each(row.people, [(before, -sign), (middle, sign), (after, -sign)], int(sign < 0))

    def crews(self, row: Crews) -> None:
        for group in row.groups:
            form, each = self._form((group,), (1,)), self._most_in([group])
            if row.beside is None and row.least:
                self._add([(person, form, -1) for person in row.people], -row.least)
            if row.beside is None and row.most < len(row.people):
                self._add([(person, form, 1) for person in row.people], row.most * each)
            for one in row.beside if row.beside and row.least else ():
                others = [(person, form, -each) for person in row.people if person != one]
                self._add([(one, form, row.least), *others], 0)

    def _most_in(self, groups: Iterable[Group]) -> int:
        """The most jobs of one of the groups that anybody can take, and at least 1."""
        for group in (several := [group for group in groups if len(group) > 1]):
            if group not in self._most_jobs:
                count, free = 0, -UNLIMITED
                for end, start in sorted((int(self._end[job]), int(self._start[job])) for job in group):
                    count, free = (count + 1, end) if start >= free else (count, free)
                self._most_jobs[group] = count
        return max((self._most_jobs[group] for group in several), default=1)

    def _form(self, groups: tuple[Group, ...], amounts: tuple[int, ...]) -> int | None:
        """Its number, or None if there are too many."""
        key = self._form_of.of(groups, amounts)
        if key not in self._forms and len(self._forms) * self._people < _MOST_CELLS:
            self._forms[key] = len(self._entries)
            self._entries.append((key.jobs, key.amounts[key.group]))
        return self._forms.get(key)

    def _each(self, people: Iterable[int], terms: list[tuple[int | None, int]], limit: int) -> None:
        for person in people if len(self._terms) < _MOST_TERMS else ():
            self._add([(person, form, factor) for form, factor in terms], limit)

    def _add(self, terms: Sequence[tuple[int, int | None, int]], limit: int) -> None:
        known = [
            (len(self._limits), person, form, factor) for person, form, factor in terms if form is not None
        ]
        if terms and len(known) == len(terms) and len(self._terms) < _MOST_TERMS:
            self._terms += known
            self._limits.append(limit)

    def done(self) -> Inequalities:
        entries, forms = [(np.empty(0, np.int64),) * 2, *self._entries], len(self._entries)
        job, amount = (np.concatenate([entry[part] for entry in entries]) for part in (0, 1))
        form = np.repeat(np.arange(forms), [len(jobs) for jobs, _ in self._entries])
        inequality, person, term_form, factor = np.array(self._terms, np.int64).reshape(-1, 4).T
        largest = np.array([amounts.max(initial=1) for _, amounts in self._entries], np.int64)
        size = np.ones(len(self._limits), np.int64)
        np.maximum.at(size, inequality, np.abs(factor) * largest[term_form])
        limit = np.array(self._limits, np.int64)
        return Inequalities(
            self._barred,
            forms,
            form,
            job,
            amount,
            inequality,
            person * forms + term_form,
            factor,
            limit,
            size,
        )
