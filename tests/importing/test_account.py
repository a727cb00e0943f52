"""What a reading leaves out is held against the sheet. The files are made up."""

from datetime import date
from pathlib import Path

import pytest

from tests.importing.test_doubts import follow, rota
from tests.support.importer import workbook_file

WEEK = [f"2027-01-{day:02}" for day in range(4, 9)]


def lines(header, *columns):
    return "\n".join([header, *map(",".join, zip(*columns, strict=True))])


@pytest.mark.parametrize("header", ["kto,date,zmiana", "utente,data,turno"])
def test_names_before_days_that_run_down_are_no_title(take, header):
    content = lines(header, ["Ida", "Jon", "Kai", "Ida", "Jon"], WEEK, ["8-16"] * 4 + ["12-20"])
    follow(take, "a.csv", content, kind="roster")
    assert take.places["Jon"] == "5 08:00-16:00, 8 12:00-20:00" and len(take.places) == 3


def test_a_list_of_leave_is_no_planner_of_one_person(take):
    content = lines("nurse,date,type", ["Ida", "Jon", "Kai", "Ida", "Jon"], WEEK, ["leave"] * 5)
    take("a.csv", content, kind="leave")
    assert take.rows("leave", "employee") == ["Ida", "Jon", "Kai", "Ida", "Jon"]


def test_times_among_names_are_no_totals_and_no_range_hides_them(take):
    starts, ends = (
        ["09:00", "10:00", "09:00", "11:00", "09:00"],
        ["17:00", "18:00", "15:00", "19:00", "17:00"],
    )
    rows = lines(
        "", WEEK, ["Ida", "Jon", "Ida", "Kai", "Jon"], starts, ends, ["Kai", "Ida", "Jon", "Jon", "Ida"]
    )
    assert "column C '09:00': this column says" in take.refusal("a.csv", rows.strip(), kind="roster")
    assert "column C" in take.refusal("a.csv", kind="roster", shifts="B1:E1")


def test_a_column_of_yes_and_no_holds_no_names(take):
    content = lines(
        "Date,Desk 9-17,Busy day", WEEK, ["Ida", "Jon"] * 2 + ["Ida"], ["No", "Yes", "No", "No", "Yes"]
    )
    assert follow(take, "a.csv", content, kind="roster").rows("employees", "name") == ["Ida", "Jon"]


def test_lines_below_the_totals_are_no_people_or_roles(take):
    content = (
        f"Name,{','.join(WEEK)}\nIda{',8-16' * 5}\nJon{',12-20' * 5}\nTotal{',2' * 5}\nMonths\nNovember\n"
    )
    assert rota(take, content).rows("employees", "name role") == ["Ida|", "Jon|"]


def test_free_hours_under_unusual_headers_are_not_whole_days(take):
    take("a.csv", "name,day,start_free,end_free\nIda,Monday,8,13\nJon,Monday,12,20\n", kind="availability")
    assert [row[-5:] for row in take.rows("availability", "end")] == ["13:00", "20:00"]


def test_answers_for_parts_of_a_rows_day(shop):
    shop("a.csv", "name,date,Early,Late\nAda,2027-01-04,1,0\nAda,2027-01-05,0,1\n", kind="availability")
    assert shop.can()["Ada"] == "4 Early, 5 Late"


def test_an_answer_under_an_unusual_header_is_not_taken_for_a_yes(shop):
    follow(shop, "a.csv", "name,date,kann\nAda,2027-01-04,ja\nAda,2027-01-05,nein\n", kind="availability")
    assert shop.can()["Ada"] == "4 Early, 4 Late"


def test_the_hours_of_a_part_of_the_day_are_not_guessed(take):
    assert "Morning=" in take.refusal("a.csv", "name,day,shift\nIda,Monday,Morning\n", kind="availability")
    take("a.csv", kind="availability", codes=["Morning=07:00-11:00"])
    assert take.rows("availability", "end")[0].endswith("11:00")


def test_leave_with_its_last_day_and_status_under_unusual_headers(shop):
    rows = "Ada,2027-01-04,2027-01-08,approved\nBo,2027-01-11,2027-01-12,rejected\n"
    follow(shop, "a.csv", f"name,start,sampai,keputusan\n{rows}", kind="leave")
    assert shop.rows("leave", "employee start end") == ["Ada|2027-01-04|2027-01-08"]


