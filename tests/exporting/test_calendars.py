import random
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import partial

import icalendar
import pytest
import vobject

from scheduler.exporting import ics_file
from scheduler.services.exporting import copy_of
from scheduler.storage.database import open_database
from tests.support.rosters import AWKWARD, MONDAY, gap, place, roster, shift, small
from tests.support.shelf import Shelf

EARLY, LATE = shift(key="e"), shift("Late", 0, 14, key="l")
NEXT_MONDAY = MONDAY.replace(day=11)


@dataclass(frozen=True)
class Seen:
    summary: str
    start: datetime
    status: str
    sequence: int


def export(store, roster, extension, employee=None):
    return ics_file.render(copy_of(store, roster, extension, employee))


def calendar(shelf, number, employee=None):
    """Events by UID."""
    read = icalendar.Calendar.from_ical(shelf.call(export, number, "ics", employee)).walk("VEVENT")
    events = {
        str(each["UID"]): Seen(str(each["SUMMARY"]), each["DTSTART"].dt, each["STATUS"], each["SEQUENCE"])
        for each in read
    }
    assert len(events) == len(read)
    return events


def statuses(shelf, number, employee=None):
    return [(event.summary, event.status) for event in calendar(shelf, number, employee).values()]


def holding(early="Ada", late="Bo", **fields):
    return roster([place(EARLY, early), place(LATE, late)], **fields)


def test_each_place_is_an_event(shelf):
    number = shelf.save(small(), publish=True)
    events = vobject.readOne(shelf.call(export, number, "ics").decode()).vevent_list
    assert [each.summary.value for each in events] == [
        "Early: Ada",
        "Late: Bo",
        "Night: Ada",
        "Night: (open)",
    ]
    assert len({each.uid.value for each in events}) == 4
    night = events[2]
    assert (night.location.value, night.status.value) == ("Ward A", "CONFIRMED")
    assert night.dtstart.value == datetime(2027, 1, 5, 21, tzinfo=UTC)
    assert night.dtend.value == datetime(2027, 1, 6, 5, tzinfo=UTC)


@pytest.mark.parametrize("name", [*AWKWARD, "A\\Nna\\", "é" * 99, "a\nEND:VEVENT"])
def test_names_stay_text(shelf, name):
    data = shelf.call(export, shelf.save(roster([place(EARLY, name)], team=[name])), "ics")
    assert [event.summary.value for event in vobject.readOne(data.decode()).vevent_list] == [f"Early: {name}"]
    assert all(len(line.decode().encode()) <= 75 for line in data.split(b"\r\n"))


def test_somebody_without_a_job_has_a_valid_empty_calendar(shelf):
    data = shelf.call(export, shelf.save(holding(late="Ada")), "ics", "Bo")
    assert [part.name for part in icalendar.Calendar.from_ical(data).subcomponents] == ["VTIMEZONE"]


@pytest.mark.parametrize("publish", [False, True])
def test_a_moved_job_keeps_its_uid_and_only_its_sequence_rises(shelf, publish):
    moved = shift(day=2, key="e")
    first = calendar(shelf, shelf.save(holding(), publish))
    second = calendar(shelf, shelf.save(roster([place(moved, "Ada"), place(LATE, "Bo")]), publish))
    early, late = first
    assert second.keys() == first.keys()
    assert second[early].start == moved.start
    assert second[early].sequence > first[early].sequence
    assert second[late] == first[late]


@pytest.mark.parametrize("publish", [False, True])
def test_a_place_that_changes_hands_is_cancelled_for_its_former_holder(shelf, publish):
    [(uid, before)] = calendar(shelf, shelf.save(holding(), publish), "Ada").items()
    second = shelf.save(holding(early="Bo"), publish)
    after = calendar(shelf, second, "Ada")[uid]
    assert after.status == "CANCELLED"
    assert after.sequence > before.sequence
    assert calendar(shelf, second, "Bo")[uid].status != "CANCELLED"
    assert calendar(shelf, shelf.save(holding(early="Bo"), publish), "Ada") == {uid: after}


def test_through_the_commands(cli, shelf):
    cli("employee add Ada")
    cli("job add Early '2127-01-06 06:00' 14:00 --id e")
    cli("solve --publish --from 2127-01-06 --to 2127-01-12")
    cli("job edit e --start '2127-01-07 07:00' --end 15:00")
    cli("solve --publish --from 2127-01-06 --to 2127-01-12")
    cli("employee add Bo")
    cli("employee remove Ada")
    cli("solve --publish --from 2127-01-06 --to 2127-01-12")
    [uid] = calendar(shelf, 1)
    first, moved, lost = (calendar(shelf, number, "Ada")[uid] for number in (1, 2, 3))
    assert first.sequence < moved.sequence < lost.sequence
    assert (moved.status, moved.start.day, lost.status) == ("CONFIRMED", 7, "CANCELLED")
    assert calendar(shelf, 3, "Bo") == {uid: replace(lost, summary="Early", status="CONFIRMED")}


