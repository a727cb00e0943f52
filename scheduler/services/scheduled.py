"""`run`: keeps the coming periods published, valid and exported, and does nothing when they are.

It keeps no to-do list. Each run looks at what is published and what is on disk, so it recovers by
itself from missed days and from being killed at any point.
"""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock, Timeout

from scheduler.domain.roster import Roster, RunRecord
from scheduler.domain.text import count, listed
from scheduler.domain.time import DAY, SECOND, Period, day_label
from scheduler.domain.verdict import shortcomings
from scheduler.errors import BusyError, FairshiftError
from scheduler.period.choosing import Every, scheduled_periods
from scheduler.period.situation import Situation
from scheduler.planning.solving.checking import Checked, check
from scheduler.planning.solving.planner import Method, plan
from scheduler.planning.solving.replanning import for_replan, lack_of, untold
from scheduler.services import situations, solving
from scheduler.services.cover import Vacancy, open_places
from scheduler.services.exporting import keep_up
from scheduler.storage.database import Database
from scheduler.storage.store import Store


class StoppedError(FairshiftError):
    """Ctrl-C during a run. The periods that it had finished stay."""

    exit_code = 130


_LAST_MOMENT = 3 * DAY  # before a period, when it is planned with the answers that there are
_PASSES = 3  # a re-plan can free somebody for the period before it, so that one is looked at again


@dataclass(frozen=True)
class Schedule:
    """What a run is asked to do."""

    every: Every
    ahead: int
    as_of: datetime
    method: Method
    folder: Path | None = None  # for each period's files
    site: Path | None = None


@dataclass(frozen=True)
class Step:
    """A roster that a run published."""

    solved: solving.Solved
    causes: list[str]  # of a re-plan
    at_short_notice: list[Vacancy]  # the places that it left open for the manager to fill

    @property
    def summary(self) -> str:
        """'Published 2027-01-04 to 2027-01-10 as roster 1, with 2 places open.'"""
        roster = self.solved.roster
        done = "Re-planned" if self.solved.changes else "Published"
        left = f", with {shortcomings(roster)}" if roster.needs_attention else ""
        return f"{done} {roster.period} as roster {roster.number}{left}."


@dataclass
class Work:
    """What a run has done so far."""

    steps: list[Step] = field(default_factory=list)
    exported: list[Path] = field(default_factory=list)
    removed: list[Path] = field(default_factory=list)  # the files of withdrawn rosters
    waiting: list[str] = field(default_factory=list)  # for answers, where no earlier run has said so

    @property
    def exit_code(self) -> int:
        """3 if a roster that it published needs attention, or it has begun to wait for answers; else 0."""
        return 3 if self.waiting or any(step.solved.roster.needs_attention for step in self.steps) else 0

    @property
    def export_summary(self) -> str:
        """'Exported 14 files.', or nothing."""
        exported = [f"Exported {count(len(set(self.exported)), 'file')}."] * bool(self.exported)
        removed = [f"Removed {count(len(self.removed), 'file')} of withdrawn rosters."] * bool(self.removed)
        return " ".join(exported + removed)

    @property
    def lines(self) -> list[str]:
        """A sentence for each thing that it did."""
        return [*(step.summary for step in self.steps), *self.waiting, *filter(None, [self.export_summary])]


def run(db: Database, schedule: Schedule, work: Work) -> None:
    """Plans and then exports, adding to `work` as it goes.

    A period or a file that fails does not hold up the others. One error at the end names all that failed.
    """
    with _only_run(db.path), _recorded(db, work):
        failures = _plan_all(db, schedule, work)
        if schedule.folder or schedule.site:
            # After all planning, since a job that moves between periods changes the calendars of both.
            periods = _periods(db, schedule)
            try:
                keep_up(
                    db,
                    Period(periods[0].first, periods[-1].last),
                    schedule.folder,
                    schedule.site,
                    work.exported,
                    work.removed,
                    schedule.as_of,
                )
            except BusyError:
                raise
            except FairshiftError as error:
                failures.append(str(error))
        if schedule.method.run.interrupt.is_set():
            raise StoppedError("\n".join(failures) or "The run was stopped.")
        if failures:
            raise FairshiftError("\n".join(failures))


