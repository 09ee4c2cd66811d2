"""Read Moodle's downloads and an assignment's grading worksheet, and name the feedback files for upload.

An export of Moodle's whole gradebook is not handled here; it is read as a plain class list.
"""

import re
from datetime import datetime

from halftone_lab.course.grading.identity.names import words
from halftone_lab.course.grading.identity.roster import Roster, RosterEntry
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.systems.base import DownloadName, LearningSystem, read_points, read_time

# A folder's name, or the start of a file's name, is Bo Kim_<participant>_assignsubmission_file. A group
# submission has the group's name and number instead. The default group, of students who are in no other
# group, has no number.
_NAME = re.compile(r"(?P<name>.*?)(?:_(?P<id>[0-9]+))?_assignsubmission_[a-z]*_?(?P<file>.*)")
_PARTICIPANT = re.compile(r"[^\d]+? ?(\d+)")  # "Participant 1234", in any language


class Moodle(LearningSystem):
    name = "Moodle"
    account_heading = "identifier"
    numbers_groups = True
    verbatim = ("feedback comments",)  # Moodle would store a changed comment and notify the student
    how_to_import = (
        "In Moodle, import it with Upload grading worksheet. Moodle skips a grade that has changed since the"
        " export, so export again before a second upload."
    )
    how_to_return = "In Moodle, send it with Upload multiple feedback files in a zip."

    def read_name(self, name: str) -> DownloadName | None:
        if not (found := _NAME.fullmatch(name)):
            return None
        account = found["id"] or found["name"]
        return DownloadName(account, account, found["name"], found["file"])

    def exported(self, roster: Roster) -> bool:
        return any(self.account(roster, row) for row in range(len(roster.rows)))

    def account(self, roster: Roster, row: int) -> str | None:
        found = _PARTICIPANT.fullmatch(roster.cell(row, "identifier"))
        return found[1] if found else None

    def group(self, attempt: Attempt, roster: Roster) -> list[RosterEntry]:
        groups = {member: roster.cell(member.row, "group") for member in roster.members}
        # Compare without punctuation, because Moodle drops characters that file names cannot contain.
        fitting = {name for name in groups.values() if name and _squeezed(name) == _squeezed(attempt.name)}
        fitting = fitting & {attempt.name} or fitting
        return [member for member, name in groups.items() if {name} == fitting]

    def received(self, roster: Roster, member: RosterEntry) -> datetime | None:
        return read_time(roster.cell(member.row, "last modified submission"))

    def own_column(self, roster: Roster) -> int:
        if (column := roster.column("grade")) is None:
            raise ValueError("the grading worksheet has no Grade column; name the one to fill with --column")
        return column

    def maximum(self, roster: Roster, column: int) -> float | None:
        stated = (roster.cell(member.row, "maximum grade") for member in roster.members)
        return read_points(next(filter(None, stated), ""), roster.header[column])

    def feedback_file(self, sent: Attempt | None, account: str, page: bytes) -> tuple[str, bytes] | None:
        """Name the file by the student's number in the worksheet.

        The number in the download is not used: it may be a group's, and equal to another student's.
        """
        return (f"Participant_{account}_assignsubmission_file/feedback.html", page) if account else None


def _squeezed(name: str) -> str:
    return "".join(words(name))
