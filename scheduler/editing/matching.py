"""Which known job or leave a row means. Both move, and a calendar sets occurrences apart."""

import base64
import hashlib
from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime, time, tzinfo
from itertools import count
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from scheduler import limits, platforms
from scheduler.cells.findings import Findings
from scheduler.cells.marks import leave_in
from scheduler.domain.records import OCCURRENCE_MARK, Job, Leave, Timed
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY, instant, wall_time
from scheduler.domain.workplace import occurrence_id, occurrence_of
from scheduler.editing.entries import Entry
from scheduler.editing.merging import Merger
from scheduler.editing.working_copy import WorkingCopy
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import JOBS, LEAVE
from scheduler.schema.listing import describe, when

T = TypeVar("T", bound=Timed)

_ADDED_UP = ("people", "min_people", "max_people", "tags", "note")  # over the places of one job
_INHERITED = (
    "people", "priority", "skills", "satisfaction", "effort", "tags", "min_people", "max_people",
    "break_minutes", "break_after", "optional", "note", "shortest", "longest",
)  # fmt: skip


def identity(job: Job) -> tuple[object, ...]:
    """What tells jobs without an id apart. The location comes last."""
    return fold(job.name), job.start, job.start.fold, job.end, job.end.fold, fold(job.location)


def generated_id(job: Job, *taken: Container[Hashable]) -> str:
    """Made from the job itself: no other job ever gets it, and it is unlike any id that people choose."""
    digests = (hashlib.sha256("|".join(map(str, (*identity(job), n))).encode()).digest() for n in count())
    ids = ("j" + base64.b32encode(digest)[:7].decode().lower() for digest in digests)
    return next(id for id in ids if not any(id in some for some in taken))


class _EventMerger(Merger[T]):
    """For rows that may be a calendar's events."""

    event = "id"  # the field that holds an event's id

    def of_event(self, id: str, entry: Entry) -> list[T]:
        """The known rows of that event which an entry may speak for."""
        raise NotImplementedError

    def put(self, entry: Entry) -> None:
        """A moved or cancelled occurrence leaves its series, even if the series is not in the file."""
        for series in self._series_of(entry):
            if start := self._replaced_start(series, entry):
                skipped = tuple(sorted({*series.except_days, start.date()}))
                self.records[self.kind.key(series)] = replace(series, except_days=skipped)
        super().put(entry)

    def _series_of(self, entry: Entry) -> list[T]:
        """The known repeating rows that a calendar's row is an occurrence of."""
        found = entry.row.sheet.format == "calendar" and occurrence_of(entry.values.get(self.event, ""))
        return [known for known in self.of_event(found[0], entry) if known.repeat] if found else []

    def _replaced_start(self, series: T, entry: Entry) -> datetime | None:
        """The start, on the series' own clock, of the occurrence that the row replaces, if any."""
        if not (text := entry.row.cells.get("recurrence_id")):
            return None
        start = datetime.fromisoformat(text)
        return wall_time(start, self._zone_of(series)) if start.tzinfo else start

    def _zone_of(self, series: T) -> tzinfo:
        return ZoneInfo(series.timezone) if series.timezone else self.working.zone

    def _drop_stale_occurrences(self, entries: list[Entry]) -> None:
        """A calendar says all about its series, so an occurrence that no longer stands apart goes."""
        events = [entry for entry in entries if entry.row.sheet.format == "calendar"]
        ids = {fold(entry.values.get(self.event, "")): entry for entry in events}
        for key, known in list(self.records.items()) if ids else ():
            id = getattr(known, self.event)
            whole = ids.get(fold(id).rpartition(OCCURRENCE_MARK)[0] or "?")
            is_stale = whole and not whole.row.cells.get("recurrence_id") and fold(id) not in ids
            if is_stale and key not in self.seen and any(known in self.of_event(id, one) for one in events):
                del self.records[key]


