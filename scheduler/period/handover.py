"""Handing over a job of several days in the middle: its holder keeps the first part, and the rest is open.

The first part stays in its roster, with an earlier end and the job's own end as `full_end`. The rest is
worked out from that. It is a shift like any other, and belongs to the period in which it starts.
"""

from dataclasses import replace
from datetime import date, datetime, tzinfo
from fractions import Fraction

from scheduler.domain.roster import Place, Roster, Shift
from scheduler.domain.time import DAY, MINUTE, SECOND

REST = ">"  # ends the key of the rest of a job


def is_running(shift: Shift, now: datetime) -> bool:
    """Whether a job of more than 24 hours has started and not ended. A shorter one is never split."""
    return is_long(shift) and shift.start < now < shift.end


def is_long(shift: Shift) -> bool:
    """Whether it lasts more than 24 hours."""
    return shift.end - shift.start > DAY


def next_minute(moment: datetime) -> datetime:
    """The first whole minute that is not before this moment."""
    whole = moment.replace(second=0, microsecond=0)
    return whole if whole == moment else whole + MINUTE


def day_of(moment: datetime, zone: tzinfo) -> date:
    """The local day of an instant."""
    return moment.astimezone(zone).date()


def rest_of(first: Shift, zone: tzinfo) -> Shift:
    """What is left of a job after its `first` part, which must have a `full_end`."""
    assert first.full_end
    left = (first.full_end - first.end) / (first.end - first.start)
    return replace(
        first,
        key=first.key + REST,
        day=day_of(first.end, zone),
        start=first.end,
        end=first.full_end,
        full_end=None,
        break_minutes=round(first.break_minutes * left),
    )


def cut_short(roster: Roster, place: Place, at: datetime) -> tuple[Roster, Shift]:
    """The roster with one of its places ending at `at`, and the rest of that place, which nobody has.

    The break and the effort are divided by time. Others who hold the same job keep the whole of it.
    """
    whole = place.shift
    part = Fraction((at - whole.start) // SECOND, (whole.end - whole.start) // SECOND)
    shared = whole.people > 1 or sum(one.shift.key == whole.key for one in roster.places) > 1
    first = replace(
        whole,
        key=f"{whole.key}<{place.slot}" if shared else whole.key,
        end=at,
        full_end=whole.full_end or whole.end,
        people=1,
        min_people=None,
        max_people=None,
        break_minutes=round(whole.break_minutes * part),
    )
    others = replace(whole, people=max(0, whole.people - 1))
    worked = replace(place, shift=first, effort=Fraction(round(place.effort * part * 3600), 3600))
    places = [
        worked if one.slot == place.slot else replace(one, shift=others)
        for one in roster.places
        if one.shift.key == whole.key
    ]
    cut = replace(
        roster,
        places=(*(one for one in roster.places if one.shift.key != whole.key), *places),
        gaps=tuple(replace(gap, shift=others) if gap.shift.key == whole.key else gap for gap in roster.gaps),
    )
    return cut, rest_of(first, roster.settings.zone)
