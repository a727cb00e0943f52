"""What the command says about its files. Flags are data, so that answers and memory can add to them."""

import re
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from datetime import date

from scheduler.cells.dates import ORDERS, DateOrder, parse_date
from scheduler.cells.forms import parse_lengths
from scheduler.cells.sheet import Area
from scheduler.cells.typed import reading
from scheduler.domain.text import did_you_mean, fold
from scheduler.errors import FairshiftError
from scheduler.importing.aliases import Renames, kind_named
from scheduler.schema.columns import header_word
from scheduler.schema.kinds import KINDS

Flag = tuple[str, str]  # such as ("--code", "N=off"); a flag without a value has ""

ROSTER = "roster"
_SHAPES = {
    ROSTER: "rota", "ranks": "rank ranking", "skills": "skill", "demand": "need", "availability": "poll",
}  # fmt: skip


@dataclass(frozen=True)
class Options:
    """The flags as they were given, and what they mean."""

    flags: tuple[Flag, ...] = ()
    kind: str = ""  # `--as`: the name of a table or of a shape
    renames: Renames = field(default_factory=Renames)
    codes: dict[str, str] = field(default_factory=dict)  # meanings, by the code as it was typed
    order: DateOrder | None = None
    first_day: date | None = None
    sheets: tuple[str, ...] = ()
    people: Area | None = None
    shifts: Area | None = None
    days: Area | None = None
    length: str = ""
    encoding: str | None = None
    employee: str = ""
    add_people: bool = False
    replace: bool = False
    force: bool = False
    repeat: bool = False
    learns: bool = True  # with `repeat`, the habits that a rota shows

    @classmethod
    def of(cls, flags: Iterable[Flag]) -> "Options":
        """Of two values for one thing, the later holds. Raises FairshiftError with the fix."""
        latest = {(flag, _subject(flag, value)): value for flag, value in flags}
        flags = tuple((flag, value) for (flag, _), value in latest.items())
        said = dict(flags)
        order = next((one for one in ORDERS if one == said.get("--date-order")), None)
        with reading(said.get("--from", ""), "--from"):
            first_day = parse_date(said["--from"], order) if "--from" in said else None
        with reading(said.get("--length", ""), "--length"):
            parse_lengths(said.get("--length", "1"))
        if "--people" in said and "--shifts" in said:
            raise FairshiftError("Give --people where the cells hold shifts, or else --shifts, but not both.")
        return cls(
            flags,
            _kind_asked(said["--as"]) if "--as" in said else "",
            Renames(value for flag, value in flags if flag == "--column"),
            dict(_code(value) for flag, value in flags if flag == "--code"),
            order,
            first_day,
            tuple(value for flag, value in flags if flag == "--sheet"),
            _area(said, "--people"),
            _area(said, "--shifts"),
            _area(said, "--days"),
            said.get("--length", ""),
            said.get("--encoding"),
            said.get("--employee", ""),
            "--add-people" in said,
            "--replace" in said,
            "--force" in said,
            "--repeat" in said,
            "--no-rules" not in said,
        )

    @property
    def side(self) -> Area | None:
        """The cells that name a grid's lines."""
        return self.people or self.shifts

    def meaning(self, cell: str, others: Container[str] = ()) -> str:
        """What `--code` says of a cell, in any capitals; but not `M` of `m`, if `others` has both."""
        alike = (code for code in self.codes if fold(code) == fold(cell) and code not in others)
        return self.codes.get(cell) or self.codes.get(next(alike, ""), "")


def _subject(flag: str, value: str) -> str:
    """What a flag that can be repeated is about."""
    return value.rpartition("=")[0] if flag == "--code" else value if flag in ("--column", "--sheet") else ""


def _code(option: str) -> tuple[str, str]:
    code, equals, meaning = option.rpartition("=")
    if not equals or not code.strip():
        raise FairshiftError(f"--code '{option}': write CODE=MEANING, such as --code E=06:00-14:00.")
    meaning = re.sub(r"\b(1[0-2]:[0-9]{2}) ?- ?\1$", r"\1h-\1h", meaning.strip())  # 24 hours, and not 12
    return " ".join(code.split()), meaning or "off"


def _area(said: dict[str, str], flag: str) -> Area | None:
    with reading(said.get(flag, ""), flag):
        return Area.parse(said[flag].strip()) if flag in said else None


def _kind_asked(word: str) -> str:
    if kind := kind_named(word):
        return kind.name
    for name, others in _SHAPES.items():
        if header_word(word) in (name, *others.split()):
            return name
    names = list(dict.fromkeys([*(kind.name.replace("_", "-") for kind in KINDS), *_SHAPES]))
    hint = did_you_mean(word, names) or f"use one of {', '.join(names)}."
    raise FairshiftError(f"--as '{word}' is not a kind of table: {hint}")
