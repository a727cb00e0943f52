"""The records while they are being edited, and what that changes in the end."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import Any

from scheduler.domain.records import Changes, R, Record, Timed
from scheduler.tables.cells.names import EmployeeNames, JobNames, Names
from scheduler.tables.columns import Kind
from scheduler.tables.kinds import EMPLOYEES, JOBS, KINDS


@dataclass
class WorkingCopy:
    """A kind is loaded when it is first asked for, so that adding a person reads no ratings."""

    zone: tzinfo
    load: Callable[[Any], list[Any]]
    _before: dict[Kind[Any], list[Any]] = field(default_factory=dict)
    _now: dict[Kind[Any], list[Any]] = field(default_factory=dict)

    def before(self, kind: Kind[R]) -> list[R]:
        if kind not in self._before:
            self._before[kind] = self.load(kind.record)
        return self._before[kind]

    def get(self, kind: Kind[R]) -> list[R]:
        return self._now[kind] if kind in self._now else self.before(kind)

    def put(self, kind: Kind[R], records: list[R]) -> None:
        self._now[kind] = records

    def names(self, kind: Kind[Any]) -> dict[str, Names]:
        """What the columns of that kind may refer to."""
        names: dict[str, Names] = {}
        if "employee" in kind.by_name:
            names["employee"] = EmployeeNames(self.get(EMPLOYEES))
        if "job" in kind.by_name:
            names["job"] = names["other_job"] = JobNames(self.get(JOBS))
        return names

    def changes(self) -> dict[Kind[Any], Changes[Any]]:
        return {kind: self._changes(kind) for kind in KINDS if kind in self._now}

    def _changes(self, kind: Kind[R]) -> Changes[R]:
        old = {record.row: record for record in self.before(kind)}
        changes = Changes(kind.record)
        for record in self._now[kind]:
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
