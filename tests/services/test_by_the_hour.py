"""Need by the hour, as a manager meets it: planning, changing by hand, re-planning and exporting."""

import re
from collections import Counter
from pathlib import Path

import pytest

from tests.support.app import column, words

DAY = "--from 2027-02-01 --to 2027-02-01"
BEFORE = "--as-of 2027-01-20"
FLOOR = """
    name,start,end,people,length,repeat
    Floor,2027-02-01 07:00,11:00,2,4-8h,daily
    Floor,2027-02-01 11:00,15:00,4,4-8h,daily
    Floor,2027-02-01 15:00,18:00,2,4-8h,daily
"""
DESK = "name,start,end,length\nDesk,2027-02-01 08:00,14:00,2-4h"
HALVES = "employee,start,end\nAda,2027-02-01 08:00,11:00\nBo,2027-02-01 11:00,14:00"


def times(entry):
    return f"{entry['start'][11:16]}-{entry['end'][11:16]}"


def shifts(roster):
    return sorted(f"{one['employee']} {times(one)}" for one in roster["assignments"])


def short(roster):
    return [(times(one), one["places"]) for one in roster["open"]]


def shown(app):
    return app("roster show --json", None).json


@pytest.fixture
def desk(app):
    """Published: Ada from 8 to 11, and Bo from 11 to 14. Cy joins afterwards, and is free."""
    app.load(employees="Ada Bo", jobs=DESK, availability=HALVES)
    app.solve(f"{DAY} --publish")
    app('availability remove Ada "2027-02-01 08:00"')
    app('availability remove Bo "2027-02-01 11:00"')
    app("employee add Cy")
    return app


def test_shifts_are_cut_to_fit_availability(app):
    app.load(employees="Ada Bo", jobs=DESK, availability=HALVES)
    assert shifts(app.solve(DAY)) == ["Ada 08:00-11:00", "Bo 11:00-14:00"]


def test_a_curve_is_covered_exactly_with_one_shift_each(app):
    app.load(employees="Ada Bo Cy Di Ed Fi", jobs=FLOOR)
    roster = app.solve(DAY)
    spans = [range(int(one["start"][11:13]), int(one["end"][11:13])) for one in roster["assignments"]]
    assert Counter(hour for span in spans for hour in span) == {
        h: 4 if 11 <= h < 15 else 2 for h in range(7, 18)
    }
    assert all(4 <= len(span) <= 8 for span in spans)
    assert sorted(one["employee"] for one in roster["assignments"]) == ["Ada", "Bo", "Cy", "Di", "Ed", "Fi"]


def test_a_shift_runs_into_hours_that_need_nobody_only_as_far_as_its_length_asks(app):
    app.load(employees="Ada Bo")
    warned = app('job add Desk "2027-02-01 12:00" 14:00 --length 4-8h')
    assert "no shift of 4 to 8 hours" in words(warned.err)
    assert "no shift of 4 to 8 hours" in words(app(f"solve {DAY}", 1).err)
    assert not app('job add Desk "2027-02-01 14:00" 17:00 --length 4-8h --people 0').err
    assert [times(one) for one in app.solve(DAY)["assignments"]] == ["12:00-16:00"]


def test_the_work_is_shared_rather_than_done_in_the_fewest_shifts(app):
    app.load(employees="Ada Bo", jobs="name,start,end,length\nDesk,2027-02-01 08:00,16:00,4-8h")
    assert column(app.solve(DAY), "hours") == {"Ada": 4, "Bo": 4}


def test_shifts_start_on_the_step_or_on_the_edge_of_a_row(app):
    free = "employee,start,end\nAda,2027-02-01 08:00,10:40\nBo,2027-02-01 10:20,14:00"
    app.load(
        employees="Ada Bo", jobs="name,start,end,length\nDesk,2027-02-01 08:10,13:10,1-4h", availability=free
    )
    assert short(app.solve(DAY, 3)) == [("10:00-11:00", 1)]
    app.set(step=30)
    assert shifts(app.solve(DAY)) == ["Ada 08:10-10:30", "Bo 10:30-13:10"]


