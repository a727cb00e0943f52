from dataclasses import fields, replace
from datetime import date
from decimal import Decimal

import pytest

from scheduler.domain.records import Availability, Changes, Employee, Job, Leave, Pin, Premium, Rating
from scheduler.domain.roster import Heading
from scheduler.domain.time import Period
from scheduler.errors import FairshiftError
from tests.storage.samples import NOW, ODD_NAME, RECORDS, ROSTER, RUN, SETTINGS, WEEK, assert_populated


def test_every_field_comes_back(db):
    with db.read() as store:
        assert_populated(store)
        assert store.workplace().pins == tuple(RECORDS[Pin])


@pytest.mark.parametrize("samples", [*RECORDS.values(), [SETTINGS], ROSTER.people, [ROSTER.gaps[0].shift]])
def test_the_samples_leave_no_field_at_its_default(samples):
    for field in fields(samples[0]):
        never_set = field.name == "amendments" and not isinstance(samples[0], (Employee, Job))
        never_set |= (type(samples[0]), field.name) == (Premium, "last_day")  # only a former version has it
        if field.compare and not never_set:
            assert any(getattr(one, field.name) != field.default for one in samples)


@pytest.mark.parametrize("replaces", [None, 1])
def test_history_is_read_without_its_unmet_wishes_whether_whole_or_a_patch(db, replaces):
    with db.write() as store:
        whole = store.add_roster(replace(ROSTER, replaces=replaces))
        assert whole.unmet and whole.broken
        assert store.roster(whole.number, unmet=False) == replace(whole, unmet=())


def test_a_roster_is_read_once_until_anything_changes(db):
    with db.write() as store:
        assert store.roster(1) is store.roster(1)
        store.set_replaces(1, 99)
        assert store.roster(1).replaces == 99
        store.remove_roster(1)
        assert store.roster(1) is None


def test_the_workplace_is_read_again_after_a_change(db):
    with db.write() as store:
        assert store.workplace(Employee).jobs == () != store.workplace().jobs
        assert store.workplace() is store.workplace()
        store.apply(Changes(Employee, added=[Employee(name="Cy")]))
        assert store.workplace().employees[-1].name == "Cy"
        store.save_settings(replace(SETTINGS, carry_over=9))
        assert store.workplace().settings.carry_over == 9


def test_a_rename_carries_and_a_removal_cascades_but_not_into_rosters(db):
    with db.write() as store:
        before = store.roster(1)
        ada, other = store.records(Employee)
        store.apply(Changes(Employee, changed=[replace(ada, name="Adah")], removed=[other]))
        for kind in (Rating, Leave, Pin, Availability):
            kept = [replace(one, employee="Adah") for one in RECORDS[kind] if one.employee == "Ada"]
            assert store.records(kind) == kept
        assert store.records(Employee)[0].row == ada.row
        assert store.roster(1) == before


def test_a_record_can_pass_to_another_employee(db):
    with db.write() as store:
        moved = replace(store.records(Leave)[0], employee=ODD_NAME)
        store.apply(Changes(Leave, changed=[moved]))
        assert store.records(Leave) == [moved]


def test_numbers_are_never_used_again(db):
    with db.write() as store:
        last = store.records(Employee)[-1]
        store.apply(Changes(Employee, removed=[last], added=[last]))
        store.remove_roster(1)
        assert store.records(Employee)[-1].row == last.row + 1
        assert store.add_roster(replace(ROSTER, number=1)).number == 2
        assert [store.roster(number) for number in (1, 0, -1, 10**30)] == [None] * 4


def test_more_rows_than_one_batch(db):
    many = [Rating(employee="Ada", job=f"j{n}", satisfaction=Decimal(n) / 100) for n in range(10_001)]
    with db.write() as store:
        store.apply(Changes(Rating, added=many, removed=store.records(Rating)))
        assert store.records(Rating) == many


def test_a_failed_block_changes_nothing(db):
    with pytest.raises(FairshiftError, match="did you mean Ada"), db.write() as store:
        store.apply(Changes(Employee, added=[Employee(name="Cy")]))
        store.apply(Changes(Pin, added=[Pin(employee="Adda", job="Night")]))
    with db.read() as store:
        assert_populated(store)


def test_a_reader_keeps_its_snapshot_and_holds_no_writer_up(db):
    with db.read() as snapshot:
        with db.write() as store:
            store.remove_roster(1)
        assert_populated(snapshot)


def test_a_reader_cannot_write(db):
    with pytest.raises(FairshiftError), db.read() as store:
        store.remove_roster(1)


def test_the_revision_grows_with_what_planning_depends_on(db):
    with db.write() as store:
        seen = [store.revision()]
        store.apply(Changes(Pin))
        store.save_settings(SETTINGS)
        store.set_state(1, "published", NOW)
        store.add_roster(ROSTER)
        store.set_fingerprint(1, "other")
        store.add_run(RUN)
        assert store.revision() == seen[0]
        for change in (
            lambda: store.apply(Changes(Pin, removed=store.records(Pin))),
            lambda: store.save_settings(replace(SETTINGS, carry_over=0)),
            lambda: store.set_state(1, "superseded", NOW),
            lambda: store.add_roster(replace(ROSTER, state="published")),
            lambda: store.remove_roster(3),
        ):
            change()
            seen.append(store.revision())
        assert seen == sorted(set(seen))


def test_the_published_rosters_with_a_shift_running_at_a_moment(db):
    shift = ROSTER.places[0].shift
    with db.write() as store:
        store.add_roster(ROSTER)
        assert [store.published_past(moment) for moment in (shift.start, shift.end)] == [[], [1]]


def test_headings_by_state_and_period(db):
    with db.write() as store:
        store.add_roster(replace(ROSTER, period=Period(date(2027, 1, 10), date(2027, 1, 17))))
        assert [type(heading) for heading in store.headings()] == [Heading, Heading]
        for asked, numbers in [
            ({"state": "draft"}, [2]),
            ({"overlapping": Period(WEEK.last, WEEK.last)}, [1, 2]),
            ({"overlapping": Period(date(2027, 1, 1), WEEK.first)}, [1]),
            ({"state": "published", "overlapping": Period(date(2027, 1, 11), date(2027, 2, 1))}, []),
        ]:
            assert [heading.number for heading in store.headings(**asked)] == numbers


@pytest.mark.parametrize("state", ["draft", "published"])
def test_the_database_refuses_two_published_rosters_on_one_day(db, state):
    touching = replace(ROSTER, period=Period(WEEK.last, date(2027, 1, 17)), state=state)
    with pytest.raises(FairshiftError, match="only one published roster"), db.write() as store:
        store.set_state(store.add_roster(touching).number, "published", NOW)
    with db.write() as store:
        store.set_state(1, "superseded", NOW.replace(year=2028))
        store.set_state(store.add_roster(touching).number, "published", NOW)
        assert [heading.state for heading in store.headings()] == ["superseded", "published"]
        assert store.roster(1).published_at == NOW
