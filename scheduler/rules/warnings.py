"""Rules and pins that mean something, but can never apply or never hold."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from fractions import Fraction
from itertools import chain, islice

from scheduler import limits
from scheduler.domain.packs import is_of_pack
from scheduler.domain.records import Days, Employee, Job, Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import count, listed, number
from scheduler.domain.time import DAY, Period, week_of
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError
from scheduler.notices import Command, Notice
from scheduler.period.person import Person
from scheduler.period.presence import skilled
from scheduler.period.shifts import job_shifts
from scheduler.period.situation import BEFORE_ALL, Situation
from scheduler.period.timetable import Selector, dates_of, only_dates
from scheduler.rules import words
from scheduler.rules.check import RosterCheck
from scheduler.rules.kind import Kind, Scope, TableKind, Work
from scheduler.rules.kinds import KINDS, is_must
from scheduler.rules.rows import Rows
from scheduler.rules.rulebook import Rulebook, rulebook_of, state_rules
from scheduler.rules.words import shifts_named
from solver.model import Totals

_WEEKS_FORCED = 26  # for so long a pattern is tried: the law's averages need that
_JOBS_TRIED = 10
_DAYS_TRIED = (371, 35, 7)  # the jobs of so many days are counted: the most that pass no limit
_PINS_SHOWN = 10


def warnings(workplace: Workplace, rules: Sequence[Rule], today: date) -> Iterator[tuple[Rule, str]]:
    """At most one sentence for each of some sound rules, judged on the coming year's jobs."""
    if not rules or not workplace.employees:
        return
    situation = _coming_days(workplace, today)
    book = Rulebook(situation)
    for rule in rules:
        beyond = (f"{_verdict(rule)}: {why}" for why in _out_of_reach(rule, book))
        if text := next(
            chain(_never_applies(rule, book), KINDS[rule.rule].doubts(rule, situation), beyond), ""
        ):
            yield rule, f"{text[0].upper()}{text[1:]}."
    fresh = {rule.id: rule for rule in rules}
    for own, other, text in chain(_dead_ends(situation), against_forced_work(workplace, today)):
        if entered := fresh.pop(own, None) or fresh.pop(other, None):
            yield entered, text


def require_possible(workplace: Workplace, rules: Sequence[Rule], today: date) -> None:
    """Refuse new rules that cannot be held to here, such as a pattern that another rule forbids."""
    for rule in rules:
        if why := KINDS[rule.rule].refusal(rule, workplace, today):
            raise FairshiftError(replace(why, text=f"Rule {rule.id} is refused: {why.text}"))
    for own, _, text in against_forced_work(workplace, today, rules):
        raise FairshiftError(f"Rule {own} is refused. {text}")


def against_forced_work(
    workplace: Workplace, today: date, rules: Iterable[Rule] | None = None
) -> Iterator[tuple[str, str, str]]:
    """The id of each must that lays down work, that of a standing rule which forbids it, and a sentence.

    Only the days that leave no choice of shift are tried, so what is found is certain.
    """
    standing = tuple(rule for rule in workplace.rules if not only_dates(rule.days))
    people = tuple(replace(one, budget=None, first_day=None, last_day=None) for one in workplace.employees)
    usual = replace(
        workplace, employees=people, rules=standing, leave=(), availability=(), pins=(), conflicts=()
    )
    for rule in workplace.rules if rules is None else rules:
        kind = KINDS[rule.rule]
        if type(kind).forced is TableKind.forced or not is_must(rule):
            continue
        begun = min((job.start.date() for job in workplace.jobs), default=today)
        first = max(today, begun, rule.first_day or today)
        days = Period(first, first + DAY * max(_WEEKS_FORCED * 7, 2 * len(rule.other.words)))
        with suppress(FairshiftError):  # past some limit, which a solve will say
            book = Rulebook(Situation(workplace=usual, period=days, as_of=BEFORE_ALL))
            if breach := next(_forbidden(book, kind, rule), None):
                text = f"The {kind.name} of rule {rule.id} cannot be worked: {breach.obstacle}."
                yield rule.id, breach.id or "", f"{text} Change one of the two."


