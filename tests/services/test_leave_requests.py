"""Requests for leave: who gets the holiday, against worked examples and brute force, and allowances."""

import random
import re
from collections import Counter
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import combinations
from pathlib import Path

import pytest

from scheduler.domain.records import Employee, Job, Leave
from scheduler.domain.settings import Settings
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace
from scheduler.period.situation import BEFORE_ALL, Situation
from scheduler.planning.explaining.leave import Request, decide
from solver.run import Run
from tests.support.app import EARLY, WEEK, daily_jobs, holders, words


@pytest.fixture
def office(app):
    app.load(
        employees="name,contract_hours\nAda,30\nBo,30\nCy,30\nDi,30",
        jobs="name,start,end,repeat,people\nDay,2027-01-04 09:00,17:00,weekdays,3",
    )
    return app


def ask(app, *requests):
    for request in requests:
        app(f"leave add {request} --kind annual --status requested")


def decided(app, options=""):
    found = app(f"leave decide --json {EARLY} {options}").json
    return [[one["employee"] for one in found[answer]] for answer in ("grant", "refuse")]


def statuses(app):
    return [one["status"] for one in app("leave list --json").json]


def test_one_of_two_who_clash_is_granted_and_next_time_it_is_the_other(office):
    ask(office, "Ada 2027-01-04 2027-01-10", "Bo 2027-01-04 2027-01-10", "Cy 2027-01-11 2027-01-17")
    found = office(f"leave decide --json {EARLY}").json
    assert found["grant"][0] == {"employee": "Ada", "start": "2027-01-04", "end": "2027-01-10"}
    assert "clashes with the leave of Ada, which was asked for first" in found["refuse"][0]["reason"]
    assert statuses(office) == ["requested"] * 3
    assert decided(office, "--apply") == [["Ada", "Cy"], ["Bo"]]
    assert statuses(office) == ["approved", "refused", "approved"]

    for day in ("2027-01-19", "2027-01-26"):  # leave that nobody else wanted does not cost Bo his turn
        office(f"leave add Bo {day} --kind annual")
    ask(office, "Ada 2027-03-01 2027-03-07", "Bo 2027-03-01 2027-03-07")
    assert decided(office) == [["Bo"], ["Ada"]]
    said = words(office(f"leave decide {EARLY}").out)
    assert "Ada was preferred more often in the last 12 months" in said
    assert "Ada refuse ## ## ## ## ## ## ## Bo grant ## ## ## ## ## ## ##" in said


def test_whoever_has_had_less_leave_goes_first_and_sickness_is_no_grant(office):
    office("leave add Ada 2026-11-02 --kind annual")
    for day in ("2026-11-03", "2026-11-10"):
        office(f"leave add Bo {day} --kind sick")
    ask(office, "Ada 2027-01-04", "Bo 2027-01-04")
    assert decided(office) == [["Bo"], ["Ada"]]


def test_it_says_what_granting_adds_for_reserves(app):
    app.load(
        employees="name,contract_hours,reserve\nAda,40,\nBo,,yes",
        jobs="name,start,end,repeat\nDay,2027-01-04 09:00,17:00,weekdays",
    )
    ask(app, "Ada 2027-01-04 2027-01-05")
    found = app(f"leave decide --json {EARLY}").json
    assert (len(found["grant"]), found["overtime_hours"], found["reserve_hours"]) == (1, 0, 16)


def test_a_request_is_refused_for_a_must_and_not_for_a_pin_or_a_minimum_that_leave_lifts(office):
    office("employee edit Di --skills keys")
    office("rule add team --who keys --min 1 --days mon")
    office("rule add count --unit days --min 1 --per week")
    office("pin add Ada Day")
    ask(office, "Di 2027-01-04", "Ada 2027-01-11 2027-01-17", "Bo 2027-01-11 2027-01-17")
    found = office(f"leave decide --json {EARLY}").json
    assert [one["employee"] for one in found["grant"]] == ["Ada"]
    assert "against rule r1" in found["refuse"][0]["reason"] and not found["refuse"][0]["clashes_with"]


