import re
from html.parser import HTMLParser

from scheduler.exporting import html_file
from scheduler.exporting.audience import OPEN, RosterCopy
from scheduler.exporting.html_file import timelines
from tests.support.rosters import AWKWARD, contracted, gap, place, roster, shift, small, ward


class Page(HTMLParser):
    def __init__(self, copy):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html_file.render(copy).decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text.strip())

    def styles(self, name):
        return [attributes["style"] for _, attributes in self.tags if attributes.get("class") == name]


def test_the_page_has_the_grid_reasons_verdict_and_bound():
    page = Page(RosterCopy(small(status="feasible", bound=22)))
    assert {"draft", "Mon 4 Jan to Sun 10 Jan 2027", "22:00-06:00", "Ward A", "1 open"} <= set(page.texts)
    assert "needs a nurse: Bo is on leave." in page.texts
    assert "The worst off is Bo, with 9, and a longer search may find a fairer roster" in " ".join(page.texts)
    assert "The lowest score cannot be above 22" in " ".join(page.texts)
    assert page.styles("bar lowest") == ["width: 40.91%"]
    assert page.styles("bound") == ["left: 100.0%"] * 2


def test_the_page_has_counts_breaches_and_notes_and_speaks_of_load():
    page = Page(RosterCopy(contracted()))
    assert {"Paid hours", "15.5", "+3.5", "1 of 2", "124%", "1 optional", "Reserve"} <= set(page.texts)
    assert {"Ada asked for Monday off.", "Night, Sat 9 Jan:", "Keys are at the gate."} <= set(page.texts)
    assert "score" not in " ".join(page.texts[page.texts.index("Everybody") : -3]).lower()
    assert page.styles("bar lowest") == ["width: 100.0%"]


def test_a_roster_changed_by_hand_shows_no_bound():
    assert Page(RosterCopy(small(origin="hand", status="feasible", bound=99))).styles("bound") == []


def test_the_page_needs_nothing_else():
    page = Page(RosterCopy(ward(30)))
    links = {attributes.get(name) for _, attributes in page.tags for name in ("src", "href")}
    assert links == {None, "#open", "#counts", "#fairness", "#timelines"}
    assert "url(" not in "".join(page.texts)


def test_names_stay_text():
    names = [*AWKWARD, '"></script><i>', "{{ 7 * 7 }}"]
    page = Page(RosterCopy(ward(names, jobs=names[-3:])))
    assert set(names) <= set(page.texts)
    assert not {"r", "i"} & {tag for tag, _ in page.tags}


def test_a_notice_board_copy_does_not_speak_of_figures():
    text = html_file.render(RosterCopy(small(), notice_board=True)).decode().lower()
    assert not re.findall("satisfaction|score|worst off|leave|budget", text)


def test_only_irregular_days_get_a_timeline():
    assert [timeline.day.day for timeline in timelines(RosterCopy(ward(6)))] == [6]


def test_a_timeline_places_jobs_by_the_clock_and_keeps_open_ones_apart():
    places = [place(shift("A", 0, 8.5, 1.5), "Ada"), place(shift("B", 0, 10, 2), "Ada")]
    [timeline] = timelines(RosterCopy(roster(places, [gap(shift("C", 0, 9, 2)), gap(shift("D", 0, 10, 1))])))
    assert timeline.ticks == [(0, "08:00"), (25, "09:00"), (50, "10:00"), (75, "11:00")]
    assert [(holder, [(bar.left, bar.width) for bar in bars]) for holder, bars in timeline.rows] == [
        ("Ada", [(12.5, 37.5), (50, 50)]),
        (OPEN, [(25, 50)]),
        (OPEN, [(50, 25)]),
    ]
