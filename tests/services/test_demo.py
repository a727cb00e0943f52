"""`demo`."""

from datetime import date
from pathlib import Path

import pytest

from scheduler.files.samples import KINDS, write_sample
from tests.support.app import holders, words


def test_the_demo_shows_a_full_roster_and_its_suggestions_work(cli, monkeypatch):
    shown = words(cli("demo").out)
    assert "made up" in shown and "25 of 25 places filled" in shown
    assert {path.suffix for path in Path("fairshift-demo/exports").iterdir()} == {
        ".csv",
        ".html",
        ".ics",
        ".json",
        ".pdf",
        ".xlsx",
    }
    assert "in use already" in cli("demo fairshift-demo", code=1).err
    monkeypatch.chdir("fairshift-demo")
    by_points, by_share = (cli(f"roster show {n} --json").json for n in (1, 2))
    assert sum(map(len, holders(by_share).values())) == 25
    finn = [
        next(one["jobs"] for one in r["employees"] if one["name"] == "Finn") for r in (by_points, by_share)
    ]
    assert finn[0] > finn[1]
    assert cli("explain --json --time-limit 120").json["suggestions"]


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_workplace_imports_without_a_warning(cli, tmp_path, kind):
    files = write_sample(KINDS[kind], tmp_path, date(2027, 1, 4))
    said = cli(["import", *files]).err
    assert "Rule r1" in said and "Warning" not in said and "ignored" not in said
    assert cli("config fairness").out.strip() == "burden"


def test_a_demo_of_a_kind_is_fully_staffed_and_breaks_no_rule(cli, monkeypatch):
    monkeypatch.setitem(KINDS, "on-call", KINDS["on-call"]._replace(weeks=1))
    roster = cli("demo --kind on-call --json").json
    assert (len(roster["assignments"]), roster["open"], roster["broken"]) == (14, [], [])
