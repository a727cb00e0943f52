"""Places that a re-plan must not give: those that the manager took away, and those that start too soon."""

from collections.abc import Collection, Iterator, Sequence

from scheduler.domain.roster import Breach, Shift
from scheduler.period.person import Person
from scheduler.period.timetable import Timetable
from scheduler.rules.rows import Rows
from scheduler.rules.work import Work

Barred = Collection[tuple[str, str]]  # a name and a shift's key


def check(
    work: Work, shift: Shift, barred: Barred, short_notice: bool, pins: Sequence[Shift]
) -> Iterator[Breach]:
    """Why one of the person's shifts may not be given to them. A holder or a pin needs no notice."""
    if (work.person.name, shift.key) in barred:
        yield work.bar("dropped", shift, "was taken off it by hand")
    if short_notice and all(shift.key != own.key for own in (*work.person.held, *pins)):
        yield work.bar("notice", shift, "would get too little notice")


def translate(
    people: Sequence[Person],
    timetable: Timetable,
    barred: Barred,
    too_soon: Sequence[Shift],
    pins: Sequence[Sequence[Shift]],
    rows: Rows,
) -> None:
    """Bar the dropped pairs, and give a shift that starts too soon to nobody new."""
    columns, named = timetable.columns, {person.name: person.row for person in people}
    for name, key in barred:
        if name in named and key in columns:
            rows.bar([named[name]], [columns[key]])
    for person in people if too_soon else ():
        theirs = {shift.key for shift in (*person.held, *pins[person.row])}
        rows.bar([person.row], [columns[shift.key] for shift in too_soon if shift.key not in theirs])
