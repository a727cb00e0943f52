"""Who the names in a rota or a poll are, known employees or new ones, and what a rota says of them."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date

from scheduler.cells.findings import Findings, Fix
from scheduler.cells.forms import FLAG, parse_list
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
from scheduler.importing.readings import table_of
from scheduler.importing.scan import Scan, most
from scheduler.schema.columns import Table, header_word, header_words
from scheduler.schema.kinds import EMPLOYEES

_HEADERS = {
    *header_words("monday, tuesday, saturday, emp name, notes, total, type, yes, true, false"),
    *(word for name in ("start", "job", "status") for word in LIST.by_name[name].words if len(word) > 3),
    *header_words("name, employee, employee name, staff name, member, date, end"),
}
_YOUNG = re.compile(r"(?i)\b(under[ -]?18s?|u-?18s?)\b")
_LONGEST_WEEK = 84  # hours; more than that is the total of a longer rota, and no contract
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
        elif fault := why_no_name(name):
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


def why_no_name(text: str) -> str:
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
