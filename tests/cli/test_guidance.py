"""Where parts of the product meet, a message is still true and says what to do next."""

import pytest

from tests.support.app import words


@pytest.mark.parametrize(
    "line", ["leave add Ada 2027-01-05", "employee edit ada --budget 8", "rule add off --who Ada"]
)
def test_a_first_name_is_answered_with_the_whole_name(app, line):
    app.load(employees="name\nAda Lindqvist\nAdam\nBo Berg")
    assert "did you mean Ada Lindqvist?" in app(line, 1).err


def test_a_first_name_that_two_have_is_answered_with_both(app):
    app.load(employees="name\nAda Lind\nAda Moss")
    assert "did you mean Ada Lind or Ada Moss?" in app("leave add Ada 2027-01-05", 1).err


def test_the_list_of_holidays_shows_those_of_the_country(app):
    assert "config country" in app("holiday list").err
    app.set(country="GB-SCT")
    assert "-12-25 Christmas Day" in words(app("holiday list").out)
    assert app("holiday list --csv").out.split() == ["date,name"]
