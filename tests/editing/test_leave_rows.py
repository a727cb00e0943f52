"""Importing leave again: nothing is shortened, doubled or removed unasked."""

import pytest

from tests.support.calendars import calendar

LONG = "Ada|2027-01-04|2027-01-15"
WEEKLY = "DTSTART;VALUE=DATE:20270104 RRULE:FREQ=WEEKLY"


def days(first, last):
    return f"DTSTART;VALUE=DATE:202701{first:02} DTEND;VALUE=DATE:202701{last + 1:02}"


def events(team, *lines, uid="one", summary="Ada", **options):
    return team("leave.ics", calendar(*lines, uid=uid, summary=summary), **options)


def leave(team, columns="employee start end"):
    return sorted(team.rows("leave", columns))


@pytest.mark.parametrize(
    "text", ["employee,start\nAda,2027-01-04", "employee,start,end,kind\nAda,4.1.2027,,sick"]
)
@pytest.mark.parametrize("replace", [False, True])
def test_a_row_without_an_end_never_shortens_known_leave(team, text, replace):
    team("leave.csv", "employee,start,end\nAda,2027-01-04,2027-01-15")
    assert team("leave.csv", text, replace=replace).changed_nothing
    assert "still holds" in team.said


def test_a_row_without_an_end_never_stops_a_repeat(team):
    team("leave.csv", "employee,start,repeat\nAda,2027-01-04,weekly")
    assert team("leave.csv", "employee,start,repeat\nAda,2027-01-04,").changed_nothing


@pytest.mark.parametrize("from_calendar", [False, True])
def test_a_row_with_an_end_amends_known_leave_and_says_so(team, from_calendar):
    events(team, days(4, 15)) if from_calendar else team(
        "leave.csv", f"employee,start,end\n{LONG}".replace("|", ",")
    )
    assert "this shortens" in team("leave.csv", "employee,start,end\nAda,2027-01-04,2027-01-05").said
    assert leave(team) == ["Ada|2027-01-04|2027-01-05"]


@pytest.mark.parametrize("uid", ["two", ""])
def test_another_event_never_shortens_known_leave_or_takes_it_along(team, uid):
    events(team, days(4, 15))
    events(team, days(4, 4), uid=uid)
    assert LONG in leave(team)
    events(team, days(20, 20), uid=uid)
    events(team, days(20, 20) + " STATUS:CANCELLED", uid=uid)
    assert leave(team) == [LONG]


def test_an_event_that_is_moved_or_shortened_is_one_leave(team):
    events(team, days(4, 15))
    assert leave(events(team, days(11, 12))) == ["Ada|2027-01-11|2027-01-12"]
    assert leave(events(team, days(11, 11), summary="Bo")) == ["Bo|2027-01-11|2027-01-11"]
    assert leave(events(team, "STATUS:CANCELLED", summary="")) == []


def test_leave_that_has_no_event_yet_takes_the_one_with_its_days(team):
    team("leave.csv", "employee,start,end\nAda,2027-01-04,2027-01-15")
    events(team, days(4, 15))
    events(team, days(4, 15), uid="exported-again")
    assert leave(events(team, days(5, 6), uid="exported-again")) == ["Ada|2027-01-05|2027-01-06"]


def test_one_event_in_two_peoples_calendars_is_leave_for_both(team):
    for name in ("Ada", "Bo"):
        events(team, days(4, 4), summary="Course", employee=name)
    assert leave(team, "employee") == ["Ada", "Bo"]


def test_an_occurrence_of_repeating_leave_moves_and_moves_back(team):
    events(team, WEEKLY)
    for day in (12, 13):
        events(team, "RECURRENCE-ID;VALUE=DATE:20270111 " + days(day, day))
        assert leave(team, "start except") == ["2027-01-04|2027-01-11", f"2027-01-{day}|"]
    assert leave(events(team, WEEKLY), "start except") == ["2027-01-04|"]


@pytest.mark.parametrize(
    ("kind", "both", "hers"),
    [
        ("leave", "employee,start\nAda,2027-01-04\nBo,2027-01-04", "start\n2027-02-01"),
        ("availability", "employee,start\nAda,2027-01-04\nBo,2027-01-04", "start\n2027-02-01"),
        ("ratings", "employee,job,satisfaction\nAda,e1,1\nBo,e1,2", "job,satisfaction\nNight,3"),
        ("pins", "employee,job\nAda,e1\nBo,e2", "job\nn1"),
    ],
)
def test_replacing_one_persons_rows_leaves_everybody_elses(team, kind, both, hers):
    team("all.csv", both, kind=kind)
    [tally] = team("hers.csv", hers, kind=kind, employee="ada", replace=True).tallies
    assert [row.employee for row in tally.changes.removed + tally.changes.added] == ["Ada", "Ada"]


def test_replacing_with_a_persons_own_calendar_leaves_everybody_elses_leave(team):
    team("leave.csv", "employee,start\nAda,2027-01-04\nBo,2027-01-04")
    team("Ada leave.ics", calendar(days(11, 11), summary="Ada"), kind="leave", replace=True)
    assert leave(team, "employee start") == ["Ada|2027-01-11", "Bo|2027-01-04"]
    assert leave(events(team, days(11, 11), replace=True), "employee") == ["Ada"]


def test_a_file_that_holds_a_leave_and_its_first_days_imports_again_quietly(team):
    for _ in range(2):
        team(
            "leave.csv",
            "employee,start,end\nAda,2027-01-04,\nAda,2027-01-04,2027-01-05\nAda,2027-01-04,2027-01-15",
        )
    assert leave(team) == [LONG] and "Warning" not in team.said


@pytest.mark.parametrize("status", ["Denied", "Not approved", "not_approved", "Rejected by manager"])
def test_leave_that_was_not_granted_is_left_out(team, status):
    team(
        "leave.csv",
        f"employee,start,status,Leave type\nAda,2027-01-04,{status},\nBo,2027-01-04,Approved,Sick",
    )
    assert leave(team, "employee kind") == ["Bo|Sick"]
