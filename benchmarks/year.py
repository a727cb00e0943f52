"""A year of scheduled runs for 20 made-up people, with sickness, joiners and leavers.

python -m benchmarks.year [--fairness burden] [--carry-over 0 8] [--weeks 52] [--time-limit 1] [--seed 1]
"""

import argparse
import json
import random
import statistics
import sys
import tempfile
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from datetime import date, datetime, time, timedelta
from itertools import product
from pathlib import Path
from typing import Any

from benchmarks.liveable import STAFF_SET_UP
from benchmarks.measure import print_table
from benchmarks.year_audit import DAY, MOST_DAYS, MOST_HOURS, REST_HOURS, ZONE, Member, Worked, broken_rules
from scheduler.cli.main import main as fairshift

_FIRST_DAY = date(2027, 1, 4)
_PEOPLE = 20
_SHIFTS = {"Early": ("06:00", "14:00", 5), "Late": ("14:00", "22:00", 4), "Night": ("22:00", "06:00", 2)}
_CONTRACT = 30.8  # hours a week: an equal part of those shifts
_FALLS_SICK = 0.006  # for each person and day; it lasts one to three days
_IS_REPLACED = 5 / 365  # for the team and each day, with three days' notice
_HEADERS = (
    "fairness", "carry_over", "Rosters", "Broken rules", "Open places", "Lowest", "Highest",
    "Standard deviation", "Hours over due", "Nights", "Weekends",
    "Sick days with a job", "Places changed for each", "Most for one sickness",
)  # fmt: skip


class _Year:
    """The same seed gives the same people and events, whatever the rosters."""

    def __init__(self, database: Path, seed: int, time_limit: float, fairness: str) -> None:
        self._contract = ("--contract-hours", _CONTRACT) if fairness == "burden" else ()
        self._database, self._random, self._time_limit = database, random.Random(seed), time_limit
        self.team: list[Member] = []
        self.sick_days_with_a_job = 0
        self.changes: list[int] = []

    def command(self, *words: object) -> Any:
        """Runs a command in this process, and returns its JSON."""
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
            try:
                with redirect_stdout(output), redirect_stderr(errors):
                    fairshift(["--db", str(self._database), *map(str, words)])
            except SystemExit as stop:
                if stop.code not in (0, 3):
                    errors.seek(0)
                    sys.exit(f"{words} failed: {errors.read()}")
            output.seek(0)
            return json.load(output) if "--json" in words else None

    def set_up(self, carry_over: int) -> None:
        self.command("init", "--timezone", ZONE.key)
        self.command("config", "rest_hours", REST_HOURS)
        self.command("config", "carry_over", carry_over)
        for name, (start, end, people) in _SHIFTS.items():
            self.command(
                "job", "add", name, f"{_FIRST_DAY} {start}", end, "--people", people, "--repeat", "daily"
            )
        for _ in range(_PEOPLE):
            self._hire(_FIRST_DAY)
        for words in STAFF_SET_UP if self._contract else ():
            self.command(*words)

    def live(self, day: date) -> None:
        for member in [one for one in self.team if one.first_day <= day <= one.last_day]:
            if self._random.random() < _FALLS_SICK and day not in member.sick:
                self._fall_sick(member, [day + DAY * n for n in range(self._random.randint(1, 3))])
        replaced = self._random.random() < _IS_REPLACED
        if replaced:
            leaver = self._random.choice([one for one in self.team if one.last_day == date.max])
            leaver.last_day = max(leaver.first_day, day + 3 * DAY)
            self.command("employee", "edit", leaver.name, "--last-day", leaver.last_day)
            self._hire(leaver.last_day + DAY)
        if replaced or day.weekday() == 0:
            self._run(day)

    def _hire(self, day: date) -> None:
        member = Member(f"Person {len(self.team) + 1}", day)
        self.team.append(member)
        limits = ("--budget", 40, "--max-hours-per-week", MOST_HOURS, "--max-days-in-a-row", MOST_DAYS)
        self.command("employee", "add", member.name, "--first-day", day, *limits, *self._contract)
        for shift in _SHIFTS:
            liking = self._random.randint(2, 10)
            self.command("rating", "add", member.name, shift, "--satisfaction", liking)
            for weekend in ("saturday", "sunday"):
                less = self._random.randint(0, liking)
                self.command("rating", "add", member.name, shift, "--day", weekend, "--satisfaction", less)

    def _fall_sick(self, member: Member, days: list[date]) -> None:
        self._run(days[0])
        member.sick.update(days)
        # They call before the early shift, so a night that they are working then is finished.
        self.command("leave", "add", member.name, f"{days[0]} 06:00", "--end", days[-1])
        before = {(one.name, one.start) for one in self.worked()}
        self._run(days[0])
        taken = before - {(one.name, one.start) for one in self.worked()}
        own = {start.date() for name, start in taken if name == member.name and start.date() in days}
        if taken:
            self.sick_days_with_a_job += len(own)
            self.changes.append(len(taken))

    def _run(self, day: date) -> None:
        self.command("run", "--every", "week", "--as-of", f"{day} 05:00", "--time-limit", self._time_limit)

    def rosters(self) -> list[Any]:
        return list(self.command("roster", "list", "--json"))

    def published(self, newest: int | None = None) -> Iterator[Any]:
        """The JSON of the published rosters, or of those of the latest weeks."""
        published = sorted((one["from"], one["roster"]) for one in self.rosters() if one["published"])
        for _, number in published[-newest if newest else 0 :]:
            yield self.command("roster", "show", number, "--json")

    def worked(self, newest: int | None = 2) -> Iterator[Worked]:
        """The places of those rosters."""
        for roster in self.published(newest):
            for place in roster["assignments"]:
                start, end = (datetime.fromisoformat(place[edge]) for edge in ("start", "end"))
                yield Worked(place["employee"], start, end, place["satisfaction"])