def test_what_is_short_is_open_by_the_stretch_with_its_reason(app):
    app.load(employees="Ada Bo", jobs=DESK, availability=HALVES.replace("11:00,14:00", "12:00,14:00"))
    roster = app.solve(DAY, 3)
    assert short(roster) == [("11:00-12:00", 1)]
    assert roster["open"][0]["reason"] == (
        "Mon 1 Feb, Desk 11:00-12:00 needs 1 and has 0; nobody can: Ada is not available then, Bo is not "
        "available then. Proven shortage: 1 person needed, 0 available."
    )


def test_nobody_has_a_split_day_on_one_curve_but_lunch_and_dinner_are_two(app):
    app.load(employees="Ada", jobs="name,start,end,length\nDesk,2027-02-01 08:00,14:00,2-3h")
    assert len(app.solve(DAY, 3)["assignments"]) == 1
    app('job add Desk "2027-02-01 16:00" 18:00 --length 2-3h')
    assert len(app.solve(DAY, 3)["assignments"]) == 2


def test_somebody_is_there_at_all_hours_before_any_hour_has_its_second_person(app):
    jobs = "name,start,end,people,length\nDesk,2027-02-01 08:00,16:00,2,4-4h"
    app.load(employees="Ada Bo", jobs=jobs)
    assert short(app.solve(DAY, 3)) == [("08:00-16:00", 1)]


def test_an_hour_of_a_curve_does_not_outweigh_a_whole_fixed_shift(app):
    jobs = """
        name,start,end,length,min_people
        Desk,2027-02-01 08:00,12:00,2-8h,0
        Van,2027-02-01 08:00,16:00,,0
    """
    app.load(employees="Ada", jobs=jobs)
    assert shifts(app.solve(DAY, 3)) == ["Ada 08:00-16:00"]


def test_max_people_limits_every_moment_even_where_contracts_want_more(app):
    jobs = "name,start,end,length,max_people\nDesk,2027-02-01 08:00,14:00,4-4h,1"
    app.load(employees="Ada Bo", jobs=jobs)
    assert len(app.solve(f"{DAY} --publish", 3)["assignments"]) == 1
    idle = next(name for name, hours in column(shown(app), "hours").items() if not hours)
    assert "at most 1" in words(app(f'roster give {idle} 2027-02-01 "Desk 09:00-13:00" {BEFORE}', 1).err)


def test_a_rating_counts_by_the_hour_of_each_row(app):
    jobs = (
        "id,name,start,end,length\nam,Desk,2027-02-01 08:00,12:00,6-6h\npm,Desk,2027-02-01 12:00,14:00,6-6h"
    )
    app.load(employees="Ada", jobs=jobs, ratings="employee,job,satisfaction\nAda,Desk,3\nAda,pm,10")
    assert column(app.solve(DAY), "satisfaction") == {"Ada": 4 * 3 + 2 * 10}
    app("rating add Ada pm --satisfaction no")
    assert not app.solve(DAY, 3)["assignments"]


def test_only_a_shift_that_is_long_enough_has_the_break(app):
    jobs = """
        name,start,end,length,break
        Short,2027-02-01 08:00,14:00,4-8h,30 after 6h
        Long,2027-02-02 08:00,15:00,4-8h,30 after 6h
        Fixed,2027-02-03 08:00,12:00,,30 after 6h
    """
    app.load(employees="Ada", jobs=jobs)
    assert column(app.solve(), "hours") == {"Ada": 6 + 6.5 + 4}
    listed = app("job list --csv").out
    assert "30 after 6h" in listed and "4-8h" in listed
    Path("jobs.csv").write_text(listed, encoding="utf-8")
    assert "0 added, 0 changed, 3 unchanged" in app("import jobs.csv").out


@pytest.mark.parametrize(
    "table",
    [
        "name,start,length\nDay,2027-02-01 08:00,8h",
        "name,start,end,length\nDay,2027-02-01 08:00,16:00,8",
        "name,start,end,length\nDay,2027-02-01 08:00,16:00,7.5",
    ],
)
def test_a_length_that_only_says_how_long_a_row_lasts_makes_no_curve(app, table):
    app.load(employees="Ada Bo", jobs=table)
    assert [times(one) for one in app.solve()["assignments"]] == ["08:00-16:00"]
    assert not app("job list --json").json[0]["length"]


