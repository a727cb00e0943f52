"""The nine kinds of rule, as a manager meets them."""

from collections import Counter

import pytest

from tests.support.app import EARLY, NEXT_WEEK, WEEK, column, holders, job_counts, words

JOB = "name,date,start,end,repeat,people"
NIGHTS = f"{JOB}\nNight,2027-01-04,22:00,06:00,daily,1"


def days_of(roster, name):
    return [int(place["start"][8:10]) for place in roster["assignments"] if place["employee"] == name]


def publish(app, period, name, job, days):
    """Publishes a period in which somebody is pinned to a job on some days, and then takes the pins out."""
    for day in days:
        app(f"pin add {name} {job} --day {day}")
    app(f"solve {period} --publish {EARLY}", code=None)
    for day in days:
        app(f"pin remove {name} {job} --day {day}")


@pytest.mark.parametrize("periods", [[("18", "31")], [("18", "24"), ("25", "31")]])
def test_weekends_in_four_weeks_count_the_published_ones(app, periods):
    app.load(employees="Ada", jobs=f"{JOB}\nDay,2027-01-09,09:00,17:00,sat,1")
    app('rule add count --unit weekends --max 2 --per "4 weeks"')
    assert days_of(app.solve("--from 2027-01-04 --to 2027-01-17 --publish"), "Ada") == [9, 16]
    for first, last in periods:
        roster = app.solve(f"--from 2027-01-{first} --to 2027-01-{last} --publish", code=3)
        assert roster["assignments"] == []
        assert "3 weekends (at most 2)" in roster["open"][0]["reason"]
    assert days_of(app.solve("--from 2027-02-01 --to 2027-02-07"), "Ada") == [6]


def test_rolling_hours_reach_across_the_end_of_a_week(app):
    app.load(employees="Ada", jobs=f"{JOB}\nLong,2027-01-08,08:00,20:00,daily,1")
    app('rule add count --unit hours --max 48 --per "7 days"')
    assert len(app.solve("--from 2027-01-08 --to 2027-01-12", code=3)["assignments"]) == 4


def test_a_minimum_shrinks_with_leave(app):
    app.load(
        employees="Ada Bo",
        jobs=f"{JOB}\nDay,2027-01-04,09:00,17:00,daily,1",
        ratings="employee,job,satisfaction\nAda,Day,10\nBo,Day,1",
        leave="employee,start,end\nAda,2027-01-11,2027-01-17",
        rules="rule,who,unit,min\ncount,Ada,hours,160",
    )
    roster = app.solve("--from 2027-01-04 --to 2027-01-31")
    assert (column(roster, "hours")["Ada"], roster["broken"]) == (120, [])


def test_a_month_counts_each_night_by_its_day(app):
    app.load(employees="Ada", jobs=NIGHTS, rules="rule,jobs,max,per\ncount,nights,6,month")
    assert len(app.solve("--from 2027-03-01 --to 2027-03-05 --publish")["assignments"]) == 5
    days = days_of(app.solve("--from 2027-03-29 --to 2027-04-04", code=3), "Ada")
    assert len(days) == 5 and days[1:] == [1, 2, 3, 4]


def test_a_run_that_a_published_week_began_is_completed(app):
    app.load(employees="Ada Bo", jobs=NIGHTS, ratings="employee,job,day,satisfaction\nAda,Night,mon,0")
    app("pin add Bo Night --day 2027-01-09")
    publish(app, WEEK, "Ada", "Night", ["2027-01-10"])
    app('rule add "in a row" --jobs nights --min 2 --max 4')
    roster = app.solve(NEXT_WEEK)
    assert (holders(roster)["Night 11"], roster["broken"]) == (["Ada"], [])


def test_a_run_on_the_last_day_is_never_too_short(app):
    app.load(
        employees="Ada Bo",
        jobs=NIGHTS,
        pins="employee,job,day\nBo,Night,mon\nBo,Night,tue\nAda,Night,wed",
        rules="rule,jobs,min,max\nin a row,nights,2,4",
    )
    assert app.solve("--from 2027-01-04 --to 2027-01-06")["broken"] == []
    app("pin add Bo Night --day thu")
    [breach] = app.solve("--from 2027-01-04 --to 2027-01-07", code=3)["broken"][:1]
    assert breach["reason"].startswith("Ada has 1 night in a row (at least 2) on Wed 6 Jan")


