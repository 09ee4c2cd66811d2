"""Read a roster: a learning system's export or any class list, in any common CSV dialect or encoding."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from halftone_lab.files.text import decode_table

# The headings of columns that hold an id that students know, the most likely first.
_IDS = (
    *("sis user id", "id number", "student id", "student number", "roll number", "roll no", "sid"),
    *("orgdefinedid", "org defined id", "sis login id", "username", "login", "netid"),
    *("email address", "email"),
)
_FULL_NAMES = ("student", "full name", "name", "student name")
_FIRST_NAMES = ("first name", "firstname")
_LAST_NAMES = ("last name", "lastname", "surname")


@dataclass(frozen=True)
class RosterEntry:
    """One student on the roster."""

    row: int  # its index in `Roster.rows`
    name: str
    ids: tuple[str, ...]  # all the student's ids, in the order of _IDS
    account: str  # the id that the system's download uses for this student, if the export has it

    @property
    def label(self) -> str:
        """The first id, or else the account or the name."""
        return next(iter(self.ids), self.account or self.name)


@dataclass
class Roster:
    """A class list, with every cell kept as text so that it can be written back."""

    header: list[str]
    rows: list[list[str]]
    system: str = ""  # the name of the learning system that exported it; empty for a plain list
    members: list[RosterEntry] = field(default_factory=list)
    points_row: int | None = None  # the index of the row that holds each assignment's maximum points
    identity: set[int | None] = field(default_factory=set)  # the columns of names and ids
    notes: list[str] = field(default_factory=list)  # warnings; their text is hashed into `Doubt.code`

    @cached_property
    def _headings(self) -> list[str]:
        return [heading(cell) for cell in self.header]

    def column(self, *headings: str) -> int | None:
        """Return the index of the first of `headings` that the roster has, or None."""
        return next((self._headings.index(name) for name in headings if name in self._headings), None)

    def cell(self, row: int, *headings: str) -> str:
        """A cell's text, without the ="...", apostrophe or # that protects an id's leading zeros."""
        column = self.column(*headings)
        text = "" if column is None else " ".join(self.rows[row][column].replace("\u200b", "").split())
        return re.sub(r'^="(.*)"$|^\'(?=\d)|^#', r"\1", text)


def heading(cell: str) -> str:
    """Normalize a heading to lowercase words with single spaces and no punctuation.

    >>> heading(" SIS_User  ID: "), heading("E-mail")
    ('sis user id', 'email')
    """
    return " ".join(
        re.findall(r"[^\W_]+", unicodedata.normalize("NFC", cell).casefold().replace("e-m", "em"))
    )


def read_table(data: bytes, name: str, encoding: str | None = None) -> Roster:
    """Parse the CSV file in `data`. `find_members` lists its students afterward.

    `name` is the file's name, for use in messages.
    """
    if data[:4] in (b"PK\3\4", b"\xd0\xcf\x11\xe0"):
        raise ValueError(
            f"{name} is a workbook; save it as CSV UTF-8, or use the export as it was downloaded"
        )
    try:
        text, guess = decode_table(data, encoding)
    except ValueError as error:
        raise ValueError(f"{name} cannot be read: {error}; give another --encoding") from None
    text = text.replace("\0", "\ufffd").rstrip("\x1a")
    tables = [table for delimiter in ",;\t|" if (table := _table(text, delimiter, name))]
    if not tables:
        raise ValueError(
            f"{name} has no heading that names its students, such as ID, SIS User ID, Identifier, ID number,"
            " Username or Email address; export it in English, or rename that column"
        )
    (_, header), *rows = max(tables, key=lambda table: len(table[0][1]))
    while not header[-1].strip():
        header.pop()
    for line, row in rows:
        if any(cell.strip() for cell in row[len(header) :]):
            raise ValueError(
                f"line {line} of {name} has more cells than there are headings; fix it or export it again"
            )
    padded = [(row + [""] * len(header))[: len(header)] for _, row in rows if row[: len(header)] != header]
    while not header[0].strip() and not any(row[0].strip() for row in padded):
        header, padded = header[1:], [row[1:] for row in padded]
    roster = Roster([cell.strip() for cell in header], padded)
    if guess:
        example = next((cell for row in [*padded, header] for cell in row if not cell.isascii()), "")
        roster.notes.append(
            f'{name} is not Unicode and was read as {guess}. If "{example}" is wrong, give --encoding.'
        )
    elif "\ufffd" in text:
        line = len(text[: text.index("\ufffd") + 1].splitlines())
        roster.notes.append(f"Line {line} of {name} has a damaged character; check the name or id there.")
    return roster


def _table(text: str, delimiter: str, name: str) -> list[tuple[int, list[str]]]:
    """Return the nonempty rows as (line number, cells), starting with the header row.

    Return [] if no known heading is found with this `delimiter`.
    """
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    known = {*_IDS, *_FULL_NAMES, *_LAST_NAMES, "id", "identifier"}
    try:
        rows = [(reader.line_num, row) for row in reader if any(cell.strip() for cell in row)]
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num} of {name} is not CSV ({error}); export it again") from None
    counts = [len(known & set(map(heading, row))) for _, row in rows[:20]]
    if not any(counts):
        return []
    rows = rows[counts.index(max(counts)) :]
    commas = len(rows[0][1]) - 1
    for line, row in rows:
        if any(sum(part.count(delimiter) >= commas > 0 for part in cell.splitlines()) > 1 for cell in row):
            raise ValueError(f"a quotation mark before line {line} of {name} is never closed; fix it")
    return rows


def find_members(roster: Roster, account: Callable[[Roster, int], str | None], own: str) -> None:
    """Fill in the roster's `members`, `identity` and `points_row`.

    `account(roster, row)` returns a row's id in the learning system, or None if the row is not a student.
    `own` is the heading of the column that holds that id.
    """
    ids = [name for name in (*_IDS, "id", "identifier") if name != own or name in _IDS]
    names = (_FULL_NAMES, _FIRST_NAMES, _LAST_NAMES)
    roster.identity = {*map(roster.column, [*ids, own]), *(roster.column(*each) for each in names)}
    for index, row in enumerate(roster.rows):
        full, first, last = (roster.cell(index, *each) for each in names)
        name, known = full or f"{first} {last}".strip(), [roster.cell(index, each) for each in ids]
        if "points possible" in map(heading, row) or (not name and "Points" in known):
            roster.points_row = index
        elif (found := account(roster, index)) is not None:
            member = RosterEntry(index, name, tuple(filter(None, known)), found)
            if set(map(heading, (name, found, *member.ids))) - {"", "total", "average", "mean"}:
                roster.members.append(member)
    if any(re.fullmatch(r"\d[.,]\d+E\+\d+", text) for member in roster.members for text in member.ids):
        roster.notes.append("A spreadsheet has rounded ids to forms like 2.02E+11; export the roster again.")
