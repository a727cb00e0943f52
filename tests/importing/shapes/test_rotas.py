"""Rotas in the shapes in which workplaces keep them. All people are made up."""

from datetime import date, datetime, time

import pytest

from tests.support.importer import workbook_file

HELD = {"Ada": "4 Early, 5 Late", "Bo": "4 Late", "Cy": "5 Early"}
SHAPES = {
    "people by dates": "Name,2027-01-04,2027-01-05\nAda,E,L\nBo,L,OFF\nCy,-,Early\n",
    "dates with midnight": "Name,2027-01-04 00:00:00,2027-01-05 00:00:00\nAda,E,L\nBo,L,\nCy,,E\n",
    "an empty corner": ",Mon 4 Jan 2027,Tue 5 Jan\nAda,E,L\nBo,L,\nCy,,E\n",
    "a title with the year": "Rota 2027\n\nStaff,Mon - 04/01,Tue - 05/01\nAda,E,L\nBo,L,D/O\nCy,x,E\n",
    "a title with the week": "Week commencing 4 January 2027\nName,Mon,Tue\nAda,E,L\nBo,L,\nCy,,E\n",
    "a title with the week's end": "Week ending 10/01/2027\nName,Mon,Tue\nAda,E,L\nBo,L,\nCy,,E\n",
    "month, day and weekday": ",January 2027,,\n,4th,5th,6th\nName,Mo,Tu,We\nAda,E,L,\nBo,L,,\nCy,,E,\n",
    "weekdays over dates": ",Monday,Tuesday\nName,4-Jan-27,5-Jan-27\nAda,E,L\nBo,L,\nCy,,E\n",
    "totals and phones": "No,Name,Phone,4 Jan 2027,5 Jan 2027,Hours\n,Floor,,,,\n1,Ada,0123,E,L,16\n"
    "2,Bo,0456,L,,8\n"
    "3,Cy,0789,,E,8\n,Total,,2,2,32\n,E,,1,1,\n",
    "first and last names": "First name,Last name,4.1.2027,5.1.2027\nAda,,E,L\nBo,,L,\nCy,,,E\n",
    "hours in cells": "Name,2027-01-04,2027-01-05\nAda,0600-1400,2p \u2013 10p\nBo,14:00-22:00,\nCy,,6-2\n",
    "in and out": ",Mon 4 Jan 2027,,,Tue 5 Jan 2027,,\nName,In,Out,Hrs,In,Out,Hrs\n"
    "Ada,6:00,14:00,8,14:00,22:00,8\n"
    "Bo,14:00,22:00,8,OFF,,\nCy,,,,6:00,14:00,8\n",
    "ticks under shifts": "Name,Early 2027-01-04,Late 2027-01-04,Early 2027-01-05,Late 2027-01-05\n"
    "Ada,x,,,x\nBo,,x,,\nCy,,,x,\n",
    "days by people": "Date,Day,Ada,Bo,Cy\n2027-01-04,Mon,E,L,\n2027-01-05,Tue,L,off,E\n",
    "days by shifts": "Date,Early,Late,Notes\n2027-01-04,Ada,Bo,Stock\n2027-01-05,Cy,Ada,\n",
    "days by shifts under a title": "January\n\nWeek,Date,Early,Late\n1,2027-01-04,Ada,Bo\n"
    "1,2027-01-05,Cy,Ada\n",
    "shifts by days": "Shift,Start,End,4 Jan 2027,5 Jan 2027\nEarly,06:00,14:00,Ada,Cy\n"
    "Late,14:00,22:00,Bo,Ada\n",
    "days by shifts under a dated title": "Printed 1 Dec 2026\nDate,Early,Late\n2027-01-04,Ada,Bo\n\n"
    "2027-01-05,Cy,Ada\n",
    "hours by days": ",4 Jan 2027,5 Jan 2027\n6am-2pm,Ada,Cy\n2pm-10pm,Bo,Ada\n",
    "weeks by weekdays": "Week of,Shift,Mon,Tue\n2027-01-04,Early,Ada,Cy\n,Late,Bo,Ada\n",
    "teams one below the other": "Name,2027-01-04,2027-01-05\nAda,E,L\n\nKitchen\nName,Mon,Tue\nBo,L,\n"
    "Cy,,E\n",
    "a list of jobs": "Date,Shift,Staff\n2027-01-04,Early,Ada\n,Late,Bo\n2027-01-05,E,Cy\n,L,Ada\n,OFF,Bo\n",
    "a list of hours": "Who,Start,End\nAda,2027-01-04 06:00,14:00\nBo,2027-01-04 14:00,22:00\n"
    "Cy,2027-01-05 06:00,2027-01-05 14:00\nAda,2027-01-05 14:00,22:00\n",
    "in German": "Name;Mo 4. Januar 2027;Di 5. Januar 2027\nAda;E;L\nBo;L;frei\nCy;;E\n",
}


