"""Which roster, person or job a manager means, and who is at work. A part of a name will do if it fits one.

These are asked all day long, so this loads nothing of planning.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from typing import TypeVar

from scheduler.domain.records import Employee, Job, Leave
from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import Gap, Place, Roster, Shift
from scheduler.domain.text import did_you_mean, fold, listed
from scheduler.domain.time import DAY, Period
from scheduler.domain.workplace import known_name
from scheduler.errors import FairshiftError
from scheduler.period.published import as_worked, day_of, names_today, places_today, reach
from scheduler.storage.store import Store

T = TypeVar("T")
_MOST_NAMED = 12


def pick(store: Store, number: int | None = None, day: date | None = None, unmet: bool = True) -> Roster:
    """The roster with that number, else the one published for that day, else the newest not undone."""
    if number is not None and day is not None:
        raise FairshiftError("Give a roster's number or --date, not both.")
    if day is not None:
        published = store.headings("published", Period(day, day))
        if not published:
            raise FairshiftError(f"No roster is published for {day}. See `fairshift roster list`.")
        number = published[0].number
    elif number is None:
        headings = store.headings()
        if not headings:
            raise FairshiftError("There is no roster yet. Make one with `fairshift solve`.")
        standing = [one for one in headings if one.state != "superseded"]
        number = (standing or headings)[-1].number
    roster = store.roster(number, unmet)
    if roster is None:
        raise FairshiftError(f"There is no roster {number}. See `fairshift roster list`.")
    return roster


def published_in(store: Store, days: Period, unmet: bool = True) -> list[Roster]:
    """The published rosters that have any of these days, in order."""
    return [
        pick(store, one.number, unmet=unmet)
        for one in sorted(store.headings("published", days), key=lambda one: one.period)
    ]


def days_asked(first: date | None, last: date | None) -> Period:
    """What --from and --to allow."""
    if first and last and last < first:
        raise FairshiftError(f"--to {last} is before --from {first}. Swap them.")
    return Period(first or date.min, last or date.max)


def covering(store: Store, day: date) -> Roster | None:
    """The roster published for a day, else the newest draft of it, if there is any."""
    found = store.headings("published", Period(day, day)) or store.headings("draft", Period(day, day))
    return pick(store, found[-1].number) if found else None


def no_roster_for(store: Store, day: date) -> FairshiftError:
    """The error for a day that no roster covers. It names the nearest periods that have one."""
    periods = {one.period for one in store.headings() if one.state != "superseded"}
    near = sorted(sorted(periods, key=lambda one: min(abs(one.first - day), abs(one.last - day)))[:3])
    others = f" There are rosters for {listed([str(one) for one in near])}." if near else ""
    return FairshiftError(f"No roster covers {day}.{others} Make one with `fairshift solve`.")


def name_in(store: Store, roster: Roster, typed: str, also: Sequence[str] = ()) -> str:
    """The name as the roster has it, or one of `also`. A name means whoever has it today, if anybody does."""
    employees = store.records(Employee)
    saved = {fold(now): then for then, now in names_today(roster, employees).items()}
    today = names_today(roster, employees).values()
    everybody = [*(one.name for one in employees), *today, *also, *saved.values()]
    typed = known_name(typed, everybody, f" in roster {roster.number}")
    if fold(typed) in saved:
        return saved[fold(typed)]
    if fold(typed) not in map(fold, also) and any(fold(one.name) == fold(typed) for one in employees):
        raise FairshiftError(
            f"{typed} is not in roster {roster.number}. Solve its period again to include them."
        )
    return known_name(typed, [*also, *saved.values()], f" in roster {roster.number}")


def remove(store: Store, roster: Roster, force: bool) -> None:
    """Removes a roster. A published one needs `force`."""
    if roster.state == "published" and not force:
        raise FairshiftError(
            f"Roster {roster.number} is published: it records who works from {roster.period}.\n"
            "To replace it, solve that period again with --publish.\nTo remove it all the same, add --force."
        )
    store.remove_roster(roster.number)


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


@dataclass(frozen=True)
class AtWork:
    """Places of the published rosters, under today's names and in order of time."""

    day: date | None  # None for all that are to come
    name: str | None  # None for everybody
    places: list[tuple[Roster, Place]]
    clashes: list[Place]  # those of the places that overlap their holder's leave
    gaps: list[Gap]
    is_published: bool  # whether any roster is, for the day or days


def who(store: Store, day: date | None, employee: str | None, now: datetime) -> AtWork:
    """Who works on a day, by default today; or, with no day, the shifts of one person that have not ended."""
    workplace = store.workplace(Employee, Job, Leave)
    zone, employees = workplace.settings.zone, workplace.employees
    if day is None and employee is None:
        day = day_of(now, zone)
    days = Period(day, day) if day else Period(day_of(now, zone), date.max)
    rosters = published_in(store, Period(days.first - DAY * reach(workplace), days.last), unmet=False)
    rostered = (name for roster in rosters for name in names_today(roster, employees).values())
    name = None if employee is None else person_named(employee, [*(one.name for one in employees), *rostered])

    def is_asked(shift: Shift) -> bool:
        return day in shift.days(zone) if day else shift.end > now

    def is_on_leave(place: Place) -> bool:
        own = (leave for leave in workplace.leave if leave.employee == place.employee)
        return any(any(occurrences(leave, zone, place.shift.start, place.shift.end)) for leave in own)

    places = [
        (roster, place)
        for roster in rosters
        for place in as_worked(places_today(roster, employees))
        if name in (None, place.employee) and is_asked(place.shift)
    ]
    clashes = [place for _, place in places if is_on_leave(place)]
    gaps = [gap for roster in rosters for gap in roster.gaps if name is None and is_asked(gap.shift)]
    return AtWork(day, name, places, clashes, gaps, any(one.period.overlaps(days) for one in rosters))
