"""The parts from which rules, premiums and breaches are put into a manager's words."""

from collections.abc import Sequence
from datetime import date, datetime, tzinfo
from decimal import Decimal

from scheduler.domain.records import Days, Premium, Rule, Selection
from scheduler.domain.roster import Shift
from scheduler.domain.text import Number, count, fold, listed, number
from scheduler.domain.time import WEEKDAYS, Period, day_label
from scheduler.period.pay import CONTRACT
from scheduler.period.vocabulary import NIGHTS, Vocabulary, is_age, is_description

_MOST_LISTED = 8
_DAYS_WITHOUT_YEAR = 180
_SINGULAR = {"jobs": "shift", "hours": "hour", "days": "day", "days off": "day off", "weekends": "weekend"}


def with_times(shift: Shift, zone: tzinfo) -> str:
    """'Night (Tue 5 Jan 22:00-06:00)', or with a location 'Desk (North, Tue 5 Jan 09:00-13:00)'."""
    where = f"{shift.location}, " if shift.location else ""
    clock = shift.clock(zone)
    return f"{shift.name} ({where}{day_label(shift.day)}{f' {clock}' * (clock not in shift.name)})"


def shifts_named(shifts: Sequence[Shift], most: int = 3) -> str:
    """'Tue 5 Jan, Night; Wed 6 Jan, Night and 2 other shifts'. Labels have commas of their own."""
    labels = [shift.label for shift in shifts]
    if len(labels) > most:
        labels[most - 1 :] = [count(len(labels) - most + 1, "other shift")]
    return " and ".join(filter(None, ["; ".join(labels[:-1]), *labels[-1:]]))


def skills_named(skills: Sequence[str]) -> str:
    """'the skill till', 'the skills till and keys'."""
    return f"the skill{'s' if len(skills) > 1 else ''} {listed(skills)}"


def either(items: Sequence[str]) -> str:
    """'Early, Late or Night'."""
    if len(items) > _MOST_LISTED:
        items = [*items[: _MOST_LISTED - 1], f"{len(items) - _MOST_LISTED + 1} more"]
    return " or ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def subject(who: Selection, vocabulary: Vocabulary) -> str:
    """The people who each have a rule: 'everybody', 'Ada and Bo', 'everybody with the skill till'."""
    names, skills = _names_and_skills(who, vocabulary)
    if who.negated and not names and skills and not any(map(is_age, skills)):
        return f"everybody without the skill {either(skills)}"
    all_who = "those" if who.negated else "everybody"
    parts = listed([*names, *(f"{all_who} {group}" for group in _groups(skills))], _MOST_LISTED)
    return f"everybody but {parts}" if who.negated and parts else parts or "everybody"


def among(who: Selection, vocabulary: Vocabulary, one: bool) -> str:
    """What follows a head count: 'people', 'person with the skill till', 'of Ada and Bo'."""
    names, skills = _names_and_skills(who, vocabulary)
    people = "person" if one else "people"
    if not names and not (who.negated and any(map(is_age, skills))):
        groups = either(_groups(skills))
        return f"{people} {groups.replace('with', 'without', 1) if who.negated else groups}".strip()
    parts = listed([*names, *(f"those {group}" for group in _groups(skills))], _MOST_LISTED)
    return f"{people} other than {parts}" if who.negated else f"of {parts}"


def _groups(words: Sequence[str]) -> list[str]:
    """'with the skill till or keys', 'under 18'."""
    skills = [word for word in words if not is_age(word)]
    return [*[f"with the skill {either(skills)}"] * bool(skills), *filter(is_age, words)]


def _named(jobs: Selection, noun: str) -> str:
    """'Early or shifts over 10h', where `noun` is 'shifts'."""
    return either([f"{noun} {word}" if is_description(word) else word for word in jobs.words])


def some_jobs(jobs: Selection, every: str = "shifts") -> str:
    """'Early or Late', 'shifts other than Night', or `every` where all jobs are meant."""
    return (
        f"{'shifts other than ' * jobs.negated}{_named(jobs, 'those' if jobs.negated else 'shifts')}"
        if jobs.words
        else every
    )


def one_job(jobs: Selection, article: str = "a") -> str:
    """'Early or Late', 'a night', 'a shift other than Night', 'a shift'."""
    words = tuple(f"{article} night" if fold(word) == NIGHTS else word for word in jobs.words)
    if words and not jobs.negated:
        return _named(Selection(words), f"{article} shift")
    return f"{article} shift" + (f" other than {_named(jobs, 'one')}" if words else "")


