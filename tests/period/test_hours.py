"""Due hours, balances and leave hours: the five laws on drawn workplaces, and cases that a manager meets."""

import csv
import random
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

from scheduler.domain.records import Days, Employee, Job, Leave, Rule, Selection
from scheduler.domain.settings import Settings
from scheduler.domain.time import DAY, Period
from scheduler.domain.workplace import Workplace
from scheduler.period.hours import Ledger, reckoned_again
from scheduler.period.situation import BEFORE_ALL, Situation
from scheduler.planning.reporting.totals import totals_over
from scheduler.planning.solving.assembly import roster_of
from tests.support.app import EARLY, NEXT_WEEK, WEEK, column, words

MONDAY = date(2027, 3, 15)  # the clocks change at the end of the second week
WEEKS = [Period(MONDAY + 7 * DAY * n, MONDAY + DAY * (7 * n + 6)) for n in range(3)]
ALL = Period(WEEKS[0].first, WEEKS[-1].last)
SEEDS = range(8)


def at(day, hour=0):
    return datetime.combine(day, time()) + timedelta(hours=hour)


def draw(rng):
    """Three people on contracts, and enough work for them: an office, a shop or a ward."""
    repeat = rng.choice(["weekdays", "daily", "tue;wed;thu;fri;sat"])
    first, hours = MONDAY - 28 * DAY, [(6, 8), (14, 7.5), (20, 11)][: rng.randint(1, 3)]
    jobs = [
        Job(id=f"j{start}", name=f"J{start}", start=at(first, start), end=at(first, start + length),
            repeat=repeat, people=2)
        for start, length in hours
    ]  # fmt: skip
    people = [
        Employee(row=row, name=name, contract_hours=Decimal(rng.choice([16, 22.5, 33, 40])))
        for row, name in enumerate(["Ada", "Bo", "Cy"], 1)
    ]
    off = Rule(id="r", rule="off", who=Selection(("Ada",)), days=Days(weekdays=(rng.randrange(7),)))
    settings = Settings(timezone="Europe/Berlin", law="none")
    return Workplace(
        settings=settings, employees=tuple(people), jobs=tuple(jobs), rules=(off,) * rng.randrange(2)
    )


def draw_leave(rng, kind="sick"):
    day = rng.choice(list(ALL))
    start, end = rng.choice([(0, 24), (0, 72), (0, 240), (9, 13), (12, 48)])
    return Leave(employee=rng.choice(["Ada", "Bo"]), start=at(day, start), end=at(day, end), kind=kind)


def draw_cuts(rng):
    firsts = sorted({ALL.first, *rng.sample(list(ALL), rng.randint(1, 4))})
    return [
        Period(first, after - DAY) for first, after in zip(firsts, [*firsts[1:], ALL.last + DAY], strict=True)
    ]


def publish(workplace, periods, seed, earlier=()):
    """Rosters in which each person has drawn shifts, the same whatever the periods, less those on leave."""
    rosters = list(earlier)
    for period in periods:
        situation = Situation(workplace=workplace, period=period, as_of=BEFORE_ALL, nearby=rosters)
        places = [
            situation.place(person, shift, person.row)
            for shift in situation.shifts
            for person in situation.people
            for rng in [random.Random(f"{seed} {person.name} {shift.day}")]
            if shift.job == rng.choice(["j6", "j14", "j20", "j6"]) and not person.is_away_for(shift)
        ]
        rosters = [*(one for one in rosters if one.period != period), roster_of(situation, places)]
    return sorted(rosters, key=lambda one: one.period)


def with_leave(workplace, *rows):
    return replace(workplace, leave=(*workplace.leave, *rows))


