import pytest

from scheduler.cells.hours import hours_in


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("10-2, 5-9", ["10:00-14:00", "17:00-21:00"]),
        ("7-11 / 6:30-10", ["07:00-11:00", "18:30-22:00"]),
        ("11am-3pm & 6-12", ["11:00-15:00", "18:00-24:00"]),
        ("7-3, 3-11, 11-7", ["07:00-15:00", "15:00-23:00", "23:00-07:00"]),
        ("9-12, 2-6", ["09:00-12:00", "14:00-18:00"]),
        ("6-8, 9-11", ["06:00-08:00", "09:00-11:00"]),
        ("2-10, 6-2", ["14:00-22:00", "06:00-14:00"]),
        ("Mon 9-12, Tue 9-12", ["09:00-12:00", "09:00-12:00"]),
        ("10-2, 05:00-09:00", ["10:00-14:00", "05:00-09:00"]),
    ],
)
def test_the_second_part_of_a_split_shift_follows_the_first(text, hours):
    assert [str(found.hours) for found in hours_in(text)] == hours


@pytest.mark.parametrize(
    ("text", "guessed"),
    [("5-9", True), ("6-10", True), ("9-5", True), ("8-12", False), ("06-10", False), ("5-9pm", False)],
)
def test_hours_that_could_be_an_evening_are_known_as_a_guess(text, guessed):
    assert [found.guessed for found in hours_in(text)] == [guessed]
