"""Made-up rotas, drawn in many layouts with titles, totals, merged cells, keys and notes in odd places.

Each is read exactly or refused.
"""

import random
from dataclasses import dataclass, field
from datetime import date, timedelta

import pytest

from scheduler.cells.sheet import Area, Sheet
from scheduler.errors import FairshiftError
from tests.support.importer import BERLIN, Importer

# Some are also months, weekdays or words for off.
FIRST = ["Ada", "Bo", "Cy", "Di", "May", "Jan", "Sam", "Mo", "April", "Al", "Sun", "Max", "Zoë", "Fay", "Do"]
LAST = ["Berg", "Day", "March", "O'Neil", "Long", "Ito", "de Vries", "Knight", "Bank", "Ward"]
SHIFTS = {"Early": (6, 14), "Late": (14, 22), "Night": (22, 6), "Office": (9, 17)}
HOURS = [
    lambda start, end: f"{start:02}:00-{end:02}:00",
    lambda start, end: f"{start:02}00 - {end:02}00",
    lambda start, end: f"{start}-{end}",
    lambda start, end: f"{start % 12}{'ap'[start > 12]}m to {end % 12}{'ap'[end > 12]}m",
]
GERMAN = ["Mo", "Di", "Mi", "Do", "Fr", "Sa", "So"]
HEADINGS = [  # each gives the lines of headings for one day
    lambda day: [str(day)],
    lambda day: [f"{day:%a} {day.day} {day:%b %Y}"],
    lambda day: [f"{day:%d.%m.%Y}"],
    lambda day: [f"{day:%a}", f"{day:%d/%m/%Y}"],
    lambda day: [f"{day:%m/%d/%Y}", f"{day:%A}"],
    lambda day: [f"{day:%A}", f"{day.day} {day:%b}"],
    lambda day: [f"{day:%a} {day.day}"],
    lambda day: [f"{GERMAN[day.weekday()]} {day:%d.%m.}"],
    lambda day: [str(day.day), f"{day:%a}"[0]],
    lambda day: [f"{day:%a}"],
]
NOTES = ["All swaps must be agreed first.", "Printed 2 Dec 2026", "Checked by the manager", "Page 1 of 1"]


