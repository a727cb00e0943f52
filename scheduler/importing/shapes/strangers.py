"""Asks about the new names in a rota that may be nobody new: remarks, several people, or slips."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from difflib import get_close_matches

from scheduler.cells.findings import Fix
from scheduler.cells.hours import is_shift_word
from scheduler.domain.text import fold
from scheduler.importing.people import why_no_name
from scheduler.importing.readings import Duty, Rota
from scheduler.importing.scan import Scan, most

_REMARK = re.compile(
    r"\b(hours|times|notes?|shifts?|on.call|closed|opening|(bank|public) holiday|cover|needed|required"
    r"|meeting|training|no one|not|swap\w*|cancell?ed|breaks?|lunch|deliver\w+|version|please|see|term"
    r"|service|christmas|easter|new year|events?|visit\w*|residents|(approved|prepared|signed) by)\b"
    r"|[][{}:!]|^['\"]|^(week|wk|kw|uge|vecka) ?[0-9]"
)
# What is no name, unless most of a rota's are so: a half of a code such as W/S, a sentence, a reference.
_UNUSUAL: tuple[Callable[[str], object], ...] = (
    lambda name: len(name) == 1 and name.upper() != name.lower(),
    lambda name: len(name.split()) > 6,
    re.compile(r"[^\W\d].*[0-9][:.,-][0-9]|^\W+$").search,
)
_PARTICLES = (
    "al ap af av bin binti bint da das de dei del della den der des di do dos du e el het ibn la las le los "
    "san te ten ter ul van vd von y zu"
)
# And where names are typed in cells, among whatever else is typed there: a phrase, a crew, a place.
_UNUSUAL_IN_CELLS: tuple[Callable[[str], object], ...] = (
    lambda name: any(one.islower() and one not in _PARTICLES.split() for one in name.split()),
    re.compile(r"\w\w (E|Y|AND|UND|ET|EN|OG|OCH) \w\w").search,
)


def doubt_names(rota: Rota, scan: Scan, has_lines: bool) -> None:
    """Asks about each new name in a rota that may be a remark, or several people.

    `has_lines` says that each heads a line, and is not typed again for every shift.
    """
    names, away = set(map(fold, rota.people)), Counter(one.person for one in rota.absences)
    tests = (*_UNUSUAL, *_UNUSUAL_IN_CELLS * rota.names_in_cells)
    rare = [test for test in tests if not most(map(test, rota.people))]
    if rota.names_in_cells and sum(map(str.isupper, rota.people)) * 10 < len(names):
        rare.append(lambda name: name.isupper() and len(name) > 6)  # a notice, among names in small letters
    shifts = list(filter(is_shift_word, rota.people))  # one alone may be a name, such as Eve
    duties: dict[str, list[Duty]] = defaultdict(list)
    shifts_held: dict[object, set[str]] = defaultdict(set)
    for duty in rota.duties:
        duties[duty.person].append(duty)
        shifts_held[duty.name, duty.hours].add(duty.person)
    twins = dict(_twins(duties, has_lines))
    for name, address in rota.people.items():
        parts, own = re.split(r"(?i) ?[/&+] ?| (?:or|and|for|e|y|i) ", name), duties[name]
        are_several = parts[1:] and not names.isdisjoint(map(fold, parts))
        is_remark = _REMARK.search(fold(name)) or (name in shifts and shifts[1:])
        # Among names in cells, a heading stands on every day, and a word for leave on one.
        is_heading = len({one.day for one in own if not (one.name or one.hours)}) == len(rota.days) > 6
        is_other = rota.names_in_cells and (is_heading or (not own and away[name] == 1))
        is_unusual = any(test(name) for test in rare) and name.title() not in set(rota.people) - {name}
        is_odd = is_remark or are_several or is_other or is_unusual
        if is_odd and not (why_no_name(name) or scan.person(name) or scan.meaning(name) == "person"):
            fixes = [Fix.code(name, "ignore", "to leave it out"), Fix.code(name, "person", "for somebody")]
            shared = {(one.name, one.hours) for one in own if shifts_held[one.name, one.hours] - {name}}
            if (len(shared) > 1 and not rota.names_in_cells) or (name.islower() and is_unusual and own[2:]):
                fixes.reverse()  # it works the others' shifts
            if rota.names_in_cells and parts[1:] and not re.search("(?i) (or|for) ", name):
                fixes.insert(0, Fix.code(name, "; ".join(parts), "for several people"))
            scan.ask(address, "this does not look like one person's name", *fixes, cell=name)
        elif (other := twins.get(name)) and not (scan.person(name) or scan.meaning(name)):
            fixes = [Fix.code(name, "person", "for somebody else"), Fix.code(name, other, "if they are one")]
            scan.ask(address, f"this is much like {other}", *fixes, cell=name)


def _twins(duties: Mapping[str, list[Duty]], has_lines: bool) -> Iterator[tuple[str, str]]:
    """Each name with another of which it may be a slip, a short form, or a form with a title."""
    names = {fold(name): name for name in duties if name and not re.search("[0-9]", name)}
    weeks = {name: {one.day.isocalendar()[:2] for one in duties[name]} for name in names.values()}
    titles = Counter(first for first, _, rest in (one.partition(" ") for one in names) if rest in names)
    by_start = defaultdict(list)  # by the first letters of each word
    for folded, name in names.items():
        for word in folded.split():
            by_start[word[:3]].append(name)

    def is_short_for(name: str, other: str) -> bool:
        is_longer = " " not in other and fold(other).startswith(fold(name)) and len(other) > len(name) + 1
        is_rarer = is_longer and len(duties[name]) * 2 < len(duties[other])
        return is_rarer and {one[2:5] for one in duties[name]}.isdisjoint(one[2:5] for one in duties[other])

    def takes_over(name: str, other: str) -> bool:
        """The other is missing in just those weeks, and is there longer."""
        own, theirs = weeks[name], weeks[other]
        is_longer = own.isdisjoint(theirs) and (len(theirs), min(own)) > (len(own), min(theirs))
        return is_longer and " " in other and len(duties[other]) > 2

    for folded, name in names.items():
        first, _, rest = folded.partition(" ")
        near = [one for word in folded.split() for one in by_start[word[:3]]]
        usual = [one for one in near if takes_over(name, one)]
        alike = [one for one in usual if one.split()[0] == name] or get_close_matches(name, usual, 1, 0.88)
        if not has_lines:
            alike += [names[rest]] if rest in names and (len(first) < 3 or titles[first] > 1) else []
            alike += [one for one in near if not rest and is_short_for(name, one)]
        yield from ((name, one) for one in alike[:1])
