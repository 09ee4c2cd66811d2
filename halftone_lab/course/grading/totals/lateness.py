"""How lateness is charged: how many days late an attempt is, and what each day costs."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from halftone_lab.course.grading.identity.roster import Roster
from halftone_lab.course.grading.records.attempts import Attempt, latest
from halftone_lab.course.grading.records.scores import LessonScore
from halftone_lab.course.grading.systems import system_named
from halftone_lab.course.grading.totals.match_attempts import Person


@dataclass(frozen=True)
class LatePolicy:
    """What lateness costs, in percent of a lesson's points."""

    due: str = ""  # in ISO form and local time
    daily: float = 0  # for each day that has begun
    cap: float = 100

    def days(self, time: datetime) -> int:
        """Days late. The whole of the last minute is on time.

        >>> policy = LatePolicy("2026-10-05T23:59")
        >>> [policy.days(datetime(2026, 10, *t)) for t in ((5, 23, 59, 59), (6,), (6, 23, 59), (7,))]
        [0, 1, 1, 2]
        """
        over = time.replace(second=0, microsecond=0) - datetime.fromisoformat(self.due)
        return max(0, math.ceil(over / timedelta(days=1)))

    def cost(self, days: float, row: LessonScore) -> float:
        return min(row.score or 0, row.max_score * min(days * self.daily, self.cap) / 100)


def days_late(
    attempt: Attempt, person: Person, policy: LatePolicy, roster: Roster | None
) -> tuple[float, bool, str]:
    """The days, whether they are a guess, and the evidence."""
    if attempt.late is False:
        return 0, False, ""
    time, made = datetime.fromisoformat(attempt.time) if attempt.time else None, attempt.made_at
    if not time and roster and person.member and roster.system == attempt.system:
        exported = system_named(roster.system).received(roster, person.member)
        # The export tells of the last attempt, unless it is older than that.
        if (
            exported
            and attempt in latest(person.attempts)
            and not (made and made > exported + timedelta(hours=1))
        ):
            time = exported
    if time:
        return policy.days(time), False, f"{attempt.system} received it on {time:%Y-%m-%d at %H:%M}"
    days, evidence = (
        (policy.days(made), [f"the zip was made on {made:%Y-%m-%d at %H:%M}"]) if made else (0, [])
    )
    if attempt.late:
        days, evidence = max(days, 1), [f"{attempt.system} marked it late without saying when", *evidence]
    return days, True, ", and ".join(evidence)
