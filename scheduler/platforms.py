"""All that differs between Linux, macOS and Windows. Other modules ask here, and never test the system.

Every function reads `SYSTEM` when it is called, so a test can set it to simulate another system.
"""

import errno
import glob
import io
import os
import re
import sys
import zoneinfo
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Literal, TextIO
from urllib.parse import quote

System = Literal["linux", "macos", "windows"]
Shell = Literal["posix", "cmd", "powershell"]

_SYSTEMS: dict[str, System] = {"win32": "windows", "darwin": "macos"}
SYSTEM: System = _SYSTEMS.get(sys.platform, "linux")

_PLAIN_WORD = re.compile(r"[\w./:+][\w./:+=-]*")  # no shell gives it a meaning
_POWERSHELL_EXPANDS = re.compile('[$`"\u201c-\u201e]')  # or ends the text, inside double quotes
_POWERSHELL_QUOTES = re.compile("['\u2018-\u201b]")
_F_FULLFSYNC = 51  # macOS: also empty the drive's own cache


def command(verb: str, *arguments: object, **options: object) -> str:
    """A `fairshift` command line that runs when it is pasted into the user's shell.

    `verb` is our own words, and is written as it is. `arguments` and the values of `options` are quoted
    where they need it. An option that is True is a flag, and one that is False or None is left out.

    >>> command("roster give", "Ada Byron", "2027-01-05", instead_of="Bo", force=True)
    "fairshift roster give 'Ada Byron' 2027-01-05 --instead-of Bo --force"
    >>> command("solve", from_="2027-01-04", publish=False)
    'fairshift solve --from 2027-01-04'
    """
    flags = []
    for name, value in options.items():
        flag = "--" + name.rstrip("_").replace("_", "-")
        if value is not None and value is not False:
            flags += [flag] if value is True else [flag, quoted(str(value))]
    words = [quoted(str(argument)) for argument in arguments]
    if any(str(argument).startswith("-") for argument in arguments):  # it would be read as a flag
        return " ".join(["fairshift", verb, *flags, "--", *words])
    return " ".join(["fairshift", verb, *words, *flags])


def quoted(word: str) -> str:
    """The word as the user's shell must be given it, so that it reaches a program unchanged."""
    shell = _shell()
    if _PLAIN_WORD.fullmatch(word if shell == "posix" else word.replace("\\", "/")):
        return word
    if shell == "posix":
        return "'" + word.replace("'", "'\"'\"'") + "'"
    if shell == "powershell":
        expands = _POWERSHELL_EXPANDS.search(word)
        return "'" + _POWERSHELL_QUOTES.sub(r"\g<0>\g<0>", word) + "'" if expands else f'"{word}"'
    # cmd.exe expands %NAME% even inside quotes. With quotes between the two signs, they name no variable.
    parts = word.split("%") if word.count("%") > 1 else [word]
    return "%".join('"' + re.sub(r'(\\*)("|\Z)', r"\1\1\2\2", part) + '"' for part in parts)


def _shell() -> Shell:
    """On Windows, Git Bash sets MSYSTEM and cmd.exe sets PROMPT. The last two mostly quote alike."""
    if SYSTEM != "windows" or "MSYSTEM" in os.environ:
        return "posix"
    return "cmd" if "PROMPT" in os.environ else "powershell"


def matching_files(paths: Iterable[Path]) -> list[Path]:
    """The paths, with the files that a pattern such as *.csv stands for: Windows' shells leave that to us."""
    found = []
    for path in paths:
        is_pattern = SYSTEM == "windows" and re.search(r"[*?]", str(path))  # no file's name has these there
        matches = glob.glob(str(path).replace("[", "[[]")) if is_pattern else []  # noqa: PTH207
        found += [Path(match) for match in sorted(matches)] or [path]
    return found


def raw_output(stream: TextIO) -> io.RawIOBase:
    """Unbuffered bytes to where `stream` leads. A Windows console shows UTF-8 only through Python's own."""
    if SYSTEM == "windows" and stream.isatty():
        console: io.RawIOBase = getattr(stream.buffer, "raw", stream.buffer)  # type: ignore[arg-type]
        return console
    return io.FileIO(stream.fileno(), "w", closefd=False)


def output_encoding(stream: TextIO) -> str:
    """The encoding to write in. Windows would give a file or pipe an old code page, which loses letters."""
    return "utf-8" if SYSTEM == "windows" and not os.environ.get("PYTHONIOENCODING") else stream.encoding


def prefer_newer_zones() -> None:
    """Has `zoneinfo` use the `tzdata` package, unless the system's own zone data is known to be as new."""
    import tzdata

    if "PYTHONTZPATH" not in os.environ and zoneinfo.TZPATH and _system_zones() < tzdata.IANA_VERSION:
        zoneinfo.reset_tzpath([])
        zoneinfo.ZoneInfo.clear_cache()


def _system_zones() -> str:
    """The version of the system's zone data, such as '2025b', or '' where it does not say."""
    for folder in zoneinfo.TZPATH:
        for name in ("tzdata.zi", "+VERSION"):  # on Linux, on macOS
            with suppress(OSError), Path(folder, name).open("rb") as file:
                version = re.search(rb"\d{4}[a-z]+", file.readline())
                return version[0].decode() if version else ""
    return ""


def sync_file(descriptor: int) -> None:
    """Returns once the open file's content is on the disk itself, and would outlast a power cut."""
    if SYSTEM == "macos":
        import fcntl

        with suppress(OSError):  # network and FAT volumes refuse it
            fcntl.fcntl(descriptor, _F_FULLFSYNC)
            return
    os.fsync(descriptor)


def sync_folder(folder: Path) -> None:
    """Makes a rename in the folder outlast a power cut. Windows cannot open a folder, and does nothing."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            sync_file(descriptor)
        finally:
            os.close(descriptor)


def can_remove_open_files() -> bool:
    """Whether a file can be removed or replaced while a program has it open."""
    return SYSTEM != "windows"


def is_network_path(path: Path) -> bool:
    r"""Whether the path is on a Windows share: \\server\share, or a drive letter that is mapped to one."""
    real = os.path.realpath(path) if SYSTEM == "windows" else ""
    return any(re.match(r"\\\\(?![?.]\\)|\\\\\?\\UNC\\", each) for each in (real, real and str(path)))


def sqlite_uri(path: Path) -> str:
    """The `file:` address of a database. SQLite refuses a server as the host, so it stays in the path."""
    uri = path.absolute().as_uri()
    if SYSTEM == "windows" and str(path).startswith("\\\\"):
        return "file://" + quote(str(path).replace("\\", "/"))
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def is_open_elsewhere(error: OSError, path: Path) -> bool:
    """Whether replacing the file failed because a program such as Excel has it open, as Windows has it."""
    return SYSTEM == "windows" and isinstance(error, PermissionError) and os.access(path, os.W_OK)


def is_closed_pipe(error: OSError) -> bool:
    """Whether a write failed because its reader has gone. Windows calls that an invalid argument."""
    return error.errno == errno.EPIPE or (SYSTEM == "windows" and error.errno == errno.EINVAL)
