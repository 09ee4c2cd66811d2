"""Read Blackboard's downloads and Grade Center exports, and format the grades for import."""

import re
from contextlib import suppress
from datetime import datetime

from halftone_lab.course.grading.identity.roster import Roster
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.submitted_file import ZIP_ERRORS, SubmittedFile
from halftone_lab.course.grading.systems.base import Cells, DownloadName, LearningSystem, names_and_grades
from halftone_lab.files.text import clean, decode

# A file is named Lab 4_bkim_attempt_2026-10-05-21-26-03_<file>. Its receipt has .txt in place of _<file>.
_NAME = re.compile(
    r"(?P<batch>.+?_(?P<user>[^_]+)_attempt_(?P<time>[0-9]{4}(?:-[0-9]{2}){5}))(?:_(?P<file>.+)|\.txt)"
)
_RECEIPT = re.compile(r"[^:\n]+: *(?P<name>.*?) *\((?P<user>[^()\n]+)\) *$", re.MULTILINE)
# A grade column is headed like this: Lab 4 [Total Pts: 100 Score] |1344239
_COLUMN = re.compile(
    r"(?i)(?P<title>.*?) *\[Total Pts: (?:up to )?(?P<points>[\d.,]+) *(?P<kind>.*?)\] *\|\d+"
)


class Blackboard(LearningSystem):
    name = "Blackboard"
    account_heading = "username"
    accounts_are_logins = True
    how_to_import = "In Blackboard, import it with Upload in the Grade Center or gradebook."

    def read_name(self, name: str) -> DownloadName | None:
        if found := _NAME.fullmatch(name):
            with suppress(ValueError):
                time = datetime.strptime(found["time"], "%Y-%m-%d-%H-%M-%S").isoformat()
                return DownloadName(found["batch"], found["user"], "", found["file"] or "", time)
        return None

    def read_receipt(self, attempt: Attempt, entries: list[SubmittedFile]) -> None:
        """Read the student's name and username from the receipt.

        The file name alone gives only part of a username that contains an underscore.
        """
        for entry in entries:
            if (read := self.read_name(entry.name)) and not read.file and not entry.refusal:
                with suppress(*ZIP_ERRORS), entry.open() as stream:
                    found = _RECEIPT.match(clean(decode(stream.read(1000))[0]))
                    if found and f"_{found['user']}_attempt_" in read.batch:
                        attempt.account, attempt.name = found["user"], found["name"]

    def exported(self, roster: Roster) -> bool:
        marked = roster.column("availability") is not None or any(map(_COLUMN.fullmatch, roster.header))
        return marked and roster.column("username") is not None

    def title(self, cell: str) -> str:
        return found["title"] if (found := _COLUMN.fullmatch(cell)) else cell

    def maximum(self, roster: Roster, column: int) -> float | None:
        if not (found := _COLUMN.fullmatch(roster.header[column])):
            return None
        if found["kind"].lower() not in ("", "score"):
            raise ValueError(
                f'"{found["title"]}" is shown as {found["kind"]}; set it to Score and export again'
            )
        return float(re.sub(r",(?=\d{3}\b)", "", found["points"]).replace(",", "."))

    def import_table(self, roster: Roster, table: Cells, column: int) -> Cells:
        return names_and_grades(roster, table, column)
