"""Starting a database, and reading and changing its settings."""

from collections.abc import Callable, Collection
from dataclasses import asdict, replace
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from scheduler import limits
from scheduler.domain.recurrence import weekday
from scheduler.domain.text import did_you_mean, fold
from scheduler.domain.time import WEEKDAYS
from scheduler.errors import FairshiftError
from scheduler.storage.database import open_database
from scheduler.tables.cells.forms import parse_zone
from scheduler.tables.cells.numbers import parse_hours, parse_number, parse_whole
from scheduler.tables.cells.typed import reading

Value = str | int | Decimal


def _one_of(words: Collection[str], text: str) -> str:
    if fold(text) not in words:
        hint = did_you_mean(text, words)
        raise ValueError(f"use one of {', '.join(words)}" + (f" ({hint})" if hint else ""))
    return fold(text)


def _weekday(text: str) -> str:
    day = weekday(text)
    return _one_of(WEEKDAYS, text) if day is None else WEEKDAYS[day]


def _seconds(text: str) -> Decimal:
    if not (seconds := parse_number(text)):
        raise ValueError("the search needs some time; use more than 0")
    return seconds


class Setting(NamedTuple):
    parse: Callable[[str], Any]  # raises ValueError with the fix
    meaning: str


SETTINGS = {
    "timezone": Setting(parse_zone, "The zone of every time typed or shown."),
    "week_start": Setting(_weekday, "The first day of the week."),
    "rest_hours": Setting(parse_hours, "The least gap between a person's jobs."),
    "budget_per": Setting(partial(_one_of, ("roster", "week")), "A budget is for a roster or a week."),
    "max_changes": Setting(parse_whole, "Most sound places that a re-plan moves."),
    "default_satisfaction": Setting(parse_number, "For a job that nothing rates."),
    "fairness": Setting(partial(_one_of, ("points", "share")), "Compare points, or share of one's best."),
    "carry_over": Setting(
        partial(parse_whole, most=limits.CARRIED_PERIODS), "Earlier periods whose scores count too."
    ),
    "time_limit": Setting(_seconds, "Seconds of search."),
}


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
    return {name: values[name] for name in (SETTINGS if key is None else [_known(key)])}


def change_setting(path: Path, key: str, text: str) -> dict[str, Value]:
    name = _known(key)
    change = {name: _parsed(name, text, name)}
    with open_database(path) as db, db.write() as store:
        store.save_settings(replace(store.settings(), **change))
    return change


def _known(key: str) -> str:
    name = fold(key).replace("-", "_")
    if name not in SETTINGS:
        hint = did_you_mean(name, SETTINGS) or "`fairshift config` lists them."
        raise FairshiftError(f"There is no setting named '{key}': {hint}")
    return name


def _parsed(name: str, text: str, what: str) -> Any:
    with reading(text, what):
        return SETTINGS[name].parse(text)