@pytest.mark.parametrize("seed", SEEDS)
def test_due_hours_do_not_depend_on_how_the_days_are_cut_into_rosters(seed):
    rng = random.Random(seed)
    workplace = with_leave(draw(rng), draw_leave(rng, "annual"), draw_leave(rng))
    cut, whole = (publish(workplace, periods, seed) for periods in (draw_cuts(rng), [ALL]))
    for days in (ALL, *draw_cuts(rng)):
        assert Ledger(workplace, cut).hours("Ada", days) == Ledger(workplace, whole).hours("Ada", days)
    assert sum(one.people[0].due_hours for one in cut) == whole[0].people[0].due_hours


@pytest.mark.parametrize("seed", SEEDS)
def test_leave_over_published_days_neither_lowers_a_weeks_balance_nor_raises_it_past_zero(seed):
    rng = random.Random(seed)
    workplace, periods = with_leave(draw(rng), draw_leave(rng, "annual")), draw_cuts(rng)
    rosters = publish(workplace, periods, seed)

    def balances():
        ledger = Ledger(workplace, rosters)
        return [ledger.hours(name, week).balance for name in ("Ada", "Bo") for week in WEEKS]

    for _ in range(2):
        before, workplace = balances(), with_leave(workplace, draw_leave(rng))
        entered, rosters = balances(), publish(workplace, periods, seed, rosters)
        for was, *later in zip(before, entered, balances(), strict=True):
            assert all(was <= now <= max(0, was) for now in later)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_whole_week_is_due_the_contract_or_uses_it_as_leave(seed):
    rng = random.Random(seed)
    workplace, periods = draw(rng), draw_cuts(rng)
    week = Leave(employee="Ada", start=at(WEEKS[1].first), end=at(WEEKS[2].first), kind="annual")
    contract, away = Fraction(workplace.employees[0].contract_hours), with_leave(workplace, week)
    rosters = publish(workplace, periods, seed)
    lost = Ledger(workplace, rosters).hours("Ada", WEEKS[1]).worked
    assert {Ledger(workplace, rosters).hours("Ada", one).due for one in WEEKS} == {contract}
    planned = Ledger(away, publish(away, periods, seed)).hours("Ada", WEEKS[1])
    assert (planned.due, planned.leave_hours) == (0, {"annual": contract})
    late = Ledger(away, publish(away, periods, seed, rosters)).hours("Ada", WEEKS[1])
    assert (late.balance, late.leave_hours) == (max(0, lost - contract), {"annual": max(contract, lost)})


@pytest.mark.parametrize("seed", SEEDS)
def test_nobody_owes_hours_for_cancelled_work_or_for_days_before_they_joined(seed):
    rng = random.Random(seed)
    workplace, periods, day = draw(rng), draw_cuts(rng), rng.choice(list(WEEKS[1]))
    rosters = publish(replace(workplace, employees=workplace.employees[:2]), periods, seed)
    before = Ledger(workplace, rosters).hours("Bo", WEEKS[1]).balance
    closed = replace(workplace, jobs=tuple(replace(job, except_days=(day,)) for job in workplace.jobs))
    ledger = Ledger(closed, publish(closed, periods, seed, rosters))
    assert ledger.hours("Bo", Period(day, day)).due <= 0
    assert ledger.hours("Bo", WEEKS[1]).balance >= min(0, before)
    assert all(ledger.hours("Cy", week).balance >= 0 for week in WEEKS)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_report_is_the_sum_of_the_reports_of_its_parts(seed):
    rng = random.Random(seed)
    workplace = with_leave(draw(rng), replace(draw_leave(rng, "annual"), hours=Decimal(10)))
    periods = draw_cuts(rng)
    rosters, workplace = publish(workplace, periods, seed), with_leave(workplace, draw_leave(rng))
    rosters = publish(workplace, periods[: seed % 3], seed, rosters)

    def figures(days):
        return [
            amount
            for one in totals_over(rosters, days, workplace, payroll=True)
            for amount in (one.hours, one.due_hours, one.balance, one.night_hours,
                           sum(one.leave_days.values()), one.leave_hours["annual"], one.leave_hours["sick"])
        ]  # fmt: skip

    assert [sum(parts) for parts in zip(*map(figures, draw_cuts(rng)), strict=True)] == figures(ALL)