def test_a_row_that_is_cancelled_or_has_no_shift_is_no_place(take):
    rows = (
        "1,Ida,2027-01-04,8-16,no\n2,Jon,2027-01-04,8-16,yes\n3,Kai,2027-01-05,,no\n4,Jon,2027-01-05,8-16,\n"
    )
    rota(take, f"shift_id,name,date,time,is_cancelled\n{rows}")
    assert take.places == {"Ida": "4 08:00-16:00", "Jon": "5 08:00-16:00"}
    assert "as cancelled: row 3" in take.said and "as without a shift: row 4" in take.said


@pytest.mark.parametrize("third", ["Ida Berg", "Kai, Ida Berg, Lu"])
def test_the_whole_column_tells_a_crew_from_last_name_first(take, third):
    rota(take, f'Date,Time,Name\n2027-01-04,8-16,"Ida Berg, Jon Ito"\n2027-01-05,8-16,"{third}"\n')
    assert take.places["Jon Ito"] == "4 08:00-16:00"


def test_the_column_of_names_that_is_offered_is_that_of_people(take):
    follow(take, "a.csv", "RequestId,WorkerRef,Start\nR1,E5,2027-01-04\nR2,E5,2027-01-06\n", kind="leave")
    assert take.rows("employees", "name") == ["E5"]


def test_the_first_day_that_is_offered_has_room_for_every_heading(take, monkeypatch):
    monkeypatch.setattr("tests.support.importer.TODAY", date(2027, 2, 1))
    follow(take, "a.csv", f"Name,{','.join(map(str, range(1, 32)))}\nIda{',8-16' * 31}\n", kind="roster")
    assert len(take.staffing.places) == 31


@pytest.mark.parametrize("role", ["Nurse", "Volunteer", "Carer"])
def test_a_first_person_whose_role_is_also_a_header_is_no_row_of_headings(take, role):
    rota(take, f"Name,Role,{WEEK[0]},{WEEK[1]}\nIda,{role},8-16,\nJon,Cook,,8-16\n")
    assert take.places == {"Ida": "4 08:00-16:00", "Jon": "5 08:00-16:00"}


def test_first_and_last_days_under_unusual_headers_are_no_planner(take):
    lasts = [f"2027-02-{day:02}" for day in range(1, 6)]
    content = lines("du,au,motif,qui", WEEK, lasts, ["congé"] * 5, ["Ida", "Jon", "Kai", "Ida", "Jon"])
    assert "--column 'qui=employee'" in take.refusal("a.csv", content, kind="leave")
    assert "'au=end_date'" in take.refusal("a.csv", kind="leave", columns=["qui=employee", "du=start"])


def test_it_is_asked_which_edge_has_the_people_where_every_cell_has_hours(take):
    content = lines("Date,Ida,Jon", WEEK, ["Desk (8-16)"] * 5, ["Door (12-20)"] * 5)
    assert follow(take, "a.csv", content, kind="roster").rows("employees", "name") == ["Ida", "Jon"]


def test_shifts_with_uneven_starts_get_no_ends(take):
    content = f"Time,{WEEK[0]},{WEEK[1]}\n07:00,Ida,Jon\n15:00,Jon,Kai\n21:00,Kai,Ida\n"
    assert "its start and end" in take.refusal("a.csv", content, kind="roster")
    assert rota(take, content.replace("21:00", "23:00")).places["Ida"] == "4 07:00-15:00, 5 23:00-07:00"


def test_a_slot_of_a_form_that_nobody_ticked_is_a_no(shop):
    shop("a.csv", "Timestamp,Name,2027-01-04 06:00-14:00,2027-01-04 14:00-22:00\n2026-12-01 09:00,Ada,Y,\n")
    assert shop.can(4, 4)["Ada"] == "4 Early"


