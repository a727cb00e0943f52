"""Saves and loads rosters, each with its own copy of the shifts and people that it shows."""

from collections.abc import Iterable, Iterator

from sqlalchemy import ColumnElement, Connection, insert, select

from scheduler.domain.roster import Breach, Gap, Heading, Place, Roster, Shift, Standing
from scheduler.domain.time import Period
from scheduler.storage.roster_models import (
    BreachRow,
    GapRow,
    PlaceRow,
    RosterPart,
    RosterRow,
    ShiftRow,
    StandingRow,
)
from scheduler.storage.rows import Values, columns_of, execute_for_each, fetch, values_of


def headings(connection: Connection, conditions: Iterable[ColumnElement[bool]]) -> list[Heading]:
    """The rosters that meet the conditions, by number and without their rows."""
    return [Heading(**values) for values in _heads(connection, Heading, conditions)]


def load(connection: Connection, number: int) -> Roster | None:
    """The whole roster of that number, if there is one."""
    heads = list(_heads(connection, Roster, [RosterRow.number == number]))
    if not heads:
        return None

    def parts(kind: type, model: type[RosterPart], *conditions: ColumnElement[bool]) -> Iterator[Values]:
        query = select(*columns_of(kind, model)).where(model.roster == number, *conditions)
        return fetch(connection, query.order_by(model.position))

    def breaches(*, broken: bool) -> tuple[Breach, ...]:
        return tuple(Breach(**values) for values in parts(Breach, BreachRow, BreachRow.broken == broken))

    shifts = {values["key"]: Shift(**values) for values in parts(Shift, ShiftRow)}

    def with_shift(values: Values) -> Values:
        return values | {"shift": shifts[values["shift"]]}

    gaps = tuple(Gap(**with_shift(values)) for values in parts(Gap, GapRow))
    short = {gap.shift.key for gap in gaps}
    return Roster(
        **heads[0],
        places=tuple(Place(**with_shift(values)) for values in parts(Place, PlaceRow)),
        gaps=gaps,
        need=tuple(shift for key, shift in shifts.items() if shift.is_need and key not in short),
        people=tuple(Standing(**values) for values in parts(Standing, StandingRow)),
        broken=breaches(broken=True),
        unmet=breaches(broken=False),
    )


def save(connection: Connection, roster: Roster) -> int:
    """Returns the roster's new number."""
    period = roster.period
    head = values_of(roster, RosterRow, number=None, first_day=period.first, last_day=period.last)
    number: int = connection.execute(insert(RosterRow).values(**head, fingerprint="")).lastrowid

    def add(model: type[RosterPart], rows: Iterable[Values]) -> None:
        numbered = (row | {"roster": number, "position": position} for position, row in enumerate(rows))
        execute_for_each(connection, insert(model), numbered)

    shifts = {shift.key: shift for shift in (*roster.need, *(gap.shift for gap in roster.gaps))}
    shifts |= {place.shift.key: place.shift for place in roster.places}
    add(ShiftRow, (values_of(shift, ShiftRow) for shift in shifts.values()))
    add(StandingRow, (values_of(person, StandingRow) for person in roster.people))
    add(PlaceRow, (values_of(place, PlaceRow, shift=place.shift.key) for place in roster.places))
    add(GapRow, (values_of(gap, GapRow, shift=gap.shift.key) for gap in roster.gaps))
    breaches = [(one, True) for one in roster.broken] + [(one, False) for one in roster.unmet]
    add(BreachRow, (values_of(one, BreachRow, broken=broken) for one, broken in breaches))
    return number


def _heads(
    connection: Connection, kind: type[Heading], conditions: Iterable[ColumnElement[bool]]
) -> Iterator[Values]:
    query = select(*columns_of(kind, RosterRow), RosterRow.first_day, RosterRow.last_day)
    for values in fetch(connection, query.where(*conditions).order_by(RosterRow.number)):
        values["period"] = Period(values.pop("first_day"), values.pop("last_day"))
        yield values
