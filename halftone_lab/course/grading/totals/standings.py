"""Compute each student's total: choose the attempt for each lesson, and apply penalties and adjustments."""

from dataclasses import dataclass, field, replace

from halftone_lab.course.grading.identity.roster import Roster
from halftone_lab.course.grading.records.attempts import Attempt, latest
from halftone_lab.course.grading.records.decisions import Decision, Doubt
from halftone_lab.course.grading.records.scores import LessonScore
from halftone_lab.course.grading.totals.lateness import LatePolicy, days_late
from halftone_lab.course.grading.totals.match_attempts import Matches, Person, lapsed
from halftone_lab.course.scoring.exercise_score import number

Rows = dict[tuple[str, str], LessonScore]  # by the attempt's key and the lesson


@dataclass
class Standing:
    """One student's lesson scores, late penalty, adjustment and total."""

    person: Person
    rows: list[LessonScore] = field(default_factory=list)  # one for each lesson
    counted: dict[str, Attempt] = field(default_factory=dict)  # lesson -> the attempt that counts
    days_late: float = 0  # the largest over all lessons
    penalty: float = 0  # in points, summed over all lessons
    adjustment: Decision | None = None  # an "add" or "set" decision that changes the total
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def statuses(self) -> set[str]:
        return {row.status for row in self.rows}

    @property
    def out_of(self) -> float:
        return sum(row.max_score for row in self.rows)

    @property
    def earned(self) -> float | None:
        """The points before any penalty or adjustment.

        This is None, and not 0, if any notebook is unreadable or all of them are missing.
        """
        if "unreadable" in self.statuses or self.statuses == {"missing"}:
            return None
        return sum(row.score or 0 for row in self.rows)

    @property
    def total(self) -> float | None:
        """The points after the penalty and adjustment, or None if there is no grade."""
        if self.adjustment and self.adjustment.kind == "set":
            return self.adjustment.amount
        added = self.adjustment.amount if self.adjustment else 0
        return None if self.earned is None else max(0, self.earned - self.penalty + added)

    @property
    def added(self) -> float | None:
        """The points by which the adjustment changed the total, or None if it does not apply."""
        if self.total is None or not self.adjustment:
            return None
        return self.total - (self.earned or 0) + self.penalty

    def doubt(self, kind: str, facts: object, words: str, remedy: str) -> None:
        """Add a warning about this student, unless the same warning has already been added."""
        person = self.person
        numbers = [each.number for each in person.attempts]
        doubt = Doubt(kind, (numbers, facts), f"{person}: {words}", remedy, (person.id,))
        if doubt.code not in (each.code for each in self.doubts):
            self.doubts.append(doubt)


def find_standings(
    matches: Matches, rows: Rows, points: dict[str, float], policy: LatePolicy, decisions: list[Decision]
) -> tuple[list[Standing], list[Doubt]]:
    """Return every student's standing, and the warnings about them.

    `points` maps each lesson that counts to its maximum score.
    """
    doubts, decided = [], {person: list[Decision]() for person in matches.people}
    for decision in decisions:
        if decision.kind in ("choose", "late", "add", "set"):
            if (person := matches.find(decision.students[0])) in decided:
                decided[person].append(decision)
            else:
                doubts.append(lapsed(decision))
    standings, untimed = [], []
    for person, own in decided.items():
        last = {"adjust" if each.kind in ("add", "set") else each.kind: each for each in own}
        standing = Standing(person, adjustment=last.get("adjust"))
        for lesson, out_of in points.items():
            _count(standing, rows, LessonScore(lesson, out_of, "missing"), last.get("choose"))
        if policy.daily and not _charge(standing, rows, policy, matches.roster, last.get("late")):
            untimed.append(person)
        for decision in last.values():
            if new := [each for each in person.attempts if each.number not in decision.known]:
                words = f"{new[-1]} came after decision {decision.number} ({decision.words}), which stands."
                standing.doubt("overtaken", decision.number, words, f"undo {decision.number}")
        if standing.adjustment and standing.total is None:
            words = "there is no score to add to, so the adjustment has no effect."
            standing.doubt("no-score", (), words, "adjust STUDENT --to POINTS --reason TEXT")
        standings.append(standing)
        doubts += standing.doubts
    if untimed:
        text = "No system says when these came, so they are taken to be on time."
        ids = tuple(person.id for person in untimed)
        numbers = [each.number for person in untimed for each in person.attempts]
        doubts.append(Doubt("untimed", numbers, text, "late STUDENT DAYS", ids, tuple(map(str, untimed))))
    return standings, doubts


