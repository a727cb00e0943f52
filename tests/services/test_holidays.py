"""Which days a country's setting makes public holidays."""

from datetime import date
from pathlib import Path

import pytest

from scheduler.period.public_holidays import Holidays
from scheduler.storage.database import open_database


def is_holiday(day):
    with open_database(Path("fairshift.db")) as db, db.read() as store:
        return day in Holidays(store.workplace())


@pytest.mark.parametrize(
    ("country", "region"), [("UK", "GB-ENG"), ("CA", "CA-ON"), ("AU", "AU-NSW"), ("CH", "CH-ZH")]
)
def test_a_country_whose_own_list_lacks_a_common_holiday_asks_for_the_region(app, country, region):
    assert region in app(f"config country {country}", code=1).err
    app(f"config country {region}")


def test_a_country_that_was_set_without_its_region_stops_no_other_command(app):
    with open_database(Path("fairshift.db")) as db, db.write() as store:
        store.choose_settings(store.chosen_settings() | {"country": "GB"})
    app.load(employees="Ada", settings="key,value\nrest_hours,11")
    app("rule add off --who Ada --days holidays")
    assert is_holiday(date(2027, 3, 26))


def test_sweden_has_midsummer_eve_and_christmas_eve_and_no_ordinary_sunday(app):
    app("config country SE")
    assert [is_holiday(date(2027, *day)) for day in ((6, 25), (12, 24), (1, 10))] == [True, True, False]


def test_a_holiday_of_the_country_can_be_removed_and_added_again(app):
    app("config country DE-BY")
    app("holiday remove 2027-01-06")
    assert not is_holiday(date(2027, 1, 6))
    app("holiday add 2027-01-06")
    assert is_holiday(date(2027, 1, 6))
    app("holiday remove 2027-01-06")
    assert not is_holiday(date(2027, 1, 6))
    assert "There is no public holiday" in app("holiday remove 2027-01-07", code=1).err
