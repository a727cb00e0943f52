"""Refusals that lead somewhere: the next command, questions at a terminal, ranges, and what is remembered."""

import io
import os
import re
from pathlib import Path

import pytest

from scheduler.cli import importing
from tests.support.app import EARLY, holders
from tests.support.importer import workbook_file

CODED = "Name,Mon 4 Jan 2027,Tue 5 Jan\nIda,F,N\nJon,W,N\n"
NEXT = "Name,Mon 1 Feb 2027,Tue 2 Feb,Wed 3 Feb\nIda,N,W,W\nJon,F,F,W\n"


def test_a_refusal_shows_the_rows_and_a_whole_command_that_works(app):
    Path("my rota.csv").write_text(CODED)
    err = app(f"import 'my rota.csv' --as roster {EARLY}", 1).err
    assert "  row 2: Ida | F | N\n" in err
    [again] = re.findall(r"(?m)^  fairshift (import .*)", err)
    assert "Ida" in str(app(f"{again} --json").json["assignments"])


def test_the_command_has_the_flags_of_later_questions_too(app):
    Path("rota.csv").write_text("Wer,Day,Shift\nIda,Mon,F\nJon,Mon,N\nIda,Tue,F\nJon,Tue,N\n")
    err = app(f"import rota.csv --as roster {EARLY}", 1).err
    assert "this would come next" in err and "'N': there is no job" in err
    [again] = re.findall(r"(?m)^  fairshift (import .*)", err)
    assert len(app(f"{again} --json").json["assignments"]) == 4


def test_no_command_is_offered_that_would_not_read_the_file(app):
    Path("rota.csv").write_text("Name,Mon,Tue\nida@example.org,8-16,8-16\n")
    err = app("import rota.csv --as roster", 1).err
    assert "--from" in err and "an email address" in err and "fairshift import" not in err


def test_a_double_booking_is_history_where_it_is_past_and_refused_where_it_is_to_come(app):
    Path("rota.csv").write_text(
        "Name,Date,Start,End\nIda,2027-01-04,08:00,16:00\nIda,2027-01-04,14:00,22:00\n"
    )
    assert "at once" in app(f"import rota.csv --as roster --publish --force {EARLY}", 1).err
    app("import rota.csv --as roster --publish --as-of 2027-02-01")
    audit = app("audit --from 2027-01-04 --to 2027-01-04 --as-of 2027-02-01 --json", 3).json
    assert len(audit["breaches"]) == 1 and "at once" in str(audit["breaches"])


def test_a_new_role_takes_over_from_the_skill_that_the_old_one_gave(app):
    Path("rota.csv").write_text("Name,Role,2027-01-04,2027-01-05\nIda,Carer,8-16,\nJon,Nurse,,8-16\n")
    app(f"import rota.csv --as roster {EARLY}")
    app("employee edit Ida --skills 'Carer;keys'")
    assert "no longer has the skill Carer" in app("employee edit Ida --role nurse").err
    app("employee edit Jon --role Manager")  # only a group on the wall, so he is still a nurse
    assert [one["skills"] for one in app("employee list --json").json] == [["keys", "Nurse"], ["Nurse"]]


@pytest.mark.skipif(not Path("/dev/fd").is_dir(), reason="needs a path for a pipe")
def test_a_refusal_of_a_pipe_has_its_command(app):
    reader, writer = os.pipe()
    with os.fdopen(reader), os.fdopen(writer, "w") as pipe:
        pipe.write(CODED)
        pipe.close()
        assert "run this" in app(f"import /dev/fd/{reader} --as roster", 1).err


@pytest.mark.parametrize(("typed", "code"), [("1\n07:00-15:00\n9\n1\n21:00-07:00\n2\n", 0), ("1\n\n", 1)])
def test_at_a_terminal_it_asks_and_remembers_the_answers(app, monkeypatch, typed, code):
    Path("january.csv").write_text(CODED)
    Path("february.csv").write_text(NEXT)
    with monkeypatch.context() as terminal:
        terminal.setattr(importing, "_can_ask", lambda: True)
        terminal.setattr("sys.stdin", io.StringIO(typed))
        assert "2. --code 'F=off'" in app(f"import january.csv --as roster {EARLY}", code).err
    if code:
        assert app("employee list --json").json == []
        return
    again = app(f"import february.csv --json {EARLY}")
    assert holders(again.json) == {"N 1": ["Ida"], "F 1": ["Jon"], "F 2": ["Jon"]}
    assert "read as the last file of this layout was" in again.err


def test_what_read_a_rota_is_not_used_for_a_poll_with_its_header(take):
    take.memory = {}
    take("a.csv", "Name,2027-01-04,2027-01-05\nIda,x,\nJon,,x\n", kind="roster", codes=["x=08:00-16:00"])
    take("availability.csv", "Name,2027-01-04,2027-01-05\nIda,x,\nJon,,x\n")
    assert take.staffing is None and take.can() == {"Ida": "4 x", "Jon": "5 x"}


