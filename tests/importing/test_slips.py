"""Made-up rotas and polls as managers type them, each of which has a wrong reading close at hand."""

from datetime import date, timedelta

import pytest

from tests.importing.test_doubts import DAYS, MONDAY, TUESDAY, follow, rota
from tests.support.importer import workbook_file

LIST = "Name,Date,Start,End"
LATE = "Date,Late 14:00-22:00\n2027-01-04,Ida\n2027-01-05,Jon\n2027-01-06,{}\n"


def starts(take):
    return sorted((name, shift.day.isoformat()) for name, shift in take.staffing.places)


def test_a_name_that_is_written_once_holds_for_the_rows_below_it(take):
    rota(take, f"{LIST}\nIda,2027-01-04,9,17\n,2027-01-05,9,17\nJon,2027-01-04,9,17\n,2027-01-06,9,17\n")
    assert take.places == {"Ida": "4 09:00-17:00, 5 09:00-17:00", "Jon": "4 09:00-17:00, 6 09:00-17:00"}


def test_an_open_place_in_a_list_is_nobody_whatever_a_code_says(shop):
    rota(
        shop,
        "Name,Date,Shift\nAda,2027-01-04,Open\nAda,2027-01-06,Open\n,2027-01-05,Late\n",
        codes=["Open=Early"],
    )
    assert shop.places == {"Ada": "4 Early, 6 Early"}


def test_first_and_last_names_go_before_a_number(take):
    rota(take, "First Name,Last Name,Employee ID,Date,Shift\nIda,Berg,100,2027-01-04,8-16\n")
    assert take.rows("employees", "name") == ["Ida Berg"]


@pytest.mark.parametrize(
    "content", ["Date,Volunteer\n2027-01-04,Ada\n", f"{LIST},Type\nAda,2027-01-04,09:00,17:00,Shift\n"]
)
def test_work_is_not_taken_for_leave(shop, content):
    assert "--as roster" in shop.refusal("a.csv", content)


def test_a_sheet_of_shifts_beside_one_of_leave_is_the_rota(take):
    shifts = [LIST.split(","), ["Ida", MONDAY, "09:00", "17:00"]]
    away = [["Name", "From", "To"], ["Ida", TUESDAY, TUESDAY]]
    take(workbook_file("a.xlsx", **{"Shifts": shifts, "Time off": away}), kind="roster")
    assert take.places == {"Ida": "4 09:00-17:00"} and take.rows("leave", "start") == ["2027-01-05"]


def test_two_versions_of_a_rota_are_asked_about_and_an_old_one_is_left_out(take):
    def week(hours):
        return [["Name", MONDAY, TUESDAY], ["Ida", hours, hours]]

    both = workbook_file("a.xlsx", Rota=week("8-16"), Requests=week("16-22"))
    assert follow(take, both, kind="roster").places == {"Ida": "4 08:00-16:00, 5 08:00-16:00"}
    take(workbook_file("b.xlsx", **{"Rota": week("8-16"), "Rota (old)": week("16-22")}), kind="roster")
    assert len(take.staffing.places) == 2 and "Rota (old): left out" in take.said


@pytest.mark.parametrize("rows", ["Ida,8-8 (night),,", "Ida,N 8-8,N 8-8,", "NIGHT STAFF\nIda,8-8,,"])
def test_hours_without_am_or_pm_are_a_nights_where_anything_says_so(take, rows):
    rota(take, f"{DAYS}{rows}\n")
    assert take.rows("jobs", "start end")[0] == "2027-01-04 20:00|2027-01-05 08:00"


def test_a_night_workers_office_hours_stay_in_the_day(take):
    assert rota(take, DAYS + "NIGHT STAFF\nIda,9-5,,\n").places == {"Ida": "4 09:00-17:00"}


def test_the_third_of_three_shifts_round_the_clock_is_asked_about(take):
    content = "Date,7-3,3-11,11-7\n2027-01-04,Ida,Jon,Kai\n2027-01-05,Ida,Jon,Kai\n"
    assert "11:00-19:00 or 23:00-07:00" in take.refusal("a.csv", content, kind="roster")


def test_a_shift_of_twenty_hours_may_be_one_of_eight(take):
    assert "09:00-05:00 or 09:00-17:00" in take.refusal(
        "a.csv", f"{LIST}\nIda,2027-01-04,09:00,05:00\n", kind="roster"
    )


def test_hours_that_end_when_they_start_give_a_question_and_no_fault(take):
    assert "8:00-8:00" in take.refusal("a.csv", DAYS + "Ida,8:00-8:00,OFF,\n", kind="roster")


@pytest.mark.parametrize("label", ["Lunch", "Deliveries", "Version 3"])
def test_a_label_among_the_people_is_asked_about(take, label):
    follow(take, "a.csv", f"{DAYS}Ida,8-16,8-16,\nJon,,8-16,8-16\n{label},12-13,12-13,\n", kind="roster")
    assert take.rows("employees", "name") == ["Ida", "Jon"]


