"""Column types that keep the domain's values exactly, as text that a person can read.

SQLite has no exact numbers, no zones and no lists, so each of these is spelled out.
"""

import json
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, astuple, fields
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal, TypeVar
from zoneinfo import ZoneInfo

from sqlalchemy import Dialect, MetaData, Table, Text, TypeDecorator

from scheduler.domain.basis import Basis, Loss, Week
from scheduler.domain.records import Amendment, Cycle, Days, Selection
from scheduler.domain.roster import Attendance
from scheduler.domain.settings import Settings
from scheduler.notices import Command, Notice

T = TypeVar("T")
How = Literal["spell", "read"]

_JSON = json.JSONEncoder(default=str, ensure_ascii=False)


@contextmanager
def readable(value: object) -> Iterator[None]:
    """Any complaint about the stored value in the block marks the database as damaged."""
    try:
        yield
    except (ValueError, TypeError, LookupError, ArithmeticError) as error:
        raise sqlite3.DataError(f"it holds the unreadable value {value!r:.60}") from error


class Spelled(TypeDecorator[T]):
    """A value that `spell` turns into text and `read` turns back. None stays NULL."""

    impl = Text

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.cache_ok = True  # SQLAlchemy does not look for this in base classes

    def spell(self, value: T) -> str:
        """The value as it is stored."""
        return str(value)

    def read(self, text: str) -> T:
        """The value of stored text."""
        raise NotImplementedError

    def bind_processor(self, dialect: Dialect) -> Callable[[T | None], str | None]:
        """What SQLAlchemy calls for each value on its way in."""
        return lambda value: None if value is None else self.spell(value)

    def result_processor(self, dialect: Dialect, coltype: object) -> Callable[[Any], T | None]:
        """A million ratings hold few distinct values, and share them: all are immutable."""
        return lru_cache(maxsize=4096)(self._read_column)

    def _read_column(self, value: str | None) -> T | None:
        with readable(value):
            return None if value is None else self.read(value)


class Name(Spelled[str]):
    """Text that many rows repeat."""

    def read(self, text: str) -> str:
        return text


class Exact(Spelled[Decimal]):
    """A decimal number, with no rounding."""

    def read(self, text: str) -> Decimal:
        return Decimal(text)


class ExactOrNo(Spelled[Decimal | Literal["no"]]):
    """A rating's satisfaction."""

    def read(self, text: str) -> Decimal | Literal["no"]:
        return "no" if text == "no" else Decimal(text)


class Ratio(Spelled[Fraction]):
    """7 h 20 min is '22/3'."""

    def read(self, text: str) -> Fraction:
        return Fraction(text)


class AnyInteger(Spelled[int]):
    """Not limited to 64 bits."""

    def read(self, text: str) -> int:
        return int(text)


class WallTime(Spelled[datetime]):
    """'2027-10-31 02:30:00', and ' again' after it for the second time that the clocks show it."""

    def spell(self, value: datetime) -> str:
        return f"{value} again" if value.fold else str(value)

    def read(self, text: str) -> datetime:
        wall = text.removesuffix(" again")
        return datetime.fromisoformat(wall).replace(fold=int(wall != text))


class Instant(Spelled[datetime]):
    """A moment in UTC, which sorts as text in the order of time."""

    def spell(self, value: datetime) -> str:
        return str(value.astimezone(UTC))

    def read(self, text: str) -> datetime:
        return datetime.fromisoformat(text)


class CalendarDay(Spelled[date]):
    """ISO dates, which sort as text in the order of the calendar."""

    def read(self, text: str) -> date:
        return date.fromisoformat(text)


def _cycle(text: str) -> Cycle:
    first, last, every = text.split()
    return Cycle(date.fromisoformat(first), date.fromisoformat(last), int(every))


def _cycle_text(cycle: Cycle) -> str:
    return f"{cycle.first} {cycle.last} {cycle.every}"


class DateOrWeekday(Spelled[date | int | Cycle]):
    """An ISO date, one digit for a weekday, or two dates and the days after which they repeat."""

    def spell(self, value: date | int | Cycle) -> str:
        return _cycle_text(value) if isinstance(value, Cycle) else str(value)

    def read(self, text: str) -> date | int | Cycle:
        if " " in text:
            return _cycle(text)
        return int(text) if len(text) == 1 else date.fromisoformat(text)


class Json(Spelled[T]):
    """A value that is spelled as JSON, with dates and decimals as text."""

    def spell(self, value: Any) -> str:
        return _JSON.encode(value) if value else "[]"  # most lists are empty


class Texts(Json[tuple[str, ...]]):
    """A list of texts."""

    def read(self, text: str) -> tuple[str, ...]:
        return tuple(json.loads(text))


class Notices(Json[tuple[Notice, ...]]):
    """Each is a text or, with a fix, a list of its fields."""

    def spell(self, value: tuple[Notice, ...]) -> str:
        return super().spell([astuple(one) if one.fix else one.text for one in value])

    def read(self, text: str) -> tuple[Notice, ...]:
        return tuple(Notice(one) if isinstance(one, str) else _notice(*one) for one in json.loads(text))


def _notice(text: str, purpose: str, fix: list[Any]) -> Notice:
    commands = (Command(verb, tuple(words), tuple(map(tuple, options))) for verb, words, options in fix)
    return Notice.of(text, purpose, *commands)


