import io
import sys
from dataclasses import replace
from decimal import Decimal

import pytest
from rich.cells import cell_len

from scheduler.cli.views.console import bar, console, table
from scheduler.cli.views.roster import show_roster
from tests.support.rosters import AWKWARD, BERLIN, place, roster, shift, small, ward

LONG = ["Maximiliane von und zu Hohenzollern-Sigmaringen", "長" * 60, "x" * 200]


@pytest.fixture
def screen(monkeypatch):
    """What a function prints on a terminal of that width and encoding."""

    def printed(show, *arguments, width=80, encoding="utf-8", **options):
        with monkeypatch.context() as patch:
            patch.setenv("COLUMNS", str(width))
            patch.delenv("FORCE_COLOR", raising=False)
            patch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding, write_through=True))
            show(*arguments, **options)
            return sys.stdout.buffer.getvalue().decode(encoding)

    return printed


def words(text):
    return [" ".join(line.split()) for line in text.splitlines() if line]


def test_a_roster_reads_by_day_as_a_grid_and_as_bars(screen):
    assert words(screen(show_roster, small(), encoding="ascii")) == [
        "Roster 1, 2027-01-04 to 2027-01-10 (draft)",
        "2 people, 3 of 4 places filled. Times are in Europe/Berlin.",
        "Mon 4 Jan 06:00-14:00 Early Ada",
        "14:00-22:00 Late Bo",
        "Tue 5 Jan 22:00-06:00 Night (Ward A) Ada [1 open]",
        "Mon 4 Tue 5 Wed 6 Thu 7 Fri 8 Sat 9 Sun 10",
        "Ada Early Night . . . . .",
        "Bo Late . . . . . .",
        "(open) . Night . . . . .",
        "Employee Jobs Satisfaction Effort of budget",
        f"Bo 1 9 {'#' * 20} 8 of 40 {'#' * 5}",
        f"Ada 2 11 {'#' * 24} 16 of 40 {'#' * 10}",
        "Open places",
        "- Tue 5 Jan, Night (Ward A) needs a nurse: Bo is on leave.",
        "Notes",
        "- Bo's pin gives way to leave.",
        "Solved by path-dp in 0.2 s.",
        "The worst off is Bo, with 9. No roster does better.",
    ]


def test_one_person_sees_only_their_own_jobs_and_figures(screen):
    text = screen(show_roster, small(), "Ada")
    assert "Tue 5 Jan 22:00-06:00 Night (Ward A) satisfaction 4, effort 8" in words(text)
    assert "Bo" not in text


@pytest.mark.parametrize("encoding", ["utf-8", "ascii", "cp1252"])
@pytest.mark.parametrize("width", [60, 80, 132])
def test_no_line_is_wider_than_the_terminal(screen, width, encoding):
    made = ward(AWKWARD + LONG, 17, jobs=LONG, settings=replace(BERLIN, fairness="share"))
    for employee in (None, LONG[1]):
        text = screen(show_roster, made, employee, width=width, encoding=encoding)
        assert max(map(cell_len, text.splitlines())) <= width


def test_names_stay_text(screen):
    text = screen(show_roster, ward([*AWKWARD, "Esc\x1b[2J"]))
    assert all(name in text for name in AWKWARD)
    assert "\x1b" not in text


def test_a_table_shows_text_as_it_is(screen):
    def show():
        rows = table("Name")
        for name in ("[red]Cy", ":smile:", "\x1b[2J", "y" * 100):
            rows.add_row(name)
        console().print(rows)

    text = screen(show)
    assert words(text)[2:5] == ["[red]Cy", ":smile:", "\ufffd[2J"]
    assert text.count("y") == 101


def test_jobs_whose_names_start_alike_get_different_labels(screen):
    jobs = ("Reception north desk", "Reception south desk", "Reception B")
    lines = words(screen(show_roster, ward(6, jobs=jobs)))
    legend = dict(line.split(" = ") for line in lines if " = " in line)
    assert set(jobs) <= set(legend.values())


def test_several_jobs_in_a_day_are_all_in_the_grid(screen):
    made = roster([place(shift("One", 0, 6, 1), "Ada"), place(shift("Two", 0, 8, 24), "Ada")], days=1)
    lines = words(screen(show_roster, made))
    assert lines[3:8] == ["08:00-08:00 +1d Two Ada", "Mon 4", "Ada One", "Two", "Bo ."]


@pytest.mark.parametrize("days", [7, 42])
def test_a_large_roster_is_summarised_unless_asked(screen, days):
    made = ward(60, days)
    brief, full = screen(show_roster, made), screen(show_roster, made, full=True)
    assert len(brief.splitlines()) < 40
    assert "fairshift roster show 1 --full" in brief
    assert all(person.name in full for person in made.people)
    assert words(brief)[-1] == words(full)[-1]


def test_somebody_who_is_away_comes_last_without_a_score(screen):
    made = roster([place(shift(), "Bo")], about={"Ada": {"counted": False, "budget": None}})
    assert words(screen(show_roster, made))[-3] == "Ada 0 - can take no job 0"


@pytest.mark.parametrize("team", [(), ("Ada",)])
def test_a_roster_without_places_still_shows(screen, team):
    assert "0 of 0 places filled" in screen(show_roster, roster([], team=team, days=30))


@pytest.mark.parametrize(
    ("value", "most", "drawn"),
    [(0, 9, "    "), (Decimal("0.01"), 9, "#   "), (8.99, 9, "### "), (10, 9, "####"), (0, 0, "    ")],
)
def test_only_zero_is_an_empty_bar_and_only_the_most_a_full_one(screen, value, most, drawn):
    assert screen(lambda: print(bar(value, most, 4), end=""), encoding="ascii") == drawn