def test_a_removed_job_is_cancelled_and_an_emptied_place_is_open(shelf):
    shelf.save(holding(), publish=True)
    second = shelf.save(roster([], [gap(LATE)]), publish=True)
    assert statuses(shelf, second) == [("Cancelled: Early: Ada", "CANCELLED"), ("Late: (open)", "CONFIRMED")]
    assert statuses(shelf, second, "Bo") == [("Cancelled: Late", "CANCELLED")]


def test_a_draft_marks_as_tentative_what_is_not_published(shelf):
    shelf.save(holding(), publish=True)
    draft = shelf.save(holding(early="Bo"))
    assert statuses(shelf, draft, "Bo") == [("Early", "TENTATIVE"), ("Late", "CONFIRMED")]


def test_a_draft_neither_cancels_nor_outranks_a_published_event(shelf):
    first = shelf.save(holding(), publish=True)
    draft = shelf.save(roster([place(shift(hour=7, key="e"), "Bo")]))
    assert calendar(shelf, draft, "Ada") == {}
    [(uid, moved)] = calendar(shelf, draft).items()
    assert (moved.status, moved.sequence) == ("TENTATIVE", calendar(shelf, first)[uid].sequence)


@pytest.mark.parametrize("options", ["--employee Ada -o a.ics", "-o a.html", "--notice-board -o a.csv"])
def test_with_no_number_staff_get_what_is_published_and_not_a_newer_draft(cli, shelf, options):
    shelf.save(holding(), publish=True)
    shelf.save(holding(early="Bo"))
    said = " ".join(cli(f"export {options}").err.split())
    assert said.startswith("Roster 1") and "fairshift export 2" in said
    assert cli("export --private -o a.html").err.startswith("Roster 2")
    assert cli("export --json").json["roster"] == 2


def test_a_newcomer_with_a_name_that_was_used_before_has_none_of_its_shifts(cli, shelf):
    cli("employee add Ada")
    number = shelf.save(holding(), publish=True)
    cli("employee edit Ada --name Adah")
    cli("employee add Bo")
    cli("employee add Ada")
    assert (statuses(shelf, number, "Ada"), statuses(shelf, number, "Adah")) == ([], [("Early", "CONFIRMED")])


def test_a_calendar_follows_a_rename_and_outlives_a_removal(shelf):
    shelf.save(holding())
    second = shelf.save(roster([place(LATE, "Adah")], [gap(EARLY)], team={"Adah": 1}))
    expected = [("Cancelled: Early", "CANCELLED"), ("Late", "TENTATIVE")]
    assert statuses(shelf, second, "Adah") == statuses(shelf, second, "Ada") == expected
    assert statuses(shelf, second, "Bo") == [("Cancelled: Late", "CANCELLED")]


def test_a_new_bearer_of_a_name_has_only_their_own_shifts(shelf):
    shelf.save(holding(late="Ada"))
    second = shelf.save(holding(team={"Ada": 3, "Bo": 2}))
    assert statuses(shelf, second, "Ada") == [("Early", "TENTATIVE")]


def test_a_weeks_calendar_leaves_the_rest_of_an_earlier_month_alone(shelf):
    shelf.save(roster([place(EARLY, "Ada"), place(shift(day=20), "Ada")], days=28))
    assert statuses(shelf, shelf.save(holding()), "Ada") == [("Early", "TENTATIVE")]


def test_a_job_that_moved_to_another_period_is_not_cancelled_there(shelf):
    later = [place(shift(day=7, key="e"), "Ada"), place(shift("Late", 7, 14, key="l"), "Ada")]
    shelf.save(roster(later, first=NEXT_MONDAY), publish=True)
    shelf.save(holding(), publish=True)
    emptied = shelf.save(roster([], first=NEXT_MONDAY), publish=True)
    assert statuses(shelf, emptied) == []
    assert statuses(shelf, emptied, "Ada") == [("Cancelled: Late", "CANCELLED")]


@pytest.mark.parametrize("second_published", [False, True])
def test_publishing_an_older_roster_raises_the_sequence(shelf, second_published):
    first = shelf.save(holding(), publish=second_published)
    [(uid, given), _] = calendar(shelf, shelf.save(holding(early="Bo"), second_published), "Bo").items()
    shelf.publish(first)
    taken_back = calendar(shelf, first, "Bo")[uid]
    assert taken_back.status == "CANCELLED"
    assert taken_back.sequence > given.sequence


