"""The rules about who works together: `team` and `with`."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, datetime
from itertools import combinations, pairwise, product
from math import ceil, comb, gcd, prod
from typing import NamedTuple

from scheduler import limits
from scheduler.domain.need import post_of
from scheduler.domain.records import Rule, Selection
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import listed
from scheduler.domain.time import DAY, Period, day_label, week_of
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError
from scheduler.notices import Notice
from scheduler.period.person import Person
from scheduler.period.situation import Situation
from scheduler.period.timetable import Selector
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import words
from scheduler.rules.counting import length_of
from scheduler.rules.kind import Holders, Problem, Scope, Side, TableKind
from scheduler.rules.rows import People, Rows
from scheduler.rules.table import ceilings
from solver.model import Group

_SHORTEST_STEP = 15  # minutes
_WHEN = {"day": "on each day", "week": "in each week", "moment": "at any moment"}


class _Together(NamedTuple):
    """Shifts whose people are counted together."""

    days: Period
    columns: Group
    settled: tuple[Shift, ...] = ()  # those of them that are not to be planned
    span: tuple[datetime, datetime] | None = None  # of a moment: from one start or end to the next
    need: Shift | None = None  # by the hour, what is needed then
    is_needed: bool = True  # not while shifts by the hour may run, but need not
    steps: int = 1  # by the hour, how long it lasts: a breach counts for each


class _Finding(NamedTuple):
    """What is wrong with one `_Together`."""

    about: _Together
    who: tuple[int, ...]  # those who are there, or the one who is alone
    forbids: bool
    size: int
    shifts: tuple[Shift, ...]


class _OfTeams(TableKind):
    of_team = True

    def reach(self, rule: Rule) -> int:
        return 0 if not rule.per else length_of(rule.per) or 1

    def by_the_clock(self, scope: Scope) -> bool:
        return scope.rule.per == "moment" or any(one.span for one in scope.shared(_togethers))


class Team(_OfTeams):
    """A senior on every night. A breach's size is the number of people too few or too many.

    With the unit `hours` or `cost` it is one of the `ceilings`.
    """

    name = "team"
    spellings = "crew, skill mix, mix"
    cells = ("min", "max", "unit", "per")
    units = ("people", *ceilings.UNITS)

    def problems(self, rule: Rule) -> Iterator[Problem]:
        if rule.unit in ceilings.UNITS:
            yield from ceilings.problems(rule)
        elif rule.per and rule.per not in _WHEN:
            fix = "use day, week or moment, or leave it empty for each shift"
            yield "per", f"a team rule is not per {rule.per}; {fix}"
        elif rule.who.each and rule.who.negated:
            yield "who", "`each` counts the skills that are listed; leave out `not`"

    def refusal(self, rule: Rule, workplace: Workplace, today: date) -> Notice | None:
        return ceilings.unpaid(rule, workplace, today)

    def needs_places(self, rule: Rule) -> bool:
        return bool(rule.min) and not rule.who.each

    def is_audited(self, rule: Rule) -> bool:
        return rule.unit != "cost"

    def asks_for(self, rule: Rule, shift: Shift) -> int:
        is_of_shift = not rule.per or (rule.per == "moment" and shift.hourly)
        return int(rule.min or 0) if is_of_shift else 0

    def by_the_clock(self, scope: Scope) -> bool:
        return scope.rule.unit in ceilings.UNITS or super().by_the_clock(scope)

    def forbids(self, rule: Rule, side: Side) -> bool:
        return side == "max"

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        days, modal = words.on_days(rule.days), self.modal(rule)
        if rule.unit in ceilings.UNITS:
            return ceilings.sentence(rule, vocabulary, modal)
        people = f"{words.between(rule.min, rule.max)} {_counted(rule, vocabulary, words.is_one(rule))}"
        people = people.replace("no of ", "none of ", 1) if rule.max == 0 else people
        if not rule.per and not vocabulary.are_hourly(rule.jobs):
            return f"every {words.things('jobs', rule.jobs, one=True)}{days} {modal} have {people}"
        jobs = f" {words.one_job(rule.jobs)}" if rule.jobs.words else ""
        modal = "may" if modal == "must" and not rule.min else modal
        when = _WHEN[rule.per or "moment"].replace("any", "every" if rule.min else "any")
        return f"{people} {modal} be working{jobs} {when}{days and ','}{days}"

    def overlap(self, rule: Rule, earlier: Breach, later: Breach) -> bool:
        is_by_the_hour = any(shift.hourly for shift in later.shifts)
        return rule.per == "moment" and not is_by_the_hour and not set(earlier.keys).isdisjoint(later.keys)

    def wanted(self, scope: Scope, breach: Breach, person: Person | None) -> Iterator[tuple[int, Shift]]:
        members = (
            () if scope.rule.unit in ceilings.UNITS else _members(scope, scope.rule.who, breach.first_day)
        )
        return ((row, shift) for shift in breach.shifts for row in members)

    def check_team(self, scope: Scope, holders: Holders, columns: Collection[int] | None) -> Iterator[Breach]:
        rule, vocabulary = scope.rule, scope.timetable.vocabulary
        if rule.unit in ceilings.UNITS:
            yield from ceilings.check(scope, holders, columns)
            return
        for one in _joined(self._findings(scope, holders, columns)):
            heads = sum(not set(crew).isdisjoint(one.who) for crew in _crews(scope, one.about.days.first))
            names = listed([scope.situation.people[row].name for row in one.who])
            limit = f"at most {int(rule.max or 0)}" if one.forbids else f"at least {int(rule.min or 0)}"
            fact = f"{heads} {_counted(rule, vocabulary, heads == 1)} ({names}{names and '; '}{limit})"
            label, days = _label(scope, one.about), one.about.days
            yield scope.breach(
                label, fact, one.shifts, days, forbids=one.forbids, size=one.size, amount=heads
            )

    def _findings(
        self, scope: Scope, holders: Holders, columns: Collection[int] | None
    ) -> Iterator[_Finding]:
        rule, shifts = scope.rule, scope.timetable.shifts
        for one in _concerned(scope, columns):
            members = _members(scope, rule.who, one.days.first)
            fixed = _fixed(scope, one).intersection(members)
            there = fixed | {row for column in one.columns for row in holders(column)}.intersection(members)
            crews = _crews(scope, one.days.first, among=there)
            new = [len(there.intersection(crew)) for crew in crews if fixed.isdisjoint(crew)]
            room = len(new) if rule.max is None else max(0, int(rule.max) - len(crews) + len(new))
            lacking = int(rule.min or 0) - len(crews) if _is_due(scope, one) else 0
            if len(new) > room:
                # Crews are too many in as many ways as people can be picked from one crew more than may work.
                size = sum(map(prod, combinations(new, room + 1))) if rule.who.each else len(new) - room
                held = tuple(
                    shifts[column] for column in one.columns if not there.isdisjoint(holders(column))
                )
                yield _Finding(one, tuple(sorted(there)), True, size * one.steps, held)
            elif lacking > 0:
                idle = len(rule.who.words) - len(crews)
                size = max(1, comb(idle, lacking - 1)) if rule.who.each else lacking
                wanting = (one.need,) if one.need else tuple(shifts[column] for column in one.columns)
                yield _Finding(one, tuple(sorted(there)), False, size * one.steps, wanting)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        rule, accepted = scope.rule, scope.accepted(None)
        if rule.unit in ceilings.UNITS:
            ceilings.translate(scope, rows)
            return
        for one in scope.shared(_togethers):
            crews, fixed = _crews(scope, one.days.first), _fixed(scope, one)
            others = [crew for crew in crews if fixed.isdisjoint(crew)]
            already, everybody = len(crews) - len(others), tuple(row for crew in others for row in crew)
            if rule.max is not None and rule.who.each:
                _limit_crews(scope, one, others, max(0, int(rule.max) - already), rows)
            elif rule.max is not None:
                rows.limit_crew(
                    scope.source(True, times=one.steps), one.columns, everybody, most=int(rule.max) - already
                )
            keys = (
                {one.need.key} if one.need else {scope.timetable.shifts[column].key for column in one.columns}
            )
            least = int(rule.min or 0) - already
            if least <= 0 or not _is_due(scope, one) or any(keys <= set(breach.keys) for breach in accepted):
                continue
            source = scope.source(False, times=one.steps)
            if not rule.who.each:
                rows.limit_crew(source, one.columns, everybody, least=least)
            # Enough crews work if, however one too few of them are set aside, somebody of the others does.
            for some in combinations(others, max(0, len(others) - least + 1)) if rule.who.each else ():
                rows.limit_crew(source, one.columns, tuple(sorted(set[int]().union(*some))), least=1)


def _limit_crews(scope: Scope, one: _Together, crews: Sequence[People], most: int, rows: Rows) -> None:
    """Of any crews that are one more than `most`, no people who are one from each all work."""
    source = scope.source(True, times=one.steps)
    if most == 1 and scope.is_must and sum(map(len, crews)) == len(set[int]().union(*crews)):
        for at, crew in enumerate(crews):
            if later := tuple(sorted(row for other in crews[at + 1 :] for row in other)):
                rows.limit_crew(source, one.columns, later, most=0, beside=crew)
        return
    sets = list(combinations(crews, most + 1))
    if sum(prod(map(len, some)) for some in sets) > limits.COMBINATIONS:
        raise FairshiftError(
            f"Under rule {scope.rule.id}, people of different crews can meet in more than "
            f"{limits.COMBINATIONS:,} ways, which is the limit. Make it a must with a max of 1, "
            "or use a rule for fewer crews."
        )
    for picked in (tuple(sorted(set(each))) for some in sets for each in product(*some)):
        rows.limit_crew(source, one.columns, picked, most=len(picked) - 1)


class With(_OfTeams):
    """A trainee only with a senior. As a must it yields only to a place that is pinned or fixed."""

    name = "with"
    spellings = "only with, works with, supervised by, paired with"
    needs_company = True
    cells = ("per", "other")
    other = "people"

    def problems(self, rule: Rule) -> Iterator[Problem]:
        if rule.per not in ("", "day", "moment"):
            yield (
                "per",
                f"a with rule is not per {rule.per}; use day or moment, or leave it empty for each shift",
            )

    def doubts(self, rule: Rule, situation: Situation) -> Iterator[str]:
        who, others = (
            situation.vocabulary.members(one, situation.period.first) for one in (rule.who, rule.other)
        )
        for row in who if len(others) < 2 else ():
            if not set(others) - {row}:
                name = situation.workplace.employees[row].name
                yield f"it cannot hold for {name}: nobody else is in `other`"
        shifts = [situation.shifts[column] for column in Selector(rule, situation.timetable).columns]
        if shifts and not rule.per and all(shift.maximum < 2 for shift in shifts):
            yield "it cannot hold: none of its shifts has a second place"

    def forbids(self, rule: Rule, side: Side) -> bool:
        return True

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        jobs = f" {words.some_jobs(rule.jobs)}" if rule.jobs.words else ""
        partner = _partner(rule, vocabulary)
        only = {"day": f"on days when {partner} does", "moment": f"while {partner} does"}
        return (
            f"{words.subject(rule.who, vocabulary)} {self.modal(rule)} work{jobs}{words.on_days(rule.days)} "
            f"only {only.get(rule.per, f'together with {partner}')}"
        )

    def wishers(self, scope: Scope) -> Iterable[int]:
        is_wish = not scope.is_must and scope.selector.columns
        return _members(scope, scope.rule.who, scope.selector.days[0]) if is_wish else ()

    def wanted(self, scope: Scope, breach: Breach, person: Person | None) -> Iterator[tuple[int, Shift]]:
        return ((row, breach.shifts[0]) for row in _members(scope, scope.rule.other, breach.first_day))

    def check_team(self, scope: Scope, holders: Holders, columns: Collection[int] | None) -> Iterator[Breach]:
        zone, partner = scope.timetable.zone, _partner(scope.rule, scope.timetable.vocabulary)
        for one in _joined(self._findings(scope, holders, columns)):
            when = " that day" * (scope.rule.per == "day")
            if span := one.about.span:
                when = " from {:%H:%M} to {:%H:%M}".format(*(at.astimezone(zone) for at in span))
            fact, person = (
                f"{one.shifts[0].label} without {partner}{when}",
                scope.situation.people[one.who[0]],
            )
            yield scope.breach(person, fact, one.shifts, one.about.days, forbids=one.forbids, size=one.size)

    def _findings(
        self, scope: Scope, holders: Holders, columns: Collection[int] | None
    ) -> Iterator[_Finding]:
        rule, timetable = scope.rule, scope.timetable
        togethers = list(_concerned(scope, columns))
        if columns is None and scope.is_must and not rule.per:
            begun = (one for one in timetable.settled if one.day in timetable.period and not one.hourly)
            togethers += [
                _Together(Period(one.day, one.day), (), (one,))
                for one in begun
                if scope.selector.days_of(one)
            ]
        for one in togethers:
            new = [(row, timetable.shifts[column]) for column in one.columns for row in holders(column)]
            fixed = [(row, shift) for shift in _shifts(scope, one) for row in scope.fixed_holders(shift)]
            there = {row for row, _ in (*new, *fixed)}
            partners = there.intersection(_members(scope, rule.other, one.days.first))
            for row in sorted(there.intersection(_members(scope, rule.who, one.days.first))):
                if not partners - {row}:
                    own = tuple(shift for holder, shift in (*new, *fixed) if holder == row)
                    stays = any(holder == row for holder, _ in fixed) or row in _immovable(scope, one)
                    yield _Finding(one, (row,), not stays, one.steps, own)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        rule = scope.rule
        for one in scope.shared(_togethers):
            fixed, immovable = _fixed(scope, one), _immovable(scope, one)
            partners = _members(scope, rule.other, one.days.first)
            kept_partners, keys = fixed.intersection(partners), {shift.key for shift in _shifts(scope, one)}
            strict, yielding = list[int](), list[int]()
            for row in _members(scope, rule.who, one.days.first):
                stays = row in fixed or row in immovable
                is_accepted = stays and any(
                    not keys.isdisjoint(old.keys) for old in scope.accepted(people[row])
                )
                if kept_partners - {row} or is_accepted:
                    continue
                if row in fixed:
                    source, others = (
                        scope.source(False, times=one.steps),
                        tuple(p for p in partners if p != row),
                    )
                    rows.limit_crew(source, one.columns, others, least=1, account=row)
                else:
                    (yielding if stays else strict).append(row)
            for forbids, beside in ((True, strict), (False, yielding)):
                if beside:
                    source = scope.source(forbids, times=one.steps)
                    rows.limit_crew(source, one.columns, partners, least=1, beside=tuple(beside))


def _immovable(scope: Scope, one: _Together) -> Collection[int]:
    """The rows of those whom no plan could take off the shifts."""
    shifts, situation = [scope.timetable.shifts[column] for column in one.columns], scope.situation
    if all(map(situation.has_begun, shifts)):
        return range(len(situation.people))
    pinned = scope.shared(_pinned)
    return {row for shift in shifts for row in pinned.get(shift.key, ())}


def _pinned(scope: Scope) -> dict[str, list[int]]:
    found = defaultdict(list)
    for row, shifts in enumerate(scope.situation.pins):
        for shift in shifts:
            found[shift.key].append(row)
    return found


def _partner(rule: Rule, vocabulary: Vocabulary) -> str:
    """'a person with the skill senior', 'Bo', 'one of Bo and Cy', 'somebody else'."""
    other = rule.other
    if not other.words:
        return "somebody else"
    people = words.among(other, vocabulary, one=True)
    if not people.startswith("of "):
        return f"a {people}"
    return people.removeprefix("of ") if len(other.words) == 1 else f"one {people}"


def _counted(rule: Rule, vocabulary: Vocabulary, one: bool) -> str:
    """What follows a head count."""
    return (
        f"of the crews {listed(rule.who.words, 8)}"
        if rule.who.each
        else words.among(rule.who, vocabulary, one)
    )


def _members(scope: Scope, who: Selection, day: date) -> People:
    return scope.timetable.vocabulary.members(
        who, max(day, scope.timetable.period.first) if scope.rule.per == "week" else day
    )


def _crews(scope: Scope, day: date, among: set[int] | None = None) -> list[People]:
    """Those who count as one: each member or, after `each`, all who have a skill. Some must be `among`."""
    who = scope.rule.who
    if not who.each:
        return [(row,) for row in (_members(scope, who, day) if among is None else among)]
    crews = (_members(scope, Selection((word,)), day) for word in who.words)
    return [crew for crew in crews if among is None or not among.isdisjoint(crew)]


def _is_due(scope: Scope, one: _Together) -> bool:
    """Whether a `min` holds. A week may yet get its people on days that are not known."""
    timetable = scope.timetable
    is_whole = (
        len(one.days) == 1 or one.days.last <= timetable.period.last or one.days.last in timetable.known
    )
    return one.is_needed and one.days.overlaps(timetable.period) and is_whole


def _togethers(scope: Scope) -> list[_Together]:
    selector, timetable, per = scope.selector, scope.timetable, scope.rule.per
    if per in ("day", "week"):
        days = list(selector.columns_on)
        firsts = (
            dict.fromkeys(week_of(day, timetable.first_weekday) for day in days) if per == "week" else days
        )
        return [
            _Together(
                stretch,
                tuple(sorted({column for day in stretch for column in selector.columns_on.get(day, ())})),
                tuple(
                    one
                    for day in stretch
                    if selector.has_day(day)
                    for one in timetable.settled_on.get(day, ())
                    if selector.has_job(one)
                ),
            )
            for stretch in (Period(first, first + DAY * 6 * (per == "week")) for first in firsts)
        ]
    found: list[_Together] = []
    posts: dict[object, list[tuple[int | None, Shift]]] = defaultdict(list)
    others = (one for one in (*timetable.settled, *scope.situation.need) if selector.days_of(one))
    for column, shift in [
        *((c, timetable.shifts[c]) for c in selector.columns),
        *((None, one) for one in others),
    ]:
        if per or shift.hourly:
            posts[per or post_of(shift)].append((column, shift))
        elif column is not None:
            found.append(_Together(Period(shift.day, shift.day), (column,)))
    return [*found, *(one for shifts in posts.values() for one in _moments(scope, shifts))]


def _moments(scope: Scope, shifts: Sequence[tuple[int | None, Shift]]) -> Iterator[_Together]:
    """The shifts that are running, from each start or end to the next."""
    starting = defaultdict(list)
    for column, shift in shifts:
        starting[shift.start].append((column, shift))
    running: list[tuple[int | None, Shift]] = []
    edges = sorted({*starting, *(shift.end for _, shift in shifts)})
    # Steps are counted on a grid that one person's times cannot move, so that those change no other breach.
    needs = (int(at.timestamp()) // 60 for _, one in shifts if one.is_need for at in (one.start, one.end))
    step = 60 * max(_SHORTEST_STEP, gcd(scope.situation.settings.step, *needs))
    for start, end in pairwise(edges):
        running = [pair for pair in running if pair[1].end > start] + starting.get(start, [])
        if columns := tuple(sorted(column for column, _ in running if column is not None)):
            need = next((shift for _, shift in running if shift.is_need), None)
            day = need.day if need else start.astimezone(scope.timetable.zone).date()
            steps = ceil(end.timestamp() / step) - ceil(start.timestamp() / step)
            yield _Together(
                Period(day, day),
                columns,
                tuple(shift for column, shift in running if column is None and not shift.is_need),
                (start, end),
                need,
                is_needed=not all(shift.is_chosen for _, shift in running),
                steps=steps if any(shift.hourly for _, shift in running) else 1,
            )


def _concerned(scope: Scope, columns: Collection[int] | None) -> list[_Together]:
    """All, or those in which one of the columns has a part."""
    togethers = scope.shared(_togethers)
    if columns is None:
        return togethers
    having = scope.shared(_by_column)
    return [togethers[at] for at in sorted({at for column in columns for at in having.get(column, ())})]


def _by_column(scope: Scope) -> dict[int, list[int]]:
    found = defaultdict(list)
    for at, one in enumerate(scope.shared(_togethers)):
        for column in one.columns:
            found[column].append(at)
    return found


def _joined(findings: Iterable[_Finding]) -> list[_Finding]:
    """With moments that follow one another, and have the same people wrong, as one."""
    found: list[_Finding] = []
    running: dict[object, int] = {}
    for one in findings:
        span, alike = (
            one.about.span,
            (one.about.days, one.who, one.forbids, one.about.need and post_of(one.about.need)),
        )
        at = running.pop((alike, span[0]), None) if span else None
        if span and at is not None and (earlier := found[at]).about.span:
            about = earlier.about._replace(span=(earlier.about.span[0], span[1]))
            shifts = tuple(dict.fromkeys((*earlier.shifts, *one.shifts)))
            found[at] = earlier._replace(about=about, size=earlier.size + one.size, shifts=shifts)
        else:
            at = len(found)
            found.append(one)
        running[alike, span and span[1]] = at
    return [one._replace(size=max(1, one.size)) for one in found]


def _shifts(scope: Scope, one: _Together) -> list[Shift]:
    return [*one.settled, *(scope.timetable.shifts[column] for column in one.columns)]


def _fixed(scope: Scope, one: _Together) -> set[int]:
    """The rows of the people who are there whatever the roster says."""
    return {row for shift in _shifts(scope, one) for row in scope.fixed_holders(shift)}


def _label(scope: Scope, one: _Together) -> str:
    rule, zone, shift = scope.rule, scope.timetable.zone, scope.timetable.shifts[one.columns[0]]
    jobs = f", {words.some_jobs(rule.jobs)}" if rule.jobs.words else ""
    if not one.span:
        return (
            f"{'The week of ' * (rule.per == 'week')}{day_label(one.days.first)}{jobs}"
            if rule.per
            else shift.label
        )
    hours = "{:%H:%M}-{:%H:%M}".format(*(at.astimezone(zone) for at in one.span))
    return (
        f"{day_label(one.days.first)} {hours}{jobs}" if rule.per else f"{(one.need or shift).label} {hours}"
    )
