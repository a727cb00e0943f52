"""The words and signs with which people fill in polls, rotas and matrices."""

# ruff: noqa: RUF001
import re
from functools import lru_cache
from typing import Literal

from scheduler.cells.languages import plain
from scheduler.domain.text import fold

Reply = Literal["yes", "no", "if need be"]


def _words(text: str) -> frozenset[str]:
    return frozenset(plain(word) for word in text.split(","))


CROSSES = _words("x, xx, \u00d7, *, +, •, ●, ■")  # a tick, unless other cells have a real one
TICKS = _words("✓, ✔, ☑, ✅, √, 👍, ◯, 〇, ◎")
_REPLIES: dict[Reply, frozenset[str]] = {
    "yes": TICKS | CROSSES | _words(
        "1, 1.0, y, yes, true, ok, okay, available, avail, free, can, can work, i can, any, anytime, any "
        "time, all day, all, open, preferred, prefer, checked, ja, j, oui, si, sim, tak, ano, igen, kyllä, "
        "da, да, ναι, evet, wahr, vrai, beschikbaar, verfügbar, disponible, disponibile, disponível"
    ),
    "no": _words(
        "0, 0.0, n, no, false, -, --, \u2013, \u2014, ✗, ✘, ✕, ✖, ❌, ☐, unavailable, not available, busy, "
        "cannot, can't, can\u2019t, cant, cannot work, can't work, n/a, na, none, never, off, unchecked, "
        "nein, non, nee, não, nie, ne, nej, nei, nem, ei, nu, нет, όχι, hayır, falsch, faux, unknown, "
        "unkown, unbekannt, inconnu, no answer, niet beschikbaar, nicht verfügbar, indisponible, "
        "no disponible, indisponível"
    ),
    "if need be": _words(
        "△, "
        "(ok), (yes), (x), (✓), (✔), (ja), (oui), (si), ?, ~, if need be, ifneedbe, if needed, if necessary, "
        "if required, under reserve, maybe, perhaps, possibly, tentative, prefer not, rather not, "
        "not preferred, si nécessaire, si besoin, sous réserve, peut-être, wenn nötig, falls nötig, "
        "wenn notwendig, wenn es sein muss, unter vorbehalt, vielleicht, si es necesario, si fuera "
        "necesario, en caso de ser necesario, quizás, tal vez, se necessario, forse, indien nodig, als het "
        "moet, misschien, talvez, kanske, måske"
    ),
}  # fmt: skip
_OFF = _words(
    "off, o, x, 0, -, --, ---, \u2013, \u2014, /, d/o, do, day off, off day, off-day, rest, rest day, rd, "
    "r/d, rdo, wo, w/o, w/off, week off, weekly off, "
    "comp off, compoff, night off, nights off, free, none, n/a, na, nan, null, no, false, not working, "
    "no shift, closed, unavailable, not available, req off, request off, requested off, r/o, zero, frei, "
    "repos, libre, descanso, riposo, vrij, folga, wolne, ledig, fri, 休, 休息, 休み, выходной, "
    "geschlossen, fermé, cerrado, feiertag, festivo, feriado, 假期, 节假日, 祝日"
)
_LEAVE = {
    "annual": _words(
        "al, a/l, annual leave, annual, holiday, holidays, hol, hols, vacation, vac, pto, urlaub, ferien, "
        "congé, congés, vacances, vacaciones, ferie, vakantie, verlof, férias, urlop, semester, "
        "年假, отпуск"
    ),
    "sick": _words(
        "sick, sickness, sick leave, off sick, ill, krank, malade, maladie, baja, malattia, ziek, 病假"
    ),
    "study": _words("study, study leave, study day"),
    "parental": _words("maternity, paternity, mat leave, m/l, parental leave, elternzeit"),
    "": _words(
        "leave, on leave, lv, sl, s/l, loa, away, absent, time off, toil, lieu, bank holiday, public "
        "holiday, b/h, bereavement, jury duty, ooo, out of office, 事假, 请假"
    ),
}
_CALLED_OFF = re.compile(
    r"cancell?ed|denied|declined|rejected|withdrawn|deleted|refused|revoked|recalled|turned down"
    r"|(not |un|dis)(approved|granted|accepted|authori[sz]ed)|reject\b|abgelehnt|storniert|refusee?|annulee?"
    r"|rechazad[oa]|cancelad[oa]|afgewezen|rifiutat[oa]"
)
_NOBODY = _words(
    "tbc, tbd, tba, ?, ??, ???, open, vacant, vacancy, vacant post, unfilled, unassigned, unallocated, "
    "nobody, anyone, needed, gap, empty"
)
_TOTAL = re.compile(
    r"(\w+ )?(sub)?totals?\b.*|sum|count|head ?count|tally|average|anzahl|summe|gesamt|nombre|somme|totale"
    r"|totaal|aantal|recuento|conteggio|antall?|итого|合计|合計"
    r"|(no\.?|number|#) (of|on) .*|(staff|people) (on|count|needed).*|hours"
    r"|hrs"
)
_RESERVE = re.compile(
    r"(bank|agency|relief|casual|reserve|locum|per diem|prn|zero.hours?|aushilfen?|springer|vacataire)s?"
    r"( (staff|workers?|contract|pool|and agency|& agency))?"
)
_NEGATION = re.compile(
    r"\b(not|cannot|can['\u2019]?t|unable|unavailab\w*|non-?availab\w*|days? off|time off|away|busy|absent"
    r"|conflicts?|bl[ao]ck.?outs?|avoid|nicht|niet|no pued\w+|pas|indisponi[bv]\w*)\b"
)


