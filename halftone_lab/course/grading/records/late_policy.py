"""Define the deadline and the late penalty."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta


@dataclass(frozen=True)
class LatePolicy:
    """The deadline and the late penalty. The gradebook stores it under these field names."""

    due: str = ""  # in ISO form, with its offset from UTC
    daily: float = 0  # percent of what a lesson is out of, for each day or part of a day
    cap: float = 100  # the largest penalty, in percent of what a lesson is out of

    def in_zone(self, time: datetime) -> datetime:
        """Express `time` in the deadline's time zone. A time that has no zone is taken to be in it.

        >>> policy = LatePolicy("2026-10-05T23:59-04:00")
        >>> [f"{policy.in_zone(datetime.fromisoformat(t)):%d %H:%M}" for t in ("20261006T02Z", "20261006T02")]
        ['05 22:00', '06 02:00']
        """
        zone = datetime.fromisoformat(self.due).tzinfo
        return time.astimezone(zone) if time.tzinfo else time.replace(tzinfo=zone)

    def days(self, time: datetime) -> int:
        """Return how many days late `time` is, rounded up. The deadline's whole minute is still on time.

        >>> policy = LatePolicy("2026-10-05T23:59+00:00")
        >>> [policy.days(datetime(2026, 10, *t)) for t in ((5, 23, 59, 59), (6,), (6, 23, 59), (7,))]
        [0, 1, 1, 2]
        """
        over = self.in_zone(time).replace(second=0, microsecond=0) - datetime.fromisoformat(self.due)
        return max(0, math.ceil(over / timedelta(days=1)))

    def cost(self, days: float, score: float, out_of: float) -> float:
        """Return the points deducted from one lesson. This is never more than the lesson's score."""
        return min(score, out_of * min(days * self.daily, self.cap) / 100)


def with_zone(due: str, stored: str = "") -> str:
    """Give a deadline its time zone, if it has none.

    If it repeats the `stored` deadline, it keeps that one's zone. Otherwise it gets this computer's.

    >>> with_zone("2026-10-05T23:59", stored="2026-10-05T23:59+05:30")
    '2026-10-05T23:59+05:30'
    """
    time = datetime.fromisoformat(due)
    if time.tzinfo:
        return due
    if stored and datetime.fromisoformat(stored).replace(tzinfo=None) == time:
        return stored
    return time.astimezone().isoformat(timespec="minutes")
