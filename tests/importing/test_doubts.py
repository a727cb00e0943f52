"""Made-up files with a second reading. Each is read rightly, or refused with the flags that read it."""

from datetime import date, time, timedelta

import pytest

from scheduler.errors import FairshiftError
from tests.support.importer import workbook_file

DAYS = "Name,Mon 4 Jan 2027,Tue 5 Jan,Wed 6 Jan\n"
MONTH = ",".join(map(str, range(1, 32)))
MONDAY, TUESDAY = date(2027, 1, 4), date(2027, 1, 5)


def rota(take, content, **options):
    return take("a.csv", content, kind="roster", **options)


def follow(take, *arguments, **options):
    """Imports again with the first flag of each question, as the command in a refusal does."""
    with pytest.raises(FairshiftError):
        take(*arguments, **options)
    assert len(take.findings.questions) == len(take.findings.problems)
    return take(*arguments, answers=[one.fixes[0].typed for one in take.findings.questions], **options)


def test_dates_merged_across_two_columns_run_down_the_side(take):
    rows = [["Date", None, "Early 6-14", "Late 14-22"], [MONDAY, None, "Ida, Jon", "Kai"]]
    rows += [[TUESDAY, None, "Kai", "Ida"], ["Seen by", None, "ok", "ok"]]
    take(workbook_file("a.xlsx", [f"A{row}:B{row}" for row in range(1, 5)], Rota=rows), kind="roster")
    assert take.places == {"Ida": "4 Early, 5 Late", "Jon": "4 Early", "Kai": "4 Late, 5 Early"}


@pytest.mark.parametrize("between", [" ", "\u3001", "\uff0c"])
def test_names_between_spaces_or_wide_commas_are_several(take, between):
    crews = ["陈一 林二", "黄三 周四", "林二 黄三", "周四 陈一"]
    rows = (f"2027-01-0{day},{crew.replace(' ', between)}" for day, crew in enumerate(crews, 4))
    rota(take, "\n".join(["日期,值班", *rows]), codes=["值班=08:00-18:00"])
    assert len(take.places) == 4 and len(take.staffing.places) == 8


def test_a_surname_before_a_space_is_no_person(take):
    rota(
        take,
        "Date,Duty\n2027-01-04,山田 太郎\n2027-01-05,山田 花子\n2027-01-06,James Lee\n2027-01-07,Lee Ford\n",
    )
    assert len(take.places) == 4


def test_a_sheet_of_leave_beside_a_rota_is_leave(take):
    shifts = [["Date", "Desk 9-17"], [MONDAY, "Ida"], [TUESDAY, "Jon"]]
    away = [["Date", "Name", "Type"], [TUESDAY, "Ida", "PTO"]]
    take(workbook_file("a.xlsx", **{"Roster": shifts, "Leave planner": away}), kind="roster")
    assert take.places == {"Ida": "4 Desk", "Jon": "5 Desk"}
    assert take.rows("leave", "employee start kind") == ["Ida|2027-01-05|annual"]


def test_a_name_that_is_marked_off_does_not_work(take):
    rota(take, 'Date,Desk 9-17\n2027-01-04,"Ida-off, Jon"\n2027-01-05,"Ida, Jon (off), Anne-Marie"\n')
    assert take.places == {"Anne-Marie": "5 Desk", "Ida": "5 Desk", "Jon": "4 Desk"}


def test_days_that_are_repeated_at_the_foot_are_no_further_month(take):
    rota(take, f"Name,{MONTH}\nIda{',8-16' * 31}\n,{MONTH}\nSigned\n", first_day="2027-01-01")
    assert str(take.staffing.period) == "2027-01-01 to 2027-01-31"


def test_the_weeks_with_work_repeat_and_not_the_empty_ones(take):
    rota(take, f"Name,{MONTH}\nIda{',8-16' * 14}{',-' * 17}\n", first_day="2027-01-01", repeat=True)
    assert take.rows("jobs", "people repeat until") == ["1|daily|"]


def test_a_repeated_week_has_as_many_places_as_some_week_had(take):
    content = "Name,4 Jan 2027,5 Jan,11 Jan,12 Jan\nIda,8-16,8-16,8-16,8-16\nJon,8-16,-,-,8-16\n"
    endless = [
        row for row in rota(take, content, repeat=True).rows("jobs", "people repeat until") if row[-1] == "|"
    ]
    assert sorted(endless) == ["1|mon|", "2|tue|"]