def test_rosters_of_an_older_format_get_their_due_hours_and_balances_again():
    workplace = draw(random.Random(1))
    rosters = publish(workplace, [Period(MONDAY, MONDAY + 4 * DAY), Period(MONDAY + 5 * DAY, ALL.last)], 1)
    old = [
        replace(one, people=tuple(replace(p, basis=None, due_hours=Fraction(1)) for p in one.people))
        for one in rosters
    ]
    again = reckoned_again(replace(workplace, jobs=()), old)
    assert sum(one.people[1].due_hours for one in again) == 3 * workplace.employees[1].contract_hours


ADA = "name,contract_hours\nAda,40\nBo,"
OFFICE = "name,date,start,end,repeat\nDay,2027-01-04,09:00,17:00,weekdays"
WARD = "name,date,start,end,repeat\nDay,2027-01-04,08:00,19:00,daily"
NURSE = {
    "employees": "name,contract_hours\nAda,33\nBo,\nCy,",
    "jobs": WARD,
    "pins": "employee,job,day\nAda,Day,mon\nAda,Day,tue\nAda,Day,wed",
}


def payroll(app, *columns, days="", name="Ada"):
    rows = {row["employee"]: row for row in csv.DictReader(app(f"report --csv {days}").out.splitlines())}
    return [float(rows[name][column]) for column in columns]


@pytest.mark.parametrize(("last", "due"), [("08", 40), ("05", 16)])
def test_a_roster_of_weekdays_is_due_their_part_of_the_working_week(app, last, due):
    app.load(employees=ADA, jobs=OFFICE)
    assert column(app.solve(f"--from 2027-01-04 --to 2027-01-{last}"), "due_hours")["Ada"] == due


def test_two_days_of_single_jobs_are_not_a_whole_working_week(app):
    app.load(
        employees=ADA, jobs="name,date,start,end\nDay,2027-01-04,09:00,17:00\nDay,2027-01-05,09:00,17:00"
    )
    assert column(app.solve(), "due_hours")["Ada"] == 16


def test_a_weekly_minimum_holds_in_a_roster_from_monday_to_friday(app):
    app.load(employees=ADA, jobs=OFFICE, rules="rule,who,min,per\ncount,Bo,1,week")
    assert column(app.solve("--from 2027-01-04 --to 2027-01-08"), "jobs")["Bo"] == 1


def test_somebody_with_no_shift_who_falls_sick_owes_nothing(app):
    app.load(employees="name,contract_hours\nAda,40\nBo,40", jobs=OFFICE, pins="employee,job\nAda,Day")
    app.solve(f"{WEEK} --publish")
    app("leave add Bo 2027-01-04 2027-01-10 --kind sick")
    assert payroll(app, "balance", "leave_hours_sick", name="Bo") == [0, 40]


@pytest.mark.parametrize(("days", "sick"), [("04 2027-01-06", 33), ("08 2027-01-10", 0)])
def test_sickness_is_never_worked_off(app, days, sick):
    app.load(**NURSE)
    app.solve(f"{WEEK} --publish")
    app(f"leave add Ada 2027-01-{days} --kind sick")
    assert payroll(app, "balance", "leave_hours_sick", "paid_hours") == [0, sick, 33 - sick]
    assert not app.solve(f"{WEEK} --publish")["unmet"]
    assert payroll(app, "balance", "leave_hours_sick", "paid_hours") == [0, sick, 33 - sick]
    assert column(app.solve("--from 2027-01-11 --to 2027-01-17"), "hours")["Ada"] == 33


