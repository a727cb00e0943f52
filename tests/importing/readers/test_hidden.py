"""What a workbook hides. The files are made up."""

from datetime import date

import openpyxl
from openpyxl.worksheet.filters import FilterColumn, Filters

from tests.support.importer import workbook_file


def test_days_that_are_folded_away_still_hold(take):
    rows = [["Name", "Old", *(date(2027, 3, day) for day in range(1, 9))], ["Ida", "AL", "AL", None, "AL"]]
    book = openpyxl.load_workbook(workbook_file("a.xlsx", Leave=rows))
    book.active.column_dimensions.group("B", "C", hidden=True)
    book.save("a.xlsx")
    assert take("a.xlsx").rows("leave", "start") == ["2027-03-01", "2027-03-03"]
    assert "left out as hidden: column B" in take.said


def test_a_filter_leaves_no_row_out(take):
    rows = [["Name", "Date", "Shift"], ["Ida", date(2027, 1, 4), "9-17"], ["Jon", date(2027, 1, 5), "9-17"]]
    book = openpyxl.load_workbook(workbook_file("a.xlsx", Rota=rows))
    book.active.auto_filter.ref = "A1:C3"
    book.active.auto_filter.filterColumn.append(FilterColumn(0, filters=Filters(filter=["Ida"])))
    book.active.row_dimensions[3].hidden = True
    book.save("a.xlsx")
    assert list(take("a.xlsx", kind="roster").places) == ["Ida", "Jon"]


def test_the_hidden_last_days_of_a_short_month_stay_out(take):
    rows = [["February 2027"], ["Name", *range(1, 32)], ["Ida", *["9-17"] * 31]]
    book = openpyxl.load_workbook(workbook_file("a.xlsx", Rota=rows))
    book.active.column_dimensions.group("AD", "AF", hidden=True)
    book.save("a.xlsx")
    assert len(take("a.xlsx", kind="roster").staffing.places) == 28