def test_a_night_belongs_whole_to_the_day_on_which_it_starts(app):
    jobs = """
        name,start,end,length,repeat
        Bar,2027-02-01 20:00,00:00,4-4h,daily
        Bar,2027-02-02 00:00,04:00,4-4h,daily
    """
    app.load(employees="Ada Bo", jobs=jobs)
    roster = app.solve("--from 2027-02-02 --to 2027-02-02")
    assert [one["start"][:16] for one in roster["assignments"]] == ["2027-02-02T20:00", "2027-02-03T00:00"]
    assert "Wed 00:00-04:00" in app("roster show").out


def test_round_the_clock_shifts_cross_midnight(app):
    free = """
        employee,start,end
        Ada,2027-02-01 00:00,2027-02-01 18:00
        Bo,2027-02-01 18:00,2027-02-02 06:00
        Cy,2027-02-02 06:00,2027-02-03 00:00
    """
    jobs = "name,start,end,length\nWatch,2027-02-01 00:00,2027-02-03 00:00,12-18h"
    app.set(step=360, law="none")
    app.load(employees="Ada Bo Cy", jobs=jobs, availability=free)
    app("availability add Ada 2027-02-02 --available no")
    app("availability add Cy 2027-02-01 --available no")
    assert shifts(app.solve("--from 2027-02-01 --to 2027-02-02")) == [
        "Ada 00:00-18:00",
        "Bo 18:00-06:00",
        "Cy 06:00-00:00",
    ]


def test_a_night_on_which_the_clocks_change_has_its_real_hours(app):
    app.load(employees="Ada Bo", jobs="name,start,end,length\nWatch,2027-10-30 22:00,06:00,4-5h")
    assert sorted(column(app.solve(), "hours").values()) == [4, 5]


def test_a_pin_puts_somebody_on_the_curve_that_day_unless_they_are_on_leave(app):
    jobs = "name,start,end,length\nDesk,2027-02-01 08:00,12:00,4-4h"
    ratings = "employee,job,satisfaction\nAda,Desk,10\nBo,Desk,0"
    app.load(employees="Ada Bo", jobs=jobs, ratings=ratings, pins="employee,job\nBo,Desk")
    assert shifts(app.solve(DAY)) == ["Bo 08:00-12:00"]
    app("leave add Bo 2027-02-01")
    assert shifts(app.solve(DAY)) == ["Ada 08:00-12:00"]


def test_an_answer_about_the_job_goes_by_its_hours(app):
    answers = """
        employee,start,end,available,job
        Ada,2027-02-01 11:00,14:00,no,Desk
        Bo,2027-02-01 08:00,11:00,no,Desk
    """
    app.load(employees="Ada Bo", jobs=DESK, availability=answers)
    assert shifts(app.solve(DAY)) == ["Ada 08:00-11:00", "Bo 11:00-14:00"]


def test_a_job_that_repeats_on_holidays_occurs_on_them_alone(app):
    app.load(employees="Ada")
    added = app('job add Call "2027-02-01 09:00" 17:00 --repeat holidays')
    assert "none is known" in words(added.err)
    app("holiday add 2027-02-03")
    roster = app.solve("--from 2027-02-01 --to 2027-02-07")
    assert [one["start"][:10] for one in roster["assignments"]] == ["2027-02-03"]
    app("leave add Ada 2027-02-01 --repeat holidays", 1)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Desk,2027-02-01 08:00,11:00,4-8h,", "Desk runs 08:00-11:00, and no shift of 4 to 8 hours"),
        ("Desk,2027-02-01 08:00,18:00,4.25-4.75h,", "on the step of 60 minutes"),
        ("Desk,2027-02-01 08:00,18:00,8-4h,", "the shortest shift first"),
        ("Desk,2027-02-01 08:00,18:00,4-30h,", "at most 24 hours"),
        ("Desk,2027-02-01 08:00,18:00,long,", "length 'long'"),
        (
            "Desk,2027-02-01 08:00,14:00,4-8h,daily\nDesk,2027-03-06 12:00,18:00,4-8h,",
            "Sat 6 Mar, Desk has two rows that overlap: 08:00-14:00",
        ),
    ],
)
def test_a_curve_that_cannot_be_meant_is_refused_by_name(app, rows, message):
    Path("jobs.csv").write_text(f"name,start,end,length,repeat\n{rows}\n", encoding="utf-8")
    assert message in words(app("import jobs.csv", 1).err)
    assert app("job list --json").json == []


