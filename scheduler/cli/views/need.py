"""Need by the hour against its cover, on the terminal: two lines of bars for each day."""

from collections.abc import Sequence
from datetime import timedelta
from fractions import Fraction
from itertools import pairwise
from math import ceil

from rich.console import Console
from rich.text import Text

from scheduler.cli.views.console import legible
from scheduler.domain.need import Level, Profile, profiles
from scheduler.domain.roster import Roster
from scheduler.domain.text import count
from scheduler.domain.time import day_label

_HOUR = timedelta(hours=1)
_BARS = " ▁▂▃▄▅▆▇█"
_DIGITS = " 123456789"  # for a terminal without bars
_LEFT, _RIGHT = len("Wed 30 Sep cover "), len("  12.5 short, 1 beyond")


def show_need(out: Console, roster: Roster) -> None:
    """Cover that is short is red, and cover beyond the need is yellow."""
    for title, days in profiles(roster).items():
        every = [level for day in days for level in day.levels]
        first, last = min(one.start for one in every) // _HOUR, ceil(max(one.end for one in every) / _HOUR)
        per_hour = next((n for n in (4, 2) if n * (last - first) <= out.width - _LEFT - _RIGHT), 1)
        cells = [_HOUR * first + _HOUR * at / per_hour for at in range(per_hour * (last - first) + 1)]
        most = max(max(one.need, one.heads) for one in every)
        axis = "".join(f"{hour % 24:02}  " for hour in range(first, last, 4 // per_hour))
        out.print(f"\n{title}: need and cover, up to {count(most, 'person', 'people')}", style="bold")
        out.print(" " * _LEFT + axis.rstrip(), style="dim", soft_wrap=True)
        for day in days:
            shown = [_worst(day, *span) for span in pairwise(cells)]
            need = Text(f"{day_label(day.day):<10} need  " + "".join(_bar(one.need, most) for one in shown))
            out.print(need.append(f"  {count(day.needed, 'hour')}"), soft_wrap=True)
            out.print(_cover(shown, most).append(f"  {day.outcome}", "red" * bool(day.short)), soft_wrap=True)


def _worst(day: Profile, start: timedelta, end: timedelta) -> Level:
    """Of the levels that share one character, a shortage is the one to show."""
    within = [one for one in day.levels if one.start < end and start < one.end]
    return max(
        within, key=lambda one: (one.need - one.heads, one.need), default=Level(start, end, 0, 0, Fraction(0))
    )


def _cover(shown: Sequence[Level], most: int) -> Text:
    line = Text("cover ".rjust(_LEFT))
    for one in shown:
        style = "red" if one.heads < one.need else "yellow" if one.heads > one.need else "cyan"
        line.append(_bar(one.heads, most) if one.heads or not one.need else "!", style)
    return line


def _bar(heads: int, most: int) -> str:
    if legible(_BARS) != _BARS:
        return _DIGITS[heads] if heads < len(_DIGITS) else "+"
    return _BARS[ceil((len(_BARS) - 1) * heads / most)]
