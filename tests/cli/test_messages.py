import sys

import pytest

from scheduler.cli.common import say

LONG = "This draft was saved, and binds nobody yet. To put it in force: fairshift roster publish 12"


@pytest.mark.parametrize(
    ("terminal", "message", "shown"),
    [
        (False, LONG, LONG),
        (
            True,
            "To even that out, use `fairshift rule add even`.",
            "To even that out, use\n`fairshift rule add even`.",
        ),
        (True, "Short: fairshift solve", "Short: fairshift solve"),
        (
            True,
            LONG,
            "This draft was saved, and binds nobody\nyet. To put it in force:\n  fairshift roster publish 12",
        ),
        (
            True,
            "  an indented line of more than forty letters",
            "  an indented line of more than forty\n  letters",
        ),
    ],
)
def test_a_terminal_gets_whole_words_and_whole_commands(capsys, monkeypatch, terminal, message, shown):
    monkeypatch.setenv("COLUMNS", "40")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    say(message)
    assert capsys.readouterr().err == shown + "\n"
