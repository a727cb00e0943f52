"""What staff count, as one table that the terminal and the page both show."""

from collections.abc import Callable, Sequence

from scheduler.domain.roster import Standing
from scheduler.domain.tally import closing_balance
from scheduler.domain.text import number
from scheduler.exporting.audience import RosterCopy


def count_columns(copy: RosterCopy, people: Sequence[Standing]) -> dict[str, list[str]]:
    """Each heading with a text for each of `people`. A column that would say nothing is left out.

    A notice board gets only what anybody could count in its grid.
    """
    private, tallies = not copy.notice_board, copy.tallies
    columns: dict[str, list[str]] = {}

    def add(heading: str, text: Callable[[Standing], str], shown: object = True) -> None:
        if shown:
            columns[heading] = [text(person) for person in people]

    add("Shifts", lambda one: str(tallies[one.name].shifts))
    add(hours_heading(copy), lambda one: number(tallies[one.name].hours))
    if private and any(one.due_hours is not None for one in people):
        add("Due", lambda one: "" if one.due_hours is None else number(one.due_hours))
        add("Balance", _balance, any(one.balance for one in people))  # else it is hours less due
    add("Nights", lambda one: str(tallies[one.name].nights), any(one.nights for one in tallies.values()))
    add(
        "Weekends", lambda one: str(tallies[one.name].weekends), any(one.weekends for one in tallies.values())
    )
    add("Wishes met", _wishes, private and any(one.wishes for one in people))
    return columns


def hours_heading(copy: RosterCopy) -> str:
    """'Hours', or 'Paid hours' where unpaid breaks come off them."""
    return "Paid hours" if any(line.shift.break_minutes for line in copy.lines) else "Hours"


def _balance(person: Standing) -> str:
    balance = closing_balance(person)
    return "" if balance is None else "+" * (round(balance, 2) > 0) + number(round(balance, 2))


def _wishes(person: Standing) -> str:
    return f"{person.wishes_met} of {person.wishes}" if person.wishes else ""
