"""Hundreds of a manager's steps, drawn from a seed, lose nothing and leak nothing.

No change by hand, worked shift or past figure changes unless the command said so, and no file for staff
holds a private word. `STEP_SEEDS=20` draws more of them.
"""

import os
import zipfile
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from pathlib import Path
from random import Random

import pytest

from scheduler.domain.time import DAY, Period, instant, week_of
from scheduler.period.published import names_today
from scheduler.services import questions
from scheduler.storage.copies import kept
from scheduler.storage.database import open_database
from tests.support.app import words

STEPS = 100
FIRST = date(2027, 1, 4)
DATABASE = Path("fairshift.db")
PRIVATE = ("hushmail", "hushkind", "hushnote", "17.77", "1971-03", "23:17", "T231700", "T221700")
JOBS = "name,start,end,repeat\nEarly,2027-01-04 06:00,14:00,weekdays\nLate,2027-01-04 14:00,22:00,mon;wed;sat"


@dataclass(frozen=True)
class Seen:
    """What is published at one moment. People are their rows, so a rename changes nothing here."""

    team: list
    names: dict
    days: set
    places: list  # each a row and a place
    drafts: list
    figures: dict  # by row and week, for the weeks that are over


def look(now):
    with open_database(DATABASE) as db, db.read() as store:
        workplace = store.workplace()
        rosters = [store.roster(one.number) for one in store.headings("published")]
        names, places, figures = {one.row: one.name for one in workplace.employees}, [], {}
        for roster in rosters:
            today, rows = (
                names_today(roster, workplace.employees),
                {p.name: p.employee_row for p in roster.people},
            )
            names |= {row: today[name] for name, row in rows.items()}
            places += [(rows[place.employee], place) for place in roster.places]
            if roster.period.last < now.date():
                for totals in questions.report(store, roster.period.first, roster.period.last, True).people:
                    row = next(row for row, name in names.items() if name == totals.name)
                    kept_apart = {"name": "", "compared": False, "wishes": 0, "wishes_met": 0}
                    figures[row, roster.period] = replace(totals, **kept_apart)
        assert len(set(names.values())) == len(names)
        days = {day for roster in rosters for day in roster.period}
        drafts = [one.number for one in store.headings("draft")]
        return Seen([one.name for one in workplace.employees], names, days, places, drafts, figures)


def draw(chance, seen, now, moment):
    """A command line, and the rows of the people whose past it is meant to correct."""
    as_of = f"--as-of '{now:%Y-%m-%d %H:%M}'"
    one, other = chance.sample(seen.team, 2)
    monday = week_of(now.date(), 0) + 7 * DAY * chance.randrange(2)
    week, draft = Period(monday, monday + 6 * DAY).as_options, chance.choice(seen.drafts or [1])
    free = chance.choice(
        [name for name in ("Ada", "Bo", "Cy", "Di", "Ed", "Flo", "Gus") if name not in seen.team]
    )
    near = [pair for pair in seen.places if abs(pair[1].shift.start - moment) < 6 * DAY] or seen.places
    row, place = chance.choice(near)
    holder, shift = f"'{seen.names[row]}'", place.shift
    hours, real = chance.choice([8, 16, 24]), chance.choice(["--end 23:17", "--absent"])
    Path("staff.csv").write_text(
        f"name,contract_hours,pay,email\n{one},{hours},17.77,{one}@hushmail.example\n"
    )
    lines = {
        f"solve {week} {as_of}": 2,
        f"solve {week} --publish {as_of}": 1,
        f"solve --keep {draft} --publish {as_of}": bool(seen.drafts),
        f"roster publish {draft} {as_of}": 2 * bool(seen.drafts),
        f"roster give {one} {shift.day} {shift.name} {as_of}": 4,
        f"roster drop {holder} {shift.day} {shift.name} {as_of}": 1,
        f"roster worked {holder} {shift.day} {shift.name} {real} {as_of}": 3,
        f"roster undo {as_of}": 2,
        f"employee edit {one} --name {free} {as_of}": 1,
        f"employee edit {one} --contract-hours {hours} {as_of}": 1,
        f"employee remove {one} {as_of}": len(seen.team) > 3,
        f"employee add {free} --contract-hours 16 --born 1971-03-03 --pay 17.77": len(seen.team) < 6,
        f"job edit Early --start 0{chance.choice([5, 6, 7])}:00 {as_of}": 1,
        f"leave add {one} {now.date() + DAY * chance.randrange(1, 9)} --kind hushkind {as_of}": 1,
        f"rule add off --who {other} --days sat --strength should --note hushnote": 0.3,
        f"import staff.csv {as_of}": 1,
        f"run --every week --site site {as_of}": 3,
        "restore 1": 0.7,
    }
    [line] = chance.choices(list(lines), list(lines.values()))
    is_correction = line.startswith(("roster give", "roster drop", "roster worked"))
    crew = {row for row, held in seen.places if held.shift.key == shift.key}
    taker = {row for row, name in seen.names.items() if name == one}
    return line, shift if is_correction else None, crew | taker


