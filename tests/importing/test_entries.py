"""Grids, lists and forms give the same entries, so what one layout can say the others can too.

The files are made up.
"""

from datetime import date

import pytest

from tests.importing.test_doubts import DAYS, MONTH, follow, rota
from tests.support.importer import workbook_file

NUMBERED = f"Name,{MONTH}\nIda{',1,2,x' * 10},1\nJon{',2,x,1' * 10},2\n"


@pytest.mark.parametrize("totals", ["", "Early" + ",1,2,3" * 10 + ",4\n"])
def test_the_numbers_of_days_and_totals_are_no_key_to_codes_that_are_numbers(take, totals):
    message = take.refusal("a.csv", NUMBERED + totals, kind="roster", first_day="2027-01-01")
    assert "--code '1=" in message and "--code '2=" in message


def test_a_key_names_its_code_after_the_shift_and_not_by_the_number_of_its_row(take):
    key = "1,Office - G,09:00-17:00\n2,Morning - 1,06:00-14:00\n3,Evening - 2,14:00-22:00\n\n"
    rota(take, key + NUMBERED, first_day="2027-01-01")
    assert "Morning 06:00-14:00 and Evening 14:00-22:00" in take.said


def test_a_code_that_the_key_explains_in_two_ways_is_asked_about(take):
    content = DAYS + "Ida,P,P,\n\nP = 06:00-14:00\nP = 14:00-22:00\n"
    assert "--code 'P=" in take.refusal("a.csv", content, kind="roster")


def test_a_code_that_begins_with_0_is_no_day_off(take):
    assert "'0 - Till'" in take.refusal("a.csv", DAYS + "Ida,0 - Till,8-16,\n", kind="roster")


def test_a_row_of_zeros_is_a_count_where_nobody_else_has_one(take):
    content = DAYS + "Guests,0,0,0\n\nIda,8-16,,8-16\nJon,,8-16,\n"
    assert rota(take, content).rows("employees", "name") == ["Ida", "Jon"]


def test_a_heading_of_several_weekdays_stands_for_each(take):
    rota(take, "Name,Mon-Wed,Weekend\nIda,8-16,\nJon,,8-16\n", first_day="2027-01-04")
    days = {name: [shift[:2].strip() for shift in own.split(", ")] for name, own in take.places.items()}
    assert days == {"Ida": ["4", "5", "6"], "Jon": ["9", "10"]}


@pytest.mark.parametrize(
    "content",
    [
        "Name,Day0,Day1,Day2,Day3,Day4,Day5,Day6\nIda,8-16,,8-16,,,,\n",
        "Name,Day,Shift\nIda,0,8-16\nIda,2,8-16\n",
    ],
)
def test_days_may_count_from_0(take, content):
    assert rota(take, content, first_day="2027-01-04").places == {"Ida": "4 08:00-16:00, 6 08:00-16:00"}


def test_numbered_weekdays_are_asked_about(take):
    content = "Name,Day of week,From,To\nIda,1,08:00,12:00\n"
    assert "--code '1=mon'" in take.refusal("a.csv", content, kind="availability")
    take("a.csv", kind="availability", codes=["1=sun"])
    assert take.rows("availability", "repeat") == ["sun"]


def test_times_with_an_offset_become_the_workplaces(take):
    rota(take, "Name,Start,End\nIda,2027-01-04T08:00:00Z,2027-01-04T16:00:00Z\n")
    assert take.places == {"Ida": "4 09:00-17:00"}


def test_a_programs_one_date_for_all_times_yields_to_the_column_of_dates(take):
    rows = "Ida,2027-01-04,{} 08:00,{} 16:00\nJon,2027-01-05,2020-06-01 08:00,2020-06-01 16:00\n"
    rota(take, "Name,Date,Start,End\n" + rows.format("2020-06-01", "2020-06-01"))
    assert take.places == {"Ida": "4 08:00-16:00", "Jon": "5 08:00-16:00"}
    other = "Name,Date,Start,End\n" + rows.format("2027-01-04", "2027-01-04")
    assert "is not on the date beside it" in take.refusal("a.csv", other, kind="roster")


def test_a_lists_headings_and_counts_of_groups_are_left_out(take):
    rows = "Kitchen,,,,\n,2027-01-04,8-16,Prep,Ida\n,,,Count: 1,\nBar,,,,\n,2027-01-05,8-16,Till,Jon\n"
    assert rota(take, ",Date,Time,Shift,Employee\n" + rows).places == {"Ida": "4 Prep", "Jon": "5 Till"}


