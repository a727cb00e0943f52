from fractions import Fraction

import pytest

from scheduler.domain.tally import roster_ranges, span, tally
from tests.support.rosters import BERLIN, contracted, place, roster, shift


def test_a_tally_counts_paid_hours_nights_and_each_weekend_once():
    shifts = [shift("Night", 5, 22, break_minutes=30), shift(day=6, hour=14), shift("Call", 11, 8, 72)]
    total = tally(shifts, BERLIN)
    assert (total.shifts, total.hours, total.weekends) == (3, Fraction("87.5"), 2)
    assert tally(shifts[:2], BERLIN).nights == 1


@pytest.mark.parametrize(
    ("amounts", "words"),
    [([0, 0], "no nights"), ([1], "1 night"), ([4, 3, 4], "3 or 4 nights"), ([2, 6], "2 to 6 nights")],
)
def test_a_range_in_words(amounts, words):
    assert span(amounts, "night") == words


def test_where_contracts_differ_hours_against_due_stand_for_the_range_of_shifts():
    about = {"Ada": {"due_hours": Fraction(16)}, "Bo": {"due_hours": Fraction(0)}}
    made = roster([place(shift(day=day), "Ada") for day in range(2)], about=about)
    assert roster_ranges(made) == ["Everybody has exactly their due hours."]


def test_ranges_say_whom_they_leave_out():
    assert roster_ranges(contracted()) == [
        "With earlier rosters, everybody is within 3.5 hours of their due hours.",
        "Everybody has 1 or 2 shifts.",
        "Everybody has 1 night.",
        "Everybody has 1 weekend.",
        "That leaves out the reserves.",
    ]
    away = roster([place(shift(), "Ada")], team=["Ada", "Bo", "Cy"], about={"Cy": {"counted": False}})
    assert roster_ranges(away) == ["Everybody has 0 or 1 shift.", "That leaves out Cy."]