@lru_cache(maxsize=4096)
def _mark(text: str) -> str:
    return plain(text.replace("\ufe0f", "").replace("_", " ")) or text.strip()


def reply_in(text: str) -> Reply | None:
    """The answer that a cell gives, if it is one: `OK`, `0`, `Si nécessaire`."""
    mark = _mark(text)
    return next((reply for reply, words in _REPLIES.items() if mark in words), None)


def parse_flag(text: str) -> bool:
    """Yes or no."""
    if fold(text) in ("true", "yes", "y", "1", "x", "\u2713", "\u2714"):
        return True
    if fold(text) in ("false", "no", "n", "0", ""):
        return False
    raise ValueError("use yes or no")


def is_cross(text: str) -> bool:
    """Whether a cell is an `x` or the like, which says nothing of what it means."""
    return _mark(text) in CROSSES


def is_tick(text: str) -> bool:
    """Whether a cell is a sign such as ✓."""
    return _mark(text) in TICKS


def is_off(text: str) -> bool:
    """Whether a rota's cell says that the person does not work that day."""
    return _mark(text) in _OFF or (_first_words(text) in _OFF and not text[0].isdigit())


def leave_in(text: str) -> str | None:
    """The kind of leave that a rota's cell names, which may be '', or None if it names none."""
    mark = _first_words(text)
    found = (kind for kind, words in _LEAVE.items() if mark in words)
    return next(found, "" if re.fullmatch(r"\w+ leave", mark) else None)


def is_away(text: str) -> bool:
    """Whether a rota's cell names leave of any kind."""
    return leave_in(text) is not None


def is_idle(text: str) -> bool:
    """Whether a rota's cell says off or leave."""
    return is_off(text) or is_away(text)


def is_nobody(text: str) -> bool:
    """Whether this stands in for a name where a place is open."""
    return _mark(text) in _NOBODY or bool(re.fullmatch(r"open (places|shifts?)", fold(text)))


def is_total(text: str) -> bool:
    """Whether this heads a row or column that adds up the others."""
    return bool(_TOTAL.fullmatch(fold(text).rstrip(":")))


def is_reserve(text: str) -> bool:
    """Whether this is a word for staff who are called only when they are needed."""
    return bool(_RESERVE.fullmatch(plain(text)))


def is_amount(text: str) -> bool:
    """Whether a cell is only a number, or a number of hours."""
    return bool(re.fullmatch(r"[$£€]?[0-9]+([.,:][0-9]+)?( ?h)?", text))


def is_called_off(status: str) -> bool:
    """Whether a job or a request with this status, or with this remark, does not stand."""
    words, *remarks = (re.sub("[_-]", " ", part).strip(" )") for part in re.split(r"[(]| - ", plain(status)))
    is_remarked = any(re.fullmatch(rf"(?:{_CALLED_OFF.pattern})( by .*|\W*[0-9].*)?", one) for one in remarks)
    return is_remarked or bool(re.match(rf"(?:(?!not )\w+ )?(?:{_CALLED_OFF.pattern})", words))


def is_negative(question: str) -> bool:
    """Whether a question or title asks when people can not work."""
    return bool(_NEGATION.search(plain(without_remarks(question) or question)))


def without_remarks(text: str) -> str:
    """Without what stands in brackets, which may be private, and without a mark such as `*` at its end."""
    return " ".join(re.sub(r"[(\[\uff08][^()\[\]]*[)\]\uff09]?| @\w+|(?<=\w)[*?!]+$", " ", text).split())


@lru_cache(maxsize=4096)
def _first_words(text: str) -> str:
    """`Off (part time)`, `AL 3` and `Sick leave - nights` without what follows the word."""
    return re.sub(r" ?\(.*\)$| [0-9.]+ ?h?$| ?(½|1/2| am| pm)$| - .*|(?<=\w)\?$", "", _mark(text))
