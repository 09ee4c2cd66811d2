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
_NAMES_AND_IDS = (*_FULL_NAMES, *_FIRST_NAMES, *_LAST_NAMES, *_IDS, "id", "identifier")
_DELIMITERS = ",;\t|"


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
    # Warnings, by a label that never changes, such as "guessed-encoding".
    notes_by_label: dict[str, str] = field(default_factory=dict)
    # For an export in another language, the heading in the file that stands for each English heading.
    translations: dict[str, str] = field(default_factory=dict)

    @property
    def notes(self) -> list[str]:
        """The warnings about the file, as sentences."""
        return list(self.notes_by_label.values())

    @cached_property
    def _headings(self) -> list[str]:
        return [heading(cell) for cell in self.header]

    def column(self, *headings: str) -> int | None:
        """Return the index of the first of `headings` that the roster has, or None."""
        names = (self.translations.get(name, name) for name in headings)
        return next((self._headings.index(name) for name in names if name in self._headings), None)

    def cell(self, row: int, *headings: str) -> str:
        """A cell's text, without the ="...", apostrophe or # that protects an id's leading zeros."""
        column = self.column(*headings)
        text = "" if column is None else " ".join(self.rows[row][column].replace("\u200b", "").split())
        return re.sub(r'^="(.*)"$|^\'(?=\d)|^#', r"\1", text)

    def row_label(self, row: int) -> str:
        """Return the text of a row's only name or id, as `heading` writes it, or "" if it has several.

        Rows that are not students have such a label, like "points", in whichever of those columns.
        """
        texts = {self.cell(row, name) for name in _NAMES_AND_IDS} - {""}
        return heading(texts.pop()) if len(texts) == 1 else ""


class UnknownHeadingsError(ValueError):
    """No heading of a file names its students. `tables` holds its rows, as split by each delimiter."""

    def __init__(self, name: str, tables: list[list[list[str]]]) -> None:
        super().__init__(
            f"{name} has no heading that names its students, such as ID, SIS User ID, Identifier, ID number,"
            " Username or Email address; export it in English, or rename that column"
        )
        self.tables = tables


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
    tables = [table for delimiter in _DELIMITERS if (table := _table(text, delimiter, name))]
    if not tables:
        raise UnknownHeadingsError(
            name, [[row for _, row in _rows(text, each, name)] for each in _DELIMITERS]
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
        roster.notes_by_label["guessed-encoding"] = (
            f'{name} is not Unicode and was read as {guess}. If "{example}" is wrong, give --encoding.'
        )
    elif "\ufffd" in text:
        line = len(text[: text.index("\ufffd") + 1].splitlines())
        roster.notes_by_label["damaged-character"] = (
            f"Line {line} of {name} has a damaged character; check the name or id there."
        )
    return roster


def _rows(text: str, delimiter: str, name: str) -> list[tuple[int, list[str]]]:
    """Return the nonempty rows as (line number, cells)."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        return [(reader.line_num, row) for row in reader if any(cell.strip() for cell in row)]
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num} of {name} is not CSV ({error}); export it again") from None


def _table(text: str, delimiter: str, name: str) -> list[tuple[int, list[str]]]:
    """Return the nonempty rows as (line number, cells), starting with the header row.

    Return [] if no known heading is found with this `delimiter`.
    """
    known = {*_IDS, *_FULL_NAMES, *_LAST_NAMES, "id", "identifier"}
    rows = _rows(text, delimiter, name)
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
        if "points possible" in map(heading, row) or roster.row_label(index) == "points":
            roster.points_row = index
        elif (found := account(roster, index)) is not None:
            member = RosterEntry(index, name, tuple(filter(None, known)), found)
            if set(map(heading, (name, found, *member.ids))) - {"", "total", "average", "mean"}:
                roster.members.append(member)
    if any(re.fullmatch(r"\d[.,]\d+E\+\d+", text) for member in roster.members for text in member.ids):
        roster.notes_by_label["rounded-ids"] = (
            "A spreadsheet has rounded ids to forms like 2.02E+11; export the roster again."
        )
