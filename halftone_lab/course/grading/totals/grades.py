"""Turn the facts into every student's total, and the warnings about them."""

from dataclasses import dataclass

from halftone_lab.course.grading.records.decisions import ABOUT_STUDENTS, Decision
from halftone_lab.course.grading.records.facts import Facts
from halftone_lab.course.grading.records.grade_warnings import GradeWarning
from halftone_lab.course.grading.records.people import Person
from halftone_lab.course.grading.systems import identify_senders
from halftone_lab.course.grading.totals.class_warnings import class_warnings
from halftone_lab.course.grading.totals.matching import Matching, match_attempts, matching_warnings
from halftone_lab.course.grading.totals.standings import Standing, standing_of
from halftone_lab.course.grading.totals.student_warnings import student_warnings


@dataclass(frozen=True)
class Grades:
    """The totals of a class."""

    matching: Matching
    standings: list[Standing]  # one for each student
    warnings: list[GradeWarning]  # including those that the instructor has accepted


def compute_grades(facts: Facts) -> Grades:
    """Return every student's total, and a warning for everything that is uncertain about one.

    The result depends on `facts` alone: not on their order, the clock, the time zone or any earlier result.
    """
    attempts = identify_senders(facts.attempts, facts.roster)
    matching = match_attempts(attempts, facts.roster, facts.decisions)
    decisions, lapsed = decisions_by_student(matching, facts.decisions)
    standings = [standing_of(person, decisions[person], facts) for person in matching.people]

    warnings = list(matching_warnings(matching))
    warnings += [GradeWarning("lapsed", "student", decision=each) for each in lapsed]
    for standing in standings:
        warnings += student_warnings(standing, facts)
    warnings += class_warnings(standings, matching, facts)
    return Grades(matching, standings, warnings)


def decisions_by_student(
    matching: Matching, decisions: list[Decision]
) -> tuple[dict[Person, list[Decision]], list[Decision]]:
    """Return the decisions about each student, and those whose student is no longer in the class."""
    by_student: dict[Person, list[Decision]] = {person: [] for person in matching.people}
    lapsed = []
    for decision in sorted(decisions, key=lambda each: each.number):
        if decision.kind in ABOUT_STUDENTS:
            students = matching.students_of(decision)
            if students and students[0] in by_student:
                by_student[students[0]].append(decision)
            else:
                lapsed.append(decision)
    return by_student, lapsed