def test_a_small_letter_is_not_taken_for_its_capital(take):
    content, codes = DAYS + "Ida,F,F,-\n,,,f\nJon,-,F,F\n", ["F=07:00-14:00"]
    assert "both f and F" in take.refusal("a.csv", content, kind="roster", codes=codes)
    assert len(rota(take, content, codes=[*codes, "f=off"]).staffing.places) == 4


@pytest.mark.parametrize("as_workbook", [False, True])
def test_a_list_of_weeks_gives_every_day_of_each(take, as_workbook):
    rows = [["Week", "Start Date", "End Date", "Member", "Shift"]]
    for week, (first, last) in enumerate([(4, 10), (11, 17), (18, 24)], 1):
        rows += [[week, date(2027, 1, first), date(2027, 1, last), name, "day"] for name in ("Ida", "Jon")]
    file = (
        [workbook_file("a.xlsx", Sheet=rows)]
        if as_workbook
        else ["a.csv", "\n".join(",".join(map(str, row)) for row in rows)]
    )
    take(*file, kind="roster", codes=["day=08:00-16:00"])
    assert (len(take.places), len(take.staffing.places)) == (2, 42)


@pytest.mark.parametrize(
    ("header", "monday"), [("Name,Week,Day,Start,End", "Monday"), ("NOM,SEMAINE,JOUR,DEBUT,FIN", "LUNDI")]
)
def test_numbered_weeks_follow_each_other(take, header, monday):
    rota(take, f"{header}\nIda,W1,{monday},9:00,17:00\nJon,W2,{monday},9:00,17:00\n", first_day="2027-01-04")
    assert take.places == {"Ida": "4 09:00-17:00", "Jon": "11 09:00-17:00"}


def test_a_column_that_may_number_the_weeks_is_asked_about(take):
    rows = "Ida,1,Mon,9,17\nJon,1,Tue,9,17\nJon,2,Mon,9,17\n"
    follow(take, "a.csv", "Name,Cycle,Day,Start,End\n" + rows, kind="roster", first_day="2027-01-04")
    assert take.places["Jon"] == "5 09:00-17:00, 11 09:00-17:00"


def test_leave_that_is_given_in_days_never_becomes_one_day(take):
    content, named = "Wer,Ab,Tage\nIda,2027-01-04,10\n", ["Wer=employee", "Ab=start"]
    assert "a number of days" in take.refusal("a.csv", content, kind="leave", columns=[*named, "Tage=end"])
    assert "no use for 'Tage'" in take.refusal("a.csv", kind="leave", columns=[*named, "Tage=people"])
    assert follow(take, "a.csv", kind="leave", columns=named).rows("leave", "end") == ["2027-01-13"]


@pytest.mark.parametrize("name", ["a.csv", "days off.csv"])
def test_where_every_mark_is_a_no_an_empty_cell_is_a_yes(shop, name):
    shop(name, DAYS + "Ada,,K,\nBo,,,\nCy,U,U,U\n", kind="availability", codes=["K=no", "U=no"])
    assert shop.can() == {"Ada": "4 Early, 4 Late", "Bo": "4 Early, 4 Late, 5 Early, 5 Late", "Cy": ""}


def test_somebody_without_a_mark_in_a_poll_is_not_free_for_everything(take):
    assert take("a.csv", DAYS + "Ida,yes,,yes\nJon,,,\nKai,,yes,\n").can()["Jon"] == ""


@pytest.mark.parametrize("meaning", ["Z9 (paid)", "- Z9"])
def test_a_key_that_only_repeats_its_code_explains_nothing(take, meaning):
    message = take.refusal("a.csv", f"{DAYS}Ida,8-16,Z9,8-16\n\nKey\nZ9,{meaning}\n", kind="roster")
    assert "'Z9': there is no job" in message and "--code 'Z9=off'" in message


def test_dates_and_one_duty(take):
    assert rota(take, "Date,Duty\n2027-01-04,Ida\n2027-01-05,Jon\n").places == {
        "Ida": "4 Duty",
        "Jon": "5 Duty",
    }


