"""Where a must rule is broken because others contradict it, finds a small set that cannot all hold."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from scheduler.domain.packs import rules_in_force
from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Roster
from scheduler.period.situation import Situation
from scheduler.rules.kinds import KINDS, is_must, sentence
from scheduler.rules.rulebook import Depth
from scheduler.rules.translation import translate
from solver.engine import run_solver
from solver.model import HeadCounts, Scoring, Step
from solver.run import Run, Stopped
from solver.verify import quality

_MOST_LOOKED_AT = 3  # broken rules
_LEAST_SECONDS, _MOST_SECONDS = 0.5, 2  # for all of them: what is left of the time limit, or a tenth of it
_MOST_PAIRS = 30_000


def with_contradictions(situation: Situation, roster: Roster, run: Run) -> Roster:
    """The roster, in which the first breach of a rule names the rules that are proven to contradict it.

    Such a set cannot hold whatever the staffing, and none of the others can be left out of it.
    """
    first: dict[str | None, Breach] = {}
    for breach in roster.broken:
        if breach.id and not breach.accepted:
            first.setdefault(breach.id, breach)
    musts = [rule for rule in rules_in_force(situation.workplace) if is_must(rule)]
    seconds = min(_MOST_SECONDS, max(run.remaining(), run.time_limit / 10))
    if not first or len(musts) < 2 or seconds < _LEAST_SECONDS:
        return roster
    run, named, said = Run(time_limit=seconds, interrupt=run.interrupt), set[str](), {}
    for breach in islice(first.values(), _MOST_LOOKED_AT):
        if breach.id not in named and (rules := _contradicting(situation, musts, breach, run)):
            named.update(rule.id for rule in rules)
            lines = " ".join(f"{rule.id}: {sentence(rule, situation.vocabulary)}" for rule in rules)
            whom = f" for {breach.employee}" if breach.employee else ""
            said[breach] = f"{breach.reason} These rules cannot all hold{whom}, so change one. {lines}"
    return replace(
        roster, broken=tuple(replace(one, reason=said.get(one, one.reason)) for one in roster.broken)
    )


def _contradicting(situation: Situation, musts: Sequence[Rule], breach: Breach, run: Run) -> list[Rule]:
    """The broken rule with the few others beside which it cannot hold, or nothing."""
    broken = [rule for rule in musts if rule.id == breach.id]
    others = [rule for rule in musts if rule.id != breach.id]
    person = situation.named.get(breach.employee or "")
    if person:
        others = [rule for rule in others if not KINDS[rule.rule].of_team]

    def clash(rules: Sequence[Rule]) -> bool:
        return _cannot_hold(situation, [*broken, *rules], person.row if person else None, run)

    try:
        if not broken or not clash(others) or clash([]):
            return []
        return [*broken, *_needed([], others, clash)]
    except Stopped:
        return []


def _needed(kept: list[Rule], rules: list[Rule], clash: Callable[[Sequence[Rule]], bool]) -> list[Rule]:
    """The few of `rules` that clash beside `kept`, which alone do not: QuickXplain's halving."""
    if len(rules) == 1:
        return rules
    first, second = rules[: len(rules) // 2], rules[len(rules) // 2 :]
    from_second = [] if clash(kept + first) else _needed(kept + first, second, clash)
    if from_second and clash(kept + from_second):
        return from_second
    return _needed(kept + from_second, first, clash) + from_second


def _cannot_hold(situation: Situation, rules: Sequence[Rule], row: int | None, run: Run) -> bool:
    """Whether every roster breaks one of the rules, though no place has to be filled.

    With a `row`, that person works alone and only their rules count.
    """
    run.check()
    model = translate(situation, rules, Depth.MUSTS).model.with_rows_of(Step.FORBIDDEN, Step.BROKEN)
    if row is not None:
        model = replace(
            model,
            allowed=model.allowed & (np.arange(model.people) == row)[:, None],
            pins=model.pins[model.pins[:, 0] == row],
            totals=tuple(replace(one, people=(row,)) for one in model.totals if row in one.people),
            runs=tuple(replace(one, people=(row,)) for one in model.runs if row in one.people),
            crews=(),
            team_totals=(),
        )
    if model.allowed.sum() > _MOST_PAIRS:
        raise Stopped("it is too large")
    nobody = np.zeros(model.jobs, np.int64)
    model = replace(
        model,
        demand=nobody,
        head_counts=HeadCounts(nobody, model.maximum, nobody.astype(np.bool_)),
        scoring=replace(Scoring.plain(model.people), counted=np.zeros(model.people, np.bool_)),
    )
    outcome = run_solver("cpsat", model, replace(run, start=model.pinned()))
    if outcome.takes is None or not outcome.proves(Step.BROKEN):
        raise Stopped("time ran out")
    return quality(model, outcome.takes).penalties.broken > 0
