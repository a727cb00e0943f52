"""A rota: a grid of people with shifts in its cells, a grid of shifts with names in its cells, or a list."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from itertools import pairwise

from scheduler.cells.findings import Fix
from scheduler.cells.forms import DASHES, FLAG
from scheduler.cells.hours import WHOLE_DAY, Hours, hours_in
from scheduler.cells.labels import Label
from scheduler.cells.marks import (
    is_amount,
    is_called_off,
    is_nobody,
    is_off,
    is_reserve,
    leave_in,
    parse_flag,
    reply_in,
    without_remarks,
)
from scheduler.cells.numbers import parse_hours
from scheduler.cells.sheet import Address
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY, Period
from scheduler.importing.grids.account import account as account_for
from scheduler.importing.grids.account import refuse_list
from scheduler.importing.grids.crosstab import Heading
from scheduler.importing.grids.dating import Run, dates_of, with_ends
from scheduler.importing.grids.grid import Cell, Grid, Strip, dayless_grid_of, grid_of, joined
from scheduler.importing.grids.sides import (
    has_people_at_the_side,
    is_shift_word,
    people_of,
    shifts_of,
    usual_columns,
)
from scheduler.importing.headers import Header, look_of
from scheduler.importing.lists import (
    Item,
    account,
    first_value,
    has_people,
    items_of,
    list_header,
    one_persons,
    says_who_and_what,
)
from scheduler.importing.options import ROSTER
from scheduler.importing.people import doubt_names
from scheduler.importing.readings import Cells, Claim, Fit, Rota, Unreadable, as_kinds
from scheduler.importing.scan import AVAILABILITY_WORDS, ROTA_WORDS, Scan, most
from scheduler.importing.shapes.codes import Codes, Crews, key_in
from scheduler.importing.shapes.table import kinds_of, table_kind
from scheduler.schema.kinds import JOBS, LEAVE, PINS, RATINGS

_YOUNG = re.compile(r"(?i)\b(under[ -]?18s?|u-?18s?)\b")
_STANDS = re.compile(
    r"^(work|confirm|schedul|publish|complet|active|present|approv|accept|assign|plann|draft|done|late|book|fill"
    r"|on.?(time|duty|shift)|pending|open|unassign|attended)"
)
_LONGEST_WEEK = 84  # hours; more than that is the total of a longer rota, and no contract
_WORKED, _FREE = "if they are shifts worked", "if people are free then"


def claim_grid(scan: Scan) -> Claim | None:
    """Likely with known names or jobs in the cells, or words for off. Hours alone could be free times."""
    grid = (
        grid_of(scan)
        if grid_of(scan).blocks or not (scan.options.kind and _names_a_day(scan))
        else dayless_grid_of(scan)
    )
    if not (cells := grid.values):
        return None
    known, crews = scan.known, Crews(scan)
    is_marked = all(reply_in(cell) or is_amount(cell) for cell in cells) or table_kind(scan) is RATINGS
    named = sum(
        amount
        for cell, amount in cells.items()
        if not is_amount(cell)
        and (known.jobs.spelling(cell) or any(known.people.spelling(name) for name, _ in crews.names(cell)))
    )
    words = [cell for cell in cells if len(cell) > 1 and not known.jobs.spelling(cell)]
    has_off = any(is_off(word) or leave_in(word) is not None for word in words)
    has_replies = any(reply_in(word) == "yes" or "avail" in word.casefold() for word in words)
    looks_so = scan.is_called(f"{ROTA_WORDS}|schedule|shifts") or (has_off and not has_replies)
    if (named * 3 > cells.total() or (looks_so and not is_marked)) and not scan.is_called(
        f"{AVAILABILITY_WORDS}|prefer|request|wish"
    ):
        fit = Fit.CERTAIN if scan.is_called(ROTA_WORDS) or named * 2 > cells.total() else Fit.LIKELY
        return Claim(ROSTER, fit, lambda: _read_grid(grid))
    return Claim(
        ROSTER,
        Fit.ASKED if is_marked and kinds_of(scan) else Fit.DOUBTFUL,
        lambda: _read_grid(grid),
        "its days could show several things",
        as_kinds(roster="for who works", availability="for who can work", demand="for how many are needed"),
    )


def _names_a_day(scan: Scan) -> bool:
    """For a rota of one day, with only its shifts along an edge: in a title, its name or `--from`."""
    return bool(scan.options.first_day) or any(
        scan.read(text).month for text in (scan.sheet.name, *(line.first for line in scan.top[:3]))
    )


def _read_grid(grid: Grid) -> Rota:
    scan, by_people = grid.scan, has_people_at_the_side(grid)
    refuse_list(grid, bool(by_people))
    is_open = by_people is None
    # Where hours are given, or lines have no names, no question about a code would show up a wrong guess.
    if is_open and (
        most(one.label.start is not None for one in grid.blocks[0].headings)
        or most(map(hours_in, grid.values))
        or (grid.body[1:] and not any(one.name for one in shifts_of(grid).strips))
    ):
        raise Unreadable(
            "either its lines or its cells could hold the names",
            people_of(grid).fix("if those are people"),
            shifts_of(grid).fix("if they are shifts"),
            *one_persons(scan),
        )
    if is_open:  # several people share a job on one day, but one person seldom has several jobs
        days = Counter(
            (id(one.block), at, cell)
            for one in shifts_of(grid).strips
            for at, cell in enumerate(one.cells)
            if cell
        )
        by_people = (days.total() - len(days)) * 4 > days.total()
    side = people_of(grid) if by_people else shifts_of(grid)
    strips = [one for one in side.strips if by_people or _holds_names(one, scan)]
    if not strips:
        raise Unreadable(
            "no row of it names a person or a shift; put those before the first day", *one_persons(scan)
        )
    rota, codes = (_by_people if by_people else _by_shifts)(grid, strips)
    if not rota.days:
        raise Unreadable("none of its days is in its month; check the title, or give --from")
    if is_open:
        rota.other_way = (shifts_of if by_people else people_of)(grid).fix(
            f"if those are {'shifts' if by_people else 'people'}"
        )
    shape = "people and their shifts" if by_people else "shifts and who holds them"
    unclear = sorted(cell for cell in codes.off if "off" not in cell.casefold() and "\n" not in cell)
    off = f"; took {listed(unclear, 6)} as not working" if unclear else ""
    scan.findings.note(scan.sheet, f"read as a rota of {shape}, {min(rota.days)} to {max(rota.days)}{off}")
    _check(rota, scan)
    columns = side.columns
    if by_people and not rota.has_codes:  # a tick stands for the usual shift
        side = replace(side, columns=lambda block: {*columns(block), *usual_columns(block, scan)})
    account_for(replace(side, strips=strips))
    if not (rota.duties or rota.absences or scan.findings.problems) and scan.alone:
        fixes = (Fix("--code", f"{cell}=", "with its hours", "09:00-17:00") for cell in unclear[:1])
        raise Unreadable("nobody works in it, as its cells were read", *fixes)
    return rota


def _by_people(grid: Grid, strips: list[Strip]) -> tuple[Rota, Codes]:
    scan = grid.scan
    values = {cell for strip in strips for cell in strip.cells if cell}
    others = list(grid.other_cells(strips))
    codes = Codes(scan, values, key_in(others, values, scan))
    marks = {cell for cell in values if leave_in(cell) is None and (reply_in(cell) or not is_off(cell))}
    # J and N are as likely jour and nuit as ja and nein.
    are_ticks = all(reply_in(cell) and fold(cell) != "j" and not codes.is_explained(cell) for cell in marks)
    rota = Rota(has_codes=not (are_ticks and any(reply_in(cell) == "yes" for cell in marks)))
    usual = {id(block): usual_columns(block, scan) for block in grid.blocks}
    for strip in strips:
        if is_nobody(strip.name) and not scan.known.people.spelling(strip.name):
            strip.name = ""
        else:
            rota.people.setdefault(strip.name, strip.address())
    for strip, heading, day, text in grid.cells(strips):
        days = Period(day, day + heading.label.more_days * DAY) if day and heading.label.more_days else (day,)
        rota.days.update(filter(None, days))
        if not text or (not rota.has_codes and reply_in(text) == "no"):
            continue
        address = strip.address(heading)
        if not rota.has_codes and reply_in(text) == "yes":
            own = joined(strip.lines[0].cells[at] for at in usual[id(strip.block)])
            text = heading.label.text or own * (heading.label.start is None)
        if day is None and codes.meanings(text, address):
            scan.findings.refuse(address, "this month has no such day; check --from")
        for one in filter(None, days):
            codes.add(
                rota,
                address,
                strip.name,
                one,
                Label(start=heading.label.start, end=heading.label.end, text=text),
            )
    rota.team = _team(strips, scan)
    rota.breaks = codes.breaks(others, {duty.name for duty in rota.duties})
    return rota, codes


def _team(strips: Sequence[Strip], scan: Scan) -> dict[str, Cells]:
    """What the columns beside the days, and the headings of sections, say of each person."""
    hours = [_hours(strip.beside.get("contract_hours", "")) for strip in strips]
    are_totals = any(amount and amount > _LONGEST_WEEK for amount in hours)
    headers = " ".join(map(fold, strips[0].block.sides.values()))
    per = " per month" * bool(re.search(r"(h\w*|contract\w*)\W+(per\W+|a\W+)?month|monthly h", headers))
    if are_totals and not per:
        scan.findings.note(
            scan.sheet, "its hours are too many for a week, so they were not taken as contracts"
        )
    team: dict[str, Cells] = {}
    for strip, amount in zip(strips, hours, strict=True):
        cells = member(strip.beside, strip.section)
        text = strip.beside.get("contract_hours", "")
        if amount and (per or not are_totals):
            cells["contract_hours"] = text + per
        elif text and amount is None and not is_reserve(text) and not is_off(text):
            header = Heading(0, Label(), strip.block.sides[strip.lines[0].cells.index(text)])
            fault = "this is neither hours a week nor a word such as Bank; correct it"
            scan.findings.ask(
                strip.address(header),
                fault,
                Fix("--column", f"{header.text}=", "to leave the column out"),
                cell=text,
            )
        if cells.get("contract_hours"):
            cells.setdefault("reserve", "no")
        team[strip.name] = cells | team.get(strip.name, {})
    return team


def _hours(text: str) -> float | None:
    try:
        return float(parse_hours(text))
    except ValueError:
        return None


def member(beside: Cells, section: str = "") -> Cells:
    """A person's role, skills and whether they are a reserve, from the cells beside their shifts."""
    role, said = without_remarks(beside.get("role", "")), beside.get("reserve", "")
    is_young = _YOUNG.search(f"{section} {beside.get('role', '')}")  # the law's packs go by that skill
    section = without_remarks(section).strip(" :-*")
    heading = section.capitalize() if section.isupper() and len(section) > 4 else section
    skills = ";".join(filter(None, (beside.get("skills"), is_young and "under 18")))
    cells = {"skills": skills} if skills else {}
    if any(map(is_reserve, (role, said, section, beside.get("contract_hours", "")))) or (
        FLAG.reads(said) and parse_flag(said)
    ):
        cells["reserve"] = "yes"
    roles = (
        one
        for one in (role, heading)
        if re.search(r"[^\W\d]", one) and not is_reserve(one) and not is_off(one)
    )
    return cells | ({"role": found} if (found := next(roles, "")) else {})


