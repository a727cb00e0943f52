"""Public holidays: those in the table, and those of the `country` setting."""

from datetime import date
from functools import lru_cache

from scheduler.domain.text import did_you_mean, listed
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace

# The list of each of these countries lacks a day that most of its people have off, such as Easter Monday.
_BY_REGION = ("AU", "BA", "CA", "CH", "ES", "GB", "MY")
_CATEGORIES = {"SE": ("public", "de_facto")}  # the law treats Midsummer Eve and the like as holidays


class Holidays:
    """A workplace's public holidays. The `holidays` package is loaded only when a country's are asked for."""

    def __init__(self, workplace: Workplace) -> None:
        self._country = workplace.settings.country
        self._entered = {holiday.day: holiday.name for holiday in workplace.public_holidays}
        self._ordinary = {holiday.day for holiday in workplace.public_holidays if holiday.ordinary}

    def __contains__(self, day: date) -> bool:
        named = day in self._entered or day in of_country(self._country, day.year)
        return named and day not in self._ordinary

    def name(self, day: date) -> str:
        """What the holiday on that day is called, or nothing."""
        if day in self._ordinary:
            return ""
        return self._entered.get(day) or of_country(self._country, day.year).get(day, "")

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
    codes = [f"{country}-{code}" for code in regions.values()]
    if lacks_region(country) and not region:
        choice = listed(codes, most=30).replace(" and ", " or ")
        raise ValueError(f"its public holidays differ by region; use {choice}")
    if region and region.upper() not in regions:
        choice = (
            f"use {listed([country] * (not lacks_region(country)) + codes, most=20).replace(' and ', ' or ')}"
        )
        raise ValueError(f"{country} has no region '{region}'; {did_you_mean(text, codes) or choice}")
    return f"{country}-{regions[region.upper()]}" if region else country


def lacks_region(code: str) -> bool:
    """Whether a `country` setting names only a country, where that misses holidays."""
    return code in _BY_REGION


@lru_cache(maxsize=64)
def of_country(code: str, year: int) -> dict[date, str]:
    """The holidays of a `country` setting in one year, with their names."""
    if not code:
        return {}
    from holidays import country_holidays

    country, _, region = code.partition("-")
    categories = _CATEGORIES.get(country)
    found = country_holidays(country, subdiv=region or None, years=year, categories=categories)
    # Sweden's calendar lists every Sunday, which no workplace means by a holiday.
    return {day: name for day, name in found.items() if name not in ("Söndag", "Sunday")}
