"""The commands of the README and of the manual's pages work as those pages say.

To bring the outputs in changes.md up to date, run this file with REWRITE=1 in the environment, and then read
the prose around them. The tutorial shows only lines that every equally good roster gives.
"""

import os
import plistlib
import re
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from tests.support.app import EARLY, words
from tests.support.grids import early_and_late

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"(?:^`(?P<file>\S+)`\n\n)?^```(?P<kind>\w+)\n(?P<text>.*?)^```", re.MULTILINE | re.DOTALL)


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def steps(block):
    """The command lines of a console block, each with the text under it."""
    return [step.partition("\n")[::2] for step in re.split(r"^\$ fairshift ", block, flags=re.MULTILINE)[1:]]


def shown(line, answer):
    """An answer as a page gives it, with messages wrapped as on a terminal."""
    messages = [
        text if "fairshift " in text else textwrap.fill(text, 80, subsequent_indent=re.match(" *", text)[0])
        for text in answer.err.splitlines()
    ]
    code = [f"[exit code {answer.code}]"] * bool(answer.code)
    before, after = (messages, []) if line.startswith("import") else ([], messages)
    return "".join(f"{text.rstrip()}\n" for text in (*before, *answer.out.splitlines(), *after, *code))


def follow(name, run):
    """Runs a page's commands, which must print all that it shows and nothing else."""

    def followed(block):
        if block["kind"] != "console":
            return block[0]
        answers = (
            f"$ fairshift {line}\n{shown(line, run(shlex.split(line)))}" for line, _ in steps(block["text"])
        )
        return f"```console\n{''.join(answers)}```"

    printed = BLOCK.sub(followed, page(name))
    if os.environ.get("REWRITE"):
        (ROOT / name).write_text(printed, encoding="utf-8")
    assert printed == page(name)


def commands(name):
    blocks = (block["text"] for block in BLOCK.finditer(page(name)) if block["kind"] == "console")
    return [step for block in blocks for step in steps(block)]


def test_the_tutorial_shows_what_its_commands_print_and_the_path_dp_solves_it(app):
    for block in BLOCK.finditer(page("docs/tutorial.md")):
        if block["file"]:
            Path(block["file"]).write_text(block["text"], encoding="utf-8")
    for line, expected in commands("docs/tutorial.md"):
        answer = app(line)
        printed = words(f"{answer.out} {answer.err}".replace("─", ""))
        for passage in re.split(r"^(?:\.\.\.)?$", expected, flags=re.MULTILINE):
            assert words(passage) in printed, line
    assert app("roster show 2 --json").json["solver"] == "path-dp"


def test_the_readme_has_the_first_six_commands_of_the_tutorial():
    first = [line.partition(" --as-of")[0] for line, _ in commands("docs/tutorial.md")[:6]]
    assert [line for line, _ in commands("README.md")] == first


def test_the_page_on_changes_shows_what_its_commands_print(app):
    early_and_late(app)

    def run(line):
        needs_no_date = (
            "--as-of" in line or line[:2] in (["roster", "diff"], ["roster", "list"]) or "report" in line
        )
        return app(line if needs_no_date else [*line, *EARLY.split()], code=None)

    follow("docs/changes.md", run)


@pytest.mark.skipif(os.name != "posix", reason="env -i")
def test_the_scheduled_commands_are_alike_and_work_with_an_empty_environment(cli, tmp_path):
    text = page("docs/reliability.md")
    (agent,) = (
        plistlib.loads(block["text"].encode()) for block in BLOCK.finditer(text) if block["kind"] == "xml"
    )
    lines = [*re.findall(r"--db \S+ run [^>\n]*", text), " ".join(agent["ProgramArguments"][1:])]
    folders = re.compile(r"/srv/ward/|/Users/ada/ward/|%USERPROFILE%\\Ward\\")
    (arguments,) = {
        tuple(folders.sub(f"{tmp_path}/", word.strip('"')) for word in line.split()) for line in lines
    }
    assert len(lines) == 4

    cli("--db ward.db job add Day '2020-01-06 09:00' 17:00 --repeat weekly")
    cli("--db ward.db employee add Zoë")
    command = ["env", "-i", sys.executable, "-m", "scheduler", *arguments]
    first, second = (subprocess.run(command, cwd=ROOT, capture_output=True, check=True) for _ in range(2))
    assert (first.stdout.count(b"Published"), first.stderr) == (3, b"")
    assert (second.stdout, second.stderr) == (b"", b"")
    assert len(list(tmp_path.glob("rosters/*.xlsx"))) == 3


def test_links_between_pages_lead_somewhere():
    for source in (*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")):
        for path, anchor in re.findall(
            r"\]\((?!http)([^)#]*)#?([^)]*)\)", source.read_text(encoding="utf-8")
        ):
            target = source.parent / path if path else source
            assert target.exists(), f"{source.name} links to {path}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings
                ], f"{source.name} links to {path}#{anchor}"


def test_the_readme_leads_to_every_page():
    assert set(re.findall(r"docs/(\w+\.md)", page("README.md"))) == {
        path.name for path in (ROOT / "docs").glob("*.md")
    }
