"""The demos' workplaces, one folder of CSV files each. All their people and ratings are made up.

In a file, `{day[3]}` stands for the date three days after the Monday on which the demo begins.
"""

from datetime import date
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from scheduler.domain.time import DAY
from scheduler.files.atomic import write_atomically

_DAYS_NAMED = 28  # in the files


class Sample(NamedTuple):
    """A made-up workplace."""

    folder: str
    weeks: int  # how many its demo plans
    about: str


CARE_HOME = Sample(
    "care-home", 1, "A week at a small care home, with part-timers, a night worker and a bank carer"
)
KINDS = {
    sample.folder: sample
    for sample in (
        Sample("ward", 4, "Four weeks on a hospital ward, with seniors, a trainee and a bank nurse"),
        Sample("shop", 1, "A week in a shop, planned by the hour, with keyholders and students"),
        Sample("factory", 3, "Three weeks in a factory, whose three crews rotate"),
        Sample("on-call", 4, "Four weeks of on-call for a team of engineers, with a senior as backup"),
        Sample("volunteers", 4, "Four weeks at a food bank, whose volunteers say when they are free"),
    )
}


def write_sample(sample: Sample, folder: Path, monday: date) -> list[Path]:
    """Write a sample's files into the folder, with its jobs repeating from that Monday on."""
    days = [monday + DAY * offset for offset in range(_DAYS_NAMED)]
    written = []
    for source in sorted((files(__name__) / sample.folder).iterdir(), key=lambda source: source.name):
        written.append(folder / source.name)
        write_atomically(written[-1], source.read_text(encoding="utf-8").format(day=days).encode())
    return written
