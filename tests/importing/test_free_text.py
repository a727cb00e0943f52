"""Names, days and hours that were typed freely into cells. The files are made up."""

from datetime import date

import openpyxl
import pytest
from openpyxl.worksheet.filters import FilterColumn, Filters

from tests.importing.test_doubts import DAYS, follow, rota
from tests.support.importer import workbook_file


def desk(*crews):
    return "Date,Desk 9-17\n" + "".join(f'2027-01-{day:02},"{one}"\n' for day, one in enumerate(crews, 4))


@pytest.mark.parametrize(
    ("odd", "first_flag"),
    [
        ("kein Dienst", "kein Dienst=ignore"),
        ("Fair on Market Square", "Fair on Market Square=ignore"),
        ("{'R1': 'Lu'}", "{'R1': 'Lu'}=ignore"),
        ("MAX ROE E LU", "MAX ROE E LU=MAX ROE; LU"),
        ("Max Roe / Maxi", "Max Roe / Maxi=several"),
        ("Sr Ida", "Sr Ida=person"),
        ("Vale", "Vale=person"),
    ],
)
def test_what_may_be_nobody_new_is_asked_about(take, odd, first_flag):
    usual = ["Ida", "Valentina", "Jon", "Valentina", "Kai", "Valentina", "Pia"]
    take.refusal("a.csv", desk(*usual, odd), kind="roster")
    assert [one.fixes[0].value for one in take.findings.questions] == [first_flag]


@pytest.mark.parametrize("name", ["Lu van der Berg", "Ida B", "ida", "Maria da Silva"])
def test_an_ordinary_name_is_not_asked_about(take, name):
    assert len(rota(take, desk("Ida", "Jon", "Kai", "Ida", name)).staffing.places) == 5


def test_a_short_name_can_be_said_to_be_the_long_one(take):
    rota(take, desk("Valentina", "Valentina", "Valentina", "Vale"), codes=["Vale=Valentina"])
    assert list(take.places) == ["Valentina"]


def test_first_names_on_both_sides_of_a_comma_are_two_people(take):
    crews = ["Ida, Jon", "Jon, Kai", "Kai, Ida"]
    rows = (f'Mr Roe,2027-01-0{day},09:00,17:00,"{crew}"' for day, crew in enumerate(crews, 4))
    rota(take, "\n".join(["Client,Date,Start,End,Worker Names", *rows]))
    assert list(take.places) == ["Ida", "Jon", "Kai"] and len(take.staffing.places) == 6


def test_a_team_that_goes_by_initials_is_parted_at_spaces(take):
    rota(take, desk("AB", "CD", "EF", "GH", "AB JK (EF) Si LM"))
    assert list(take.places) == ["AB", "CD", "EF", "GH", "JK", "LM", "Si"]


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


@pytest.mark.parametrize("days", ["15, 22 July and 5 August", "4-18/9", "15 & 17/7"])
def test_days_that_are_only_partly_understood_are_refused(team, days):
    content = f'Name,Date,Available\nAda,13/7,no\nBo,"{days}",no'
    assert "row 3" in team.refusal("a.csv", content, kind="availability", first_day="2027-07-01")


@pytest.mark.parametrize(
    "header",
    ["nombre_empleado,fecha_inicio_vacaciones,fecha_fin_vacaciones", "Nome completo,Dt_inicio,Dt_fim"],
)
def test_a_long_header_is_known_by_its_words(take, header):
    take("a.csv", f"{header}\nIda,2027-03-01,2027-03-05", kind="leave")
    assert take.rows("leave", "employee start end") == ["Ida|2027-03-01|2027-03-05"]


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


def test_days_that_are_folded_away_still_hold(take):
    rows = [["Name", "Old", *(date(2027, 3, day) for day in range(1, 9))], ["Ida", "AL", "AL", None, "AL"]]
    book = openpyxl.load_workbook(workbook_file("a.xlsx", Leave=rows))
    book.active.column_dimensions.group("B", "C", hidden=True)
    book.save("a.xlsx")
    assert take("a.xlsx").rows("leave", "start") == ["2027-03-01", "2027-03-03"]
    assert "left out as hidden: column B" in take.said


def test_a_filter_leaves_no_row_out(take):
    rows = [["Name", "Date", "Shift"], ["Ida", date(2027, 1, 4), "9-17"], ["Jon", date(2027, 1, 5), "9-17"]]
    book = openpyxl.load_workbook(workbook_file("a.xlsx", Rota=rows))
    book.active.auto_filter.ref = "A1:C3"
    book.active.auto_filter.filterColumn.append(FilterColumn(0, filters=Filters(filter=["Ida"])))
    book.active.row_dimensions[3].hidden = True
    book.save("a.xlsx")
    assert list(take("a.xlsx", kind="roster").places) == ["Ida", "Jon"]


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


def test_a_planner_of_nothing_but_hours_gives_the_hours_away(team):
    follow(team, "a.csv", DAYS + "Ada,15:00-17:00,,\nBo,,09:00-10:00,", kind="leave")
    assert team.rows("leave", "employee start") == ["Ada|2027-01-04 15:00", "Bo|2027-01-05 09:00"]


