"""A small model of grading, which shares no code with the grader. It replays the decisions one by one.

Each lesson has an exercise worth 2 points and a written question. A late day costs 10% of a lesson's points.
"""

import math
from dataclasses import dataclass, field

LESSONS = ("one", "two")


@dataclass(frozen=True)
class Upload:
    number: int
    account: int
    hour: int  # after the first deadline; no two are the same
    work: dict  # lesson -> (the exercise's points, the answer's text)


@dataclass(frozen=True, eq=False)
class Marking:
    upload: int
    lesson: str
    text: str
    points: float
    out_of: float
    personal: bool  # it is not for classmates who wrote the same
    saw: frozenset  # the earlier markings of that answer which the marker had in front of them

    def __deepcopy__(self, memo):
        return self


@dataclass
class Model:
    two_accounts_clash: bool  # a learning system's accounts are different people; folders may not be
    roster: tuple = (7, 8, 9)
    question: float = 4
    deadline: int = 0
    uploads: dict = field(default_factory=dict)
    markings: set = field(default_factory=set)
    decisions: dict = field(default_factory=dict)  # number -> (kind, student or students, value)

    def owners(self):
        """Return each upload's students, and the uploads that are ignored."""
        by_account, by_upload, ignored = {}, {}, set()
        for kind, students, upload in self.decisions.values():
            if kind == "ignore":
                ignored.add(upload)
            elif kind in ("match", "pair") and set(students) <= set(self.roster):
                ignored.discard(upload)
                by_upload.pop(upload, None)
                if kind == "match":
                    by_account[self.uploads[upload].account] = students
                else:
                    by_upload[upload] = students
        decided = {n: by_upload.get(n) or by_account.get(each.account) for n, each in self.uploads.items()}
        owners = {n: decided[n] or (each.account,) for n, each in self.uploads.items()}
        for student in self.roster if self.two_accounts_clash else ():
            alone = [n for n in owners if owners[n] == (student,) and n not in ignored]
            if len({self.uploads[n].account for n in alone}) > 1:
                owners |= {n: () for n in alone if not decided[n]}
        return owners, ignored

    def uploads_of(self, student, lesson):
        owners, ignored = self.owners()
        theirs = [each for n, each in self.uploads.items() if student in owners[n] and n not in ignored]
        return [each for each in theirs if lesson in each.work]

    def last(self, student, *kinds):
        found = [
            (kind, value) for kind, who, value in self.decisions.values() if kind in kinds and who == student
        ]
        return found[-1] if found else (None, None)

    def counted(self, student, lesson):
        uploads = {each.number: each for each in self.uploads_of(student, lesson)}
        counted = max(uploads.values(), key=lambda each: each.hour, default=None)
        for kind, who, upload in self.decisions.values():
            if (kind, who) == ("choose", student) and upload in uploads:
                counted = uploads[upload]
        return counted

    def markings_of(self, student, lesson, text):
        owners, _ = self.owners()
        return {
            m for m in self.markings if student in owners[m.upload] and (m.lesson, m.text) == (lesson, text)
        }

    def mark(self, student, lesson):
        """Return the points of the answer that counts, or None if a marker has to look at it."""
        text = self.counted(student, lesson).work[lesson][1]
        own = self.markings_of(student, lesson, text)
        markings = own or {
            m for m in self.markings if (m.lesson, m.text, m.personal) == (lesson, text, False)
        }
        left = {(m.points, m.out_of) for m in markings if not any(m in other.saw for other in markings)}
        if not own:  # a classmate's mark for the same words serves only if it is out of today's points
            left = {each for each in left if each[1] == self.question}
        points, out_of = left.pop() if len(left) == 1 else (None, None)
        return points if out_of == self.question else None

    def days_by_clock(self, student):
        days = {}
        for lesson in LESSONS:
            if counted := self.counted(student, lesson):
                same = [
                    each
                    for each in self.uploads_of(student, lesson)
                    if each.work[lesson] == counted.work[lesson]
                ]
                days[lesson] = max(0, math.ceil((min(each.hour for each in same) - self.deadline) / 24))
        return days

    def days(self, student):
        by_clock, (kind, ruled) = self.days_by_clock(student), self.last(student, "forgive", "late")
        if kind is None:
            return by_clock
        worst = max(by_clock.values(), default=0)
        return {
            name: ruled if kind == "late" and days == worst else min(days, ruled)
            for name, days in by_clock.items()
        }

    def waiting(self, student):
        """Return the lessons in which a marker has to look at the student's answer."""
        if self.last(student, "add", "set")[0] == "set":
            return []
        return [lesson for lesson in self.days(student) if self.mark(student, lesson) is None]

    def total(self, student):
        """Return the total of a student who is not `waiting`."""
        out_of, (kind, amount) = 2 + self.question, self.last(student, "add", "set")
        if kind == "set":
            return amount * out_of * len(LESSONS)  # the amount is a share of the points
        if not (days := self.days(student)):
            return None
        scores = {name: self.counted(student, name).work[name][0] + self.mark(student, name) for name in days}
        return max(0, sum(max(0, scores[name] - out_of * days[name] / 10) for name in days) + (amount or 0))
