import re
import shlex
import subprocess
import sys
from importlib import import_module

import pytest
from typer.main import get_command, get_group

from scheduler.cli.main import _MODULES, application
from scripts.reference import contexts, name_of, pages
from tests.support.processes import environment, fairshift

COMMANDS = {name_of(context): context for context in contexts()}


@pytest.mark.parametrize("name", COMMANDS)
def test_every_help_has_an_example_that_parses(name):
    context = COMMANDS[name]
    assert "Example" in context.get_help()
    examples = re.findall(r"fairshift [^\n>]*", context.command.epilog)
    assert examples
    for example in examples:
        command, words = COMMANDS["fairshift"].command, shlex.split(example)[1:]
        while hasattr(command, "commands"):
            start = next(index for index, word in enumerate(words) if word in command.commands)
            command, words = command.commands[words[start]], words[start + 1 :]
        command.make_context(name, words)  # raises on wrong usage
    assert command is context.command or hasattr(context.command, "commands")


@pytest.mark.parametrize("name", COMMANDS)
def test_every_help_is_whole_and_reads_at_80_columns(name):
    context = COMMANDS[name]
    assert max(map(len, context.get_help().splitlines())) <= 80
    assert not re.search(r"\[\[|\w\.\.\.$", context.get_help().split("\n\n", 1)[1], re.MULTILINE)
    assert "[[" not in context.get_usage()


def test_help_loads_nothing_slow():
    loaded = fairshift("--help", env=environment(PYTHONPROFILEIMPORTTIME="1")).stderr
    packages = {line.split("|")[-1].strip() for line in loaded.splitlines()}
    assert "typer" in packages
    assert not packages & {"alembic", "jinja2", "networkx", "numba", "numpy", "ortools", "rich", "sqlalchemy"}


def test_the_generated_pages_are_current():
    for page, text in pages().items():
        assert page.read_text(encoding="utf-8") == text, "run `make docs`"


def test_each_command_is_found_without_loading_the_others():
    whole = get_command(application()).commands
    for name in whole:
        alone = get_command(application(name)).commands
        assert list(alone) == [name]
    for module in {*_MODULES.values()}:
        assert set(get_group(import_module(f"scheduler.cli.{module}").commands).commands) <= set(whole)


@pytest.mark.parametrize("line", [["who"], ["--db=fairshift.db", "employee", "list"]])
def test_a_quick_question_loads_nothing_of_planning(app, line):
    script = (
        "import sys\nfrom scheduler.cli.main import main\ntry:\n    main()\nfinally:\n"
        "    print({'numpy', 'solver', 'filelock', 'alembic', 'scheduler.rules'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script, *line], capture_output=True, text=True, check=True)
    assert done.stdout.endswith("set()\n")
