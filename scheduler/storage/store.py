"""All that the app can ask of the database, within one transaction."""

from collections.abc import Container
from dataclasses import asdict, replace
from datetime import datetime
from functools import lru_cache
from typing import Any

from sqlalchemy import Connection, delete, insert, select, update

from scheduler.domain.records import (
    Availability,
    Changes,
    Conflict,
    Employee,
    Job,
    Leave,
    Pin,
    Premium,
    PublicHoliday,
    R,
    Rating,
    Record,
    Rule,
)
from scheduler.domain.roster import Heading, Roster, RunRecord, State
from scheduler.domain.settings import Settings
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace
from scheduler.storage import records, rosters
from scheduler.storage.connections import driver_of
from scheduler.storage.tables import READINGS, RECORDS, ROSTERS, RUNS, WORKPLACE, columns_of, fetch, values_of

_ROSTER_NUMBERS = range(1, 2**63)  # SQLite cannot even be asked for a larger one


class Store:
    """Made by `Database.read` and `Database.write`. A change that changes nothing writes nothing."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._workplace: Workplace | None = None  # until anything changes
        # The last few are kept until any row changes: a roster is often asked for again as a neighbour.
        self._roster = lru_cache(maxsize=4)(lambda number, unmet, _: rosters.load(connection, number, unmet))
        self.wants_copy = False  # whatever removes or overwrites a manager's rows sets it

    def identity(self) -> str:
        """Random, and fixed for the life of the database and its backups."""
        return str(self._connection.scalars(select(WORKPLACE.c.identity)).one())

    def revision(self) -> int:
        """Grows with every change of records, of settings, or of which rosters are published."""
        return int(self._connection.scalars(select(WORKPLACE.c.revision)).one())

    def keep_copy(self) -> None:
        """Asks for a copy of the database as it was, if this transaction changes anything."""
        self.wants_copy = True

    def settings(self) -> Settings:
        """The workplace's settings of today."""
        return Settings(**self.chosen_settings())

    def chosen_settings(self) -> dict[str, Any]:
        """Those that somebody has set. The others follow the defaults of whichever release runs."""
        return dict(self._connection.scalars(select(WORKPLACE.c.settings)).one())

    def choose_settings(self, chosen: dict[str, Any]) -> None:
        """Replaces the `chosen_settings`. Saved rosters keep their own copy."""
        if chosen != self.chosen_settings():
            self._connection.execute(update(WORKPLACE).values(settings=chosen))
            self._revise(loses=True)

    def save_settings(self, settings: Settings) -> None:
        """Sets those that differ from today's."""
        old = asdict(self.settings())
        new = {name: value for name, value in asdict(settings).items() if value != old[name]}
        self.choose_settings(self.chosen_settings() | new)

    def records(self, kind: type[R]) -> list[R]:
        """In the order in which they were added."""
        return records.load(self._connection, kind)

    def apply(self, changes: Changes[R]) -> None:
        """Renaming or removing an employee carries over to their ratings, leave, availability and pins.

        What the figures of past days go by stays on record: see `records`.
        """
        if changes.added or changes.changed or changes.removed:
            today = changes.today or datetime.now(self.settings().zone).date()
            records.apply(self._connection, changes, today)
            self._revise(loses=bool(changes.changed or changes.removed))

    def workplace(self, *only: type[Record]) -> Workplace:
        """The settings and all records. A caller that needs `only` some kinds may get no others."""
        if not (self._workplace or only):
            self._workplace = self._read_workplace(RECORDS)
        return self._workplace or self._read_workplace(only)

    def _read_workplace(self, kinds: Container[type[Record]]) -> Workplace:
        def some(kind: type[R]) -> tuple[R, ...]:
            return tuple(self.records(kind)) if kind in kinds else ()

        leave = some(Leave)
        return Workplace(
            settings=self.settings(),
            employees=some(Employee),
            jobs=some(Job),
            ratings=some(Rating),
            leave=tuple(one for one in leave if one.status == "approved"),
            leave_requests=tuple(one for one in leave if one.status != "approved"),
            conflicts=some(Conflict),
            pins=some(Pin),
            rules=some(Rule),
            availability=some(Availability),
            public_holidays=some(PublicHoliday),
            premiums=some(Premium),
            former=records.former(self._connection, self.settings()),
        )

    def readings(self) -> dict[str, str]:
        """The flags and answers that have read files, by the files' layout."""
        return dict(self._connection.execute(select(READINGS.c.layout, READINGS.c.answers)).all())

    def save_reading(self, layout: str, answers: str) -> None:
        """See `readings`."""
        if self.readings().get(layout) != answers:
            self._connection.execute(delete(READINGS).filter_by(layout=layout))
            self._connection.execute(insert(READINGS).values(layout=layout, answers=answers))

    def headings(self, state: State | None = None, overlapping: Period | None = None) -> list[Heading]:
        """By number."""
        conditions = [] if state is None else [ROSTERS.c.state == state]
        if overlapping is not None:
            conditions += [ROSTERS.c.first_day <= overlapping.last, ROSTERS.c.last_day >= overlapping.first]
        return rosters.headings(self._connection, conditions)

    def published_past(self, moment: datetime) -> list[int]:
        """The published rosters, by number, with a shift that starts before the moment and lasts to it."""
        return rosters.published_past(self._connection, moment)

    def roster(self, number: int, unmet: bool = True) -> Roster | None:
        """The roster of that number, if there is one. History needs no `unmet` wishes, which can be many."""
        changes = driver_of(self._connection).total_changes
        return self._roster(number, unmet, changes) if number in _ROSTER_NUMBERS else None

    def add_roster(self, roster: Roster) -> Roster:
        """Returns it with its number."""
        number = rosters.save(self._connection, roster)
        if roster.state != "draft":
            self._revise()
        return replace(roster, number=number)

    def set_state(self, number: int, state: State, at: datetime, undoing: bool = False) -> None:
        """Supersede a day's old roster before publishing its new one: the database refuses two at once."""
        change = update(ROSTERS).where(ROSTERS.c.number == number, ROSTERS.c.state != state)
        if state == "published":
            change = change.values(published_at=at, issued_at=ROSTERS.c.issued_at if undoing else at)
        elif state == "superseded":
            change = change.values(withdrawn_at=at)
        if self._connection.execute(change.values(state=state)).rowcount:
            self._revise()

    def set_replaces(self, number: int, replaces: int | None) -> None:
        """Notes which roster this one is a change of."""
        self._connection.execute(update(ROSTERS).filter_by(number=number).values(replaces=replaces))

    def remove_roster(self, number: int) -> None:
        """Removes a roster with all its rows. Its number is never used again."""
        if rosters.remove(self._connection, number):
            self._revise(loses=True)

    def fingerprint(self, number: int) -> str:
        """What a scheduled run noted about the data that this roster was last held against, or ''."""
        return self._connection.scalar(select(ROSTERS.c.fingerprint).where(ROSTERS.c.number == number)) or ""

    def set_fingerprint(self, number: int, text: str) -> None:
        """See `fingerprint`."""
        if text != self.fingerprint(number):
            self._connection.execute(update(ROSTERS).filter_by(number=number).values(fingerprint=text))

    def add_run(self, record: RunRecord) -> None:
        """Records what a scheduled run did."""
        self._connection.execute(insert(RUNS), values_of(record, RUNS, number=None))

    def runs(self) -> list[RunRecord]:
        """Oldest first."""
        query = select(*columns_of(RunRecord, RUNS)).order_by(RUNS.c.number)
        return [RunRecord(**values) for values in fetch(self._connection, query)]

    def _revise(self, loses: bool = False) -> None:
        self.wants_copy |= loses
        self._workplace = None
        self._connection.execute(update(WORKPLACE).values(revision=WORKPLACE.c.revision + 1))
