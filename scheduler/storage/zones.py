"""The time zone that a new database starts with."""

import os
import warnings
from zoneinfo import ZoneInfo


def machine_zone() -> str:
    """The zone that $TZ names, else the system's, else UTC."""
    for find in (_from_environment, _from_system):
        try:
            return ZoneInfo(find()).key
        except (LookupError, ValueError, OSError):
            continue
    return "UTC"


def _from_environment() -> str:
    return os.environ["TZ"].removeprefix(":")


def _from_system() -> str:
    from tzlocal import get_localzone_name

    with warnings.catch_warnings(action="ignore"):
        return get_localzone_name() or "UTC"
