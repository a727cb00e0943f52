"""Finding and removing saved rosters."""

from collections.abc import Sequence
from datetime import date

from scheduler.domain.records import Employee
from scheduler.domain.roster import Roster
from scheduler.domain.text import fold, listed
from scheduler.domain.time import Period
from scheduler.domain.workplace import known_name
from scheduler.errors import FairshiftError
from scheduler.period.published import names_today
from scheduler.storage.store import Store


def pick(store: Store, number: int | None = None, day: date | None = None) -> Roster:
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
    roster = store.roster(number)
    if roster is None:
        raise FairshiftError(f"There is no roster {number}. See `fairshift roster list`.")
    return roster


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
