"""What grading asks of a learning system, with the answers for folders of files and a plain class list."""

import re
from dataclasses import dataclass
from datetime import datetime

from dateutil import parser

from halftone_lab.course.grading.identity.roster import Roster, RosterEntry
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.submitted_file import SubmittedFile

Cells = list[list[str]]


@dataclass(frozen=True)
class DownloadName:
    """What the name of a file or folder in a download says."""

    batch: str  # equal for the files of one attempt
    account: str
    name: str = ""
    file: str = ""  # the student's own name for it
    time: str = ""
    serial: int = 0
    late: bool | None = None


class LearningSystem:
    """A system overrides what it does in its own way."""

    name = ""
    account_heading = ""  # of the export's column that holds the ids in the download's names
    accounts_are_logins = False  # those ids are in any class list, and not in its own export alone
    numbers_groups = False  # a group's number may stand where a student's does
    verbatim: tuple[str, ...] = ()  # headings of columns that go back exactly as they came
    how_to_import = ""
    how_to_return = "Each page in it is named for its student; send them one by one."

    # The download

    def read_name(self, name: str) -> DownloadName | None:
        """Read the name of a file or folder, if this system gave it."""
        return None

    def downloaded(self, names: list[DownloadName], lessons: list[str]) -> bool:
        """Whether names that each look like this system's also do so together."""
        return True

    def read_receipt(self, attempt: Attempt, entries: list[SubmittedFile]) -> None:
        """Add to `attempt` what the system wrote into files of its own."""

    # The export

    def exported(self, roster: Roster) -> bool:
        """Whether this system wrote the table."""
        return False

    def account(self, roster: Roster, row: int) -> str | None:
        """The id under `account_heading`, or None if the row is no student's."""
        return roster.cell(row, self.account_heading) if self.account_heading else ""

    def group(self, attempt: Attempt, roster: Roster) -> list[RosterEntry]:
        """The members of the group that handed in `attempt`, if one did."""
        return []

    def received(self, roster: Roster, member: RosterEntry) -> datetime | None:
        """When the student last handed in, if the export says."""
        return None

    # The column of grades, and the file to import

    def title(self, cell: str) -> str:
        """The assignment's name within a column's heading. A plain list may be Moodle's gradebook."""
        return re.sub(r"^Assignment: | \((\d+|Real)\)$", "", cell)

    def own_column(self, roster: Roster) -> int | None:
        """The column to fill, if the export is of one assignment."""
        return None

    def new_heading(self, title: str) -> str:
        return title

    def maximum(self, roster: Roster, column: int) -> float | None:
        """The points that the system gives this assignment, if the export says."""
        row = roster.points_row
        return None if row is None else read_points(roster.rows[row][column], roster.header[column])

    def import_table(self, roster: Roster, table: Cells, column: int) -> Cells:
        """The file to import, from the export's header and rows with `column` filled in."""
        return table

    # Feedback

    def feedback_file(self, sent: Attempt | None, account: str, page: bytes) -> tuple[str, bytes] | None:
        """A student's file in the feedback zip: its name there and its contents.

        `sent` is their last upload and `account` their id in this system's export; either may be lacking.
        None leaves the page to be sent by hand.
        """
        return None


def read_points(text: str, heading: str) -> float | None:
    """A number of points, written in any region's way but one that could mean two things.

    >>> read_points("1.000,50", "Lab"), read_points("20.00", "Lab"), read_points(" ", "Lab")
    (1000.5, 20.0, None)
    """
    if not text.strip():
        return None
    number = r"(\d+|\d{1,3}(?:[., ]\d{3})+(?=[.,]))(?:[.,](\d\d?|0{4,}))?"
    if not (found := re.fullmatch(number, " ".join(text.split()))):
        raise ValueError(f'the roster gives "{heading}" {text!r} points; write a plain number there')
    return float(f"{re.sub(r'[^0-9]', '', found[1])}.{found[2] or 0}")


def read_time(text: str) -> datetime | None:
    """A date and time in English or in figures. None if it is neither, or could mean two days.

    >>> str(read_time("Monday, 5 October 2026, 9:10 PM")), str(read_time("13.10.2026 10:00"))
    ('2026-10-05 21:10:00', '2026-10-13 10:00:00')
    >>> str(read_time("2026-10-05 21:10")), read_time("05/10/2026 21:10"), read_time("21:10"), read_time("-")
    ('2026-10-05 21:10:00', None, None, None)
    """
    year_first = bool(re.match(r"\d{4}", text))
    try:
        one = parser.parse(text, ignoretz=True, default=datetime(2000, 1, 1))
        other = parser.parse(text, ignoretz=True, default=datetime(2001, 3, 2), dayfirst=not year_first)
    except (ValueError, OverflowError):
        return None
    return one if one == other else None


def names_and_grades(roster: Roster, table: Cells, column: int) -> Cells:
    """Only the columns that name the students, and `column`, so that no other grade can be put back."""
    kept = [index for index in range(len(roster.header)) if index in roster.identity]
    return [[row[index] for index in (*kept, column)] for row in table]
