"""Read Brightspace (D2L) downloads and exports, and format the grades and feedback for upload.

The numbers in its download do not appear in its export. Students are therefore matched by name, unless the
institution has the download show each student's OrgDefinedId.
"""

import re
from dataclasses import replace

from halftone_lab.course.grading.identity.names import loose_id
from halftone_lab.course.grading.identity.roster import Roster, heading
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.systems.base import (
    Cells,
    DownloadName,
    LearningSystem,
    known_ids,
    read_points,
    read_time,
)

# A folder is named "70002-555 - Bo Kim - Oct 5, 2026 1159 PM", or with an OrgDefinedId,
# "70002-555 - N0123456 - Bo Kim- 5 October, 2026 1159 PM". For a file that is not in a folder, the name
# starts the same way and continues with " - " and the file's original name.
_NAME = re.compile(
    r"(?P<batch>(?P<id>[0-9]+)-[0-9]+ - (?P<sender>.+?) ?- (?P<day>(?:(?!- ).)*?[0-9]{4}(?:(?!- ).)*?)"
    r" (?P<hour>[0-9]{1,2})[:_]?(?P<minute>[0-9]{2})\s?(?P<half>[AP]M)?)(?: - (?P<file>.+))?"
)
_ID_AND_NAME = re.compile(r"(?P<id>\S+) - (?P<name>.+)")
_ITEM = re.compile(r"(?i)(?P<title>.*) Points Grade(?: <.*?(?:MaxPoints:(?P<points>\d+(?:[.,]\d+)*).*)?>)?")
_IDS = ("orgdefinedid", "org defined id", "username")
_END = "End-of-Line Indicator"


class Brightspace(LearningSystem):
    name = "Brightspace"
    how_to_import = "In Brightspace, upload it with Import, under Grades."
    takes_feedback_zip = True
    how_to_return = "In Brightspace, upload it with Add Feedback Files on the assignment's submissions."

    def read_name(self, name: str) -> DownloadName | None:
        if not (found := _NAME.fullmatch(name)):
            return None
        when = read_time(f"{found['day']} {found['hour']}:{found['minute']} {found['half'] or ''}")
        time = when.isoformat() if when else ""
        read = DownloadName(found["batch"], found["id"], found["sender"], found["file"] or "", time)
        parts = _ID_AND_NAME.fullmatch(read.name)
        if parts and re.search("[0-9@]", parts["id"]):
            return replace(read, student_id=parts["id"], name=parts["name"])
        return read

    def identify_senders(self, attempts: list[Attempt], roster: Roster) -> list[Attempt]:
        """Find the OrgDefinedIds that have only letters, and so look like the "Jo" of "Jo - Ann Li"."""
        ids = known_ids(roster)
        return [_with_id_taken_from_name(attempt, ids) for attempt in attempts]

    def exported(self, roster: Roster) -> bool:
        return roster.column(heading(_END)) is not None

    def title(self, cell: str) -> str:
        return found["title"] if (found := _ITEM.fullmatch(cell)) else cell

    def new_heading(self, title: str) -> str:
        return f"{title} Points Grade"

    def maximum(self, roster: Roster, column: int) -> float | None:
        if not (found := _ITEM.fullmatch(roster.header[column])):
            raise ValueError(f'"{roster.header[column]}" is not in points; export with Points grade ticked')
        return read_points(found["points"] or "", found["title"])

    def import_table(self, roster: Roster, table: Cells, column: int) -> Cells:
        ids = [index for index, cell in enumerate(roster.header) if heading(cell) in _IDS]
        header, *rows = [[row[index] for index in (*ids, column)] for row in table]
        header[-1] = self.new_heading(self.title(header[-1]))
        return [[*header, _END], *([*row, "#"] for row in rows)]

    def feedback_file(self, sent: Attempt | None, account: str, page: bytes) -> tuple[str, bytes] | None:
        if not sent or not (read := self.read_name(sent.files[0])):
            return None
        return f"{read.batch}{' - ' if read.file else '/'}feedback.html", page


def _with_id_taken_from_name(attempt: Attempt, ids: set[str]) -> Attempt:
    parts = _ID_AND_NAME.fullmatch(attempt.name)
    if parts and not attempt.student_id and loose_id(parts["id"]) in ids:
        return replace(attempt, student_id=parts["id"], name=parts["name"])
    return attempt
