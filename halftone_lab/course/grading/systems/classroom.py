"""Read Google Classroom's export of grades.

Its Drive folder keeps the students' own file names, so there are no names to parse. It cannot import grades,
so upload.csv is only a list from which the instructor types them in.
"""

from halftone_lab.course.grading.identity.roster import Roster
from halftone_lab.course.grading.systems.base import Cells, LearningSystem, names_and_grades


class Classroom(LearningSystem):
    name = "Google Classroom"
    how_to_import = "Google Classroom cannot import grades, so type them in from this file."

    def exported(self, roster: Roster) -> bool:
        return any(roster.cell(row, "email address") == "Points" for row in range(len(roster.rows)))

    def account(self, roster: Roster, row: int) -> str | None:
        # The rows that hold dates and points have no student name.
        return "" if roster.cell(row, "last name") or roster.cell(row, "first name") else None

    def import_table(self, roster: Roster, table: Cells, column: int) -> Cells:
        header, *rows = names_and_grades(roster, table, column)
        return [header, *(rows[member.row] for member in roster.members)]