@pytest.mark.parametrize("entered_first", [True, False])
def test_sickness_counts_whether_it_is_entered_before_or_after_the_cover_is_recorded(app, entered_first):
    app.load(**NURSE)
    app.solve(f"{WEEK} --publish")
    steps = ["leave add Ada 2027-01-05 --kind sick", "roster give Bo 2027-01-05 Day --as-of 2027-01-12"]
    for step in steps if entered_first else steps[::-1]:
        app(step)
    assert payroll(app, "balance", "leave_hours_sick") == [0, 11]


def test_a_changed_contract_counts_on_days_that_are_published(app):
    app.load(employees=ADA, jobs=OFFICE)
    app.solve("--from 2027-01-04 --to 2027-01-17 --publish")
    app("employee edit Ada --contract-hours 20 --from 2027-01-11")
    assert payroll(app, "due_hours") == [60]


@pytest.mark.parametrize(
    ("spans", "due", "days"),
    [
        (["05T09:00 2027-01-05T17:00", "07T00:00 2027-01-07T23:59"], 24, 2),
        (["05T09:00 2027-01-05T13:00"], 36, 0.5),
    ],
)
def test_leave_counts_for_the_part_of_the_days_work_that_it_covers(app, spans, due, days):
    app.load(employees=ADA, jobs=OFFICE)
    for span in spans:
        app(f"leave add Ada 2027-01-{span}")
    app.solve(f"{WEEK} --publish")
    assert payroll(app, "due_hours", "leave_days", "leave_hours") == [due, days, 40 - due]


def test_leave_with_hours_of_its_own_uses_those(app):
    app.load(**NURSE)
    app("leave add Ada 2027-01-04 2027-01-05 --hours 22 --kind annual")
    app.solve(f"{WEEK} --publish")
    assert payroll(app, "due_hours", "leave_hours_annual", "paid_hours") == [11, 22, 11]


def test_a_cancelled_day_is_not_due_and_adds_to_no_other(app):
    app.load(employees=ADA, jobs=OFFICE)
    app("job remove Day --on 2027-01-06")
    app.solve(f"{WEEK} --publish")
    assert payroll(app, "due_hours") + payroll(app, "due_hours", days="--to 2027-01-04") == [32, 8]


def test_a_single_saturday_is_not_of_the_working_week(app):
    app.load(employees=ADA, jobs=f"{OFFICE}\nFair,2027-01-09,09:00,17:00,")
    app("leave add Ada 2027-01-04 2027-01-08")
    assert column(app.solve(WEEK), "due_hours")["Ada"] == 0


def test_a_joiner_owes_nothing_for_days_that_were_published_without_them(app):
    app.load(employees=ADA, jobs=OFFICE)
    app.solve("--from 2027-01-04 --to 2027-01-17 --publish")
    app("employee add Cy --contract-hours 40")
    app(f"roster give Cy 2027-01-12 Day {EARLY}")
    assert payroll(app, "balance", "paid_hours", name="Cy") == [0, 8]


def test_a_monthly_contract_is_due_in_full_in_each_calendar_month(app):
    app.load(employees="name,contract_hours\nAda,184 per month\nBo,", jobs=OFFICE)
    app.solve("--from 2027-02-01 --to 2027-03-31 --publish")
    assert payroll(app, "due_hours", days="--to 2027-02-28") + payroll(app, "due_hours") == [184, 368]


def test_contracts_make_no_balance_for_a_team_that_is_only_on_call(app):
    app.load(employees="name,contract_hours\nAda,40\nBo,20", jobs=OFFICE.replace("17:00", "11:00"))
    roster = app.solve("--from 2027-01-04 --to 2027-01-24")
    assert (column(roster, "due_hours"), roster["unmet"]) == ({"Ada": None, "Bo": None}, [])
    assert column(roster, "jobs") == {"Ada": 10, "Bo": 5}


def test_a_later_rule_changes_no_figure_of_a_published_week(app):
    app.load(employees=ADA, jobs=OFFICE, leave="employee,start\nAda,2027-01-04")
    app.solve(f"{WEEK} --publish")
    app("rule add off --who Ada --days fri")
    assert payroll(app, "due_hours") == [32]


