"""Random edits, undos, leave and runs never lose a place, double one, or publish a day twice."""

from collections import Counter
from datetime import date, datetime, timedelta
from itertools import combinations
from pathlib import Path
from random import Random

import pytest

from scheduler.storage.database import open_database
from tests.support.grids import WEEK_GRID, early_and_late, save_grid

NAMES = ["Ada", "Bo", "Cy", "Di", "Eli"]
DAYS = [date(2027, 1, 4) + timedelta(offset) for offset in range(14)]


def in_force():
    with open_database(Path("fairshift.db")) as db, db.read() as store:
        return [store.roster(heading.number) for heading in store.headings("published")]


def held(rosters):
    return {(place.employee, place.shift) for roster in rosters for place in roster.places}


def assert_whole(rosters, leave):
    assert Counter(day for roster in rosters for day in roster.period) == Counter(DAYS)
    minutes = Counter()
    for roster in rosters:
        assert len({(place.shift.key, place.slot) for place in roster.places}) == len(roster.places)
        for shift, places in [(one.shift, 1) for one in roster.places] + [
            (one.shift, one.places) for one in roster.gaps
        ]:
            minutes[shift.name] += places * (shift.end - shift.start) // timedelta(minutes=1)
        # A shift that its holder's leave covers was not worked, unless it was forced or counted before.
        had, counted = (
            Counter(one.employee for one in roster.places),
            {one.name: one.jobs for one in roster.people},
        )
        away = Counter(one.employee for one in roster.places if (one.employee, str(one.shift.day)) in leave)
        assert had - away <= Counter(counted) <= had
    assert minutes == {"Early": 14 * 480, "Late": 14 * 480, "Call": 4 * 1440}
    for (one, first), (other, second) in combinations(held(rosters), 2):
        assert one != other or first.end <= second.start or second.end <= first.start


def random_line(chance, rosters, now):
    name, shift = chance.choice(sorted(held(rosters), key=lambda pair: (pair[1].key, pair[0])))
    other, day = chance.choice(NAMES), chance.choice(shift.days(rosters[0].settings.zone))
    force = chance.choice(["", "--force"])
    lines = {
        f"roster give {other} {day} {shift.name} {force}": 3,
        f"roster drop {name} {day} {force}": 1,
        f"roster swap {name} {day} {other} {chance.choice([day, *DAYS])} {force}": 3,
        f"roster undo {force}": 2,
        f"leave add {name} {day}": 2,
        "run --every week --ahead 1": 2,
    }
    return f"{chance.choices(list(lines), list(lines.values()))[0]} --as-of '{now:%Y-%m-%d %H:%M}'"


@pytest.mark.parametrize("seed", range(2))
def test_the_published_weeks_stay_whole(app, seed):
    app.load(employees="Eli", jobs="name,start,end\nCall,2027-01-05 08:00,2027-01-09 08:00")
    early_and_late(app, f"{WEEK_GRID.rstrip()}\n    Eli . C . . . . .")
    save_grid(WEEK_GRID, "2027-01-11")
    app(
        "rule add block --days weekends --jobs Late --who Cy"
        if seed % 2
        else "employee edit Bo --max-days-in-a-row 2"
    )
    app("config time_limit 1")
    chance, now, earlier, rosters = Random(seed), datetime(2027, 1, 4, 5), [], in_force()
    leave = set()
    for _ in range(25):
        now += timedelta(hours=chance.randrange(10))
        line = random_line(chance, rosters, now)
        answer, before, rosters = app(line, code=None), rosters, in_force()
        leave |= {tuple(line.split()[2:4])} if line.startswith("leave") else set()
        assert_whole(rosters, leave)
        if answer.code == 1 or line.startswith("leave"):
            assert rosters == before and not line.startswith("run"), line
        elif line.startswith("run"):
            app(f"check --as-of '{now:%Y-%m-%d %H:%M}'")
            started = {
                (name, shift.key)
                for name, shift in held(before)
                if shift.start < now.replace(tzinfo=rosters[0].settings.zone)
            }
            assert started <= {(name, shift.key) for name, shift in held(rosters)}
            assert app(line).out == ""
            earlier = [] if answer.out else earlier
        elif line.startswith("roster undo"):
            assert not earlier or held(rosters) == earlier.pop()
        else:
            earlier.append(held(before))
