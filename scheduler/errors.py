"""Failures that are shown to the user as a message, never as a traceback."""

from scheduler.notices import Notice


class FairshiftError(Exception):
    """Bad input or a failure. The message names the place and the fix; nothing was changed."""

    exit_code = 1

    def __init__(self, message: str | Notice) -> None:
        super().__init__(message)
        self.notice = Notice(message) if isinstance(message, str) else message


class BusyError(FairshiftError):
    """Another run or writer holds the database. Nothing was written."""

    exit_code = 4
