"""`import --as roster` with a real database: a first rota, and our own exports edited by hand."""

import re
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest

from tests.support.app import EARLY, holders

EXPORTED = {"Early 4": ["Ada", "Bo"], "Late 4": ["Cy"], "Early 5": ["Ada"], "Late 5": ["Cy"]}


@pytest.fixture
def exported(app):
    """Roster 1 has the places of EXPORTED and one open Early, and is in week.xlsx and week.csv."""
    app.load(
        employees="Ada Bo Cy Di",
        jobs="id,name,start,end,people,repeat,until,location\n"
        "e,Early,2027-01-04 06:00,14:00,2,daily,2027-01-05,North\n"
        "l,Late,2027-01-04 14:00,22:00,1,daily,2027-01-05,",
        ratings="employee,job,satisfaction\nAda,Early,9",
    )
    Path("rota.csv").write_text("Date,Early,Late\n2027-01-04,Ada & Bo,Cy\n2027-01-05,Ada,Cy\n")
    app(f"import rota.csv {EARLY}", 3)
    app("export -o week.xlsx", None)
    app("export -o week.csv", None)
    return app


def edit(**cells):
    """Sets cells such as Roster_B5 of week.xlsx."""
    book = openpyxl.load_workbook("week.xlsx")
    for place, value in cells.items():
        sheet, cell = place.split("_")
        book[sheet][cell] = value
    book.save("week.xlsx")


def test_from_last_months_grid_to_next_months_roster(app):
    days = [date(2027, 1, 1) + timedelta(days) for days in range(31)]
    turns = ["06:00-14:00", "14:00-22:00", "OFF"]
    rows = [
        [name, *(turns[(day.day + at) % 3] if day.weekday() < 2 else "" for day in days)]
        for at, name in enumerate(["Ada", "Bo", "Cy"])
    ]
    Path("january.csv").write_text("\n".join(",".join(map(str, row)) for row in [["Name", *days], *rows]))
    told = re.findall("fairshift (.*)", app("import january.csv --as roster --publish").err)
    assert told[-2:] == ["import january.csv --as roster --repeat", "solve --from 2027-02-01 --to 2027-02-28"]
    assert "no new one was made" in app(told[-2]).out
    roster = app.solve(told[-1].removeprefix("solve"))
    assert set(holders(roster)) == {
        f"{shift} {day}" for shift in turns[:2] for day in (1, 2, 8, 9, 15, 16, 22, 23)
    }
    assert [job["until"] for job in app("job list --json").json] == [None, None]
    assert [one["state"] for one in app("roster list --json").json] == ["published", "draft"]


def test_a_dry_run_shows_what_it_read_and_saves_nothing(cli):
    Path("rota.csv").write_text("Name,2027-01-04,2027-01-05\nAda,Day 9-17,OFF\n")
    out = cli("import rota.csv --dry-run").out
    assert (
        "Mon 4    Tue 5\nAda Day      .\n" in out
        and "Day: Day 09:00-17:00" in out
        and "1 person holds 1 place" in out
    )
    assert [path.name for path in Path().iterdir()] == ["rota.csv"]
    Path("staff.csv").write_text("Name,Max hrs\nAda,20\n")
    assert "staff.csv, row 2: name Ada, max_hours_per_week 20" in cli("import staff.csv --dry-run").out
    assert "--publish is for a roster" in cli("import staff.csv --publish", 1).err


def test_a_broken_rule_needs_force_unless_it_is_history(app):
    app.set(rest_hours=11)
    Path("rota.csv").write_text("Name,2027-01-04,2027-01-05\nAda,14:00-22:00,06:00-14:00\n")
    assert "--force" in app(f"import rota.csv --as roster {EARLY}", 1).err
    assert app("employee list --json").json == []
    assert app("import rota.csv --as roster --as-of 2027-02-01 --json").json["roster"] == 1


@pytest.mark.parametrize("name", ["week.xlsx", "week.csv"])
def test_an_unedited_export_saves_nothing(exported, name):
    assert "--as roster" in exported(f"import {name}", 1).err
    assert exported(f"import {name} --as roster --json {EARLY}").json["roster"] is None
    assert len(exported("roster list --json").json) == 1


@pytest.mark.parametrize(
    "cells",
    [
        {"Roster_C7": "", "Roster_C8": "Late"},
        {"Roster_C7": "OFF", "Roster_C8": "Late\n14:00-22:00"},
        {"List_D7": "di"},
        {"Roster_A2": "Our week", "Roster_C7": "sick", "Roster_C8": "L"},
        {"Roster_C7": None, "Roster_C8": "14:00-22:00", "List_D7": "Di"},
    ],
)
def test_exactly_the_edited_places_differ(exported, cells):
    edit(**cells)
    roster = exported(f"import week.xlsx --as roster --json {EARLY}", 3).json
    assert holders(roster) == EXPORTED | {"Late 5": ["Di"]}


def test_a_csv_that_a_spreadsheet_saved_with_its_own_dates(exported):
    text = Path("week.csv").read_text(encoding="utf-8-sig").replace("14:00,,", "14:00,Di,")
    Path("week.csv").write_text(re.sub(r"2027-01-(..) ", r"01/\1/2027 ", text).replace(",", ";"))
    assert holders(exported(f"import week.csv --as roster --json {EARLY}").json) == EXPORTED | {
        "Early 5": ["Ada", "Di"]
    }


def test_edits_that_disagree_or_name_no_job_are_refused(exported):
    edit(Roster_C7="", List_D7="Bo")
    assert "sheet List, row 7: Bo has Tue 5 Jan, Late" in exported("import week.xlsx --as roster", 1).err
    edit(Roster_C7="Night")
    assert "row 7, column 2027-01-05 'Night'" in exported("import week.xlsx --as roster", 1).err


@pytest.mark.parametrize("format", ["xlsx", "csv"])
def test_one_persons_copy_leaves_the_others_their_places(exported, format):
    exported(f"export --employee Cy -o cy.{format}", None)
    assert exported(f"import cy.{format} --as roster --json {EARLY}").json["roster"] is None


@pytest.mark.parametrize("name", ["week.xlsx", "week.csv"])
def test_an_export_gives_its_jobs_once(exported, name):
    counts = exported(f"import {name} --as jobs --json").json
    assert (counts["added"], counts["changed"], counts["unchanged"]) == (0, 0, 2)
    exported(f"--db new.db import {name} --as jobs")
    jobs = exported("--db new.db job list --json").json
    assert [(job["id"], job["people"], job["until"], job["location"]) for job in jobs] == [
        ("e", 2, "2027-01-05", "North"),
        ("l", 1, "2027-01-05", None),
    ]
    assert holders(exported(f"--db other.db import {name} --as roster --json {EARLY}", 3).json) == EXPORTED


def test_a_joiner_has_the_skill_that_their_role_is_for_colleagues(app):
    app.load(employees="name,skills\nIda,Nurse\n")
    app("employee add Jon --role nurse --skills keys")
    app("employee add Kai --role Kitchen")
    rows = app("employee list --csv").out.splitlines()
    assert "Nurse;keys" in rows[2] and rows[3].count("Kitchen") == 1
