"""The nurse benchmark's reader, judge, peer and model, on a made-up instance."""

import json

import pytest

from benchmarks import nurses, nurses_peer
from benchmarks.nurses_instance import Judgement, judge, read
from benchmarks.nurses_model import model_of, places_of
from solver.columns import Columns
from tests.test_benchmarks import table

COVER = "\n".join(f"{day},{shift},1,100,1" for day in range(7) for shift in "EL")
INSTANCE = f"""# Made up.
SECTION_HORIZON
7

SECTION_SHIFTS
E,480,
L,480,E

SECTION_STAFF
A,E=7|L=2,2400,1440,4,2,2,1
B,E=0|L=7,1920,960,3,2,1,0

SECTION_DAYS_OFF
A,2

SECTION_SHIFT_ON_REQUESTS
A,0,L,2

SECTION_SHIFT_OFF_REQUESTS
B,1,L,3

SECTION_COVER
{COVER}
"""
SOUND = {(0, day, 0) for day in (3, 4, 5, 6)} | {(1, day, 1) for day in (0, 1, 2)}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "Instance1.txt").write_text(INSTANCE)
    (tmp_path / "starts.json").write_text(json.dumps({"1": {"E": "06:00", "L": "14:00"}}))
    return tmp_path


def test_the_cost_is_open_places_and_unmet_requests(folder):
    assert judge(read(folder, 1), SOUND) == Judgement(broken=0, open=7, cost=705, worst_unmet=3)


@pytest.mark.parametrize(
    "change",
    [
        {(0, 4, 0), (0, 4, 1)},
        {(0, 6, 1)},
        {(0, 3, 0), (0, 4, 0)},
        {(1, 4, 1)},
        {(1, 3, 1)},
        {(1, 2, 1), (1, 5, 1), (1, 6, 1)},
    ],
    ids=["early after late", "two in a day", "too few minutes", "short run", "long run", "weekend"],
)
def test_each_kind_of_fault_is_counted(folder, change):
    assert judge(read(folder, 1), SOUND ^ change).broken == 1


def test_the_peer_column_generation_and_the_app_leave_as_few_places_open(folder, capsys):
    instance = read(folder, 1)
    peer = judge(instance, nurses_peer.solve(instance, 600))
    columns = Columns(model_of(instance))
    columns.advance(20)
    assert judge(instance, places_of(instance, columns.best))[:2] == peer[:2] == (0, columns.least.open)
    nurses.main([str(folder), "--time-limits", "10"])
    (row,) = table(capsys)
    assert (row["Broken"], row["Open"], row["Proven"]) == ("0", str(peer.open), "yes")
