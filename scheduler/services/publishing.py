"""Publishing and its history: putting a roster in force, the latest change, and undoing it.

A day has at most one published roster, and it has no fault when it goes out.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import groupby

from scheduler.domain.roster import Heading, Roster
from scheduler.domain.text import listed
from scheduler.domain.time import Period
from scheduler.errors import FairshiftError
from scheduler.planning.reporting.comparison import Comparison, compare, replan_changes
from scheduler.planning.solving.checking import findings
from scheduler.services import situations
from scheduler.services.rosters import pick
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


@dataclass(frozen=True)
class Undone:
    """What an undo does."""

    withdrawn: list[Roster]
    restored: list[Roster]
    comparisons: list[Comparison]
    faults: list[str]  # of the restored rosters, by today's data


def latest_change(store: Store, number: int | None = None) -> list[Comparison]:
    """The latest change of any roster, or the one that made roster `number`.

    An undo is a change too. There are several comparisons where it touched several rosters.
    """
    headings = store.headings()
    asked = [pick(store, number)] if number is not None else [one for one in headings if _is_live(one)]
    for _, together in groupby(sorted(asked, key=_took_effect, reverse=True), key=_took_effect):
        found = [
            comparison
            for one in sorted(together, key=lambda one: one.period)
            if (earlier := _came_after(one, headings, in_force=number is None))
            for comparison in replan_changes(
                [pick(store, old.number) for old in earlier], pick(store, one.number)
            )
        ]
        if found:
            return found
    which = "No roster has" if number is None else f"Roster {number} has not"
    raise FairshiftError(f"{which} replaced another. Give two numbers from `fairshift roster list`.")


def undo(store: Store, number: int | None, as_of: datetime | None, force: bool, dry_run: bool) -> Undone:
    """Puts back the rosters that the latest change replaced, or the change that made roster `number`.

    They keep their numbers, and are published if the change was. Without `force`, it refuses to bring back
    a fault that the change had mended.
    """
    headings = store.headings()
    withdrawn = [pick(store, one.number) for one in _to_undo(store, headings, number)]
    pairs = [(new, pick(store, old.number)) for new in withdrawn for old in _replaced_by(new, headings)]
    restored = [replace(old, state=new.state) for new, old in pairs]
    gone = {one.number for one in withdrawn}
    faults, mended = [], []
    for new, old in pairs:
        now = situations.around(store, old, as_of or situations.now_for(new))
        nearby = [one for one in now.nearby if one.number not in gone]
        then = replace(now, nearby=[*nearby, *(one for one in restored if one.state == "published")])
        found = [fault.reason for fault in findings(then, old)]
        known = {fault.reason for fault in findings(now, new)} if found else set()
        faults += found
        mended += [fault for fault in found if fault not in known]
    if mended and not force:
        raise FairshiftError(
            f"Nothing was undone: roster {listed([str(one.number) for one in restored])} no longer fits "
            f"today's data.{indented(mended)}\nTo put it back all the same, add --force."
        )
    if not dry_run:
        moment = datetime.now(UTC)
        for one in withdrawn:
            store.set_state(one.number, "superseded", moment)
        for one in restored:
            store.set_state(one.number, one.state, moment)
    comparisons = [
        compare(new, old, within=old.period) for (new, _), old in zip(pairs, restored, strict=True)
    ]
    return Undone(withdrawn, restored, comparisons, faults)


def _to_undo(store: Store, headings: Sequence[Heading], number: int | None) -> list[Heading]:
    """The rosters that one change made: a swap between two periods makes two at one moment."""
    by_number = {one.number: one for one in headings}

    def is_change(one: Heading) -> bool:
        if one.replaces is None or not _is_live(one):
            return False
        if one.state == "published":
            return True
        outdated = any(
            later.number > one.number and _is_live(later) and later.period.overlaps(one.period)
            for later in headings
        )
        # A draft re-plan of a published roster has replaced nothing yet.
        of_a_draft = by_number.get(one.replaces, one).state == "draft"
        return not outdated and (of_a_draft or one.origin in ("hand", "import"))

    changes = [one for one in headings if is_change(one) and number in (None, one.number)]
    if not changes and number is not None:
        raise FairshiftError(
            f"Roster {pick(store, number).number} is not the latest change of its days, so it cannot be "
            "undone. See `fairshift roster list`."
        )
    if not changes:
        raise FairshiftError("There is nothing to undo: no roster in use has replaced another.")
    together = [one for one in headings if one.created_at == changes[-1].created_at]
    for one in together:
        if not _is_live(one):
            raise FairshiftError(
                f"Roster {changes[-1].number} was changed together with roster {one.number}, which has been "
                "replaced since. Undo that first, or change it back with `fairshift roster swap`."
            )
        if one.replaces is not None and one.replaces not in by_number:
            raise FairshiftError(
                f"Roster {one.number} cannot be undone: roster {one.replaces}, which it replaced, is gone."
            )
    return together


def _replaced_by(roster: Heading, headings: Sequence[Heading]) -> list[Heading]:
    """The roster that it is a change of and, if it joined several published ones, the others."""
    named = [one for one in headings if one.number == roster.replaces]
    if not named or roster.state != "published":
        return named
    return _last_in_force(roster, [one for one in headings if one.number < roster.number], named)


def _came_after(roster: Heading, headings: Sequence[Heading], in_force: bool) -> list[Heading]:
    """What staff had before it, if `in_force` and it is published; else what it was made from."""
    if in_force and roster.state == "published" and (earlier := _last_in_force(roster, headings, [])):
        return earlier
    alike = [one for one in headings if one.number < roster.number and one.period == roster.period]
    return _replaced_by(roster, headings) or alike[-1:]


def _last_in_force(roster: Heading, headings: Sequence[Heading], known: list[Heading]) -> list[Heading]:
    """`known`, and for the roster's other days the superseded rosters that were published last."""
    found = list(known)
    once = [one for one in headings if one.state == "superseded" and one.published_at]
    for one in sorted(once, key=_took_effect, reverse=True):
        if one.period.overlaps(roster.period) and not any(one.period.overlaps(f.period) for f in found):
            found.append(one)
    return sorted(found, key=lambda one: one.period)


def _took_effect(heading: Heading) -> datetime:
    return heading.published_at or heading.created_at


def _is_live(heading: Heading) -> bool:
    return heading.state != "superseded"
