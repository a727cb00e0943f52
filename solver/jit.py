"""Compiles functions with Numba, and keeps the machine code between runs.

Numba notices a change only in the file that defines a cached function, not in the files of the
functions that it calls. So each kernel's cache folder is named after the contents of all those files.
"""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, event

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(r"^from solver\.([\w.]+) import", re.MULTILINE)
_COMPILED = re.compile(r"^from (numba|solver\.jit)\b", re.MULTILINE)
_CHECKSUM = "checksum"
_LONGEST_NAME = 170  # characters in the path of a cached file, below the folder of all kernels

# Compiled code never allocates, so it needs no reference counts, which would take most of its time.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_njit: Any = numba.njit
_types: Any = numba.core.types
_config: Any = numba.config
_folders: list[Path | None] = []  # of every kernel that has been imported


def kernel(function: Function) -> Function:
    """An entry point: Python calls it, it releases the interpreter lock, and it is cached."""
    compiled, folder = _njit(nogil=True, **_OPTIONS)(function), _cache_folder(function)
    _folders.append(folder)
    if folder is not None:
        compiled._cache = _CheckedCache(function, folder)
    return cast(Function, compiled)


def routine(function: Function) -> Function:
    """A function that only compiled code calls."""
    return _compiled_once(function)


def inline(function: Function) -> Function:
    """A routine so short that calling it would cost more than running it."""
    return _compiled_once(function, forceinline=True)


def spliced(function: Function) -> Function:
    """A routine with one caller, which is compiled as part of that.

    Numba compiles every routine together with all that it calls, so this saves much near the top of a kernel.
    """
    return _compiled_once(function, inline="always")


def _compiled_once(function: Function, **options: object) -> Function:
    """Numba would compile it again for each constant and each width of integer that it is called with."""
    compiled = _njit(no_cpython_wrapper=True, **options, **_OPTIONS)(function)
    template_for = compiled.get_call_template

    def widened(kind: Any) -> Any:
        plain = _types.unliteral(kind)
        return _types.int64 if plain in _types.signed_domain else plain

    compiled.get_call_template = lambda kinds, named: template_for(tuple(map(widened, kinds)), named)
    return cast(Function, compiled)


def is_cached() -> bool:
    """Whether the machine code of every kernel that has been imported is on disk, and undamaged."""
    return all(folder is not None and _is_intact(folder) for folder in _folders)


@contextmanager
def watching(compiling: Callable[[], None]) -> Iterator[None]:
    """Calls `compiling` before each function that is compiled and not found in the cache."""

    class Watcher(event.Listener):
        def on_start(self, event: object) -> None:
            compiling()

        def on_end(self, event: object) -> None:
            pass

    with event.install_listener("numba:compile", Watcher()):
        yield


class _CheckedCache(caching.FunctionCache):
    """Numba's cache with a checksum. What is damaged is compiled again, and a failed write is no error."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._folder, usual = folder, _config.CACHE_DIR
        _config.CACHE_DIR = str(folder)
        try:
            super().__init__(function)  # type: ignore[no-untyped-call]
        finally:
            _config.CACHE_DIR = usual

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        if not _is_intact(self._folder):
            shutil.rmtree(self.cache_path, ignore_errors=True)
        with suppress(OSError):
            return super().load_overload(sig, target_context)  # type: ignore[no-untyped-call]

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]
            (self._folder / _CHECKSUM).write_bytes(_checksum(self._folder))


def _checksum(folder: Path) -> bytes:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(folder.glob("*/*.nb?")))).digest()


def _is_intact(folder: Path) -> bool:
    try:
        return (folder / _CHECKSUM).read_bytes() == _checksum(folder)
    except OSError:
        return False


def _cache_folder(function: Callable[..., Any]) -> Path | None:
    """Where a kernel's machine code is kept, or None where nothing can be written."""
    home, source = _cache_home(), Path(function.__code__.co_filename)
    prefix = f"{source.stem}-{function.__name__}-"
    if home is None:
        return None
    folder = home / (prefix + _fingerprint(source))
    if _PACKAGE in home.parents:  # elsewhere, other installations may be using theirs
        for stale in set(home.glob(prefix + "*")) - {folder}:
            shutil.rmtree(stale, ignore_errors=True)
    return folder


@cache
def _fingerprint(source: Path) -> str:
    """Changes with a kernel's file, and with the compiled files and neighbours that it imports in turn."""
    files = [source]
    for file in files:
        for module in _IMPORT.findall(_text(file)):
            other = _PACKAGE / f"{module.replace('.', '/')}.py"
            is_new = other not in files and other.is_file()
            if is_new and (other.parent == source.parent or _COMPILED.search(_text(other))):
                files.append(other)
    texts = [numba.__version__, np.__version__, *map(_text, files)]
    return hashlib.sha256("".join(texts).encode()).hexdigest()[:12]


@cache
def _text(file: Path) -> str:
    return file.read_text(encoding="utf-8")


@cache
def _cache_home() -> Path | None:
    """The first place where machine code can be kept."""
    beside_source = _PACKAGE / "__pycache__" / "kernels"
    if not _config.CACHE_DIR and _is_writable(beside_source):
        return beside_source
    return next((home for home in _homes() if _is_private(home) and _is_writable(home)), None)


def _homes() -> Iterator[Path]:
    for chosen in (_config.CACHE_DIR, os.environ.get("XDG_CACHE_HOME")):
        if chosen:
            yield Path(chosen) / "fairshift"
    with suppress(RuntimeError):
        if Path.home().is_dir():
            yield Path.home() / ".cache" / "fairshift"
    with suppress(OSError):
        yield Path(tempfile.gettempdir()) / f"fairshift-{_user()}"


def _user() -> int:
    return os.getuid() if hasattr(os, "getuid") else 0


def _is_private(folder: Path) -> bool:
    """Loading a cache runs it, so nobody else may be able to write there."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return False
    return os.name != "posix" or (status.st_uid == _user() and not status.st_mode & 0o022)


def _is_writable(folder: Path) -> bool:
    """Tries a name as long as the cache's, since Windows limits the length of a path.

    It avoids `tempfile`, which on Windows goes on trying other names for hours when it is refused.
    """
    trial = folder / f"trial-{os.getpid()}".ljust(_LONGEST_NAME, "-")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        trial.touch()
        trial.unlink()
    except OSError:
        return False
    return True
