"""Which code page a file is in, judged by whether its words could be words of one language.

Statistical detectors need paragraphs, and a staff list may have a single accent. So each code page is
tried, and a word counts for it if its letters are spelled as some language that uses the page spells.
"""

# ruff: noqa: RUF001
import re
from contextlib import suppress
from itertools import islice, pairwise

_WESTERN = (
    "[äöüßé]", "[àâçéèêëîïôùûüœ]", "[áéíóúñüªº]", "[áâãàçéêíóôõú]", "[àèéìòù]$", "[æøåé]", "[åäöéšž]",
    "[áéíóúýæö]|^þ|(?<=.)ð", "[àçéèíïòóúü]",
)  # fmt: skip
_CENTRAL = (
    "[ąćęłńóśźż]",
    "[áčďéěíňóřšťúůýž]",
    "[áäčďéíĺľňóôšťúýž]",
    "[áéíóöőúüű]",
    "[ăâîşţ]",
    "[čćđšž]",
    "[äöüß]",
)
# For other scripts: the alphabet, and its commonest letters, which make up most of any real text.
_SCRIPTS = {
    "cp1251": ("[а-яёіїєґўђјљњћџ]+", "оеаинтсрвлкмя"),
    "cp1253": ("[ά-ώΐ]+", "αάοόεέιίτνηήσςρκ"),
    "cp1255": ("[א-ת]+", "יוהלארתמבנשד"),
    "cp1256": ("[ء-يپچژگک]+", "اليمونرتبةدعح"),
}
# In order of preference, where a file reads as well in one as in another.
_LATIN = {
    "cp1252": _WESTERN, "cp1250": _CENTRAL, "cp1254": ("[çğıöşüâî\u0307]",),
    "cp1257": ("[ąčęėįšųūž]", "[āčēģīķļņšūž]", "[äöõüšž]"), "iso8859-2": _CENTRAL,
    "mac-roman": _WESTERN, "cp850": _WESTERN,
}  # fmt: skip
_EAST_ASIAN = ("cp932", "gb18030", "cp949", "cp950")
_PUNCTUATION = "\u00a0–—‘’‚“”„«»…•·°€£§©®™×½´¡¿"
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_UTF8_LETTER = re.compile(rb"[a-z]\xc3[\x9f-\xbf]|(?<![\x80-\xff])\xc3[\x80-\xbf][a-z]")
_ENOUGH = 0.8  # of the words; the rest may be foreign names


def likely_code_pages(data: bytes) -> list[str]:
    """Those that fit best, the most widely used first. None fits a file that is partly UTF-8."""
    found = (word for line in data.splitlines() if not line.isascii() for word in _WORD.findall(line))
    words = set(islice((word for word in found if not word.isascii()), 2000))
    scores: dict[str, float] = {}
    for page in (*_LATIN, *_SCRIPTS):
        with suppress(UnicodeDecodeError):
            data.decode(page)
            scores[page] = _score([word.decode(page) for word in words], page)
    best = max(scores.values(), default=0)
    if best < 1 and (east_asian := _east_asian(data)):
        return [east_asian]
    if best < _ENOUGH or _UTF8_LETTER.search(data):
        return []
    return [page for page, score in scores.items() if score == best]


def _score(texts: list[str], page: str) -> float:
    words = [
        word for text in texts for word in re.split("[\u00a0–—’´]", text.strip(_PUNCTUATION.replace("£", "")))
    ]
    words = [word for word in words if not word.isascii() and word != "£"]
    if not words:
        return 1
    if page in _LATIN:
        return sum(_is_latin_word(word, _LATIN[page]) for word in words) / len(words)
    alphabet, common = _SCRIPTS[page]
    letters = "".join(words).lower()
    if sum(letter in common for letter in letters) < 0.6 * len(letters):
        return 0
    return sum(_is_cased(word) and bool(re.fullmatch(alphabet, word.lower())) for word in words) / len(words)


def _is_latin_word(word: str, languages: tuple[str, ...]) -> bool:
    if not _is_cased(word) or (len(word) > 2 and not re.search("[A-Za-z]", word)):
        return False
    return any(re.sub(accents, "", word.lower()).isascii() for accents in languages)


def _is_cased(word: str) -> bool:
    """No accented capital follows a small letter."""
    return not any(one.islower() and other.isupper() and not other.isascii() for one, other in pairwise(word))


def _east_asian(data: bytes) -> str | None:
    """These have two bytes a character, and so are found by the statistics of the characters."""
    from charset_normalizer import from_bytes

    if not re.search(rb"[\x80-\xff]{3}|([\x80-\xff].){3}", data):
        return None
    matches = [match for match in from_bytes(data, cp_isolation=list(_EAST_ASIAN)) if not match.chaos]
    return matches[0].encoding if len(matches) == 1 or (matches and matches[0].coherence) else None
