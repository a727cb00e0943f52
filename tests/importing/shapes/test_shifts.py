"""The days and hours of a rota's shifts, where it leaves some of them unsaid. The files are made up."""

from datetime import date, timedelta

import pytest

from tests.importing.test_doubts import DAYS, follow, rota
from tests.support.importer import workbook_file

LIST = "Name,Date,Start,End\n"


def test_a_short_code_is_not_taken_for_another_languages_leave(take):
    content, codes = DAYS + "Ida,A,Ap,C\nJon,Cp,C,A", ["A=06:00-14:00", "Ap=07:00-15:00", "C=22:00-06:00"]
    assert "Cp=" in take.refusal("a.csv", content, kind="roster", codes=codes)


def test_a_start_in_a_remark_is_asked_about(take):
    content = DAYS + "Ida,Late,Late (from 15:30),"
    assert "a part of a shift" in take.refusal("a.csv", content, kind="roster", codes=["Late=12:00-19:00"])


def test_a_week_off_after_nights_is_no_shift(take):
    rows = "Ida,2027-01-04,2027-01-05,night\nJon,2027-01-04,2027-01-05,night_off"
    rota(take, f"Member,Start Date,End Date,Shift\n{rows}", codes=["night=23:00-07:00"])
    assert take.places == {"Ida": "4 night, 5 night"}


def test_a_time_beside_a_date_moves_the_hours_of_its_duties(take):
    content = "Date,Sound\n2027-01-03,Ida\n2027-01-09 11:00,Jon\n2027-01-09 14:00,Jon\n2027-01-10,Ida"
    rota(take, content, codes=["Sound=09:30-12:00"], shifts="B1")
    assert take.places["Jon"] == "9 Sound, 9 Sound"
    assert {"2027-01-09 11:00|2027-01-09 13:30", "2027-01-09 14:00|2027-01-09 16:30"} < set(
        take.rows("jobs", "start end")
    )


@pytest.mark.parametrize(
    "content",
    [
        "Date,Early\n2027-01-04,Ida\n2027-01-05,Jon (09:00-13:00)",
        "Name,Date,Shift,Start,End\nIda,2027-01-04,Early,,\nJon,2027-01-05,Early,09:00,13:00",
    ],
)
def test_the_usual_hours_of_a_flag_yield_to_a_shifts_own(take, content):
    rota(take, content, codes=["Early=06:00-14:00"])
    assert take.rows("jobs", "start") == ["2027-01-04 06:00", "2027-01-05 09:00"]


def test_equal_times_in_a_flag_are_a_whole_day(take):
    rota(take, DAYS + "Ida,W,,", codes=["W=11:00-11:00"])
    assert take.rows("jobs", "start end") == ["2027-01-04 11:00|2027-01-05 11:00"]


def test_the_one_column_of_dates_is_the_day_whatever_its_header(take):
    rota(take, "collaboratore,periodo,turno\nIda,2027-01-04,A\nIda,2027-01-05,A", codes=["A=07:00-14:00"])
    assert take.places == {"Ida": "4 A, 5 A"}


def test_a_list_of_weekdays_without_a_header_loses_no_row_and_no_name(take):
    content = "Mon,Early,Ida Lund,Jon Roe\nMon,Late,Kai Berg,Lu Park\nTue,Early,Ida Lund,Jon Roe"
    options = {"kind": "roster", "first_day": "2027-01-04", "codes": ["Early=6-14", "Late=14-22"]}
    assert "it has no header" in take.refusal("a.csv", content, **options)
    follow(take, "a.csv", columns=["C=employee"], **options)
    assert len(take.staffing.places) == 6


@pytest.mark.parametrize(("title", "first_day"), [("", "2027-01-04"), ("Rota for 4 Jan 2027\n", "")])
def test_a_list_of_one_day_takes_it_from_its_title_or_the_flag(take, title, first_day):
    rota(take, f"{title}Name,Start,End\nIda,06:00,14:00\nJon,14:00,22:00", first_day=first_day)
    assert take.places == {"Ida": "4 06:00-14:00", "Jon": "4 14:00-22:00"}


