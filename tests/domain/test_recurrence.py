from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scheduler.domain.records import Timed
from scheduler.domain.recurrence import check, is_endless, normalise, occurrences
from scheduler.domain.time import DAY, WEEKDAYS, midnight, wall_time

BERLIN = ZoneInfo("Europe/Berlin")


def timed(start, repeat, hours=8, **more):
    start = datetime.fromisoformat(start)
    return Timed(start=start, end=start + timedelta(hours=hours), repeat=normalise(repeat), **more)


def between(record, first, last):
    span = midnight(date.fromisoformat(first), BERLIN), midnight(date.fromisoformat(last) + DAY, BERLIN)
    return list(occurrences(record, BERLIN, *span))


def starts(record, first, last):
    return [f"{wall_time(one.start, BERLIN):%d %H:%M}" for one in between(record, first, last)]


@pytest.mark.parametrize(
    ("text", "kept"),
    [("Daily", "daily"), ("Wed, monday", "mon;wed"), ("Fri - Mon", "mon;fri;sat;sun"),
     ("weekends", "sat;sun"), ("RRULE:freq=weekly; byday=MO,WE", "FREQ=WEEKLY;BYDAY=MO,WE")],
)  # fmt: skip
def test_the_kept_form(text, kept):
    assert normalise(text) == normalise(kept) == kept


@pytest.mark.parametrize(
    "text",
    ["sometimes", "mon-", "FREQ=SECONDLY", "FREQ=DAILY;BYMINUTE=1,2", "FREQ=DAILY;INTERVAL=0", "BYDAY=MO",
     "FREQ=DAILY;COUNT=1000000000", "FREQ=DAILY;UNTIL=20271345", "FREQ=DAILY;FREQ=DAILY"],
)  # fmt: skip
def test_rules_that_are_refused(text):
    with pytest.raises(ValueError, match="use "):
        normalise(text)


@pytest.mark.parametrize(
    "rule",
    ["FREQ=HOURLY;BYMONTH=2;BYMONTHDAY=30", "FREQ=HOURLY;INTERVAL=2;BYHOUR=1",
     "FREQ=DAILY;INTERVAL=7;BYDAY=TU", "FREQ=MONTHLY;BYDAY=53MO", "FREQ=WEEKLY;BYDAY=FR;UNTIL=20270107"],
)  # fmt: skip
def test_rules_that_never_match(rule):
    with pytest.raises(ValueError, match="never matches"):
        check(timed("2027-01-04 06:00", rule), BERLIN)


def test_a_daily_job_keeps_its_wall_clock_time():
    assert starts(timed("2027-03-01 08:30", "daily"), "2027-03-27", "2027-03-29") == [
        "27 08:30",
        "28 08:30",
        "29 08:30",
    ]


def test_an_occurrence_in_the_skipped_hour_moves_whole():
    record = timed("2027-03-01 02:30", "daily")
    assert starts(record, "2027-03-27", "2027-03-29") == ["27 02:30", "28 03:30", "29 02:30"]
    assert {one.end - one.start for one in between(record, "2027-03-27", "2027-03-29")} == {
        timedelta(hours=8)
    }


def test_an_hourly_rule_does_not_double_the_hour_after_the_skipped_one():
    record = timed("2027-03-28 01:00", "FREQ=HOURLY;COUNT=4", hours=1)
    assert starts(record, "2027-03-28", "2027-03-28") == ["28 01:00", "28 03:00", "28 04:00"]


@pytest.mark.parametrize(
    ("repeat", "until"),
    [
        ("daily", date(2027, 3, 3)),
        ("FREQ=DAILY;UNTIL=20270303", None),
        ("FREQ=DAILY;UNTIL=20270303T080000Z", None),
    ],
)
def test_the_last_day_is_included(repeat, until):
    record = timed("2027-03-02 09:00", repeat, until=until)
    assert starts(record, "2027-03-01", "2027-03-09") == ["02 09:00", "03 09:00"]
    assert not is_endless(record)


def test_a_rule_in_another_zone_follows_that_zones_clocks():
    record = timed("2027-03-08 09:00", "weekly", timezone="America/New_York")
    assert starts(record, "2027-03-01", "2027-03-30") == ["08 15:00", "15 14:00", "22 14:00", "29 15:00"]


@given(
    st.dates(date(2026, 1, 1), date(2028, 1, 1)),
    st.sets(st.integers(0, 6), min_size=1),
    st.sets(st.integers(0, 20)),
)
def test_weekdays_give_just_those_days(first, weekdays, skipped):
    days = [first + DAY * offset for offset in range(21)]
    record = timed(
        f"{first} 09:00", ";".join(WEEKDAYS[day] for day in weekdays),
        until=days[-1], except_days=tuple(days[offset] for offset in skipped),
    )  # fmt: skip
    check(record, BERLIN)
    expected = [day for day in days if day.weekday() in weekdays and day not in record.except_days]
    assert [one.day for one in between(record, "2025-01-01", "2029-01-01")] == expected


@pytest.mark.parametrize(
    ("rule", "days"),
    [
        ("FREQ=MONTHLY;BYDAY=MO,1TU", [11, 18, 25, 1, 2, 8]),
        ("FREQ=YEARLY;BYDAY=MO,2TU", [11, 12, 18, 25, 1, 8]),
        ("FREQ=WEEKLY;BYDAY=MO,WE,FR;BYSETPOS=2;COUNT=3", [6, 13, 20]),
        ("FREQ=WEEKLY;INTERVAL=2;BYDAY=SU,MO,WE;BYSETPOS=1;WKST=SU", [17, 31]),
    ],
)
def test_rules_that_dateutil_misreads(rule, days):
    record = Timed(start=datetime(2027, 1, 6, 9), end=datetime(2027, 1, 6, 10), repeat=rule)
    span = datetime(2027, 1, 1, tzinfo=UTC), datetime(2027, 2, 10, tzinfo=UTC)
    assert [one.day.day for one in occurrences(record, UTC, *span)] == days
