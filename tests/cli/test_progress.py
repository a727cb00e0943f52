import pytest

from scheduler.cli import progress
from solver.model import Step


@pytest.mark.parametrize(
    ("fairness", "step", "open_places", "line"),
    [
        ("points", None, 0, "Making it fairer, 0 s: lowest score -4.5, at most 1."),
        ("burden", None, 0, "Making it fairer, 0 s: heaviest load 104.5%, at least 99%."),
        ("points", Step.OPEN, 2, "Filling open places, 0 s: 2 places open."),
        ("points", Step.UNTIDY, 0, "Tidying lone days and half weekends, 0 s."),
    ],
)
def test_the_live_line_says_what_is_being_improved(monkeypatch, fairness, step, open_places, line):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(progress.time, "monotonic", lambda: 0)
    with progress.watched_run(1, fairness=fairness) as run:
        run.listener.improving(step)
        run.listener.progress(-450, 100, open_places)
        assert run.listener.line() == f"{line} Ctrl-C stops early."


def test_a_compilation_that_is_broken_off_and_taken_up_again_is_announced_once(capsys):
    with progress.watch() as (listener, _):
        for message in ("Compiling.", "Compiling.", "Solving again."):
            listener.announce(message)
    assert capsys.readouterr().err.splitlines() == ["Compiling.", "Solving again."]
