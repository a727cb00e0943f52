"""Ranks, skills, demand and public holidays."""

import pytest

from tests.support.importer import workbook_file

RANKS = {
    "a question": "Name,Rank the shifts [Early],Rank the shifts [Late]\nAda,1,2\nBo,2,1\n",
    "ordinals": "Name,Early,Late\nAda,1st choice,2nd choice\nBo,Second choice,First choice\n",
    "a column for each choice": "Name,First choice,Second choice\nAda,Early,Late\nBo,Late,Early\n",
    "one ordered cell": "Name,Please rank the shifts\nAda,Early;Late;\nBo,Late;Early;\n",
    "a list": "Name,Shift,Rank\nAda,Early,1\nAda,Late,2\nBo,Late,1\nBo,Early,2\n",
}
SKILLS = {
    "ticks": "Name,First aid,Till,Total\nAda,✓,✓,2\nBo,x,✓,1\nCy,,,0\n",
    "levels": "Skills matrix\nEmployee,Team,First aid,Till\nAda,A,3,1\nBo,B,0,2\nCy,B,,0\nTotal,,1,2\n",
    "words and dates": "Training record\nName,First aid,Till\nAda,2026-05-01,Trained\nBo,Expired,Yes\n"
    "Cy,No,\n",
    "scientific numbers": "Skills\nName,First aid,Till\nAda,1.0E+00,2e+00\nBo,0.0E+00,1.0E+00\nCy,,0\n",
    "people across": "Skill,Ada,Bo,Cy\nFirst aid,✓,,\nTill,✓,✓,\n",
}
DEMAND = {
    "shifts by weekdays": "Shift,Start,End,Mon,Tue,Sat\nDay,9:00,17:00,2,2,1\nNight,22:00,6:00,,0,1\n"
    "Total,,,2,2,2\n",
    "weekdays by shifts": "Day,Day 9-17,Night 22-6\nMon,2,0\nTue,2,0\nSat,1,1\n",
    "ranges of weekdays": ",Mon-Tue,Sat\nDay 9am-5pm,2,1\nNight 10pm-6am,-,1\n",
    "a list": "Shift,Day,Start,End,Required\nDay,Monday,09:00,17:00,2\nDay,Tuesday,09:00,17:00,2\n"
    "Day,Saturday,09:00,17:00,1\nNight,Saturday,22:00,06:00,1\n",
}


def event(day, title, *lines):
    return "\n".join(
        [
            "BEGIN:VEVENT",
            f"UID:{title}",
            f"DTSTART;VALUE=DATE:{day}",
            f"SUMMARY:{title}",
            *lines,
            "END:VEVENT",
        ]
    )


@pytest.mark.parametrize("content", RANKS.values(), ids=RANKS)
def test_the_first_choice_is_the_best_liked(shop, content):
    assert sorted(shop("a.csv", content).rows("ratings", "employee job satisfaction")) == [
        "Ada|Early|10", "Ada|Late|1", "Bo|Early|1", "Bo|Late|10",
    ]  # fmt: skip
    assert "Ada likes Early best and Late least." in shop.understood


def test_numbers_that_may_be_ranks_are_asked_about(team):
    content = "Name,e1,e2,n1\nAda,1,2,3\nBo,3,1,2\n"
    assert "--as ranks if 1 is the first choice, or --as ratings" in team.refusal("a.csv", content)
    assert team("a.csv", kind="ratings").rows("ratings", "satisfaction")[:3] == ["1", "2", "3"]
    team("a.csv", content.replace("3,1,2", ",1,no"), kind="ranks")
    assert team.rows("ratings", "satisfaction") == ["10", "5.5", "1", "0", "10", "no"]


def test_a_survey_without_rows_is_refused(shop):
    assert "no rows" in shop.refusal("a.csv", "Name,Early,Late\n", kind="ratings")


def test_a_scale_that_is_only_called_a_rank(shop):
    shop("a.csv", "Name,Rank these (5 = best) [Early],Rank these (5 = best) [Late]\nAda,5,1\n")
    assert shop.rows("ratings", "satisfaction") == ["5", "1"]


