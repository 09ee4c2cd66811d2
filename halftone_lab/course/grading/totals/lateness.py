"""Work out how many days late each of a student's lessons is."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from halftone_lab.course.grading.identity.roster import Roster
from halftone_lab.course.grading.records.attempts import Attempt, latest
from halftone_lab.course.grading.records.decisions import Decision
from halftone_lab.course.grading.records.late_policy import LatePolicy
from halftone_lab.course.grading.records.people import Person
from halftone_lab.course.grading.systems import system_named

_CLOCK_ERROR = timedelta(hours=1)  # how far a student's clock may be ahead of the learning system's


@dataclass(frozen=True, order=True)
class Lateness:
    """How late one attempt is, and the evidence for that. The least late sorts first."""

    days: int = 0
    estimated: bool = False  # no learning system gives a time that is certainly this attempt's
    # "received" (the system's time), "flagged" (the system's late label), "made" (the student's clock) or "".
    evidence: str = ""
    time: str = ""  # when it was received or made, in the deadline's time zone


def policy_for(person: Person, policy: LatePolicy, roster: Roster | None) -> LatePolicy:
    """Return the class's policy, with the deadline moved if the roster gives this student an extension."""
    if not (policy.due and roster and person.member):
        return policy
    until = system_named(roster.system).extension(roster, person.member)
    if until is None or not policy.days(until):  # an extension never brings the deadline forward
        return policy
    return replace(policy, due=policy.in_zone(until).isoformat(timespec="minutes"))


def lateness_of(attempt: Attempt, person: Person, policy: LatePolicy, roster: Roster | None) -> Lateness:
    """Return how late an attempt is, by the best evidence there is.

    That is the time in the download, then the time in the roster, and then the time when the zip was made.
    """

    def by(time: datetime, evidence: str, estimated: bool) -> Lateness:
        return Lateness(policy.days(time), estimated, evidence, f"{policy.in_zone(time):%Y-%m-%d %H:%M}")

    if attempt.late is False:  # the system knows the deadline, and any extension
        return Lateness()
    if attempt.time:
        return by(datetime.fromisoformat(attempt.time), "received", estimated=False)
    if exported := _time_in_roster(attempt, person, policy, roster):
        # The roster has one time for each student. If they handed in twice, the roster may have been
        # exported in between, so the last attempt may have come later than this.
        handed_in_twice = sum(each.system == attempt.system for each in person.uploads) > 1
        return by(exported, "received", estimated=handed_in_twice)
    estimate = by(attempt.made_at, "made", estimated=True) if attempt.made_at else Lateness(estimated=True)
    return replace(estimate, days=max(estimate.days, 1), evidence="flagged") if attempt.late else estimate


def _time_in_roster(
    attempt: Attempt, person: Person, policy: LatePolicy, roster: Roster | None
) -> datetime | None:
    """Return the roster's time of the student's last submission, if that can be this attempt."""
    if not (roster and person.member and roster.system == attempt.system):
        return None
    time = system_named(roster.system).received(roster, person.member)
    if time is None or attempt not in latest(person.uploads):
        return None
    made_afterward = attempt.made_at and policy.in_zone(attempt.made_at) > policy.in_zone(time) + _CLOCK_ERROR
    return None if made_afterward else time


def days_charged(lateness: dict[str, Lateness], ruling: Decision | None) -> dict[str, float]:
    """Return the days that are charged in each lesson, given the evidence and the instructor's `ruling`.

    No lesson is charged more days than a ruling says. Only a "late" ruling can add days, and it adds them
    only to the student's latest work.

    >>> lateness = {"one": Lateness(0), "two": Lateness(2)}
    >>> days_charged(lateness, Decision("forgive", "", amount=1))
    {'one': 0, 'two': 1}
    >>> days_charged(lateness, Decision("late", "", amount=3))
    {'one': 0, 'two': 3}
    """
    if ruling is None:
        return {lesson: each.days for lesson, each in lateness.items()}
    days: dict[str, float] = {lesson: min(each.days, ruling.amount) for lesson, each in lateness.items()}
    if ruling.kind == "late" and lateness:
        rank = {lesson: (each.days, each.estimated) for lesson, each in lateness.items()}
        days |= {lesson: ruling.amount for lesson in lateness if rank[lesson] == max(rank.values())}
    return days
