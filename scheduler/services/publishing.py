"""Publishing: a day has at most one published roster, and it has no fault when it goes out."""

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
    if found := [fault.reason for fault in findings(situations.around(store, roster, as_of), roster)]:
        raise FairshiftError(
            f"Roster {roster.number} was not published: it no longer fits today's data.{indented(found)}\n"
            f"Mend it with the fewest changes: fairshift solve --keep {roster.number} --publish"
        )
    put_in_force(store, roster)
    return replaced


def put_in_force(store: Store, roster: Roster, now: datetime | None = None) -> Roster:
    """Publishes a saved roster that has just been checked, and returns it in its new state."""
    now, replaces = now or datetime.now(UTC), roster.replaces
    replaced = [heading.number for heading in replaced_by(store, roster.period)]
    for number in replaced:
        store.set_state(number, "superseded", now)
    if replaced and roster.state == "draft" and replaces not in replaced:
        replaces = replaced[0]  # an undo goes back to what staff had, and not to an earlier draft
        store.set_replaces(roster.number, replaces)
    store.set_state(roster.number, "published", now)
    return replace(roster, state="published", published_at=now, replaces=replaces)


def indented(sentences: Sequence[str]) -> str:
    """The first few sentences for an error message, each on a new line."""
    more = [f"and {len(sentences) - _MOST_SHOWN} more"] if sentences[_MOST_SHOWN:] else []
    return "".join(f"\n  {line}" for line in (*sentences[:_MOST_SHOWN], *more))
