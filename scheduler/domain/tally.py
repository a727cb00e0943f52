"""What staff count: each person's shifts, hours, nights and weekends, and their range in words."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from itertools import compress

from scheduler.domain.roster import Roster, Shift, Standing
from scheduler.domain.settings import Settings
from scheduler.domain.text import count, listed, number

_MANY_NIGHTS = 3  # somebody with so many nights and no other shift is a night worker
_SHARED = {"night": "jobs nights", "weekend": "weekends"}  # their keys among the `parts` of a basis


@dataclass
class Tally:
    """One person's work, added up a shift at a time."""

    shifts: int = 0
    hours: Fraction = Fraction(0)  # paid
    nights: int = 0
    saturdays: set[date] = field(default_factory=set)  # one for each weekend worked
    shares: dict[str, bool] = field(default_factory=dict)  # by noun: whether they have a fair part

    @property
    def weekends(self) -> int:
        """How many weekends have work on the Saturday, the Sunday or both."""
        return len(self.saturdays)

    def add(self, shift: Shift, settings: Settings) -> None:
        """Counts one more shift. The settings are its roster's, which say what a night and a weekend are."""
        self.shifts += 1
        self.hours += shift.hours
        self.nights += shift.is_night(settings.zone, settings.night)
        self.saturdays |= shift.weekends(settings.zone)


def tally(shifts: Iterable[Shift], settings: Settings) -> Tally:
    """The tally of somebody who works these shifts."""
    total = Tally()
    for shift in shifts:
        total.add(shift, settings)
    return total


def tallies(roster: Roster) -> dict[str, Tally]:
    """The tally of each of the roster's people, by name."""
    worked: dict[str, list[Shift]] = {person.name: [] for person in roster.people}
    for place in roster.places:
        if shift := place.worked:
            worked[place.employee].append(shift)
    # Places share their shift, so each is looked at once.
    shifts = {id(shift): shift for own in worked.values() for shift in own}
    each, known = {key: tally([shift], roster.settings) for key, shift in shifts.items()}, kept_nights(roster)
    for key, shift in shifts.items() if known else ():
        each[key].nights = known.get(shift.key, each[key].nights)
    shares = sharing(roster)
    return {name: _sum([each[id(shift)] for shift in own], shares[name]) for name, own in worked.items()}


def sharing(roster: Roster) -> dict[str, dict[str, bool]]:
    """For each name, `Tally.shares`. Somebody whose pattern or liking decides how many they have has none."""
    parts = {one.name: dict(one.basis.parts if one.basis else ()) for one in roster.people}
    shared = {noun: key for noun, key in _SHARED.items() if any(key in own for own in parts.values())}
    return {name: {noun: key in own for noun, key in shared.items()} for name, own in parts.items()}


def kept_nights(roster: Roster) -> dict[str, bool]:
    """By key, whether a shift was a night, where it began under other settings than the roster's."""
    return {key: was for one in roster.people if one.basis for key, was in one.basis.nights}


def _sum(parts: Sequence[Tally], shares: dict[str, bool]) -> Tally:
    lengths = Counter(one.hours.as_integer_ratio() for one in parts)
    return Tally(
        shifts=len(parts),
        hours=sum((many * Fraction(*length) for length, many in lengths.items()), Fraction(0)),
        nights=sum(one.nights for one in parts),
        saturdays={day for one in parts for day in one.saturdays},
        shares=shares,
    )


def own_wishes(roster: Roster) -> dict[str, tuple[int, int]]:
    """For each name, how many wishes are theirs alone to ask, and how many of those are met.

    A wish for everybody, or for a skill, is the manager's. Older rosters did not tell the two apart.
    """
    unmet, found = {(breach.employee, breach.id or breach.rule) for breach in roster.unmet}, {}
    for one in roster.people:
        if one.basis and (asked := one.basis.asked) is not None:
            found[one.name] = len(asked), sum((one.name, wish) not in unmet for wish in asked)
        else:
            found[one.name] = one.wishes, one.wishes_met
    return found


