"""Leave under other people's headers and marks. The files are made up."""

from datetime import date

import pytest

from tests.importing.test_doubts import DAYS, follow
from tests.support.importer import workbook_file


@pytest.mark.parametrize(
    "header",
    ["nombre_empleado,fecha_inicio_vacaciones,fecha_fin_vacaciones", "Nome completo,Dt_inicio,Dt_fim"],
)
def test_a_long_header_is_known_by_its_words(take, header):
    take("a.csv", f"{header}\nIda,2027-03-01,2027-03-05", kind="leave")
    assert take.rows("leave", "employee start end") == ["Ida|2027-03-01|2027-03-05"]


def test_a_planner_of_nothing_but_hours_gives_the_hours_away(team):
    follow(team, "a.csv", DAYS + "Ada,15:00-17:00,,\nBo,,09:00-10:00,", kind="leave")
    assert team.rows("leave", "employee start") == ["Ada|2027-01-04 15:00", "Bo|2027-01-05 09:00"]


def test_numbers_beside_a_first_day_of_leave_may_be_its_length(team):
    content = "Name,Start,Dlugosc\nAda,2027-03-01,5\nBo,2027-04-01,2\nAda,2027-05-03,1"
    follow(team, "a.csv", content, kind="leave")
    assert team.rows("leave", "end") == ["2027-03-05", "2027-04-02", "2027-05-03"]


def test_a_box_that_is_not_ticked_leaves_a_request(team):
    team("leave.csv", "Name,From,To,Approved\nAda,2027-03-01,2027-03-02,TRUE\nBo,2027-03-08,2027-03-09,FALSE")
    assert team.rows("leave", "employee status") == ["Ada|approved", "Bo|requested"]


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


def test_a_few_hours_of_leave_are_no_whole_day(team):
    content = "Name,From,To,Leave requested (h.)\nAda,2027-03-01,2027-03-01,4\nBo,2027-03-02,2027-03-02,8"
    assert "row 2" in team.refusal("leave.csv", content) and len(team.findings.problems) == 1


def test_a_list_of_everybody_has_leave_only_where_it_has_days(team):
    team("leave.csv", "Nome,Inicio,Retorno\nAda,2027-03-01,2027-03-08\nBo,,\nCy,,\nDi,,")
    assert team.rows("leave", "employee end") == ["Ada|2027-03-07"] and "left out 3 rows" in team.said


def test_a_part_of_the_day_in_another_language_is_no_whole_day_of_leave(team):
    assert "which half" in team.refusal("leave.csv", "Name,Date,Turno\nAda,2027-03-01,Mañana")


def test_a_planner_is_read_beside_a_sheet_called_holidays(team):
    planner = [["Name", date(2027, 3, 1), date(2027, 3, 2)], ["Ada", "AL", None]]
    holidays = [["Name", "From", "To"], ["Bo", date(2027, 4, 1), date(2027, 4, 2)]]
    team(workbook_file("a.xlsx", Sheet1=planner, Holidays=holidays), kind="leave")
    assert team.rows("leave", "employee") == ["Ada", "Bo"]


def test_leave_without_a_name_is_never_dropped(team):
    rows = "".join(f",2027-0{month}-04,2027-0{month}-05\n" for month in (2, 3, 4))
    assert "3 problems" in team.refusal("leave.csv", f"Name,From,To\nAda,2027-01-04,2027-01-05\n{rows}")


def test_dashes_beside_hours_do_not_make_them_shifts(team):
    assert "times away" in team.refusal("a.csv", DAYS + "Ada,09:00-12:00,-,-", kind="leave")


def test_two_names_in_a_row_of_leave_are_no_new_person(take):
    assert "several people" in take.refusal("leave.csv", "Name,Date\nAB,2027-01-04\nAB|CD,2027-01-05")


def test_a_count_beside_a_day_of_return_is_asked_about(team):
    content = "Name,Start,Return date,Days\nAda,2027-03-01,2027-03-05,5"
    assert "Return date=end_date" in team.refusal("leave.csv", content)