class CalendarDays(Json[tuple[date, ...]]):
    """A list of dates."""

    def read(self, text: str) -> tuple[date, ...]:
        return tuple(date.fromisoformat(day) for day in json.loads(text))


class HeadCounts(Json[tuple[tuple[date, int], ...]]):
    """Dates, each with a number of people."""

    def read(self, text: str) -> tuple[tuple[date, int], ...]:
        return tuple((date.fromisoformat(day), people) for day, people in json.loads(text))


class TextPairs(Json[tuple[tuple[str, str], ...]]):
    """A list of pairs of texts."""

    def read(self, text: str) -> tuple[tuple[str, str], ...]:
        return tuple((one, other) for one, other in json.loads(text))


class Strength(Spelled[int | Literal["must"]]):
    """A rule's `must`, or its weight."""

    def read(self, text: str) -> int | Literal["must"]:
        return "must" if text == "must" else int(text)


class SelectionText(Json[Selection]):
    """Its words, whether it is negated, and then true if it has `each`."""

    def spell(self, value: Selection) -> str:
        return super().spell([value.words, value.negated, *[True] * value.each])

    def read(self, text: str) -> Selection:
        words, *flags = json.loads(text)
        return Selection(tuple(words), *flags)


class DaysText(Json[Days]):
    """Its weekdays, its ranges of dates, whether it has holidays, whether it is negated, and its cycles."""

    def spell(self, value: Days) -> str:
        return super().spell(
            [value.weekdays, value.ranges, value.holidays, value.negated, *map(_cycle_text, value.cycles)]
        )

    def read(self, text: str) -> Days:
        weekdays, pairs, holidays, negated, *cycles = json.loads(text)
        ranges = tuple((date.fromisoformat(first), date.fromisoformat(last)) for first, last in pairs)
        return Days(
            weekdays=tuple(weekdays),
            ranges=ranges,
            cycles=tuple(map(_cycle, cycles)),
            holidays=holidays,
            negated=negated,
        )


class AttendanceText(Json[Attendance]):
    """Its start, its end, its break, and whether it was a no-show."""

    def spell(self, value: Attendance) -> str:
        return super().spell([value.start, value.end, value.break_minutes, value.absent])

    def read(self, text: str) -> Attendance:
        *times, minutes, absent = json.loads(text)
        start, end = (one and datetime.fromisoformat(one) for one in times)
        return Attendance(start=start, end=end, break_minutes=minutes, absent=absent)


class BasisText(Json[Basis]):
    """Its fields in order."""

    def spell(self, value: Basis) -> str:
        return super().spell([getattr(value, field.name) for field in fields(Basis)])

    def read(self, text: str) -> Basis:
        weeks, clock, leave, losses, parts, granted, *asked = json.loads(text)
        moment = datetime.fromisoformat
        return Basis(
            weeks=tuple(Week(*week) for week in weeks),
            clock=tuple((first, last) for first, last in clock),
            leave=tuple((moment(start), moment(end)) for start, end in leave),
            losses=tuple(
                Loss(date.fromisoformat(day), moment(start), moment(end), Fraction(hours), cause)
                for day, start, end, hours, cause in losses
            ),
            parts=tuple((key, part) for key, part in parts),
            granted=granted,
            asked=tuple(asked[0]) if asked and asked[0] is not None else None,
        )


class Amendments(Json[tuple[Amendment, ...]]):
    """Each day's new values, spelled as the columns of the same names in the same table spell them."""

    def __init__(self, metadata: MetaData, table: str) -> None:
        super().__init__()
        self.metadata, self.table = metadata, table

    def spell(self, value: tuple[Amendment, ...]) -> str:
        return super().spell(
            [[one.first_day, self._converted(one.values, "spell"), one.implied] for one in value]
        )

    def read(self, text: str) -> tuple[Amendment, ...]:
        return tuple(
            Amendment(date.fromisoformat(day), self._converted(values, "read"), *implied)
            for day, values, *implied in json.loads(text)
        )

    def _converted(self, values: Iterable[tuple[str, Any]], how: How) -> tuple[tuple[str, Any], ...]:
        return tuple(converted(self.metadata.tables[self.table], values, how).items())


class SettingValues(Json[dict[str, Any]]):
    """Some of the fields of `Settings`, always with the time zone."""

    def read(self, text: str) -> dict[str, Any]:
        return _setting_values(text)


class SettingsText(Json[Settings]):
    """All settings. One that the text lacks has its default, so a changed default needs a migration."""

    def spell(self, value: Settings) -> str:
        return super().spell(asdict(value))

    def read(self, text: str) -> Settings:
        return Settings(**_setting_values(text))


def converted(table: Table, values: Iterable[tuple[str, Any]], how: How) -> dict[str, Any]:
    """Values by column name, spelled for JSON or read back, as those columns of the table do it."""
    typed = ((name, table.c[name].type, value) for name, value in values)
    return {
        name: getattr(kind, how)(value) if isinstance(kind, Spelled) and value is not None else value
        for name, kind, value in typed
    }


def _setting_values(text: str) -> dict[str, Any]:
    kept: dict[str, Any] = json.loads(text)
    ZoneInfo(kept["timezone"])  # fails here rather than wherever it is first used
    types = {field.name: field.type for field in fields(Settings)}
    return {name: Decimal(value) if types[name] is Decimal else value for name, value in kept.items()}
