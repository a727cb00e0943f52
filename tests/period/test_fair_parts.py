"""With no setting changed: fair parts that people could have, contracts before reserves, fair requests."""

from datetime import date, timedelta
from pathlib import Path

import pytest

from tests.support.app import EARLY, NEXT_WEEK, WEEK, column, holders, job_counts, words

JOB = "name,start,end,repeat"
OFFICE = f"{JOB}\nDay,2027-01-04 09:00,17:00,weekdays"
DAYS_AND_NIGHTS = f"{JOB}\nDay,2027-01-04 08:00,16:00,daily\nNight,2027-01-04 22:00,06:00,daily"
WEEKENDS = f"{JOB}\nDay,2027-01-09 09:00,17:00,sat;sun"
FORTNIGHT, MONTH = "--from 2027-01-04 --to 2027-01-17", "--from 2027-01-04 --to 2027-01-31"


def test_those_who_never_work_weekends_have_no_part_of_them(app):
    rules = "rule,who,days,unit\noff,Ada;Bo,weekends,\neven,,,weekends"
    app.load(employees="Ada Bo Cy Di", jobs=WEEKENDS, rules=rules)
    roster = app.solve(MONTH)
    assert (column(roster, "weekends"), roster["unmet"]) == ({"Ada": 0, "Bo": 0, "Cy": 2, "Di": 2}, [])


def test_a_night_worker_has_their_contract_in_nights_and_the_others_share_the_rest(app):
    app.load(
        employees="name,contract_hours\nAda,32\nBo,40\nCy,40",
        jobs=DAYS_AND_NIGHTS,
        rules="rule,who,jobs\noff,Ada,Day\neven,,nights",
    )
    roster = app.solve(FORTNIGHT)
    assert (column(roster, "nights"), roster["unmet"]) == ({"Ada": 8, "Bo": 3, "Cy": 3}, [])


def test_nights_and_weekends_are_even_with_no_rule_and_few_weekends_are_worked(app):
    app.load(employees="Ada Bo Cy Di", jobs=DAYS_AND_NIGHTS, ratings="employee,job,satisfaction\nAda,Night,0")
    roster = app.solve(FORTNIGHT)
    assert sorted(column(roster, "nights").values()) == [3, 3, 4, 4]
    assert (set(column(roster, "weekends").values()), roster["unmet"]) == ({1}, [])


def test_somebody_who_prefers_nights_to_all_other_work_has_more_and_the_rest_are_even(app):
    app.load(employees="Ada Bo Cy Di", jobs=DAYS_AND_NIGHTS, ratings="employee,job,satisfaction\nAda,Night,9")
    nights = column(app.solve(FORTNIGHT), "nights")
    assert nights.pop("Ada") >= 7 and max(nights.values()) - min(nights.values()) <= 1


@pytest.mark.parametrize("more", ["", "\nExtra,2027-01-04 10:00,18:00,weekdays,1,,yes"])
def test_exactly_the_contract_is_a_load_of_100_whatever_places_are_spare_or_optional(app, more):
    jobs = (
        f"{JOB},people,max_people,optional\nDay,2027-01-04 09:00,17:00,weekdays,{2 if more else 1},2,{more}"
    )
    app.load(employees="name,contract_hours\nAda,40\nBo,40", jobs=jobs)
    roster = app.solve(WEEK)
    assert set(column(roster, "load").values()) == {100}
    assert set(column(roster, "hours").values()) == {40}


def test_work_that_only_a_team_rule_asks_for_is_shared(app):
    jobs = f"{JOB},people,max_people\nDay,2027-01-04 09:00,17:00,mon;tue;wed;thu,0,1"
    app.load(employees="Ada Bo Cy Di", jobs=jobs, rules="rule,min,per\nteam,1,day")
    roster = app.solve(WEEK)
    assert set(job_counts(roster).values()) == {1} and set(column(roster, "load").values()) == {100}
    assert "Everybody is equally well off" in app("roster show").out


def test_work_that_only_one_person_can_do_is_their_fair_part(app):
    jobs = f"{JOB},skills\nTill,2027-01-04 09:00,17:00,weekdays,till\nDay,2027-01-04 09:00,17:00,mon;tue,"
    app.load(employees="name,skills\nAda,till\nBo,\nCy,", jobs=jobs)
    loads = column(app.solve(WEEK), "load")
    assert loads == pytest.approx({"Ada": 100, "Bo": 100, "Cy": 100}, abs=1)