@dataclass
class Drawing:
    rng: random.Random
    rows: list = field(default_factory=list)
    merged: list = field(default_factory=list)

    def __post_init__(self):
        rng = self.rng
        whole = rng.random() < 0.6
        self.names = [
            f"{one} {rng.choice(LAST)}" if whole else one for one in rng.sample(FIRST, rng.randint(2, 7))
        ]
        first = date(2027, 1, 4) + timedelta(rng.choice([0, 0, 3, 21, 25, 56, 357]))
        self.days = [first + timedelta(step) for step in range(rng.choice([5, 7, 7, 14, 21]))]
        self.shifts = rng.sample(list(SHIFTS), rng.randint(1, 4))
        idle = self.names[-1] if len(self.names) > 3 and self.chance(0.3) else None
        self.work = {
            (name, day): rng.choice([*self.shifts, *self.shifts, None, None, "leave"])
            for name in self.names
            for day in self.days
            if name != idle
        }
        for name in self.names[:2]:
            self.work[name, self.days[0]], self.work[name, self.days[-1]] = self.shifts[0], self.shifts[-1]
        self.hours, self.heading = rng.choice(HOURS), rng.choice(HEADINGS)
        self.key = []
        rng.choice([self.by_people, self.by_people, self.by_people, self.by_shifts, self.as_list])()
        self.decorate()

    def chance(self, share=0.5):
        return self.rng.random() < share

    def timed(self, shift):
        return self.hours(*SHIFTS[shift])

    def weeks(self):
        return (
            [self.days[at : at + 7] for at in range(0, len(self.days), 7)]
            if self.chance(0.3)
            else [self.days]
        )

    def head(self, corner, days, spread=1, after=()):
        lines = list(zip(*map(self.heading, days), strict=True))
        named = self.rng.randrange(len(lines))
        return [
            [
                *(corner if at == named else [""] * len(corner)),
                *(cell for text in line for cell in [text, *[""] * (spread - 1)]),
                *(after if at == named else ()),
            ]
            for at, line in enumerate(lines)
        ]

    def by_people(self):
        rng, style = self.rng, self.rng.choice(["codes", "codes", "hours", "named", "in and out"])
        off, leave = rng.choice(["", "", "OFF", "-"]), rng.choice(["AL", "A/L", "Holiday"])
        left = [
            *["No."] * self.chance(0.3),
            rng.choice(["Name", "Staff", ""]),
            *rng.sample(["Role", "Hrs", "Phone"], rng.randrange(4)),
        ]
        right, turned = (
            rng.sample(["Total", "Notes"], rng.randrange(3)),
            style != "in and out" and self.chance(0.2),
        )
        left, right = (["Date"], []) if turned else (left, right)
        sections, totals, spread = (
            self.chance(0.3) and not turned,
            self.chance(0.4),
            1 + (style == "in and out"),
        )
        if style == "codes":
            meanings = {shift[0] + "F" * (shift == "Office"): shift for shift in self.shifts}
            one_cell = self.chance()
            self.key = [
                [f"{code} = {shift} {self.timed(shift)}"] if one_cell else [code, shift, self.timed(shift)]
                for code, shift in meanings.items()
            ]

        def cells(shift):
            if shift in (None, "leave"):
                return [leave if shift else off, *[""] * (spread - 1)]
            if style == "in and out":
                return [f"{hour:02}:00" for hour in SHIFTS[shift]]
            text = {"codes": shift[0] + "F" * (shift == "Office"), "hours": self.timed(shift)}.get(style)
            return [(text or f"{shift} {self.timed(shift)}") + " (swap with a friend)" * self.chance(0.05)]

        for days in [self.days] if turned else self.weeks():
            self.rows += self.head(left, days, spread, right)
            if spread > 1:
                self.rows.append([*[""] * len(left), *["In", "Out"] * len(days)])
            for number, name in enumerate(self.names):
                if sections and number in (0, 2):
                    self.rows.append([*[""] * (left[0] == "No."), ["KITCHEN", "", "Front of house"][number]])
                beside = {
                    "No.": str(number + 1),
                    "Role": "Cook",
                    "Hrs": "30",
                    "Phone": f"0700 9001{number}",
                    "Total": "40",
                    "Notes": "ask first" * (number == 1),
                }
                own = [cell for day in days for cell in cells(self.work.get((name, day)))]
                self.rows.append([*(beside.get(one, name) for one in left), *own, *map(beside.get, right)])
                self.rows += [[]] * self.chance(0.05)
            if totals:
                counts = [cell for _ in days for cell in [str(rng.randint(1, 5)), *[""] * (spread - 1)]]
                self.rows.append([rng.choice(["Total", "On duty"]), *[""] * (len(left) - 1), *counts])
            self.rows += [[]] * rng.randrange(3)
        if turned:
            self.turn()

    def by_shifts(self):
        self.work = {key: shift for key, shift in self.work.items() if shift != "leave"}
        turned, between = self.chance(), self.rng.choice([", ", " / ", "\n", " & "])
        for days in [self.days] if turned else self.weeks():
            self.rows += self.head(["Date" if turned else "Shift"], days)
            for shift in self.shifts:
                crews = ([name for name in self.names if self.work.get((name, day)) == shift] for day in days)
                self.rows.append([f"{shift} {self.timed(shift)}", *map(between.join, crews)])
            if self.chance(0.3):
                self.rows.append(["Notes", *("delivery due" * self.chance(0.3) for _ in days)])
            self.rows += [[]] * (not turned)
        if turned:
            self.turn()

    def as_list(self):
        columns = self.rng.sample(["Name", "Date", "Start", "End", "Shift", "Notes"], 6)
        columns = [one for one in columns if one not in ("Shift", "Notes") or self.chance()]
        self.work = {key: shift for key, shift in self.work.items() if shift in SHIFTS}
        self.rows.append(columns)
        for (name, day), shift in sorted(self.work.items(), key=lambda item: item[0][::-1]):
            start, end = (f"{hour}:00" for hour in SHIFTS[shift])
            cells = {"Name": name, "Date": str(day), "Start": start, "End": end, "Shift": shift, "Notes": ""}
            self.rows.append([cells[column] for column in columns])

    def turn(self):
        width = max(map(len, self.rows))
        self.rows = [
            list(row) for row in zip(*(row + [""] * (width - len(row)) for row in self.rows), strict=True)
        ]

    def decorate(self):
        rng, width = self.rng, max(map(len, self.rows))
        first = self.days[0]
        titles = ["Oak House rota", f"Week commencing {first.day} {first:%B %Y}", rng.choice(NOTES)]
        above = [[title] for title in titles if self.chance(0.4)] + [[]] * rng.randrange(2)
        key = [["Key"]] * self.chance() + self.key if self.key else []
        below = [[]] + [[note] for note in NOTES if self.chance(0.15)]
        place = rng.choice(["below", "below", "above", "beside"])
        if place == "beside":
            self.rows += [[] for _ in range(len(key) - len(self.rows))]
            for row, more in zip(self.rows, key, strict=False):
                row += [""] * (width + 1 - len(row)) + more
        else:
            above, below = ([*key, [], *above], below) if place == "above" else (above, [[], *key, *below])
        indent = rng.choice([0, 0, 1, 2])
        self.rows = [[""] * indent + row for row in (*above, *self.rows, *below)]
        width = max(map(len, self.rows))
        for number, row in enumerate(self.rows):
            is_across = row[indent:] in ([title] for title in (*titles, "KITCHEN", "Front of house"))
            self.merged += [Area(number, indent, number, width - 1)] * (is_across and self.chance())
            row += [""] * (width - len(row))

    def damage(self):
        """One slip that must not lose a shift: a heading or a name that is missing, or mistyped."""
        wanted = self.rng.choice([self.heading(self.days[2]), [self.names[0]]])
        found = [(row, at) for row in self.rows for at, cell in enumerate(row) if cell == wanted[0]]
        for row, at in found[:1] if len(wanted) == 1 and self.is_grid_of_people else ():
            row[at] = "" if wanted[0] in self.names else self.rng.choice(["", "??"])

    @property
    def is_grid_of_people(self):
        return "leave" in self.work.values()