def test_a_day_off_beside_leave_is_never_too_short(app):
    app.load(
        employees="Ada Bo",
        jobs=f"{JOB}\nDay,2027-01-04,09:00,17:00,daily,1",
        pins="employee,job,day\nAda,Day,mon\nBo,Day,wed\nAda,Day,thu",
        leave="employee,start\nAda,2027-01-05",
        rules="rule,who,unit,min\nin a row,Ada,days off,2",
    )
    assert app.solve(WEEK)["broken"] == []


@pytest.mark.parametrize(
    ("job", "allowed"),
    [
        ("Night,2027-01-05,22:00,06:00", True),
        ("Day,2027-01-07,06:00,14:00", True),
        ("Day,2027-01-06,14:00,22:00", False),
    ],
)
def test_rest_after_nights_holds_only_before_other_jobs(app, job, allowed):
    app.load(
        employees="Ada",
        jobs=f"name,date,start,end\nNight,2027-01-04,22:00,06:00\n{job}",
        rules="rule,jobs,other,min\nrest,Night,not Night,48",
    )
    roster = app.solve(code=0 if allowed else 3)
    assert allowed or "32 hours of rest (needs 48)" in roster["open"][0]["reason"]


def test_a_week_of_call_goes_to_one_person_until_they_fall_sick(app):
    app.load(
        employees="Ada Bo Cy",
        jobs=f"{JOB}\nCall,2027-01-04,08:00,20:00,daily,1",
        leave="employee,start\nAda,2027-01-06",
        rules="rule,jobs,days\nblock,Call,mon-sun",
    )
    period = "--from 2027-01-04 --to 2027-01-24"
    roster = app.solve(f"{period} --publish")
    weeks = {name: Counter((day - 4) // 7 for day in days_of(roster, name)) for name in ("Ada", "Bo", "Cy")}
    assert all(list(own.values()) == [7] for own in weeks.values()) and 0 not in weeks["Ada"]

    sick = days_of(roster, "Ada")[2]
    app(f"leave add Ada 2027-01-{sick}")
    again = app.solve(period, code=3)
    [breach], [cover] = again["broken"], holders(again)[f"Call {sick}"]
    assert (breach["rule"], breach["employee"], breach["size"]) == ("block", cover, 1)
    assert len(days_of(again, "Ada")) == 6


def test_a_night_without_its_senior_is_staffed_and_says_why(app):
    app.load(
        employees="name,skills\nSam,senior\nBo,",
        jobs=f"{JOB}\nNight,2027-01-04,18:00,23:30,daily,1",
        leave="employee,start\nSam,2027-01-05",
        rules="rule,who,jobs,min\nteam,senior,Night,1",
    )
    roster = app.solve(WEEK, code=3)
    [breach] = roster["broken"]
    assert (holders(roster)["Night 5"], breach["employee"], breach["from"]) == (["Bo"], None, "2027-01-05")
    assert breach["reason"] == (
        "Tue 5 Jan, Night has 0 people with the skill senior (at least 1), against rule r1. "
        "In the way: Sam is on leave."
    )
    run = "run --every week --ahead 0 --as-of 2027-01-04T00:00"
    app(run, code=3)
    quiet = app(run)
    assert (quiet.out, quiet.err) == ("", "")
    assert [one["state"] for one in app("roster list --json").json].count("published") == 1


@pytest.mark.parametrize("skills", ["trainee", "trainee;senior"])
def test_trainees_without_a_senior_leave_the_job_open(app, skills):
    app.load(
        employees=f"name,skills\nAda,{skills}\nBo,trainee\nSam,senior",
        jobs="name,date,start,end,people\nDay,2027-01-04,09:00,17:00,2",
        leave="employee,start\nSam,2027-01-04",
        rules="rule,who,other\nwith,trainee,senior",
    )
    roster = app.solve(code=3)
    assert roster["assignments"] == []
    assert "without a person with the skill senior, against rule r1" in roster["open"][0]["reason"]


def test_with_yields_to_a_pin_and_is_then_broken(app):
    app.load(
        employees="name,skills\nAda,trainee\nSam,senior",
        jobs="name,date,start,end\nDay,2027-01-04,09:00,17:00",
        pins="employee,job\nAda,Day",
        rules="rule,who,other\nwith,trainee,senior",
    )
    [breach] = app.solve(code=3)["broken"]
    assert (breach["rule"], breach["employee"]) == ("with", "Ada")
    assert breach["reason"].endswith("In the way: Mon 4 Jan, Day is full with Ada.")


def test_wishes_that_cannot_all_be_met_are_shared(app):
    app.load(
        employees="Ada Bo",
        jobs=f"{JOB}\nDay,2027-01-09,09:00,17:00,sat;sun,1",
        ratings="employee,job,satisfaction\nAda,Day,10\nBo,Day,0",
        rules="rule,who,days,strength\noff,Ada,weekends,should\noff,Bo,weekends,should",
    )
    roster = app.solve(WEEK)
    assert job_counts(roster) == {"Ada": 1, "Bo": 1}
    assert [(one["employee"], one["size"]) for one in roster["unmet"]] == [("Ada", 1), ("Bo", 1)]


def test_a_rule_follows_a_rename_and_goes_with_its_person(app):
    app.load(
        employees="Ada",
        jobs="name,date,start,end\nDay,2027-01-06,09:00,17:00",
        rules="rule,who,days\noff,Ada,wed",
    )
    app("employee edit Ada --name Adele")
    assert "Adele must be off on Wed 6 Jan (rule r1)" in app.solve(code=3)["open"][0]["reason"]
    app("employee add Bo")
    app("employee remove Adele")
    assert app("rule list --json").json == []
    assert job_counts(app.solve()) == {"Bo": 1}


def test_a_standby_adds_no_hours_and_is_counted_by_its_tag(app):
    app.load(
        employees="name,max_hours_per_week\nAda,1",
        jobs="name,start,end,repeat,effort,break,tags\n"
        "Wait,2027-01-04 08:00,2027-01-05 08:00,daily,4,1440,standby",
        rules="rule,jobs,max\ncount,standby,2",
    )
    roster = app.solve(WEEK, code=3)
    assert [column(roster, key)["Ada"] for key in ("jobs", "hours", "effort")] == [2, 0, 8]


def test_a_limit_at_any_moment_allows_jobs_that_do_not_overlap(app):
    app.load(
        employees="name,skills\nAda,trainee\nBo,trainee",
        jobs="name,date,start,end\nA,2027-01-04,09:00,13:00\nB,2027-01-04,12:00,16:00\nC,2027-01-04,13:00,17:00",
        rules="rule,who,max,per\nteam,trainee,1,moment",
    )
    assert list(holders(app.solve(code=3))) == ["A 4", "C 4"]


def test_hours_in_a_row_need_a_gap(app):
    desks = (f"Desk {hour},2027-01-04,{hour}:00,{hour + 1}:00,{1 + (hour < 11)}" for hour in range(9, 13))
    app.load(
        employees="Ada",
        jobs="\n".join(["name,date,start,end,priority", *desks]),
        rules="rule,unit,max\nin a row,hours,2",
    )
    assert list(holders(app.solve(code=3))) == ["Desk 9 4", "Desk 10 4", "Desk 12 4"]


def test_overlapping_stretches_are_shown_as_one_with_the_largest_size(app):
    app.load(
        employees="Ada",
        jobs=f"{JOB}\nDay,2027-01-04,09:00,17:00,daily,1",
        rules="rule,max,per,strength\ncount,1,3 days,should",
    )
    app.set(law="none")
    [breach] = app.solve(WEEK)["unmet"]
    assert (breach["size"], breach["from"], breach["to"]) == (2, "2027-01-03", "2027-01-11")


def test_even_makes_up_for_earlier_rosters_with_carry_over(app):
    app.load(employees="Ada Bo", jobs=NIGHTS)
    app.set(carry_over=0)
    [day] = days_of(app.solve("--from 2027-01-04 --to 2027-01-05 --publish"), "Bo")
    app(f"roster give Ada 2027-01-0{day} Night {EARLY}")
    app("rule add even --jobs nights")
    later = "--from 2027-03-01 --to 2027-03-04"
    assert job_counts(app.solve(later)) == {"Ada": 2, "Bo": 2}
    app.set(carry_over=1, default_satisfaction=0)
    assert job_counts(app.solve(later)) == {"Ada": 1, "Bo": 3}


@pytest.mark.parametrize("rule", ["off --who Ada --days mon", "team --max 1", "count --max 0"])
def test_a_pin_that_breaks_a_rule_is_refused_naming_both(app, rule):
    app.load(
        employees="Ada Bo",
        jobs="name,date,start,end,people\nDay,2027-01-04,09:00,17:00,2",
        pins="employee,job\nAda,Day\nBo,Day",
    )
    app(f"rule add {rule}")
    message = words(app(f"solve {EARLY}", code=1).err)
    assert "pinned to Mon 4 Jan, Day" in message and "rule r1" in message


def test_a_week_leaves_rest_before_the_next_weeks_pin(app):
    app.load(
        employees="Ada",
        jobs="name,date,start,end\nNight,2027-01-10,22:00,06:00\nLate,2027-01-11,14:00,22:00",
        pins="employee,job\nAda,Late",
        rules="rule,jobs,min\nrest,Night,24",
    )
    assert app.solve(f"{WEEK} --publish", code=3)["assignments"] == []
    assert job_counts(app.solve(NEXT_WEEK)) == {"Ada": 1}


def test_a_rule_for_a_skill_holds_from_the_day_on_which_it_is_gained(app):
    app.load(
        employees="name,skills\nAda,\nBo,student", jobs=NIGHTS, rules="rule,who,jobs\noff,student,nights"
    )
    app("employee edit Ada --skills student --from 2027-01-07")
    assert days_of(app.solve(WEEK, code=3), "Ada") == [4, 5, 6]


def test_a_minimum_for_everybody_leaves_out_reserves(app):
    app.load(
        employees="name,contract_hours,reserve\nAda,40,\nBo,,yes",
        jobs=f"{JOB}\nDay,2027-01-04,09:00,17:00,weekdays,1",
        rules="rule,unit,min,per\ncount,days,2,week",
    )
    assert job_counts(app.solve(WEEK)) == {"Ada": 5}
    app("rule edit r1 --who Bo")
    assert job_counts(app.solve(WEEK)) == {"Ada": 3, "Bo": 2}


def test_a_day_of_leave_does_not_lift_a_minimum_of_one(app):
    app.load(employees="Ada Bo", jobs=NIGHTS, rules="rule,who,min,per\ncount,Ada,1,week\noff,Ada,,")
    app("rule edit r2 --strength 100")
    app("leave add Ada 2027-01-06")
    app("employee add Cy")
    assert job_counts(app.solve(WEEK))["Ada"] == 1


def test_a_roster_that_starts_on_a_sunday_has_a_weekend(app):
    app.load(
        employees="Ada",
        jobs=f"{JOB}\nDay,2027-01-10,09:00,17:00,daily,1",
        rules="rule,unit,max\ncount,weekends,0",
    )
    assert days_of(app.solve("--from 2027-01-10 --to 2027-01-12", code=3), "Ada") == [11, 12]


def test_a_long_job_counts_in_the_week_in_which_it_starts(app):
    app.load(
        employees="Ada Bo",
        jobs="name,start,end,repeat\nCall,2027-01-06 09:00,2027-01-13 09:00,wed",
        rules="rule,max,per\ncount,1,2 weeks",
    )
    roster = app.solve("--from 2027-01-04 --to 2027-01-31")
    assert sorted([days_of(roster, "Ada"), days_of(roster, "Bo")]) == [[6, 20], [13, 27]]


def test_too_few_hours_in_one_week_and_too_many_in_the_next_are_both_listed(app):
    app.load(
        employees="Ada Bo",
        jobs=f"{JOB}\nDay,2027-01-04,09:00,17:00,weekdays,1",
        pins="employee,job,day\nAda,Day,every day from 2027-01-11\n"
        "Bo,Day,every 9 weeks from 2027-01-05 to 2027-01-08",
        rules="rule,who,unit,min,max,per,strength\ncount,Ada,hours,24,32,week,should",
    )
    unmet = app.solve("--from 2027-01-04 --to 2027-01-17")["unmet"]
    assert sorted(one["from"] for one in unmet) == ["2027-01-04", "2027-01-11"]


def test_a_team_that_is_short_by_the_hour_says_what_stops_each_who_could_help(app):
    app.load(
        employees="name,skills\nAda,keys\nBo,keys\nCy,",
        jobs="name,start,end,people,length\nFloor,2027-01-04 07:00,18:00,1,3-8h",
        rules="rule,who,min\nteam,keys,1",
        leave="employee,start\nBo,2027-01-04",
    )
    [broken] = app.solve(code=3)["broken"]
    assert ", and shifts last 3 to 8 hours; Bo is on leave." in broken["reason"]
    assert "In the way: Ada works " in broken["reason"]
