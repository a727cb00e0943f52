"""Numbers, dates and times: the right value or a clear error, whatever is typed."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scheduler.cells.dates import AmbiguousDate, parse_date
from scheduler.cells.hours import parse_time
from scheduler.cells.moments import parse_moment, parse_range
from scheduler.cells.numbers import parse_hours, parse_number
from scheduler.cells.typed import typed_date, typed_moment
from scheduler.errors import FairshiftError
from scheduler.schema.kinds import KINDS
from tests.support.importer import BERLIN

PIECES = [
    *"0123456789",
    *"-/.,:;= TZ+",
    "2027",
    "24",
    "00",
    "Jan",
    "mon",
    "am",
    "pm",
    "e",
    "9999",
    "\u0663",
    "²",
]
NEAR_MISSES = st.lists(st.sampled_from(PIECES), min_size=1, max_size=14).map("".join)


@pytest.mark.parametrize(
    ("text", "value"),
    [("7,5", "7.5"), (" 7.50 ", "7.5"), (".5", "0.5"), ("1,234.5", "1234.5"), ("1.234,5", "1234.5"),
     ("1 200", "1200"), ("1e3", "1000"), ("0.500", "0.5"), ("\uff17", "7"), ("1,000,000", "1000000")],
)  # fmt: skip
def test_numbers_are_exact(text, value):
    assert str(parse_number(text)) == value


@pytest.mark.parametrize(
    ("text", "words"),
    [("nan", "not a number"), ("inf", "not a number"), ("1e400", "too large"), ("1000000000", "too large"),
     ("-1", "negative"), ("7.3333", "two decimals"), ("1,000", "thousands"), ("1.500", "thousands"),
     ("1_0", "not a number"), ("80%", "not a number"), ("10²", "not a number"), ("1 2", "not a number")],
)  # fmt: skip
def test_numbers_that_are_refused(text, words):
    with pytest.raises(ValueError, match=words):
        parse_number(text)


def test_hours_may_be_on_a_clock_but_are_never_rounded():
    assert parse_hours("37:30") == parse_hours("37,5 h") == Decimal("37.5")
    with pytest.raises(ValueError, match="two decimals"):
        parse_hours("7:20")


@pytest.mark.parametrize(
    "text",
    ["2027-01-04", "2027/1/4", "20270104", "4.1.2027", "04. 01. 27", "Mon 4 Jan 2027", "4-Jan-27", "46391",
     "Monday, January 4th, 2027", "Mon 04/01/2027", "2027-01-04 (Mon)", "2027年1月4日"],
)  # fmt: skip
def test_dates_as_people_type_them(text):
    assert parse_date(text) == date(2027, 1, 4)


def test_the_order_of_day_and_month_is_never_guessed():
    with pytest.raises(AmbiguousDate):
        parse_date("1/4/27")
    assert parse_date("1/4/27", "mdy") == parse_date("2027-01-04", "dmy") == date(2027, 1, 4)
    assert parse_date("4/4/27") == date(2027, 4, 4)


@pytest.mark.parametrize(
    ("text", "words"),
    [("2027-02-30", "no such day"), ("Tue 4 Jan 2027", "is a Monday"), ("9999-12-31", "2199"),
     ("4 Jan", "not a date")],
)  # fmt: skip
def test_dates_that_are_refused(text, words):
    with pytest.raises(ValueError, match=words):
        parse_date(text)


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("9", 540), ("0900", 540), ("900", 540), ("9am", 540), ("9.30", 570), ("9.3", 570), ("9h30", 570),
     ("9:30 P.M.", 1290), ("12am", 0), ("12:15pm", 735), ("24:00", 1440), ("0.375", 540), ("0.333333", 480),
     ("0.30", 30), ("noon", 720), ("09:30:00", 570)],
)  # fmt: skip
def test_times_as_people_type_them(text, minutes):
    assert parse_time(text) == timedelta(minutes=minutes)


@pytest.mark.parametrize("text", ["25:00", "24:01", "9:60", "9.5", "9.75", "14am", "midnight", "9:3"])
def test_times_that_are_refused(text):
    with pytest.raises(ValueError, match=r"time|noon"):
        parse_time(text)


@pytest.mark.parametrize(
    ("text", "hours"),
    [("09:00-17:00", (9, 17)), ("9am \u2013 5pm", (9, 17)), ("1-5pm", (13, 17)), ("9-5pm", (9, 17)),
     ("9am-5", (9, 17)), ("22 to 6", (22, 6)), ("0900-1700", (9, 17)), ("2027-01-04 22:00-06:00", (22, 6))],
)  # fmt: skip
def test_ranges(text, hours):
    assert tuple(end.time / timedelta(hours=1) for end in parse_range(text)) == hours


def test_typed_moments_are_instants():
    assert typed_moment("2027-01-04", BERLIN, "--as-of") == datetime(2027, 1, 3, 23, tzinfo=UTC)
    assert typed_moment("2027-10-31 02:30", BERLIN, "--as-of") == datetime(2027, 10, 31, 0, 30, tzinfo=UTC)
    assert typed_moment("2027-10-31T02:30+01:00", BERLIN, "") == datetime(2027, 10, 31, 1, 30, tzinfo=UTC)
    with pytest.raises(FairshiftError, match="--from '03/04/2027': this could be 2027-03-04 or 2027-04-03"):
        typed_date("03/04/2027", "--from")


@given(st.datetimes(datetime(1970, 1, 1), datetime(2069, 12, 31)), st.data())
def test_any_moment_reads_back_from_any_way_to_write_it(moment, data):
    day, order = data.draw(
        st.sampled_from([("%Y-%m-%d", "dmy"), ("%d/%m/%y", "dmy"), ("%m/%d/%Y", "mdy"),
                         ("%a %d %b %Y", "mdy"), ("%B %d, %Y", None), ("%d.%m.%Y", None)])
    )  # fmt: skip
    clock = data.draw(st.sampled_from(["%H:%M", "%H%M", "%I:%M %p", "%H.%M", "%H:%M:00"]))
    read = parse_moment(f"{moment:{day} {clock}}", order).wall(UTC)
    assert read == moment.replace(second=0, microsecond=0)


@given(st.decimals(0, 1_000_000, places=2), st.sampled_from(".,"))
def test_any_number_reads_back(value, mark):
    assert parse_number(str(value).replace(".", mark)) == value


@given(NEAR_MISSES | st.text(min_size=1, max_size=20), st.sampled_from([None, "dmy", "mdy"]))
def test_any_text_gives_a_value_or_a_complaint_of_ours(text, order):
    forms = {column.form for kind in KINDS for column in kind.columns if column.form.parse}
    readers = [lambda form=form: form.parse(*(text, order)[: 1 + form.dated]) for form in forms]
    for read in [*readers, lambda: parse_moment(text, order).wall(BERLIN), lambda: parse_range(text, order)]:
        try:
            read()
        except ValueError as error:
            assert any(word in str(error) for word in (";", "use ", "write ", "no such day"))
