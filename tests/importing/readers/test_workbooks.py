import io
import re
import zipfile
from datetime import date, datetime, time, timedelta

import pytest
from openpyxl import Workbook, load_workbook

from scheduler.importing.template import write_template
from scheduler.schema.kinds import KINDS, PREMIUMS


def workbook(change=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def ods(rows):
    office = "urn:oasis:names:tc:opendocument:xmlns"
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "META-INF/manifest.xml", f'<manifest:manifest xmlns:manifest="{office}:manifest:1.0"/>'
        )
        archive.writestr(
            "content.xml",
            '<office:document-content><office:body><office:spreadsheet><table:table table:name="jobs">'
            f"{rows}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return data.getvalue()


def ods_row(*cells, repeated=1):
    def cell(value):
        kind = f'"time" office:time-value="{value}"' if value.startswith("PT") else '"string"'
        if value.startswith("#"):
            kind += ' office:string-value="" calcext:value-type="error"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    content = "".join(map(cell, cells))
    return f'<table:table-row table:number-rows-repeated="{repeated}">{content}</table:table-row>'


def test_cells_with_formats(take):
    def formats(book):
        book["jobs"]["A2"].number_format = "000"
        book["jobs"]["D2"].number_format = "hh:mm"

    rows = [
        ["id", "date", "start", "end", "effort"],
        [7, 46391, time(16), 1, 0.1 + 0.2],
        [8.0, date(2027, 1, 4), time(7, 59, 59, 999000), timedelta(days=1), timedelta(hours=7.5)],
        ["009", None, datetime(2027, 1, 4, 22), datetime(2027, 1, 5), None],
    ]
    assert take("a.xlsx", workbook(formats, jobs=rows)).rows("jobs", "id start end effort") == [
        "7|2027-01-04 16:00|2027-01-05 00:00|0.3",
        "8|2027-01-04 08:00|2027-01-05 00:00|7.5",
        "009|2027-01-04 22:00|2027-01-05 00:00|",
    ]


def test_one_workbook_holds_every_table(take):
    def hide(book):
        book["leave"].sheet_state = "hidden"

    content = workbook(
        hide,
        Survey=[["name", "Early"], ["Ada", 7]],
        Notes=[["Ask Ada about May"]],
        Sheet3=[["name", "start", "end"], ["Early", datetime(2027, 1, 4, 6), time(14)]],
        Staff=[["name"], ["Ada"]],
        Empty=[],
        leave=[["employee", "start"], ["Ada", date(2027, 1, 4)]],
    )
    assert [tally.kind.name for tally in take("a.xlsx", content).tallies] == ["employees", "jobs", "ratings"]
    assert "sheet Notes: left out" in take.said
    assert "sheet leave: left out, since it is hidden" in take.said
    assert [tally.kind.name for tally in take("a.xlsx", kind="jobs").tallies] == ["jobs"]


def test_rows_have_the_numbers_that_the_user_sees(take):
    content = workbook(staff=[[], [], [None, "name", "budget"], [], [None, "Ada", "lots"]])
    assert "a.xlsx, sheet staff, row 5, column budget 'lots'" in take.refusal("a.xlsx", content)


@pytest.mark.parametrize("value", ["#REF!", "=B1*2"])
def test_a_formula_without_a_result_is_not_an_empty_cell(take, value):
    message = take.refusal("a.xlsx", workbook(staff=[["name", "budget"], ["Ada", value]]))
    assert "row 2, column budget" in message
    assert "formula has no result" in message


def test_a_cell_merged_downward_counts_in_each_row(take):
    rows = [["date", "start", "end"], [date(2027, 1, 4), 6, 14], [None, 14, 22]]
    take("a.xlsx", workbook(lambda book: book["jobs"].merge_cells("A2:A3"), jobs=rows))
    assert take.rows("jobs", "start") == ["2027-01-04 06:00", "2027-01-04 14:00"]


def test_ods(take):
    header = ods_row("date", "start", "end", "skills")
    take("a.ods", ods(header + ods_row("2027-01-04", "PT16H00M00S", "PT24H00M00S", repeated=2)))
    assert take.rows("jobs", "end people") == ["2027-01-05 00:00|2"]
    assert "formula has no result" in take.refusal(
        "a.ods", ods(header + ods_row("2027-01-04", "6", "7", "#N/A"))
    )


def test_a_sheet_too_large_to_hold_is_refused_before_it_is_read(take):
    far = workbook(lambda book: book["staff"].cell(1_000_000, 16_000, "x"), staff=[["name"]])
    assert "reaches row 1,000,000 and column 16,000" in take.refusal("a.xlsx", far)
    assert "reaches row" in take.refusal("a.ods", ods(ods_row("a", repeated=10**12)))


def test_a_stray_cell_far_from_the_table_is_named_and_not_read(take):
    far = workbook(lambda book: book["staff"].cell(1_000_000, 29, " "), staff=[["name"], ["Ada"]])
    assert "such as AC1000000" in take.refusal("a.xlsx", far)
    near = workbook(lambda book: book["staff"].cell(2_000, 29, " "), staff=[["name"], ["Ada"]])
    assert take("a.xlsx", near).rows("employees", "name") == ["Ada"]


def test_time_stamps_that_differ_within_the_zip_file_are_no_damage(take):
    content = workbook(staff=[["name"], ["Ada"]])
    for member in zipfile.ZipFile(io.BytesIO(content)).infolist():
        at = member.header_offset + 10
        stamped = content[:at] + b"!C!P" + content[at + 4 :]
        assert take("a.xlsx", stamped, replace=True).rows("employees", "name") == ["Ada"]


def test_an_empty_workbook_is_called_empty(take):
    no_sheets = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(a=[]))) as whole, zipfile.ZipFile(no_sheets, "w") as part:
        for name in whole.namelist():
            part.writestr(name, re.sub(rb"<sheet [^>]*>", b"", whole.read(name)))
    for content in (workbook(a=[], b=[[" "]]), no_sheets.getvalue(), ods(""), b"", b"PK\5\6" + bytes(18)):
        assert "is empty" in take.refusal("a.xlsx", content)


