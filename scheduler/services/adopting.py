"""Saving a roster that was made elsewhere, or an export that was edited by hand."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from scheduler.domain.roster import Roster, Shift
from scheduler.domain.time import Period
from scheduler.errors import FairshiftError
from scheduler.period.published import as_today
from scheduler.period.situation import Situation
from scheduler.planning.solving.by_hand import judged, with_crews
from scheduler.services import publishing, situations
from scheduler.services.changing import Changed, blank, concluded
from scheduler.services.rosters import pick
from scheduler.storage.store import Store

Crews = dict[str, set[str]]  # who has each shift, by its key


def adopt(
    store: Store,
    period: Period,
    pairs: Iterable[tuple[str, Shift]],
    *,
    as_of: datetime,
    base: int | None = None,
    publish: bool = False,
    force: bool = False,
) -> Changed | None:
    """Saves a roster with exactly these places, given as a name and a shift, unless it changes nothing.

    It is a change of the roster `base`, else of the one that is published for the period, else of its newest
    draft. Where `base` has been replaced since it was exported, the edits are made to the newer roster.
    """
    if publish:
        publishing.replaced_by(store, period)
    situation = situations.load(store, period, as_of)
    employees = situation.workplace.employees
    published = next((one for one in situation.nearby if one.period == period), None)
    draft = situation.draft if situation.draft and situation.draft.period == period else None
    old = published or draft
    shifts, crews = _by_shift(situation, pairs)
    if base is not None and (exported := pick(store, base)).period == period:
        if exported.state == "superseded" and old:
            crews = _merged(situation, shifts, crews, exported, old)
        else:
            old = exported
    same = [old, draft] if not publish else [published]
    if any(one and _crews(situation, one) == crews for one in same):
        return None

    edited = as_today(old, employees) if old else blank(situation.workplace, period)
    had = _crews(situation, edited)
    shifts = {shift.key: shift for shift in (*situation.published.shifts.values(), *edited.shifts)} | shifts
    changed = [key for key in shifts if not old or had.get(key) != crews.get(key)]
    edited = with_crews(edited, [(shifts[key], sorted(crews.get(key, ()))) for key in changed], bool(old))
    opened = [
        (name, key)
        for key in changed
        if len(crews.get(key, ())) < shifts[key].people
        for name in had.get(key, set()) - crews.get(key, set())
    ]
    edited = replace(edited, dropped=(*edited.dropped, *opened))
    result = judged(situation, old, situation, edited, force, recorded=True)
    return concluded(store, [(old, result)], [publish], "import")


def _by_shift(situation: Situation, pairs: Iterable[tuple[str, Shift]]) -> tuple[dict[str, Shift], Crews]:
    """The shifts under the keys that the published rosters know them by, and who has each."""
    known = [one for one in (*situation.published.shifts.values(), *situation.shifts) if not one.is_need]
    by_key = {shift.key: shift for shift in known}
    by_time = {(shift.name, shift.location, shift.start, shift.end): shift for shift in known}
    shifts: dict[str, Shift] = {}
    crews: Crews = {}
    for name, given in pairs:
        shift = by_key.get(given.key) or by_time.get(
            (given.name, given.location, given.start, given.end), situation.as_known(given)
        )
        shifts[shift.key] = shift
        crews.setdefault(shift.key, set()).add(name)
    return shifts, crews


def _crews(situation: Situation, roster: Roster) -> Crews:
    crews: Crews = {}
    for place in as_today(roster, situation.workplace.employees).places:
        crews.setdefault(place.shift.key, set()).add(place.employee)
    return crews


def _merged(
    situation: Situation, shifts: dict[str, Shift], crews: Crews, exported: Roster, newer: Roster
) -> Crews:
    """The newer roster's crews, with what the file changes from the exported one. Refuses a clash."""
    was, now = _crews(situation, exported), _crews(situation, newer)
    edits = {key: crews.get(key) for key in was | crews if was.get(key) != crews.get(key)}
    labels = {shift.key: shift.label for shift in (*exported.shifts, *shifts.values())}
    if clashes := [labels[key] for key, crew in edits.items() if now.get(key) not in (was.get(key), crew)]:
        raise FairshiftError(
            f"The file is of roster {exported.number}. These jobs are changed both in the file and, since "
            f"then, in roster {newer.number}:{publishing.indented(clashes)}\n"
            f"Export roster {newer.number}, and make the changes again there."
        )
    return {key: crew for key, crew in (now | edits).items() if crew}
