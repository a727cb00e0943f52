"""What a manager is told on entering a rule: its sentence, a refusal or a warning."""

from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import pytest

from benchmarks.ward_files import write_ward
from scheduler.domain.records import Days, Employee, Job, Rule, Selection
from scheduler.domain.settings import Settings
from scheduler.domain.workplace import Workplace
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules.kinds import KINDS, problems, sentence, unknown_words
from scheduler.rules.warnings import warnings

MONDAY = date(2027, 1, 4)
SHOP = Workplace(
    settings=Settings(timezone="UTC"),
    employees=(
        Employee(name="Ada", skills=("senior",), max_hours_per_week=Decimal(20), max_days_in_a_row=3),
        Employee(name="Bo", skills=("trainee",)),
        Employee(name="Cy"),
    ),
    jobs=(
        Job(
            id="t",
            name="Till",
            start=datetime(2027, 1, 4, 9),
            end=datetime(2027, 1, 4, 17),
            repeat="weekdays",
        ),
    ),
)
WORDS = Vocabulary(SHOP.employees, SHOP.jobs)


def rule(kind, **cells):
    for name in {"who", "jobs", "other"} & cells.keys():
        cells[name] = Selection(
            tuple(cells[name].removeprefix("not ").split(";")), cells[name].startswith("not ")
        )
    return Rule(
        id="r1", rule=kind, **cells | {name: Decimal(cells[name]) for name in {"min", "max"} & cells.keys()}
    )


def weekdays(*days):
    return Days(weekdays=days)


SENTENCES = {
    "Everybody must work at most 2 weekends in any 4 weeks.":
        rule("count", unit="weekends", max=2, per="4 weeks"),
    "Ada and Bo should work exactly 1 night in each week (weight 3).":
        rule("count", who="ada;Bo", jobs="nights", min=1, max=1, per="week", strength=3),
    "Everybody without the skill senior must have at least 2 days off in a row.":
        rule("in a row", who="not senior", unit="days off", min=2),
    "Everybody but Cy must rest for at least 48 hours after Till before any shift other than Till.":
        rule("rest", who="not Cy", jobs="Till", other="not Till", min=48),
    "Everybody must work on every day of each weekend, or on none.":
        rule("block", days=weekdays(5, 6)),
    "Ada must be off on Mondays to Wednesdays, from Mon 4 Jan 2027.":
        rule("off", who="Ada", days=weekdays(0, 1, 2), first_day=MONDAY),
    "Bo should work Till on Mon 4 Jan 2027.":
        rule("on", who="Bo", jobs="Till", days=Days(ranges=((MONDAY, MONDAY),)), strength=1),
    "Everybody should have their fair part of the nights.":
        rule("even", jobs="nights"),
    "Every Till shift must have at least 1 person with the skill senior.":
        rule("team", who="senior", jobs="Till", min=1),
    "At most 1 of Ada and Bo may be working on each day.":
        rule("team", who="Ada;Bo", max=1, per="day"),
    "Everybody with the skill trainee must work only together with Ada.":
        rule("with", who="trainee", other="Ada"),
}  # fmt: skip


@pytest.mark.parametrize("text", SENTENCES)
def test_a_rule_is_echoed_as_a_sentence(text):
    assert sentence(SENTENCES[text], WORDS) == text
    assert not [*problems(SENTENCES[text]), *unknown_words(SENTENCES[text], WORDS)]


@pytest.mark.parametrize(
    ("wrong", "column", "fix"),
    [
        (rule("limit"), "rule", "use count, in a row"),
        (rule("off", max=2), "max", "leave it empty"),
        (rule("count"), "max", "give min or max"),
        (rule("rest"), "min", "give min"),
        (rule("count", min=3, max=2), "min", "lower min or raise max"),
        (rule("count", max="1.5"), "max", "only hours may have decimals"),
        (rule("count", max=1, per="moment"), "per", "such as 7 days"),
        (rule("count", max=1, per="200 weeks"), "per", "limit of 1,100 days"),
        (rule("team", max=1, per="month"), "per", "use day, week or moment"),
        (rule("in a row", max=2, unit="jobs"), "unit", "use days, days off, weekends or hours"),
        (rule("in a row", min=2, unit="hours"), "min", "only a max"),
        (rule("even", strength="must"), "strength", "always a wish"),
        (rule("off", first_day=MONDAY, last_day=date(2027, 1, 3)), "last_day", "make it later"),
        (rule("off", who="Adda"), "who", "did you mean Ada?"),
        (rule("rest", min=9, other="Til"), "other", "did you mean Till?"),
    ],
)
def test_a_rule_that_cannot_mean_anything_is_refused_with_its_column_and_fix(wrong, column, fix):
    [(found, text)] = [*problems(wrong), *unknown_words(wrong, WORDS)]
    assert found == column and fix in str(text)


@pytest.mark.parametrize(
    ("doubtful", "reason"),
    [
        (rule("off", who="not Ada;Bo;Cy"), "leaves nobody"),
        (rule("off", jobs="nights"), "none of the coming shifts"),
        (rule("off", days=weekdays(6)), "No shift falls on its days"),
        (rule("off", days=weekdays(2), first_day=MONDAY, last_day=MONDAY), "None of its days"),
        (rule("off", last_day=date(2026, 6, 1)), "before the first shift on 2027-01-04"),
        (rule("block", days=weekdays(0, 2)), "No two of its days follow"),
        (rule("count", unit="days", max=7, per="week"), "can never apply"),
        (rule("count", unit="days off", min=8, per="week"), "at most 7 in each week"),
        (rule("count", unit="hours", min=24, per="week", who="Ada"), "Ada works at most 20 hours a week"),
        (rule("count", min=6, per="week", who="Bo"), "Bo can take 5 shifts"),
        (rule("count", min=2, per="week"), "3 people need 6 shifts, and the shifts give 5"),
        (rule("in a row", min=4), "Ada works at most 3 days in a row"),
        (rule("on", days=weekdays(0)), "3 people need 3 shifts, and the shifts give 1"),
        (rule("team", who="senior", min=2), "only 1 person"),
        (rule("team", min=2), "Mon 4 Jan, Till can have only 1"),
        (rule("with", who="trainee", other="senior"), "none of its shifts has a second place"),
    ],
)
def test_a_rule_that_can_never_apply_or_hold_gets_a_warning(doubtful, reason):
    [(_, text)] = warnings(SHOP, [doubtful], MONDAY)
    assert reason in text


def test_sound_rules_get_no_warning():
    sound = [
        rule("count", min=1, max=2, per="week"),
        rule("count", unit="hours", min=30, per="4 weeks"),
        rule("off", days=Days(ranges=((date(2029, 1, 1), date(2029, 1, 1)),))),
        rule("on", who="Ada", days=weekdays(0)),
        rule("team", who="senior", min=1),
    ]
    assert list(warnings(SHOP, sound, MONDAY)) == []


def test_the_benchmarks_ward_has_every_kind_but_rotations_and_gets_no_warning(app):
    Path("ward").mkdir()
    write_ward(Path("ward"), people=22, seed=1)
    assert "Warning" not in app("import ward").err
    assert {row["rule"] for row in app("rule list --json").json} == set(KINDS) - {"pattern", "then"}
