"""Who can work when, as a poll's grid or as a list of days and hours."""

from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import pairwise, product

from scheduler.cells.findings import Doubt, Fix
from scheduler.cells.labels import Label
from scheduler.cells.marks import (
    is_cross,
    is_idle,
    is_negative,
    is_tick,
    is_total,
    reply_in,
)
from scheduler.domain.text import fold
from scheduler.importing.account import account
from scheduler.importing.entries import Run, latest
from scheduler.importing.grids import account as grid_account
from scheduler.importing.grids.grid import Grid, any_grid_of, grid_of
from scheduler.importing.grids.sides import Side, has_people_at_the_side, people_of, shifts_of
from scheduler.importing.headers import Header, header_of
from scheduler.importing.lists import entries_of, has_people, list_of
from scheduler.importing.readings import Claim, Fit, Poll, Reading
from scheduler.importing.scan import AVAILABILITY_WORDS, ROTA_WORDS, Field, Scan, most
from scheduler.importing.shapes.codes import key_in, other_rows
from scheduler.importing.shapes.crews import Crews
from scheduler.importing.shapes.replies import are_all_no, choices_in, is_a_no, is_named, note_poll, poll_of
from scheduler.importing.shapes.table import read_table
from scheduler.importing.tables import is_sufficient, kinds_of, table_kind
from scheduler.schema.kinds import AVAILABILITY, JOBS, LEAVE, RATINGS

_NAME = AVAILABILITY.name
_CAN_WORK = "if they say who can work"
_ABSENCE = "unavailab|non.?availab|not avail|cannot|can.t|days? ?off"


def claim_poll(scan: Scan) -> Claim | None:
    """Likely of yes and no, of 1 and 0, and if it is called availability. A bare x may mean anything."""
    if not (grid := any_grid_of(scan)).values:
        return None
    side, called = _above_the_totals(grid), scan.is_called(AVAILABILITY_WORDS)
    if not (cells := {cell for strip in side.strips for cell in strip.cells if cell}):
        return None
    claim = Claim(_NAME, Fit.CERTAIN if called else Fit.ASKED, lambda: _read_poll(side, cells))
    if not all(map(reply_in, cells)):
        is_readable = most(reply_in(cell) or choices_in(cell, scan) is not None for cell in cells)
        return claim if is_readable or not called else claim.rated(Fit.DOUBTFUL)
    could_be_ratings = all(fold(cell) in ("0", "1", "no") for cell in cells) and RATINGS in kinds_of(scan)
    if called or (could_be_ratings and (RATINGS in scan.hinted or cells - {"0", "1"})):
        return claim
    if could_be_ratings and len(side.strips) < 2 and not grid_of(scan).blocks:
        liked = "if they say how much a job is liked"
        return claim.rated(
            Fit.LIKELY, "its 1 and 0 could be two things", availability=_CAN_WORK, ratings=liked
        )
    if all(is_cross(cell) or is_tick(cell) for cell in cells) or scan.is_called(ROTA_WORDS):
        doubt = f"its {max(cells)} could mean that somebody can work, is away or is on duty"
        return claim.rated(Fit.DOUBTFUL, doubt, availability="", leave="", roster="")
    if most(scan.person(strip.name) for strip in side.strips):
        return claim.rated(Fit.CERTAIN if grid.blocks[0].turned else Fit.LIKELY)
    if any(scan.read(strip.name).is_timed for strip in side.strips):
        return claim.rated(Fit.DOUBTFUL, "its marks were not read", availability=_CAN_WORK)
    return claim.rated(Fit.LIKELY)


def _above_the_totals(grid: Grid) -> Side:
    """After a row of totals, a poll has its comments."""
    side = people_of(grid)
    end = next((line.position for line in grid.blocks[0].lines if is_total(line.first)), 0)
    above = {strip.name for strip in side.strips if strip.lines[0].position < end}
    kept = [
        one
        for one in side.strips
        if one.lines[0].position < end or (grid.scan.person(one.name) and one.name not in above)
    ]
    return replace(side, strips=kept) if above and len(grid.blocks) == 1 else side


