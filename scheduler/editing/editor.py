"""Finds the rows that a command means, and adds, edits or removes them or one of their occurrences."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, time, tzinfo
from typing import Any

from scheduler.cells.forms import DASHES, parse_repeat, tidy
from scheduler.cells.names import JobNames
from scheduler.domain.records import Availability, Employee, Job, Leave, PublicHoliday, Timed
from scheduler.domain.text import count, fold, listed
from scheduler.domain.workplace import known_name
from scheduler.editing import amending
from scheduler.editing.entries import Cells, EntryReader, is_time_alone
from scheduler.editing.loading import merger_for
from scheduler.editing.matching import T, identity
from scheduler.editing.merging import is_empty
from scheduler.editing.references import starting_on
from scheduler.editing.rule_words import WordedMerger
from scheduler.errors import FairshiftError
from scheduler.platforms import command
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, LEAVE, PINS, PREMIUMS, RATINGS, RULES
from scheduler.schema.listing import describe


class Editor(EntryReader):
    """Changes the rows of one kind in a working copy. Its methods raise FairshiftError with the fix."""

    def add(self, cells: Cells) -> None:
        """A rating or an answer about availability is set anew; any other known row is left to `edit`."""
        entry = self.typed(self._with_role(self._from_today(cells)), arguments=True)
        merger = merger_for(self.kind, self.working, self.findings)
        if is_empty(new := merger.given(entry)):
            raise FairshiftError("A rating needs a satisfaction or an effort, such as --satisfaction 8.")
        known = None if self.kind in (RATINGS, AVAILABILITY) else self._twin(new)
        if isinstance(known, PublicHoliday) and known.ordinary and not new.ordinary:
            entry = entry.having(name=new.name or known.name, ordinary=False)
        elif known == new and self.kind not in (EMPLOYEES, JOBS, RULES, PREMIUMS):
            return
        elif known:
            more = " For more places, raise its --people." if self.kind is JOBS and not new.id else ""
            raise FairshiftError(
                f"The {self.kind.noun[0]} {describe(known, self.working.zone)} is there already. "
                f"Change it with `fairshift {self.kind.command} edit`.{more}"
            )
        merger.merge([[entry]])
        merger.finish()

    def edit(self, records: Sequence[Any], cells: Cells, first_day: date | None = None) -> None:
        """An empty cell puts the default back. With `first_day`, earlier days keep their values."""
        noun = self.kind.command
        if not cells:
            raise FairshiftError(f"Say what to change: `fairshift {noun} edit --help` lists the options.")
        if "id" in cells and tidy(cells["id"]) in ("", *DASHES):
            raise FairshiftError(f"--id cannot be empty: every {noun} has one.")
        if self.kind in (EMPLOYEES, JOBS):
            records = [amending.edited(self, one, self._with_role(cells, one), first_day) for one in records]
        else:
            is_worded = self.kind in (RULES, PREMIUMS)
            reader = WordedMerger(self.kind, self.working, self.findings) if is_worded else self
            records = [reader.edited(one, cells) for one in records]
        if any(map(is_empty, records)):
            raise FairshiftError("That would leave the rating empty. Use `fairshift rating remove`.")
        self.put(records)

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
        self.working.put(self.kind, [one for one in self.working.get(self.kind) if one.row not in rows])

    def take_off_holiday(self, cells: Cells) -> bool:
        """Makes a holiday of the `country` setting an ordinary day. False if the day is no such holiday."""
        from scheduler.period.public_holidays import of_country

        day, rows = self.typed(cells, arguments=True).values["day"], self.working.get(self.kind)
        name = of_country(self.working.settings().country, day.year).get(day)
        own = next((one for one in rows if one.day == day), None)
        if name is None or (own and own.ordinary):
            return False
        ordinary = PublicHoliday(row=own.row if own else None, day=day, name=name, ordinary=True)
        self.working.put(self.kind, [*(one for one in rows if one is not own), ordinary])
        self.findings.notes.append(f"{name}, {day}, is an ordinary day now. To make it count again, add it.")
        return True

    def _with_role(self, cells: Cells, known: Employee | None = None) -> Cells:
        """A role that colleagues have as a skill is one, in place of the last. Any other is only a group."""
        role = fold(tidy(cells.get("role", "")))
        held = (skill for one in self.working.get(EMPLOYEES) for skill in one.skills)
        skill = next((one for one in held if fold(one) == role), "")
        if not skill or (known and "skills" in cells):
            return cells
        if not known:
            return {**cells, "skills": f"{skill};{cells.get('skills', '')}"}
        now = known.on(self.working.today)
        skills = skills_with([skill], now)
        for lost in (one for one in now.skills if one not in skills):
            keep = command("employee", "edit", now.name, "--skills", ";".join([lost, *dict.fromkeys(skills)]))
            note = f"{now.name} no longer has the skill {lost}. To keep it, run `{keep}`."
            self.findings.notes.append(note)
        return {**cells, "skills": ";".join(skills)}

    def _from_today(self, cells: Cells) -> Cells:
        """A repeat that names its days needs no first day."""
        repeat = ""
        with suppress(ValueError):
            repeat = parse_repeat(cells.get("repeat", ""))
        names_days = repeat not in ("", "weekly") and "=" not in repeat
        if names_days and "date" not in cells and is_time_alone(cells["start"]):
            return {**cells, "date": self.working.today.isoformat()}
        return cells

    def _twin(self, record: Any) -> Any:
        key: Callable[[Any], object] = identity if self.kind is JOBS and not record.id else self.kind.key
        rows = self.working.get(self.kind)
        rows = [replace(one, uid="") for one in rows] if self.kind is LEAVE else rows
        return next((known for known in rows if key(known) == key(record)), None)


def skills_with(roles: Sequence[str], person: Employee) -> list[str]:
    """Somebody's skills, with these roles in place of the one that they had."""
    former = {fold(person.role)} - set(map(fold, roles)) if roles else set()
    return [*(skill for skill in person.skills if fold(skill) not in former), *roles]


