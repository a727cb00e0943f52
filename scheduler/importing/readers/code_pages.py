"""Which code page a file is in, judged by whether its words could be words of one language.

Statistical detectors need paragraphs, and a staff list may have a single accent. So each code page is
tried, and a word counts for it if it is spelled with the letters of one language that uses the page.
"""

# ruff: noqa: RUF001
import re
from contextlib import suppress
from itertools import islice

# For each language, the accented letters that it uses, and where in a word if that tells it from another.
_WESTERN = (
    "[äöüßé]",  # German
    "[àâçéèêëîïôùûüœ]",  # French and Dutch
    "[áéíóúñü]|[ªº]$",  # Spanish and Irish
    "[áâãàçéêíóôú]|õ(?=e)",  # Portuguese
    "[àèéìòù]$",  # Italian
    "[àçéèíïòóúü]",  # Catalan
    "[æøåé]",  # Danish and Norwegian
    "[åäöéšž]",  # Swedish and Finnish
    "[áéíóúæö]|^þ|ý(?=r?$)|ð(?!an)",  # Icelandic
)
_CENTRAL = (
    "[ąćęłńóśż]|(?<![bcfghjklmnprstw])ź",  # Polish
    "[áčďéěíňóřšťúůýž]",  # Czech
    "[áäčďéíĺľňóôšťúýž]",  # Slovak
    "[áéíóöőúüű]",  # Hungarian
    "[ăâîşţ]",  # Romanian
    "[čćđšž]",  # Croatian and Slovene
    "[äöüß]",  # German
)
# In order of preference, where a file reads as well in one as in another.
_LATIN = {
    "cp1252": _WESTERN,
    "cp1254": ("[çğıöşüâî\u0307]",),  # Turkish
    "cp1250": _CENTRAL,
    "cp1257": ("[ąčęėįšųūž]", "[āčēģīķļņšūž]", "[äöõüšž]"),  # Lithuanian, Latvian, Estonian
    "iso8859-2": _CENTRAL,
    "mac-roman": _WESTERN,
    "cp850": _WESTERN,
}
# For other alphabets: a word, and the commonest letters, which make up most of any real text.
_ALPHABETS = {
    "cp1251": ("[а-яёіїєґўђјљњћџ]+", "оеаинтсрвлкмдуяй"),
    "cp1253": ("[ά-ρσ-ώΐ]+ς?", "αάοόεέιίτνηήσςρκπμλ"),
    "cp1255": ("[א-ת]+", "יוהלארתמבנשדן"),
    "cp1256": ("[ء-يپچژگک]+", "اليمونرتبةدعحس"),
}
# With two bytes a character: the bytes of the everyday characters.
_EAST_ASIAN = {
    "cp932": rb"(?:[\x81-\x83\x88-\x98][\x40-\xfc])+",
    "cp949": rb"(?:[\xb0-\xc8][\xa1-\xfe])+",
    "gbk": rb"(?:[\xa1\xa3\xb0-\xd7][\xa1-\xfe])+",
    "cp950": rb"(?:[\xa1\xa4-\xc6][\x40-\xfe])+",
}
_PUNCTUATION = "‘’‚“”„«»…•·°€§©®™×½²µ¡¿"
_UTF8_LETTER = re.compile(rb"[a-z]\xc3[\x9f-\xbf]|(?<![\x80-\xff])\xc3[\x80-\xbf][a-z]")
_ENOUGH = 0.75  # of the words; the rest may be foreign names


def likely_code_pages(data: bytes) -> list[str]:
    """Those that fit best, the likeliest first. None fits a file that is partly UTF-8."""
    sample = b"\n".join(islice((line[:1000] for line in data.splitlines() if not line.isascii()), 500))
    scores: dict[str, float] = {}
    for page in (*_LATIN, *_ALPHABETS, *_EAST_ASIAN):
        with suppress(UnicodeDecodeError):
            data.decode(page)
            scores[page] = _score(_words(sample.decode(page, "ignore")), page)
    best = max(scores.values(), default=0)
    pages = [page for page, score in scores.items() if score == best >= _ENOUGH]
    if pages and pages[0] in _LATIN and _UTF8_LETTER.search(data):
        return []
    if pages and pages[0] in _ALPHABETS:
        pages.sort(key=lambda page: -_commonness(sample.decode(page, "ignore"), page))
    return pages


def _words(text: str) -> set[str]:
    words = (word.strip(_PUNCTUATION) for word in re.split(r"[\x00-@\[-`{-\x7f\u00a0–—’´]+", text))
    return {word for word in words if not word.isascii() and word != "£"}


def _score(words: set[str], page: str) -> float:
    return sum(_fit(word, page) for word in words) / len(words) if words else 1


def _fit(word: str, page: str) -> float:
    if page in _EAST_ASIAN:
        return bool(re.fullmatch(_EAST_ASIAN[page], word.encode(page, "replace")))
    if not word.isupper() and any(letter.isupper() and not letter.isascii() for letter in word[1:]):
        return 0
    if page in _ALPHABETS:
        return bool(re.fullmatch(_ALPHABETS[page][0], word.lower()))
    if len(word) > 2 and not re.search("[A-Za-z]", word):
        return 0
    if any(re.sub(accents, "", word.lower()).isascii() for accents in _LATIN[page]):
        return 1
    return _ENOUGH if page == "cp1252" and word.isalpha() else 0  # by far the most used, if no other fits


def _commonness(text: str, page: str) -> float:
    letters = [letter for letter in text.lower() if not letter.isascii()]
    return (
        sum(letter in _ALPHABETS[page][1] for letter in letters) / len(letters) if page in _ALPHABETS else 0.4
    )
