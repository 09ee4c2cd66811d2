"""Upgrade a gradebook from format 1, in which a student had one set of work, to format 2."""

import json
import sqlite3
from dataclasses import asdict

from halftone_lab.course.grading.gradebook.tables import Tables
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.scoring.exercise_score import digest

_LOG_COLUMNS = "stamp TEXT PRIMARY KEY, student TEXT, lesson TEXT, cell TEXT, data TEXT, replaced BOOLEAN"


def upgrade(database: sqlite3.Connection) -> None:
    """Make each student one attempt with the same key, so that nbgrader's own tables need no change."""
    database.execute(f"CREATE TABLE halftone_lab_log ({_LOG_COLUMNS})")
    works = database.execute("SELECT student, lesson, source, data, seen FROM halftone_lab_work").fetchall()
    people = database.execute("SELECT student, data FROM halftone_lab_student ORDER BY student").fetchall()
    for number, (student, data) in enumerate(people, 1):
        person = json.loads(data)
        system, typed, notes = person["system"], person["typed_id"], person["notes"]
        attempt = Attempt(
            account="" if not system and student == typed else student,
            name=person["name"] if system == "Moodle" else "",
            system=system,
            typed_id=typed,
            typed_name="" if system == "Moodle" else person["name"],
            late="Canvas marked it late." in notes if system == "Canvas" else None,
            notes=notes,
            number=number,
            key=student,
            sources=sorted({work[2] for work in works if work[0] == student}),
        )
        database.execute(
            "INSERT INTO halftone_lab_attempt VALUES (?, ?)", [student, json.dumps(asdict(attempt))]
        )
    for student, lesson, _, data, seen in works:
        row = [student, lesson, json.dumps([*json.loads(data), {}]), seen]
        database.execute("INSERT INTO halftone_lab_lesson VALUES (?, ?, ?, ?)", row)
    for row in database.execute("SELECT * FROM halftone_lab_mark WHERE data != 'null'").fetchall():
        # The stamp is a hash of the mark, so it is the same in every marker's copy and merging still works.
        database.execute("INSERT INTO halftone_lab_log VALUES (?, ?, ?, ?, ?, 0)", [digest(row), *row])
    Tables(database).remember(pages=[student for student, _ in people])
    for table in ("student", "work", "mark"):
        database.execute(f"DROP TABLE halftone_lab_{table}")
