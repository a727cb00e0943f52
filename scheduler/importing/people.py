"""Who the names in a rota or a poll are, known employees or new ones, and what a rota says of them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from difflib import get_close_matches

from scheduler.cells.findings import Findings, Fix
from scheduler.cells.forms import FLAG, parse_list
from scheduler.cells.hours import is_shift_word
from scheduler.cells.labels import Label, read_label
from scheduler.cells.marks import is_amount, is_away, is_off, is_reserve, parse_flag, without_remarks
from scheduler.cells.names import EmployeeNames, Names
from scheduler.cells.numbers import parse_hours
from scheduler.cells.sheet import Address
from scheduler.domain.records import Employee
from scheduler.domain.text import fold, listed
from scheduler.editing.editor import skills_with
from scheduler.importing.aliases import BESIDE, LIST
from scheduler.importing.entries import Cells, Heading
from scheduler.importing.grids.grid import Strip, beside
from scheduler.importing.options import Options
from scheduler.importing.readings import Duty, Rota, table_of
from scheduler.importing.scan import Scan, most
from scheduler.schema.columns import Table, header_word, header_words
from scheduler.schema.kinds import EMPLOYEES

_HEADERS = {
    *header_words("monday, tuesday, saturday, emp name, notes, total, type, yes, true, false"),
    *(word for name in ("start", "job", "status") for word in LIST.by_name[name].words if len(word) > 3),
    *header_words("name, employee, employee name, staff name, member, date, end"),
}
_REMARK = re.compile(
    r"\b(hours|times|notes?|shifts?|on.call|closed|opening|(bank|public) holiday|cover|needed|required"
    r"|meeting|training|no one|not|swap\w*|cancell?ed|breaks?|lunch|deliver\w+|version|please|see|term"
    r"|service|christmas|easter|new year|events?|visit\w*|residents|(approved|prepared|signed) by)\b|[:!]"
)
_YOUNG = re.compile(r"(?i)\b(under[ -]?18s?|u-?18s?)\b")
_LONGEST_WEEK = 84  # hours; more than that is the total of a longer rota, and no contract
# What is no name, unless most of a rota's are so: a half of a code such as W/S, a sentence, a reference.
_UNUSUAL: tuple[Callable[[str], object], ...] = (
    lambda name: len(name) == 1 and name.isupper(),
    lambda name: len(name.split()) > 6,
    re.compile(r"[^\W\d].*[0-9][:.,-][0-9]|^\W+$|[][{}=<>|]|^['\"]").search,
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
_MARKED = re.compile(r"(.+?)(?: ?[-:] ?| )[a-z][a-z ]+")


def refuse_name(address: Address, name: str, known: Names, findings: Findings) -> None:
    """Refuses a name that is nobody's, with the nearest one and the flag that adds it."""
    message = f"{known.unknown}; {known.suggestion(name) or 'correct it'}" if name else "the name is missing"
    findings.ask(address, message, *[Fix("--add-people", means="if they are new")] * bool(name), cell=name)


def spellings_of(
    named: Mapping[str, Address],
    employees: Sequence[Employee],
    add: bool,
    options: Options,
    findings: Findings,
) -> tuple[dict[str, str], list[Table]]:
    """Each name's spelling as it is kept, and the table of those who are to be added.

    A first name, alone or with an initial, is the one employee whom it fits.
    """
    known, short = EmployeeNames(employees), defaultdict(list)
    for employee in employees:
        first, *others = fold(employee.name).split()
        for form in {first, f"{first} {others[-1][0]}", f"{first[0]} {others[-1]}"} if others else ():
            short[form].append(employee.name)
    spellings: dict[str, str] = {}
    new: dict[str, tuple[Address, Cells]] = {}
    shortened_names, are_numbers = [], most(map(is_amount, named))
    for name, address in named.items():
        fitting, marked = short.get(fold(name.replace(".", " ")), []), _MARKED.fullmatch(name)
        if spelling := known.spelling(name):
            spellings[name] = spelling
        elif len(fitting) == 1:
            spellings[name] = fitting[0]
            shortened_names.append(f"{name} as {fitting[0]}")
        elif fitting:
            findings.refuse(address, f"this fits {listed(fitting)}; write the whole name", name)
        elif fault := _no_name(name):
            findings.refuse(address, fault, name)
        elif is_amount(name) and not are_numbers:
            fault = "this is a number among names; if it is somebody's, add that employee first"
            findings.ask(address, fault, Fix.code(name, "ignore", "to leave it out"), cell=name)
        elif (
            marked and (marked[1] in named or known.spelling(marked[1])) and options.meaning(name) != "person"
        ):
            fault = f"this looks like {marked[1]} with a remark"
            meanings = {"off": "if they do not work", marked[1]: "if they do", "person": "for somebody else"}
            fixes = (Fix.code(name, *one) for one in meanings.items())
            findings.ask(address, fault, *fixes, cell=name)
        elif add and name:
            last, comma, first = name.partition(",")
            whole = f"{first.strip()} {last.strip()}".strip() if comma and "," not in first else name
            spellings[name] = new.setdefault(fold(whole), (address, {"name": whole}))[1]["name"]
        else:
            refuse_name(address, name, known, findings)
    if shortened_names:
        findings.notes.append(f"Took {listed(shortened_names, 10)}.")
    return spellings, table_of(EMPLOYEES, new.values())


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
        if is_odd and not (_no_name(name) or scan.person(name) or scan.meaning(name) == "person"):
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


