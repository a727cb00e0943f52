"""A year of scheduled runs for the care home of `benchmarks.care_home`, with sickness, leavers and joiners.

python -m benchmarks.year [--carry-over 4] [--periods 13] [--time-limit 6] [--seed 1]

Everybody takes five weeks of leave. Equals have the same role, contract and pattern. Their nights and
weekends are compared for the days that they were there, so leavers and joiners are among them. Periods
differ in how many nights a group has, so its nights are also compared period by period.
"""

import argparse
import random
import tempfile
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from benchmarks.care_home import (
    DAY,
    FIRST_DAY,
    Member,
    Worked,
    counts,
    draw_team,
    faults,
    worked_in,
    write_tables,
)
from benchmarks.measure import in_process, print_table

_FALLS_SICK = 0.006  # for each person and day; it lasts one to three days
_IS_REPLACED = 4 / 365  # for the team and each day
_NOTICE = 28 * DAY
_HEADERS = (
    "carry_over", "Rosters", "Wrong", "Balances", "Equals apart: hours", "nights", "by period", "weekends",
    "Bank hours", "Sick days with a shift", "Places changed for each", "Most for one sickness",
)  # fmt: skip


class _Year:
    """The same seed gives the same people and events, whatever the rosters."""

    def __init__(self, folder: Path, options: argparse.Namespace) -> None:
        self._folder, self._random, self._time_limit = folder, random.Random(options.seed), options.time_limit
        self.days = [FIRST_DAY + DAY * n for n in range(28 * options.periods)]
        self.team = draw_team(self._random)
        weeks = [self.days[at : at + 7] for at in range(0, len(self.days), 7)]
        for member in self.team:
            taken = self._random.sample(weeks, round(len(weeks) * 5 / 52)) if member.hours else ()
            member.away = {day for week in taken for day in week}
        self.sick_days_with_a_shift = 0
        self.changes: list[int] = []
        self.command("init", "--timezone", "Europe/London")
        self.command("import", write_tables(folder / "team", self.team))

    def command(self, *words: object) -> Any:
        return in_process("--db", self._folder / "fairshift.db", *words)

    def live(self, day: date) -> None:
        if (day - FIRST_DAY).days % 28 == 0:
            self._run(day)
        for member in [one for one in self.team if one.first_day <= day <= one.last_day]:
            if self._random.random() < _FALLS_SICK:
                days = [day + DAY * n for n in range(self._random.randint(1, 3))]
                if member.away.isdisjoint(days):
                    self._fall_sick(member, days)
        if self._random.random() < _IS_REPLACED:
            self._replace(
                self._random.choice([m for m in self.team if m.hours and m.last_day == date.max]), day
            )

    def _replace(self, leaver: Member, day: date) -> None:
        leaver.last_day = max(leaver.first_day, day) + _NOTICE
        self.command("employee", "edit", leaver.name, "--last-day", leaver.last_day, "--as-of", day)
        first, name = leaver.last_day + DAY, f"{leaver.role} {len(self.team) + 1}"
        self.team.append(replace(leaver, name=name, first_day=first, last_day=date.max, away=set()))
        self.command(
            "import", write_tables(self._folder / name, self.team[-1:], with_jobs=False), "--as-of", day
        )

    def _fall_sick(self, member: Member, days: list[date]) -> None:
        """They call the afternoon before, and a night that they are working then is finished."""
        member.away.update(days)
        self.command("leave", "add", member.name, f"{days[0]} 07:30", "--end", days[-1], "--kind", "sick")
        before = set(self.worked(newest=1))
        self._run(days[0] - DAY, "15:00") if (days[0] - FIRST_DAY).days % 28 else self._run(days[0], "00:00")
        if taken := before - set(self.worked(newest=1)):
            self.sick_days_with_a_shift += sum(
                one.name == member.name and one.start.date() in days for one in taken
            )
            self.changes.append(len(taken))

    def _run(self, day: date, clock: str = "00:00") -> None:
        every = "--every", "4weeks", "--ahead", 0
        self.command("run", *every, "--as-of", f"{day} {clock}", "--time-limit", self._time_limit)

    def worked(self, newest: int = 0) -> list[Worked]:
        """The places of the published rosters, or of the latest ones."""
        rosters = self.command("roster", "list", "--json")
        published = sorted((one["from"], one["roster"]) for one in rosters if one["published"])
        shown = (self.command("roster", "show", number, "--json") for _, number in published[-newest:])
        return [one for roster in shown for one in worked_in(roster)]


