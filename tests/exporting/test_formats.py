"""Each format, read back by a library other than the one that wrote it."""

import io
import json
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

import openpyxl
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from scheduler.domain.roster import Attendance
from scheduler.domain.verdict import verdict
from scheduler.exporting import csv_file, html_file, json_file, pdf_file, xlsx_file
from scheduler.exporting.audience import Extras, RosterCopy
from scheduler.exporting.formats import FORMATS
from scheduler.services.exporting import copy_of
from tests.support.rosters import AWKWARD, BERLIN, breach, contracted, gap, place, roster, shift, small, ward

WRITERS = [csv_file, html_file, json_file, pdf_file, xlsx_file]


def csv_rows(copy):
    data = io.BytesIO(csv_file.render(copy))
    return pandas.read_csv(data, dtype=str, keep_default_na=False).to_dict("records")


def workbook(copy):
    return openpyxl.load_workbook(io.BytesIO(xlsx_file.render(copy)))


def test_json_has_the_documented_shape():
    night = {"job": "night", "name": "Night"}
    night |= {"start": "2027-01-05T22:00:00+01:00", "end": "2027-01-06T06:00:00+01:00"}
    document = json.loads(json_file.render(RosterCopy(small())))
    assert document.pop("assignments")[2] == night | {"employee": "Ada", "satisfaction": 4, "effort": 8}
    assert document.pop("open") == [
        night | {"places": 1, "reason": small().gaps[0].reason, "optional": False}
    ]
    ada = {"name": "Ada", "score": 11, "satisfaction": 11, "effort": 16, "budget": 40, "hours": 16, "jobs": 2}
    ada |= {"nights": 1, "weekends": 0, "due_hours": None, "load": None, "reserve": False}
    assert [document.pop(key) for key in ("broken", "unmet", "running")] == [[], [], []]
    assert document.pop("employees")[0] == ada
    heading = {"roster": 1, "from": "2027-01-04", "to": "2027-01-10", "published": False, "status": "optimal"}
    assert document == heading | {"value": 9, "bound": 9, "solver": "path-dp", "seconds": 0.2}


def test_json_has_breaches_due_hours_and_load():
    document = json_file.roster_json(contracted())
    about = {"rule": "block", "id": "r3", "employee": "Ada", "jobs": ["e1"], "size": 1, "accepted": False}
    assert document["broken"][0] == about | {
        "from": "2027-01-09",
        "to": "2027-01-10",
        "reason": breach().reason,
    }
    assert (document["broken"][1]["employee"], len(document["unmet"])) == (None, 1)
    figures = [
        [one[key] for key in ("hours", "weekends", "due_hours", "load")] for one in document["employees"]
    ]
    assert figures == [[15.5, 1, 12, 124], [8, 0, None, None], [7.5, 1, 12, 60]]


def test_json_keeps_a_third_of_an_hour():
    document = json_file.roster_json(roster([place(shift(hours=7 + 1 / 3), "Ada")]))
    assert document["assignments"][0]["effort"] == document["employees"][0]["hours"] == 22 / 3


def test_times_are_on_the_rosters_own_clock():
    day = date(2027, 3, 27)
    made = roster([place(shift("Night", 0, 22, 7, first=day), "Ada")], first=day)
    assert json_file.roster_json(made)["assignments"][0]["end"] == "2027-03-28T06:00:00+02:00"
    assert csv_rows(RosterCopy(made))[0]["end"] == "2027-03-28 06:00"
    london = replace(made, settings=replace(BERLIN, timezone="Europe/London"))
    assert workbook(RosterCopy(london))["List"]["B2"].value == datetime(2027, 3, 28, 5)


def test_csv_has_a_row_for_each_place():
    rows = csv_rows(RosterCopy(small()))
    assert list(rows[0])[:7] == ["job", "name", "start", "end", "employee", "satisfaction", "effort"]
    assert [row["employee"] for row in rows] == ["Ada", "Bo", "Ada", ""]
    assert (
        ",".join(rows[2].values()) == "night,Night,2027-01-05 22:00,2027-01-06 06:00,Ada,4,8,Ward A,1,draft"
    )


def test_csv_keeps_names_and_guards_formulas():
    names = {row["employee"] for row in csv_rows(RosterCopy(ward(AWKWARD)))}
    assert names == {"'=1+1", *AWKWARD[1:], ""}


