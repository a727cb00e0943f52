"""The cache of machine code, tried on a small kernel in a copy of the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from solver import jit

HELPER = "from solver.jit import inline\n@inline\ndef number():\n    return {}\n"
ENTRY = """
from solver import jit
from solver.search.kernels.helper import number
@jit.kernel
def answer():
    return number()
compiled = []
with jit.watching(lambda: compiled.append(True)):
    print(answer(), "compiled" if compiled else "cached")
"""


@pytest.fixture
def kernels(tmp_path):
    folder = tmp_path / "solver/search/kernels"
    folder.mkdir(parents=True)
    (tmp_path / "solver/__init__.py").touch()
    shutil.copy(jit.__file__, tmp_path / "solver")
    (folder / "helper.py").write_text(HELPER.format(1))
    (folder / "entry.py").write_text(ENTRY)
    return folder


def answer(root, **environment):
    command = [sys.executable, "-B", "-m", "solver.search.kernels.entry"]
    return subprocess.run(
        command, cwd=root, env=environment, capture_output=True, text=True, check=True
    ).stdout


def test_an_edit_of_any_kernel_file_drops_the_cache(tmp_path, kernels):
    assert [answer(tmp_path), answer(tmp_path)] == ["1 compiled\n", "1 cached\n"]
    (kernels / "helper.py").write_text(HELPER.format(2))
    assert answer(tmp_path) == "2 compiled\n"
    assert len(list(tmp_path.glob("solver/__pycache__/kernels/*"))) == 1


def test_an_unwritable_install_with_no_home_uses_a_private_temporary_folder(tmp_path, kernels):
    (tmp_path / "solver/__pycache__").touch()  # a file in the way stops even the superuser
    bare = {"HOME": str(tmp_path / "missing"), "TMPDIR": str(tmp_path)}
    assert [answer(tmp_path, **bare), answer(tmp_path, **bare)] == ["1 compiled\n", "1 cached\n"]
    Path(tmp_path / f"fairshift-{os.getuid()}").chmod(0o777)
    assert answer(tmp_path, **bare) == "1 compiled\n"


def test_a_damaged_cache_is_compiled_again_once(tmp_path, kernels):
    answer(tmp_path)
    (code,) = tmp_path.rglob("*.nbc")
    code.write_bytes(code.read_bytes()[:500] + bytes(500) + code.read_bytes()[1000:])
    next(tmp_path.rglob("*.nbi")).write_bytes(b"")
    assert [answer(tmp_path), answer(tmp_path)] == ["1 compiled\n", "1 cached\n"]


def test_a_cache_folder_with_too_long_a_path_is_passed_over(tmp_path, kernels):
    deep = Path(str(tmp_path / "/".join(["d" * 200] * 21))[: os.pathconf("/", "PC_PATH_MAX") - 60])
    chosen = {"NUMBA_CACHE_DIR": str(deep), "HOME": str(tmp_path)}
    assert [answer(tmp_path, **chosen), answer(tmp_path, **chosen)] == ["1 compiled\n", "1 cached\n"]
