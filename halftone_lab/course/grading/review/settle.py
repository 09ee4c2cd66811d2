"""Turn a `settle` command, or a button on the marking site, into decisions.

Nothing here stores them. A request that is invalid or ambiguous raises a ValueError.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace

from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.decisions import ADJUSTMENTS, ON_LATENESS, Decision
from halftone_lab.course.grading.records.grade_warnings import GradeWarning
from halftone_lab.course.grading.records.people import Person
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.grading.review.sentences import days_in_words, describe
from halftone_lab.course.scoring.exercise_score import number

NOT_BY_ALL = ("pending", "review")  # these kinds are about work that no marker has seen as it is now


@dataclass(frozen=True)
class Request:
    """What the instructor asks for. `action` is a key of ACTIONS, and uses only the fields that it needs."""

    action: str
    attempt: int = 0
    students: tuple[str, ...] = ()  # each is an id, a name, or a `Person.reference`
    amount: float = 0
    codes: tuple[str, ...] = ()  # each is a warning's code or fingerprint, a kind, or "all"
    reason: str = ""


def decisions_for(request: Request, review: Review) -> list[Decision]:
    """Return the decisions that carry out `request`."""
    if not math.isfinite(request.amount):
        raise ValueError("give a number")
    return [replace(each, reason=request.reason) for each in ACTIONS[request.action](request, review)]


def _accept(request: Request, review: Review) -> list[Decision]:
    """Accept warnings, with one decision for each kind. Work that has no score stays on the list."""
    by_kind: dict[str, dict[str, GradeWarning]] = defaultdict(dict)
    for code in request.codes:
        named = [each for each in review.warnings if code in (each.code, each.fingerprint, each.kind, "all")]
        if not named and code != "all":
            raise ValueError(
                f"nothing on the list has the code or kind {code!r}; run `settle` alone to see it"
            )
        for warning in named:
            if warning.can_be_accepted and not (code == "all" and warning.kind in NOT_BY_ALL):
                by_kind[warning.kind][warning.fingerprint] = warning
    return [
        Decision("accept", _accepted(list(warnings.values()), review), warnings=list(warnings))
        for warnings in by_kind.values()
    ]


def _accepted(warnings: list[GradeWarning], review: Review) -> str:
    more = f" And {len(warnings) - 3} more of that kind." if len(warnings) > 3 else ""
    return "accepted: " + " ".join(describe(each, review) for each in warnings[:3]) + more


def _match(request: Request, review: Review) -> list[Decision]:
    """Give an attempt to these students only. Unlike "assign", "match" covers its whole account or folder."""
    if not request.students:
        raise ValueError("name the student that the attempt counts for")
    attempt, people = _attempt(request, review), _people(request, review)
    return [_owners(attempt, people, review, whole_account=request.action == "match")]


def _pair(request: Request, review: Review) -> list[Decision]:
    """Let one attempt count for these partners as well as for its sender."""
    attempt = _attempt(request, review)
    match = review.matching.matches[attempt.number]
    senders = [person for person in match.owners if person not in match.partners]
    return [_owners(attempt, [*senders, *_people(request, review)], review, whole_account=False)]


def _merge(request: Request, review: Review) -> list[Decision]:
    """Give all the attempts of the first student, who is a duplicate of the second, to the second."""
    double, student = _people(request, review)
    if double is student or not double.attempts:
        raise ValueError(f"{double} has no attempts to give to {student}; name the duplicate student first")
    decisions = []
    for attempt in double.attempts:
        owners = [student if each is double else each for each in review.matching.owners(attempt)]
        decisions.append(_owners(attempt, owners, review, whole_account=len(owners) == 1))
    return decisions


def _owners(attempt: Attempt, people: list[Person], review: Review, *, whole_account: bool) -> Decision:
    people, whole_account = list(dict.fromkeys(people)), whole_account and bool(attempt.account)
    covered = [each for each in review.matching.attempts if whole_account and each.sender == attempt.sender]
    known = {each.version for each in (attempt, *covered)}.union(*(person.versions for person in people))
    words = f"{attempt} counts for {' and '.join(map(str, people))}"
    return Decision(
        "match",
        f"{words}, as does any other from that account or folder" if whole_account else words,
        [each.reference for each in people],
        attempt.number,
        whole_account,
        names=[each.name for each in people],
        known=sorted(known),
    )


def _ignore(request: Request, review: Review) -> list[Decision]:
    """Let one attempt count for nobody."""
    attempt = _attempt(request, review)
    return [
        Decision("ignore", f"{attempt} counts for nobody", attempt=attempt.number, known=[attempt.version])
    ]


def _choose(request: Request, review: Review) -> list[Decision]:
    """Make an attempt count for every lesson that it contains, even if it is not the last attempt."""
    attempt = _attempt(request, review)
    if not (owners := review.matching.owners(attempt)):
        raise ValueError(f"{attempt} counts for nobody; match it first")
    choices = [_about(person, "choose", f"{attempt} counts", review) for person in owners]
    return [replace(each, attempt=attempt.number) for each in choices]


def _late(request: Request, review: Review) -> list[Decision]:
    """Set how late a student is. Up to the days that the evidence shows, that can only forgive."""
    (person,), days = _people(request, review), request.amount
    if days < 0:
        raise ValueError("give 0 days or more")
    if days and not review.facts.policy.daily:
        raise ValueError("lateness costs nothing yet; grade again with --due and --late-penalty")
    standing = review.standing[person]
    kind = "forgive" if days <= standing.days_by_evidence else "late"
    words = f"{days_in_words(days)} late" if days else "no late penalty"
    return [replace(_about(person, kind, words, review, ON_LATENESS), amount=days)]


def _adjust(request: Request, review: Review) -> list[Decision]:
    """Add points to a student's total if the action is "add", or replace the total if it is "set"."""
    (person,), kind, points = _people(request, review), request.action, request.amount
    standing = review.standing[person]
    if not request.reason.strip():
        raise ValueError("give a reason, which the student will see")
    if kind == "add" and (earlier := standing.adjustment):
        raise ValueError(
            f"decision {earlier.number} ({earlier.words}) would be replaced;"
            " undo it, and give one adjustment that covers both"
        )
    bonus = sum(item.points for items in review.facts.lessons.values() for item in items if item.bonus)
    highest = standing.out_of + bonus
    if abs(points) > highest or (kind == "set" and points < 0):
        raise ValueError(
            f"the total is from 0 to {number(highest)}; give points of the course, before scaling"
        )
    words = f"total set to {number(points)}" if kind == "set" else f"{points:+g} points"
    return [replace(_about(person, kind, words, review, ADJUSTMENTS), amount=points)]