def test_a_menu_past_the_limit_is_refused_with_the_fix(app):
    app.load(employees="Ada", jobs="name,start,end,length\nDesk,2027-02-01 06:00,23:00,1-12h")
    assert "divide a day" in words(app("config step 7", 1).err)
    app.set(step=5)
    assert "more than 5,000 different shifts" in words(app(f"solve {DAY}", 1).err)


def test_a_shift_is_given_swapped_and_dropped_like_any_other(desk):
    desk(f"roster swap Ada 2027-02-01 Bo 2027-02-01 {BEFORE}")
    desk(f"roster give Cy 2027-02-01 Desk --instead-of Bo {BEFORE}")
    assert shifts(shown(desk)) == ["Ada 11:00-14:00", "Cy 08:00-11:00"]
    desk(f"roster drop Ada 2027-02-01 {BEFORE}", 3)
    assert short(shown(desk)) == [("11:00-14:00", 1)]
    desk(f"roster give Bo 2027-02-01 Desk {BEFORE}")
    assert shifts(shown(desk)) == ["Bo 11:00-14:00", "Cy 08:00-11:00"]
    assert "Give the times" in words(desk(f"roster give Ada 2027-02-01 Desk {BEFORE}", 1).err)


def test_times_given_by_hand_replace_a_persons_own_and_outlast_a_replan(desk):
    desk(f'roster give Ada 2027-02-01 "Desk 08:00-11:45" {BEFORE}')
    desk(f"roster give Cy 2027-02-01 11:45-14:00 --instead-of Bo {BEFORE}")
    expected = ["Ada 08:00-11:45", "Cy 11:45-14:00"]
    assert shifts(shown(desk)) == expected
    desk(f"check {BEFORE}")
    assert shifts(desk.solve(f"{DAY} {BEFORE}")) == expected


def test_somebody_who_is_given_the_hours_next_to_their_own_stays_on(desk):
    desk("job edit Desk --length 2-6h")
    desk(f"roster give Ada 2027-02-01 Desk --instead-of Bo {BEFORE}")
    assert shifts(shown(desk)) == ["Ada 08:00-14:00"]
    assert "Bo has no shift" in desk(f"roster give Cy 2027-02-01 Desk --instead-of Bo {BEFORE}", 1).err


def test_times_given_by_hand_keep_to_the_curve_and_its_length(desk):
    assert "has Desk 08:00-14:00" in words(desk(f'roster give Cy 2027-02-01 "Desk 07-10" {BEFORE}', 1).err)
    long = f'roster give Ada 2027-02-01 "Desk 08:00-14:00" --instead-of Bo {BEFORE}'
    assert "for 6 hours (shifts last 2 to 4 hours)" in words(desk(long, 1).err)
    desk(f"{long} --force")
    assert shifts(desk.solve(f"{DAY} {BEFORE}")) == ["Ada 08:00-14:00"]


def test_a_replan_does_not_hand_back_a_dropped_shift_with_other_times(desk):
    desk("employee remove Cy")
    desk(f"roster drop Bo 2027-02-01 {BEFORE}", 3)
    roster = desk.solve(f"{DAY} {BEFORE}", 3)
    assert shifts(roster) == ["Ada 08:00-12:00"]
    assert "Bo was taken off it by hand" in roster["open"][0]["reason"]


def test_sickness_is_covered_and_replanned_without_moving_anybody_else(desk):
    desk(f"leave add Bo 2027-02-01 {BEFORE}")
    desk(f"check {BEFORE}", 3)
    assert "Desk 11:00-14:00" in words(desk(f"cover Bo 2027-02-01 {BEFORE}").out)
    assert shifts(desk.solve(f"{DAY} {BEFORE}")) == ["Ada 08:00-11:00", "Cy 11:00-14:00"]