def _forbidden(book: Rulebook, kind: TableKind, rule: Rule) -> Iterator[Breach]:
    for _, scope in book.entries_of([rule]):
        choices = kind.forced(scope)
        for person in filter(scope.asks_work_of, (book.people[row] for row in scope.rows)):
            certain = list(dict.fromkeys(shifts[0] for shifts in choices if not shifts[1:]))
            for breach in book.breaches(Work(person, certain, only_forbidding=True)):
                other, its_scope = book.entry_of(breach)
                if breach.forbids and (
                    not isinstance(other, TableKind) or other.is_certain(its_scope, breach)
                ):
                    yield breach


def _dead_ends(situation: Situation) -> Iterator[tuple[str, str, str]]:
    """As `against_forced_work`, for a rule by which one shift asks for another that is always forbidden."""
    first = situation.period.first
    workplace = replace(situation.workplace, leave=(), availability=())
    book = Rulebook(
        replace(
            situation, workplace=workplace, period=Period(first, min(situation.period.last, first + 34 * DAY))
        )
    )
    for kind, scope in book.entries:
        if not scope.rows or type(kind).unwanted is Kind.unwanted or is_of_pack(scope.rule.id):
            continue
        by_name: dict[str, dict[date, Shift]] = defaultdict(dict)
        for shift in (book.situation.shifts[column] for column in scope.selector.columns):
            if first + 14 * DAY <= shift.day < first + 21 * DAY and not shift.hourly:
                by_name[shift.name][shift.day] = shift
        for shifts in islice(by_name.values(), _JOBS_TRIED):
            people = (book.people[row] for row in scope.rows if scope.asks_work_of(book.people[row]))
            found = (
                _dead_end(book, kind, scope, one, shift)
                for one in islice(people, 3)
                for shift in shifts.values()
            )
            if (against := next(found, None)) and all(found):
                other = f"rule {against.id}" if against.id else "a person's own limits"
                text = f"Rule {scope.rule.id} and {other} cannot both hold for anybody who works "
                text += f"{next(iter(shifts.values())).name}: {against.obstacle}."
                yield scope.rule.id, against.id or "", text
                break


def _dead_end(book: Rulebook, kind: Kind, scope: Scope, person: Person, shift: Shift) -> Breach | None:
    """What forbids, beside the shift, every further one that would mend what it breaches alone."""
    for breach in kind.check(scope, Work(person, [shift])):
        wanted = (
            one for _, one in kind.wanted(scope, breach, person) if shift in breach.shifts and one != shift
        )
        found = (
            next(
                (b for b in book.obstacles(Work(person, [shift, one], True), one) if shift.key in b.keys),
                None,
            )
            for one in wanted
        )
        if (against := next(found, None)) and all(found):
            return against
    return None


def jobs_against_the_law(workplace: Workplace, jobs: Iterable[Job], today: date) -> Iterator[str]:
    """A sentence for each of some jobs whose next shift the pack keeps from all who have its skills."""
    settings, seen = workplace.settings, set()
    later = Period(today, date(limits.LAST_YEAR, 12, 31))
    team = workplace.employees or (Employee(name="Anybody"),)
    for job in jobs:
        shift = next(job_shifts(job, settings.zone, later), None)
        if (
            not shift
            or shift.hourly
            or (alike := (job.name, shift.clock(settings.zone), shift.skills)) in seen
        ):
            continue
        seen.add(alike)
        alone = Workplace(settings=settings, employees=team, jobs=(job,))
        situation = Situation(workplace=alone, period=Period(shift.day, shift.day), as_of=BEFORE_ALL)
        check, shift = RosterCheck(situation, {}), situation.shifts[0]
        able = (team[row].name for row in skilled(situation.people, situation.timetable)[:, 0].nonzero()[0])
        against = ([one for one in check.obstacles(name, shift) if is_of_pack(one.id)] for name in able)
        if (first := next(against, None)) and all(against):
            yield (
                f"Nobody could take {words.with_times(shift, settings.zone)} under the pack {settings.law}: "
                f"see rule {first[0].id}. Change the job, or tag it `standby` if it is time on call."
            )