@pytest.mark.parametrize("content", SHAPES.values(), ids=SHAPES)
def test_each_shape_gives_the_same_places(shop, content):
    assert shop("a.csv", content, kind="roster").places == HELD
    assert shop.rows("jobs", "name") == ["Early", "Late"] and not shop.rows("leave", "employee")
    assert shop.rows("employees", "name") == ["Ada", "Bo", "Cy"]
    spaced = "Our week\n\n" + content.upper().replace("\n", "\r\n\r\n")
    if "\n," not in content.partition("Ada")[2]:  # a row without a name goes on from the row just above
        assert shop("a.csv", spaced.encode("utf-16"), kind="roster").places == HELD


@pytest.mark.parametrize("shape", ["people by dates", "days by people", "days by shifts", "shifts by days"])
def test_known_names_and_jobs_need_no_flag(shop, shape):
    assert shop("a.csv", SHAPES[shape]).places == HELD


@pytest.mark.parametrize(
    "shape", ["hours in cells", "in and out", "shifts by days", "hours by days", "a list of hours"]
)
def test_a_first_rota_gives_people_and_jobs(take, shape):
    take("a.csv", SHAPES[shape], kind="roster")
    assert sorted(take.rows("employees", "name")) == ["Ada", "Bo", "Cy"]
    assert sorted(take.rows("jobs", "start people")) == [
        f"2027-01-0{day} {hour}:00|1" for day in (4, 5) for hour in ("06", "14")
    ]
    assert take("a.csv", kind="roster").changed_nothing


def test_weeks_one_below_the_other_follow_on(take):
    week = "Name,Mon,Tue\nAda,9-5,9-5\nBo,9-5,{}\n\n"
    take("a.csv", week.format("") + week.format("9-5"), kind="roster", first_day="2027-01-04")
    assert take.rows("jobs", "name repeat until people people_on") == [
        "09:00-17:00|mon;tue|2027-01-12|2|2027-01-05=1"
    ]
    assert "New jobs: 09:00-17:00." in take.said


def test_repeating_takes_each_weekdays_usual_head_count(take):
    week = "Name,Mon,Tue,Sat\nAda,Till 9-17,Till 9-17,Till 9-17\nBo,Till 9-17,{},\n\n"
    content = week.format("Till 9-17") * 2 + week.format("sick")
    take("a.csv", content, kind="roster", first_day="2027-01-04", repeat=True)
    assert take.rows("jobs", "start people repeat until")[1:] == [
        "2027-01-25 09:00|2|mon;tue|",
        "2027-01-30 09:00|1|sat|",
    ]


def test_day_numbers_run_into_the_next_month_and_stop_at_a_short_one(shop):
    shop("a.csv", ",28,29,30,31,1,2,3,4,5\nAda,,,,,,,,E,L\n", kind="roster", first_day="2026-12-28")
    assert shop.places == {"Ada": "4 Early, 5 Late"}
    february = "February 2027\nName," + ",".join(map(str, range(1, 32))) + "\nAda,8:00-9:00" + "," * 30 + "\n"
    assert str(shop("a.csv", february, kind="roster").staffing.period) == "2027-02-01 to 2027-02-28"


def test_a_sheet_for_each_month_is_one_rota(take):
    def month(title):
        return [[title], ["Name", *range(1, 8)], ["Ada", "D"]]

    key = [["Code", "Shift", "From", "To"], ["D", "Day", time(7), time(19)]]
    take(workbook_file("a.xlsx", Dec=month("December 2026"), Jan=month("January"), Key=key), kind="roster")
    assert take.rows("jobs", "name start end") == [
        "Day|2026-12-01 07:00|2026-12-01 19:00",
        "Day|2027-01-01 07:00|2027-01-01 19:00",
    ]


@pytest.mark.parametrize(
    "key",
    [
        "\nKey\nD,Day,07:00-19:00\nV,Vacation\n",
        "D = Day 7am-7pm; V = annual leave\n",
        "\n,D,Day,07:00,19:00\n,V,Holiday\n",
    ],
)
def test_a_key_says_what_codes_mean(take, key):
    take("a.csv", "Name,2027-01-04,2027-01-05,2027-01-06,2027-01-07\nAda,D,V,V,\n" + key, kind="roster")
    assert take.rows("employees", "name") == ["Ada"]
    assert take.rows("jobs", "name end") == ["Day|2027-01-04 19:00"]
    assert take.rows("leave", "start end kind") == ["2027-01-05|2027-01-06|annual"]


