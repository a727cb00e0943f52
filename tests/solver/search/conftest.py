import pytest

from solver.search import consulting


@pytest.fixture
def unaided(monkeypatch):
    """The search may not ask CP-SAT."""
    monkeypatch.setattr(consulting, "is_worthwhile", lambda board, run: False)