def _holds_names(strip: Strip, scan: Scan) -> bool:
    """Not a line of numbers, times or answers; nor, in a known team, one without a known person or shift."""
    cells, label = [cell for cell in strip.cells if cell], strip.label
    is_shift = label.start is not None or scan.known.jobs.spelling(label.text) or is_shift_word(label.text)
    worded = [cell for cell in cells if not is_off(cell) or reply_in(cell)]
    has_words = any(re.search(r"[^\W\d]", cell) for cell in cells)
    if not (has_words and (is_shift or look_of("", worded, scan.read) in ("words", "numbers"))):
        return bool(is_shift and any(map(scan.known.people.spelling, cells)))
    names = (name for cell in cells for name, _ in Crews(scan).names(cell))
    return bool(
        is_shift
        or not scan.known.people
        or scan.options.add_people
        or any(map(scan.known.people.spelling, names))
    )


def _by_shifts(grid: Grid, strips: list[Strip]) -> tuple[Rota, Codes]:
    scan = grid.scan
    rota, codes = Rota(names_in_cells=True), Codes(scan)
    crews = Crews(scan, {cell for strip in strips for cell in strip.cells})
    for block in grid.blocks:  # shifts that give only their starts last until the next
        own = [strip for strip in strips if strip.block is block]
        for strip, label in zip(
            own, with_ends([strip.label for strip in own], [None] * len(own)), strict=True
        ):
            strip.label = label
    by_week = any(strip.label.has_date for strip in strips)
    cells = [cell for cell in (_by_weeks(strips, scan) if by_week else grid.cells(strips)) if cell.day]
    usual = 0 if by_week else 6 * _are_weeks(cells)
    for strip, heading, day, text in cells:
        assert day
        more = heading.label.more_days or usual
        days = Period(day, day + DAY * (6 if more == 7 else more))  # Monday to Monday is one week
        rota.days.update(days)
        for first, shift in _shifts(heading.label.joined(strip.label), days, scan):
            for person, hours in crews.names(text):
                own_shift = replace(shift, start=hours.start, end=hours.end) if hours else shift
                codes.add(
                    rota, strip.address(heading), person, first, own_shift, strip.beside.get("location", "")
                )
    return rota, codes


