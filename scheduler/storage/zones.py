"""The time zone that a new database starts with."""

import os
import re
import warnings
from contextlib import suppress
from zoneinfo import ZoneInfo, available_timezones

from scheduler.domain.text import did_you_mean
from scheduler.errors import FairshiftError

_NOT_A_NAME = re.compile(r"$|/|(<[^>]*>|[A-Za-z]{3,})[-+]?[0-9]")  # nothing, a path, or a rule such as CET-1


def machine_zone() -> str:
    """The zone that $TZ names, else the system's, else UTC. A misspelt $TZ is an error."""
    named = os.environ.get("TZ", "").removeprefix(":")
    with suppress(LookupError, ValueError, OSError):
        return ZoneInfo(named).key
    if not _NOT_A_NAME.match(named):
        hint = did_you_mean(named, available_timezones()) or "use a name such as Europe/Berlin."
        raise FairshiftError(
            f"The variable TZ is '{named}', which is not a time zone: {hint} "
            "Correct it, or start with `fairshift init --timezone ZONE`."
        )
    from tzlocal import get_localzone_name

    with suppress(LookupError, ValueError, OSError), warnings.catch_warnings(action="ignore"):
        return ZoneInfo(get_localzone_name() or "UTC").key
    return "UTC"
