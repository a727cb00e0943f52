from dataclasses import replace
from datetime import timedelta

import pytest

from scheduler.storage.database import open_database
from tests.support.app import made_once
from tests.support.rosters import MADE


class Shelf:
    """A real database that rosters are saved to and published in, a `step` apart."""

    def __init__(self, db):
        self.db = db
        self.now = MADE
        self.step = timedelta(minutes=1)

    def save(self, roster, publish=False):
        self.now += self.step
        with self.db.write() as store:
            number = store.add_roster(replace(roster, created_at=self.now)).number
        if publish:
            self.publish(number)
        return number

    def publish(self, number):
        self.now += self.step
        with self.db.write() as store:
            for old in store.headings("published", store.roster(number).period):
                store.set_state(old.number, "superseded", self.now)
            store.set_state(number, "published", self.now)

    def remove(self, number):
        with self.db.write() as store:
            store.remove_roster(number)

    def call(self, service, number, *arguments):
        with self.db.read() as store:
            return service(store, store.roster(number), *arguments)


@pytest.fixture
def shelf(cli, tmp_path):
    """The database that `cli` uses."""
    made_once("shelf", tmp_path / "fairshift.db", lambda: cli("init"))
    with open_database(tmp_path / "fairshift.db") as db:
        yield Shelf(db)
