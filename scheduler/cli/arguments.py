"""Dates and times on the command line."""

from datetime import UTC, date, datetime, tzinfo

import typer

from scheduler.cells.typed import typed_date, typed_moment
from scheduler.errors import FairshiftError


def day_argument(ctx: typer.Context, text: str, what: str = "DATE") -> date:
    """A date that is known by its position. An error adds the command's example, which shows the order."""
    try:
        return typed_date(text, what)
    except FairshiftError as error:
        raise FairshiftError(f"{error}\n{ctx.command.epilog}") from None


def day_or_none(text: str | None, what: str = "--date") -> date | None:
    """The typed date, or None if none was typed. `what` names the option in an error."""
    return None if text is None else typed_date(text, what)


def moment_or_none(text: str | None, zone: tzinfo) -> datetime | None:
    """The instant that --as-of names on the workplace's clock, or None if it was not given."""
    return None if text is None else typed_moment(text, zone, "--as-of")


def moment_or_now(text: str | None, zone: tzinfo) -> datetime:
    """The instant that --as-of names, else the present one."""
    return moment_or_none(text, zone) or datetime.now(UTC)
