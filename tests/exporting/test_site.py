"""`export --site`: the folder, its calendars, and the page as text. test_browser.py looks at it."""

import re
from dataclasses import replace
from pathlib import Path

import icalendar
import pytest

from scheduler.domain.records import Changes, Employee
from scheduler.notices import Notice
from scheduler.storage.database import open_database
from scheduler.storage.store import Store
from tests.exporting.test_formats import with_other_secrets
from tests.support.processes import files_in
from tests.support.rosters import AWKWARD, MONDAY, contracted, gap, place, roster, shift, ward
from tests.support.shelf import Shelf

TEAM = {"Ada": 1, "Bo": 2, "Cy": 3}


def week(index, holders=("Ada", "Bo", "Cy"), team=TEAM, **fields):
    """A job on each of the week's first days, one for each holder."""
    first = MONDAY.replace(day=4 + 7 * index)
    places = [place(shift(day=day, first=first), name) for day, name in enumerate(holders)]
    return roster(places, team=team, first=first, **fields)


def events(name):
    return icalendar.Calendar.from_ical(Path(f"site/calendars/{name}.ics").read_bytes()).walk("VEVENT")


def days(name, status="CONFIRMED"):
    return [event["DTSTART"].dt.day for event in events(name) if event["STATUS"] == status]


def page():
    return Path("site/index.html").read_text(encoding="utf-8")


def hire(shelf, *names):
    with shelf.db.write() as store:
        store.apply(Changes(Employee, added=[Employee(name=name) for name in names]))


def test_each_person_has_one_calendar_through_weeks_a_replan_and_a_leaver(cli, shelf):
    for index in range(3):
        shelf.save(week(index), publish=True)
    cli("export --site site")
    addresses, before = set(files_in("site")), {event["UID"]: event["SEQUENCE"] for event in events("Cy")}
    assert addresses == {Path("index.html"), *(Path(f"calendars/{name}.ics") for name in TEAM)}
    assert days("Ada") == [4, 11, 18]

    shelf.save(week(2, ("Ada", "Bo", "Ada"), team=["Ada", "Bo"]), publish=True)
    assert "Wrote 3 files" in cli("export --site site").err
    assert set(files_in("site")) == addresses
    assert (days("Ada"), days("Cy"), days("Cy", "CANCELLED")) == ([4, 11, 18, 20], [6, 13], [20])
    assert [event["SEQUENCE"] > before[event["UID"]] for event in events("Cy")] == [False, False, True]
    assert "Nothing has changed" in cli("export --site site").err


def test_the_page_marks_what_changed_since_staff_last_saw_it_also_after_an_undo(cli, shelf):
    first = shelf.save(week(0), publish=True)
    cli("export --site site")
    assert "What has changed" not in page()
    shelf.save(week(0, ("Bo", "Ada", "Cy"), replaces=first), publish=True)
    cli("export --site site")
    assert "Ada</bdi> no longer has Mon 4 Jan, Early" in page()
    assert "Ada</bdi> now has Tue 5 Jan, Early" in page()
    assert "<bdi>Cy</bdi>" not in page()
    swapped = {event["UID"]: event["SEQUENCE"] for event in events("Ada")}

    shelf.publish(first)
    cli("export --site site")
    assert "Ada</bdi> now has Mon 4 Jan, Early" in page()
    assert days("Ada") == [4]
    assert all(event["SEQUENCE"] > swapped[event["UID"]] for event in events("Ada"))


def test_drafts_leave_no_trace(cli, shelf):
    shelf.save(week(0, ("Di", "Ada"), team=["Ada", "Di"]))
    assert "No roster is published" in cli("export --site site", 1).err
    assert not Path("site").exists()
    shelf.save(week(0), publish=True)
    shelf.save(week(1))
    cli("export --site site")
    assert (len(events("Ada")), len(files_in("site")), ">Di<" in page()) == (1, 4, False)