def verdict(seed):
    drawing, take = Drawing(random.Random(seed)), Importer()
    if is_damaged := seed % 10 == 0:
        drawing.damage()
    sheet = Sheet("a.xlsx", drawing.rows, "workbook", "Sheet1", merged=drawing.merged)
    try:
        take("a.xlsx", sheet, kind="roster", first_day=str(drawing.days[0]))
    except FairshiftError as error:
        return "damaged" if is_damaged else "refused", str(error)
    read = {
        (name, shift.day, (shift.start.astimezone(BERLIN).hour, shift.end.astimezone(BERLIN).hour))
        for name, shift in take.staffing.places
    }
    read |= {(one.person, one.day, "leave") for one in take.staffing.absences}
    drawn = {(name, day, SHIFTS.get(shift, shift)) for (name, day), shift in drawing.work.items() if shift}
    people = set(take.rows("employees", "name"))
    strangers = people - set(drawing.names)
    lost = set(drawing.names) - people if drawing.is_grid_of_people else set()
    wrong = (read ^ drawn) | strangers | lost | ({take.staffing.period.last} - {drawing.days[-1]})
    return ("misread", f"{sorted(map(str, wrong))[:4]}\n{take.said}") if wrong else ("right", "")


@pytest.mark.parametrize(
    "first", [0, 60, 5400, 5520, 6240, 6600, 20000, 30720, 31020, 41040, 42120, 71940, 81480]
)
def test_a_rota_in_any_layout_is_read_exactly_or_refused(first):
    verdicts = {seed: verdict(seed) for seed in range(first, first + 60)}
    assert not {seed: why for seed, (word, why) in verdicts.items() if word == "misread"}
    assert sum(word == "refused" for word, _ in verdicts.values()) <= len(verdicts) // 8
