"""Describe each learning system's download names, roster export, grade import and feedback upload.

- `base.py` defines `LearningSystem`, whose methods each system overrides. Read it first.
- `blackboard.py` supports Blackboard.
- `brightspace.py` supports Brightspace (D2L).
- `canvas.py` supports Canvas.
- `classroom.py` supports Google Classroom.
- `moodle.py` supports Moodle.

This file lists the systems, detects which one exported a roster, and lets each identify its senders.
"""

from halftone_lab.course.grading.identity.roster import Roster, UnknownHeadingsError, find_members, read_table
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.systems.base import LearningSystem
from halftone_lab.course.grading.systems.blackboard import Blackboard
from halftone_lab.course.grading.systems.brightspace import Brightspace
from halftone_lab.course.grading.systems.canvas import Canvas
from halftone_lab.course.grading.systems.classroom import Classroom
from halftone_lab.course.grading.systems.moodle import Moodle, looks_like_worksheet

# The first system that recognizes a file name or an export is used. Canvas's file name pattern is the most
# general, so it comes after the other patterns.
SYSTEMS = (Moodle(), Brightspace(), Blackboard(), Canvas(), Classroom())


def system_named(name: str) -> LearningSystem:
    """Return the system with this name, or the default `LearningSystem` if there is none."""
    return next((system for system in SYSTEMS if system.name == name), LearningSystem())


def read_roster(data: bytes, name: str, encoding: str | None = None, *, stored: bool = False) -> Roster:
    """Parse the export or class list in `data`, and detect its system. `name` is used in messages.

    A roster that an earlier version accepted and `stored` gets a note where a new one would be refused.
    """
    try:
        roster = read_table(data, name, encoding)
    except UnknownHeadingsError as error:
        if any(map(looks_like_worksheet, error.tables)):
            raise _foreign_worksheet(name) from None
        raise
    roster.translations = next(filter(None, (system.translations(roster) for system in SYSTEMS)), {})
    has_moodle_headings = roster.column("last modified grade", "maximum grade") is not None
    if not has_moodle_headings and looks_like_worksheet([roster.header, *roster.rows]):
        if not stored:
            raise _foreign_worksheet(name)
        roster.notes_by_label["foreign-worksheet"] = f"{_foreign_worksheet(name)}."
    system = next((system for system in SYSTEMS if system.exported(roster)), LearningSystem())
    roster.system = system.name
    find_members(roster, system.account, system.account_heading)
    if not roster.members:
        raise ValueError(f"{name} lists no students; export it again with the class in it")
    return roster


def _foreign_worksheet(name: str) -> ValueError:
    return ValueError(
        f"{name} is a Moodle grading worksheet in a language other than English or German; set your language"
        " in Moodle to English, download it again for --roster, and keep that language for the upload"
    )


def identify_senders(attempts: list[Attempt], roster: Roster | None) -> list[Attempt]:
    """Return `attempts` in order of number, with the parts of their names that only the roster can settle.

    Call this before matching, with all the class's attempts. The results are not to be stored, because the
    roster may be replaced.
    """
    identified = []
    for name in {attempt.system for attempt in attempts}:
        own = [attempt for attempt in attempts if attempt.system == name]
        identified += system_named(name).identify_senders(own, roster) if roster else own
    return sorted(identified, key=lambda attempt: attempt.number)