def test_a_cell_merged_downward_in_an_ods_file_counts_in_each_row(take):
    first = ods_row("2027-01-04", "6", "14").replace("-cell ", '-cell table:number-rows-spanned="2" ', 1)
    second = ods_row("14", "22").replace('"1">', '"1"><table:covered-table-cell/>')
    take("a.ods", ods(ods_row("date", "start", "end") + first + second))
    assert take.rows("jobs", "start") == ["2027-01-04 06:00", "2027-01-04 14:00"]


@pytest.mark.parametrize("cell", [datetime, date])
def test_leave_includes_its_last_date_however_the_cell_shows_it(team, cell):
    team(
        "a.xlsx", workbook(leave=[["employee", "start", "end"], ["Ada", cell(2027, 1, 4), cell(2027, 1, 5)]])
    )
    assert team.rows("leave", "end") == ["2027-01-05"]


def test_hidden_rows_and_columns_are_left_out_and_named(take):
    def hide(book):
        book["staff"].row_dimensions[3].hidden = book["staff"].column_dimensions["B"].hidden = True

    rows = [["name", "budget"], ["Ada", 1], ["Left long ago", 2], ["Bo", 3]]
    take("a.xlsx", workbook(hide, Notes=[["Mind the step"]], staff=rows))
    assert take.rows("employees", "name budget") == ["Ada|", "Bo|"]
    assert "left out as hidden: row 3 and column B" in take.said
    hidden = ods_row("2027-01-05", "6", "14").replace(">", ' table:visibility="collapse">', 1)
    take("a.ods", ods(ods_row("date", "start", "end") + hidden + ods_row("2027-01-04", "6", "14")))
    assert take.rows("jobs", "start") == ["2027-01-04 06:00"]


def test_a_damaged_workbook(take):
    assert "damaged" in take.refusal("a.xlsx", workbook(staff=[["name"]])[:900])


def test_both_templates_import_alike(take, tmp_path):
    write_template(tmp_path / "team.xlsx")
    write_template(tmp_path / "team")
    assert all(tally.changes.added for tally in take("team.xlsx").tallies if tally.kind is not PREMIUMS)
    assert [tally.kind for tally in take.tallies] == list(KINDS)
    assert take("team").changed_nothing


def test_the_template_has_notes_and_validation(tmp_path):
    write_template(tmp_path / "team.xlsx")
    book = load_workbook(tmp_path / "team.xlsx")
    checks = {check.promptTitle: check for check in book["jobs"].data_validations.dataValidation}
    assert (checks["people"].type, checks["date"].type, checks["repeat"].type) == ("whole", "date", "list")
    assert checks["start"].prompt.startswith("Required")
    assert "made up" in book["notes"]["A2"].value


def test_dates_that_a_spreadsheet_may_have_swapped_are_asked_about(take):
    rows = [["date", "start", "end"], [date(2027, 3, 4), 6, 14], ["25/04/2027", 6, 14]]
    assert "swapped their day and month" in take.refusal("a.xlsx", workbook(jobs=rows))
    assert len(take("a.xlsx", order="dmy").rows("jobs", "start")) == 2


def test_leave_until_a_cell_with_a_date_includes_that_day(team):
    rows = [["employee", "start", "end"], ["Ada", datetime(2027, 4, 1, 18), datetime(2027, 4, 2)]]
    assert team("a.xlsx", workbook(leave=rows)).rows("leave", "end") == ["2027-04-03 00:00"]
