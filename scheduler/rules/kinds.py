"""Every kind of rule, and what can be said of a row of the rules table without a period."""

from collections.abc import Iterator

from scheduler.domain.packs import is_of_pack, rules_in_force
from scheduler.domain.records import OFF, Rule, Selection
from scheduler.domain.roster import Breach
from scheduler.domain.text import did_you_mean, listed, number
from scheduler.domain.workplace import Workplace
from scheduler.notices import Command, Notice
from scheduler.period.timetable import ANY
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import words
from scheduler.rules.built_in import bars, head_counts, hours, workload
from scheduler.rules.kind import BuiltIn, Kind, Problem, Stake, TableKind
from scheduler.rules.table import count, days, even, in_a_row, rest, rotations, team

# In the order in which their breaches are named.
_REGISTRY: tuple[Kind, ...] = (
    bars.Employment(),
    bars.OnLeave(),
    bars.Skills(),
    bars.Refusals(),
    bars.Availability(),
    bars.Dropped(),
    bars.ShortNotice(),
    head_counts.Length(),
    head_counts.OneShift(),
    workload.Overlap(),
    workload.RestHours(),
    hours.WeeklyHours(),
    workload.DaysInARow(),
    workload.Conflicts(),
    workload.Budget(),
    hours.Reserves(),
    hours.Contracts(),
    even.Sharing(),
    head_counts.HeadCount(),
    head_counts.Pins(),
    head_counts.Need(),
    head_counts.PinnedDay(),
    count.Count(),
    in_a_row.InARow(),
    rest.Rest(),
    days.Block(),
    days.Off(),
    days.On(),
    even.Even(),
    team.Team(),
    team.With(),
    rotations.Then(),
    rotations.Rotation(),
)
BUILT_IN = {kind.name: kind for kind in _REGISTRY if isinstance(kind, BuiltIn)}
KINDS = {kind.name: kind for kind in _REGISTRY if isinstance(kind, TableKind)}
_NO_RULE = BuiltIn()
HEAVIEST = 100  # the largest weight of a wish


def problems(rule: Rule) -> Iterator[Problem]:
    """Why a rule cannot mean anything in any workplace: each a column, and its problem with the fix."""
    kind = KINDS.get(rule.rule)
    if kind is None:
        yield "rule", f"'{rule.rule}' is no kind of rule; use {', '.join(KINDS)}"
        return
    cells: dict[str, object] = {
        "min": rule.min,
        "max": rule.max,
        "unit": rule.unit or None,
        "per": rule.per or None,
    }
    cells |= {"over": rule.over or None, "other": rule.other.words or None}
    given = [name for name, value in cells.items() if value is not None]
    if stray := [name for name in given if name not in kind.cells]:
        takes = listed(["who", "jobs", "days", *kind.cells, "strength"], most=10)
        for name in stray:
            yield (
                name,
                f"{name} means nothing for the rule '{kind.name}', which takes {takes}; leave it empty",
            )
    elif rule.unit and rule.unit not in kind.units:
        yield "unit", f"the rule '{kind.name}' has no unit {rule.unit}; use {words.either(kind.units)}"
    else:
        yield from _limit_problems(rule, kind)
        yield from kind.problems(rule)
    if isinstance(rule.strength, int) and not 1 <= rule.strength <= HEAVIEST:
        yield "strength", f"{rule.strength} is no strength; use must, should or a weight from 1 to {HEAVIEST}"
    if is_of_pack(rule.id):
        yield "id", "the ids that begin so belong to a pack of rules; use one without the colon"
    if rule.first_day and rule.last_day and rule.last_day < rule.first_day:
        yield "last_day", f"{rule.last_day} is before first_day, {rule.first_day}; make it later"


def unknown_words(rule: Rule, vocabulary: Vocabulary) -> Iterator[tuple[str, Notice]]:
    """Each word in `who`, `jobs` and `other` that matches nobody and nothing, with its column."""
    other = KINDS[rule.rule].other if rule.rule in KINDS else ""
    lists: list[tuple[str, Selection, str]] = [
        ("who", rule.who, "people"),
        ("jobs", rule.jobs, "jobs"),
        ("other", rule.other, other),
    ]
    own_words = {"other": (OFF, ANY)} if other == "cycle" else {}
    for column, selection, holds in lists:
        for word in dict.fromkeys(selection.words) if holds else ():
            if holds == "people" and not vocabulary.knows_people(word):
                close = did_you_mean(word, vocabulary.words_for_people())
                yield column, _unknown(f"nobody has the name or skill '{word}'", close, "employee list")
            elif holds != "people" and not (vocabulary.knows_jobs(word) or word in own_words.get(column, ())):
                close = did_you_mean(word, vocabulary.words_for_jobs())
                yield (
                    column,
                    _unknown(f"no job has the id, name, tag or location '{word}'", close, "job list"),
                )


def _unknown(problem: str, close: str, listing: str) -> Notice:
    return (
        Notice(f"{problem}; {close}") if close else Notice.of(f"{problem}.", "To see them", Command(listing))
    )


def sentence(rule: Rule, vocabulary: Vocabulary) -> str:
    """The rule in English: 'Everybody must work at most 2 weekends in any 4 weeks.'"""
    text = KINDS[rule.rule].sentence(rule, vocabulary)
    dates = [(" from ", rule.first_day), (" until ", rule.last_day)]
    if in_force := "".join(f"{word}{words.full_date(day)}" for word, day in dates if day):
        text += f",{in_force}"
    if (KINDS[rule.rule].weight(rule) or 1) > 1:
        text += f" (weight {rule.strength})"
    begins_with_name = not text.startswith(("every", "at ", "exactly ", "no"))
    return f"{text if begins_with_name else text[0].upper() + text[1:]}."


def kind_of(breach: Breach) -> Kind:
    """The kind of rule that was breached. A fault such as a job that has moved is of a plain one."""
    return (KINDS if breach.id else BUILT_IN).get(breach.rule, _NO_RULE)


def stake_of(breach: Breach) -> Stake:
    """What the rule guards that was breached."""
    return kind_of(breach).stake


def is_must(rule: Rule) -> bool:
    """Whether a row of the rules table is a must, and no wish."""
    return KINDS[rule.rule].weight(rule) is None


def sharing_out(workplace: Workplace) -> list[Rule]:
    """The rows of the rules table that hold people to a fair part."""
    return [rule for rule in workplace.rules if KINDS[rule.rule].shares_out]


def reach(workplace: Workplace) -> int:
    """How many days before and after a shift the rules table and the pack look."""
    return max((KINDS[rule.rule].reach(rule) for rule in rules_in_force(workplace)), default=0)


def _limit_problems(rule: Rule, kind: TableKind) -> Iterator[Problem]:
    sides = [name for name in ("min", "max") if name in kind.cells]
    if sides and rule.min is None and rule.max is None:
        yield sides[-1], f"the rule '{kind.name}' needs a limit; give {' or '.join(sides)}"
    in_hours = rule.unit in ("hours", "cost") or sides == ["min"]
    for name, limit in (("min", rule.min), ("max", rule.max)):
        if limit is not None and limit < 0:
            yield name, f"{number(limit)} is below 0; use a number from 0 up"
        elif limit is not None and limit % 1 and not in_hours:
            yield name, f"{number(limit)} is not a whole number, and only hours may have decimals; round it"
    if rule.min is not None and rule.max is not None and rule.min > rule.max:
        yield (
            "min",
            f"min is {number(rule.min)}, above max, which is {number(rule.max)}; lower min or raise max",
        )
