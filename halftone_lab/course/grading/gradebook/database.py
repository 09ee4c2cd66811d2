"""Open the gradebook: nbgrader's tables of points and comments, and this project's own tables.

All the tables are in one SQLite file, so an attempt is recorded completely or not at all. In nbgrader's
tables, each attempt is a "student", and each lesson is an assignment with one notebook.
"""

import json
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, cast

from nbgrader import api
from sqlalchemy.engine import URL
from sqlalchemy.exc import DatabaseError

from halftone_lab.course.grading.gradebook import nbgrader_marks
from halftone_lab.course.grading.gradebook.out_of_date import label_out_of_date
from halftone_lab.course.grading.gradebook.schema import prepare
from halftone_lab.course.grading.gradebook.tables import Tables, Work
from halftone_lab.course.grading.records.answer_key import KeyLesson
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.decisions import Decision
from halftone_lab.course.grading.records.facts import Facts
from halftone_lab.course.grading.records.marks import MarkEntry
from halftone_lab.course.grading.records.scores import GradedLesson
from halftone_lab.course.grading.totals.standings import Standing
from halftone_lab.course.scoring.exercise_score import ExerciseScore

GRADEBOOK_FILE = "gradebook.db"


def now() -> str:
    """Return the current time in UTC, so that times from markers in different time zones sort correctly."""
    return datetime.now(UTC).isoformat(timespec="microseconds")


@contextmanager
def open_book(folder: Path, *, create: bool = False) -> Iterator["ClassGradebook"]:
    """Open the gradebook in `folder`."""
    path = folder.resolve() / GRADEBOOK_FILE
    if not create and not path.is_file():
        raise ValueError(f"{folder} has no {GRADEBOOK_FILE}; name the folder that `grade --out` wrote")
    try:
        prepare(path)
        with api.Gradebook(URL.create("sqlite", database=str(path), query={"timeout": "60"})) as gradebook:
            book = ClassGradebook(gradebook, folder)
            book.read_nbgrader_marks()
            yield book
    except (sqlite3.DatabaseError, DatabaseError) as error:
        cause = getattr(error, "orig", error)
        raise ValueError(f"{path} cannot be used ({cause}); fix that, or restore it from a backup") from None


@contextmanager
def open_graded(folder: Path) -> Iterator["ClassGradebook"]:
    """Open the gradebook in `folder`, and raise a ValueError if the last `grade` run did not finish."""
    with open_book(folder) as book:
        book.require_finished()
        yield book