def _plan_all(db: Database, schedule: Schedule, work: Work) -> list[str]:
    """Returns why any periods could not be planned."""
    failures: dict[Period, str] = {}
    for _ in range(_PASSES):
        before = len(work.steps)
        waits = False
        for period in _periods(db, schedule):
            try:
                if _waits(db, schedule, period, work, waits):
                    waits = True
                elif period not in failures and (step := _keep_published(db, schedule, period)):
                    work.steps.append(step)
            except BusyError:
                raise
            except FairshiftError as error:
                failures[period] = str(error)
                if schedule.method.run.interrupt.is_set():
                    return [*dict.fromkeys(failures.values())]
        if not any(step.solved.changes for step in work.steps[before:]):
            break
    return [*dict.fromkeys(failures.values())]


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
            record(getattr(error, "exit_code", 1), f"Failed: {str(error) or type(error).__name__}")
        raise
    if work.lines:
        record(work.exit_code)


def _periods(db: Database, schedule: Schedule) -> list[Period]:
    """Those of the schedule, after any earlier one that has a long job still running."""
    with db.read() as store:
        settings, published = store.settings(), [heading.period for heading in store.headings("published")]
        live = [heading.period for heading in situations.still_to_come(store, schedule.as_of)]
    today = schedule.as_of.astimezone(settings.zone).date()
    periods = scheduled_periods(schedule.every, schedule.ahead, today, settings.first_weekday, published)
    return [*(period for period in live if period.last < periods[0].first), *periods]


def _waits(db: Database, schedule: Schedule, period: Period, work: Work, after_another: bool) -> bool:
    """Whether an unpublished period waits, because most answers for it or for an earlier one are missing."""
    with db.read() as store:
        until = period.first - _LAST_MOMENT
        if schedule.as_of.astimezone(store.settings().zone).date() >= until or store.headings(
            "published", period
        ):
            return False
        if after_another:
            return True
        situation = situations.to_check(store, period, schedule.as_of)
        if 2 * len(situation.unanswered) <= len(situation.usually_answer):
            return False
        news = f"{period} waits for answers until {day_label(until)}"
        if not any(news in told for told in (*work.waiting, *(one.summary for one in store.runs()))):
            work.waiting.append(
                f"{news}, from {listed([one.name for one in situation.unanswered], most=20)}."
            )
        return True


def _keep_published(db: Database, schedule: Schedule, period: Period) -> Step | None:
    for _ in range(solving.ATTEMPTS):
        with db.read() as store:
            revision, situation = store.revision(), situations.to_check(store, period, schedule.as_of)
            old = next((check(situation, one) for one in situation.nearby if one.period == period), None)
            if not (
                _needs_planning(store, situation, old) if old else situation.shifts or situation.all_shifts
            ):
                return None
            whole = situations.completed(store, situation, for_solving=True)
        notice = SECOND * int(situation.settings.notice_hours * 3600)
        prepared = replace(for_replan(whole), notice=notice)
        roster = replace(plan(prepared, schedule.method), origin="run")
        if schedule.method.run.interrupt.is_set():
            raise FairshiftError(f"Stopped while planning {period}, which was left as it was.")
        causes = _causes(situation, old, roster) if old else []
        with db.write() as store:
            if old and not causes:
                store.set_fingerprint(old.roster.number, situations.fingerprint_of(store, situation))
                return None
            solved = solving.save(store, situation, revision, roster, publish=True)
        if solved:
            causes = causes or [f"Roster {one.number} covers only {one.period}." for one in solved.replanned]
            return Step(solved, causes, open_places(prepared, solved.roster))
    raise solving.kept_changing(period)


def _needs_planning(store: Store, situation: Situation, old: Checked) -> bool:
    """Whether it has a fault, or lacks something and the data is not as when that could not be mended."""
    if old.faults or not any(lack_of(situation, old)):
        return bool(old.faults)
    return store.fingerprint(old.roster.number) != situations.fingerprint_of(store, situation)


def _causes(situation: Situation, old: Checked, new: Roster) -> list[str]:
    """Why a new plan should replace a published roster. With no cause it should not."""
    if old.faults:
        return [one.reason for one in old.faults]
    if news := untold(situation, old):
        return [one.reason for one in news]
    before, after = lack_of(situation, old), lack_of(situation, check(situation, new))
    if after >= before:
        return []
    mended = after.below_minimum == before.below_minimum and after.broken < before.broken
    return ["A broken rule can now be kept." if mended else "An open place can now be filled."]
