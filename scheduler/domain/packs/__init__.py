"""Packs of rules, such as a country's working-time law. Each is a file beside this one, and no code."""

import tomllib
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

from scheduler.domain.records import Days, Rule, Selection
from scheduler.domain.text import fold
from scheduler.domain.time import WEEKDAYS
from scheduler.domain.workplace import Workplace

NONE, BASIC = "none", "basic"
BEFORE_PACKS = ""  # the `law` of a roster that was made before there were any
STANDBY = "standby"  # the tag of jobs that are no work for any pack
OPT_OUT = "opt-out"  # the skill of people who have waived the limit on their average week
NO_ADVICE = "This is not legal advice."


@dataclass(frozen=True, slots=True, kw_only=True)
class Provision(Rule):
    """A rule of a pack. Its `note` names its source, and its id begins with a pack's name and a colon."""

    ignores: tuple[str, ...] = ()  # words for the jobs that are no work for it
    by_start: bool = False  # a count has all of a shift's hours on its first day, as a rota shows them
    by_clock: bool = False  # a shift is on every day of which it takes a minute

    def as_row(self) -> Rule:
        """As a row of the rules table, with no id. One that lists jobs cannot leave any out as well."""
        row = replace(self, id="", jobs=self.jobs if self.jobs.words else Selection(self.ignores, True))
        return Rule(**{field.name: getattr(row, field.name) for field in fields(Rule)})


@dataclass(frozen=True)
class Pack:
    """Some rules, and what they leave unchecked."""

    name: str
    title: str
    rules: tuple[Provision, ...] = ()
    not_checked: tuple[str, ...] = ()


@cache
def names() -> tuple[str, ...]:
    """What the setting `law` may hold."""
    found = (
        one.name.removesuffix(".toml") for one in files(__name__).iterdir() if one.name.endswith(".toml")
    )
    return (*sorted(found), NONE)


def known_pack(text: str) -> str:
    """The name of the pack that is meant. Raises ValueError with the fix."""
    if fold(text) not in names():
        raise ValueError(f"there is no such pack of rules; use one of {', '.join(names())}")
    return fold(text)


@cache
def pack(name: str) -> Pack:
    """One of `names`. Every pack that has rules also has the wishes of `basic`."""
    if name in (NONE, BEFORE_PACKS):
        return Pack(NONE, "no pack of rules")
    data = tomllib.loads(files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))
    rules = [_provision(name, (STANDBY, *data.get("ignores", ())), row) for row in data["rules"]]
    wishes = [rule for rule in pack(BASIC).rules if rule.strength] if name != BASIC else []
    return Pack(name, data["title"], (*rules, *wishes), tuple(data["not_checked"]))


def rules_in_force(workplace: Workplace) -> tuple[Rule, ...]:
    """The rules table, and the pack that the setting `law` names."""
    return (*workplace.rules, *pack(workplace.settings.law).rules)


def is_of_pack(id: str | None) -> bool:
    """Whether a rule's id is of the form that packs keep for themselves."""
    name, colon, _ = fold(id or "").partition(":")
    return bool(colon) and name in names()


def way_out(law: str, reason: str) -> str:
    """The reason why a place is open and, if it names a rule of the pack, how to lift that."""
    if f"rule {law}:" not in reason:
        return reason
    return (
        f"{reason} The pack {law} leaves out jobs with the tag `{STANDBY}`, "
        f"and `fairshift config law {NONE}` turns it off."
    )


def _provision(name: str, ignores: tuple[str, ...], row: dict[str, Any]) -> Provision:
    """The row's cells are spelled as `rule list --csv` spells them."""
    cells: dict[str, Any] = row | {"id": f"{name}:{row['id']}"}
    for column in row.keys() & {"who", "jobs", "other"}:
        cells[column] = Selection(
            tuple(row[column].removeprefix("not ").split(";")), row[column][:4] == "not "
        )
    for column in row.keys() & {"min", "max"}:
        cells[column] = Decimal(str(row[column]))
    if "days" in row:
        cells["days"] = Days(weekdays=tuple(n for n, day in enumerate(WEEKDAYS) if day[:3] in row["days"]))
    if row.get("strength") == "should":
        cells["strength"] = 1
    return Provision(ignores=ignores, **cells)
