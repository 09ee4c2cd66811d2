"""Keep the marks in nbgrader's tables in step with the log of marks, so that its own tools can be used.

The table "in_nbgrader" records what was last written to nbgrader's tables. Where they now hold something
else, a marker has changed it there, and that change is added to the log.
"""

import json
from dataclasses import dataclass

from halftone_lab.course.grading.gradebook.tables import Tables
from halftone_lab.course.grading.records.marks import Mark, MarkEntry
from halftone_lab.course.scoring.exercise_score import ExerciseScore, digest

Place = tuple[str, str, str]  # one item of one attempt: (attempt key, lesson, cell)
_GRADES = """
    SELECT done.student_id, assignment.name, cell.name,
        grade.manual_score, comment.manual_comment, grade.id, comment.id
    FROM assignment
    JOIN submitted_assignment done ON done.assignment_id = assignment.id
    JOIN submitted_notebook notebook ON notebook.assignment_id = done.id
    JOIN grade ON grade.notebook_id = notebook.id
    JOIN base_cell cell ON cell.id = grade.cell_id
    JOIN base_cell twin
        ON (twin.name, twin.notebook_id, twin.type) = (cell.name, cell.notebook_id, 'SolutionCell')
    JOIN comment ON (comment.cell_id, comment.notebook_id) = (twin.id, notebook.id)
"""


@dataclass(frozen=True)
class Written:
    """A mark as nbgrader holds it, with the stamps of the log's entries that a change to it replaces."""

    points: float | None = None
    comment: str = ""
    stamps: tuple[str, ...] = ()


def manual_marks(tables: Tables) -> dict[Place, Written]:
    """Return the points and comments in nbgrader's tables, whichever tool put them there."""
    found = tables.run(f"{_GRADES} WHERE grade.manual_score IS NOT NULL")
    return {
        (key, lesson, cell): Written(points, words or "") for key, lesson, cell, points, words, *_ in found
    }


def _last_written(tables: Tables) -> dict[Place, Written]:
    written = {}
    for key, lesson, cell, data in tables.run("SELECT * FROM halftone_lab_in_nbgrader"):
        points, comment, stamps = json.loads(data)
        written[key, lesson, cell] = Written(points, comment, tuple(stamps))
    return written


def note_written(tables: Tables, place: Place, mark: Written) -> None:
    tables.put("in_nbgrader", *place, json.dumps([mark.points, mark.comment, mark.stamps]))


def read_changes(tables: Tables) -> bool:
    """Log the marks that were given, changed or removed with nbgrader's tools. Return whether any were."""
    held, written, items = manual_marks(tables), _last_written(tables), tables.items()
    changed = False
    for place in sorted(held.keys() | written.keys()):
        now, before = held.get(place, Written()), written.get(place, Written())
        if (now.points, now.comment) == (before.points, before.comment):
            continue
        key, lesson, cell = place
        result = tables.results(key, lesson).get(cell, ExerciseScore())
        out_of = next((item.points for item in items[lesson] if item.cell == cell), 0)
        mark = Mark(
            now.points or 0,
            now.comment,
            text=result.text,
            content=result.content,
            out_of=out_of,
            marker="nbgrader",
            check_share=result.share,
        )
        # The stamp is a hash, so that it is the same in every copy of the gradebook that has this change.
        stamp = digest(place, before.stamps, now.points, now.comment, result.content)
        tables.add_marks([MarkEntry(stamp, key, lesson, cell, mark, before.stamps, now.points is None)])
        note_written(tables, place, Written(now.points, now.comment, (*before.stamps, stamp)))
        changed = True
    return changed


def write_marks(tables: Tables, marks: dict[Place, Written]) -> None:
    """Write `marks` into nbgrader's tables, except where they hold a change that has not been read yet."""
    written = _last_written(tables)
    for key, lesson, cell, points, comment, grade_id, comment_id in tables.run(_GRADES).fetchall():
        place = (key, lesson, cell)
        before = written.get(place, Written())
        unread = points != before.points or (points is not None and (comment or "") != before.comment)
        if unread or (mark := marks.get(place, before)) == before:
            continue
        tables.run(
            "UPDATE grade SET manual_score = ?, needs_manual_grade = (? AND auto_score IS NULL) WHERE id = ?",
            [mark.points, mark.points is None, grade_id],
        )
        tables.run("UPDATE comment SET manual_comment = ? WHERE id = ?", [mark.comment or None, comment_id])
        note_written(tables, place, mark)
