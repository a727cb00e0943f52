"""CSV as managers have it gives the same result as clean CSV, or a message with the cause."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduler.errors import FairshiftError
from scheduler.schema.kinds import KINDS
from tests.support.importer import Importer

MESSY = "Rota für Januar;;\r\n;;\r\n Name ;BUDGET;Skills\r\n José  Müller ;7,5;a, b\r\n;;\r\nZoë;40;\r\n"


@pytest.mark.parametrize(
    "content",
    [
        *(MESSY.encode(encoding) for encoding in ("cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-8-sig")),
        "sep=|\nname|budget|skills\nJosé Müller|7.5|a;b\nZoë|40|\n",
        "name\tbudget\tskills\rJose\u0301\u00a0Müller\t7,5\ta;b\r\u200bZoë\t40\r",
        ',name,,budget,skills,\n,"José Müller" ,, "7,5","a,b",\n,Zoë,,40,,\n,Total,,47.5,,\n',
        "Staff\nFirst Name,Last Name,Budget (hours),Qualifications\nJosé,Müller,7:30,a;b\nZoë,,40h,-\n",
        "```csv\nname,budget,skills\nJosé Müller,7.5,a;b\nname,budget,skills\nZoë,40,\n```\n",
    ],
)
def test_an_ordinary_file_reads_like_a_clean_one(take, content):
    assert take("employees.csv", content).rows("employees", "name budget skills") == [
        "José Müller|7.5|a;b",
        "Zoë|40|",
    ]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("cp1252", "Søren Zoë"), ("cp1252", "O\u2019Brien Núñez"), ("cp1252", "Þórður Guðrún"),
     ("cp1250", "Łukasz Ann"),
     ("cp1250", "Dvořák Věra"), ("cp1250", "Győző Ann"), ("cp1251", "Иван Жуков"), ("cp1253", "Νίκος Μαρία"),
     ("cp1257", "Jānis Ķēniņš"), ("cp1255", "דוד שרה"), ("cp932", "佐藤 さくら"),
     ("cp949", "김민수 이영희"), ("gbk", "王伟 张三")],
)  # fmt: skip
def test_code_pages_in_three_lines(take, encoding, names):
    take("employees.csv", "\n".join(["name", *names.split()]).encode(encoding))
    assert take.rows("employees", "name") == names.split()
    assert f"which gives '{names.split()[0]}'" in take.said


def test_a_detected_code_page_is_named_and_can_be_overridden(take):
    content = "name\nAyşe\nDoğan\n".encode("cp1254")
    assert "for another encoding add --encoding" in take("employees.csv", content).said
    take("employees.csv", content, encoding="cp1254", replace=True)
    assert take.rows("employees", "name") == ["Ayşe", "Doğan"]
    assert "line 2 is not valid utf-8" in take.refusal("employees.csv", encoding="utf-8")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\x00\x01\x02 and more that is no text", "not a text file"),
        ("", "empty"),
        ("name,budget\nAda,7,5\n", "row 2: '5' is past the last column"),
        ('name,notes\nAda,"never closed\nBo,\n', "in row 2, a cell starts with a quote"),
        ("name,budget,Budget\nAda,1,2\n", "two columns are called"),
        ("name,skills\nAda,#REF!\n", "formula has no result"),
        ("name\n" + "Bo\n" * 99 + "\x1b[2JAda\n", "cannot be printed"),
        ("name,budget\nAda,1\nADA,2\n", "row 2 is the same employee with another budget"),
        ("budget\n40\n", "needs a column for name"),
        ("name,min_hours_per_week,max_hours_per_week\nAda,30,20\n", "more than max_hours_per_week"),
        ("<html><table></table></html>", "web page"),
    ],
)
def test_files_that_are_refused(take, content, words):
    assert words in take.refusal("employees.csv", content)


def test_one_date_settles_the_order_for_every_column_of_its_file(take):
    take("jobs.csv", "date,start,end,repeat,until,except\n03/04/2027,9,17,daily,25/04/2027,05/04/2027\n")
    assert take.rows("jobs", "start until except") == ["2027-04-03 09:00|2027-04-25|2027-04-05"]
    assert "day first, because of 25/04/2027" in take.said


def test_ambiguous_dates_need_the_flag_which_never_swaps_iso(take):
    content = "start,end\n03/04/2027 9:00,17:00\n05/04/2027 9:00,17:00\n2027-01-02 9:00,17:00\n"
    assert take.refusal("jobs.csv", content).count("--date-order dmy") == 1
    starts = take("jobs.csv", content, order="dmy").rows("jobs", "start")
    assert starts == ["2027-04-03 09:00", "2027-04-05 09:00", "2027-01-02 09:00"]


def test_dates_in_both_orders_are_refused(take):
    content = "date,start,end\n25/04/2027,9,17\n26/04/2027,9,17\n04/27/2027,9,17\n"
    assert "row 4, column date '04/27/2027': dates here are read day first" in take.refusal(
        "jobs.csv", content
    )


def test_all_bad_rows_are_reported_at_once(take):
    rows = [f"j{number},2027-01-04 06:00,14:00,1" for number in range(500)]
    rows[9], rows[199], rows[499] = (
        "a,2027-02-30 06:00,14:00,1",
        "b,2027-01-04 06:00,25:00,1",
        "c,2027-01-04 6,7,two",
    )
    lines = take.refusal("jobs.csv", "Title\n\nid,Begin,end,people\n" + "\n".join(rows)).splitlines()
    assert [line.split("': ")[0] for line in lines] == [
        "jobs.csv, row 13, column Begin '2027-02-30 06:00",
        "jobs.csv, row 203, column end '25:00",
        "jobs.csv, row 503, column people 'two",
        "3 problems; nothing was changed.",
    ]


def test_names_are_matched_loosely_and_slips_get_a_suggestion(team):
    assert "did you mean Ada?" in team.refusal("ratings.csv", "employee,job,satisfaction\nAdda,e1,7\n")
    assert "did you mean Early?" in team.refusal("ratings.csv", "employee,job,satisfaction\nAda,Erly,7\n")
    team("ratings.csv", "employee,job,satisfaction,day\n ADA ,EARLY,7,Monday\nbo,N1,No,\n")
    assert team.rows("ratings", "employee job satisfaction day") == ["Ada|Early|7|mon", "Bo|n1|no|"]


@pytest.mark.parametrize(
    ("row", "span"),
    [
        ("2027-01-08,16:00,24:00", "2027-01-08 16:00|2027-01-09 00:00"),  # T2
        ("2027-01-08,24:00,08:00", "2027-01-09 00:00|2027-01-09 08:00"),  # T2
        ("2027-01-08,08:00,08:00", "2027-01-08 08:00|2027-01-09 08:00"),
        ("2027-01-08,22:00-06:00,", "2027-01-08 22:00|2027-01-09 06:00"),
        ("46391,0.666666666666667,1", "2027-01-04 16:00|2027-01-05 00:00"),
        (",46391.25,46391.5", "2027-01-04 06:00|2027-01-04 12:00"),
        (",2027-01-04T09:00-05:00,17:00", "2027-01-04 15:00|2027-01-04 23:00"),
        (",2027-10-31T00:30Z,2027-10-31T01:30Z", "2027-10-31 02:30|2027-10-31 02:30+01:00"),
    ],
)
def test_spans(take, row, span):
    assert take("jobs.csv", f"date,start,end\n{row}\n").rows("jobs", "start end") == [span]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (",2027-03-28 02:30,08:00,,", "does not exist in Europe/Berlin"),  # T5
        ("2027-03-04,9,17,daily,2027-03-03", "row 2, column until '2027-03-03'"),  # T7
        (",2027-01-04 14:00,2027-01-04 06:00,,", "not after the start"),
        (",2027-01-04 14:00,9999-01-01 06:00,,", "2199"),
        (",2027-01-04 14:00,2030-01-01 06:00,,", "at most 366 days"),
        (",06:00,14:00,daily,", "needs its first day"),
        (",2027-01-04,2027-01-05,,", "has no time"),
        ("2027-01-05,2027-01-04 06:00,14:00,,", "not on the date beside it"),
        ("2027-01-08,24:00,8,fri,", "would shift the repeat"),
        ("2027-01-04,9,17,,2027-02-01", "belongs to a repeat"),
        ("2027-01-04,9,17,FREQ=SECONDLY,", "once an hour"),
        ("2027-01-04,9,17,FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30,", "never matches"),
    ],
)
def test_jobs_that_are_refused(take, row, words):
    assert words in take.refusal("jobs.csv", f"date,start,end,repeat,until\n{row}\n")


@pytest.mark.parametrize(
    ("times", "span"),
    [("9:00,5:00", "04 09:00|04 17:00"), ("9,5", "04 09:00|04 17:00"), ("09:00,05:00", "04 09:00|05 05:00"),
     ("2,10", "04 14:00|04 22:00"), ("2:00,10:00\n2027-01-05,14:00,22:00", "04 02:00|04 10:00")],
)  # fmt: skip
def test_times_in_two_cells_are_read_as_in_one(take, times, span):
    first = take("jobs.csv", f"date,start,end\n2027-01-04,{times}\n").rows("jobs", "start end")[0]
    assert first.replace("2027-01-", "") == span


def test_leave_as_dates_includes_its_last_day(team):
    team(
        "leave.csv", "employee,from,until\nAda,2027-04-01,2027-04-03\nBo,2027-04-01,\nBo,2027-05-01 12:00,\n"
    )
    ends = [str(leave.end) for leave in team.tallies[0].changes.added]
    assert ends == ["2027-04-04 00:00:00", "2027-04-02 00:00:00", "2027-05-02 00:00:00"]


def test_the_apostrophe_that_guards_a_formula_is_removed(take):
    take("employees.csv", "name\n'=1+1\n''=2\n't Hart\n=\"007\"\n")
    assert take.rows("employees", "name") == ["=1+1", "'=2", "'t Hart", "007"]


HEADERS = sorted({column.name for kind in KINDS for column in kind.columns} | {"", "Early", "from"})
CELLS = ["", "Ada", "Early", "e1", "2027-01-04", "2027-03-28 02:30", "3/4/27", "9", "24:00", "9-17", "no",
         "daily", "mon", "-1", '"', "UTC", "yes", "cancelled", "2199-12-31 24:00", "1900-01-01",
         "2027-01-05=2"]  # fmt: skip


@settings(max_examples=300)
@given(st.data())
def test_any_table_gives_records_or_a_clear_error(team, data):
    kind = KINDS[data.draw(st.sampled_from(range(len(KINDS))))]
    own = st.sampled_from([column.name for column in kind.columns])
    header = [column.name for column in kind.arguments] + data.draw(
        st.lists(own | st.sampled_from(HEADERS), max_size=3)
    )
    rows = data.draw(st.lists(st.lists(st.sampled_from(CELLS), max_size=len(header) + 1), max_size=3))
    take = Importer()
    take.records, take.numbers = dict(team.records), team.numbers
    content = "\n".join(",".join(row) for row in [header, *rows])
    with suppress(FairshiftError):
        take("any.csv", content, kind=data.draw(st.sampled_from([kind.name, None])))
        assert take("any.csv", kind=take.tallies[0].kind.name).changed_nothing


@given(
    st.sampled_from([b"", b"name\n", b"PK\x03\x04", b"\xff\xfe", b"\xd0\xcf\x11\xe0", b"sep="]),
    st.binary(max_size=60),
)
def test_any_bytes_give_records_or_a_clear_error(take, start, rest):
    try:
        Importer()("employees.csv", start + rest)
    except FairshiftError as error:
        assert str(error).startswith("employees.csv")


def test_a_footnote_is_no_name_but_a_long_name_is(take):
    take("employees.csv", "name,budget\nAda,4\n\nPrinted on Monday\n")
    assert "row 4 is a footnote" in take.said
    take("employees.csv", "name,budget\nAda,4\n\nMary Ann Lee\n")
    assert take.rows("employees", "name") == ["Ada", "Mary Ann Lee"]


def test_a_rows_own_time_zone(take):
    content = "start,end,timezone\n2027-01-04 06:00,14:00,{}\n"
    assert "did you mean America/New_York?" in take.refusal("jobs.csv", content.format("New York"))
    take("jobs.csv", content.format("america/new york"))
    assert take.rows("jobs", "start timezone") == ["2027-01-04 12:00|"]