def test_the_last_file_gives_the_year_and_the_encoding(take):
    take.memory = {}
    month = "Name,{0},{1}\nAyşe,8-16,8-16\nDoğan,8-16,off\n"
    take(
        "a.csv", month.format("28 Dec", "29 Dec").encode("cp1254"), first_day="2026-12-28", encoding="cp1254"
    )
    take("b.csv", month.format("4 Jan", "5 Jan").encode("cp1254"))
    assert str(take.staffing.period) == "2027-01-04 to 2027-01-05" and list(take.places) == ["Ayşe", "Doğan"]


def odd_sheet(names, days):
    """Its numbers of days are too few to be found, and another team stands below."""
    rows = [["Plan"], ["Team", "Who", *days], *(["A", name, *["8-16"] * len(days)] for name in names)]
    return [*rows, [], ["B", "Zed", *["12-20"] * len(days)]]


def test_ranges_say_where_a_grid_is_and_grow_with_next_months_file(take):
    take.memory = {}
    name = workbook_file(
        "a.xlsx", Plan=odd_sheet(["Ida", "Jon"], [4, 5, 6]), Old=odd_sheet(["Max"], [1, 2, 3])
    )
    assert "--days C2:E2" in take.refusal(name, kind="roster")
    take(name, kind="roster", sheets=["plan"], people="B3:B4", days="C2:E2", first_day="2027-01-04")
    assert len(take.staffing.places) == 6 and "outside the range" in take.said
    workbook_file("b.xlsx", Plan=odd_sheet(["Ida", "Jon"], [11, 12, 13, 14]), Old=[["x"]])
    assert len(take("b.xlsx", first_day="2027-01-11").staffing.places) == 8
    assert "did you mean Plan?" in take.refusal(name, sheets=["Plam"])


def test_ranges_of_shifts_and_of_days_down_the_side(take):
    content = "Jan,Wer,Wer\n,Desk,Door\n4,Ida,Jon\n5,Jon,Ida\n"
    codes = ["Desk=08:00-16:00", "Door=12:00-20:00"]
    take("a.csv", content, kind="roster", shifts="B2:C2", days="A3:A4", first_day="2027-01-04", codes=codes)
    assert take.places == {"Ida": "4 Desk, 5 Door", "Jon": "4 Door, 5 Desk"}
    assert "such as A6:A31" in take.refusal("a.csv", people="Ida")


def test_a_first_import_names_the_zone_that_it_takes(cli):
    Path("staff.csv").write_text("name\nIda\n")
    assert "this computer's zone, Europe/Berlin" in cli("import staff.csv").err
    assert "zone" not in cli("import staff.csv").err


@pytest.mark.parametrize("way", ["one file", "two files", "two commands"])
def test_sickness_within_a_holiday_is_kept_beside_it(app, way):
    app.load(
        employees="name,contract_hours\nIda,40",
        jobs="name,start,end,repeat\nDay,2027-01-04 09:00,17:00,weekdays",
    )
    header, rows = (
        "employee,start,end,kind\n",
        ["Ida,2027-01-04,2027-01-08,annual", "Ida,2027-01-04,2027-01-05,sick"],
    )
    for some in {"one file": [rows], "two files": [rows[:1], rows[1:]]}.get(way, ()):
        app.load(leave=header + "\n".join(some))
    for row in rows if way == "two commands" else ():
        app("leave add {} {} {} --kind {}".format(*row.split(",")))
    assert [(one["kind"], one["end"]) for one in app("leave list --json").json] == [
        ("annual", "2027-01-08"),
        ("sick", "2027-01-05"),
    ]
    app.solve("--from 2027-01-04 --to 2027-01-10 --publish", 3)
    names, values = app("report --from 2027-01-04 --to 2027-01-10 --csv", None).out.splitlines()[:2]
    report = dict(zip(names.split(","), values.split(","), strict=True))
    assert (report["leave_hours_sick"], report["leave_hours_annual"]) == ("16", "24")


@pytest.mark.parametrize(("flag", "learns"), [("", True), ("--no-rules", False)])
def test_repeating_a_rota_lists_the_habits_that_it_learns(app, flag, learns):
    days = ",".join(f"2027-01-{day:02}" for day in range(4, 11))
    Path("rota.csv").write_text(f"Name,{days}\nIda{',06:00-14:00' * 5},,\nJon,,{',14:00-22:00' * 5}\n")
    out = app(f"import rota.csv --as roster --repeat {flag} {EARLY}").out
    assert ("r1: Everybody must rest for at least 11 hours" in out and "rule remove r1" in out) == learns
    assert len(app("rule list --json").json) == learns
