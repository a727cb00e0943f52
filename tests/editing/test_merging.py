"""Known rows are updated, never doubled."""

from pathlib import Path

JOBS = "name,start,end,location\n"


def test_identical_rows_without_an_id_are_places_of_one_job(take):
    content = JOBS + "Bar,2027-01-04 18:00,22:00,Hall\n" * 3 + "Bar,2027-01-04 18:00,22:00,Tent\n"
    assert take("jobs.csv", content).rows("jobs", "location people") == ["Hall|3", "Tent|1"]
    assert take("jobs.csv").changed_nothing


def test_rows_that_differ_need_ids_to_be_two_jobs(take):
    content = "name,start,end,skills\nEarly,2027-01-04 6,14,nurse\nEarly,2027-01-04 6,14,doctor\n"
    assert "row 2 has the same name, times and location but another skills" in take.refusal(
        "jobs.csv", content
    )
    assert "another end" in take.refusal("jobs.csv", "id,start,end\na,2027-01-04 6,14\nA,2027-01-04 6,15\n")


def test_a_job_is_named_after_its_id_else_shift(take):
    assert take("jobs.csv", "id,start,end\na,2027-01-04 6,7\n,2027-01-04 6,7\n").rows("jobs", "name") == [
        "a",
        "Shift",
    ]


def test_an_absent_column_keeps_its_values_and_an_empty_cell_is_the_default(take):
    take("employees.csv", "name,budget,skills\nAda,40,nurse\n")
    assert take("employees.csv", "name,budget\nADA,\n").rows("employees", "name budget skills") == [
        "Ada||nurse"
    ]


def test_a_file_without_those_columns_keeps_a_jobs_id_location_and_exceptions(take):
    take(
        "jobs.csv",
        "id,name,start,end,repeat,except,people_on,location\n"
        "e,E,2027-01-04 6,7,daily,2027-01-05,2027-01-06=3,A",
    )
    take("jobs.csv", "name,start,end,people\nE,2027-01-04 6,7,2\n")
    assert take.rows("jobs", "id people except people_on location") == ["e|2|2027-01-05|2027-01-06=3|A"]
    assert "brings it back" in take("jobs.csv", "id,start,end,except\ne,2027-01-04 6,7,\n").said


def test_a_job_whose_time_was_corrected_moves_or_is_refused_and_never_doubles(take):
    [id] = take("jobs.csv", JOBS + "Early,2027-01-04 06:00,14:00,\n").rows("jobs", "id")
    take("jobs.csv", JOBS + "Early,2027-01-04 06:30,14:00,\n")
    assert take.rows("jobs", "id start") == [f"{id}|2027-01-04 06:30"]
    assert f"give the row the id {id}" in take.refusal("jobs.csv", JOBS + "Early,2027-01-04 07:00,15:00,\n")
    others = "Early,2027-01-04 14:00,18:00,\nEarly,2027-01-05 06:00,14:00,\n"
    assert len(take("jobs.csv", JOBS + others).rows("jobs", "id")) == 3
    both = "Early,2027-01-05 06:00,14:00,\nEarly,2027-01-05 06:00,10:00,\n"
    assert len(take("jobs.csv", JOBS + both).rows("jobs", "id")) == 4


def test_a_generated_id_is_not_given_to_another_job(take):
    [first] = take("jobs.csv", JOBS + "Early,2027-01-04 6,14,\n").rows("jobs", "id")
    take("jobs.csv", f"id,start,end\n{first},2027-01-05 6,14\n")
    ids = take("jobs.csv", JOBS + "Early,2027-01-04 6,14,\n").rows("jobs", "id")
    assert ids[0] == first != ids[1]
    assert take("jobs.csv", JOBS + "Late,2027-01-04 14,22,\n", replace=True).rows("jobs", "id")[0] not in ids


def test_leave_is_known_by_its_person_and_start(team):
    team("leave.csv", "employee,start,end,repeat\nAda,2027-01-04,2027-01-08,\nAda,2027-01-04,,weekly\n")
    team("leave.csv", "employee,start,end\nAda,2027-01-04,2027-01-06\nAda,2027-01-04,\n")
    assert team.rows("leave", "end repeat") == ["2027-01-06|", "2027-01-04|weekly"]
    team("leave.csv", "employee,start,repeat\nAda,2027-01-04,mon;tue\n")
    assert team.rows("leave", "repeat") == ["", "mon;tue"]


def test_a_conflict_is_the_same_either_way_round(team):
    team("conflicts.csv", "job,other_job\nEarly,n1\n")
    assert team("conflicts.csv", "job,other_job\nn1,early\nEarly,N1\n").changed_nothing


def test_replace_removes_what_the_files_lack_and_what_refers_to_it(team):
    team("ratings.csv", "employee,job,satisfaction\nAda,Early,1\nAda,e2,2\nAda,Night,3\nBo,Early,4\n")
    team("jobs.csv", "id,start,end\ne1,2027-01-04 6,14\n", replace=True)
    assert team.rows("ratings", "satisfaction") == ["1", "4"]
    assert team("employees.csv", "name\nBo\n", replace=True).rows("ratings", "satisfaction") == ["4"]


def test_a_job_that_is_renamed_keeps_its_ratings(team):
    team("ratings.csv", "employee,job,satisfaction\nAda,Early,no\nAda,Night,3\n")
    team("jobs.csv", "id,name,start,end\ne2,Dawn,2027-01-05 6,14\nn1,Early,2027-01-04 22,6\n")
    assert team.rows("ratings", "job satisfaction") == ["Early|no", "Dawn|no", "n1|3"]


def test_a_skill_that_nobody_has_gets_a_warning(take):
    take("employees.csv", "name,skills\nAda,nurse\n")
    assert "did you mean nurse?" in take("jobs.csv", "start,end,skills\n2027-01-04 6,7,nruse\n").said


def test_a_newcomer_keeps_their_leave_when_one_import_replaces_the_team_and_a_poll_adds_to_it(team):
    Path("new").mkdir()
    Path("new/staff.csv").write_text("name\nCy\n")
    Path("new/leave.csv").write_text("employee,start\nCy,2027-02-01\n")
    Path("new/availability.csv").write_text("Name,2027-01-04,2027-01-05\nCy,yes,no\nDi,no,yes\n")
    team("new", replace=True, add_people=True)
    assert (team.rows("employees", "name"), team.rows("leave", "employee")) == (["Cy", "Di"], ["Cy"])
