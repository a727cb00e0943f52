"""Merges jobs: by id, or without one by name, start, end and location."""

import base64
import hashlib
from collections import defaultdict
from collections.abc import Container, Hashable, Iterable
from dataclasses import replace
from datetime import date
from itertools import count
from typing import Any

from scheduler import limits
from scheduler.domain.records import Job
from scheduler.domain.text import fold, listed
from scheduler.tables.changes.entries import Entry
from scheduler.tables.changes.merging import Merger
from scheduler.tables.changes.working_copy import WorkingCopy
from scheduler.tables.columns import Kind
from scheduler.tables.findings import Findings
from scheduler.tables.kinds import JOBS
from scheduler.tables.listing import describe
from scheduler.tables.sheet import OCCURRENCE_MARK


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
    values: dict[str, Any] = {"id": ""} | entry.values
    values["name"] = values.get("name") or values["id"] or "Shift"
    return Job(**values)


class JobMerger(Merger[Job]):
    def __init__(self, kind: Kind[Job], working: WorkingCopy, findings: Findings) -> None:
        super().__init__(kind, working, findings)
        self._unmatched: list[tuple[Entry, Job]] = []

    def merge(self, entries: Iterable[Entry]) -> None:
        """The rows of one file."""
        entries = list(entries)
        with_id = [entry for entry in entries if entry.values.get("id")]
        without = self._as_places([entry for entry in entries if not entry.values.get("id")])
        self._drop_stale_occurrences(with_id)
        alike: dict[Hashable, list[Job]] = defaultdict(list)
        claimed = {fold(entry.values["id"]) for entry in with_id}
        for key, job in self.records.items():
            if key not in claimed:
                alike[identity(job)[:-1]].append(job)
        for entry in sorted(with_id + without, key=lambda entry: entry.row.number):
            if id := entry.values.get("id") or self._id_for(entry, alike, claimed):
                self._put_job(entry, id)

    def finish(self, replace_all: bool) -> int:
        if not replace_all:
            self._warn_of_corrected_times()
        return super().finish(replace_all)

    def _put_job(self, entry: Entry, id: str) -> None:
        known = self.records.get(fold(id))
        if entry.cancelled:
            if fold(id) not in self.seen:
                self.records.pop(fold(id), None)
            return
        job = replace(job_of(entry), id=id)
        values = entry.values | {"id": id}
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
        if not known and not job.people:
            self.findings.warn(entry.row, f"{job.name} needs 0 people, so nobody will be given it")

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
            if ours != theirs and column.name != "people":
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
        if not entry.cancelled:
            self._unmatched.append((entry, job))
        return generated_id(job, self.records, claimed)

    def _drop_stale_occurrences(self, entries: list[Entry]) -> None:
        """A calendar says all about its events, so an occurrence that no longer stands apart goes."""
        ids = {fold(entry.values["id"]) for entry in entries if entry.row.sheet.format == "calendar"}
        series = {fold(e.values["id"]) for e in entries if e.values.get("repeat") or e.cancelled} & ids
        for key in [key for key in self.records if key not in ids and key not in self.seen] if series else []:
            if str(key).rpartition(OCCURRENCE_MARK)[0] in series:
                del self.records[key]

    def _warn_of_corrected_times(self) -> None:
        left: dict[tuple[str, date], list[Job]] = defaultdict(list)
        for key, job in self.records.items():
            if key not in self.seen:
                left[fold(job.name), job.start.date()].append(job)
        for entry, job in self._unmatched:
            for known in left.get((fold(job.name), job.start.date()), []):
                if "location" not in entry.values or fold(known.location) == fold(job.location):
                    self.findings.warn(
                        entry.row,
                        f"this looks like the known job {describe(known, self.working.zone)} with a "
                        "corrected time, and both are kept; to drop the old one: "
                        f"`fairshift job remove {known.id}`",
                    )
                    break


def _comparable(value: object) -> object:
    if isinstance(value, tuple):
        return {_comparable(item) for item in value}
    return fold(value) if isinstance(value, str) else value
