"""Optional dates and times on the command line."""

from datetime import UTC, date, datetime, tzinfo

from scheduler.tables.cells.typed import typed_date, typed_moment


def day_or_none(text: str | None, what: str = "--date") -> date | None:
    """The typed date, or None if none was typed. `what` names the option in an error."""
    return None if text is None else typed_date(text, what)


def moment_or_none(text: str | None, zone: tzinfo) -> datetime | None:
    """The instant that --as-of names on the workplace's clock, or None if it was not given."""
    return None if text is None else typed_moment(text, zone, "--as-of")


def moment_or_now(text: str | None, zone: tzinfo) -> datetime:
    """The instant that --as-of names, else the present one."""
    return moment_or_none(text, zone) or datetime.now(UTC)
