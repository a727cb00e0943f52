"""The template, with its made-up rows and with a workplace's own."""

from datetime import date
from pathlib import Path

import pytest
from openpyxl import load_workbook

from scheduler.importing.template import write_template
from scheduler.schema.kinds import KINDS
from scheduler.services.editing import write_filled_template
from scheduler.storage.database import open_database
from tests.storage.samples import populate
from tests.support.app import WEEK


def test_the_example_gives_a_roster_that_keeps_every_wish(app):
    write_template(Path("team.xlsx"), today=date(2026, 12, 30))
    assert app("import team.xlsx --json").json["warnings"] == []
    roster = app.solve(WEEK)
    assert roster["unmet"] == roster["broken"] == []
    assert max(person["nights"] for person in roster["employees"]) == 2


@pytest.mark.parametrize("name", ["all.xlsx", "all"])
def test_a_filled_template_holds_the_whole_workplace(cli, name):
    write_template(Path("team"))
    cli("import team")
    cli("employee add =1+1 --email http://example.org --first-day 1900-01-01 --last-day 2100-01-01")
    cli("employee edit Ada --contract-hours 20.25 --from 2100-01-04")
    cli("job add Day '2027-01-04 00:00' 24:00 --id 007 --repeat weekly --timezone Asia/Tokyo")
    cli("rule add count --who =1+1 --jobs 007 --days 'not 2027-01-04' --unit hours --max 7.5 --strength 3")
    cli("conflict remove Stocktake Stocktake")
    write_filled_template(Path("fairshift.db"), Path(name))
    counts = cli(f"import {name} --replace --json").json
    assert (counts["added"], counts["changed"], counts["removed"]) == (0, 0, 0)
    cli(f"--db other.db import {name}")
    workplaces = []
    for path in ("fairshift.db", "other.db"):
        with open_database(Path(path)) as db, db.read() as store:
            workplaces.append(store.workplace())
    assert workplaces[0] == workplaces[1]


def test_a_filled_workbook_has_every_table_with_numbers_as_numbers_and_ids_as_text(tmp_path):
    with open_database(tmp_path / "a.db", create=True) as db, db.write() as store:
        populate(store)
    write_filled_template(tmp_path / "a.db", tmp_path / "a.xlsx")
    book = load_workbook(tmp_path / "a.xlsx")
    assert set(book.sheetnames) == {"notes", *(kind.name for kind in KINDS)}
    assert [cell.value for cell in book["employees"][2]][:2] == ["Ada", 37.55]
    assert book["jobs"]["A2"].value == "007"
