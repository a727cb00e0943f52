"""Which answer counts where several speak of one shift."""

from datetime import UTC, date, datetime

import pytest

from scheduler.domain.records import Availability, Employee, Job
from scheduler.domain.settings import Settings
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace
from scheduler.period.availability import IF_NEED_BE, NO, YES, Windows
from scheduler.period.situation import Situation

MONDAYS = Period(date(2027, 1, 4), date(2027, 1, 11))


def said(available, day, first=0, last=24, **more):
    end = datetime(2027, 1, day + last // 24, last % 24)
    return Availability(
        employee="Ada", start=datetime(2027, 1, day, first), end=end, available=available, **more
    )


def answers(windows, **job):
    """About a job from 09:00 to 17:00 on 4 and on 11 January."""
    day = Job(
        id="day",
        name="Day",
        start=datetime(2027, 1, 4, 9),
        end=datetime(2027, 1, 4, 17),
        repeat="weekly",
        **job,
    )
    workplace = Workplace(
        settings=Settings(timezone="Europe/Berlin"),
        employees=(Employee(name="Ada"),),
        jobs=(day,),
        availability=tuple(windows),
    )
    situation = Situation(workplace=workplace, period=MONDAYS, as_of=datetime(2026, 12, 1, tzinfo=UTC))
    return Windows(workplace, MONDAYS).answers(situation.whole_timetable)[0].tolist()


@pytest.mark.parametrize(
    ("windows", "expected"),
    [
        ([said("no", 4, repeat="weekly"), said("yes", 11)], [NO, YES]),
        ([said("no", 4, repeat="weekly"), said("yes", 11, 8, 18)], [NO, YES]),
        ([said("no", 4, repeat="weekly"), said("yes", 11, 8, 12)], [NO, NO]),
        ([said("no", 4, repeat="weekly"), said("if need be", 11)], [NO, IF_NEED_BE]),
        ([said("no", 4, repeat="weekly"), said("yes", 11, job="Day")], [NO, YES]),
        ([said("no", 4, repeat="weekly", job="Day"), said("yes", 11, job="Day")], [NO, YES]),
        (
            [said("yes", 4, repeat="weekly"), said("no", 4, 9, 12, repeat="weekly"), said("yes", 11, 9, 12)],
            [NO, YES],
        ),
        ([said("yes", 4, repeat="weekly"), said("no", 11)], [YES, NO]),
        ([said("yes", 4, repeat="weekly"), said("if need be", 11)], [YES, IF_NEED_BE]),
        ([said("yes", 11), said("no", 11, 12, 13)], [YES, NO]),
    ],
)
def test_a_dated_answer_wins_over_a_repeating_one_and_otherwise_a_no_wins(windows, expected):
    assert answers(windows) == expected


def test_somebody_is_available_for_need_by_the_hour_if_any_shift_of_it_fits():
    windows = [said("yes", 4, 10, 14), said("yes", 11, 10, 13)]
    assert answers(windows, shortest=240, longest=480) == [YES, NO]