@pytest.mark.parametrize("cell", ["Jon sick", "Jon AL", "Cancelled", "Geschlossen", "Vacancy"])
def test_a_word_for_nobody_among_names_is_no_person(take, cell):
    assert rota(take, LATE.format(cell)).places == {"Ida": "4 Late", "Jon": "5 Late"}


def test_a_part_of_a_shift_is_not_saved_whole(take):
    content = LATE.format("Ida (until 18:00)")
    assert "a part of the shift" in take.refusal("a.csv", content, kind="roster")
    rota(take, content, codes=["Ida (until 18:00)=Ida (14:00-18:00)"])
    assert "Late|2027-01-06 14:00|2027-01-06 18:00" in take.rows("jobs", "name start end")


@pytest.mark.parametrize("cell", ['"Ida Berg\nSenior carer"', "1. Ida Berg", "Ida Berg 07700 900123"])
def test_what_stands_around_a_name_is_no_part_of_it(take, cell):
    assert rota(take, f"{DAYS}{cell},8-16,,\n").rows("employees", "name") == ["Ida Berg"]


@pytest.mark.parametrize("slip", ["Ida Bregman", "Ida"])
def test_a_name_that_is_mistyped_or_short_in_another_week_is_asked_about(take, slip):
    content = f"{DAYS}Ida Bergman,8-16,8-16,8-16\n\nName,11 Jan 2027,12 Jan 2027\n{slip},8-16,\n"
    assert "much like Ida Bergman" in take.refusal("a.csv", content, kind="roster")
    assert list(rota(take, content, codes=[f"{slip}=Ida Bergman"]).places) == ["Ida Bergman"]


def test_a_week_of_daily_hours_is_a_shift_on_each_day(take):
    rota(take, "From,To,Name,Shift\n2027-01-04,2027-01-10,Ida,07:00-15:00\n")
    assert len(take.staffing.places) == 7


@pytest.mark.parametrize("weeks", [("2027-01-04", "2027-01-11"), ("1", "2")])
def test_a_column_of_weeks_beside_the_names_dates_their_rows(take, weeks):
    rota(take, "Week,Name,Mon,Tue\n{},Ida,8-16,off\n{},Ida,off,8-16\n".format(*weeks), first_day="2027-01-04")
    assert take.places == {"Ida": "4 08:00-16:00, 12 08:00-16:00"}


def test_many_weeks_down_the_side_stay_in_their_year(take):
    weeks = [MONDAY + timedelta(weeks=number) for number in range(25)]
    rota(take, "Week,Mon,Tue\n" + "".join(f"{day:%d %b},Ida,Jon\n" for day in weeks), first_day="2027-01-04")
    assert starts(take)[-1] == ("Jon", "2027-06-22")


def test_blocks_of_other_hours_are_the_same_week(take):
    content = "Time,Mon,Tue\n06:00-14:00,Ida,Jon\n\nTime,Mon,Tue\n14:00-22:00,Jon,Ida\n"
    assert rota(take, content, first_day="2027-01-04").staffing.period.last == TUESDAY


@pytest.mark.parametrize("days", ["27/01/2027,28/01/2027,,30/01/2027", "4 Jan 2027,5 Jan,5 Jan,7 Jan"])
def test_a_day_whose_heading_is_missing_or_doubled_is_refused(take, days):
    assert "have no heading" in take.refusal("a.csv", f"Name,{days}\nIda,8-16,,9-17,8-16\n", kind="roster")


def test_a_titles_year_does_not_settle_days_over_new_year(take):
    content = "Rota 2027\nName,30 Dec,31 Dec,1 Jan\nIda,8-16,8-16,8-16\n"
    assert follow(take, "a.csv", content, kind="roster").staffing.period.last == date(2027, 1, 1)


def test_spanish_initials_are_weekdays(take):
    assert rota(take, "Nombre,L,M,X,J,V\nIda,,,8-16,,\n", first_day="2027-01-04").places == {
        "Ida": "6 08:00-16:00"
    }


def test_a_note_that_cancels_a_row_is_not_passed_over(take):
    rows = "Ida,2027-01-04,09:00,17:00,\nJon,2027-01-04,09:00,17:00,Annual leave\n"
    follow(take, "a.csv", f"{LIST},Notes\n{rows}", kind="roster")
    assert list(take.places) == ["Ida"] and take.rows("leave", "employee") == ["Jon"]


def test_hours_in_a_remark_beside_a_name_yield_to_the_rows_own(take):
    assert rota(take, f"{LIST}\nIda (break 12-1),2027-01-04,09:00,17:00\n").places == {"Ida": "4 09:00-17:00"}


def test_a_remark_with_a_number_is_no_part_of_a_jobs_name(take):
    rota(take, DAYS + "Ida" + ",Till (clinic week 2) (09:00-13:00)" * 2 + ",\n")
    assert set(take.rows("jobs", "name")) == {"Till"}


