"""The site and a roster's page in a real browser, from a server on loopback, with the clock set."""

import io
import os
import shutil
import threading
from dataclasses import replace
from datetime import datetime
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

from scheduler.domain.time import DAY
from scheduler.exporting import html_file
from scheduler.exporting.audience import RosterCopy
from scheduler.storage.store import Store
from tests.exporting.test_wall import home
from tests.support.rosters import AWKWARD, BERLIN, MONDAY, contracted, place, roster, shift, ward

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(BROWSER is None, reason="needs Chromium")
expect.set_options(timeout=60_000)

PHONE, DESK = {"width": 360, "height": 640}, {"width": 1200, "height": 800}
TEAM = ["Ada", "Bo", "Cy", "Di"]


class Host(SimpleHTTPRequestHandler):
    """Like many hosts, it gives a file's time and nothing on caching."""

    def log_message(self, *_):
        pass


class Site:
    """Publishes, exports, and opens the page as staff do."""

    def __init__(self, cli, shelf, page, address):
        self._cli, self.shelf, self.address, self.page = cli, shelf, address, page

    def publish(self, *rosters, now="2027-01-01 09:00"):
        for one in rosters:
            self.shelf.save(one, publish=True)
        self._cli(f"export --site site --as-of '{now}'")

    def open(self, size=PHONE, now="2027-01-04 05:00", who=None, file=""):
        self.page.set_viewport_size(size)
        self.page.clock.set_fixed_time(datetime.fromisoformat(now).replace(tzinfo=BERLIN.zone))
        self.page.goto(self.address + file)
        if who:
            self.page.select_option("#person", label=who)

    def at_both_sizes(self, now="2027-01-04 05:00", who="Everybody"):
        for size in (PHONE, DESK):
            self.page.goto("about:blank")
            self.open(size, now, who)
            yield size

    def texts(self, query, first_screen=False):
        """Of the elements that are shown."""
        script = """(all, first) => all
            .filter((one) => one.checkVisibility())
            .filter((one) => !first || one.getBoundingClientRect().bottom <= innerHeight)
            .map((one) => one.innerText.replace(/\\s+/g, " ").trim())"""
        return self.page.locator(query).evaluate_all(script, first_screen)

    def fits(self):
        return self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    """One page and one host for all tests. Each has its own path, and so its own cache and chosen name."""
    host = partial(Host, directory=tmp_path_factory.getbasetemp())
    with ThreadingHTTPServer(("127.0.0.1", 0), host) as server, sync_playwright() as playwright:
        threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
        with playwright.chromium.launch(executable_path=BROWSER) as browser:
            page = browser.new_page(timezone_id="America/Los_Angeles")
            page.set_default_timeout(120_000)
            address, errors = f"http://127.0.0.1:{server.server_port}/", []
            page.on("pageerror", lambda error: errors.append(error))
            page.on("request", lambda sent: sent.url.startswith(address) or errors.append(sent.url))
            yield page, address, errors
        server.shutdown()


@pytest.fixture
def site(cli, shelf, tab, tmp_path):
    page, address, errors = tab
    errors.clear()
    yield Site(cli, shelf, page, f"{address}{tmp_path.name}/site/")
    assert errors == []


def week(holders=TEAM, first=MONDAY):
    """An Early on each of the first days."""
    places = [place(shift(day=day, first=first), name) for day, name in enumerate(holders)]
    return roster(places, team=TEAM, first=first)


@pytest.mark.parametrize("exported_between", [False, True])
def test_after_two_swaps_all_four_see_their_change_on_the_first_screen_until_it_has_passed(
    site, exported_between
):
    site.publish(week())
    (site.publish if exported_between else partial(site.shelf.save, publish=True))(
        week(["Bo", "Ada", "Cy", "Di"])
    )
    site.publish(week(["Bo", "Ada", "Di", "Cy"]))
    site.open()
    assert len(site.texts("#changes li", first_screen=True)) == 8
    for name, lost, gained in zip(TEAM, (4, 5, 6, 7), (5, 4, 7, 6), strict=True):
        site.page.select_option("#person", label=name)
        told = {
            (" now has " in line, int(line.split(" Jan")[0][-1])) for line in site.texts("#changes li", True)
        }
        assert told == {(False, lost), (True, gained)}
    site.open(DESK, "2027-01-06 13:59", "Everybody")
    assert (len(site.texts("#changes li")), len(site.texts(".grid .new, .grid .gone"))) == (4, 4)
    site.open(DESK, "2027-01-07 14:00")
    assert site.texts("#changes, .new, .gone") == []


