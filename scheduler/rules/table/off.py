"""`off`: none of `jobs` on `days`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.time import Period
from scheduler.period.person import Person
from scheduler.period.selector import Selector
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import words
from scheduler.rules.kind import PersonalKind, Side
from scheduler.rules.rows import Rows, Terms
from scheduler.rules.scope import Scope
from scheduler.rules.work import Work


class Off(PersonalKind):
    """Never on Wednesdays; a request for a day off. Each day that is worked counts 1."""

    name = "off"

    def forbids(self, rule: Rule, side: Side) -> bool:
        return True

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        what = f"be kept off {words.some_jobs(rule.jobs)}" if rule.jobs.words else "be off"
        days = words.on_days(rule.days) or ("" if rule.jobs.words else " every day")
        return f"{words.subject(rule.who, vocabulary)} {words.modal(rule)} {what}{days}"

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        worked: dict[tuple[Shift, ...], list[date]] = defaultdict(list)
        for day in scope.selector.days:
            if shifts := tuple(filter(scope.selector.has_job, work.on_day.get(day, ()))):
                worked[shifts].append(day)
        for shifts, days in worked.items():
            when, name = Period(days[0], days[-1]), work.person.name
            what = f"off {words.some_jobs(scope.rule.jobs)}" if scope.rule.jobs.words else "off"
            why = f"{words.modal(scope.rule)} be {what} {words.during(when)} (rule {scope.rule.id})"
            breach = scope.breach(work.person, "", shifts, when, forbids=True, size=len(days))
            reason = f"{name} has {words.shifts_named(shifts)}, but {why}."
            yield replace(breach, reason=reason, obstacle=f"{name} {why}")

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        who = tuple(person.row for person in people)
        rows.limit_total(scope.source(True), who, scope.selector.shared(_days_worked), most=0)


def _days_worked(selector: Selector) -> Terms:
    return Terms((columns, 1) for columns in selector.columns_on.values())