def test_a_seventh_day_is_a_reason_to_refuse_and_if_need_be_is_not(app):
    app.load(employees="Ada Bo", jobs="name,start,end,repeat\nDay,2027-01-04 09:00,13:00,daily")
    app("availability add Bo 2027-01-04 2027-01-31 --available 'if need be'")
    ask(app, "Ada 2027-01-04 2027-01-10", "Ada 2027-01-18 2027-01-23")
    found = app(f"leave decide --json {EARLY}").json
    assert [one["start"] for one in found["grant"]] == ["2027-01-18"]
    assert "Bo has 7 days in a row" in found["refuse"][0]["reason"]


def test_a_place_that_is_open_anyway_is_no_reason_to_refuse(office):
    office("job edit Day --on 2027-01-08 --people 5")
    ask(office, "Ada 2027-01-04", "Bo 2027-01-08")
    assert decided(office) == [["Ada"], ["Bo"]]


def test_from_and_to_pick_the_requests_and_granting_names_the_published_shifts(office):
    office("pin add Ada Day")
    office.solve(f"{WEEK} --publish")
    ask(office, "Ada 2027-01-05", "Bo 2027-02-02")
    applied = office(f"leave decide {WEEK} {EARLY} --apply")
    assert "Ada has Tue 5 Jan, Day in the published roster 1" in words(applied.err)
    assert statuses(office) == ["approved", "requested"]


def test_one_request_is_answered_by_any_of_its_days(office):
    ask(office, "Ada 2027-01-04 2027-01-10", "Bo 2027-01-04 2027-01-10")
    assert "Approved: Ada, 2027-01-04 to 2027-01-10." in office("leave approve ada 2027-01-07").out
    office("leave refuse Bo 2027-01-10")
    assert statuses(office) == ["approved", "refused"]
    assert "approved already" in words(office("leave refuse Ada 2027-01-04", 1).err)
    assert "no request for 2027-02-01" in words(office("leave approve Cy 2027-02-01", 1).err)
    office("leave approve Bo 2027-01-04")
    assert statuses(office) == ["approved", "approved"]


def can_staff(needs, limits, away, day=0):
    """Whether each day can have its people, with nobody on more days than their limit."""
    if day == len(needs):
        return True
    free = [name for name, left in limits.items() if left and (name, day) not in away]
    return any(
        can_staff(needs, {name: left - (name in crew) for name, left in limits.items()}, away, day + 1)
        for crew in combinations(free, needs[day])
    )


@pytest.mark.parametrize("seed", range(16))
def test_what_is_granted_agrees_with_brute_force(seed):
    draw, monday = random.Random(seed), datetime(2027, 1, 4)
    limits = {name: draw.randint(3, 5) for name in "ABCD"}
    needs = [draw.randint(2, 3) for _ in range(4)]
    asked = sorted(
        {
            (draw.choice("ABCD"), (first := draw.randrange(4)), min(4, first + draw.randint(1, 3)))
            for _ in range(6)
        }
    )
    settings = Settings(timezone="Europe/Berlin", law="none")
    workplace = Workplace(
        settings=settings,
        employees=tuple(
            Employee(name=name, max_hours_per_week=Decimal(8 * days)) for name, days in limits.items()
        ),
        jobs=tuple(
            Job(
                id=f"d{day}",
                name="Day",
                start=monday + timedelta(day, hours=9),
                end=monday + timedelta(day, hours=17),
                people=need,
            )
            for day, need in enumerate(needs)
        ),
    )
    requests = [
        Request.of(
            Leave(employee=name, start=monday + timedelta(first), end=monday + timedelta(end)), settings.zone
        )
        for name, first, end in asked
    ]
    week = Situation(workplace=workplace, period=Period(monday.date(), date(2027, 1, 10)), as_of=BEFORE_ALL)
    decision = decide([week], requests, Run(time_limit=600))

    def fairness(some):
        granted = Counter(name for name, _, _ in some)
        return sorted(granted[name] for name in limits)

    possible = [
        some
        for size in range(len(asked) + 1)
        for some in combinations(asked, size)
        if can_staff(needs, limits, {(name, day) for name, first, end in some for day in range(first, end)})
    ]
    granted = tuple(asked[requests.index(one)] for one in decision.grant)
    assert granted in possible and fairness(granted) == max(map(fairness, possible))
    assert len(decision.refuse) == len(asked) - len(granted) and all(one.proven for one in decision.refuse)


@pytest.fixture
def full_timer(app):
    app.load(
        employees="name,contract_hours,leave_allowance\nAda,40,200\nBo,40,",
        jobs="name,start,end,repeat\nDay,2027-01-04 09:00,17:00,weekdays",
    )
    return app


