"""Merges jobs: by id, or without one by name, start, end and location."""

import base64
import hashlib
from collections import defaultdict
from collections.abc import Container, Hashable, Iterable
from dataclasses import replace
from datetime import UTC, date
from itertools import count
from typing import Any
from zoneinfo import ZoneInfo

from scheduler import limits, platforms
from scheduler.cells.findings import Findings
from scheduler.domain.records import Job
from scheduler.domain.text import fold, listed
from scheduler.domain.time import instant, wall_time
from scheduler.domain.workplace import occurrence_id
from scheduler.editing import series
from scheduler.editing.entries import Entry
from scheduler.editing.merging import Merger
from scheduler.editing.working_copy import WorkingCopy
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import JOBS
from scheduler.schema.listing import describe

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
    for attempt in count():
        digest = hashlib.sha256(f"{'|'.join(map(str, identity(job)))}|{attempt}".encode()).digest()
        id = "j" + base64.b32encode(digest)[:7].decode().lower()
        if not any(id in ids for ids in taken):
            break
    return id


def job_of(entry: Entry) -> Job:
    """The job that a row gives by itself. Without a head count, it needs its `min_people`."""
    values: dict[str, Any] = {"id": ""} | entry.values
    values["name"] = values.get("name") or values["id"] or "Shift"
    if "people" not in values and values.get("min_people"):
        values["people"] = values["min_people"]
    return Job(**values)


