"""`run`: keeps the coming periods published, valid and exported, and does nothing when they are.

It keeps no to-do list. Each run looks at what is published and what is on disk, so it recovers by
itself from missed days and from being killed at any point.
"""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock, Timeout

from scheduler.domain.roster import Roster
from scheduler.domain.runs import RunRecord
from scheduler.domain.text import count
from scheduler.domain.time import Period
from scheduler.errors import BusyError, FairshiftError
from scheduler.planning.period.choosing import Every, scheduled_periods
from scheduler.planning.period.situation import Situation
from scheduler.planning.solving.checking import findings
from scheduler.planning.solving.planner import Method, plan
from scheduler.services import situations, solving
from scheduler.services.exporting import export_period
from scheduler.services.rosters import pick
from scheduler.storage.database import Database
from scheduler.storage.store import Store

_PASSES = 3  # a re-plan can free somebody for the period before it, so that one is looked at again


@dataclass(frozen=True)
class Schedule:
    every: Every
    ahead: int
    as_of: datetime
    method: Method
    folder: Path | None = None


@dataclass(frozen=True)
class Step:
    """A roster that a run published."""

    solved: solving.Solved
    causes: list[str]  # of a re-plan

    @property
    def summary(self) -> str:
        roster = self.solved.roster
        done = "Re-planned" if self.solved.changes else "Published"
        left = f", with {count(roster.open_places, 'place')} open" if roster.gaps else ""
        return f"{done} {roster.period} as roster {roster.number}{left}."


@dataclass
class Work:
    """What a run has done so far."""

    steps: list[Step] = field(default_factory=list)
    exported: list[Path] = field(default_factory=list)

    @property
    def exit_code(self) -> int:
        return 3 if any(step.solved.roster.gaps for step in self.steps) else 0

    @property
    def export_summary(self) -> str:
        return f"Exported {count(len(set(self.exported)), 'file')}."

    @property
    def lines(self) -> list[str]:
        return [step.summary for step in self.steps] + [self.export_summary] * bool(self.exported)


def run(db: Database, schedule: Schedule, work: Work) -> None:
    """Adds to `work` as it goes, so that a later failure does not hide what was done."""
    with _only_run(db.path), _recorded(db, work):
        try:
            _plan_all(db, schedule, work)
        except FairshiftError:
            with suppress(FairshiftError):  # staff still get the periods that were finished
                _export_all(db, schedule, work)
            raise
        _export_all(db, schedule, work)


def _plan_all(db: Database, schedule: Schedule, work: Work) -> None:
    for _ in range(_PASSES):
        before = len(work.steps)
        for period in _periods(db, schedule):
            if step := _keep_published(db, schedule, period):
                work.steps.append(step)
        if not any(step.solved.changes for step in work.steps[before:]):
            return


def _export_all(db: Database, schedule: Schedule, work: Work) -> None:
    """After all planning, since a job that moves between periods changes the calendars of both."""
    if schedule.folder is None:
        return
    periods = _periods(db, schedule)
    with db.read() as store:
        for heading in store.headings("published", Period(periods[0].first, periods[-1].last)):
            work.exported += export_period(store, pick(store, heading.number), schedule.folder)


@contextmanager
def _only_run(database: Path) -> Iterator[None]:
    """The system drops the lock when its process ends, however it ends."""
    lock = FileLock(f"{os.path.realpath(database)}.run-lock", blocking=False, mode=0o600)
    try:
        lock.acquire()
    except Timeout:
        raise BusyError(f"Another run is working on {database}. Nothing was done.") from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def _recorded(db: Database, work: Work) -> Iterator[None]:
    started, began = datetime.now(UTC), time.monotonic()

    def record(code: int, *failure: str) -> None:
        seconds, summary = round(time.monotonic() - began, 3), " ".join([*work.lines, *failure])
        with db.write() as store:
            store.add_run(RunRecord(started_at=started, seconds=seconds, exit_code=code, summary=summary))

    try:
        yield
    except BusyError:
        raise
    except Exception as error:
        with suppress(FairshiftError):  # the first failure is the one to show
            record(1, f"Failed: {str(error) or type(error).__name__}")
        raise
    if work.lines:
        record(work.exit_code)


def _periods(db: Database, schedule: Schedule) -> list[Period]:
    with db.read() as store:
        settings, published = store.settings(), [heading.period for heading in store.headings("published")]
    today = schedule.as_of.astimezone(settings.zone).date()
    return scheduled_periods(schedule.every, schedule.ahead, today, settings.first_weekday, published)


def _keep_published(db: Database, schedule: Schedule, period: Period) -> Step | None:
    for _ in range(solving.ATTEMPTS):
        with db.read() as store:
            revision, situation = store.revision(), situations.load(store, period, schedule.as_of)
            old = next((roster for roster in situation.nearby if roster.period == period), None)
            causes = [finding.text for finding in findings(situation, old)] if old else []
            if not (causes or (_may_fill(store, situation, old) if old else situation.all_shifts)):
                return None
        roster = plan(situation, schedule.method)
        if schedule.method.run.interrupt.is_set():
            raise FairshiftError(f"Interrupted while planning {period}, which was left as it was.")
        with db.write() as store:
            if old and not causes and _unstaffed(situation, roster) >= _unstaffed(situation, old):
                store.set_fingerprint(old.number, situations.fingerprint_of(store, situation))
                return None
            if solved := solving.save(store, situation, revision, roster, publish=True):
                return Step(solved, causes or _other_causes(solved, old))
    raise solving.kept_changing(period)


def _other_causes(solved: solving.Solved, old: Roster | None) -> list[str]:
    if old:
        return ["An open place can now be filled."]
    return [f"Roster {one.before.number} covers only {one.before.period}." for one in solved.changes]


def _may_fill(store: Store, situation: Situation, roster: Roster) -> bool:
    """Whether places are open, and the data is not the same as when they could not be filled."""
    if not any(_unstaffed(situation, roster)):
        return False
    return store.fingerprint(roster.number) != situations.fingerprint_of(store, situation)


def _unstaffed(situation: Situation, roster: Roster) -> tuple[int, int]:
    """Jobs with nobody, then open places, at today's priorities and among those not begun."""
    shifts = ((situation.today(gap.shift), gap.places) for gap in roster.gaps)
    gaps = [(shift, places) for shift, places in shifts if shift and not situation.has_begun(shift)]
    empty = sum(shift.priority for shift, places in gaps if places == shift.people)
    return empty, sum(shift.priority * places for shift, places in gaps)
