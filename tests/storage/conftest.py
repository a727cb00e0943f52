import pytest

from scheduler.storage.database import open_database
from tests.storage.samples import populate
from tests.support.app import made_once


@pytest.fixture
def db(tmp_path):
    """The sample workplace, in fairshift.db."""
    path = tmp_path / "fairshift.db"

    def fill():
        with open_database(path, create=True) as new, new.write() as store:
            populate(store)

    made_once("samples", path, fill)
    with open_database(path) as opened:
        yield opened
