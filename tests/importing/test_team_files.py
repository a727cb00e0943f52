"""Leave, staff lists, training records, demand and ranks as managers keep them. The files are made up."""

import pytest

from tests.importing.test_doubts import follow
from tests.support.importer import workbook_file

DAYS = "Name,2027-03-01,2027-03-02,2027-03-03\n"
WEEK = "Mon,Tue,Wed,Thu,Fri,Sat,Sun"


def leave(take):
    return take.rows("leave", "employee start end status")


@pytest.mark.parametrize(
    ("header", "stands", "refused"),
    [
        ("Authorised", "Yes", "No"),
        ("OK?", "y", "n"),
        ("Genehmigt", "ja", "nein"),
        ("Rejected", "", "x"),
        ("Cancelled", "No", "Yes"),
        ("Cancelled on", "", "2026-11-03"),
        ("Comments", "", "declined - two are away already"),
    ],
)
def test_leave_that_was_refused_is_asked_about_and_left_out(team, header, stands, refused):
    rows = f"Ada,2027-03-01,2027-03-02,{stands}\nBo,2027-03-08,2027-03-09,{refused}"
    assert f"{header}=status" in team.refusal("leave.csv", f"Name,From,To,{header}\n{rows}")
    assert leave(team("leave.csv", columns=[f"{header}=status"])) == ["Ada|2027-03-01|2027-03-02|approved"]


def test_a_yes_under_available_is_not_offered_as_approved_leave(team):
    said = team.refusal("leave.csv", "Name,Date,Available\nAda,2027-01-04,yes\nBo,2027-01-04,no")
    assert "--as availability" in said and "=status" not in said


def test_a_sheets_name_says_where_its_leave_stands(team):
    sheets = {"Approved": "2027-03-01", "Pending": "2027-04-01", "Declined": "2027-05-03"}
    rows = {
        name: [["Name", "From", "To", "Reason"], ["Ada", day, day, "trip"]] for name, day in sheets.items()
    }
    team(workbook_file("a.xlsx", **rows), kind="leave")
    assert team.rows("leave", "start status") == ["2027-03-01|approved", "2027-04-01|requested"]


def test_no_mark_in_a_planner_is_dropped_unasked(team):
    content = f"{DAYS}Ada,C,P,\nBo,,,0.5\n\nC = Compassionate\nP = Pending"
    said = team.refusal("a.csv", content, kind="leave")
    assert "C=leave" in said and "0.5=leave 13:00-17:00" in said
    assert leave(team("a.csv", kind="leave", codes=["C=leave", "0.5=13:00-17:00"])) == [
        "Ada|2027-03-01|2027-03-01|approved",
        "Ada|2027-03-02|2027-03-02|requested",
        "Bo|2027-03-03 13:00|2027-03-03 17:00|approved",
    ]


def test_shifts_in_a_planner_are_no_leave(team):
    team("a.csv", f"{DAYS}Ada,D,AL,9-17\n\nD = Day 07:00-19:00", kind="leave")
    assert leave(team) == ["Ada|2027-03-02|2027-03-02|approved"]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Week commencing,2027-03-01,2027-03-08\nAda,AL,\nBo,,", {}),
        ("Name,w/c 1 Mar 2027,w/c 8 Mar 2027\nAda,x,\nBo,,", {}),
        ("Name,Week commencing\nAda,2027-03-01", {"columns": ["Week commencing=start"]}),
        ("Holidays 2027\nName,From,To\nAda,1 Mar,7 Mar", {}),
        ("Name,From,To\nAda,1 Mar,7 Mar", {"first_day": "2026-04-01"}),
        ("Name,From,To\nAda,01/03,07/03", {"first_day": "2027-01-01", "order": "dmy"}),
        ("Name,Dates\nAda,1-7 Mar 2027", {}),
        ('Name,Dates\nAda,"Mar 1-07, 2027"', {}),
        ("Name,Start date,Return date\nAda,2027-03-01,2027-03-08", {}),
        ("Employee #,First Name,Last Name,From,To\n17,Ada,,2027-03-01,2027-03-07", {}),
    ],
)
def test_one_week_away_however_it_is_written(team, content, options):
    assert leave(team("a.csv", content, kind="leave", **options)) == ["Ada|2027-03-01|2027-03-07|approved"]