@pytest.mark.parametrize(
    ("content", "worked"),
    [
        ('Name,Date,Time\nIda,2027-01-04,"9-12, 14-18"', "4 09:00-12:00, 4 14:00-18:00"),
        ("Shift,2027-01-04,2027-01-05\n9-12 & 14-18,Ida,\n12-20,Jon,Jon", "4 09:00-12:00, 4 14:00-18:00"),
        ('Name,Date,Time\nIda,"2027-01-04, 2027-01-06",8-16', "4 08:00-16:00, 6 08:00-16:00"),
        ('Name,Day,Time\nIda,"Mon, Wed",8-16', "4 08:00-16:00, 6 08:00-16:00"),
        ("Name,Day,Time\nIda,Mon-Tue,8-16", "4 08:00-16:00, 5 08:00-16:00"),
        ("Name,2027-01-04,2027-01-05\nIda,8-16 cancelled,8-16\nJon,8-16 cancelled,", "5 08:00-16:00"),
        ("Name,Shift,2027-01-04,2027-01-05\nIda,07:00-16:00,x,OFF\nJon,10:00-19:00,OFF,x", "4 07:00-16:00"),
        ("Name,Start,End,2027-01-04,2027-01-05\nIda,07:00,16:00,1,0\nJon,10:00,19:00,0,1", "4 07:00-16:00"),
    ],
)
def test_all_of_a_cell_and_of_a_row_counts(take, content, worked):
    assert rota(take, content, first_day="2027-01-04").places["Ida"] == worked


@pytest.mark.parametrize(
    ("kind", "content", "said"),
    [
        ("roster", "Name,2027-01-04,2027-01-05\nIda,9-5,9-5\nJon,8,7.5\nKai,9-5,9-5", "'Jon=person'"),
        (
            "roster",
            "Name,Shift,2027-01-04,2027-01-05\nIda,07:00-16:00,,WO\nJon,10:00-19:00,WO,",
            "usual shifts",
        ),
        ("roster", "Name,2027-01-04,2027-01-05\nIda,o,WO\nJon,WO,o", "nobody works"),
        ("roster", "Name,2027-01-04,2027-01-05\nIda,8-16,#REF!", "formula"),
        (
            "roster",
            "Name,Date,Time,Sort\nIda,2027-01-04,8-16,Work\nJon,2027-01-04,8-16,Vacation",
            "'Sort=status'",
        ),
        (
            "roster",
            "Name,Date,Time,Covered by\nIda,2027-01-04,8-16,Jon\nJon,2027-01-05,8-16,",
            "names people",
        ),
        ("roster", "Name,2027-01-04,2027-01-05\nIda,9-5,9-5\nOpening hours,8-20,8-18", "one person's name"),
        (
            "roster",
            "Shift,2027-01-04,2027-01-05\nEarly 6-14,Ida,Jon\nLate 14-22,Jon,Ida or Kai",
            "one person's name",
        ),
        ("roster", "Date,Primary,Holiday\n2027-01-05,Ida,\n2027-01-06,Jon,Epiphany", "'Epiphany=ignore'"),
        ("roster", "Name,2027-01-04,,2027-01-05,\n,Plan,Real,Plan,Real\nIda,9-17,9-18,9-17,10-17", "overlap"),
        ("roster", "Name,2027-01-04,2027-01-05\nIda,9-5 lunch 12-1,9-5", "as a break does"),
        ("roster", "Name,Date,Start,End\nIda,2027-01-04,00:00,00:00\nJon,2027-01-04,09:00,17:00", "24 hours"),
        ("roster", "Name,Date,Time,Status\nIda,2027-01-04,8-16,No show", "whether the shift stands"),
        ("roster", "Name,Date,Hours\nIda,2027-01-04,4\nJon,2027-01-04,8", "when it starts"),
        ("availability", "Name,Mon,Tue\nIda,9-5,except 9-12\nJon,9-5,9-5", "'except 9-12'"),
        ("availability", "Name,Mon,Tue\nIda,9-5,no mornings\nJon,9-5,9-5", "'no mornings'"),
        ("availability", "Name,Mon,Tue\nIda,9-5,class 9-11\nJon,9-5,9-5", "'class 9-11'"),
        ("availability", 'Name,Available days,Start,End\nIda,"Mon, Tue",09:00,13:00', "may limit"),
        ("availability", "Name,Date,Hours left\nIda,2027-01-04,0\nIda,2027-01-05,6", "taken for granted"),
        ("availability", "Name,Date,Status\nIda,2027-01-04,blocked", "column Status"),
        (
            "leave",
            "101,2027-01-04,Sick\n102,2027-01-05,Other\n103,2027-01-06,Trip\n101,2027-01-07,Sick",
            "no header",
        ),
        (
            "roster",
            "\n".join([",kto,od kiedy", *(f"{at},P{at},2027-02-{at + 9}" for at in range(1, 9))]),
            "is a list",
        ),
        ("availability", "Name,Date,Reason\nIda,2027-01-04,Vacation", "'Reason=available'"),
        ("leave", "Name,Date,Session\nIda,2027-01-04,AM", "which half"),
        ("leave", "Name,Date,Half day\nIda,2027-01-04,Yes", "which half"),
        ("leave", "Name,Date,Estado\nIda,2027-01-04,Pendiente", "'Estado=status'"),
        ("leave", "Name,Date,is_approved\nIda,2027-01-04,False", "'is_approved=status'"),
        ("leave", 'Name,Dates\nIda,"2027-01-04, 2027-01-06"', "column Dates"),
    ],
)
def test_what_would_change_the_meaning_of_a_row_is_not_passed_over(take, kind, content, said):
    assert said in take.refusal("a.csv", content, kind=kind)


