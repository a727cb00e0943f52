"""Saving a roster that was made elsewhere."""

from datetime import UTC, datetime

import pytest

from scheduler.errors import FairshiftError
from tests.support.app import EARLY, column
from tests.support.grids import WEEK_GRID, differences, early_and_late, published, save_grid, states

DI_ON_MONDAY = WEEK_GRID.replace("Bo  L", "Bo  .").replace("Di  .", "Di  L")
SHORT_REST = WEEK_GRID.replace("Bo  L", "Bo  .").replace("Cy  .", "Cy  L")
LATER = datetime(2027, 2, 1, tzinfo=UTC)


@pytest.fixture
def week(app):
    return early_and_late(app)


def test_the_same_places_save_nothing_and_a_broken_rule_needs_force(app, week):
    assert save_grid(WEEK_GRID) is None
    with pytest.raises(FairshiftError, match="Cy has 8 hours of rest"):
        save_grid(SHORT_REST)
    assert states(app) == ["published"]
    assert [one.accepted for one in save_grid(SHORT_REST, force=True).rosters[0].broken] == [True]


def test_a_past_roster_needs_no_force_and_its_draft_corrects_history_when_published(app, week):
    save_grid(SHORT_REST, as_of=LATER, publish=False)
    app("roster publish")
    assert differences(week, published(app)) == {"Late 4": ["Cy"]}
    assert column(app("report --json").json, "hours")["Cy"] == 40


def test_a_past_roster_that_breaks_rules_can_be_published_later(app):
    early_and_late(app, SHORT_REST, as_of=LATER, publish=False)
    app("roster publish")
    app("check")


def test_edits_to_an_old_export_join_the_changes_made_since_unless_they_clash(app, week):
    app(f"roster swap Ada 2027-01-07 Di {EARLY}")
    save_grid(DI_ON_MONDAY, base=1)
    assert set(differences(week, published(app))) == {"Late 4", "Early 7", "Late 7"}
    with pytest.raises(FairshiftError, match="Mon 4 Jan, Late"):
        save_grid(SHORT_REST, base=1, force=True)
