"""Why each open place is open: who is stopped from taking it, and by what."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from scheduler.domain.roster import Gap, Place, Shift
from scheduler.domain.text import count, listed
from scheduler.period.person import Person
from scheduler.planning.solving.problem import Problem
from scheduler.rules.check import RosterCheck
from scheduler.rules.translation import qualified
from scheduler.rules.words import skills_named
from solver.model import Bools

_MOST_NAMED = 5
_MOST_FREE_NAMED = 3


class Proof(NamedTuple):
    """What a solver has shown about a shift's open places."""

    sentence: str
    proven: bool


def gaps_of(
    problem: Problem, check: RosterCheck, places: Sequence[Place], proofs: Mapping[int, Proof]
) -> Iterator[Gap]:
    """The open places of the shifts that are not history. `proofs` go by column, where a solver has run."""
    situation = problem.situation
    crews: dict[str, list[str]] = defaultdict(list)
    for place in places:
        crews[place.shift.key].append(place.employee)
    short = [(c, shift) for c, shift in enumerate(situation.shifts) if len(crews[shift.key]) < shift.people]
    skilled = qualified(situation) if short else problem.model.allowed
    for column, shift in short:
        crew = crews[shift.key]
        skills = f" with {skills_named(shift.skills)}" if shift.skills else ""
        wants = "is optional, could use" if shift.optional else "needs"
        safe = f" (at least {shift.minimum})" if len(crew) < shift.minimum and shift.min_people else ""
        need = f"{shift.label} {wants} {shift.people}{safe}{skills} and has {len(crew)}"
        if situation.has_begun(shift):
            reason, proven = f"{need}: it had begun before it was planned.", True
        elif situation.too_soon(shift):
            notice = count(situation.settings.notice_hours, "hour")
            reason, proven = f"{need}: it starts in less than {notice} (notice_hours).", True
        else:
            proof = proofs.get(column)
            who = _who_can(problem, check, shift, crew, skilled[:, column], solved=proof is not None)
            sentence, proven = proof or ("", False)
            reason = f"{need}; {who}. {sentence}".rstrip()
        yield Gap(shift=shift, places=shift.people - len(crew), reason=reason, proven=proven)


def _who_can(
    problem: Problem, check: RosterCheck, shift: Shift, crew: list[str], skilled: Bools, solved: bool
) -> str:
    """'only Ada can: Bo is on leave, Cy would have ...'. A solver leaves nobody who is simply free."""
    situation = problem.situation
    allowed = problem.model.allowed[:, situation.columns[shift.key]]
    can = f"only {listed(crew)} can" if crew else "nobody can"
    others = [one for row in np.flatnonzero(skilled) if (one := situation.people[row]).name not in crew]
    if not others and not shift.skills:
        return f"{can}: there is nobody else"
    if not others:
        return f"{f'{can}: nobody else' if crew else 'nobody'} has {skills_named(shift.skills)}"
    asked = others[:_MOST_NAMED] if solved else others
    free = (one.name for one in asked if allowed[one.row] and not _hindrance(check, one, shift))
    if names := list(islice(free, _MOST_FREE_NAMED)):
        return f"{listed(names)} could take it"
    stopped = [_hindrance(check, one, shift) or f"{one.name} cannot take it" for one in others[:_MOST_NAMED]]
    if rest := others[_MOST_NAMED:]:
        busy = sum(bool(allowed[one.row]) for one in rest)
        groups = [(busy, "stopped by their other jobs"), (len(rest) - busy, "away or barred from it")]
        stopped += [f"{many} more {'is' if many == 1 else 'are'} {why}" for many, why in groups if many]
    return f"{can}: {', '.join(stopped)}"


def _hindrance(check: RosterCheck, person: Person, shift: Shift) -> str:
    """The first thing that counts for more than giving the person this place, or nothing."""
    if obstacles := check.obstacles(person.name, shift):
        return obstacles[0].obstacle
    if shift.optional and person.employee.reserve:
        return f"{person.name} is a reserve"
    against = [one for one in check.consequences(person.name, shift) if one.weight is None or shift.optional]
    return min(against, key=lambda breach: breach.weight is not None).obstacle if against else ""
