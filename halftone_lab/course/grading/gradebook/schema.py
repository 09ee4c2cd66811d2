"""Create this project's tables in the gradebook file, and migrate a gradebook of an older format.

In format 1, a "student" was a person with one set of work. In format 2, it is an attempt, and the marks are
kept in a log.
"""

import json
import secrets
import sqlite3
from contextlib import closing
from dataclasses import asdict
from pathlib import Path

from alembic.script import ScriptDirectory
from nbgrader.dbutil import ALEMBIC_DIR

from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.scoring.exercise_score import digest
from halftone_lab.files.atomic import replacing

FORMAT = 2
_TABLES = {
    "setting": "name TEXT PRIMARY KEY, data TEXT",
    "attempt": "student TEXT PRIMARY KEY, data TEXT",
    "lesson": "student TEXT, lesson TEXT, data TEXT, seen BOOLEAN, PRIMARY KEY (student, lesson)",
    "result": "student TEXT, lesson TEXT, cell TEXT, data TEXT, pictures TEXT,"
    " PRIMARY KEY (student, lesson, cell)",
    "log": "stamp TEXT PRIMARY KEY, student TEXT, lesson TEXT, cell TEXT, data TEXT, replaced BOOLEAN",
    "decision": "number INTEGER PRIMARY KEY AUTOINCREMENT, data TEXT",
}


def prepare(path: Path) -> None:
    """Create the gradebook or migrate it to the current format, in one transaction."""
    with closing(sqlite3.connect(path, timeout=60, isolation_level=None)) as database:
        if _format(database, path) == FORMAT:
            return
        database.execute("BEGIN IMMEDIATE")
        version = _format(database, path)  # read it again, now that the file is locked
        for name, columns in _TABLES.items():
            database.execute(f"CREATE TABLE IF NOT EXISTS halftone_lab_{name} ({columns})")
        database.execute(
            "CREATE INDEX IF NOT EXISTS halftone_lab_marks ON halftone_lab_log (student, lesson)"
        )
        if version is None:
            # nbgrader records its schema version in a new file by running `alembic`, which is on the PATH
            # only in an activated virtual environment. So the version is written here instead.
            stamp = ScriptDirectory(ALEMBIC_DIR).get_current_head()
            database.execute("CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL)")
            database.execute("INSERT INTO alembic_version VALUES (?)", [stamp])
            _set(database, "seed", secrets.randbelow(2**31))
        elif version == 1:
            _back_up(path, path.with_stem(f"{path.stem}-format-1"))
            _from_format_1(database)
        _set(database, "format", FORMAT)
        database.execute("COMMIT")


def _format(database: sqlite3.Connection, path: Path) -> int | None:
    """Return the gradebook's format number, or None if the file is empty. Raise if it cannot be used."""
    tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
    if not tables:
        return None
    if "halftone_lab_setting" not in tables:
        raise ValueError(f"{path} is another program's gradebook; choose another folder")
    version = str(dict(database.execute("SELECT name, data FROM halftone_lab_setting")).get("format"))
    if not version.isdecimal():
        raise sqlite3.DatabaseError("it has no format number")
    if int(version) > FORMAT:
        raise ValueError(f"{path} has format {version}, newer than this halftone-lab reads; upgrade it")
    return int(version)


def _set(database: sqlite3.Connection, name: str, value: object) -> None:
    database.execute("REPLACE INTO halftone_lab_setting VALUES (?, ?)", [name, json.dumps(value)])


def _back_up(path: Path, copy: Path) -> None:
    if not copy.exists():
        with replacing(copy) as scratch:
            copy_database(path, scratch)


def copy_database(path: Path, copy: Path) -> None:
    """Copy what has been committed, even while another program has the file open."""
    with closing(sqlite3.connect(path, timeout=60)) as source, closing(sqlite3.connect(copy)) as target:
        source.backup(target)


def _from_format_1(database: sqlite3.Connection) -> None:
    """Migrate from format 1. Each student becomes one attempt with the same key.

    Because the keys stay the same, nbgrader's own tables need no change.
    """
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
    _set(database, "pages", [student for student, _ in people])
    for table in ("student", "work", "mark"):
        database.execute(f"DROP TABLE halftone_lab_{table}")
