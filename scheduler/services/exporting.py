"""Saved rosters as files, and the published ones as a site. Nothing here writes to the database."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime
from functools import lru_cache, partial
from pathlib import Path

from scheduler.domain.records import Employee, Leave, PublicHoliday
from scheduler.domain.roster import Heading, Place, Roster
from scheduler.domain.time import DAY, Period, midnight, runs_of, week_of
from scheduler.domain.workplace import known_name
from scheduler.errors import FairshiftError
from scheduler.exporting.audience import Extras, RosterCopy, for_staff
from scheduler.exporting.calendars import Calendars, issues_up_to, neighbours
from scheduler.exporting.folders import PAGE, ExportLog, SiteFolder, calendar_file, team_file
from scheduler.exporting.formats import FORMATS
from scheduler.files.atomic import prepare_folder, write_all
from scheduler.period.published import day_of, names_today
from scheduler.planning.reporting.comparison import Comparison, compare
from scheduler.planning.reporting.leave import leave_marks
from scheduler.services.rosters import name_in, pick
from scheduler.services.setup import holidays_in
from scheduler.storage.database import Database
from scheduler.storage.store import Store

_MOST_FAILURES = 5  # that are named one by one

# Files by their paths in a folder, and why any others are left out.
Built = tuple[dict[str, bytes], list[str]]
# How far back a site goes. So an export takes no longer in the tenth year than in the second.
_PAGE_WEEKS, _CALENDAR_WEEKS = 8, 52


def copy_of(
    store: Store,
    roster: Roster,
    extension: str,
    employee: str | None = None,
    notice_board: bool = False,
    private: bool = False,
    since: int | None = None,
) -> RosterCopy:
    """What a file of that format shows. Unless it is for programs, or `private`, it is the copy for staff.

    It marks what has changed `since` a roster, by default the first that was published for its days.
    """
    if extension == "ics":  # it may also be for somebody whom the roster no longer has
        calendars = _calendars(store, roster)
        name = employee and known_name(employee, calendars.names, f" in roster {roster.number}")
        return RosterCopy(roster, name, notice_board=True, extras=Extras(calendars=calendars))
    name = None if employee is None else name_in(store, roster, employee)
    extras, employees = Extras(), store.records(Employee)
    if not FORMATS[extension].for_programs:
        notice_board |= not (private or name)
        if not private:
            name, roster = name and names_today(roster, employees)[name], _renamed(roster, employees)
        earlier = _first_published(store, roster) if since is None else [since]
        extras = Extras(
            workplace=store.settings().name,
            holidays=holidays_in(store, roster.period),
            earlier=[for_staff(pick(store, number)) for number in earlier],
        )
    roster = _with_roles(roster, employees)
    away = away_in(store, roster) if private else None
    return RosterCopy(roster, name, notice_board, running_into(store, roster), private, extras, away)


def in_force_for(store: Store, roster: Roster) -> Roster:
    """What staff should get in place of the newest roster.

    For a draft it is the first that is published for its days. Correcting a period that is over, or recording
    what was worked, brings nothing new for them, so it is passed over.
    """
    if roster.state != "published":
        published = store.headings("published", roster.period)
        return pick(store, min(published, key=lambda one: one.period).number) if published else roster
    later = [one for one in store.headings("published") if one.period >= roster.period]
    news = [one for one in later if not one.as_of or day_of(one.as_of, one.settings.zone) <= one.period.last]
    news = sorted(news, key=lambda one: _first_seen_in(store, one)) if news[1:] else news
    number = (news[-1] if news else max(later, key=lambda one: one.period)).number
    return roster if number == roster.number else pick(store, number)


def _first_seen_in(store: Store, heading: Heading) -> int:
    """The number of the roster that first showed staff what this one shows."""
    while heading.origin == "hand" and heading.replaces:
        new, old = pick(store, heading.number, unmet=False), store.roster(heading.replaces, unmet=False)
        if not (old and old.published_at):
            break
        before, now = for_staff(old), for_staff(new)
        if (before.places, before.gaps) != (now.places, now.gaps):
            break
        heading = old
    return heading.number


def changes_since(store: Store, number: int) -> tuple[list[Comparison], list[Period], list[Period]]:
    """All that is published now, against what was in force along with roster `number`.

    With it come the days that have lost their roster since, and those that have got one.
    """
    since, headings = pick(store, number), store.headings()
    then = since.published_at or since.created_at
    if any(one.replaces == number and one.published_at and one.published_at < then for one in headings):
        then = since.created_at  # an undo has published it again
    headings = [
        one
        for one in headings
        if not (one.withdrawn_at and one.withdrawn_at <= then and one.state != "published")
    ]
    told = [
        (at <= then, at, one)
        for one in headings
        if (at := one.published_at) and (at <= then or one.number < number)
    ]
    was = {day: one for *_, one in sorted(told, key=lambda each: each[:2]) for day in one.period}
    was |= dict.fromkeys(since.period, since)
    now = {day: one for one in headings if one.state == "published" for day in one.period}
    comparisons, withdrawn, added = [], [], []
    for period in runs_of(was.keys() | now.keys(), lambda day: (was.get(day), now.get(day))):
        old, new = was.get(period.first), now.get(period.first)
        if old and new and (old.number != new.number or old is since):
            comparisons.append(compare(pick(store, old.number), pick(store, new.number), period))
        elif new and not old:
            added.append(period)
        elif not new:
            withdrawn.append(period)
    return [one for one in comparisons if one.shifts] or comparisons[:1], withdrawn, added


def export_all(store: Store, roster: Roster, folder: Path) -> list[Path]:
    """Writes the manager's copy in every format, as roster.csv and so on, and returns the paths."""
    files = {
        f"roster.{name}": one.render(copy_of(store, roster, name, private=True))
        for name, one in FORMATS.items()
    }
    _write(folder, (files, []))
    return [folder / name for name in files]


