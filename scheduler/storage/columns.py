"""The column for each type of field. It keeps the value exactly, as text that a person can read.

SQLite has no exact numbers, no zones and no lists, so each of these is spelled out.
"""

import json
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields, is_dataclass, replace
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from operator import call
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints
from zoneinfo import ZoneInfo

from sqlalchemy import Boolean, Dialect, Double, Integer, Table, Text, TypeDecorator
from sqlalchemy.types import TypeEngine

from scheduler.domain.records import Amendment, Cycle, Days
from scheduler.domain.settings import Settings
from scheduler.notices import Notice

How = Literal["spell", "read"]
Convert = Callable[[Any], Any]


@contextmanager
def readable(value: object) -> Iterator[None]:
    """Any complaint about the stored value in the block marks the database as damaged."""
    try:
        yield
    except (ValueError, TypeError, LookupError, ArithmeticError) as error:
        raise sqlite3.DataError(f"it holds the unreadable value {value!r:.60}") from error


class Spelled(TypeDecorator[Any]):
    """A value that `spell` turns into text and `read` turns back. None stays NULL."""

    impl = Text
    cache_ok = True

    def __init__(self, read: Convert, spell: Convert = str) -> None:
        super().__init__()
        self.read, self.spell = read, spell

    def bind_processor(self, dialect: Dialect) -> Convert:
        """What SQLAlchemy calls for each value on its way in."""
        return lambda value: None if value is None else self.spell(value)

    def result_processor(self, dialect: Dialect, coltype: object) -> Convert:
        """A million ratings hold few distinct values, and share them: all are immutable."""
        return lru_cache(maxsize=4096)(self._read_column)

    def _read_column(self, value: str | None) -> Any:
        with readable(value):
            return None if value is None else self.read(value)


def type_for(annotation: Any) -> tuple[TypeEngine[Any], bool]:
    """The column type for a field's annotation, and whether it may be NULL."""
    options = _options(annotation)
    first, *others = (one for one in options if one is not NoneType)
    if get_origin(first) is Literal:
        return NAME, NoneType in options
    found = _TYPES.get((first, *others) if others else first)
    return found or _as_json(lambda value: _reader(first)(value)), NoneType in options


def amendments_in(table: Callable[[], Table]) -> Spelled:
    """Each day's new values, spelled as the columns of the same names in that table spell them."""

    def read(rows: list[Any]) -> tuple[Amendment, ...]:
        return tuple(
            Amendment(date.fromisoformat(day), tuple(converted(table(), values, "read").items()), *implied)
            for day, values, *implied in rows
        )

    def spell(all: tuple[Amendment, ...]) -> list[Any]:
        return [
            [one.first_day, [*converted(table(), one.values, "spell").items()], one.implied] for one in all
        ]

    return _as_json(read, spell)


def converted(table: Table, values: Iterable[tuple[str, Any]], how: How) -> dict[str, Any]:
    """Values by column name, spelled for JSON or read back, as those columns of the table do it."""
    typed = ((name, table.c[name].type, value) for name, value in values)
    return {
        name: getattr(kind, how)(value) if isinstance(kind, Spelled) and value is not None else value
        for name, kind, value in typed
    }


def _same(value: Any) -> Any:
    return value


def _as_json(read: Convert, spell: Convert = _same) -> Spelled:
    return Spelled(
        lambda text: read(json.loads(text)),
        lambda value: _JSON.encode(spell(value)) if value else "[]",  # most lists are empty
    )


def _plain(value: Any) -> object:
    """In JSON a record is the list of its fields, and dates and exact numbers are text."""
    return [getattr(value, field.name) for field in fields(value)] if is_dataclass(value) else str(value)