def _shifts(shift: Label, days: Period, scan: Scan) -> list[tuple[date, Label]]:
    """A duty for several days is one shift, unless it has daily hours or is a known job of a day or less."""
    if len(days) == 1 or shift.hours or hours_in(scan.options.meaning(shift.text)):
        return [(day, shift) for day in days]
    jobs = [job for job in scan.known.records(JOBS) if fold(shift.text) in (fold(job.name), fold(job.id))]
    if is_shift_word(shift.text) or any(job.end - job.start <= DAY for job in jobs):
        return [(day, shift) for day in days]
    return [(days.first, shift if jobs else replace(shift, start=timedelta(), end=len(days) * DAY))]


def _by_weeks(strips: list[Strip], scan: Scan) -> Iterator[Cell]:
    """The cells, where each line names a week and each column a weekday."""
    weeks = [strip.label for strip in strips if strip.label.has_date]
    run = Run([Heading(0, label, label.text or str(label.day)) for label in weeks])
    starts = dict(zip(weeks, dates_of([run], scan)[0], strict=True))
    for strip in strips:
        name = re.sub(r"(?i)^(week|w/c)( of| commencing| beginning| [0-9]+)?", "", strip.label.text).strip()
        start, label = starts.get(strip.label), Label(start=strip.label.start, end=strip.label.end, text=name)
        for (heading, _), text in zip(strip.block.columns, strip.cells, strict=True):
            if start and heading.label.weekdays:
                day = start + DAY * ((heading.label.weekdays[0] - start.weekday()) % 7)
                yield Cell(replace(strip, label=label), heading, day, text)


