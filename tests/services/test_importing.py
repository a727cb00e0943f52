"""`import`, `template`, and `add`, `list`, `edit` and `remove`, with a real database."""

import csv
from pathlib import Path

import pytest

from scheduler.cells.settings import DESCRIPTIONS
from scheduler.schema.kinds import KINDS

NAMES = ["=1+1", "<b>Bo</b>", "[red]Cy", "../Di", "Ed; Jr, III", "'=2", "Zoë"]
FILES = {
    "employees.csv": "name,budget,skills,first_day\nAda,37.5,nurse;keys,2027-01-01\nBo,,,\n",
    "jobs.csv": "id,name,start,end,people,repeat,timezone\n"
    "e,Early,2027-01-04 06:00,14:00,2,weekdays,\n"
    "n1,Night,2027-10-31 02:30+01:00,06:00,,,\n"
    "n2,Night,2027-01-04 22:00:30,06:00,,FREQ=WEEKLY;INTERVAL=2,Europe/London\n",
    "ratings.csv": "employee,job,satisfaction,day\nAda,Early,7.25,mon\nAda,Early,3,\nBo,n1,no,2027-10-31\n",
    "leave.csv": "employee,start,end,repeat\nAda,2027-01-05,2027-01-06,\nBo,2027-01-08 12:00,18:00,weekly\n",
    "conflicts.csv": "job,other_job\nEarly,n1\n",
    "pins.csv": "employee,job,day\nAda,e,mon\n",
}


@pytest.fixture
def files(cli):
    Path("team").mkdir()
    for name, content in FILES.items():
        Path("team", name).write_text(content)


@pytest.fixture
def ward(cli, files):
    cli("import team")
    return cli


def listed(cli, kind, *keys):
    rows = [[row[key] for key in keys] for row in cli(f"{kind} list --json").json]
    return rows if len(keys) > 1 else [row[0] for row in rows]


def test_the_same_files_again_change_nothing(ward):
    assert "jobs: 0 added, 0 changed, 3 unchanged, 0 removed" in ward("import team").out
    counts = ward("import team --json").json
    assert (counts["added"], counts["changed"], counts["tables"]["ratings"]["unchanged"]) == (0, 0, 3)


def test_a_dry_or_failed_import_leaves_no_database(cli, files):
    assert "added Ada" in cli("import team --dry-run").out
    Path("team/pins.csv").write_text("employee,job\nAdda,e\n")
    assert "did you mean Ada?" in cli("import team", 1).err
    assert "nowhere.csv" in cli("import nowhere.csv", 1).err
    cli("employee add Ada --budget lots", 1)
    assert [path.name for path in Path().iterdir()] == ["team"]


def test_a_dry_run_shows_what_would_change_and_go(ward):
    Path("staff.csv").write_text("name,budget\nAda,20\n")
    out = ward("import staff.csv --replace --dry-run").out
    for words in ("changed Ada: budget 37.5 -> 20", "removed Bo\n", "removed Bo, n1 on 2027-10-31"):
        assert words in out
    assert listed(ward, "employee", "budget") == [37.5, None]


def test_every_list_imports_again_unchanged(ward):
    ward("job remove e --on 2027-01-05")
    ward("job edit e --on 2027-01-06 --people 3")
    Path("copy").mkdir()
    for kind in KINDS:
        Path("copy", f"{kind.command}-x.csv").write_text(ward(f"{kind.command} list --csv").out)
    counts = ward("import copy --replace --json").json
    assert (counts["added"], counts["changed"], counts["removed"], counts["unchanged"]) == (
        0,
        0,
        0,
        12 + len(DESCRIPTIONS),
    )
    ward("--db other.db import copy")
    for kind in KINDS:
        assert (
            ward(f"--db other.db {kind.command} list --json").json == ward(f"{kind.command} list --json").json
        )


def test_names_stay_text(cli):
    for name in NAMES:
        assert name in cli(["employee", "add", name]).out
    assert all(name in cli("employee list").out for name in NAMES)
    text = cli("employee list --csv").out
    assert "\n'=1+1," in text
    Path("staff.csv").write_text(text, encoding="utf-8")
    cli("--db other.db import staff.csv")
    assert [row["name"] for row in cli("--db other.db employee list --json").json] == NAMES


