"""Which table a file is, and which of its columns is which."""

from pathlib import Path

import pytest

from tests.support.importer import workbook_file

TEAMS = (
    "Member,Work Email,Group,Start Date,Start Time,End Date,End Time,Theme Color,Custom Label,"
    "Unpaid Break (minutes),Notes,Shared\n"
    "Ada,a@example.org,Ward,1/25/2027,22:00,1/26/2027,06:00,1. White,Watch,30,,1. Shared\n"
    "Bo,b@example.org,Ward,1/25/2027,22:00,1/26/2027,06:00,2. Blue,Watch,30,,1. Shared\n"
    "Bo,b@example.org,Ward,2/1/2027,08:00,2/1/2027,16:00,2. Blue,,30,,1. Shared\n"
)
GOOGLE = "Subject,Start Date,Start Time,End Date,End Time,All Day Event,Location\n"


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("a.csv", "name,budget\nCy,4", "employees"),
        ("Staff list 2027.csv", "Full Name,Phone,Desk\nCy,1,2", "employees"),
        ("a.csv", "name,start,end\nX,2027-01-04 6,7", "jobs"),
        ("a.csv", "Shift,Start,End,Employee\nX,2027-01-04 6,7,Ada", "jobs"),
        ("a.csv", "employee,start,end\nAda,2027-01-04,", "leave"),
        ("staff_timeOff.csv", "name,start,end\nAda,2027-01-04,", "leave"),
        ("a.csv", "Staff,Shift,Rating,Effort,Date\nAda,e1,4,,", "ratings"),
        ("a.csv", "Name,Early,Night\nAda,7,", "ratings"),
        ("team.csv", "name,start,end\nX,2027-01-04 6,7", "jobs"),
        ("staff.csv", "name,start date,end date\nCy,2027-01-04,", "employees"),
        ("availability.csv", "employee,start,end\nAda,2027-01-04,", "availability"),
        ("a.csv", "employee,job,day\nAda,e1,", "pins"),
        ("a.csv", "job,other_job\ne1,n1", "conflicts"),
    ],
)
def test_the_kind_comes_from_the_name_else_the_columns(team, name, content, kind):
    assert [(tally.kind.name, len(tally.changes.added)) for tally in team(name, content).tallies] == [
        (kind, 1)
    ]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "employee,job,stars\nAda,e1,4"),
        ("a.csv", "colour,size\nred,4"),
        ("roster.csv", "job,name,start,end,employee,satisfaction,effort\ne1,Early,2027-01-04 6,7,Ada,5,1"),
    ],
)
def test_a_kind_that_is_in_doubt_is_asked_for(team, name, content):
    assert "--as" in team.refusal(name, content)


def test_it_says_which_columns_were_taken_and_which_ignored(take):
    take("shifts.csv", "Shift,startTime,To,Headcount,Colour,skils\nX,2027-01-04 6,7,3,red,a\n")
    assert take.rows("jobs", "name people") == ["X|3"]
    assert "took Shift as name, startTime as start, To as end, Headcount as people" in take.said
    assert "ignored Colour and skils (if that is skills, add --column 'skils=skills')" in take.said


def test_columns_can_be_named_and_ignored(take):
    content = "Wer,Stunden,budget\nAda,40,many\n"
    take("a.csv", content, columns=["wer=name", "Stunden=budget", "budget="])
    assert take.rows("employees", "name budget") == ["Ada|40"]
    assert "did you mean budget?" in take.refusal("a.csv", columns=["Stunden=budgt"])
    assert "no file has a column" in take.refusal("employees.csv", "name\nAda", columns=["Hours=budget"])


def test_a_header_in_another_unit_is_not_taken(take):
    take("jobs.csv", "start,end,Effort (minutes)\n2027-01-04 6,7,45\n")
    assert take.rows("jobs", "effort") == [""]


def test_a_survey_grid(team):
    team(
        "Form responses.csv",
        "Timestamp,Your name,How do you like these? [Early],Night (Mon),e2,Comments\n"
        "1/2/2027 10:00,ada,8,no,,none\n1/2/2027 11:00,Bo,,2,3,\n",
    )
    expected = ["Ada|Early|8|", "Ada|Night|no|mon", "Bo|Night|2|mon", "Bo|e2|3|"]
    assert team.rows("ratings", "employee job satisfaction day") == expected
    assert "ignored Timestamp and Comments" in team.said


