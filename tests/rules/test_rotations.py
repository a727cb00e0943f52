"""Cycles, crews, what follows what, and ceilings for a whole team."""

import random
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from itertools import combinations, pairwise, product
from pathlib import Path

import pytest

from scheduler.domain.records import Employee, Job
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace
from scheduler.period.situation import BEFORE_ALL, Situation
from scheduler.planning.solving.planner import Method, plan
from solver.run import Run
from tests.planning.workplaces import at, draw_rotations
from tests.support.app import WEEK, column, holders, words
from tests.support.rosters import BERLIN

JOB = "name,date,start,end,repeat,people"
DAILY = f"{JOB}\nDay,2027-01-04,09:00,17:00,daily,1"
CREWS = "name,skills\nAda,red\nBo,red\nCy,blue\nDi,blue"
CURVE = (
    "name,start,end,people,length\nFloor,2027-01-04 08:00,14:00,1,2-6h\nFloor,2027-01-04 14:00,18:00,2,2-6h"
)


def in_order(roster):
    return "".join(place["employee"][0] for place in roster["assignments"])


@pytest.mark.parametrize("cuts", [(4, 16), (4, 7, 8, 16)])
def test_patterns_go_on_however_the_periods_are_cut(app, cuts):
    app.load(employees="Ada Bo", jobs=DAILY)
    app('rule add pattern --who Ada --other "Day;Day;off;off" --first-day 2027-01-04')
    app('rule add pattern --who Bo --other "Day;Day;off;off" --first-day 2027-01-06')
    periods = (f"--from 2027-01-{first:02} --to 2027-01-{end - 1:02}" for first, end in pairwise(cuts))
    assert "".join(in_order(app.solve(f"{days} --publish")) for days in periods) == "AABB" * 3
    assert in_order(app.solve("--from 2029-01-01 --to 2029-01-04")) == "AABB"


def test_patterns_from_one_day_each_keep_their_own_cycle(app):
    app.load(employees="Ada Bo", jobs=DAILY)
    app('rule add pattern --who Ada --other "Day;off;off" --first-day 2027-01-04')
    app('rule add pattern --who Bo --other "off;Day;Day" --first-day 2027-01-04')
    assert in_order(app.solve(WEEK)) == "ABBABBA"


def test_leave_overrides_a_pattern_and_any_leaves_a_day_free(app):
    app.load(
        employees="Ada Bo",
        jobs=DAILY,
        leave="employee,start,end\nAda,2027-01-04,2027-01-04\nBo,2027-01-06,2027-01-06",
    )
    said = app('rule add pattern --who Ada --other "day, Day, any, -" --first-day 2027-01-04')
    assert "Ada must work a cycle of 4 days (2 Day, any, off), from Mon 4 Jan 2027." in words(
        said.out + said.err
    )
    roster = app.solve("--from 2027-01-04 --to 2027-01-07")
    assert (in_order(roster), roster["broken"]) == ("BAAB", [])


def test_a_pattern_keeps_its_days_through_a_rename_and_a_table(app):
    app.load(employees="Ada", jobs=DAILY)
    app('rule add pattern --other "Day;Day;off;Day" --first-day 2027-01-04')
    app("job edit Day --name Desk")
    Path("rules.csv").write_text(app("rule list --csv").out)
    app("import rules.csv")
    assert [rule["other"] for rule in app("rule list --json").json] == ["Desk;Desk;off;Desk"]