def test_a_balance_tells_what_is_taken_booked_requested_and_left(full_timer):
    full_timer("leave add Ada 2027-01-04 2027-01-10 --kind annual")
    full_timer("leave add Ada 2027-03-01 2027-03-07 --kind 'Annual leave'")
    full_timer("leave add Ada 2027-01-18 --kind sick")
    full_timer("leave add Ada 2027-06-07 2027-06-13 --kind annual --status refused")
    ask(full_timer, "Ada 2027-05-03 2027-05-09")
    assert full_timer("leave balance --as-of 2027-02-01 --json").json == [
        {"name": "Ada", "allowance": 200, "taken": 40, "booked": 40, "requested": 40, "left": 120},
        {"name": "Bo", "allowance": None, "taken": 0, "booked": 0, "requested": 0, "left": None},
    ]
    full_timer("leave add Ada 2027-08-02")
    shown = full_timer("leave balance --as-of 2027-02-01")
    assert "Ada 200 40 40 40 120" in words(shown.out) and "without a kind is not counted" in shown.err


def test_an_allowance_starts_again_with_the_leave_year_and_a_joiner_has_their_part(full_timer):
    full_timer.set(leave_year="04-01")
    full_timer("leave add Ada 2027-03-29 2027-04-04 --kind annual")
    full_timer("employee edit Bo --leave-allowance 365 --first-day 2027-03-02")
    before, after = (
        full_timer(f"leave balance --as-of {day} --json").json for day in ("2027-03-31", "2027-04-01")
    )
    assert [(one["allowance"], one["taken"], one["booked"]) for one in before] == [(200, 16, 8), (30, 0, 0)]
    assert [(one["allowance"], one["taken"], one["booked"]) for one in after] == [(200, 0, 16), (365, 0, 0)]


def test_leave_beyond_the_allowance_is_said_when_it_is_asked_for(full_timer):
    assert not full_timer("leave add Ada 2027-02-01 2027-03-07 --kind annual").err
    beyond = "Ada would be, with what is requested, 8 hours beyond the allowance of 200"
    assert beyond in words(full_timer("leave add Ada 2027-04-05 --kind annual --status requested").err)
    assert beyond in words(full_timer(f"leave decide {EARLY}").err)
    assert "Ada is 8 hours beyond" in words(full_timer("leave approve Ada 2027-04-05").err)
    assert "Ada is 16 hours beyond" in words(
        full_timer.load(leave="employee,start,kind\nAda,2027-04-12,annual").err
    )


def test_only_the_managers_grid_shows_leave_and_requests(office):
    office("leave add Ada 2027-01-04 --kind sick")
    ask(office, "Bo 2027-01-09 2027-01-10")
    assert "Ada sick" in words(office(f"solve {WEEK} {EARLY} --publish").out)
    assert "asked? asked?" in words(office("roster show").out)
    office("export -o private.html --private")
    office("export -o staff.html")
    assert "asked?" in Path("private.html").read_text(encoding="utf-8")
    assert not re.search(r"asked\?|sick", Path("staff.html").read_text(encoding="utf-8"))


def test_a_request_that_fails_by_itself_gives_its_own_reason_and_blames_nobody(app):
    app.load(
        employees="name,skills\nAda,nurse\nBo,nurse",
        jobs="name,start,end,skills,repeat\nDay,2027-01-04 08:00,16:00,nurse,daily",
    )
    ask(app, "Ada 2027-01-04 2027-01-10", "Bo 2027-01-06 2027-01-08")
    (refused,) = app(f"leave decide {EARLY} --json").json["refuse"]
    assert (refused["employee"], refused["clashes_with"]) == ("Ada", [])
    assert "even with no other request granted" in refused["reason"] and "open" not in refused["reason"]


def test_a_request_without_a_kind_is_named_as_not_counted(full_timer):
    full_timer("leave add Ada 2027-08-02 --status requested")
    assert "without a kind is not counted" in full_timer("leave balance --as-of 2027-02-01").err


def test_imported_leave_that_was_refused_is_kept_as_refused_and_bars_no_work(app):
    app.load(employees="Ada", jobs=daily_jobs(1), leave="employee,start,status\nAda,2027-01-04,Refused")
    assert statuses(app) == ["refused"]
    assert holders(app.solve()) == {"Day 4": ["Ada"]}
