"""Polls, forms and lists of free times, held to what planning then lets each person take."""

import pytest

from tests.support.importer import workbook_file

CAN = {"Ada": "4 Early, 5 Late", "Bo": "4 Late, 5 Early, 5 Late", "Cy": ""}
SLOTS = "6:00 AM \u2013 2:00 PM,2:00 PM \u2013 10:00 PM"
TICKS = "Ada,{0},,,{0}\nBo,,{0},{0},{0}\nCy,,,,\n"
SHAPES = {
    "ones under weekdays and jobs": "Name,Mon Early,Mon Late,Tue Early,Tue Late\n"
    + TICKS.format(1)
    + "Total,1,1,1,2\n",
    "yes and no": "Name,E 4/1/2027 (Mon),L 4/1/2027,E 5/1/2027,L 5/1/2027\nAda,Y,N,N,Y\nBo,N,Y,Y,Y\n"
    "Cy,N,N,N,N\n",
    "doodle": f"Poll,,,,\n,January 2027,,,\n,Mon 4,,Tue 5,\n,{SLOTS},{SLOTS}\n"
    + TICKS.format("OK")
    + "Count,1,1,1,2\n"
    "\nComments\nAda,See you there\n",
    "doodle in French": ",janvier 2027,,,\n,lun. 4,,mar. 5,\n"
    ",06:00 \u2013 14:00,14:00 \u2013 22:00,06:00 \u2013 14:00,"
    "14:00 \u2013 22:00\n" + TICKS.format("OK") + "Nombre,1:0:2,1:0:2,1:0:2,2:0:1\n",
    "doodle in Spanish": ",enero de 2027,,,\n,lun 4,,mar 5,\n,6:00,14:00,6:00,14:00\n" + TICKS.format("OK"),
    "framadate in German": ",04.01.2027,04.01.2027,05.01.2027,05.01.2027,\n,6h,14h,6h,14h,\n"
    "Ada,Ja,Nein,Nein,Ja,\nBo,Nein,Ja,Ja,Ja,\nCy,Nein,Nein,Nein,Nein,\n",
    "parts of the day": ",2027-01-04,,2027-01-05,\n,Morning,Afternoon,Morning,Afternoon\n"
    + TICKS.format("Yes"),
    "one line for each slot": "Name,Email,Mon 4 Jan 2027 6:00 AM - 2:00 PM,Mon 4 Jan 2027 2:00 PM - 10:00 PM,"
    "Tue 5 Jan 2027 6:00 AM - 2:00 PM,Tue 5 Jan 2027 2:00 PM - 10:00 "
    "PM\nAda,,Yes,No,No,Yes\nBo,,No,Yes,Yes,Yes\nCy,,No,No,No,No\n",
    "when2meet": "Time,Ada,Bo,Cy\n"
    + "".join(
        f"{day} {hour:02}:00:00,{int((hour < 14) == (day == 'Monday'))},"
        f"{int(hour >= 14 or day == 'Tuesday')},0\n"
        for day in ("Monday", "Tuesday")
        for hour in range(6, 22)
    ),
    "a list in a cell": "Timestamp,Name,Which shifts can you do?,Comments\n"
    '1/2/27 9:00,Ada,"Mon Early, Tue Late",\n'
    "1/2/27 9:01,Bo,Mon Late;Tue Early;Tue Late;,Monday is best\n1/2/27 9:02,Cy,None of these,\n",
    "a grid of boxes in a form": "Timestamp,First name,Last name,When are you free? [Monday],"
    "When are you free? [Tuesday]\n"
    '1/2/27 9:00,Ada,,Early,Late\n1/2/27 9:01,Bo,,Late,"Early, Late"\n1/2/27 9:02,Cy,,,\n',
    "weekdays under hours in a form": "Timestamp,Name,Availability [6am-2pm],Availability [2pm-10pm]\n"
    '1/2/27 9:00,Ada,Monday,Tuesday\n1/2/27 9:01,Bo,Tuesday,"Monday, Tuesday"\n1/2/27 9:02,Cy,,\n',
    "a list of windows": "Name,Date,From,To,Available\nAda,2027-01-04,6,15,Yes\nAda,2027-01-05,13,23,Yes\n"
    "Bo,2027-01-04,06:00,14:00,No\nCy,2027-01-04,,,No\nCy,2027-01-05,,,No\n",
    "a list of jobs by weekday": "Name,Day,Shift,Available\nAda,Mon,Late,no\nAda,Tue,Early,no\n"
    "Bo,Mon,Early,no\nCy,Mon-Tue,,no\n",
}
UNCLEAR = {
    "crosses": "Name,Mon Early,Mon Late,Tue Early,Tue Late\n" + TICKS.format("x"),
    "hours in cells": "Name,Monday,Tuesday\nAda,6am-3pm,after 1pm\nBo,14:00-23:00,any\nCy,,unavailable\n",
    "start and finish": "name,Mon_start,Mon_finish,Tue_start,Tue_finish\nAda,6,15,13,23\nBo,14,22,6,22\n"
    "Cy,,,,\n",
    "weekly windows": "Name,DayOfWeek,Start_time,End_time\nAda,Monday,600,1500\nAda,Tuesday,1300,2300\n"
    "Bo,Monday,1400,2200\nBo,Tuesday,600,2200\nCy,Sunday,900,1000\n",
}


@pytest.mark.parametrize("content", SHAPES.values(), ids=SHAPES)
def test_each_shape_is_recognised_and_gives_the_same_answers(shop, content):
    assert shop("a.csv", content).can() == CAN
    assert [tally.kind.name for tally in shop.tallies] == ["availability"]
    assert shop("a.csv", "Spring\n\n" + content.lower().replace("\n", "\n\n")).changed_nothing


