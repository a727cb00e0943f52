"""The names in a rota's cell, such as `Ada, Bo & Cy (9-1)`."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import chain

from scheduler.cells.findings import Fix
from scheduler.cells.hours import FROM_OR_UNTIL, ONE_TIME, Hours, hours_in
from scheduler.cells.labels import trimmed
from scheduler.cells.marks import is_called_off, is_idle, is_nobody, is_off, without_remarks
from scheduler.cells.names import bare_name
from scheduler.cells.sheet import Address
from scheduler.importing.scan import Scan, most

# The last two are of a program's list, such as ['Ada', 'Bo'].
_BETWEEN = re.compile(
    r"[\n;/&+|\u3001\uff0c\uff1b]| (?:and|und|et|en|y|e|og|och) (?![^()]*\))|['\"], ?['\"]|^\[['\"]|['\"]\]$"
)
_MARK = re.compile(
    r"(?:\(|[-\u2013:] ?| (?=[a-z]+$|AL$|A/L$))([^()\u2013:-]{3,}|AL)\)?$"
)  # as in `Ada-off`, `Bo (sick)`
_INITIALS = re.compile(r"(?=.*\b[A-Z]{2})(?:(?:[A-Z][A-Z]{1,2}|[A-Z][a-z])\b ?(?:\([^()]*\) ?)?)+")


def _commas_in(lists: list[list[str]], is_usual: bool, scan: Scan) -> tuple[bool, bool, str]:
    """Whether commas part people, or else make pairs of `Last, First`; and a cell to ask about, if in doubt.

    What `--code` says of one such cell holds for all.
    """
    sizes, pairs = [len(one) for one in lists if any(one)], [", ".join(one) for one in lists if len(one) == 2]
    # `Last, First` has one comma. No whole name, and hardly any word, stands on both sides of one.
    both = {one[0] for one in lists if one[1:]} & {one[-1] for one in lists}
    both |= {one[0] for one in lists} & {one[-1] for one in lists if one[1:]}
    is_either = any(" " in name for name in both) or len(both) * 2 > max(2, len({*chain(*lists)}))
    # Several of them in a cell leave every name of the column in a pair, and on its own side of it.
    lasts, firsts = ({name for one in lists for name in one[at::2]} for at in (0, 1))
    are_pairs = (
        most(size == 2 for size in sizes) and not any(size % 2 for size in sizes) and lasts.isdisjoint(firsts)
    )
    is_fixed = (
        are_pairs and len(sizes) == len(pairs) and 2 < len(set(pairs)) <= max(len(lasts - {""}), len(firsts))
    )
    is_open = (
        is_fixed and not most(" " in name for name in firsts) if is_usual else len(both) > 1 and not is_either
    )
    said = {scan.meaning(pair) for pair in pairs} & {"person", "several"} if is_open else set()
    commas = (
        "several" in said if said else is_usual or is_either or (max(sizes, default=0) > 2 and not are_pairs)
    )
    is_asked = is_open and pairs and not (said or any(map(scan.person, (*pairs, *lasts))))
    return commas, are_pairs and (not is_usual or not commas), pairs[0] if is_asked else ""


class Crews:
    """All the cells tell how names are joined. Without `commas`, a comma may be that of `Last, First`."""

    def __init__(self, scan: Scan, cells: Collection[str] = (), commas: bool = True) -> None:
        self._scan = scan
        parts = (part for cell in cells for part in _BETWEEN.split(cell))
        named = (part for part in parts if not (is_off(part) or is_nobody(part) or ONE_TIME.match(part)))
        lists = [list(map(str.strip, part.split(","))) for part in named]
        self._commas, self._are_pairs, self._doubtful = _commas_in(lists, commas, scan)
        pieces = {name for one in lists for name in one}
        self._mentions = Counter(chain(*lists))
        self._is_lone = not any(len(one) > 1 for one in lists) and len(lists) * 4 < len(cells) * 5
        self._are_numbers = most(map(str.isdigit, pieces))
        self._alone = {piece for piece in pieces if " " not in piece}
        self._by_initials = len(self._alone) > 3 and most(
            one.isupper() and len(one) < 4 for one in self._alone
        )
        partners: dict[str, set[str]] = defaultdict(set)
        crews = [piece.split() for piece in pieces if " " in piece and piece.replace(" ", "").isalpha()]
        for words in crews:
            for word in words:
                partners[word].update(words)
        at_both_ends = {words[0] for words in crews} & {words[-1] for words in crews}
        # Words that turn up in any order with any other are names of their own.
        self._by_spaces = most(word in at_both_ends and len(others) > 2 for word, others in partners.items())

    def names(self, cell: str, address: Address | None = None) -> list[tuple[str, Hours | None]]:
        """The people who work, each with any hours of their own. An open place has no name.

        With the cell's address, a doubt is asked about.
        """
        found: list[tuple[str, Hours | None]] = []
        if address and "{" in cell and not self._scan.meaning(cell):
            fault = "this is a program's record; write only the names"
            self._scan.ask(address, fault, Fix.code(cell, "ignore"), cell=cell)
            return []
        if address and (text := self._one_or_several(cell)):
            fixes = Fix.code(text, "several", "for several people"), Fix.code(text, "person", "for one")
            self._scan.ask(address, "this could be one person or several", *fixes, cell=text)
        for name in filter(None, map(self._said, self._pieces(self._said(cell)))):
            timed, mark = next(iter(hours_in(name, self._scan.clocks)), None), _MARK.search(name)
            bare = trimmed(without_remarks(name[: timed.begin] + name[timed.stop :] if timed else name))
            if address and not timed and FROM_OR_UNTIL.search(name):
                fix = Fix.hours(name, f"{bare} (14:00-18:00)", "with their hours")
                self._scan.ask(address, "this is a part of the shift", fix, cell=name)
            if self._scan.person(name) or is_nobody(name):
                found.append((name if self._scan.person(name) else "", None))
            elif ((is_off(name) or is_called_off(name)) and not self._is_name(name)) or (
                mark and (is_idle(mark[1]) or is_called_off(mark[1]))
            ):
                continue
            elif bare and (said := self._said(bare)):
                pieces = [bare] if said == bare else self._pieces(said)
                found += [
                    (bare_name(one), timed and timed.hours)
                    for one in pieces
                    if not is_idle(said) or said == bare
                ]
            elif timed and not bare:  # on a line of their own, below the name
                found.append((found.pop()[0], timed.hours) if found else (name, None))
        return found

    def _one_or_several(self, cell: str) -> str:
        """What of a cell could be either: a pair with a comma, or two new names among cells of one."""
        halves = [half.strip() for half in cell.split("/")]
        are_new = all(self._mentions[half] <= 2 and not self._scan.person(half) for half in halves)
        is_odd = halves[1:] and " " in max(halves, key=len) and self._is_lone and are_new
        if is_odd and not (self._scan.meaning(cell) or is_idle(cell)):
            return cell
        return self._doubtful * (self._doubtful in cell)

    def _is_name(self, off: str) -> bool:
        """Of a word that would otherwise say off."""
        return off.title() == "Do" or (off == "0" and self._are_numbers)

    def _said(self, text: str) -> str:
        return {"person": text, "several": text, "ignore": ""}.get(
            self._scan.meaning(text), self._scan.said(text)
        )

    def _pieces(self, cell: str) -> Iterator[str]:
        def is_known(name: str) -> object:
            return self._scan.person(name) or self._scan.meaning(name) == "person"

        cell = re.sub(r"\([^()]*\)", lambda remark: re.sub("[,;/&+|]", " ", remark[0]), cell)
        for piece in [cell] if is_known(cell) or is_off(cell) else _BETWEEN.split(cell):
            parts = [part.strip() for part in piece.split(",")]
            pairs = [", ".join(parts[at : at + 2]) for at in range(0, len(parts), 2)]
            is_one = is_known(piece) or not (self._commas or len(parts) > 2 or all(map(is_known, parts)))
            are_pairs = self._are_pairs and not self._commas and not any(map(is_known, parts))
            are_pairs |= all(map(is_known, pairs))
            for name in [piece.strip()] if is_one else pairs if are_pairs else parts:
                words = name.replace(" - ", " ").split()
                are_names = self._by_spaces or all(is_known(word) or word in self._alone for word in words)
                if self._by_initials and _INITIALS.fullmatch(name) and not is_idle(words[-1]):
                    words, are_names = re.findall(r"\w+(?: ?\([^()]*\))?", name), True
                yield from words if are_names and not is_known(name) else [name]
