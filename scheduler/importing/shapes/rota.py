"""A rota: a grid of people with shifts in its cells, a grid of shifts with names in its cells, or a list."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

from scheduler.cells.findings import Doubt, Fix
from scheduler.cells.hours import HOUR, WHOLE_DAY, Hours, hours_in, is_duty_word, is_shift_word
from scheduler.cells.labels import Label
from scheduler.cells.marks import (
    is_amount,
    is_away,
    is_called_off,
    is_idle,
    is_nobody,
    is_off,
    reply_in,
    without_remarks,
)
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY
from scheduler.importing.account import account
from scheduler.importing.dating import dated
from scheduler.importing.entries import Entry, Run, Slot
from scheduler.importing.grids import account as grid_account
from scheduler.importing.grids.grid import Grid, Strip, any_grid_of, grid_of
from scheduler.importing.grids.sides import Side, has_people_at_the_side, people_of, shifts_of
from scheduler.importing.headers import Header, header_of
from scheduler.importing.lists import entries_of, has_people, is_told, list_of, one_persons, status_in
from scheduler.importing.options import ROSTER
from scheduler.importing.people import member, team_of
from scheduler.importing.readings import DUTY, Absence, Claim, Duty, Fit, Rota
from scheduler.importing.scan import AVAILABILITY_WORDS, ROTA_WORDS, Scan, most
from scheduler.importing.shapes.codes import Codes, Work, key_in, other_rows
from scheduler.importing.shapes.crews import Crews
from scheduler.importing.shapes.holidays import names_holidays
from scheduler.importing.shapes.strangers import doubt_names
from scheduler.importing.tables import has_ranges, kinds_of, table_kind
from scheduler.schema.kinds import JOBS, LEAVE, PINS, RATINGS

_WEEKS = re.compile(
    r"(?<!fin de )\b(week(?!-?end|day|ly (?!ro|sch))|woche(?!nende|ntag)|w/c|kw\b|semaine|semana|settimana"
    r"|vecka|u[gk]e\b|tydzie)"
)
_STANDS = re.compile(
    r"^(?!.*cancel)(work|confirm|schedul|publish|complet|active|present|approv|accept|assign|plann|draft|done|late"
    r"|book|fill|on.?(time|duty|shift)|pending|open|unassign|attended)"
)


def claim_grid(scan: Scan) -> Claim | None:
    """Likely with known names or jobs in the cells, or words for off. Hours alone could be free times."""
    # A rota of one day has only its shifts along an edge, and that day in a title, its name or `--from`.
    titles = (scan.sheet.name, *(line.first for line in scan.top[:3]))
    names_a_day = scan.options.first_day or any(scan.read(text).month for text in titles)
    grid = any_grid_of(scan) if scan.options.kind and names_a_day else grid_of(scan)
    if not (cells := grid.values) or (grid is not grid_of(scan) and not _is_of_one_day(grid)):
        return None
    claim, names = Claim(ROSTER, Fit.ASKED, lambda: _read_grid(grid)), Crews(scan).names
    is_marked = all(reply_in(cell) or is_amount(cell) for cell in cells) or table_kind(scan) is RATINGS
    known = (cell for cell in cells if scan.job(cell) or any(scan.person(name) for name, _ in names(cell)))
    share = sum(cells[cell] for cell in known if not is_amount(cell)) / cells.total()
    words = [cell for cell in cells if len(cell) > 1 and not scan.job(cell)]
    has_replies = any(reply_in(word) == "yes" or "avail" in word.casefold() for word in words)
    looks_so = scan.is_called(f"{ROTA_WORDS}|schedule|shifts") or (
        any(map(is_idle, words)) and not has_replies
    )
    is_other = scan.is_called(f"{AVAILABILITY_WORDS}|prefer|request|wish")
    if (share > 1 / 3 or (looks_so and not is_marked)) and not is_other:
        return claim.rated(Fit.CERTAIN if scan.is_called(ROTA_WORDS) or share > 1 / 2 else Fit.LIKELY)
    kinds = {
        "roster": "for who works",
        "availability": "for who can work",
        "demand": "for how many are needed",
    }
    fit = Fit.ASKED if is_marked and kinds_of(scan) else Fit.DOUBTFUL
    return claim.rated(fit, "its days could show several things", **kinds)


def _is_of_one_day(grid: Grid) -> bool:
    """Whether its shifts are all different, and nothing beside or above them tells several days apart."""
    block = grid.blocks[0]
    labels = [one.label for one in block.headings if one.text]
    lone = [line.first for line in block.lines if sum(map(bool, line.cells)) == 1]
    kinds, numbered = (
        {re.sub("[0-9]", "", one) for one in lone},
        [one for one in lone if re.search("[0-9]", one)],
    )
    are_counted = len(numbered) > max(1, len(kinds))  # as are `Día 1` and `Día 2`
    is_header = not any(map(is_idle, block.sides.values()))
    return is_header and len(set(labels)) * 2 > len(labels) and not are_counted


def claim_list(scan: Scan) -> Claim | None:
    """Certain if it is called a rota, or if taking it as jobs would name each after a known person."""
    header, kind = list_of(scan), table_kind(scan)
    if header is None or not has_people(header) or _has_a_column_for_each_duty(header):
        return None
    are_known = most(map(scan.person, header.cells("employee")))
    names_jobs = kind is JOBS and header_of(scan, JOBS).taken.get("name") is header.taken.get("employee")
    called = scan.is_called(ROTA_WORDS) and kind is not PINS and (kind is not JOBS or names_jobs)
    claim = Claim(ROSTER, Fit.ASKED, lambda: _read_list(header))
    is_named = kind in scan.hinted - {JOBS} or (LEAVE in scan.hinted and kinds_of(scan) == [LEAVE])
    if is_named or (names_jobs and scan.known.people and not are_known):
        return claim
    if (names_jobs and are_known and header.has("job")) or (called and (are_known or not names_jobs)):
        return claim.rated(Fit.CERTAIN)
    is_open = kind is LEAVE and _could_be_work(header_of(scan, LEAVE)) and not scan.is_called("training")
    fit = Fit.CERTAIN if is_open or (names_jobs and are_known) else Fit.ASKED if kind else Fit.DOUBTFUL
    kinds = {"roster": "if they are shifts worked", "availability": "if people are free then"}
    return claim.rated(
        fit, "its rows could be shifts worked, free times or leave", **kinds, leave="if they are away"
    )


def _could_be_work(leave: Header) -> bool:
    """Of a table of leave that says no more than times, or single days under other headers than ours."""
    start, kinds = leave.first("start"), leave.cells("kind")
    has_times = leave.scan.read(start).but_midnight.is_timed or (start.isdigit() and len(start) < 5)
    is_ours = leave.word_of("employee") == "employee" or [one.word for one in leave.fields][:-1] == ["name"]
    are_single = not (is_ours or leave.has("end", "end_date") or has_ranges(leave))
    has_kinds = leave.has("kind") and (leave.word_of("kind") != "type" or most(map(is_away, kinds)))
    is_said = (
        has_kinds
        or leave.has("status", "all_day", "repeat")
        or any(one.says("reason") for one in leave.fields)
    )
    return (has_times or are_single) and not (is_said or names_holidays(leave.scan))


def _has_a_column_for_each_duty(header: Header) -> bool:
    if is_told(header) or header.has("job", "start"):
        return False
    others = [one for one in header.ignored if not set(one.cells).isdisjoint(header.cells("employee"))]
    return bool(
        header.rivals.get("employee") or header.word_of("employee") in ("oncall", "onduty") or others[1:]
    )


class _Reader:
    """Collects a rota's places, whatever its layout. A slot's name is a code, or says off or leave."""

    def __init__(self, scan: Scan, codes: Codes, rota: Rota) -> None:
        self.scan, self.codes, self.rota, self.has_remarks = scan, codes, rota, False

    def add(self, entry: Entry, person: str, slot: Slot, is_own: bool = False) -> None:
        """What the slot's name says of one day. The slot's hours hold where that gives none, or `is_own`."""
        assert slot.day
        rota, address, location = self.rota, entry.address, entry.beside.get("location", "")
        code = slot.name or DUTY * bool(slot.start is None and self.scan.meaning(DUTY))
        meanings = self.codes.meanings(code, address) if code else [Work()]
        is_usual = self.scan.meaning(code) and not meanings[1:]  # such hours yield to a shift's own
        for one in meanings:
            if isinstance(one, Work):
                hours = None if is_own and is_usual else one.hours
                if hours and is_usual and slot.start is not None and not entry.when.label.hours:
                    hours = Hours(slot.start, slot.start + hours.end - hours.start)
                hours = hours or (slot.hours and self.codes.checked(slot.hours, address))
                duty = Duty(
                    address, person, slot.day, hours, one.name, one.code, location, slot.start, one.typed
                )
                rota.duties.append(duty)
            elif person:
                rota.absences.append(Absence(address, person, slot.day, one))
        if person:
            rota.people.setdefault(person, address)
        if (
            "(" in entry.text
            and not self.has_remarks
            and not (hours_in(entry.text) or self.scan.meaning(entry.text) or self.scan.person(entry.text))
        ):
            self.has_remarks = True
            self.scan.findings.note(address, "remarks in brackets, such as the one here, are left out")

    def add_crews(self, found: Sequence[tuple[Entry, Slot]], in_grid: bool) -> None:
        """Of entries whose text holds the names. In a list, an empty one is an open place."""
        addresses = {entry.text: entry.address for entry, _ in reversed(found)}
        crews = Crews(self.scan, addresses, commas=in_grid)
        names = {text: crews.names(text, addresses[text]) for text in reversed(addresses)}
        for entry, slot in found:
            shifts = self._spread(entry, slot)
            self.rota.days.update(
                slot.days if not entry.when.last.has_day else [one.days[0] for one in shifts]
            )
            for person, hours in names[entry.text] if in_grid or entry.text else [("", None)]:
                for shift in shifts:
                    own = shift.timed(hours if in_grid or not shift.hours else None)
                    self.add(entry, person, own, bool(hours or entry.when.label.hours))
                if person not in self.rota.team:
                    self.rota.team[person] = member(
                        {one: entry.beside.get(one, "") for one in ("role", "reserve")}
                    )

    def _spread(self, entry: Entry, slot: Slot) -> list[Slot]:
        """A duty for several days is one shift, unless it has daily hours or is a job of a day or less."""
        meant = self.scan.meaning(slot.name or DUTY) or slot.name
        has_last = entry.when.last.has_day
        if not slot.more_days:
            return [slot.timed(WHOLE_DAY) if has_last and not meant and slot.start is None else slot]
        if hours := slot.hours:
            whole = Hours(hours.start, slot.more_days * DAY + hours.end % DAY)
            is_one = slot.more_days == 1 or hours.end - hours.start >= DAY or not slot.name
            is_open = hours.end - hours.start < DAY < whole.end - whole.start and (is_one or hours.end > DAY)
            start = self.scan.read(entry.beside.get("start", ""))
            if not has_last or (start.has_day and not start.is_timed):  # its hours have a cell of their own
                return slot.each()
            if is_open and not is_idle(meant) and not start.has_day:
                is_one = self._is_one_shift(entry, slot)
            return [slot.timed(whole)] if is_one else slot.each()
        jobs = self.scan.jobs_called(slot.name)
        is_daily = is_idle(meant) or hours_in(meant) or any(map(is_shift_word, slot.name.split()))
        if is_daily or any(job.end - job.start <= DAY for job in jobs):
            return slot.each()
        if not (jobs or is_duty_word(slot.name or DUTY) or self._is_one_shift(entry, slot)):
            return slot.each()
        return [slot if jobs else slot.timed(Hours(timedelta(), len(slot.days) * DAY))]

    def _is_one_shift(self, entry: Entry, slot: Slot) -> bool:
        """Whether a row of over 24 hours is worked without a break. Only a flag can say."""
        times = "-".join(filter(None, map(entry.beside.get, ("start", "end"))))
        if self.scan.meaning(name := slot.name or times):
            return False
        if not self.scan.options.force:
            own = (
                Fix.code(name, times, "for every day")
                if slot.hours
                else Fix.hours(name, means="for every day")
            )
            daily = [own] * bool(times or not slot.hours)
            fault = "this could be one shift of over 24 hours, or one on each day"
            fault += "" if daily else ", which needs a row for each"
            self.scan.ask(entry.address, fault, *daily, Fix("--force", means="for one long shift"))
        return True

    def checked(self, has_lines: bool) -> Rota:
        """A double booking happens. Many are two versions of one rota, such as planned and actual."""
        scan, rota = self.scan, self.rota
        doubt_names(rota, scan, has_lines)
        timed = sorted(
            {(one.person, one.day, one.hours): one for one in rota.duties if one.person and one.hours}.items()
        )
        twice = [duty for (a, _), (b, duty) in pairwise(timed) if a[:2] == b[:2] and b[2].start < a[2].end]
        if len(twice) > max(1, len(timed) // 10) and not scan.options.force:
            fault = f"{len(twice)} shifts such as this overlap another of the same person; keep one of each"
            scan.ask(twice[0].address, fault, Fix("--force", means="if both were worked"))
        own, named = scan.options.employee, {fold(scan.person(one) or one) for one in rota.people}
        if own and named and fold(scan.person(own) or own) not in named:
            raise Doubt(f"it names other people than {own}, such as {min(rota.people)}; leave out --employee")
        if scan.alone and not (rota.duties or rota.absences or scan.findings.problems):
            raise Doubt("nobody works in it, as its cells were read", *map(Fix.hours, self.unclear[:1]))
        return rota

    @property
    def unclear(self) -> list[str]:
        """The cells that were taken as off, and do not say so."""
        return sorted(cell for cell in self.codes.off if "off" not in cell.casefold() and "\n" not in cell)


def _read_grid(grid: Grid) -> Rota:
    scan, by_people = grid.scan, has_people_at_the_side(grid)
    grid_account.refuse_list(grid, bool(by_people))
    side = _likelier(grid) if by_people is None else people_of(grid) if by_people else shifts_of(grid)
    side = replace(side, strips=[one for one in side.strips if side.of_people or _holds_names(one, scan)])
    if not side.strips:
        raise Doubt(
            "no row of it names a person or a shift; put those before the first day", *one_persons(scan)
        )
    reader = _by_people(side) if side.of_people else _by_shifts(side)
    if not (days := reader.rota.days):
        raise Doubt("none of its days is in its month; check the title, or give --from")
    if by_people is None:
        other, called = (shifts_of, "shifts") if side.of_people else (people_of, "people")
        reader.rota.other_way = other(grid).fix(f"if those are {called}")
    shape = "people and their shifts" if side.of_people else "shifts and who holds them"
    off = f"; took {listed(reader.unclear, 6)} as not working" if reader.unclear else ""
    scan.note(f"read as a rota of {shape}, {min(days)} to {max(days)}{off}")
    grid_account.account(side, takes_usual=not reader.rota.has_codes)
    return reader.checked(has_lines=side.of_people)


def _likelier(grid: Grid) -> Side:
    """Several people share a job on one day, but one person seldom has several jobs.

    Where hours are given, or lines have no names, no question about a code would show up a wrong guess.
    """
    people, shifts = people_of(grid), shifts_of(grid)
    has_hours = most(one.label.is_timed for one in grid.blocks[0].headings) or most(
        map(hours_in, grid.values)
    )
    if has_hours or (grid.body[1:] and not any(one.name for one in shifts.strips)):
        fixes = [people.fix("if those are people"), shifts.fix("if those are shifts")]
        fixes = fixes if most(hours_in(cell) or len(cell) < 3 for cell in grid.values) else fixes[::-1]
        raise Doubt("either its lines or its cells could hold the names", *fixes, *one_persons(grid.scan))
    days = Counter(
        (one.block, at, cell) for one in shifts.strips for at, cell in enumerate(one.cells) if cell
    )
    return people if (days.total() - len(days)) * 4 > days.total() else shifts


def _by_people(side: Side) -> _Reader:
    scan, others = side.grid.scan, other_rows(side)
    values = {cell for strip in side.strips for cell in strip.cells if cell}
    codes = Codes(scan, values, key_in(others, values, scan))
    marks = {cell for cell in values if not is_away(cell) and (reply_in(cell) or not is_off(cell))}
    # J and N are as likely jour and nuit as ja and nein.
    are_ticks = all(reply_in(cell) and fold(cell) != "j" and not codes.is_explained(cell) for cell in marks)
    reader = _Reader(scan, codes, rota := Rota(has_codes=not (are_ticks and "yes" in map(reply_in, marks))))
    lines = Counter(
        (one.block, one.name, one.label, one.week, one.beside["usual"], one.section) for one in side.strips
    )
    if not rota.has_codes and len(lines) > 2 and most(amount > 1 for amount in lines.values()):
        raise Doubt("most names are there twice, as for two shifts; write the shift in place of each tick")
    for strip in side.strips:
        strip.beside["usual"] = strip.beside["usual"] or strip.section * is_shift_word(strip.section)
        if is_nobody(strip.name) and not scan.person(strip.name):
            strip.name = ""
        else:
            rota.people.setdefault(strip.name, strip.address())
    nights = {
        one.name
        for one in side.strips
        if re.search(r"\bnights?\b", fold(f"{one.section} {one.beside.get('role')}"))
    }
    for entry, slot in grid_account.dated_cells(side):
        rota.days.update(slot.days)
        reply = None if rota.has_codes else reply_in(entry.text)
        # A tick stands for the shift of its heading, or else for the person's usual one.
        code = slot.name or entry.beside["usual"] * (slot.start is None) if reply == "yes" else entry.text
        if slot.more_days and re.search(r"\([^()]*[0-9][/.][0-9]", code) and not scan.meaning(code):
            fix = Fix.code(code, without_remarks(code), "for all of them")
            scan.ask(entry.address, "this may be for only some of the days of its heading", fix, cell=code)
        code = _at_night(code) if entry.person in nights else code
        for one in slot._replace(name=code).each() if entry.text and reply != "no" else ():
            reader.add(entry, entry.person, one)
    rota.team, rota.breaks = (
        team_of(side.strips, scan),
        codes.breaks(others, {one.name for one in rota.duties}),
    )
    return reader


def _at_night(code: str) -> str:
    """For somebody who works nights, hours without am or pm are those of a night, if they make one."""
    found, moved = hours_in(code), hours_in(f"Night {code}")
    is_night = len(found) == 1 and found[0].guessed and not found[0].begin and moved[0].hours.end >= 30 * HOUR
    return f"Night {code}" if is_night else code


def _holds_names(strip: Strip, scan: Scan) -> bool:
    """Not a line of numbers, times or answers; nor, in a known team, one without a known person or shift."""
    cells, label = [cell for cell in strip.cells if cell], strip.label
    is_shift = bool(label.is_timed or scan.job(label.text) or is_shift_word(label.text))
    look = scan.look([cell for cell in cells if not is_off(cell) or reply_in(cell)])
    if not (re.search(r"[^\W\d]", "".join(cells)) and (is_shift or look in ("words", "numbers"))):
        are_ids = scan.options.shifts and look == "numbers"  # as the flag says that they are people
        return bool(are_ids) or (is_shift and any(map(scan.person, cells)))
    is_known = any(scan.person(name) for cell in cells for name, _ in Crews(scan).names(cell))
    return is_shift or is_known or scan.options.add_people or not scan.known.people


def _by_shifts(side: Side) -> _Reader:
    scan, block = side.grid.scan, side.grid.blocks[0]
    found, headers = grid_account.dated_cells(side), [*block.sides.values(), block.headings[0].text]
    is_by_day = any(strip.label.has_date for strip in side.strips)  # the weeks are down the side
    labels = {cell for line in scan.top for cell in line.cells if hours_in(cell)}
    reader = _Reader(scan, Codes(scan, labels), Rota(names_in_cells=True))
    reader.add_crews(found if is_by_day else _as_weeks(found, headers, scan), in_grid=True)
    return reader


def _as_weeks(found: list[tuple[Entry, Slot]], headers: list[str], scan: Scan) -> list[tuple[Entry, Slot]]:
    """Days that are a week apart are weeks under a header that says so, and so are Mondays on call.

    Monday to Monday is one week too, where the next begins on that day.
    """
    days = {day for _, slot in found for day in slot.days[:1]}
    names = {slot.name or DUTY for _, slot in found}
    are_duties = all(is_duty_word(one) and not scan.meaning(one) for one in names)
    gaps = [later - day for day, later in pairwise(sorted(days))]
    are_duties &= not any(slot.hours for _, slot in found) and most(gap <= 14 * DAY for gap in gaps)
    weekdays, are_said = {day.weekday() for day in days}, _WEEKS.search(fold(" ".join(headers)))
    lengths = (
        {0: 6} if len(days) > len(weekdays) == 1 and (are_said or (weekdays == {0} and are_duties)) else {}
    )
    if lengths and not any(slot.more_days for _, slot in found):
        scan.note("took each day for the first of a week")
    if any(
        slot.more_days == 7 and slot.days[-1] in days and not (one.when.last.has_day and slot.hours)
        for one, slot in found
    ):
        lengths[7] = 6
    return [
        (one, slot._replace(more_days=lengths.get(slot.more_days, slot.more_days))) for one, slot in found
    ]


def _read_list(header: Header) -> Rota:
    scan, entries = header.scan, list(_standing(header))
    reader = _Reader(scan, Codes(scan, {one.when.label.text for one in entries}), rota := Rota())
    names = [one.at for one in (header.taken.get("employee"), *header.also.get("employee", ())) if one]
    if header.has("start_2") and names and min(names) < header.taken["start_2"].at < max(names):
        raise Doubt("its rows have several shifts, each with names of its own; give each shift a row")
    found = list(dated([Run(entries, header.titles[::-1], in_order=False)], scan))
    headers = [header.taken[one].header for one in ("date", "start") if header.has(one)]
    reader.add_crews(_as_weeks(found, headers, scan), in_grid=False)
    places = Counter(duty[1:] for duty in rota.duties if duty.person)
    if len(places) > 2 and most(amount > 1 for amount in places.values()):
        again = next(duty for duty in reversed(rota.duties) if places[duty[1:]] > 1)
        fix = "if they are of several weeks, add a column week with each one's number"
        scan.ask(again.address, f"most rows are there twice; {fix}")
    account(header, "a rota")
    return reader.checked(has_lines=False)


def _standing(header: Header) -> Iterator[Entry]:
    """The rows that their status does not call off, each with its names as its text.

    A status such as Sick or Off stands for the shift.
    """
    scan, entries, left_out = header.scan, list(entries_of(header)), defaultdict(list)
    columns = [one for name, one in header.taken.items() if name in ("status", "available")]
    columns += [*header.rivals.get("status", ()), *header.also.get("status", ())]
    labels, people = [one.when.label for one in entries], {one.person for one in entries}
    # A list with a row for most people on every day has their days off too.
    is_full = len(entries) * 2 > len(people) * len({one.when.text for one in entries})
    are_off = most(one.text or one.is_timed for one in labels) or (
        is_full and any(one.is_timed for one in labels)
    )
    for entry in entries:
        label, cells = entry.when.label, entry.beside
        said = [scan.said(text) for one in columns if len(text := status_in(one, entry.row[one.at])) > 1]
        unknown = next((one for one in said if not (reply_in(one) or _STANDS.search(fold(one)))), "")
        is_zero = label.hours == WHOLE_DAY and cells.get("start") == cells.get("end") and not label.text
        if any(map(is_called_off, said)):
            left_out["cancelled"].append(f"row {entry.address.number}")
        elif word := next(filter(is_idle, said), "00:00-00:00" * (is_zero and not unknown)):
            yield _for_crew(entry, label._replace(start=None, end=None, text=word))
        elif unknown:
            is_no = re.match(r"(no|not|missed|did ?n.?t|dna)\b", fold(unknown))
            fixes = Fix.codes(unknown, *(("off", "work") if is_no else ("work", "off")))
            scan.ask(entry.address, "this status does not say whether the shift stands", *fixes, cell=unknown)
        elif are_off and not (
            label.text or label.is_timed or scan.meaning(DUTY)
        ):  # as an empty cell of a grid
            left_out["without a shift"].append(f"row {entry.address.number}")
        else:
            yield _for_crew(entry, scan.ended(label))
    for reason, rows in left_out.items():
        scan.note(f"left out as {reason}: {listed(list(dict.fromkeys(rows)))}")


def _for_crew(entry: Entry, label: Label) -> Entry:
    lines = (cell for cell in entry.row if cell.replace("\n", " ") == entry.person)  # each may be a name
    return entry._replace(when=entry.when._replace(label=label), text=next(lines, entry.person))