def test_a_yes_under_unavailable_is_a_no(shop):
    shop("a.csv", "Name,Date,Unavailable\nAda,2027-01-04,yes\nAda,2027-01-05,no", kind="availability")
    assert shop.can()["Ada"] == "5 Early, 5 Late"


@pytest.mark.parametrize(
    "content",
    [
        "Nome,Ausente\nIda,\nJon,2027-01-04\nKai,2027-01-05\nLu,2027-01-06",
        "Ida,09:00-10:00,13:00-14:00\nJon,10:00-11:00,15:00-16:00\nKai,09:00-10:00,",
    ],
)
def test_the_first_entries_are_no_headings(take, content):
    assert "no row of days" in take.refusal("a.csv", content, kind="availability")


def test_a_day_past_the_twelfth_under_a_year_is_no_month(take):
    rota(take, "Rota 2027\nName,31.01.,01.02.\nIda,8-16,8-16")
    assert take.places == {"Ida": "31 08:00-16:00, 1 08:00-16:00"}


def test_days_under_a_negative_header_are_days_off(shop):
    shop("a.csv", "Name,Not on\nAda,2027-01-04", kind="availability", columns=["Not on=date"])
    assert shop.can()["Ada"] == "5 Early, 5 Late"


@pytest.mark.parametrize("header", ["Date,Night duty,Day duty", "Date,Desk 9-17,On call"])
def test_a_duty_beside_other_shifts_is_not_taken_to_last_all_day(take, header):
    assert "with its hours" in take.refusal(
        "a.csv", f"{header}\n2027-01-04,Ida,Jon\n2027-01-05,Jon,Ida", kind="roster"
    )


def test_weekdays_in_an_unknown_language_are_no_person(take):
    days = [f"2027-01-{day:02}" for day in range(4, 25)]
    rota(take, lines("Date,요일,Ida,Jon", days, list("월화수목금토일") * 3, ["8-16"] * 21, ["12-20"] * 21))
    assert take.rows("employees", "name") == ["Ida", "Jon"]


def test_a_sheet_for_each_day_with_its_hours_across_the_top(take):
    sheets = {day: [["09:00-12:00", "12:00-15:00"], ["Ida", "Jon"], ["Kai", "Lu"]] for day in WEEK[:2]}
    take(workbook_file("a.xlsx", **sheets), kind="roster")
    assert take.places["Kai"] == "4 09:00-12:00, 5 09:00-12:00" and len(take.staffing.places) == 8


def test_a_shift_that_names_its_day(shop):
    shop(
        "a.csv",
        "nurse_id,shift_id,available\nAda,Mon_Early,1\nAda,Mon_Late,0\nAda,Tue_Late,1\nAda,Tue_Early,0",
        kind="availability",
    )
    assert shop.can()["Ada"] == "4 Early, 5 Late"


SPANS = "Name,Start date,End date,Start time,End time,Shift\n"


def test_office_hours_over_two_days_are_not_taken_for_one_shift(take):
    content = f"{SPANS}Ida,2027-01-04,2027-01-05,09:00,17:00,Day"
    assert "one shift of over 24 hours" in take.refusal("a.csv", content, kind="roster")
    follow(take, "a.csv", content, kind="roster")
    assert take.places["Ida"] == "4 Day, 5 Day"


