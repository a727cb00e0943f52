"""`with`: a job that one of `who` holds is also held by somebody else in `other`."""

from collections.abc import Collection, Iterator, Sequence

from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.time import Period
from scheduler.period.person import Person
from scheduler.period.selector import Selector
from scheduler.period.situation import Situation
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import words
from scheduler.rules.kind import Holders, Side, TeamKind
from scheduler.rules.rows import Rows
from scheduler.rules.scope import Scope


class With(TeamKind):
    """A trainee only with a senior. As a must it yields only to a place that is pinned or fixed."""

    name = "with"
    cells = ("other",)
    other = "people"

    def doubts(self, rule: Rule, situation: Situation) -> Iterator[str]:
        who, others = (
            situation.vocabulary.members(one, situation.period.first) for one in (rule.who, rule.other)
        )
        for row in who if len(others) < 2 else ():
            if not set(others) - {row}:
                name = situation.workplace.employees[row].name
                yield f"it cannot hold for {name}: nobody else is in `other`"
        shifts = [situation.shifts[column] for column in Selector(rule, situation.timetable).columns]
        if shifts and all(shift.maximum < 2 for shift in shifts):
            yield "it cannot hold: none of its jobs has a second place"

    def forbids(self, rule: Rule, side: Side) -> bool:
        return True

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        jobs = f" {words.some_jobs(rule.jobs)}" if rule.jobs.words else ""
        return (
            f"{words.subject(rule.who, vocabulary)} {words.modal(rule)} work{jobs}{words.on_days(rule.days)} "
            f"only together with {_partner(rule, vocabulary)}"
        )

    def wanted(self, scope: Scope, breach: Breach, person: Person | None) -> Iterator[tuple[int, Shift]]:
        members = scope.timetable.vocabulary.members(scope.rule.other, breach.first_day)
        return ((row, breach.shifts[0]) for row in members)

    def check(self, scope: Scope, holders: Holders, columns: Collection[int] | None) -> Iterator[Breach]:
        rule, timetable, vocabulary = scope.rule, scope.timetable, scope.timetable.vocabulary
        crews = [
            (timetable.shifts[column], holders(column))
            for column in (scope.selector.columns if columns is None else columns)
        ]
        if columns is None and scope.is_must:
            crews += [(shift, ()) for shift in timetable.settled if shift.day in timetable.period]
        for shift, new in crews:
            crew = {*scope.fixed_holders(shift), *new}
            partners = crew.intersection(vocabulary.members(rule.other, shift.day))
            for row in sorted(crew.intersection(vocabulary.members(rule.who, shift.day))):
                if not partners - {row} and scope.selector.days_of(shift):
                    person = scope.situation.people[row]
                    fact = f"{shift.label} without {_partner(rule, vocabulary)}"
                    forbids = row in new and not _cannot_move(scope, person, shift)
                    yield scope.breach(person, fact, [shift], Period(shift.day, shift.day), forbids=forbids)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        rule, vocabulary, situation = scope.rule, scope.timetable.vocabulary, scope.situation
        pinned = {(row, shift.key) for row, shifts in enumerate(situation.pins) for shift in shifts}
        for column in scope.selector.columns:
            shift = scope.timetable.shifts[column]
            fixed, begun = scope.fixed_holders(shift), situation.has_begun(shift)
            partners = vocabulary.members(rule.other, shift.day)
            kept_partners = fixed.intersection(partners)
            strict, yielding = list[int](), list[int]()
            for row in vocabulary.members(rule.who, shift.day):
                stays = row in fixed or begun or (row, shift.key) in pinned
                if kept_partners - {row} or (stays and _is_accepted(scope, people[row], shift)):
                    continue
                if row in fixed:
                    rows.limit_crew(scope.source(False), (column,), partners, least=1)
                else:
                    (yielding if stays else strict).append(row)
            for forbids, beside in ((True, strict), (False, yielding)):
                if beside:
                    rows.limit_crew(scope.source(forbids), (column,), partners, least=1, beside=tuple(beside))


def _partner(rule: Rule, vocabulary: Vocabulary) -> str:
    """'a person with the skill senior', 'Bo', 'one of Bo and Cy', 'somebody else'."""
    other = rule.other
    if not other.words:
        return "somebody else"
    people = words.among(other, vocabulary, one=True)
    if not people.startswith("of "):
        return f"a {people}"
    return people.removeprefix("of ") if len(other.words) == 1 else f"one {people}"


def _cannot_move(scope: Scope, person: Person, shift: Shift) -> bool:
    return scope.situation.has_begun(shift) or shift in scope.situation.pins[person.row]


def _is_accepted(scope: Scope, person: Person, shift: Shift) -> bool:
    return any(shift.key in breach.keys for breach in scope.accepted(person))