@pytest.mark.parametrize(
    ("options", "fix"),
    [
        ('pattern --other "Day;Dya;off" --first-day 2027-01-04', "'Dya'; did you mean Day?"),
        ('pattern --other "Day;off"', "give first_day"),
        ('pattern --other "Day;Day;Day;Day;off" --first-day 2027-01-04', "4 days in a row (at most 3)"),
        ("then --jobs Day --min 1", "day, week, next day or day before"),
        ('off --days "every 2 weeks"', "every 2 weeks from 2027-01-04"),
        ('off --days "every 3 days from 2027-01-04 to 2027-01-10"', "not before they end"),
        ("with --per week", "use day or moment"),
        ("team --unit hours --min 8", "only have a max"),
        ("team --unit cost --max 500", "Ada has no pay"),
    ],
)
def test_what_cannot_be_worked_is_refused_by_name(app, options, fix):
    app.load(employees="Ada", jobs=DAILY, rules="rule,max\nin a row,3")
    assert fix in words(app(f"rule add {options}", code=1).err)
    assert len(app("rule list --json").json) == 1


def test_a_rule_that_forbids_a_standing_pattern_names_it(app):
    app.load(employees="Ada", jobs=DAILY, rules="rule,other,first_day\npattern,Day;Day;Day;off,2027-01-04")
    assert "The pattern of rule r1 cannot be worked" in words(app('rule add "in a row" --max 2').err)
    app("rule remove r2")
    app("job edit Day --end 23:00")
    assert "The pattern of rule r1 cannot be worked" in words(app("config law eu").err)


@pytest.mark.parametrize("order", [1, -1])
def test_nights_in_blocks_and_a_rest_that_parts_them_are_named_when_the_second_is_entered(app, order):
    app.load(employees="Ada Bo", jobs=f"{JOB}\nNight,2027-01-04,20:30,09:00,daily,1")
    first, second = ["rest --jobs Night --min 13 --id gap", '"in a row" --jobs Night --min 2 --id blocks'][
        ::order
    ]
    assert "Warning" not in app(f"rule add {first}").err
    assert "Rule blocks and rule gap cannot both hold" in words(app(f"rule add {second}").err)
    assert any("against rule gap" in one["reason"] for one in app.solve(WEEK, code=3)["broken"])


def test_the_late_of_the_day_before_brings_the_nine(app):
    jobs = f"{JOB}\nLate,2027-01-04,14:00,20:00,,1\nNine,2027-01-05,09:00,15:00,,1"
    app.load(employees="Ada Bo", jobs=jobs, pins="employee,job\nAda,Late")
    app('rule add then --jobs Nine --other Late --min 1 --per "day before"')
    assert in_order(app.solve(WEEK)) == "AA"
    app.solve("--from 2027-01-04 --to 2027-01-04 --publish")
    app("rating add Ada Nine 0")
    assert in_order(app.solve("--from 2027-01-05 --to 2027-01-05")) == "A"


def test_one_crew_responds_together(app):
    app.load(employees=CREWS, jobs=f"{JOB}\nResponse,2027-01-04,09:00,17:00,,2")
    app("leave add Bo 2027-01-04")
    app('rule add team --who "each red;blue" --max 1')
    assert holders(app.solve(WEEK)) == {"Response 4": ["Cy", "Di"]}
    assert app("rule list --json").json[0]["who"] == "each red;blue"


@pytest.mark.parametrize(
    ("command", "order"),
    [
        ('rule add off --who {} --days "every 2 weeks from {}"', "BABA"),
        ('pin add {} Call --day "every other week from {}"', "ABAB"),
    ],
)
def test_days_repeat_in_rules_and_pins(app, command, order):
    app.load(employees="Ada Bo", jobs=f"{JOB}\nCall,2027-01-04,09:00,17:00,mon,1")
    app(command.format("Ada", "2027-01-04"))
    app(command.format("Bo", "2027-01-11"))
    assert in_order(app.solve("--from 2027-01-04 --to 2027-01-31")) == order
    table = command.split()[0]
    Path(f"{table}s.csv").write_text(listed := app(f"{table} list --csv").out)
    app(f"import {table}s.csv")
    assert "every 2 weeks from 2027-01-11" in listed and app(f"{table} list --csv").out == listed