@pytest.mark.parametrize("content", SKILLS.values(), ids=SKILLS)
def test_a_matrix_gives_and_takes_only_its_own_skills(shop, content):
    shop("staff.csv", "name,skills\nCy,keys;till\n")
    assert shop("a.csv", content).rows("employees", "name skills") == [
        "Ada|First aid;Till",
        "Bo|Till",
        "Cy|keys",
    ]


def test_a_matrix_under_two_rows_of_headers(take):
    rows = [
        ["Name", "Email", "Safety", None],
        [None, None, "Fire", "Lift"],
        ["Ada", "a@example.org", "✓", "✗"],
    ]
    take(workbook_file("a.xlsx", ["A1:A2", "B1:B2", "C1:D1"], Staff=rows))
    assert take.rows("employees", "name email skills") == ["Ada|a@example.org|Fire"]


def test_skills_as_a_list_and_of_strangers(shop):
    shop("a.csv", "Name,Skill,Level\nAda,Till,2\nAda,Keys,1\nBo,Till,0\n", kind="skills")
    assert shop.rows("employees", "skills") == ["Till;Keys", "", ""]
    assert "--add-people" in shop.refusal("skills.csv", "Name,Till,Keys\nDi,1,0\n")


@pytest.mark.parametrize("content", DEMAND.values(), ids=DEMAND)
def test_demand_becomes_weekly_jobs(take, content):
    assert "--from DATE" in take.refusal("a.csv", content)
    assert take("a.csv", first_day="2027-01-04").rows("jobs", "name start end people repeat") == [
        "Day|2027-01-04 09:00|2027-01-04 17:00|2|mon;tue",
        "Day|2027-01-09 09:00|2027-01-09 17:00|1|sat",
        "Night|2027-01-09 22:00|2027-01-10 06:00|1|sat",
    ]
    assert "there are 4 shifts with 6 places" in take.understood
    assert take("a.csv", first_day="2027-01-04").changed_nothing


def test_new_demand_takes_over_from_its_day(shop):
    shop("a.csv", "Shift,Mon,Thu\nEarly,2,3\n", first_day="2027-01-07")
    assert shop.rows("jobs", "name start people repeat until") == [
        "Early|2027-01-04 06:00|1|daily|2027-01-06",
        "Late|2027-01-04 14:00|1|daily|2027-01-10",
        "Early|2027-01-11 06:00|2|mon|",
        "Early|2027-01-07 06:00|3|thu|",
    ]


def test_demand_by_the_hour_and_by_date(take):
    take("a.csv", "Time,2027-01-04,2027-01-05\n09:00,1,0\n10:00,2,0\n")
    assert take.rows("jobs", "name people repeat") == ["09:00-10:00|1|", "10:00-11:00|2|"]


def test_a_calendar_of_holidays_is_asked_about(shop):
    events = [
        event("20270106", "Founding Day", "DTEND;VALUE=DATE:20270108", "DESCRIPTION:Public holiday"),
        event("20270109", "Kite Night", "DESCRIPTION:Observance"),
        event("20270501", "May Feast", "RRULE:FREQ=YEARLY;COUNT=2"),
    ]
    content = "\n".join(["BEGIN:VCALENDAR", "X-WR-CALNAME:Holidays in Nowhere", *events, "END:VCALENDAR"])
    assert "--as public-holidays" in (message := shop.refusal("a.ics", content)) and "--as jobs" in message
    shop("a.ics", kind="public-holidays")
    assert shop.rows("public_holidays", "date") == ["2027-01-06", "2027-01-07", "2027-05-01", "2028-05-01"]
    assert "observance: Kite Night" in shop.said


def test_a_list_called_holidays_is_leave_only_if_it_names_people(shop):
    assert shop("holidays.csv", "Date,Name\n2027-01-01,New Year's Day\n").rows("public_holidays", "date") == [
        "2027-01-01"
    ]
    assert shop("holidays.csv", "Date,Name\n2027-01-04,Ada\n").rows("leave", "employee") == ["Ada"]
