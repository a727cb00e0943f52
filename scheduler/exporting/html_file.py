"""A roster as one web page that needs nothing else, and that reads without its script."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from scheduler.domain import verdict
from scheduler.domain.roster import Shift
from scheduler.domain.tally import regulars
from scheduler.domain.text import Number, listed, number
from scheduler.domain.time import day_label
from scheduler.exporting import palette
from scheduler.exporting.audience import OPEN, RosterCopy, breach_text, dates_text, open_text
from scheduler.exporting.counts import count_columns
from scheduler.exporting.timeline import timelines

_FEW_DAYS = 3  # a note that is on no more days than this says which


def render(copy: RosterCopy) -> bytes:
    """The copy as the content of an .html file."""
    compared = {person.name for person in regulars(copy.roster)}
    return fill(
        "page.html",
        copy=copy,
        roster=copy.roster,
        timelines=timelines(copy),
        counts=count_columns(copy, copy.people),
        compared=[person for person in copy.ranking if person.name in compared],
        notes=job_notes(shift for shifts in copy.grid.values() for shift in shifts),
        # The filter goes by position, so that no name ends up in an attribute or a selector.
        positions={OPEN: "open"} | {name: index for index, name in enumerate(copy.holders)},
        colour=partial(colour, copy.job_numbers),
        clock=cache(copy.clock),
    )


def fill(template: str, **values: object) -> bytes:
    """One of the templates in page/, filled in. Every value is escaped."""
    environment = Environment(
        loader=PackageLoader("scheduler.exporting", "page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(number=number, day=day_label, dates=dates_text, percent_of=_percent)
    environment.globals.update(OPEN=OPEN, palette=palette, words=verdict)
    environment.globals.update(open_text=open_text, breach_text=breach_text)
    return environment.get_template(template).render(**values).encode()


def colour(job_numbers: dict[str, int], holder: str, shift: Shift) -> str:
    """The CSS class that colours a person's shift, or a shift's open places."""
    if holder == OPEN:
        return "optional" if shift.optional else "open"
    return f"c{job_numbers[shift.name] % len(palette.JOBS)}"


def job_notes(shifts: Iterable[Shift]) -> list[tuple[str, str]]:
    """Each different note once, after the job that it is for: ('Early (Ward A), Tue 5 Jan', 'Bring keys')."""
    days = defaultdict(set)
    for shift in shifts:
        if shift.note:
            days[shift.name + f" ({shift.location})" * bool(shift.location), shift.note].add(shift.day)
    return [
        (job if len(on) > _FEW_DAYS else f"{job}, {listed([day_label(day) for day in sorted(on)])}", note)
        for (job, note), on in sorted(days.items())
    ]


def _percent(value: Number, most: Number) -> float:
    return round(min(max(100 * float(value) / float(most), 0), 100), 2) if most else 0
