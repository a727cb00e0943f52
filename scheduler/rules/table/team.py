"""The rules about who works together: `team` and `with`."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import NamedTuple

from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import listed
from scheduler.domain.time import Period, day_label
from scheduler.period.person import Person
from scheduler.period.selector import Selector
from scheduler.period.situation import Situation
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import words
from scheduler.rules.kind import Holders, Problem, Side, TableKind
from scheduler.rules.rows import Rows
from scheduler.rules.scope import Scope
from solver.model import Group


class Team(TableKind):
    """A senior on every night. A breach's size is the number of people too few or too many."""

    name = "team"
    spellings = "crew, skill mix, mix"
    of_team = True
    cells = ("min", "max", "per")

    def problems(self, rule: Rule) -> Iterator[Problem]:
        if rule.per not in ("", "day", "moment"):
            yield (
                "per",
                f"a team rule is not per {rule.per}; use day or moment, or leave it empty for each job",
            )

    def needs_places(self, rule: Rule) -> bool:
        return bool(rule.min)

    def reach(self, rule: Rule) -> int:
        return 1

    def forbids(self, rule: Rule, side: Side) -> bool:
        return side == "max"

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        people = (
            f"{words.between(rule.min, rule.max)} {words.among(rule.who, vocabulary, words.is_one(rule))}"
        )
        people = people.replace("no of ", "none of ", 1) if rule.max == 0 else people
        days, modal = words.on_days(rule.days), self.modal(rule)
        if not rule.per:
            return f"every {words.things('jobs', rule.jobs, one=True)}{days} {modal} have {people}"
        jobs = f" {words.one_job(rule.jobs)}" if rule.jobs.words else ""
        modal = "may" if modal == "must" and not rule.min else modal
        when = "on each day" if rule.per == "day" else "at any moment"
        return f"{people} {modal} be working{jobs} {when}{days and ','}{days}"

    def overlap(self, rule: Rule, earlier: Breach, later: Breach) -> bool:
        return rule.per == "moment" and not set(earlier.keys).isdisjoint(later.keys)

    def wanted(self, scope: Scope, breach: Breach, person: Person | None) -> Iterator[tuple[int, Shift]]:
        members = scope.timetable.vocabulary.members(scope.rule.who, breach.first_day)
        return ((row, shift) for shift in breach.shifts for row in members)

    def check_team(self, scope: Scope, holders: Holders, columns: Collection[int] | None) -> Iterator[Breach]:
        rule, timetable = scope.rule, scope.timetable
        crews = scope.selector.shared(_crews, rule.per)
        if columns is not None:
            having = scope.selector.shared(_by_column, rule.per)
            crews = list(dict.fromkeys(crew for column in columns for crew in having.get(column, ())))
        for crew in crews:
            members = timetable.vocabulary.members(rule.who, crew.day)
            fixed = _fixed(scope, crew).intersection(members)
            there = fixed | {row for column in crew.columns for row in holders(column)}.intersection(members)
            too_many = 0 if rule.max is None else len(there) - max(int(rule.max), len(fixed))
            too_few = int(rule.min or 0) - len(there) if crew.day in timetable.period else 0
            if max(too_many, too_few) <= 0:
                continue
            names = listed([scope.situation.people[row].name for row in sorted(there)])
            limit = f"at most {int(rule.max or 0)}" if too_many > 0 else f"at least {int(rule.min or 0)}"
            fact = f"{len(there)} {words.among(rule.who, timetable.vocabulary, len(there) == 1)}"
            fact += f" ({names}; {limit})" if names else f" ({limit})"
            shifts = [
                timetable.shifts[column]
                for column in crew.columns
                if too_few > 0 or not there.isdisjoint(holders(column))
            ]
            yield scope.breach(
                None,
                fact,
                shifts,
                Period(crew.day, crew.day),
                forbids=too_many > 0,
                size=max(too_many, too_few),
                amount=len(there),
                subject=_label(scope, crew),
            )

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        rule, timetable, accepted = scope.rule, scope.timetable, scope.accepted(None)
        for crew in scope.selector.shared(_crews, rule.per):
            members, fixed = timetable.vocabulary.members(rule.who, crew.day), _fixed(scope, crew)
            others = tuple(row for row in members if row not in fixed) if fixed else members
            already = len(members) - len(others)
            if rule.max is not None:
                rows.limit_crew(scope.source(True), crew.columns, others, most=int(rule.max) - already)
            keys = {timetable.shifts[column].key for column in crew.columns}
            if (
                rule.min
                and crew.day in timetable.period
                and not any(keys <= set(one.keys) for one in accepted)
            ):
                rows.limit_crew(scope.source(False), crew.columns, others, least=int(rule.min) - already)