def test_a_months_title_is_not_the_day_of_a_list(take):
    assert "--from" in take.refusal("a.csv", "January 2027\nName,Start,End\nIda,06:00,14:00", kind="roster")


def test_rows_without_times_are_days_off_however_many(take):
    rota(take, "Name,Date,Start,End\nIda,2027-01-04,,\nIda,2027-01-05,,\nIda,2027-01-06,09:00,17:00")
    assert take.places == {"Ida": "6 09:00-17:00"}


def test_a_tick_under_a_shifts_heading_is_that_shift(take):
    content = DAYS + "DAYS,,,\nIda,x,,x\nJon,,x,\nNIGHTS,,,\nKai,x,x,"
    rota(take, content, codes=["DAYS=08:00-20:00", "NIGHTS=20:00-08:00"])
    assert take.places == {"Ida": "4 DAYS, 6 DAYS", "Jon": "5 DAYS", "Kai": "4 NIGHTS, 5 NIGHTS"}


def test_a_team_that_is_ticked_twice_is_not_made_one(take):
    content = DAYS + "Ida,x,,\nJon,,x,\nKai,,,x\nIda,,x,\nJon,,,x\nKai,x,,"
    assert "there twice" in take.refusal("a.csv", content, kind="roster")


def test_days_down_the_side_take_their_month_from_a_title_and_end_at_a_footer(take):
    rows = (f"{date(2027, 1, day):%a},{day},Ida" for day in range(1, 32))
    rota(take, "\n".join([",,,Children January 2027", ",Date,Desk 9-17", *rows, ",,", ",Phone 1551,"]))
    assert str(take.staffing.period) == "2027-01-01 to 2027-01-31"


def test_the_year_after_a_range_is_that_of_its_last_day(take):
    rota(take, "Week,Call\n12/21-12/25,Ida\n12/28-1/1/27,Jon\n1/4-1/8,Kai", first_day="2026-12-21")
    assert str(take.staffing.period) == "2026-12-21 to 2027-01-08"


def test_a_week_on_a_ward_is_no_shift_of_five_days_and_the_ward_no_weekday(take):
    content = "Week,VA 1,VA 2,VA 3\n4-8 Jan 2027,Ida,Jon,Kai\n11-15 Jan 2027,Jon,Kai,Ida"
    follow(take, "a.csv", content, kind="roster")
    assert len(take.staffing.places) == 30 and list(take.places) == ["Ida", "Jon", "Kai"]


def test_the_numbers_of_a_lists_rows_are_no_days(take):
    rows = (f"{at},{['Ida', 'Jon', 'Kai'][at % 3]},Primary,2027-01-{at + 1:02}" for at in range(9))
    follow(take, "a.csv", "\n".join([",RA,Role,Date", *rows]), kind="roster")
    assert take.places["Jon"] == "2 Primary, 5 Primary, 8 Primary"


def test_a_range_is_obeyed_below_other_tables(take):
    content = "Doctor,Number of days\nIda,1\nJon,1\n\nDate,On call\n2027-01-04,Ida\n2027-01-05,Jon"
    assert rota(take, content, days="A6:A7", shifts="B5").places == {"Ida": "4 On call", "Jon": "5 On call"}


def test_one_days_hours_may_run_down_the_side(take):
    content = "Hours,First,Second\n10:00-11:00,Ida,Jon\n11:00-12:00,Kai,Ida"
    assert len(rota(take, content, first_day="2027-01-04", shifts="B1:C1").staffing.places) == 4


def test_a_few_rows_with_times_do_not_make_the_others_days_off(take):
    rows = "2027-01-04,Ida,09:00,17:00\n2027-01-05,Jon,,\n2027-01-06,Kai,,\n2027-01-07,Lu,,"
    assert "Duty=off" in take.refusal("a.csv", f"Date,Name,From,To\n{rows}", kind="roster")
    assert len(take("a.csv", kind="roster", codes=["Duty=00:00-24:00"]).staffing.places) == 4


