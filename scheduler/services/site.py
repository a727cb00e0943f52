"""All published rosters as a folder for a web server: one page, and one lasting calendar a person."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from scheduler.domain.records import Employee
from scheduler.domain.roster import Heading, Roster
from scheduler.domain.text import fold
from scheduler.exporting import site_calendars, site_page
from scheduler.exporting.audience import for_staff
from scheduler.exporting.calendars import Calendars
from scheduler.exporting.names import site_calendar_file
from scheduler.exporting.site_folder import CALENDARS, PAGE, SiteFolder
from scheduler.period.published import names_today, places_today
from scheduler.services.rosters import pick
from scheduler.storage.store import Store


def site_files(store: Store, folder: Path) -> tuple[dict[str, bytes], list[str]]:
    """The site's files by their paths in `folder`, calendars first, and a message for each that is left out.

    People have today's names throughout, so that a renamed person is one person.
    """
    headings, employees, identity = store.headings(), store.records(Employee), store.identity()
    rows = {employee.name: employee.row for employee in employees}

    @lru_cache(maxsize=8)
    def load(number: int) -> Roster:
        roster = for_staff(pick(store, number))
        names = names_today(roster, employees)
        rows.update(
            {names[one.name]: one.employee_row for one in roster.people if names[one.name] not in rows}
        )
        people = tuple(replace(one, name=names[one.name], employee_row=None) for one in roster.people)
        return replace(roster, people=people, places=tuple(places_today(roster, employees)))

    published = sorted((one for one in headings if one.state == "published"), key=lambda one: one.period)
    versions = [site_page.Version(load(one.number), [*_before(one, headings, load)]) for one in published]
    events = site_calendars.events_by_person(
        Calendars(version.roster, headings, load, identity, published_only=True) for version in versions
    )
    found = SiteFolder(folder)
    addresses = {name: site_calendar_file(name) for name in events}
    names = {row: name for name, row in rows.items() if row}
    # An address that was handed out is kept up: under its owner's new name, or as an empty calendar.
    current = {fold(file): name for name, file in addresses.items()}  # some disks ignore case
    owners = {
        file: current.get(fold(file)) or names.get(row, Path(file).stem)
        for file, row in found.calendars.items()
    }
    owners |= {file: name for name, file in addresses.items()}
    files = {
        f"{CALENDARS}/{file}": site_calendars.render(file, name, rows.get(name), events.get(name, []))
        for file, name in owners.items()
    }
    files[PAGE] = site_page.render(
        versions, {name: f"{CALENDARS}/{file}" for name, file in addresses.items()}
    )
    refused = found.refuse_own_files(list(files))
    return {name: data for name, data in files.items() if name not in refused}, list(refused.values())


def _before(heading: Heading, headings: Sequence[Heading], load: Callable[[int], Roster]) -> Iterator[Roster]:
    """The rosters that were last in force on its days before it was, the latest first."""
    earlier = [one for one in headings if one.state == "superseded" and one.period.overlaps(heading.period)]
    days = set(heading.period)
    for one in sorted(
        earlier, key=lambda one: (one.published_at or one.created_at, one.number), reverse=True
    ):
        if one.published_at and days.intersection(one.period):
            days.difference_update(one.period)
            yield load(one.number)
