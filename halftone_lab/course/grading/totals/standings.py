"""Compute one student's total: choose each lesson's attempt, and apply the penalty and the adjustment."""

from dataclasses import dataclass, field, replace

from halftone_lab.course.grading.records.attempts import Attempt, latest
from halftone_lab.course.grading.records.decisions import ADJUSTMENTS, ON_LATENESS, Decision, newest
from halftone_lab.course.grading.records.facts import Facts
from halftone_lab.course.grading.records.late_policy import LatePolicy
from halftone_lab.course.grading.records.people import Person
from halftone_lab.course.grading.records.scores import ItemScore, LessonScore
from halftone_lab.course.grading.totals.item_scores import score_lesson
from halftone_lab.course.grading.totals.lateness import Lateness, days_charged, lateness_of, policy_for

Scores = dict[int, LessonScore]  # what each of a student's attempts would earn in one lesson, by its number


@dataclass
class Standing:
    """One student's total, with everything that it was computed from."""

    person: Person
    policy: LatePolicy  # the class's, with the student's own deadline
    decisions: list[Decision]  # all the decisions about this student, even those that were replaced
    adjustment: Decision | None = None  # the "add" or "set" decision that is in force
    late_ruling: Decision | None = None  # the "forgive" or "late" decision that is in force
    rows: list[LessonScore] = field(default_factory=list)  # the score that counts in each lesson
    # The following are all by lesson.
    scores: dict[str, Scores] = field(default_factory=dict)
    choices: dict[str, Decision] = field(default_factory=dict)  # the "choose" decision that is in force
    counted: dict[str, Attempt] = field(default_factory=dict)  # the attempt that counts
    lateness: dict[str, Lateness] = field(default_factory=dict)  # by the evidence, before any ruling

    @property
    def in_force(self) -> list[Decision]:
        """The decisions that the total rests on."""
        used = [*self.choices.values(), self.late_ruling, self.adjustment]
        return [each for each in self.decisions if each in used]

    def same_work(self, lesson: str) -> list[Attempt]:
        """Return the attempt that counts in a lesson, and all the student's others with the same work."""
        scores = self.scores[lesson]
        counted = scores[self.counted[lesson].number].work
        return [each for each in self.person.attempts if scores[each.number].work == counted]

    def line(self, lesson: str, cell: str) -> ItemScore | None:
        """Return the score that counts for one item, or None if the student has no work on it."""
        lines = (line for row in self.rows if row.lesson == lesson for line in row.lines)
        return next((line for line in lines if line.item.cell == cell), None)

    @property
    def out_of(self) -> float:
        return sum(row.max_score for row in self.rows)

    @property
    def earned(self) -> float | None:
        """The points before any penalty or adjustment.

        This is None, and not 0, if any notebook is unreadable or all of them are missing.
        """
        found = {row.found for row in self.rows}
        if "unreadable" in found or found == {"missing"}:
            return None
        return sum(row.score or 0 for row in self.rows)

    @property
    def days_by_evidence(self) -> float:
        """The most days that any lesson is late, whatever the instructor has ruled."""
        return max((each.days for each in self.lateness.values()), default=0)

    @property
    def days_late(self) -> float:
        """The most days that any lesson is charged."""
        return max(days_charged(self.lateness, self.late_ruling).values(), default=0)

    @property
    def penalty(self) -> float:
        """The points that lateness costs, summed over the lessons."""
        days = days_charged(self.lateness, self.late_ruling)
        return sum(
            self.policy.cost(days.get(row.lesson, 0), row.score or 0, row.max_score) for row in self.rows
        )

    @property
    def total(self) -> float | None:
        """The points after the penalty and the adjustment, or None if there is no grade."""
        adjustment = self.adjustment
        if adjustment and adjustment.kind == "set":  # it keeps its share of the points if they change
            scale = self.out_of / adjustment.out_of if adjustment.out_of and self.out_of else 1
            return adjustment.amount * scale
        if self.earned is None:
            return None
        return max(0, self.earned - self.penalty + (adjustment.amount if adjustment else 0))

    @property
    def added(self) -> float | None:
        """The points by which the adjustment changed the total, or None if it does not apply."""
        if self.total is None or not self.adjustment:
            return None
        return self.total - (self.earned or 0) + self.penalty


def standing_of(person: Person, decisions: list[Decision], facts: Facts) -> Standing:
    """Compute one student's standing. `decisions` are those about this student."""
    standing = Standing(
        person,
        policy_for(person, facts.policy, facts.roster),
        sorted(decisions, key=lambda each: each.number),
        adjustment=newest(each for each in decisions if each.kind in ADJUSTMENTS),
        late_ruling=newest(each for each in decisions if each.kind in ON_LATENESS),
    )
    for lesson, out_of in facts.points.items():
        scores = {each.number: score_lesson(facts, person, each, lesson) for each in person.attempts}
        standing.scores[lesson] = scores
        if not scores:
            standing.rows.append(LessonScore(lesson, out_of, "missing"))
            continue
        containing = [number for number, score in scores.items() if score.found != "missing"]
        choice = newest(each for each in decisions if each.kind == "choose" and each.attempt in containing)
        if choice:
            standing.choices[lesson] = choice
        attempt = standing.counted[lesson] = _attempt_that_counts(person, scores, choice)
        row = scores[attempt.number]
        if len(containing) > 1:
            row = replace(row, notes=(f"Of {len(containing)} attempts, {attempt} counts.", *row.notes))
        standing.rows.append(row)
        if facts.policy.daily and row.found == "found":
            standing.lateness[lesson] = least_lateness(row, standing, facts)
    return standing


def _attempt_that_counts(person: Person, scores: Scores, choice: Decision | None) -> Attempt:
    """Return the instructor's `choice`, or else the last attempt that contains the lesson.

    The student's own attempts are preferred to a partner's, and a readable one to an unreadable one.
    """
    chosen = [each for each in person.attempts if choice and each.number == choice.attempt]
    readable = [each for each in person.attempts if scores[each.number].found == "found"]
    own = [each for each in readable if each not in person.from_partner]
    unreadable = [each for each in person.attempts if scores[each.number].found == "unreadable"]
    return latest(chosen or own or readable or unreadable or person.attempts)[0]


def least_lateness(row: LessonScore, standing: Standing, facts: Facts) -> Lateness:
    """Return how late a lesson is. If the same work was handed in more than once, the least late counts."""
    same_work = standing.same_work(row.lesson)
    return min(lateness_of(each, standing.person, standing.policy, facts.roster) for each in same_work)