@given(st.text("'=+-@\t ,\"a1é", min_size=1))
def test_the_guard_against_formulas_can_always_be_undone(text):
    written = io.StringIO(csv_file.csv_text(["a", "b"], [[text, Decimal("-1.50")]]))
    cell, figure = pandas.read_csv(written, dtype=str, keep_default_na=False).iloc[0]
    assert not cell.lstrip().startswith(("=", "+", "-", "@"))
    assert (cell[1:] if cell[0] == "'" and csv_file.FORMULA.match(cell[1:]) else cell) == text
    assert figure == "-1.5"


def test_the_workbook_has_a_coloured_frozen_landscape_grid():
    book = workbook(RosterCopy(small()))
    assert book.sheetnames == ["Roster", "List", "Fairness", "Open places"]
    grid = book["Roster"]
    assert grid["A1"].value == "Roster 1, 2027-01-04 to 2027-01-10 (draft)"
    assert [[cell.value for cell in row] for row in grid["A3:C15"]] == [
        [None, "Mon", "Tue"],
        ["Employee", datetime(2027, 1, 4), datetime(2027, 1, 5)],
        ["Ada", "E", "N"],
        ["Bo", "L", None],
        ["Head count", None, None],
        ["Early", 1, None],
        ["Late", 1, None],
        ["Night", None, 1],
        ["At work", 2, 1],
        ["Open places", None, "N"],
        [None, None, None],
        ["Key", None, None],
        ["E = Early", "06:00-14:00", None],
    ]
    night = next(row for row in grid.values if row[0] == "N = Night")
    assert [cell for cell in night if cell] == ["N = Night", "22:00-06:00", "Ward A"]
    assert len({grid[cell].fill.fgColor.rgb for cell in ("B5", "C5", "B6", "C6", "C12")}) == 5
    assert (grid.freeze_panes, grid.page_setup.orientation) == ("B5", "landscape")


def test_the_workbook_lists_places_figures_and_reasons():
    book = workbook(RosterCopy(small()))
    start, end = datetime(2027, 1, 5, 22), datetime(2027, 1, 6, 6)
    assert list(book["List"].values)[3] == (start, end, "Night", "Ada", "Ward A", "night", 8, 4, 8)
    assert list(book["Open places"].values)[1] == (start, end, "Night", "Ward A", 1, small().gaps[0].reason)
    fairness = book["Fairness"]
    assert fairness["A1"].value == verdict(small())
    assert list(fairness.values)[-2:] == [
        ("Bo", 9, 1, 8, 0, 0, 9, 8, 40, 9),
        ("Ada", 11, 2, 16, 1, 0, 11, 16, 40, 9),
    ]
    assert fairness._charts[0].series[0].val.numRef.f == "Fairness!$B$23:$B$24"


def test_the_workbook_has_what_staff_count_and_speaks_of_load():
    book = workbook(RosterCopy(contracted()))
    headings, ada, _, reserve = list(book["Fairness"].values)[-4:]
    figures = dict(zip(headings, ada, strict=True))
    expected = {"Load": 124, "Paid hours": 15.5, "Due": 12, "Nights": 1, "Weekends": 1, "Wishes met": 1}
    assert expected.items() < figures.items()
    assert (reserve[:2], reserve[-1]) == (("Al", None), "yes")
    assert "score" not in str([list(sheet.values) for sheet in book]).lower()
    assert [row[:2] for row in book["Broken and unmet"].values][1:] == [
        ("Broken rule", "Ada"),
        ("Broken rule, accepted", "The team"),
        ("Unmet wish", "Ada"),
    ]
    shared = workbook(RosterCopy(contracted(), notice_board=True))
    assert list(shared["Counts"].values)[1] == ("Ada", 2, 15.5, 1, 1)


def test_the_grid_has_a_long_job_on_each_of_its_days():
    grid = workbook(RosterCopy(roster([place(shift("Call", 1, 8, 72), "Ada")])))["Roster"]
    assert [cell.value for cell in grid[5][2:6]] == ["C", "(C)", "(C)", None]


@pytest.mark.parametrize("letter", ["x", "𠮷"])
def test_a_cell_that_is_too_long_for_excel_is_shortened_with_a_mark(letter):
    gaps = [replace(gap(shift()), reason=letter * 40_000)]
    text = workbook(RosterCopy(roster([], gaps)))["Open places"]["F2"].value
    assert text.endswith("[...]")
    assert 32_760 < len(text.encode("utf-16-le")) // 2 <= 32_767


def test_many_open_places_are_listed_once_with_their_number_but_in_csv():
    copy = RosterCopy(roster([], [gap(shift(people=5000), 5000), gap(shift("Late", 0, 14, people=2), 2)]))
    assert [row[3] for row in workbook(copy)["List"].values] == ["Employee", "5000 open", None, None]
    assert len(csv_rows(copy)) == 5002
    assert "0 of 5002 places filled" in copy.summary


