"""Times `staffing`, and `leave decide` of 20 requests for one week, through the real commands.

python -m benchmarks.staffing [--seeds 1 2 3] [--requests 20] [--tables FOLDER]

The care home is made up: 26 people with roles, part-timers, night workers and bank staff, of whom seven are
away for a week. `--tables` takes another workplace with jobs in February 2027, as a folder of CSV files.
"""

import argparse
import random
import tempfile
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from benchmarks.measure import measure, print_table
from solver.search import warm

_FIRST = date(2027, 2, 1)
_PERIOD = ("--from", "2027-02-01", "--to", "2027-02-28")
_HEADERS = ("Seed", "At least", "Enough", "Staffing s", "Granted", "Refused", "Not proven", "Decide s")
_CONTRACTS = {  # None for the bank
    "Nurse": (36, 36, 36, 24, 24, 24, None),
    "Senior": (36, 36, 36, 30),
    "Carer": (48, 38, 38, 38, 38, 38, 38, 30, 21, 21, 21, 14, 14, None, None),
}
_JOBS = """name,start,end,people,repeat
Long day,2027-02-01 08:00,20:00,3,daily
Night,2027-02-01 20:00,08:00,3,daily
Early,2027-02-01 07:00,14:00,3,weekdays
Early,2027-02-06 07:00,14:00,2,weekends
Late,2027-02-01 14:00,21:00,2,daily
"""
_RULES = """rule,who,jobs,days,min
team,Nurse,Long day;Night,,1
team,Senior,Long day,,1
off,Nurse,Early;Late,,
off,Nurse 6;Carer 1,not Night,,
off,Carer 9;Carer 10,Long day;Night,,
off,Carer 11,,thu-sun,
off,Carer 12,,not thu;fri,
off,Carer 13,,mon-fri,
"""


def _write_home(folder: Path, draw: random.Random) -> None:
    people = [
        f"{role} {number},{role},{hours or ''},{'no' if hours else 'yes'},11"
        for role, contracts in _CONTRACTS.items()
        for number, hours in enumerate(contracts, 1)
    ]
    away = [f"Nurse {n}" for n in draw.sample(range(1, 6), 3)] + [
        f"Carer {n}" for n in draw.sample(range(2, 9), 4)
    ]
    weeks = (_FIRST + timedelta(weeks=at % 4) for at in range(len(away)))
    leave = [f"{name},{day},{day + timedelta(6)},annual" for name, day in zip(away, weeks, strict=True)]
    folder.mkdir()
    for name, text in {
        "employees": "\n".join(["name,skills,contract_hours,reserve,rest_hours", *people]),
        "jobs": _JOBS,
        "rules": _RULES,
        "leave": "\n".join(["employee,start,end,kind", *leave]),
    }.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")


def _row(folder: Path, seed: int, options: argparse.Namespace) -> list[object]:
    draw, tables = random.Random(seed), options.tables or folder / "tables"
    if not options.tables:
        _write_home(tables, draw)
    fairshift = partial(measure, "scheduler", "--db", folder / "fairshift.db")
    fairshift("init", "--timezone", "Europe/Berlin")
    fairshift("import", tables)
    staffing = fairshift("staffing", *_PERIOD, "--json")

    away = {
        one["employee"] for one in fairshift("leave", "list", "--json").json if one["start"] == "2027-02-15"
    }
    names = [one["name"] for one in fairshift("employee", "list", "--json").json if not one["reserve"]]
    rows = ["employee,start,end,kind,status"]
    for name in draw.sample([name for name in names if name not in away], options.requests):
        first = _FIRST + timedelta(14 + draw.choice([-2, 0, 0, 0, 1, 2]))
        rows.append(f"{name},{first},{first + timedelta(draw.choice([4, 6]))},annual,requested")
    (folder / "leave.csv").write_text("\n".join(rows), encoding="utf-8")
    fairshift("import", folder / "leave.csv")
    decided = fairshift("leave", "decide", *_PERIOD, "--json")
    hires, refused = staffing.json, decided.json["refuse"]
    return [
        *(seed, hires["at_least"], hires["enough"], f"{staffing.seconds:.1f}", len(decided.json["grant"])),
        *(len(refused), sum(not one["proven"] for one in refused), f"{decided.seconds:.1f}"),
    ]


def main(arguments: list[str] | None = None) -> None:
    """Prints one row for each seed. Both commands run with their default limit, which is 20 seconds."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--requests", type=int, default=20)
    parser.add_argument("--tables", type=Path)
    options = parser.parse_args(arguments)

    def row(seed: int) -> list[object]:
        with tempfile.TemporaryDirectory() as folder:
            return _row(Path(folder), seed, options)

    print_table(_HEADERS, map(row, options.seeds))


if __name__ == "__main__":
    warm()  # so that no row pays for the one-time compilation
    main()
