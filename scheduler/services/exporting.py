"""Saved rosters as files. Nothing here writes to the database."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from itertools import groupby
from pathlib import Path

from scheduler.domain.records import Employee, PublicHoliday
from scheduler.domain.roster import Heading, Place, Roster
from scheduler.domain.time import DAY, Period, midnight
from scheduler.domain.workplace import known_name
from scheduler.errors import FairshiftError
from scheduler.exporting.audience import Extras, RosterCopy, for_staff
from scheduler.exporting.calendars import Calendars, issues_up_to, neighbours
from scheduler.exporting.folders import ExportLog, calendar_file, team_file
from scheduler.exporting.formats import FORMATS
from scheduler.exporting.site_folder import SiteFolder
from scheduler.files.atomic import prepare_folder, write_all
from scheduler.planning.reporting.comparison import Comparison, compare
from scheduler.planning.reporting.leave import leave_marks
from scheduler.services.rosters import name_in, pick
from scheduler.services.site import holidays_in, shown_on_site, site_files, with_roles
from scheduler.storage.database import Database
from scheduler.storage.store import Store

_MOST_FAILURES = 5  # that are named one by one

# Files by their paths in a folder, and why any others are left out.
Built = tuple[dict[str, bytes], list[str]]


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
    extras = Extras()
    if not FORMATS[extension].for_programs:
        notice_board |= not (private or name)
        earlier = _first_published(store, roster) if since is None else [since]
        extras = Extras(
            workplace=store.settings().name,
            holidays=holidays_in(store, roster.period),
            earlier=[for_staff(pick(store, number)) for number in earlier],
        )
    roster = with_roles(roster, store.records(Employee))
    away = leave_marks(store.workplace(), roster) if private else None
    return RosterCopy(roster, name, notice_board, running_into(store, roster), private, extras, away)


def in_force_for(store: Store, roster: Roster) -> Roster:
    """What staff should get in this roster's place: the first that is published for its days, else itself."""
    published = store.headings("published", roster.period) if roster.state != "published" else []
    return pick(store, min(published, key=lambda one: one.period).number) if published else roster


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
    days = sorted(was.keys() | now.keys())
    for (old, new, _), run in groupby(
        enumerate(days), lambda each: (was.get(each[1]), now.get(each[1]), each[1] - DAY * each[0])
    ):
        span = [day for _, day in run]
        period = Period(span[0], span[-1])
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
    return _write(folder, site_files(store, folder, now))


def keep_up(
    db: Database,
    span: Period,
    folder: Path | None,
    site: Path | None,
    written: list[Path],
    now: datetime | None = None,
) -> None:
    """For a scheduled run: keeps the files of the rosters published in `span` in `folder`, and the site.

    It builds nothing that is up to date, and adds what it writes to `written`. A file that cannot be written
    stops no other: the error comes at the end.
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
    if written[before:]:  # a run with nothing to do writes nothing at all
        log.save()
    _raise_for(failures)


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
        since, published = shown_on_site(store, headings, now)
        issues = [issues_up_to(one, headings) for one in published]
        yield site, [shared, since, issues], partial(site_files, store, site, now)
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
