"""What really happened: a roster that corrects the started places of a published one."""

from dataclasses import replace
from datetime import datetime

from scheduler.domain.roster import Gap, Place, Roster
from scheduler.period.published import as_today
from scheduler.period.sheets import with_losses
from scheduler.period.situation import Situation


def with_history_of(situation: Situation, roster: Roster, until: datetime) -> Situation:
    """The situation in which what started before `until` is as in `roster`, and not as it was published."""
    employees = situation.workplace.employees
    new = as_today(roster, employees)

    def corrected(old: Roster) -> Roster:
        def is_past(part: Place | Gap) -> bool:
            return part.shift.start < until and part.shift.day in old.period and part.shift.day in new.period

        if not old.period.overlaps(new.period):
            return old
        old = as_today(old, employees)
        recorded = replace(
            old,
            places=(*filter(is_past, new.places), *(one for one in old.places if not is_past(one))),
            gaps=(*filter(is_past, new.gaps), *(one for one in old.gaps if not is_past(one))),
            people=tuple({one.name: one for one in (*new.people, *old.people)}.values()),
        )
        return with_losses(situation.workplace, old, recorded)

    return replace(situation, nearby=[corrected(old) for old in situation.nearby])


def with_published_history(situation: Situation, draft: Roster) -> Roster:
    """A draft under today's names, with what has started as it is published."""
    published = situation.published
    started = {key for key, shift in published.shifts.items() if shift.start < situation.as_of}
    return replace(
        draft,
        places=(*published.history, *(one for one in draft.places if one.shift.key not in started)),
        gaps=(*published.past_gaps, *(one for one in draft.gaps if one.shift.key not in started)),
        people=tuple({**published.former, **{one.name: one for one in draft.people}}.values()),
    )


def as_seen_from(situation: Situation, roster: Roster) -> Situation:
    """The situation with the corrections to history that a roster makes, if it may make any.

    It may if it is newer than what is published, and was made by hand or hands over a running job.
    """
    situation = situation.knowing(roster)
    published = [old for old in situation.nearby if old.period.overlaps(roster.period)]
    if not published or not roster.as_of or any(0 < roster.number <= old.number for old in published):
        return situation
    if roster.origin in ("hand", "import") or any(place.shift.full_end for place in roster.places):
        return with_history_of(situation, roster, min(roster.as_of, situation.as_of))
    return situation
