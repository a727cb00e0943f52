"""The wall rota: the PDF read back by position, the workbook's first sheet, and the message for staff."""

import io
from collections import defaultdict
from dataclasses import replace
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader

from scheduler.exporting import pdf_file, xlsx_file
from scheduler.exporting.audience import Extras, RosterCopy
from scheduler.exporting.wall import Wall, spelt_out
from tests.exporting.test_site import hire, week
from tests.support.rosters import MONDAY, contracted, gap, place, roster, shift, small, ward

ROLES = ["Nurse", "Senior", "Carer", "Cook", "Porter"]


def home(people, days=28):
    made = ward(people, days, jobs=("Early", "Long day", "Night"))
    team = [replace(one, role=ROLES[at % 5], reserve=at >= people - 2) for at, one in enumerate(made.people)]
    return replace(made, people=tuple(team))


def pages(made, **extras):
    data = pdf_file.render(RosterCopy(made, notice_board=True, extras=Extras(**extras)))
    return PdfReader(io.BytesIO(data)).pages


def rows_of(page):
    """The texts at each height, each with its distance from the left."""
    rows, at = defaultdict(list), []

    def place_of(operator, operands, *_):
        if operator == b"Td":
            at[:] = map(float, operands)

    def found(text, *_):
        if text.strip():
            rows[round(at[1])].append((at[0], text.strip()))

    page.extract_text(visitor_operand_before=place_of, visitor_text=found)
    return list(rows.values())


def sheet_of(copy):
    sheet = openpyxl.load_workbook(io.BytesIO(xlsx_file.render(copy)))["Roster"]
    return [["" if cell is None else str(cell) for cell in row] for row in sheet.values]


def test_four_weeks_of_30_people_are_one_page_of_a4_whose_text_is_the_roster():
    made = home(30)
    [page] = pages(made, workplace="Elm Ward", holidays={date(2027, 1, 6): "Epiphany"})
    assert [round(size) for size in page.mediabox[2:]] == [842, 595]
    rows, text = rows_of(page), page.extract_text()
    columns = [x for x, _ in next(row for row in rows if [word for _, word in row[:2]] == ["Mon", "Tue"])]
    jobs = {"E": "Early", "LD": "Long day", "N": "Night"}
    read = {
        (row[0][1][:10], min(range(28), key=lambda at: abs(columns[at] - x)), jobs[code])
        for row in rows
        if row[0][1].startswith("Person")
        for x, code in row[1:-1]
    }
    assert read == {(one.employee, (one.shift.day - MONDAY).days, one.shift.name) for one in made.places}
    titles = [row[0][1] for row in rows]
    assert [title for title in titles if title in [*ROLES, "Reserves"]] == [*ROLES, "Reserves"]
    assert [word for _, word in rows[titles.index("At work")][1:]] == ["15"] * 28
    expected = (
        "Elm Ward",
        "Long day 14:00-22:00",
        "Wed 6 Jan, Epiphany",
        "made on Sun 20 Dec 2026",
        "DRAFT",
    )
    assert [part for part in expected if part not in text] == []


def test_a_large_team_breaks_between_groups_and_every_page_has_the_days_and_the_key():
    texts = [page.extract_text() for page in pages(home(90))]
    assert len(texts) == 3
    for role in range(5):
        assert (
            len({at for at, text in enumerate(texts) for n in range(role, 88, 5) if f"Person {n:03}" in text})
            == 1
        )
    assert all("Mon" in text and "Night 22:00-06:00" in text for text in texts)


def test_paper_and_weeks_are_chosen(cli, shelf):
    shelf.save(home(6), publish=True)
    cli("export -o wall.pdf --paper letter --weeks 1")
    assert [[round(size) for size in page.mediabox[2:]] for page in PdfReader("wall.pdf").pages] == [
        [792, 612]
    ] * 4
    assert "for the wall rota" in cli("export -o a.csv --weeks 1", 2).err


def test_shifts_by_the_hour_show_their_times():
    shifts = [shift("Floor", day, 7 + day, 4.5, hourly=True, people=0) for day in range(2)]
    [page] = pages(roster([place(one, "Ada") for one in shifts]))
    assert "Ada 07:00-11:30 08:00-12:30 9" in " ".join(page.extract_text().split())


def test_codes_tell_apart_jobs_times_and_locations_and_never_read_as_leave():
    shifts = [shift("Late", day, 14) for day in range(2)] + [
        shift("Late", 2, 15),
        shift("Laundry", 3),
        shift("Stock", 4),
    ]
    shifts += [shift("Night", 5 + at, 22, location=f"Ward {ward}") for at, ward in enumerate("AB")]
    row = Wall(RosterCopy(roster([place(one, "Ada") for one in shifts]))).rows[0]
    assert [cell.lines[0] for cell in row.cells.values()] == ["L", "L", "L2", "La", "St", "N-A", "N-B"]


def test_the_sheets_codes_are_read_back_also_as_somebody_types_them():
    shifts = [
        shift("Call", 0, 8, 48),
        shift("Floor", 2, 9, 4, hourly=True, people=0),
        shift(day=3, location="A, B"),
    ]
    made = roster([place(one, "Ada") for one in shifts], [gap(shift("Late", 1, 14, optional=True), 2)])
    rows = sheet_of(RosterCopy(made, notice_board=True))
    rows[5][1:4] = ["l / E", "E 07:00-14:00", "sick"]
    early, late = "Early\n06:00-14:00\nA, B", "Late\n14:00-22:00"
    assert [row[:5] for row in spelt_out(rows)[4:] if any(row)] == [
        ["Ada", "Call\n08:00-08:00 +2d", "Call\ncontinued", "Floor\n09:00-13:00", early],
        ["Bo", f"{late}\n{early}", "Early\n07:00-14:00\nA, B", "sick", ""],
        ["Open places", "", late, "", ""],
    ]


