"""Must rules that cannot all hold are named, and only those."""

from tests.support.app import WEEK

DAILY = "name,start,end,repeat\nDay,2027-01-04 09:00,17:00,daily"


def reasons(app):
    return " ".join(breach["reason"] for breach in app.solve(WEEK, code=3)["broken"])


def test_the_few_rules_that_contradict_each_other_are_named(app):
    app.load(
        employees="Ada Bo",
        jobs=DAILY,
        rules="""
            id,rule,who,days,min,max,unit,per
            cap,count,,,,6,jobs,week
            four,count,Ada,,4,,jobs,week
            free,off,Ada,weekends,,,,
            other,off,Bo,mon,,,,
            single,in a row,Ada,,,1,days,
        """,
    )
    said = reasons(app)
    assert "cannot all hold for Ada" in said
    named = [name for name in ("cap", "four", "free", "other", "single") if f" {name}: " in said]
    assert named == ["four", "free", "single"]


def test_a_rule_on_a_team_can_be_contradicted_by_a_personal_one(app):
    app.load(
        employees="name,skills\nAda,senior\nBo,",
        jobs=DAILY,
        rules="id,rule,who,min,max,per\nlead,team,senior,1,,\nfive,count,,,5,week",
    )
    said = reasons(app)
    assert " lead: " in said and " five: " in said


def test_too_little_work_for_everybody_is_no_contradiction(app):
    app.load(employees="Ada Bo", jobs=DAILY, rules="rule,min,max,per\ncount,4,,week\ncount,,1,day")
    assert "cannot all hold" not in reasons(app)