def test_a_key_holder_is_there_at_every_moment_of_a_curve_or_the_hours_are_named(app):
    app.load(employees="name,skills\nAda,keys\nBo,\nCy,\nDi,", jobs=CURVE, rules="rule,who,min\nteam,keys,1")
    app('availability add Ada "2027-01-04 08:00" 15:00')
    roster = app.solve(WEEK, code=3)
    reasons = [one["reason"] for one in roster["broken"]]
    assert column(roster, "hours")["Ada"] == 6 and sum(one["size"] for one in roster["broken"]) == 4
    assert "-18:00 has 0 people with the skill keys" in reasons[-1] and len(reasons) <= 2


def test_a_trainee_on_a_curve_is_never_alone(app):
    app.load(
        employees="name,skills\nAda,senior\nBo,senior\nCy,",
        jobs=CURVE,
        rules="rule,who,other\nwith,Cy,senior",
    )
    spans = [(one["employee"], one["start"], one["end"]) for one in app.solve(WEEK)["assignments"]]
    [(start, end)] = [span[1:] for span in spans if span[0] == "Cy"]
    for hour in range(int(start[11:13]), int(end[11:13])):
        assert any(name != "Cy" and int(a[11:13]) <= hour < int(b[11:13]) for name, a, b in spans)


def test_a_ceiling_on_cost_takes_the_cheaper_hands_and_counts_published_days(app):
    app.load(employees="name,pay\nAda,20\nBo,10", jobs=f"{JOB}\nDay,2027-01-04,09:00,17:00,weekdays,1")
    app("pin add Ada Day --day mon")
    app.solve("--from 2027-01-04 --to 2027-01-04 --publish")
    app("rule add team --unit cost --max 480 --per week")
    assert in_order(app.solve("--from 2027-01-05 --to 2027-01-10")) == "BBBB"
    app("employee add Cy")
    assert "Cy has no pay" in words(app(f"solve {WEEK} --as-of 2026-12-01", code=1).err)


def test_a_ceiling_that_only_overtime_passes_is_listed_as_broken(app):
    app.load(employees="name,pay\nAda,10", jobs=f"{JOB}\nDay,2027-01-04,09:00,17:00,weekdays,1")
    app("premium add x2 --over 32 --per week")
    app("rule add team --unit cost --max 400 --per week")
    [breach] = app.solve(WEEK, code=3)["broken"]
    assert "20% above its ceiling" in breach["reason"] and "480" not in breach["reason"]