def test_leave_in_a_column_for_signatures_is_asked_about(take):
    rows = "Date,Ida,,,Jon,,\n,From,To,Signature,From,To,Signature\n2027-01-04,10:00,22:00,sick,08:00,16:00,"
    assert "holds leave" in take.refusal(
        "a.csv", f"{rows}\n2027-01-05,10:00,22:00,,08:00,16:00,", kind="roster"
    )


def test_midnight_with_an_offset_is_a_date_beside_times_and_a_time_as_a_start(take):
    rota(take, LIST + "Ida,2027-01-11T00:00:00Z,09:00,17:00")
    take("b.csv", "Name,Start,End\nIda,2027-01-12T00:00:00Z,2027-01-12T08:00:00Z", kind="roster")
    assert take.rows("jobs", "start") == ["2027-01-11 09:00", "2027-01-12 01:00"]


@pytest.mark.parametrize(
    ("name", "start"), [("Sleep clinic", "09:00"), ("Ward N", "09:00"), ("Sleep-in", "21:00")]
)
def test_only_a_nights_own_name_moves_its_hours(take, name, start):
    rota(take, f"Name,Date,Shift,Start,End\nIda,2027-01-04,{name},9,5")
    assert take.rows("jobs", "start") == [f"2027-01-04 {start}"]


@pytest.mark.parametrize("end", ["", "21:00"])
def test_a_split_shift_keeps_its_parts_beside_its_start(take, end):
    rota(
        take,
        f"Name,Date,Shift,Start,End\nIda,2027-01-04,Split,10:00,{end}",
        codes=["Split=10:00-14:00, 17:00-21:00"],
    )
    assert take.rows("jobs", "start") == ["2027-01-04 10:00", "2027-01-04 17:00"]


def test_a_count_of_those_on_leave_does_not_turn_the_grid(take):
    content = DAYS.removeprefix("Name") + "Ida,9-5,9-5,OFF\nJon,OFF,OFF,9-5\n\nOn leave,0,1,1"
    assert list(rota(take, content).places) == ["Ida", "Jon"]


def test_a_week_of_support_can_be_one_long_shift(take):
    content = "Week,Support,Releases\n4-10 Jan 2027,Ida,Jon\n11-17 Jan 2027,Jon,Ida"
    assert len(rota(take, content, force=True).staffing.places) == 4


@pytest.mark.parametrize(
    "content",
    [
        "Semana,Guardia\n2027-01-04,Ida\n2027-01-11,Jon",
        "Date,On call\n2027-01-04,Ida\n2027-01-11,Jon",
        "Name,Start,End\nIda,2027-01-04,2027-01-11\nJon,2027-01-11,2027-01-18",
    ],
)
def test_a_week_on_call_lasts_until_the_next_begins(take, content):
    rota(take, content)
    assert take.rows("jobs", "start end") == [
        "2027-01-04 00:00|2027-01-11 00:00",
        "2027-01-11 00:00|2027-01-18 00:00",
    ]


def test_another_departments_sheet_is_the_same_week_although_it_shares_somebody(take):
    sheets = {"Bar": ["Ida", "Jon", "Kai"], "Kitchen": ["Ida", "Lu", "Max"]}
    rows = {
        sheet: [["Name", "Mon", "Tue"], *([name, *["9-17", "OFF"][::way]] for name in names)]
        for (sheet, names), way in zip(sheets.items(), (1, -1), strict=True)
    }
    take(workbook_file("a.xlsx", **rows), kind="roster", first_day="2027-01-04")
    assert str(take.staffing.period) == "2027-01-04 to 2027-01-05"


@pytest.mark.parametrize("sign", ["火", "화"])
def test_a_weekday_of_one_sign_must_fit_its_date(take, sign):
    assert "marked Tuesday" in take.refusal("a.csv", f"{LIST}Ida,2027.01.04({sign}),9,17", kind="roster")


def test_hours_run_into_a_word_without_spaces_are_no_name(take):
    assert rota(take, DAYS + "Ida,1430-2100本店,1430-2100本店,").places == {"Ida": "4 本店, 5 本店"}


