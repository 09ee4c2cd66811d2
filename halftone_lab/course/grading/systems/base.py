"""Define the interface of a learning system, and helpers for reading points and times.

Here the "download" is the system's zip of submissions, and the "export" is its CSV file of students and
grades, which is used as the roster.
"""

import re
from dataclasses import dataclass
from datetime import datetime

from dateutil import parser

from halftone_lab.course.grading.identity.names import loose_id
from halftone_lab.course.grading.identity.roster import Roster, RosterEntry
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.submitted_file import SubmittedFile

Cells = list[list[str]]


@dataclass(frozen=True)
class DownloadName:
    """The information in the name that a learning system gave to a file or folder."""

    batch: str  # the same for all the files of one attempt
    account: str  # the system's id for the sender
    name: str = ""  # the sender's name
    file: str = ""  # the file's original name
    time: str = ""  # when it was submitted, in ISO form
    serial: int = 0  # the system's upload number
    late: bool | None = None  # None if the system does not say
    student_id: str = ""  # the institution's id for the sender, if the name has it beside `account`


class LearningSystem:
    """The base class of learning systems. Its defaults handle plain folders and a plain class list."""

    name = ""
    account_heading = ""  # the heading of the export's column that holds the ids used in the download
    accounts_are_logins = False  # those ids are usernames, which other class lists may have too
    numbers_groups = False  # the download may use a group's number in place of a student's
    verbatim: tuple[str, ...] = ()  # the headings of columns that must be written back unchanged
    kept_grades: tuple[str, ...] = ("ex", "exempt", "excused")  # no total replaces these; in lowercase
    how_to_import = ""  # tells the instructor what to do with upload.csv
    takes_feedback_zip = False  # it can deliver a zip whose files `feedback_file` has named
    # This tells the instructor what to do with feedback.zip.
    how_to_return = "Each page in it is named for its student; send them one by one."

    # The download

    def read_name(self, name: str) -> DownloadName | None:
        """Parse the name of a file or folder. Return None if it does not fit this system's pattern."""
        return None

    def downloaded(self, names: list[DownloadName], lessons: list[str]) -> bool:
        """Return whether `names`, which each fit the pattern, are plausible together as a real download."""
        return True

    def read_receipt(self, attempt: Attempt, entries: list[SubmittedFile]) -> None:
        """Update `attempt` from any receipt files that the system added to the download."""

    def identify_senders(self, attempts: list[Attempt], roster: Roster) -> list[Attempt]:
        """Return this system's `attempts` in the same order, with what only the roster can settle.

        A file's name does not always show where the sender's id starts or ends. Such an attempt is replaced
        by a copy with the right `account`, or `student_id` and `name`.
        """
        return attempts

    # The export

    def translations(self, roster: Roster) -> dict[str, str]:
        """Return `Roster.translations`, if the roster is this system's export in another language."""
        return {}

    def exported(self, roster: Roster) -> bool:
        """Return whether the roster is an export from this system."""
        return False

    def account(self, roster: Roster, row: int) -> str | None:
        """Return the row's id in the `account_heading` column, or None if the row is not a student."""
        return roster.cell(row, self.account_heading) if self.account_heading else ""

    def group(self, attempt: Attempt, roster: Roster) -> list[RosterEntry]:
        """Return the members of the group that submitted `attempt`, or [] if it is not a group's."""
        return []

    def received(self, roster: Roster, member: RosterEntry) -> datetime | None:
        """Return the time of the student's last submission, if the export has it."""
        return None

    def extension(self, roster: Roster, member: RosterEntry) -> datetime | None:
        """Return the student's own deadline, as the export shows it, with no time zone.

        None means that they have no extension, unless `unreadable_extension` returns a text.
        """
        return None

    def unreadable_extension(self, roster: Roster, member: RosterEntry) -> str:
        """Return the export's words for an extension whose date cannot be read, or "" in every other case."""
        return ""

    # The column of grades, and the file to import

    def title(self, cell: str) -> str:
        """Extract the assignment's name from a column heading.

        The default removes what Moodle's gradebook adds, because that export is read as a plain list.
        """
        return re.sub(r"^Assignment: | \((\d+|Real)\)$", "", cell)

    def own_column(self, roster: Roster) -> int | None:
        """Return the index of the grade column, if the export covers only one assignment."""
        return None

    def new_heading(self, title: str) -> str:
        """Return the heading for a new grade column named `title`."""
        return title

    def maximum(self, roster: Roster, column: int) -> float | None:
        """Return the maximum points of the assignment in `column`, if the export has them."""
        row = roster.points_row
        return None if row is None else read_points(roster.rows[row][column], roster.header[column])

    def keeps_grade(self, roster: Roster, member: RosterEntry, column: int) -> bool:
        """Return whether the student's cell must stay as it is: excused, locked or not assigned."""
        is_new_column = column >= len(roster.header)
        return not is_new_column and roster.rows[member.row][column].strip().casefold() in self.kept_grades

    def import_table(self, roster: Roster, table: Cells, column: int) -> Cells:
        """Return the table to import. `table` is the export, with its header, and with `column` filled in."""
        return table

    # Feedback

    def feedback_file(self, sent: Attempt | None, account: str, page: bytes) -> tuple[str, bytes] | None:
        """Return the name and contents of a student's file in the feedback zip.

        `sent` is the student's last upload, or None. `account` is their id in this system's export, or "".
        `page` is their feedback as HTML. Return None if the instructor must send the page by hand.
        """
        return None


def read_points(text: str, heading: str) -> float | None:
    """Parse points written with a decimal point or comma. Raise a ValueError if the number is ambiguous.

    >>> read_points("1.000,50", "Lab"), read_points("20.00", "Lab"), read_points(" ", "Lab")
    (1000.5, 20.0, None)
    >>> read_points("\uff13\uff14", "Lab")  # full-width digits
    34.0
    """
    if not text.strip():
        return None
    number = r"(\d+|\d{1,3}(?:[., ]\d{3})+(?=[.,]))(?:[.,](\d\d?|0{4,}))?"
    if not (found := re.fullmatch(number, " ".join(text.split()))):
        raise ValueError(f'the roster gives "{heading}" {text!r} points; write a plain number there')
    whole = re.sub(r"\D", "", found[1])
    return float(f"{whole}.{found[2] or 0}")


def read_time(text: str) -> datetime | None:
    """Parse a date and time in English or in digits. Return None if it is invalid, incomplete or ambiguous.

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


def known_ids(roster: Roster) -> set[str]:
    """Return every id, account and part before the @ of an address on the roster, as `loose_id` writes it."""
    ids = {text for member in roster.members for text in (member.account, *member.ids) if text}
    return {loose_id(form) for text in ids for form in (text, text.partition("@")[0])}


def names_and_grades(roster: Roster, table: Cells, column: int) -> Cells:
    """Keep only the name and id columns and `column`, so that the import cannot overwrite other grades."""
    kept = [index for index in range(len(roster.header)) if index in roster.identity]
    return [[row[index] for index in (*kept, column)] for row in table]
