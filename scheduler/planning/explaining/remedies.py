"""What would help: small changes to the data, each kept only if solving again shows that it does."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import chain, islice, zip_longest
from math import ceil, floor
from typing import Any

import numpy as np

from scheduler.domain.records import Employee
from scheduler.domain.roster import Breach, Gap, Roster, Shift
from scheduler.domain.text import count, fold, from_hundredths, listed, number
from scheduler.domain.time import WEEKDAYS, Period
from scheduler.domain.verdict import score_text
from scheduler.domain.workplace import Workplace
from scheduler.notices import Command
from scheduler.period.person import Person
from scheduler.period.ratings import ShiftIndex
from scheduler.period.situation import Situation
from scheduler.planning.explaining.trials import Trial, share, solved
from scheduler.planning.solving.problem import problem_of
from scheduler.planning.solving.replanning import for_replan
from scheduler.rules.check import RosterCheck
from scheduler.rules.kind import BuiltIn, Easing, Stake
from scheduler.rules.kinds import kind_of, sentence, stake_of
from scheduler.rules.rulebook import Depth
from scheduler.rules.words import shifts_named, skills_named
from solver.model import Ints, Step
from solver.run import Run
from solver.verify import faults, quality

_PEOPLE_LOOKED_AT = 60
_SHIFTS_LOOKED_AT = 12
_MOST_TRIED = 8
_MOST_KEPT = 4
_WORST_OFF_TRIED = 3


@dataclass(frozen=True)
class Remedy:
    """One change that a manager could make."""

    text: str  # '8 more hours of budget for Bo'
    command: Command  # that makes the change
    workplace: Workplace = field(compare=False)  # with the change made
    cost: tuple[int, ...] = field(default=(), compare=False)  # lower asks less of people
    rule: str = ""  # the id of the rule that it relaxes


@dataclass(frozen=True)
class Suggestion:
    """A remedy that was seen to help."""

    text: str  # '8 more hours of budget for Bo fills Tue 5 Jan, Night.'
    command: Command
    open_places: int  # after the change, among those that have not started
    value: Decimal


@dataclass(frozen=True)
class Advice:
    """What came of trying remedies."""

    suggestions: list[Suggestion]
    tried: int
    solve: Command  # turns a change into a roster


def advise(situation: Situation, roster: Roster, run: Run) -> Advice:
    """Open places and broken rules come first. Only moving jobs lifts scores, so those go as with --fresh."""
    broken = roster.unaccepted
    fresh = not broken and not any(situation.to_fill(gap.shift) for gap in roster.needed_gaps)
    situation = for_replan(situation, fresh=fresh)
    problem = problem_of(situation, run, fresh)
    # A change must beat both the saved roster and what solving again gives without it.
    saved = Trial.of(problem, roster)
    again = solved(problem, share(run, 5), saved)
    saved = again if any(faults(problem.model, saved.takes)) else saved
    found = []
    if effect := _effect(roster, saved, again):
        found.append(_suggestion(_solving_again(situation, fresh), effect, again))
    waiting, tried = list(islice(_remedies(saved, broken), _MOST_TRIED)), 0
    while waiting and len(found) < _MOST_KEPT and run.remaining() > 0:
        remedy = waiting.pop(0)
        changed = problem_of(replace(situation, workplace=remedy.workplace), run, fresh)
        trial = solved(changed, share(run, len(waiting) + 1), again)
        tried += 1
        helps = _needs_the_change(again, trial) and _effect(roster, again, trial)
        if helps and (effect := _effect(roster, saved, trial)):
            found.append(_suggestion(remedy, effect, trial))
            waiting = [one for one in waiting if not remedy.rule or one.rule != remedy.rule]
    return Advice(found, tried, _solving_again(situation, fresh).command)


def _remedies(saved: Trial, broken: list[Breach]) -> Iterator[Remedy]:
    situation = saved.problem.situation
    lacking = [situation.shifts[column] for column in np.flatnonzero(_missing(saved))]
    lacking += filter(None, (situation.to_fill(gap.shift) for gap in _short(saved)))
    shifts = sorted((one for one in lacking if not situation.has_begun(one)), key=lambda one: -one.priority)
    if shifts or broken:
        filling = list(islice(_for_open_places(saved, shifts), _MOST_TRIED)) if shifts else []
        return _in_turn([filling, list(_for_broken_rules(saved, broken))])
    lowest = [situation.people[row] for row in _lowest(saved)[:_WORST_OFF_TRIED]]
    return _for_worst_off(saved, lowest)


def _missing(trial: Trial) -> Ints:
    model = trial.problem.model
    return np.where(model.optional, 0, np.maximum(0, model.demand - trial.takes.sum(axis=0)))


def _short(trial: Trial) -> list[Gap]:
    """The stretches of need by the hour that it leaves open."""
    return (
        [gap for gap in trial.roster.needed_gaps if gap.shift.hourly] if trial.problem.situation.need else []
    )


def _lowest(trial: Trial) -> list[int]:
    model = trial.problem.model
    return np.flatnonzero(model.scoring.counted & (model.scores(trial.takes) == trial.quality.value)).tolist()


def _solving_again(situation: Situation, fresh: bool) -> Remedy:
    command = Command.of(
        "solve", from_=situation.period.first, to=situation.period.last, fresh=fresh and situation.is_replan
    )
    if not situation.is_replan:
        return Remedy("solving again", command, situation.workplace)
    if fresh:
        return Remedy("planning afresh, which may move any shift,", command, situation.workplace)
    changes = count(situation.settings.max_changes, "change")
    return Remedy(f"re-planning with up to {changes}", command, situation.workplace)


def _needs_the_change(base: Trial, trial: Trial) -> bool:
    """A roster that was as good without the change shows only that the search went on."""
    model = base.problem.model
    if trial.takes[model.people :].any() or any(faults(model, trial.takes[: model.people])):
        return True
    return quality(model, trial.takes[: model.people]).penalties.broken > trial.quality.penalties.broken


def _effect(roster: Roster, before: Trial, after: Trial) -> str:
    situation = before.problem.situation
    old, new = before.quality.penalties, after.quality.penalties
    if new.through(Step.OPEN) < old.through(Step.OPEN):
        filled, opened = (
            [situation.shifts[column] for column in np.flatnonzero(differs)]
            for differs in (_missing(after) < _missing(before), _missing(after) > _missing(before))
        )
        wholly = not _missing(after)[_missing(after) < _missing(before)].any()
        cost = f", and opens a place of {shifts_named(opened, 2)}" if opened else ""
        gains = [f"{'' if wholly else 'partly '}fills {shifts_named(filled, 2)}"] if filled else []
        lacked, lacks = (sum(gap.places * gap.shift.hours for gap in _short(one)) for one in (before, after))
        if lacks < lacked:
            gains.append(f"covers {number(lacked - lacks)} of the {count(lacked, 'hour')} short")
        if new.broken < old.broken:
            gains.append("mends some of what is broken" if new.broken else "leaves no rule broken")
        return " and ".join(gains) + cost
    if new > old or after.quality.scores <= before.quality.scores:
        return ""
    today = replace(roster, settings=situation.settings)
    was, now = (score_text(today, from_hundredths(one.quality.value)) for one in (before, after))
    if from_hundredths(before.quality.value) != roster.value:
        was += " (by today's data)"
    by_load = situation.settings.fairness == "burden"
    worst = "the heaviest load" if by_load else "the lowest score"
    if after.quality.value > before.quality.value:
        return f"{'lightens' if by_load else 'lifts'} {worst} from {was} to {now}"
    if len(_lowest(after)) < len(_lowest(before)):
        left = count(len(_lowest(after)), "person", "people")
        return f"leaves {left} at {worst} of {was}, in place of {len(_lowest(before))}"
    return ""


def _suggestion(remedy: Remedy, effect: str, trial: Trial) -> Suggestion:
    text = f"{remedy.text[0].upper()}{remedy.text[1:]} {effect}."
    return Suggestion(
        text,
        remedy.command,
        int(_missing(trial).sum()) + sum(gap.places for gap in _short(trial)),
        from_hundredths(trial.quality.value),
    )


def _for_open_places(saved: Trial, shifts: Sequence[Shift]) -> Iterator[Remedy]:
    """The easiest for each shift, then what helps everywhere, then the other ways."""
    situation = saved.problem.situation
    ways = [_hands_for(saved, shift) for shift in shifts[:_SHIFTS_LOOKED_AT]]
    general = [_newcomer(situation, shifts[0]), *([_more_changes(situation)] if situation.is_replan else [])]
    yield from _in_turn([ways[0], general, *ways[1:]])


def _for_broken_rules(saved: Trial, broken: Sequence[Breach]) -> Iterator[Remedy]:
    """Relaxing each broken rule by one, and making way for the work that it lacks."""
    situation, check, ways = saved.problem.situation, saved.check, []
    for breach in broken[:_SHIFTS_LOOKED_AT]:
        ways.append(list(_relaxed(situation, breach)))
        days = Period(breach.first_day, breach.last_day)
        shifts = [shift for shift in situation.shifts if shift.day in days][: 4 * _SHIFTS_LOOKED_AT]
        if person := situation.named.get(breach.employee or ""):
            ways.append(_easiest(one for shift in shifts for one in _easing(situation, check, person, shift)))
        else:
            ways += [_hands_for(saved, shift) for shift in shifts if shift.key in breach.keys]
    yield from _in_turn(ways)


def _for_worst_off(saved: Trial, people: Sequence[Person]) -> Iterator[Remedy]:
    """More room beside their own jobs, a way to jobs that they like, and others for what they dislike."""
    situation, ways = saved.problem.situation, []
    idle = RosterCheck(situation, {})
    for person in people:
        own, liking = saved.work[person.name], situation.values.satisfaction[person.row]
        wanted = wished_for(situation, person, own)[: 4 * _SHIFTS_LOOKED_AT]
        for work in (saved.check, idle):
            ways.append(_easiest(one for shift in wanted for one in _easing(situation, work, person, shift)))
        ways.append(list(_unpinning(situation, person, wanted[:_SHIFTS_LOOKED_AT], own)))
        if own:
            disliked = min(own, key=lambda shift: liking[situation.columns[shift.key]])
            ways.append(_hands_for(saved, disliked))
    yield from sorted(_in_turn(ways), key=lambda remedy: remedy.cost[:1] > (1,))  # single changes first


def _in_turn(ways: Sequence[Sequence[Remedy]]) -> Iterator[Remedy]:
    """The first of each list, then the second of each, and so on, with none twice."""
    return iter(dict.fromkeys(filter(None, chain.from_iterable(zip_longest(*ways)))))


def _easiest(remedies: Iterable[Remedy]) -> list[Remedy]:
    return sorted(dict.fromkeys(remedies), key=lambda remedy: remedy.cost)


def _hands_for(saved: Trial, shift: Shift) -> list[Remedy]:
    situation, check = saved.problem.situation, saved.check
    free = (
        one for one in situation.people if shift not in saved.work[one.name] and not one.is_away_for(shift)
    )
    asked = islice(free, _PEOPLE_LOOKED_AT)
    return _easiest(remedy for person in asked for remedy in _easing(situation, check, person, shift))


def _easing(situation: Situation, check: RosterCheck, person: Person, shift: Shift) -> Iterator[Remedy]:
    """The least change that lets a person add a shift, where a manager could make one."""
    against = check.obstacles(person.name, shift) or check.consequences(person.name, shift, depth=Depth.MUSTS)
    if len({breach.id for breach in against}) == 1 and against[0].id:
        yield from _relaxed(situation, max(against, key=lambda breach: breach.size))
    elif not any(breach.id for breach in against) and (remedy := _own_limits(situation, person, against)):
        yield remedy


def _relaxed(situation: Situation, breach: Breach) -> Iterator[Remedy]:
    """The breach's rule with a limit moved by one, or by what a rule on hours lacks; else as a wish."""
    workplace = situation.workplace
    for rule in (rule for rule in workplace.rules if rule.id == breach.id):
        is_rest = stake_of(breach) is Stake.REST
        in_hours = rule.unit in ("hours", "cost") or is_rest
        changes: list[dict[str, Any]] = []
        if rule.max is not None and not (in_hours and breach.amount <= rule.max):
            changes.append({"max": Decimal(ceil(breach.amount)) if in_hours else rule.max + 1})
        if rule.min and not (in_hours and breach.amount >= rule.min):
            changes.append({"min": Decimal(floor(breach.amount)) if in_hours else rule.min - 1})
        if is_rest and 2 * breach.amount < (rule.min or 0):
            continue
        for change in [one for one in changes if one.get("min") != 0] or [{"strength": 1}]:
            relaxed = replace(rule, **change)
            typed = {
                column: "should" if column == "strength" else number(to) for column, to in change.items()
            }
            yield Remedy(
                f'changing rule {rule.id} to "{sentence(relaxed, situation.vocabulary).rstrip(".")}"',
                Command.of("rule edit", rule.id, **typed),
                replace(workplace, rules=tuple(relaxed if one is rule else one for one in workplace.rules)),
                (1, len(Stake), breach.size),
                rule.id,
            )


