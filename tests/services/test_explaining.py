"""`explain`: reasons, comparisons with colleagues, and remedies."""

import shlex
from datetime import date, timedelta

import pytest

from tests.support.app import EARLY, WEEK, daily_jobs, words

NIGHTS = "name,date,start,end,skills\nNight,2027-01-04,22:00,06:00,nurse\nNight,2027-01-05,22:00,06:00,nurse"


def follow(app, suggestion):
    app(shlex.split(suggestion["command"].replace("NAME", "Newcomer"))[1:])


@pytest.mark.parametrize(
    ("employees", "advice"),
    [
        ("name,skills,budget\nBo,nurse,8", "8 more hours of budget for Bo fills"),
        ("name,skills,max_hours_per_week\nBo,nurse,8", "16 hours a week for Bo fills"),
        ("name,skills,max_days_in_a_row\nBo,nurse,1", "2 days in a row for Bo fills"),
        ("name,skills,rest_hours\nBo,nurse,17", "A rest of 16 hours for Bo fills"),
        (
            "name,skills,last_day\nBo,nurse,2027-01-04\nCy Li,,",
            "The skill nurse for Cy Li fills Tue 5 Jan, Night.",
        ),
        (
            "name,skills,last_day\nBo,nurse,2027-01-04",
            "One more person with the skill nurse fills Tue 5 Jan, Night.",
        ),
    ],
)
def test_following_a_suggestion_fills_the_place(app, employees, advice):
    app.load(employees=employees, jobs=NIGHTS)
    roster = app.solve(code=3)
    explanation = app("explain --json").json
    assert explanation["open"] == roster["open"]
    assert explanation["suggestions"][0]["text"].startswith(advice)
    follow(app, explanation["suggestions"][0])
    assert app.solve()["open"] == []


def test_explain_names_the_worst_off_their_most_and_what_lifts_them(app):
    app.load(employees="name,budget\nAda,8\nBo,", jobs=daily_jobs(4))
    app.solve()
    shown = words(app("explain").out)
    assert "The worst off is Ada, with 5, and no roster does better" in shown
    assert "they could get 5 at most" in shown and "all that their own rules allow" in shown
    (suggestion,) = app("explain --json").json["suggestions"]
    assert suggestion["text"] == "8 more hours of budget for Ada lifts the lowest score from 5 to 10."
    follow(app, suggestion)
    assert app.solve()["value"] == suggestion["value"] == 10


def test_a_change_that_does_not_help_is_not_suggested(app):
    app.load(employees="name,budget\nAda,8\nBo,8", jobs=daily_jobs(2))
    app.solve()
    assert app("explain --json").json["suggestions"] == []
    assert "did not help" in app("explain").out
    assert len(app("roster list --json").json) == 1


def test_explain_says_why_somebody_missed_their_favourites(app):
    app.set(fairness="points")
    app.load(
        employees="Ada Bo",
        jobs="""
            name,date,start,end,skills
            Lab,2027-01-04,9:00,17:00,
            Trip,2027-01-05,9:00,17:00,
            Desk,2027-01-06,9:00,17:00,
        """,
        ratings="employee,job,satisfaction\nAda,Lab,10\nAda,Trip,9",
        pins="employee,job\nBo,Lab",
        leave="employee,start\nAda,2027-01-05",
    )
    app.solve()
    (ada,) = app("explain --employee ada --json").json["employees"]
    assert [job["name"] for job in ada["jobs"]] == ["Desk"]
    assert [(job["name"], job["reason"]) for job in ada["missed"]] == [
        ("Lab", "It went to Bo (pinned)."),
        ("Trip", "Ada is on leave. It went to Bo (score 10)."),
    ]
    assert "did you mean Ada" in app("explain --employee Adda", code=1).err
    assert app("explain --json").json["suggestions"][0]["command"] == "fairshift pin remove Bo Lab"


def test_explain_still_answers_when_the_data_has_changed(app):
    app.load(employees="Ada Bo", jobs=daily_jobs(2))
    app.solve("--publish")
    for edit in ("employee remove Ada", "employee remove Bo", "job remove Day --all"):
        app(edit)
        answer = app(f"explain {EARLY}")
        assert "no longer fits" in answer.err and "Ada is no longer an employee" in answer.out


def test_explain_does_not_hold_old_satisfaction_against_new_ratings(app):
    app.set(fairness="points")
    app.load(employees="Ada Bo", jobs=daily_jobs(2))
    app.solve()
    app("rating add Ada Day --satisfaction 1")
    ada, bo = app("explain --json").json["employees"]
    assert (ada["most"], bo["most"]) == (None, 10)
    assert "have changed since" in ada["held_by"][0]


def test_advice_says_when_it_starts_from_another_score_than_the_saved_one(app):
    app.set(fairness="points")
    app.load(employees="Ada", jobs=daily_jobs(2))
    app.solve("--publish")
    app("employee add Bo")
    first, *_ = app(f"explain --json {EARLY}").json["suggestions"]
    assert first["text"].endswith("lifts the lowest score from 0 (by today's data) to 5.")


def test_advice_on_the_scores_of_a_published_roster_says_how_to_plan_afresh(app):
    app.load(employees="name,budget\nAda,8\nBo,", jobs=daily_jobs(4))
    app.solve("--publish")
    *_, change, _, solve = app(f"explain {EARLY}").out.splitlines()
    app(change.removeprefix("    fairshift"))
    assert app.solve(solve.removeprefix("After a change: fairshift solve"))["value"] == 10


