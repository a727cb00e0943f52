"""Saved rosters as files. Nothing here writes to the database."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from scheduler.domain.records import Employee
from scheduler.domain.roster import Heading, Place, Roster
from scheduler.domain.time import DAY, Period, midnight
from scheduler.errors import FairshiftError
from scheduler.exporting.audience import Extras, RosterCopy
from scheduler.exporting.calendars import Calendars, issues_up_to, neighbours
from scheduler.exporting.export_log import ExportLog
from scheduler.exporting.formats import FORMATS
from scheduler.exporting.names import calendar_file, team_file
from scheduler.exporting.site_folder import SiteFolder
from scheduler.files.atomic import prepare_folder, write_all
from scheduler.services.rosters import name_in, pick
from scheduler.storage.database import Database
from scheduler.storage.store import Store

_MOST_FAILURES = 5  # that are named one by one

Built = tuple[
    dict[str, bytes], list[str]
]  # files by their paths in a folder, and why any others are left out


def copy_of(
    store: Store,
    roster: Roster,
    extension: str,
    employee: str | None = None,
    notice_board: bool = False,
    private: bool = False,
) -> RosterCopy:
    """What a file of that format shows. Unless it is for programs, or `private`, it is the copy for staff.

    A calendar may also be that of somebody whom the roster no longer has.
    """
    calendars = _calendars(store, roster) if extension == "ics" else None
    name = (
        None if employee is None else name_in(store, roster, employee, calendars.names if calendars else ())
    )
    notice_board |= not (private or name or FORMATS[extension].for_programs)
    return RosterCopy(
        roster, name, notice_board, running_into(store, roster), private, Extras(calendars=calendars)
    )


def export_all(store: Store, roster: Roster, folder: Path) -> list[Path]:
    """Writes the manager's copy in every format, as roster.csv and so on, and returns the paths."""
    files = {
        f"roster.{name}": one.render(copy_of(store, roster, name, private=True))
        for name, one in FORMATS.items()
    }
    _write(folder, (files, []))
    return [folder / name for name in files]


def export_site(store: Store, folder: Path) -> list[Path]:
    """Writes the page and the calendars of all published rosters. Returns those that had to be written."""
    if not store.headings("published") and not SiteFolder(folder).is_site:
        raise FairshiftError(
            "No roster is published, and a site shows no drafts. Publish one first: fairshift roster publish"
        )
    return _write(folder, _site_files(store, folder))


def keep_up(db: Database, span: Period, folder: Path | None, site: Path | None, written: list[Path]) -> None:
    """For a scheduled run: keeps the files of the rosters published in `span` in `folder`, and the site.

    It builds nothing that is up to date, and adds what it writes to `written`. A file that cannot be written
    stops no other: the error comes at the end.
    """
    if folder is None and site is None:
        return
    log, before = ExportLog(Path(f"{os.path.realpath(db.path)}.exports")), len(written)
    failures: list[str] = []
    with db.read() as store:
        for place, sources, build in _kept_sets(store, span, folder, site):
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
    store: Store, span: Period, folder: Path | None, site: Path | None
) -> Iterator[tuple[Path, Sequence[object], Callable[[], Built]]]:
    """Each set of files: its folder, all that its content depends on, and how to build it."""
    headings, identity = store.headings(), store.identity()
    if site is not None:
        issues = [issues_up_to(one, headings) for one in headings if one.state == "published"]
        names = [(employee.row, employee.name) for employee in store.records(Employee)]
        yield site, [identity, issues, names], partial(_site_files, store, site)
    if folder is not None:
        for heading in store.headings("published", span):
            sources = [identity, issues_up_to(heading, headings), _around(store, heading, headings)]
            yield folder, sources, partial(_period_files, store, heading.number)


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
    copy = RosterCopy(roster, None, True, running_into(store, roster), extras=extras)
    return files | {team_file(roster.period, name): one.render(copy) for name, one in FORMATS.items()}, []


def _site_files(store: Store, folder: Path) -> Built:
    from scheduler.services.site import site_files  # with the page's library, which is slow to load

    return site_files(store, folder)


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
    return Calendars(roster, store.headings(), partial(pick, store), store.identity())
