"""The table of premiums, the status of leave and the leave year, as a manager enters them."""

from pathlib import Path

import pytest

from tests.support.app import WEEK, holders, words


@pytest.fixture
def shop(app):
    app.load(
        employees="name,pay\nAda,12.50\nBo,11",
        jobs="name,start,end,repeat\nEarly,2027-01-04 06:00,14:00,weekdays\nNight,2027-01-04 22:00,06:00,sat",
    )
    return app


def test_a_premium_is_said_back_as_a_sentence_and_is_not_added_twice(shop):
    added = shop("premium add +2 --hours 10pm-6am --days weekends")
    assert words(added.out) == (
        "Added premium p1: Everybody gets 2.00 more an hour on Saturdays and Sundays from 22:00 to 06:00."
    )
    assert "Nothing changed" in shop("premium add +2.00 --hours 22:00-06:00 --days sat;sun").out
    assert "Nothing changed" in shop("premium add +2 --hours 22:00-06:00 --days sat;sun --note other").out
    assert "1.25 times their pay" in shop("premium edit 1 --rate +25%").out
    shop("premium remove p1")
    assert shop("premium list --json").json == []


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("-- -2", "cannot be negative"),
        ("x-1.5", "cannot be negative"),
        ("1.5", "write x1.5 to multiply"),
        ("x1", "changes no pay"),
        ("x2 --hours 22:00-22:00", "starts when it ends"),
        ("x2 --over 24 --per day", "can never apply"),
        ("x2 --over 40", "a day or a week"),
        ("x2 --per week", "belongs to over"),
        ("x2 --over contract", "can never apply"),
        ("x2 --jobs Early --hours 22:00-06:00", "can never apply"),
        ("x2 --jobs Early --days sun", "can never apply"),
        ("x2 --who 'not Ada;Bo'", "can never apply"),
        ("x2 --who Adda", "did you mean Ada"),
    ],
)
def test_a_premium_that_is_negative_or_can_never_apply_is_refused(shop, options, said):
    assert said in words(shop(f"premium add {options}", 1).err)
    assert shop("premium list --json").json == []


def test_premiums_follow_renames_and_go_with_the_last_person_that_they_name(shop):
    shop("premium add x2 --who Ada --jobs Night")
    shop("employee edit Ada --name Adele")
    shop("job edit Night --name Watch")
    assert "Adele gets 2 times their pay for Watch." in shop("premium list").out
    assert "Premium p1 went with the last person" in shop("employee remove Adele").err


def test_premiums_import_again_unchanged_and_a_new_rate_replaces_the_old(shop):
    shop.load(premiums="rate,hours,over,per\nplus 2,22:00-06:00,,\nx1.5,,40,week")
    Path("premiums.csv").write_text(shop("premium list --csv").out)
    assert shop("import premiums.csv --json").json["unchanged"] == 2
    shop.load(premiums="rate,hours\n+3,22:00-06:00")
    assert [one["rate"] for one in shop("premium list --json").json] == ["+3.00", "x1.5"]


def test_only_approved_leave_bars_work(shop):
    shop("leave add Bo 2027-01-04 2027-01-10")
    shop("leave add Ada 2027-01-04 --status pending")
    shop("leave add Ada 2027-01-05 --status refused")
    assert [one["status"] for one in shop("leave list --json").json] == ["approved", "requested", "refused"]
    worked = holders(shop.solve(WEEK))
    assert worked["Early 4"] == worked["Early 5"] == ["Ada"]


def test_the_leave_year_is_a_month_and_a_day(app):
    assert "04-01" in app("config leave_year 4-1").err
    assert "the month and then the day" in words(app("config leave_year 31-03", 1).err)