@pytest.mark.parametrize("removed_first", [False, True])
def test_going_back_to_an_older_roster_raises_the_sequence_though_the_newer_is_removed(shelf, removed_first):
    first, second = shelf.save(holding()), shelf.save(holding(early="Bo"), publish=True)
    given = calendar(shelf, second)
    steps = [partial(shelf.remove, second), partial(shelf.publish, first)]
    for step in steps if removed_first else reversed(steps):
        step()
    assert all(event.sequence > given[uid].sequence for uid, event in calendar(shelf, first).items())


def test_publishing_two_rosters_in_turn_raises_the_sequence_each_time(shelf):
    numbers, sequences = (shelf.save(holding()), shelf.save(holding(early="Bo"))), []
    for number in numbers * 3:
        shelf.publish(number)
        sequences.append(next(iter(calendar(shelf, number).values())).sequence)
    assert sequences == sorted(set(sequences))


@pytest.mark.parametrize("seconds", [0, 0.3, 60])
def test_a_sequence_rises_with_every_change_and_undo_however_quick(shelf, seconds):
    shelf.step = timedelta(seconds=seconds, milliseconds=1)
    trail, sequences = [shelf.save(holding(), publish=True)], []
    for step in "CCUUCUCCUCUU":  # change or undo
        if step == "U":
            trail.pop()
            shelf.publish(trail[-1])
        else:
            changed = holding(early=["Ada", "Bo"][len(trail) % 2], replaces=trail[-1])
            trail.append(shelf.save(changed, publish=True))
        sequences.append(next(iter(calendar(shelf, trail[-1]).values())).sequence)
    assert sequences == sorted(set(sequences))


def test_a_note_is_in_the_event_and_a_new_one_raises_the_sequence(shelf):
    [before] = calendar(shelf, shelf.save(holding()), "Ada").values()
    number = shelf.save(roster([place(replace(EARLY, note="Keys; at the gate,\nnot the desk"), "Ada")]))
    event = vobject.readOne(shelf.call(export, number, "ics", "Ada").decode()).vevent
    assert event.description.value == "Keys; at the gate,\nnot the desk"
    assert int(event.sequence.value) > before.sequence


def test_many_open_places_are_one_event(shelf):
    number = shelf.save(roster([], [gap(replace(EARLY, people=5000), 5000)]))
    assert statuses(shelf, number) == [("Early: (5000 open)", "TENTATIVE")]


def test_a_sequence_rises_though_the_clock_is_set_back(shelf):
    [(uid, before)] = calendar(shelf, shelf.save(holding()), "Ada").items()
    shelf.now -= timedelta(days=1)
    assert calendar(shelf, shelf.save(holding(early="Bo")), "Ada")[uid].sequence > before.sequence


def test_later_rosters_do_not_change_a_calendar(shelf):
    first = shelf.save(holding(), publish=True)
    before = shelf.call(export, first, "ics")
    shelf.remove(shelf.save(holding(early="Bo")))
    shelf.save(holding(late="Ada"))
    assert shelf.call(export, first, "ics") == before


def test_two_databases_share_no_uid(shelf, tmp_path):
    with open_database(tmp_path / "other.db", create=True) as db:
        other = Shelf(db)
        assert (
            not calendar(shelf, shelf.save(holding())).keys() & calendar(other, other.save(holding())).keys()
        )


@pytest.mark.parametrize("seed", range(5))
def test_through_replans_and_removals_a_sequence_rises_with_every_change_and_never_falls(shelf, seed):
    draw, imported, kept = random.Random(seed), {None: {}, "Ada": {}}, []
    for _ in range(12):
        shifts = [each for each in (shift(hour=draw.choice([6, 6, 7]), key="e"), LATE) if draw.random() < 0.8]
        places = [place(each, draw.choice(["Ada", "Ada", "Bo"])) for each in shifts]
        number = shelf.save(roster(places), publish=draw.random() < 0.5)
        for removing in (False, True):
            if removing and kept and draw.random() < 0.5:
                shelf.remove(kept.pop(draw.randrange(len(kept))))
            with shelf.db.read() as store:
                others = [one.number for one in store.headings("published") if one.number != number]
            for employee, known in imported.items():
                events = calendar(shelf, number, employee)
                in_force = calendar(shelf, others[0], employee) if others else {}
                for uid, event in events.items():
                    old = known.get(uid, event)
                    if uid in in_force and in_force[uid].status != "CANCELLED":  # a draft yields to it
                        assert event.status != "CANCELLED" and event.sequence == in_force[uid].sequence
                    else:
                        assert event.sequence > old.sequence or event == old or is_still_cancelled(old, event)
                    known[uid] = max(event, old, key=lambda one: one.sequence)
                live = [event.start for event in events.values() if event.status != "CANCELLED"]
                assert live == [each.shift.start for each in places if employee in (None, each.employee)]
        kept.append(number)


def is_still_cancelled(old, event):
    return old.status == "CANCELLED" and event == replace(old, summary=event.summary, start=event.start)
