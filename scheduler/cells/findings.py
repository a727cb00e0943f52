"""Collects what is wrong with some input, so that all of it is reported at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from scheduler import limits
from scheduler.cells.sheet import Address, Row, Sheet
from scheduler.domain.text import count, fold
from scheduler.errors import FairshiftError
from scheduler.platforms import quoted


class Fix(NamedTuple):
    """A flag that settles a doubt one way. With an `example`, the user has to give the rest of its value."""

    flag: str
    value: str = ""
    means: str = ""  # such as `if they are shifts worked`
    example: str = ""

    @classmethod
    def code(cls, cell: str, meaning: object, means: str = "") -> "Fix":
        """The flag that gives a cell that meaning."""
        return cls("--code", f"{cell}={meaning}", means)

    @classmethod
    def codes(cls, cell: str, *meanings: object) -> list["Fix"]:
        """One for each meaning that a cell could have."""
        return [cls.code(cell, meaning) for meaning in meanings]

    @classmethod
    def hours(cls, cell: str, example: object = "09:00-17:00", means: str = "with its hours") -> "Fix":
        """The flag that gives a cell hours, which only the user knows."""
        return cls("--code", f"{cell}=", means, str(example))

    @classmethod
    def column(cls, header: str, ours: str = "", means: str = "") -> "Fix":
        """The flag that takes a column as one of ours, or else leaves it out."""
        return cls("--column", f"{header}={ours}", means or "to leave it out" * (not ours))

    @classmethod
    def kinds(cls, **meanings: str) -> list["Fix"]:
        """An `--as` for each reading of a sheet, from the kind and what it would mean."""
        return [cls("--as", kind.replace("_", "-"), means) for kind, means in meanings.items()]

    @property
    def typed(self) -> tuple[str, str]:
        """The flag and its whole value."""
        return self.flag, self.value + self.example

    def __str__(self) -> str:
        value = self.value + self.example
        shown = pair(*value.rsplit("=", 1)) if "=" in value else quoted(value) if value else ""
        return f"{self.flag} {shown}".strip()


class Doubt(Exception):
    """Something has two readings, or none: why, the flags that would settle it, and where it is."""

    def __init__(self, message: str, *fixes: Fix, place: Address | None = None, cell: str = "") -> None:
        super().__init__(message)
        self.fixes, self.place, self.cell = fixes, place, cell


class Question(NamedTuple):
    """A problem that any one of its fixes settles."""

    text: str
    fixes: tuple[Fix, ...]


@dataclass
class Findings:
    """What an import or an edit has to tell: notes, warnings, and problems that stop it."""

    notes: list[str] = field(default_factory=list)  # how the input was understood
    warnings: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)  # those of the problems that a flag settles
    rows: dict[tuple[Sheet, int], None] = field(default_factory=dict)  # that the problems are in, by number
    refused_names: set[str] = field(default_factory=set)  # a row that refers to one is not wrong itself

    def refuse(self, place: object, message: object, cell: str = "") -> None:
        """Past the limit it stops the work, since the rest is bound to be more of the same."""
        problem = sentence(_with_cell(place, cell), message)
        if isinstance(place, Row | Address):
            self.rows[place.sheet, place.number] = None
        if problem in self.problems[-10:]:  # one row of a grid is read once for each job
            return
        self.problems.append(problem)
        if len(self.problems) >= limits.PROBLEMS:
            self.problems.append("There may be more: the check stopped here.")
            raise self._failure(limits.PROBLEMS)

    def ask(self, place: object, message: str, *fixes: Fix, cell: str = "") -> None:
        """Refuses, with the flag for each reading. At a terminal it becomes a question."""
        text = sentence(_with_cell(place, cell), message)
        if not fixes:
            self.refuse(place, message, cell)
        # A flag without a value, such as --add-people, settles cells that must each be seen.
        elif not (fixes[0].value or fixes[0].example) or all(fixes != one.fixes for one in self.questions):
            *others, last = (f"{fix} {fix.means}".strip() for fix in fixes)
            flags = f"{', '.join(others)}, or {last}" if others else last
            before = len(self.problems)
            link = ", such as" if fixes[0].flag in message else "; add"
            link = " Or add" if message.endswith("?") else link
            self.refuse(place, f"{message}{link} {flags}", cell)
            self.questions += [Question(text, fixes)] * (len(self.problems) - before)

    @contextmanager
    def asking(self, place: object) -> Iterator[None]:
        """Asks about a `Doubt` that is raised within, and goes on."""
        try:
            yield
        except Doubt as doubt:
            self.ask(doubt.place or place, str(doubt), *doubt.fixes, cell=doubt.cell)

    def note(self, place: object, message: str) -> None:
        """Says once how something was understood."""
        if (note := sentence(place, message)) not in self.notes:
            self.notes.append(note)

    def refuse_cell(self, row: Row, column: str, message: object) -> None:
        """Refuses one cell, naming its header and its value."""
        self.refused_names.update(fold(row.cells[name]) for name in ("name", "id") if row.cells.get(name))
        self.rows[row.sheet, row.number] = None
        header, value = row.headers.get(column, column), row.cells.get(column, "")
        cell = f"{header} '{shortened(value)}'" if value else header
        self.refuse(cell if row.sheet.format == "typed" else f"{row}, column {cell}", message)

    def warn(self, row: Row | Address, message: str) -> None:
        """Says what a row does that its author may not expect."""
        typed = row.sheet.format == "typed"
        self.warnings.append(_ended(message) if typed else sentence(row, message))

    def raise_problems(self) -> None:
        """Raises one error that lists them all, if there are any."""
        if self.problems:
            raise self._failure(len(self.problems))

    def _failure(self, amount: int) -> FairshiftError:
        return FairshiftError(
            "\n".join([*self.problems, f"{count(amount, 'problem')}; nothing was changed."])
        )


def _with_cell(place: object, cell: str) -> str:
    return f"{place} '{shortened(cell)}'" if cell else str(place)


def shortened(text: str) -> str:
    """The user's text on one line, short enough for a message."""
    text = text.replace("\n", " ")
    return text if len(text) <= 80 else text[:77] + "..."


def pair(theirs: str, ours: str = "") -> str:
    """The value of `--column` or `--code`, in the quotes that the user's shell takes."""
    word = f"{shortened(theirs)}={ours}"
    return quoted(word) if quoted(word) != word else quoted(" ").replace(" ", word)


def sentence(place: object, message: object) -> str:
    """'place: message.'"""
    return _ended(f"{place}: {message}")


def _ended(text: str) -> str:
    return text if text.endswith(("?", ".")) else text + "."
