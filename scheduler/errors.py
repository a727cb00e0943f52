"""Failures that are shown to the user as a message, never as a traceback."""


class FairshiftError(Exception):
    """Bad input or a failure. The message names the place and the fix; nothing was changed."""

    exit_code = 1


class BusyError(FairshiftError):
    """Another run or writer holds the database. Nothing was written."""

    exit_code = 4