def test_an_unknown_code_is_named_once_and_can_be_explained(shop):
    content = "Name,2027-01-04,2027-01-05\nAda,N,W\nBo,N,E/L\n"
    message = shop.refusal("a.csv", content, kind="roster")
    assert message.count("no job with this id or name") == 2
    assert "row 2, column 2027-01-04 'N'" in message
    shop("a.csv", kind="roster", codes=["N=Night 22:00-06:00", "w=off"])
    assert shop.places == {"Ada": "4 Night", "Bo": "4 Night, 5 Early, 5 Late"}
    assert shop.rows("jobs", "name end people")[-1] == "Night|2027-01-05 06:00|2"


def test_a_position_on_a_second_line_and_split_shifts(take):
    content = (
        ',2027-01-04,2027-01-05\n"King, Ada","3:30p - 12a\nBar","9am-1pm, 5pm-9pm"\nBo,9am-1pm,\n,Till,\n'
    )
    assert take("a.csv", content, kind="roster", codes=["Bar=Bar", "Till=Till"]).places == {
        "Ada King": "4 Bar, 5 09:00-13:00, 5 17:00-21:00",
        "Bo": "4 Till",
    }
    assert "Bar|2027-01-05 00:00" in take.rows("jobs", "name end")


def test_leave_after_a_night_begins_when_that_ends(take):
    take("a.csv", "Name,2027-01-04,2027-01-05,2027-01-06\nAda,22:00-06:00,AL,AL\n")
    assert take.rows("leave", "start end") == ["2027-01-05 06:00|2027-01-07 00:00"]
    assert take("a.csv").changed_nothing


def test_leave_merged_across_days_never_shortens_known_leave(shop):
    shop("leave.csv", "name,start,end\nBo,2027-01-06,2027-01-20\n")
    days = [date(2027, 1, day) for day in (4, 5, 6)]
    rows = [["Name", *days], ["Ada", "Annual leave"], ["Bo", "E", "L", "AL"], ["Cy", "Sick", "E"]]
    shop(workbook_file("a.xlsx", ["B2:D2"], Rota=rows))
    assert sorted(shop.rows("leave", "employee start end kind")) == [
        "Ada|2027-01-04|2027-01-06|annual",
        "Bo|2027-01-06|2027-01-20|",
        "Cy|2027-01-04|2027-01-04|sick",
    ]


@pytest.mark.parametrize("names", ['"Ada, Bo"', "Ada/Bo", "Ada & Bo (swap)", "Ada and Bo", '"Ada\nBo\nTBC"'])
def test_names_that_share_a_cell(shop, names):
    shop("a.csv", f"Date,Early,Late\n2027-01-04,{names},\n2027-01-05,,Cy\n")
    assert shop.places == {"Ada": "4 Early", "Bo": "4 Early", "Cy": "5 Late"}


def test_unknown_names_are_added_only_when_asked(shop):
    shop("staff.csv", "name\nDee Long\n")
    content = "Name,2027-01-04,2027-01-05\nAdda,E,\nDee,L,E\n"
    assert "did you mean Ada? Or add --add-people" in shop.refusal("a.csv", content)
    assert shop("a.csv", add_people=True).places == {"Adda": "4 Early", "Dee Long": "4 Late, 5 Early"}


@pytest.mark.parametrize(
    "content",
    [
        "Start Date,End Date,Call\n2027-01-04,2027-01-10,Ada\n2027-01-11,2027-01-17,Bo\n",
        "Dates,Call\n4 Jan - 10 Jan 2027,Ada\n11-17 January 2027,Bo\n",
        "Dates,Call\n04/01/2027 to 11/01/2027,Ada\n11/01/2027 to 18/01/2027,Bo\n",
    ],
)
def test_a_range_of_days_is_one_long_duty(take, content):
    assert take("a.csv", content, kind="roster", order="dmy").places == {"Ada": "4 Call", "Bo": "11 Call"}
    assert take.rows("jobs", "end") == ["2027-01-11 00:00", "2027-01-18 00:00"]


def test_a_list_whose_shifts_start_or_end_at_midnight(take):
    rows = [
        ["Name", "Start", "End"],
        ["Ada", datetime(2027, 1, 4, 16), datetime(2027, 1, 5)],
        ["Bo", datetime(2027, 1, 5), datetime(2027, 1, 5, 8)],
    ]
    held = {"Ada": "4 16:00-24:00", "Bo": "5 00:00-08:00"}
    assert take(workbook_file("a.xlsx", List=rows), kind="roster").places == held
    assert take("a.csv", "\n".join(",".join(map(str, row)) for row in rows), kind="roster").places == held