def test_payroll_names_the_days_with_jobs_that_have_no_roster(app):
    app.load(employees=ADA, jobs=OFFICE)
    app.solve("--from 2027-01-04 --to 2027-01-08 --publish")
    app("report --csv --from 2027-01-01 --to 2027-01-10")
    assert "2027-01-11 to 2027-01-12" in app("report --csv --to 2027-01-12", code=3).err


def single_jobs(*days, name="Day"):
    return "name,date,start,end\n" + "\n".join(f"{name},2027-01-{day:02},09:00,17:00" for day in days)


@pytest.mark.parametrize("seed", range(20))
def test_a_week_of_single_jobs_on_any_days_is_due_the_contract_however_it_is_cut(seed):
    rng = random.Random(seed)
    days = [day for week in WEEKS for day in rng.sample(list(week), rng.randint(2, 6))]
    jobs = tuple(Job(id=f"j{day}", name="Day", start=at(day, 9), end=at(day, 17), people=2) for day in days)
    workplace = replace(draw(rng), jobs=jobs, rules=())
    workplace = replace(workplace, employees=workplace.employees[:1])
    cut, whole = (Ledger(workplace, publish(workplace, one, seed)) for one in (draw_cuts(rng), [ALL]))
    assert {cut.hours("Ada", week).due for week in WEEKS} == {workplace.employees[0].contract_hours}
    assert all(cut.hours("Ada", days) == whole.hours("Ada", days) for days in draw_cuts(rng))


def test_a_day_that_is_missing_from_steady_weeks_of_single_jobs_is_closed(app):
    days = [4 + 7 * week + day for week in range(3) for day in range(5)]
    app.load(employees=ADA, jobs=single_jobs(*(day for day in days if day != 6)))
    assert column(app.solve(WEEK), "due_hours")["Ada"] == 32


def test_a_job_that_begins_next_week_takes_nothing_from_this_weeks_contract(app):
    app.load(employees=ADA, jobs=f"{OFFICE}\nMarket,2027-01-16,09:00,17:00,weekly")
    assert column(app.solve(WEEK), "due_hours")["Ada"] == 40


def test_a_published_single_job_that_is_cancelled_adds_to_no_other_day(app):
    app.load(employees=ADA, jobs=single_jobs(4, 5, 7, 8) + "\nStock,2027-01-06,09:00,17:00")
    app.solve(f"{WEEK} --publish")
    app("job remove Stock")
    for _ in range(2):
        app.solve(f"{WEEK} --publish")
        assert payroll(app, "due_hours") + payroll(app, "due_hours", days="--to 2027-01-04") == [32, 8]


@pytest.mark.parametrize("days", [(), (4, 5, 6, 7, 8)])
def test_a_single_saturday_is_not_of_the_working_week_where_no_job_repeats(app, days):
    app.load(employees=ADA, jobs=single_jobs(*days).strip() + "\nFair,2027-01-09,09:00,17:00")
    app("leave add Ada 2027-01-04 2027-01-08")
    assert column(app.solve(WEEK), "due_hours")["Ada"] == 0


@pytest.mark.parametrize(("start", "end"), [("09:00", "13:00"), ("13:00", "20:00"), ("11:00", "15:00")])
def test_leave_over_part_of_a_published_shift_takes_that_part(app, start, end):
    app.load(employees=ADA, jobs=OFFICE)
    app.solve(f"{WEEK} --publish")
    app(f"leave add Ada 2027-01-05T{start} 2027-01-05T{end}")
    assert payroll(app, "paid_hours", "due_hours", "leave_days", "leave_hours") == [36, 36, 0.5, 4]