def test_two_tasks_in_one_cell_are_two_shifts(take):
    content = ",Mon 4 Jan 2027,,,,Tue 5 Jan 2027,,,\nCafe,,Start,End,Hrs,,Start,End,Hrs\n"
    content += (
        'Ida,"Prep\nTill","08:00\n10:00","10:00\n16:00","2\n6",Prep,08:00,10:00,2\nJon,Till,10:00,16:00,6\n'
    )
    assert rota(take, content).places == {"Ida": "4 Prep, 4 Till, 5 Prep", "Jon": "4 Till"}


def test_a_line_each_for_start_and_end(take):
    content = (
        "Name,,4 Jan 2027,5 Jan 2027\nIda,Start,8,14\n,End,16,22\n,Break,30,30\nJon,Start,14,\n,End,22,\n"
    )
    assert rota(take, content).places == {"Ida": "4 08:00-16:00, 5 14:00-22:00", "Jon": "4 14:00-22:00"}


def test_a_date_is_never_hours(take):
    rows = [["Name", MONDAY, TUESDAY], ["Ida", date(2026, 9, 5), date(2026, 9, 5)], ["Jon", "off", "8-16"]]
    assert "this is a date" in take.refusal(workbook_file("a.xlsx", Rota=rows), kind="roster")


@pytest.mark.parametrize(
    ("times", "hours"), [("9,5", "09:00-17:00"), ("9:00,5:00", "09:00-17:00"), ("2,10", "14:00-22:00")]
)
def test_bare_hours_mean_the_same_in_a_list_and_in_a_grid(take, times, hours):
    assert rota(take, f"Name,Date,Start,End\nIda,2027-01-04,{times}\n").places == {"Ida": f"4 {hours}"}
    assert rota(take, f"{DAYS}Ida,,{times.replace(',', '-')},\n").places == {"Ida": f"5 {hours}"}


def test_a_name_says_which_half_of_the_day_bare_hours_are_in(take):
    rota(take, DAYS + "Ida,Night 10-6,Day 7-7,Night 7-7\n")
    assert "Night 22:00-06:00, Day 07:00-19:00 and Night 19:00-07:00" in take.said


@pytest.mark.parametrize(
    ("cells", "words"),
    [("5-9,9-5,", "05:00-09:00 or 17:00-21:00"), ("6-2,2-10,10-6", "10:00-18:00 or 22:00-06:00")],
)
def test_bare_hours_that_nothing_settles_are_asked_about(take, cells, words):
    assert words in take.refusal("a.csv", f"{DAYS}Ida,{cells}\n", kind="roster")


def test_the_24_hour_clock_elsewhere_settles_an_early_start(take):
    assert rota(take, DAYS + "Ida,4:00-12:00,12:00-20:00,\n").places["Ida"] == "4 04:00-12:00, 5 12:00-20:00"


def test_a_workbooks_five_o_clock_may_be_the_afternoon(take):
    rows = [["Name", "Date", "Start", "End"], ["Ida", MONDAY, time(9), time(5)]]
    assert "09:00-05:00 or 09:00-17:00" in take.refusal(workbook_file("a.xlsx", List=rows), kind="roster")


@pytest.mark.parametrize("days", ["Po,Ut,St,Št,Pi", "ma 4,ti 5,on 6,to 7,fr 8"])
def test_weekdays_are_read_in_the_language_in_which_they_follow_each_other(take, days):
    rota(take, f"Name,{days}\nIda,,,8-16,12-20,\nJon,8-16,,,,8-16\n", first_day="2027-01-04")
    assert take.places == {"Ida": "6 08:00-16:00, 7 12:00-20:00", "Jon": "4 08:00-16:00, 8 08:00-16:00"}


def test_a_month_that_differs_between_two_languages_is_not_guessed(take):
    content = "Ime,4. listopada 2027,5. listopada 2027\nIda,8-16,8-16\n"
    assert "--from" in take.refusal("a.csv", content, kind="roster")
    assert rota(take, content, first_day="2027-10-04").staffing.period.first == date(2027, 10, 4)


def test_only_approved_leave_is_approved(take):
    rows = (
        f"{name},2027-01-04,2027-01-08,{mark}" for name, mark in zip("ABCD", ["Y", "N", "0", ""], strict=True)
    )
    take("a.csv", "\n".join(["Employee,Start,End,Approved", *rows]), kind="leave")
    assert take.rows("leave", "employee status") == ["A|approved", "D|requested"]


