"""Publishing and its history: putting a roster in force, the latest change, and undoing it.

A day has at most one published roster, and it has no fault when it goes out.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

from scheduler.domain.records import Employee
from scheduler.domain.roster import Heading, Place, Roster, Shift, Standing
from scheduler.domain.text import listed
from scheduler.domain.time import Period, runs_of
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError
from scheduler.period.published import as_today, day_of, places_today
from scheduler.planning.reporting.comparison import Comparison, compare, replan_changes
from scheduler.planning.solving.checking import findings, mismatches
from scheduler.services import situations
from scheduler.services.rosters import pick
from scheduler.storage.store import Store

_MOST_SHOWN = 10


@dataclass(frozen=True)
class _ByHand:
    """A place that the manager gave to somebody, or took from them."""

    name: str
    key: str
    is_given: bool
    shift: Shift = field(compare=False)
    crew: list[Place] = field(compare=False)  # all who have the shift since
    people: list[Standing] = field(compare=False)  # theirs: they may have joined later, and left again

    @property
    def sentence(self) -> str:
        return f"{self.name} was {'given' if self.is_given else 'let off'} {self.shift.label}."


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


def publish(
    store: Store, roster: Roster, as_of: datetime | None = None, force: bool = False
) -> list[Heading]:
    """Publishes a saved roster if today's data allows it. Returns those that it supersedes.

    Without `force`, it refuses to take back a change by hand that was made after the roster.
    """
    replaced = replaced_by(store, roster.period)
    now = as_of or situations.now_for(roster)
    if not force and (
        missed := [one.sentence for one in _missed_by(store, roster) if one.shift.start >= now]
    ):
        raise FairshiftError(
            f"Roster {roster.number} was not published: it would take back these changes by hand."
            f"{indented(missed)}\nTo keep them: fairshift solve --keep {roster.number} --publish\n"
            "To publish it as it is, add --force."
        )
    if found := [fault.reason for fault in findings(situations.around(store, roster, as_of), roster)]:
        raise FairshiftError(
            f"Roster {roster.number} was not published: it no longer fits today's data.{indented(found)}\n"
            f"Mend it with the fewest changes: fairshift solve --keep {roster.number} --publish"
        )
    put_in_force(store, roster)
    return replaced


def with_changes_by_hand(store: Store, roster: Roster) -> Roster:
    """A roster under today's names, with the changes by hand that have been published since it was made."""
    missed = _missed_by(store, roster)
    if not missed:
        return roster
    roster = as_today(roster, store.records(Employee))
    given = [one for one in missed if one.is_given]
    dropped = {(one.name, one.key) for one in missed if not one.is_given}
    keys, busy = {one.key for one in given}, {(one.name, one.shift.day) for one in given}

    def stays(place: Place) -> bool:
        """Whoever was given a shift gives up what the solver had for them on that day."""
        if place.shift.key in keys or (place.employee, place.shift.work_key) in dropped:
            return False
        return place.by_hand or (place.employee, place.shift.day) not in busy

    places = (*filter(stays, roster.places), *dict.fromkeys(place for one in given for place in one.crew))
    people = {one.name: one for mark in given for one in mark.people} | {
        one.name: one for one in roster.people
    }
    return replace(
        roster, places=places, people=tuple(people.values()), dropped=(*roster.dropped, *sorted(dropped))
    )


def _missed_by(store: Store, roster: Roster) -> list[_ByHand]:
    """The published changes by hand that a roster lacks, and that were not there when it was planned."""
    employees, headings = store.records(Employee), {one.number: one for one in store.headings()}

    def marks(number: int) -> Iterator[_ByHand]:
        one = as_today(pick(store, number), employees)
        shifts = {
            key: s for s in (*one.need, *one.shifts) if s.day in roster.period for key in (s.key, s.work_key)
        }
        given = [(place.employee, place.shift.key, True) for place in one.places if place.by_hand]
        for name, key, is_given in (*given, *((*pair, False) for pair in one.dropped)):
            if key in shifts:
                crew = [place for place in one.places if place.shift.key == key]
                people = [p for p in one.people if any(p.name == place.employee for place in crew)]
                yield _ByHand(name, key, is_given, shifts[key], crew, people)

    source: Heading | None = roster
    while source and not source.published_at:
        source = headings.get(source.replaces or 0)
    seen = list(marks(source.number)) if source else []
    held = {
        (p.employee, key) for p in places_today(roster, employees) for key in (p.shift.key, p.shift.work_key)
    }
    return [
        mark
        for published in store.headings("published", roster.period)
        for mark in marks(published.number)
        if mark not in seen and ((mark.name, mark.key) in held) != mark.is_given
    ]


def outdated(store: Store, now: datetime, workplace: Workplace | None = None) -> list[str]:
    """A warning for each published roster whose jobs or people have changed since, and how to renew it."""
    workplace, warnings = workplace or store.workplace(), []
    for heading in situations.still_to_come(store, now):
        situation = situations.to_check(store, heading.period, max(now, heading.as_of or now), workplace)
        if found := [one.reason for one in mismatches(situation, pick(store, heading.number))]:
            warnings.append(
                f"the published roster {heading.number} does not show this yet: {found[0]}"
                f"{f' There are {len(found) - 1} more.' if found[1:] else ''}\n"
                f"To renew it: fairshift solve {heading.period.as_options} --publish"
            )
    return warnings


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
    unpublished: list[Period]  # the days that lose their roster