def _count(standing: Standing, rows: Rows, nothing: LessonScore, choice: Decision | None) -> None:
    """Choose the attempt that counts for one lesson, and add its score to `standing`.

    The instructor's `choice` is used first, and otherwise the last attempt that contains the lesson. The
    student's own attempts are preferred to a partner's. `nothing` is the score of a missing notebook. A
    warning is added if an attempt with different work may be later or could earn more.
    """
    person, lesson = standing.person, nothing.lesson
    held = {each.number: rows.get((each.key, lesson), nothing) for each in person.attempts}
    for attempt in person.attempts:
        if (attempt.key, lesson) not in rows:
            words = f"{attempt} has not been graded for {lesson}."
            standing.doubt("ungraded", (attempt.number, lesson), words, "grade its download again")
    readable = [each for each in person.attempts if held[each.number].found == "found"]
    damaged = [each for each in person.attempts if held[each.number].found == "unreadable"]
    chosen = [each for each in readable + damaged if choice and each.number in choice.attempts]
    own = [each for each in readable if each not in person.hearsay]
    if not (last := latest(chosen or own or readable or damaged or person.attempts)):
        standing.rows.append(nothing)
        return
    counted, row = last[0], held[last[0].number]
    others = [each for each in readable + damaged if each is not counted]
    if others:
        row = replace(row, notes=(f"Of {len(others) + 1} attempts, {counted} counts.", *row.notes))
    standing.rows.append(row)
    standing.counted[lesson] = counted
    best = max(others, key=lambda each: (held[each.number].ceiling, each.content), default=None)
    for other in () if chosen else others:
        theirs = held[other.number]
        if theirs.work == row.work:
            continue
        if theirs.found == "unreadable":
            if other not in latest([counted, other]):
                continue
            why = "cannot be read"
        elif other in latest([counted, other]):
            why = "is a partner's" if other in person.hearsay else "may be the later"
        elif other is best and theirs.ceiling > row.ceiling:
            why = "could earn more"
        else:
            continue
        words = f"{counted} counts, but {other} {why}."
        standing.doubt("attempts", (counted.number, other.number), words, f"choose {other.number}")


def _charge(
    standing: Standing, rows: Rows, policy: LatePolicy, roster: Roster | None, ruling: Decision | None
) -> bool:
    """Apply the late penalty to `standing`. A `ruling` by the instructor overrides the number of days.

    Return False if some work was treated as on time only because there is no reliable time for it.
    """
    person, sure, bases = standing.person, True, []
    for row in standing.rows:
        if row.found != "found":
            continue
        # If the same work was submitted more than once, use the attempt that is least late.
        same = [
            each
            for each in person.attempts
            if (it := rows.get((each.key, row.lesson))) and it.work == row.work
        ]
        days, unsure, basis = (
            (ruling.amount, False, "")
            if ruling
            else min(days_late(each, person, policy, roster) for each in same)
        )
        sure &= bool(days) or not unsure
        bases += [basis] * bool(days)
        standing.days_late = max(standing.days_late, days)
        standing.penalty += policy.cost(days, row)
    if standing.days_late and not ruling:
        words = f"{standing.days_late:g} day(s) late, for {bases[0]}. That costs {number(standing.penalty)}."
        if len(person.attempts) > 1:
            words += " An earlier attempt can be chosen."
        standing.doubt("late", (standing.days_late, policy), words, "late STUDENT DAYS")
    return sure