def _read_poll(side: Side, cells: set[str]) -> Poll:
    grid_account.refuse_list(side.grid)
    scan, is_negated = side.grid.scan, side.grid.scan.is_called(_ABSENCE)
    if _has_slots_at_the_side(side, cells) and not is_negated:
        return _read_by_slots(shifts_of(side.grid))
    # What the key says of a mark holds, and so does the shift beside each of somebody's several lines.
    key = {} if is_negated else key_in(other_rows(side), cells, scan)
    said = {mark: "no" if is_negative(text) or is_idle(text) else text for mark, text in key.items()}
    said = {mark: text for mark, text in said.items() if reply_in(text) or choices_in(text, scan)}
    lines = Counter((one.block, one.name) for one in side.strips)
    for strip in side.strips:
        strip.cells = [
            said.get(fold(cell)) or cell if not scan.meaning(cell) else cell for cell in strip.cells
        ]
        if lines[strip.block, strip.name] > 1 and (part := strip.beside["usual"]):
            strip.label, strip.beside["part"] = strip.label.joined(scan.explained(scan.read(part))), part
    cells = {cell for strip in side.strips for cell in strip.cells if cell}
    if (day := _one_day(side)) != Label():
        for block in side.grid.blocks:
            block.columns[:] = [
                one._replace(heading=one.heading._replace(label=day.joined(one.heading.label)))
                for one in block.columns
            ]
    runs = [run._replace(entries=latest(run.entries, scan)) for run in side.runs()]
    headings = (one.text for block in side.grid.blocks for one in block.headings)
    poll = poll_of(runs, {text for text in headings if is_negated or is_negative(text)}, scan)
    how = (
        "a mark means cannot work"
        if is_negated or are_all_no(cells, scan)
        else "an empty cell means cannot work"
    )
    note_poll(poll, how + ("; for ratings, add --as ratings" if cells <= {"0", "1"} else ""), scan)
    grid_account.account(side, takes_usual=all(map(reply_in, cells)))
    return poll


def _one_day(side: Side) -> Label:
    """Times alone are those of every day, unless a title names one, or `--from` does."""
    scan, block = side.grid.scan, side.grid.blocks[0]
    if not all(one.label.is_timed and not (one.label.has_day or one.label.text) for one in block.headings):
        return Label()
    if day := scan.options.first_day:
        return Label(day.year, day.month, day.day)
    titles = (scan.read(text) for text in (*block.titles, *scan.names))
    if (title := next((one for one in titles if one.has_day), None)) and not scan.options.force:
        named = title.year and title.month and f"{title.year}-{title.month:02}-{title.day or 1:02}"
        fixes = (
            Fix("--from", "", "for one day", str(named or scan.known.today)),
            Fix("--force", means="for every day"),
        )
        raise Doubt("its times have no day, and may be those of the one in its name or title", *fixes)
    return Label()


def _has_slots_at_the_side(side: Side, cells: set[str]) -> bool:
    scan = side.grid.scan
    if not most(reply_in(cell) or choices_in(cell, scan) for cell in cells):
        return has_people_at_the_side(side.grid) is False and scan.look(list(cells)) == "words"
    are_slots = most(scan.read(one.name).is_timed or is_named(one.name, scan) for one in side.strips)
    return bool(scan.options.shifts) or (are_slots and not scan.options.people)


def _read_by_slots(side: Side) -> Poll:
    """With days along one edge and times or jobs along the other: one person's answers, or who signed up."""
    scan, runs = side.grid.scan, side.runs()
    cells = {one.text for run in runs for one in run.entries} - {""}
    if most(map(reply_in, cells)):
        if not (person := scan.options.employee or scan.sheet.name * (not scan.alone)):
            raise Doubt("it does not say whose answers these are", Fix("--employee", example="Ada"))
        runs = [run._replace(entries=[one._replace(person=person) for one in run.entries]) for run in runs]
        how = "an empty cell means cannot work"
    else:
        crews = Crews(scan, cells)
        names = {cell: [name for name, _ in crews.names(cell) if name] for cell in cells}
        people = dict.fromkeys(name for cell in sorted(cells) for name in names[cell])
        for run in runs:
            named = {(one.when, name) for one in run.entries for name in names.get(one.text, ())}
            run.entries[:] = [
                one._replace(person=name, text="yes" * ((one.when, name) in named))
                for one in run.entries
                for name in people
            ]
        how = "people can work only where they are named"
    poll = poll_of(runs, (), scan)
    note_poll(poll, how, scan)
    grid_account.account(side)
    return poll


