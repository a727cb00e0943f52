"""The base of every PDF, read back by another library."""

import io

from pypdf import PdfReader

from scheduler.exporting.pdf import Document
from tests.support.rosters import MADE

EUROPE = [
    "Łucja Żółć",
    "Ştefan Țurcanu",
    "Þóra Ħili",
    "Ελένη Ψαρρά",
    "Ґанна Їжак",
    "Ђорђе",
    "ნინო",
    "Անահիտ",
    "{nb}",
]


def written(names):
    document = Document("A title", MADE)
    document.add_page()
    document.heading("People")
    document.ruled_table(["Name", "Hours"], [[name, "8"] for name in names], figures=1)
    return document.content(), document.cautions


def text_of(data):
    return "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(data)).pages)


def test_every_european_script_is_printed_and_the_bytes_are_always_the_same():
    data, cautions = written(EUROPE)
    assert [name for name in EUROPE if name not in text_of(data)] == []
    assert (data, cautions) == (written(EUROPE)[0], [])


def test_a_character_that_cannot_be_printed_is_said_to_the_manager_and_on_the_page():
    data, [caution] = written(["Ada 山", "אב", "Zoe\u0308\x07", "x" * 9000])
    assert "lacks 山, א and ב" in caution
    assert all(text in text_of(data) for text in ("Ada ?", "Zoë 8", "this font lacks"))
