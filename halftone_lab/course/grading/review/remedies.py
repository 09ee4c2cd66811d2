"""Suggest what to do about a warning, and work out what a decision would do to the totals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from halftone_lab.course.grading.records.decisions import ABOUT_ATTEMPTS, Decision
from halftone_lab.course.grading.records.grade_warnings import GradeWarning
from halftone_lab.course.grading.records.people import Person
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.grading.review.sentences import KINDS, WHOSE
from halftone_lab.course.grading.review.settle import Request, decisions_for
from halftone_lab.course.grading.totals.grades import decisions_by_student
from halftone_lab.course.grading.totals.matching import match_attempts
from halftone_lab.course.grading.totals.standings import standing_of


@dataclass(frozen=True)
class Change:
    """How one student's total would change."""

    person: Person
    before: float | None
    after: float | None
    unmarked: float  # the points of their work that would be waiting for a mark


def suggestions(warning: GradeWarning, review: Review) -> Iterator[tuple[str, Request]]:
    """Yield the likeliest ways to settle a warning, other than accepting it, each with a label."""
    if warning.kind == "double":
        for double in warning.people:
            student = next(each for each in warning.people if each is not double)
            request = Request("merge", students=(double.reference, student.reference))
            yield f"They are one person: keep {student}", request
    elif KINDS[warning.kind].question == WHOSE:
        attempt = warning.attempts[0]
        senders = warning.people[:1] if warning.kind == "pair" else ()
        for person in (*senders, *warning.others):
            yield f"Count it for {person} only", Request("match", attempt.number, (person.reference,))
        yield "Count it for nobody", Request("ignore", attempt.number)
    elif warning.kind == "attempts":
        yield f"Count attempt {warning.attempts[1].number}", Request("choose", warning.attempts[1].number)
    elif warning.kind == "late":
        (person,) = warning.people
        yield "Waive the penalty", Request("late", students=(person.reference,))
        for attempt in person.attempts:
            if attempt not in warning.attempts:
                yield f"Count attempt {attempt.number}", Request("choose", attempt.number)


def effect_of(request: Request, review: Review) -> list[Change]:
    """Return the changes that carrying out `request` would make."""
    first = 1 + max((each.number for each in review.facts.decisions), default=0)
    made = [replace(each, number=n) for n, each in enumerate(decisions_for(request, review), first)]
    return _changes(review, added=made)


def effect_of_undoing(decision: Decision, review: Review) -> list[Change]:
    return _changes(review, added=[], removed=decision)


def _changes(review: Review, added: list[Decision], removed: Decision | None = None) -> list[Change]:
    """Take the steps of `compute_grades` again, but only for the students whom these decisions can affect."""
    facts, matching = review.facts, review.matching
    decisions = [each for each in facts.decisions if each is not removed] + added
    if any(each.kind in ABOUT_ATTEMPTS for each in (*added, removed) if each):
        matching = match_attempts(matching.attempts, facts.roster, decisions)
    by_student, _ = decisions_by_student(matching, decisions)
    old_standings = {each.person.place: each for each in review.standings}
    changes = []
    for person in matching.people:
        old = old_standings.pop(person.place, None)
        if old and _inputs(old.person, old.decisions) == _inputs(person, by_student[person]):
            continue
        new = standing_of(person, by_student[person], facts)
        changes.append(
            Change(person, old.total if old else None, new.total, sum(r.pending for r in new.rows))
        )
    changes += [Change(old.person, old.total, None, 0) for old in old_standings.values()]
    gets_a_grade = [each for each in changes if each.person.member or not facts.roster]
    return [each for each in gets_a_grade if each.before != each.after or each.unmarked]


def _inputs(person: Person, decisions: list[Decision]) -> tuple[object, ...]:
    """Return everything about a student that `standing_of` reads and a decision can change."""
    return person.attempts, person.set_aside, person.from_partner, decisions