@pytest.mark.parametrize("days", ["4, 6 & 7 Jan", "4,6,7"])
def test_a_cell_may_list_the_days_of_one_month(team, days):
    team("a.csv", f'Name,Date,Available\nAda,"{days}",no', kind="availability", first_day="2027-01-01")
    assert team.rows("availability", "start") == ["2027-01-04", "2027-01-06", "2027-01-07"]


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


def test_numbers_beside_a_first_day_of_leave_may_be_its_length(team):
    content = "Name,Start,Dlugosc\nAda,2027-03-01,5\nBo,2027-04-01,2\nAda,2027-05-03,1"
    follow(team, "a.csv", content, kind="leave")
    assert team.rows("leave", "end") == ["2027-03-05", "2027-04-02", "2027-05-03"]


def test_a_box_that_is_not_ticked_leaves_a_request(team):
    team("leave.csv", "Name,From,To,Approved\nAda,2027-03-01,2027-03-02,TRUE\nBo,2027-03-08,2027-03-09,FALSE")
    assert team.rows("leave", "employee status") == ["Ada|approved", "Bo|requested"]


def test_two_ids_are_two_people(take):
    content = (
        "employee_id,name,start,end\nE1,Ida Lund,2027-03-01,2027-03-02\nE2,Ida Lund,2027-03-08,2027-03-09"
    )
    follow(take, "a.csv", content, kind="leave")
    assert take.rows("leave", "employee") == ["Ida Lund E1", "Ida Lund E2"]


def test_a_name_like_another_with_a_remark_can_be_somebody(take):
    rota(take, DAYS + "kim,9-17,,\nkim lee,,9-17,", codes=["kim lee=person"])
    assert list(take.places) == ["kim", "kim lee"]


def test_leave_in_a_column_for_signatures_is_asked_about(take):
    rows = "Date,Ida,,,Jon,,\n,From,To,Signature,From,To,Signature\n2027-01-04,10:00,22:00,sick,08:00,16:00,"
    assert "holds leave" in take.refusal(
        "a.csv", f"{rows}\n2027-01-05,10:00,22:00,,08:00,16:00,", kind="roster"
    )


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


LIST = "Name,Date,Start,End\n"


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


@pytest.mark.parametrize("cell", ["AB (off)", "AB (AL)", "AB off", "AB AL"])
def test_initials_that_are_marked_off_do_not_work(take, cell):
    rota(take, desk("AB", "CD", "EF", "GH", f"{cell}, CD"))
    assert take.places["AB"] == "4 Desk" and len(take.places) == 4


def test_a_last_name_that_is_a_colleagues_first_makes_no_crew(take):
    names = ["Smith, James", "James, Ann", "Lee, Thomas", "Thomas, Kim", "Price, Ida"]
    rota(take, LIST + "".join(f'"{name}",2027-01-04,09:00,17:00\n' for name in names))
    assert list(take.places) == ["Ann James", "Ida Price", "James Smith", "Kim Thomas", "Thomas Lee"]


@pytest.mark.parametrize("kind", ["TOIL - cancelled rest day", "Annual leave (cancelled flight)"])
def test_leave_stands_where_something_else_was_cancelled(team, kind):
    team("leave.csv", f"Name,From,To,Type\nAda,2027-03-01,2027-03-02,{kind}")
    assert team.rows("leave", "status") == ["approved"]


@pytest.mark.parametrize("cell", ["not yet", "waiting on Jo", "TBC"])
def test_only_a_name_signs_for_leave(team, cell):
    content = f"Name,From,To,Approved by\nAda,2027-03-01,2027-03-02,{cell}"
    follow(team, "leave.csv", content, columns=["Approved by=status"])
    assert team.rows("leave", "status") == ["requested"]


def test_a_staff_number_is_no_length_of_leave(team):
    team("leave.csv", "Name,Date,Staff No\nAda,2027-01-04,17\nBo,2027-01-06,3")
    assert team.rows("leave", "end") == ["2027-01-04", "2027-01-06"]


def test_hours_beside_days_off_in_a_planner_are_shifts(team):
    team("a.csv", DAYS + "Ada,09:00-17:00,Z,\nBo,OFF,10:00-18:00,", kind="leave", codes=["Z=leave"])
    assert team.rows("leave", "employee start") == ["Ada|2027-01-05"]


@pytest.mark.parametrize("end", ["", "21:00"])
def test_a_split_shift_keeps_its_parts_beside_its_start(take, end):
    rota(
        take,
        f"Name,Date,Shift,Start,End\nIda,2027-01-04,Split,10:00,{end}",
        codes=["Split=10:00-14:00, 17:00-21:00"],
    )
    assert take.rows("jobs", "start") == ["2027-01-04 10:00", "2027-01-04 17:00"]


def test_the_hidden_last_days_of_a_short_month_stay_out(take):
    rows = [["February 2027"], ["Name", *range(1, 32)], ["Ida", *["9-17"] * 31]]
    book = openpyxl.load_workbook(workbook_file("a.xlsx", Rota=rows))
    book.active.column_dimensions.group("AD", "AF", hidden=True)
    book.save("a.xlsx")
    assert len(take("a.xlsx", kind="roster").staffing.places) == 28