def _nights_apart(equals: list[Member], worked: list[Worked], days: list[date]) -> float:
    """The spread of what they had beyond their part of each period's nights, by their days in it."""
    nights = Counter((one.name, one.start.date()) for one in worked if one.job == "Night")
    beyond = defaultdict[str, float](float)
    for period in (days[at : at + 28] for at in range(0, len(days), 28)):
        had = {one.name: sum(nights[one.name, day] for day in period) for one in equals}
        there = {
            m.name: sum(m.first_day <= day <= m.last_day and day not in m.away for day in period)
            for m in equals
        }
        for name in had:
            beyond[name] += had[name] - sum(had.values()) * there[name] / (sum(there.values()) or 1)
    return max(beyond.values()) - min(beyond.values())


def _row(folder: Path, carry_over: int, options: argparse.Namespace) -> list[object]:
    year = _Year(folder, options)
    year.command("config", "carry_over", carry_over)
    year.command("config", "notice_hours", 0)  # the bank is called whenever somebody falls sick
    for day in year.days:
        year.live(day)
    worked, report = year.worked(), year.command("report", "--json")
    balances = {one["name"]: one["balance"] for one in report["employees"] if one["balance"] is not None}
    equals: dict[object, list[tuple[str, int, int, int]]] = defaultdict(list)
    for member in (one for one in year.team if one.name in balances):
        there = sum(
            member.first_day <= day <= member.last_day and day not in member.away for day in year.days
        )
        equals[member.kind].append(
            (member.name, there, *counts(one for one in worked if one.name == member.name))
        )
    stayers = {one.name for one in year.team if one.first_day == FIRST_DAY and one.last_day >= year.days[-1]}
    apart = [0.0, 0.0, 0.0]
    for group in equals.values():
        days, *totals = (sum(figures) for figures in [*zip(*group, strict=True)][1:])
        spreads = [[balances[name] for name, *_ in group if name in stayers] or [0]]
        spreads += [
            [had[at] - total * there / days for _, there, *had in group] for at, total in enumerate(totals)
        ]
        apart = [max(most, max(each) - min(each)) for most, each in zip(apart, spreads, strict=True)]
    apart.insert(
        2, max(_nights_apart([m for m in year.team if m.kind == kind], worked, year.days) for kind in equals)
    )
    wrong = Counter(faults(year.team, worked, year.days))
    return [
        carry_over,
        len(year.command("roster", "list", "--json")),
        ", ".join(f"{many} {what}" for what, many in wrong.items()) or "nothing",
        f"{min(balances.values()):.0f} to {max(balances.values()):.0f}",
        *(f"{one:.1f}" for one in apart),
        f"{sum(one.hours for one in worked if one.name not in balances):.0f}",
        year.sick_days_with_a_shift,
        f"{sum(year.changes) / max(1, year.sick_days_with_a_shift):.2f}",
        max(year.changes, default=0),
    ]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--carry-over", type=int, nargs="+", default=[4], help="a year for each")
    parser.add_argument("--periods", type=int, default=13, help="of four weeks")
    parser.add_argument("--time-limit", type=float, default=6)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the databases")
    options = parser.parse_args(arguments)

    def row(root: Path, carry_over: int) -> list[object]:
        (folder := root / str(carry_over)).mkdir(parents=True)
        return _row(folder, carry_over, options)

    with tempfile.TemporaryDirectory() as scratch:
        print_table(_HEADERS, (row(options.keep or Path(scratch), one) for one in options.carry_over))


if __name__ == "__main__":
    main()
