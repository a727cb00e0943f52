"""Starting a database, and reading and changing its settings."""

from dataclasses import asdict
from decimal import Decimal
from pathlib import Path
from typing import Any

from scheduler.cells.settings import DESCRIPTIONS, parse_key
from scheduler.cells.typed import reading
from scheduler.errors import FairshiftError
from scheduler.storage.database import open_database

Value = str | int | Decimal


def initialise(path: Path, timezone: str | None) -> tuple[bool, str]:
    """Whether the database is new, and its zone. One that exists is left as it is."""
    zone = None if timezone is None else _parsed("timezone", timezone, "--timezone")
    with open_database(path, create=True, timezone=zone) as db, db.read() as store:
        kept = store.settings().timezone
    if zone not in (None, kept):
        raise FairshiftError(
            f"{path} exists already, in the time zone {kept}. "
            f"To change that, use `fairshift config timezone {zone}`."
        )
    return db.is_new, kept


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
        store.choose_settings(others | change)
        return {name: getattr(store.settings(), name)}


def _known(key: str) -> str:
    try:
        return parse_key(key)
    except ValueError as error:
        raise FairshiftError(f"There is no setting named '{key}': {str(error).partition('; ')[2]}") from None


def _parsed(name: str, text: str, what: str) -> Any:
    with reading(text, what):
        return DESCRIPTIONS[name].parse(text)
