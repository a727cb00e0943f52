"""The built-in rules that keep a person from a shift, whatever else they work."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from scheduler.domain.roster import ON_LEAVE, Breach, Shift
from scheduler.domain.text import fold
from scheduler.period import presence
from scheduler.period.availability import IF_NEED_BE, NO
from scheduler.period.person import Person
from scheduler.period.ratings import REFUSED
from scheduler.period.situation import Situation
from scheduler.rules.kind import BuiltIn, Easing, Scope, Stake, Work
from scheduler.rules.rows import People, Rows, Source, Terms
from scheduler.rules.words import skills_named
from solver.model import Step


class Employment(BuiltIn):
    """Nobody takes a job outside their dates."""

    name, noun, stake = "employment", "their employment dates", Stake.PRESENCE

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        person = work.person
        for shift in work.in_question if person.employee.first_day or person.employee.last_day else ():
            if not person.employed_on(shift.day):
                yield scope.bar(work.person, [shift], "is not employed on that day")
            elif not person.employed_for(shift):
                yield scope.bar(work.person, [shift], "is not employed until its end")

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        rows.allowed &= presence.employed(people, scope.timetable)


class OnLeave(BuiltIn):
    """Nobody takes a job that their leave overlaps."""

    name, noun, stake = ON_LEAVE, "leave", Stake.PRESENCE

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        for shift in filter(work.person.on_leave_during, work.in_question if work.person.leave else ()):
            yield scope.bar(work.person, [shift], "is on leave")

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        rows.allowed &= presence.not_on_leave(people, scope.timetable)


class Skills(BuiltIn):
    """A person needs all of a job's skills, on its day."""

    name, noun, stake = "skill", "a missing skill", Stake.SKILL

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        for shift in work.in_question:
            if shift.skills and (missing := _missing(work.person, shift)):
                yield scope.bar(work.person, [shift], f"lacks {skills_named(missing)}")

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        rows.allowed &= presence.skilled(people, scope.timetable)

    def eased(self, situation: Situation, person: Person, breach: Breach) -> Easing:
        missing = _missing(person, breach.shifts[0])
        return Easing(
            skills_named(missing), "skills", tuple(dict.fromkeys([*person.employee.skills, *missing]))
        )


def _missing(person: Person, shift: Shift) -> list[str]:
    return [skill for skill in shift.skills if fold(skill) not in person.skills_on(shift.day)]


class Refusals(BuiltIn):
    """Nobody takes a job that they have rated `no`."""

    name, noun, stake = "refusal", "their own no", Stake.LIKING

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        liking, columns = scope.situation.values.satisfaction[work.person.row], scope.timetable.columns
        for shift in work.in_question if scope.situation.workplace.ratings else ():
            if liking[columns[shift.key]] == REFUSED:
                yield scope.bar(work.person, [shift], "has said no to it")

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        rows.allowed &= scope.situation.values.satisfaction != REFUSED


class Availability(BuiltIn):
    """Nobody takes a job that their windows rule out, and `if need be` comes before contracts."""

    name, noun, stake = "availability", "their availability", Stake.ANSWER

    def holds_for(self, situation: Situation) -> People:
        return super().holds_for(situation) if situation.workplace.availability else ()

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        answers, columns = scope.situation.availability[work.person.row], scope.timetable.columns
        for shift in work.in_question:
            if (answer := answers[columns[shift.key]]) == NO:
                yield scope.bar(work.person, [shift], "is not available then")
            elif answer == IF_NEED_BE:
                is_silent = any(one.row == work.person.row for one in scope.situation.unanswered)
                why = "has not answered for these days" if is_silent else "is available only if need be"
                yield replace(scope.bar(work.person, [shift], why), weight=1, forbids=False)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        rows.allowed &= scope.situation.availability != NO
        shared: dict[bytes, Terms] = {}
        for row, reluctant in enumerate(scope.situation.availability == IF_NEED_BE):
            if (key := reluctant.tobytes()) not in shared:
                shared[key] = Terms(((column,), 1) for column in np.flatnonzero(reluctant).tolist())
            rows.limit_total(Source(self.name, Step.STRAIN), (row,), shared[key], most=0)

    def wishers(self, scope: Scope) -> Iterable[int]:
        return map(int, np.flatnonzero((scope.situation.availability == IF_NEED_BE).any(axis=1)))


class Dropped(BuiltIn):
    """A re-plan does not give back a place that the manager took away."""

    name, noun = "dropped", "a change by hand"

    def holds_for(self, situation: Situation) -> People:
        return super().holds_for(situation) if situation.barred else ()

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        for shift in work.in_question:
            if (work.person.name, shift.work_key) in scope.situation.barred:
                yield scope.bar(work.person, [shift], "was taken off it by hand")

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        keys, named = np.array([shift.work_key for shift in scope.timetable.shifts]), scope.situation.named
        for name, key in scope.situation.barred:
            if name in named:
                rows.bar([named[name].row], np.flatnonzero(keys == key).tolist())


class ShortNotice(BuiltIn):
    """A re-plan gives a shift that starts too soon to nobody new. A holder or a pin needs no notice."""

    name, noun = "notice", "short notice"

    def holds_for(self, situation: Situation) -> People:
        return super().holds_for(situation) if situation.is_replan else ()

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        situation = scope.situation
        for shift in filter(situation.too_soon, work.in_question if situation.notice else ()):
            if shift.key not in _theirs(situation, work.person):
                yield scope.bar(work.person, [shift], "would get too little notice")

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        situation = scope.situation
        too_soon = {one.key: column for column, one in enumerate(situation.shifts) if situation.too_soon(one)}
        for person in people if too_soon else ():
            rows.bar([person.row], [too_soon[key] for key in too_soon.keys() - _theirs(situation, person)])


def _theirs(situation: Situation, person: Person) -> set[str]:
    return {shift.key for shift in (*person.held, *situation.pins[person.row])}
