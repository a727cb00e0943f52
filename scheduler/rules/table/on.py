"""`on`: one of `jobs` on each of `days` that has one, where the person is present."""

from collections.abc import Iterator, Sequence
from datetime import date

from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach
from scheduler.domain.time import Period, day_label
from scheduler.period.person import Person
from scheduler.period.selector import Selector
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import words
from scheduler.rules.kind import PersonalKind
from scheduler.rules.rows import Rows, Terms
from scheduler.rules.scope import Scope
from scheduler.rules.work import Work


class On(PersonalKind):
    """A request for Tuesday's early. Each day without such a job is a breach of size 1."""

    name = "on"

    def needs_places(self, rule: Rule) -> bool:
        return words.weight_of(rule) is None

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        job = f" {words.one_job(rule.jobs)}" if rule.jobs.words else ""
        days = words.on_days(rule.days) or " every day"
        return f"{words.subject(rule.who, vocabulary)} {words.modal(rule)} work{job}{days}"

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        for day in _days_due(scope, work.person):
            if not any(map(scope.selector.has_job, work.on_day.get(day, ()))):
                fact = f"no {words.things('jobs', scope.rule.jobs, one=True)} on {day_label(day)}"
                shifts = [scope.timetable.shifts[column] for column in scope.selector.columns_on[day]]
                yield scope.breach(work.person, fact, shifts, Period(day, day), forbids=False)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        for person in people:
            for day in _days_due(scope, person):
                if not scope.is_accepted(person, day, day):
                    source, terms = scope.source(False, Period(day, day)), scope.selector.shared(_worked, day)
                    rows.limit_total(source, (person.row,), terms, least=1)


def _days_due(scope: Scope, person: Person) -> Iterator[date]:
    """The period's days that have such a job to plan, on which the person is present and has none fixed."""
    for day in scope.selector.columns_on:
        settled = any(map(scope.selector.has_job, person.fixed_on.get(day, ())))
        if day in scope.timetable.period and not settled and scope.presence(person).is_present(day):
            yield day


def _worked(selector: Selector, day: date) -> Terms:
    return Terms([(selector.columns_on[day], 1)])
