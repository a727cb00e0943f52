"""The demo's team as CSV files. The people and their ratings are made up."""

from datetime import date
from pathlib import Path

from scheduler.domain.time import DAY
from scheduler.files.atomic import write_atomically

SETTINGS = {"rest_hours": "11", "budget_per": "week"}
HARSH_RATER = "Finn"

_EMPLOYEES = """\
name,budget,skills,max_hours_per_week,min_hours_per_week,max_days_in_a_row,rest_hours
Ada,40,nurse,48,24,5,
Bo,40,nurse;driver,48,24,5,
Cleo,32,nurse,40,,4,12
Dev,40,driver,48,24,5,
Elif,16,,,,2,
Finn,40,,48,,5,
Greta,32,driver,40,,4,
"""

_JOBS = """\
id,name,date,start,end,people,priority,skills,repeat,location
early,Early,{monday},06:00,14:00,1,2,,daily,
late,Late,{monday},14:00,22:00,1,2,,daily,
night,Night,{monday},22:00,06:00,1,3,nurse,daily,
clinic,Clinic,{tuesday},09:00,13:00,1,1,nurse,tue;thu,Day room
outing,Outing,{wednesday},10:00,16:00,2,1,driver,weekly,Minibus
"""

_RATINGS = """\
employee,job,day,satisfaction
Ada,Early,,9
Ada,Late,,6
Ada,Night,,4
Ada,Clinic,,8
Ada,Night,saturday,1
Bo,Early,,4
Bo,Late,,7
Bo,Night,,8
Bo,Outing,,9
Cleo,Early,,8
Cleo,Late,,7
Cleo,Night,,3
Cleo,Clinic,,10
Cleo,Night,friday,no
Dev,Early,,6
Dev,Late,,9
Dev,Outing,,8
Dev,Late,sunday,2
Elif,Early,,5
Elif,Late,,8
Elif,Late,saturday,10
Finn,Early,,3
Finn,Late,,2
Finn,Outing,,4
Greta,Early,,9
Greta,Late,,5
Greta,Outing,,10
"""

_LEAVE = """\
employee,start,end,repeat
Ada,{thursday},{friday},
Elif,{monday} 08:00,{monday} 17:00,weekdays
"""

_PINS = """\
employee,job,day
Cleo,Clinic,tuesday
"""


def write_sample(folder: Path, monday: date) -> list[Path]:
    """A small care home whose shifts repeat from that Monday on."""
    names = ("monday", "tuesday", "wednesday", "thursday", "friday")
    days = {name: monday + DAY * offset for offset, name in enumerate(names)}
    tables = {"employees": _EMPLOYEES, "jobs": _JOBS, "ratings": _RATINGS, "leave": _LEAVE, "pins": _PINS}
    for kind, text in tables.items():
        write_atomically(folder / f"{kind}.csv", text.format(**days).encode())
    return [folder / f"{kind}.csv" for kind in tables]