def test_the_order_of_the_rows_does_not_change_their_year(team):
    team("Leave 2027.csv", "Name,From,To\nAda,20 Dec,24 Dec\nBo,2 Feb,3 Feb")
    assert team.rows("leave", "start") == ["2027-12-20", "2027-02-02"]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Holidays 2026/27\nName,From,To\nAda,1 Mar,7 Mar", "--from 2027-01-01"),
        ("Name,From,To,Tage\nAda,2027-03-01,2027-03-01,0.5", "which half of the day"),
        ("Name,From,To,Notes\nAda,2027-03-01,2027-03-01,pm only", "which half of the day"),
        ("Name,Start date,Entitlement\nAda,2020-03-02,25\nBo,2022-08-15,28", "Entitlement"),
    ],
)
def test_leave_whose_days_are_open_is_not_saved(team, content, said):
    assert said in team.refusal("a.csv", content, kind="leave")


def test_a_range_of_days_is_no_date_of_another_year(take):
    assert "not a date" in take.refusal("jobs.csv", "name,date,start,end\nFair,Mar 18-22,09:00,17:00")


def test_an_empty_last_day_among_filled_ones_is_one_day(team):
    team("leave.csv", "Name,From,To\nAda,2027-03-01,\nBo,2027-03-01,2027-03-05")
    assert leave(team)[0] == "Ada|2027-03-01|2027-03-01|approved"
    assert "where To is empty, the leave is one day" in team.said


def test_sickness_without_a_last_day_may_go_on(team):
    content = "Name,From,To,Reason\nAda,2027-03-01,,Sick\nBo,2027-03-01,2027-03-05,Trip"
    assert "row 2, column To: this may not be over yet" in team.refusal("leave.csv", content)
    assert leave(team("leave.csv", force=True))[0] == "Ada|2027-03-01|2027-03-01|approved"


@pytest.mark.parametrize("kind", ["Annual leave (cancelled)", "Holiday - withdrawn"])
def test_a_remark_on_the_kind_calls_leave_off(team, kind):
    team(
        "leave.csv", f"Name,From,To,Type\nAda,2027-03-01,2027-03-02,Holiday\nBo,2027-03-08,2027-03-09,{kind}"
    )
    assert leave(team) == ["Ada|2027-03-01|2027-03-02|approved"]


def test_leave_that_nobody_has_signed_is_a_request(team):
    follow(
        team, "leave.csv", "Name,From,To,Approved by\nAda,2027-03-01,2027-03-02,KL\nBo,2027-03-08,2027-03-08,"
    )
    assert leave(team) == ["Ada|2027-03-01|2027-03-02|approved", "Bo|2027-03-08|2027-03-08|requested"]


def test_leave_with_a_question_mark_is_a_request(team):
    team("leave.csv", f"{DAYS}Ada,AL?,,\nBo,,AL,")
    assert leave(team) == ["Ada|2027-03-01|2027-03-01|requested", "Bo|2027-03-02|2027-03-02|approved"]


def test_the_key_says_which_level_is_no_skill(team):
    team("skills.csv", "Name,Till,Keys\nAda,1,3\nBo,2,1\n\nKey\n1,Untrained\n2,Can do\n3,Can teach")
    assert team.rows("employees", "name skills") == ["Ada|Keys", "Bo|Till"]


def test_a_fortnights_maximum_is_no_weeks(take):
    take("staff.csv", "Name,Hours,Max hours (per fortnight)\nIda,30,80")
    assert take.rows("employees", "contract_hours max_hours_per_week") == ["30|"]


def test_headings_vacancies_and_leavers_are_no_people(take):
    content = "Name,Hours\nCOOKS,\nIda Lund,30\nVACANCY,20\nBank,\nJon Roe,\nLeavers,\nKai Berg,10"
    assert "COOKS=heading" in take.refusal("staff.csv", content)
    take("staff.csv", codes=["COOKS=heading"])
    assert take.rows("employees", "name role reserve") == ["Ida Lund|Cooks|", "Jon Roe||yes"]


@pytest.mark.parametrize(
    ("header", "stays", "left"),
    [("Status", "Active", "Left"), ("Active", "Yes", "No"), ("Archived", "no", "yes")],
)
def test_somebody_who_has_left_does_not_join(take, header, stays, left):
    take("staff.csv", f"Name,Hours,{header}\nIda,30,{stays}\nJon,20,{left}")
    assert take.rows("employees", "name skills") == ["Ida|"] and "Jon, who has left" in take.said


@pytest.mark.parametrize(
    ("header", "cell", "column", "kept"),
    [
        ("Termination Date", "2026-06-30", "last_day", "2026-06-30"),
        ("DOB", "23/08/61", "born", "1961-08-23"),
        ("DOB", "23/08/09", "born", "2009-08-23"),
        ("Hours (per fortnight)", "75", "contract_hours", "37.5"),
        ("Hours per month", "150", "contract_hours", "150 per month"),
        ("Job title", "Cook", "role", "Cook"),
        ("Contract", "Bank", "reserve", "yes"),
    ],
)
def test_a_staff_lists_other_columns(take, header, cell, column, kept):
    assert take("staff.csv", f"Name,{header}\nIda,{cell}").rows("employees", column) == [kept]


