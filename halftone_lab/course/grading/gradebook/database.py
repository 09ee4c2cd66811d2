"""Read and write the gradebook: nbgrader's tables of points and comments, and this project's own tables.

All the tables are in one SQLite file, so an attempt is recorded completely or not at all. In nbgrader's
tables, each attempt is a "student", and each lesson is an assignment with one notebook. So in this file
`student` always means an attempt's key. Attempts are matched to real students anew for each report, from the
attempts, the roster and the instructor's decisions.
"""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from nbgrader import api
from sqlalchemy import text
from sqlalchemy.engine import URL
from sqlalchemy.exc import DatabaseError

from halftone_lab.course.grading.gradebook.schema import prepare
from halftone_lab.course.grading.records.answer_key import GradedItem, KeyLesson, max_score
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.decisions import Decision
from halftone_lab.course.grading.records.scores import GradedLesson, ItemScore, LessonScore, Mark
from halftone_lab.course.scoring.exercise_score import ExerciseScore

GRADEBOOK_FILE = "gradebook.db"
Place = tuple[str, str, str]  # identifies one item of one attempt: (attempt key, lesson, cell)
# Manual points and comments are read from nbgrader's own tables, so that its tools and ours agree.
_MANUAL = """(
    SELECT done.student_id AS student, assignment.name AS lesson, cell.name AS cell,
        grade.manual_score, comment.manual_comment
    FROM assignment
    JOIN submitted_assignment done ON done.assignment_id = assignment.id
    JOIN submitted_notebook notebook ON notebook.assignment_id = done.id
    JOIN grade ON grade.notebook_id = notebook.id AND grade.manual_score IS NOT NULL
    JOIN base_cell cell ON cell.id = grade.cell_id
    JOIN base_cell twin
        ON (twin.name, twin.notebook_id, twin.type) = (cell.name, cell.notebook_id, 'SolutionCell')
    JOIN comment ON (comment.cell_id, comment.notebook_id) = (twin.id, notebook.id)
)"""


@contextmanager
def open_book(folder: Path, *, create: bool = False) -> Iterator["ClassGradebook"]:
    """Open the gradebook in `folder`."""
    path = folder.resolve() / GRADEBOOK_FILE
    if not create and not path.is_file():
        raise ValueError(f"{folder} has no {GRADEBOOK_FILE}; name the folder that `grade --out` wrote")
    try:
        prepare(path)
        with api.Gradebook(URL.create("sqlite", database=str(path), query={"timeout": "60"})) as gradebook:
            yield ClassGradebook(gradebook)
    except (sqlite3.DatabaseError, DatabaseError) as error:
        cause = getattr(error, "orig", error)
        raise ValueError(f"{path} cannot be used ({cause}); fix that, or restore it from a backup") from None


@contextmanager
def open_graded(folder: Path) -> Iterator["ClassGradebook"]:
    """Open the gradebook in `folder`, and raise a ValueError if the last `grade` run did not finish."""
    with open_book(folder) as book:
        if not book.setting("finished"):
            raise ValueError(f"grading into {folder} has not finished; run the `grade` command again first")
        yield book


