"""Contracts, head counts and breaks; availability, public holidays and settings."""

from pathlib import Path

import pytest

from tests.support.app import WEEK, holders


def job(take, header, cells):
    return take("jobs.csv", f"name,start,end,{header}\nDesk,2027-01-04 08:00,16:30,{cells}")


@pytest.mark.parametrize(
    ("header", "typed", "columns", "kept"),
    [
        ("Unpaid Break (minutes)", "30", "break", "30"),
        ("break", "0:45", "break", "45"),
        ("break", "0.5 h", "break", "30"),
        ("break", "20 mins", "break", "20"),
        ("break", "none", "break", "0"),
        ("Min staff,Max staff", "2,4", "people min_people max_people", "2|2|4"),
        ("people,max_people", "0,3", "people max_people", "0|3"),
        ("Optional,Tag,Note", "Y,a;b,Bring keys", "optional tags note", "yes|a;b|Bring keys"),
        ("repeat,except", "daily,Public holidays;2027-01-05", "except", "2027-01-05;holidays"),
    ],
)
def test_a_jobs_columns_in_their_usual_spellings(take, header, typed, columns, kept):
    assert job(take, header, typed).rows("jobs", columns) == [kept]
    assert "Warning" not in take.said
    assert take("jobs.csv").changed_nothing


@pytest.mark.parametrize(
    ("header", "typed", "words"),
    [
        ("people,min_people", "2,3", "column min_people '3': 3 is more than people"),
        ("people,max_people", "2,1", "column max_people '1': 1 is less than people"),
        ("break", "511", "longer than the job"),
        ("break", "-5", "cannot be negative"),
        ("break", "7.5", "whole minutes"),
    ],
)
def test_a_job_that_contradicts_itself_is_refused(take, header, typed, words):
    assert words in take.refusal("jobs.csv", f"name,start,end,{header}\nDesk,2027-01-04 08:00,16:30,{typed}")


@pytest.mark.parametrize("cells", [["0", "0.5", "1"], ["12:30", "13:00"], ["when quiet"]])
def test_a_break_that_is_not_in_minutes_is_refused(take, cells):
    rows = (f"Desk,2027-01-0{day} 08:00,16:30,{cell}" for day, cell in enumerate(cells, 4))
    assert "column Break" in take.refusal("jobs.csv", "\n".join(["name,start,end,Break", *rows]))
    assert set(take("jobs.csv", columns=["Break="]).rows("jobs", "break")) == {"0"}


def test_further_places_of_a_job_add_up_their_notes_but_share_a_break(take):
    job(take, "note,break", "Till,30\nDesk,2027-01-04 08:00,16:30,Door,30")
    assert take.rows("jobs", "people note break") == ["2|Till Door|30"]
    rows = "Desk,2027-01-04 08:00,16:30,30\nDesk,2027-01-04 08:00,16:30,45"
    assert "another break" in take.refusal("jobs.csv", "name,start,end,break\n" + rows)


def test_a_managers_own_notes_are_not_shown_to_staff_unasked(take):
    assert job(take, "Notes", "Cover while Bo is suspended").rows("jobs", "note") == [""]
    assert take("jobs.csv", columns=["Notes=note"]).rows("jobs", "note") == ["Cover while Bo is suspended"]


def test_a_job_that_needs_more_people_than_there_are_gets_a_warning(team):
    assert "needs 5000 people, which is more than there are" in job(team, "people", "5000").said


@pytest.mark.parametrize("header", ["Hours", "Hrs", "Hours per week", "Weekly Hours", "Hours wanted"])
def test_a_staff_lists_hours_are_the_weekly_contract(take, header):
    take("staff.csv", f"Name,{header},Max hours,Bank\nAda,30,35,yes")
    assert take.rows("employees", "budget contract_hours max_hours_per_week reserve") == ["|30|35|yes"]
    assert "may work at most 35" in take("staff.csv", "Name,Contracted hours\nAda,37:30").said


def test_a_later_answer_about_availability_replaces_an_earlier_one(team):
    header = "employee,start,end,available,job\n"
    team(
        "availability.csv", header + "Ada,2027-01-04,,,\nAda,2027-01-04,,no,e1\nBo,2027-01-04 17:00,22:00,1,"
    )
    team("availability.csv", header + "Ada,2027-01-04,,No,\nAda,2027-01-04,,maybe,")
    team("jobs.csv", "id,name,start,end\nn1,Night,2027-01-04 22:00,06:00", replace=True)
    assert team.rows("availability", "employee end available") == [
        "Ada|2027-01-04|if need be",
        "Bo|2027-01-04 22:00|yes",
    ]


def test_two_holidays_on_one_day_are_one(take):
    take("public_holidays.csv", "Date,Holiday\n2027-01-06,Epiphany\n2027-01-06,Charter Day")
    assert take.rows("public_holidays", "date name") == ["2027-01-06|Epiphany / Charter Day"]
    assert take("public_holidays.csv").changed_nothing


def test_availability_and_holidays_by_hand(app):
    app("employee add Ada")
    app("job add Desk '2027-01-04 18:00' 21:00 --repeat mon-wed --except holidays")
    app("availability add Ada '2027-01-04 17:00' 22:00 --repeat mon,wed")
    app("availability add Ada 2027-01-04 --available no")
    app("holiday add 2027-01-05 Epiphany")
    app("holiday edit 2027-01-05 --date 2027-01-06")
    assert holders(app.solve(WEEK, 3)) == {}
    app("availability remove Ada 2027-01-04")
    app("availability edit Ada 2027-01-04 --repeat daily")
    assert holders(app.solve(WEEK)) == {"Desk 4": ["Ada"], "Desk 5": ["Ada"]}
    app("holiday remove 2027-01-06")
    assert app("holiday list --json").json == []


def test_an_import_applies_its_settings_first(cli):
    Path("jobs.csv").write_text("name,start,end\nDesk,2027-01-04T08:00Z,2027-01-04T09:00Z")
    Path("settings.csv").write_text("Setting,Value\nTime zone,asia/tokyo\nfairness,Burden\ncountry,de-by")
    cli("import jobs.csv settings.csv")
    assert cli("job list --json").json[0]["start"] == "2027-01-04T17:00:00+09:00"
    Path("settings.csv").write_text("key,value\nnotice hours,24h\ncountry,")
    cli("import settings.csv --replace")
    kept = cli("config list --json").json
    assert [kept[key] for key in ("timezone", "fairness", "country", "notice_hours")] == [
        "Asia/Tokyo",
        "auto",
        "",
        24,
    ]
    Path("settings.csv").write_text("key,value\ncountry,DE-XX\nfairnes,share")
    message = cli("import settings.csv", 1).err
    assert "row 2, column value 'DE-XX'" in message and "did you mean fairness?" in message


def test_config_takes_the_verbs_of_the_other_tables(cli):
    cli("init")
    cli("config add country gb-sct")
    assert "country,GB-SCT" in cli("config list --csv").out
    cli("config remove country")
    assert cli("config country").out == "none\n"
    cli("config edit country", 2)
