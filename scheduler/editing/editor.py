"""Adds, edits and removes rows by hand."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from scheduler.cells.forms import parse_repeat
from scheduler.domain.records import Leave, Rating
from scheduler.editing import amending
from scheduler.editing.job_merging import identity, job_of
from scheduler.editing.loading import merger_for
from scheduler.editing.premiums import PremiumMerger
from scheduler.editing.rule_merging import RuleMerger
from scheduler.editing.typed_rows import Cells, TypedReader, is_time_alone
from scheduler.errors import FairshiftError
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, PREMIUMS, RATINGS, RULES
from scheduler.schema.listing import describe, today


class Editor(TypedReader):
    """Changes the rows of one kind in a working copy. Its methods raise FairshiftError with the fix."""

    def add(self, cells: Cells) -> None:
        """A rating or an answer about availability is set anew; any other known row is left to `edit`."""
        entry = self.entry(self._from_today(cells), arguments=True)
        merger = merger_for(self.kind, self.working, self.findings)
        if isinstance(merger, RuleMerger | PremiumMerger):
            merger.add(entry)
        else:
            record = job_of(entry) if self.kind is JOBS else self.kind.record(**entry.values)
            if not self._is_news(record):
                return
            merger.merge([entry])
        merger.finish(replace_all=False)

    def edit(self, records: Sequence[Any], cells: Cells, first_day: date | None = None) -> None:
        """An empty cell puts the default back. With `first_day`, earlier days keep their values."""
        if not cells:
            raise FairshiftError(
                f"Say what to change: `fairshift {self.kind.command} edit --help` lists the options."
            )
        if self.kind in (RULES, PREMIUMS):
            merger = merger_for(self.kind, self.working, self.findings)
            assert isinstance(merger, RuleMerger | PremiumMerger)
            self.put([merger.edited(record, self.entry(cells)) for record in records])
        elif self.kind in (EMPLOYEES, JOBS):
            self.put([amending.edited(self, record, cells, first_day) for record in records])
        else:
            self.put([self.edited(record, cells) for record in records])

    def put(self, records: Sequence[Any]) -> None:
        """In place of the known records with the same `row`."""
        edited = {record.row: record for record in records}
        result = [edited.get(record.row, record) for record in self.working.get(self.kind)]
        holders = {self.kind.key(record): record for record in result if record.row not in edited}
        for record in records:
            if (other := holders.setdefault(self.kind.key(record), record)) is not record:
                raise FairshiftError(
                    f"That would double the {self.kind.noun[0]} {describe(other, self.working.zone)}. "
                    "Choose something else, or remove one of the two."
                )
        self.working.put(self.kind, result)

    def remove(self, records: Sequence[Any]) -> None:
        """Takes these known records out."""
        rows = {record.row for record in records}
        self.working.put(
            self.kind, [record for record in self.working.get(self.kind) if record.row not in rows]
        )

    def _is_news(self, record: Any) -> bool:
        """False for a row that is known just as it is. Refuses one that would overwrite a known row."""
        if isinstance(record, Rating) and record.satisfaction is None and record.effort is None:
            raise FairshiftError("A rating needs a satisfaction or an effort, such as --satisfaction 8.")
        if self.kind in (RATINGS, AVAILABILITY) or not (known := self._twin(record)):
            return True
        if known == record and self.kind not in (EMPLOYEES, JOBS):
            return False
        more = " For more places, raise its --people." if self.kind is JOBS and not record.id else ""
        raise FairshiftError(
            f"The {self.kind.noun[0]} {describe(known, self.working.zone)} is there already. "
            f"Change it with `fairshift {self.kind.command} edit`.{more}"
        )

    def _from_today(self, cells: Cells) -> Cells:
        """A repeat that names its days needs no first day."""
        repeat = ""
        with suppress(ValueError):
            repeat = parse_repeat(cells.get("repeat", ""))
        names_days = repeat not in ("", "weekly") and "=" not in repeat
        if names_days and "date" not in cells and is_time_alone(cells["start"]):
            return {**cells, "date": today(self.working.zone).isoformat()}
        return cells

    def _twin(self, record: Any) -> Any:
        key: Callable[[Any], object] = identity if self.kind is JOBS and not record.id else self.kind.key
        rows = (
            replace(one, uid="") if isinstance(one, Leave) else one for one in self.working.get(self.kind)
        )
        return next((known for known in rows if key(known) == key(record)), None)
