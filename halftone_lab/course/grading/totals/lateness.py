"""Work out how many days late an attempt is, and the penalty for it."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from halftone_lab.course.grading.identity.roster import Roster
from halftone_lab.course.grading.records.attempts import Attempt, latest
from halftone_lab.course.grading.records.scores import LessonScore
from halftone_lab.course.grading.systems import system_named
from halftone_lab.course.grading.totals.match_attempts import Person


# The repr of this class is hashed into the code of each "late" warning, which the gradebook stores when the
# warning is accepted. Its fields are also stored by name. So the class name and the fields must not change.
@dataclass(frozen=True)
class LatePolicy:
    """The deadline and the late penalty."""

    due: str = ""  # in ISO form and local time
    daily: float = 0  # percent of what a lesson is out of, for each day or part of a day
    cap: float = 100  # the largest penalty, in percent of what a lesson is out of

    def days(self, time: datetime) -> int:
        """Return how many days late `time` is, rounded up. The deadline's whole minute is still on time.

        >>> policy = LatePolicy("2026-10-05T23:59")
        >>> [policy.days(datetime(2026, 10, *t)) for t in ((5, 23, 59, 59), (6,), (6, 23, 59), (7,))]
        [0, 1, 1, 2]
        """
        over = time.replace(second=0, microsecond=0) - datetime.fromisoformat(self.due)
        return max(0, math.ceil(over / timedelta(days=1)))

    def cost(self, days: float, row: LessonScore) -> float:
        """Return the points deducted from one lesson. This is never more than the lesson's score."""
        return min(row.score or 0, row.max_score * min(days * self.daily, self.cap) / 100)


def days_late(
    attempt: Attempt, person: Person, policy: LatePolicy, roster: Roster | None
) -> tuple[float, bool, str]:
    """Return the number of days late, whether that is only an estimate, and a description of the evidence.

    The learning system's time is used if the download or the roster has it. Otherwise the days are estimated
    from when the zip was made, and are at least 1 if the system marked the attempt late.
    """
    if attempt.late is False:
        return 0, False, ""
    time, made = datetime.fromisoformat(attempt.time) if attempt.time else None, attempt.made_at
    if not time and roster and person.member and roster.system == attempt.system:
        exported = system_named(roster.system).received(roster, person.member)
        # The roster's time applies only to the last attempt, and only if the roster is not out of date: the
        # zip must not have been made more than an hour after that time.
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