@cache
def _reader(annotation: Any) -> Convert:
    """What turns JSON back into a value of that type. Fields that a record has gained keep their defaults."""
    first, *others = _options(annotation)
    if others == [NoneType]:
        read = _reader(first)
        return lambda value: None if value is None else read(value)
    if get_origin(annotation) is tuple and get_args(annotation)[-1] is ...:
        read = _reader(get_args(annotation)[0])
        return lambda values: tuple(map(read, values))
    if get_origin(annotation) is tuple or is_dataclass(annotation) or hasattr(annotation, "_fields"):
        hints: dict[Any, Any] = dict(enumerate(get_args(annotation))) or get_type_hints(annotation)
        parts = list(map(_reader, hints.values()))
        if is_dataclass(annotation):
            return lambda values: first(**dict(zip(hints, map(call, parts, values), strict=False)))
        make = getattr(annotation, "_make", tuple)
        return make if set(parts) == {_same} else lambda values: make(map(call, parts, values))
    known = _TYPES.get(annotation)
    return known.read if isinstance(known, Spelled) else _same


def _options(annotation: Any) -> tuple[Any, ...]:
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def _word_or(word: str, read: Convert) -> Spelled:
    return Spelled(lambda text: word if text == word else read(text))


def _wall_time(text: str) -> datetime:
    wall = text.removesuffix(" again")
    return datetime.fromisoformat(wall).replace(fold=int(wall != text))


def _day(text: str) -> date | int | Cycle:
    """An ISO date, one digit for a weekday, or two dates and the days after which they repeat."""
    return _cycle(text) if " " in text else int(text) if len(text) == 1 else date.fromisoformat(text)


def _cycle(text: str) -> Cycle:
    first, last, every = text.split()
    return Cycle(date.fromisoformat(first), date.fromisoformat(last), int(every))


def _day_text(day: date | int | Cycle) -> str:
    return f"{day.first} {day.last} {day.every}" if isinstance(day, Cycle) else str(day)


def _days(stored: list[Any]) -> Days:
    weekdays, ranges, holidays, negated, *cycles = stored
    days: Days = _reader(Days)([weekdays, ranges, (), holidays, negated])
    return replace(days, cycles=tuple(map(_cycle, cycles)))


def _setting_values(kept: dict[str, Any]) -> dict[str, Any]:
    ZoneInfo(kept["timezone"])  # fails here rather than wherever it is first used
    types = {field.name: field.type for field in fields(Settings)}
    return {name: Decimal(value) if types[name] is Decimal else value for name, value in kept.items()}


_JSON = json.JSONEncoder(default=_plain, ensure_ascii=False)

NAME = Spelled(str)  # text that many rows repeat
ANY_INTEGER = Spelled(int)  # not limited to 64 bits
# '2027-10-31 02:30:00', and ' again' after it for the second time that the clocks show it.
WALL_TIME = Spelled(_wall_time, lambda wall: f"{wall}{' again' * wall.fold}")
SETTING_VALUES = _as_json(_setting_values)  # some of the fields of `Settings`, always with the time zone

# A type that is not here is a list or a record, and is kept as JSON.
_TYPES: dict[Any, TypeEngine[Any]] = {
    str: Text(),
    int: Integer(),
    bool: Boolean(),
    float: Double(),
    Decimal: Spelled(Decimal),
    Fraction: Spelled(Fraction),  # 7 h 20 min is '22/3'
    # Days, and instants in UTC, sort as text in the order of time.
    date: Spelled(date.fromisoformat),
    datetime: Spelled(datetime.fromisoformat, lambda moment: str(moment.astimezone(UTC))),
    (Decimal, Literal["no"]): _word_or("no", Decimal),
    (int, Literal["must"]): _word_or("must", int),
    (date, int): Spelled(_day, _day_text),
    (date, int, Cycle): Spelled(_day, _day_text),
    Days: _as_json(
        _days,
        lambda days: [days.weekdays, days.ranges, days.holidays, days.negated, *map(_day_text, days.cycles)],
    ),
    # A setting that the text lacks has its default, so a changed default needs a migration.
    Settings: _as_json(lambda kept: Settings(**_setting_values(kept)), asdict),
    tuple[Notice, ...]: _as_json(
        lambda notes: tuple(Notice(one) if isinstance(one, str) else _reader(Notice)(one) for one in notes),
        lambda notes: [one if one.fix else one.text for one in notes],
    ),
}