def _coming_days(workplace: Workplace, today: date) -> Situation:
    """From the first job of this week or later, or else the first of all, as if nothing were published."""
    week, zone = week_of(today, workplace.settings.first_weekday), workplace.settings.zone
    later = Period(week, date(limits.LAST_YEAR, 12, 31))
    coming = [shift.day for job in workplace.jobs if (shift := next(job_shifts(job, zone, later), None))]
    first = min(coming or [job.start.date() for job in workplace.jobs], default=week)
    for days in _DAYS_TRIED:
        period = Period(first, first + DAY * (days - 1))
        situation = Situation(workplace=replace(workplace, pins=()), period=period, as_of=BEFORE_ALL)
        with suppress(FairshiftError):
            last = max((shift.day for shift in situation.shifts), default=first)
            return situation if last == period.last else replace(situation, period=Period(first, last))
    return replace(situation, workplace=replace(workplace, jobs=()))


def _never_applies(rule: Rule, book: Rulebook) -> Iterator[str]:
    situation, never = book.situation, "the rule can never apply"
    if not situation.vocabulary.spells(rule.who):
        yield f"`who` leaves nobody, so {never}"
    if rule.max is None and rule.min == 0:
        yield f"a min of 0 always holds, so {never}"
    last = dates_of(rule).last
    if last < situation.period.first and situation.shifts:
        earliest = min(job.start.date() for job in situation.workplace.jobs)
        if last < earliest:
            yield f"its last day, {last}, is before the first shift on {earliest}, so {never}"
    selector, days = book.selector(rule), _named_days(rule)
    if days is not None and not selector.named(*days):
        yield f"none of its days is between its first and last day, so {never}"
    elif situation.shifts and not selector.columns and not (rule.days.holidays or rule.days.cycles):
        if not book.selector(replace(rule, days=Days(), first_day=None, last_day=None)).columns:
            yield "`jobs` selects none of the coming shifts, so the rule does not apply to any"
        elif _lies_within(days, selector, situation.period):
            job = words.things("jobs", rule.jobs, one=True)
            yield f"no {job} falls on its days, so the rule does not apply to any"


def _named_days(rule: Rule) -> tuple[date, date] | None:
    """The first and last day on which the rule can hold, unless they are far apart."""
    days = dates_of(rule)
    return (days.first, days.last) if (days.last - days.first).days <= limits.STRETCH_DAYS else None


def _lies_within(days: tuple[date, date] | None, selector: Selector, period: Period) -> bool:
    """Whether the period shows enough of the rule's days to say that no job is on them."""
    if days:
        return period.covers(Period(*days))
    return (
        len(period) >= 7 and selector.in_force.first <= period.first and period.last <= selector.in_force.last
    )


def _out_of_reach(rule: Rule, book: Rulebook) -> Iterator[str]:
    """Counts the places against the minimums, as the rule states them for the solvers."""
    situation = book.situation
    if not situation.shifts or not KINDS[rule.rule].needs_places(rule):
        return
    rows, shifts = Rows(len(situation.people), len(situation.shifts)), situation.shifts
    state_rules(book.entries_of([rule]), situation.people, rows)
    for crews in rows.crews():
        for group in crews.groups:
            if crews.least > len(crews.people):
                yield f"`who` is only {count(len(crews.people), 'person', 'people')}"
            elif crews.least > (places := sum(shifts[job].maximum for job in group)):
                yield f"{words.shifts_named([shifts[job] for job in group])} can have only {places}"
    by_stretch: dict[Period, list[Totals]] = defaultdict(list)
    for row in rows.totals():
        if row.least and (stretch := rows.source(row).stretch):
            by_stretch[stretch].append(row)
    for stretch, totals in by_stretch.items():
        yield from _too_little_work(rule, situation, stretch, totals, rows.source(totals[0]).unit)