def test_a_status_that_is_not_known_is_asked_about(take):
    states = zip("ABCD", ["Pending", "Abgelehnt", "HR declined", "Draft"], strict=True)
    content = "\n".join(
        ["Employee,Start,Status", *(f"{name},2027-01-04,{status}" for name, status in states)]
    )
    assert "--code 'Draft=requested'" in take.refusal("a.csv", content, kind="leave")
    take("a.csv", kind="leave", codes=["Draft=cancelled"])
    assert take.rows("leave", "employee status") == ["A|requested"]


def test_a_planner_needs_the_hours_of_a_part_day_and_leaves_out_what_was_declined(take):
    content = DAYS + "Ida,AL 0.5,AL (pm),AL 4h\nJon,AL (declined),AL (pending),AL 7.5\n"
    assert take.refusal("a.csv", content, kind="leave").count("does not say which hours") == 3
    take("a.csv", kind="leave", codes=["AL 0.5=off", "AL (pm)=annual leave 12:00-18:00", "AL 4h=off"])
    assert sorted(take.rows("leave", "employee start end status")) == [
        "Ida|2027-01-05 12:00|2027-01-05 18:00|approved",
        "Jon|2027-01-05|2027-01-05|requested",
        "Jon|2027-01-06|2027-01-06|approved",
    ]


def test_a_request_for_a_day_off_is_a_wish_and_a_form_takes_back_no_decision(take):
    header = "Timestamp,Name,Type of request,First day,Last day,Reason,Status\n"
    rows = "5/1/2027 9:00,Ida,Annual leave,15/02/2027,21/02/2027,Private,{}\n"
    rows += "5/1/2027 9:05,Jon,Day off request,14/02/2027,14/02/2027,Private,Pending\n"
    take("requests.csv", header + rows.format("Pending"))
    assert take.rows("leave", "employee kind status") == ["Ida|annual|requested"]
    assert take.rows("rules", "rule who days strength note") == ["off|Jon|2027-02-14|should|"]
    assert take("requests.csv", header + rows.format("Approved")).rows("leave", "status") == ["approved"]
    assert take("requests.csv", header + rows.format("Pending")).changed_nothing
    take("requests.csv", header + rows.format("Pending").replace("21/02", "17/02"))
    assert take.rows("leave", "end status") == ["2027-02-21|approved", "2027-02-17|requested"]


def test_a_skill_ends_on_its_date(take):
    take("a.csv", "Licences: expiry dates\nName,Crane,Van\nIda,2024-05-01,2028-01-01\n", kind="skills")
    assert take.rows("employees", "skills changes") == ["Van|from 2028-01-02: skills="]
    assert take("a.csv", kind="skills").changed_nothing


def test_a_matrix_replaces_skills_alone(shop):
    shop("leave.csv", "name,date\nAda,2027-01-04\n")("staff.csv", "name,skills\nAda,keys\nBo,keys\n")
    shop("a.csv", "Name,Till,Bar\nBo,1,0\n", kind="skills", replace=True)
    assert shop.rows("employees", "name skills") == ["Ada|keys", "Bo|Till", "Cy|"]
    assert shop.rows("leave", "employee") == ["Ada"]


@pytest.mark.parametrize("replace", [False, True])
def test_a_file_with_no_rows_is_refused(shop, replace):
    assert "no rows" in shop.refusal("staff.csv", "name,skills\n", replace=replace)


def calendar(*events):
    lines = (
        f"BEGIN:VEVENT\nUID:{day}\nDTSTART;VALUE=DATE:2027010{day}\nSUMMARY:{title}\nDESCRIPTION:{note}\nEND:VEVENT"
        for day, (title, note) in enumerate(events, 1)
    )
    return "\n".join(["BEGIN:VCALENDAR", *lines, "END:VCALENDAR"])


def test_observances_and_regional_days_close_nothing(take):
    events = [("An neuf", "Jour férié"), ("Fête A", "Journée d'observance"), ("Fiesta", "Celebración")]
    content = calendar(*events, ("Charter Day (regional holiday)", "Public holiday in the North"))
    assert take("a.ics", content, kind="public-holidays").rows("public_holidays", "name") == ["An neuf"]
    take("a.ics", kind="public-holidays", codes=["Fiesta=yes"])
    assert take.rows("public_holidays", "name") == ["An neuf", "Fiesta"]


