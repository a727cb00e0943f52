"""The best roster of a small workplace, by trying all of them. It is written from the manual alone.

It is given what the period asks of each person, which has tests of its own: their working days, due hours,
fair parts and claims.
"""

from collections import Counter
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from math import ceil, floor

from scheduler.period.fair_parts import NIGHTS, WEEKENDS, fair_parts_of
from scheduler.period.situation import BEFORE_ALL, Situation
from scheduler.planning.solving.problem import problem_of
from solver.run import Run
from tests.planning.table_rules import TableRule, Work, has_person, hours
from tests.planning.workplaces import DAY, PERIOD, at, utc

STEPS = (
    "missing", "broken", "open", "changes", "strain", "contracts", "reserve", "wishes", "optional", "extra",
    "sharing",
)  # fmt: skip


class BruteForce:
    """`nearby` are the published rosters; `as_of` makes some of their places in the period history."""

    def __init__(self, workplace, nearby=(), as_of=None):
        self.workplace, self.settings, self.people = workplace, workplace.settings, workplace.employees
        self.week_start = 0 if self.settings.week_start == "monday" else 6
        self.known = {day for period in (PERIOD, *(roster.period for roster in nearby)) for day in period}
        self.work = {job.id: Work.of(job) for job in workplace.jobs}
        self.everything = [one for one in self.work.values() if one.days[0] in self.known]
        self.inside = [one for one in self.everything if one.days[0] in PERIOD]
        self.jobs = [one for one in self.inside if not (as_of and one.start < as_of)]
        coming = {day for one in self.jobs for day in one.days}
        self.undecided = {day for day in PERIOD if day in coming or not as_of or utc(at(day)) >= as_of}
        places = [place for roster in nearby for place in roster.places]
        self.settled = [place for place in places if self.work[place.shift.job] not in self.jobs]
        self.held = {
            (place.employee, self.work[place.shift.job]) for place in places if place not in self.settled
        }
        self.given = Situation(workplace=workplace, period=PERIOD, as_of=as_of or BEFORE_ALL, nearby=nearby)
        self.rows = {person: row for row, person in enumerate(self.people)}
        for name in ("fixed", "pins", "costs", "can_take", "liking", "minimum", "problem"):
            setattr(self, name, cache(getattr(self, name)))
        self.rules = [TableRule(rule, self) for rule in workplace.rules]

    def rated(self, person, job, column, default, dated=True):
        for day, cell in product(
            (job.start.date(), job.start.weekday(), None)[not dated :], (job.id, job.name)
        ):
            for rating in self.workplace.ratings:
                applies = (rating.employee, rating.job, rating.day) == (person.name, cell, day)
                if applies and getattr(rating, column) is not None:
                    return getattr(rating, column)
        return default if getattr(job, column) is None else getattr(job, column)

    def liking(self, person, work, dated=True):
        return self.rated(person, work.job, "satisfaction", Decimal(5), dated)

    def is_employed(self, person, day):
        return (person.first_day or date.min) <= day <= (person.last_day or date.max)

    def leave(self, person):
        return [row for row in self.workplace.leave if row.employee == person.name]

    def is_away_for(self, person, work):
        employed = all(self.is_employed(person, day) for day in work.days)
        return not employed or any(
            row.start < work.job.end and work.job.start < row.end for row in self.leave(person)
        )

    def is_away_on(self, person, day):
        return not self.is_employed(person, day) or any(row.start.date() == day for row in self.leave(person))

    def is_absent(self, person, day):
        """They are away, or a day of their working week has no work for them, or leave rules it all out."""
        if day not in self.known or self.is_away_on(person, day) or day not in PERIOD:
            return day in self.known and self.is_away_on(person, day)
        work = [one for one in self.inside if day in one.days]
        if not any(self.is_suited(person, one, dated=False) for one in work):
            return self.is_open(person, day)
        return all(
            any(r.start < one.job.end and one.job.start < r.end for r in self.leave(person)) for one in work
        )

    def problem(self):
        return problem_of(self.given, Run())

    def answer(self, person, work):
        """What the person's availability says."""
        rows, job = [row for row in self.workplace.availability if row.employee == person.name], work.job
        whole = [row for row in rows if row.end - row.start == DAY]

        def inside(*answers):
            reached = job.start
            for row in sorted((row for row in rows if row.available in answers), key=lambda row: row.start):
                reached = max(reached, row.end) if row.start <= reached else reached
            return reached >= job.end or any(
                r.available in answers and r.start.date() == work.days[0] for r in whole
            )

        for row in rows:
            overlaps = (
                row.start.date() == work.days[0]
                if row in whole
                else row.start < job.end and job.start < row.end
            )
            if row.available == "no" and overlaps:
                return "no"
        offers = [row for row in rows if row.available != "no"]
        if inside("yes") or not any(
            row.start.date() in work.days[: 1 if row in whole else 9] for row in offers
        ):
            return "yes"
        return "if need be" if inside("yes", "if need be") else "no"

    def is_kept_off(self, person, work, dated=True):
        return any(
            one.rule.rule == "off"
            and not one.weight
            and has_person(one.rule.who, person)
            and one.days_of(work)
            for one in self.rules
            if dated or one.rule.days.weekdays or not (one.rule.days.ranges or one.rule.first_day)
        )

    def is_suited(self, person, work, dated):
        skilled = set(work.job.skills) <= set(person.skills)
        return (
            skilled and self.liking(person, work, dated) != "no" and not self.is_kept_off(person, work, dated)
        )

    def can_take(self, person, work):
        available = not self.is_away_for(person, work) and self.answer(person, work) != "no"
        return available and self.is_suited(person, work, dated=True)

    def is_open(self, person, day):
        return self.given.presence[self.rows[person]].is_open(day)

    def is_present(self, person, day):
        return self.is_open(person, day) and not self.is_absent(person, day)

    def weeks(self):
        first = date(2027, 3, 22) if self.week_start == 0 else date(2027, 3, 21)
        return [[first + DAY * (7 * week + n) for n in range(7)] for week in range(2)]

    def part(self, person, week, days):
        present = sum(day in days and self.is_present(person, day) for day in week)
        return Fraction(present, sum(self.is_open(person, day) for day in week) or 1)

    def share(self, rule, by_liking=False):
        return fair_parts_of(self.given).share(rule, by_liking)

    def contract_missed(self, person, new):
        """Whole hours beyond "less than their longest shift from what is due", for each length of shift."""
        given = self.given.hours[self.rows[person]]
        before = [place.shift.hours for place in self.past(person) if self.given.ledger.worked(place)]
        lengths = sorted({*before, *(one.paid for one in self.inside if self.can_take(person, one))} - {0})
        if given.due is None or not lengths or not self.undecided:
            return 0
        if len(lengths) > 4:
            lengths = [lengths[at * (len(lengths) - 1) // 3] for at in range(4)]

        def counts_as(paid):
            return max([lengths[0], *(one for one in lengths if one <= paid)])

        def up_to(length, shifts):
            return 3600 * sum(one for one in shifts if counts_as(one) <= length)

        own = [*before, *(one.paid for one in new)]
        most = given.contracted + Fraction(person.max_overtime) * given.weeks
        most = ceil(3600 * max(most, Fraction(person.min_hours_per_week or 0) * given.weeks)) - 1
        least = 0 if person.reserve else floor(3600 * (given.due - counts_as(max(own, default=0)))) + 1
        misses = [up_to(one, own) - max(most + 3600 * one, up_to(one, before)) for one in lengths]
        return sum(ceil(max(0, miss) / Fraction(3600)) for miss in [*misses, least - 3600 * sum(own)])

    def unshared(self, person, new):
        """Nights and weekends outside the rounding of their part, squared; and weekends that round it up."""
        cost = 0
        for rule in (NIGHTS, WEEKENDS) if self.settings.fairness == "burden" else ():
            share = self.share(rule, by_liking=True)
            if share.is_compared[self.rows[person]]:
                before, worked = TableRule(rule, self).had(person, new, self.fixed(person))
                left, more = share.target(self.rows[person]) - before, worked - before
                weight = 4 + round(-8 * min(0, left))
                cost += weight * max(0, floor(left) - more, more - max(0, ceil(left))) ** 2
                if rule is WEEKENDS and left > 0:
                    cost += min(3, ceil(4 * (ceil(left) - left))) * max(0, more - floor(left)) ** 2
        if self.settings.fairness == "burden" and not all(one.reserve for one in self.rows):
            cost += 32 * self.doubled(person, new)
        return cost

    def doubled(self, person, new):
        """Each 10 hours beyond a full day, squared, in what meets the 11 hours from the end of a shift."""
        if (self.settings.rest_hours if person.rest_hours is None else person.rest_hours) >= 11:
            return 0
        cost, kept = 0, self.fixed(person)
        works = [[one for one in work if hours(one.end - one.start) < 14] for work in (new, kept, self.jobs)]
        for end in {one.end for one in (*works[1], *works[2])}:
            own, fixed, others = (
                [one for one in work if end <= one.end and hours(one.start - end) < 11] for work in works
            )
            if any(one.start >= end for one in (*fixed, *others)):
                room = max(10, *(one.paid for one in (*others, *fixed))) - sum(one.paid for one in fixed)
                cost += ceil(Fraction(max(0, sum(one.paid for one in own) - max(0, room)), 10)) ** 2
        return cost

    def minimum(self, person, week):
        """In whole minutes."""
        part = self.part(person, self.weeks()[week], self.known)
        return Fraction(floor(Fraction(person.min_hours_per_week or 0) * part * 60), 60)

    def longest_job(self, person):
        return max((min(24, one.paid) for one in self.inside if self.can_take(person, one)), default=0)

    def pins(self, person):
        pinned = {pin.job for pin in self.workplace.pins if pin.employee == person.name}
        return frozenset(
            one for one in self.jobs if one.job.id in pinned and not self.is_away_for(person, one)
        )

    def past(self, person):
        return [
            place for place in self.settled if place.employee == person.name and place.shift.day in PERIOD
        ]

    def fixed(self, person):
        return [self.work[place.shift.job] for place in self.settled if place.employee == person.name]

    def keeps_budget(self, person, new):
        cost = sum(Fraction(self.rated(person, one.job, "effort", one.paid)) for one in new)
        if person.budget is None or not cost:
            return True
        weeks = Fraction(len(PERIOD), 7) if self.settings.budget_per == "week" else 1
        return cost + sum(place.effort for place in self.past(person)) <= Fraction(person.budget) * weeks

    def keeps_conflicts(self, person, new):
        past = [self.work[place.shift.job] for place in self.past(person)]
        return not any(
            row.job in (a.job.id, a.job.name) and row.other_job in (b.job.id, b.job.name)
            for row, pair in product(self.workplace.conflicts, [*combinations(new, 2), *product(new, past)])
            for a, b in (pair, pair[::-1])
        )

    def keeps_time(self, person, new):
        fixed = self.fixed(person)
        rest = self.settings.rest_hours if person.rest_hours is None else person.rest_hours
        pairs = [*combinations(new, 2), *product(new, fixed)]
        if any(hours(max(a.start - b.end, b.start - a.end)) < rest for a, b in pairs):
            return False
        for week in self.weeks() if person.max_hours_per_week else ():
            if worked(new, week) and worked([*new, *fixed], week) > person.max_hours_per_week:
                return False
        if not person.max_days_in_a_row:
            return True
        old, length = {one.days[0] for one in fixed}, person.max_days_in_a_row + 1
        days = old | {one.days[0] for one in new}
        windows = ({day + DAY * n for n in range(length)} for day in days)
        return not any(window <= days and not window <= old for window in windows)

    def costs(self, person, new):
        """What one person's jobs cost on each step, or None if they break a rule that forbids work."""
        checks = (self.keeps_time, self.keeps_budget, self.keeps_conflicts)
        if not (
            all(self.can_take(person, one) for one in new) and all(keeps(person, new) for keeps in checks)
        ):
            return None
        cost = Counter(strain=sum(self.answer(person, one) == "if need be" for one in new))
        for rule in self.rules:
            sizes = rule.personal(person, new)
            if sizes[True] and not rule.weight:
                return None
            cost["wishes" if rule.weight else "broken"] += sizes.total() * (rule.weight or 1)
        reserves = [one for one in self.people if one.reserve]
        rate = Fraction(person.pay or 0) if all(one.pay for one in reserves) else 1
        cost["reserve"] = sum(one.paid for one in new) * rate * person.reserve
        missed = self.contract_missed(person, new)
        for index, week in enumerate(self.weeks() if person.min_hours_per_week else ()):
            missed += ceil(max(0, self.minimum(person, index) - worked([*new, *self.fixed(person)], week)))
        cost["contracts"], cost["sharing"] = missed**2, self.unshared(person, new)
        return cost

    def team_costs(self, roster):
        """The musts' total size and the wishes by account, or None if a rule that forbids work is broken."""
        pairs = list(zip(self.people, roster, strict=True))
        crews = {w: {p for p, new in pairs if w in new or w in self.fixed(p)} for w in self.everything}
        broken, wishes = 0, Counter()
        for rule in self.rules:
            for (account, forbids), size in rule.of_team(crews).items():
                if rule.weight:
                    wishes[account] += size * rule.weight
                elif forbids and size:
                    return None
                else:
                    broken += size
        return broken, wishes

    def bundles(self, person):
        subsets = (frozenset(s) for size in range(len(self.jobs) + 1) for s in combinations(self.jobs, size))
        return [new for new in subsets if self.pins(person) <= new and self.costs(person, new) is not None]

    def rosters(self):
        found = [()]
        for person in self.people:
            longer = ((*roster, new) for new in self.bundles(person) for roster in found)
            found = [roster for roster in longer if all(self.has_room(roster, one) for one in roster[-1])]
        return found

    def has_room(self, roster, work):
        return sum(work in new for new in roster) <= max(work.job.people, work.job.max_people or 0)

    def total(self, person, new):
        return sum(self.liking(person, one) for one in new) + sum(p.satisfaction for p in self.past(person))

    def burden(self, person, work):
        effort = Fraction(self.rated(person, work.job, "effort", work.paid))
        return int(3600 * effort) * (2000 - int(100 * min(10, self.liking(person, work))))

    def score(self, person, new, best):
        if self.settings.fairness == "burden":
            before = (
                int(3600 * p.effort) * (2000 - int(100 * min(10, p.satisfaction))) for p in self.past(person)
            )
            total = sum(before) + sum(self.burden(person, one) for one in new)
            return Decimal(self.problem().scales[self.rows[person]].score(-total)) / 100
        if self.settings.fairness == "points":
            return self.total(person, new)
        return Decimal(10000 * self.total(person, new) // best) / 100 if best else 100

    def changes(self, roster):
        return len(
            self.held - {(p.name, one) for p, new in zip(self.people, roster, strict=True) for one in new}
        )

    def penalties(self, roster):
        """The `STEPS` before the scores, or None for a roster that is not valid."""
        team = self.team_costs(roster)
        if team is None:
            return None
        cost = Counter(broken=team[0])
        for person, new in zip(self.people, roster, strict=True):
            cost.update(self.costs(person, new))
            team[1][person] += self.costs(person, new)["wishes"]
        for one in self.jobs:
            job, filled = one.job, sum(one in new for new in roster)
            least = 0 if job.optional else min(job.people, 1 if job.min_people is None else job.min_people)
            cost["missing"] += job.priority * max(0, least - filled)
            cost["optional" if job.optional else "open"] += job.priority * max(0, job.people - filled)
            cost["extra"] += max(0, filled - job.people)
        claims = self.problem().model.claims
        cost["changes"], cost["wishes"] = self.changes(roster), 0
        for account, size in team[1].items():
            claim = (
                0 if claims is None else claims[self.rows[account]] if account in self.rows else max(claims)
            )
            cost["wishes"] += size * (size + 2 * int(claim))
        return tuple(cost[step] for step in STEPS)

    def is_counted(self, person):
        """Whether they have worked, or could take a job that the pins of others leave."""

        def could_take(work):
            roster = [self.pins(one) if one != person else frozenset([work]) for one in self.people]
            crews = {
                w: {p for p, new in zip(self.people, roster, strict=True) if w in new or w in self.fixed(p)}
                for w in self.everything
            }
            musts = [rule for rule in self.rules if not rule.weight]
            crowded = any(rule.of_team(crews)[rule.rule.id, True] for rule in musts)
            return self.has_room(roster, work) and not crowded and self.may_hold(person, work, musts)

        return not person.reserve and bool(
            self.past(person) or self.pins(person) or any(map(could_take, self.jobs))
        )

    def may_hold(self, person, work, musts):
        def fits(one):
            return self.costs(one, frozenset([work])) is not None

        others = [
            one for one in self.people if one != person and fits(one) and self.has_room([[work]] * 2, work)
        ]
        return fits(person) and all(
            any(has_person(rule.rule.other, one) for one in others)
            for rule in musts
            if rule.rule.rule == "with" and rule.days_of(work) and has_person(rule.rule.who, person)
        )

    def compare(self, roster):
        """The roster's rank and the best rank: the penalties negated, then the sorted scores."""
        valid = {one: found for one in self.rosters() if (found := self.penalties(one)) is not None}
        allowed = min(map(self.changes, valid)) + self.settings.max_changes
        valid = {one: found for one, found in valid.items() if self.changes(one) <= allowed}
        bests = [max(self.total(person, new) for new in self.bundles(person)) for person in self.people]
        counted = [self.is_counted(person) for person in self.people]
        if self.settings.fairness == "burden":  # there is no load without a fair part
            counted = [
                one and bool(scale.rate) for one, scale in zip(counted, self.problem().scales, strict=True)
            ]

        def rank(one):
            parts = zip(self.people, one, bests, counted, strict=True)
            scores = sorted(self.score(person, new, best) for person, new, best, counts in parts if counts)
            return (*(-penalty for penalty in valid[one]), *scores)

        taken = {(place.employee, place.shift.job) for place in roster.places}
        found = tuple(
            frozenset(one for one in self.jobs if (p.name, one.job.id) in taken) for p in self.people
        )
        assert found in valid
        least = min(valid.values())
        return rank(found), max(rank(one) for one in valid if valid[one] == least)

    def pins_hold(self):
        pins = [self.pins(person) for person in self.people]
        return (
            all(self.has_room(pins, one) for one in self.jobs)
            and all(self.costs(person, self.pins(person)) is not None for person in self.people)
            and self.team_costs(pins) is not None
        )


def worked(work, days):
    return sum(one.paid_on(days[0], days[-1]) for one in work)
