"""Who works when, on the terminal: by day, as a people-by-days grid, as totals, or as need against cover."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import groupby, pairwise, zip_longest
from math import ceil

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from scheduler.cli.console import Cell, bar, console, legible, show, show_columns, width_of
from scheduler.domain.need import Level, Profile, profiles
from scheduler.domain.roster import Place, Roster, Shift
from scheduler.domain.text import count, number
from scheduler.domain.time import day_label
from scheduler.exporting.audience import OPEN, Line, RosterCopy, open_text
from scheduler.exporting.wall import short_times

_DAY_WIDTH = len("Wed 30 Sep")
_COLOURS = ("cyan", "green", "magenta", "yellow", "blue")
_MOST_DAYS = 31  # listed one by one in a summary
_HOUR = timedelta(hours=1)
_BARS = " ▁▂▃▄▅▆▇█"
_DIGITS = " 123456789"  # for a terminal without bars
_LEFT, _RIGHT = len("Wed 30 Sep cover "), len("  12.5 short, 1 beyond")


def show_days(copy: RosterCopy) -> None:
    """One row for each shift, with its holders."""
    shifts: list[Shift] = []
    holders: list[Cell] = []
    held: list[Place | Line] = [*copy.still_running, *copy.lines]
    for shift, lines in groupby(held, lambda line: line.shift):
        names = [line.employee for line in lines if line.employee != OPEN]
        text = ("; " if any("," in name for name in names) else ", ").join(names)
        shifts.append(shift)
        if shift.day not in copy.roster.period:
            holders.append(f"{text} [still running]")
        elif missing := copy.open_places.get(shift.key):
            holders.append(
                (f"{text} [{open_text(shift, missing)}]".lstrip(), "" if shift.optional else "red")
            )
        else:
            holders.append(text + (f" [{extra} extra]" if (extra := copy.extra_people.get(shift)) else ""))
    _show_shifts(copy, shifts, holders)


def show_own_days(copy: RosterCopy) -> None:
    """One row for each of one person's jobs, with its figures."""
    figures = [
        (f"satisfaction {number(line.satisfaction or 0)}, effort {number(line.effort or 0)}", "")
        for line in copy.lines
    ]
    running = [place.shift for place in copy.still_running]
    shifts = running + [line.shift for line in copy.lines]
    _show_shifts(copy, shifts, [("still running", "")] * len(running) + figures)


def is_regular(copy: RosterCopy) -> bool:
    """Whether the jobs that the grid names alike all have the same times, so that a key can give them."""
    return all(len(clocks) == 1 for clocks in _clocks(copy, _titles(copy)).values())