class ClassGradebook:
    """The stored grades of one class. `items` holds the exercises and questions of each lesson."""

    def __init__(self, gradebook: api.Gradebook) -> None:
        self._gradebook, self._db = gradebook, gradebook.db
        self.items: dict[str, list[GradedItem]] = {
            lesson: [GradedItem(**item | {"rubric": tuple(item["rubric"])}) for item in items]
            for lesson, items in self.setting("items", {}).items()
        }

    def _sql(self, statement: str, **values: object) -> Any:
        return self._db.execute(text(statement), values)

    def _where(self, statement: str, **values: object) -> Any:
        """Run `statement` with a WHERE clause that matches `values`. Values that are None are ignored."""
        given = {name: value for name, value in values.items() if value is not None}
        return self._sql(f"{statement} WHERE {' AND '.join(f'{n} = :{n}' for n in given) or 1}", **given)

    def _put(self, table: str, **values: object) -> Any:
        """Insert or replace a row in one of our tables. `values` must be in the order of its columns."""
        places = ", ".join(f":{name}" for name in values)
        return self._sql(f"REPLACE INTO halftone_lab_{table} VALUES ({places})", **values)

    def setting(self, name: str, default: Any = None) -> Any:
        data = self._sql("SELECT data FROM halftone_lab_setting WHERE name = :name", name=name).scalar()
        return default if data is None else json.loads(data)

    def remember(self, **settings: object) -> None:
        """Store settings as JSON, to be read back with `setting`."""
        for name, value in settings.items():
            self._put("setting", name=name, data=json.dumps(value))
        self._db.commit()

    def add_lessons(self, lessons: list[KeyLesson]) -> None:
        """Record the key's exercises, questions and points. Marks for items no longer in the key are kept."""
        # Without these indexes, storing an attempt gets slower as the gradebook grows.
        self._sql("CREATE INDEX IF NOT EXISTS halftone_lab_grades ON grade (notebook_id)")
        self._sql("CREATE INDEX IF NOT EXISTS halftone_lab_comments ON comment (notebook_id)")
        self._sql("CREATE INDEX IF NOT EXISTS halftone_lab_notebooks ON submitted_notebook (assignment_id)")
        for lesson in lessons:
            if self.items.get(lesson.name) == list(lesson.items):
                continue
            self._gradebook.update_or_create_assignment(lesson.name)
            self._gradebook.update_or_create_notebook(lesson.name, lesson.name)
            for item in lesson.items:
                place = (item.cell, lesson.name, lesson.name)
                kind = "markdown" if item.written else "code"
                self._gradebook.update_or_create_grade_cell(*place, max_score=item.out_of, cell_type=kind)
                self._gradebook.update_or_create_solution_cell(*place)
            self.items[lesson.name] = list(lesson.items)
            # The points may have changed, so rescale the stored scores. This run may not regrade them all.
            for (student, _), row in self.rows(lesson=lesson.name).items():
                points = {line.item.cell: line.item.points for line in row.lines}
                if results := self.results(student, lesson.name):
                    self._score(student, lesson.name, results, points)
        self.items = dict(sorted(self.items.items()))
        self.remember(items={name: list(map(_stored_item, items)) for name, items in self.items.items()})

    def lessons(self) -> list[str]:
        """Return the lessons that count toward the totals.

        These are the lessons of the last run. If it is not known which were assigned, only the lessons that
        somebody handed in count.
        """
        lessons, seen = self.setting("lessons", []), self.lessons_seen()
        return lessons if self.setting("assigned") else [name for name in lessons if name in seen] or lessons

    def lessons_seen(self) -> set[str]:
        """The lessons that somebody handed in, in any run."""
        return set(self._sql("SELECT DISTINCT lesson FROM halftone_lab_lesson WHERE seen").scalars())

    def store(self, attempt: Attempt, works: dict[str, GradedLesson]) -> None:
        """Record an attempt and its graded lessons in one transaction. Marks are never changed.

        If the attempt has been withdrawn (it has no `sources`), its results are deleted.
        """
        student = attempt.key
        self._put("attempt", student=student, data=json.dumps(asdict(attempt)))
        self._db.merge(api.Student(id=student, last_name=attempt.name or attempt.typed_name or None))
        for lesson in works if attempt.sources else self.items:
            place, work = {"student": student, "lesson": lesson}, works.get(lesson, GradedLesson("missing"))
            data = json.dumps([work.status, work.notes, work.points])
            self._put("lesson", **place, data=data, seen=work.seen)
            self._where("DELETE FROM halftone_lab_result", **place)
            for cell, result in work.results.items():
                data = json.dumps(asdict(replace(result, pictures=[], card={})))
                pictures = json.dumps({"pictures": result.pictures, "card": result.card})
                self._put("result", **place, cell=cell, data=data, pictures=pictures)
            if work.results or self._submitted(student, lesson):
                self._score(student, lesson, work.results, work.points)
        self._db.commit()

    def release(self) -> None:
        """Close this thread's database session."""
        self._db.remove()

    def _submitted(self, student: str, lesson: str) -> api.SubmittedNotebook | None:
        query = self._db.query(api.SubmittedNotebook).join(api.SubmittedAssignment).join(api.Assignment)
        return query.filter(
            api.Assignment.name == lesson, api.SubmittedAssignment.student_id == student
        ).first()

    def _score(
        self, student: str, lesson: str, results: dict[str, ExerciseScore], points: dict[str, float]
    ) -> None:
        """Write the automatic scores into nbgrader's tables. `points` overrides the key's points, by cell."""
        notebook = self._gradebook.find_notebook(lesson, lesson)
        submitted = self._submitted(student, lesson)
        if submitted is None:
            assignment = api.SubmittedAssignment(assignment_id=notebook.assignment_id, student_id=student)
            submitted = api.SubmittedNotebook(notebook_id=notebook.id, assignment=assignment)
            self._db.add(submitted)
        grades = {grade.cell_id: grade for grade in submitted.grades}
        commented = {comment.cell_id for comment in submitted.comments}
        # nbgrader has no bonus points, so there a bonus item is out of 0 and still has a score.
        points = {item.cell: item.points for item in self.items[lesson]} | points
        for cell in notebook.grade_cells:
            if (grade := grades.get(cell.id)) is None:
                submitted.grades.append(grade := api.Grade(cell_id=cell.id))
            worth = points.get(cell.name, cell.max_score)
            share = results[cell.name].share if cell.name in results else None
            if share is None and not worth:  # an ungraded item does not wait for a mark
                share = 0.0
            grade.auto_score = None if share is None else round(share * worth, 2)
            grade.needs_manual_grade = share is None and grade.manual_score is None
        for cell in notebook.solution_cells:
            if cell.id not in commented:
                submitted.comments.append(api.Comment(cell_id=cell.id))

    def attempts(self, withdrawn: bool = False) -> list[Attempt]:
        """Return the attempts in order of number. Withdrawn attempts are included only if `withdrawn`."""
        found = self._sql("SELECT data FROM halftone_lab_attempt").scalars()
        attempts = sorted((Attempt(**json.loads(data)) for data in found), key=lambda each: each.number)
        return [each for each in attempts if each.sources or withdrawn]

    def results(self, student: str, lesson: str) -> dict[str, ExerciseScore]:
        """Return the stored automatic results of one attempt in one lesson, by cell."""
        found = self._where(
            "SELECT cell, data, pictures FROM halftone_lab_result", student=student, lesson=lesson
        )
        return {cell: _result(*stored) for cell, *stored in found}

    def rows(
        self, student: str | None = None, lesson: str | None = None, cell: str | None = None
    ) -> dict[tuple[str, str], LessonScore]:
        """Return the lesson scores, including marks, by (attempt key, lesson). Each argument is a filter.

        Pictures and feedback cards are loaded only if `student` is given.
        """
        choice = {"student": student, "lesson": lesson, "cell": cell}
        pictures = "pictures" if student else "NULL"
        query = f"SELECT student, lesson, cell, data, {pictures} FROM halftone_lab_result"
        results = {tuple(found[:3]): found[3:] for found in self._where(query, **choice)}
        manual, logged = self.manual_marks(**choice), defaultdict(list)
        for stamp, place, mark, _ in self.log(**choice, replaced=False):
            logged[place].append((stamp, mark))
        rows = {}
        query = "SELECT student, lesson, data FROM halftone_lab_lesson"
        for key, name, data in self._where(query, student=student, lesson=lesson):
            status, notes, points = json.loads(data)
            items = self.items[name]
            if points:
                items = [replace(item, points=points[item.cell]) for item in items if item.cell in points]
            lines = [
                _line(item, _result(*results.get(place, ())), manual.get(place), logged[place])
                for item in items
                if status == "found" and cell in (None, item.cell) and (place := (key, name, item.cell))
            ]
            rows[key, name] = LessonScore(name, max_score(items), status, tuple(notes), tuple(lines))
        return rows

    def manual_marks(self, **choice: str | None) -> dict[Place, tuple[float, str]]:
        """The points and comments in nbgrader's tables, whichever tool put them there."""
        found = self._where(f"SELECT * FROM {_MANUAL}", **choice)
        return {
            (student, lesson, cell): (points, words or "") for student, lesson, cell, points, words in found
        }

    def log(self, **choice: object) -> list[tuple[str, Place, Mark, bool]]:
        """Return the log of marks, oldest first, filtered by the column values in `choice`.

        Each entry is (stamp, place, mark, whether it has been replaced). The stamp is the entry's unique id.
        """
        found = [
            (stamp, (student, lesson, cell), Mark(**mark | {"ticks": tuple(mark["ticks"])}), bool(replaced))
            for stamp, student, lesson, cell, data, replaced in self._where(
                "SELECT * FROM halftone_lab_log", **choice
            )
            if (mark := json.loads(data))
        ]
        return sorted(found, key=lambda entry: (entry[2].time, entry[0]))

    def write_log(self, entries: list[tuple[str, Place, Mark, bool]]) -> None:
        """Add or update log entries in one transaction.

        For each item affected, the oldest mark that has not been replaced is copied to nbgrader's tables.
        """
        for stamp, (student, lesson, cell), mark, replaced in entries:
            data = json.dumps(asdict(mark))
            self._put(
                "log", stamp=stamp, student=student, lesson=lesson, cell=cell, data=data, replaced=replaced
            )
        for student, lesson, cell in {entry[1] for entry in entries}:
            standing = self.log(student=student, lesson=lesson, cell=cell, replaced=False)
            first = standing[0][2] if standing else None
            grade = self._gradebook.find_grade(cell, lesson, lesson, student)
            grade.manual_score = first.points if first else None
            grade.needs_manual_grade = first is None and grade.auto_score is None
            comment = self._gradebook.find_comment(cell, lesson, lesson, student)
            comment.manual_comment = first.comment if first else None
        self._db.commit()

    def decisions(self) -> list[Decision]:
        found = self._sql("SELECT number, data FROM halftone_lab_decision ORDER BY number")
        return [Decision(**json.loads(data) | {"number": number}) for number, data in found]

    def decide(self, decisions: list[Decision]) -> list[int]:
        """Record decisions, and return their numbers."""
        numbers = [
            self._put("decision", number=None, data=json.dumps(asdict(each))).lastrowid for each in decisions
        ]
        self._db.commit()
        return numbers

    def undo(self, number: int) -> None:
        if not self._where("DELETE FROM halftone_lab_decision", number=number).rowcount:
            raise ValueError(f"there is no decision {number}; class.html lists them")
        self._db.commit()