@pytest.mark.parametrize("content", UNCLEAR.values(), ids=UNCLEAR)
def test_what_could_be_a_rota_needs_the_flag_or_the_name(shop, content):
    assert "--as availability" in (message := shop.refusal("a.csv", content)) and "--as roster" in message
    assert shop("a.csv", kind="availability").can() == CAN
    assert shop("staff availability.csv", content).changed_nothing


@pytest.mark.parametrize("word", ["(OK)", "If need be", "Under reserve", "Si nécessaire", "maybe"])
def test_if_need_be(shop, word):
    shop("a.csv", f",2027-01-04,2027-01-05\nAda,{word},No\nBo,Yes,Yes\n")
    assert shop.can()["Ada"] == "4 Early?, 4 Late?"
    assert "Ada can work 2 of the 4 shifts, 2 of them only if need be." in shop.understood


def test_weekdays_hold_every_week_unless_one_is_named(shop):
    shop("jobs.csv", "id,name,start,end,until\nE,Early,2027-01-04 06:00,14:00,\n")
    content = "Name,Mon,Tue\nAda,0,1\nBo,1,1\n"
    assert shop("a.csv", content, first_day="2027-01-04").can(11, 12)["Ada"] == "11 Early, 12 Early"
    assert shop("a.csv").can(11, 12)["Ada"] == "12 Early"


def test_a_question_about_days_off_and_a_later_answer(shop):
    header = ["ID", "Start time", "Completion time", "Name", "Which days can you NOT work?"]
    rows = [header, [1, "2027-01-01 09:00", "2027-01-01 09:01", "Ada", "Monday;"]]
    assert shop(workbook_file("a.xlsx", Form=rows)).can()["Ada"] == "5 Early, 5 Late"
    assert shop.rows("leave", "employee") == []
    rows.insert(1, [2, "2027-01-02 09:00", "2027-01-02 09:01", "Ada", "Tuesday;"])
    assert shop(workbook_file("a.xlsx", Form=rows)).can()["Ada"] == "4 Early, 4 Late"
    assert "Ada answered again, so row 3 is left out" in shop.said


def test_a_later_file_replaces_only_what_it_asks_about(shop):
    shop("availability.csv", "Name,2027-01-04,2027-01-05\nAda,06:00-14:00,06:00-14:00\nBo,no,no\n")
    shop("availability.csv", "Name,2027-01-05,2027-01-06\nAda,14:00-22:00,\n")
    assert shop.can() | {"Cy": ""} == {"Ada": "4 Early, 5 Late", "Bo": "", "Cy": ""}


def test_an_answer_about_a_job_leaves_others_at_that_time_alone(shop):
    shop("jobs.csv", "name,start,end\nDesk,2027-01-04 06:00,14:00\n")
    assert shop("a.csv", "Name,Mon Early,Mon Late\nAda,no,yes\n").can(4, 4)["Ada"] == "4 Desk, 4 Late"
    assert "says nothing of Desk" in shop.said


def test_a_no_to_one_slot_does_not_undo_a_yes_to_one_that_overlaps(shop):
    shop("jobs.csv", "name,start,end\nMid,2027-01-04 10:00,18:00\n")
    shop("a.csv", ",2027-01-04,,\n,06:00-14:00,10:00-18:00,14:00-22:00\nAda,OK,,OK\nBo,,OK,\n")
    assert shop.can(4, 4) | {"Cy": ""} == {"Ada": "4 Early, 4 Late", "Bo": "4 Mid", "Cy": ""}


def test_a_whole_day_includes_its_night(team):
    team("a.csv", "Name,2027-01-04,2027-01-05\nAda,yes,no\nBo,no,yes\n")
    assert team.can() == {"Ada": "4 Early, 4 Night", "Bo": "5 Early"}


def test_a_first_poll_gives_people_and_jobs(take):
    content = ',2027-01-04,2027-01-04\n,Morning,18:00-20:00\n"King, Ada",Yes,No\nBo,No,Yes\n'
    assert "--code 'Morning=09:00-12:00'" in take.refusal("a.csv", content)
    take("a.csv", codes=["Morning=08:00-12:00"])
    assert take.can() == {"Ada King": "4 Morning", "Bo": "4 18:00-20:00"}


def test_ones_under_times_are_answers_and_not_head_counts(take):
    take("a.csv", "Name,4 Jan 2027 09:00:00 AM CET,4 Jan 2027 09:15:00 AM CET\nAda,1,0\nBo,0,1\n")
    assert take.can() == {"Ada": "4 09:00-09:15", "Bo": "4 09:15-09:30"}


def test_ones_are_ratings_where_the_name_says_so_and_else_in_doubt(shop):
    shop("ratings.csv", "Name,Early,Late\nAda,1,0\nBo,0,1\n")
    assert len(shop.rows("ratings", "job")) == 4
    message = shop.refusal("a.csv", "Name,Early,Late\nAda,1,0\n")
    assert "--as availability" in message and "--as ratings" in message


def test_mistakes_are_named(shop):
    assert "row 2, column Tue 'ask'" in shop.refusal(
        "a.csv", "Name,Mon,Tue\nAda,yes,ask\n", kind="availability"
    )
    assert "no job called 'Erly'" in shop.refusal("a.csv", "Name,Mon Erly,Mon Late\nAda,yes,no\n")
    assert "--add-people" in shop.refusal("a.csv", "Name,Mon,Tue\nAda,yes,no\nDi,yes,no\n")
