"""What the words in a rule's `who`, `jobs` and `other` cells stand for."""

import operator
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta, tzinfo
from functools import cache
from itertools import groupby

from scheduler.domain.packs import OPT_OUT, STANDBY
from scheduler.domain.records import Employee, Job, Selection
from scheduler.domain.roster import Shift
from scheduler.domain.settings import Settings
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, Period, daily_span
from scheduler.domain.workplace import JobIndex

NIGHTS = "nights"  # as a word for jobs: every job that is a night
ALWAYS = Period(date.min, date.max)

_AGE = re.compile(r"under ([0-9]{1,2})")
_LENGTHS = {"over": operator.gt, "at least": operator.ge, "up to": operator.le, "under": operator.lt}
_LENGTH = re.compile(
    rf"({'|'.join(_LENGTHS)}) ?([0-9]{{1,4}}(?:\.[0-9]{{1,2}})?) ?(?:h|hrs?|hours?)([0-5][0-9])?"
)
_TIME = r"((?:[01]?[0-9]|2[0-3]):[0-5][0-9]|24:00)"
_CLOCK = re.compile(rf"(?:during )?{_TIME} ?(?:[-\u2013]|to) ?{_TIME}")

Rows = tuple[int, ...]  # people, by their position among the employees


class Vocabulary:
    """Looks up people by name, skill or age, and jobs by id, name, tag, location, length or hours."""

    def __init__(
        self,
        employees: Iterable[Employee],
        jobs: Iterable[Job],
        night: str = Settings.night,
        nights: Mapping[str, bool] | None = None,
    ) -> None:
        """`nights` says by their key which of some shifts are nights, whatever their times."""
        self._night, self._nights = night, nights or {}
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
        self._changes: dict[Selection, list[date]] = {}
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

    def are_hourly(self, selection: Selection) -> bool:
        """Whether a list has jobs, and all of them are need by the hour."""
        is_named = selection.words and not selection.negated
        named = (job for word in selection.words for job in self.jobs(word))
        jobs = list(named if is_named else self._jobs.values())
        return bool(jobs) and all(job.is_hourly for job in jobs)

    def knows_people(self, word: str) -> bool:
        """Whether the word may stand in a list of people. A few need nobody who answers to them."""
        return bool(self.people(word)) or fold(word) == OPT_OUT or is_age(word)

    def knows_jobs(self, word: str) -> bool:
        """Whether the word may stand in a list of jobs. A few need no job that answers to them."""
        return bool(self.jobs(word)) or fold(word) in (NIGHTS, STANDBY) or bool(_test_of_times(fold(word)))

    def words_for_people(self) -> list[str]:
        """Every name and skill, for suggestions."""
        return [word for employee in self._employees for word in (employee.name, *employee.skills)]

    def words_for_jobs(self) -> list[str]:
        """Every name, tag and location, for suggestions."""
        words = (word for job in self._jobs.values() for word in (job.name, job.location, *job.tags))
        return [*dict.fromkeys(filter(None, words)), NIGHTS]

    def members(self, selection: Selection, day: date) -> Rows:
        """The people whom a list selects on that day, in order."""
        key = selection, bisect_right(self._changes_of(selection), day)
        if key not in self._members:
            everybody = range(len(self._employees))
            found = {row for word in selection.words for row in self._having(word, day)}
            if selection.negated or not selection.words:
                found = set(everybody) - found
            self._members[key] = tuple(sorted(found))
        return self._members[key]

    def spells(self, selection: Selection) -> list[tuple[Rows, Period]]:
        """The people whom a list selects, with the days on which it does: skills and ages change."""
        if selection not in self._spells:
            firsts = self._changes_of(selection)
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
        # A job that is named by its times, as in an imported rota, goes before the hours of that name.
        tests = [test for word in words if not self.jobs(word) and (test := _test_of_times(word))]
        tests += [lambda shift, zone: self._nights.get(shift.key, shift.is_night(zone, self._night))] * (
            NIGHTS in words
        )
        timed: dict[tuple[datetime, datetime, bool], bool] = {}

        def selects(shift: Shift) -> bool:
            # A shift by the hour has the tags of every row that it meets.
            if shift.job in always or (shift.hourly and not words.isdisjoint(_labels(shift))):
                return not negated
            if shift.job in labelled or shift.job not in jobs:
                job = jobs.get(shift.job)
                if not words.isdisjoint(_labels(job.on(shift.day) if job else shift)):
                    return not negated
            if tests and (span := (shift.start, shift.end, shift.is_need)) not in timed:
                timed[span] = any(test(shift, zone) for test in tests)
            return timed[span] != negated if tests else negated

        return selects

    def _having(self, word: str, day: date) -> Sequence[int]:
        if self.is_name(word):
            return [self._named[fold(word)]]
        rows = self._skilled.get(fold(word), ())
        young = [row for row, birthday in self._birthdays(word) if day < birthday]
        return young + [row for row in rows if fold(word) in map(fold, self._employees[row].on(day).skills)]

    def _birthdays(self, word: str) -> list[tuple[int, date]]:
        """For `under 18`, the day on which each one reaches that age. 29 February counts as 1 March."""
        age = _AGE.fullmatch(fold(word))
        return [
            (row, date(born.year + int(age[1]), born.month, 1) + DAY * (born.day - 1))
            for row, employee in enumerate(self._employees if age else ())
            if age and (born := employee.born)
        ]

    def _changes_of(self, selection: Selection) -> list[date]:
        """The days from which a list may select other people, in order."""
        if selection not in self._changes:
            birthdays = {day for word in selection.words for _, day in self._birthdays(word)}
            self._changes[selection] = sorted(birthdays.union(self._change_days))
        return self._changes[selection]


def is_age(word: str) -> bool:
    """Whether the word is one such as `under 18`."""
    return bool(_AGE.fullmatch(fold(word)))


def is_description(word: str) -> bool:
    """Whether the word follows 'shifts' in a sentence, as `over 10h` and `during 22:00-06:00` do."""
    return fold(word)[:1].isalpha() and bool(_test_of_times(fold(word)))


@cache
def _test_of_times(word: str) -> Callable[[Shift, tzinfo], bool] | None:
    """What `over 10h` or `22:00-06:00` asks of a shift. None for any other word."""
    if length := _LENGTH.fullmatch(word):
        compare, limit = _LENGTHS[length[1]], timedelta(hours=float(length[2]), minutes=int(length[3] or 0))
        return lambda shift, zone: compare(shift.end - shift.start, limit)
    if not (clock := _CLOCK.fullmatch(word)):
        return None
    hours = f"{clock[1]:0>5}-{clock[2]:0>5}"

    def overlaps(shift: Shift, zone: tzinfo) -> bool:
        days = Period(shift.day - DAY, shift.end.astimezone(zone).date())
        spans = (daily_span(hours, day, zone) for day in days)
        return any(begins < shift.end and shift.start < ends for begins, ends in spans)

    return overlaps


def _every(shift: Shift) -> bool:
    return True


def _labels(job: Job | Shift) -> list[str]:
    return [fold(label) for label in (job.name, job.location, *job.tags) if label]
