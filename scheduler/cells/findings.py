"""Collects what is wrong with some input, so that all of it is reported at once."""

from dataclasses import dataclass, field

from scheduler import limits
from scheduler.cells.sheet import Address, Row
from scheduler.domain.text import count, fold
from scheduler.errors import FairshiftError
from scheduler.platforms import quoted


@dataclass
class Findings:
    """What an import or an edit has to tell: notes, warnings, and problems that stop it."""

    notes: list[str] = field(default_factory=list)  # how the input was understood
    warnings: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    refused_names: set[str] = field(default_factory=set)  # a row that refers to one is not wrong itself

    def refuse(self, place: object, message: object) -> None:
        """Past the limit it stops the work, since the rest is bound to be more of the same."""
        problem = sentence(place, message)
        if problem in self.problems[-10:]:  # one row of a grid is read once for each job
            return
        self.problems.append(problem)
        if len(self.problems) >= limits.PROBLEMS:
            self.problems.append("There may be more: the check stopped here.")
            raise self._failure(limits.PROBLEMS)

    def refuse_cell(self, row: Row, column: str, message: object) -> None:
        """Refuses one cell, naming its header and its value."""
        self.refused_names.update(fold(row.cells[name]) for name in ("name", "id") if row.cells.get(name))
        header, value = row.headers.get(column, column), row.cells.get(column, "")
        cell = f"{header} '{shortened(value)}'" if value else header
        self.refuse(cell if row.sheet.format == "typed" else f"{row}, column {cell}", message)

    def warn(self, row: Row | Address, message: str) -> None:
        """Notes that a row was read, but perhaps not as it was meant."""
        typed = row.sheet.format == "typed"
        self.warnings.append(sentence("Warning" if typed else f"Warning: {row}", message))

    def raise_problems(self) -> None:
        """Raises one error that lists them all, if there are any."""
        if self.problems:
            raise self._failure(len(self.problems))

    def _failure(self, amount: int) -> FairshiftError:
        return FairshiftError(
            "\n".join([*self.problems, f"{count(amount, 'problem')}; nothing was changed."])
        )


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
    text = f"{place}: {message}"
    return text if text.endswith(("?", ".")) else text + "."
