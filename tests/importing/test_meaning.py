"""Ordinary files and commands whose meaning is easy to miss: each is read as meant, or says what it did."""

from datetime import date, datetime, time

import openpyxl
import pytest

from tests.support.importer import BERLIN

DAY = date(2027, 1, 4)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("team.xlsx")
    return "team.xlsx"


@pytest.mark.parametrize(
    ("cell", "start", "end"),
    [
        ("9-5", "04 09:00", "04 17:00"),
        ("9:00 to 5:30", "04 09:00", "04 17:30"),
        ("12:30-8", "04 12:30", "04 20:00"),
        ("8-8", "04 08:00", "04 20:00"),
        ("08:00-08:00", "04 08:00", "05 08:00"),
        ("2-10", "04 14:00", "04 22:00"),
        ("09:00-05:00", "04 09:00", "05 05:00"),
        ("22-6", "04 22:00", "05 06:00"),
        ("6-12", "04 06:00", "04 12:00"),
        ("9am-5", "04 09:00", "04 17:00"),
        ("6pm-midnight", "04 18:00", "05 00:00"),
    ],
)
def test_ranges_under_any_header(take, cell, start, end):
    take("jobs.csv", f"name,date,slot\nA,2027-01-04,{cell}\n")
    assert take.rows("jobs", "start end") == [f"2027-01-{start}|2027-01-{end}"]


def test_a_shift_that_is_named_by_its_times(take):
    take("jobs.csv", "date,shift\n2027-01-04,06:00-14:00\n2027-01-05,All day\n")
    assert take.rows("jobs", "name end") == ["06:00-14:00|2027-01-04 14:00", "All day|2027-01-06 00:00"]


@pytest.mark.parametrize(
    ("cell", "kept"),
    [
        ("Every day", "daily"),
        ("every Monday and Friday", "mon;fri"),
        ("fortnightly", "FREQ=WEEKLY;INTERVAL=2"),
    ],
)
def test_repeats_in_words(take, cell, kept):
    take("jobs.csv", f"start,end,repeat,until,except\n2027-01-04 9,17,{cell},-,5.1.2027 - 7.1.2027\n")
    assert take.rows("jobs", "repeat until except") == [f"{kept}||2027-01-05;2027-01-06;2027-01-07"]


def test_the_last_day_of_a_repeat_is_not_taken_for_the_end_of_each_shift(take):
    header = "start date,end date,start time,end time,repeat\n"
    assert "56 days" in take.refusal("jobs.csv", header + "2027-01-04,2027-03-01,9,17,weekdays\n")
    take("jobs.csv", header + "2027-01-04,2027-01-11,9,10,weekly\n")  # on call, with a handover
    assert take.rows("jobs", "end") == ["2027-01-11 10:00"]


@pytest.mark.parametrize("header", ["Days", "Return date", "duration_days"])
def test_a_long_leave_is_not_read_as_one_day(team, header):
    assert "which day is the last" in team.refusal("leave.csv", f"name,start,{header}\nAda,2027-01-04,3\n")
    assert team("leave.csv", columns=[f"{header}="]).rows("leave", "end") == ["2027-01-04"]


def test_a_column_that_does_not_contradict_one_day_is_ignored(team):
    team("leave.csv", "name,date,days,hours,last updated,note\nAda,2027-01-04,1,7.5,2026-12-01,9-12\n")
    assert team.rows("leave", "start end") == ["2027-01-04|2027-01-04"]


def test_a_weekday_in_another_unicode_form(team):
    assert team("pins.csv", "name,job,day\nAda,e1,\uff4d\uff4f\uff4e\n").rows("pins", "day") == ["mon"]


def test_leave_between_two_midnights_is_asked_about(team):
    content = "name,start,end\nAda,2027-01-05 00:00:00,2027-01-07 00:00:00\n"
    assert "could be the last day away" in team.refusal("leave.csv", content)
    assert team("leave.csv", columns=["end=end_date"]).rows("leave", "end") == ["2027-01-07"]
    assert team("leave.csv", columns=["end=end"]).rows("leave", "end") == ["2027-01-06"]


