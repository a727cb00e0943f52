import re
from collections import Counter
from pathlib import Path
from textwrap import dedent

import pytest

WEEK = "--from 2027-01-04 --to 2027-01-10"
NEXT_WEEK = "--from 2027-01-11 --to 2027-01-17"
EARLY = "--as-of 2026-12-01"  # before every job of these tests, whenever they are run

JARGON = re.compile(r"cp-?sat|path-dp|feasible|optimal|points, not loads|\b(has|no|several) jobs?\b", re.I)


_DATABASES = {}


def made_once(name, path, make):
    """Has `make` write the database at `path` for the first test, and gives later ones a copy."""
    if name in _DATABASES:
        path.touch(mode=0o600)
        path.write_bytes(_DATABASES[name])
    else:
        make()
        _DATABASES[name] = path.read_bytes()


class App:
    """A manager at the command line, in Berlin."""

    def __init__(self, cli):
        self.cli = cli

        def start():
            cli("init --timezone Europe/Berlin")
            cli("config time_limit 120")  # these teams end by proof long before

        made_once("app", Path("fairshift.db"), start)

    def __call__(self, line, code=0):
        return self.cli(line, code)

    def load(self, **tables):
        """Imports tables given as CSV text. Employees may be just their names."""
        for kind, text in tables.items():
            text = dedent(text).strip()
            if kind == "employees" and "\n" not in text:
                text = "\n".join(["name", *text.split()])
            Path(f"{kind}.csv").write_text(text + "\n", encoding="utf-8")
        return self.cli(["import", *(f"{kind}.csv" for kind in tables)])

    def set(self, **settings):
        for key, value in settings.items():
            self.cli(f"config {key} {value}")

    def as_in_the_paper(self):
        """Points, with no pack of rules, nothing carried over and no notice."""
        self.set(fairness="points", law="none", carry_over=0, notice_hours=0)

    def solve(self, options="", code=0):
        return self.cli(f"solve --json {'' if '--as-of' in options else EARLY} {options}", code).json


@pytest.fixture
def app(cli):
    return App(cli)


def holders(roster):
    """Who has each shift, by its name and its day of the month: {'Early 4': ['Ada']}."""
    found = {}
    for place in roster["assignments"]:
        found.setdefault(f"{place['name']} {int(place['start'][8:10])}", []).append(place["employee"])
    return {shift: sorted(names) for shift, names in found.items()}


def job_counts(roster):
    return dict(Counter(place["employee"] for place in roster["assignments"]))


def column(roster, key):
    return {person["name"]: person[key] for person in roster["employees"]}


def words(text):
    """Text as it reads, whatever the line breaks."""
    return " ".join(text.split())


def daily_jobs(days, name="Day"):
    rows = (f"{name},2027-01-{4 + day:02},09:00,17:00" for day in range(days))
    return "\n".join(["name,date,start,end", *rows])


def plain(answer):
    """The lines of standard output, which must fit 80 columns and have none of the solver's words."""
    assert not JARGON.search(words(answer.out + answer.err))
    lines = answer.out.splitlines()
    assert all(len(line) <= 80 for line in lines if not line.lstrip().startswith(("fairshift ", "cd ")))
    return [line for line in lines if line]