def test_lists_fit_a_terminal(ward):
    ward(["job", "add", "A long name " * 9, "2027-01-04 06:00", "14:00", "--id", "x" * 90, "--skills", "a,b"])
    for kind in KINDS:
        assert max(map(len, ward(f"{kind.command} list").out.splitlines()), default=0) <= 80
    assert "2027-01-04 06:00-14:00" in ward("job list").out


def test_adding_by_hand(cli):
    cli("employee add Ada --budget 40")
    cli('job add Early "2027-01-04 06:00" 14:00')
    cli("job add Late 14 22 --date 4.1.2027 --people 2 --repeat mon-wed")
    cli("leave add ada 2027-01-05 --end 2027-01-06")
    cli("rating add Ada early --satisfaction 3")
    cli("rating add Ada early --satisfaction 8")
    assert listed(cli, "job", "end", "repeat") == [
        ["2027-01-04T14:00:00+01:00", None],
        ["2027-01-04T22:00:00+01:00", "mon;tue;wed"],
    ]
    assert listed(cli, "leave", "employee", "start", "end") == [["Ada", "2027-01-05", "2027-01-06"]]
    assert listed(cli, "rating", "job", "satisfaction") == [["Early", 8]]


def test_mistakes_get_one_message_and_change_nothing(ward):
    before = [ward(f"{kind.command} list --json").out for kind in KINDS]
    mistakes = {
        "employee add ADA": "there already",
        "employee add ' '": "empty",
        "employee add Cy --budget -1": "--budget '-1': a number cannot be negative",
        "employee edit Adda --budget 1": "did you mean Ada?",
        "employee edit Ada": "Say what to change",
        "employee edit Ada --name bo": "would double",
        "employee edit Ada --last-day 2026-01-01": "before first_day",
        'job add X "2027-03-28 02:30" 08:00': "does not exist",  # T5
        'job add X "03/04/2027 06:00" 08:00': "2027-03-04 or 2027-04-03",
        'job add X "2027-01-04 06:00" 08:00 --people 1000000000': "--people",
        'job add early "2027-01-04 06:00" 14:00': "there already",
        "job edit e --start 15:00": "not after the start",
        "job edit e --id N1": "would double",
        "job edit e --on 2027-01-09 --people 1": "does not occur",
        "job edit e --on 2027-01-05 --start 7": "--people and nothing else",
        "job remove n1 --on 2027-10-31": "does not repeat",
        "job remove Night": "--all",
        "job remove Erly": "did you mean Early?",
        "rating add Ada e": "--satisfaction",
        "rating remove Bo Early": "There is no rating",
        "leave add Ada 2027-01-05": "there already",
        "leave add Ada 2027-02-05 --end 2027-02-04": "not after the start",
    }
    for line, words in mistakes.items():
        assert words in ward(line, 1).err, line
    assert [ward(f"{kind.command} list --json").out for kind in KINDS] == before


def test_edits_change_only_what_they_name(ward):
    ward("employee edit ada --budget '' --email ada@example.org")
    assert listed(ward, "employee", "budget", "skills", "email")[0] == [
        None,
        ["nurse", "keys"],
        "ada@example.org",
    ]
    ward("job edit Early --start 07:00")
    ward("job edit e --date 2027-01-11")
    expected = ["2027-01-11T07:00:00+01:00", "2027-01-11T14:00:00+01:00", "weekdays"]
    assert listed(ward, "job", "start", "end", "repeat")[0] == expected
    ward("job edit Night --all --priority 2")
    assert listed(ward, "job", "priority") == [1, 2, 2]
    ward("leave edit Ada 2027-01-05 --end 2027-01-08")
    ward("leave remove Bo 2027-01-08 --on 2027-01-15")
    assert listed(ward, "leave", "end", "except") == [
        ["2027-01-08", []],
        ["2027-01-08T18:00:00+01:00", ["2027-01-15"]],
    ]
    ward("rating edit Ada Early --day mon --satisfaction 1")
    ward("rating remove Ada Early")
    assert listed(ward, "rating", "satisfaction") == [1, "no"]
    ward("pin edit Ada e --day tue")
    assert listed(ward, "pin", "day") == ["tue"]
    ward("conflict edit n1 Early --other-job n2")
    assert listed(ward, "conflict", "job", "other_job") == [["Early", "n2"]]


