"""Who the names in a rota or a poll are: known employees, or new ones."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from scheduler.cells.findings import Findings, shortened
from scheduler.cells.names import EmployeeNames, Names
from scheduler.cells.sheet import Address
from scheduler.domain.records import Employee
from scheduler.domain.text import fold, listed
from scheduler.importing.sheets.layout import table_of
from scheduler.schema.columns import Table
from scheduler.schema.kinds import EMPLOYEES


def refuse_name(address: Address, name: str, known: Names, findings: Findings) -> None:
    """Refuses a name that is nobody's, with the nearest one and the flag that adds it."""
    hint = known.suggestion(name)
    fix = f"{hint} If they are new, add --add-people" if hint else "correct it, or add --add-people"
    findings.refuse(
        f"{address}, '{shortened(name)}'", f"{known.unknown}; {fix}" if name else "the name is missing"
    )


def people_of(
    named: Mapping[str, Address], employees: Sequence[Employee], add: bool, findings: Findings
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
    new: dict[str, tuple[Address, dict[str, str]]] = {}
    shortened_names = []
    for name, address in named.items():
        fitting = short.get(fold(name.replace(".", " ")), [])
        if spelling := known.spelling(name):
            spellings[name] = spelling
        elif len(fitting) == 1:
            spellings[name] = fitting[0]
            shortened_names.append(f"{name} as {fitting[0]}")
        elif fitting:
            findings.refuse(
                f"{address}, '{shortened(name)}'", f"this fits {listed(fitting)}; write the whole name"
            )
        elif add and name:
            last, comma, first = name.partition(",")
            whole = f"{first.strip()} {last.strip()}".strip() if comma and "," not in first else name
            spellings[name] = new.setdefault(fold(whole), (address, {"name": whole}))[1]["name"]
        else:
            refuse_name(address, name, known, findings)
    if shortened_names:
        findings.notes.append(f"Took {listed(shortened_names, 10)}.")
    return spellings, table_of(EMPLOYEES, new.values())