def keeps(rule, crews, team, period):
    """Whether the rule's forbidding side holds, and whether its other side does. From the manual alone."""

    def among(selection, *labels):
        return not selection.words or not set(selection.words).isdisjoint(labels)

    def job_in(selection, job):
        return among(selection, job.name, *job.tags)

    def has(person, day):
        return [job for job, crew in crews.items() if person in crew and job.start.date() == day]

    def within(counts):
        return rule.max is None or max(counts, default=0) <= rule.max, all(
            n >= (rule.min or 0) for n in counts
        )

    who = [one for one in team if among(rule.who, one.name, *one.skills)]
    if rule.rule == "pattern":
        turns = {day: rule.other.words[(day - rule.first_day).days % len(rule.other.words)] for day in period}
        due = [
            (day, turn)
            for day, turn in turns.items()
            if any((j.start.date(), j.name) == (day, turn) for j in crews)
        ]
        return (
            all(
                turn in ("any", job.name)
                for one in who
                for day, turn in turns.items()
                for job in has(one, day)
            ),
            all(any(job.name == turn for job in has(one, day)) for one in who for day, turn in due),
        )
    if rule.rule == "then":
        counts, asked = [], []
        for one, job in ((one, cause) for cause in crews for one in crews[cause] if job_in(rule.jobs, cause)):
            later = timedelta({"next day": 1, "day before": -1}.get(rule.per, 0))
            days = period if rule.per == "week" else [job.start.date() + later]
            counts.append(sum(job_in(rule.other, other) for day in days for other in has(one, day)))
            asked += counts[-1:] * any(
                job_in(rule.other, other) and other.start.date() in days for other in crews
            )
        return within(counts)[0], within(asked)[1]
    if rule.rule in ("off", "on", "block"):
        [cycle] = rule.days.cycles
        runs = [
            [cycle.first + timedelta(cycle.every * n + d) for d in range((cycle.last - cycle.first).days + 1)]
            for n in range(9)
        ]
        worked = [
            [bool(has(one, day)) for day in run if any(j.start.date() == day for j in crews)]
            for one in who
            for run in runs
        ]
        return (not any(map(any, worked)), True) if rule.rule == "off" else (True, all(map(all, worked)))
    groups = {
        "day": [[job for job in crews if job.start.date() == day] for day in period],
        "moment": [
            [job for job in crews if job.start <= m < job.end] for one in crews for m in (one.start, one.end)
        ],
        "": [[job] for job in crews] if not rule.unit else [list(crews)],
    }.get(rule.per, [list(crews)])
    if rule.unit:
        rate = {one: one.pay if rule.unit == "cost" else 1 for one in team}
        return within(
            [
                sum(rate[one] * ((j.end - j.start).seconds // 3600) for j in jobs for one in crews[j])
                for jobs in groups
            ]
        )
    present = [{one for job in jobs for one in crews[job]} for jobs in groups if jobs]
    if rule.rule == "with":
        return all(
            any("nurse" in other.skills for other in there - {one})
            for there in present
            for one in there
            if one in who
        ), True
    if rule.who.each:
        return within(
            [sum(any(word in one.skills for one in there) for word in rule.who.words) for there in present]
        )
    return within([len(there) for there in present])


@pytest.mark.parametrize("seed", range(45))
def test_a_plan_is_as_full_and_as_sound_as_brute_force_finds(seed):
    rng, period = random.Random(seed), Period(date(2027, 1, 4), date(2027, 1, 10))
    starts = [at(period.first + timedelta(rng.randrange(3)), rng.choice([6, 10, 14])) for _ in range(5)]
    jobs = tuple(
        Job(id=f"j{n}", name="XY"[n % 2], start=start, end=start + timedelta(hours=rng.choice([4, 8])),
            people=2 if n < 2 else 1, min_people=0, tags=("front",) * (n < 3))
        for n, start in enumerate(starts)
    )  # fmt: skip
    team = tuple(
        Employee(row=n, name=name, skills=("nurse",) * (n != 0)) for n, name in enumerate(["Ada", "Bo", "Cy"])
    )
    drawn = draw_rotations(
        rng, Workplace(settings=replace(BERLIN, law="none"), employees=team, jobs=jobs), period
    )
    team, rule = drawn.employees, replace(drawn.rules[0], strength=None)
    rule = replace(rule, rule="on") if rule.rule == "block" else rule

    def rank(crews):
        """Whether a must is broken, and the open places. None for a roster that is forbidden."""
        if any(
            a.start < b.end and b.start < a.end and set(crews[a]) & set(crews[b])
            for a, b in combinations(jobs, 2)
        ):
            return None
        allowed, met = keeps(rule, crews, team, period)
        return (not met, sum(job.people - len(crew) for job, crew in crews.items())) if allowed else None

    choices = ([crew for many in range(job.people + 1) for crew in combinations(team, many)] for job in jobs)
    best = min(filter(None, (rank(dict(zip(jobs, crews, strict=True))) for crews in product(*choices))))
    situation = Situation(workplace=replace(drawn, rules=(rule,)), period=period, as_of=BEFORE_ALL)
    roster = plan(situation, Method(Run(time_limit=120), ("auto", "cpsat")[seed % 2]))
    held = Counter((one.shift.job, one.employee) for one in roster.places)
    found = rank({job: tuple(one for one in team if held[job.id, one.name]) for job in jobs})
    assert found and found[0] == best[0] == bool(roster.broken)
    assert best[0] or found == best
