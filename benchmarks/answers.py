"""Checks an answer file against its problem file, with none of Fairshift's code."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any


class WrongAnswer(Exception):
    """An answer breaks a rule, or claims something that is not so."""


def checked_scores(problem: dict[str, Any], answer: dict[str, Any]) -> list[int]:
    """Everybody's satisfaction, lowest first. Empty for an answer with no allocation."""
    ratings, holders = problem["satisfaction"], answer["assignment"]
    if holders is None:
        if answer["status"] not in ("infeasible", "unknown"):
            raise WrongAnswer(f"the status is {answer['status']}, but there is no allocation")
        return []
    if len(holders) != len(ratings[0]) or not set(holders) <= set(range(len(ratings))):
        raise WrongAnswer("not every job has a person")
    bundles: list[list[int]] = [[] for _ in ratings]
    for job, person in enumerate(holders):
        bundles[person].append(job)
    for one, other in problem.get("conflicts", []):
        if holders[one] == holders[other]:
            raise WrongAnswer(f"person {holders[one]} has the conflicting jobs {one} and {other}")
    for person, bundle in enumerate(bundles):
        for fault in _faults(problem, person, bundle):
            raise WrongAnswer(f"person {person} {fault}")
    scores = sorted(sum(row[job] for job in bundle) for row, bundle in zip(ratings, bundles, strict=True))
    status, value, bound = answer["status"], answer["value"], answer["bound"]
    if value != scores[0] or bound < value or (status == "optimal" and bound > value):
        raise WrongAnswer(f"{scores[0]} is reported as {status}, with value {value} and bound {bound}")
    return scores


def check_agreement(answers: list[dict[str, Any]]) -> None:
    """No answer to a problem may have proven impossible what another has found."""
    best = max((answer["value"] for answer in answers if answer["value"] is not None), default=None)
    if best is None:
        return
    for answer in answers:
        if answer["status"] == "infeasible" or (answer["bound"] is not None and answer["bound"] < best):
            raise WrongAnswer(f"{best} was found, but also {answer['status']} with bound {answer['bound']}")


def _faults(problem: dict[str, Any], person: int, bundle: list[int]) -> Iterator[str]:
    if any(problem["satisfaction"][person][job] is None for job in bundle):
        yield "has a barred job"
    spans = sorted(problem["intervals"][job] for job in bundle) if "intervals" in problem else []
    if any(begins < ends for (_, ends), (begins, _) in pairwise(spans)):
        yield "has overlapping jobs"
    if (
        "budget" in problem
        and sum(problem["effort"][person][job] for job in bundle) > problem["budget"][person]
    ):
        yield "is over budget"
    if len(bundle) > problem.get("max_jobs", len(bundle)):
        yield "has too many jobs"
