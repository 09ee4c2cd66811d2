"""Google Classroom. Its Drive folder holds the students' own file names, and it imports nothing."""

from halftone_lab.course.grading.identity.roster import Roster
from halftone_lab.course.grading.systems.base import Cells, LearningSystem, names_and_grades


class Classroom(LearningSystem):
    name = "Google Classroom"
    how_to_import = "Google Classroom imports no grades, so it is a list to type from."

    def exported(self, roster: Roster) -> bool:
        return any(roster.cell(row, "email address") == "Points" for row in range(len(roster.rows)))

    def account(self, roster: Roster, row: int) -> str | None:
        # Rows of dates and points have no name.
        return "" if roster.cell(row, "last name") or roster.cell(row, "first name") else None

    def import_table(self, roster: Roster, table: Cells, column: int) -> Cells:
        header, *rows = names_and_grades(roster, table, column)
        return [header, *(rows[member.row] for member in roster.members)]
