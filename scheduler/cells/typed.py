"""Dates and times typed as a command's arguments."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, tzinfo

from scheduler.cells.dates import parse_date
from scheduler.cells.findings import sentence
from scheduler.cells.moments import parse_moment
from scheduler.domain.time import instant
from scheduler.errors import FairshiftError


def typed_date(text: str, what: str) -> date:
    """`what` names the argument in an error, such as `--from`."""
    with reading(text, what):
        return parse_date(text)


def typed_moment(text: str, zone: tzinfo, what: str) -> datetime:
    """The instant in UTC. A date alone means its midnight."""
    with reading(text, what):
        return instant(parse_moment(text).wall(zone), zone)


@contextmanager
def reading(text: str, what: str) -> Iterator[None]:
    """Turns a parser's complaint into an error that names the argument."""
    try:
        yield
    except ValueError as error:
        raise FairshiftError(sentence(f"{what} '{text}'", error)) from None