def test_other_ways_to_name_a_person(take):
    take("staff.csv", "name,email\nAda King,ada@example.org\nBo,ward@example.org\nCy,ward@example.org\n")
    rows = '"King, Ada",2027-01-04\nADA@example.org,2027-01-05\nVacation - Bo,2027-01-06\n'
    take("leave.csv", "Subject,Start Date\n" + rows)
    assert take.rows("leave", "employee") == ["Ada King", "Ada King", "Bo"]
    assert "no employee" in take.refusal("leave.csv", "name,date\nward@example.org,2027-01-04\n")


def test_a_shift_that_somebody_has_is_one_place(take):
    header = "Position,First Name,OpenShift Count,Shift Start Date,Shift Start Time,Shift End Time\n"
    take("a.csv", header + "Till,Ada,0,2027-01-04,9am,5pm\nTill,,2,2027-01-04,9am,5pm\n")
    assert take.rows("jobs", "people") == ["3"]


def test_a_column_that_fills_in_names_is_not_called_ignored(take):
    take("jobs.csv", "Group,Custom Label,Start,End\nWard,,2027-01-04 9,17\n")
    assert "Group as name where that is empty" in take.said
    assert "ignored" not in take.said


@pytest.mark.parametrize("who", ["What is your name?", "Please give your full name", "Email Address"])
def test_a_form_that_somebody_answered_twice(team, who):
    header = f"Timestamp,{who},How much do you like the Early shift?,Night (22:00-06:00)\n"
    team("Form Responses 1.csv", header + "1/2/27 9:00,Ada,1,1\n1/2/27 9:05,ada,10 - love it,\n")
    assert team.rows("ratings", "employee job satisfaction") == ["Ada|Early|10"]
    assert "row 2 is left out" in team.said


def test_a_row_called_total_that_is_no_total(take):
    assert take("jobs.csv", "name,start,end\nTotal,2027-01-04 9,17\n").rows("jobs", "name") == ["Total"]


def test_sheets_of_notes_are_not_tables(team):
    notes, summary = [["Name", "Date"], ["Ada", DAY]], [["Name", "Hours"], ["Ada", 12]]
    team(workbook(Notes=notes, Summary=summary, Staff=[["Name"], ["Cy"]]))
    assert [tally.kind.name for tally in team.tallies] == ["employees"]
    assert team.rows("employees", "name budget") == ["Ada|", "Bo|", "Cy|"]


def test_midnight_in_a_workbook_beside_a_date(take):
    rows = [
        ["date", "start", "end"],
        [DAY, datetime(2027, 1, 4), time(8)],
        [DAY, time(16), datetime(2027, 1, 5)],
    ]
    take(workbook(Jobs=rows))
    assert take.rows("jobs", "start end") == [
        "2027-01-04 00:00|2027-01-04 08:00",
        "2027-01-04 16:00|2027-01-05 00:00",
    ]


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [(datetime(2027, 1, 4, 9), time(5), "for the afternoon"), (DAY, date(2027, 1, 6), "24:00 to include it")],
)
def test_doubtful_ends_in_a_workbook(take, start, end, words):
    assert words in take.refusal(workbook(Jobs=[["start", "end"], [start, end]]))


def test_commands_as_people_guess_them(cli):
    cli("employee add Ada --skills keys --skills nurse")
    assert cli("employee list --json").json[0]["skills"] == ["keys", "nurse"]

    before = datetime.now(BERLIN).date()
    cli("job add Early 06:00 14:00 --repeat weekdays")
    assert (
        before
        <= date.fromisoformat(cli("job list --json").json[0]["start"][:10])
        <= datetime.now(BERLIN).date()
    )
    assert "first day" in cli("job add Late 14:00 22:00 --repeat weekly", 1).err

    cli("rating add Ada Early 8")
    cli("rating edit Ada Early no")
    assert cli("rating list --json").json[0]["satisfaction"] == "no"
    assert "not both" in cli("rating add Ada Early 8 --satisfaction 7", 2).err

    cli("leave add Ada 25/1/2027 3/2/2027")
    assert cli("leave list --json").json[0]["end"] == "2027-02-03"


@pytest.mark.parametrize(
    ("start", "end"), [("07 22:00", "08T06:00"), ("02 22:00", "03T06:00"), ("06 00:00", "06T06:00")]
)
def test_a_start_on_another_day_takes_the_end_along(cli, start, end):
    cli("job add Night '2027-01-05 22:00' 06:00")
    cli(f"job edit Night --start '2027-01-{start}'")
    assert cli("job list --json").json[0]["end"].startswith(f"2027-01-{end}")