def test_a_swap_that_staff_never_saw_is_not_announced(site):
    site.publish(week())
    site.shelf.save(week(["Bo", "Ada", "Cy", "Di"], MONDAY), publish=True)
    site.shelf.publish(1)
    site.publish(week(first=MONDAY + 7 * DAY))
    for _ in site.at_both_sizes():
        assert (site.texts("#changes, .new, .gone"), len(site.texts(".week"))) == ([], 2)


def test_the_newest_roster_shows_when_the_page_is_opened_again_or_comes_back_into_view(site):
    site.publish(week())
    os.utime("site/index.html", (1e9, 1e9))  # so old that a browser keeps it for years
    site.open(who="Ada")
    site.page.goto("about:blank")
    site.publish(week(["Bo", "Ada"]))
    site.page.goto(site.address)
    expect(site.page.locator("#now")).to_contain_text("Next: Tue 5 Jan")
    site.publish(week(["Bo", "Cy", "Ada"]))
    site.page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(site.page.locator("#now")).to_contain_text("Next: Wed 6 Jan")


def test_at_two_in_the_morning_the_running_shift_and_its_crew_are_first(site):
    night, call = shift("Night", 6, 22, people=2), shift("Call", 4, 8, 96)
    places = [place(night, "Ada"), place(night, "Bo", slot=1), place(call, "Cy")]
    site.publish(roster(places, team=TEAM), week(first=MONDAY + 7 * DAY))
    for _ in site.at_both_sizes("2027-01-11 02:00"):
        assert site.texts(".crew", True)[:2] == ["Call 08:00-08:00 +4d Cy", "Night 22:00-06:00 Ada, Bo"]
        site.page.select_option("#person", label="Bo")
        assert site.texts("#now > *", True) == [
            *("Now, since Sun 10 Jan", "Night 22:00-06:00 Ada, Bo", "Also on then: Cy"),
            *("Next: Tue 12 Jan", "Early 06:00-14:00 Bo", "Also on then: Cy"),
        ]
        assert site.texts(".day.today h3, th.today") == ["Mon 11 Jan"]
        assert site.texts(".today .free, .own .free")[0] == "Off after 06:00"


def test_with_ones_own_name_chosen_a_phone_tells_who_else_is_on_and_who_is_off(site, cli):
    for name in TEAM:
        cli(f"employee add {name}")
    cli("leave add Cy 2027-01-04 2027-01-04")
    site.publish(roster([place(shift(), "Ada"), place(shift("Late", 0, 14), "Bo")], team=TEAM))
    site.open(who="Ada")
    assert site.texts(".today :is(.crew, .off)") == ["Early 06:00-14:00 Ada"]
    site.page.click(".today .others")
    assert site.texts(".today :is(.crew, .off)")[1:] == ["Late 14:00-22:00 Bo", "Off: Cy, Di"]
    site.page.goto(site.address)
    assert site.page.locator("#person :checked").inner_text() == "Ada"


def test_a_week_of_30_people_prints_on_one_sheet_with_its_time_also_after_changes(site):
    made = home(30, days=14)
    swapped = {"Person 001": "Person 002", "Person 002": "Person 001"}
    places = [replace(one, employee=swapped.get(one.employee, one.employee)) for one in made.places]
    site.publish(made)
    site.publish(replace(made, places=tuple(places)), now="2027-01-02 16:45")
    for size in site.at_both_sizes():
        if size is DESK:
            site.page.evaluate("print = () => {}; 0")
            site.page.locator(".print").last.click()
        sheets = [
            one.extract_text()
            for one in PdfReader(io.BytesIO(site.page.pdf(prefer_css_page_size=True))).pages
        ]
        assert len(sheets) == (1 if size is DESK else 2)
        assert all("Sat 2 Jan 2027 at 16:45" in text and "Person 029" in text for text in sheets)
        assert "Mon 11 Jan to" in sheets[-1]


