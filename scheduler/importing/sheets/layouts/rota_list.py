"""A rota as a list: a row for each place, with its person, its day, and its times or its job."""

from itertools import islice

from scheduler.cells.forms import tidy
from scheduler.cells.labels import Label
from scheduler.importing.sheets.blocks import Heading
from scheduler.importing.sheets.codes import Codes, names_in
from scheduler.importing.sheets.dating import Run, dates_of
from scheduler.importing.sheets.header_checks import account_of
from scheduler.importing.sheets.headers import Header, values_below
from scheduler.importing.sheets.layout import Claim, Rota
from scheduler.importing.sheets.listed import first_value, has_people, hours_until, items_of, list_header
from scheduler.importing.sheets.recognising import ROTA_WORDS, hinted_kinds
from scheduler.importing.sheets.scan import Scan
from scheduler.schema.kinds import JOBS, LEAVE, PINS

_DOUBTS = {
    PINS: "these rows are read as pins, which `solve` then keeps; to save them as a roster, add --as roster",
    LEAVE: "these times are read as leave, when people cannot work; if they are the times worked, add "
    "--as roster, and if people are free then, add --as availability",
    JOBS: "these rows are read as jobs, and not who holds them; to save them as a roster, add --as roster",
    None: "its rows could be shifts worked, free times or leave; say which with --as roster, "
    "--as availability or --as leave",
}


def claim(scan: Scan) -> Claim | None:
    """Sure if it is called a rota, or if taking it as jobs would name each after a known person."""
    header = list_header(scan)
    if header is None or not (has_people(header) or scan.options.employee):
        return None
    has_times = any(
        scan.read(cell).start is not None or cell.isdigit() for cell in [first_value(scan, header, "start")]
    )
    at = header.taken.get("employee")
    names = (
        [tidy(cell) for cell in islice(values_below(scan.sheet, header.number, at), 50)]
        if at is not None
        else []
    )
    are_known = sum(bool(scan.known.people.spelling(name)) for name in names) * 2 > len(names)
    names_jobs = scan.kind is JOBS and scan.header(JOBS).taken.get("name") == at
    if names_jobs and scan.known.people and not are_known and not scan.options.kind:
        return None
    called = scan.is_called(ROTA_WORDS) and scan.kind is not PINS and (scan.kind is not JOBS or names_jobs)
    sure = (names_jobs and are_known and "job" in header.taken) or (called and (are_known or not names_jobs))
    is_meant = scan.kind in hinted_kinds(scan.sheet, scan.alone) and scan.kind is not JOBS
    could_be = ("job" in header.taken and header.word_of("job") != "slot") or (has_times and not names_jobs)
    could_be |= scan.kind is None
    doubt = _DOUBTS.get(scan.kind, "") if could_be and not is_meant else ""
    return Claim(lambda: _read(scan, header), sure and not is_meant, doubt, overrides=True)


def _read(scan: Scan, header: Header) -> Rota:
    items = list(items_of(scan, header, scan.findings))
    written = {
        _day(label): item.cells.get("date") or item.cells.get("weekday") or item.cells.get("start", "")
        for item in items
        for label in (item.label, item.last)
        if label.has_day
    }
    run = Run([Heading(0, label, text) for label, text in written.items()], in_order=False)
    days = dict(zip(written, dates_of([run], scan)[0], strict=True)) if written else {}
    rota, codes = Rota(), Codes(scan)
    for item in items:
        if day := days[_day(item.label)]:
            rota.days.add(day)
            hours = hours_until(item.label, day, days.get(_day(item.last)))
            shift = Label(text=item.label.text, **(hours._asdict() if hours else {"start": item.label.start}))
            for person, _ in names_in(item.person, scan, commas=False) or [("", None)]:
                codes.add(rota, item.address, person, day, shift, item.cells.get("location", ""))
    scan.findings.notes.append(account_of(scan.sheet, header, "a rota"))
    return rota


def _day(label: Label) -> Label:
    return Label(label.year, label.month, label.day, label.numbers, label.weekdays)