def test_the_numbers_of_blocks_below_their_dates_are_no_days(take):
    ends = (f"{day}/2-{day + 1}/2" for day in range(13, 27, 2))
    content = f"Name,{','.join(ends)}\nBlock,1,2,3,4,5,6,7\nIda{',9-17' * 7}"
    assert str(rota(take, content, first_day="2027-02-13").staffing.period) == "2027-02-13 to 2027-02-26"


def test_a_start_over_its_end_may_both_have_the_name(take):
    assert rota(take, DAYS + "Ida,10:00,10:00,\nIda,18:00,14:00,").places == {
        "Ida": "4 10:00-18:00, 5 10:00-14:00"
    }


def test_shifts_side_by_side_in_a_row_are_not_given_to_all_its_names(take):
    content = "Date,Start,End,Staff 1,Start 2,End 2,Staff 2\n2027-01-04,08:00,13:00,Ida,13:00,18:00,Jon"
    assert "give each shift a row" in take.refusal("a.csv", content, kind="roster")


def test_a_primary_on_a_shift_is_not_on_call_all_day(take):
    content = "Date,Shift 1 primary,Shift 2 primary\n2027-01-04,Ida,Jon\n2027-01-05,Jon,Ida"
    assert "Shift 1 primary=" in take.refusal("a.csv", content, kind="roster")


@pytest.mark.parametrize(
    "content",
    [
        "no,name,6.1,6.2,6.3\n1,Ida,A 9:00-12:00,off,A 9:00-12:00\n2,Jon,A 9:00-12:00,off,A 9:00-12:00",
        "Día,Mañana,Tarde\nDía 1\nUno,Ida,Jon\nDía 2\nUno,Jon,Ida",
    ],
)
def test_several_days_are_not_read_as_the_one_of_the_flag(take, content):
    assert "does not look like" in take.refusal("a.csv", content, kind="roster", first_day="2027-06-01")


def test_a_column_called_notes_is_a_duty_where_the_flags_say_so(take):
    codes = ["chair=10:00-11:00", "notes=10:00-11:00"]
    rota(take, "date,chair,notes\n2027-01-04,Ida,Jon\n2027-01-11,Jon,Ida", shifts="B1:C1", codes=codes)
    assert take.places == {"Ida": "4 chair, 11 notes", "Jon": "4 notes, 11 chair"}


def test_jobs_are_nobodys(team):
    content = "name,start,end\nFair,2027-02-01 09:00,17:00"
    assert "leave out --employee" in team.refusal("jobs.csv", content, employee="Ada")


@pytest.mark.parametrize(
    ("content", "codes"),
    [
        ("Wochenende,Desk 9-13\n2027-01-09,Ida\n2027-01-16,Jon", []),
        ("Fin de semana,Desk 9-13\n2027-01-09,Ida\n2027-01-16,Jon", []),
        ("Date,On call shift\n2027-03-29,Ida\n2027-05-03,Jon", []),
        ("Date,Name\n2027-01-04,Ida\n2027-01-11,Jon", ["Duty=18:00-20:00"]),
    ],
)
def test_days_on_one_weekday_are_not_always_weeks(take, content, codes):
    places = rota(take, content, codes=codes).staffing.places
    assert len(places) == 2 and all(shift.end - shift.start <= timedelta(days=1) for _, shift in places)


def test_a_range_of_eight_days_keeps_its_last(take):
    rota(take, "Name,Shift,From,To\nIda,Early,2027-01-04,2027-01-11", codes=["Early=06:00-14:00"])
    assert len(take.staffing.places) == 8


def test_a_name_written_once_holds_for_split_shifts(take):
    own = "{},2027-01-04,9,12\n,2027-01-04,14,18\n,2027-01-05,9,12\n,2027-01-05,14,18\n"
    assert len(rota(take, LIST + own.format("Ida") + own.format("Jon")).staffing.places) == 8


def test_a_confirmed_shift_with_a_word_of_cancelling_is_asked_about(take):
    content = "Name,Date,Start,End,Status\nIda,2027-01-04,9,17,Confirmed (client cancelled)"
    assert "whether the shift stands" in take.refusal("a.csv", content, kind="roster")