def claim_list(scan: Scan) -> Claim | None:
    """Certain if a column says who is available, or the sheet's name does."""
    if not (header := list_of(scan)) or not has_people(header):
        return None
    first = header.first("available") * (header.word_of("available") != "status")
    says = _parts(header) or reply_in(first) or (first and choices_in(first, scan))
    called = scan.is_called(AVAILABILITY_WORDS) and not scan.is_called("unavailab")
    is_other = table_kind(scan) in scan.hinted & {LEAVE, JOBS}
    return Claim(
        _NAME, Fit.CERTAIN if called or (says and not is_other) else Fit.ASKED, lambda: _read_list(header)
    )


def _parts(header: Header) -> dict[Field, Label]:
    """The columns such as AM and PM, each with an answer about a part of its row's day."""
    parts = {one: header.scan.explained(header.scan.read(one.header)) for one in header.spare}
    named = (one for one, part in parts.items() if part.hours or is_named(part.text, header.scan))
    return {one: parts[one] for one in named if most(map(reply_in, one.cells))}


def _read_list(header: Header) -> Reading:
    scan, ours, parts = header.scan, header_of(header.scan, AVAILABILITY), _parts(header)
    asks = ["available"] if header.has("available") else ["date", "weekday", "start", "employee"]
    is_negated = any(is_negative(one.header) for name, one in header.taken.items() if name in asks)
    is_negated |= scan.is_called(_ABSENCE) and not header.has("available")
    is_plain = scan.read(header.first("date", "start")).year and not (
        parts or is_negated or header.has("job")
    )
    is_plain = is_plain and not (header.also or any(map(is_a_no, header.cells("start"))))
    are_replies = most(map(reply_in, header.cells("available") or ["yes"]))
    if (ours.has("repeat") or (is_plain and are_replies)) and is_sufficient(ours):
        return [read_table(ours)]
    rows, entries = list(entries_of(header)), []
    crews = cache(Crews(scan, {one.person for one in rows}, commas=False).names)
    have_times = any(one.when.label.is_timed for one in rows) and not header.has("available", "status")
    for entry in rows:
        label, answers = (
            scan.explained(entry.when.label),
            {part: entry.row[one.at] for one, part in parts.items()},
        )
        people = [name for name, _ in crews(entry.person) if name] or [entry.person] * (not header.also)
        if is_a_no(label.text) or (have_times and not (is_negated or label.is_timed or label.text)):
            label, answers = label._replace(text=""), {Label(): "yes" if is_negated else "no"}
        elif not parts or header.has("available"):
            answers = {Label(): entry.beside.get("available", entry.beside.get("status", "yes"))} | answers
        for (part, text), person in product(answers.items(), people):
            entries.append(
                entry._replace(person=person, when=entry.when._replace(label=label.joined(part)), text=text)
            )
    poll = poll_of(
        [Run(entries, in_order=False)], {one.when.text for one in entries if is_negated}, scan, False
    )
    # Shifts in columns, or that overlap, are offered as a poll's are: a no to one is none to another.
    slots = {
        one.slot: one.address for one in reversed(poll.answers) if one.slot.hours and (parts or one.slot.name)
    }
    shifts = sorted({(one.hours, one.name) for one in slots if one.hours})
    do_overlap = any(b.start < a.end and one != other for (a, one), (b, other) in pairwise(shifts))
    if parts or (header.has("available") and do_overlap):
        poll.slots = slots
    account(replace(header, also=header.also | {"answers": list(parts)}), "availability")
    return poll
