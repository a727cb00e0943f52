"""Availability as a grid: people along one edge, and days, times or jobs along the other."""

from scheduler.cells.marks import is_cross, is_negative, is_tick, is_total, reply_in
from scheduler.domain.text import fold
from scheduler.importing.sheets.blocks import Block, Line
from scheduler.importing.sheets.layout import Claim, Poll
from scheduler.importing.sheets.recognising import AVAILABILITY_WORDS, ROTA_WORDS, hinted_kinds
from scheduler.importing.sheets.replies import choices_in, note_of, poll_of
from scheduler.importing.sheets.scan import Scan
from scheduler.importing.sheets.sides import named_lines, note_left_out
from scheduler.schema.kinds import RATINGS

_TICKS = "if they are who can work, add --as availability"


def claim(scan: Scan) -> Claim | None:
    """Sure of yes and no, of 1 and 0, and of whatever is called availability. A bare x may mean anything."""
    blocks = scan.blocks or scan.dayless_blocks
    people = [(block, _people(block, scan)) for block in blocks]
    cells = {line.cells[one.at] for block, lines in people for line, _ in lines for one in block.headings} - {
        ""
    }
    if not cells:
        return None
    names = [name for _, lines in people for _, name in lines]
    known = sum(bool(scan.known.people.spelling(name)) for name in names) * 2 > len(names)
    called = scan.is_called(AVAILABILITY_WORDS)

    def read() -> Poll:
        asks_absence = scan.is_called("unavailab|non.?availab|not avail|cannot|can.t|days? ?off")
        headings = (one.text for block in blocks for one in block.headings)
        poll = poll_of(people, {text for text in headings if asks_absence or is_negative(text)}, scan)
        how = "a mark means cannot work" if asks_absence else "an empty cell means cannot work"
        note_of(poll, how + ("; for ratings, add --as ratings" if cells <= {"0", "1"} else ""), scan)
        note_left_out(blocks, {line.position for _, lines in people for line, _ in lines}, scan, True)
        return poll

    if not all(map(reply_in, cells)):
        readable = sum(bool(reply_in(cell)) or choices_in(cell, scan) is not None for cell in cells)
        return Claim(read, called and readable * 2 > len(cells), overrides=called)
    if all(fold(cell) in ("0", "1", "no") for cell in cells) and not called:
        is_rated = RATINGS in hinted_kinds(scan.sheet, scan.alone) or cells - {"0", "1"}
        if RATINGS in scan.kinds and (is_rated or (len(names) < 2 and not scan.blocks)):
            return Claim(
                read, doubt=f"its numbers are read as ratings; {_TICKS}" if cells <= {"0", "1"} else ""
            )
    is_bare = all(is_cross(cell) or is_tick(cell) for cell in cells)
    if not called and (is_bare or scan.is_called(ROTA_WORDS)):
        return Claim(
            read,
            doubt=f"its {max(cells)} could mean that somebody can work, is away or is on duty; "
            "say which with --as availability, --as leave or --as roster",
        )
    is_of_people = known or not any(scan.read(name).start is not None for name in names)
    return Claim(
        read, is_of_people, f"its marks were not read; {_TICKS}", called or (known and blocks[0].turned)
    )


def _people(block: Block, scan: Scan) -> list[tuple[Line, str]]:
    """Down to a row of totals, after which a poll has its comments. An empty row may be somebody's all no."""
    lines = named_lines(block, scan)
    total = next((line.position for line in block.lines if is_total(next(filter(None, line.cells)))), None)
    kept: list[tuple[Line, str]] = []
    for line, name in ((line, name) for line, name in lines if name):
        is_known = scan.known.people.spelling(name)
        if total is not None and lines[0][0].position < total < line.position:
            is_answer = bool(is_known) and all(name != earlier for _, earlier in kept)
        else:
            answered = any(line.cells[one.at] for one in block.headings)
            is_answer = bool(is_known) or answered or (total is not None and len(name.split()) < 4)
        if is_answer:
            kept.append((line, name))
    return kept