def _stored_item(item: GradedItem) -> dict[str, Any]:
    """Return the item's fields for storing. "bonus" is included only if it is true.

    Version 0.2 rejects a field that it does not know. It can therefore open a gradebook that has no bonus
    items, and stops with an error at one that has any, whose totals it would get wrong.
    """
    return {name: value for name, value in asdict(item).items() if name != "bonus" or value}


def _result(data: str | None = None, pictures: str | None = None) -> ExerciseScore:
    """Rebuild an `ExerciseScore` from its stored JSON. With no data, return a "not graded" placeholder."""
    if data is None:
        return ExerciseScore(
            share=None, findings=[("not-graded", "This was added to the key later; grade again.")]
        )
    shown = json.loads(pictures or "{}")  # format 1 had a list of pictures and no card
    return ExerciseScore(**json.loads(data) | (shown if isinstance(shown, dict) else {"pictures": shown}))


def _line(
    item: GradedItem, result: ExerciseScore, manual: tuple[float, str] | None, logged: list[tuple[str, Mark]]
) -> ItemScore:
    """Combine an item's automatic result, nbgrader's (points, comment), and its current log entries."""
    automatic = None if result.share is None else round(result.share * item.points, 2)
    stamps, marks = tuple(stamp for stamp, _ in logged), [mark for _, mark in logged]
    if manual is None:
        return ItemScore(item, result, automatic, None, stamps=stamps)
    mark = replace(marks[0] if marks else Mark(0, out_of=item.points), points=manual[0], comment=manual[1])
    return ItemScore(
        item, result, automatic, mark, tuple(each for each in marks[1:] if not each.agrees(mark)), stamps
    )
