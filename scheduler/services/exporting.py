"""Saved rosters as files. Nothing here writes to the database."""

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from pathlib import Path

from scheduler.domain.roster import Roster
from scheduler.files.atomic import prepare_folder, write_if_different
from scheduler.files.writers import ics_file
from scheduler.files.writers.audience import RosterCopy
from scheduler.files.writers.calendar_events import Calendars
from scheduler.files.writers.names import calendar_file, team_file
from scheduler.services.rosters import name_in, pick
from scheduler.storage.store import Store

FORMATS = ("csv", "xlsx", "html", "json", "ics")


def export(
    store: Store, roster: Roster, extension: str, employee: str | None = None, notice_board: bool = False
) -> bytes:
    """One file's content. A calendar may also be that of somebody whom the roster no longer has."""
    if extension == "ics":
        calendars = _calendars(store, roster)
        name = None if employee is None else name_in(store, roster, employee, calendars.names)
        return ics_file.render(RosterCopy(roster, name), calendars)
    name = None if employee is None else name_in(store, roster, employee)
    return _render(RosterCopy(roster, name, notice_board), extension)


def export_period(store: Store, roster: Roster, folder: Path) -> list[Path]:
    """Notice-board copies in every format, and a calendar for each person. Returns what had to be written."""
    calendars = _calendars(store, roster)
    copy = RosterCopy(roster, notice_board=True)
    files = {team_file(roster.period, extension): data for extension, data in _each_format(copy, calendars)}
    for name in calendars.names:
        files[calendar_file(roster.period, name)] = ics_file.render(RosterCopy(roster, name), calendars)
    prepare_folder(folder)
    return [folder / name for name, data in files.items() if write_if_different(folder / name, data)]


def export_all(store: Store, roster: Roster, folder: Path) -> list[Path]:
    """The manager's copy in every format, as roster.csv and so on."""
    prepare_folder(folder)
    formats = _each_format(RosterCopy(roster), _calendars(store, roster))
    files = {folder / f"roster.{extension}": data for extension, data in formats}
    for path, data in files.items():
        write_if_different(path, data)
    return list(files)


def _each_format(copy: RosterCopy, calendars: Calendars) -> Iterator[tuple[str, bytes]]:
    for extension in FORMATS:
        yield (
            extension,
            ics_file.render(copy, calendars) if extension == "ics" else _render(copy, extension),
        )


def _render(copy: RosterCopy, extension: str) -> bytes:
    # Loaded on need: a CSV export should not wait for the workbook's and the page's libraries.
    data: bytes = import_module(f"scheduler.files.writers.{extension}_file").render(copy)
    return data


def _calendars(store: Store, roster: Roster) -> Calendars:
    return Calendars(roster, store.headings(), partial(pick, store), store.identity())
