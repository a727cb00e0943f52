"""The rules table: its spellings, its known rows, its refusals, and rules through renames and removals."""

from pathlib import Path

import pytest

from scheduler import limits

STAFF = 'name,skills\nAda,senior\nBo,trainee\n"Byron, Cy",\nNot Di,\n'
JOBS = (
    "id,name,start,end,tags,location\ne1,Early,2027-01-04 06:00,14:00,day,North\n"
    "e2,Early,2027-01-05 06:00,14:00,day,South\nn1,Night,2027-01-04 22:00,06:00,,\n"
)


@pytest.fixture
def ward(take):
    take("employees.csv", STAFF)
    return take("jobs.csv", JOBS)


def rules(ward, *rows, header="rule,min,max,strength", **options):
    return ward("rules.csv", "\n".join([header, *rows]), kind="rules", **options)


@pytest.mark.parametrize(
    ("column", "typed", "kept"),
    [
        ("rule", "Max Consecutive", "in a row"),
        ("rule", "in_a_row", "in a row"),
        ("unit", "Shifts", "jobs"),
        ("unit", "hrs", "hours"),
        ("per", "per 4 weeks", "4 weeks"),
        ("per", "any 7 days", "7 days"),
        ("per", "4weeks", "4 weeks"),
        ("per", "Fortnight", "2 weeks"),
        ("per", "Monthly", "month"),
        ("per", "-", ""),
        ("strength", "HARD", "must"),
        ("strength", "soft", "should"),
        ("strength", "30", "30"),
        ("days", "Mon-Fri", "mon;tue;wed;thu;fri"),
        ("days", "not Weekends", "not sat;sun"),
        ("days", "Fri to Mon, bank holidays", "mon;fri;sat;sun;holidays"),
        ("days", "2027-01-04..2027-01-06, 2027-01-07; 9.2.2027", "2027-01-04 to 2027-01-07;2027-02-09"),
        ("days", "Mon, Jan 4, 2027, Tuesdays", "tue;2027-01-04"),
        ("days", "mon, 2027-01-04", "mon;2027-01-04"),
        ("who", "ada, TRAINEE", "Ada;trainee"),
        ("who", "everyone except Ada and Bo", "not Ada;Bo"),
        ("who", "Everybody", ""),
        ("who", "Byron, Cy; Ada", '"Byron, Cy";Ada'),
        ("who", "not di", '"Not Di"'),
        ("who", "not Not Di", 'not "Not Di"'),
        ("jobs", "E1/north", "e1;North"),
        ("jobs", "not Nights; day", "not nights;day"),
    ],
)
def test_a_cell_is_kept_in_one_spelling_that_reads_back_the_same(ward, column, typed, kept):
    for text in (typed, kept):
        cells = {"id": "x", "rule": "count", "max": "2", column: '"' + text.replace('"', '""') + '"'}
        rules(ward, ",".join(cells.values()), header=",".join(cells))
        assert ward.rows("rules", column) == [kept]
    assert ward.changed_nothing


def test_the_usual_other_headers(ward):
    rules(ward, "count,Ada,Night,2,weekly,5,Hers", header="Type,Employee,Shift,At most,Period,Weight,Comment")
    assert ward.rows("rules", "id rule who jobs max per strength note") == [
        "r1|count|Ada|Night|2|week|5|Hers"
    ]
    assert "Rule r1: Ada should work at most 2" in ward.said


def test_a_row_is_a_known_rule_if_only_its_limits_strength_or_note_differ(ward):
    rules(ward, "count,,3,", "count,,2,should", "in a row,,5,")
    assert rules(ward, "count,,2,should", "count,,3,").changed_nothing
    rules(ward, "count,,1,should", "count,1,4,", "count,,9,9")
    assert ward.rows("rules", "id min max strength") == ["r1|1|4|", "r2||1|should", "r3||5|", "r4||9|9"]
    rules(ward, "in a row,days,4", "in a row,days off,4", header="rule,unit,max", replace=True)
    assert ward.rows("rules", "id unit max") == ["r3||4", "r5|days off|4"]


def test_a_row_with_an_id_is_that_rule_and_no_generated_id_takes_it(ward):
    rules(ward, ",count,Ada,2", "r1,count,Bo,3", header="id,rule,who,max")
    rules(ward, "R1,in a row,Ada", header="id,rule,who")
    assert ward.rows("rules", "id rule who max") == ["r2|count|Ada|2", "r1|in a row|Ada|3"]
    assert "row 2 has this id too" in ward.refusal("rules.csv", "id,rule,max\nx,count,1\nx,count,2")


