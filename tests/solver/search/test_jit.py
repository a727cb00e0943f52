"""The cache of machine code, tried on a small kernel in a copy of the package."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from solver import jit
from solver.search import compilation

HELPER = "from solver.jit import inline\n@inline\ndef number():\n    return {}\n"
ENTRY = """
from solver import jit
from solver.search.kernels.helper import number
@jit.kernel
def answer():
    return number()
compiled = []
with jit.watching(lambda: compiled.append(True)):
    jit.make_ready(answer, [answer])
    print(answer(), "compiled" if compiled else "cached")
"""


@pytest.fixture
def kernels(tmp_path):
    folder = tmp_path / "solver/search/kernels"
    folder.mkdir(parents=True)
    (tmp_path / "solver/__init__.py").touch()
    for name in ("jit.py", "address.py"):
        shutil.copy(Path(jit.__file__).with_name(name), tmp_path / "solver")
    (folder / "helper.py").write_text(HELPER.format(1))
    (folder / "entry.py").write_text(ENTRY)
    return folder


def answer(root):
    command, environment = (
        [sys.executable, "-B", "-m", "solver.search.kernels.entry"],
        {"HOME": str(root / "home")},
    )
    return subprocess.run(
        command, cwd=root, env=environment, capture_output=True, text=True, check=True
    ).stdout


def test_an_edit_of_any_kernel_file_drops_the_cache(tmp_path, kernels):
    assert [answer(tmp_path), answer(tmp_path)] == ["1 compiled\n", "1 cached\n"]
    (kernels / "helper.py").write_text(HELPER.format(2))
    assert answer(tmp_path) == "2 compiled\n"
    assert len(list((tmp_path / "home").rglob("*.nbc"))) == 1


def test_where_nothing_can_be_written_every_run_compiles(tmp_path, kernels):
    (tmp_path / "home").touch()  # a file in the way stops even the superuser
    (kernels / "__pycache__").touch()
    assert [answer(tmp_path), answer(tmp_path)] == ["1 compiled\n", "1 compiled\n"]


@pytest.mark.parametrize("suffix", ["nbc", "nbi"])
def test_a_file_that_was_cut_short_is_compiled_again_once(tmp_path, kernels, suffix):
    answer(tmp_path)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:100])
    assert [answer(tmp_path), answer(tmp_path)] == ["1 compiled\n", "1 cached\n"]


def test_the_process_that_helps_to_compile_ends_with_the_one_that_started_it(tmp_path):
    command = [sys.executable, "-c", f"from {compilation.__name__} import _help; _help([2])"]
    ended = subprocess.run(
        command, input=b"", env={"NUMBA_CACHE_DIR": str(tmp_path)}, cwd=Path(jit.__file__).parents[1]
    )
    assert ended.returncode == 1
    assert not list(tmp_path.rglob("*sweep*.nbc"))


def test_damaged_machine_code_is_compiled_again_once(tmp_path, kernels):
    answer(tmp_path)
    (code,) = tmp_path.rglob("*.nbc")
    code.write_bytes(code.read_bytes()[:500] + bytes(500) + code.read_bytes()[1000:])
    assert [answer(tmp_path), answer(tmp_path)] == ["1 compiled\n", "1 cached\n"]
