"""Read Blackboard's downloads and Grade Center exports, and format the grades for import."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from halftone_lab.course.grading.identity.names import loose_id
from halftone_lab.course.grading.identity.roster import Roster
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.submitted_file import ZIP_ERRORS, SubmittedFile
from halftone_lab.course.grading.systems.base import (
    Cells,
    DownloadName,
    LearningSystem,
    known_ids,
    names_and_grades,
)
from halftone_lab.files.text import clean, decode

# A file is named Lab 4_bkim_attempt_2026-10-05-21-26-03_<file>. Its receipt has .txt in place of _<file>.
# The stem is the assignment's title and the username. Either may contain underscores.
_NAME = re.compile(
    r"(?P<batch>(?P<stem>.+?_[^_]+)_attempt_(?P<time>[0-9]{4}(?:-[0-9]{2}){5}))(?:_(?P<file>.+)|\.txt)"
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
                return DownloadName(
                    found["batch"], _likely_username(found["stem"]), "", found["file"] or "", time
                )
        return None

    def read_receipt(self, attempt: Attempt, entries: list[SubmittedFile]) -> None:
        """Read the student's name and username from the receipt.

        The file name alone does not show where a username that contains an underscore starts.
        """
        for entry in entries:
            if (read := self.read_name(entry.name)) and not read.file and not entry.refusal:
                with suppress(*ZIP_ERRORS), entry.open() as stream:
                    found = _RECEIPT.match(clean(decode(stream.read(1000))[0]))
                    if found and f"_{found['user']}_attempt_" in read.batch:
                        attempt.account, attempt.name = found["user"], found["name"]

    def identify_senders(self, attempts: list[Attempt], roster: Roster) -> list[Attempt]:
        """Settle where each username starts, in the attempts that came without a receipt.

        The whole class shares the assignment's title, so the title is the one that leaves the most usernames
        that are on the roster.
        """
        stems, ids = [_stem(attempt) for attempt in attempts], known_ids(roster)
        fits = Counter(title for stem in set(stems) for title, user in _splits(stem) if loose_id(user) in ids)
        settled = []
        for attempt, stem in zip(attempts, stems, strict=True):
            had_receipt = bool(attempt.name)  # only a receipt gives the student's name
            username = "" if had_receipt else _best_username(stem, fits)
            settled.append(replace(attempt, account=username) if username else attempt)
        return settled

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


def _stem(attempt: Attempt) -> str:
    found = _NAME.fullmatch(attempt.files[0]) if attempt.files else None
    return found["stem"] if found else ""


def _splits(stem: str) -> list[tuple[str, str]]:
    """Return each way to read `stem` as (title, username), the longest username first.

    >>> _splits("My_lab 4_b_kim")
    [('My_lab 4', 'b_kim'), ('My_lab 4_b', 'kim')]
    """
    splits = [(stem[:at], stem[at + 1 :]) for at in range(1, len(stem) - 1) if stem[at] == "_"]
    return [(title, user) for title, user in splits if " " not in user] or splits[-1:]


def _likely_username(stem: str) -> str:
    """Guess the username without a roster.

    A guess that is too long still tells two students apart, and one that is too short does not. So the title
    is taken to be as short as it can be, except that it includes its number.

    >>> [_likely_username(stem) for stem in ("Lab 4_b_kim", "Lab_4_b_kim", "Lab_4_123", "Lab_4_dots_b_kim")]
    ['b_kim', 'b_kim', '123', 'dots_b_kim']
    """
    title, username = _splits(stem)[0]
    return username if re.search("[0-9]", title) else re.sub("^[0-9]+_(?=.)", "", username)


def _best_username(stem: str, fits: Counter[str]) -> str:
    """Return the username after the title that has the most `fits`, or "" if no title has any.

    If two titles fit equally well, return the whole stem. It is nobody's username, so the instructor decides.
    """
    most = max((fits[title] for title, _ in _splits(stem)), default=0)
    if not most:
        return ""
    usernames = [user for title, user in _splits(stem) if fits[title] == most]
    return usernames[0] if len(usernames) == 1 else stem
