from dataclasses import replace
from decimal import Decimal

import pytest

from scheduler.domain.verdict import conditions, score_meaning, verdict
from tests.support.rosters import BERLIN, breach, gap, roster, shift

SHARE = replace(BERLIN, fairness="share")
BURDEN = replace(BERLIN, fairness="burden")


def scored(scores, absent=(), carried=0, **fields):
    about = {
        name: {"score": Decimal(score), "counted": name not in absent, "carried": Decimal(carried)}
        for name, score in scores.items()
    }
    return roster([], team=list(scores), about=about, **fields)


FIRST = "and no roster does better without giving up something that comes first."


@pytest.mark.parametrize(
    ("made", "sentence"),
    [
        (scored({"Ada": 31, "Bo": 40}), "The worst off is Ada, with 31, and no roster does better."),
        (
            scored({"Ada": 31, "Bo": 40}, status="feasible", bound=Decimal(33)),
            "The worst off is Ada, with 31, and a longer search could bring that to 33 at best.",
        ),
        (
            scored({"Ada": 31, "Bo": 40}, status="feasible", gaps=[gap(shift())]),
            "The worst off is Ada, with 31, and a longer search could only improve other things.",
        ),
        (
            scored({"Ada": 5, "Bo": 5, "Cy": 10}),
            "The worst off are Ada and Bo, each with 5, and no roster does better.",
        ),
        (scored({"Ada": 5, "Bo": 5}), "Everybody is equally well off, with 5, and no roster does better."),
        (
            scored({"Ada": "62.5", "Bo": 70}, settings=SHARE, status="feasible", bound=Decimal("66.66")),
            "The worst off is Ada, with 62.5% of the most they could get, "
            "and a longer search could bring that to 66.66% at best.",
        ),
        (
            scored({"Ada": 150, "Bo": 170}, carried=80, settings=replace(SHARE, carry_over=1)),
            "The worst off is Ada, with 150 including carry-over, and no roster does better.",
        ),
        (scored({"Ada": 1, "Bo": 9}, replanned=True), f"The worst off is Ada, with 1, {FIRST}"),
        (
            scored({"Ada": 1, "Bo": 9}, settings=replace(BERLIN, law="basic")),
            f"The worst off is Ada, with 1, {FIRST}",
        ),
        (
            scored({"Ada": "-4.25", "Bo": 3}, settings=BURDEN),
            f"The worst off is Ada, with a load of 104.25%, {FIRST}",
        ),
        (
            scored({"Ada": -4, "Bo": 3}, settings=BURDEN, status="feasible", bound=Decimal(-1)),
            "The worst off is Ada, with a load of 104%, "
            "and a longer search could bring that to 101% at best.",
        ),
        (
            scored({"Ada": -4, "Bo": 3}, settings=BURDEN, status="feasible", bound=Decimal(100)),
            "The worst off is Ada, with a load of 104%, and a longer search may find a fairer roster.",
        ),
        (
            scored({"Ada": "-2.19", "Bo": 3}, settings=BURDEN, status="feasible", bound=Decimal("-2.18")),
            "The worst off is Ada, with a load of 102.19%, and a longer search could hardly improve on that.",
        ),
        (
            scored({"Ada": -4, "Bo": 3}, settings=BURDEN, status="feasible", bound=Decimal(39)),
            "The worst off is Ada, with a load of 104%, and a longer search may find a fairer roster.",
        ),
        (
            scored({"Ada": 500, "Bo": 510}, status="feasible", bound=Decimal(501)),
            "The worst off is Ada, with 500, and a longer search could hardly improve on that.",
        ),
        (
            scored({"Ada": 0, "Bo": 9}, status="feasible", bound=Decimal(5)),
            "The worst off is Ada, with 0, and a longer search may find a fairer roster.",
        ),
        (
            scored({"Ada": 1, "Bo": 9}, origin="hand", status="feasible", bound=Decimal(1)),
            "The worst off is Ada, with 1, but this roster was changed by hand, "
            "so nothing is proven about it.",
        ),
        (
            scored({"Ada": 1, "Bo": 9}, origin="import", status="feasible", bound=Decimal(50)),
            "The worst off is Ada, with 1, but this roster was imported, so nothing is proven about it.",
        ),
        (
            scored({"Ada": 0}, absent=["Ada"]),
            "Nobody can take a shift of this period, so there are no scores to compare.",
        ),
    ],
)
def test_the_verdict_says_what_is_proven_in_one_sentence(made, sentence):
    assert verdict(made) == sentence


def test_the_conditions_name_all_that_came_first():
    fields = {"replanned": True, "status": "feasible", "bound": Decimal(2), "unmet": (breach(),)}
    assert conditions(scored({"Ada": 1, "Bo": 9}, **fields)) == (
        "The lowest score cannot be above 2, among rosters that make as few changes and keep the rules and "
        "wishes equally well. That is proven of the lowest score alone. "
        "It is not proven that no roster does better on what comes before it."
    )
    assert not conditions(scored({"Ada": 1, "Bo": 9}, origin="hand"))


@pytest.mark.parametrize("lowest", [0, 5])
def test_somebody_who_is_away_is_never_the_worst_off(lowest):
    said = verdict(scored({"Away": 0, "Bo": lowest, "Cy": 10}, absent=["Away"]))
    assert said.startswith(f"The worst off is Bo, with {lowest},")


def test_a_reserve_is_never_the_worst_off():
    said = verdict(roster([], about={"Ada": {"reserve": True}}))
    assert said.startswith("The worst off is Bo, with 0,")
    assert said.endswith(FIRST)


def test_a_wide_tie_stays_short():
    said = verdict(scored({f"P{index}": 5 for index in range(100)} | {"Top": 6}))
    assert said.startswith("The worst off are P0, P1, P2, P3 and 96 more, each with 5,")


def test_carry_over_is_mentioned_only_once_something_is_carried():
    settings = replace(BERLIN, carry_over=4)
    assert "carried" not in score_meaning(scored({"Ada": 5}, settings=settings))
    assert "carried" in score_meaning(scored({"Ada": 5}, carried=2, settings=settings))