def test_the_folder_holds_nothing_private(cli, shelf):
    shelf.save(contracted(notes=(Notice("Bo rates everything low."),)), publish=True)
    cli("export --site site")
    text = b"".join(files_in("site").values()).decode().lower()
    private = ("leave", "satisfaction", "score", "asked for", "senior", "nurse", "rates", "budget")
    assert [word for word in private if word in text] == []
    assert "124" not in re.sub("[0-9a-f]{4,}", "", text)  # Ada's load; a random UID may have those digits
    assert "Keys are at the gate." in page()


def test_the_site_depends_on_nothing_private(cli, shelf, monkeypatch):
    shelf.save(contracted(), publish=True)
    cli("export --site site")
    load = Store.roster
    monkeypatch.setattr(Store, "roster", lambda *given: with_other_secrets(load(*given)))
    assert "Nothing has changed" in cli("export --site site").err


def test_an_address_lasts_through_renames(cli, shelf):
    hire(shelf, *TEAM)
    shelf.save(week(0), publish=True)
    for old, new in (("Ada", "Adah"), ("Adah", "Ava")):
        cli("export --site site")
        cli(f"employee edit {old} --name {new}")
    shelf.save(week(1, ["Ava"], team={"Ava": 1}), publish=True)
    cli("export --site site")
    assert days("Ada") == days("Adah") == days("Ava") == [4, 11]
    assert ">Ada<" not in page()


def test_a_newcomer_never_gets_the_address_of_somebody_who_had_their_name(cli, shelf):
    hire(shelf, *TEAM)
    shelf.save(week(0), publish=True)
    cli("export --site site")
    cli("employee edit Ada --name Adah")
    hire(shelf, "Ada")
    shelf.save(week(1, ["Adah", "Ada"], team={"Adah": 1, "Ada": 4}), publish=True)
    for _ in range(2):
        cli("export --site site")
        assert (days("Ada"), days("Adah"), days("Ada.4")) == ([4, 11], [4, 11], [12])
    assert ("calendars/Ada.4.ics" in page(), "What has changed" in page()) == (True, False)


@pytest.mark.parametrize("release", [2, 3])
def test_another_databases_site_is_refused(cli, shelf, release):
    shelf.save(week(0), publish=True)
    cli("export --site site")
    for name, data in files_in("site").items() if release == 2 else ():
        Path("site", name).write_bytes(re.sub(rb'X-FAIRSHIFT-SITE.*\n|<meta name="site".*', b"", data))
    before = files_in("site")
    with open_database(Path("other.db"), create=True) as db:
        Shelf(db).save(week(0), publish=True)
    assert "another database" in cli("--db other.db export --site site", 1).err
    assert files_in("site") == before
    cli("export --site site")


def test_the_time_of_the_export_stays_until_something_changes(cli, shelf):
    shelf.save(week(0), publish=True)
    cli("export --site site --as-of '2027-01-01 09:30'")
    assert "Nothing has changed" in cli("export --site site --as-of '2027-01-02 10:00'").err
    assert "Updated Fri 1 Jan 2027 at 09:30" in page()
    shelf.save(week(0, ["Bo"]), publish=True)
    cli("export --site site --as-of '2027-01-02 11:00'")
    assert "Updated Sat 2 Jan 2027 at 11:00" in page()


def test_the_export_says_that_a_published_roster_has_a_jobs_old_time_and_how_to_renew_it(cli):
    cli("employee add Ada")
    cli("job add Early '2127-01-06 06:00' 14:00")
    cli("solve --publish --from 2127-01-06 --to 2127-01-06")
    assert "renew" not in cli("export --site site").err
    cli("job edit Early --start '2127-01-06 07:00'")
    assert "fairshift solve --from 2127-01-06 --to 2127-01-06 --publish" in cli("export --site site").err


