"""What the upgrade to format 3 works out with today's code, which a migration may not use."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from sqlalchemy import Connection

from scheduler.domain.records import Amendment, Changes, Employee
from scheduler.domain.roster import Roster
from scheduler.domain.settings import Settings
from scheduler.domain.text import number
from scheduler.domain.time import DAY
from scheduler.errors import FairshiftError
from scheduler.period.hours import reckoned_again
from scheduler.period.public_holidays import lacks_region
from scheduler.period.published import names_today
from scheduler.platforms import command
from scheduler.storage import records, rosters
from scheduler.storage.store import Store

_OLD_DEFAULTS = {"fairness": "points", "carry_over": 0, "notice_hours": 0, "law": "none"}


def settle(connection: Connection) -> list[str]:
    """Works the published rosters' due hours out again. Returns lines on all that has changed."""
    store = Store(connection)
    headings = sorted(store.headings("published"), key=lambda heading: heading.period)
    old = [roster for heading in headings if (roster := store.roster(heading.number))]
    today = datetime.now(store.settings().zone).date()
    today = max([today, *(one.as_of.astimezone(one.settings.zone).date() for one in headings if one.as_of)])
    people = store.records(Employee)
    dated = [_with_old_contracts(person, old, today) for person in people]
    records.apply(connection, Changes(Employee, changed=[one for one in dated if one not in people]), today)

    workplace, new = store.workplace().on_record, old
    with suppress(FairshiftError):  # data that is past a limit must still open, so that it can be mended
        new = reckoned_again(workplace, old)
    for roster in new:
        rosters.rewrite(connection, roster)
    was, now = (_balances(some, workplace.employees) for some in (old, new))
    changed = [
        f"  {name}: from {_signed(was.get(name))} to {_signed(now.get(name))}"
        for name in was | now
        if _signed(was.get(name)) != _signed(now.get(name))
    ]
    heading = "Due hours now go by each person's working week. These balances, in hours, have changed:"
    return [*_about_settings(store), *([heading, *changed] if changed else [])]


def _with_old_contracts(person: Employee, published: Sequence[Roster], today: date) -> Employee:
    """The person with the contracts that their past rosters were made for.

    In the older formats an edit without --from replaced the contract for all days, and only the rosters
    kept the one before. From the first contract that was given with a day, the record is right.
    """
    given = (one.first_day for one in person.amendments if "contract_hours" in dict(one.values))
    end, steps = min(today, next(given, today)), dict[date, Decimal | None]()
    for roster in (one for one in published if one.period.first < end):
        own = next((one for one in roster.people if one.employee_row == person.row), None)
        if own and (own.due_hours is None or own.presence) and (end == today or roster.period.last < end):
            weekly = None if own.due_hours is None else own.due_hours / (own.presence or 1)
            steps[roster.period.first] = None if weekly is None else Decimal(round(weekly * 100)) / 100
            steps[min(roster.period.last + DAY, end)] = person.contract_hours
    if set(steps.values()) <= {person.contract_hours}:
        return person
    values = {one.first_day: dict(one.values) for one in person.amendments}
    (_, first), *later = sorted(steps.items())
    held = first
    for day, hours in later:
        if hours != held:
            values[day], held = {"contract_hours": hours} | values.get(day, {}), hours
    named = {one.first_day for one in person.amendments}
    amendments = (Amendment(day, tuple(values[day].items()), day not in named) for day in sorted(values))
    return replace(person, contract_hours=first, amendments=tuple(amendments))


def _balances(published: Sequence[Roster], employees: Sequence[Employee]) -> dict[str, Fraction]:
    totals: dict[str, Fraction] = {}
    for roster in published:
        names = names_today(roster, employees)
        for one in roster.people:
            if one.due_hours is not None:
                totals[names[one.name]] = totals.get(names[one.name], 0) + one.hours - one.due_hours
    return totals


def _signed(hours: Fraction | None) -> str:
    return "none" if hours is None else "+" * (hours > 0) + number(hours)


def _about_settings(store: Store) -> Iterator[str]:
    chosen, defaults = store.chosen_settings(), Settings(timezone="UTC")
    if new := [name for name in _OLD_DEFAULTS if name not in chosen]:
        yield "Settings that you had not changed have new defaults. Published rosters stay as they are."
        for name in new:
            back = command("config", name, _OLD_DEFAULTS[name])
            yield f"  {name} is {getattr(defaults, name)}. To go back: {back}"
    if lacks_region(country := store.settings().country):
        yield f"The holidays of {country} differ by region. To list them: fairshift config country {country}"