class _Crew(NamedTuple):
    """Shifts whose people are counted together."""

    day: date
    columns: Group
    settled: tuple[Shift, ...] = ()  # those of them that are not to be planned
    moment: datetime | None = None


def _crews(selector: Selector, per: str) -> list[_Crew]:
    timetable = selector.timetable
    if per == "moment":
        return list(_moments(selector))
    if not per:
        return [_Crew(timetable.shifts[column].day, (column,)) for column in selector.columns]
    return [
        _Crew(day, columns, tuple(filter(selector.has_job, timetable.settled_on.get(day, ()))))
        for day, columns in selector.columns_on.items()
    ]


def _moments(selector: Selector) -> Iterator[_Crew]:
    """The shifts that are running, from each start or end to the next."""
    timetable = selector.timetable
    shifts: list[tuple[int | None, Shift]] = [
        (column, timetable.shifts[column]) for column in selector.columns
    ]
    shifts += [(None, shift) for shift in timetable.settled if selector.days_of(shift)]
    starting = defaultdict(list)
    for column, shift in shifts:
        starting[shift.start].append((column, shift))
    running: list[tuple[int | None, Shift]] = []
    for moment in sorted({*starting, *(shift.end for _, shift in shifts)}):
        running = [pair for pair in running if pair[1].end > moment] + starting.get(moment, [])
        if columns := tuple(sorted(column for column, _ in running if column is not None)):
            settled = tuple(shift for column, shift in running if column is None)
            yield _Crew(moment.astimezone(timetable.zone).date(), columns, settled, moment)


def _by_column(selector: Selector, per: str) -> dict[int, list[_Crew]]:
    found = defaultdict(list)
    for crew in selector.shared(_crews, per):
        for column in crew.columns:
            found[column].append(crew)
    return found


def _fixed(scope: Scope, crew: _Crew) -> set[int]:
    """The rows of the people who are there whatever the roster says."""
    shifts = (*crew.settled, *(scope.timetable.shifts[column] for column in crew.columns))
    return {row for shift in shifts for row in scope.fixed_holders(shift)}


def _label(scope: Scope, crew: _Crew) -> str:
    if not scope.rule.per:
        return scope.timetable.shifts[crew.columns[0]].label
    moment = f" at {crew.moment.astimezone(scope.timetable.zone):%H:%M}" if crew.moment else ""
    jobs = f", {words.some_jobs(scope.rule.jobs)}" if scope.rule.jobs.words else ""
    return f"{day_label(crew.day)}{moment}{jobs}"


class With(TableKind):
    """A trainee only with a senior. As a must it yields only to a place that is pinned or fixed."""

    name = "with"
    spellings = "only with, works with, supervised by, paired with"
    of_team = needs_company = True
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
            f"{words.subject(rule.who, vocabulary)} {self.modal(rule)} work{jobs}{words.on_days(rule.days)} "
            f"only together with {_partner(rule, vocabulary)}"
        )

    def wishers(self, scope: Scope) -> Iterable[int]:
        is_wish = not scope.is_must and scope.selector.columns
        return scope.timetable.vocabulary.members(scope.rule.who, scope.selector.days[0]) if is_wish else ()

    def wanted(self, scope: Scope, breach: Breach, person: Person | None) -> Iterator[tuple[int, Shift]]:
        members = scope.timetable.vocabulary.members(scope.rule.other, breach.first_day)
        return ((row, breach.shifts[0]) for row in members)

    def check_team(self, scope: Scope, holders: Holders, columns: Collection[int] | None) -> Iterator[Breach]:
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
