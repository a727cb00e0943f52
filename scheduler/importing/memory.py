"""Keeps the flags and answers that read a sheet, for the next one of the same layout.

A layout is told by the words of its header. Its dates, people and cells may all differ. Since a rota and a
poll may have the same header, flags are kept for each kind, and a sheet that shows its kind gets only those.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import Any

from scheduler.cells.findings import Fix
from scheduler.cells.sheet import Area
from scheduler.domain.text import fold
from scheduler.errors import FairshiftError
from scheduler.importing.options import Flag, Options
from scheduler.importing.scan import Scan
from scheduler.schema.columns import header_word

_RANGES = ("--people", "--shifts", "--days")
_KEPT = ("--as", "--column", "--code", "--date-order", "--sheet", "--length", "--encoding", *_RANGES)
_WORDS = 8  # of a header, by which its layout is told


@dataclass
class Memory:
    """`saved` is what the database has, as JSON by layout, and `changed` what this import adds to it."""

    saved: dict[str, str] = field(default_factory=dict)
    changed: dict[str, str] = field(default_factory=dict)

    def recall(self, scans: Sequence[Scan], sure: Sequence[str]) -> Options | None:
        """A file's options with the flags kept for it, given the kinds that its sheets surely hold."""
        for scan in scans if self.saved else ():
            kinds, given = self._kinds(_layout(scan)), scan.options
            wanted = [given.kind] if given.kind else sure or (list(kinds) if len(kinds) == 1 else [])
            if kept := next((kinds[kind] for kind in wanted if kind in kinds), None):
                scan.source.after = date.fromisoformat(kept["last"]) if kept["last"] else None
                flags = [flag for flag in self._flags(kept, scan) if not _is_overruled(flag, given)]
                flags = [flag for flag in flags if flag[0] != "--as" or not sure]
                return self._applied(flags, scan) if flags else None
        return None

    def _flags(self, kept: dict[str, Any], scan: Scan) -> list[Flag]:
        """A range ends as far from the sheet's last row or column as it did, and so grows with it."""
        rows, columns = (now - then for now, then in zip(_size(scan), kept["size"], strict=True))
        flags, names = [], {fold(sheet.name) for sheet in scan.source.sheets}
        for flag, value in kept["flags"]:
            if flag in _RANGES:
                area = Area.parse(value)
                is_tall = area.bottom - area.top > area.right - area.left
                bottom, right = area.bottom + rows * is_tall, area.right + columns * (not is_tall)
                value = str(area._replace(bottom=max(area.top, bottom), right=max(area.left, right)))
                has_grown = (rows if is_tall else columns) and not _is_overruled((flag, value), scan.options)
                scan.source.has_moved |= bool(has_grown and flag != "--days")
            if flag != "--sheet" or fold(value) in names:
                flags.append((flag, value))
        return flags

    @staticmethod
    def _applied(flags: list[Flag], scan: Scan) -> Options | None:
        source = scan.source
        try:
            options = Options.of([*flags, *scan.options.flags])
            if options.encoding and source.reread:
                source.sheets, source.encoding_note = source.reread(options.encoding), ""
        except (FairshiftError, ValueError):  # it was kept by another release, or for another encoding
            return None
        source.recalled = options.codes.keys() - scan.options.codes.keys()
        said = " ".join(str(Fix(*flag)) for flag in flags)
        scan.findings.note(scan.sheet.file, f"read as the last file of this layout was, with {said}")
        return options

    def keep(self, scan: Scan, kind: str) -> None:
        """After the sheet has been read as that kind. A sheet that is named for its month is not kept."""
        kept_flags = (one for one in scan.options.flags if one[0] in _KEPT)
        flags = [
            (f, value)
            for f, value in kept_flags
            if f != "--sheet" or (value.isalpha() and not scan.read(value).month)
        ]
        last = scan.source.previous[1] if scan.source.previous else None
        if (flags or last) and not scan.is_calendar:
            layout, kept = _layout(scan), {"flags": flags, "size": _size(scan), "last": last and str(last)}
            self.changed[layout] = json.dumps(self._kinds(layout) | {scan.options.kind or kind: kept})

    def _kinds(self, layout: str) -> dict[str, Any]:
        kinds: dict[str, Any] = json.loads(self.changed.get(layout) or self.saved.get(layout, "{}"))
        return kinds


def _is_overruled(flag: Flag, given: Options) -> bool:
    """Whether the command itself says something about the same thing."""
    name, value = flag
    if name in ("--column", "--code"):
        same = fold if name == "--column" else str  # codes may differ by their capitals alone
        subjects = {same(one.rpartition("=")[0]) for own, one in given.flags if own == name}
        return same(value.rpartition("=")[0]) in subjects
    return bool(given.side) if name in _RANGES[:2] else name in dict(given.flags)


def _size(scan: Scan) -> tuple[int, int]:
    filled = (at for line in scan.top for at, cell in enumerate(line.cells) if cell)
    return scan.last_row, max(filled, default=0)


def _layout(scan: Scan) -> str:
    """From the first row that is no title: where it starts, and its words with each run of days as one."""
    lines = scan.top[:30]
    widest = max((sum(map(bool, line.cells)) for line in lines), default=0)
    wide = (
        one.cells
        for one in lines
        if len(set(one.cells) - {""}) > 1 and sum(map(bool, one.cells)) * 2 >= widest
    )
    header = next(wide, lines[0].cells if lines else [])

    def word(cell: str) -> str:
        label = scan.read(cell)
        is_day = label.has_day or label.month or (len(cell) < 3 and len(header) > 6)
        return "#" if is_day else "".join(filter(str.isascii, header_word(cell))) or "?"

    words = [key for key, _ in groupby(word(cell) for cell in header if cell)][:_WORDS]
    start = next((at for at, cell in enumerate(header) if cell), 0)
    return hashlib.sha256(json.dumps([start, words]).encode()).hexdigest()[:32]
