import io
import sys
from dataclasses import replace
from decimal import Decimal

import pytest
from rich.cells import cell_len

from scheduler.cli.console import bar, show_table
from scheduler.cli.roster_view import show_roster
from scheduler.notices import Command, Notice
from tests.support.rosters import AWKWARD, BERLIN, contracted, place, roster, shift, small, ward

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
        "Needs attention: 1 place open.",
        "Open places",
        "- Tue 5 Jan, Night (Ward A) needs a nurse: Bo is on leave.",
        "Notes",
        "- Bo's pin gives way to leave.",
        "Mon 4 Jan 06:00-14:00 Early Ada",
        "14:00-22:00 Late Bo",
        "Tue 5 Jan 22:00-06:00 Night (Ward A) Ada [1 open]",
        "Mon 4 Tue 5 Wed 6 Thu 7 Fri 8 Sat 9 Sun 10",
        "Ada Early Night . . . . .",
        "Bo Late . . . . . .",
        "(open) . Night . . . . .",
        "Employee Shifts Hours Nights Effort of budget Satisfaction",
        f"Bo 1 8 0 8 of 40 9 {'#' * 12}",
        f"Ada 2 16 1 16 of 40 11 {'#' * 15}",
        "Everybody has 1 or 2 shifts. Everybody has 0 or 1 night.",
        "The worst off is Bo, with 9, and no roster does better without giving up",
        "something that comes first.",
        "It has 1 place open, listed at the top.",
    ]


def test_contracts_wishes_reserves_and_breaches_are_shown_and_load_stands_for_the_score(screen):
    text = screen(show_roster, contracted(), encoding="ascii")
    lines = words(text)
    assert lines[1].startswith(
        "3 people, 3 of 3 places filled, 0 of 1 optional place filled, 1 extra person."
    )
    table = lines.index("Employee Shifts Paid hours Due Balance Nights Weekends Wishes met")
    assert lines[table + 1 : table + 5] == [
        "Ada 2 15.5 12 +3.5 1 1 1 of 2",
        "Bo 1 7.5 12 -3.5 1 1",
        "Reserves",
        "Al 1 8 0 0",
    ]
    assert lines[lines.index("Needs attention: 1 rule broken.") + 1 :][:3] == [
        "Broken rules",
        "- Ada works Saturday 9 January but not the Sunday.",
        "- Tuesday has no senior: Bo is on leave. (Accepted.)",
    ]
    assert lines[lines.index("Optional places left open") :][:4] == [
        "Optional places left open",
        "- Thu 7 Jan, Filing needs a nurse: Bo is on leave.",
        "Unmet wishes",
        "- Ada asked for Monday off.",
    ]
    assert {
        "Thu 7 Jan 09:00-17:00 Filing [1 optional]",
        "Sat 9 Jan 22:00-06:00 Night Ada, Bo [1 extra]",
    } < set(lines)
    assert ("124%" in text, "score" in text.lower(), "-24" in text) == (True, False, False)


def test_weeks_of_regular_jobs_have_a_key_of_times_in_place_of_the_list(screen):
    made = ward(6, 14)
    lines = words(screen(show_roster, made))
    key = [line.split(" = ")[1] for line in lines if " = " in line]
    assert key == ["06:00-14:00", "14:00-22:00", "22:00-06:00", "Stocktaking, 09:30-16:50, Store"]
    assert sum("06:00-14:00" in line for line in lines) == 1
    assert screen(show_roster, made, full=True).count("06:00-14:00") == 14


def test_a_job_that_is_named_by_its_times_has_them_once(screen):
    places = [place(shift("06:00-14:00"), "Ada"), place(shift("06:30-14:15", 1, 6.5, 7.75), "Ada")]
    lines = words(screen(show_roster, roster(places, days=2)))
    assert lines[3:7] == [
        "Mon 4 Jan 06:00-14:00 Ada",
        "Tue 5 Jan 06:30-14:15 Ada",
        "Mon 4 Tue 5",
        "Ada 06-14 0630-1415",
    ]
    assert " = " not in screen(show_roster, roster([*places, place(shift("06:00-14:00", 8), "Bo")], days=14))