def test_a_calendar_of_sickness_does_not_become_jobs(take):
    assert "--as leave" in take.refusal("team.ics", calendar(("Ida off sick", "")))


def test_remarks_never_become_names_of_people_or_jobs(take):
    content = (
        DAYS + "Ida (on light duties),8-16 (scan at noon),Therapy 10:00-11:00,8-16\nJon - injured,8-16,,\n"
    )
    assert "'Therapy': this stands in one cell only" in take.refusal("a.csv", content, kind="roster")
    rota(take, content, codes=["Therapy=leave"])
    assert take.rows("employees", "name") == ["Ida", "Jon"] and take.rows("jobs", "name")[0] == "08:00-16:00"
    assert take.rows("leave", "start end") == ["2027-01-05 10:00|2027-01-05 11:00"]
    assert "write each whole name" in take.refusal(
        "a.csv", DAYS + "Kai (A),8-16,,\nKai (B),,8-16,\n", kind="roster"
    )


def test_nobody_is_named_by_an_email_address(take):
    content = "Timestamp,Email Address,Which days can you work?\n2027-01-02 09:12,ida@example.org,Monday\n"
    assert "this is an email address" in take.refusal("a.csv", content)


def test_a_rota_without_its_names_is_refused(take):
    content = "Mon 4 Jan 2027,Tue 5 Jan\n06:00-14:00,OFF\nleave,14:00-22:00\n"
    assert "add a column of names" in take.refusal("a.csv", content, kind="roster")


def test_a_workbook_whose_title_is_like_ours_is_no_export(take):
    import openpyxl

    book = openpyxl.load_workbook(
        workbook_file("a.xlsx", Week=[["Name", MONDAY, TUESDAY], ["Ida", "8-16", "off"]])
    )
    book.properties.title = "Roster 2"
    book.save("a.xlsx")
    assert take("a.xlsx", kind="roster").places == {"Ida": "4 08:00-16:00"}


def test_a_staff_list_gives_skills_contracts_limits_and_pay(take):
    take(
        "staff.csv", "Name,Key holder,Hours wanted,Max hours,Hourly rate\nIda,yes,25,30,13.50\nJon,,Bank,,\n"
    )
    assert take.rows("employees", "skills contract_hours max_hours_per_week pay reserve budget") == [
        "Key holder|25|30|13.5||",
        "||||yes|",
    ]


def test_phone_numbers_beside_names_are_nobody(take):
    rota(
        take,
        "Date,Morning,MorningPhone\n2027-01-04,Ida,0700 900123\n2027-01-05,Jon,0700 900456\n",
        codes=["Morning=8-12"],
    )
    assert take.places == {"Ida": "4 Morning", "Jon": "5 Morning"}


def test_leave_merged_just_above_the_next_month_stays_leave(take):
    def month(title, *cells):
        return [[None, title], ["Name", *range(1, 8)], ["Ida", *cells]]

    rows = month("January 2027", "AL", None, "8-16") + month("February 2027", "8-16")
    take(workbook_file("a.xlsx", ["B3:C3"], Rota=rows), kind="roster")
    assert take.rows("leave", "start end") == ["2027-01-01|2027-01-02"]
    assert take.rows("jobs", "start") == ["2027-01-03 08:00", "2027-02-01 08:00"]


def test_a_sheet_without_a_header_does_not_hold_up_a_good_one(take):
    good = [["Name", MONDAY, TUESDAY], ["Ida", "8-16", "off"]]
    take(workbook_file("a.xlsx", Week=good, Sheet2=[["Ida", 3], ["Jon", 4]]), kind="roster")
    assert take.places == {"Ida": "4 08:00-16:00"} and "sheet Sheet2: left out" in take.said


def test_a_negative_score_is_no_day(take):
    content = "Name,-50,-51,-52,-53,-54,-55,-56\nIda,8-16,,,,,,8-16\n"
    assert "does not look like roster" in take.refusal(
        "a.csv", content, kind="roster", first_day="2027-01-04"
    )


