"""Merges leave: a calendar's by its event, any other by its start. Leave is never shortened unasked."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from datetime import datetime, time

from scheduler.cells.findings import Findings
from scheduler.cells.marks import leave_in
from scheduler.domain.records import Leave
from scheduler.domain.text import fold
from scheduler.domain.time import DAY
from scheduler.editing import series
from scheduler.editing.entries import Entry
from scheduler.editing.merging import Merger
from scheduler.editing.working_copy import WorkingCopy
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import LEAVE
from scheduler.schema.listing import describe, when


class LeaveMerger(Merger[Leave]):
    """Two events that start together are two rows, so that either can move without the other."""

    spelled = ("uid",)

    def __init__(self, kind: Kind[Leave], working: WorkingCopy, findings: Findings) -> None:
        super().__init__(kind, working, findings)
        self._keys: dict[Hashable, dict[Hashable, None]] = defaultdict(dict)  # by start, and by event
        self._claimed: set[Hashable] = set()  # what the rows of the file in hand speak for
        self._given: set[Hashable] = set()  # and their keys
        self._longest: dict[Hashable, datetime] = {}  # of those rows, the last end for each start
        for leave in self.records.values():
            self._index(leave)

    def merge(self, entries: Iterable[Entry]) -> None:
        """The rows of one file."""
        entries = list(entries)
        given = [(entry, Leave(**entry.values)) for entry in entries if not entry.cancelled]
        self._claimed = {
            claim for _, one in given for claim in (_start_and_repeat(one), (one.employee, one.uid))
        }
        self._given = {LEAVE.key(one) for _, one in given}
        self._longest = {
            _start_and_repeat(one): one.end for _, one in sorted(given, key=lambda row: row[1].end)
        }
        self._drop_stale_occurrences(entries)
        for entry in entries:
            self._skip_in_series(entry)
            if entry.cancelled:
                self._cancel(entry)
        for entry, leave in given:
            known = self._of_event(entry, leave) or self._at_same_start(entry, leave)
            if known and not self._holds(known, entry, leave):
                leave = self._amended(known, entry, leave)
            elif known:
                self.seen.setdefault(LEAVE.key(known), (entry.row.sheet, entry.row.number))
                continue
            self.put(entry, leave)
            self._index(leave)

    def _index(self, leave: Leave) -> None:
        self._keys[leave.employee, leave.start][LEAVE.key(leave)] = None
        if leave.uid:
            self._keys[leave.uid][LEAVE.key(leave)] = None

    def _found(self, under: Hashable) -> list[Leave]:
        return [self.records[key] for key in self._keys.get(under, ()) if key in self.records]

    def _of_event(self, entry: Entry, leave: Leave) -> Leave | None:
        """The leave from the same event: this person's, or somebody's whom its title no longer names."""
        found = self._found(leave.uid)
        if own := [known for known in found if known.employee == leave.employee]:
            return own[0]
        people = entry.row.sheet.people
        title = fold(people[entry.row.number - 1][0]) if people else ""
        others = (known for known in found if LEAVE.key(known) not in self.seen)
        passed_on = (known for known in others if fold(known.employee) not in title)
        return next(passed_on, None) if fold(leave.employee) in title else None

    def _at_same_start(self, entry: Entry, leave: Leave) -> Leave | None:
        found = [
            one
            for one in self._found((leave.employee, leave.start))
            if one.start.fold == leave.start.fold and self._may_be(one, entry, leave)
        ]
        found.sort(key=lambda one: LEAVE.key(one) != LEAVE.key(leave))
        alike = [one for one in found if one.repeat == leave.repeat]
        if same_span := [one for one in alike if one.end == leave.end]:
            return same_span[0]
        if leave.uid:  # another event amends only a row that had none, and only by making it longer
            if longer := next((one for one in alike if one.end > leave.end), None):
                self._warn_of_longer(entry, longer)
            return next((one for one in alike if not one.uid and one.end < leave.end), None)
        if alike:
            return max(alike, key=lambda one: (not one.uid or not _gives_end(entry, leave), one.end))
        # The same span is the same leave, whether the row changes its repeat or has no column for it.
        spare = [one for one in found if one.end == leave.end and _start_and_repeat(one) not in self._claimed]
        return spare[0] if len(spare) == 1 else None

    def _may_be(self, known: Leave, entry: Entry, leave: Leave) -> bool:
        """Two kinds of leave, or leave and a request, stand side by side unless they are one span."""
        if LEAVE.key(known) == LEAVE.key(leave):
            return True
        if LEAVE.key(known) in self._given or entry.row.sheet.format == "typed":
            return False
        if known.status != "approved" and "status" not in entry.values:
            return False
        kinds = {leave_in(one.kind) or fold(one.kind) for one in (known, leave)} - {""}
        is_asked = leave.status != "approved" and known.status != leave.status
        return (len(kinds) < 2 and not is_asked) or (
            known.end == leave.end and (len(kinds) < 2 or not is_asked)
        )

    def _holds(self, known: Leave, entry: Entry, leave: Leave) -> bool:
        """Whether the known leave holds all that the row says, and the row must not cut it short."""
        if leave.status == "requested" and known.status != "requested":  # a form never takes back a decision
            return True
        if leave.uid:
            return known.uid != leave.uid and bool(known.uid) and (known.employee, known.uid) in self._claimed
        ends_repeat = bool(known.repeat) and entry.values.get("repeat") == ""
        if known.end <= leave.end and not ends_repeat:
            return False
        if _gives_end(entry, leave) and not (known.uid and entry.row.sheet.format == "calendar"):
            return False
        self._warn_of_longer(entry, known)
        return True

    def _amended(self, known: Leave, entry: Entry, leave: Leave) -> Leave:
        """Files the known leave under the key that the row gives it, and returns the row's record."""
        repeat, uid = entry.values.get("repeat", known.repeat), leave.uid or known.uid
        kept = {"repeat": repeat, "uid": uid} | {
            name: entry.values.get(name, getattr(known, name)) for name in ("kind", "status")
        }
        leave, zone = replace(leave, **kept), self.working.zone
        if (
            self._longest.get(_start_and_repeat(known), known.end) < known.end
            and LEAVE.key(known) not in self.seen
        ):
            self.findings.warn(
                entry.row, f"this shortens the leave {describe(known, zone)} to {when(leave, zone)}"
            )
        if LEAVE.key(leave) != LEAVE.key(known):
            del self.records[LEAVE.key(known)]
            moved = replace(known, employee=leave.employee, start=leave.start, **kept)
            self.records[LEAVE.key(leave)] = moved
        return leave

    def _warn_of_longer(self, entry: Entry, known: Leave) -> None:
        in_this_file = self._longest.get(_start_and_repeat(known)) == known.end
        if LEAVE.key(known) not in self.seen and not in_this_file:
            self.findings.warn(
                entry.row,
                f"the longer leave {describe(known, self.working.zone)} still holds; "
                "to shorten it, use `fairshift leave edit` with --end",
            )

    def _cancel(self, entry: Entry) -> None:
        values = entry.values
        employee, uid = values.get("employee"), values.get("uid", "")
        found = [known for known in self._found(uid) if employee in (None, known.employee)]
        found = [known for known in found if (known.employee, uid) not in self._claimed]
        if not found and "start" in values:
            leave = Leave(**values)
            found = [
                known
                for known in self._found((leave.employee, leave.start))
                if (known.end, known.repeat) == (leave.end, leave.repeat)
                and not (uid and known.uid)
                and known.status != "refused"
                and _start_and_repeat(known) not in self._claimed
            ]
        for known in found:
            del self.records[LEAVE.key(known)]

    def _skip_in_series(self, entry: Entry) -> None:
        """A moved or cancelled occurrence leaves its series, even if the series is not in the file."""
        for known in self._found(series.series_id(entry, entry.values.get("uid", ""))):
            if entry.values.get("employee") in (None, known.employee) and known.repeat:
                self.records[LEAVE.key(known)] = series.without(known, entry, self.working.zone)

    def _drop_stale_occurrences(self, entries: list[Entry]) -> None:
        events = series.Events(entries, "uid")
        people = {entry.values.get("employee") for entry in entries}
        for key, known in list(self.records.items()) if events.ids else ():
            if events.no_longer_has(known.uid) and key not in self.seen and people & {known.employee, None}:
                del self.records[key]

    def repeated(self, entry: Entry, earlier: Leave, later: Leave) -> Leave:
        """Of two leaves from one moment, the longer holds the shorter."""
        end = max(earlier.end, later.end)
        return super().repeated(entry, replace(earlier, end=end), replace(later, end=end))


def _start_and_repeat(leave: Leave) -> Hashable:
    return leave.employee, leave.start, leave.repeat


def _gives_end(entry: Entry, leave: Leave) -> bool:
    """Whether the row says when it ends: in a cell of its own, or in a range."""
    by_default = leave.end == datetime.combine(leave.start.date() + DAY, time())
    return not by_default or any(entry.row.cells.get(name) for name in ("end", "end_date"))
