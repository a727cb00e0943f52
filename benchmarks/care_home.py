"""Four weeks of a made-up care home with a mixed team and no setting changed, judged as its manager would.

python -m benchmarks.care_home [--seeds 10] [--time-limit 10]

The home has three roles, part-timers, two people on nights only, two on fixed days and three in the bank.
Each seed is planned twice: with nobody away, and with a week of leave for a third of the team.
"""

import argparse
import csv
import random
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import partial
from itertools import pairwise, product
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.measure import measure, print_table

DAY, FIRST_DAY = timedelta(days=1), date(2027, 2, 1)
# A name, its start, its end and its head count.
JOBS = (
    ("Day", "07:30", "19:30", 3),
    ("Night", "19:30", "07:30", 2),
    ("Morning", "07:00", "14:30", 3),
    ("Evening", "14:00", "21:30", 2),
)
_LED_BY = {"Day": ("Nurse", "Senior"), "Night": ("Nurse",)}
_LONG, _ALL = ("Day", "Night"), tuple(name for name, *_ in JOBS)
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_HEADERS = ("Seed", "Leave", "Wrong", "Hours over due", "Bank hours", "Bank at least", "Status", "Seconds")


@dataclass
class Member:
    name: str
    role: str
    hours: float | None  # a week; None in the bank
    jobs: tuple[str, ...] = _ALL
    weekdays: tuple[int, ...] = tuple(range(7))
    first_day: date = FIRST_DAY
    last_day: date = date.max
    away: set[date] = field(default_factory=set)

    @property
    def kind(self) -> tuple[object, ...]:
        """The same for equals."""
        return self.role, self.hours, self.jobs, self.weekdays


class Worked(NamedTuple):
    start: datetime  # local, with its offset
    end: datetime
    job: str
    name: str

    @property
    def hours(self) -> float:
        return (self.end - self.start) / timedelta(hours=1)


def draw_team(draw: random.Random) -> list[Member]:
    first = draw.randrange(4)
    carers = draw.choice([(*[37.5] * 5, 30, 30), (*[40] * 5, 25, 22.5)])
    kinds: list[tuple[Any, ...]] = [
        *(("Nurse", hours, _LONG) for hours in (36, 36, 36, 24, 24)),
        ("Nurse", 24, ("Night",)),
        *(("Senior", hours) for hours in (37.5, 37.5, 37.5, 30)),
        *(("Carer", hours) for hours in carers),
        ("Carer", 36, ("Night",)),
        ("Carer", 15, ("Morning",), (first, first + 1)),
        ("Carer", 15, ("Evening",), (5, 6)),
        *[("Carer", 22.5, ("Morning", "Evening"))] * 2,
        ("Nurse", None, _LONG),
        *[("Carer", None)] * 2,
    ]
    return [Member(f"{kind[0]} {number}", *kind) for number, kind in enumerate(kinds, 1)]


def draw_month(draw: random.Random, with_leave: bool) -> list[Member]:
    """A team, of which a third may have one of the first four weeks off."""
    team = draw_team(draw)
    for at, member in enumerate([*draw.sample(team[:5], 3), *draw.sample(team[10:17], 4)] * with_leave):
        member.away = {FIRST_DAY + DAY * (at % 4 * 7 + day) for day in range(7)}
    return team