def test_hours_after_the_number_of_a_day(take):
    content = ",Day 1 - 8am-4pm,Day 1 - 4pm-8am,Day 2 - 8am-4pm\nIda,0,1,1\nJon,1,0,0\n"
    take("availability.csv", content, first_day="2027-01-04")
    assert take.can() == {"Ida": "4 16:00-08:00, 5 08:00-16:00", "Jon": "4 08:00-16:00"}


def test_one_name_on_two_full_lines_is_two_people(take):
    content = DAYS + "Ida,8-16,8-16,8-16\nJon,8-16,,\nIda,12-20,12-20,12-20\n"
    assert "this name is there twice" in take.refusal("a.csv", content, kind="roster")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Name,4 Jan 2027,5 Jan 2027,6 Jna 2027,7 Jan 2027\nIda,8-16,,8-16,\n", "looks like a day's"),
        ("Name,4 Jan 2027,,6 Jan 2027,7 Jan 2027\nIda,8-16,12-20,8-16,\n", "have no heading"),
        (DAYS + "Ida,8-16,,8-16\n\n,8-16,8-16,\n", "left out as without a name"),
        (DAYS + "Ida,8-16,,8-16\nKey\nJon,8-16,8-16,\n", "left out as the key"),
        (
            DAYS.replace("\n", ",7 Jan 2027,8 Jan 2026\n") + "Ida,8-16,,,,8-16\nJon" + ",8-16" * 5,
            "months away",
        ),
    ],
)
def test_what_would_be_left_out_and_looks_like_shifts_is_refused(take, content, words):
    assert words in take.refusal("a.csv", content, kind="roster")


def test_the_columns_and_sections_beside_a_rota_describe_the_team(take):
    rows = "NURSES\nIda,,33,D,D,\nJon,Sister,22,,,D\nPORTERS\nKai,,20,,,\nBANK\nLev,Nurses,Bank,D,,\n"
    key = "\nD = Day 08:00-20:00\n1 hr unpaid break on D. Ask before you swap.\n"
    rota(take, DAYS.replace("Name", "Name,Role,Hrs") + rows + key)
    assert take.rows("employees", "name role skills contract_hours reserve") == [
        "Ida|Nurses|Nurses|33|",
        "Jon|Sister|Sister|22|",
        "Kai|Porters|Porters|20|",
        "Lev|Nurses|Nurses||yes",
    ]
    assert take.rows("jobs", "break") == ["60"]


def test_somebody_whom_a_rota_calls_under_18_has_that_skill(take):
    rows = "CARERS\nIda,Carer,8-16,,\nJon,Carer (U18),,8-16,\nTRAINEES (under 18)\nKai,,,,8-16\n"
    rota(take, DAYS.replace("Name", "Name,Role") + rows)
    assert take.rows("employees", "name skills") == [
        "Ida|Carer",
        "Jon|Carer;under 18",
        "Kai|Trainees;under 18",
    ]


def test_hours_after_the_days_are_totals_and_a_new_role_replaces_the_old(take):
    take("staff.csv", "name,skills,role\nIda,Carer;keys,Carer\n")
    rota(take, "Name,Role,4 Jan 2027,5 Jan 2027,Hours\nIda,Senior,8-16,8-16,16\n")
    assert take.rows("employees", "skills role contract_hours") == ["keys;Senior|Senior|"]


def test_bands_with_a_length_are_one_curve_and_a_rota_fills_it(take):
    bands = "From,To,Mon,Tue\n08:00,12:00,1,1\n12:00,16:00,2,0\n"
    take("a.csv", bands, kind="demand", length="4-8h", first_day="2027-01-04")
    assert set(take.rows("jobs", "name length")) == {"Shift|4-8h"} and "0" in take.rows("jobs", "people")
    assert "16 hours are needed, in shifts of 4-8h" in take.understood
    jobs = take.rows("jobs", "id")
    rota(take, DAYS + "Ida,08:00-14:00,08:00-12:00,\n")
    assert all(shift.is_chosen for _, shift in take.staffing.places) and take.rows("jobs", "id") == jobs


def test_a_column_without_its_name_is_not_taken_for_headings(take):
    days = (MONDAY + timedelta(number) for number in range(14))
    rows = (f"{day:%a},{day},{'N' if day.day % 3 else '-'},N,-\n" for day in days)
    content = ",Date,,Ida,Jon\n" + "".join(rows)
    assert "without a name" in take.refusal("a.csv", content, kind="roster", codes=["N=22:00-06:00"])


