"""Read Moodle's downloads and an assignment's grading worksheet, and name the feedback files for upload.

Moodle writes the worksheet in the instructor's language, and imports only the columns that it wrote. English
and German are read. A worksheet in another language is recognized by its layout, so that it can be refused.

An export of Moodle's whole gradebook is not handled here; it is read as a plain class list.
"""

import re
from datetime import datetime

from halftone_lab.course.grading.identity.names import words
from halftone_lab.course.grading.identity.roster import Roster, RosterEntry
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.systems.base import (
    Cells,
    DownloadName,
    LearningSystem,
    read_points,
    read_time,
)

# A folder's name, or the start of a file's name, is Bo Kim_<participant>_assignsubmission_file. A group
# submission has the group's name and number instead. The default group, of students who are in no other
# group, has no number.
_NAME = re.compile(r"(?P<name>.*?)(?:_(?P<id>[0-9]+))?_assignsubmission_[a-z]*_?(?P<file>.*)")
_PARTICIPANT = re.compile(r"[^\d]+? ?(\d+)")  # "Participant 1234", in any language
_CLOCK = re.compile(r"\d:\d\d")
# A status is like "No submission - Assignment is overdue by: 2 days - Extension granted until: <date>". In
# every language, the extension comes last, and is the only part that has a year or a time of day.
_DATED = re.compile(r"\d{4}|\d:\d\d")

_GERMAN_HEADINGS = {
    "identifier": "id",
    "full name": "vollständiger name",
    "id number": "id nummer",
    "email address": "email adresse",
    "group": "gruppe",
    "grade": "bewertung",
    "maximum grade": "bestwertung",
    "grade can be changed": "bewertung kann geändert werden",
    "last modified submission": "zuletzt geändert abgabe",
    "last modified grade": "zuletzt geändert bewertung",
}
_GERMAN_MONTHS = (
    *("Januar", "Februar", "März", "April", "Mai", "Juni"),
    *("Juli", "August", "September", "Oktober", "November", "Dezember"),
)
# Like "Freitag, 9. Oktober 2026, 23:59".
_GERMAN_TIME = re.compile(
    rf"(?:\w+, )?(?P<day>\d\d?)\. (?P<month>{'|'.join(_GERMAN_MONTHS)})"
    r" (?P<year>\d{4}),? (?P<clock>\d\d?:\d\d)"
)


class Moodle(LearningSystem):
    name = "Moodle"
    account_heading = "identifier"
    numbers_groups = True
    # Moodle would store a changed comment and notify the student.
    verbatim = ("feedback comments", "feedback als kommentar")
    how_to_import = (
        "In Moodle, import it with Upload grading worksheet. Moodle skips a grade that has changed since the"
        " export, so export again before a second upload."
    )
    takes_feedback_zip = True
    how_to_return = "In Moodle, send it with Upload multiple feedback files in a zip."

    def read_name(self, name: str) -> DownloadName | None:
        if not (found := _NAME.fullmatch(name)):
            return None
        account = found["id"] or found["name"]
        return DownloadName(account, account, found["name"], found["file"])

    def translations(self, roster: Roster) -> dict[str, str]:
        ids = (roster.cell(row, "id") for row in range(len(roster.rows)))
        is_german = any(text.casefold().startswith("teilnehmer") for text in ids)
        return _GERMAN_HEADINGS if is_german and roster.column("bewertung") is not None else {}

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
        return _read_time(roster.cell(member.row, "last modified submission"))

    def extension(self, roster: Roster, member: RosterEntry) -> datetime | None:
        date = roster.cell(member.row, "status").rpartition(": ")[2].rstrip(" -")
        # A date with no time of day would be read as midnight, which is probably a day too early.
        return _read_time(date) if _CLOCK.search(date) else None

    def unreadable_extension(self, roster: Roster, member: RosterEntry) -> str:
        status = roster.cell(member.row, "status")
        is_extended = "extension granted" in status.casefold() or _DATED.search(status)
        return status if is_extended and self.extension(roster, member) is None else ""

    def own_column(self, roster: Roster) -> int:
        if (column := roster.column("grade")) is None:
            raise ValueError("the grading worksheet has no Grade column; name the one to fill with --column")
        return column

    def maximum(self, roster: Roster, column: int) -> float | None:
        stated = (roster.cell(member.row, "maximum grade") for member in roster.members)
        return read_points(next(filter(None, stated), ""), roster.header[column])

    def keeps_grade(self, roster: Roster, member: RosterEntry, column: int) -> bool:
        locked = roster.cell(member.row, "grade can be changed").casefold() in ("no", "nein")
        return locked or super().keeps_grade(roster, member, column)

    def feedback_file(self, sent: Attempt | None, account: str, page: bytes) -> tuple[str, bytes] | None:
        """Name the file by the student's number in the worksheet.

        The number in the download is not used: it may be a group's, and equal to another student's.
        """
        return (f"Participant_{account}_assignsubmission_file/feedback.html", page) if account else None


def looks_like_worksheet(table: Cells) -> bool:
    """Return whether `table`, which includes its header, has a grading worksheet's layout, in any language.

    Each student's row starts with the same word and a number. A later column, the maximum grade, is the same
    for everybody. After it comes one headed like "Last modified (grade)", which holds times or dashes.
    """
    table = [[cell.strip() for cell in row] for row in table]
    first = next((index for index, row in enumerate(table) if index and _PARTICIPANT.fullmatch(row[0])), None)
    if first is None:
        return False
    students = [row for row in table[first:] if _PARTICIPANT.fullmatch(row[0])]
    if len({re.sub(r" ?\d+", "", row[0]) for row in students}) > 1:
        return False
    after_maximum = False
    for title, *cells in zip(table[first - 1], *students, strict=False):
        has_times = all(cell == "-" or _DATED.search(cell) for cell in cells)
        if after_maximum and has_times and re.search(r"[(\uff08]\D+[)\uff09]$", title):
            return True
        after_maximum = after_maximum or (len(set(cells)) == 1 and _is_maximum(cells[0]))
    return False


def _is_maximum(cell: str) -> bool:
    """Return whether `cell` is a number of points, or a scale, which has a line for each of its grades."""
    return bool(re.fullmatch(r"\d{1,3}|\d+[.,]\d+", cell)) or "\n" in cell


def _read_time(text: str) -> datetime | None:
    """Parse a time as Moodle writes it in English or in German.

    >>> str(_read_time("Montag, 2. März 2026, 09:05"))
    '2026-03-02 09:05:00'
    """
    if found := _GERMAN_TIME.fullmatch(text):
        month = _GERMAN_MONTHS.index(found["month"]) + 1
        text = f"{found['year']}-{month}-{found['day']} {found['clock']}"
    return read_time(text)


def _squeezed(name: str) -> str:
    return "".join(words(name))
