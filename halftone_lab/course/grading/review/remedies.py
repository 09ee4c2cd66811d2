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
from halftone_lab.course.grading.totals.standings import Standing, standing_of

_MOST_BUTTONS = 3  # with more students to choose from, the page's menu of the class serves better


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
        if warning.kind == "pair" and len(warning.people) > 1:
            partners = tuple(each.reference for each in warning.people)
            yield "Confirm the pair", Request("pair", attempt.number, partners)
        for person in _likely_owners(warning, review):
            label = f"Count it for {person} only" if warning.kind == "pair" else f"Count it for {person}"
            yield label, Request("match", attempt.number, (person.reference,))
        yield "Count it for nobody", Request("ignore", attempt.number)
    elif warning.kind == "removed":
        yield "Count it for nobody", Request("ignore", warning.attempts[0].number)
    elif (warning.kind, warning.case) == ("overtaken", "other-owner"):
        owners = tuple(each.reference for each in warning.others)
        yield "Give this attempt back", Request("assign", warning.attempts[0].number, owners)
    elif warning.kind == "attempts":
        yield f"Count attempt {warning.attempts[1].number}", Request("choose", warning.attempts[1].number)
    elif warning.kind == "late":
        (person,) = warning.people
        yield "Waive the penalty", Request("late", students=(person.reference,))
        for attempt in person.attempts:
            if attempt not in warning.attempts:
                yield f"Count attempt {attempt.number}", Request("choose", attempt.number)


def _likely_owners(warning: GradeWarning, review: Review) -> tuple[Person, ...]:
    """Return who else an attempt may be from. One that fits nobody is often an absent student's."""
    if warning.kind == "pair":
        return warning.people[:1]
    if warning.kind == "unmatched" and not warning.others:
        absent = tuple(person for person in review.matching.people if not person.attempts)
        typed = tuple(each for each in review.matching.called(warning.attempts[0].typed_id) if each.member)
        return typed or (absent if len(absent) <= _MOST_BUTTONS else ())
    return warning.others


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
        if _outcome(new) != _outcome(old):
            changes.append(Change(old.person if old else person, _outcome(old)[0], *_outcome(new)))
    changes += [Change(old.person, old.total, None, 0) for old in old_standings.values()]
    return [each for each in changes if each.person.member or not facts.roster]  # others get no grade


def _outcome(standing: Standing | None) -> tuple[float | None, float]:
    """Return a student's total, and the points that are waiting for a mark."""
    return (standing.total, sum(row.pending for row in standing.rows)) if standing else (None, 0)


def _inputs(person: Person, decisions: list[Decision]) -> tuple[object, ...]:
    """Return everything about a student that `standing_of` reads and a decision can change."""
    return person.attempts, person.set_aside, person.from_partner, decisions