def test_a_long_grid_prints_whole_weeks_to_a_page():
    made = ward(6, 19, settings=replace(BERLIN, week_start="wednesday"))
    assert workbook(RosterCopy(made))["Roster"].col_breaks.brk == []
    grid = workbook(RosterCopy(made, extras=Extras(weeks=1)))["Roster"]
    assert [page_break.id for page_break in grid.col_breaks.brk] == [3, 10, 17]


def test_the_workbook_keeps_names_as_text():
    names = [*AWKWARD, "{=1+1}", "007", "mailto:di", "_x0041_"]
    made = ward(names, jobs=("=A1", "-2", "@Night"), notes=("=1+2",))
    cells = [cell for sheet in workbook(RosterCopy(made)) for row in sheet for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    read = CalamineWorkbook.from_filelike(io.BytesIO(xlsx_file.render(RosterCopy(made))))
    for sheet in ("Roster", "Fairness"):
        assert set(names) <= {
            row[0] for row in read.get_sheet_by_name(sheet, load_merged_cells=False).to_python()
        }


def with_other_secrets(made, but=None):
    """The same places, with everything private changed except for one person's figures."""
    figures = {"satisfaction": Decimal(77), "effort": Fraction(55)}
    totals = figures | {"score": Decimal(66), "budget": None, "counted": False, "email": "a@b.example"}
    totals |= {"due_hours": Fraction(33), "balance": Fraction(2), "load": Decimal(88), "wishes": 3}
    totals |= {"hours": Fraction(99), "jobs": 9, "cost": Decimal("4321.09")}
    figures |= {"attendance": Attendance(absent=True), "by_hand": True}
    return replace(
        made,
        places=tuple(each if each.employee == but else replace(each, **figures) for each in made.places),
        people=tuple(each if each.name == but else replace(each, **totals) for each in made.people),
        gaps=tuple(replace(each, reason="Cy is ill.", proven=False) for each in made.gaps),
        notes=("Di rates everything low.",),
        broken=(breach(),),
        unmet=(breach(weight=1),),
        value=Decimal(66),
        bound=Decimal(99),
    )


@pytest.mark.parametrize("writer", WRITERS)
def test_a_shared_copy_depends_on_nothing_private(writer):
    made, name = ward(6), "Person 001"
    other = with_other_secrets(made)
    assert writer.render(RosterCopy(made)) != writer.render(RosterCopy(other))
    for employee in (None, name):
        assert writer.render(RosterCopy(made, employee, True)) == writer.render(
            RosterCopy(other, employee, True)
        )
    assert writer.render(RosterCopy(made, name)) == writer.render(
        RosterCopy(with_other_secrets(made, name), name)
    )


@pytest.mark.parametrize("extension", FORMATS)
@pytest.mark.parametrize("flags", ["", "--employee Ada", "--notice-board"])
def test_no_export_depends_on_cost_unless_it_is_private(cli, shelf, extension, flags):
    def exported(number, more=""):
        with shelf.db.read() as store:
            made = replace(store.roster(1), people=store.roster(number).people)
            who = "Ada" if "Ada" in flags else None
            copy = copy_of(store, made, extension, who, "board" in flags, private=bool(more))
            return FORMATS[extension].render(copy)

    shelf.save(small())
    shelf.save(small(about={"Ada": {"cost": Decimal("4321.50")}}))
    assert exported(1) == exported(2)
    shows_cost = extension != "ics" and "board" not in flags
    assert (exported(1, "--private") != exported(2, "--private")) == shows_cost


def test_a_cost_says_whom_it_leaves_out():
    copy = RosterCopy(small(about={"Ada": {"cost": Decimal("4321.5")}}))
    assert "It costs 4,321.50, without Bo, who has no pay." in copy.summary
    assert json.loads(json_file.render(copy))["cost"] == 4321.5


def test_one_persons_copy_has_their_own_figures():
    assert [row["satisfaction"] for row in csv_rows(RosterCopy(small(), "Ada"))] == ["7", "4"]
    assert [person["score"] for person in json_file.roster_json(small(), "Ada")["employees"]] == [11]


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize(
    "made",
    [
        roster([], team=(), days=30),
        roster([], [gap(shift(), 2)], about={"Ada": {"counted": False}, "Bo": {"counted": False}}),
        roster([place(shift(hours=0.01), "Ada", 0), place(shift("Long", hour=7, hours=900), "Ada", 0)]),
    ],
)
def test_unusual_rosters_export(writer, made):
    for employee in (None, *(person.name for person in made.people)):
        assert writer.render(RosterCopy(made, employee)) != writer.render(RosterCopy(small()))
