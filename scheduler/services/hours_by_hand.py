"""What a manager means by giving somebody a job that is need by the hour."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from scheduler.cells.moments import parse_range
from scheduler.domain.roster import Roster, Shift
from scheduler.domain.text import listed
from scheduler.domain.time import DAY, day_label, instant
from scheduler.errors import FairshiftError
from scheduler.period.curves import Curve
from scheduler.period.situation import Situation
from scheduler.services.naming import fitting, job_spellings


def shift_meant(
    situation: Situation, roster: Roster, day: date, typed: str, name: str, holder: str | None
) -> Shift | None:
    """The shift that `name` is to have, from 'Floor 09:00-14:00', '9-14' or 'Floor'. None for a fixed job."""
    zone, words = situation.settings.zone, typed.split()
    curves = [curve for curve in situation.curves.all if curve.day == day]
    work = [
        *(one for one in situation.all_shifts if one.day == day and not one.hourly),
        *(one.span for one in curves),
    ]

    def named(job: str) -> list[Curve]:
        found = fitting(job, work, lambda shift: job_spellings(shift, zone))
        return [curve for curve in curves if curve.span in found]

    for at in range(len(words)) if curves else ():
        job, both = " ".join(words[:at]), parse_range(" ".join(words[at:]))
        if both and both[0].time is not None and both[1].time is not None:
            is_fixed = any(
                not one.hourly for one in fitting(typed, work, lambda one: job_spellings(one, zone))
            )
            if meant := named(job) if job else [] if is_fixed else curves:
                return situation.as_known(_timed(meant, typed, both[0].time, both[1].time))
    return _untimed(situation, roster, meant, name, holder) if (meant := named(typed)) else None


def _timed(curves: Sequence[Curve], typed: str, start: timedelta, end: timedelta) -> Shift:
    day, zone, length = curves[0].day, curves[0].zone, (end - start) % DAY or DAY
    starts = [datetime.combine(one, time()) + start for one in (day, day + DAY)]
    spans = [(instant(one, zone), instant(one + length, zone)) for one in starts]
    found = [curve.shift(*span) for curve in curves for span in spans if curve.holds(*span)]
    if len({(one.name, one.location) for one in found}) == 1:
        return found[0]
    hours = listed([job_spellings(curve.span, zone)[-1] for curve in curves])
    problem = "could be one of several jobs" if found else "is not within the job's hours"
    raise FairshiftError(f"'{typed}' {problem}. {day_label(day)} has {hours}.")


def _untimed(
    situation: Situation, roster: Roster, curves: Sequence[Curve], name: str, holder: str | None
) -> Shift:
    """The holder's shift, or else the one stretch that is short. Whoever has a shift next to it stays on."""
    of, span = situation.curves.of, curves[0].span
    places = [place for place in roster.places if place.shift.hourly and of(place.shift) in curves]
    short = [gap.shift for gap in roster.gaps if gap.shift.hourly and of(gap.shift) in curves]
    wanted = [place.shift for place in places if place.employee == holder] if holder else short
    if holder and not wanted:
        raise FairshiftError(f"{holder} has no shift on {span.label}.")
    if len(wanted) == 1 and (curve := of(one := wanted[0])):
        own = next(
            (place.shift for place in places if place.employee == name and of(place.shift) is curve), None
        )
        if own and own.start <= one.end and one.start <= own.end:
            return situation.as_known(curve.shift(min(own.start, one.start), max(own.end, one.end)))
        if not own and (shift := one if holder else situation.to_fill(one)):
            return shift
    example = job_spellings(next(iter(curves[0].menu), span), curves[0].zone)[-1]
    raise FairshiftError(
        f'{span.name} is planned by the hour. Give the times that {name} is to work, as in "{example}".'
    )
