"""A database as a whole: starting it, its settings, backing it up, and putting a copy back."""

import os
from dataclasses import asdict
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from scheduler import notices
from scheduler.cells.settings import DESCRIPTIONS, parse_key
from scheduler.cells.typed import reading
from scheduler.domain.records import Changes, PublicHoliday
from scheduler.domain.settings import Settings
from scheduler.domain.text import listed
from scheduler.domain.time import DAY, Period
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError
from scheduler.period.public_holidays import Holidays, of_country
from scheduler.platforms import command
from scheduler.storage.connections import has_content, lineage, side_files
from scheduler.storage.copies import Copy, copy_database, kept
from scheduler.storage.database import open_database, restore
from scheduler.storage.store import Store

Value = str | int | Decimal


def initialise(path: Path, timezone: str | None) -> tuple[bool, str]:
    """Whether the database is new, and its zone. One that exists is left as it is."""
    zone = None if timezone is None else _parsed("timezone", timezone, "--timezone")
    with open_database(path, create=True, timezone=zone) as db, db.read() as store:
        found = store.settings().timezone
    if zone not in (None, found):
        raise FairshiftError(
            f"{path} exists already, in the time zone {found}. "
            f"To change that, use `fairshift config timezone {zone}`."
        )
    return db.is_new, found


def read_settings(path: Path, key: str | None = None) -> dict[str, Value]:
    """All of them, or one."""
    with open_database(path) as db, db.read() as store:
        values = asdict(store.settings())
    return {name: values[name] for name in (DESCRIPTIONS if key is None else [_known(key)])}


def change_setting(path: Path, key: str, text: str) -> dict[str, Value]:
    """Returns the setting's name and its new value. Empty text puts the default back."""
    name = _known(key)
    change = {name: _parsed(name, text, name)} if text or name == "timezone" else {}
    with open_database(path) as db, db.write() as store:
        others = {other: value for other, value in store.chosen_settings().items() if other != name}
        before = store.settings()
        store.choose_settings(others | change)
        notes, value = spare_past_holidays(store, before, datetime.now(UTC)), getattr(store.settings(), name)
    for note in notes:
        notices.invocation().say(note)
    return {name: value}


def spare_past_holidays(store: Store, before: Settings, now: datetime) -> list[str]:
    """After a change of `country`, enters the past published days as what they were. Returns what to say."""
    if (country := store.settings().country) == before.country:
        return []
    today, rows = now.astimezone(before.zone).date(), []
    days = {day for one in store.headings("published") for day in one.period if day < today}
    for day in sorted(days - {one.day for one in store.records(PublicHoliday)}):
        was, new = (of_country(code, day.year).get(day) for code in (before.country, country))
        if (was is None) != (new is None):
            rows.append(PublicHoliday(day=day, name=was or new or "", ordinary=was is None))
    store.apply(Changes(PublicHoliday, added=rows))
    notes = []
    for ordinary, what, verb in ((False, "a holiday", "remove"), (True, "an ordinary day", "add")):
        if found := [str(one.day) for one in rows if one.ordinary == ordinary]:
            notes.append(
                f"Past figures stay, so each of these is still {what}: {listed(found, 20)}. "
                f"To correct one: {command(f'holiday {verb}', found[0])}"
            )
    return notes


def holidays_in(store: Store, period: Period, own: bool = True) -> dict[date, str]:
    """The public holidays of those days, with their names. Without `own`, only those of the `country`."""
    rows = tuple(one for one in store.records(PublicHoliday) if own or one.ordinary)
    holidays = Holidays(Workplace(settings=store.settings(), public_holidays=rows))
    return {day: holidays.name(day) for day in holidays.within(period)}


def coming_holidays(store: Store) -> dict[date, str]:
    """Those that the `country` setting adds in the next twelve months."""
    today = datetime.now(store.settings().zone).date()
    return holidays_in(store, Period(today, today + 364 * DAY), own=False)


def _known(key: str) -> str:
    try:
        return parse_key(key)
    except ValueError as error:
        raise FairshiftError(f"There is no setting named '{key}': {str(error).partition('; ')[2]}") from None


def _parsed(name: str, text: str, what: str) -> Any:
    with reading(text, what):
        return DESCRIPTIONS[name].parse(text)


def back_up(path: Path, target: Path) -> Path:
    """Returns the copy's path. In a folder, it is named after the database and the time."""
    with open_database(path) as db, db.read() as store:
        identity, revision = store.identity(), store.revision()
        now = datetime.now(store.settings().zone)
    if target.is_dir():
        target /= f"{path.stem}-{now:%Y%m%d-%H%M%S}.db"
    source, file = Path(os.path.realpath(path)), Path(os.path.realpath(target))
    if file in side_files(source) or (file.exists() and file.samefile(source)):
        raise FairshiftError(f"{target} is the database itself. Give the backup another name.")
    if file.exists() and not _is_replaceable(file, identity, revision):
        raise FairshiftError(
            f"{target} exists, and is not an earlier backup of this database. "
            "Choose another name, or remove it first."
        )
    copy_database(source, file)
    return target


def _is_replaceable(file: Path, identity: str, revision: int) -> bool:
    """A copy that is ahead of us, or open, is a live database: somebody has swapped the two paths."""
    if not file.is_file() or any(map(has_content, side_files(file))):
        return False
    theirs = lineage(file)
    return not has_content(file) or (theirs is not None and theirs[0] == identity and theirs[1] <= revision)


def restore_copy(path: Path, number: int) -> Copy:
    """Puts back the kept copy with that number, where 1 is the newest."""
    copies = kept(path)
    if not 1 <= number <= len(copies):
        raise FairshiftError(f"There is no copy {number} of {path}. `fairshift restore` lists the copies.")
    restore(path, copies[number - 1])
    return copies[number - 1]
