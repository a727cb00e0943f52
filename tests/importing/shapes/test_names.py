"""Names that were typed freely into a rota's cells. The files are made up."""

import pytest

from tests.importing.test_doubts import DAYS, follow, rota

LIST = "Name,Date,Start,End\n"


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


def test_two_ids_are_two_people(take):
    content = (
        "employee_id,name,start,end\nE1,Ida Lund,2027-03-01,2027-03-02\nE2,Ida Lund,2027-03-08,2027-03-09"
    )
    follow(take, "a.csv", content, kind="leave")
    assert take.rows("leave", "employee") == ["Ida Lund E1", "Ida Lund E2"]


def test_a_name_like_another_with_a_remark_can_be_somebody(take):
    rota(take, DAYS + "kim,9-17,,\nkim lee,,9-17,", codes=["kim lee=person"])
    assert list(take.places) == ["kim", "kim lee"]


@pytest.mark.parametrize("cell", ["AB (off)", "AB (AL)", "AB off", "AB AL"])
def test_initials_that_are_marked_off_do_not_work(take, cell):
    rota(take, desk("AB", "CD", "EF", "GH", f"{cell}, CD"))
    assert take.places["AB"] == "4 Desk" and len(take.places) == 4


def test_a_last_name_that_is_a_colleagues_first_makes_no_crew(take):
    names = ["Smith, James", "James, Ann", "Lee, Thomas", "Thomas, Kim", "Price, Ida"]
    rota(
        take,
        LIST + "".join(f'"{name}",2027-01-04,09:00,17:00\n' for name in names),
        codes=["Smith, James=person"],
    )
    assert list(take.places) == ["Ann James", "Ida Price", "James Smith", "Kim Thomas", "Thomas Lee"]


def test_an_empty_name_on_the_same_day_is_an_open_place(take):
    rows = "Ida,2027-01-04,9,17\n,2027-01-04,12,20\nJon,2027-01-05,9,17\n,2027-01-05,12,20"
    assert rota(take, LIST + rows).places == {"Ida": "4 09:00-17:00", "Jon": "5 09:00-17:00"}


def test_fixed_pairs_in_a_grid_are_asked_about_once(take):
    content = desk("Lund, Ida", "Roe, Jon", "Berg, Kai", "Lund, Ida")
    assert "1 problem" in take.refusal("a.csv", content, kind="roster")
    assert list(rota(take, content, codes=["Lund, Ida=person"]).places) == ["Ida Lund", "Jon Roe", "Kai Berg"]


def test_a_notice_in_capitals_is_asked_about(take):
    team = ["Ida, Jon, Kai, Lu", "Max, Noa, Ole, Pia", "Rae, Sam, Tom"]
    assert "MAIN HALL=ignore" in take.refusal("a.csv", desk(*team, "MAIN HALL"), kind="roster")


def test_some_names_on_both_sides_of_a_comma_are_asked_about(take):
    names = ["Ida, Jon", "Jon, Kai", "Kai, Lu", "Lu, Max", "Noa, Ole"]
    rows = (f'"{name}",2027-01-0{day},09:00,17:00\n' for day, name in enumerate(names, 4))
    assert len(follow(take, "a.csv", LIST + "".join(rows), kind="roster").staffing.places) == 10


def test_an_open_place_does_not_settle_what_the_commas_are(take):
    content = desk("Lund, Ida", "Roe, Ida", "TBC", "Berg, Kai")
    assert "one person or several" in take.refusal("a.csv", content, kind="roster")


def test_bits_of_a_programs_output_are_no_people_however_many(take):
    assert "program's record" in take.refusal("a.csv", desk("{'R1': ['Jon', 'Kai']}", "Ida"), kind="roster")
    assert "=ignore" in take.refusal("a.csv", desk("Jon]", "Kai]", "Ida"), kind="roster")


def test_the_import_says_that_it_leaves_out_brackets(take):
    assert "row 3, column Desk: remarks in brackets" in rota(take, desk("Ida", "Jon (maybe)")).said


def test_last_names_of_two_words_stay_with_their_first(take):
    content = desk("García López, Ana", "Ruiz Pérez, Luis", "Sanz Gil, Marta")
    assert len(rota(take, content, codes=["García López, Ana=person"]).places) == 3


def test_a_bar_in_a_remark_parts_no_names(take):
    assert list(rota(take, desk("Ida (Bar | Floor)", "Jon")).places) == ["Ida", "Jon"]


def test_the_flag_may_give_the_last_name_first(take):
    take("employees.csv", "name\nIda Lund\n")
    assert list(rota(take, "Date,Start,End\n2027-01-04,9,17", employee="Lund, Ida").places) == ["Ida Lund"]