def rows_meant(editor: Editor, cells: Cells, every: bool = False) -> list[Any]:
    """One row, or with `every` all that fit. `cells` are the command's arguments and its `--day`."""
    kind, records = editor.kind, editor.working.get(editor.kind)
    if kind is EMPLOYEES:
        name = known_name(tidy(cells["name"]), (employee.name for employee in records))
        found = [employee for employee in records if employee.name == name]
    elif kind is JOBS:
        found = _jobs(records, tidy(cells["job"]))
    elif kind in (RULES, PREMIUMS):
        found = _by_id(records, tidy(cells["id"]), kind.command)
    else:
        wanted = kind.record(**editor.typed(cells, arguments=True).values)
        found = _timed(records, wanted, cells) if kind.is_timed else _keyed(kind, records, wanted, every)
        if not found:
            what = describe(wanted, editor.working.zone).removesuffix(": yes")
            hint = " Give the day on which it starts." if kind.is_timed else ""
            see = f"See `fairshift {kind.command} list`."
            raise FairshiftError(f"There is no {kind.noun[0]} {what}.{hint} {see}")
    if len(found) > 1 and not every:
        _refuse_several(editor, found)
    return found


def _jobs(jobs: list[Job], cell: str) -> list[Job]:
    """A job's own id always means that job alone, even if others have it as their name."""
    names = JobNames(jobs)
    if found := [job for job in jobs if job.id == cell] or names.index.find(cell)[0]:
        return found
    hint = names.suggestion(cell) or "see `fairshift job list`."
    raise FairshiftError(f"There is no job with the id or name '{cell}': {hint}")


def jobs_from(editor: Editor, cells: Cells, day: date, every: bool) -> list[Job]:
    """The jobs meant that occur on that day or later. Single jobs of one name need no `every`."""
    meant, zone = rows_meant(editor, cells, every=True), editor.working.zone
    later = [job for job in meant if (job.until or date.max if job.repeat else job.start.date()) >= day]
    if not later:
        raise FairshiftError(
            f"{describe(meant[-1], zone)} is over before {day}. Give an earlier day, or leave out --from."
        )
    if not every and later[1:] and any(job.repeat for job in later):
        _refuse_several(editor, later)
    return later


def _by_id(rules: list[Any], id: str, noun: str) -> list[Any]:
    """A number alone will do for r3 or p3."""
    for wanted in (fold(id), *[noun[0] + id] * id.isdecimal()):
        if found := [rule for rule in rules if fold(rule.id) == wanted]:
            return found
    raise FairshiftError(f"There is no {noun} with the id '{id}': see `fairshift {noun} list`.")


def _timed(records: list[Any], wanted: Leave | Availability, cells: Cells) -> list[Any]:
    """By the start or its day; then by the end, repeat and job, where those are given or tell rows apart."""
    own = [one for one in records if one.employee == wanted.employee]
    found = [one for one in own if one.start == wanted.start]
    if not found and wanted.start.time() == time():
        found = [one for one in own if one.start.date() == wanted.start.date()]
    if "end" in cells:
        found = [one for one in found if one.end == wanted.end]
    for name in ("repeat", "job"):
        exact = [one for one in found if getattr(one, name, "") == getattr(wanted, name, "")]
        found = exact if exact or cells.get(name) else found
    return found


def _keyed(kind: Kind[Any], records: list[Any], wanted: Any, every: bool) -> list[Any]:
    """Without a day, the row that has none; failing that, or for `every`, those that have one."""
    exact = [record for record in records if kind.key(record) == kind.key(wanted)]
    if kind not in (RATINGS, PINS) or wanted.day is not None or (exact and not every):
        return exact
    return [record for record in records if (record.employee, record.job) == (wanted.employee, wanted.job)]


def _refuse_several(editor: Editor, found: list[Any]) -> None:
    kind = editor.kind
    fixes = {
        JOBS: "Give one's id",
        LEAVE: "Give one's start with its time, or remove one by its --end",
        AVAILABILITY: "Give one's start with its time, or remove one by its --end or --job",
    }
    rows = listed([describe(record, editor.working.zone) for record in found], 4)
    raise FairshiftError(
        f"That fits {count(len(found), *kind.noun)}: {rows}. "
        f"{fixes.get(kind, 'Pick one with --day')}, or add --all."
    )


def cancelled_on(record: T, day: date, zone: tzinfo) -> T:
    """The record without the occurrence that starts on that local day."""
    day = _own_day(record, day, zone)
    return replace(record, except_days=tuple(sorted({*record.except_days, day})))


def staffed_on(job: Job, day: date, people: int, zone: tzinfo) -> Job:
    """The job with another head count on that local day. It brings back an occurrence that was cancelled."""
    usual, day = job.on(day).people, _own_day(job, day, zone)
    counts = dict(job.people_on) | {day: people}
    if people == usual:
        del counts[day]
    skipped = tuple(other for other in job.except_days if other != day)
    return replace(job, people_on=tuple(sorted(counts.items())), except_days=skipped)


def _own_day(record: Timed, day: date, zone: tzinfo) -> date:
    """The date, in the record's own zone, of the occurrence that rosters show on that day."""
    if not record.repeat:
        raise FairshiftError(f"{describe(record, zone)} does not repeat. Leave out --on.")
    if not (starting := starting_on(replace(record.on(day), except_days=()), day, zone)):
        fix = "Give a day on which it starts."
        raise FairshiftError(f"{describe(record, zone)} does not occur on {day}. {fix}")
    return starting.day