class JobMerger(Merger[Job]):
    """Rows without an id that are alike are further places of one job."""

    def __init__(self, kind: Kind[Job], working: WorkingCopy, findings: Findings) -> None:
        super().__init__(kind, working, findings)
        self._given: set[Hashable] = set()  # what the rows of the file in hand are, but for their locations
        self._by_day: dict[tuple[str, date], list[Job]] = {}  # the known jobs that it names no id of
        self._doubtful: list[tuple[Entry, Job]] = []  # rows that may be those known jobs with other times

    def merge(self, entries: Iterable[Entry]) -> None:
        """The rows of one file."""
        entries = list(entries)
        with_id = [self._as_known(entry) for entry in entries if entry.values.get("id")]
        without = self._as_places([entry for entry in entries if not entry.values.get("id")])
        self._drop_stale_occurrences(with_id)
        alike: dict[Hashable, list[Job]] = defaultdict(list)
        claimed = {fold(entry.values["id"]) for entry in with_id}
        for key, job in self.records.items():
            if key not in claimed:
                for version in {identity(one)[:-1]: one for _, one in job.versions()}.values():
                    alike[identity(version)[:-1]].append(version)
        self._given = {identity(job_of(entry))[:-1] for entry in without}
        self._by_day = defaultdict(list)
        for job in (job for jobs in alike.values() for job in jobs if not job.is_hourly):
            self._by_day[fold(job.name), job.start.date()].append(job)
        for entry in sorted(with_id + without, key=lambda entry: entry.row.number):
            if id := entry.values.get("id") or self._id_for(entry, alike, claimed):
                self._put_job(entry, id)

    def finish(self, replace_all: bool) -> int:
        """Writes the result to the working copy. Returns how many known jobs were left as they were."""
        for entry, known in () if replace_all else self._doubtful:
            looks = (
                f"this looks like the known job {describe(known, self.working.zone)} with a corrected time"
            )
            if entry.row.sheet.format == "typed":
                removal = platforms.command("job remove", known.id)
                self.findings.warn(entry.row, f"{looks}, and both are kept; to drop the old one: `{removal}`")
            elif fold(known.id) not in self.seen:
                fix = (
                    f"to move it, give the row the id {known.id} in a column id; to have both, give it "
                    "another"
                )
                self.findings.refuse(entry.row, f"{looks}; {fix}")
        return super().finish(replace_all)

    def _put_job(self, entry: Entry, id: str) -> None:
        known, origin = self.records.get(fold(id)), self._series_of(entry, id)
        if origin:
            self.records[fold(origin.id)] = series.without(origin, entry, self.working.zone)
        if entry.cancelled:
            if fold(id) not in self.seen:
                self.records.pop(fold(id), None)
            return
        if origin:
            entry = self._inheriting(entry, origin, is_new=not known)
        job = replace(job_of(entry), id=id)
        values = entry.values | {"id": id}
        if entry.row.sheet.format == "calendar":  # which knows nothing of public holidays
            values.pop("except_holidays", None)
        if known and ("name" not in values or fold(job.name) == fold(known.name)):
            values.pop("name", None)
        else:
            values["name"] = job.name
        if known and "timezone" not in entry.row.cells and (job.start, job.end) == (known.start, known.end):
            values["timezone"] = known.timezone if values.get("repeat", known.repeat) else ""
        self.put(entry._replace(values=values), job)
        if known and (restored := set(known.except_days) - set(values.get("except_days", known.except_days))):
            days = listed([str(day) for day in sorted(restored)])
            self.findings.warn(
                entry.row, f"{known.name} was cancelled on {days}, and this row brings it back"
            )
        if not known and not (job.people or job.max_people or job.longest):
            self.findings.warn(entry.row, f"{job.name} needs 0 people, so nobody will be given it")

    def _series_of(self, entry: Entry, id: str) -> Job | None:
        """The known repeating job that a calendar's row is an occurrence of."""
        found = self.records.get(fold(series.series_id(entry, id)))
        return found if found and found.repeat else None

    def _as_known(self, entry: Entry) -> Entry:
        """The row with the id that its occurrence has already: its old start may come in any zone."""
        id, zone = entry.values["id"], self.working.zone
        origin = self._series_of(entry, id)
        if (
            fold(id) in self.records
            or not origin
            or not (start := series.replaced_start(origin, entry, zone))
        ):
            return entry
        in_utc = wall_time(instant(start, ZoneInfo(origin.timezone) if origin.timezone else zone), UTC)
        ids = [occurrence_id(origin.id, wall) for wall in (start, in_utc)]
        known = next((one for one in ids if fold(one) in self.records), ids[0])
        return entry._replace(values=entry.values | {"id": known})

    def _inheriting(self, entry: Entry, origin: Job, is_new: bool) -> Entry:
        """An occurrence that stands apart takes from its series whatever the calendar does not say."""
        day = (series.replaced_start(origin, entry, self.working.zone) or entry.values["start"]).date()
        inherited = {name: getattr(origin.on(day), name) for name in (_INHERITED if is_new else ())}
        if is_new:
            inherited["people"] = dict(origin.people_on).get(day, inherited["people"])
        named = {
            name: entry.values.get(name) or getattr(origin.on(day), name) for name in ("name", "location")
        }
        return entry._replace(values=inherited | entry.values | named)

    def _as_places(self, entries: list[Entry]) -> list[Entry]:
        """Rows that are identical, but for their head count, are further places of one job."""
        firsts: dict[tuple[bool, Hashable], Entry] = {}
        for entry in entries:
            first = firsts.setdefault((entry.cancelled, identity(job_of(entry))), entry)
            if first is not entry:
                self._add_places(first, entry)
        return [
            entry for (cancelled, job), entry in firsts.items() if not cancelled or (False, job) not in firsts
        ]

    def _add_places(self, first: Entry, entry: Entry) -> None:
        one, other = job_of(first), job_of(entry)
        for column in JOBS.listed:
            ours, theirs = (_comparable(getattr(job, column.field)) for job in (one, other))
            if ours != theirs and column.name not in _ADDED_UP:
                self.findings.refuse_cell(
                    entry.row,
                    column.name,
                    f"{first.row.sheet.label(first.row.number)} has the same name, times and location but "
                    f"another {column.name}; to keep both jobs, give each an id or its own name",
                )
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

    def _id_for(self, entry: Entry, alike: dict[Hashable, list[Job]], claimed: set[str]) -> str | None:
        job = job_of(entry)
        near = alike.get(identity(job)[:-1], [])
        found = [known for known in near if identity(known) == identity(job)]
        if not found and "location" not in entry.values:
            found = near
        if len(found) > 1:
            ids = listed([known.id for known in found])
            self.findings.refuse(entry.row, f"this row fits the jobs {ids}; give it the id of one")
            return None
        if found:
            return found[0].id
        return self._corrected(entry, job) or generated_id(job, self.records, claimed)

    def _corrected(self, entry: Entry, job: Job) -> str:
        """The id of the job that a file's row gives again with another start or another end, but not both."""
        if entry.cancelled or job.is_hourly or entry.row.sheet.format == "derived":
            return ""
        near = [
            known
            for known in self._by_day.get((fold(job.name), job.start.date()), ())
            if identity(known)[:-1] not in self._given and fold(known.id) not in self.seen
            if "location" not in entry.values or fold(known.location) == fold(job.location)
            if known.start < job.end and job.start < known.end
        ]
        if (
            len(near) == 1
            and entry.row.sheet.format != "typed"
            and (near[0].start == job.start or near[0].end == job.end)
        ):
            return near[0].id
        self._doubtful += [(entry, known) for known in near[:1]]
        return ""

    def _drop_stale_occurrences(self, entries: list[Entry]) -> None:
        """A calendar says all about its events, so an occurrence that no longer stands apart goes."""
        events = series.Events(entries, "id")
        for key, job in list(self.records.items()) if events.ids else ():
            if key not in self.seen and events.no_longer_has(job.id):
                del self.records[key]


def _comparable(value: object) -> object:
    if isinstance(value, tuple):
        return {_comparable(item) for item in value}
    return fold(value) if isinstance(value, str) else value