def test_unpaid_calls_are_shared_and_carried_over_by_their_effort(app):
    jobs = f"{JOB},break,effort\nCall,2027-01-04 09:00,17:00,mon;tue;wed,480,4"
    app.load(employees="name,contract_hours\nAda,40\nBo,40", jobs=jobs)
    first, second = app.solve(f"{WEEK} --publish"), app.solve(NEXT_WEEK)
    assert sorted(column(first, "load").values()) == [66.67, 133.34]
    assert job_counts(first)["Ada"] + job_counts(second)["Ada"] == 3
    assert column(second, "due_hours") == {"Ada": None, "Bo": None}


def test_a_shift_is_the_longest_that_the_person_has(app):
    short = (f"Short {hour},2027-01-04 {hour}:00,{hour + 4}:00,weekdays,1" for hour in (10, 14))
    app.load(
        employees="name,contract_hours,reserve\nAda,20,\nBo,20,\nBank,,yes",
        jobs="\n".join([f"{JOB},people", *short, "Long,2027-01-09 08:00,2027-01-10 08:00,,1"]),
    )
    app("job edit 'Short 10' --people 2")
    roster = app.solve(WEEK)
    (long,) = holders(roster)["Long 9"]
    assert column(roster, "hours") == {"Ada": 20, "Bo": 20, long: 40, "Bank": 24} or long == "Bank"
    assert not roster["unmet"]


@pytest.mark.parametrize(("overtime", "hours"), [(0, 24), (8, 32)])
def test_a_reserve_takes_what_contracts_and_overtime_leave(app, overtime, hours):
    app.load(
        employees=f"name,contract_hours,max_overtime,reserve\nAda,24,{overtime},\nBank,,,yes", jobs=OFFICE
    )
    for week in (WEEK, NEXT_WEEK):
        assert column(app.solve(f"{week} --publish"), "hours") == {"Ada": hours, "Bank": 40 - hours}


def test_a_minimum_of_hours_is_reached_in_full_and_is_no_ceiling(app):
    app.load(employees="name,min_hours_per_week,reserve\nAda,17,\nBank,,yes", jobs=OFFICE)
    assert column(app.solve(WEEK), "hours") == {"Ada": 40, "Bank": 0}


def test_the_cheapest_reserve_is_called(app):
    app.load(employees="name,reserve,pay\nDear,yes,30\nCheap,yes,20", jobs=OFFICE)
    assert job_counts(app.solve(WEEK)) == {"Cheap": 5}


def test_nobody_works_a_seventh_day_to_spare_a_reserve(app):
    app.load(employees="name,reserve\nAda,\nBank,yes", jobs=OFFICE.replace("weekdays", "daily"))
    assert job_counts(app.solve(WEEK)) == {"Ada": 6, "Bank": 1}


def test_a_night_counts_whole_toward_the_60_hours_of_the_week_in_which_it_starts(app):
    jobs = f"{JOB}\nDay,2027-01-04 08:00,19:00,weekdays\nNight,2027-01-10 22:00,08:00,"
    app.load(employees="name,reserve\nAda,\nBank,yes", jobs=jobs)
    assert column(app.solve(WEEK), "hours") == {"Ada": 55, "Bank": 10}


def test_a_minimum_for_everybody_does_not_hold_for_a_reserve(app):
    team = "name,contract_hours,reserve\nAda,40,\nBank,,yes"
    app.load(employees=team, jobs=OFFICE, rules="rule,min,unit,per\ncount,2,days,week")
    assert job_counts(app.solve(WEEK)) == {"Ada": 5}


def test_a_minimum_that_leave_shrinks_is_rounded_to_the_nearest(app):
    app.load(
        employees="name,reserve\nAda,\nBo,\nBank,yes",
        jobs=OFFICE.replace("weekdays", "daily"),
        rules="rule,who,min,per\ncount,Bank,1,week",
        leave="employee,start\nBank,2027-01-05",
    )
    assert job_counts(app.solve(WEEK))["Bank"] == 1


def test_a_joiner_is_neither_owed_nor_owing_weekends_and_explain_gives_the_year(app):
    app.load(employees="Ada Bo Cy", jobs=WEEKENDS)
    for days in (MONTH, "--from 2027-02-01 --to 2027-02-28", "--from 2027-03-01 --to 2027-03-28"):
        app.solve(f"{days} --publish")
    app("employee add Di --first-day 2027-03-29")
    assert set(column(app.solve("--from 2027-03-29 --to 2027-04-25"), "weekends").values()) == {1}
    assert "4 weekends (fair part 4)" in words(app("explain --employee Ada --time-limit 0").out)


