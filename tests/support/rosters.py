"""Made-up rosters, built directly so that no test of output depends on a solver."""

import random
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction

from scheduler.domain.roster import Breach, Gap, Place, Roster, Shift, Standing
from scheduler.domain.settings import Settings
from scheduler.domain.time import DAY, Period, instant
from scheduler.notices import Notice

MONDAY = date(2027, 1, 4)
BERLIN = Settings(timezone="Europe/Berlin", fairness="points", law="none", carry_over=0)
MADE = datetime(2026, 12, 20, 9, tzinfo=UTC)
AWKWARD = ["=1+1", "<b>Bo</b>", "[red]Cy", "../Di", "Ed; Jr, III", "Zoë :smile:", "<r>&</r>", "山田 太郎"]


def shift(name="Early", day=0, hour=6, hours=8, key=None, first=MONDAY, **fields):
    on = first + DAY * day
    start = instant(datetime.combine(on, time()) + timedelta(hours=hour), BERLIN.zone)
    fields = {"job": name.lower(), "people": 1, **fields}
    end = start + timedelta(hours=hours)
    return Shift(key=key or f"{name}/{on}", name=name, day=on, start=start, end=end, **fields)


def place(shift, employee, satisfaction=5, slot=0):
    return Place(
        shift=shift, slot=slot, employee=employee, satisfaction=Decimal(satisfaction), effort=shift.hours
    )


def gap(shift, places=1):
    return Gap(
        shift=shift, places=places, reason=f"{shift.label} needs a nurse: Bo is on leave.", proven=True
    )


def breach(reason="Ada works Saturday 9 January but not the Sunday.", **fields):
    about = {"rule": "block", "id": "r3", "employee": "Ada", "jobs": ("e1",), "keys": (), "size": 1}
    days = {"first_day": MONDAY + 5 * DAY, "last_day": MONDAY + 6 * DAY}
    return Breach(reason=reason, **about | days | fields)


def standing(name, row, places, **fields):
    total = sum((place.satisfaction for place in places), Decimal(0))
    hours = sum((place.effort for place in places), Fraction(0))
    figures = {"score": total, "satisfaction": total, "effort": hours, "hours": hours, "jobs": len(places)}
    fields = {"budget": Fraction(40), "counted": True, **figures, **fields}
    return Standing(name=name, employee_row=row, **fields)


def roster(places, gaps=(), team=("Ada", "Bo"), days=7, first=MONDAY, about=None, **fields):
    """`team` is a list of names, or of names with their rows; `about` overrides fields of a person."""
    rows = team if isinstance(team, dict) else {name: row for row, name in enumerate(team, 1)}
    held = {name: [] for name in rows}
    for each in places:
        held[each.employee].append(each)
    people = [standing(name, row, held[name], **(about or {}).get(name, {})) for name, row in rows.items()]
    value = min((person.score for person in people if person.counted), default=Decimal(0))
    heading = {"number": 1, "status": "optimal", "value": value, "bound": value, "solver": "path-dp"}
    heading |= {"seconds": 0.2, "seed": 0, "settings": BERLIN, "created_at": MADE, **fields}
    return Roster(
        period=Period(first, first + DAY * (days - 1)),
        places=tuple(sorted(places, key=lambda p: (p.shift.start, p.shift.end, p.shift.key, p.slot))),
        gaps=tuple(gaps),
        people=tuple(people),
        open_places=sum(each.places for each in gaps),
        **heading,
    )


def small(**fields):
    """Ada has two jobs and Bo one; one of Tuesday night's two places is open."""
    night = shift("Night", 1, 22, people=2, location="Ward A")
    places = [place(shift(), "Ada", 7), place(shift("Late", 0, 14), "Bo", 9), place(night, "Ada", 4)]
    return roster(places, [gap(night)], **{"notes": (Notice("Bo's pin gives way to leave."),), **fields})


def contracted(**fields):
    """Ada and Bo have contracts and wishes, and Al is a reserve. Compared by load, with a rule broken."""
    night = shift("Night", 5, 22, break_minutes=30, max_people=2, note="Keys are at the gate.")
    places = [
        place(shift(), "Ada"),
        place(night, "Ada"),
        place(night, "Bo", slot=1),
        place(shift(day=2), "Al"),
    ]
    about = {
        "Ada": {"score": Decimal("-24"), "load": Decimal(124), "due_hours": Fraction(12), "wishes": 2},
        "Bo": {"score": Decimal(40), "load": Decimal(60), "due_hours": Fraction(12), "balance": Fraction(1)},
        "Al": {"reserve": True, "counted": False},
    }
    about["Ada"]["wishes_met"] = 1
    breaches = {
        "broken": (breach(), breach("Tuesday has no senior: Bo is on leave.", employee=None, accepted=True)),
        "unmet": (breach("Ada asked for Monday off.", weight=2),),
    }
    gaps = [gap(shift("Filing", 3, 9, optional=True))]
    settings = replace(BERLIN, fairness="burden")
    return roster(places, gaps, ("Ada", "Al", "Bo"), about=about, settings=settings, **breaches | fields)


def ward(team, days=7, jobs=("Early", "Late", "Night"), **fields):
    """Three shifts a day for half of the team, a one-off job on the third day, and an open place."""
    team = [f"Person {index:03}" for index in range(team)] if isinstance(team, int) else team
    draw, size = random.Random(1), max(len(team) // 6, 1)
    places = []
    for day in range(days):
        working = iter(draw.sample(team, 3 * size))
        for index, name in enumerate(jobs):
            each = shift(name, day, 6 + 8 * index, people=size)
            places += [place(each, next(working), draw.randint(1, 10), slot) for slot in range(size)]
    extra = shift("Stocktaking", 2, 9.5, 7 + 1 / 3, location="Store")
    return roster(places, [gap(extra)], team, days, **fields)
