"""`team` with the unit `hours` or `cost`: a most for all of `who`. A shift counts where it starts."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import count, listed, number
from scheduler.domain.time import Period, day_label
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError
from scheduler.notices import Command, Notice
from scheduler.period.pay import Pay
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import paid_seconds
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import words
from scheduler.rules.counting import BREACH_SECONDS, in_each, stretches
from scheduler.rules.kind import Holders, Problem, Scope
from scheduler.rules.rows import Rows

# For each unit: how much of an amount is one of it, and how much makes a breach larger by 1.
UNITS = {"hours": (SECONDS, BREACH_SECONDS), "cost": (10_000, 100 * 10_000)}


def problems(rule: Rule) -> Iterator[Problem]:
    """As `TableKind.problems`."""
    if rule.min is not None:
        yield "min", f"a team's {rule.unit} can only have a max; leave min empty"
    if rule.per not in ("", "roster", "day", "week", "month"):
        yield "per", f"a team's {rule.unit} cannot be limited per {rule.per}; use day, week, month or roster"


def sentence(rule: Rule, vocabulary: Vocabulary, modal: str) -> str:
    """As `TableKind.sentence`."""
    who = f"{words.subject(rule.who, vocabulary)} together"
    limit = f"work at most {words.amount(rule.max or 0, 'hours', rule.jobs)}"
    if rule.unit == "cost":
        limit = f"cost at most {number(rule.max or 0)}" + f" for {words.some_jobs(rule.jobs)}" * bool(
            rule.jobs.words
        )
    return f"{who} {modal} {limit}{words.on_days(rule.days)} {in_each(rule.per)}"


def unpaid(rule: Rule, workplace: Workplace, today: date) -> Notice | None:
    """Why a ceiling on cost would leave somebody out from that day on, if it would."""
    day = max(today, rule.first_day or today)
    rows = Vocabulary(workplace.employees, ()).members(rule.who, day) if rule.unit == "cost" else ()
    team = (workplace.employees[row] for row in rows)
    return _no_pay(one.name for one in team if one.on(date.max).pay is None and day <= (one.last_day or day))


def _no_pay(people: Iterable[str]) -> Notice | None:
    if not (names := list(dict.fromkeys(people))):
        return None
    return Notice.of(
        f"{listed(names)} {'has' if len(names) == 1 else 'have'} no pay, so a ceiling on cost would not "
        "count them.",
        "Leave them out of `who`, or give their pay",
        Command.of("employee edit", "NAME", pay="N"),
    )


class _Stretch(NamedTuple):
    days: Period
    columns: tuple[int, ...]
    fixed: Sequence[tuple[int, Shift]]  # each a person's row and a shift


def _stretches(scope: Scope) -> list[_Stretch]:
    timetable, selector, per = scope.timetable, scope.selector, scope.rule.per
    found = list(stretches(per, timetable.period, timetable.period, timetable.first_weekday))
    found = list(timetable.rosters or found) if per in ("", "roster") else found
    fixed = [
        (person.row, shift)
        for person in scope.situation.people
        for shift in person.fixed
        if found[0].first <= shift.day <= found[-1].last
        and selector.days_of(shift)
        and _counts(scope, person.row, shift)
    ]
    return [
        _Stretch(days, columns, [pair for pair in fixed if pair[1].day in days])
        for days in found
        if (columns := tuple(c for c in selector.columns if timetable.shifts[c].day in days))
    ]


def _counts(scope: Scope, row: int, shift: Shift) -> bool:
    return not scope.rule.who.words or row in scope.timetable.vocabulary.members(scope.rule.who, shift.day)


def _pay(scope: Scope) -> Pay:
    return Pay(scope.situation.workplace)


def _amount(scope: Scope, row: int, shift: Shift) -> int:
    """What a place adds. A cost is without the overtime that other work brings on, so it is a least."""
    if scope.rule.unit == "hours":
        return paid_seconds(shift)
    return floor(
        (scope.shared(_pay).of_shift(scope.situation.people[row].employee, shift) or 0) * UNITS["cost"][0]
    )


def check(scope: Scope, holders: Holders, columns: Collection[int] | None) -> Iterator[Breach]:
    """A ceiling that only overtime passes is broken, but forbids nothing: the solvers cannot see it."""
    rule, shifts, (scale, size) = scope.rule, scope.timetable.shifts, UNITS[scope.rule.unit]
    most = int((rule.max or 0) * scale)
    for days, own, fixed in scope.shared(_stretches):
        if columns is not None and set(columns).isdisjoint(own):
            continue
        new = [(row, shifts[c]) for c in own for row in holders(c) if _counts(scope, row, shifts[c])]
        before, added = (sum(_amount(scope, *pair) for pair in some) for some in (fixed, new))
        forbids, total = before + added > max(most, before), before + added
        if added and not forbids and rule.unit == "cost":
            total = _with_overtime(scope, holders, [*fixed, *new])
        if added and (over := total - max(most, before)) > 0:
            # What people cost is private, and reasons are exported.
            fact = f"a cost {ceil(100 * (total - most) / max(1, most))}% above its ceiling"
            if rule.unit == "hours":
                fact = f"{count(Fraction(total, scale), 'hour')} (at most {number(rule.max or 0)})"
            held = list(dict.fromkeys(shift for _, shift in new))
            subject = day_label(days.first) + f" to {day_label(days.last)}" * (len(days) > 1)
            amount, far = Fraction(total, scale), ceil(over / size)
            yield scope.breach(subject, fact, held, days, forbids=forbids, size=far, amount=amount)


def _with_overtime(scope: Scope, holders: Holders, places: Iterable[tuple[int, Shift]]) -> int:
    """The cost beside each person's other work."""
    pay, people = scope.shared(_pay), scope.situation.people
    own, beside = defaultdict(list), defaultdict(list)
    for row, shift in places:
        own[row].append(shift)
    for column, shift in enumerate(scope.timetable.shifts if pay.has_thresholds else ()):
        for row in holders(column):
            beside[row].append(shift)
    costs = (
        pay.total(people[row].employee, shifts, (*beside[row], *people[row].fixed)).exact
        for row, shifts in own.items()
    )
    return floor(sum(cost or 0 for cost in costs) * UNITS["cost"][0])


def translate(scope: Scope, rows: Rows) -> None:
    """One total over people for each stretch."""
    rule, shifts, people = scope.rule, scope.timetable.shifts, scope.situation.people
    scale, size = UNITS[rule.unit]
    for days, columns, fixed in scope.shared(_stretches):
        able = [
            (person, column)
            for person in people
            for column in columns
            if rows.allowed[person.row, column] and _counts(scope, person.row, shifts[column])
        ]
        lacking = (
            one.name for one, c in able if rule.unit == "cost" and one.employee.on(shifts[c].day).pay is None
        )
        if why := _no_pay(lacking):
            raise FairshiftError(
                replace(why, text=f"Rule {rule.id} cannot be kept {words.during(days)}: {why.text}")
            )
        amounts = {
            (person.row, column): _amount(scope, person.row, shifts[column]) for person, column in able
        }
        most = int((rule.max or 0) * scale) - sum(_amount(scope, *pair) for pair in fixed)
        rows.limit_team_total(scope.source(True, days), amounts, max(0, most), size)