def export_site(store: Store, folder: Path, now: datetime) -> list[Path]:
    """Writes the page and the calendars of all published rosters. Returns those that had to be written."""
    if not store.headings("published") and not SiteFolder(folder, store.identity()).is_site:
        raise FairshiftError(
            "No roster is published, and a site shows no drafts. Publish one first: fairshift roster publish"
        )
    return _write(folder, _site_files(store, folder, now))


def keep_up(
    db: Database,
    span: Period,
    folder: Path | None,
    site: Path | None,
    written: list[Path],
    removed: list[Path],
    now: datetime | None = None,
) -> None:
    """For a scheduled run: keeps the files of the rosters published in `span` in `folder`, and the site.

    It builds nothing that is up to date, and adds what it writes to `written`. Its files of a period that is
    no longer published go, and are added to `removed`. A file that fails stops no other: the error is last.
    """
    if folder is None and site is None:
        return
    log, before = ExportLog(Path(f"{os.path.realpath(db.path)}.exports")), len(written)
    failures: list[str] = []
    with db.read() as store:
        for place, sources, build in _kept_sets(store, span, folder, site, now or datetime.now(UTC)):
            try:
                prepare_folder(place)
                if not log.is_current(sources, place):
                    files, left_out = build()
                    failures += left_out + write_all(place, files, written)
                    if not left_out:
                        log.add(sources, files)
            except FairshiftError as error:
                failures.append(str(error))
        if folder is not None:
            in_force = {one.period for one in store.headings("published")}
            for path in log.withdrawn(folder, in_force):
                try:
                    path.unlink()
                    removed.append(path)
                except OSError:
                    failures.append(f"{path} is of a withdrawn roster. Close it, so that it can be removed.")
    if written[before:]:  # a run with nothing to do writes nothing at all
        log.save()
    _raise_for(failures)


def away_in(store: Store, roster: Roster) -> dict[tuple[str, date], str]:
    """Who is on leave on a roster's days, or has asked to be."""
    return leave_marks(store.workplace(Employee, Leave), roster)


def running_into(store: Store, roster: Roster) -> tuple[Place, ...]:
    """The places of earlier published rosters whose jobs are also on this one's days, under its names."""
    zone, first = roster.settings.zone, roster.period.first
    names = {person.employee_row: person.name for person in roster.people if person.employee_row}
    running = []
    for number in _reaching(store, roster):
        earlier = pick(store, number)
        renamed = {one.name: names.get(one.employee_row or 0, one.name) for one in earlier.people}
        running += [
            replace(place, employee=renamed[place.employee])
            for place in earlier.places
            if place.shift.day < first and first in place.shift.days(zone)
        ]
    return tuple(running)