def test_a_running_shift_stays_and_counts_toward_the_need(desk):
    desk("job edit Desk --people 2")
    roster = desk.solve(f'{DAY} --as-of "2027-02-01 09:30"', 3)
    assert shifts(roster) == ["Ada 08:00-11:00", "Bo 11:00-14:00", "Cy 10:00-14:00"]
    assert short(roster) == [("08:00-10:00", 1)]


def test_check_sees_a_change_of_need_but_the_past_keeps_its_own(desk):
    desk("job edit Desk --people 2")
    assert "Desk needs other hours than the roster was made for" in words(desk(f"check {BEFORE}", 3).out)
    desk("check --as-of 2027-02-02")
    desk("roster give Cy 2027-02-01 Desk --instead-of Bo --as-of 2027-02-02")
    assert (shifts(shown(desk)), short(shown(desk))) == (["Ada 08:00-11:00", "Cy 11:00-14:00"], [])


def test_rows_entered_again_with_other_edges_leave_the_roster_as_it_is(desk):
    rows = "name,start,end,length\nDesk,2027-02-01 08:00,10:00,2-4h\nDesk,2027-02-01 10:00,14:00,2-4h\n"
    Path("jobs.csv").write_text(rows, encoding="utf-8")
    desk("import jobs.csv --replace")
    desk(f"check {BEFORE}")


def test_a_calendar_has_one_event_with_the_shifts_own_times(desk):
    desk("export --employee Bo -o bo.ics")
    text = Path("bo.ics").read_text(encoding="utf-8")
    assert text.count("BEGIN:VEVENT") == 1
    assert "DTSTART:20270201T100000Z" in text and "DTEND:20270201T130000Z" in text


def test_the_manager_sees_need_against_cover_and_the_times_in_the_grid(desk):
    desk(f"roster drop Bo 2027-02-01 {BEFORE}", 3)
    desk(f'roster give Cy 2027-02-01 "Desk 10:00-12:00" {BEFORE}', 3)
    lines = desk("roster show", None).out.splitlines()
    at = lines.index("Desk: need and cover, up to 2 people")
    assert lines[at + 1 : at + 4] == [
        "                 08  09  10  11  12  13",
        "Mon 1 Feb  need  ▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄  6 hours",
        "           cover ▄▄▄▄▄▄▄▄████▄▄▄▄!!!!!!!!  2 short, 1 beyond",
    ]
    assert ["Cy", "10-12"] in map(str.split, lines)
    assert "3 people, 4 of 6 hours covered." in lines[1]
    desk("export -o own.html --private")
    desk("export -o staff.html")
    own, staff = (Path(name).read_text(encoding="utf-8") for name in ("own.html", "staff.html"))
    assert '<rect class="short" x="720.0" y="1" width="120.0" height="1"/>' in own and "<rect" not in staff


def test_changes_tell_new_times_from_a_shift_that_changes_hands_and_from_what_is_open(desk):
    longer = words(desk(f'roster give Ada 2027-02-01 "Desk 08:00-12:00" {BEFORE}').out)
    assert "Desk 08:00-12:00: moved from Desk (Mon 1 Feb 08:00-11:00), stays with Ada" in longer
    dropped = words(desk(f"roster drop Bo 2027-02-01 {BEFORE}", 3).out)
    assert "Desk 11:00-14:00: taken from Bo - Mon 1 Feb, Desk 12:00-14:00: 1 open" in dropped


def test_where_nobody_can_take_a_whole_shift_cover_offers_longer_hours(desk):
    desk("employee remove Cy")
    (job,) = desk(f"cover Bo 2027-02-01 --json {BEFORE}", 3).json["jobs"]
    assert [(part["name"], times(part["shift"])) for part in job["parts"]] == [("Ada", "08:00-12:00")]
    desk(f"{job['parts'][0]['command'].removeprefix('fairshift ')} {BEFORE}", 3)
    assert (shifts(shown(desk)), short(shown(desk))) == (["Ada 08:00-12:00"], [("12:00-14:00", 1)])


