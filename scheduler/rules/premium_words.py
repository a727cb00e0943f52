"""A premium in a manager's words."""

from scheduler.domain.records import Premium
from scheduler.period.pay import CONTRACT
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import words


def sentence(premium: Premium, vocabulary: Vocabulary) -> str:
    """'Everybody gets 2.00 more an hour from 22:00 to 06:00.'"""
    who, amount = words.subject(premium.who, vocabulary), premium.rate[1:]
    several = not who.startswith("everybody") and len(premium.who.words) > 1
    text = f"{who.replace('everybody', 'Everybody', who.startswith('everybody'))} get{'s' * (not several)} "
    text += f"{amount} times their pay" if premium.rate.startswith("x") else f"{amount} more an hour"
    text += f" for {words.some_jobs(premium.jobs)}" * bool(premium.jobs.words) + words.on_days(premium.days)
    text += f" from {premium.hours.replace('-', ' to ')}" * bool(premium.hours)
    if premium.over:
        beyond = "their contract's hours" if premium.over == CONTRACT else f"{premium.over} hours"
        text += f" once they have worked {beyond} in a {premium.per}"
    return f"{text}."
