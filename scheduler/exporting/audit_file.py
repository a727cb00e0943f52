"""An audit as a document for an inspector: the findings, and then a page for each person."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from fractions import Fraction
from typing import Literal, NamedTuple

from scheduler.domain.packs import BASIC, NONE
from scheduler.domain.roster import Breach, Place
from scheduler.domain.text import count, listed, number
from scheduler.domain.time import DAY, WEEKDAYS, Period, day_label, runs_of, week_of
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import paid_parts
from scheduler.rules.audit import Audit, Figures
from scheduler.rules.words import full_date

FIGURES = {
    "shortest_rest": "Shortest rest (h)",
    "longest_run": "Longest run (days)",
    "most_hours_in_7_days": "Most hours in 7 days",
    "average_week": "Average week (h)",
}
HIGH = "High so far, but no breach while the other weeks are not known"
_METHOD = (
    "It goes by the published rosters, with the real times wherever those were recorded. Hours are without "
    "unpaid breaks. The shortest rest is between the work of one day and that of a later one. The average "
    "week is of the days in this audit, without days of leave. Days with no roster count as rest."
)
_KEY = (
    "* Recorded as worked; other times are as published. (30) is an unpaid break in minutes. A week's hours "
    "are split at midnight, and are those of the days in this audit."
)


class Block(NamedTuple):
    """A part of the document. A `page` is a heading that begins one."""

    kind: Literal["page", "heading", "text", "small", "table"]
    text: str = ""
    rows: Sequence[Sequence[str]] = ()  # the first has the headings
    widths: Sequence[float] = ()
    figures: int = 0  # how many of the last columns hold numbers


def title(found: Audit) -> str:
    """'Working time at Elm House, Mon 4 Jan 2027 to Sun 31 Jan 2027'."""
    name = found.workplace.settings.name
    return f"Working time{name and ' at '}{name}, {_days(found.period)}"


def result(found: Audit) -> str:
    """What was held against what, and how many breaches there are."""
    shifts = sum(place.worked is not None for one in found.people for place in one.places)
    law = {NONE: "", BASIC: "the pack basic, which is no law, and "}.get(
        found.pack.name, f"the pack {found.pack.name} ({found.pack.title}) and "
    )
    text = f"{count(shifts, 'shift')} of {count(len(found.people), 'person', 'people')}"
    text += f" {'was' if shifts == 1 else 'were'} held against {law}the workplace's own musts. "
    many = len(found.breaches)
    text += (
        f"There {'is' if many == 1 else 'are'} {count(many, 'breach', 'breaches')}."
        if many
        else "No breach was found."
    )
    if found.drafts:
        days = listed(list(map(_days, found.drafts)))
        text += f" For {days} it goes by a rota that was imported, and not published."
    if found.unpublished:
        days = listed(list(map(_days, runs_of(found.unpublished))), 12)
        text += f" There are jobs but no published roster, so nothing could be checked, for {days}."
    return text


def figures(person: Figures) -> list[str]:
    """The cells under `FIGURES`."""
    return ["-" if (value := getattr(person, key)) is None else number(value) for key in FIGURES]


def _days(period: Period) -> str:
    return " to ".join(map(full_date, dict.fromkeys((period.first, period.last))))


def _blocks(found: Audit, now: datetime) -> Iterator[Block]:
    zone, by_rule = found.workplace.settings.zone, Counter(one.id for one in found.breaches)
    today, own = now.astimezone(zone).date(), defaultdict(list)
    for breach in found.breaches:
        own[breach.employee].append(breach)
    ahead = f" The days after {full_date(today)} are still a plan." * (today < found.period.last)
    yield Block("page", title(found))
    yield Block("small", f"Made by Fairshift on {full_date(today)}. Times are in {zone.key}.{ahead}")
    yield Block("text", result(found))
    yield from _findings(found.breaches, found.high_so_far)
    yield Block("heading", "The rules that were checked")
    rules = [(f"{text} [{id}]", source, str(by_rule[id])) for id, text, source in found.rules]
    built_in = (
        "Nobody works two shifts at once, without the skill, "
        "or past their own limits on rest, hours and days."
    )
    rules.append((built_in, "The workplace", str(by_rule[None])))
    yield Block("table", rows=[("Rule", "Source", "Breaches"), *rules], widths=(11, 6, 2.4), figures=1)
    yield Block("heading", "What was not checked")
    yield from (Block("text", str(notice)) for notice in found.not_checked)
    yield Block("heading", "The people")
    people = [(one.name, *figures(one), str(len(own[one.name]))) for one in found.people]
    yield Block(
        "table", rows=[("Name", *FIGURES.values(), "Breaches"), *people], widths=(5, 2, 2, 2, 2, 2), figures=5
    )
    yield Block("small", _METHOD)
    for one in found.people:
        yield Block("page", one.name)
        yield Block("small", " ".join([f"{_days(found.period)}.", *one.remarks]))
        yield Block("table", rows=[tuple(FIGURES.values()), figures(one)], widths=(1, 1, 1, 1))
        high = [breach for breach in found.high_so_far if breach.employee == one.name]
        yield from (
            _findings(own[one.name], high)
            if own[one.name] or high
            else [Block("text", "No breach was found.")]
        )
        yield Block("heading", "Shifts")
        yield Block("table", rows=list(_weeks(found, one.places)), widths=(2, *[3] * 7, 1.9), figures=1)
        yield Block("small", _KEY)


def _findings(breaches: Sequence[Breach], high: Sequence[Breach]) -> Iterator[Block]:
    for heading, some in (("Breaches", breaches), (HIGH, high)):
        if some:
            rows = [(full_date(one.first_day), one.reason) for one in some]
            yield Block("heading", heading)
            yield Block("table", rows=[("From", "What"), *rows], widths=(1, 5))


def _weeks(found: Audit, places: Sequence[Place]) -> Iterator[Sequence[str]]:
    """A heading, and a row for each calendar week."""
    settings, period = found.workplace.settings, found.period
    cells: dict[date, list[str]] = defaultdict(list)
    paid: Counter[date] = Counter()
    for place in places:
        if shift := place.worked:
            unpaid = f" ({shift.break_minutes})" * bool(shift.break_minutes)
            standby = " standby" * found.is_standby(shift)
            cells[shift.day].append(
                shift.clock(settings.zone) + "*" * bool(place.attendance) + unpaid + standby
            )
            paid.update({} if standby else dict(paid_parts(shift, settings.zone)))
    yield "Week of", *(WEEKDAYS[(settings.first_weekday + n) % 7][:3].title() for n in range(7)), "Hours"
    for first in list(Period(week_of(period.first, settings.first_weekday), period.last))[::7]:
        week = Period(first, first + 6 * DAY)
        days = (
            ", ".join(cells[day]) if day in found.published else "not known" * (day in period) for day in week
        )
        total = Fraction(sum(paid[day] for day in week if day in period), SECONDS)
        yield day_label(first)[4:], *days, number(total)


def _html(found: Audit, now: datetime) -> tuple[bytes, list[str]]:
    from scheduler.exporting.html_file import fill

    return fill("audit.html", title=title(found), blocks=_blocks(found, now)), []


def _pdf(found: Audit, now: datetime) -> tuple[bytes, list[str]]:
    from scheduler.exporting.palette import MUTED
    from scheduler.exporting.pdf import Document

    document = Document(title(found), now)
    for block in _blocks(found, now):
        if block.kind == "page":
            document.add_page()
            document.heading(block.text, 15)
        elif block.kind == "heading":
            document.heading(block.text, 12)
        elif block.kind == "table":
            document.ruled_table(block.rows[0], block.rows[1:], block.widths, block.figures)
        elif block.kind == "small":
            document.paragraph(block.text, 8, colour=MUTED)
        else:
            document.paragraph(block.text)
    return document.content(), document.cautions


WRITERS = {".html": _html, ".htm": _html, ".pdf": _pdf}
