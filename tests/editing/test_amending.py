"""Values that hold from a day: 2020 is past and 2100 is to come, whenever the tests run."""

from datetime import date, datetime
from pathlib import Path

import pytest

from scheduler.domain.records import Employee, Job
from scheduler.storage.database import open_database

DAYS = [date(2019, 6, 3), date(2021, 6, 7), date(2100, 6, 7)]


@pytest.fixture
def ada(cli):
    cli("employee add Ada --contract-hours 40 --skills keys")
    cli("employee edit Ada --contract-hours 30 --from 2020-01-06")
    cli("employee edit Ada --contract-hours 20 --skills keys,till --from 2100-01-04")
    return cli


def saved(kind, path="fairshift.db"):
    with open_database(Path(path)) as db, db.read() as store:
        return store.records(kind)


def hours():
    return [saved(Employee)[0].on(day).contract_hours for day in DAYS]


def test_lists_show_todays_values_and_the_others(ada):
    assert hours() == [40, 30, 20]
    assert "from 2100-01-04: skills keys;till, contract hours 20" in " ".join(
        ada("employee list").out.split()
    )
    [row] = ada("employee list --json").json
    assert (row["contract_hours"], row["changes"]) == (
        30,
        [
            {"before": "2020-01-06", "contract_hours": 40},
            {"from": "2100-01-04", "skills": ["keys", "till"], "contract_hours": 20},
        ],
    )


def test_a_plain_edit_changes_todays_value_and_names_the_coming_one(ada):
    offered = ada("employee edit Ada --contract-hours 32").err.splitlines()[-1]
    assert hours() == [40, 32, 20]
    ada(offered.replace("fairshift", ""))
    assert hours() == [40, 32, 32]
    ada("employee edit Ada --changes ''")
    assert hours() == [32, 32, 32]


def test_an_import_never_undoes_a_change_or_brings_it_forward(ada):
    for value, expected in [(40, [40, 30, 20]), (20, [40, 30, 20]), (35, [40, 35, 20])]:
        Path("staff.csv").write_text(f"name,contract_hours,email\nAda,{value},a@example.org")
        assert ("other days only" in ada("import staff.csv").err) == (value != 35)
        assert hours() == expected


def test_a_change_that_cannot_hold_is_refused(ada):
    ada("employee edit Ada --min-hours-per-week 20 --from 2100-02-01")
    for line, words in {
        "--email x --from 2100-01-04": "without --from",
        "--max-hours-per-week 10": "from 2100-02-01, 20 is more than",
        "--changes 'from 2100-01-04: contract_hours=lots'": "not a number",
        "--changes 'from 2100-01-04: hat=red'": "can change from a day",
        "--changes soon": "write each like",
    }.items():
        assert words in ada(f"employee edit Ada {line}", 1).err, line


def test_a_job_changes_from_a_day_and_its_list_loses_nothing(cli):
    cli("job add Night '2019-01-07 22:00' 06:00 --repeat daily --id n --except 2019-02-01")
    cli("job edit Night --start 21:00 --people 2 --from 2020-01-06")
    cli("""job edit n --end 23:30 --except holidays --note 'Say "hi", then | go' --from 2100-01-04""")
    cli("job edit n --date 2019-01-14")
    [job] = saved(Job)
    assert [(one.start, one.end, one.people, one.except_holidays) for one in map(job.on, DAYS)] == [
        (datetime(2019, 1, 14, 22), datetime(2019, 1, 15, 6), 1, False),
        (datetime(2019, 1, 14, 21), datetime(2019, 1, 15, 6), 2, False),
        (datetime(2019, 1, 14, 21), datetime(2019, 1, 14, 23, 30), 2, True),
    ]
    assert job.on(DAYS[2]).except_days == (date(2019, 2, 1),)
    Path("jobs.csv").write_text(cli("job list --csv").out)
    assert cli("import jobs.csv --json").json["unchanged"] == 1
    cli("--db other.db import jobs.csv")
    assert saved(Job, "other.db") == [job]
    Path("jobs.csv").write_text("name,start,end,repeat\nNight,2019-01-14 22:00,06:00,daily")
    assert cli("import jobs.csv --json").json["unchanged"] == 1
    assert "without --from" in cli("job edit n --name Late --from 2100-01-04", 1).err
    cli("job edit n --repeat ''")
    assert [(job.start.hour, job.amendments) for job in saved(Job)] == [(21, ())]


def test_single_jobs_of_one_name_change_from_a_day_on(cli):
    Path("jobs.csv").write_text(
        "name,date,start,end\n" + "".join(f"Early,2100-01-0{n},6,14\n" for n in (4, 5, 6))
    )
    cli("import jobs.csv")
    cli("job edit Early --start 07:00 --from 2100-01-05")
    assert [job.start.hour for job in saved(Job)] == [6, 7, 7]
    assert "is over before" in cli("job edit Early --people 2 --from 2100-02-01", 1).err


def test_earlier_rosters_still_pass_and_ratings_and_pins_hold_on_both_sides(app):
    app.load(
        employees="Ada Bo",
        jobs="name,start,end,repeat\nEarly,2027-01-25 06:00,14:00,mon;tue",
        ratings="employee,job,satisfaction,day\nBo,Early,no,tue",
        pins="employee,job,day\nBo,Early,mon",
    )
    app.solve("--from 2027-01-25 --to 2027-01-31 --publish")
    app("job edit Early --start 07:00 --from 2027-02-01")
    app("check --as-of 2026-12-01")
    places = app.solve("--from 2027-01-25 --to 2027-02-07")["assignments"]
    assert [(one["employee"], one["start"][11:13]) for one in places] == [
        ("Bo", "06"), ("Ada", "06"), ("Bo", "07"), ("Ada", "07"),
    ]  # fmt: skip


def test_due_hours_follow_a_changed_contract(app):
    app.load(
        employees="name,contract_hours\nAda,40",
        jobs="name,start,end,repeat\nDay,2027-01-04 09:00,15:00,weekdays",
    )
    app("employee edit Ada --contract-hours 20 --from 2027-01-18")
    assert app.solve("--from 2027-01-04 --to 2027-01-31")["employees"][0]["due_hours"] == 120