def _kept_sets(
    store: Store, span: Period, folder: Path | None, site: Path | None, now: datetime
) -> Iterator[tuple[Path, Sequence[object], Callable[[], Built]]]:
    """Each set of files: its folder, all that its content depends on, and how to build it."""
    headings, identity = store.headings(), store.identity()
    people = [
        (one.row, one.name, [each.group for _, each in one.versions()]) for one in store.records(Employee)
    ]
    shared = [identity, people, store.settings().name, store.settings().country, store.records(PublicHoliday)]
    if site is not None:
        since, published = _shown_on_site(store, headings, now)
        issues = [issues_up_to(one, headings) for one in published]
        yield site, [shared, since, issues], partial(_site_files, store, site, now)
    if folder is not None:
        for heading in store.headings("published", span):
            sources = [shared, issues_up_to(heading, headings), _around(store, heading, headings)]
            yield folder, sources, partial(_period_files, store, heading.number)


def _first_published(store: Store, roster: Roster) -> list[int]:
    """The rosters that staff first had for its days, in order."""
    days, numbers = set(roster.period), []
    for one in store.headings(overlapping=roster.period):
        if one.published_at and one.number < roster.number and days.intersection(one.period):
            days.difference_update(one.period)
            numbers.append(one.number)
    return numbers


def _around(store: Store, heading: Heading, headings: list[Heading]) -> list[int]:
    """The other rosters that a period's files look at. A saved roster never changes, so numbers will do."""
    return [one.number for one in neighbours(heading, headings)] + _reaching(store, heading)


def _reaching(store: Store, heading: Heading) -> list[int]:
    """The other published rosters that may have a job which covers half of this one's first day."""
    noon = midnight(heading.period.first, heading.settings.zone) + DAY / 2
    return [number for number in store.published_past(noon) if number != heading.number]


def _period_files(store: Store, number: int) -> Built:
    """Calendars come first, since staff rely on them most."""
    roster = pick(store, number)
    calendars = _calendars(store, roster)
    extras = Extras(calendars=calendars)
    files = {
        calendar_file(roster.period, name): FORMATS["ics"].render(
            RosterCopy(roster, name, True, extras=extras)
        )
        for name in calendars.names
    }
    for name, one in FORMATS.items():
        files[team_file(roster.period, name)] = one.render(copy_of(store, roster, name, notice_board=True))
    return files, []


def _write(folder: Path, built: Built) -> list[Path]:
    written: list[Path] = []
    files, left_out = built
    _raise_for(left_out + write_all(folder, files, written))
    return written


def _raise_for(failures: list[str]) -> None:
    failures = list(dict.fromkeys(failures))
    if more := len(failures[_MOST_FAILURES:]):
        failures[_MOST_FAILURES:] = [f"And {more} more."]
    if failures:
        raise FairshiftError("\n".join(failures))


def _calendars(store: Store, roster: Roster) -> Calendars:
    today = {one.name: one.row for one in store.records(Employee)}
    return Calendars(roster, store.headings(), partial(pick, store), store.identity(), today)


def _site_files(store: Store, folder: Path, now: datetime) -> tuple[dict[str, bytes], list[str]]:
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
        roster = for_staff(_renamed(_with_roles(roster, employees), employees))
        return replace(
            roster, people=tuple(replace(one, employee_row=rows[one.name]) for one in roster.people)
        )

    since, published = _shown_on_site(store, headings, now)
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


def _shown_on_site(store: Store, headings: list[Heading], now: datetime) -> tuple[date, list[Heading]]:
    """The page's first day, and the rosters of the calendars. Where all are past, the last stands for now."""
    published = sorted((one for one in headings if one.state == "published"), key=lambda one: one.period)
    settings = published[-1].settings if published else store.settings()
    today = min([now.astimezone(settings.zone).date(), *(one.period.last for one in published[-1:])])
    week = week_of(today, settings.first_weekday)
    oldest = week - 7 * DAY * _CALENDAR_WEEKS
    return week - 7 * DAY * _PAGE_WEEKS, [one for one in published if one.period.last >= oldest]


def _with_roles(roster: Roster, employees: list[Employee]) -> Roster:
    """With the roles that people have now, so that groups can be changed without planning again."""
    roles = {one.row: one.on(roster.period.last).group for one in employees}
    return replace(
        roster,
        people=tuple(replace(one, role=roles.get(one.employee_row, one.role)) for one in roster.people),
    )


def _renamed(roster: Roster, employees: list[Employee]) -> Roster:
    """Under the names that people have now. Reasons keep the old ones, so it is not for the manager."""
    names = names_today(roster, employees)
    return replace(
        roster,
        people=tuple(replace(one, name=names[one.name]) for one in roster.people),
        places=tuple(replace(one, employee=names[one.employee]) for one in roster.places),
    )