def _own_limits(situation: Situation, person: Person, against: list[Breach]) -> Remedy | None:
    """The change to a person's own columns that lifts these obstacles."""
    eased: dict[str, Easing] = {}
    # Of several breaches of one rule, the worst comes last and so decides.
    for breach in sorted(against, key=lambda one: -one.amount if stake_of(one) is Stake.REST else one.amount):
        kind = kind_of(breach)
        if not (isinstance(kind, BuiltIn) and (easing := kind.eased(situation, person, breach))):
            return None
        eased[breach.rule] = easing
    if not eased:
        return None
    values = {column: value for _, column, value in eased.values()}
    changed = replace(person.employee, **values)  # type: ignore[arg-type]
    employees = tuple(changed if one is person.employee else one for one in situation.workplace.employees)
    return Remedy(
        f"{listed([text for text, _, _ in eased.values()])} for {person.name}",
        Command.of("employee edit", person.name, **{column: _typed(to) for column, to in values.items()}),
        replace(situation.workplace, employees=employees),
        (len(eased), max(map(stake_of, against))),
    )


def _typed(value: Decimal | int | tuple[str, ...]) -> str:
    return ";".join(value) if isinstance(value, tuple) else number(value)


def _newcomer(situation: Situation, shift: Shift) -> Remedy:
    workplace, name = situation.workplace, "New colleague"
    while name in situation.named:
        name += "+"
    return Remedy(
        "one more person" + (f" with {skills_named(shift.skills)}" if shift.skills else ""),
        Command.of("employee add", "NAME", skills=_typed(shift.skills) or None),
        replace(workplace, employees=(*workplace.employees, Employee(name=name, skills=shift.skills))),
    )