def test_a_wall_calendar(take):
    weeks = "Mon,Tue,Wed,Thu,Fri,Sat,Sun\n,,,,1,2,3\n,,,,Ada,Bo,\n4,5,6,7,8,9,10\nCy,,,,,,Ada\n11,12\nBo,Bo\n"
    assert take("a.csv", "January 2027\n" + weeks, kind="roster").places == {
        "Ada": "1 Duty, 10 Duty",
        "Bo": "2 Duty, 11 Duty, 12 Duty",
        "Cy": "4 Duty",
    }


def test_halves_of_the_day_under_each_date(take):
    content = ",2027-01-04,,2027-01-05,\n,AM,PM,AM,PM\nAda,Ward,Clinic,OFF,Ward\n"
    take("a.csv", content, kind="roster", codes=["AM=08:00-12:00", "PM=13:00-17:00"])
    assert take.places == {"Ada": "4 Ward, 4 Clinic, 5 Ward"}


def test_duties_without_hours_last_their_day_or_week(take):
    take("a.csv", "Date,Primary,Backup\n2027-01-04,Ada,Bo\n2027-01-05,Bo,Cy\n", kind="roster")
    assert take.places["Bo"] == "4 Backup, 5 Primary"
    assert "Primary has no hours, so it lasts the whole day" in take.said
    take("a.csv", "Week of,Call,Second\n2027-02-01,Ada,Bo\n2027-02-08,Bo,Cy\n", kind="roster")
    assert "Call|2027-02-08 00:00|2027-02-15 00:00" in take.rows("jobs", "name start end")


@pytest.mark.parametrize(
    ("content", "first_day", "words"),
    [
        ("Name,Mon,Tue\nAda,E,L\n", None, "weekdays without dates; give the first day with --from"),
        ("Name,4 Jan,5 Jan\nAda,E,L\n", None, "no year"),
        ("Name,Mon,Tue\nAda,E,L\n", "2027-01-06", "2027-01-06 is a Wednesday"),
        ("Name,Mon 4,Tue 5\nAda,E,L\n", "2027-02-04", "day 4 is marked Monday, but 2027-02-04 is a Thursday"),
        ("Name,8,9,10,11,12,13,14\nAda,E\n", "2027-01-04", "if these numbers are hours"),
        ("Name,01/04/2027,01/05/2027\nAda,E,L\n", None, "--date-order"),
        ("Name,2027-01-10,2027-01-11\nAda,E,E\n", None, "Early does not occur on 2027-01-11"),
        ("Name,2027-01-04,2027-01-05\nAda,x,\n", None, "fits Early 06:00-14:00 (E) and Late"),
        ("Name,Colour\nAda,red\n", None, "a rota has days along one edge"),
    ],
)
def test_what_cannot_be_told_is_refused_with_the_fix(shop, content, first_day, words):
    assert words in shop.refusal("a.csv", content, kind="roster", first_day=first_day)


def test_days_in_a_row_settle_the_order_of_day_and_month(shop):
    days = ",".join(f"01/0{day}/2027" for day in range(4, 9))
    assert shop("a.csv", f"Name,{days}\nAda,E,,,,L\n").places == {"Ada": "4 Early, 8 Late"}


def test_lists_that_could_be_two_things_name_both(shop):
    message = shop.refusal("a.csv", "Employee,Date,Start,End\nAda,2027-01-04,08:00,16:00\n")
    assert all(f"--as {kind}" in message for kind in ("roster", "availability", "leave"))
    assert "--as roster" in shop("a.csv", "Date,Shift,Name\n2027-01-05,Early,Bo\n").said
    assert "--as" not in shop("pins.csv", "Date,Shift,Name\n2027-01-05,Early,Bo\n").said


def test_no_job_is_named_after_a_known_person(shop):
    shop("a.csv", "Name,Role,Date,Start,End\nAda,Cook,2027-01-04,7am,1pm\nBo,Cook,2027-01-04,7am,1pm\n")
    assert shop.rows("jobs", "name people")[2:] == ["Cook|2"]


def test_a_rota_beside_tables_is_left_out_unless_it_is_asked_for(shop):
    rota = [["Name", date(2027, 1, 4), date(2027, 1, 5)], ["Ada", "E", "L"]]
    name = workbook_file("a.xlsx", Staff=[["Name"], ["Di"]], January=rota)
    assert "sheet January: left out, since it is a rota" in shop(name).said
    assert shop(name, kind="roster").places == {"Ada": "4 Early, 5 Late"}


def test_a_planner_of_leave(shop):
    shop("holiday planner.csv", "Name,4 Jan 2027,5 Jan 2027,6 Jan 2027\nAda,x,x,\nBo,,,S\n")
    assert shop.rows("leave", "employee start end kind") == [
        "Ada|2027-01-04|2027-01-05|",
        "Bo|2027-01-06|2027-01-06|sick",
    ]
