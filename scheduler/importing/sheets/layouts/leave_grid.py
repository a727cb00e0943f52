"""Leave as a planner: people along one edge, days along the other, and a mark on each day away."""

from scheduler.cells.findings import shortened
from scheduler.cells.marks import is_off, leave_in, reply_in
from scheduler.importing.sheets.dating import Run, dates_of
from scheduler.importing.sheets.layout import Absence, Claim
from scheduler.importing.sheets.recognising import hinted_kinds
from scheduler.importing.sheets.rota_rows import leave_tables
from scheduler.importing.sheets.scan import Scan
from scheduler.importing.sheets.sides import named_lines, note_left_out
from scheduler.schema.columns import Table
from scheduler.schema.kinds import LEAVE

_INITIALS = {"h": "annual", "a": "annual", "v": "annual", "s": "sick", "l": "", "u": "", "m": "parental"}


def claim(scan: Scan) -> Claim | None:
    """Sure if the sheet is called leave, or holds nothing but words for leave."""
    bodies = [(block, named_lines(block, scan)) for block in scan.blocks]
    cells = {
        line.cells[one.at]
        for block, lines in bodies
        for line, name in lines
        if name
        for one in block.headings
    }
    if not cells - {""}:
        return None
    called = LEAVE in hinted_kinds(scan.sheet, scan.alone) and not scan.is_called("unavailab")
    marked = all(_kind(cell) is not None or is_off(cell) for cell in cells - {""})

    def read() -> list[Table]:
        runs = [
            Run(block.headings, block.titles, frozenset(name for _, name in lines)) for block, lines in bodies
        ]
        absences, used = [], set()
        for (block, lines), days in zip(bodies, dates_of(runs, scan), strict=True):
            for line, name in ((line, name) for line, name in lines if name):
                used.add(line.position)
                for heading, day in zip(block.headings, days, strict=True):
                    cell = scan.options.codes.get(line.cells[heading.at].casefold(), line.cells[heading.at])
                    if day and (kind := _kind(cell)) is not None:
                        absences.append(Absence(block.address(line, heading), name, day, kind))
                    elif cell and not is_off(cell) and reply_in(cell) != "no":
                        scan.findings.refuse(
                            f"{block.address(line, heading)} '{shortened(cell)}'",
                            "this is no mark for a whole day of leave; say what it means with --code, such "
                            "as --code T=leave or --code W=off",
                        )
        scan.findings.notes.append(
            f"{scan.sheet}: read as a planner of leave; each mark is a whole day away."
        )
        note_left_out(scan.blocks, used, scan)
        return leave_tables(absences, scan.known.records(LEAVE), scan.known.zone)

    return Claim(read, (called and marked) or all(leave_in(cell) is not None for cell in cells - {""}))


def _kind(cell: str) -> str | None:
    return "" if reply_in(cell) == "yes" else _INITIALS.get(cell.casefold(), leave_in(cell))