@pytest.mark.parametrize(
    "content",
    [
        "Name,Course,Expiry\nAda,Till,2028-02-01\nAda,Till,2024-02-01\nBo,Till,2025-02-01",
        "Name,Skill,Result\nAda,Till,Pass\nBo,Till,Fail",
        "Name,Till,Till expiry\nAda,Y,2028-02-01\nBo,Y,2025-02-01",
        "Name,Till,,Keys,\n,Completed,Expires,Completed,Expires\nAda,2024-02-01,2028-02-01,2020-02-01,2022-02-01",
        "Name,Till,Keys,% complete\nAda,yes,,50%\nBo,,,0%",
        "Name,Till,Keys\nAda,yes,\nNotes,ask Kim,\nBo,,\n\nLegend\nyes,trained,",
    ],
)
def test_training_records_give_only_the_skills_that_are_held(team, content):
    team("training records.csv", content)
    assert team.rows("employees", "name skills") == ["Ada|Till", "Bo|"]


@pytest.mark.parametrize(
    "content", ["Name,Course,Date\nAda,Till,2026-02-02", "Name,Till,Keys\nAda,Y,X\nBo,X,X"]
)
def test_training_records_with_two_readings_are_asked_about(team, content):
    follow(team, "training records.csv", content)
    assert team.rows("employees", "name skills") == ["Ada|Till", "Bo|"] and not leave(team)


def test_a_role_in_a_matrix_is_the_role(team):
    team("skills.csv", "Name,Role,Till,Keys\nAda,Cook,yes,\nBo,Porter,,yes")
    assert team.rows("employees", "role skills") == ["Cook|Till", "Porter|Keys"]


def test_a_key_below_ratings_is_nobody(shop):
    shop("ratings.csv", "Name,Early,Late\nAda,8,3\n\nKey\n10,love it,")
    assert shop.rows("ratings", "employee satisfaction") == ["Ada|8", "Ada|3"]


@pytest.mark.parametrize(
    "content",
    [
        "Name,e1,e2,n1\nAda,1,2,no\nBo,3,1,2",
        "Name,Shift,Preference\nAda,e1,1\nAda,e2,2\nAda,n1,3",
    ],
)
def test_a_first_choice_is_not_saved_as_the_lowest_rating(team, content):
    assert follow(team, "a.csv", content).rows("ratings", "employee job satisfaction")[0] == "Ada|e1|10"


def test_a_footnote_says_that_numbers_are_ranks(team):
    team("a.csv", "Name,e1,e2,n1\nAda,1,4,4\n\n1 = best")
    assert team.rows("ratings", "job satisfaction") == ["e1|10", "e2|1", "n1|1"]


def test_two_versions_of_demand_are_not_added_up(take):
    content = (
        f"Shift,Start,End,Level,{WEEK}\nDay,08:00,16:00,Minimum{',2' * 7}\nDay,08:00,16:00,Ideal{',4' * 7}"
    )
    assert "ideal=ignore" in take.refusal("a.csv", content, kind="demand", first_day="2027-01-04")
    take("a.csv", kind="demand", first_day="2027-01-04", codes=["ideal=ignore"])
    assert take.rows("jobs", "people") == ["2"]


def test_a_second_block_of_the_same_weekdays_does_not_replace_the_first(take):
    content = f"Shift,{WEEK}\nDay 08:00-16:00{',2' * 7}\n\nShift,{WEEK}\nDay 08:00-16:00{',1' * 7}"
    assert "--force" in take.refusal("a.csv", content, kind="demand", first_day="2027-01-04")
    assert take("a.csv", kind="demand", first_day="2027-01-04", force=True).rows("jobs", "people") == ["3"]


@pytest.mark.parametrize(
    ("bands", "starts"),
    [
        ("10-1 1-6 6-9", ["10:00", "13:00", "18:00"]),
        ("6-9 9-1 1-6", ["06:00", "09:00", "13:00"]),
        ("10am-6pm 6am-10am", ["10:00", "06:00"]),
    ],
)
def test_bands_of_the_day_follow_each_other(take, bands, starts):
    content = "\n".join([f"Time,{WEEK}", *(band + ",1" * 7 for band in bands.split())])
    take("a.csv", content, kind="demand", first_day="2027-01-04")
    assert [start[-5:] for start in take.rows("jobs", "start")] == starts
