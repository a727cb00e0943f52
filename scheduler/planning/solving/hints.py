"""Warnings and hints that are saved with a roster."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from datetime import timedelta
from fractions import Fraction

from scheduler.domain.roster import Roster, Shift
from scheduler.domain.tally import regulars, tallies
from scheduler.domain.text import HUNDREDTHS, count, listed, number
from scheduler.domain.time import Period, day_label
from scheduler.domain.verdict import worst_off
from scheduler.notices import Command, Notice
from scheduler.period.published import names_today, places_today
from scheduler.period.situation import Situation
from scheduler.planning.solving.problem import Problem
from scheduler.planning.solving.scoring import is_comparable
from scheduler.rules.built_in.hours import shortfalls
from scheduler.rules.check import RosterCheck
from scheduler.rules.kinds import sharing_out
from scheduler.rules.warnings import overridden

_MUCH = Fraction(3, 2)  # one person's figure "differs much" from another's at this ratio
_TRY_SHARE = (
    "To compare each person with the most that they could get",
    Command.of("config", "fairness", "share"),
)
_TOO_LONG = 14  # paid hours of jobs back to back
_NO_GAP = timedelta(hours=1)  # jobs closer together than this are back to back
_TIMES_WORST_OFF = 3  # in a row, with this roster, before carry-over is suggested


def notes_on(problem: Problem, roster: Roster, check: RosterCheck) -> Iterator[Notice]:
    """What the manager should know about a roster that a solver has just made."""
    situation, fairness = problem.situation, problem.situation.settings.fairness
    yield from _nobody_is_known(situation)
    yield from map(Notice, overridden(situation))
    if silent := [person.name for person in situation.unanswered]:
        have, work = ("has", "works") if len(silent) == 1 else ("have", "work")
        yield Notice(
            f"{listed(silent, len(silent))} {have} not answered for these days, and {work} only if need be."
        )
    yield from _too_few_hours(situation, check)
    yield from _debts(situation, roster)
    yield from _no_rest(situation, roster)
    if roster.replanned:
        yield Notice("A re-plan moves no shift for fairness alone, unless it is solved with --fresh.")
    if unlike := sorted(one.period for one in situation.preceding if not is_comparable(situation, one)):
        yield Notice(
            f"Fairness was measured in another way from {listed([str(one) for one in unlike])}, so this "
            "roster does not make up for who was better or worse off then."
        )
    if fairness == "points":
        yield from _unlike_people(problem)
        yield from () if roster.replanned else _uneven_work(situation, roster)
    if not situation.settings.carry_over and not roster.replanned:
        yield from _always_worst_off(situation, roster)


def _nobody_is_known(situation: Situation) -> Iterator[Notice]:
    """For the first roster after a rota that was imported or made by hand, and gave only names."""
    if situation.is_replan or {one.solver for one in situation.past_year} != {"hand"}:
        return
    team = [person.employee for person in situation.people]
    unknown: dict[str, tuple[str, dict[str, str]]] = {}
    if not any(one.skills or one.role for one in team):
        unknown["role"] = "can do any shift", {"skills": "ROLE"}
    if all(one.contract_hours is None and one.budget is None for one in team):
        unknown["hours"] = "is to work as much as the others", {"contract_hours": "N"}
    if unknown:
        taken = " and ".join(text for text, _ in unknown.values())
        options = {name: value for _, option in unknown.values() for name, value in option.items()}
        yield Notice.of(
            f"Nobody's {' or '.join(unknown)} {'are' if 'hours' in unknown else 'is'} known, so this roster "
            f"takes it that, as far as the rules allow, everybody {taken}.",
            "If that is not so, solve again after",
            Command.of("employee edit", "NAME", **options),
        )


def _too_few_hours(situation: Situation, check: RosterCheck) -> Iterator[Notice]:
    """Of whole weeks only: the rest of a part week may make it up."""
    short: dict[Period, list[str]] = defaultdict(list)
    for person in situation.people:
        for week, hours in shortfalls(situation, person, check.shifts_of(person)):
            short[week].append(f"{person.name} by {count(hours, 'hour')}")
    for week in filter(situation.period.covers, sorted(short)):
        yield Notice(
            f"Short of their minimum hours in the week of {day_label(week.first)}: {listed(short[week])}."
        )


def _debts(situation: Situation, roster: Roster) -> Iterator[Notice]:
    """Hours that were lost in the last roster by people who make none of them up."""
    last = max(situation.carried_rosters, key=lambda one: one.period, default=None)
    places = places_today(last, situation.workplace.employees) if last else ()
    missed = [one for one in places if not one.worked]
    without_more = {one.name for one in roster.people if one.due_hours and one.hours <= one.due_hours}
    for person, balance in zip(situation.people, situation.balances, strict=True):
        days = {one.shift.day for one in missed if one.employee == person.name}
        if days and balance < 0 and person.name in without_more and (days := days - person.leave_days):
            yield Notice.of(
                f"{person.name} owes {count(-balance, 'hour')}, and this roster makes none of that up.",
                "To write off what they missed",
                *(Command.of("leave add", person.name, day, kind="unpaid") for day in sorted(days)),
            )


def _no_rest(situation: Situation, roster: Roster) -> Iterator[Notice]:
    """The first case of a very long day that only the lack of any `rest_hours` allows."""
    unlimited = {person.name for person in situation.people if not person.rest}
    stints: dict[str, list[Shift]] = defaultdict(list)
    for place in (one for one in roster.places if one.employee in unlimited and one.shift.hours):
        stint = stints[place.employee]
        if stint and place.shift.start - stint[-1].end >= _NO_GAP:
            stint.clear()
        stint.append(place.shift)
        if len(stint) > 1 and (hours := sum(shift.hours for shift in stint)) > _TOO_LONG:
            yield Notice.of(
                f"{place.employee} works {count(hours, 'hour')} on end from {day_label(stint[0].day)}, since "
                "no rest between shifts is set.",
                "To set one",
                Command.of("config", "rest_hours", 11),
            )
            return


def _unlike_people(problem: Problem) -> Iterator[Notice]:
    """Points compare badly where people rate on different scales or work very different hours."""
    model, unit = problem.model, Fraction(problem.translation.satisfaction_unit, HUNDREDTHS)
    compared = model.scoring.counted & model.allowed.any(axis=1)
    able = [person for person in problem.situation.people if compared[person.row]]
    sums, counts = model.satisfaction.sum(axis=1).tolist(), model.allowed.sum(axis=1).tolist()
    averages = {person.name: unit * sums[person.row] / counts[person.row] for person in able}
    budgets = {person.name: person.budget for person in able if person.budget is not None}
    if apart := _far_apart(averages):
        yield Notice.of(
            f"Rating scales differ much (averages: {apart}), so low raters get more work.", *_TRY_SHARE
        )
    elif apart := _far_apart(budgets):
        yield Notice.of(
            f"Budgets differ much ({apart}), and under points a part-timer looks worst off.", *_TRY_SHARE
        )


def _uneven_work(situation: Situation, roster: Roster) -> Iterator[Notice]:
    """Where equal colleagues' hours or nights differ by half, and by more than one job."""
    worked, zone = tallies(roster), situation.settings.zone
    nights = [
        column
        for column, shift in enumerate(situation.all_shifts)
        if shift.is_night(zone, situation.settings.night)
    ]
    equals: dict[Hashable, list[str]] = defaultdict(list)
    for one in regulars(roster):
        person = situation.named[one.name]
        presence, most = situation.presence[person.row], person.employee.max_hours_per_week
        can_work_nights = presence.able[nights].any()
        equals[one.presence, one.due_hours, one.budget, most, person.skills, can_work_nights].append(one.name)
    longest = max(presence.longest_job for presence in situation.presence)
    evened = sharing_out(situation.workplace)
    found, commands = [], [Command.of("config", "fairness", "burden")]
    for noun, one_job, option, has_rule in (
        ("hours", longest, {"unit": "hours"}, any(rule.unit == "hours" for rule in evened)),
        ("nights", Fraction(1), {"jobs": "nights"}, any(rule.jobs.words for rule in evened)),
    ):
        figures = ({name: getattr(worked[name], noun) for name in names} for names in equals.values())
        if not has_rule and (apart := next(filter(None, (_far_apart(one, one_job) for one in figures)), "")):
            found.append(f"{noun} ({apart})")
            commands.append(Command.of("rule add", "even", **option))
    if found:
        yield Notice.of(
            f"Equal colleagues have very different {' and '.join(found)}, because points compare ratings "
            "and not work.",
            "To even that out, solve again after",
            *commands,
        )


