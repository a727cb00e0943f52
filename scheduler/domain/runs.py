"""The record of a scheduled run."""

from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """A run that did something, or failed."""

    number: int = 0  # given when it is saved
    started_at: datetime
    seconds: float
    exit_code: int
    summary: str
