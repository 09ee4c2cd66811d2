"""Build upload.csv: the roster with the totals filled into one column, in the learning system's format."""

import re
import unicodedata
from dataclasses import dataclass

from halftone_lab.course.grading.export.grades_csv import as_text
from halftone_lab.course.grading.identity.roster import Roster, heading
from halftone_lab.course.grading.records.grade_warnings import GradeWarning
from halftone_lab.course.grading.systems import system_named
from halftone_lab.course.grading.totals.standings import Standing
from halftone_lab.course.scoring.exercise_score import number

NEW_COLUMN = "Halftone Lab"  # the heading of the column that is added if no existing one is chosen
_NO_GRADE = ("", "-", "needs grading", "in progress")


@dataclass(frozen=True)
class Upload:
    """The table to import, with a summary and warnings for the instructor."""

    table: list[list[str]]
    summary: str
    warnings: list[GradeWarning]
    grades: dict[str, float]  # the scaled grades that it enters, by the student's id
    maximum: float  # what they are out of


def choose_column(roster: Roster, wanted: str | None) -> int | None:
    """Return the index of the column to fill, or None if a new column should be added.

    `wanted` must be the column's whole name; a partial match raises a ValueError. Without `wanted`, use the
    system's own grade column if it has one, and otherwise the only empty column that has "halfton" in its
    name.
    """
    system = system_named(roster.system)
    titles = [system.title(cell) for cell in roster.header]
    if not wanted:
        empty = [
            column
            for column, title in enumerate(titles)
            if "halfton" in title.casefold()
            and all(_plain(roster.rows[each.row][column]) in _NO_GRADE for each in roster.members)
        ]
        own = system.own_column(roster)
        column = empty[0] if own is None and len(empty) == 1 else own
    else:
        found = [
            i for i, cell in enumerate(roster.header) if _plain(wanted) in map(_plain, (cell, titles[i]))
        ]
        if len(found) != 1:
            grades = [i for i in range(len(titles)) if i not in roster.identity]
            like = [i for i in grades if heading(wanted) in heading(titles[i])]
            choices = "; ".join(roster.header[i] if found else titles[i] for i in found or like or grades)
            raise ValueError(
                f"--column {wanted!r} is the name of {len(found)} of the roster's columns; give one of these"
                f" in full, or add the assignment and export again: {choices}"
            )
        if (column := found[0]) in roster.identity:
            raise ValueError(
                f"--column {wanted!r} is a column that names the students; name a column of grades"
            )
    if column is not None:
        system.maximum(roster, column)  # raises now, before any grading, if the column is unusable
    return column


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def fill(roster: Roster, standings: list[Standing], out_of: float, wanted: str | None) -> Upload:
    """Put the totals into a copy of the roster, scaled to the maximum points of the column.

    `out_of` is the total of the key's points without bonus points, and `wanted` is the value of --column.
    A total with bonus points may exceed the column's maximum. A total that is out of 0 is not scaled. Grades
    that are excused or locked in the roster are left unchanged.
    """
    system, comma = system_named(roster.system), _has_decimal_commas(roster)
    header, rows = list(roster.header), [list(row) for row in roster.rows]

    def written(points: float) -> str:
        return number(points).replace(".", "," if comma else ".")

    column, warnings = _column_and_warnings(roster, wanted)
    if column is None:
        column, stated = len(header), out_of if roster.points_row is not None else None
        taken = any(heading(cell).startswith(heading(NEW_COLUMN)) for cell in header)
        header.append(system.new_heading(f"{NEW_COLUMN} (new)" if taken else NEW_COLUMN))
        for index, row in enumerate(rows):
            row.append(written(out_of) if index == roster.points_row else "")
        where = f'a new column, "{header[column]}" (--column fills an existing one)'
    else:
        stated, where = system.maximum(roster, column), f'the column "{header[column]}"'
    maximum = stated if stated and out_of else out_of
    if not stated or not out_of:
        warnings.append(GradeWarning("scale", values={"column": header[column], "out_of": out_of}))

    grades = {}
    for standing in standings:
        person, total = standing.person, standing.total
        if person.member is None:
            continue
        old = rows[person.member.row][column].strip()
        if total is None:
            if _plain(old) not in _NO_GRADE and not system.keeps_grade(roster, person.member, column):
                warnings.append(GradeWarning("old-grade", people=(person,), values={"old": old}))
            continue
        grade = total * maximum / standing.out_of if standing.out_of else total
        new = written(grade)
        values = {"column": header[column], "old": old, "new": new}
        if system.keeps_grade(roster, person.member, column):
            warnings.append(GradeWarning("excused", people=(person,), values=values))
            continue
        if _plain(old) not in _NO_GRADE and _digits(old) != _digits(new):
            warnings.append(GradeWarning("changes", people=(person,), values=values))
        rows[person.member.row][column], grades[person.id] = new, grade

    summary = f"upload.csv has the totals in {where}, {_scaling(standings, out_of, maximum)}."
    table = _guarded(system.import_table(roster, [header, *rows], column), roster)
    return Upload(table, f"{summary} {system.how_to_import}".strip(), warnings, grades, maximum)


def _column_and_warnings(roster: Roster, wanted: str | None) -> tuple[int | None, list[GradeWarning]]:
    """Return the column to fill as `choose_column` does, with a warning if it had to be guessed."""
    try:
        column = choose_column(roster, wanted)
    except ValueError:  # a gradebook of format 1 may have stored a part of a column's name
        return None, [GradeWarning("column", "not-found", values={"column": wanted})]
    if column is None or wanted or system_named(roster.system).own_column(roster) is not None:
        return column, []
    return column, [GradeWarning("column", "guessed", values={"column": roster.header[column]})]


def _scaling(standings: list[Standing], out_of: float, maximum: float) -> str:
    """Say how the totals were scaled, and how many of them bonus points put above the maximum."""
    scaled = f"scaled from {number(out_of)} to its {number(maximum)} points"
    words = scaled if maximum != out_of else f"out of {number(out_of)}"
    listed = [each for each in standings if each.person.member]
    over = sum(min(each.earned or 0, each.total or 0) > each.out_of + 1e-9 for each in listed)
    return f"{words}. Bonus points put {over} of them above that" if over else words


def _guarded(table: list[list[str]], roster: Roster) -> list[list[str]]:
    """Keep a spreadsheet from running any cell as a formula, except where the system needs the exact text."""
    verbatim = [heading(cell) in system_named(roster.system).verbatim for cell in table[0]]
    return [
        [cell if as_is else as_text(cell) for cell, as_is in zip(row, verbatim, strict=True)] for row in table
    ]


def _has_decimal_commas(roster: Roster) -> bool:
    """Return whether the roster's numbers mostly use a decimal comma.

    Section and group columns are ignored, because a value such as "1,2" there is a list.
    """
    graded = [i for i, cell in enumerate(roster.header) if not re.match("section|group", heading(cell))]
    cells = [row[column].strip() for row in roster.rows for column in graded]
    commas, points = (sum(bool(re.fullmatch(rf"\d+{mark}\d\d?", c)) for c in cells) for mark in (",", r"\."))
    return commas > points


def _digits(grade: str) -> str:
    """Normalize a numeric grade, so that different ways of writing it compare equal.

    >>> _digits("14,50"), _digits("10.00"), _digits("10"), _digits("B+")
    ('14.5', '10', '10', 'B+')
    """
    try:
        return number(float(grade.replace(",", ".")))
    except ValueError:
        return grade