def _more_changes(situation: Situation) -> Remedy:
    most = 2 * situation.settings.max_changes + 5
    settings = replace(situation.settings, max_changes=most)
    changed = replace(situation.workplace, settings=settings)
    return Remedy(f"allowing {most} changes", Command.of("config", "max_changes", most), changed)


def _unpinning(
    situation: Situation, person: Person, wanted: Sequence[Shift], own: Sequence[Shift]
) -> Iterator[Remedy]:
    """Others' pins on what the person likes, and the person's own."""
    workplace, index = situation.workplace, ShiftIndex(situation.workplace, situation.shifts)
    for pin in workplace.pins:
        concerned = own if pin.employee == person.name else wanted
        if any(situation.shifts[column] in concerned for column in index.columns(pin.job, pin.day)):
            day = WEEKDAYS[pin.day] if isinstance(pin.day, int) else pin.day
            yield Remedy(
                f"unpinning {pin.employee} from {pin.job}",
                Command.of("pin remove", pin.employee, pin.job, day=day),
                replace(workplace, pins=tuple(other for other in workplace.pins if other is not pin)),
            )


def wished_for(situation: Situation, person: Person, own: Collection[Shift]) -> list[Shift]:
    """Those worth anything to them and not theirs, highest rated first.

    A job outside their skills is left out unless they rated it: its default value is no wish.
    """
    index = ShiftIndex(situation.workplace, situation.shifts)
    liking = situation.values.satisfaction[person.row]
    ratings = (rating for rating in situation.workplace.ratings if rating.employee == person.name)
    rated = {column for rating in ratings for column in index.columns(rating.job, rating.day)}
    taken = {shift.key for shift in own}
    return [
        shift
        for column in np.argsort(-liking, kind="stable").tolist()
        if liking[column] > 0
        and (shift := situation.shifts[column]).key not in taken
        and not shift.hourly
        and (column in rated or person.skills.issuperset(map(fold, shift.skills)))
    ]
