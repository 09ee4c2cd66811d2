"""Turn each `settle` subcommand into decisions, or raise a ValueError if it is invalid or ambiguous.

These functions only return the decisions. `cli/settle.py` stores them in the gradebook.
"""

from dataclasses import replace

from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.decisions import Decision
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.grading.totals.match_attempts import Person
from halftone_lab.course.scoring.exercise_score import number


def accept(review: Review, codes: list[str]) -> list[Decision]:
    """Accept the warnings with these codes. A kind, or "all", selects several warnings at once."""
    chosen: dict[str, Decision] = {}
    for code in codes:
        if not (found := [each for each in review.doubts if code in (each.code, each.kind, "all")]):
            raise ValueError(
                f"nothing on the list has the code or kind {code!r}; run `settle` alone to see it"
            )
        chosen |= {each.code: Decision("accept", f"accepted: {each.text}", code=each.code) for each in found}
    return list(chosen.values())


def match(review: Review, attempt: int, students: list[str]) -> list[Decision]:
    """Assign an attempt to `students`. If the list is empty, the attempt counts for nobody."""
    return [_match(_attempt(review, attempt), [_person(review, text) for text in students])]


def pair(review: Review, attempt: int, partners: list[str]) -> list[Decision]:
    """Let an attempt count for `partners` as well as for its sender."""
    found = _attempt(review, attempt)
    senders = [person for person in review.matches.owners(found) if found not in person.hearsay]
    return [_match(found, [*senders, *(_person(review, text) for text in partners)])]


def merge(review: Review, double: str, student: str) -> list[Decision]:
    """Give all the attempts of `double`, a duplicate entry for the same person, to `student`."""
    one, other = _person(review, double), _person(review, student)
    if one is other or not one.attempts:
        raise ValueError(f"{one} has no attempts to give to {other}; name the duplicate student first")
    return [
        _match(each, [other if owner is one else owner for owner in review.matches.owners(each)])
        for each in one.attempts
    ]


def choose(review: Review, attempt: int) -> list[Decision]:
    """Make an attempt count for every lesson that it contains, even if it is not the last attempt."""
    found = _attempt(review, attempt)
    if not (owners := review.matches.owners(found)):
        raise ValueError(f"{found} counts for nobody; match it first")
    return [replace(_about(each, "choose", f"{found} counts"), attempts=[attempt]) for each in owners]


def late(review: Review, student: str, days: float) -> list[Decision]:
    """Set the number of days that a student is late, overriding the recorded times."""
    if days and not review.book.setting("late", {}).get("daily"):
        raise ValueError("lateness costs nothing yet; grade again with --due and --late-penalty")
    return [replace(_about(_person(review, student), "late", f"{days:g} day(s) late"), amount=days)]


def adjust(review: Review, student: str, kind: str, points: float) -> list[Decision]:
    """Add `points` to a student's total if `kind` is "add", or replace the total if it is "set"."""
    person = _person(review, student)
    standing = next(each for each in review.standings if each.person is person)
    if kind == "add" and (earlier := standing.adjustment):
        raise ValueError(
            f"decision {earlier.number} ({earlier.words}) would be replaced;"
            " undo it, and give one adjustment that covers both"
        )
    bonus = sum(item.points for lesson in review.points for item in review.book.items[lesson] if item.bonus)
    highest = standing.out_of + bonus
    if abs(points) > highest or (kind == "set" and points < 0):
        raise ValueError(
            f"the total is from 0 to {number(highest)}; give points of the course, before scaling"
        )
    words = f"total set to {number(points)}" if kind == "set" else f"{points:+g} points"
    return [replace(_about(person, kind, words), amount=points)]


def _match(attempt: Attempt, people: list[Person]) -> Decision:
    people = list(dict.fromkeys(people))
    words = f"{attempt} counts for {' and '.join(map(str, people)) or 'nobody'}"
    return Decision("match", words, [each.reference for each in people], [attempt.number])


def _about(person: Person, kind: str, words: str) -> Decision:
    """Make a decision about one student, and record which attempts they have at this time."""
    return Decision(
        kind, f"{person}: {words}", [person.reference], known=[each.number for each in person.attempts]
    )


def _attempt(review: Review, wanted: int) -> Attempt:
    if found := [each for each in review.matches.attempts if each.number == wanted]:
        return found[0]
    raise ValueError(f"there is no attempt {wanted}; class.html lists them")


def _person(review: Review, text: str) -> Person:
    found = review.matches.called(text)
    if not found:
        raise ValueError(f"nobody has the id or name {text!r}; totals.csv lists the students")
    if len(found) > 1:
        raise ValueError(f"{text!r} fits {' and '.join(map(str, found))}; give another of the student's ids")
    return found[0]
