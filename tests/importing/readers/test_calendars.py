"""iCalendar files, held against a library that expands them by itself."""

from contextlib import suppress
from datetime import UTC, datetime, time

import pytest
import recurring_ical_events
from hypothesis import given
from hypothesis import strategies as st
from icalendar import Calendar

from scheduler.domain.records import Job
from scheduler.domain.recurrence import occurrences
from scheduler.errors import FairshiftError
from tests.support.calendars import calendar
from tests.support.importer import BERLIN, Importer

YEAR = datetime(2027, 1, 1, tzinfo=UTC), datetime(2028, 1, 1, tzinfo=UTC)
OWN_ZONE = (
    "BEGIN:VTIMEZONE TZID:Ours BEGIN:STANDARD DTSTART:19701101T020000 TZOFFSETFROM:-0400 TZOFFSETTO:-0500 "
    "RRULE:FREQ=YEARLY;BYDAY=1SU;BYMONTH=11 END:STANDARD BEGIN:DAYLIGHT DTSTART:19700308T020000 "
    "TZOFFSETFROM:-0500 TZOFFSETTO:-0400 RRULE:FREQ=YEARLY;BYDAY=2SU;BYMONTH=3 END:DAYLIGHT END:VTIMEZONE"
)
WEEKLY = (
    "DTSTART;TZID=America/Chicago:20270301T200000 DTEND;TZID=America/Chicago:20270301T230000 "
    "RRULE:FREQ=WEEKLY"
)
MOVED = "RECURRENCE-ID:20270309T020000Z DTSTART:20270310T100000Z DTEND:20270310T110000Z"


def spans(take):
    return sorted(
        (one.start, one.end) for job in take.records[Job] for one in occurrences(job, BERLIN, *YEAR)
    )


def as_instant(value):
    value = value if isinstance(value, datetime) else datetime.combine(value, time())
    return (value if value.tzinfo else value.replace(tzinfo=BERLIN)).astimezone(UTC)


@pytest.mark.parametrize(
    "events",
    [
        ["DTSTART:20270104T050000Z DURATION:PT8H"],
        ["DTSTART:20270104T060000 DTEND:20270104T140000 RRULE:FREQ=DAILY;COUNT=100"],
        ["DTSTART;TZID=Europe/London:20270104T060000 DTEND;TZID=Asia/Tokyo:20270104T230000"],
        ["DTSTART:20270301T060000Z DTEND:20270301T140000Z RRULE:FREQ=MONTHLY;BYDAY=1MO"],
        [WEEKLY + ";UNTIL=20270406T005959Z EXDATE:20270316T010000Z"],
        [WEEKLY + ";UNTIL=20270406T010000Z", MOVED],
        [WEEKLY + ";BYDAY=WE;UNTIL=20270401T000000Z"],
        [WEEKLY + ";COUNT=2 RDATE;TZID=America/Chicago:20270601T080000,20270601T150000"],
        [WEEKLY.replace("America/Chicago", "Pacific_Standard_Time")],
        [WEEKLY.replace("America/Chicago", "Ours")],
        ["DTSTART;TZID=Ours:20270701T080000 DTEND;TZID=Ours:20270701T090000"],
        ["DTSTART;VALUE=DATE:20270326 RRULE:FREQ=DAILY;UNTIL=20270330 EXDATE;VALUE=DATE:20270327"],
        [
            "SEQUENCE:2 DTSTART:20270104T050000Z DURATION:PT1H",
            "SEQUENCE:1 DTSTART:20270105T050000Z DURATION:PT1H",
        ],
    ],
)
def test_events_have_the_times_that_another_library_gives(take, events):
    text = calendar(*events, head=OWN_ZONE)
    theirs = recurring_ical_events.of(Calendar.from_ical(text)).between(*YEAR)
    expected = sorted((as_instant(event.start), as_instant(event.end)) for event in theirs)
    assert spans(take("a.ics", text)) == expected != []
    assert take("a.ics").changed_nothing


def local(take):
    return [" ".join(f"{one.astimezone(BERLIN):%m-%d %H}" for one in span) for span in spans(take)]


def test_an_occurrence_that_comes_without_its_series_moves_once(take):
    take("a.ics", calendar(WEEKLY + ";COUNT=2 LOCATION:Hall"))
    in_its_own_zone = MOVED.replace(":20270309T020000Z", ";TZID=America/Chicago:20270308T200000")
    for event in (MOVED, in_its_own_zone):
        assert local(take("b.ics", calendar(event, summary=""))) == ["03-02 03 03-02 06", "03-10 11 03-10 12"]
    assert take.rows("jobs", "name location") == ["Desk|Hall"] * 2
    assert len(spans(take("b.ics", calendar(MOVED + " STATUS:CANCELLED")))) == 1


