"""A roster as one web page that needs nothing else, and that reads without its script."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from scheduler.domain import verdict
from scheduler.domain.roster import Shift
from scheduler.domain.text import Number, number
from scheduler.domain.time import day_label
from scheduler.files.writers import palette
from scheduler.files.writers.audience import OPEN, RosterCopy
from scheduler.files.writers.timeline import timelines


def render(copy: RosterCopy) -> bytes:
    def colour(holder: str, shift: Shift) -> str:
        return "open" if holder == OPEN else f"c{copy.job_numbers[shift.name] % len(palette.JOBS)}"

    page = _environment().get_template("page.html")
    return page.render(
        copy=copy,
        roster=copy.roster,
        timelines=timelines(copy),
        # The filter goes by position, so that no name ends up in an attribute or a selector.
        positions={OPEN: "open"} | {person.name: index for index, person in enumerate(copy.people)},
        colour=colour,
        clock=cache(copy.clock),
    ).encode()


def _percent(value: Number, most: Number) -> float:
    return round(min(100 * float(value) / float(most), 100), 2) if most else 0


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("scheduler.files.writers", "page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(number=number, day=day_label, percent_of=_percent)
    environment.globals.update(OPEN=OPEN, palette=palette, words=verdict)
    return environment
