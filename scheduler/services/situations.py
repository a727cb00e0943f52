"""Reads all that bears on a period from the database."""

from collections.abc import Iterable
from datetime import UTC, datetime

from scheduler.domain.roster import Heading, Roster
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace
from scheduler.planning.period.published import reach
from scheduler.planning.period.situation import Situation
from scheduler.planning.solving.fingerprint import fingerprint
from scheduler.services.rosters import pick
from scheduler.storage.store import Store


def load(store: Store, period: Period, as_of: datetime, workplace: Workplace | None = None) -> Situation:
    workplace = workplace or store.workplace()
    published = sorted(store.headings("published"), key=lambda heading: heading.period)
    around = period.widened(reach(workplace))
    earlier = [heading for heading in published if heading.period.last < period.first]
    nearby = _rosters(store, (heading for heading in published if heading.period.overlaps(around)), {})
    carried = earlier[max(0, len(earlier) - workplace.settings.carry_over) :]
    drafts = store.headings("draft", period)
    return Situation(
        workplace=workplace,
        period=period,
        as_of=as_of,
        nearby=nearby,
        preceding=_rosters(store, carried, {roster.number: roster for roster in nearby}),
        draft=pick(store, drafts[-1].number) if drafts else None,
    )


def around(store: Store, roster: Roster, as_of: datetime | None = None) -> Situation:
    """A saved roster's period by today's data."""
    return load(store, roster.period, as_of or now_for(roster))


def now_for(roster: Heading) -> datetime:
    """The present, except that what was history when the roster was made stays so."""
    now = datetime.now(UTC)
    return max(now, roster.as_of or now)


def fingerprint_of(store: Store, situation: Situation) -> str:
    period = situation.period
    replaced = store.headings("superseded", period.widened(reach(situation.workplace)))
    return fingerprint(situation, (one.number for one in replaced if not one.period.overlaps(period)))


def _rosters(store: Store, headings: Iterable[Heading], loaded: dict[int, Roster]) -> list[Roster]:
    return [loaded.get(heading.number) or pick(store, heading.number) for heading in headings]