def test_a_moved_occurrence_without_a_title_keeps_that_of_its_series(team):
    text = calendar(WEEKLY + " SUMMARY:Ada", MOVED, summary="")
    assert team("a.ics", text, kind="leave").rows("leave", "employee") == ["Ada", "Ada"]


@pytest.mark.parametrize("zone", [";TZID=Europe/Berlin", ""])
@pytest.mark.parametrize(
    ("length", "end"), [("PT24H", "28 23"), ("P1D", "28 22"), ("P1DT24H", "29 22"), ("PT1440M", "28 23")]
)
def test_hours_pass_and_days_are_on_the_clock(take, zone, length, end):
    take("a.ics", calendar(f"DTSTART{zone}:20270327T220000 DURATION:{length}"))
    assert local(take) == [f"03-27 22 03-{end}"]


def test_a_change_of_the_clocks_in_the_first_occurrence_lengthens_no_other(take):
    take(
        "a.ics", calendar("DTSTART;TZID=Europe/Berlin:20270327T220000 DURATION:PT8H RRULE:FREQ=DAILY;COUNT=2")
    )
    assert local(take) == ["03-27 22 03-28 07", "03-28 22 03-29 06"]


@pytest.mark.parametrize("uid", ["one", ""])
@pytest.mark.parametrize(("rule", "days"), [("RRULE:FREQ=DAILY;COUNT=3", "4 5 6 9"), ("", "4 5 9")])
def test_each_extra_date_counts_once(take, uid, rule, days):
    extra = "RDATE:20270105T050000Z,20270109T050000Z RDATE;TZID=Europe/Berlin:20270109T060000,20270104T060000"
    take(
        "a.ics", calendar(f"DTSTART;TZID=Europe/Berlin:20270104T060000 DURATION:PT1H {rule} {extra}", uid=uid)
    )
    assert " ".join(str(start.day) for start, _ in spans(take)) == days
    assert set(take.rows("jobs", "people")) == {"1"}


@pytest.mark.parametrize("name", ["EST", "CET", "Pacific_Standard_Time"])
@pytest.mark.parametrize("rule", ["", "RRULE:FREQ=DAILY;COUNT=1"])
def test_a_zone_that_the_file_defines_holds_over_its_namesake(take, name, rule):
    event = f"DTSTART;TZID={name}:20270701T080000 DURATION:PT1H {rule}"
    assert local(take("a.ics", calendar(event, head=OWN_ZONE.replace("Ours", name)))) == ["07-01 14 07-01 15"]


def test_odd_events_do_not_keep_the_others_out(take):
    def event(day, lines):
        return f"DTSTART:202701{day:02}T050000Z {lines}"

    events = [
        event(4, "UID:a DURATION:PT1H RRULE:FREQ=DAILY;UNTIL=20261201T000000Z"),
        event(5, "UID:b"),
        event(6, "UID:c DURATION:PT1H"),
        event(6, "UID:c DURATION:PT1H"),
        event(7, "UID:c DURATION:PT1H"),
        event(8, "UID:d DURATION:PT1H SUMMARY:Canceled:_Desk"),
    ]
    take("a.ics", calendar(event(8, "UID:d DURATION:PT1H")))
    assert [start.day for start, _ in spans(take("a.ics", calendar(*events)))] == [4, 6, 7]
    for words in ("read once", "left out, since it has no length", "share this UID", "left out as cancelled"):
        assert words in take.said
    assert take("a.ics", calendar(*reversed(events))).changed_nothing
    assert len(spans(take("a.ics", calendar(events[2])))) == 2


def test_a_second_export_moves_and_cancels(take):
    rule = WEEKLY + ";COUNT=3"
    assert len(spans(take("a.ics", calendar(rule, MOVED)))) == 3
    assert take("a.ics", calendar(rule)).rows("jobs", "id except") == ["one|"]
    assert len(spans(take("a.ics", calendar(rule, MOVED + " STATUS:CANCELLED")))) == 2
    assert spans(take("a.ics", calendar(rule + " STATUS:CANCELLED", MOVED))) == []