def things(unit: str, jobs: Selection, one: bool = False) -> str:
    """What follows a number: 'weekends', 'Night shifts', 'hours of Desk', 'days without Night'."""
    noun = _SINGULAR[unit] if one else "shifts" if unit == "jobs" else unit
    if not jobs.words:
        return noun
    if unit in ("jobs", "days") and not jobs.negated and [fold(word) for word in jobs.words] == [NIGHTS]:
        return "night" if one else NIGHTS
    if unit == "jobs" and not jobs.negated:
        return _named(jobs, noun) if any(map(is_description, jobs.words)) else f"{either(jobs.words)} {noun}"
    if unit == "jobs":
        return f"{noun} other than {_named(jobs, 'those')}"
    if unit == "days off":
        return f"{noun.removesuffix(' off')} without {one_job(jobs)}"
    return f"{noun} of {some_jobs(jobs)}" if unit != "weekends" else f"{noun} with {one_job(jobs)}"


def amount(value: Number, unit: str, jobs: Selection) -> str:
    """'1 weekend', '3 Night shifts'."""
    return f"{number(value)} {things(unit, jobs, value == 1)}"


def between(least: Decimal | int | None, most: Decimal | int | None) -> str:
    """'at least 2', 'at most 4', '2 to 4', 'exactly 3', 'no'."""
    if most is None:
        return f"at least {number(least or 0)}"
    if not least:
        return f"at most {number(most)}" if most else "no"
    return f"exactly {number(most)}" if least == most else f"{number(least)} to {number(most)}"


def is_one(rule: Rule) -> bool:
    """Whether the number that ends `between` for the rule's limits is 1."""
    return (rule.min if rule.max is None else rule.max) == 1


def on_days(days: Days) -> str:
    """' on Mondays and public holidays', ' on days other than Tue 5 Jan 2027', or nothing for every day."""
    weekdays = [f"{WEEKDAYS[day].title()}s" for day in days.weekdays]
    if len(days.weekdays) == len(WEEKDAYS) and not days.negated:
        return ""
    if len(weekdays) > 2 and days.weekdays[-1] - days.weekdays[0] == len(weekdays) - 1:
        weekdays = [f"{weekdays[0]} to {weekdays[-1]}"]
    dates = [" to ".join(map(full_date, dict.fromkeys(span))) for span in days.ranges]
    cycles = [
        f"{' to '.join(map(full_date, dict.fromkeys((one.first, one.last))))} "
        f"and {str(one).partition(' from')[0]} after"
        for one in days.cycles
    ]
    parts = listed([*weekdays, *dates, *cycles, *["public holidays"] * days.holidays], _MOST_LISTED)
    if " to " in parts and [parts] in (dates, cycles) and not days.negated:
        return f" from {parts}"
    return f" on {'days other than ' * days.negated}{parts}" if parts else ""


def full_date(day: date) -> str:
    """'Tue 5 Jan 2027'."""
    return f"{day_label(day)} {day.year}"


def moment(at: datetime, zone: tzinfo) -> str:
    """'Tue 5 Jan 14:00'."""
    wall = at.astimezone(zone)
    return f"{day_label(wall.date())} {wall:%H:%M}"


def during(days: Period) -> str:
    """'on Tue 5 Jan', 'from Mon 4 Jan to Sun 10 Jan'. A long stretch has its years."""
    if days.first == days.last:
        return f"on {day_label(days.first)}"
    label = full_date if len(days) > _DAYS_WITHOUT_YEAR else day_label
    return f"from {label(days.first)} to {label(days.last)}"


def _names_and_skills(who: Selection, vocabulary: Vocabulary) -> tuple[list[str], list[str]]:
    names = [vocabulary.people(word)[0].name for word in who.words if vocabulary.is_name(word)]
    return names, [word for word in who.words if not vocabulary.is_name(word)]


def of_premium(premium: Premium, vocabulary: Vocabulary) -> str:
    """'Everybody gets 2.00 more an hour from 22:00 to 06:00.'"""
    who, amount = subject(premium.who, vocabulary), premium.rate[1:]
    several = not who.startswith("everybody") and len(premium.who.words) > 1
    text = f"{who.replace('everybody', 'Everybody', who.startswith('everybody'))} get{'s' * (not several)} "
    text += f"{amount} times their pay" if premium.rate.startswith("x") else f"{amount} more an hour"
    text += f" for {some_jobs(premium.jobs)}" * bool(premium.jobs.words) + on_days(premium.days)
    text += f" from {premium.hours.replace('-', ' to ')}" * bool(premium.hours)
    if premium.over:
        beyond = "their contract's hours" if premium.over == CONTRACT else f"{premium.over} hours"
        text += f" once they have worked {beyond} in a {premium.per}"
    return f"{text}."