def latest_change(store: Store, number: int | None = None) -> tuple[list[Comparison], list[Period]]:
    """The latest change of any roster, or the one that made roster `number`, and the days that it emptied.

    An undo is a change too. There are several comparisons where it touched several rosters.
    """
    headings = store.headings()
    asked = [pick(store, number)] if number is not None else [one for one in headings if _is_live(one)]
    published = [one.period for one in headings if one.state == "published"]
    emptied: dict[datetime, list[Period]] = defaultdict(list)
    for one in headings:
        if number is None and not _is_live(one) and one.published_at and one.withdrawn_at:
            emptied[one.withdrawn_at] += _uncovered(one.period, published)
    moments = {*map(_took_effect, asked), *(moment for moment, days in emptied.items() if days)}
    for moment in sorted(moments, reverse=True):
        found = [
            comparison
            for one in sorted(asked, key=lambda one: one.period)
            if _took_effect(one) == moment and (earlier := _came_after(one, headings, number is None))
            for comparison in replan_changes(
                [pick(store, old.number) for old in earlier], pick(store, one.number)
            )
        ]
        if found or emptied[moment]:
            return found, emptied[moment]
    which = "No roster has" if number is None else f"Roster {number} has not"
    raise FairshiftError(f"{which} replaced another. Give two numbers from `fairshift roster list`.")


def undo(store: Store, number: int | None, as_of: datetime | None, force: bool, dry_run: bool) -> Undone:
    """Puts back the rosters that the latest change replaced, or the change that made roster `number`.

    They keep their numbers, and are published if the change was. Without `force`, it refuses to change
    what was worked, or to bring back a fault that the change had mended.
    """
    headings = store.headings()
    withdrawn = [pick(store, one.number) for one in _to_undo(store, headings, number)]
    pairs = [(new, pick(store, old.number)) for new in withdrawn for old in _replaced_by(new, headings)]
    restored = [replace(old, state=new.state) for new, old in pairs]
    gone, moment = {one.number for one in withdrawn}, as_of or max(map(situations.now_for, withdrawn))
    if not force and (worked := _worked_otherwise(store, withdrawn, restored, moment)):
        raise FairshiftError(
            f"Nothing was undone: that would change what was worked.{indented(worked)}\n"
            "To undo it all the same, add --force."
        )
    today = day_of(moment, withdrawn[0].settings.zone)
    if not force and (over := [one for one in withdrawn if one.published_at and one.period.last < today]):
        raise FairshiftError(
            f"Nothing was undone: the latest change is of {over[0].period}, and those days are past.\n"
            "To undo it all the same, add --force."
        )
    faults, mended = [], []
    for new, old in pairs:
        now = situations.around(store, old, moment)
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
        at = datetime.now(UTC)
        for one in withdrawn:
            store.set_state(one.number, "superseded", at)
        for one in restored:
            store.set_state(one.number, one.state, at, undoing=True)
    comparisons = [
        compare(new, old, within=old.period) for (new, _), old in zip(pairs, restored, strict=True)
    ]
    left = [one.period for one in restored]
    bare = [days for one in withdrawn if one.state == "published" for days in _uncovered(one.period, left)]
    return Undone(withdrawn, restored, comparisons, faults, bare)


def _worked_otherwise(store: Store, old: Sequence[Roster], new: Sequence[Roster], now: datetime) -> list[str]:
    """'Mon 4 Jan, Early: Ada' for each started place in which the two sides' published rosters differ."""
    employees = store.records(Employee)
    before, after = (
        {
            (place.shift.start, f"{place.shift.label}: {place.employee}", place.shift.end, place.attendance)
            for roster in side
            for place in places_today(roster, employees)
            if roster.state == "published" and place.shift.start < now
        }
        for side in (old, new)
    )
    return list(dict.fromkeys(one[1] for one in sorted(before ^ after, key=lambda one: one[:2])))


def _uncovered(period: Period, others: Sequence[Period]) -> list[Period]:
    """The stretches of a period that lie in none of the others."""
    near = [other for other in others if other.overlaps(period)]
    return runs_of(day for day in period if not any(day in other for other in near))


def _to_undo(store: Store, headings: Sequence[Heading], number: int | None) -> list[Heading]:
    """The rosters that one change made: a swap between two periods makes two at one moment."""
    by_number = {one.number: one for one in headings}
    published = [one for one in headings if one.state == "published"]

    def is_change(one: Heading) -> bool:
        if one.state == "published":  # but the only one, which staff would be left without
            return one.replaces is not None or len(published) > 1 or bool(_replaced_by(one, headings))
        if one.replaces is None or not _is_live(one):
            return False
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
    latest = max(changes, key=lambda one: (one.issued_at or one.created_at, one.number))
    together = [one for one in headings if one.created_at == latest.created_at]
    for one in together:
        if not _is_live(one):
            raise FairshiftError(
                f"Roster {latest.number} was changed together with roster {one.number}, which has been "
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
    if roster.state != "published":
        return named
    gone = [
        one for one in headings if one.withdrawn_at == roster.issued_at and one.period.overlaps(roster.period)
    ]
    undated = [one for one in headings if one.number < roster.number and not one.withdrawn_at]  # of format 2
    return (gone if roster.issued_at else []) or (named and _last_in_force(roster, undated, named))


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
