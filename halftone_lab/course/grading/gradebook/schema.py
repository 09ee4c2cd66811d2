"""Create this project's tables in the gradebook file, and upgrade a gradebook of an older format."""

import secrets
import sqlite3
from contextlib import closing
from pathlib import Path

from alembic.script import ScriptDirectory
from nbgrader.dbutil import ALEMBIC_DIR

from halftone_lab.course.grading.gradebook import from_format_1, from_format_2
from halftone_lab.course.grading.gradebook.out_of_date import label_out_of_date
from halftone_lab.course.grading.gradebook.tables import COLUMNS, Tables
from halftone_lab.files.atomic import replacing

FORMAT = 3


def prepare(path: Path) -> None:
    """Create the gradebook or upgrade it to the current format, in one transaction."""
    with closing(sqlite3.connect(path, timeout=60, isolation_level=None)) as database:
        if _format(database, path) == FORMAT:
            return
        database.execute("BEGIN IMMEDIATE")
        version = _format(database, path)  # read it again, now that the file is locked
        for name, columns in COLUMNS.items():
            database.execute(f"CREATE TABLE IF NOT EXISTS halftone_lab_{name} ({columns})")
        tables = Tables(database)
        if version is None:
            # nbgrader records its schema version in a new file by running `alembic`, which is on the PATH
            # only in an activated virtual environment. So the version is written here instead.
            stamp = ScriptDirectory(ALEMBIC_DIR).get_current_head()
            database.execute("CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL)")
            database.execute("INSERT INTO alembic_version VALUES (?)", [stamp])
            tables.remember(seed=secrets.randbelow(2**31))
        elif version < FORMAT:
            _back_up(path, path.with_stem(f"{path.stem}-format-{version}"))
            if version == 1:
                from_format_1.upgrade(database)
            from_format_2.upgrade(tables)
            label_out_of_date(path.parent)
        tables.remember(format=FORMAT)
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


def _back_up(path: Path, copy: Path) -> None:
    if not copy.exists():
        with replacing(copy) as scratch:
            copy_database(path, scratch)


def copy_database(path: Path, copy: Path) -> None:
    """Copy what has been committed, even while another program has the file open."""
    with closing(sqlite3.connect(path, timeout=60)) as source, closing(sqlite3.connect(copy)) as target:
        source.backup(target)