def _about(person: Person, kind: str, words: str, review: Review, replaces: tuple[str, ...] = ()) -> Decision:
    """Make a decision about one student. It knowingly `replaces` their earlier decisions of those kinds."""
    standing = review.standing[person]
    return Decision(
        kind,
        f"{person}: {words}",
        [person.reference],
        names=[person.name],
        known=person.versions,
        out_of=standing.out_of,
        due=standing.policy.due,
        days_by_evidence=standing.days_by_evidence,
        replaces=[each.number for each in standing.decisions if each.kind in replaces],
    )


def _attempt(request: Request, review: Review) -> Attempt:
    for attempt in review.matching.attempts:
        if attempt.number == request.attempt and not attempt.withdrawn:
            return attempt
    raise ValueError(f"there is no attempt {request.attempt}; class.html lists them")


def _people(request: Request, review: Review) -> list[Person]:
    return [_person(text, review) for text in request.students]


def _person(text: str, review: Review) -> Person:
    matching = review.matching
    found = [person for person in matching.people if person.reference == text] or matching.called(text)
    if not found:
        raise ValueError(f"nobody has the id or name {text!r}; totals.csv lists the students")
    if len(found) > 1:
        raise ValueError(f"{text!r} fits {' and '.join(map(str, found))}; give another of the student's ids")
    return found[0]


ACTIONS: dict[str, Callable[[Request, Review], list[Decision]]] = {
    "accept": _accept,
    "match": _match,
    "assign": _match,
    "pair": _pair,
    "merge": _merge,
    "ignore": _ignore,
    "choose": _choose,
    "late": _late,
    "add": _adjust,
    "set": _adjust,
}