@pytest.mark.parametrize(
    ("rule", "command"),
    [
        ("count --max 1 --per week", "fairshift rule edit r1 --max 2"),
        ("count --max 10 --unit hours", "fairshift rule edit r1 --max 16"),
        ("rest --min 20", "fairshift rule edit r1 --min 16"),
        ("off --days tue", "fairshift rule edit r1 --strength should"),
        ("count --min 3", "fairshift rule edit r1 --min 2"),
    ],
)
def test_relaxing_a_rule_as_suggested_fills_the_place_or_mends_the_breach(app, rule, command):
    app.load(employees="name,skills\nBo,nurse", jobs=NIGHTS)
    app(f"rule add {rule}")
    app.solve(code=3)
    first, *_ = app(f"explain --json {EARLY}").json["suggestions"]
    assert first["command"] == command
    follow(app, first)
    app.solve()


def test_explain_says_why_somebody_has_more_nights_than_each_colleague(app):
    app.load(
        employees="name,skills\nAda,nurse\nBo,nurse\nCy,",
        jobs=NIGHTS + "\nDay,2027-01-07,09:00,17:00,\nDay,2027-01-08,09:00,17:00,",
        ratings="employee,job,satisfaction\nAda,Night,3\nAda,Day,0\nBo,Night,1",
    )
    app.solve()
    shown = words(app("explain --employee Ada").out)
    assert "Why Ada has 2 nights, and some have fewer" in shown
    assert "Bo (0): they rate nights lower than Ada does" in shown
    assert "Cy (0): they can take no nights." in shown


def test_under_burden_explain_speaks_of_load(app):
    app.load(employees="Ada Bo", jobs=daily_jobs(3))
    app.set(fairness="burden")
    app.solve()
    shown = words(app(f"explain {EARLY}").out)
    assert "a load of 133.34%" in shown and "score" not in shown


def test_under_burden_explain_names_the_rule_that_keeps_somebody_under_their_hours(app):
    app.load(employees="name,contract_hours\nAda,56\nBo,", jobs=daily_jobs(4))
    app.set(fairness="burden")
    app("rule add count --who Ada --max 1")
    app.solve()
    assert "3 ruled out by rule r1" in words(app("explain --employee Ada").out)


@pytest.fixture
def saturdays(app):
    app.load(employees="Ada Bo", jobs="name,start,end,repeat\nDay,2027-01-09 09:00,17:00,sat")
    return app


def ask_off(app, name, day, more=""):
    app(f"rule add off --who {name} --days {day} --strength should {more}")


def week_of(saturday):
    return f"--from {saturday - timedelta(5)} --to {saturday + timedelta(1)} --publish"


def test_two_who_want_the_same_saturday_off_take_turns(saturdays):
    worked = []
    for day in (date(2027, 1, 9) + timedelta(weeks=week) for week in range(4)):
        ask_off(saturdays, "Ada", day), ask_off(saturdays, "Bo", day)
        worked += [place["employee"] for place in saturdays.solve(week_of(day))["assignments"]]
    assert sorted(worked[:2]) == sorted(worked[2:]) == ["Ada", "Bo"]


def test_whoever_has_had_fewer_requests_granted_goes_first_and_the_answer_says_so(saturdays):
    saturdays("job add Desk '2027-01-04 09:00' 10:00 --repeat weekdays --until 2027-01-15")
    days = [f"Ada,off,2027-01-{day:02},should" for day in (*range(4, 9), *range(11, 16))]
    saturdays.load(rules="\n".join(["who,rule,days,strength", *days]))
    saturdays.solve("--from 2027-01-04 --to 2027-01-17 --publish")
    ask_off(saturdays, "Ada", "2027-01-23")
    ask_off(saturdays, "Bo", "2027-01-23", "--note 'Hospital appointment'")
    assert [one["employee"] for one in saturdays.solve(week_of(date(2027, 1, 23)))["assignments"]] == ["Ada"]
    found = saturdays("explain --employee Ada --json").json
    [answer] = found["wishes"]
    assert "Bo would lose a wish" in answer["answer"] and "Ada had 10 requests granted" in answer["answer"]
    assert answer["changes"] == ["Sat 23 Jan, Day: Bo in place of Ada"] and not answer["free"]
    assert found["employees"][0]["year"]["requests_granted"] == 10
    assert "Hospital" not in saturdays("explain --employee Ada").out


def test_an_answer_gives_the_price_of_a_wish_but_not_a_colleagues_leave(saturdays):
    ask_off(saturdays, "Ada", "2027-01-09")
    saturdays("leave add Bo 2027-01-09 --kind sick")
    saturdays.solve(WEEK)
    [answer] = saturdays("explain --employee Ada --json").json["wishes"]
    assert answer["answer"] == (
        "Meeting it has a price: Sat 9 Jan, Day would be short of people. No other way costs less."
    )
    saturdays("employee add Cy --reserve yes")
    assert "reserves would work 8 more hours" in words(saturdays("explain --employee Ada").out)
    saturdays("employee add Di")
    [answer] = saturdays("explain --employee Ada --json").json["wishes"]
    assert answer["free"] and answer["changes"] == ["Sat 9 Jan, Day: Di in place of Ada"]
    saturdays("pin add Ada Day")
    assert "No roster meets it" in saturdays("explain --employee Ada --json").json["wishes"][0]["answer"]


def test_explain_says_which_fairness_was_chosen_and_gives_the_years_numbers(saturdays):
    saturdays.solve("--from 2027-01-04 --to 2027-01-31 --publish")
    saturdays.solve("--from 2027-02-01 --to 2027-02-07")
    said = words(saturdays("explain").out)
    assert "auto, which means burden here, since nobody has a budget" in said
    assert "That is proven of the heaviest load alone" in said
    assert "In the 12 months before, they had 2 weekends (fair part 2)" in said
    assert "cpsat" not in said and "feasible" not in said
