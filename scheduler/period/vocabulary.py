"""What the words in a rule's `who`, `jobs` and `other` cells stand for."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, tzinfo
from itertools import groupby

from scheduler.domain.records import Employee, Job, Selection
from scheduler.domain.roster import Shift
from scheduler.domain.settings import Settings
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, Period
from scheduler.domain.workplace import JobIndex

NIGHTS = "nights"  # as a word for jobs: every job that is a night
ALWAYS = Period(date.min, date.max)

Rows = tuple[int, ...]  # people, by their position among the employees


class Vocabulary:
    """Looks up people by name or skill, and jobs by id, name, tag or location."""

    def __init__(
        self, employees: Iterable[Employee], jobs: Iterable[Job], night: str = Settings.night
    ) -> None:
        self._night = night
        self._employees, self._jobs = list(employees), {job.id: job for job in jobs}
        self._index = JobIndex(self._jobs.values())
        self._named = {fold(employee.name): row for row, employee in enumerate(self._employees)}
        self._skilled: dict[str, dict[int, None]] = defaultdict(dict)
        for row, employee in enumerate(self._employees):
            for skill in (skill for _, version in employee.versions() for skill in version.skills):
                self._skilled[fold(skill)][row] = None
        self._labelled: dict[str, dict[str, Job]] = defaultdict(dict)
        for job in self._jobs.values():
            for label in (label for _, version in job.versions() for label in _labels(version)):
                self._labelled[label][job.id] = job
        changes = {change.first_day for employee in self._employees for change in employee.amendments}
        self._change_days = [date.min, *sorted(changes)]
        self._members: dict[tuple[Selection, int], Rows] = {}
        self._spells: dict[Selection, list[tuple[Rows, Period]]] = {}
        self._filters: dict[tuple[Selection, tzinfo], Callable[[Shift], bool]] = {}

    def is_name(self, word: str) -> bool:
        """Whether the word is an employee's name, which goes before a skill of the same spelling."""
        return fold(word) in self._named

    def people(self, word: str) -> list[Employee]:
        """The person of that name, or else all who have that skill at any time."""
        rows = [self._named[fold(word)]] if self.is_name(word) else self._skilled.get(fold(word), ())
        return [self._employees[row] for row in rows]

    def jobs(self, word: str) -> list[Job]:
        """The jobs with that id, name, tag or location at any time."""
        found = {job.id: job for job in self._index.find(word)[0]}
        return list((found | self._labelled.get(fold(word), {})).values())

    def words_for_people(self) -> list[str]:
        """Every name and skill, for suggestions."""
        return [word for employee in self._employees for word in (employee.name, *employee.skills)]

    def words_for_jobs(self) -> list[str]:
        """Every name, tag and location, for suggestions."""
        words = (word for job in self._jobs.values() for word in (job.name, job.location, *job.tags))
        return [*dict.fromkeys(filter(None, words)), NIGHTS]

    def members(self, selection: Selection, day: date) -> Rows:
        """The people whom a list selects on that day, in order."""
        key = selection, bisect_right(self._change_days, day)
        if key not in self._members:
            everybody = range(len(self._employees))
            found = {row for word in selection.words for row in self._having(word, day)}
            if selection.negated or not selection.words:
                found = set(everybody) - found
            self._members[key] = tuple(sorted(found))
        return self._members[key]

    def spells(self, selection: Selection) -> list[tuple[Rows, Period]]:
        """The people whom a list selects, with the days on which it does: skills can change from a date."""
        if selection not in self._spells:
            firsts = self._change_days
            lasts = [*(day - DAY for day in firsts[1:]), date.max]
            members = [set(self.members(selection, day)) for day in firsts]
            found: dict[Period, list[int]] = defaultdict(list)
            for row in sorted(set[int]().union(*members)):
                for inside, run in groupby(range(len(firsts)), [row in one for one in members].__getitem__):
                    if inside:
                        steps = list(run)
                        found[Period(firsts[steps[0]], lasts[steps[-1]])].append(row)
            self._spells[selection] = [(tuple(rows), days) for days, rows in found.items()]
        return self._spells[selection]

    def job_filter(self, selection: Selection, zone: tzinfo) -> Callable[[Shift], bool]:
        """Says whether a list selects a shift. One of an older roster goes by its job's tags of today."""
        if (selection, zone) not in self._filters:
            self._filters[selection, zone] = self._job_filter(selection, zone) if selection.words else _every
        return self._filters[selection, zone]

    def _job_filter(self, selection: Selection, zone: tzinfo) -> Callable[[Shift], bool]:
        words, negated, jobs = set(map(fold, selection.words)), selection.negated, self._jobs
        named = {job.id for word in selection.words for job in self._index.find(word)[0]}
        labelled = {job.id: job for word in words for job in self._labelled.get(word, {}).values()}
        always = named | {job.id for job in labelled.values() if not job.amendments}
        nights: dict[tuple[datetime, datetime], bool] | None = {} if NIGHTS in words else None

        def selects(shift: Shift) -> bool:
            if shift.job in always:
                return not negated
            if shift.job in labelled or shift.job not in jobs:
                job = jobs.get(shift.job)
                if not words.isdisjoint(_labels(job.on(shift.day) if job else shift)):
                    return not negated
            if nights is None:
                return negated
            if (span := (shift.start, shift.end)) not in nights:
                nights[span] = shift.is_night(zone, self._night)
            return nights[span] != negated

        return selects

    def _having(self, word: str, day: date) -> Sequence[int]:
        if self.is_name(word):
            return [self._named[fold(word)]]
        rows = self._skilled.get(fold(word), ())
        return [row for row in rows if fold(word) in map(fold, self._employees[row].on(day).skills)]


def _every(shift: Shift) -> bool:
    return True


def _labels(job: Job | Shift) -> list[str]:
    return [fold(label) for label in (job.name, job.location, *job.tags) if label]
