"""Merges premiums, by id or else by when they apply, and refuses one that never can."""

import re
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import chain, islice
from typing import Any

from scheduler import limits
from scheduler.cells.findings import Findings
from scheduler.domain.records import Days, Premium, Rule
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, Period
from scheduler.editing.entries import Entry
from scheduler.editing.merging import Merger
from scheduler.editing.rule_words import RuleWords
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.schema.columns import Kind

_HOURS_IN = {"day": 24, "week": 168}
_OCCURRENCES_TRIED = 800  # of each job: over two years, even if it is daily
_NEVER = "so this premium can never apply"


class PremiumMerger(Merger[Premium]):
    """A row without an id changes the rate of the known premium that applies at the same times."""

    def __init__(self, kind: Kind[Premium], working: WorkingCopy, findings: Findings) -> None:
        super().__init__(kind, working, findings)
        self._words = RuleWords(working)

    def merge(self, entries: Iterable[Entry]) -> None:
        """The rows of one file."""
        for entry in sorted(entries, key=lambda entry: not entry.values.get("id")):
            if not (premium := self._read(entry, self.records.get(fold(entry.values.get("id", ""))))):
                continue
            if not premium.id:
                alike = self._alike(premium)
                same = [one for one in alike if one.rate == premium.rate]
                known = next(iter(same or [one for one in alike if fold(one.id) not in self.seen]), None)
                premium = replace(premium, id=known.id, row=known.row) if known else self._numbered(premium)
            elif fold(premium.id) in self.seen and premium != self.records[fold(premium.id)]:
                self.findings.refuse_cell(
                    entry.row, "id", "another row has this id; give each its own, or none"
                )
            self._keep(entry, premium)

    def add(self, entry: Entry) -> None:
        """A premium typed by hand, which never changes a known one, and is not added twice."""
        if known := self.records.get(fold(entry.values.get("id", ""))):
            raise FairshiftError(
                f"The premium {known.id} is there already. Use `fairshift premium edit`, or leave out --id."
            )
        if not (premium := self._read(entry, None)):
            return
        alike = self._alike(premium)
        if all(known.rate != premium.rate for known in alike):
            self._keep(entry, premium if premium.id else self._numbered(premium))
            self.findings.notes += [
                f"Premium {known.id} is for the same, and holds too; `fairshift premium edit` changes it."
                for known in alike[:1]
            ]

    def edited(self, known: Premium, entry: Entry) -> Premium:
        """The known premium with a command's cells. Raises FairshiftError."""
        if entry.values.get("id") == "":
            raise FairshiftError("--id cannot be empty: every premium has one.")
        premium = self._read(entry, known)
        self.findings.raise_problems()
        assert premium
        return replace(premium, id=entry.values.get("id", known.id))

    def _keep(self, entry: Entry, premium: Premium) -> None:
        self.records[fold(premium.id)] = premium
        self.seen.setdefault(fold(premium.id), (entry.row.sheet, entry.row.number))

    def _alike(self, premium: Premium) -> list[Premium]:
        return [known for known in self.records.values() if _conditions(known) == _conditions(premium)]

    def _numbered(self, premium: Premium) -> Premium:
        numbers = (int(str(id)[1:]) for id in self.records if re.fullmatch("p[0-9]{1,18}", str(id)))
        return replace(premium, id=f"p{max(numbers, default=0) + 1}")

    def _read(self, entry: Entry, known: Premium | None) -> Premium | None:
        """The known premium with the row's values, and their words looked up. None if one is refused."""
        values: dict[str, Any] = entry.values | ({"id": known.id} if known else {})
        problems = []
        for name in ("who", "jobs"):
            if isinstance(text := values.get(name), str):
                try:
                    values[name] = self._words.selection(text, "off", name)
                except ValueError as error:
                    problems.append((name, str(error)))
        if not problems:
            premium = replace(known or Premium(id="", rate=""), **values)
            if premium.over == "contract" and not premium.per:
                premium = replace(premium, per="week")
            elif not premium.over and "per" not in values:
                premium = replace(premium, per="")
            named = Rule(id="", rule="off", who=premium.who, jobs=premium.jobs)
            problems = list(self._words.problems(named, self.findings.refused_names))
            problems = problems or list(islice(chain(_of_threshold(premium), self._of_reach(premium)), 1))
        for column, problem in problems:
            self.findings.refuse_cell(entry.row, column, problem)
        return None if problems else premium

    def _of_reach(self, premium: Premium) -> Iterator[tuple[str, str]]:
        """Judged on the people and jobs that there are, unless there are none yet."""
        from scheduler.period.pay import Pay
        from scheduler.period.public_holidays import Holidays
        from scheduler.period.shifts import job_shifts

        workplace, days = replace(self.working.workplace(), premiums=(premium,)), premium.days
        spells = self.working.vocabulary().spells(premium.who)
        people = [workplace.employees[row] for rows, _ in spells for row in rows]
        if workplace.employees and not people:
            yield "who", f"this leaves nobody, {_NEVER}"
        contracts = (version.contract_hours for one in people for _, version in one.versions())
        if premium.over == "contract" and people and all(hours is None for hours in contracts):
            yield "over", f"nobody whom it is for has contract_hours, {_NEVER}; give a number of hours"
        if days.holidays and not (days.negated or workplace.settings.country or workplace.public_holidays):
            self.findings.warnings.append(
                "no public holidays are known yet. Set them with `fairshift config country DE-BY`, "
                "or `fairshift holiday add`."
            )
        # Holidays may be entered later, so any day could be one.
        pay = Pay(
            replace(workplace, premiums=(replace(premium, days=Days()),)) if days.holidays else workplace
        )
        last, zone = date(limits.LAST_YEAR, 12, 31), workplace.settings.zone
        shifts = (
            shift
            for job in workplace.jobs
            for first in (job.start.date(), *(first - DAY for first, _ in days.ranges))
            for shift in islice(
                job_shifts(job, zone, Period(first, last), Holidays(workplace)), _OCCURRENCES_TRIED
            )
        )
        if workplace.jobs and not any(map(pay.has_premium, shifts)):
            column = "hours" if premium.hours else "days" if days != Days() else "jobs"
            yield (
                column,
                f"no job that it is for runs at such a time, {_NEVER}; correct it, or add the job first",
            )


def _of_threshold(premium: Premium) -> Iterator[tuple[str, str]]:
    if premium.per and not premium.over:
        yield "per", "this belongs to over, which is empty; give the hours after which the rate counts"
    elif premium.over and not premium.per:
        yield "over", f"say whether that is {premium.over} hours a day or a week: give per as day or week"
    elif premium.over == "contract" and premium.per == "day":
        yield "per", "a contract has hours for a week; use week, or give over as a number of hours"
    elif premium.over not in ("", "contract") and Decimal(premium.over) >= _HOURS_IN[premium.per]:
        yield "over", f"a {premium.per} has {_HOURS_IN[premium.per]} hours, {_NEVER}; use fewer"
    elif premium.over and premium.rate.startswith("x0"):
        yield "rate", "this would pay overtime less than other hours; use more than x1, such as x1.5"


def _conditions(premium: Premium) -> Hashable:
    words = ((frozenset(map(fold, one.words)), one.negated) for one in (premium.who, premium.jobs))
    return *words, premium.days, premium.hours, premium.over, premium.per, premium.rate[0]
