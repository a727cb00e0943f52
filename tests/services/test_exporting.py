"""What a scheduled run keeps on disk, and what a roster shows of the one before it."""

import errno
from pathlib import Path

import pytest

from scheduler import platforms
from scheduler.domain.time import Period
from scheduler.errors import FairshiftError
from scheduler.services import exporting
from scheduler.storage.store import Store
from tests.support.processes import files_in
from tests.support.rosters import MONDAY, place, roster, shift

NEXT_MONDAY = MONDAY.replace(day=11)
WEEK = "2027-01-04_2027-01-10"


def keep_up(shelf, written=None, removed=None):
    written = [] if written is None else written
    exporting.keep_up(
        shelf.db,
        Period(MONDAY, NEXT_MONDAY),
        Path("out"),
        Path("site"),
        written,
        [] if removed is None else removed,
    )
    return [path.as_posix() for path in written]


def publish_two_weeks(shelf, holder="Ada"):
    for first in (MONDAY, NEXT_MONDAY):
        shelf.save(roster([place(shift(first=first), holder)], first=first), publish=True)


def test_nothing_is_built_while_it_is_up_to_date(shelf, monkeypatch):
    publish_two_weeks(shelf)
    assert len(keep_up(shelf)) == 2 * 8 + 3
    shelf.save(roster([]))
    monkeypatch.setattr(Store, "roster", lambda *_: pytest.fail("a roster was read"))
    assert keep_up(shelf) == []


@pytest.mark.parametrize("log", [None, b"", b"[1]", b'{"a": 1}', b"\xff"])
def test_what_is_missing_or_damaged_is_written_again_whatever_the_log_says(shelf, log):
    publish_two_weeks(shelf)
    keep_up(shelf)
    before = files_in("out"), files_in("site")
    Path("site/calendars/Bo.ics").unlink()
    Path(f"out/{WEEK}.csv").write_bytes(before[0][Path(f"{WEEK}.csv")].swapcase())
    if log is not None:
        Path("fairshift.db.exports").write_bytes(log)
    assert keep_up(shelf) == ["site/calendars/Bo.ics", f"out/{WEEK}.csv"]
    assert (files_in("out"), files_in("site")) == before


def test_the_files_of_a_withdrawn_period_go_unless_somebody_has_changed_them(shelf):
    publish_two_weeks(shelf)
    keep_up(shelf)
    Path(f"out/{WEEK}.csv").write_text("my own notes")
    shelf.save(roster([place(shift(), "Ada")], days=14), publish=True)
    removed = []
    keep_up(shelf, removed=removed)
    left = {path.name for path in Path("out").iterdir() if not path.name.startswith("2027-01-04_2027-01-17")}
    assert (left, len(removed)) == ({f"{WEEK}.csv"}, 2 * 8 - 1)


def test_correcting_a_week_that_is_over_does_not_make_it_the_one_that_staff_get(cli, shelf):
    publish_two_weeks(shelf)
    for day, number in ((MONDAY, 3), (NEXT_MONDAY, 2)):
        shelf.save(roster([place(shift(), "Bo")], as_of=shift(first=day).start), publish=True)
        assert cli("export -o a.html").err.startswith(f"Roster {number},")


def test_a_workbook_that_is_open_in_excel_stops_no_other_file(shelf, monkeypatch):
    def refuse(source, target, move=Path.replace):
        if target.name == f"{WEEK}.xlsx":
            raise PermissionError(errno.EACCES, "Access is denied")
        return move(source, target)

    publish_two_weeks(shelf)
    keep_up(shelf)
    publish_two_weeks(shelf, "Bo")
    written = []
    with monkeypatch.context() as patch, pytest.raises(FairshiftError, match=rf"{WEEK}.xlsx: it is open in"):
        patch.setattr(platforms, "SYSTEM", "windows")
        patch.setattr(Path, "replace", refuse)
        keep_up(shelf, written)
    assert len(written) == 2 * 8 + 3 - 1
    assert [path.suffix for path in written[3:10]] == [".ics"] * 3 + [".csv", ".pdf", ".html", ".json"]
    assert keep_up(shelf) == [f"out/{WEEK}.xlsx"]


def test_a_roster_shows_the_long_job_that_runs_into_it_but_not_a_night(cli, shelf):
    places = [place(shift("Call", 6, 8, 168), "Ada"), place(shift("Night", 6, 22), "Bo")]
    shelf.save(roster(places), publish=True)
    shelf.save(roster([], team={"Adah": 1, "Bo": 2}, first=NEXT_MONDAY))
    document = cli("export --json --notice-board").json
    assert [(one["employee"], one["name"]) for one in document["running"]] == [("Adah", "Call")]
    assert (document["assignments"], cli("export --json --employee Bo").json["running"]) == ([], [])
    assert cli("export --format html").out.count(">continued<") == 6