def test_every_rule_that_cannot_mean_anything_is_named_with_its_column_and_fix(ward):
    faults = [
        ({"rule": "cuont"}, "rule", "did you mean count?"),
        ({"rule": "off"}, "max", "means nothing"),
        ({"min": "3"}, "min", "above max"),
        ({"max": ""}, "max", "needs a limit"),
        ({"who": "Ada;Bob"}, "who", "did you mean Bo?"),
        ({"who": ";"}, "who", "names nobody"),
        ({"jobs": "not Erly"}, "jobs", "did you mean Early?"),
        ({"rule": "with", "max": "", "other": "Early"}, "other", "nobody has the name or skill"),
        ({"days": "someday"}, "days", "mon-fri"),
        ({"days": "2027-02-01 to 2027-01-01"}, "days", "must end after"),
        ({"unit": "Nights"}, "unit", "put nights in jobs"),
        ({"per": "0 days"}, "per", "at least an hour"),
        ({"per": f"{limits.STRETCH_DAYS + 1} days"}, "per", f"{limits.STRETCH_DAYS:,}"),
        ({"strength": "101"}, "strength", "1 to 100"),
    ]
    sound = dict.fromkeys(["who", "jobs", "days", "min", "unit", "per", "other", "strength"], "")
    rows = [sound | {"rule": "count", "max": "2"} | cells for cells, _, _ in faults]
    text = "\n".join(",".join(row) for row in [rows[0], *(row.values() for row in rows)])
    lines = ward.refusal("rules.csv", text, kind="rules").splitlines()
    for number, (_, column, fix) in enumerate(faults, 2):
        assert any(f"row {number}, column {column}" in line and fix in line for line in lines), (column, fix)


def test_a_minimum_that_is_out_of_reach_gets_a_warning_at_once(ward):
    assert "Warning: Rule r1" in rules(ward, "team,senior,2", header="rule,who,min").said
    assert "Warning" not in rules(ward, "team,senior,1", header="rule,who,min").said


def test_more_rules_than_the_limit_are_refused(ward, monkeypatch):
    monkeypatch.setattr(limits, "RULES", 1)
    assert "Too many rules" in ward.refusal("rules.csv", "rule,who\noff,Ada\noff,Bo")


@pytest.fixture
def desk(cli):
    Path("employees.csv").write_text(STAFF)
    Path("jobs.csv").write_text(JOBS)
    cli("import employees.csv jobs.csv")
    return cli


def cells(desk, *names):
    return ["|".join(rule[name] or "" for name in names) for rule in desk("rule list --json").json]


def test_rules_by_hand_are_answered_in_english(desk):
    line = 'rule add count --unit weekends --max 2 --per "4 weeks"'
    assert desk(line).out == "Added rule r1: Everybody must work at most 2 weekends in any 4 weeks.\n"
    assert "Nothing changed" in desk(line).out
    assert desk(f"{line} --strength should --max 1 --json").json["rules"][0]["id"] == "r2"
    assert "Changed rule r1: Ada must work at most 2" in desk("rule edit r1 --who ada").out
    assert "--unit" in desk("rule edit r1 --rule off", 1).err
    assert "there already" in desk("rule add off --id R2", 1).err
    desk("rule remove r2")
    assert desk("rule list").out.splitlines() == [
        "r1  Ada must work at most 2 weekends in any 4 weeks.",
        "The pack basic holds too: see `fairshift law`.",
    ]
    assert "no rule with the id 'r2'" in desk("rule remove r2", 1).err


def test_a_rule_follows_a_person_and_goes_with_them(desk):
    Path("rules.csv").write_text("rule,who,other\noff,Ada,\noff,Ada;Bo,\non,not Ada,\nwith,Bo,Ada")
    desk("import rules.csv")
    desk("employee edit Ada --name senior")
    assert cells(desk, "who", "other") == ["senior|", "senior;Bo|", "not senior|", "Bo|senior"]
    desk("employee edit Bo --skills senior")
    assert "r1 and r4 went with" in desk("employee remove senior").err
    assert cells(desk, "id", "who") == ["r2|Bo", "r3|"]


def test_a_rule_follows_a_job_and_never_takes_in_others(desk):
    Path("rules.csv").write_text("rule,jobs\noff,Night\noff,e1\noff,Early;North")
    desk("import rules.csv")
    desk("job edit e1 --id first --location Annexe")
    desk("job edit n1 --name day")  # which is a tag of the others
    assert cells(desk, "jobs") == ["n1", "first", "Early;Annexe"]
    desk("job remove first")
    desk("job remove n1")
    assert cells(desk, "id") == ["r3"]


def test_a_rule_follows_a_renamed_skill_but_not_a_promotion(desk):
    desk("rule add with --who trainee --other senior")
    desk("employee edit Ada --skills lead")
    assert "nobody has the skill trainee" in desk("employee edit Bo --skills lead").err
    assert cells(desk, "who", "other") == ["trainee|lead"]
    Path("rules.csv").write_text(desk("rule list --csv").out)
    assert desk("import rules.csv --json").json["unchanged"] == 1
