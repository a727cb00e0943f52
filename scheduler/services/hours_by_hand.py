"""What a manager means by giving somebody a job that is need by the hour."""

from datetime import date, datetime, time

from scheduler.cells.moments import parse_range
from scheduler.domain.roster import Shift
from scheduler.domain.text import listed
from scheduler.domain.time import DAY, day_label, instant
from scheduler.errors import FairshiftError
from scheduler.period.curves import Curve
from scheduler.period.situation import Situation
from scheduler.services.naming import fitting, job_spellings


def shift_meant(situation: Situation, day: date, typed: str) -> Shift | None:
    """The shift of 'Floor 09:00-14:00' or '9-14'. None if `typed` has no times, or means a fixed job."""
    zone, words = situation.settings.zone, typed.split()
    curves = [curve for curve in situation.curves.all if curve.day == day]
    fixed = [shift for shift in situation.all_shifts if shift.day == day and not shift.hourly]
    for at in range(len(words)) if curves else ():
        job, both = " ".join(words[:at]), parse_range(" ".join(words[at:]))
        if not both or both[0].time is None or both[1].time is None:
            continue
        named = fitting(job, curves, lambda curve: job_spellings(curve.span, zone)) if job else curves
        if not named or (not job and fitting(typed, fixed, lambda shift: job_spellings(shift, zone))):
            continue
        length = (both[1].time - both[0].time) % DAY or DAY
        starts = [datetime.combine(one, time()) + both[0].time for one in (day, day + DAY)]
        spans = [(instant(start, zone), instant(start + length, zone)) for start in starts]
        found = [curve.shift(*span) for curve in named for span in spans if curve.holds(*span)]
        if len({(one.name, one.location) for one in found}) == 1:
            return situation.as_known(found[0])
        hours = listed([f"{_spelled(curve)} {curve.span.clock(zone)}" for curve in named])
        problem = "could be one of several jobs" if found else "is not within the job's hours"
        raise FairshiftError(f"'{typed}' {problem}. {day_label(day)} has {hours}.")
    return None


def _spelled(curve: Curve) -> str:
    return f"{curve.span.name} {curve.span.location}".strip()
