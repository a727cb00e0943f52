import pytest

from scheduler.storage.database import open_database
from tests.storage.samples import populate


@pytest.fixture
def db(tmp_path):
    """The sample workplace, in fairshift.db."""
    path = tmp_path / "fairshift.db"
    with open_database(path, create=True) as new, new.write() as store:
        populate(store)
    with open_database(path) as opened:
        yield opened
