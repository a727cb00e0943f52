"""What a manager reads: the most pressing thing first, in their own words, and a first name will do."""

import ast
import re
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

import scheduler
from scheduler import platforms
from scheduler.domain.tally import Tally, ranges, roster_ranges
from scheduler.domain.verdict import conditions
from scheduler.notices import Command, Notice
from scheduler.storage.tables import ROSTERS
from tests.support.app import EARLY, WEEK, daily_jobs, plain, words
from tests.support.rosters import BERLIN, contracted, gap, place, roster, shift

NOTES = ROSTERS.c.notes.type


@pytest.fixture
def home(app):
    """A full-timer, a part-timer, a night worker and a reserve."""
    app.load(
        employees="""
            name,skills,contract_hours,reserve
            Ada Lind,days,40,
            Bo Berg,days,16,
            Cy Moss,nights,16,
            Di Park,days,,yes""",
        jobs="""
            name,start,end,skills,repeat,until
            Day,2027-01-04 09:00,17:00,days,daily,2027-01-17
            Night,2027-01-04 22:00,06:00,nights,mon;tue,2027-01-17""",
    )
    return app


def test_a_sound_roster_says_so_first_and_ends_with_one_sentence(home):
    answer = home(f"solve {WEEK} {EARLY}")
    assert plain(answer)[2] == "No needed place is open, and no rule is broken."
    assert re.fullmatch(r"[^.]+ no roster does better[^.]*\.", words(answer.out.rpartition("\n\n")[2]))
    assert "cannot be below" not in words(answer.out) and "cannot be below" in words(home("explain").out)
    plain(home("roster list"))


def test_a_short_team_reads_first_what_is_open(home):
    home("leave add Cy 2027-01-04 2027-01-04")
    lines = plain(home(f"solve {WEEK} {EARLY}", 3))
    assert lines[2:4] == ["Needs attention: 1 place open.", "Open places"]
    assert lines[4].startswith("- Mon 4 Jan, Night")
    assert lines[-1] == "It has 1 place open, listed at the top."


def test_a_replan_after_a_sick_day_starts_with_what_changed(home):
    home(f"solve {WEEK} {EARLY} --publish")
    (sick,) = (one["employee"] for one in home("who 2027-01-06 --json").json)
    home(f"leave add {sick.split()[0]} 2027-01-06 --kind sick")
    lines = plain(home(f"solve {WEEK} {EARLY} --publish"))
    assert lines[3] == "Changes from roster 1: 1 shift taken from somebody"
    assert lines[4].startswith(f"- Wed 6 Jan, Day 09:00-17:00: from {sick} to ")
    assert not any("satisfaction" in line for line in lines)
    assert any(
        re.fullmatch(rf"- {sick} loses 1 shift: \d+ to \d+ hours \([\d.]+ due\)", line) for line in lines
    )


@pytest.mark.parametrize("kind", ["ward", "shop", "factory", "on-call", "volunteers"])
def test_every_demo_reads_plainly(cli, monkeypatch, kind):
    monkeypatch.setattr("scheduler.cli.solving._TIME_LIMIT", 0.3)
    monkeypatch.delenv("FAIRSHIFT_DEBUG")  # with which the search would recount every move of a whole ward
    lines = plain(cli(f"demo --kind {kind}"))
    assert any(line.startswith(("No needed place is open", "Needs attention")) for line in lines[:7])


def test_only_who_asked_for_something_has_wishes_met(home):
    home("rule add count --max 6 --per week --strength should")
    assert "Wishes met" not in home(f"solve {WEEK} {EARLY}").out
    home("rule add off --who Bo --days 2027-01-05 --strength should")
    home("rule add off --who Cy --days 2027-01-05 --strength should")
    for answer in (home(f"solve {WEEK} {EARLY} --publish"), home("report")):
        met = {
            line.split()[0]: found[0]
            for line in plain(answer)
            if (found := re.findall(r"  (\d of \d)\b", line))
        }
        assert met == {"Bo": "1 of 1", "Cy": "0 of 1"}
    assert "wish" not in home("explain --employee Ada").out
    assert "1 of 1" in home("roster show --employee Bo").out
    wishes = {one["name"]: one["wishes"] for one in home("report --json").json["employees"]}
    assert (wishes["Ada Lind"], wishes["Bo Berg"]) == (1, 2)


