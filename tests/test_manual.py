"""The commands of the README, the tutorial and the cron page work as those pages say."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.app import words

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"(?:^`(?P<file>\S+)`\n\n)?^```(?P<kind>\w+)\n(?P<text>.*?)^```", re.MULTILINE | re.DOTALL)


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["README.md", "docs/tutorial.md"])
def test_a_page_can_be_followed(cli, name):
    followed = 0
    for block in BLOCK.finditer(page(name)):
        if block["kind"] == "csv":
            Path(block["file"]).write_text(block["text"], encoding="utf-8")
        if block["kind"] != "console":
            continue
        for step in block["text"].split("$ fairshift ")[1:]:
            line, *expected = step.splitlines()
            answer = cli(shlex.split(line, comments=True), code=3 if "# exits 3" in line else 0)
            for text in expected:
                assert text in words(answer.out + answer.err), line
            followed += 1
    assert followed >= 3


@pytest.mark.skipif(os.name != "posix", reason="cron")
@pytest.mark.parametrize("before", ["0 5 * * * ", "ExecStart="])
def test_the_scheduled_lines_work_with_an_empty_environment(cli, tmp_path, before):
    cli("--db ward.db job add Day '2020-01-06 09:00' 17:00 --repeat weekly")
    cli("--db ward.db employee add Zoë")
    (line,) = (line for line in page("docs/scheduled-runs.md").splitlines() if line.startswith(before))
    _, *arguments = (word.replace("/srv/ward", str(tmp_path)) for word in line.removeprefix(before).split())
    command = ["env", "-i", sys.executable, "-m", "scheduler", *arguments]
    first, second = (subprocess.run(command, cwd=ROOT, capture_output=True, check=True) for _ in range(2))
    assert (first.stdout.count(b"Published"), first.stderr) == (3, b"")
    assert (second.stdout, second.stderr) == (b"", b"")
    assert len(list(tmp_path.glob("rosters/*.xlsx"))) == 3


def test_links_between_pages_lead_somewhere():
    for source in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for path, anchor in re.findall(
            r"\]\((?!http)([^)#]*)#?([^)]*)\)", source.read_text(encoding="utf-8")
        ):
            target = source.parent / path if path else source
            assert target.exists(), f"{source.name} links to {path}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings]
