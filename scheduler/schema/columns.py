"""How a kind of table is described. `kinds` holds the descriptions."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import MISSING, dataclass, fields
from functools import cached_property, lru_cache
from typing import Any, Generic

from scheduler.cells.forms import Form
from scheduler.cells.languages import plain
from scheduler.cells.sheet import Row, Sheet
from scheduler.domain.records import R


@lru_cache(maxsize=65536)
def header_word(text: str) -> str:
    """The form in which headers are compared: `Start Time`, `start_time` and `startTime` are one."""
    return re.sub(r"[\W_]", "", plain(text[:200]))


def header_words(names: str) -> tuple[str, ...]:
    """Each `header_word` of a list that is separated by commas."""
    return tuple(filter(None, map(header_word, names.split(","))))


@dataclass(frozen=True)
class Column:
    """One column of a table: its headers, its form, and the field of the record that it fills."""

    name: str
    form: Form
    help: str
    aliases: str = ""  # other headers, separated by commas; of several in one file the earlier wins
    aliases_with_digits: str = ""  # headers that mean this only above numbers or dates
    required: bool = False
    listed: bool = True  # in what `list` writes
    typed: bool = True  # an argument or an option of `add`
    stored_as: str = ""
    second_field: str = ""  # for a form that gives a pair of values
    argument: bool = False  # `add` takes it by position although it is not required

    @cached_property
    def field(self) -> str:
        """The record's name for it."""
        return self.stored_as or self.name

    @property
    def option(self) -> str:
        """Its flag on the command line."""
        return "--" + self.name.replace("_", "-")

    @cached_property
    def words(self) -> tuple[str, ...]:
        """Every header that means it, the surest first."""
        return header_words(f"{self.name},{self.aliases},{self.aliases_with_digits}")

    def needs_digits(self, header: str) -> bool:
        """Whether that header means this column only above numbers or dates."""
        return header_word(header) in header_words(self.aliases_with_digits)

    def could_hold(self, cells: Sequence[str]) -> bool:
        """Whether these cells are all empty, or could be meant for this column."""
        filled = list(filter(None, cells))
        return not filled or any(map(self.form.reads, filled))


@dataclass(frozen=True, eq=False)
class Kind(Generic[R]):
    """A kind of table, such as employees: its names, its columns and the record that a row becomes."""

    name: str
    command: str
    noun: tuple[str, str]  # for one row, and for several
    record: type[R]
    columns: tuple[Column, ...]
    key: Callable[[R], Hashable]  # what makes two rows the same row
    aliases: str  # other names of files and sheets
    hints: str = ""  # headers that are ignored, but tell this kind from another

    @cached_property
    def by_name(self) -> dict[str, Column]:
        """Its columns, by their names."""
        return {column.name: column for column in self.columns}

    @cached_property
    def listed(self) -> tuple[Column, ...]:
        """The columns that `list` writes."""
        return tuple(column for column in self.columns if column.listed)

    @cached_property
    def arguments(self) -> tuple[Column, ...]:
        """What `add` takes by position; its other columns are options."""
        return tuple(column for column in self.columns if column.required or column.argument)

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """What an empty cell means, by field."""
        return {
            field.name: "" if field.default is MISSING else field.default for field in fields(self.record)
        }

    @property
    def is_timed(self) -> bool:
        """Whether a row has a start and an end."""
        return "start" in self.by_name


@dataclass(frozen=True)
class Table:
    """Rows of one kind, from one sheet."""

    kind: Kind[Any]
    sheet: Sheet
    rows: Callable[[], Iterator[Row]]  # made as they are read, since there may be millions
    dated: set[str]  # every cell that may hold a date
    is_whole: bool = True  # else it speaks only of some columns or rows, and `--replace` removes none
    is_empty: bool = False  # it has a header, and nothing below it
