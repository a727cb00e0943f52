"""Answers about who can work that are easily taken the wrong way. The files are made up."""

import pytest

from tests.importing.test_doubts import DAYS, follow


@pytest.mark.parametrize(
    "days", ["15, 22 July and 5 August", "4-18/9", "1," * 2000 + "1", "15 & 17/7"], ids=lambda days: days[:30]
)
def test_days_that_are_only_partly_understood_are_refused(team, days):
    content = f'Name,Date,Available\nAda,13/7,no\nBo,"{days}",no'
    assert "row 3" in team.refusal("a.csv", content, kind="availability", first_day="2027-07-01")


def test_an_x_beside_hours_is_asked_about(shop):
    content = DAYS + "Ada,x,...-14u,\nBo,14:00-*,x,"
    assert "x=no" in shop.refusal("a.csv", content, kind="availability")
    shop("a.csv", kind="availability", codes=["x=yes"])
    assert (shop.can()["Ada"], shop.can()["Bo"]) == ("4 Early, 4 Late, 5 Early", "4 Late, 5 Early, 5 Late")


def test_a_poll_of_times_that_is_called_after_a_day_is_not_every_days(shop):
    content = "Name,06:00-14:00,14:00-22:00\nAda,OK,\nBo,,OK"
    assert "--from" in shop.refusal("Monday-poll.csv", content, kind="availability")
    assert (
        shop("Monday-poll.csv", kind="availability", first_day="2027-01-04")
        .can()["Ada"]
        .startswith("4 Early, 5")
    )
    assert {start[:10] for start in shop.rows("availability", "start")} == {"2027-01-04"}


@pytest.mark.parametrize("days", ["4, 6 & 7 Jan", "4,6,7"])
def test_a_cell_may_list_the_days_of_one_month(team, days):
    team("a.csv", f'Name,Date,Available\nAda,"{days}",no', kind="availability", first_day="2027-01-01")
    assert team.rows("availability", "start") == ["2027-01-04", "2027-01-06", "2027-01-07"]


def test_a_forms_question_for_each_week_is_about_that_week(shop):
    header = "Timestamp,Name,Which days can you NOT work? [Week 1],Which days can you NOT work? [Week 2]"
    shop("a.csv", f"{header}\n2026-11-02 09:00,Ada,Monday,Monday;Tuesday", first_day="2027-01-04")
    assert shop.rows("availability", "start") == ["2027-01-04", "2027-01-11", "2027-01-12"]


def test_two_questions_with_the_same_days_do_not_undo_each_other(shop):
    header = "Timestamp,Name,When can you work upstairs?,When can you work downstairs?"
    assert "the same days" in shop.refusal("a.csv", f"{header}\n2026-11-02 09:00,Ada,Monday,Monday;Tuesday")


def test_the_answer_that_a_cell_begins_with_is_offered_first(shop):
    follow(shop, "a.csv", DAYS + "Ada,Yes: gladly,no,no", kind="availability")
    assert shop.can()["Ada"] == "4 Early, 4 Late"


def test_a_forms_weeks_go_by_their_numbers(shop):
    header = "Timestamp,Name,Days you cannot work in week 1,Days you cannot work in week 3"
    shop("a.csv", f"{header}\n2026-11-02 09:00,Ada,Monday,Tuesday", first_day="2027-01-04")
    assert shop.rows("availability", "start") == ["2027-01-04", "2027-01-19"]


def test_days_over_the_end_of_a_month_are_not_put_into_one(team):
    content = 'Name,Date,Available\nAda,2027-01-13,no\nBo,"27, 28, 1, 2 Feb 2027",no'
    assert "row 3" in team.refusal("a.csv", content, kind="availability")


def test_one_persons_own_hours_are_no_refusal_of_anothers(shop):
    shop("a.csv", 'Name,Availability\nAda,"Monday: Full Day"\nBo,"Monday: 06:00-14:00\nTuesday: Full Day"')
    assert (shop.can()["Ada"], shop.can()["Bo"]) == ("4 Early, 4 Late", "4 Early, 5 Early, 5 Late")


def test_answers_about_unknown_jobs_of_the_same_hours_are_not_made_one(team):
    content = "Name,Date,Shift,Available\nAda,2027-01-04,Bar,1\nAda,2027-01-04,Door,0"
    codes = ["Bar=17:00-23:00", "Door=17:00-23:00"]
    assert "are no jobs" in team.refusal("a.csv", content, kind="availability", codes=codes)


def test_a_no_to_a_long_shift_is_none_to_a_short_one(shop):
    content = "Name,Date,AM,H24\nAda,2027-01-04,1,0\nBo,2027-01-04,0,0"
    shop("a.csv", content, kind="availability", codes=["AM=06:00-14:00", "H24=06:00-06:00"])
    assert (shop.can(4, 4)["Ada"], shop.can(4, 4)["Bo"]) == ("4 Early", "")


def test_a_forms_weeks_go_on_over_new_year(shop):
    header = "Timestamp,Name,Cannot work in week 52,Cannot work in week 1"
    shop("a.csv", f"{header}\n2026-11-02 09:00,Ada,Monday,Tuesday", first_day="2027-12-27")
    assert shop.rows("availability", "start") == ["2027-12-27", "2028-01-04"]


def test_a_lone_time_is_asked_about(shop):
    assert "15:00=" in shop.refusal("a.csv", DAYS + "Ada,15:00,06:00-14:00,", kind="availability")
    assert shop("a.csv", kind="availability", codes=["15:00=14:00-24:00"]).can()["Ada"] == "4 Late, 5 Early"


def test_a_lists_named_shifts_become_the_first_jobs(take):
    content = "Name,Date,Shift,Available\nIda,2027-01-04,Bar,1\nIda,2027-01-04,Door,0"
    take("a.csv", content, kind="availability", codes=["Bar=17:00-23:00", "Door=17:00-23:00"])
    assert take.can(4, 4) == {"Ida": "4 Bar"}


def test_a_status_that_says_unavailable_is_asked_about(shop):
    content = "Name,Status,Availability\nAda,Active,Mon Early\nBo,Unavailable,Mon Late"
    assert "Status=" in shop.refusal("a.csv", content, kind="availability")


def test_a_no_to_hours_that_overlap_a_yes_does_not_undo_it(shop):
    shop("a.csv", "Name,Date,06:00-14:00,12:00-22:00\nAda,2027-01-04,yes,no", kind="availability")
    assert shop.can(4, 4)["Ada"] == "4 Early"