@pytest.mark.parametrize("record", ["--end 16:00", "--absent"])
def test_what_was_really_worked_changes_nothing_on_the_site(cli, record):
    cli("employee add Ada")
    cli("job add Early '2127-01-06 06:00' 14:00")
    cli("solve --publish --from 2127-01-06 --to 2127-01-06")
    cli("export --site site")
    assert cli(f"roster worked Ada 2127-01-06 {record} --as-of 2127-01-07 --json", None).json["roster"] == 2
    assert "Nothing has changed" in cli("export --site site --as-of 2127-01-07").err


def test_a_job_that_moves_to_another_week_stays_one_event(cli, shelf):
    shelf.save(roster([place(shift(key="e"), "Ada")]), publish=True)
    cli("export --site site")
    [before] = events("Ada")
    shelf.save(replace(week(1, ["Ada"]), places=(place(shift(day=8, key="e"), "Ada"),)), publish=True)
    shelf.save(roster([]), publish=True)
    cli("export --site site")
    [after] = events("Ada")
    assert (after["UID"], days("Ada")) == (before["UID"], [12])
    assert after["SEQUENCE"] > before["SEQUENCE"]


def test_a_removed_roster_leaves_no_shift_behind(cli, shelf):
    shelf.save(week(0), publish=True)
    number = shelf.save(week(0, ["Ada"]), publish=True)
    cli("export --site site")
    shelf.remove(number)
    cli("export --site site")
    assert (events("Ada"), "No roster is published." in page()) == ([], True)


def test_the_users_own_files_are_left_alone_and_a_damaged_one_of_ours_is_mended(cli, shelf):
    shelf.save(week(0), publish=True)
    cli("export --site site")
    ours = files_in("site")
    own = {Path("logo.png"): b"x", Path("calendars/Ada copy.ics"): ours[Path("calendars/Ada.ics")]}
    own[Path("calendars/Di.ics")] = b"BEGIN:VCALENDAR\r\nEND:VCALENDAR\r\n"
    for name, data in (own | {Path("index.html"): b"half a pa"}).items():
        Path("site", name).write_bytes(data)
    shelf.save(week(1, ["Ada", "Di"], team={"Ada": 1, "Di": 4}), publish=True)
    assert "did not make site/calendars/Di.ics" in cli("export --site site", 1).err
    assert own.items() < files_in("site").items()
    assert (days("Ada"), "Mon 11 Jan" in page()) == ([4, 11], True)


def test_a_folder_with_a_page_of_its_own_is_refused(cli, shelf):
    shelf.save(week(0), publish=True)
    Path("site").mkdir()
    Path("site/index.html").write_text("Welcome")
    assert "choose another folder" in cli("export --site site", 1).err
    assert files_in("site") == {Path("index.html"): b"Welcome"}


def test_any_name_is_text_and_has_a_file_of_its_own_on_any_disk(cli, shelf):
    names = [*AWKWARD, "Di", "..", "a b", "a_b", "Con", "nul.", '"></script><i>', "𠮷" * 900]
    shelf.save(ward(names, jobs=names[-3:]), publish=True)
    cli("export --site site")
    stems = [path.name.split(".")[0].lower() for path in Path("site/calendars").iterdir()]
    assert len(stems) == len(names)
    assert not {"", "con", "nul"} & set(stems)
    assert ("<i>" in page(), "<b>Bo" in page(), '"></script>' in page()) == (False, False, False)


def test_a_week_of_two_rosters_is_one_grid_and_days_without_a_roster_say_so(cli, shelf):
    shelf.save(roster([place(shift("Call", 0, 8, 72), "Ada")], days=2), publish=True)
    shelf.save(roster([], [gap(shift(day=3), 2)], first=MONDAY.replace(day=6), days=4), publish=True)
    cli("export --site site")
    grid = page()[page().index("<table") :]
    assert [grid.count(text) for text in ("<table", ">continued<", "Not published", ">2 open<")] == [
        1,
        2,
        1,
        1,
    ]


@pytest.mark.parametrize("option", ["1", "-o a.csv", "--employee Ada", "--json"])
def test_a_site_is_of_everything(cli, option):
    assert "no other option" in cli(f"export --site site {option}", 2).err