def test_a_grid_with_a_title_and_an_empty_corner(team):
    team("ratings.csv", "Ratings\n;Early;Night\nAda;7,5;1\n")
    assert team.rows("ratings", "job satisfaction") == ["Early|7.5", "Night|1"]
    assert team("ratings.csv", ";Early;Night\nAda;;1\n").rows("ratings", "job") == ["Night"]


def test_slips_in_a_grid_are_each_reported_once(team):
    message = team.refusal("ratings.csv", "name,Early,Night\nAdda,1,2\nBo,x,2\n")
    assert message.count("did you mean Ada?") == 1
    assert "row 3, column Early 'x'" in message
    assert "did you mean Night?" in team.refusal("ratings.csv", "name,Early,Nigt\nAda,1,2\n")


def test_the_columns_of_teams_shifts(team):
    team("export.csv", TEAMS, replace=True)
    assert team.rows("jobs", "name start end people") == [
        "Watch|2027-01-25 22:00|2027-01-26 06:00|2",
        "Ward|2027-02-01 08:00|2027-02-01 16:00|1",
    ]
    assert team("export.csv", kind="leave").rows("leave", "employee") == ["Ada", "Bo", "Bo"]


def test_the_columns_of_when_i_work(take):
    header = "Schedule,Position,First Name,OpenShift Count,Shift Start Date,Shift Start Time,Shift End Time\n"
    take("export.csv", header + "Shop,Till,,3,2027-01-04,10:00 pm,6:00 am\n")
    assert take.rows("jobs", "name start end people") == ["Till|2027-01-04 22:00|2027-01-05 06:00|3"]


def test_the_columns_of_google_calendar(team):
    rows = "Ada,04/01/2027,,04/03/2027,,True,\nBo,04/20/2027,12:00 AM,04/21/2027,12:00 AM,True,Home\n"
    team("export.csv", GOOGLE + rows, kind="leave")
    assert team.rows("leave", "start end") == ["2027-04-01|2027-04-03", "2027-04-20|2027-04-20"]
    team("export.csv", replace=True)
    assert team.rows("jobs", "end location") == ["2027-04-04 00:00|", "2027-04-21 00:00|Home"]
    assert "named after employees" in team.said


def test_leave_that_was_denied_is_not_leave(team):
    team("leave.csv", "name,date,status\nAda,2027-04-01,Approved\nBo,2027-04-01,Denied\nCy,?,Denied\n")
    assert team.rows("leave", "employee") == ["Ada"]
    assert "left out as cancelled: row 3 and row 4" in team.said
    assert team("leave.csv", "name,date,status\nAda,2027-04-01,Cancelled\n").rows("leave", "employee") == []


def test_a_folder_is_read_in_the_order_that_its_tables_need(take):
    Path("team").mkdir()
    files = {
        "a.csv": "name,Early\nAda,7\n",
        "jobs.csv": "name,start,end\nEarly,2027-01-04 6,14\n",
        "staff.tsv": "name\nAda\n",
        "roster.csv": "job,name,start,end,employee,satisfaction,effort\n",
        "prices.csv": "name,price,stock\nTea,1,2\n",
        "photo.png": "",
        "~$jobs.xlsx": "",
    }
    for name, content in files.items():
        Path("team", name).write_text(content)
    assert take("team").rows("ratings", "employee job satisfaction") == ["Ada|Early|7"]
    assert take.rows("employees", "name") == ["Ada"]
    for words in ("left out photo.png", "roster.csv: left out, since it is a roster", "prices.csv: left out"):
        assert words in take.said


def test_a_refused_row_does_not_make_the_rows_that_name_it_wrong(take):
    Path("team").mkdir()
    Path("team/employees.csv").write_text("name,budget\nAda,lots\n")
    Path("team/leave.csv").write_text("employee,start\nAda,2027-01-04\n")
    assert take.refusal("team").endswith("\n1 problem; nothing was changed.")