def test_a_forms_weeks_go_by_their_numbers(shop):
    header = "Timestamp,Name,Days you cannot work in week 1,Days you cannot work in week 3"
    shop("a.csv", f"{header}\n2026-11-02 09:00,Ada,Monday,Tuesday", first_day="2027-01-04")
    assert shop.rows("availability", "start") == ["2027-01-04", "2027-01-19"]


def test_days_over_the_end_of_a_month_are_not_put_into_one(team):
    content = 'Name,Date,Available\nAda,2027-01-13,no\nBo,"27, 28, 1, 2 Feb 2027",no'
    assert "row 3" in team.refusal("a.csv", content, kind="availability")


def test_an_empty_name_on_the_same_day_is_an_open_place(take):
    rows = "Ida,2027-01-04,9,17\n,2027-01-04,12,20\nJon,2027-01-05,9,17\n,2027-01-05,12,20"
    assert rota(take, LIST + rows).places == {"Ida": "4 09:00-17:00", "Jon": "5 09:00-17:00"}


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


def test_fixed_pairs_in_a_grid_are_asked_about_once(take):
    content = desk("Lund, Ida", "Roe, Jon", "Berg, Kai", "Lund, Ida")
    assert "1 problem" in take.refusal("a.csv", content, kind="roster")
    assert list(rota(take, content, codes=["Lund, Ida=person"]).places) == ["Ida Lund", "Jon Roe", "Kai Berg"]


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


def test_a_few_hours_of_leave_are_no_whole_day(team):
    content = "Name,From,To,Leave requested (h.)\nAda,2027-03-01,2027-03-01,4\nBo,2027-03-02,2027-03-02,8"
    assert "row 2" in team.refusal("leave.csv", content) and len(team.findings.problems) == 1


def test_one_persons_own_hours_are_no_refusal_of_anothers(shop):
    shop("a.csv", 'Name,Availability\nAda,"Monday: Full Day"\nBo,"Monday: 06:00-14:00\nTuesday: Full Day"')
    assert (shop.can()["Ada"], shop.can()["Bo"]) == ("4 Early, 4 Late", "4 Early, 5 Early, 5 Late")


def test_answers_about_unknown_jobs_of_the_same_hours_are_not_made_one(team):
    content = "Name,Date,Shift,Available\nAda,2027-01-04,Bar,1\nAda,2027-01-04,Door,0"
    codes = ["Bar=17:00-23:00", "Door=17:00-23:00"]
    assert "are no jobs" in team.refusal("a.csv", content, kind="availability", codes=codes)


def test_a_primary_on_a_shift_is_not_on_call_all_day(take):
    content = "Date,Shift 1 primary,Shift 2 primary\n2027-01-04,Ida,Jon\n2027-01-05,Jon,Ida"
    assert "Shift 1 primary=" in take.refusal("a.csv", content, kind="roster")


def test_a_notice_in_capitals_is_asked_about(take):
    team = ["Ida, Jon, Kai, Lu", "Max, Noa, Ole, Pia", "Rae, Sam, Tom"]
    assert "MAIN HALL=ignore" in take.refusal("a.csv", desk(*team, "MAIN HALL"), kind="roster")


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


def test_a_list_of_everybody_has_leave_only_where_it_has_days(team):
    team("leave.csv", "Nome,Inicio,Retorno\nAda,2027-03-01,2027-03-08\nBo,,\nCy,,\nDi,,")
    assert team.rows("leave", "employee end") == ["Ada|2027-03-07"] and "left out 3 rows" in team.said


def test_a_part_of_the_day_in_another_language_is_no_whole_day_of_leave(team):
    assert "which half" in team.refusal("leave.csv", "Name,Date,Turno\nAda,2027-03-01,Mañana")


def test_a_no_to_a_long_shift_is_none_to_a_short_one(shop):
    content = "Name,Date,AM,H24\nAda,2027-01-04,1,0\nBo,2027-01-04,0,0"
    shop("a.csv", content, kind="availability", codes=["AM=06:00-14:00", "H24=06:00-06:00"])
    assert (shop.can(4, 4)["Ada"], shop.can(4, 4)["Bo"]) == ("4 Early", "")


def test_jobs_are_nobodys(team):
    content = "name,start,end\nFair,2027-02-01 09:00,17:00"
    assert "leave out --employee" in team.refusal("jobs.csv", content, employee="Ada")


def test_a_planner_is_read_beside_a_sheet_called_holidays(team):
    planner = [["Name", date(2027, 3, 1), date(2027, 3, 2)], ["Ada", "AL", None]]
    holidays = [["Name", "From", "To"], ["Bo", date(2027, 4, 1), date(2027, 4, 2)]]
    team(workbook_file("a.xlsx", Sheet1=planner, Holidays=holidays), kind="leave")
    assert team.rows("leave", "employee") == ["Ada", "Bo"]
