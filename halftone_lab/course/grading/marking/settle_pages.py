"""Build the list to settle and each student's page, and store the decisions that their buttons ask for."""

from collections import defaultdict
from dataclasses import dataclass
from urllib.parse import urlencode

from halftone_lab.course.grading.gradebook.database import ClassGradebook
from halftone_lab.course.grading.marking.pages import Form, answer_link, field
from halftone_lab.course.grading.records.decisions import Decision
from halftone_lab.course.grading.records.grade_warnings import GradeWarning
from halftone_lab.course.grading.records.scores import ItemScore
from halftone_lab.course.grading.reports.html_pages import render
from halftone_lab.course.grading.reports.output_folder import current_review
from halftone_lab.course.grading.review import remedies
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.grading.review.sentences import KINDS, WHOSE, describe, in_order
from halftone_lab.course.grading.review.settle import NOT_BY_ALL, Request, decisions_for
from halftone_lab.course.scoring.exercise_score import digest
from halftone_lab.files.text import clean


@dataclass(frozen=True)
class Button:
    """A decision that one click makes, with what it would do to the totals."""

    label: str
    request: Request
    changes: list[remedies.Change]


@dataclass(frozen=True)
class Entry:
    """A warning as the page shows it."""

    warning: GradeWarning
    sentence: str
    buttons: list[Button]
    asks_whose: bool  # it offers the whole class, to choose whose attempt it is
    line: ItemScore | None = None  # the item that it is about
    marking_link: str = ""


def list_page(review: Review, query: Form) -> str:
    """Return the HTML of the list to settle."""
    sections: dict[str, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for warning in in_order(review.warnings):
        sections[KINDS[warning.kind].question][warning.kind].append(_entry(warning, review))
    shared = _shared_values(review, query, review.facts.decisions)
    return render("settle", sections=sections, one_by_one=NOT_BY_ALL, back="", **shared)


def student_page(review: Review, query: Form) -> str:
    """Return the HTML of the page on which any decision about one student can be made."""
    person = {each.id: each for each in review.matching.people}[query["id"][0]]
    standing = review.standing[person]
    attempts = []
    for attempt in sorted(person.uploads, key=lambda each: each.number):
        counts_in = [lesson for lesson, counted in standing.counted.items() if counted is attempt]
        can_count = attempt in person.attempts
        requests = {"Count it for nobody": Request("ignore", attempt.number)} if can_count else {}
        if can_count and len(counts_in) < len(standing.counted):
            requests = {"Count this one": Request("choose", attempt.number), **requests}
        attempts.append((attempt, counts_in, [_button(*each, review) for each in requests.items()]))
    numbers = {each.number for each in person.uploads}
    decisions = [
        each for each in review.facts.decisions if each in standing.decisions or each.attempt in numbers
    ]
    return render(
        "student",
        standing=standing,
        attempts=attempts,
        entries=[_entry(each, review) for each in in_order(review.warnings) if person.id in each.students],
        back=person.id,
        **_shared_values(review, query, decisions),
    )


def decide(book: ClassGradebook, form: Form, by: str) -> str:
    """Store or undo a decision as `form` asks, and return the address of the page to show next.

    Nothing is done if the page was out of date, because the button may no longer mean what it said.
    """
    review, back = current_review(book), field(form, "back")
    if field(form, "state") != _state(review):
        outcome = {"refused": "1"}
    elif field(form, "action") == "undo":
        book.undo(int(field(form, "decision")))
        outcome = {"undone": field(form, "decision")}
    else:
        made = book.decide(decisions_for(_request_in(form), review), by)
        outcome = {"made": " ".join(str(each.number) for each in made)}
        references = {person.id: person.reference for person in review.matching.people}
        if back in references:  # a match can change the id under which a student is shown
            person = (after := current_review(book).matching).find(references[back])
            back = person.id if person in after.people else ""
    return f"student?{urlencode({'id': back, **outcome})}" if back else f"settle?{urlencode(outcome)}"


def _request_in(form: Form) -> Request:
    try:
        attempt, amount = int(field(form, "attempt") or 0), float(field(form, "amount") or 0)
    except ValueError:
        raise ValueError("give a number") from None
    students, codes = tuple(form.get("student", [])), tuple(form.get("code", []))
    return Request(field(form, "action"), attempt, students, amount, codes, clean(field(form, "reason")))


def _state(review: Review) -> str:
    """Return a digest of the decisions and the attempts, which changes whenever a button's meaning may."""
    versions = [(each.version, each.withdrawn) for each in review.matching.attempts]
    return digest([each.number for each in review.facts.decisions], versions)


def _shared_values(review: Review, query: Form, decisions: list[Decision]) -> dict[str, object]:
    """Return what both pages need: the last click's outcome, and what undoing each decision would do."""
    made = field(query, "made").split()
    return {
        "review": review,
        "state": _state(review),
        "refused": "refused" in query,
        "undone": field(query, "undone"),
        "made": [each for each in review.facts.decisions if str(each.number) in made],
        "decisions": [(each, remedies.effect_of_undoing(each, review)) for each in reversed(decisions)],
    }


def _entry(warning: GradeWarning, review: Review) -> Entry:
    buttons = [_button(label, request, review) for label, request in remedies.suggestions(warning, review)]
    asks_whose = KINDS[warning.kind].question == WHOSE and bool(warning.attempts)
    sentence = describe(warning, review, name_files=False)  # the entry has a table of the attempts
    if not warning.cell:
        return Entry(warning, sentence, buttons, asks_whose)
    standing = review.standing[warning.people[0]]
    link = answer_link(warning.lesson, warning.cell, standing.counted[warning.lesson].number)
    return Entry(warning, sentence, buttons, asks_whose, standing.line(warning.lesson, warning.cell), link)


def _button(label: str, request: Request, review: Review) -> Button:
    return Button(label, request, remedies.effect_of(request, review))