def _counts(year: _Year, stayers: list[Member]) -> list[str]:
    """The ranges of hours over due, nights and weekends, over all published rosters."""
    names = {member.name for member in stayers}
    balances, nights, weekends = (dict.fromkeys(names, 0.0) for _ in range(3))
    for person in (one for roster in year.published() for one in roster["employees"] if one["name"] in names):
        balances[person["name"]] += (
            0 if person["due_hours"] is None else person["hours"] - person["due_hours"]
        )
        nights[person["name"]] += person["nights"]
        weekends[person["name"]] += person["weekends"]
    ranges = (balances.values(), nights.values(), weekends.values())
    return [f"{min(each):.0f} to {max(each):.0f}" if any(each) else "-" for each in ranges]


def _row(folder: str, fairness: str, carry_over: int, options: argparse.Namespace) -> list[object]:
    database = Path(folder, f"{fairness}-{carry_over}.db")
    year, days = _Year(database, options.seed, options.time_limit, fairness), 7 * options.weeks
    year.set_up(carry_over)
    for offset in range(days):
        year.live(_FIRST_DAY + DAY * offset)
    worked, end = list(year.worked(None)), datetime.combine(_FIRST_DAY + timedelta(days), time(), ZONE)
    broken = list(broken_rules(year.team, worked))
    print(*broken, sep="\n", end="\n" * bool(broken), file=sys.stderr)
    stayers = [member for member in year.team[:_PEOPLE] if member.last_day == date.max]
    totals = [  # scaled up for their sick days
        sum(one.satisfaction for one in worked if one.name == member.name and one.start < end)
        * days
        / (days - len(member.sick))
        for member in stayers
    ]
    rosters = year.rosters()
    return [
        fairness,
        carry_over,
        len(rosters),
        len(broken),
        sum(one["open_places"] for one in rosters if one["published"]),
        *(f"{figure:.0f}" for figure in (min(totals), max(totals), statistics.pstdev(totals))),
        *_counts(year, stayers),
        year.sick_days_with_a_job,
        f"{sum(year.changes) / max(1, year.sick_days_with_a_job):.2f}",
        max(year.changes, default=0),
    ]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--fairness", nargs="+", choices=["points", "burden"], default=["points", "burden"])
    parser.add_argument("--carry-over", type=int, nargs="+", default=[0, 8])
    parser.add_argument("--weeks", type=int, default=52)
    parser.add_argument("--time-limit", type=float, default=1)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as scratch:
        runs = product(options.fairness, options.carry_over)
        print_table(_HEADERS, (_row(scratch, fairness, n, options) for fairness, n in runs))


if __name__ == "__main__":
    main()
