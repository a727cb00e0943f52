"""How a kind of table is described. `kinds` holds the six descriptions."""

import re
from collections.abc import Callable, Hashable
from dataclasses import MISSING, dataclass, fields
from functools import cached_property, lru_cache
from typing import Any, Generic

from scheduler.domain.records import R
from scheduler.domain.text import fold
from scheduler.tables.cells.forms import Form


@lru_cache(maxsize=65536)
def header_word(text: str) -> str:
    """The form in which headers are compared: `Start Time`, `start_time` and `startTime` are one."""
    return re.sub(r"[\W_]", "", fold(text[:200]))


def header_words(names: str) -> tuple[str, ...]:
    return tuple(filter(None, map(header_word, names.split(","))))


@dataclass(frozen=True)
class Column:
    name: str
    form: Form
    help: str
    aliases: str = ""  # other headers, separated by commas; of several in one file the earlier wins
    aliases_with_digits: str = ""  # headers that mean this only above numbers or dates
    required: bool = False
    listed: bool = True  # in what `list` writes
    typed: bool = True  # an argument or an option of `add`
    stored_as: str = ""

    @cached_property
    def field(self) -> str:
        return self.stored_as or self.name

    @property
    def option(self) -> str:
        return "--" + self.name.replace("_", "-")

    @cached_property
    def words(self) -> tuple[str, ...]:
        return header_words(f"{self.name},{self.aliases},{self.aliases_with_digits}")

    def needs_digits(self, header: str) -> bool:
        return header_word(header) in header_words(self.aliases_with_digits)


@dataclass(frozen=True, eq=False)
class Kind(Generic[R]):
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
        return {column.name: column for column in self.columns}

    @cached_property
    def listed(self) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if column.listed)

    @cached_property
    def arguments(self) -> tuple[Column, ...]:
        """What `add` takes by position; its other columns are options."""
        return tuple(column for column in self.columns if column.required or column.name == "name")

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """What an empty cell means, by field."""
        return {
            field.name: "" if field.default is MISSING else field.default for field in fields(self.record)
        }

    @property
    def is_timed(self) -> bool:
        return "start" in self.by_name
