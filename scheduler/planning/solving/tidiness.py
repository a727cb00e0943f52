"""What makes a roster tidy, as rows for `solver.tidy`. It only ever decides between equally fair rosters."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import compress

from scheduler.domain.records import Days, Rule
from scheduler.domain.roster import SATURDAY, Shift
from scheduler.domain.text import fold
from scheduler.domain.time import DAY
from scheduler.period.fair_parts import HOURS, NIGHTS, WEEKENDS, exact, fair_parts_of
from scheduler.period.situation import Situation
from scheduler.rules.rows import Source, counted
from scheduler.rules.rulebook import rows_at
from scheduler.rules.table.even import against_double_shifts, spread_over_weeks
from solver.model import Group, Model, Step, Totals

# Staff mind each of these more than a change of job from one day to the next, whose weight is 1.
_TOGETHER = (
    Rule(id="", rule="in a row", min=Decimal(2), unit="days", strength=3),
    Rule(id="", rule="in a row", min=Decimal(2), unit="days off", strength=3),
    Rule(id="", rule="block", days=Days(weekdays=(SATURDAY, SATURDAY + 1)), strength=3),
)
_DOUBLE = 3  # a double shift is worse than a week that is two shifts off
_MOST_CHANGES_WATCHED = 250_000  # of a person, a day and a job's name: more take longer to load than to use
_HOURS_OF_A_SHIFT = 8  # so many hours weigh as much as a night or a weekend
_STEPS = 2  # into which one of those is divided when people take turns


def with_tidiness(situation: Situation, model: Model) -> Model:
    """The model with the rows of the steps that come after the scores."""
    shared = (HOURS,) if situation.settings.fairness == "burden" else (HOURS, NIGHTS, WEEKENDS)
    even, together = rows_at(situation, shared, Step.UNEVEN), rows_at(situation, _TOGETHER, Step.UNTIDY)
    fair = dict(zip(situation.people, map(exact, fair_parts_of(situation).hours), strict=True))
    spread_over_weeks(situation, fair, 2, even, Source("tidiness", Step.UNEVEN))
    # Staff would rather have a week of five and one of three than a lone day off.
    spread_over_weeks(situation, fair, 1, together, Source("tidiness", Step.UNTIDY))
    if situation.settings.fairness != "burden":  # which has this before the scores
        against_double_shifts(situation, even, Source("tidiness", Step.UNEVEN, _DOUBLE))
    regulars = tuple(person.row for person in situation.people if not person.employee.reserve)
    totals = list(_same_job(situation, regulars)) if regulars else []
    totals += _turns(situation, regulars) if regulars else ()
    return replace(
        model,
        totals=(*model.totals, *even.totals(), *together.totals(), *totals),
        runs=(*model.runs, *even.runs(), *together.runs()),
    )


def _same_job(situation: Situation, regulars: tuple[int, ...]) -> Iterator[Totals]:
    """Against a job of another name on the next day, where one of the same name could follow.

    For shifts by the hour, another time of starting is like another name.
    """

    def name_of(shift: Shift) -> str:
        return fold(shift.name) + (
            f" {shift.start.astimezone(situation.settings.zone):%H:%M}" if shift.hourly else ""
        )

    by_day: dict[date, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for column, shift in enumerate(situation.shifts):
        by_day[shift.day][name_of(shift)].append(column)
    if sum(map(len, by_day.values())) * len(regulars) > _MOST_CHANGES_WATCHED:
        return

    def others(day: date, name: str) -> Group:
        named = by_day.get(day, {})
        return tuple(c for other in named if other != name for c in named[other]) if name in named else ()

    for day, named in by_day.items():
        for name, columns in named.items():
            if changed := others(day + DAY, name):
                yield counted(regulars, (tuple(columns), changed), most=1, step=Step.UNTIDY)
    near = situation.period.widened(1)
    for row in regulars:
        for shift in (one for one in situation.people[row].fixed if one.day in near):
            for day in (shift.day - DAY, shift.day + DAY):
                if changed := others(day, name_of(shift)):
                    yield counted((row,), (changed,), most=0, step=Step.UNTIDY)


def _turns(situation: Situation, regulars: tuple[int, ...]) -> Iterator[Totals]:
    """Each shift, night and weekend costs a person as much as they have had more of it in the past year."""
    for rule, size in ((HOURS, _HOURS_OF_A_SHIFT), (NIGHTS, 1), (WEEKENDS, 1)) if situation.past_year else ():
        share = fair_parts_of(situation).share(
            rule, rule is not HOURS and situation.settings.fairness == "burden"
        )
        groups = tuple(map(tuple, share.groups(situation.shifts).values()))
        amounts = (_STEPS * share.beyond[list(regulars)] / size).round().astype(int)
        amounts -= amounts.min()
        for weight in sorted(set(amounts.tolist()) - {0}) if groups else ():
            rows = tuple(compress(regulars, amounts == weight))
            yield counted(rows, groups, most=0, step=Step.REPEATED, weight=weight)
