"""The time zones that a calendar names. One that is not known is never taken for local time."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

from icalendar import Timezone
from icalendar.timezone.windows_to_olson import WINDOWS_TO_OLSON

from scheduler import limits
from scheduler.cells.forms import known_zone


class Zones:
    """The zones of one calendar: those that it defines, and the standard ones."""

    def __init__(self, definitions: Iterable[Timezone], default: str) -> None:
        self._definitions = {str(definition.get("TZID")): definition for definition in definitions}
        self._found: dict[str, tzinfo] = {}
        self._alike: dict[tuple[str, int], str] = {}
        self.default = _standard(default)  # for times that name none

    def named(self, name: str) -> tzinfo:
        """The zone of a TZID. Raises ValueError with the fix.

        The file's own definition holds, so its `EST` may have summer time. Only a place such as Europe/Berlin
        has the standard clocks whatever the file says, since calendars define just a few of its years.
        """
        if name not in self._found:
            standard = _standard(name)
            zone = standard if standard and "/" in name else self._defined(name) or standard
            if zone is None:
                raise ValueError(f"the time zone '{name}' is not known; use a name such as Europe/Berlin")
            self._found[name] = zone
        return self._found[name]

    def standard_name(self, zone: tzinfo, year: int) -> str:
        """A rule is kept with its zone's name. A calendar's own zone gets one with the same clocks."""
        if isinstance(zone, ZoneInfo):
            return zone.key
        name = next(name for name, found in self._found.items() if found is zone)
        if (name, year) not in self._alike:
            self._alike[name, year] = _alike(zone, year, _standard(name))
        return self._alike[name, year]

    def day_of(self, moment: datetime) -> date:
        """The day that a UTC time means in an all-day event: in a zone where it begins or ends one."""
        for zone in self._all():
            if moment.astimezone(zone).time() in (time(), time(23, 59, 59)):
                return moment.astimezone(zone).date()
        return (moment + timedelta(hours=-12 if moment.second == 59 else 12)).date()

    def _all(self) -> Iterator[tzinfo]:
        yield from filter(None, [self.default])
        for name in self._definitions:
            with suppress(ValueError):
                yield self.named(name)
        yield UTC

    def _defined(self, name: str) -> tzinfo | None:
        with suppress(ValueError, LookupError, AttributeError, TypeError):
            definition = self._definitions[name]
            rules: list[Any] = [part["RRULE"] for part in definition.subcomponents if "RRULE" in part]
            if all(rule["FREQ"] == ["YEARLY"] for rule in rules):  # any other could take for ever to follow
                zone: tzinfo = definition.to_tz(lookup_tzid=False)
                zone.utcoffset(datetime(limits.LAST_YEAR + 2, 1, 1))  # a broken rule fails only when followed
                return zone
        return None


def _alike(zone: tzinfo, year: int, namesake: ZoneInfo | None) -> str:
    """The name of a standard zone with the same clocks for two years; failing that, the namesake's."""
    noons = [datetime(year, 1, 1, 12) + timedelta(days=day) for day in range(731)]
    offsets = [noon.replace(tzinfo=zone).utcoffset() for noon in noons]
    for name in filter(
        None, [namesake.key if namesake else None, *map(known_zone, WINDOWS_TO_OLSON.values())]
    ):
        if all(ZoneInfo(name).utcoffset(noon) == offset for noon, offset in zip(noons, offsets, strict=True)):
            return name
    if namesake:
        return namesake.key
    raise ValueError("it repeats in a time zone that is like no known one; use a name such as Europe/Berlin")


def _standard(name: str) -> ZoneInfo | None:
    """Also under its Windows name, or behind a maker's prefix such as /mozilla.org/20070129_1/."""
    parts = WINDOWS_TO_OLSON.get(name.strip(), name).split("/")
    names = ("/".join(parts[at:]) for at in range(len(parts) if name.startswith("/") else 1))
    return next((ZoneInfo(known) for known in map(known_zone, names) if known), None)