@pytest.mark.parametrize("cell", ['"Ida Berg\nJon Holm"', "\"['Ida Berg', 'Jon Holm']\""])
def test_a_lists_cell_may_hold_names_on_lines_or_as_a_program_lists_them(take, cell):
    assert set(rota(take, f"Date,Shift,Staff\n2027-01-04,8-16,{cell}\n").places) == {"Ida Berg", "Jon Holm"}


def test_somebody_may_have_the_number_0(take):
    assert set(rota(take, "Staff ID,Date,Shift\n0,2027-01-04,8-16\n1,2027-01-04,8-16\n").places) == {"0", "1"}


def test_a_list_in_which_nobody_works_is_refused(take):
    assert "nobody works" in take.refusal("a.csv", "Name,Date,Shift\nIda,2027-01-04,OFF\n", kind="roster")


def test_a_column_that_tells_like_rows_apart_is_not_passed_over(take):
    rows = [f"{name},2027-01-04,{part}" for name in ("Ida", "Jon") for part in ("FN,yes", "AN,no")]
    content, codes = "\n".join(["Name,Date,Part,Available", *rows]), ["FN=08:00-12:00", "AN=12:00-16:00"]
    follow(take, "a.csv", content, kind="availability", codes=codes)
    assert take.rows("availability", "end available")[:2] == ["2027-01-04 12:00|yes", "2027-01-04 16:00|no"]


def test_a_list_of_windows_for_several_days_holds_on_each(shop):
    shop(
        "a.csv",
        "Name,Start date,End date,Shift,From,To\nAda,2027-01-04,2027-01-05,,06:00,14:00\n",
        kind="availability",
    )
    assert shop.can()["Ada"] == "4 Early, 5 Early"


def test_a_list_of_availability_may_answer_with_hours_or_jobs(shop):
    shop("a.csv", "Name,Day,Availability\nAda,Mon,Late\nAda,Tue,06:00-14:00\n", kind="availability")
    assert shop.rows("availability", "available repeat job") == ["yes|mon|Late", "yes|tue|"]


def test_a_yes_is_for_the_usual_hours_beside_the_name(shop):
    shop(
        "a.csv", "Name,Mon,Tue,From,To\nAda,yes,no,06:00,14:00\nBo,yes,yes,14:00,22:00\n", kind="availability"
    )
    assert [shop.can()[name] for name in ("Ada", "Bo")] == ["4 Early", "4 Late, 5 Late"]


def test_a_sign_up_sheet_has_names_in_its_cells(shop):
    shop("a.csv", 'Date,Early,Late\n2027-01-04,"Ada, Bo",\n2027-01-05,Bo,Ada\n', kind="availability")
    assert [shop.can()[name] for name in ("Ada", "Bo")] == ["4 Early, 5 Late", "4 Early, 5 Early"]


def test_one_persons_week_is_that_of_the_flag_or_of_the_sheets_name(shop):
    week = [["", "Mon", "Tue"], ["Early", "x", ""], ["Late", "", "x"]]
    content = "\n".join(map(",".join, week))
    assert "--employee" in shop.refusal("a.csv", content, kind="availability")
    assert shop("a.csv", kind="availability", employee="Cy").can()["Cy"] == "4 Early, 5 Late"
    shop(workbook_file("a.xlsx", Ada=week, Bo=week), kind="availability")
    assert shop.can()["Ada"] == shop.can()["Bo"] == "4 Early, 5 Late"


def test_further_times_below_a_day_are_that_days(shop):
    rows = "2027-01-04 06:00-14:00,◯,x\n14:00-22:00,x,△\n2027-01-05 06:00-14:00,x,◯\n14:00-22:00,◯,x\n"
    shop("a.csv", "Date,Ada,Bo\n" + rows, kind="availability")
    assert [shop.can()[name] for name in ("Ada", "Bo")] == ["4 Early, 5 Late", "4 Late?, 5 Early"]


def test_a_polls_times_are_found_beside_any_headers(shop):
    content = (
        ",,2027-01-04,,2027-01-05,\nNick,Mail to"
        + ",06:00-14:00,14:00-22:00" * 2
        + "\nAda,a@example.org,OK,,,OK\n"
    )
    assert (
        shop("a.csv", content + "Bo,b@example.org,,OK,,\n", kind="availability").can()["Ada"]
        == "4 Early, 5 Late"
    )