class JobMerger(_EventMerger[Job]):
    """By id, or else by name, times and location. Rows that are alike are further places of one job."""

    def __init__(self, kind: Kind[Job], working: WorkingCopy, findings: Findings) -> None:
        super().__init__(kind, working, findings)
        self._doubtful: list[tuple[Entry, Job]] = []  # rows that may be those known jobs with other times

    def prepared(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """Each with an id: its own, that of the known job that it is, or a new one."""
        entries = list(entries)
        with_id = [self._as_known(entry) for entry in entries if entry.values.get("id")]
        without = self._as_places([entry for entry in entries if not entry.values.get("id")])
        self._drop_stale_occurrences(with_id)
        claimed = {fold(entry.values["id"]) for entry in with_id}
        given = {identity(self.given(entry))[:-1] for entry in without}
        alike: dict[Hashable, list[Job]] = defaultdict(list)  # the other known jobs, by name and times
        spare: dict[Hashable, list[Job]] = defaultdict(list)  # those that no row has, by name and day
        for job in (job for key, job in self.records.items() if key not in claimed):
            for times, version in {identity(one)[:-1]: one for _, one in job.versions()}.items():
                alike[times].append(version)
                if times not in given and not version.is_hourly:
                    spare[fold(job.name), version.start.date()].append(version)
        for entry in sorted(with_id + without, key=lambda entry: entry.row.number):
            if not (id := entry.values.get("id")):
                job = self.given(entry)
                known = self._alike(entry, job, alike) or self._corrected(entry, job, spare)
                id = known or generated_id(job, self.records, claimed)
            yield entry.having(id=id) if entry.cancelled else self._with_id(entry, id)

    def finish(self, replace_all: bool = False, owners: Container[str] = ()) -> int:
        """Writes the result to the working copy. Returns how many known jobs were left as they were."""
        for entry, known in () if replace_all else self._doubtful:
            what = describe(known, self.working.zone)
            looks = f"this looks like the known job {what} with a corrected time"
            if entry.row.sheet.format == "typed":
                removal = platforms.command("job remove", known.id)
                self.findings.warn(entry.row, f"{looks}, and both are kept; to drop the old one: `{removal}`")
            elif fold(known.id) not in self.seen:
                fix = f"to move it, give the row the id {known.id} in a column id"
                self.findings.refuse(entry.row, f"{looks}; {fix}; to have both, give it another")
        return super().finish(replace_all)

    def of_event(self, id: str, entry: Entry) -> list[Job]:
        """The job of that id."""
        return [self.records[fold(id)]] if fold(id) in self.records else []

    def cancelled_by(self, entry: Entry) -> list[Job]:
        """Not one that another row has given."""
        return [] if fold(entry.values["id"]) in self.seen else self.of_event(entry.values["id"], entry)

    def given(self, entry: Entry) -> Job:
        """Without a head count, it needs its `min_people`."""
        values: dict[str, Any] = {"id": ""} | entry.values
        values["name"] = values.get("name") or values["id"] or "Shift"
        if "people" not in values and values.get("min_people"):
            values["people"] = values["min_people"]
        return Job(**values)

    def updated(self, known: Job, entry: Entry) -> Job:
        """It keeps the spelling of its name, and its zone unless it moves."""
        job, values = self.given(entry), dict(entry.values)
        if entry.row.sheet.format == "calendar":  # which knows nothing of public holidays
            values.pop("except_holidays", None)
        if fold(values.get("name", "")) == fold(known.name):
            del values["name"]
        if "timezone" not in entry.row.cells and (job.start, job.end) == (known.start, known.end):
            values["timezone"] = known.timezone if values.get("repeat", known.repeat) else ""
        if restored := set(known.except_days) - set(values.get("except_days", known.except_days)):
            days = listed([str(day) for day in sorted(restored)])
            warning = f"{known.name} was cancelled on {days}, and this row brings it back"
            self.findings.warn(entry.row, warning)
        return super().updated(known, entry._replace(values=values))

    def _as_known(self, entry: Entry) -> Entry:
        """The row with the id that its occurrence has already: its old start may come in any zone."""
        for series in () if fold(entry.values["id"]) in self.records else self._series_of(entry):
            if start := self._replaced_start(series, entry):
                in_utc = wall_time(instant(start, self._zone_of(series)), UTC)
                ids = [occurrence_id(series.id, wall) for wall in (start, in_utc)]
                return entry.having(id=next((one for one in ids if fold(one) in self.records), ids[0]))
        return entry

    def _with_id(self, entry: Entry, id: str) -> Entry:
        """An occurrence that stands apart takes from its series whatever the calendar does not say."""
        job, entry, is_new = self.given(entry), entry.having(id=id), fold(id) not in self.records
        for series in self._series_of(entry):
            day = (self._replaced_start(series, entry) or job.start).date()
            usual = series.on(day)
            usual = replace(usual, people=dict(series.people_on).get(day, usual.people))
            inherited = {name: getattr(usual, name) for name in _INHERITED if is_new}
            named = {name: entry.values.get(name) or getattr(usual, name) for name in ("name", "location")}
            return entry.having(**(inherited | entry.values | named))
        if is_new and not (job.people or job.max_people or job.longest):  # most likely a slip
            self.findings.warn(entry.row, f"{job.name} needs 0 people, so nobody will be given it")
        return entry.having(name=job.name) if is_new or "name" in entry.values else entry

    def _as_places(self, entries: list[Entry]) -> list[Entry]:
        """Rows that are identical, but for their head count, are further places of one job."""
        firsts: dict[tuple[bool, Hashable], Entry] = {}
        for entry in entries:
            first = firsts.setdefault((entry.cancelled, identity(self.given(entry))), entry)
            if first is not entry:
                self._add_places(first, entry)
        return [entry for (is_off, job), entry in firsts.items() if not is_off or (False, job) not in firsts]

    def _add_places(self, first: Entry, entry: Entry) -> None:
        one, other = self.given(first), self.given(entry)
        for column in JOBS.listed:
            ours, theirs = (_comparable(getattr(job, column.field)) for job in (one, other))
            if ours != theirs and column.name not in _ADDED_UP:
                clash = f"{first.row.sheet.label(first.row.number)} has the same name, times and location"
                fix = "to keep both jobs, give each an id or its own name"
                self.findings.refuse_cell(entry.row, column.name, f"{clash} but another {column.name}; {fix}")
                return
        if one.people + other.people > limits.PEOPLE_PER_JOB:
            message = f"with the rows like it, this job needs more than {limits.PEOPLE_PER_JOB:,} people"
            self.findings.refuse(entry.row, message)
            return
        first.values["people"] = one.people + other.people
        if one.max_people or other.max_people:
            first.values["max_people"] = (one.max_people or one.people) + (other.max_people or other.people)
        if other.min_people is not None:
            first.values["min_people"] = (one.min_people or 0) + other.min_people
        if other.tags:
            first.values["tags"] = tuple({fold(tag): tag for tag in (*one.tags, *other.tags)}.values())
        if other.note not in one.note:
            first.values["note"] = f"{one.note} {other.note}".strip()

    def _alike(self, entry: Entry, job: Job, alike: dict[Hashable, list[Job]]) -> str:
        """The id of the known job with the same name, times and location, or any location if it has none."""
        near = alike.get(identity(job)[:-1], [])
        found = [known for known in near if identity(known) == identity(job)]
        ids = [known.id for known in (found if found or "location" in entry.values else near)]
        if ids[1:]:
            self.findings.refuse(entry.row, f"this row fits the jobs {listed(ids)}; give it the id of one")
        return ids[0] if len(ids) == 1 else ""

    def _corrected(self, entry: Entry, job: Job, spare: dict[Hashable, list[Job]]) -> str:
        """The id of the job that a file's row gives again with another start or another end, but not both."""
        if entry.cancelled or job.is_hourly or entry.row.sheet.format == "derived":
            return ""
        near = [
            known
            for known in spare.get((fold(job.name), job.start.date()), ())
            if fold(known.id) not in self.seen and known.start < job.end and job.start < known.end
            if "location" not in entry.values or fold(known.location) == fold(job.location)
        ]
        is_clear = len(near) == 1 and (near[0].start == job.start or near[0].end == job.end)
        if is_clear and entry.row.sheet.format != "typed":
            return near[0].id
        self._doubtful += [(entry, known) for known in near[:1]]
        return ""


def _comparable(value: object) -> object:
    if isinstance(value, tuple):
        return {_comparable(item) for item in value}
    return fold(value) if isinstance(value, str) else value


class LeaveMerger(_EventMerger[Leave]):
    """A calendar's by its event, and any other by its start. Leave is never shortened unasked.

    Two events that start together are two rows, so that either can move without the other.
    """

    event = "uid"

    def __init__(self, kind: Kind[Leave], working: WorkingCopy, findings: Findings) -> None:
        super().__init__(kind, working, findings)
        self._keys: dict[Hashable, dict[Hashable, None]] = defaultdict(dict)  # by start, and by event
        self._given: set[Hashable] = set()  # the keys of the rows of the file in hand
        self._events: set[Hashable] = set()  # and their people and events
        self._longest: dict[Hashable, datetime] = {}  # and their last end for each start
        for leave in self.records.values():
            self._index(leave)

    def prepared(self, entries: Iterable[Entry]) -> list[Entry]:
        """Those that are cancelled come first."""
        entries = list(entries)
        given = sorted((self.given(one) for one in entries if not one.cancelled), key=lambda one: one.end)
        self._given, self._events = set(map(LEAVE.key, given)), {(one.employee, one.uid) for one in given}
        self._longest = {_start_and_repeat(one): one.end for one in given}
        self._drop_stale_occurrences(entries)
        return sorted(entries, key=lambda entry: not entry.cancelled)

    def of_event(self, id: str, entry: Entry) -> list[Leave]:
        """Only those of the entry's person, if it has one."""
        return [known for known in self._found(id) if entry.values.get("employee") in (None, known.employee)]

    def meant(self, entry: Entry, new: Leave) -> Leave | None:
        """By its event, else by its start."""
        return self._of_same_event(entry, new) or self._at_same_start(entry, new)

    def checked(self, record: Leave, entry: Entry) -> Leave:
        """Later rows are to find it."""
        self._index(record)
        return super().checked(record, entry)

    def _index(self, leave: Leave) -> None:
        self._keys[leave.employee, leave.start][LEAVE.key(leave)] = None
        if leave.uid:
            self._keys[leave.uid][LEAVE.key(leave)] = None

    def _found(self, under: Hashable) -> list[Leave]:
        return [self.records[key] for key in self._keys.get(under, ()) if key in self.records]

    def _of_same_event(self, entry: Entry, leave: Leave) -> Leave | None:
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
        found = [one for one in self._found((leave.employee, leave.start)) if self._may_be(one, entry, leave)]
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
        spare = [one for one in found if one.end == leave.end and _start_and_repeat(one) not in self._longest]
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
        allowed = 1 if known.end == leave.end else 0  # of those two differences
        return known.start.fold == leave.start.fold and (len(kinds) > 1) + is_asked <= allowed

    def _holds(self, known: Leave, entry: Entry, leave: Leave) -> bool:
        """Whether the known leave holds all that the row says, and the row must not cut it short."""
        if leave.status == "requested" and known.status != "requested":  # a form never takes back a decision
            return True
        if leave.uid:
            return known.uid != leave.uid and bool(known.uid) and (known.employee, known.uid) in self._events
        ends_repeat = bool(known.repeat) and entry.values.get("repeat") == ""
        if known.end <= leave.end and not ends_repeat:
            return False
        if _gives_end(entry, leave) and not (known.uid and entry.row.sheet.format == "calendar"):
            return False
        self._warn_of_longer(entry, known)
        return True

    def updated(self, known: Leave, entry: Entry) -> Leave:
        """A row without an event leaves the known one's."""
        if self._holds(known, entry, new := self.given(entry)):
            return known
        leave, zone = super().updated(known, entry.having(uid=new.uid or known.uid)), self.working.zone
        longest = self._longest.get(_start_and_repeat(known), known.end)
        if longest < known.end and LEAVE.key(known) not in self.seen:
            warning = f"this shortens the leave {describe(known, zone)} to {when(leave, zone)}"
            self.findings.warn(entry.row, warning)
        return leave

    def _warn_of_longer(self, entry: Entry, known: Leave) -> None:
        if LEAVE.key(known) not in self.seen and self._longest.get(_start_and_repeat(known)) != known.end:
            longer = f"the longer leave {describe(known, self.working.zone)} still holds"
            self.findings.warn(entry.row, f"{longer}; to shorten it, use `fairshift leave edit` with --end")

    def cancelled_by(self, entry: Entry) -> list[Leave]:
        """That of its event, else that of just its days; but none that another row of the file gives."""
        uid = entry.values.get("uid", "")
        found = [known for known in self.of_event(uid, entry) if (known.employee, uid) not in self._events]
        leave = self.given(entry) if "start" in entry.values else None
        if found or not leave or _start_and_repeat(leave) in self._longest:
            return found
        return [
            known
            for known in self._found((leave.employee, leave.start))
            if (known.end, known.repeat) == (leave.end, leave.repeat)
            if not (uid and known.uid) and known.status != "refused"
        ]

    def repeated(self, entry: Entry, earlier: Leave, later: Leave) -> Any:
        """Of two leaves from one moment, the longer holds the shorter."""
        end = max(earlier.end, later.end)
        return super().repeated(entry, replace(earlier, end=end), replace(later, end=end))


def _start_and_repeat(leave: Leave) -> Hashable:
    return leave.employee, leave.start, leave.repeat


def _gives_end(entry: Entry, leave: Leave) -> bool:
    """Whether the row says when it ends: in a cell of its own, or in a range."""
    by_default = leave.end == datetime.combine(leave.start.date() + DAY, time())
    return not by_default or any(entry.row.cells.get(name) for name in ("end", "end_date"))