@pytest.mark.parametrize(
    ("until", "last"), [("20270616T220000Z", "17"), ("20270617T045959Z", "16"), ("20270617T235959Z", "17")]
)
def test_an_all_day_rule_ends_on_the_day_that_its_maker_meant(take, until, last):
    take("a.ics", calendar(f"DTSTART;VALUE=DATE:20270601 RRULE:FREQ=DAILY;UNTIL={until}"))
    assert take.rows("jobs", "until") == [f"2027-06-{last}"]


@pytest.mark.parametrize(
    ("name", "summary", "options"),
    [
        ("a.ics", "Ada", {"kind": "leave"}),
        ("leave.ics", "Ada_on_holiday", {}),
        ("leave.ics", "Dentist:_Ada", {}),
        ("ada.ics", "Skiing", {"kind": "leave"}),
        ("leave.ics", "Bo", {"employee": "ada"}),
    ],
)
def test_an_all_day_event_ends_before_its_dtend(team, name, summary, options):
    team(name, calendar("DTSTART;VALUE=DATE:20270401 DTEND;VALUE=DATE:20270404", summary=summary), **options)
    assert team.rows("leave", "employee start end") == ["Ada|2027-04-01|2027-04-03"]


def test_leave_of_nobody_known_names_the_flag(team):
    assert "--employee" in team.refusal(
        "leave.ics", calendar("DTSTART;VALUE=DATE:20270401", summary="Skiing")
    )


@pytest.mark.parametrize(
    ("event", "words"),
    [
        ("DTSTART;TZID=Mars/Olympus:20270104T060000 DURATION:PT1H", "'Mars/Olympus' is not known"),
        ("DTSTART;TZID=Ours:20270104T060000 DURATION:PT1H", "'Ours' is not known"),
        ("DTSTART:2027-13-45 DURATION:PT1H", "DTSTART"),
        ("DTSTART:20270230T060000 DURATION:PT1H", "DTSTART"),
        ('DTSTART;TZID="Europe/Berlin:20270104T060000" DURATION:PT1H', "DTSTART"),
        ("DURATION:PT1H", "no DTSTART"),
        ("DTSTART:20270104T060000", "no length"),
        ("DTSTART:20270104T060000 DTEND:20270103T060000", "ends before it starts"),
        ("DTSTART:20270104T060000 DTEND:99991231T060000", "2199"),
        (WEEKLY + " EXDATE:soon", "EXDATE"),
        (WEEKLY + ";UNTIL=202700Z", "RRULE is broken"),
        (WEEKLY.replace("FREQ=", ""), "RRULE is broken"),
        (WEEKLY.replace("WEEKLY", "SECONDLY"), "once an hour"),
        (WEEKLY + ";BYMONTH=2;BYMONTHDAY=30", "never matches"),
        (MOVED.replace("ID:", "ID;RANGE=THISANDFUTURE:"), "not supported"),
    ],
)
def test_a_broken_event_is_refused_by_name(take, event, words):
    message = take.refusal("a.ics", calendar(event))
    assert "a.ics, event 'Desk' (one)" in message
    assert words in message


@pytest.mark.parametrize("rule", ["FREQ=SECONDLY;", "FREQ=YEARLY;BYDAY=92SU;BYMONTH=3"])
def test_a_zone_with_a_broken_definition_is_not_known(take, rule):
    head = OWN_ZONE.replace("FREQ=YEARLY;BYDAY=2SU;BYMONTH=3", rule).replace("Ours", "Odd")
    assert "'Odd' is not known" in take.refusal(
        "a.ics", calendar(WEEKLY.replace("America/Chicago", "Odd"), head=head)
    )


def test_a_calendar_that_is_cut_off(take):
    assert "cut off" in take.refusal("a.ics", calendar(WEEKLY)[:-20])


def test_a_line_may_be_folded_within_a_character(take):
    content = calendar(WEEKLY, summary="Früh").encode().replace(b"\xc3", b"\xc3\r\n ")
    assert take("a.ics", content).rows("jobs", "name") == ["Früh"]


@given(st.data())
def test_any_damage_gives_records_or_a_clear_error(take, data):
    text = calendar(
        WEEKLY.replace("America/Chicago", "Ours", 1) + " EXDATE:20270316T010000Z", MOVED, head=OWN_ZONE
    )
    at = data.draw(st.integers(20, len(text)))
    patch = data.draw(
        st.sampled_from(["", ":", ";", "\r\n", "9", "=", ",", "/P1D", ";VALUE=DATE", ";VALUE=TEXT"])
    )
    with suppress(FairshiftError):
        take = Importer()("a.ics", text[:at] + patch + text[at + data.draw(st.integers(0, 12)) :])
        assert all(start < end for start, end in spans(take))
