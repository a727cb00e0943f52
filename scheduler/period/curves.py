"""Need by the hour: rows of the jobs table joined into curves, and the menu of shifts that may cover each.

The rest of the product meets a curve in two forms, both of them a `Shift` with `hourly` set. Its need has a
head count, and is the work to be shared out. A shift of its menu needs nobody, and is planned like any other.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, tzinfo
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from scheduler import limits
from scheduler.domain.need import post_of, stretches
from scheduler.domain.records import Job
from scheduler.domain.roster import Shift
from scheduler.domain.text import fold, number
from scheduler.domain.time import DAY, MINUTE, Period, hours, instant, midnight
from scheduler.errors import FairshiftError

DAYS_AROUND = 2  # of a period, whose rows show where its first and last curves really start and end


class Band(NamedTuple):
    """One occurrence of a row, and the row as it stands on that day."""

    shift: Shift
    job: Job

    @property
    def lengths(self) -> tuple[timedelta, timedelta]:
        """The least and the most of a shift that starts in it."""
        return MINUTE * (self.job.shortest or 0), MINUTE * (self.job.longest or 0)

    @property
    def lengths_text(self) -> str:
        """'4 to 8 hours'."""
        return " to ".join(dict.fromkeys(number(hours(one)) for one in self.lengths)) + " hours"


@dataclass(frozen=True, eq=False)
class Curve:
    """One day of a curve. Its shifts belong to that day, even those that start after midnight."""

    day: date
    bands: Sequence[Band]  # in order
    earlier: bool  # it goes on from the day before, whose shifts may run into it
    onward: Sequence[Band]  # round the clock: those of later days, into which its shifts may run
    closes: datetime  # no shift of the menu ends later: the need after that is not this period's
    step: timedelta
    zone: tzinfo

    @cached_property
    def span(self) -> Shift:
        """The curve from its start to its end, to name it by."""
        first, end = self.bands[0].shift, max(band.shift.end for band in self.bands)
        return replace(first, key=self._key(first.start, end) + " curve", day=self.day, end=end)

    @cached_property
    def need(self) -> list[Shift]:
        """Its parts in order, with those that need nobody. Rows that overlap add up."""
        edges = sorted({edge for band, _ in self.bands for edge in (band.start, band.end)})
        found = []
        for start, end in pairwise(edges):
            rows = [band for band, _ in self.bands if band.start <= start < band.end]
            people = sum(row.people for row in rows)
            key = f"{self._key(start, end)} need"
            part = replace(rows[0], key=key, day=self.day, start=start, end=end, people=people)
            found.append(replace(part, max_people=None) if rows[1:] else part)
        return found

    @cached_property
    def menu(self) -> list[Shift]:
        """Every shift that a plan may choose, in order."""
        edges, found = self._edges(), []
        for at, start in enumerate(edges):
            if start >= self.span.end:
                break
            least, most = self.band_at(start).lengths
            found += [self.shift(start, end) for end in edges[at + 1 :] if least <= end - start <= most]
            if len(found) > limits.MENU:
                raise FairshiftError(
                    f"{self.span.label} could be covered by more than {limits.MENU:,} different shifts, "
                    f"which is the limit. Narrow its length, or use a step longer than {self.step // MINUTE} "
                    "minutes: `fairshift config step 60`."
                )
        return found

    def unfit(self) -> str:
        """Where no shift of the menu could cover some of the need, a message that says so. Else nothing."""
        bare = [part for part, shifts in stretches(self.need, self.menu) if part.people and not shifts]
        if not bare or self.earlier:
            return ""
        band, step = self.band_at(bare[0].start), f"the step of {self.step // MINUTE} minutes"
        return (
            f"{self.span.label} runs {self.span.clock(self.zone)}, and no shift of {band.lengths_text} "
            f"within that, on {step}, covers {bare[0].clock(self.zone)}. Change its length, or add a row "
            "that touches it, which may need 0 people."
        )

    def band_at(self, moment: datetime) -> Band:
        """The row in force at a moment of the curve, which rules the shifts that start then."""
        return next(band for band in self.bands if band.shift.start <= moment < band.shift.end)

    def bands_during(self, start: datetime, end: datetime) -> list[Band]:
        """The rows that a shift runs through."""
        return [one for one in (*self.bands, *self.onward) if one.shift.start < end and start < one.shift.end]

    def holds(self, start: datetime, end: datetime) -> bool:
        """Whether a shift with these times lies within the curve, and starts on this day of it."""
        last = max(band.shift.end for band in self.onward) if self.onward else self.span.end
        return self.span.start <= start < self.span.end and start < end <= last

    def shift(self, start: datetime, end: datetime) -> Shift:
        """The shift with times that the curve `holds`. It asks for the skills of every row that it meets."""
        first, job = self.band_at(start)
        rows = [band.shift for band in self.bands_during(start, end)]
        return Shift(
            key=self._key(start, end),
            job=first.job,
            name=first.name,
            day=self.day,
            start=start,
            end=end,
            people=0,
            priority=first.priority,
            skills=tuple(dict.fromkeys(skill for row in rows for skill in row.skills)),
            location=first.location,
            tags=tuple(dict.fromkeys(tag for row in rows for tag in row.tags)),
            break_minutes=break_of(job, end - start),
            note=" ".join(dict.fromkeys(row.note for row in rows if row.note)),
            hourly=True,
        )

    def _edges(self) -> list[datetime]:
        """The moments at which a shift may start or end."""
        last = min(self.closes, self.span.end + max(band.lengths[1] for band in self.bands))
        edges = {edge for band, _ in (*self.bands, *self.onward) for edge in (band.start, band.end)}
        wall = datetime.combine(self.day, time())
        while (edge := instant(wall, self.zone)) < last:
            edges.add(edge)
            wall += self.step
        return sorted(edge for edge in edges if self.span.start <= edge <= last)

    def _key(self, start: datetime, end: datetime) -> str:
        """'floor@2027-02-01/0700-1100'. It outlasts a change of the rows that leaves these times possible."""
        minutes = ((edge - midnight(self.day, self.zone)) // MINUTE for edge in (start, end))
        times = "-".join(f"{one // 60:02}{one % 60:02}" for one in minutes)
        return f"{'|'.join(filter(None, post_of(self.bands[0].shift)))}@{self.day}/{times}"


class Curves:
    """The curves of one period, in order."""

    def __init__(self, bands: Iterable[Band], period: Period, step: int, zone: tzinfo) -> None:
        """`bands` are those of the period and of the `DAYS_AROUND` it. `step` is in minutes."""
        found = [curve for chain in _chains(bands) for curve in _by_day(chain, period, MINUTE * step, zone)]
        self.all = sorted(found, key=lambda curve: (curve.span.start, post_of(curve.span)))
        self._names = {band.job.id: fold(band.job.name) for curve in found for band in curve.bands}
        self._on: dict[tuple[tuple[str, str], date], list[Curve]] = defaultdict(list)
        for curve in self.all:
            self._on[post_of(curve.span), curve.day].append(curve)

    @cached_property
    def need(self) -> list[Shift]:
        """The parts of every curve in which somebody is needed."""
        return [part for curve in self.all for part in curve.need if part.people]

    @cached_property
    def longest(self) -> timedelta:
        """The longest shift that any of them allows. Missing somebody for so long weighs as an open place."""
        return max((band.lengths[1] for curve in self.all for band in curve.bands), default=MINUTE)

    def shifts_in(self, work: Shift) -> float:
        """How many shifts one place of some work comes to: for need, at the middle of the job's lengths."""
        if not (work.is_need and (curve := self.of(work))):
            return 1
        return 2 * (work.end - work.start) / sum(curve.band_at(work.start).lengths, timedelta())

    def require_fit(self) -> None:
        """Refuses a job of which no day can be covered. Where only some cannot, those are left open."""
        problems: dict[tuple[str, str], str] = {}
        for curve in self.all:
            if problems.get(post := post_of(curve.span), True):
                problems[post] = curve.unfit()
        if problem := next(filter(None, problems.values()), None):
            raise FairshiftError(problem)

    def of(self, shift: Shift) -> Curve | None:
        """The curve within which a shift of its name and location lies, by today's rows."""
        post = self._names.get(shift.job, fold(shift.name)), fold(shift.location)
        near = (curve for day in (shift.day, shift.day - DAY) for curve in self._on.get((post, day), ()))
        return next((curve for curve in near if curve.holds(shift.start, shift.end)), None)

    def menu(self, known: Iterable[Shift] = ()) -> list[Shift]:
        """Every curve's menu. The `known` shifts of rosters keep their keys, and may be off the step."""
        found = {(curve, one.start, one.end): one for curve in self.all for one in curve.menu}
        for shift in known:
            if shift.is_chosen and (curve := self.of(shift)):
                found[curve, shift.start, shift.end] = replace(
                    curve.shift(shift.start, shift.end), key=shift.key
                )
        return list(found.values())