def _are_weeks(cells: list[Cell]) -> bool:
    """Whether the days are called weeks, and are whole weeks apart."""
    days = {cell.day for cell in cells if cell.day}
    if len(days) < 2 or len({day.weekday() for day in days}) > 1:
        return False
    return bool(
        re.search(
            r"\bweek\b|w/c", fold(" ".join([*cells[0].strip.block.sides.values(), cells[0].heading.text]))
        )
    )


def claim_list(scan: Scan) -> Claim | None:
    """Certain if it is called a rota, or if taking it as jobs would name each after a known person."""
    header, kind = list_header(scan), table_kind(scan)
    if header is None or not has_people(scan, header):
        return None
    says_what = says_who_and_what(scan, header)
    if not says_what and (
        header.rivals.get("employee") or header.word_of("employee") in ("oncall", "onduty")
    ):
        return None  # a column for each duty
    if (
        not says_what
        and sum(
            not set(scan.sample(header, at)).isdisjoint(scan.sample(header, "employee"))
            for at in header.ignored
        )
        > 1
    ):
        return None
    start = first_value(scan, header, "start")
    has_times = (
        bool(scan.read(start).start is not None or start.isdigit()) and not scan.read(start).is_midnight
    )
    are_known = scan.are_people(scan.sample(header, "employee"))
    names_jobs = kind is JOBS and scan.header(JOBS).taken.get("name") == header.taken.get("employee")
    called = scan.is_called(ROTA_WORDS) and kind is not PINS and (kind is not JOBS or names_jobs)
    claim = Claim(ROSTER, Fit.ASKED, lambda: _read_list(scan, header))
    if kind in scan.hinted - {JOBS} or (names_jobs and scan.known.people and not are_known):
        return claim
    if (names_jobs and are_known and "job" in header.taken) or (called and (are_known or not names_jobs)):
        return claim._replace(fit=Fit.CERTAIN)
    is_leave = kind is LEAVE and not scan.header(LEAVE).taken.keys().isdisjoint(
        ("kind", "status", "all_day", "repeat")
    )
    fixes = as_kinds(roster=_WORKED, availability=_FREE, leave="if they are away")
    claim = claim._replace(doubt="its rows could be shifts worked, free times or leave", fixes=fixes)
    if (kind is LEAVE and has_times and not is_leave) or (names_jobs and are_known):
        return claim._replace(fit=Fit.CERTAIN)
    return claim._replace(fit=Fit.DOUBTFUL if kind is None else Fit.ASKED)