def test_people_who_are_called_like_weekdays_head_no_further_week(take):
    crews = ["Ida,Jon", "Jon,Sun", "Ida,Mo", "Jon,Sun"]
    rows = "".join(f"{MONDAY + timedelta(number)},{crew}\n" for number, crew in enumerate(crews))
    assert rota(take, "Date,Early 06:00-14:00,Late 14:00-22:00\n" + rows).places["Sun"] == "5 Late, 7 Late"


@pytest.mark.parametrize("months", [("1", "3"), ("1.0", "03"), ("Jan", "March")])
def test_a_date_in_three_columns_is_one_date(take, months):
    rota(take, "Name,Day,Month,Year,Shift\nIda,30,{},2027,8-16\nJon,3,{},2027,8-16\n".format(*months))
    assert [shift.day for _, shift in take.staffing.places] == [date(2027, 1, 30), date(2027, 3, 3)]
    take("leave.csv", "employee,date,month,year\nIda,9,{1},2027\n".format(*months))
    assert take.rows("leave", "employee start") == ["Ida|2027-03-09"]


def test_a_row_of_a_list_is_not_worked_where_its_status_says_so(take):
    rows = ["Ida,2027-01-04,8-16,Cancelled", "Jon,2027-01-04,8-16,Confirmed", "Kai,2027-01-04,8-16,Sick"]
    rota(take, "\n".join(["Name,Date,Shift,Status", *rows]))
    assert take.places == {"Jon": "4 08:00-16:00"} and "cancelled: row 2" in take.said
    assert take.rows("leave", "employee start kind") == ["Kai|2027-01-04|sick"]


def test_the_second_pair_of_times_in_a_row_is_a_second_shift(take):
    text = "Name,Date,Start,End,{}\nIda,2027-01-04,08:00,11:00,16:00,20:00\nJon,2027-01-04,08:00,11:00,,\n"
    places = {"Ida": "4 08:00-11:00, 4 16:00-20:00", "Jon": "4 08:00-11:00"}
    assert rota(take, text.format("Start 2,End 2")).places == places
    assert follow(take, "a.csv", text.format("Back at,Home at"), kind="roster").places == places


def test_times_in_a_list_are_read_under_any_header_but_lengths_and_breaks_are_not(take):
    rota(take, "Name,Date,Alkaa,Loppuu,Lunch,Paid hours\nIda,2027-01-04,08:00,15:00,12:00,6:30\n")
    assert take.places == {"Ida": "4 08:00-15:00"}


def test_a_row_with_only_a_start_keeps_it_and_takes_its_length_from_the_code(take):
    text = "Name,Date,Shift,Service\nIda,2027-01-04,Organ,08:00\nJon,2027-01-05,Organ,19:00\n"
    follow(take, "a.csv", text, kind="roster", codes=["Organ=08:00-09:30"])
    assert take.rows("jobs", "name start end") == [
        "Organ|2027-01-04 08:00|2027-01-04 09:30",
        "Organ|2027-01-05 19:00|2027-01-05 20:30",
    ]


def test_a_list_under_unknown_headers_and_sorted_by_person_is_no_grid(take):
    rows = [f"2027-01-0{day},{name},{day}:00,15:00" for name in ("Ida", "Jon") for day in (4, 5, 6)]
    follow(take, "a.csv", "\n".join(["Päivä,Kuka,Alkaa,Loppuu", *rows]), kind="roster")
    assert take.places == dict.fromkeys(("Ida", "Jon"), "4 04:00-15:00, 5 05:00-15:00, 6 06:00-15:00")


def test_a_list_without_shifts_asks_about_a_column_that_could_name_them(take):
    rows = [
        f"{name},2027-01-0{day},{post}" for name, post in (("Ida", "Ovi"), ("Jon", "Sali")) for day in (4, 5)
    ]
    assert "--column 'Paikka=job'" in take.refusal(
        "a.csv", "\n".join(["Name,Date,Paikka", *rows]), kind="roster"
    )


