"""The published rosters as a folder for a web server: one page, and one lasting calendar a person."""

from dataclasses import replace
from datetime import date, datetime
from functools import lru_cache
from pathlib import Path

from scheduler.domain.records import Employee, PublicHoliday
from scheduler.domain.roster import Heading, Roster
from scheduler.domain.time import DAY, Period, week_of
from scheduler.domain.workplace import Workplace
from scheduler.exporting.audience import for_staff
from scheduler.exporting.calendars import Calendars
from scheduler.exporting.site_folder import PAGE, SiteFolder
from scheduler.period.public_holidays import Holidays
from scheduler.period.published import names_today
from scheduler.services.rosters import pick
from scheduler.storage.store import Store

# How far back a site goes. So an export takes no longer in the tenth year than in the second.
_PAGE_WEEKS, _CALENDAR_WEEKS = 8, 52


def site_files(store: Store, folder: Path, now: datetime) -> tuple[dict[str, bytes], list[str]]:
    """The site's files by their paths in `folder`, calendars first, and a message for each that is left out.

    People have today's names throughout, so that a renamed person is one person.
    """
    from scheduler.exporting import site_page  # with the page's library, which is slow to load

    headings, employees, identity = store.headings(), store.records(Employee), store.identity()
    rows = {employee.name: employee.row for employee in employees}

    @lru_cache(maxsize=64)
    def load(number: int) -> Roster:
        roster = pick(store, number)
        names = names_today(roster, employees)
        rows.update(
            {names[one.name]: one.employee_row for one in roster.people if names[one.name] not in rows}
        )
        roster = for_staff(with_roles(roster, employees))
        return replace(
            roster,
            people=tuple(
                replace(one, name=names[one.name], employee_row=rows[names[one.name]])
                for one in roster.people
            ),
            places=tuple(replace(one, employee=names[one.employee]) for one in roster.places),
        )

    since, published = shown_on_site(store, headings, now)
    found = SiteFolder(folder, identity)
    files, addresses = found.calendars(
        [Calendars(load(one.number), headings, load, identity, published_only=True) for one in published],
        rows,
    )
    rosters = [load(one.number) for one in published if one.period.last >= since]
    site = site_page.Site(
        rosters=rosters,
        since=since,
        settings=replace(rosters[-1].settings, name=store.settings().name) if rosters else store.settings(),
        holidays={day: name for one in rosters for day, name in holidays_in(store, one.period).items()},
        calendars=addresses,
        maker=found.maker,
    )
    files[PAGE] = site_page.render(site, found.page, now)
    refused = found.refuse_own_files(list(files))
    return {name: data for name, data in files.items() if name not in refused}, list(refused.values())


def shown_on_site(store: Store, headings: list[Heading], now: datetime) -> tuple[date, list[Heading]]:
    """The page's first day, and the rosters of the calendars. Where all are past, the last stands for now."""
    published = sorted((one for one in headings if one.state == "published"), key=lambda one: one.period)
    settings = published[-1].settings if published else store.settings()
    today = min([now.astimezone(settings.zone).date(), *(one.period.last for one in published[-1:])])
    week = week_of(today, settings.first_weekday)
    oldest = week - 7 * DAY * _CALENDAR_WEEKS
    return week - 7 * DAY * _PAGE_WEEKS, [one for one in published if one.period.last >= oldest]


def with_roles(roster: Roster, employees: list[Employee]) -> Roster:
    """With the roles that people have now, so that groups can be changed without planning again."""
    roles = {one.row: one.on(roster.period.last).group for one in employees}
    return replace(
        roster,
        people=tuple(replace(one, role=roles.get(one.employee_row, one.role)) for one in roster.people),
    )


def holidays_in(store: Store, period: Period) -> dict[date, str]:
    """The public holidays of those days, with their names."""
    holidays = Holidays(
        Workplace(settings=store.settings(), public_holidays=tuple(store.records(PublicHoliday)))
    )
    return {day: holidays.name(day) for day in holidays.within(period)}
