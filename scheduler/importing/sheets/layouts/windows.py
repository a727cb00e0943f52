"""Availability as a list: a row for each person and day, with hours or a job, and perhaps a yes or a no."""

from scheduler.cells.findings import shortened
from scheduler.cells.marks import reply_in
from scheduler.domain.time import Period
from scheduler.importing.sheets.blocks import Heading
from scheduler.importing.sheets.header_checks import account_of, is_sufficient
from scheduler.importing.sheets.headers import Header
from scheduler.importing.sheets.layout import Answer, Claim, Poll, Reading
from scheduler.importing.sheets.layouts.plain import plain_table
from scheduler.importing.sheets.listed import first_value, has_people, items_of, list_header
from scheduler.importing.sheets.recognising import AVAILABILITY_WORDS, hinted_kinds
from scheduler.importing.sheets.scan import Scan
from scheduler.importing.sheets.slots import slots_of
from scheduler.schema.kinds import AVAILABILITY, JOBS, LEAVE


def claim(scan: Scan) -> Claim | None:
    """Sure if a column says who is available, or the sheet's name does."""
    header = list_header(scan)
    if header is None or not (has_people(header) or scan.options.employee):
        return None
    says = header.word_of("available") not in ("", "status") and reply_in(
        first_value(scan, header, "available")
    )
    called = scan.is_called(AVAILABILITY_WORDS) and not scan.is_called("unavailab")
    if not called and scan.kind in hinted_kinds(scan.sheet, scan.alone) & {LEAVE, JOBS}:
        doubt = "its answers were not read; if they say who can work, add --as availability"
        return Claim(lambda: _read(scan, header), doubt=doubt if says else "")
    return Claim(lambda: _read(scan, header), bool(says or called), overrides=True)


def _read(scan: Scan, header: Header) -> Reading:
    ours = scan.header(AVAILABILITY)
    first = scan.read(first_value(scan, header, "date") or first_value(scan, header, "start"))
    is_ours = "repeat" in ours.taken or (first.year and "job" not in header.taken)
    if is_ours and is_sufficient(scan.sheet, ours):
        return plain_table(scan, ours)
    items = list(items_of(scan, header, scan.findings))
    labels = list(
        dict.fromkeys(label for item in items for label in (item.label, item.last) if label.has_day)
    )
    headings = [Heading(0, label, f"{label.day or ''} {label.text}".strip()) for label in labels]
    slots = dict(zip(labels, slots_of(headings, (), False, scan), strict=True))
    poll = Poll([])
    for item in items:
        cell = item.cells.get("available", "yes")
        if (reply := reply_in(cell or "no")) is None:
            scan.findings.refuse(f"{item.address}, '{shortened(cell)}'", "use yes, no or if need be")
        last = next((slot.day for slot in slots.get(item.last, ())), None)
        for slot in slots[item.label]:
            days = list(Period(slot.day, last)) if slot.day and last and not slot.hours else [slot.day]
            poll.answers += [Answer(item.address, item.person, slot._replace(day=day), reply) for day in days]
    scan.findings.notes.append(account_of(scan.sheet, header, "availability"))
    return poll