def test_a_first_name_is_enough_in_every_command(home):
    Path("away.csv").write_text("start,end\n2027-03-01,2027-03-02\n")
    home(f"solve {WEEK} {EARLY} --publish")
    for line in (
        "employee edit cy --email cy@example.org",
        "leave add Cy 2027-02-01 --status requested",
        "leave approve Cy 2027-02-01",
        "leave remove Cy 2027-02-01",
        "rating add Cy Night 7",
        "rating edit Cy Night --satisfaction 6",
        "rating remove Cy Night",
        "pin add Cy Night",
        "pin remove Cy Night",
        "availability add Cy 2027-02-01 --available no",
        "rule add off --who Cy --days sun",
        "premium add x2 --who Cy",
        "import away.csv --as leave --employee Cy",
        "roster show --employee Cy",
        "explain --employee Cy",
        "export -o cy.html --employee Cy",
        "export -o cy.ics --employee Cy",
        f"who --employee Cy {EARLY}",
        f"cover Cy 2027-01-04 {EARLY}",
        f"roster drop Cy 2027-01-04 {EARLY}",
        "employee remove Cy",
    ):
        answer = home(line, None)
        assert answer.code in (0, 3), (line, answer.err)
        assert "Cy Moss" in answer.out + answer.err or line.startswith("export"), line
    assert "Cy Moss" in Path("cy.html").read_text()


@pytest.mark.parametrize(
    "line", ["leave add Ada 2027-01-05", "employee remove ada", "rule add off --who Ada"]
)
def test_a_first_name_that_two_have_is_answered_with_both(app, line):
    app.load(employees="name\nAda Lind\nAda Moss")
    assert re.search("Ada Lind (and|or) Ada Moss", app(line, 1).err)


def test_a_whole_name_and_a_skill_go_before_a_first_name_and_half_a_word_removes_nobody(app):
    app.load(employees="name,skills\nAda,\nAda Lind,\nCook Berg,\nBo Moss,cook")
    assert "employee Ada:" in app("employee edit Ada --budget 8").out
    assert "the skill cook" in app("rule add off --who Cook --days mon").out
    app("employee remove Lin", 1)


def test_the_first_roster_after_a_rota_of_bare_names_says_what_it_assumes(app):
    Path("rota.csv").write_text("Name,2027-01-04,2027-01-05\nAda,9-17,\nBo,,9-17\n")
    app("import rota.csv --as roster --publish --repeat")
    second = f"solve --from 2027-01-11 --to 2027-01-17 {EARLY}"
    said = app(second).err
    assert (
        "Nobody's role or hours are known" in said
        and "employee edit NAME --skills ROLE --contract-hours N" in said
    )
    app("employee edit Ada --skills cook")
    assert "Nobody's hours are known" in app(f"{second} --publish").err
    assert "Nobody's" not in app(f"solve --from 2027-01-18 --to 2027-01-24 {EARLY}").err


def test_another_measure_of_fairness_is_told_once_and_plainly(app):
    app.load(employees="Ada Bo", jobs=daily_jobs(6))
    app.set(fairness="points")
    for first, last in ((4, 5), (6, 7)):
        app.solve(f"--from 2027-01-0{first} --to 2027-01-0{last} --publish")
    app.set(fairness="burden")
    answer = app(f"solve --from 2027-01-08 --to 2027-01-09 {EARLY}")
    assert plain(answer) and answer.err.count("Fairness was measured in another way") == 1