def test_every_change_since_the_first_published_roster_is_boxed(cli, shelf):
    def boxed(options=""):
        cli(f"export -o wall.xlsx {options}")
        cells = (cell for row in openpyxl.load_workbook("wall.xlsx")["Roster"] for cell in row)
        return [cell.coordinate for cell in cells if cell.border.top and cell.border.top.style == "thick"]

    for holders in (["Ada", "Bo", "Cy"], ["Bo", "Bo", "Cy"], ["Bo", "Bo", "Ada"]):
        shelf.save(week(0, holders), publish=True)
    assert (boxed(), boxed("--since 2")) == (["B5", "D5", "B6", "D7"], ["D5", "D7"])
    cli("export -o wall.pdf")
    assert "a change since roster 1" in PdfReader("wall.pdf").pages[0].extract_text()


def test_a_role_that_is_given_later_groups_the_wall_without_planning_again(cli, shelf):
    hire(shelf, "Ada", "Bo")
    shelf.save(small(), publish=True)
    cli("employee edit Bo --role nurse")
    cli("employee edit Ada --skills 'opt-out;Opted out;pregnant;no nights'")
    cli("export -o wall.xlsx")
    titles = [row[0] for row in openpyxl.load_workbook("wall.xlsx")["Roster"].values]
    assert titles[4:8] == ["Nurse", "Bo", "Others", "Ada"]


def text_of(ending):
    if ending == "xlsx":
        return str([list(sheet.values) for sheet in openpyxl.load_workbook("a.xlsx")])
    if ending == "pdf":
        return "".join(page.extract_text() for page in PdfReader("a.pdf").pages)
    return Path("a.html").read_text("utf-8")


for_people = pytest.mark.parametrize("ending", ["html", "xlsx", "pdf"])


@for_people
def test_only_the_private_grid_shows_leave_and_requests(cli, shelf, ending):
    hire(shelf, "Ada", "Bo", "Cy")
    cli("leave add Ada 2027-01-08 --kind compassionate")
    cli("leave add Bo 2027-01-09 --status requested")
    shelf.save(week(0), publish=True)
    for options in ("", "--employee Ada", "--private"):
        cli(f"export -o a.{ending} {options}")
        shown = [
            word in text_of(ending)
            for word in ("compassionate", "asked?" if ending == "html" else "requested")
        ]
        assert shown == [options == "--private"] * 2


def test_marks_of_leave_are_not_read_back_as_shifts():
    copy = RosterCopy(small(), away={("Ada", MONDAY): "sick", ("Bo", date(2027, 1, 9)): "asked?"})
    marked, plain = sheet_of(copy), sheet_of(RosterCopy(small()))
    assert (marked[4][1], marked[5][6]) == ("E\n[s]", "[?]")
    assert [row for row in spelt_out(marked) if any(row)] == [row for row in spelt_out(plain) if any(row)]


@for_people
def test_staff_get_the_names_that_people_have_now(cli, shelf, ending):
    hire(shelf, "Ada (on trial)", "Bo")
    shelf.save(week(0, ["Ada (on trial)"], team={"Ada (on trial)": 1, "Bo": 2}), publish=True)
    cli("employee edit 'Ada (on trial)' --name Adah")
    for options in ("", "--employee Adah"):
        cli(f"export -o a.{ending} {options}")
        assert ("Adah" in text_of(ending), "on trial" in text_of(ending)) == (True, False)


@for_people
def test_a_file_for_people_is_for_staff_unless_it_is_private_and_the_message_says_which(cli, shelf, ending):
    shelf.save(contracted())
    for options, said, due, reasons in [
        ("", "the copy for staff", False, False),
        ("--employee Ada", "Ada's own figures", True, False),
        ("--private", "It is private", True, True),
    ]:
        assert said in " ".join(cli(f"export -o a.{ending} {options}").err.split())
        assert ("Due" in text_of(ending), "on leave" in text_of(ending)) == (due, reasons)


def test_a_name_that_the_font_lacks_is_said(cli, shelf):
    shelf.save(roster([place(shift(), "山田")], team=["山田"]))
    assert "lacks 山 and 田" in cli("export -o wall.pdf").err


def test_one_message_has_every_change_since_a_roster_and_none_that_was_taken_back(cli, shelf):
    shelf.save(week(0), publish=True)
    told = shelf.save(week(1), publish=True)
    for index, holders in [
        (1, ["Bo", "Bo", "Cy"]),
        (0, ["Ada", "Bo", "Ada"]),
        (1, ["Ada", "Cy", "Cy"]),
        (2, ["Bo"]),
    ]:
        shelf.save(week(index, holders), publish=True)
    shelf.save(week(0, ["Cy"]))
    assert cli(f"roster diff --since {told}").out.split("\n\n") == [
        "The roster for 2027-01-04 to 2027-01-10 and 2027-01-11 to 2027-01-17 has changed.",
        "Ada\n  New: Wed 6 Jan, Early 06:00-14:00, instead of Cy",
        "Bo\n  No longer: Tue 12 Jan, Early 06:00-14:00, now Cy",
        "Cy\n  No longer: Wed 6 Jan, Early 06:00-14:00, now Ada\n"
        "  New: Tue 12 Jan, Early 06:00-14:00, instead of Bo",
        "A roster for 2027-01-18 to 2027-01-24 has been published.\n",
    ]
    assert cli("roster diff --since 6").out.startswith("Nothing has changed")
