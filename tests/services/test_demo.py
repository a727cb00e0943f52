"""`demo`."""

import re
from datetime import date
from pathlib import Path

import pytest

from scheduler.files.samples import KINDS, write_sample
from tests.support.app import holders, job_counts, plain, words


def test_the_demo_shows_a_full_roster_and_its_suggestions_work(cli, monkeypatch):
    answer = "\n".join(plain(cli("demo")))
    shown = words(answer)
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
    roster = cli("roster show --json").json
    assert {one["name"] for one in roster["assignments"] if one["employee"] == "Dev"} == {"Night"}
    assert "Bank carer" not in job_counts(roster) and not roster["unmet"]
    for line in re.findall(r"^  fairshift ((?:cover|rule|roster|template) .*)", answer, re.MULTILINE):
        cli(line, None if line.startswith("cover") else 0)
    assert "fairshift explain" in answer and "The worst off" in cli("explain --time-limit 0.1").out
    assert "(published)" in cli("roster show").out


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_workplace_imports_without_a_warning(cli, tmp_path, kind):
    files = write_sample(KINDS[kind], tmp_path, date(2027, 1, 4))
    said = cli(["import", *files]).err
    assert "Rule r1" in said and "Warning" not in said and "ignored" not in said
    assert cli("config fairness").out.strip() == "auto"


def test_a_demo_of_a_kind_is_fully_staffed_and_breaks_no_rule(cli, monkeypatch):
    monkeypatch.setitem(KINDS, "on-call", KINDS["on-call"]._replace(weeks=1))
    roster = cli("demo --kind on-call --json").json
    assert (len(roster["assignments"]), roster["open"], roster["broken"]) == (14, [], [])


def test_the_factorys_crews_rotate_and_the_agency_covers_only_their_leave(cli, tmp_path):
    cli(["import", *write_sample(KINDS["factory"], tmp_path, date(2027, 1, 4))])
    roster = cli("solve --from 2027-01-04 --to 2027-01-24 --as-of 2026-12-01 --time-limit 120 --json").json
    own = [one["name"] for one in roster["assignments"] if one["employee"] == "Anke"]
    assert own == ["Early"] * 5 + ["Late"] * 5 + ["Night"] * 5
    assert holders(roster)["Night 4"] == ["Goran", "Heike", "Imre"]
    assert (job_counts(roster)["Agency hand"], roster["open"], roster["broken"]) == (7, [], [])