def write_tables(folder: Path, team: Sequence[Member], with_jobs: bool = True) -> Path:
    """The members with their rules and leave, and the home's jobs."""
    rules = [("off", one.name, f"not {';'.join(one.jobs)}", "", "") for one in team if one.jobs != _ALL]
    rules += [
        ("off", one.name, "", f"not {';'.join(_WEEKDAYS[day] for day in one.weekdays)}", "")
        for one in team
        if len(one.weekdays) < 7
    ]
    rules += [("team", role, job, "", "1") for job, roles in _LED_BY.items() for role in roles if with_jobs]
    tables: dict[str, tuple[str, Sequence[Iterable[object]]]] = {
        "employees": (
            "name skills contract_hours reserve rest_hours first_day",
            [
                (one.name, one.role, one.hours, "no" if one.hours else "yes", 11, one.first_day)
                for one in team
            ],
        ),
        "jobs": (
            "name start end people repeat",
            [
                (name, f"{FIRST_DAY} {start}", end, heads, "daily")
                for name, start, end, heads in JOBS * with_jobs
            ],
        ),
        "rules": ("rule who jobs days min", rules),
        "leave": (
            "employee start kind",
            [(one.name, day, "annual") for one in team for day in sorted(one.away)],
        ),
    }
    folder.mkdir()
    for kind, (heading, rows) in tables.items():
        if rows:
            with (folder / f"{kind}.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows([heading.split(), *rows])
    return folder


def worked_in(roster: Any) -> list[Worked]:
    return [
        Worked(
            datetime.fromisoformat(one["start"]),
            datetime.fromisoformat(one["end"]),
            one["name"],
            one["employee"],
        )
        for one in roster["assignments"]
    ]


def faults(team: Sequence[Member], worked: Sequence[Worked], days: Sequence[date]) -> Iterator[str]:
    """What nobody would hand out, over any stretch of days. It shares no code with the app."""
    roles, crews = {one.name: one.role for one in team}, defaultdict(list)
    for one in worked:
        crews[one.start.date(), one.job].append(roles[one.name])
    for day, (job, _, _, heads) in product(days, JOBS):
        yield from ["open place"] * (heads - len(crews[day, job]))
        yield from (f"no {role.lower()}" for role in _LED_BY.get(job, ()) if role not in crews[day, job])
    for member in team:
        own, hours = sorted(one for one in worked if one.name == member.name), defaultdict[date, float](float)
        yield from (
            "short rest" for one, later in pairwise(own) if later.start - one.end < timedelta(hours=11)
        )
        for one in own:
            hours[day := one.start.date()] += one.hours
            if one.job not in member.jobs or day.weekday() not in member.weekdays:
                yield "outside their pattern"
            if day in member.away or not member.first_day <= day <= member.last_day:
                yield "at work while away"
        for week in ([hours.get(day + DAY * n, 0) for n in range(7)] for day in hours):
            yield from ["7 days running"] * all(week) + ["over 60 hours in 7 days"] * (sum(week) > 60)


def counts(worked: Iterable[Worked]) -> tuple[int, int]:
    """The nights and the weekends of one person's work."""
    starts = [(one.start.date(), one.job) for one in worked]
    weekends = {day - DAY * day.weekday() for day, _ in starts if day.weekday() > 4}
    return sum(job == "Night" for _, job in starts), len(weekends)


def _row(folder: Path, seed: int, with_leave: bool, time_limit: float) -> list[object]:
    team, days = draw_month(random.Random(seed), with_leave), [FIRST_DAY + DAY * n for n in range(28)]
    fairshift = partial(measure, "scheduler", "--db", folder / "fairshift.db")
    fairshift("init", "--timezone", "Europe/London")
    fairshift("import", write_tables(folder / "files", team))
    solved = fairshift("solve", "--from", days[0], "--to", days[-1], "--json", "--time-limit", time_limit)
    worked = worked_in(solved.json)
    wrong, over, room = Counter(faults(team, worked, days)), [], 0.0
    equals: dict[object, list[tuple[int, int]]] = defaultdict(list)
    wrong["unmet wish"] = len(solved.json["unmet"])
    for member in (one for one in team if one.hours):
        own, due = (
            [one for one in worked if one.name == member.name],
            (member.hours or 0) * (4 - len(member.away) / 7),
        )
        over.append(sum(one.hours for one in own) - due)
        wrong["a shift from the contract"] += abs(over[-1]) >= max((one.hours for one in own), default=0)
        room += _most_hours(member, due)
        equals[member.kind] += [counts(own)] * (not member.away)
    for group, (at, what) in product(filter(None, equals.values()), enumerate(("nights", "weekends"))):
        wrong[f"equals apart in {what}"] += max(one[at] for one in group) - min(one[at] for one in group) > 1
    bank = {member.name for member in team if not member.hours}
    return [
        seed,
        "yes" if with_leave else "no",
        ", ".join(f"{many} {what}" for what, many in (+wrong).items()) or "nothing",
        f"{min(over):g} to {max(over):g}",
        f"{sum(one.hours for one in worked if one.name in bank):g}",
        f"{max(0, sum(one.hours for one in worked) - room):g}",
        solved.json["status"],
        f"{solved.seconds:.1f}",
    ]


def _most_hours(member: Member, due: float) -> float:
    """The most that their shifts can add up to while they are under a shift over."""
    long, short = (range(28 if set(member.jobs) & jobs else 1) for jobs in (set(_LONG), {*_ALL} - {*_LONG}))
    totals = ((12 * a + 7.5 * b, 12 if a else 7.5) for a, b in product(long, short))
    return max(total for total, shift in totals if total < due + shift)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--time-limit", type=float, default=10)
    options = parser.parse_args(arguments)

    def row(seed: int, with_leave: bool) -> list[object]:
        with tempfile.TemporaryDirectory() as scratch:
            return _row(Path(scratch), seed, with_leave, options.time_limit)

    print_table(_HEADERS, (row(*one) for one in product(range(1, options.seeds + 1), (False, True))))


if __name__ == "__main__":
    from solver.search import warm

    warm()  # so that no row pays for the one-time compilation
    main()