def test_explain_finds_what_would_cover_the_hours_that_are_short(app):
    app.load(employees="Ada", jobs=DESK)
    app.solve(DAY, 3)
    texts = [one["text"] for one in app(f"explain --json {BEFORE}", None).json["suggestions"]]
    assert texts == ["One more person covers 2 of the 2 hours short."]


def test_a_rule_about_a_rows_tag_means_every_shift_that_meets_the_row(app):
    jobs = (
        "name,start,end,length,tags\nDesk,2027-02-01 08:00,12:00,2-8h,\nDesk,2027-02-01 12:00,16:00,2-8h,late"
    )
    app.load(employees="Ada", jobs=jobs, rules="rule,who,jobs\noff,Ada,late")
    assert shifts(app.solve(DAY, 3)) == ["Ada 08:00-12:00"]


def test_an_export_that_is_edited_comes_back_with_its_new_times(desk):
    desk("export -o roster.csv")
    text = Path("roster.csv").read_text(encoding="utf-8-sig")
    Path("roster.csv").write_text(text.replace("11:00", "12:00"), encoding="utf-8")
    desk(f"import roster.csv --as roster --publish {BEFORE}")
    assert shifts(shown(desk)) == ["Ada 08:00-12:00", "Bo 12:00-14:00"]
    assert len(desk("job list --json").json) == 1


def test_a_rota_made_elsewhere_becomes_shifts_of_the_curve_and_no_new_job(app):
    app.load(employees="Ada Bo", jobs=DESK)
    Path("rota.csv").write_text("Name,2027-02-01\nAda,08:00-10:30\nBo,Desk 11:00-14:00\n", encoding="utf-8")
    app(f"import rota.csv --as roster --publish {BEFORE}", 3)
    assert (shifts(shown(app)), short(shown(app))) == (
        ["Ada 08:00-10:30", "Bo 11:00-14:00"],
        [("10:30-11:00", 1)],
    )
    assert len(app("job list --json").json) == 1


@pytest.mark.parametrize("name", ["roster.csv", "roster.xlsx"])
def test_an_export_with_a_short_stretch_and_a_start_after_midnight_comes_back_unchanged(app, name):
    app.load(employees="Ada Bo", jobs="name,start,end,length\nBar,2027-02-01 20:00,05:00,4-4h")
    app("job add Bar '2027-02-02 05:00' 08:00 --length 4-4h --people 0")
    before = app.solve(f"{DAY} --publish", 3)
    app(f"export -o {name}")
    app(f"import {name} --as roster --publish {BEFORE}")
    assert (len(app("roster list --json").json), shifts(shown(app))) == (1, shifts(before))


def test_three_weeks_run_by_themselves_from_a_table_of_bands_and_weekly_answers(app):
    Path("need.csv").write_text(
        "From,To,Mon,Tue\n08:00,11:00,1,1\n11:00,13:00,2,2\n13:00,16:00,1,1\n", encoding="utf-8"
    )
    app.load(employees="name,skills\nAda,keys\nBo,keys\nCy,", rules="rule,who,min\nteam,keys,1")
    app("import need.csv --as demand --length 4-6h --from 2027-02-01")
    answers = "Name,{0},{1}\nAda,8-12,all day\nBo,after 12pm,{2}\nCy,10-15,all day\n"
    for monday, bo, code in ((1, "all day", 0), (8, "all day", 0), (15, "", 3)):
        Path("free.csv").write_text(
            answers.format(*(f"2027-02-{monday + n:02}" for n in (0, 1)), bo), encoding="utf-8"
        )
        app("import free.csv --as availability")
        app(f'run --every week --ahead 0 --as-of "2027-02-{monday:02} 05:00"', code)
        roster = shown(app)
        assert min(int(one["end"][11:13]) - int(one["start"][11:13]) for one in roster["assignments"]) >= 4
        assert len({(one["employee"], one["start"][:10]) for one in roster["assignments"]}) == len(
            roster["assignments"]
        )
        assert not roster["open"]
    (broken,) = roster["broken"]
    assert re.match(
        r"Tue 16 Feb, \w+ (08:00-10:00|14:00-16:00) has 0 people with the skill keys", broken["reason"]
    )