def _too_little_work(
    rule: Rule, situation: Situation, stretch: Period, totals: Sequence[Totals], unit: Fraction
) -> Iterator[str]:
    noun = "days" if rule.unit == "days off" else rule.unit or "jobs"
    terms = list(zip(totals[0].groups, totals[0].amounts, strict=True))
    for row in totals:
        for person in row.people:
            able, reached = situation.presence[person].able, 0
            for group, amount in terms:
                reached += amount * any(able[job] for job in group)
                if reached >= row.least:
                    break
            else:
                most = words.amount(reached * unit, noun, rule.jobs)
                yield f"{words.during(stretch)}, {situation.people[person].name} can take {most}"
    needed = sum(row.least * len(row.people) for row in totals)
    offered = 0
    for group, amount in terms:
        offered += amount * sum(situation.shifts[job].maximum for job in group)
        if offered >= needed:
            return
    if needed > offered:
        people = count(sum(len(row.people) for row in totals), "person needs", "people need")
        yield (
            f"{words.during(stretch)}, {people} {words.amount(needed * unit, noun, rule.jobs)}, "
            f"and the shifts give {number(offered * unit)}"
        )


def _verdict(rule: Rule) -> str:
    return (
        f"its min of {number(rule.min)} is out of reach"
        if rule.min and rule.unit != "days off"
        else "it cannot hold"
    )


def overridden(situation: Situation) -> Iterator[str]:
    """A warning for each person whose leave or employment dates override a pin."""
    for person in situation.people:
        lost: dict[str, list[Shift]] = defaultdict(list)
        for shift in situation.pins_entered.get(person.name, ()):
            if person.is_away_for(shift):
                breach = next(rulebook_of(situation).obstacles(Work(person, [shift]), shift))
                lost[breach.obstacle.removeprefix(f"{person.name} ")].append(shift)
        for why, shifts in lost.items():
            yield f"{person.name} is pinned to {shifts_named(shifts)}, but {why}, so the pin is set aside."


def require_consistent(situation: Situation) -> None:
    """Refuse pins that cannot all hold, and name them."""
    found = list(contradictions(situation))
    if found:
        more = [f"and {len(found) - _PINS_SHOWN} more"] if found[_PINS_SHOWN:] else []
        lines = "".join(f"\n  {line}" for line in (*found[:_PINS_SHOWN], *more))
        raise FairshiftError(
            Notice.of(
                f"These pins cannot hold from {situation.period}:{lines}",
                "To see them, and remove one",
                Command("pin list"),
                Command.of("pin remove", "NAME", "JOB"),
            )
        )


def contradictions(situation: Situation) -> Iterator[str]:
    """A sentence for each case of pins that break a rule that forbids work, or overfill a job."""
    pins = {person.name: shifts for person in situation.people if (shifts := situation.pins[person.row])}
    crews: dict[Shift, list[str]] = defaultdict(list)
    for name, shifts in pins.items():
        for shift in shifts:
            crews[shift].append(name)
    for breach in RosterCheck(situation, pins).faults() if pins else ():
        shifts = [
            shift for shift in breach.shifts if shift in (pins[breach.employee] if breach.employee else crews)
        ]
        names = (
            [breach.employee] if breach.employee else sorted({n for shift in shifts for n in crews[shift]})
        )
        named = listed([f"{shift.label} (id {shift.job})" for shift in shifts])
        verb = "is" if len(names) == 1 else "are"
        yield f"{listed(names)} {verb} pinned to {named}, but {breach.obstacle}."
    for shift, names in crews.items():
        if len(names) > shift.maximum:
            needs = f"{'needs' if shift.maximum == shift.people else 'takes at most'} "
            needs += count(shift.maximum, "person", "people")
            yield f"{shift.label} {needs}, but {listed(names)} are pinned to it."
