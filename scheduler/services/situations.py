"""Reads all that bears on a period from the database."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime

from scheduler.domain.roster import Heading, Roster
from scheduler.domain.time import DAY, Period
from scheduler.domain.workplace import Workplace
from scheduler.period import published
from scheduler.period.published import day_of, is_running
from scheduler.period.situation import Situation
from scheduler.planning.solving.replanning import fingerprint
from scheduler.rules import kinds
from scheduler.services.rosters import pick
from scheduler.storage.store import Store

_YEAR = 365 * DAY


def to_check(store: Store, period: Period, as_of: datetime, workplace: Workplace | None = None) -> Situation:
    """A period with its published neighbours: enough for the must rules, but not for scores and wishes."""
    workplace = workplace or store.workplace()
    near = sorted(store.headings("published", period.widened(_reach(workplace))), key=lambda one: one.period)
    return Situation(
        workplace=workplace, period=period, as_of=as_of, nearby=[pick(store, one.number) for one in near]
    )


def load(store: Store, period: Period, as_of: datetime, workplace: Workplace | None = None) -> Situation:
    """A period with all that it takes to measure a roster of it."""
    return completed(store, to_check(store, period, as_of, workplace))


def completed(store: Store, situation: Situation, for_solving: bool = False) -> Situation:
    """A situation from `to_check`, with the newest draft and the rosters that are carried over.

    The past year is read only where something is carried from it, or `for_solving`: a plan breaks its
    last ties by it.
    """
    workplace, period = situation.workplace, situation.period
    earlier = [one for one in store.headings("published") if one.period.last < period.first]
    earlier.sort(key=lambda one: one.period)
    carried = earlier[max(0, len(earlier) - workplace.settings.carry_over) :]
    preceding = _earlier(store, carried, situation.nearby)
    needs_year = for_solving or workplace.settings.carry_over > 0
    year = [one for one in earlier if needs_year and period.first - one.period.last <= _YEAR]
    drafts = store.headings("draft", period)
    return replace(
        situation,
        preceding=preceding,
        past_year=_earlier(store, year, (*situation.nearby, *preceding)),
        draft=pick(store, drafts[-1].number) if drafts else None,
    )


def around(store: Store, roster: Roster, as_of: datetime | None = None) -> Situation:
    """A saved roster's period by today's data."""
    return load(store, roster.period, as_of or now_for(roster))


def now_for(roster: Heading) -> datetime:
    """The present, except that what was history when the roster was made stays so."""
    now = datetime.now(UTC)
    return max(now, roster.as_of or now)


def still_to_come(store: Store, now: datetime) -> list[Heading]:
    """In order, the published rosters with days that have not passed, or with a long job still running."""
    today, reaching = day_of(now, store.settings().zone), store.published_past(now)
    return [
        one
        for one in sorted(store.headings("published"), key=lambda one: one.period)
        if one.period.last >= today
        or (one.number in reaching and any(is_running(p.shift, now) for p in pick(store, one.number).places))
    ]


def fingerprint_of(store: Store, situation: Situation) -> str:
    """The situation's `fingerprint`, with the neighbouring rosters that have been replaced."""
    period = situation.period
    replaced = store.headings("superseded", period.widened(_reach(situation.workplace)))
    return fingerprint(situation, (one.number for one in replaced if not one.period.overlaps(period)))


def _reach(workplace: Workplace) -> int:
    return published.reach(workplace) + kinds.reach(workplace)


def _earlier(store: Store, headings: Iterable[Heading], loaded: Iterable[Roster]) -> list[Roster]:
    """Rosters that are only carried over, of which the unmet wishes are not needed."""
    known = {roster.number: roster for roster in loaded}
    return [known.get(heading.number) or pick(store, heading.number, unmet=False) for heading in headings]
