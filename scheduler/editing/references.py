"""Keeps rows with the employees and jobs that they name, when those are renamed or go. No rule widens."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

from scheduler.cells.findings import Findings
from scheduler.cells.names import JobNames
from scheduler.domain.records import Job, Premium, Rule, Selection
from scheduler.domain.text import fold, listed
from scheduler.editing.amending import spare_the_past
from scheduler.editing.pins import follow_moves
from scheduler.editing.rule_words import SELECTIONS, Subject, is_cycle, subject_of
from scheduler.editing.working_copy import WorkingCopy
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import EMPLOYEES, JOBS, KINDS, PREMIUMS, RULES


def follow(kind: Kind[Any], working: WorkingCopy, findings: Findings) -> None:
    """To be called once that kind is edited, and before any rows that refer to it are.

    It also keeps the change from reaching days that are past.
    """
    if kind is EMPLOYEES:
        _follow_employees(working)
        _rules_follow_people(working, findings)
    elif kind is JOBS:
        _rules_follow_jobs(working, findings, _follow_jobs(working))
        follow_moves(working, findings)
    if kind in (EMPLOYEES, JOBS):
        spare_the_past(kind, working, findings)


def _follow_employees(working: WorkingCopy) -> None:
    names = {employee.row: employee.name for employee in working.get(EMPLOYEES)}
    now = {employee.name: names.get(employee.row) for employee in working.before(EMPLOYEES)}
    if any(old != new for old, new in now.items()):
        _rewrite(working, ("employee",), lambda name: [new] if (new := now[name]) else [])


def _follow_jobs(working: WorkingCopy) -> Callable[[str], list[str]]:
    """A job that is renamed keeps what referred to it, unless it leaves one existing name for another.

    Returns a function that gives, for an old id or name, those that stand for the same jobs now.
    """
    jobs = {job.row: job for job in working.get(JOBS)}
    before, after = JobNames(working.before(JOBS)), JobNames(working.get(JOBS))

    def heir(job: Job, by_id: bool, name_lives_on: bool) -> str | None:
        if not by_id and not before.spelling(job.name):
            return after.spelling(job.name)
        return job.id if by_id or not name_lives_on else None

    @cache
    def targets(cell: str) -> list[str]:
        (meant, by_id), (means, _) = before.index.find(cell), after.index.find(cell)
        still = {fold(job.id) for job in means}
        lost = [jobs[job.row] for job in meant if job.row in jobs and fold(jobs[job.row].id) not in still]
        heirs = [after.spelling(cell), *(heir(job, by_id, bool(means)) for job in lost)]
        return list(dict.fromkeys(filter(None, heirs)))

    cells = {text for job in working.before(JOBS) for text in (job.id, job.name)}
    if any(targets(cell) != [before.spelling(cell)] for cell in cells):
        _rewrite(working, ("job", "other_job"), lambda cell: targets(cell) if cell else [cell])
    return targets


def _rewrite(working: WorkingCopy, fields: tuple[str, ...], targets: Callable[[str], list[str]]) -> None:
    for kind in KINDS:
        if own := [field for field in fields if field in kind.by_name]:
            working.put(kind, _rewritten(kind, working.get(kind), own, targets))


def _rewritten(
    kind: Kind[Any], records: list[Any], fields: list[str], targets: Callable[[str], list[str]]
) -> list[Any]:
    """Where a rewritten row meets one that was there already, that one holds."""
    kept: dict[Hashable, Any] = {}
    for record in records:
        for heir in _heirs(record, fields, targets):
            if heir is record or kind.key(heir) not in kept:
                kept[kind.key(heir)] = heir
    return list(kept.values())


def _heirs(record: Any, fields: list[str], targets: Callable[[str], list[str]]) -> Iterator[Any]:
    cells = tuple(getattr(record, field) for field in fields)
    for position, new in enumerate(product(*map(targets, cells))):
        if new == cells and not position:
            yield record
        else:
            yield replace(record, row=None if position else record.row, **dict(zip(fields, new, strict=True)))


_WORDED: tuple[Kind[Any], ...] = (RULES, PREMIUMS)  # they name people and jobs in lists of words
Heirs = Callable[[str], list[str]]  # for a word, the words that stand for the same from now on


def _rules_follow_people(working: WorkingCopy, findings: Findings) -> None:
    """Rewrites the rules after the employees were edited."""
    before, after = working.before(EMPLOYEES), working.get(EMPLOYEES)
    if before == after or not any(map(working.get, _WORDED)):
        return
    names = {employee.row: employee.name for employee in after}
    now = {fold(employee.name): names.get(employee.row) for employee in before}
    skills = _Labels(before, after, lambda employee: employee.skills)
    newcomers = {fold(employee.name): employee.name for employee in after if fold(employee.name) not in now}

    def heirs(word: str) -> list[str]:
        if fold(word) in now:
            return [name] if (name := now[fold(word)]) else []
        if name := newcomers.get(fold(word)):
            findings.warnings.append(
                f"rules name the skill {word}, and now mean the person {name}, since a name goes "
                "before a skill. Rename one of the two."
            )
        return skills.heirs(word, "nobody has the skill", findings)

    _rewrite_rules(working, findings, "people", heirs)


def _rules_follow_jobs(working: WorkingCopy, findings: Findings, job_heirs: Heirs) -> None:
    """Rewrites the rules after the jobs were edited. `job_heirs` follows an id or a name."""
    from_before, after = working.before(JOBS), working.get(JOBS)
    if from_before == after or not any(map(working.get, _WORDED)):
        return
    labels = _Labels(from_before, after, lambda job: (*job.tags, job.location))
    known = {fold(word) for job in from_before for word in (job.id, job.name)}
    vocabulary = working.vocabulary()

    def narrowed(heir: str) -> list[str]:
        """A job's new name may be a tag or a location of others too, and then only its id will do."""
        named = [job.id for job in vocabulary.jobs(heir) if fold(job.name) == fold(heir)]
        return named if named and (labels.has(heir) or fold(heir) == "nights") else [heir]

    def heirs(word: str) -> list[str]:
        if fold(word) not in known:
            return labels.heirs(word, "no job has the tag or location", findings)
        found = [
            one
            for heir in job_heirs(word)
            for one in ([heir] if fold(heir) == fold(word) else narrowed(heir))
        ]
        return found + [word] * (labels.has(word) or fold(word) == "nights")

    _rewrite_rules(working, findings, "jobs", heirs)