def test_a_forms_time_stamp_does_not_put_its_answers_on_the_24_hour_clock(take):
    take("a.csv", "Timestamp,Name,Monday\n2027-01-02 17:02,Ida,1:30-2:30\n", kind="availability")
    assert take.rows("availability", "start")[0].endswith("13:30")


def test_a_number_is_no_answer_about_a_day(shop):
    assert "--code '6=no'" in shop.refusal("a.csv", DAYS + "Ada,6,yes,no\n", kind="availability")


def test_whole_days_that_are_pending_or_approved_are_leave(shop):
    shop(
        "requests.csv",
        "Name,From,To,Status\nAda,2027-02-01,2027-02-03,Pending\nBo,2027-02-08,2027-02-08,Approved\n",
    )
    assert shop.rows("leave", "employee status") == ["Ada|requested", "Bo|approved"]


def test_a_second_table_below_the_days_is_asked_about(take):
    days = "".join(f"2027-01-0{day},{name}\n" for day, name in zip("4567", ["Ida", "Jon"] * 2, strict=True))
    follow(
        take, "a.csv", f"Date,Desk 9-17\n{days}\nReserves\n2027-01-05,Kai\n2027-01-06,Lev\n", kind="roster"
    )
    assert take.places == {"Ida": "4 Desk, 6 Desk", "Jon": "5 Desk, 7 Desk"}


def test_a_lone_day_among_the_lines_is_not_passed_over(take):
    content = "Shift,4 Jan 2027,5 Jan 2027\nDesk 9-17,Ida,Jon\n\n,11 Jan 2027,\nDesk 9-17,Kai,\n"
    assert "has a day" in take.refusal("a.csv", content, kind="roster")


def test_a_range_of_names_hides_no_day(take):
    content = "Name,4 Jan 2027,5 Jan 2027,6 Jna 2027,7 Jan 2027\nIda,8-16,,8-16,\n"
    assert "looks like a day's" in take.refusal("a.csv", content, kind="roster", people="A2:A2")


def test_the_names_may_stand_before_the_days(take):
    rota(take, "Ida,Jon,Date\n8-16,,2027-01-04\n,8-16,2027-01-05\n", people="A1:B1", days="C2:C3")
    assert take.places == {"Ida": "4 08:00-16:00", "Jon": "5 08:00-16:00"}


def test_a_line_apart_with_none_of_the_others_entries_is_asked_about(take):
    content = DAYS + "Ida,8-16,,8-16\nJon,,8-16,\n\nSummary of the month,Handbook,,Figures\n"
    assert "stands apart" in take.refusal("a.csv", content, kind="roster")


@pytest.mark.parametrize("name", ["Drawn up by: Kai", "Psalm 8.1-12"])
def test_a_new_name_with_a_colon_or_a_reference_is_asked_about(take, name):
    content = f"Date,Desk 9-17\n2027-01-04,Ida\n2027-01-05,Jon\n2027-01-06,{name}\n"
    assert set(follow(take, "a.csv", content, kind="roster").places) == {"Ida", "Jon"}


def test_names_that_may_be_joined_by_a_capital_are_offered_as_several(take):
    content = "Date,Desk 9-17\n2027-01-04,IDA\n2027-01-05,IDA E JON\n"
    assert follow(take, "a.csv", content, kind="roster").places == {"IDA": "4 Desk, 5 Desk", "JON": "5 Desk"}


def test_two_people_may_keep_the_remarks_that_tell_them_apart(take):
    follow(take, "a.csv", DAYS + "Kai,8-16,,\nKai (B),,8-16,\n", kind="roster")
    assert set(take.places) == {"Kai", "Kai (B)"}


def test_many_people_a_day_without_hours_are_not_on_duty_all_day(take):
    follow(take, "a.csv", DAYS + "".join(f"{name},1,1,1\n" for name in ("Ida", "Jon", "Kai")), kind="roster")
    assert take.rows("jobs", "name start people") == ["Duty|2027-01-04 09:00|3"]


def test_rows_of_dates_below_a_header_are_a_list_and_no_planner(take):
    rows = [["Wer", "Frist", "Von", "Bis"]] + [
        [name, date(2027, 6, 30), date(2027, 1, at), date(2027, 2, at)] for at, name in enumerate("ABCDEF", 4)
    ]
    file = workbook_file("a.xlsx", Plan=rows)
    assert "--column 'Wer=employee'" in take.refusal(file, kind="leave")