@pytest.mark.parametrize(("start", "sick"), [("11", 0), ("11T03:00 2027-01-11T07:00", 4)])
def test_a_day_of_leave_leaves_the_night_before_alone_but_going_home_sick_does_not(app, start, sick):
    nights = WARD.replace("08:00,19:00", "20:00,07:00")
    app.load(**NURSE | {"jobs": nights, "pins": NURSE["pins"].replace("wed", "sun")})
    app.solve(f"{WEEK} --publish")
    app(f"leave add Ada 2027-01-{start} --kind sick")
    assert payroll(app, "paid_hours", "balance") == [33 - sick, 0]


@pytest.mark.parametrize(
    ("days", "last"), [((4, 5, 6, 7), 10), ((4, 6, 8, 11, 12, 14, 15, 18, 19, 20, 23), 24)]
)
def test_each_week_of_an_imported_rota_with_work_on_any_days_is_due_the_contract(app, tmp_path, days, last):
    app.load(employees=ADA)
    cells = {f"2027-01-{day:02}": "08:00-18:00" * (day in days) for day in range(4, last + 1)}
    (rota := tmp_path / "rota.csv").write_text(f"name,{','.join(cells)}\nAda,{','.join(cells.values())}\n")
    app(f"import {rota.as_posix()} --as roster --publish")
    assert payroll(app, "due_hours") == [40 * (last - 3) / 7]


def test_the_report_says_why_due_hours_are_below_zero(app):
    app.load(employees=ADA.replace("40", "20"), jobs=OFFICE, pins="employee,job\nAda,Day")
    app.solve(f"{WEEK} --publish")
    app("leave add Ada 2027-01-04 2027-01-10 --kind sick")
    assert payroll(app, "due_hours", "balance", "leave_hours") == [-20, 20, 40]
    assert "Due hours are below 0 for Ada" in app("report").out


@pytest.mark.parametrize("unpaid", ["2027-01-05", "2027-01-07 --hours 8"])
def test_a_no_show_on_fixed_days_breaks_no_later_contract_and_can_be_written_off(app, unpaid):
    app.load(
        employees="name,contract_hours\nAda,16",
        jobs="name,start,end,repeat\nDay,2027-01-04 09:00,17:00,mon;tue",
    )
    app.solve(f"{WEEK} --publish")
    app("roster worked Ada 2027-01-05 --absent --as-of 2027-01-08")
    later = app(f"solve {NEXT_WEEK} --as-of 2027-01-08")
    assert "Ada owes 8 hours" in words(later.out + later.err)
    assert "fairshift leave add Ada 2027-01-05 --kind unpaid" in later.out + later.err
    assert not app("roster show --json").json["unmet"]
    app(f"leave add Ada {unpaid} --kind unpaid")
    assert app(f"report {WEEK} --json").json["employees"][0]["balance"] == 0
    later = app(f"solve {NEXT_WEEK} --as-of 2027-01-08")
    assert "owes" not in later.out + later.err


def test_a_no_show_that_is_written_off_leaves_nobody_owing_though_each_day_has_two_shifts(app):
    app.load(
        employees="name,contract_hours\nAda,16\nBo,16",
        jobs="name,start,end,repeat\nEarly,2027-01-04 06:00,14:00,mon;tue\n"
        "Late,2027-01-04 14:00,22:00,mon;tue",
    )
    app.solve(f"{WEEK} --publish")
    app("roster worked Ada 2027-01-05 --absent --as-of 2027-01-08")
    later = app(f"solve {NEXT_WEEK} --as-of 2027-01-08")
    assert "fairshift leave add Ada 2027-01-05 --kind unpaid" in later.out + later.err
    assert "exactly their due hours for these days." in words(later.out)
    app("leave add Ada 2027-01-05 --kind unpaid")
    app(f"solve {NEXT_WEEK} --as-of 2027-01-08")
    shown = app("roster show --json").json
    assert [one["load"] for one in shown["employees"]] == [100, 100]
    assert not shown["unmet"]
