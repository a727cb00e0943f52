import pytest

from solver.search import exact_proof


@pytest.fixture
def unaided(monkeypatch):
    """The search may not ask CP-SAT."""
    monkeypatch.setattr(exact_proof, "is_worthwhile", lambda incumbent, run: False)