def break_of(job: Job, length: timedelta) -> int:
    """The unpaid minutes of a shift of that length."""
    return job.break_minutes if length > MINUTE * job.break_after else 0


def _chains(bands: Iterable[Band]) -> Iterator[list[Band]]:
    """The bands of one name and location that touch, in order."""
    ordered = sorted(bands, key=lambda band: (post_of(band.shift), band.shift.start, band.shift.end))
    for _, alike in groupby(ordered, lambda band: post_of(band.shift)):
        first, *others = alike
        chain, end = [first], first.shift.end
        for band in others:
            if band.shift.start > end:
                yield chain
                chain = []
            chain.append(band)
            end = max(end, band.shift.end)
        yield chain


def _by_day(chain: list[Band], period: Period, step: timedelta, zone: tzinfo) -> Iterator[Curve]:
    """A chain of up to a day belongs to the day on which it starts. In a longer one each row has its own."""
    first, end = chain[0].shift, max(band.shift.end for band in chain)
    is_long = end.astimezone(zone) - first.start.astimezone(zone) > DAY
    days = [
        (day, list(bands)) for day, bands in groupby(chain, lambda one: (one.shift if is_long else first).day)
    ]
    closes = max((band.shift.end for day, bands in days if day in period for band in bands), default=end)
    for at, (day, bands) in enumerate(days):
        if day in period:
            onward = [band for _, later in days[at + 1 : at + 1 + DAYS_AROUND] for band in later]
            yield Curve(day, bands, at > 0, onward, closes, step, zone)