def assert_nothing_lost(before, after, moment, said, named, concerned):
    """`named` is the shift that a change by hand is about, and `concerned` are its people."""

    def worked(seen):
        return {
            (row, place.shift.key, place.shift.start, place.shift.end, place.attendance)
            for row, place in seen.places
            if place.shift.start < moment and place.shift.day in before.days and place.shift != named
        }

    assert worked(after) == worked(before)
    for (row, period), figures in before.figures.items():
        if not (named and named.day in period and row in concerned):
            assert after.figures[row, period] == figures
    held = {(row, place.shift.key) for row, place in after.places}
    for row, place in before.places:
        if place.by_hand and (row, place.shift.key) not in held:
            assert place.shift.label in said or "no roster" in said


def assert_nothing_private(folder):
    files = [path for path in Path(folder).rglob("*") if path.is_file()]
    assert files
    for path in files:
        parts = [path.read_bytes()]
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as book:
                parts = [
                    book.read(name) for name in book.namelist() if name.startswith(("xl/sh", "xl/works"))
                ]
        if path.suffix != ".pdf":
            text = b"".join(parts).decode()
            assert not [word for word in PRIVATE if word in text], path


@pytest.mark.parametrize("seed", range(int(os.environ.get("STEP_SEEDS", "2"))))
def test_nothing_is_lost_or_leaked(app, seed):
    app.load(employees="name,contract_hours\nAda,16\nBo,16\nCy,16\nDi,16", jobs=JOBS)
    app(f"run --every week --as-of {FIRST}", code=None)
    chance, now, before_copy = Random(seed), datetime(2027, 1, 7, 5), {}
    with open_database(DATABASE) as db, db.read() as store:
        zone = store.settings().zone
    seen = look(now)
    for _ in range(STEPS):
        earlier, now = now, now + timedelta(hours=chance.randrange(6))
        before, moment = seen if now.date() == earlier.date() else look(now), instant(now, zone)
        line, named, concerned = draw(chance, before, now, moment)
        newest, stored = kept(DATABASE)[0].file, DATABASE.read_bytes()
        answer = app(line, code=None)
        seen = before if answer.code == 1 else look(now)
        if answer.code == 1:
            assert DATABASE.read_bytes() == stored, line
            assert not line.startswith(("run", "import", "restore", "employee")), answer.err
        elif line == "restore 1":
            assert newest not in before_copy or seen.places == before_copy[newest]
        else:
            print(line, answer.out, answer.err)  # shown if the test fails
            assert_nothing_lost(before, seen, moment, words(answer.out), named, concerned)
        if (copy := kept(DATABASE)[0].file) != newest:
            before_copy[copy] = before.places
        if line.startswith("run"):
            assert_nothing_private("site")
    app(f"run --every week --export out --as-of '{now:%Y-%m-%d %H:%M}'", code=None)
    assert_nothing_private("out")