def test_a_calendar_can_be_downloaded_and_its_address_copied(site):
    site.publish(week())
    for _ in site.at_both_sizes(who="Bo"):
        site.page.click("#calendars summary")
        address = site.address + "calendars/Bo.ics"
        assert site.texts("#calendars code") == [address]
        assert site.page.get_by_role("link", name="Subscribe").get_attribute("href") == address.replace(
            "http", "webcal"
        )
        site.page.get_by_role("button", name="Copy the address").click()
        assert (site.page.evaluate("getSelection().toString()"), site.texts("#calendars button")) == (
            address,
            ["Copied"],
        )
        with site.page.expect_download() as download:
            site.page.get_by_role("link", name="Download").click()
        assert download.value.path().read_bytes() == Path("site/calendars/Bo.ics").read_bytes()


def test_after_ten_years_the_page_has_eight_weeks_and_the_future_and_only_a_year_is_read(site, monkeypatch):
    for weeks in [*range(-520, -60, 20), *range(-60, 2, 2)]:
        first = MONDAY + 7 * DAY * weeks
        site.shelf.save(roster([place(shift(first=first), "Ada")], first=first, days=14), publish=True)
    read, load = [], Store.roster
    monkeypatch.setattr(
        Store, "roster", lambda store, number, *more: read.append(number) or load(store, number, *more)
    )
    site.publish(now="2027-01-06 12:00")
    assert len(set(read)) == 52 // 2 + 1
    site.open(DESK, "2027-01-06 12:00")
    assert len(site.texts(".week")) == 2
    site.page.click("#earlier")
    assert (len(site.texts(".week")), site.texts(".week h2")[0]) == (10, "Mon 9 Nov to Sun 15 Nov 2026")


def test_names_are_in_order_and_told_apart_and_a_day_off_says_so(site):
    crew, early = ["Ann Lee", "Lee", "Mary Ann"], shift(people=3)
    team = ["Nurse 10", "Nurse 2", *crew, "Émile"]
    site.publish(roster([place(early, name, slot=at) for at, name in enumerate(crew)], team=team))
    ordered = ["Ann Lee", "Émile", "Lee", "Mary Ann", "Nurse 2", "Nurse 10"]
    site.open(DESK)
    assert site.page.locator("option").all_inner_texts()[1:] == site.texts(".grid tbody th") == ordered
    site.page.select_option("#person", label="Lee")
    assert site.texts(".grid tbody tr")[0] == "Lee Early 06:00-14:00" + " Off" * 6
    site.page.set_viewport_size(PHONE)
    assert site.texts(".day :is(.crew p, .free)") == ["Ann Lee, Lee, Mary Ann", *["Off"] * 6]


def test_the_site_opens_on_the_workplaces_today_whatever_the_readers_zone(site):
    site.publish(week(), week(first=MONDAY + 7 * DAY))
    site.open(now="2027-01-14 00:30")  # still Wednesday where the browser is
    assert site.texts(".day h3")[0] == "Thu 14 Jan"
    assert (site.texts(".day.today h3"), site.texts("#not-today")) == (["Thu 14 Jan"], [])
    site.page.click("#earlier")
    assert site.texts(".day h3")[0] == "Mon 4 Jan"
    site.page.goto("about:blank")
    site.open(DESK, "2027-01-14 00:30")
    assert site.texts(".week h2") == ["Mon 11 Jan to Sun 17 Jan 2027"]
    assert set(site.texts("th.today")) == {"Thu 14 Jan"} and site.fits()


def test_after_the_last_roster_the_site_says_so_and_shows_the_last_week(site):
    site.publish(week(), week(first=MONDAY + 7 * DAY), now="2028-03-01 12:00")
    site.open(now="2028-03-01 12:00")
    assert (len(site.texts("#not-today")), site.texts(".today"), len(site.texts(".day"))) == (1, [], 7)


def test_every_page_fits_a_phone_and_a_rosters_page_filters_by_person(site):
    team = ward([*AWKWARD, "x" * 80])
    site.publish(team)
    Path("site/team.html").write_bytes(html_file.render(RosterCopy(team)))
    Path("site/figures.html").write_bytes(html_file.render(RosterCopy(contracted())))
    for file in ("", "figures.html", "team.html"):
        site.open(file=file)
        assert site.fits()
    assert set(site.texts(".grid tbody th")) == {one.name for one in team.people} | {"Open places"}
    assert len(site.texts(".grid .job")) == 22
    site.page.select_option("#person", label="<b>Bo</b>")
    assert (site.texts(".grid tbody th"), len(site.texts(".grid .job"))) == (
        ["<b>Bo</b>"],
        team.people[1].jobs,
    )