def test_a_weekend_on_call_is_not_taken_for_four_nights(take):
    content = f"{SPANS}Ida,2027-01-08,2027-01-11,17:00,08:00,Call"
    assert "--force" in take.refusal("a.csv", content, kind="roster")
    take("a.csv", content, kind="roster", force=True)
    assert take.rows("jobs", "start end") == ["2027-01-08 17:00|2027-01-11 08:00"]


def test_a_second_stretch_of_leave_in_a_row_is_not_dropped(take):
    content = "Name,From,To,From 2,To 2\nIda,2027-01-04,2027-01-08,2027-02-04,2027-02-08"
    assert "could be more leave" in take.refusal("a.csv", content, kind="leave")


def test_somebody_who_is_not_unavailable_gets_no_leave(take):
    follow(take, "a.csv", "Name,Date,Unavailable\nIda,2027-03-01,yes\nJon,2027-03-01,no", kind="leave")
    assert take.rows("leave", "employee") == ["Ida"]


def test_the_offered_flag_keeps_an_odd_name_that_works_the_others_shifts(take):
    content = f"Name,{','.join(WEEK[:3])}\nIda,6-14,14-22,OFF\nJo Cover,OFF,6-14,14-22"
    assert follow(take, "a.csv", content, kind="roster").rows("employees", "name") == ["Ida", "Jo Cover"]


def test_the_offered_flag_counts_no_hours_for_a_no_show(take):
    content = lines("Name,Date,Shift,Status", ["Ida", "Jon"], WEEK[:2], ["8-16"] * 2, ["Worked", "No show"])
    assert list(follow(take, "a.csv", content, kind="roster").places) == ["Ida"]


def test_the_columns_of_a_list_without_a_header_go_by_their_letters(take):
    content = "Ada,Trip,2027-01-04,2027-01-06\nBo,Flu,2027-01-05,2027-01-05\n"
    assert "--column 'A=employee'" in take.refusal("a.csv", content, kind="leave")
    assert "--column 'C=start'" in take.refusal("a.csv", kind="leave", columns=["A=employee"])
    assert "D=end_date" in take.refusal("a.csv", kind="leave", columns=["A=employee", "C=start"])
    take("a.csv", kind="leave", columns=["A=employee", "C=start", "D=end_date"])
    assert take.rows("leave", "employee start end") == [
        "Ada|2027-01-04|2027-01-06",
        "Bo|2027-01-05|2027-01-05",
    ]


def test_a_name_without_a_day_does_not_get_the_day_above(take):
    take(
        "a.csv",
        "Name,Not on\nAda,2027-01-04\nBo,\nCy,2027-01-05\n",
        kind="availability",
        columns=["Not on=date"],
    )
    assert take.rows("availability", "employee start") == ["Ada|2027-01-04", "Cy|2027-01-05"]


def test_a_list_without_names_is_one_persons(take):
    content = "Date,Start,End,Pay,Ward\n2027-01-04,09:00,15:00,90,North\n2027-01-05,20:00,08:00,180,South\n"
    assert "--employee Ada" in take.refusal("shifts.csv", content, kind="roster")
    take("shifts.csv", kind="roster", employee="Ada")
    assert take.places == {"Ada": "4 09:00-15:00, 5 20:00-08:00"}


def test_several_names_with_the_last_first_are_pairs(take):
    crews = ['"Lind, Ada"', '"Moss, Bo"', '"Lind, Ada, Roe, Cy"']
    rows = (f"{crew},2027-01-0{day},9-17" for day, crew in enumerate(crews, 4))
    take("a.csv", "\n".join(["Name,Date,Time", *rows]), kind="roster")
    assert sorted(take.places) == ["Ada Lind", "Bo Moss", "Cy Roe"]


def test_a_row_of_one_day_lasts_it_as_longer_rows_do(take):
    content = "Name,Start date,End date\nAda,2027-01-04,2027-01-06\nBo,2027-01-07,2027-01-07\n"
    take("a.csv", content, kind="roster", columns=["Name=employee"])
    hours = {name: (shift.end - shift.start).total_seconds() / 3600 for name, shift in take.staffing.places}
    assert hours == {"Ada": 72, "Bo": 24}


