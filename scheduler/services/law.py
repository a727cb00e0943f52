"""The packs of rules, and audits of what was published and worked."""

from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

from scheduler import limits
from scheduler.cells.typed import reading
from scheduler.domain.packs import Pack, is_of_pack, known_pack, pack
from scheduler.domain.roster import Roster
from scheduler.domain.time import Period, runs_of
from scheduler.errors import FairshiftError
from scheduler.exporting.audit_file import WRITERS
from scheduler.files.atomic import write_atomically
from scheduler.period import published
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import kinds
from scheduler.rules.audit import Audit, audit
from scheduler.rules.kinds import sentence
from scheduler.rules.warnings import against_forced_work, jobs_against_the_law
from scheduler.schema.listing import today
from scheduler.services.rosters import days_asked, pick
from scheduler.storage.database import open_database
from scheduler.storage.store import Store


def chosen_pack(path: Path, name: str | None) -> Pack:
    """The pack of that name, which needs no database, or else the one in force."""
    if name is not None:
        with reading(name, "NAME"):
            return pack(known_pack(name))
    with open_database(path) as db, db.read() as store:
        return pack(store.settings().law)


def sentences_of(law: Pack) -> list[str]:
    """Each of its rules in English."""
    return [sentence(rule, Vocabulary((), ())) for rule in law.rules]


def law_warnings(path: Path) -> list[str]:
    """A sentence for each job that nobody could take under the pack in force, and each such pattern."""
    with open_database(path) as db, db.read() as store:
        workplace = store.workplace()
    day = today(workplace.settings.zone)
    patterns = (text for _, id, text in against_forced_work(workplace, day) if is_of_pack(id))
    return [*jobs_against_the_law(workplace, workplace.jobs, day), *patterns]


def audit_of(store: Store, first: date | None, last: date | None, law: str | None = None) -> Audit:
    """An end that is not given is that of the rosters. `law` is a pack in place of the one in force.

    A rota that was only imported counts too, where nothing is published for its days.
    """
    asked, workplace = days_asked(first, last), store.workplace()
    if law is not None:
        with reading(law, "--law"):
            workplace = replace(workplace, settings=replace(workplace.settings, law=known_pack(law)))
    rosters = _in_force(store)
    periods = sorted(days for days in rosters if days.overlaps(asked))
    if not (periods or (first and last)):
        raise FairshiftError(
            "No roster is published or imported for those days, so there is nothing to audit. "
            "Publish one, or bring in a rota with `fairshift import FILE --as roster`."
        )
    period = Period(first or periods[0].first, last or periods[-1].last)
    if len(period) > limits.PERIOD_DAYS:
        raise FairshiftError(
            f"An audit covers at most {limits.PERIOD_DAYS:,} days, and {period} has {len(period):,}. "
            "Choose fewer with --from and --to."
        )
    whole = Period(min(one.first for one in [period, *periods]), max(one.last for one in [period, *periods]))
    near = whole.widened(published.reach(workplace) + kinds.reach(workplace) + 7)
    parts = [_part(pick(store, rosters[days]), days) for days in sorted(rosters) if days.overlaps(near)]
    return audit(workplace, parts, period)


def _in_force(store: Store) -> dict[Period, int]:
    """Runs of days, each with the number of its published roster, or else of the newest imported draft."""
    imported = [one for one in store.headings("draft") if one.origin == "import"]
    numbers = {day: one.number for one in (*imported, *store.headings("published")) for day in one.period}
    return {days: numbers[days.first] for days in runs_of(numbers, numbers.get)}


def _part(roster: Roster, days: Period) -> Roster:
    return replace(
        roster,
        period=days,
        places=tuple(place for place in roster.places if place.shift.day in days),
        gaps=tuple(gap for gap in roster.gaps if gap.shift.day in days),
        need=tuple(part for part in roster.need if part.day in days),
    )


def write_audit(found: Audit, now: datetime, path: Path) -> list[str]:
    """Writes the file for an inspector. Returns a sentence for anything that it could not show."""
    if not (writer := WRITERS.get(path.suffix.lower())):
        raise FairshiftError(
            f"An audit is written as .html or .pdf, and {path} is neither. For programs use --json."
        )
    content, cautions = writer(found, now)
    write_atomically(path, content)
    return cautions