@pytest.mark.parametrize("cell", ["06:00-14:00 (until 12:00)", "Late (only until 18:00)"])
def test_an_end_in_a_remark_is_asked_about(take, cell):
    assert "a part of a shift" in take.refusal("a.csv", f"{DAYS}Ida,{cell},,", kind="roster")


def test_a_block_in_which_somebody_has_the_same_day_again_is_the_next_week(take):
    block = "Name,Mon,Tue\nIda,9-5,\n{},9-5,9-5\n{},,9-5\n\n"
    rota(take, block.format("Jon", "Kai") + block.format("Lu", "Max"), first_day="2027-01-04")
    assert take.places["Ida"] == "4 09:00-17:00, 11 09:00-17:00"


def test_days_without_a_year_do_not_come_after_those_that_follow_them(take):
    content = "Rota 2028\nName,30 Dec,31 Dec,2027-01-01,2027-01-02\nIda,9-17,9-17,9-17,9-17"
    assert "--from 2026-12-30" in take.refusal("a.csv", content, kind="roster")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Name,4-10 Jan 2027,11-17 Jan 2027\nIda,9-17 (from 7/1),9-17", "only some of the days"),
        (DAYS + "Ida,*-12:00; 18:30-20:00,,", "only one end"),
        (LIST + "Ida,2027-01-04,09:00,17:00\nJon,2027-01-05,,09:00", "no start"),
    ],
)
def test_a_written_day_or_time_is_not_dropped(take, content, said):
    assert said in take.refusal("a.csv", content, kind="roster")


def test_a_rota_of_other_people_is_not_one_persons(team):
    assert "other people" in team.refusal("a.csv", DAYS + "Bo,9-17,,", kind="roster", employee="Ada")


def test_the_offered_range_has_the_rows_that_name_no_shift(take):
    rows = "Till,Ida (07:00-15:00),Jon (07:00-15:00)\n\n,Kai (19:00-07:00),Kai (19:00-07:00)"
    assert "--shifts A2:A4" in take.refusal("a.csv", f",2027-01-04,2027-01-05\n{rows}", kind="roster")
    assert len(take("a.csv", kind="roster", shifts="A2:A4", codes=["Till=07:00-15:00"]).staffing.places) == 4


def test_hours_that_became_dates_cost_no_day_its_heading(take):
    content = f"{DAYS.strip()},Thu 7 Jan\nIda{',2026-09-05' * 3},off\nJon,off,off,off,2026-09-05"
    assert follow(take, "a.csv", content, kind="roster").places["Jon"] == "7 09:00-17:00"


@pytest.mark.parametrize(("kitchen", "bar"), [("9-12", "18-22"), ("AL", "AL")])
def test_somebody_in_two_departments_on_one_day_keeps_them_in_one_week(take, kitchen, bar):
    block = "Name,Mon,Tue\nIda,{},\n{},9-5,9-5\n{},,9-5\n\n"
    rota(take, block.format(kitchen, "Jon", "Kai") + block.format(bar, "Lu", "Max"), first_day="2027-01-04")
    assert str(take.staffing.period) == "2027-01-04 to 2027-01-05"


@pytest.mark.parametrize("header", ["Tydzień", "Wochenbeginn", "WeekCommencing"])
def test_any_word_for_week_makes_its_rows_weeks(take, header):
    assert len(rota(take, f"{header},Desk 9-17\n2027-01-04,Ida\n2027-01-11,Jon").staffing.places) == 14


def test_weeks_on_call_may_skip_one(take):
    places = rota(take, "Date,On call\n2027-12-13,Ida\n2027-12-20,Jon\n2028-01-03,Kai").staffing.places
    assert {shift.end - shift.start for _, shift in places} == {timedelta(days=7)}


def test_a_day_that_nobody_has_stays_open(take):
    days = zip(["Ida", "Jon", "Kai", ""], range(4, 8), strict=True)
    rows = "".join(f"{name},2027-01-0{day},6,14\n,2027-01-0{day},14,22\n" for name, day in days)
    assert len(rota(take, LIST + rows).staffing.places) == 3