def _no_name(text: str) -> str:
    """Why this cannot be the name of somebody new, if it cannot. Names are shown to all the staff."""
    if "@" in text:
        fix = "add the person with --email first, or a column of names"
        return f"this is an email address, which all would see; {fix}"
    if (
        read_label(text).is_timed
        or (is_away(text) and not text.istitle())
        or re.fullmatch("(?i)(annual )?leave", text)
    ):
        return "this is a shift or leave where a name should be; add a column of names before the first day"
    if header_word(text) in _HEADERS:
        return "this is a header or an answer where a name should be; say where the names are with --people"
    return ""


def team_of(strips: Sequence[Strip], scan: Scan) -> dict[str, Cells]:
    """What the columns beside a rota's days, and the headings of its sections, say of each person."""
    hours = [_hours(strip.beside.get("contract_hours", "")) for strip in strips]
    headers = " ".join(map(fold, strips[0].block.sides.values()))
    per = " per month" * bool(re.search(r"(h\w*|contract\w*)\W+(per\W+|a\W+)?month|monthly h", headers))
    if are_totals := not per and any(amount and amount > _LONGEST_WEEK for amount in hours):
        scan.note("its hours are too many for a week, so they were not taken as contracts")
    team: dict[str, Cells] = {}
    for strip, amount in zip(strips, hours, strict=True):
        cells, text = member(strip.beside, strip.section), strip.beside.get("contract_hours", "")
        if amount and not are_totals:
            cells = {"contract_hours": text + per, "reserve": "no"} | cells
        elif text and amount is None and not is_reserve(text) and not is_off(text):
            header = beside(strip.block, BESIDE).taken["contract_hours"].header
            fault = "this is neither hours a week nor a word such as Bank; correct it"
            fix = Fix.column(header, means="to leave the column out")
            scan.ask(strip.address(Heading(0, Label(), header)), fault, fix, cell=text)
        team[strip.name] = cells | team.get(strip.name, {})
    return team


def _hours(text: str) -> float | None:
    try:
        return float(parse_hours(text))
    except ValueError:
        return None


def member(beside: Cells, section: str = "") -> Cells:
    """A person's role, skills and whether they are a reserve, from the cells beside their shifts."""
    role, said = without_remarks(beside.get("role", "")), beside.get("reserve", "")
    is_young = _YOUNG.search(f"{section} {beside.get('role', '')}")  # the law's packs go by that skill
    section = without_remarks(section).strip(" :-*")
    heading = section.capitalize() if section.isupper() and len(section) > 4 else section
    skills = ";".join(filter(None, (beside.get("skills"), is_young and "under 18")))
    is_bank = any(map(is_reserve, (role, said, section, beside.get("contract_hours", ""))))
    roles = (
        one for one in (role, heading) if re.search(r"[^\W\d]", one) and not (is_reserve(one) or is_off(one))
    )
    cells = {"skills": skills, "reserve": "yes" * (is_bank or (FLAG.reads(said) and parse_flag(said)))}
    return {name: cell for name, cell in (cells | {"role": next(roles, "")}).items() if cell}


def team_table(
    said: Mapping[str, tuple[Address, Cells]], employees: Sequence[Employee], today: date
) -> list[Table]:
    """Rows for what a rota says of known people. A role is a skill too, in place of the role before."""
    rows = []
    for person in (one.on(today) for one in employees if one.name in said):
        address, cells = said[person.name]
        roles = parse_list(cells.get("role", "").replace("/", ";"))
        if roles or cells.get("skills"):
            skills = ";".join([*skills_with(roles, person), cells.get("skills", "")])
            cells = cells | {"skills": skills} | ({"role": roles[0]} if roles else {})
        rows.append((address, cells | {"name": person.name}))
    return table_of(EMPLOYEES, rows, is_whole=False)