def regulars(roster: Roster) -> list[Standing]:
    """The people whom fairness compares: not the reserves, nor those who can take no job."""
    return [person for person in roster.people if person.counted and not person.reserve]


def closing_balance(person: Standing) -> Fraction | None:
    """Hours over (+) or under (-) what was due, with those brought into the period; None with no contract."""
    return None if person.due_hours is None else person.balance + person.hours - person.due_hours


def span(amounts: Collection[int | Fraction], noun: str) -> str:
    """'3 nights', '3 or 4 nights', '2 to 6 nights' or 'no nights', for one amount or more."""
    least, most = min(amounts), max(amounts)
    if least == most:
        return count(least, noun) if least else f"no {noun}s"
    neighbours = most - least == 1 and all(amount in (least, most) for amount in amounts)
    return f"{number(least)} {'or' if neighbours else 'to'} {count(most, noun)}"


def ranges(totals: Collection[Tally], who: str = "Everybody") -> list[str]:
    """['Everybody has 15 or 16 shifts.', 'Everybody has 3 or 4 nights.', ...] for two tallies or more.

    Nights and weekends are left out where nobody works any.
    """
    if len(totals) < 2:
        return []
    amounts = {
        "shift": [total.shifts for total in totals],
        "night": [total.nights for total in totals],
        "weekend": [total.weekends for total in totals],
    }
    found = {noun: f"{who} has {span(each, noun)}." for noun, each in amounts.items() if any(each)}
    for noun in found.keys() & _SHARED:
        by_day = [noun != "night" or one.nights < max(one.shifts, _MANY_NIGHTS) for one in totals]
        shares = [one.shares.get(noun, likely) for one, likely in zip(totals, by_day, strict=True)]
        if 1 < sum(shares) < len(totals):
            some = (
                "Apart from those who work only nights"
                if shares == by_day
                else f"Among those who share the {noun}s"
            )
            found[noun] = f"{some}, {who.lower()} has {span(list(compress(amounts[noun], shares)), noun)}."
    return list(found.values())


def roster_ranges(roster: Roster, totals: dict[str, Tally] | None = None) -> list[str]:
    """`ranges` for the roster's `regulars`, how near they are to their due hours, and who is left out.

    Pass the roster's `tallies` if you have them.
    """
    totals = totals or tallies(roster)
    compared = [totals[person.name] for person in regulars(roster)]
    others = [person.name for person in roster.people if not person.counted and not person.reserve]
    left_out = others + ["the reserves"] * any(person.reserve for person in roster.people)
    sentences = ranges(compared)
    misses = [abs(one.hours - one.due_hours) for one in regulars(roster) if one.due_hours is not None]
    balances = [abs(closing_balance(one) or Fraction(0)) for one in regulars(roster)]
    if sentences and misses:
        who = "Everybody" if len(misses) == len(compared) else "Everybody with a contract"
        if max(balances) < max(misses):  # the roster makes up for earlier ones
            who, misses = f"With earlier rosters, {who.lower()}", balances
        near = f"is within {count(max(misses), 'hour')} of" if any(misses) else "has exactly"
        when = " for these days" * (max(balances) > max(misses))  # earlier rosters leave somebody further off
        sentences.insert(0, f"{who} {near} their due hours{when}.")
        if len({one.due_hours for one in regulars(roster)}) > 1:  # then equal numbers of shifts are no aim
            del sentences[1]
    shared = ([getattr(one, f"{noun}s") for one in compared if one.shares.get(noun)] for noun in _SHARED)
    is_planned = roster.settings.fairness == "burden" and roster.origin == "solve" and not roster.replanned
    if is_planned and any(max(each) - min(each) > 1 for each in shared if each):
        earlier = " and make up for any earlier rosters" * bool(roster.settings.carry_over)
        sentences.append(f"Nights and weekends go by hours{earlier}, as far as the rules allow.")
    return [*sentences, f"That leaves out {listed(left_out)}."] if sentences and left_out else sentences