def test_a_table_of_totals_beside_a_rota_is_neither_people_nor_a_key(take):
    rows = ["2027-01-04,8-16,OFF,,Ida,1,16", "2027-01-05,8-16,8-16,,Jon,1,16", "2027-01-06,OFF,8-16,,,,"]
    rota(take, "\n".join(["Date,Ida,Jon,,Name,OFF,Total hours", *rows]))
    assert take.places == {"Ida": "4 08:00-16:00, 5 08:00-16:00", "Jon": "5 08:00-16:00, 6 08:00-16:00"}
    assert "as another table" in take.said


def test_two_people_of_one_name_are_numbered_when_told(take):
    follow(take, "a.csv", DAYS + "Ida,6-14,6-14,\nJon,,,6-14\nIda,14-22,14-22,\n", kind="roster")
    assert take.places["Ida"] == "4 06:00-14:00, 5 06:00-14:00"
    assert take.places["Ida 2"] == "4 14:00-22:00, 5 14:00-22:00"


def test_no_month_is_offered_for_a_name_that_two_languages_share(take):
    text = "Ime,6. listopada 2027,7. listopada 2027\nIda,8-16,8-16\n"
    assert "--from 2027-MM-06" in take.refusal("a.csv", text, kind="roster")
    assert rota(take, text, first_day="2027-10-06").staffing.period.first == date(2027, 10, 6)


def test_a_heading_that_ends_in_staff_is_nobodys_name(take):
    rota(take, DAYS + "Ida Berg,6-14,,\nWeekend Staff\nJon Holm,,6-14,\n")
    assert take.rows("employees", "name role") == ["Ida Berg|", "Jon Holm|Weekend Staff"]


def test_numbered_columns_of_names_are_the_places_of_one_shift(take):
    rota(take, "Date,Shift,Staff 1,Staff 2\n2027-01-04,Early 6-14,Ida,Jon\n2027-01-04,Late 14-22,Kai,\n")
    assert take.places == {"Ida": "4 Early", "Jon": "4 Early", "Kai": "4 Late"}


def test_a_second_column_of_people_in_a_list_is_not_dropped(take):
    follow(
        take,
        "a.csv",
        "Date,Shift,Nurse,Doctor\n2027-01-04,Early 6-14,Ida,Jon\n",
        kind="roster",
        columns=["Nurse=employee"],
    )
    assert take.places == {"Ida": "4 Early", "Jon": "4 Early"}


def test_a_name_with_a_remark_after_a_hyphen_is_no_new_person(take):
    text = 'Date,Early 6-14\n2027-01-04,"Ida, Jon"\n2027-01-05,"Ida-course, Jon, Jon-Erik"\n'
    follow(take, "a.csv", text, kind="roster")
    assert take.places == {"Ida": "4 Early", "Jon": "4 Early, 5 Early", "Jon-Erik": "5 Early"}


def test_a_number_among_names_is_no_new_person(take):
    follow(take, "a.csv", DAYS + "Ida,6-14,,\nJon,,6-14,\n7,6-14,,\n", kind="roster")
    assert take.rows("employees", "name") == ["Ida", "Jon"]


def test_a_misspelt_weekday_under_its_date_is_still_a_heading(take):
    dates = ",".join(str(MONDAY + timedelta(day)) for day in range(7))
    rota(take, f",{dates}\nName,Mon,Tue,Wdn,Thu,Fri,Sat,Sun\nIda,,,6-14,,,,\n")
    assert take.places == {"Ida": "6 06:00-14:00"}


def test_a_key_may_have_its_hours_under_its_codes(take):
    rota(take, DAYS + "Ida,P,Q,\nJon,Q,P,\n\n,,,,,P,Q\n,,,,,06:00-14:00,14:00-22:00\n")
    assert take.rows("jobs", "name start")[0] == "P|2027-01-04 06:00"
    assert take.places["Ida"] == "4 P, 5 Q"


def test_people_go_by_their_names_where_a_rota_has_their_numbers_too(take):
    rota(take, "Emp ID,Emp " + DAYS + "71,Ida,6-14,,\n72,Jon,,6-14,\n")
    assert take.rows("employees", "name") == ["Ida", "Jon"]


def test_a_word_that_is_to_be_ignored_among_names_is_nobody(take):
    follow(take, "a.csv", 'Date,Early 6-14\n2027-01-04,"Ida, Jon"\n2027-01-05,"Jon, 4"\n', kind="roster")
    assert take.rows("employees", "name") == ["Ida", "Jon"]