@pytest.mark.parametrize(
    "content",
    [
        "Name,Date,Start\nAda,2027-01-04,07:00\nBo,2027-01-05,15:00\nCy,2027-01-04,22:30\n",
        "Start,2027-01-04,2027-01-05\n07:00,Ada,\n15:00,,Bo\n22:30,Cy,\n",
    ],
)
def test_a_code_gives_the_end_of_a_shift_that_has_only_a_start(take, content):
    said = take.refusal("a.csv", content, kind="roster")
    assert "--code '07:00=07:00-11:00'" in said and "--code '15:00=15:00-19:00'" in said
    take("a.csv", kind="roster", codes=["07:00=07:00-12:00", "15:00=15:00-21:00", "22:30=22:30-06:00"])
    assert take.places == {"Ada": "4 07:00-12:00", "Bo": "5 15:00-21:00", "Cy": "4 22:30-06:00"}


def test_days_that_count_from_0_begin_on_the_first_day(take):
    content = ",0,1,2\nAda,AL,,\nBo,,AL,AL\n"
    take("a.csv", content, kind="leave", people="A2:A3", days="B1:D1", first_day="2027-01-04")
    assert take.rows("leave", "employee start end") == [
        "Ada|2027-01-04|2027-01-04",
        "Bo|2027-01-05|2027-01-06",
    ]


def test_in_a_form_with_no_mark_but_no_an_empty_cell_is_a_yes(shop):
    shop(
        "a.csv", "Name,Doubles?,Monday Early,Monday Late\nAda,TRUE,FALSE,\nBo,,,FALSE\n", kind="availability"
    )
    assert "an empty cell means can work" in shop.said
    assert sorted(shop.rows("availability", "employee job available")) == [
        "Ada|Early|no",
        "Ada|Late|yes",
        "Bo|Early|yes",
        "Bo|Late|no",
    ]


def test_a_code_gives_the_hours_of_a_forms_choice(take):
    content = 'Timestamp,Name,Which shifts can you work?\n2027-01-01 09:00,Ada,"Mon AM, Tue PM"\n'
    assert "--code 'AM=09:00-12:00'" in take.refusal("a.csv", content)
    take("a.csv", codes=["AM=08:00-12:00", "PM=12:00-16:00"])
    assert sorted(take.rows("jobs", "name repeat")) == ["AM|mon;tue", "PM|mon;tue"]


def test_a_range_of_days_that_takes_in_another_heading_is_refused(take):
    content = "Shift,Area,2027-01-04\nEarly 6-14,1,2\n"
    assert "'Area' is no day" in take.refusal("a.csv", content, kind="demand", shifts="A2:A2", days="B1:C1")


def test_a_weekday_that_comes_again_in_a_poll_is_the_next_weeks(shop):
    content = "Name,Mon,Tue,Wed,Thu,Fri,Sat,Sun,Mon\nAda,no,yes,yes,yes,yes,yes,yes,yes\n"
    assert "--from" in shop.refusal("a.csv", content, kind="availability")
    shop("a.csv", kind="availability", first_day="2027-01-04")
    assert {"2027-01-04|no", "2027-01-11|yes"} <= set(shop.rows("availability", "start available"))


def test_for_a_row_of_several_days_without_a_job_every_day_is_offered_first(take):
    content = "Name,Date,Start,End,End date\nAda,2027-01-04,09:00,17:00,2027-01-06\n"
    take.refusal("a.csv", content, kind="roster")
    take("a.csv", kind="roster", answers=[take.findings.questions[0].fixes[0].typed])
    assert take.places == {"Ada": "4 09:00-17:00, 5 09:00-17:00, 6 09:00-17:00"}


def test_the_letters_of_a_code_among_names_are_no_people(take):
    rows = (f"{name},2027-01-04,9-17" for name in ("Ada", "Ben", "Cyd", "W/S"))
    said = take.refusal("a.csv", "\n".join(["Name,Date,Time", *rows]), kind="roster")
    assert "--code 'W=ignore'" in said and "--code 'S=ignore'" in said
    assert "林" in take("a.csv", Path("a.csv").read_text().replace("W/S", "林"), kind="roster").places