@pytest.mark.parametrize(
    "key", ["Key,P,07:00-15:00,Q,14:00-22:00", '"Key: P = 07:00-15:00, Q = 14:00-22:00"']
)
def test_a_key_may_run_along_one_row(take, key):
    rota(take, f"{DAYS}Ida,P,Q,\n\n{key}\n")
    assert take.rows("jobs", "start end") == [
        "2027-01-04 07:00|2027-01-04 15:00",
        "2027-01-05 14:00|2027-01-05 22:00",
    ]


def test_a_files_own_key_goes_before_a_remembered_code(take):
    take.memory = {}
    rota(take, DAYS + "Ida,P,,\n", codes=["P=07:00-15:00"])
    rota(take, "Name,Mon 1 Feb 2027,Tue 2 Feb\nIda,P,\n\nP = 06:00-14:00\n")
    assert take.rows("jobs", "start")[-1] == "2027-02-01 06:00"


def test_half_a_days_leave_leaves_the_work_beside_it(take):
    rota(take, DAYS + "Ida,09:00-13:00 / AL pm,,\n", codes=["AL pm=annual leave 13:00-17:00"])
    assert take.places == {"Ida": "4 09:00-13:00"} and take.rows("leave", "start") == ["2027-01-04 13:00"]


@pytest.mark.parametrize("rows", ['Ida,"07:00\n15:00",,', "Ida,07:00,,\n,15:00,,"])
def test_a_start_may_stand_over_its_end(take, rows):
    assert rota(take, f"{DAYS}{rows}\n").places == {"Ida": "4 07:00-15:00"}


def test_a_role_that_is_written_once_before_the_names_holds_for_the_group(take):
    rota(take, DAYS.replace("Name", "Role,Name") + "Nurse,Ida,8-16,,\n,Jon,,8-16,\nCook,Kai,,,8-16\n")
    assert take.rows("employees", "role") == ["Nurse", "Nurse", "Cook"]


def test_a_range_may_take_in_an_empty_column(take):
    rota(take, "Shift,Notes,4 Jan 2027,5 Jan 2027\nDesk 9-17,,Ida,Jon\n", shifts="A2:B2")
    assert take.places == {"Ida": "4 Desk", "Jon": "5 Desk"}


@pytest.mark.parametrize("cell", ["not available", "OFF", ""])
def test_a_no_in_place_of_the_hours_is_a_no(shop, cell):
    shop("a.csv", f"Name,Day,From,To\nAda,Monday,06:00,14:00\nAda,Tuesday,{cell},\n", kind="availability")
    assert shop.can()["Ada"] == "4 Early"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("unavailability.csv", "Name,Date\nAda,2027-01-04\n"),
        ("a.csv", "Name,Mon,Tue\nAda,X,\nBo,,X\n\nX = not available\n"),
        ("a.csv", "Timestamp,Name,Any days to avoid?\n2027-01-02 09:00,Ada,Monday\n"),
    ],
)
def test_when_somebody_cannot_work_is_not_turned_round(shop, name, content):
    assert shop(name, content, kind="availability").can()["Ada"] == "5 Early, 5 Late"


def test_a_not_in_brackets_does_not_turn_a_question_round(shop):
    shop("a.csv", "Timestamp,Name,Which days can you work? (skip if not sure)\n2027-01-02 09:00,Ada,Monday\n")
    assert shop.rows("availability", "available repeat") == ["yes|mon"]


def test_a_person_may_have_a_line_for_each_shift(shop):
    shop("a.csv", "Name,Shift,Mon,Tue\nAda,Early,Y,N\nAda,Late,N,Y\n", kind="availability")
    assert shop.can()["Ada"] == "4 Early, 5 Late"


def test_from_opening_and_until_closing(shop):
    shop("a.csv", "Name,Mon,Tue\nAda,open-2pm,2pm-close\n", kind="availability")
    assert shop.can()["Ada"] == "4 Early, 5 Late"


@pytest.mark.parametrize("cell", ["no earlies", "O"])
def test_an_answer_that_only_looks_like_a_no_is_asked_about(shop, cell):
    assert f"'{cell}': this is neither" in shop.refusal(
        "a.csv", f"Name,Mon,Tue\nAda,{cell},X\n", kind="availability"
    )


def test_times_after_the_days_under_another_header_limit_no_answer(shop):
    shop("a.csv", "Name,Mon,Tue,School run\nAda,yes,no,06:00-14:00\nBo,yes,no,\n", kind="availability")
    assert shop.can()["Ada"] == "4 Early, 4 Late"


def test_a_sign_up_list_may_have_several_columns_of_names(shop):
    rows = "2027-01-04,Early,Ada,Bo\n2027-01-04,Late,,\n"
    shop("a.csv", "Date,Shift,Volunteer 1,Volunteer 2\n" + rows, kind="availability")
    assert shop.rows("availability", "employee available job") == ["Ada|yes|Early", "Bo|yes|Early"]
