"""What a roster costs, wherever the manager sees it, and nowhere else."""

import csv
from pathlib import Path

import pytest

from tests.support.app import EARLY, NEXT_WEEK, WEEK, column, words


@pytest.fixture
def shop(app):
    """Ada has five days of 10 hours, and Bo the Saturday night."""
    app.load(
        employees="name,pay\nAda,20\nBo,12.50",
        jobs="name,start,end,repeat\nDay,2027-01-04 08:00,18:00,weekdays\nNight,2027-01-09 20:00,08:00,sat",
        pins="employee,job\nAda,Day\nBo,Night",
        premiums="rate,who,days,hours,over,per\n+2.00,,,22:00-06:00,,\nx1.5,,sun,,,\nx1.5,Ada,,,40,week\nx1.5,Ada,,,8,day",
    )
    return app


def payroll(app, days=WEEK):
    rows = csv.DictReader(app(f"report {days} --csv", None).out.splitlines())
    return {
        next(iter(row.values())): (float(row["cost"] or "nan"), float(row["overtime_hours"])) for row in rows
    }


def test_a_roster_and_the_payroll_have_each_persons_cost(shop):
    roster = shop.solve(f"{WEEK} --publish")
    assert (roster["cost"], column(roster, "cost")) == (1316, {"Ada": 1100, "Bo": 216})
    assert "1,316.00" in shop("roster show").out
    assert payroll(shop) == {"Ada": (1100, 10), "Bo": (216, 0)}


def test_the_overtime_of_a_week_is_the_same_however_it_is_cut(shop):
    shop("premium remove p4")
    first = shop.solve("--from 2027-01-04 --to 2027-01-06 --publish")
    second = shop.solve("--from 2027-01-07 --to 2027-01-10 --publish")
    assert [column(one, "cost")["Ada"] for one in (first, second)] == [600, 500]
    assert payroll(shop, "--from 2027-01-08 --to 2027-01-08")["Ada"] == (300, 10)


def test_cost_goes_by_what_was_worked_and_by_the_pay_of_the_day(shop):
    shop("employee edit Ada --pay 30 --from 2027-01-11")
    shop.solve(f"{WEEK} --publish")
    assert column(shop.solve(f"{NEXT_WEEK} --publish"), "cost")["Ada"] == 1650
    shop("roster worked Ada 2027-01-04 --absent --as-of 2027-01-11")
    shop("roster worked Bo 2027-01-09 --end 09:00 --as-of 2027-01-11")
    assert payroll(shop) == {"Ada": (880, 8), "Bo": (234.75, 0)}
    assert column(shop("roster show --date 2027-01-04 --json").json, "cost") == {"Ada": 880, "Bo": 234.75}


def test_a_cost_says_whom_it_leaves_out(shop):
    shop("employee edit Bo --pay=")
    assert "1,100.00, without Bo, who has no pay" in words(shop(f"solve {WEEK} {EARLY}").out)


def test_cover_shows_what_each_choice_adds_with_its_overtime(shop):
    shop("employee add Cy")
    shop("employee add Di --pay 10")
    shop("premium remove p4")
    shop.solve(f"{WEEK} --publish")
    shop.set(law="none")
    [job] = shop(f"cover Bo 2027-01-09 {EARLY} --json").json["jobs"]
    assert {one["name"]: one["cost"] for one in job["candidates"]} == {"Ada": 376, "Cy": None, "Di": 176}
    assert "376.00" in shop(f"cover Bo 2027-01-09 {EARLY}").out


@pytest.mark.parametrize("extension", ["csv", "json", "html"])
def test_an_export_has_costs_only_if_it_is_private(shop, extension):
    shop.solve(f"{WEEK} --publish")
    for options in ("", "--employee Bo", "--private"):
        shop(f"export -o roster.{extension} {options}")
        text = Path(f"roster.{extension}").read_text(encoding="utf-8")
        assert ("216.00" in text or '"cost": 216' in text or ",216" in text) == (options == "--private")
