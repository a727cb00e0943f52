"""A situation's rules in the solver's terms: whole numbers, with fixed work already taken off."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from scheduler.domain.records import Rule
from scheduler.domain.roster import Shift
from scheduler.period.person import Person
from scheduler.period.presence import skilled
from scheduler.period.situation import Situation
from scheduler.rules.rows import Rows, Source
from scheduler.rules.rulebook import Depth, Entry, depth_of, rulebook_of
from solver.model import UNLIMITED, Bools, Crews, Ints, Model, Row, Step


class Translation(NamedTuple):
    """The rules alone: scores are plain totals, and nobody holds anything."""

    model: Model
    satisfaction_unit: int  # hundredths
    effort_unit: int  # seconds
    can_take: Bools  # [person, job]: allowed, and with a place left by the pins of others
    rows: Rows

    def source(self, row: Row, person: int | None = None) -> Source:
        """The rule that one of the model's primitives states: for that person, or else for its first."""
        return self.rows.source(row, person)


def translate(
    situation: Situation, rules: Iterable[Rule] | None = None, depth: Depth = Depth.WISHES
) -> Translation:
    """The built-in rules with the rules table, or with `rules` in its place. Presence stays as it is."""
    book, timetable, values = rulebook_of(situation), situation.timetable, situation.values
    people, shifts = book.people, timetable.shifts
    rows = Rows(len(people), len(shifts))
    entries = book.entries if rules is None else [*book.built_in, *book.entries_of(rules)]
    state_rules((entry for entry in entries if depth_of(*entry) <= depth), people, rows)
    allowed, crews, left, demand, counts = (
        rows.allowed,
        rows.crews(),
        rows.budget,
        rows.demand,
        rows.head_counts,
    )
    _bar_the_unaccompanied(allowed, crews, counts.maximum if counts else demand)
    satisfaction = np.where(allowed, values.satisfaction, 0)
    effort = np.where(allowed & (left < UNLIMITED)[:, None], values.effort, 0)
    satisfaction_unit, effort_unit = _unit(satisfaction), _unit(effort)
    model = Model.of(
        satisfaction // satisfaction_unit,
        allowed=allowed,
        effort=effort // effort_unit,
        budget=np.where(left < UNLIMITED, left // effort_unit, UNLIMITED),
        demand=demand,
        priority=rows.priority,
        conflicts=rows.conflicts,
        pins=np.argwhere(matrix_of(situation, enumerate(situation.pins)) & allowed),
        complete=False,
        times=rows.times,
        head_counts=counts,
        totals=rows.totals(),
        runs=rows.runs(),
        crews=crews,
        team_totals=tuple(rows.team_totals),
    )
    return Translation(model, satisfaction_unit, effort_unit, _left_by_pins(model), rows)


def rows_at(situation: Situation, rules: Iterable[Rule], step: Step) -> Rows:
    """Some rules as primitives of one step of the objective, for everybody but reserves."""
    book, rows = rulebook_of(situation), Rows(len(situation.people), len(situation.shifts))
    state_rules(book.entries_of(rules, step), book.people, rows, lambda one: not one.employee.reserve)
    return rows


def matrix_of(situation: Situation, bundles: Iterable[tuple[int, Iterable[Shift]]]) -> Bools:
    """The assignment in which each row has its shifts, as far as those are still to be planned for them."""
    takes = np.zeros((len(situation.people), len(situation.shifts)), np.bool_)
    for row, shifts in bundles:
        columns = [situation.columns[shift.key] for shift in shifts if shift.key in situation.columns]
        takes[row, columns] = True
    for place in situation.kept_places:
        takes[situation.named[place.employee].row, situation.columns[place.shift.key]] = False
    return takes


def shifts_in(situation: Situation, row: Bools) -> list[Shift]:
    """The shifts that one row of an assignment takes."""
    return [situation.shifts[column] for column in np.flatnonzero(row)]


def held_matrix(situation: Situation) -> Bools:
    """The assignment in which everybody has what they hold already."""
    return matrix_of(situation, ((person.row, person.held) for person in situation.people))


def qualified(situation: Situation) -> Bools:
    """Who has all the skills for what."""
    return skilled(situation.people, situation.timetable)


def state_rules(
    entries: Iterable[Entry], people: Sequence[Person], rows: Rows, included: Callable[[Person], bool] = bool
) -> None:
    """Add rules to `rows`, for those people who are `included`."""
    for kind, scope in entries:
        own = people if kind.of_team else [people[r] for r in scope.rows if included(people[r])]
        kind.translate(scope, own, rows)


def _bar_the_unaccompanied(allowed: Bools, crews: Sequence[Crews], maximum: Ints) -> None:
    """Somebody who needs company cannot take a job that has one place, or that no companion may take."""
    for row in crews:
        if row.step is Step.FORBIDDEN and row.beside and row.least:
            jobs, beside = [group[0] for group in row.groups if not group[1:]], np.ix_(row.beside, [])[0]
            themselves = allowed[beside, jobs] & np.isin(beside, row.people)
            others = allowed[np.ix_(row.people, jobs)].sum(axis=0) - themselves
            allowed[beside, jobs] &= (others > 0) & (maximum[jobs] > 1)


def _left_by_pins(model: Model) -> Bools:
    """What each person may take, once pins have filled jobs and the teams that have a most."""
    pinned = model.pinned()
    room = model.allowed & (pinned.sum(axis=0) < model.maximum)
    for row in model.crews if len(model.pins) else ():
        for group in row.groups if row.step is Step.FORBIDDEN and row.beside is None else ():
            cells = np.ix_(row.people, group)
            if pinned[cells].any(axis=1).sum() >= row.most:
                room[cells] = False
    return np.asarray(room | pinned)


def _unit(amounts: Ints) -> int:
    """The greatest common divisor, which keeps the solvers' tables small: 8-hour shifts cost 1 each."""
    return int(np.gcd.reduce(amounts, axis=None)) or 1
