"""Two years of hospital duties, a month at a time with no setting changed: who is refused again and again?

python -m benchmarks.physicians [FILE.json ...] [--months 24] [--time-limit 3] [--seed 1]

A file holds the data of Gross, Brunner and Blobner (2019): `duties` (those that each physician can do),
`months` (the days of each) and `wishes` (a physician, a duty and a day each). With no file, data of that
shape is made up. A physician's satisfaction in a month is their wishes met over its days.
"""

import argparse
import json
import random
import tempfile
from collections import Counter
from datetime import date, timedelta
from functools import partial
from itertools import accumulate, product
from pathlib import Path
from statistics import fmean, pvariance
from typing import Any

from benchmarks.measure import in_process, print_table

_MONDAY, _DUTIES = date(2027, 1, 4), 6
_HEADERS = ("Data", "Broken", "Open", "Lowest", "Mean", "Swing")

Place = tuple[int, int, int]  # a physician, a duty and a day


def _made_up(seed: int) -> dict[str, Any]:
    """Some physicians ask for four times as much as others."""
    draw, months = random.Random(seed), [35, 28, 28] * 8
    duties = [sorted({number % _DUTIES, draw.randrange(_DUTIES)}) for number in range(85)]
    eagerness = [draw.uniform(0.1, 0.4) for _ in duties]
    wishes = [
        (number, draw.choice(able), day)
        for (number, able), day in product(enumerate(duties), range(sum(months)))
        if draw.random() < eagerness[number]
    ]
    return {"duties": duties, "months": months, "wishes": wishes}


def _planned(folder: Path, data: dict[str, Any], months: list[range], time_limit: float) -> set[Place]:
    """Each month's wishes arrive only when it is planned."""
    fairshift = partial(in_process, "--db", folder / "fairshift.db")

    def load(kind: str, *lines: str) -> None:
        (folder / f"{kind}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        fairshift("import", folder / f"{kind}.csv")

    fairshift("init", "--timezone", "UTC")
    skills = (";".join(f"skill {duty}" for duty in able) for able in data["duties"])
    load("employees", "name,skills", *(f"Dr {number},{own}" for number, own in enumerate(skills)))
    duties = (f"Duty {duty},{_MONDAY} 08:00,20:00,skill {duty},daily" for duty in range(_DUTIES))
    load("jobs", "name,start,end,skills,repeat", *duties)
    load("rules", "rule,max,unit", "in a row,1,days", "in a row,1,weekends")
    places = set()
    for days in months:
        wishes = (
            f"on,Dr {number},Duty {duty},{_MONDAY + timedelta(day)},should"
            for number, duty, day in data["wishes"]
            if day in days
        )
        load("rules", "rule,who,jobs,days,strength", *wishes)
        period = "--from", _MONDAY + timedelta(days[0]), "--to", _MONDAY + timedelta(days[-1])
        roster = fairshift(
            "solve", *period, "--as-of", _MONDAY, "--time-limit", time_limit, "--publish", "--json"
        )
        for one in roster["assignments"]:
            day = (date.fromisoformat(one["start"][:10]) - _MONDAY).days
            places.add((int(one["employee"].split()[1]), int(one["name"].split()[1]), day))
    return places


def _row(name: str, data: dict[str, Any], options: argparse.Namespace) -> list[object]:
    lengths = data["months"][: options.months]
    months = [range(end - days, end) for days, end in zip(lengths, accumulate(lengths), strict=True)]
    with tempfile.TemporaryDirectory() as scratch:
        places = _planned(Path(scratch), data, months, options.time_limit)
    on_day = Counter((number, day) for number, _, day in places)
    weekends = {(number, day // 7) for number, day in on_day if day % 7 > 4}
    broken = sum(duty not in data["duties"][number] for number, duty, _ in places)
    broken += sum(many - 1 + ((number, day + 1) in on_day) for (number, day), many in on_day.items())
    broken += sum((number, week + 1) in weekends for number, week in weekends)
    met = {(number, day) for number, duty, day in data["wishes"] if (number, duty, day) in places}
    shares = [
        [fmean((number, day) in met for day in days) for days in months]
        for number in range(len(data["duties"]))
    ]
    means = [fmean(own) for own in shares]
    figures = f"{min(means):.4f}", f"{fmean(means):.4f}", f"{fmean(map(pvariance, shares)):.1e}"
    return [name, broken, _DUTIES * sum(lengths) - len(places), *figures]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--months", type=int, default=24)
    parser.add_argument("--time-limit", type=float, default=3)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args(arguments)
    sets = {file.stem: json.loads(file.read_text(encoding="utf-8")) for file in options.files}
    print_table(
        _HEADERS, (_row(*one, options) for one in (sets or {"made up": _made_up(options.seed)}).items())
    )


if __name__ == "__main__":
    from solver.search import warm

    warm()  # so that no month pays for the one-time compilation
    main()
