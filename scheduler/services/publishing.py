"""Publishing: a day has at most one published roster, and it breaks no rule when it goes out."""

from dataclasses import replace
from datetime import UTC, datetime

from scheduler.domain.roster import Heading, Roster
from scheduler.domain.text import listed
from scheduler.domain.time import Period
from scheduler.errors import FairshiftError
from scheduler.planning.checking import findings
from scheduler.services import situations
from scheduler.storage.store import Store

_MOST_SHOWN = 10


def replaced_by(store: Store, period: Period) -> list[Heading]:
    """The published rosters that one for this period would supersede. Refuses a partial overlap."""
    overlapping = store.headings("published", period)
    if partial := [heading for heading in overlapping if not period.covers(heading.period)]:
        periods = [period, *(heading.period for heading in partial)]
        whole = Period(min(one.first for one in periods), max(one.last for one in periods))
        others = listed([f"roster {heading.number} ({heading.period})" for heading in partial])
        raise FairshiftError(
            f"A roster for {period} cannot be published: it covers only part of the published {others}. "
            f"Plan the whole of it: fairshift solve {whole.as_options} --publish"
        )
    return overlapping


def publish(store: Store, roster: Roster, as_of: datetime | None = None) -> list[Heading]:
    """Publishes a saved roster if today's data allows it. Returns those that it supersedes."""
    replaced = replaced_by(store, roster.period)
    if found := [finding.text for finding in findings(situations.around(store, roster, as_of), roster)]:
        more = [f"and more: see `fairshift check {roster.number}`"] if found[_MOST_SHOWN:] else []
        lines = "".join(f"\n  {line}" for line in (*found[:_MOST_SHOWN], *more))
        raise FairshiftError(
            f"Roster {roster.number} was not published: it no longer fits today's data.{lines}\n"
            f"Make a new one: fairshift solve {roster.period.as_options} --publish"
        )
    put_in_force(store, roster)
    return replaced


def put_in_force(store: Store, roster: Roster) -> Roster:
    """For a roster that has just been checked."""
    now = datetime.now(UTC)
    for heading in replaced_by(store, roster.period):
        store.set_state(heading.number, "superseded", now)
    store.set_state(roster.number, "published", now)
    return replace(roster, state="published", published_at=now)
