"""A roster's page and the site's page in a real browser, which is started once for all of them."""

import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from scheduler.exporting import html_file, site_page
from scheduler.exporting.audience import RosterCopy
from tests.support.rosters import AWKWARD, MONDAY, contracted, place, roster, shift, ward

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(BROWSER is None, reason="needs Chromium")

PHONE, DESK = 360, 1200
BO = "<b>Bo</b>"
TEAM = ward([*AWKWARD, "x" * 80])
# Frames give the pages a phone's width, which a headless window does not go down to.
LOOK = """<pre></pre><script>
addEventListener("load", () => {
  const seen = Array.from(document.querySelectorAll("iframe"), (frame) => {
    const page = frame.contentDocument, choice = page.getElementById("person");
    const texts = (query) => [...page.querySelectorAll(query)]
      .filter((each) => each.offsetHeight).map((each) => each.textContent);
    const look = () => ({
      names: texts(".grid tbody th"), jobs: texts(".grid .job, .crew").length, days: texts(".day h3"),
      today: texts(".day.today h3, th.today"), weeks: texts(".week h2"), changes: texts(".changes li"),
      warned: texts("#not-today").length > 0,
      fits: [page.documentElement, ...page.querySelectorAll("section")]
        .every((each) => each.scrollWidth <= each.clientWidth + 12 * (each.className === "week")),
    });
    const opened = look();
    choice.selectedIndex = [...choice.options].findIndex((option) => option.text === "<b>Bo</b>");
    choice.dispatchEvent(new Event("change"));
    const chosen = look();
    page.getElementById("earlier")?.click();
    return [frame.name, { opened, chosen, earlier: look() }];
  });
  document.querySelector("pre").textContent = JSON.stringify(Object.fromEntries(seen));
});
</script>"""


def site(now):
    """Two weeks, in the second of which Bo has taken Ada's Friday, as a browser shows them at `now`."""
    first, team = MONDAY.replace(day=11), ["Ada", BO, "x" * 80]
    old = roster(
        [place(shift(day=day, first=first), team[day % 2]) for day in range(7)], team=team, first=first
    )
    new = replace(
        old,
        number=2,
        places=tuple(replace(one, employee=BO) if one.shift.day.day == 15 else one for one in old.places),
    )
    versions = [site_page.Version(roster([place(shift(), BO)], team=team)), site_page.Version(new, [old])]
    clock = f"<script>Date = class extends Date {{ constructor() {{ super('{now}'); }} }}</script>"
    return site_page.render(versions, {}).decode().replace("<body>", "<body>" + clock)


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    """What each page shows when it is opened, with Bo chosen, and with earlier days shown too."""
    folder, thursday = tmp_path_factory.mktemp("browser"), "2027-01-13T23:30:00Z"  # in Berlin
    pages = {
        "roster": (PHONE, html_file.render(RosterCopy(TEAM)).decode()),
        "figures": (PHONE, html_file.render(RosterCopy(contracted())).decode()),
        "phone": (PHONE, site(thursday)),
        "desk": (DESK, site(thursday)),
        "later": (PHONE, site("2027-03-01T12:00:00Z")),
    }
    frames = [
        f'<iframe name="{name}" width="{width}" srcdoc="{html.escape(page)}"></iframe>'
        for name, (width, page) in pages.items()
    ]
    (folder / "all.html").write_text('<meta charset="utf-8">' + "".join(frames) + LOOK, "utf-8")
    flags = ["--headless", "--disable-background-networking", f"--user-data-dir={folder}/u"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)  # root has no sandbox
    command = [BROWSER, *flags, "--dump-dom", (folder / "all.html").as_uri()]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, check=True).stdout
    return json.loads(html.unescape(re.search(r"<pre>(.+?)</pre>", shown)[1]))


def test_every_page_fits_its_screen(seen):
    assert [name for name, looks in seen.items() if not all(look["fits"] for look in looks.values())] == []


def test_a_rosters_page_filters_by_person(seen):
    opened, chosen = seen["roster"]["opened"], seen["roster"]["chosen"]
    assert set(opened["names"]) == {person.name for person in TEAM.people} | {"Open places"}
    assert (opened["jobs"], chosen["names"], chosen["jobs"]) == (22, [BO], TEAM.people[1].jobs)


def test_the_site_opens_on_the_workplaces_today(seen):
    phone, desk = seen["phone"]["opened"], seen["desk"]["opened"]
    assert (phone["days"][0], phone["today"], phone["names"]) == ("Thu 14 Jan", ["Thu 14 Jan"], [])
    assert (desk["weeks"], desk["today"]) == (["Mon 11 Jan to Sun 17 Jan 2027"], ["Thu 14 Jan"] * 2)
    assert (len(desk["names"]), desk["warned"]) == (3, False)
    assert seen["phone"]["earlier"]["days"][0] == "Mon 4 Jan"


def test_the_site_shows_one_person_their_jobs_and_changes(seen):
    opened, chosen = seen["phone"]["opened"], seen["phone"]["chosen"]
    assert (opened["jobs"], len(opened["changes"])) == (4, 2)
    assert (chosen["jobs"], chosen["changes"]) == (3, [f"{BO} now has Fri 15 Jan, Early, 06:00-14:00."])


def test_after_the_last_roster_the_site_says_so_and_shows_the_last_week(seen):
    later = seen["later"]["opened"]
    assert (later["warned"], later["today"], len(later["days"])) == (True, [], 7)
