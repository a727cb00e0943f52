"""Public holidays: those in the table, and those of the `country` setting."""

from datetime import date
from functools import lru_cache

from scheduler.domain.text import did_you_mean, listed
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace


class Holidays:
    """A workplace's public holidays. The `holidays` package is loaded only when a country's are asked for."""

    def __init__(self, workplace: Workplace) -> None:
        self._country = workplace.settings.country
        self._entered = {holiday.day: holiday.name for holiday in workplace.public_holidays}

    def __contains__(self, day: date) -> bool:
        return day in self._entered or day in _of_country(self._country, day.year)

    def name(self, day: date) -> str:
        """What the holiday on that day is called, or nothing."""
        return self._entered.get(day) or _of_country(self._country, day.year).get(day, "")

    def within(self, period: Period) -> list[date]:
        """The holidays of a period, in order."""
        return [day for day in period if day in self]


def country_code(text: str) -> str:
    """The kept form of a `country` setting, such as 'DE-BY'. Raises ValueError with the fix."""
    country, _, region = text.strip().replace("_", "-").partition("-")
    if not country and not region:
        return ""
    from holidays import list_supported_countries

    country = {"UK": "GB"}.get(country.upper(), country.upper())
    countries = list_supported_countries(include_aliases=False)
    if country not in countries:
        raise ValueError(
            f"no public holidays are known for '{text.strip()}'; use a country's two-letter code, "
            "with a region if you need one, such as FR, DE-BY or GB-SCT"
        )
    regions = {code.upper(): code for code in countries[country]}
    if region and region.upper() not in regions:
        codes = [f"{country}-{code}" for code in regions.values()]
        choice = f"use {listed([country, *codes], most=20).replace(' and ', ' or ')}"
        raise ValueError(f"{country} has no region '{region}'; {did_you_mean(text, codes) or choice}")
    return f"{country}-{regions[region.upper()]}" if region else country


@lru_cache(maxsize=64)
def _of_country(code: str, year: int) -> dict[date, str]:
    if not code:
        return {}
    from holidays import country_holidays

    country, _, region = code.partition("-")
    found = country_holidays(country, subdiv=region or None, years=year)
    # Sweden's calendar lists every Sunday, which no workplace means by a holiday.
    return {day: name for day, name in found.items() if name not in ("Söndag", "Sunday")}
