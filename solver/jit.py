"""Compiles functions with Numba, and keeps the machine code between runs.

Numba notices a change only in the file that defines a cached function, not in the files of the
functions that it calls. So the cache folder is named after the contents of every compiled file.
"""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_COMPILED_FILES = ("jit.py", "search/kernels/*.py", "bounds/lagrangian_kernel.py")
_PREFIX = "kernels-"

# Compiled code never allocates, so it needs no reference counts, which would take most of its time.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_njit: Any = numba.njit
_config: Any = numba.config


def kernel(function: Function) -> Function:
    """An entry point: Python calls it, it releases the interpreter lock, and it is cached."""
    folder, usual = cache_folder(), _config.CACHE_DIR
    _config.CACHE_DIR = str(folder or usual)
    try:
        return cast(Function, _njit(nogil=True, cache=folder is not None, **_OPTIONS)(function))
    finally:
        _config.CACHE_DIR = usual


def routine(function: Function) -> Function:
    """A function that only compiled code calls."""
    return cast(Function, _njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A routine so short that passing its tuples of arrays would cost more than running it."""
    return cast(Function, _njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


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


@cache
def cache_folder() -> Path | None:
    """The first place where machine code can be kept, or None where there is none."""
    name = _PREFIX + fingerprint(_PACKAGE)
    beside_source = _PACKAGE / "__pycache__"
    if not _config.CACHE_DIR and _is_writable(beside_source / name):
        for stale in beside_source.glob(_PREFIX + "*"):
            if stale.name != name:
                shutil.rmtree(stale, ignore_errors=True)
        return beside_source / name
    return next((home / name for home in _homes() if _is_private(home) and _is_writable(home / name)), None)


def fingerprint(package: Path) -> str:
    """Changes whenever the machine code would."""
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__}".encode())
    for pattern in _COMPILED_FILES:
        for path in sorted(package.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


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
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
