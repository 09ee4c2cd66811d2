"""Read Google Classroom's export of grades.

Its Drive folder keeps the students' own file names, so there are no names to parse. It cannot import grades,
so upload.csv is only a list from which the instructor types them in.
"""

from halftone_lab.course.grading.identity.roster import Roster
from halftone_lab.course.grading.systems.base import Cells, LearningSystem, names_and_grades

# The rows under the header that are not students. The label is under Last Name or under Email Address.
_ROW_LABELS = ("date", "points", "class average")


class Classroom(LearningSystem):
    name = "Google Classroom"
    how_to_import = "Google Classroom cannot import grades, so type them in from this file."

    def exported(self, roster: Roster) -> bool:
        labelled = any(roster.row_label(row) in ("date", "points") for row in range(len(roster.rows)))
        return labelled and None not in (roster.column("email address"), roster.column("first name"))

    def account(self, roster: Roster, row: int) -> str | None:
        return None if roster.row_label(row) in _ROW_LABELS else ""

    def import_table(self, roster: Roster, table: Cells, column: int) -> Cells:
        header, *rows = names_and_grades(roster, table, column)
        return [header, *(rows[member.row] for member in roster.members)]