def _read_list(scan: Scan, header: Header) -> Rota:
    items = list(_standing(scan, header))
    written = {
        _day(label): item.cells.get("date") or item.cells.get("weekday") or item.cells.get("start", "")
        for item in items
        for label in (item.label, item.last)
        if label.has_day
    }
    run = Run([Heading(0, label, text) for label, text in written.items()], in_order=False)
    days = dict(zip(written, dates_of([run], scan)[0], strict=True)) if written else {}
    rota, codes = Rota(), Codes(scan, {item.label.text for item in items})
    names = cache(Crews(scan, {item.person for item in items}, commas=False).names)
    for item in items:
        if not (day := days[_day(item.label)]):
            continue
        day += item.week * 7 * DAY
        for first, shift in _spread(item, day, days.get(_day(item.last)), scan):
            rota.days.add(first)
            for person, _ in names(item.person) if item.person else [("", None)]:
                rota.people.update({person: item.address} if person and person not in rota.people else {})
                codes.add(rota, item.address, person, first, shift, item.cells.get("location", ""))
                if person not in rota.team:
                    rota.team[person] = member(
                        {name: item.cells.get(name, "") for name in ("role", "reserve")}
                    )
    _refuse_repeats(rota, scan)
    _check(rota, scan)
    account(scan, header, "a rota")
    return rota


def _standing(scan: Scan, header: Header) -> Iterator[Item]:
    """The rows that their status does not call off. One such as Sick or Off stands for the shift."""
    others = (at for more in (header.rivals, header.also) for at in more.get("status", ()))
    columns = [*(at for name, at in header.taken.items() if name in ("status", "available")), *others]
    items, left_out = list(items_of(scan, header)), defaultdict(list)
    have_shifts = most(item.label.text or item.label.start is not None for item in items)
    for item in items:
        said = [
            scan.options.meaning(one) or one for at in columns if len(one := _status(header, item, at)) > 1
        ]
        if any(map(is_called_off, said)):
            left_out["cancelled"].append(f"row {item.address.number}")
        elif away := next((one for one in said if is_off(one) or leave_in(one) is not None), ""):
            yield replace(item, label=replace(item.label, start=None, end=None, text=away))
        elif unknown := next((one for one in said if not (reply_in(one) or _STANDS.search(fold(one)))), ""):
            fixes = Fix("--code", f"{unknown}=work"), Fix("--code", f"{unknown}=off")
            fixes = fixes[::-1] if re.match(r"(no|not|missed|did ?n.?t|dna)\b", fold(unknown)) else fixes
            scan.findings.ask(
                item.address, "this status does not say whether the shift stands", *fixes, cell=unknown
            )
        elif (
            item.label.hours == WHOLE_DAY
            and item.cells.get("start") == item.cells.get("end")
            and not item.label.text
        ):
            yield replace(item, label=replace(item.label, start=None, end=None, text="00:00-00:00"))
        elif have_shifts and not item.label.text and item.label.start is None:  # as an empty cell of a grid
            left_out["without a shift"].append(f"row {item.address.number}")
        else:
            yield item
    for reason, rows in left_out.items():
        scan.findings.note(scan.sheet, f"left out as {reason}: {listed(list(dict.fromkeys(rows)))}")


