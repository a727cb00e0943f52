"""The records while they are being edited, and what that changes in the end."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, tzinfo
from typing import TYPE_CHECKING, Any

from scheduler.cells.names import EmployeeNames
from scheduler.cells.settings import setting_values
from scheduler.domain.records import Changes, Employee, Premium, R, Record, Rule, Timed
from scheduler.domain.settings import Settings
from scheduler.domain.text import names_meant
from scheduler.domain.workplace import Workplace, known_name
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import EMPLOYEES, JOBS, KINDS, PUBLIC_HOLIDAYS, SETTINGS

if TYPE_CHECKING:
    from scheduler.period.vocabulary import Vocabulary


@dataclass
class WorkingCopy:
    """A kind is loaded when it is first asked for, so that adding a person reads no ratings."""

    zone: tzinfo
    load: Callable[[Any], list[Any]]
    now: datetime = field(default_factory=lambda: datetime.now(UTC))
    settled_before: date | None = None  # a change that names no day leaves the days before this as they are
    saved_settings: Settings | None = None  # which are not read again: a later release may refuse one
    _before: dict[Kind[Any], list[Any]] = field(default_factory=dict)
    edited: dict[Kind[Any], list[Any]] = field(default_factory=dict)

    @property
    def today(self) -> date:
        """The workplace's date."""
        return self.now.astimezone(self.zone).date()

    def before(self, kind: Kind[R]) -> list[R]:
        """The records of that kind as they are saved."""
        if kind not in self._before:
            self._before[kind] = self.load(kind.record)
        return self._before[kind]

    def get(self, kind: Kind[R]) -> list[R]:
        """The records of that kind as they are now."""
        return self.edited[kind] if kind in self.edited else self.before(kind)

    def put(self, kind: Kind[R], records: list[R]) -> None:
        """Replaces all records of that kind. One without a `row` is new."""
        self.edited[kind] = records
        if kind is SETTINGS:
            self.zone = self.settings().zone

    def add_employee(self, name: str) -> str:
        """Adds somebody by name, unless they are known. Returns the name as kept: the first name first."""
        if known := EmployeeNames(self.get(EMPLOYEES)).spelling(name):
            return known
        last, comma, first = name.partition(",")
        name = f"{first.strip()} {last.strip()}".strip() if comma and "," not in first else name
        self.put(EMPLOYEES, [*self.get(EMPLOYEES), Employee(name=name)])
        return name

    def settings(self) -> Settings:
        """The settings as they are now."""
        saved = self.saved_settings
        rows = [row for row in self.get(SETTINGS) if not saved or row not in self.before(SETTINGS)]
        return replace(saved or Settings(timezone=str(self.zone)), **setting_values(rows))

    def workplace(self) -> Workplace:
        """The whole workplace as it is now."""
        rows: dict[str, Any] = {kind.name: tuple(self.get(kind)) for kind in KINDS if kind is not SETTINGS}
        rows["leave_requests"] = tuple(one for one in rows["leave"] if one.status != "approved")
        rows["leave"] = tuple(one for one in rows["leave"] if one.status == "approved")
        return Workplace(settings=self.settings(), **rows)

    def jobs_only(self) -> Workplace:
        """As much of the workplace as says which shifts there are."""
        jobs, holidays = tuple(self.get(JOBS)), tuple(self.get(PUBLIC_HOLIDAYS))
        return Workplace(settings=self.settings(), jobs=jobs, public_holidays=holidays)

    def vocabulary(self) -> "Vocabulary":
        """What the words of rules stand for now."""
        from scheduler.period.vocabulary import Vocabulary

        return Vocabulary(self.get(EMPLOYEES), self.get(JOBS))

    def sentences(self, rules: Sequence[Rule | Premium]) -> dict[str, str]:
        """Each of these rules or premiums in English, by its id."""
        if not rules:
            return {}
        from scheduler.rules import words
        from scheduler.rules.kinds import sentence

        vocabulary = self.vocabulary()
        return {
            one.id: sentence(one, vocabulary) if isinstance(one, Rule) else words.of_premium(one, vocabulary)
            for one in rules
        }

    def whole_name(self, typed: str) -> str:
        """Whom a first name means; refuses one that several have. What fits nobody is returned as it is."""
        names = [one.name for one in self.get(EMPLOYEES)]
        return known_name(typed, names) if names_meant(typed, names) else typed

    def changes(self) -> dict[Kind[Any], Changes[Any]]:
        """What would have to be saved, for each kind that was edited."""
        return {kind: self._changes(kind) for kind in KINDS if kind in self.edited}

    def _changes(self, kind: Kind[R]) -> Changes[R]:
        old = {record.row: record for record in self.before(kind)}
        changes = Changes(kind.record, today=self.today, since=self.settled_before)
        for record in self.edited[kind]:
            if record.row is None:
                changes.added.append(record)
            elif not same(record, old.pop(record.row)):
                changes.changed.append(record)
        changes.removed.extend(old.values())
        return changes


def same(one: Record, other: Record) -> bool:
    """Equality of datetimes overlooks which of two like times is meant when the clocks go back."""
    if isinstance(one, Timed) and isinstance(other, Timed):
        return one == other and (one.start.fold, one.end.fold) == (other.start.fold, other.end.fold)
    return one is other or one == other