def saturdays_off(name, weeks):
    return [f"off,{name},{date(2027, 1, 9) + timedelta(7 * week)},should" for week in weeks]


def test_asking_for_more_gains_nothing_at_a_colleagues_cost(app):
    rules = ["rule,who,days,strength", *saturdays_off("Ada", range(4)), *saturdays_off("Bo", range(2))]
    rules += [f"off,Ada,2027-01-{day},should" for day in (11, 12, 13)]
    app.load(employees="Ada Bo", jobs=OFFICE.replace("weekdays", "mon;tue;wed;sat"), rules="\n".join(rules))
    assert [one["employee"] for one in app.solve(MONTH)["unmet"]] == ["Ada", "Ada"]


def test_a_request_goes_to_whoever_had_fewer_granted_unless_the_other_weighs_more(app):
    rules = ["rule,who,days,strength", *saturdays_off("Ada", range(5)), *saturdays_off("Bo", range(1, 5))]
    app.load(employees="Ada Bo", jobs=OFFICE.replace("weekdays", "sat"), rules="\n".join(rules))
    weeks = [app.solve("--publish")["assignments"][0]["employee"] for _ in range(4)]
    assert weeks[:2] == ["Bo", "Ada"] and sorted(weeks[2:]) == ["Ada", "Bo"]
    for day in range(1, 6):
        app(f"job add Day 2027-02-0{day}T09:00 17:00")
        app(f"rule add off --who Ada --days 2027-02-0{day} --strength should")
    assert holders(app.solve("--from 2027-02-01 --to 2027-02-07"))["Day 6"] == ["Ada"]
    app("rule add off --who Ada --days 2027-02-06 --strength 2")
    assert holders(app.solve("--from 2027-02-01 --to 2027-02-07"))["Day 6"] == ["Bo"]


@pytest.mark.parametrize(
    ("team", "measure"),
    [
        ("name,budget\nAda,40", "points here, since somebody has a budget and nobody has a contract"),
        ("name,budget,contract_hours\nAda,40,\nBo,,40", "burden here, since somebody has a contract"),
        ("Ada", "burden here, since nobody has a budget"),
    ],
)
def test_explain_says_which_fairness_auto_means_and_why(app, team, measure):
    app.load(employees=team, jobs=OFFICE)
    app.solve(WEEK)
    assert measure in words(app("explain --time-limit 0").out)


def answers(*names, first="2027-01-04", last="2027-01-10"):
    return "\n".join(["employee,start,end,available", *(f"{name},{first},{last},yes" for name in names)])


def test_whoever_has_not_answered_this_time_works_only_if_need_be_and_is_named(app):
    app.load(employees="Ada Bo Cy", jobs=OFFICE, availability=answers("Ada", "Bo"))
    app.load(availability=answers("Ada", first="2027-01-11", last="2027-01-17"))
    answer = app(f"solve --json {NEXT_WEEK} {EARLY}")
    assert set(job_counts(answer.json)) == {"Ada", "Cy"}
    assert "Bo has not answered for these days" in words(answer.err)


def test_a_week_away_is_no_habit_of_answering(app):
    app.load(employees="Ada Bo", jobs=OFFICE, availability=answers("Bo").replace("yes", "no"))
    assert job_counts(app.solve(NEXT_WEEK))["Bo"] >= 2


def test_run_waits_for_most_answers_until_three_days_before_and_says_so_once(app):
    app.load(employees="Ada Bo Cy", jobs=OFFICE, availability=answers("Ada", "Bo", "Cy"))
    app.load(availability=answers("Ada", first="2027-01-11", last="2027-01-17"))
    run = "run --every week --ahead 2 --as-of 2027-01-0"
    assert "waits for answers until Fri 8 Jan, from Bo and Cy" in words(app(f"{run}4", code=3).out)
    assert app(f"{run}7").out == ""
    assert [one["from"] for one in app("roster list --json").json] == ["2027-01-04"]
    assert "Published 2027-01-11" in app(f"{run}8", code=None).out


