"""Publishing: a day has at most one published roster, and it breaks no rule when it goes out."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime

from scheduler.domain.roster import Heading, Roster
from scheduler.domain.text import listed
from scheduler.domain.time import Period
from scheduler.errors import FairshiftError
from scheduler.planning.solving.checking import findings
from scheduler.services import situations
from scheduler.storage.store import Store

_MOST_SHOWN = 10


def replaced_by(store: Store, period: Period) -> list[Heading]:
    """The published rosters that one for this period would supersede. Refuses a partial overlap."""
    overlapping = store.headings("published", period)
    if refusal := partial_overlap(period, overlapping):
        raise FairshiftError(refusal)
    return overlapping


def partial_overlap(period: Period, overlapping: Sequence[Heading]) -> str:
    """Why a roster for this period cannot be published over these, or nothing where it can."""
    partial = [heading for heading in overlapping if not period.covers(heading.period)]
    if not partial:
        return ""
    periods = [period, *(heading.period for heading in partial)]
    whole = Period(min(one.first for one in periods), max(one.last for one in periods))
    others = listed([f"roster {heading.number} ({heading.period})" for heading in partial])
    return (
        f"A roster for {period} cannot be published:\n"
        f"it covers only part of the published {others}.\n"
        f"Plan the whole of it:\n  fairshift solve {whole.as_options} --publish"
    )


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