def _status(header: Header, item: Item, at: int) -> str:
    """Under a header such as Cancelled, a yes means that word, and a no nothing."""
    if is_called_off(header.cells[at]) and reply_in(item.row[at]):
        return header.cells[at] * (reply_in(item.row[at]) == "yes")
    return "off" if reply_in(item.row[at]) == "no" and item.row[at] not in DASHES else item.row[at]


def _with_end(label: Label, scan: Scan) -> Label:
    """A row that gives only its start lasts as long as the hours that `--code` gives for its shift."""
    said = hours_in(scan.options.meaning(label.text))
    if label.start is None or label.end is not None or len(said) != 1:
        return label
    hours = Hours(label.start, label.start + said[0].hours.end - said[0].hours.start)
    return replace(label, text=f"{label.text} {hours}")


def _spread(item: Item, first: date, last: date | None, scan: Scan) -> list[tuple[date, Label]]:
    """A row's shift. With a later last day, its times are its two ends or those of every day."""
    label = _with_end(scan.ended(item.label), scan)
    shift = Label(start=label.start, end=label.end, text=label.text)
    if last == first and not label.text and label.start is None:  # as a row of several days lasts those
        return [(first, replace(shift, **WHOLE_DAY._asdict()))]
    last = last or first + label.more_days * DAY
    if last <= first:
        return [(first, shift)]
    meant = scan.options.meaning(label.text) or label.text
    is_away = is_off(meant) or leave_in(meant) is not None
    if hours := label.hours:
        whole = Hours(hours.start, last - first + hours.end % DAY)
        is_one = last - first == DAY or hours.end - hours.start >= DAY or not label.text
        is_open = hours.end - hours.start < DAY < whole.end - whole.start and (is_one or hours.end > DAY)
        if is_open and not is_away and not scan.read(item.cells.get("start", "")).has_day:
            is_one = _is_one_shift(item, scan)
        if is_one:
            return [(first, replace(shift, **whole._asdict()))]
    if is_away:
        return [(day, shift) for day in Period(first, last)]
    return _shifts(shift, Period(first, last), scan)


def _is_one_shift(item: Item, scan: Scan) -> bool:
    """Whether a row of over 24 hours is worked without a break. Only a flag can say."""
    times = "-".join(filter(None, (item.cells.get(one) for one in ("start", "end"))))
    if scan.options.meaning(name := item.label.text or times):
        return False
    if ("--force", "") not in scan.options.flags:
        daily = [Fix("--code", f"{name}={times}", "for every day")] * bool(times)
        fault = "this could be one shift of over 24 hours, or one on each day"
        fault += "" if daily else ", which needs a row for each"
        scan.findings.ask(item.address, fault, *daily, Fix("--force", means="for one long shift"))
    return True


def _check(rota: Rota, scan: Scan) -> None:
    """A double booking happens. Many are two versions of one rota, such as planned and actual."""
    doubt_names(rota, scan)
    timed = sorted(
        {(one.person, one.day, one.hours): one for one in rota.duties if one.person and one.hours}.items()
    )
    twice = [b for (a, _), b in pairwise(timed) if a[:2] == b[0][:2] and b[0][2].start < a[2].end]
    if len(twice) > max(1, len(timed) // 10) and ("--force", "") not in scan.options.flags:
        fault = f"{len(twice)} shifts such as this overlap another of the same person; keep one of each"
        scan.findings.ask(twice[0][1].address, fault, Fix("--force", means="if both were worked"))


def _refuse_repeats(rota: Rota, scan: Scan) -> None:
    """Most rows twice over are several weeks, which nothing that was read tells apart."""
    places = Counter(duty[1:] for duty in rota.duties if duty.person)
    if len(places) > 2 and most(amount > 1 for amount in places.values()):
        again = next(duty for duty in reversed(rota.duties) if places[duty[1:]] > 1)
        fault = (
            "most rows are there twice; if they are of several weeks, add a column week with each one's "
            "number"
        )
        scan.findings.refuse(Address(scan.sheet, again.address.number), fault)


def _day(label: Label) -> Label:
    return Label(label.year, label.month, label.day, label.numbers, label.weekdays)