def test_the_grid_tells_apart_jobs_of_one_name(screen):
    north, south = (shift("Desk", key=where, location=where) for where in ("North", "South"))
    calls = [place(shift("Call", 1, hour, 2, key=str(hour)), who) for hour, who in ((9, "Ada"), (13, "Bo"))]
    lines = words(
        screen(show_roster, roster([place(north, "Ada"), place(south, "Bo"), *calls], days=2), width=100)
    )
    assert {"Ada Desk North Call 09:00", "Bo Desk South Call 13:00"} < set(lines)


def test_a_job_that_lasts_days_is_on_each_also_when_it_began_in_the_roster_before(screen):
    made = roster([place(shift("Call", 4, 8, 168), "Bo")])
    lines = words(screen(show_roster, made, running=(place(shift("Call", -3, 8, 168), "Cy"),)))
    assert lines[3] == "Fri 1 Jan 08:00-08:00 +7d Call Cy [still running]"
    assert lines[7:9] == ["Bo . . . . Call Call Call", "Cy Call Call Call Call . . ."]


def test_one_person_sees_only_their_own_jobs_and_figures(screen):
    text = screen(show_roster, small(), "Ada")
    assert "Tue 5 Jan 22:00-06:00 Night (Ward A) satisfaction 4, effort 8" in words(text)
    assert "Bo" not in text


@pytest.mark.parametrize("encoding", ["utf-8", "ascii", "cp1252"])
@pytest.mark.parametrize("width", [60, 80, 132])
def test_no_line_is_wider_than_the_terminal(screen, width, encoding):
    made = ward(AWKWARD + LONG, 17, jobs=LONG, settings=replace(BERLIN, fairness="share"))
    for shown, employee in ((made, None), (made, LONG[1]), (contracted(), None)):
        text = screen(show_roster, shown, employee, width=width, encoding=encoding)
        assert max(map(cell_len, text.splitlines())) <= width


def test_a_command_in_a_note_stays_on_one_line_of_its_own(screen):
    command = "fairshift rule add even --jobs nights --who 'Ada Byron; Bo Lind'"
    fix = Command.of("rule add", "even", jobs="nights", who="Ada Byron; Bo Lind")
    text = screen(show_roster, small(notes=(Notice.of("It is uneven.", "To mend it", fix),)), width=40)
    assert f"- It is uneven. To mend it:\n    {command}\n" in text


def test_a_command_within_a_sentence_is_not_broken(screen):
    note = "To even that out, run `fairshift config fairness burden` and solve again."
    assert "`fairshift config fairness burden`" in screen(show_roster, small(notes=(Notice(note),)), width=40)


def test_names_stay_text(screen):
    text = screen(show_roster, ward([*AWKWARD, "Esc\x1b[2J"]))
    assert all(name in text for name in AWKWARD)
    assert "\x1b" not in text


def test_a_table_shows_text_as_it_is(screen):
    def show():
        show_table(["Name"], [[name] for name in ("[red]Cy", ":smile:", "\x1b[2J", "y" * 100)])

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
    assert lines[4:9] == ["08:00-08:00 +1d Two Ada", "Mon 4", "Ada One", "Two", "Bo ."]


@pytest.mark.parametrize("days", [7, 42])
def test_a_large_roster_is_summarised_unless_asked(screen, days):
    made = ward(60, days)
    brief, full = screen(show_roster, made), screen(show_roster, made, full=True)
    assert len(brief.splitlines()) < 44
    assert "fairshift roster show 1 --full" in brief
    assert all(person.name in full for person in made.people)
    assert words(brief)[-1] == words(full)[-1]


def test_somebody_who_is_away_comes_last_without_a_score(screen):
    made = roster([place(shift(), "Bo")], about={"Ada": {"counted": False, "budget": None}})
    lines = words(screen(show_roster, made))
    assert lines[lines.index("Can take no shift") + 1] == "Ada 0 0 0 -"


@pytest.mark.parametrize("team", [(), ("Ada",)])
def test_a_roster_without_places_still_shows(screen, team):
    assert "0 of 0 places filled" in screen(show_roster, roster([], team=team, days=30))


@pytest.mark.parametrize(
    ("value", "most", "drawn"),
    [(0, 9, "    "), (Decimal("0.01"), 9, "#   "), (8.99, 9, "### "), (10, 9, "####"), (0, 0, "    ")],
)
def test_only_zero_is_an_empty_bar_and_only_the_most_a_full_one(screen, value, most, drawn):
    assert screen(lambda: print(bar(value, most, 4), end=""), encoding="ascii") == drawn