def test_nights_are_shared_even_where_no_row_is_as_long_as_a_night(app):
    rows = (
        f"Desk,2027-02-0{1 + hour // 24} {hour % 24:02}:00,{(hour + 2) % 24:02}:00,6-6h,daily"
        for hour in range(18, 30, 2)
    )
    app.load(employees="Ada Bo", jobs="\n".join(["name,start,end,length,repeat", *rows]))
    roster = app.solve("--from 2027-02-01 --to 2027-02-02")
    assert shifts(roster) == ["Ada 00:00-06:00", "Ada 18:00-00:00", "Bo 00:00-06:00", "Bo 18:00-00:00"]


def test_other_things_being_equal_people_start_at_the_same_time_each_day(app):
    app.load(employees="Ada Bo", jobs="name,start,end,length,repeat\nDesk,2027-02-01 08:00,16:00,4-4h,daily")
    assert len(set(shifts(app.solve("--from 2027-02-01 --to 2027-02-04")))) == 2


@pytest.mark.parametrize("hours", ["08:15-11:00", "08:00-11:10"])
def test_times_off_the_step_make_no_breach_of_a_team_rule_larger(app, hours):
    app.load(
        employees="name,skills\nAda,\nBo,\nCy,keys",
        jobs=DESK,
        availability=HALVES,
        rules="rule,who,min\nteam,keys,1",
    )
    app("leave add Cy 2027-02-01")
    [before] = app.solve(f"{DAY} --publish", code=3)["broken"]
    app('availability remove Ada "2027-02-01 08:00"')
    app(f'roster give Ada 2027-02-01 "Desk {hours}" {BEFORE}', code=3)
    assert [(one["size"], one["accepted"]) for one in shown(app)["broken"]] == [(before["size"], False)]


def test_cover_lists_what_a_run_has_left_open_of_a_sick_day(desk):
    desk("leave add Ada 2027-02-01 --kind sick")
    desk('run --ahead 0 --every week --as-of "2027-02-01 05:00"', code=3)
    [place] = desk('cover Ada 2027-02-01 --json --as-of "2027-02-01 05:30"').json["jobs"]
    assert (times(place), [one["name"] for one in place["candidates"]]) == ("08:00-11:00", ["Cy"])


def test_a_table_of_demand_takes_its_length_beside_other_files(app):
    Path("need.csv").write_text("From,To,Mon,Tue\n08:00,12:00,1,1\n12:00,16:00,2,2\n", encoding="utf-8")
    Path("staff.csv").write_text("Name,Max hours\nAda,20\n", encoding="utf-8")
    assert "--length is for a table of demand" in app("import staff.csv --length 4-8h", code=1).err
    app("import staff.csv need.csv --length 4-8h --from 2027-02-01")
    assert {job["length"] for job in app("job list --json").json} == {"4-8h"}
    assert "at every moment" in app("rule add team --who Ada --min 1").out


def test_a_shortage_that_comes_from_the_step_says_so(app):
    app.load(employees="Ada Bo", jobs=DESK, availability=HALVES.replace("11:00", "10:30"))
    [gap] = app.solve(DAY, code=3)["open"]
    assert "fairshift config step 30" in gap["reason"]
    app("config step 30")
    assert shifts(app.solve(DAY)) == ["Ada 08:00-10:30", "Bo 10:30-14:00"]


def test_the_command_for_part_of_a_shift_works_where_the_rest_lacks_its_key_holder(app):
    app.load(
        employees="name,skills\nAda,keys\nBo,",
        jobs=DESK.replace("2-4h", "2-6h"),
        availability="employee,start,end\nBo,2027-02-01 08:00,11:00",
        rules="rule,who,min\nteam,keys,1",
    )
    app.solve(f"{DAY} --publish")
    [part] = app(f"cover Ada 2027-02-01 --json {BEFORE}", code=3).json["jobs"][0]["parts"]
    app(f"{part['command'].removeprefix('fairshift ')} {BEFORE}", code=None)
    assert shifts(shown(app)) == ["Bo 08:00-11:00"]