@pytest.mark.parametrize("content", ["employee,dienst,satisfaction\nAda,Early,7\n", ",Ada,Bo\nEarly,1,2\n"])
def test_ratings_that_only_look_like_a_grid(team, content):
    assert "ratings need a job column" in team.refusal("ratings.csv", content)


def test_a_name_that_is_also_a_header_is_still_a_name(take):
    assert take("staff.csv", "Employee\nAda\nUser\n").rows("employees", "name") == ["Ada", "User"]


def test_everyday_abbreviations_in_headers(take):
    take("staff.csv", "Emp Name,Min Hrs/Wk,Weekly hrs (max),Max Consec. Days,Max hrs/month\nAda,8,24,3,90\n")
    assert take.rows("employees", "name min_hours_per_week max_hours_per_week max_days_in_a_row budget") == [
        "Ada|8|24|3|"
    ]


def test_an_ignored_column_that_looks_like_ours_names_its_flag(take):
    take("staff.csv", "Name,Main skills\nAda,keys\n")
    assert "add --column 'Main skills=skills'" in take.said


def test_what_the_release_left_out_and_is_not_ours_is_still_left_out(take):
    staff = [["Name", "Contract", "Bank"], ["Ada", "Permanent", "North Savings"]]
    take(
        workbook_file(
            "a.xlsx", Staff=staff, Rules=[["Rule", "Note"], ["Be kind", "Always"]], Leavers=[["Name"], ["Bo"]]
        )
    )
    assert take.rows("employees", "name contract_hours") == ["Ada|"]
    for words in ("ignored Contract", "sheet Rules: left out", "sheet Leavers: left out"):
        assert words in take.said


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        (
            "a.csv",
            "Timestamp,Staff,First day off,Last day off\n1/2/27 9:00,Ada,2027-01-04,2027-01-08",
            "leave",
        ),
        ("leave.csv", "Name,Start,End,Response\nAda,2027-01-04,2027-01-08,Yes", "leave"),
        ("a.csv", "Name,Shift,Rating,Rank\nAda,e1,8,2", "ratings"),
        ("staff.csv", "Name,Position,Rank,Active,Full time\nCy,Early,2,Yes,No", "employees"),
        ("shifts.csv", "Shift,Date,Start,End,Lead,Notes\nX,2027-01-04,6,7,Ada,Off site", "jobs"),
    ],
)
def test_a_table_is_not_taken_for_a_layout_that_it_resembles(team, name, content, kind):
    assert [tally.kind.name for tally in team(name, content).tallies] == [kind]
    assert team.staffing is None and "as ranks" not in team.said


def test_two_columns_for_one_are_joined_as_a_list_or_refused(take):
    take("staff.csv", "name,a,b\nAda,keys,till;bar\n", columns=["a=skills", "b=skills"])
    assert take.rows("employees", "skills") == ["keys;till;bar"]
    assert "'a' and 'b' to email" in take.refusal("staff.csv", columns=["a=email", "b=email"])


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Duration", "7:30"), ("Hours", "7.5"), ("Length (min)", "450"), ("Duration", "7h 30m")],
)
def test_a_length_in_place_of_an_end(take, header, cell):
    take("a.csv", f"Shift,Date,Start,{header}\nNight,2027-01-04,22:00,{cell}\n")
    assert take.rows("jobs", "end") == ["2027-01-05 05:30"]
    assert "is a length" in take.refusal("a.csv", columns=[f"{header}=end"])


@pytest.mark.parametrize("end", ["", "2027-01-04"])
def test_half_a_day_of_leave_must_say_which_half(team, end):
    header = "name,start,end,days,Approval Status\n"
    assert "which half" in team.refusal("leave.csv", f"{header}Ada,2027-01-04,{end},0.5,\n")
    team("leave.csv", f"{header}Ada,2027-01-04 12:00,18:00,0.5,\nBo,2027-01-04,{end},0.5,Not approved\n")
    assert team.rows("leave", "employee start") == ["Ada|2027-01-04 12:00"]


def test_the_first_people_need_no_flag(take):
    take("leave.csv", "name,date\nAda,2027-01-04\n")
    assert "no employee" in take.refusal("leave.csv", "name,date\nBo,2027-01-04\n")
    assert take("leave.csv", add_people=True).rows("employees", "name") == ["Ada", "Bo"]
