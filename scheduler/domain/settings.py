"""The settings of a workplace."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal
from zoneinfo import ZoneInfo

from scheduler.domain.records import Employee
from scheduler.domain.time import WEEKDAYS


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What holds for the whole workplace. Every roster keeps a copy of those that it was made with."""

    timezone: str
    week_start: str = "monday"  # one of WEEKDAYS
    rest_hours: Decimal = Decimal(0)
    budget_per: Literal["roster", "week"] = "roster"
    max_changes: int = 5
    default_satisfaction: Decimal = Decimal(5)
    fairness: Literal["auto", "points", "share", "burden"] = "auto"  # never `auto` in a roster
    carry_over: int = 4
    time_limit: Decimal = Decimal(10)
    notice_hours: Decimal = Decimal(12)
    country: str = ""  # such as DE-BY: its public holidays count
    law: str = "basic"  # a pack of rules
    night: str = "23:00-06:00"  # the hours that make a night
    step: int = 60  # minutes: shifts by the hour start and end on these
    leave_year: str = "01-01"  # the month and day on which allowances start again
    name: str = ""  # of the workplace

    def fairness_for(self, team: Sequence[Employee]) -> tuple[Literal["points", "share", "burden"], str]:
        """The measure by which these people are compared, and why."""
        if self.fairness != "auto":
            return self.fairness, "that is the setting"
        if any(one.contract_hours is not None for one in team):
            return "burden", "somebody has a contract"
        if any(one.budget is not None for one in team):
            return "points", "somebody has a budget and nobody has a contract"
        return "burden", "nobody has a budget"

    @cached_property
    def zone(self) -> ZoneInfo:
        """The workplace's time zone."""
        return ZoneInfo(self.timezone)

    @cached_property
    def first_weekday(self) -> int:
        """The weekday on which a week begins; Monday is 0."""
        return WEEKDAYS.index(self.week_start)
