import pytest

from tests.support.app import made_once


@pytest.fixture
def ward(cli, tmp_path, monkeypatch):
    """The current folder, with the files and the database of a small made-up team and its daily job.

    The job starts on a far-off Monday, so that no place is history on any day that the tests run.
    """
    folder = tmp_path / "ward"
    folder.mkdir()
    monkeypatch.chdir(folder)
    (folder / "employees.csv").write_text("name\nAda\nBo\nZoë\n", encoding="utf-8")
    (folder / "jobs.csv").write_text("name,start,end,repeat\nEarly,2100-01-04 06:00,14:00,daily\n")
    made_once("ward", folder / "fairshift.db", lambda: cli("import employees.csv jobs.csv"))
    return folder
