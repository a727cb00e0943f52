"""A plain CP-SAT model of a nurse instance's own rules and cost, to compare Fairshift with."""

from typing import Any

from ortools.sat.python import cp_model

from benchmarks.nurses_instance import Instance, Nurse, Place

_WORKERS = 8  # CP-SAT's full set of strategies, even on fewer cores


def solve(instance: Instance, seconds: float) -> list[Place] | None:
    """The best roster found, or None. Building the model does not count toward the time."""
    model = cp_model.CpModel()
    takes = [_line(model, instance, nurse) for nurse in instance.nurses]
    cost = []
    for (nurse, day, shift), wanted, weight in instance.requests:
        cost.append(weight * (-1 if wanted else 1) * takes[nurse][day][shift])
    for (day, shift), (needed, under, over) in instance.cover.items():
        lacking = model.new_int_var(0, needed, "")
        surplus = sum(line[day][shift] for line in takes) + lacking - needed
        model.add(surplus >= 0)
        cost.append(under * lacking + over * surplus)
    model.minimize(sum(cost))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, _WORKERS
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return [
        (nurse, day, shift)
        for nurse, line in enumerate(takes)
        for day, shift in instance.cover
        if solver.value(line[day][shift])
    ]


def _line(model: cp_model.CpModel, instance: Instance, nurse: Nurse) -> list[list[Any]]:
    """[day][shift]: whether the nurse works it, under all their rules."""
    line = [
        [
            model.new_int_var(0, int(most > 0 and day not in nurse.days_off), "")
            for most in nurse.most_of_shift
        ]
        for day in range(instance.days)
    ]
    works = [model.new_bool_var("") for _ in line]
    for day, today in enumerate(line):
        model.add(sum(today) == works[day])
        for shift, taken in zip(instance.shifts, today, strict=True):
            if shift.barred_next and day + 1 < instance.days:
                model.add(taken + sum(line[day + 1][other] for other in shift.barred_next) <= 1)
        model.add(sum(works[day : day + nurse.most_in_a_row + 1]) <= nurse.most_in_a_row)
        for later in works[day + 1 : day + nurse.least_in_a_row] if day else ():
            model.add(later >= works[day] - works[day - 1])
        for later in works[day + 1 : day + nurse.least_off_in_a_row] if day else ():
            model.add(1 - later >= works[day - 1] - works[day])
    counts = [sum(column) for column in zip(*line, strict=True)]
    for count, most in zip(counts, nurse.most_of_shift, strict=True):
        model.add(count <= most)
    minutes = sum(shift.minutes * count for shift, count in zip(instance.shifts, counts, strict=True))
    model.add_linear_constraint(minutes, nurse.least_minutes, nurse.most_minutes)
    worked_weekends = []
    for weekend in instance.weekends:
        worked_weekends.append(model.new_bool_var(""))
        for day in weekend:
            model.add_implication(works[day], worked_weekends[-1])
    model.add(sum(worked_weekends) <= nurse.most_weekends)
    return line