def test_run_gives_nobody_a_shift_at_an_hours_notice_or_without_rest(app):
    shifts = ("Early,2027-01-04 06:00,14:00", "Late,2027-01-04 14:00,22:00", "Night,2027-01-04 22:00,06:00")
    app.load(employees="Ada Bo Cy", jobs="\n".join([JOB, *(f"{one},mon;tue" for one in shifts)]))
    app("pin add Ada Early")
    before = holders(app.solve(f"{WEEK} --publish"))
    app("leave add Ada 2027-01-04 2027-01-05 --kind sick")
    app("run --every week --ahead 0 --as-of 2027-01-04T05:00", code=3)
    after = holders(app("roster show --json").json)
    assert "Early 4" not in after and after["Late 4"] == before["Late 4"]
    assert max(column(app("roster show --json").json, "hours").values()) <= 24


def test_ratings_do_not_pile_a_contract_into_one_week(app):
    days = (f"Ada,Day,2027-01-{day:02},10" for day in range(4, 9))
    ratings = "\n".join(["employee,job,day,satisfaction", *days])
    app.load(employees="name,contract_hours\nAda,20\nBo,20", jobs=OFFICE, ratings=ratings)
    found = holders(app.solve(FORTNIGHT))
    assert sum(found[f"Day {day}"] == ["Ada"] for day in range(4, 9)) == 4


@pytest.mark.parametrize(
    "times", [("06:00,14:00", "14:00,22:00"), ("22:00,06:00", "06:00,14:00"), ("08:00,14:00", "14:00,20:00")]
)
def test_nobody_works_a_double_shift_to_spare_a_colleague_a_weekend(app, times):
    jobs = "".join(f"\nJob {at},2027-01-04,{one},daily" for at, one in enumerate(times))
    app.load(employees="Ada Bo Cy Di", jobs=f"name,date,start,end,repeat{jobs}")
    places = app.solve(WEEK)["assignments"]
    ends = {(one["employee"], one["end"]) for one in places}
    assert len(places) == 14
    assert not [one for one in places if (one["employee"], one["start"]) in ends]


def test_explain_says_that_a_night_worker_can_only_take_nights(app):
    jobs = "name,date,start,end,repeat\nDay,2027-01-04,08:00,20:00,daily\nNight,2027-01-04,20:00,08:00,daily"
    team = "name,contract_hours\nAda,48\nBo,36\nCy,36\nDi,48"
    app.load(employees=team, jobs=jobs, rules="rule,who,jobs\noff,Ada,Day")
    app.solve(WEEK)
    assert "Ada can only take nights" in " ".join(app("explain --employee Ada").out.split())


def test_the_ranges_leave_out_those_whose_pattern_decides_their_nights_and_weekends(app):
    jobs = "name,date,start,end,repeat\nDay,2027-01-04,08:00,16:00,daily\nNight,2027-01-04,22:00,06:00,daily"
    app.load(
        employees="Ada Bo Cy Di", jobs=jobs, rules="rule,who,jobs,days\noff,Ada,Night,\noff,Ada,,weekends"
    )
    app.solve(f"{WEEK} --publish")
    for command in ("roster show", "report"):
        said = " ".join(app(command).out.split())
        assert "Among those who share the nights, everybody has 2 or 3 nights." in said
        assert "Among those who share the weekends, everybody has" in said


def test_a_wide_range_of_nights_is_explained_only_where_sharing_planned_it(app):
    app.load(employees="Ada Bo Cy Di", jobs=DAYS_AND_NIGHTS)

    def planned(options):
        nights = column(app.solve(options) if options else app("roster show --json").json, "nights").values()
        said = words(app("roster show").out)
        return max(nights) - min(nights) > 1, said.partition("Nights and weekends go by ")[2].partition(".")[
            0
        ]

    assert planned(WEEK) == (False, "")
    rota = "Name,2027-01-04,2027-01-05,2027-01-06,2027-01-07,2027-01-08,2027-01-09,2027-01-10\n"
    rota += (
        "Ada,Night,Night,Night,Night,Night,,\nBo,,,,,,Night,Night\nCy,Day,Day,Day,Day,,,\nDi,,,,,Day,Day,Day"
    )
    Path("rota.csv").write_text(rota, encoding="utf-8")
    app(f"import rota.csv --as roster --publish {EARLY}")
    assert planned("") == planned(WEEK) == (True, "")  # neither an import nor a re-plan shares anything out
    assert planned(NEXT_WEEK) == (
        True,
        "hours and make up for any earlier rosters, as far as the rules allow",
    )
    app.set(carry_over=0)
    app("employee edit Ada --contract-hours 4")
    assert planned(NEXT_WEEK) == (True, "hours, as far as the rules allow")
