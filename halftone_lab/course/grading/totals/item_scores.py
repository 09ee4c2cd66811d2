"""Score one attempt's lesson, by finding the mark that belongs to each answer.

A mark belongs to a student and to the content that was marked. It does not belong to an attempt, so an answer
that is handed in again unchanged has the same mark, whichever attempt counts.
"""

from dataclasses import replace

from halftone_lab.course.grading.records.answer_key import GradedItem, max_score
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.facts import Facts
from halftone_lab.course.grading.records.marks import Mark, MarkLog, in_force
from halftone_lab.course.grading.records.people import Person
from halftone_lab.course.grading.records.scores import ItemScore, LessonScore
from halftone_lab.course.scoring.exercise_score import ExerciseScore

_NOT_GRADED = ExerciseScore(
    share=None, findings=[("not-graded", "This was added to the key later; grade again.")]
)


def score_lesson(facts: Facts, person: Person, attempt: Attempt, lesson: str) -> LessonScore:
    """Return what `attempt` earns `person` in `lesson`, before any late penalty."""
    items, work = facts.lessons[lesson], facts.work.get((attempt.key, lesson))
    if work is None or work.status != "found":
        status, notes = (work.status, work.notes) if work else ("missing", [])
        return LessonScore(lesson, max_score(items), status, tuple(notes))
    if work.points:  # an earlier revision of the lesson keeps its own items and points
        items = [replace(item, points=work.points[item.cell]) for item in items if item.cell in work.points]
    keys = [each.key for each in person.attempts + person.set_aside]
    may_share = not attempt.documents  # "See my document" is a different answer from each student
    lines = [
        _score_item(item, work.results.get(item.cell, _NOT_GRADED), lesson, keys, facts.mark_log, may_share)
        for item in items
    ]
    return LessonScore(lesson, max_score(items), "found", tuple(work.notes), tuple(lines))


def _score_item(
    item: GradedItem,
    result: ExerciseScore,
    lesson: str,
    attempt_keys: list[str],
    log: MarkLog,
    may_share: bool,
) -> ItemScore:
    """Combine an item's automatic result with the first of these that exists:

    1. the student's own mark for this very work, or the fact that it was taken back;
    2. the mark of an identical written answer, if all such marks agree;
    3. the student's mark for other work on this item, which stands in only if there is no automatic score.
    """
    automatic = None if result.share is None else round(result.share * item.points, 2)
    unmarked = ItemScore(item, result, automatic, None)
    entries = log.of_student(attempt_keys, lesson, item.cell)

    if for_this_work := [entry for entry in entries if entry.mark.content == result.content]:
        marks = [entry.mark for entry in in_force(for_this_work)]
        rivals = tuple(mark for mark in marks[1:] if not mark.agrees(marks[0]))
        stamps = tuple(sorted(entry.stamp for entry in for_this_work))
        return replace(unmarked, mark=marks[0] if marks else None, rivals=rivals, stamps=stamps)

    needs_a_marker = item.written and automatic is None
    if needs_a_marker and may_share and (shared := _mark_of_identical_answer(item, result, lesson, log)):
        return replace(unmarked, mark=shared)

    if for_other_work := in_force(entries):
        earlier = for_other_work[-1].mark
        return replace(unmarked, mark=earlier if automatic is None else None, earlier=earlier)
    return unmarked


def _mark_of_identical_answer(
    item: GradedItem, result: ExerciseScore, lesson: str, log: MarkLog
) -> Mark | None:
    entries = in_force(log.of_class(lesson, item.cell, result.content))
    marks = [entry.mark for entry in entries if entry.mark.out_of == item.points]
    return marks[0] if marks and all(mark.agrees(marks[0]) for mark in marks) else None
