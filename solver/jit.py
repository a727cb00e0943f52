"""Compiles functions with Numba, whose own cache keeps the machine code between runs.

Numba notices a change only in the file that defines a cached function, not in the files of the functions
that it calls. So a kernel's cache folder is named after all the files that it is made of.

This and `solver.address` use private parts of Numba, which is why its version has an upper bound.
"""

import hashlib
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from pickle import UnpicklingError
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import codegen, compiler, event
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

# Compiled code never allocates, so it needs no reference counts, which would take most of its time.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_njit: Any = numba.njit
_types: Any = numba.core.types
_config: Any = numba.config


def kernel(function: Function) -> Function:
    """An entry point: Python calls it, it releases the interpreter lock, and it is cached."""
    usual, folder = _config.CACHE_DIR, _cache_folder(Path(function.__code__.co_filename))
    _config.CACHE_DIR = str(folder)
    try:
        return cast(Function, _njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder can be written
        return cast(Function, _njit(nogil=True, **_OPTIONS)(function))
    finally:
        _config.CACHE_DIR = usual


def routine(function: Function) -> Function:
    """A function that only compiled code calls."""
    return _compiled_once(function)


def inline(function: Function) -> Function:
    """A routine so short that calling it would cost more than running it."""
    return _compiled_once(function, forceinline=True)


class _LinkedOnly(codegen.JITCodeLibrary):
    """A routine's code, which is optimised and assembled only as a part of each kernel that calls it.

    Numba would also do that for each routine with all that it calls, which takes a third of the time.
    """

    def _optimize_final_module(self: Any) -> None:
        self._finalized = True
        self._get_module_for_linking()  # keeps a copy
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"


class _RoutineCompiler(compiler.Compiler):
    def compile_extra(self: Any, func: Any) -> Any:
        self.state.library = _LinkedOnly(self.state.targetctx.codegen(), func.__qualname__)  # type: ignore[no-untyped-call]
        return super().compile_extra(func)  # type: ignore[no-untyped-call]


def _compiled_once(function: Function, **options: object) -> Function:
    """Numba would compile it again for each constant and each width of integer that it is called with."""
    compiled = _njit(no_cpython_wrapper=True, pipeline_class=_RoutineCompiler, **options, **_OPTIONS)(
        function
    )
    template_for = compiled.get_call_template

    def widened(kind: Any) -> Any:
        plain = _types.unliteral(kind)
        return _types.int64 if plain in _types.signed_domain else plain

    compiled.get_call_template = lambda kinds, named: template_for(tuple(map(widened, kinds)), named)
    return cast(Function, compiled)


def cached_files(compiled: Any) -> list[Path] | None:
    """The files that hold a kernel's machine code, or None if it cannot be kept."""
    folder = compiled.stats.cache_path
    return folder and sorted(Path(folder).glob(f"*.{compiled.__name__}-*.nb[ci]"))


def make_ready(call: Callable[[], object], kernels: Sequence[object]) -> None:
    """Has `call` use the kernels. A damaged file is compiled again, and a failed write is no error."""
    for one in kernels:
        if any(map(_is_damaged, cached_files(one) or ())):
            _discard(one)
    for _ in kernels:
        try:
            call()
            break
        except (OSError, EOFError, UnpicklingError):
            for one in kernels:
                _discard(one)
    else:
        call()
    for file in (file for one in kernels for file in cached_files(one) or ()):
        with suppress(OSError):
            if not _seal(file).exists() or _is_damaged(file):
                _seal(file).write_bytes(_checksum(file))


def _seal(file: Path) -> Path:
    """Holds the file's checksum. Numba would run damaged machine code, and crash."""
    return file.with_name(file.name + ".sum")


def _checksum(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest()


def _is_damaged(file: Path) -> bool:
    try:
        return _seal(file).read_bytes() != _checksum(file)
    except OSError:
        return False


def _discard(compiled: object) -> None:
    for file in cached_files(compiled) or ():
        with suppress(OSError):
            file.unlink()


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
def _cache_folder(source: Path) -> Path:
    """A kernel is made of its folder, if that is named `kernels`, or else of its file. Older code goes."""
    whole = source.parent if source.parent.name == "kernels" else source
    files = [
        *(sorted(whole.glob("*.py")) or [whole]),
        *map(Path(__file__).with_name, ("jit.py", "address.py")),
    ]
    home = Path(_config.CACHE_DIR or user_cache_path("fairshift", appauthor=False)) / _digest(str(whole))
    folder = home / _digest(numba.__version__, np.__version__, *(file.read_text("utf-8") for file in files))
    for stale in set(home.glob("*")) - {folder}:
        shutil.rmtree(stale, ignore_errors=True)
    return folder


def _digest(*texts: str) -> str:
    return hashlib.sha256("".join(texts).encode(errors="replace")).hexdigest()[:10]