def test_a_stored_fix_is_spelt_for_the_shell_that_shows_it(monkeypatch):
    fix = Command.of("employee edit", "Ada Lind", pay=12, force=True, budget=None)
    (note,) = NOTES.read(NOTES.spell((Notice.of("No pay.", "To give it", fix),)))
    assert str(note) == "No pay. To give it: `fairshift employee edit 'Ada Lind' --pay 12 --force`."
    monkeypatch.setattr(platforms, "SYSTEM", "windows")
    monkeypatch.delenv("MSYSTEM", raising=False)
    assert str(note.fix[0]) == 'fairshift employee edit "Ada Lind" --pay 12 --force'


def test_the_notes_of_an_older_roster_are_notices_without_a_fix():
    assert NOTES.read('["Try `fairshift config fairness share`."]') == (
        Notice("Try `fairshift config fairness share`."),
    )


def test_only_the_command_line_says_warning_and_planning_spells_no_command():
    root = Path(scheduler.__file__).parent
    for path in root.rglob("*.py"):
        layer, source = path.relative_to(root).parts[0], path.read_text(encoding="utf-8")
        banned = {"cli": "$^", "planning": "Warning:|fairshift ", "rules": "Warning:|fairshift "}.get(
            layer, "Warning:"
        )
        nodes = ast.walk(ast.parse(source)) if re.search(banned, source) else ()
        texts = (
            node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)
        )
        assert not [text for text in texts if text and re.search(banned, text)], path


def test_hours_far_from_a_contract_are_not_called_a_wish(home):
    home("employee edit Bo --contract-hours 40")
    said = home(f"solve {WEEK} {EARLY}").out
    assert "Far from their due hours" in said and "wish" not in said.lower()


def test_a_report_with_many_figures_loses_none_of_them_at_80_columns(home):
    home("employee edit Ada --pay 12.50")
    home("premium add x1.5 --over 8 --per week")
    home("rating add Ada Night 8")
    home("rule add off --who Bo --days 2027-01-05 --strength should")
    home.set(night="22:00-05:00")
    home(f"solve {WEEK} {EARLY} --publish")
    said = words("\n".join(plain(home("report"))))
    assert all(heading in said for heading in ("Wishes met", "Overtime", "Cost", "Satisfaction"))
    assert "between 22:00 and 05:00" in said


def test_ranges_leave_out_night_workers_and_count_what_earlier_rosters_left():
    day, night = Tally(shifts=5, nights=1), Tally(shifts=4, nights=4)
    assert ranges([day, day, night])[1] == "Apart from those who work only nights, everybody has 1 night."
    made = contracted()
    people = [replace(one, balance=(one.due_hours or 0) - one.hours + 1) for one in made.people]
    said = roster_ranges(replace(made, people=people))[0]
    assert said == "With earlier rosters, everybody is within 1 hour of their due hours."


def test_explain_says_what_is_not_proven_and_a_verbose_solve_names_its_solver(home):
    assert re.search(r"Solved by [\w-]+ in [\d.]+ s\.", home(f"solve {WEEK} {EARLY} --verbose").err)
    shown = words(home(f"explain {EARLY} --time-limit 0.1").out)
    assert "These counts, and how tidy each week is, are not proven to be the best possible." in shown


@pytest.mark.parametrize(
    ("made", "among"),
    [
        (roster([place(shift(), "Ada")]), ""),
        (roster([], [gap(shift())]), ", among rosters that fill as many places"),
        (roster([], about={"Ada": {"reserve": True}}), ", among rosters that use reserves as little"),
        (roster([], replanned=True), ", among rosters that make as few changes"),
    ],
)
def test_a_bound_is_claimed_only_among_rosters_that_do_as_well_on_what_came_first(made, among):
    assert conditions(made).startswith(
        f"The lowest score cannot be above 0{among}. That is proven of the lowest score alone."
    )


def test_the_bound_on_a_load_holds_only_among_rosters_that_fill_as_many_places():
    made = roster([], settings=replace(BERLIN, fairness="burden"), status="feasible", bound=Decimal(1))
    assert conditions(made).startswith(
        "The heaviest load cannot be below 99%, among rosters that fill as many places."
    )
