"""All the rules of one period, ready to be held against one person's work."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import chain, product

from scheduler.domain.packs import Provision, rules_in_force
from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.time import Period
from scheduler.period.person import Person
from scheduler.period.presence import Presence
from scheduler.period.selector import Selector
from scheduler.period.situation import Situation
from scheduler.period.vocabulary import ALWAYS
from scheduler.rules.kind import Kind
from scheduler.rules.kinds import BUILT_IN, KINDS
from scheduler.rules.scope import Scope, Work, ids_of
from solver.model import Step

Entry = tuple[Kind, Scope]


class Rulebook:
    """The built-in rules, the rules table and the pack, for one situation. Get it from `rulebook_of`."""

    def __init__(self, situation: Situation) -> None:
        self.situation = situation
        self._selectors: dict[Hashable, Selector] = {}
        self.built_in: list[Entry] = []
        for kind in BUILT_IN.values():
            rule, rows = Rule(id="", rule=kind.name), kind.holds_for(situation)
            if rows or kind.of_team:
                scope = Scope(rule, () if kind.of_team else rows, self.selector(rule), situation)
                self.built_in.append((kind, scope))
        self.entries = [*self.built_in, *self.entries_of(rules_in_force(situation.workplace))]
        self.of_teams = [entry for entry in self.entries if type(entry[0]).check_team is not Kind.check_team]
        self._of_shift: dict[int, list[Entry]] = defaultdict(list)
        self._of_person: dict[int, list[Entry]] = defaultdict(list)
        self._forbidding: dict[int, list[Entry]] = defaultdict(list)
        for entry in self.entries:
            own = type(entry[0])
            lists = [self._of_shift] if own.check_shift is not Kind.check_shift else []
            if own.check is not Kind.check:
                lists += [self._of_person, self._forbidding] if can_forbid(*entry) else [self._of_person]
            for by_row, row in product(lists, entry[1].rows):
                by_row[row].append(entry)

    def entries_of(self, rules: Iterable[Rule], step: Step | None = None) -> list[Entry]:
        """The rules in the terms of the period. Somebody whose skills change has a scope of their own."""
        found, situation = list[Entry](), self.situation
        for rule in rules:
            kind = KINDS[rule.rule]
            for rows, spell in [((), ALWAYS)] if kind.of_team else situation.vocabulary.spells(rule.who):
                selector = self.selector(rule, spell)
                # A rest can follow a job of the days before the period.
                if selector.days or kind.other == "jobs":
                    found.append((kind, Scope(rule, rows, selector, situation, kind.weight(rule), step)))
        return found

    def selector(self, rule: Rule, spell: Period = ALWAYS) -> Selector:
        """The rule's days and shifts. Rules that are about the same ones share a selector."""
        of_pack = isinstance(rule, Provision) and (rule.ignores, rule.by_clock)
        key = rule.jobs, rule.days, rule.first_day, rule.last_day, spell, of_pack
        if key not in self._selectors:
            self._selectors[key] = Selector(rule, self.situation.timetable, spell)
        return self._selectors[key]

    @cached_property
    def people(self) -> list[Person]:
        """Everybody. The roster makes way for their coming pins, unless its own pins rule those out."""
        return [
            replace(person, ahead=())
            if person.ahead
            and any(one.forbids for one in _together(Work(person, pins), self._forbidding[person.row]))
            else person
            for person, pins in zip(self.situation.people, self.situation.pins, strict=True)
        ]

    def presence(self, person: Person) -> Presence:
        """The person's presence, which is worked out only if some rule asks for it."""
        return self.situation.presence[person.row]

    def breaches(self, work: Work) -> Iterator[Breach]:
        """Every breach of a rule about one person, with overlapping stretches apart."""
        rules = self._forbidding if work.only_forbidding else self._of_person
        for shift in work.shifts:
            yield from self.bars(work, shift)
        yield from _together(work, rules[work.person.row])

    def obstacles(self, work: Work, shift: Shift) -> Iterator[Breach]:
        """The breaches of rules that forbid work in which one of the person's shifts has a part."""
        rules = (pair for pair in self._forbidding[work.person.row] if pair[0].concerns(pair[1], shift))
        found = chain(self.bars(work, shift), _together(work, rules))
        return (breach for breach in found if breach.forbids and shift.key in breach.keys)

    def bars(self, work: Work, shift: Shift) -> Iterator[Breach]:
        """What the rules say against one shift, whatever else the person works."""
        for kind, scope in self._of_shift[work.person.row]:
            yield from kind.check_shift(scope, work, shift)

    @cached_property
    def _entries(self) -> dict[tuple[str, str], Entry]:
        return {(kind.name, scope.rule.id): (kind, scope) for kind, scope in self.entries}

    def entry_of(self, breach: Breach) -> Entry:
        """The rule that a breach is of."""
        return self._entries[breach.rule, breach.id or ""]

    def merged(self, breaches: Iterable[Breach]) -> list[Breach]:
        """Overlapping breaches of one rule as one, with the size and the words of the largest."""
        found: list[Breach] = []
        latest: dict[tuple[str | None, str | None, bool], int] = {}
        for breach in breaches:
            key = breach.id, breach.employee, breach.forbids
            if breach.id is not None and key in latest:
                earlier, (kind, scope) = found[latest[key]], self.entry_of(breach)
                if kind.overlap(scope.rule, earlier, breach):
                    found[latest[key]] = _joined(earlier, breach)
                    continue
            latest[key] = len(found)
            found.append(breach)
        return found


def _joined(earlier: Breach, later: Breach) -> Breach:
    shifts = tuple({shift.key: shift for shift in (*earlier.shifts, *later.shifts)}.values())
    return replace(
        later if later.size > earlier.size else earlier,
        first_day=min(earlier.first_day, later.first_day),
        last_day=max(earlier.last_day, later.last_day),
        shifts=shifts,
        keys=tuple(shift.key for shift in shifts),
        jobs=ids_of(shifts),
    )


def _together(work: Work, rules: Iterable[Entry]) -> Iterator[Breach]:
    return (breach for kind, scope in rules for breach in kind.check(scope, work))


def can_forbid(kind: Kind, scope: Scope) -> bool:
    """Whether a rule has a side that no roster breaks."""
    rule = scope.rule
    by_min = rule.min is not None and kind.forbids(rule, "min")
    return scope.is_must and (
        by_min or ((rule.min is None or rule.max is not None) and kind.forbids(rule, "max"))
    )


@lru_cache(maxsize=2)
def rulebook_of(situation: Situation) -> Rulebook:
    """The situation's rulebook. The latest are remembered, so that checks share their preparation."""
    return Rulebook(situation)
