"""Every recipe of the manual's cookbook is imported as it stands, and tells a bad roster from a good one."""

import csv
import io
from collections import Counter
from datetime import date, timedelta
from pathlib import Path

import pytest

from tests.support.app import EARLY

TIMES = {"Early": "06:00,14:00", "Late": "14:00,22:00", "Night": "22:00,06:00", "Call": "08:00,20:00"}
LETTERS = {name[0]: [name] for name in TIMES} | {"D": ["Early", "Late"], ".": []}
STAFF = {"Ada": "senior", "Bo": "senior", "Cy": "trainee;student", "Di": "trainee"}
# A letter a day from Monday 4 January, for Ada, Bo, Cy and Di in turn. D is an early and a late.
BAD_AND_GOOD = {
    "At most 2 weekends in any 4": (".....E. ......E ....... .....EE", ".....EE ....... ....... .....EE"),
    "At most 48 hours in any 7 days": ("....CCC CC", "....CCC C"),
    "At most 6 nights a month": ("NNNN... NNN", "NNNN... NNE"),
    "One job a day": ("D", "E|L"),
    "Two days off every week": ("EEEEEE.", "EEEEE.. EEEEE"),
    "A Sunday off every fortnight": ("......E ......E", "......E .....E."),
    "Ada works at least 3 days a week": ("EE|..EEEEE", "EEE|...EEEE"),
    "Students work at most 20 hours a week": ("||EEE", "EEE||CE"),
    "At most one public holiday a year": ("E.E", "EE."),
    "At most two long shifts a week": ("CCC", "CCEEE"),
    "At most 12 hours in any 24": ("LE", "CC"),
    "11 hours of rest in every 24": ("LE", "EL|LL"),
    "35 unbroken hours off each week": ("EEN.EEE E", "EEE.EEE E"),
    "16 hours a week on average": ("EEEEE.. EEEE", "EEEEE.. EEE"),
    "No work between 22:00 and 06:00": ("N", "EL"),
    "2 to 4 nights in a row": ("EE.NE|..EE.", ".NN.|NNNN"),
    "At most 5 days in a row": ("EEELLN", "EEELL.N"),
    "No single days off": ("EE.EE|..E", "EE..EE|..EE"),
    "Never two weekends running": ("......E .....E.", ".....EE EEEEE.."),
    "At most 12 hours without a gap": ("D", "CC"),
    "48 hours off after nights": ("N.L", "NN..E"),
    "No early after a late": ("LE", "LL|EL"),
    "Whole weekends": (".....E.|......E", ".....EL"),
    "On call a week at a time": ("CCC....|...CCCC", "CCCCCCC|....... CCCCCCC"),
    "Ada never works on Wednesdays": ("..E", ".N|..E"),
    "Students do no nights": ("||N", "N||L"),
    "Bo would like 8 January off": ("|....E", "....E|...E"),
    "Ada would very much like the early on 5 January": (".L|.E", ".E|.L"),
    "Nights shared evenly": ("NN|..N|...N", "N|.N|..N|...N"),
    "Weekends shared evenly": (".....EE .....EE", ".....EE|....... .....EE"),
    "A senior on every night": ("L||N", "N||L"),
    "Ada and Bo never on the same day": ("E|N", "E|.E"),
    "At most one trainee at any moment": ("||E|C", "||E|L"),
    "A trainee only with a senior": ("L||E", "E||E"),
    "A trainee only while a senior is at work": ("E||C", "E|L|C"),
    "A trainee only on a senior's days": (".L||E", "L||E"),
    "At most two people on nights in a week": ("N|.N|..N", "NN|..N|E"),
    "Each job has one crew, and no mix": ("E||E", "E|E|L|L"),
    "Ada works two earlies, a night, and has two days off": ("EEN.E", "EEN..E"),
    "Bo is off every other weekend": ("|....... ....... .....E", "|....... .....EE"),
    "Whoever is on call had the late the day before": ("L|.C", "LC"),
    "A day off after a call": ("CL", "C.L"),
    "No nights in a week with a call": ("C...N", "C...... N"),
    "At most 16 hours of staff a day": ("E|C", "EE|LL"),
    "A wage bill of at most 300 a week": ("EE|LL", "EE|L"),
}


def recipes():
    page = (Path(__file__).parents[2] / "docs" / "rules.md").read_text(encoding="utf-8")
    found, header = {}, []
    for line in page.partition("## Cookbook")[2].partition("\n## ")[0].splitlines():
        cells = [cell.strip() for cell in line.split("|")[1:-1]]
        if cells and cells[0] == "You want":
            header = cells
        elif cells and cells[0] != "---":
            found[cells[0]] = dict(zip(header[1:], cells[1:], strict=True))
    return found


def outcome(app, row, pattern):
    """What `solve` makes of a roster in which every place is pinned."""
    lines = [line.replace(" ", "") for line in pattern.split("|")]
    days = [date(2027, 1, 4) + timedelta(offset) for offset in range(max(map(len, lines)))]
    places = [
        (name, job, day)
        for name, line in zip(STAFF, lines, strict=False)
        for day, letter in zip(days, line, strict=False)
        for job in LETTERS[letter]
    ]
    heads = Counter((job, day) for _, job, day in places) + Counter((job, "2027-06-01") for job in TIMES)
    table = io.StringIO()
    csv.writer(table, lineterminator="\n").writerows([row, row.values()])
    files = {
        "employees": "\n".join(
            ["name,skills,pay", *(f"{name},{skills},10" for name, skills in STAFF.items())]
        ),
        "jobs": "\n".join(
            ["name,date,start,end,people", *(f"{j},{d},{TIMES[j]},{n}" for (j, d), n in heads.items())]
        ),
        "pins": "\n".join(["employee,job,day", *(f"{name},{job},{day}" for name, job, day in places)]),
        "public_holidays": "date\n2027-01-04\n2027-01-06",
        "rules": table.getvalue(),
    }
    for kind, text in files.items():
        Path(f"{kind}.csv").write_text(text, encoding="utf-8")
    app.set(law="none")
    app(["import", "--replace", *(f"{kind}.csv" for kind in files)])
    solve = f"solve --from {days[0]} --to {days[-1]} --json {EARLY}"
    if row["rule"] == "even":  # a fair part makes way for pins, so the places stay by being published
        app(f"{solve} --publish")
        app.set(max_changes=0)
        for name, job in {place[:2] for place in places}:
            app(f"pin remove {name} {job} --all")
    answer = app(solve, code=None)
    return (
        answer.err
        if answer.code == 1
        else " ".join(one["reason"] for key in ("broken", "unmet") for one in answer.json[key])
    )


def test_every_recipe_has_its_test():
    assert list(recipes()) == list(BAD_AND_GOOD)


@pytest.mark.parametrize("want", BAD_AND_GOOD)
def test_a_recipe_does_what_it_says(app, want):
    bad, good = BAD_AND_GOOD[want]
    assert outcome(app, recipes()[want], good) == ""
    assert "rule r" in " ".join(outcome(app, recipes()[want], bad).split())