def _always_worst_off(situation: Situation, roster: Roster) -> Iterator[Notice]:
    earlier = sorted(situation.past_year, key=lambda one: one.period)[1 - _TIMES_WORST_OFF :]
    if len(earlier) < _TIMES_WORST_OFF - 1:
        return
    always = [one.name for one in worst_off(roster)]
    for each in (*earlier, roster):
        names, lowest = names_today(each, situation.workplace.employees), worst_off(each)
        behind = {names[one.name] for one in lowest} if len(lowest) < len(regulars(each)) else set()
        always = [name for name in always if name in behind]
    if always:
        yield Notice.of(
            f"{listed(always)} {'is' if len(always) == 1 else 'are'} worst off for the third roster running.",
            "To put first whoever had the worse weeks",
            Command.of("config", "carry_over", 4),
        )


def _far_apart(figures: Mapping[str, Fraction], allowance: Fraction = Fraction(0)) -> str:
    """'Bo 8 and Ada 40', if the highest passes the lowest by half, and by more than the allowance."""
    if not figures:
        return ""
    low, high = min(figures, key=figures.__getitem__), max(figures, key=figures.__getitem__)
    if figures[high] <= figures[low] + allowance or figures[high] < _MUCH * figures[low]:
        return ""
    return f"{low} {number(figures[low])} and {high} {number(figures[high])}"