class ClassGradebook:
    """The stored facts of one class, in the output folder `folder`. Each change is one transaction."""

    def __init__(self, gradebook: api.Gradebook, folder: Path) -> None:
        self._gradebook, self._db, self.folder = gradebook, gradebook.db, folder
        self._work: tuple[str, Work] | None = None  # the results that were last read, with their revision

    @property
    def _tables(self) -> Tables:
        """This project's tables, in the same transaction as nbgrader's."""
        return Tables(cast(sqlite3.Connection, self._db.connection().connection.driver_connection))

    @contextmanager
    def _changing(self) -> Iterator[Tables]:
        """Make a change that can alter a grade. The output files are labeled as stale before it is stored."""
        label_out_of_date(self.folder)
        try:
            yield self._tables
        except BaseException:
            self._db.rollback()
            raise
        self._db.commit()

    def release(self) -> None:
        """Close this thread's database session."""
        self._db.remove()

    def require_finished(self) -> None:
        if not self.setting("finished"):
            raise ValueError(
                f"grading into {self.folder} has not finished; run the `grade` command again first"
            )

    def setting(self, name: str, default: Any = None) -> Any:
        return self._tables.setting(name, default)

    def remember(self, **settings: object) -> None:
        """Store settings as JSON, to be read back with `setting`."""
        self._tables.remember(**settings)
        self._db.commit()

    def facts(self) -> Facts:
        """Return everything that the grades depend on, as it is now."""
        tables = self._tables
        revision = tables.setting("revision", "")
        if self._work is None or self._work[0] != revision:
            self._work = revision, tables.work()
        return tables.facts(self._work[1])

    def attempts(self) -> list[Attempt]:
        """Return the attempts in order of number, including those that have been withdrawn."""
        return self._tables.attempts()

    def results(self, key: str, lesson: str) -> dict[str, ExerciseScore]:
        """Return the stored automatic results of one attempt in one lesson, by cell."""
        return self._tables.results(key, lesson)

    def with_pictures(self, standing: Standing) -> Standing:
        """Add the pictures and feedback cards, which `facts` leaves out, to a student's scores."""
        rows = []
        for row in standing.rows:
            results = self.results(standing.counted[row.lesson].key, row.lesson)
            lines = [replace(line, result=results.get(line.item.cell, line.result)) for line in row.lines]
            rows.append(replace(row, lines=tuple(lines)))
        return replace(standing, rows=rows)

    def add_marks(self, entries: list[MarkEntry]) -> None:
        if entries:
            with self._changing() as tables:
                tables.add_marks(entries)

    def decide(self, decisions: list[Decision], by: str) -> list[Decision]:
        """Record decisions, and return them with their numbers."""
        signed = [replace(each, by=by, time=now()) for each in decisions]
        with self._changing() as tables:
            return [replace(each, number=tables.put_decision(each)) for each in signed]

    def undo(self, number: int) -> Decision:
        """Delete a decision, and return it."""
        found = [each for each in self._tables.decisions() if each.number == number]
        if not found:
            raise ValueError(f"there is no decision {number}; class.html lists them")
        with self._changing() as tables:
            tables.run("DELETE FROM halftone_lab_decision WHERE number = ?", [number])
        return found[0]

    def read_nbgrader_marks(self) -> None:
        """Take over any marks that were changed with nbgrader's own tools."""
        if nbgrader_marks.read_changes(self._tables):
            label_out_of_date(self.folder)
        self._db.commit()

    def write_nbgrader_marks(self, standings: list[Standing]) -> None:
        """Write the mark that each attempt's answers have into nbgrader's tables."""
        marks = {}
        for standing in standings:
            for attempt in standing.person.attempts:
                for lesson, scores in standing.scores.items():
                    for line in scores[attempt.number].lines:
                        points, comment = (line.mark.points, line.mark.comment) if line.mark else (None, "")
                        written = nbgrader_marks.Written(points, comment, line.stamps)
                        marks[attempt.key, lesson, line.item.cell] = written
        nbgrader_marks.write_marks(self._tables, marks)
        self._db.commit()

    def start_grading(self, lessons: list[KeyLesson], settings: dict[str, object]) -> None:
        """Record the settings of a run of `grade`, and its key's items. No mark is changed."""
        with self._changing() as tables:
            tables.remember(**settings, finished=False)
            # Without these indexes, storing an attempt gets slower as the gradebook grows.
            tables.run("CREATE INDEX IF NOT EXISTS halftone_lab_grades ON grade (notebook_id)")
            tables.run("CREATE INDEX IF NOT EXISTS halftone_lab_comments ON comment (notebook_id)")
            tables.run(
                "CREATE INDEX IF NOT EXISTS halftone_lab_notebooks ON submitted_notebook (assignment_id)"
            )
        items = self._tables.items()
        for lesson in lessons:
            if items.get(lesson.name) != list(lesson.items):
                self._add_lesson(lesson)
                items[lesson.name] = list(lesson.items)
        self.remember(items={name: list(map(asdict, items[name])) for name in sorted(items)})

    def _add_lesson(self, lesson: KeyLesson) -> None:
        """Write a new or changed lesson into nbgrader's tables, and rescale the scores that they hold."""
        self._gradebook.update_or_create_assignment(lesson.name)
        self._gradebook.update_or_create_notebook(lesson.name, lesson.name)
        for item in lesson.items:
            place = (item.cell, lesson.name, lesson.name)
            kind = "markdown" if item.written else "code"
            self._gradebook.update_or_create_grade_cell(*place, max_score=item.out_of, cell_type=kind)
            self._gradebook.update_or_create_solution_cell(*place)
        points = {item.cell: item.points for item in lesson.items}
        for (key, name), work in self._tables.work().items():
            if name == lesson.name and work.results:
                self._score(key, name, work.results, points | work.points)

    def store(self, attempt: Attempt, works: dict[str, GradedLesson]) -> None:
        """Record an attempt and its graded lessons. If it has been withdrawn, its results are deleted."""
        key = attempt.key
        with self._changing() as tables:
            items = tables.items()
            tables.remember(revision=secrets.token_hex(8))
            works = _with_lasting_contents(tables, attempt, works)
            tables.put("attempt", key, json.dumps(asdict(attempt)))
            self._db.merge(api.Student(id=key, last_name=attempt.name or attempt.typed_name or None))
            for lesson in items if attempt.withdrawn else works:
                work = works.get(lesson, GradedLesson("missing"))
                tables.put_lesson(key, lesson, work)
                tables.put_results(key, lesson, work.results)
                if work.results or self._submitted(key, lesson):
                    points = {item.cell: item.points for item in items[lesson]}
                    self._score(key, lesson, work.results, points | work.points)

    def _submitted(self, student: str, lesson: str) -> api.SubmittedNotebook | None:
        query = self._db.query(api.SubmittedNotebook).join(api.SubmittedAssignment).join(api.Assignment)
        return query.filter(
            api.Assignment.name == lesson, api.SubmittedAssignment.student_id == student
        ).first()

    def _score(
        self, student: str, lesson: str, results: dict[str, ExerciseScore], points: dict[str, float]
    ) -> None:
        """Write the automatic scores into nbgrader's tables. `points` has each item's points, by cell.

        nbgrader has no bonus points, so there a bonus item is out of 0 and still has a score.
        """
        notebook = self._gradebook.find_notebook(lesson, lesson)
        submitted = self._submitted(student, lesson)
        if submitted is None:
            assignment = api.SubmittedAssignment(assignment_id=notebook.assignment_id, student_id=student)
            submitted = api.SubmittedNotebook(notebook_id=notebook.id, assignment=assignment)
            self._db.add(submitted)
        grades = {grade.cell_id: grade for grade in submitted.grades}
        commented = {comment.cell_id for comment in submitted.comments}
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


def _with_lasting_contents(
    tables: Tables, attempt: Attempt, works: dict[str, GradedLesson]
) -> dict[str, GradedLesson]:
    """Keep the stored `content` of each exercise if the attempt's files have not changed.

    Marks belong to a content. Another version or key may compute another digest for the very same code.
    """
    stored = tables.attempt(attempt.key)
    if stored is None or stored.content != attempt.content:
        return works
    kept = {}
    for lesson, work in works.items():
        results = dict(work.results)
        for cell, old in tables.results(attempt.key, lesson).items():
            if cell in results and cell.startswith("check-"):
                results[cell] = replace(results[cell], content=old.content)
        kept[lesson] = replace(work, results=results)
    return kept
