"""Which person or job a manager means by what they typed. A part of a name will do if it fits only one."""

from collections.abc import Callable, Iterable, Sequence
from datetime import tzinfo
from typing import TypeVar

from scheduler.domain.roster import Shift
from scheduler.domain.text import did_you_mean, fold, listed
from scheduler.errors import FairshiftError

T = TypeVar("T")
_MOST_NAMED = 12


def fitting(typed: str, choices: Sequence[T], spellings: Callable[[T], Iterable[str]]) -> list[T]:
    """The choices that fit best: by a whole spelling, whole words, a word's start, or else any part."""
    part = fold(typed)
    tests: list[Callable[[str], bool]] = [
        lambda text: part == text,
        lambda text: f" {part} " in f" {text} ",
        lambda text: f" {part}" in f" {text}",
        lambda text: part in text,
    ]
    for test in tests if part else ():
        if found := [one for one in choices if any(test(fold(text)) for text in spellings(one))]:
            return found
    return []


def person_named(typed: str, names: Iterable[str]) -> str:
    """The one name that fits. Refuses none or several, with the candidates."""
    names = list(dict.fromkeys(names))
    found = fitting(typed, names, lambda name: [name])
    if len(found) == 1:
        return found[0]
    if found:
        raise FairshiftError(f"'{typed}' could be {listed(found, _MOST_NAMED)}. Give more of the name.")
    words = {word: name for name in names for word in name.split()}
    close = did_you_mean(typed, names) or did_you_mean(typed, words)
    team = f"the team is {listed(names, _MOST_NAMED)}." if names else "see `fairshift employee list`."
    raise FairshiftError(f"There is no employee named '{typed}': {close or team}")


def job_spellings(shift: Shift, zone: tzinfo) -> list[str]:
    """What may be typed for a job of a known day: 'Desk', 'Desk (North)', 'Desk 09:00' or its id."""
    places = [f"{shift.name} ({shift.location})", f"{shift.name} {shift.location}"] if shift.location else []
    clock = "-".join(f"{edge.astimezone(zone):%H:%M}" for edge in (shift.start, shift.end))
    times = (
        [f"{text} {clock}" for text in (shift.name, *places)]
        if shift.hourly
        else [f"{shift.name} {clock[:5]}"]
    )
    return [shift.name, shift.job, shift.key, *places, *times]


def shortest_spelling(shift: Shift, others: Sequence[Shift], zone: tzinfo) -> str:
    """The plainest word that means this job and none of the `others` of its day."""
    taken = {fold(text) for other in others if other.key != shift.key for text in job_spellings(other, zone)}
    name, job, key, *longer = job_spellings(shift, zone)
    return next((text for text in (name, *longer, job) if fold(text) not in taken), key)