def test_one_occurrence_is_changed_alone_and_survives_an_import(ward):
    ward("job remove e --on 2027-01-05")
    ward("job edit e --on 2027-01-06 --people 3")
    ward("import team")
    assert listed(ward, "job", "people", "except", "people_on")[0] == [2, ["2027-01-05"], {"2027-01-06": 3}]
    ward("job edit e --on 2027-01-05 --people 2")
    assert listed(ward, "job", "except", "people_on")[0] == [[], {"2027-01-06": 3}]


def test_renaming_keeps_what_refers_to_a_row(ward):
    ward("employee edit Ada --name Ida")
    ward("job edit e --name Dawn --id d")
    assert listed(ward, "rating", "employee", "job") == [["Ida", "Dawn"], ["Ida", "Dawn"], ["Bo", "n1"]]
    assert listed(ward, "pin", "employee", "job") == [["Ida", "d"]]
    assert listed(ward, "leave", "employee") == ["Ida", "Bo"]


def test_removing_takes_along_what_refers_to_a_row_and_says_so(ward):
    assert "Also removed: 1 rating and 1 conflict." in ward("job remove n1").out
    assert "Also removed: 2 ratings, 1 leave entry and 1 pin." in ward("employee remove Ada").out
    assert listed(ward, "rating", "job") == []


def test_only_add_creates_the_database(cli):
    for line in ("employee list", "job remove x", "employee edit Ada --budget 1"):
        assert "no database" in cli(line, 1).err


def test_a_template_never_overwrites(cli):
    cli("template team.xlsx")
    assert "exists already" in cli("template team.xlsx", 1).err


EDITS = {
    "employee Ada": "name=Ida budget=1 skills=x max_hours_per_week=2 min_hours_per_week=1 "
    "max_days_in_a_row=3 rest_hours=4 first_day=2027-02-01 last_day=2027-03-01 email=x "
    "contract_hours=20 reserve=yes max_overtime=4 born=2000-01-01 pay=12 leave_allowance=200 role=x",
    "job e": "id=f name=X start=07:00 end=15:00 people=5 priority=2 skills=x satisfaction=1 "
    "effort=2 repeat=daily until=2027-02-01 except=2027-01-05 "
    "location=X people_on=2027-01-06=3 timezone=UTC "
    "tags=x min_people=2 max_people=3 break=30 optional=yes note=x length=4-6h",
    "rating Bo n1": "employee=Ada job=e satisfaction=1 effort=2 day=fri",
    "leave Bo 2027-01-08": "employee=Ada start=13:00 end=19:00 repeat=daily until=2027-02-01 "
    "except=2027-01-15 timezone=UTC kind=sick hours=4 status=requested",
    "conflict Early n1": "job=n2 other_job=n2",
    "pin Ada e": "employee=Bo job=n1 day=fri",
}


@pytest.mark.parametrize(("row", "edits"), EDITS.items(), ids=list(EDITS))
def test_each_column_can_be_edited_alone(ward, row, edits):
    command, *pick = row.split()
    original, before = Path("fairshift.db").read_bytes(), ward(f"{command} list --csv").out
    edits = dict(edit.split("=", 1) for edit in edits.split())
    assert ",".join(edits) == before.splitlines()[0].removesuffix(",changes").replace(",calendar_uid", "")
    for column, value in edits.items():
        Path("fairshift.db").write_bytes(original)
        ward(
            [
                command,
                "edit",
                *pick,
                "--new-day" if column == "day" else "--" + column.replace("_", "-"),
                value,
            ]
        )
        old, new = (csv.DictReader(text.splitlines()) for text in (before, ward(f"{command} list --csv").out))
        [(name, cell)] = [
            item for one, other in zip(old, new, strict=True) for item in other.items() - one.items()
        ]
        assert name == column and cell.endswith(value)


def test_exports_in_a_folder_are_left_out(cli):
    cli("template team")
    cli("import team")
    cli("solve")
    for format in ("csv", "xlsx", "ics"):
        cli(f"export -o team/week.{format}")
    again = cli("import team --json")
    assert again.err.count("it is a roster") == 3
    assert again.json["added"] == 0
    assert "exported roster" in cli("import team/week.xlsx", 1).err