def show_grid(copy: RosterCopy, with_times: bool) -> None:
    """People down and days across, a week at a time. A key explains shortened names, or all `with_times`."""
    holders = copy.holders + [OPEN] * bool(copy.roster.gaps)
    name_width = width_of(
        [*holders, "Reserves" if any(one.reserve for one in copy.people) else "(open)"],
        max(console().width // 5, 8),
    )
    day_width = min(max((console().width - name_width - 1) // 7 - 1, 3), 16)
    titles = _titles(copy)
    names = sorted(set(titles.values()))
    labels, colours = _short_names(names, day_width), _colours(copy)
    cells = {shift: [(labels[title], colours[shift.name])] for shift, title in titles.items()}
    hourly = {shift for cell in copy.grid.values() for shift in cell if shift.hourly}
    for shift in hourly:
        named = cells.get(shift, [])
        cells[shift] = named + [(line, colours[shift.name]) for line in _hours(copy.clock(shift), day_width)]
    first_reserve = next((person.name for person in copy.people if person.reserve), None)
    widths = [name_width + 1, *[day_width] * 7]
    for week in copy.weeks:
        rows: list[list[Cell]] = [["", *((_day_heading(day, day_width), "bold") for day in week)]]
        for holder in holders:
            rows += [[("Reserves", "bold")]] * (holder == first_reserve)
            rows += _grid_rows(copy, holder, week, cells, day_width)
        show()
        if len(copy.roster.period) > 7:
            show(f"{day_label(week[0])} to {day_label(week[-1])}", "bold")
        show_columns(rows, widths, gap=1)
    key, clocks = [], _clocks(copy, titles)
    for name in names:
        is_whole = labels[name] in (legible(name), short_times(legible(name)))
        meaning = [name] * (not is_whole) + sorted(filter(None, clocks[name])) * with_times
        key += [(labels[name], f"= {', '.join(meaning)}")] * bool(meaning)
    if with_times and key:
        show()
    show_columns(key, [day_width, console().width - day_width - 1], gap=1)


def show_totals(copy: RosterCopy) -> None:
    """Filled and open places for each day, or for each week of a long period."""
    period = copy.roster.period
    spans = [[day] for day in period] if len(period) <= _MOST_DAYS else copy.weeks
    places = Counter[tuple[date, bool]]()
    for line in copy.lines:
        if not line.shift.hourly and (line.employee != OPEN or not line.shift.optional):
            places[line.shift.day, line.employee == OPEN] += line.places
    if copy.roster.need and not places:
        return  # the picture of need and cover says it all
    totals = [[sum(places[day, is_open] for day in span) for is_open in (False, True)] for span in spans]
    most = max(map(sum, totals), default=0)
    headings = ("Day" if len(period) <= _MOST_DAYS else "Week from", "Filled", "", "Open")
    rows: list[list[Cell]] = [[(heading, "bold") for heading in headings]]
    for span, (filled, unfilled) in zip(spans, totals, strict=True):
        missing = (f"{unfilled:4}" if unfilled else "", "red")
        rows.append([day_label(span[0]), f"{filled:6}", (bar(filled, most, 20), "cyan"), missing])
    show()
    show_columns(rows, [_DAY_WIDTH, 6, 20, 6])


def _show_shifts(copy: RosterCopy, shifts: list[Shift], details: Iterable[Cell]) -> None:
    if not shifts:
        return
    colours = _colours(copy)
    clocks = [copy.clock(shift) for shift in shifts]
    jobs = [shift.beside_clock(copy.roster.settings.zone) for shift in shifts]
    rows: list[list[Cell]] = []
    previous = None
    for shift, clock, job, detail in zip(shifts, clocks, jobs, details, strict=True):
        day = day_label(shift.day) if shift.day != previous else ""
        rows.append([(day, "bold"), clock, (job, colours[shift.name]), detail])
        previous = shift.day
    clock_width = max(map(len, clocks))
    room = max(console().width - _DAY_WIDTH - clock_width - 6, 8)
    job_width = width_of(jobs, room // 2)
    show()
    show_columns(rows, [_DAY_WIDTH, clock_width, job_width, room - job_width])


def _grid_rows(
    copy: RosterCopy, holder: str, week: list[date], cells: dict[Shift, list[tuple[str, str]]], width: int
) -> Iterator[list[Cell]]:
    """One row, and further ones where somebody has several jobs in a day."""
    days = [
        [
            (text, style if holder != OPEN else "dim" if shift.optional else "red")
            for shift in copy.shifts(holder, day)
            for text, style in cells[shift]
        ]
        + [(mark[:width], "dim italic") for mark in [copy.away.get((holder, day))] if mark]
        or [(".", "dim")]
        for day in week
    ]
    name = [("(open)", "red") if holder == OPEN else (holder, "")]
    return map(list, zip_longest(name, *days, fillvalue=("", "")))


def _titles(copy: RosterCopy) -> dict[Shift, str]:
    """Each shift's name, with its location or its start where others of that name would look the same.

    A shift by the hour shows its times, and needs no name if there is only the one such job.
    """
    shifts = {shift for cell in copy.grid.values() for shift in cell}
    if len({(shift.name, shift.location) for shift in shifts if shift.hourly}) == 1:
        shifts = {shift for shift in shifts if not shift.hourly}
    locations, starts = defaultdict(set), defaultdict(set)
    for shift in shifts:
        locations[shift.name].add(shift.location)
        starts[shift.name, shift.location, shift.day].add(shift.start)
    repeated = {(name, location) for (name, location, _), times in starts.items() if len(times) > 1}

    def title(shift: Shift) -> str:
        location = shift.location if len(locations[shift.name]) > 1 else ""
        start = f"{copy.local(shift.start):%H:%M}" if (shift.name, shift.location) in repeated else ""
        start *= not shift.hourly
        return " ".join(filter(None, [shift.name, location, start]))

    return {shift: title(shift) for shift in shifts}


def _clocks(copy: RosterCopy, titles: dict[Shift, str]) -> dict[str, set[str]]:
    """For each title its times and its location, less what the title itself gives."""
    clocks = defaultdict(set)
    for shift, title in titles.items():
        clocks[title].add(
            ", ".join(
                part for part in (copy.clock(shift) * (not shift.hourly), shift.location) if part not in title
            )
        )
    return clocks


def _hours(clock: str, width: int) -> list[str]:
    """'07-12', '07:30-12', or in two lines where that is too wide."""
    short = clock.replace(":00", "")
    return [short] if len(short) <= width else [short[: short.index("-") + 1], short[short.index("-") + 1 :]]


def _day_heading(day: date, width: int) -> str:
    weekday = day_label(day).split()[0]
    return f"{weekday} {day.day}" if width >= 6 else str(day.day)


def _short_names(names: list[str], width: int) -> dict[str, str]:
    """A label for each name that fits the width and that no other name has."""
    labels = {name: legible(name) for name in names if cell_len(legible(name)) <= width}
    taken = set(labels.values())
    for name in names:
        short = short_times(legible(name))
        if name not in labels and short not in taken and cell_len(short) <= width:
            labels[name] = short
            taken.add(short)
    tries: Counter[str] = Counter()
    for name in names:
        stem = _abbreviation(legible(name), width)
        while name not in labels:
            tries[stem] += 1
            mark = f"~{tries[stem]}" if tries[stem] > 1 else ""
            label = set_cell_size(stem, max(width - len(mark), 0)).rstrip() + mark
            if label not in taken:
                labels[name] = label
                taken.add(label)
    return labels


def _abbreviation(name: str, width: int) -> str:
    """'Stockta.', or 'Recep. A' for 'Reception desk A': the last word often tells jobs apart."""
    first, *others = name.split()
    last = " " + set_cell_size(others[-1], (width - 1) // 2).rstrip() if others else ""
    room = width - cell_len(last)
    return (first if cell_len(first) <= room else set_cell_size(first, room - 1).rstrip() + ".") + last


def _colours(copy: RosterCopy) -> dict[str, str]:
    return {name: _COLOURS[index % len(_COLOURS)] for name, index in copy.job_numbers.items()}


def show_need(roster: Roster) -> None:
    """Cover that is short is red, and cover beyond the need is yellow."""
    for title, days in profiles(roster).items():
        every = [level for day in days for level in day.levels]
        first, last = min(one.start for one in every) // _HOUR, ceil(max(one.end for one in every) / _HOUR)
        per_hour = next((n for n in (4, 2) if n * (last - first) <= console().width - _LEFT - _RIGHT), 1)
        cells = [_HOUR * first + _HOUR * at / per_hour for at in range(per_hour * (last - first) + 1)]
        most = max(max(one.need, one.heads) for one in every)
        axis = "".join(f"{hour % 24:02}  " for hour in range(first, last, 4 // per_hour))
        show(f"\n{title}: need and cover, up to {count(most, 'person', 'people')}", "bold")
        show(" " * _LEFT + axis.rstrip(), "dim", whole=True)
        for day in days:
            shown = [_worst(day, *span) for span in pairwise(cells)]
            need = Text(f"{day_label(day.day):<10} need  " + "".join(_bar(one.need, most) for one in shown))
            console().print(need.append(f"  {count(day.needed, 'hour')}"), soft_wrap=True)
            console().print(
                _cover(shown, most).append(f"  {day.outcome}", "red" * bool(day.short)), soft_wrap=True
            )


def _worst(day: Profile, start: timedelta, end: timedelta) -> Level:
    """Of the levels that share one character, a shortage is the one to show."""
    within = [one for one in day.levels if one.start < end and start < one.end]
    return max(
        within, key=lambda one: (one.need - one.heads, one.need), default=Level(start, end, 0, 0, Fraction(0))
    )


def _cover(shown: Sequence[Level], most: int) -> Text:
    line = Text("cover ".rjust(_LEFT))
    for one in shown:
        style = "red" if one.heads < one.need else "yellow" if one.heads > one.need else "cyan"
        line.append(_bar(one.heads, most) if one.heads or not one.need else "!", style)
    return line


def _bar(heads: int, most: int) -> str:
    if legible(_BARS) != _BARS:
        return _DIGITS[heads] if heads < len(_DIGITS) else "+"
    return _BARS[ceil((len(_BARS) - 1) * heads / most)]