class _Labels:
    """Skills, or tags and locations. One is renamed if exactly its holders now have one that is new."""

    def __init__(
        self, before: Sequence[Any], after: Sequence[Any], of: Callable[[Any], Iterable[str]]
    ) -> None:
        self._spellings: dict[str, str] = {}
        self._before, self._after = self._holders(before, of), self._holders(after, of)

    def has(self, word: str) -> bool:
        return fold(word) in self._after

    def heirs(self, word: str, lost: str, findings: Findings) -> list[str]:
        if self.has(word) or not (holders := self._before.get(fold(word))):
            return [word]
        new = [label for label, rows in self._after.items() if rows == holders and label not in self._before]
        gone = [label for label, rows in self._before.items() if rows == holders and label not in self._after]
        if len(new) == len(gone) == 1:
            findings.notes.append(f"{word} is now called {self._spellings[new[0]]}, and its rules follow it.")
            return [self._spellings[new[0]]]
        findings.warnings.append(
            f"{lost} {word} now, which a rule names; see `fairshift rule list`. "
            "If it has a new name, give the rule that one with `fairshift rule edit`."
        )
        return [word]

    def _holders(self, records: Sequence[Any], of: Callable[[Any], Iterable[str]]) -> dict[str, set[int]]:
        holders: dict[str, set[int]] = defaultdict(set)
        for record in records:
            for label in (label for _, version in record.versions() for label in of(version) if label):
                holders[fold(label)].update(filter(None, [record.row]))
                self._spellings[fold(label)] = label
        return dict(holders)


def _rewrite_rules(working: WorkingCopy, findings: Findings, subject: Subject, heirs: Heirs) -> None:
    heirs = cache(heirs)
    for kind in _WORDED:
        rewritten = {rule.id: _rewritten_rule(rule, subject, heirs) for rule in working.get(kind)}
        working.put(kind, list(filter(None, rewritten.values())))
        if gone := [id for id, rule in rewritten.items() if not rule]:
            what = "person" if subject == "people" else "job"
            findings.notes.append(
                f"{kind.noun[len(gone) > 1].title()} {listed(gone)} went with the last {what} that "
                f"{'they' if gone[1:] else 'it'} named."
            )


def _rewritten_rule(rule: Rule | Premium, subject: Subject, heirs: Heirs) -> Rule | Premium | None:
    """None if a list has lost its last word. After `not`, an empty list still means all the others."""
    values: dict[str, Any] = {}
    for column in SELECTIONS:
        selection = getattr(rule, column, Selection())
        if selection.words and subject_of(getattr(rule, "rule", ""), column) == subject:
            words = tuple({fold(heir): heir for word in selection.words for heir in heirs(word)}.values())
            if is_cycle(getattr(rule, "rule", ""), column):  # a day whose job has gone is free to plan
                words = tuple(
                    word if word in heirs(word) else [*heirs(word), "any"][0] for word in selection.words
                )
            if not words and not selection.negated:
                return None
            if words != selection.words:
                values[column] = Selection(words, selection.negated and bool(words), selection.each)
    return replace(rule, **values) if values else rule
