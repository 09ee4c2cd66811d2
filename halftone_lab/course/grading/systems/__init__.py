"""Describe each learning system's download names, roster export, grade import and feedback upload.

- `base.py` defines `LearningSystem`, whose methods each system overrides. Read it first.
- `blackboard.py` supports Blackboard.
- `brightspace.py` supports Brightspace (D2L).
- `canvas.py` supports Canvas.
- `classroom.py` supports Google Classroom.
- `moodle.py` supports Moodle.

This file lists the systems, and detects which one exported a roster.
"""

from halftone_lab.course.grading.identity.roster import Roster, find_members, read_table
from halftone_lab.course.grading.systems.base import LearningSystem
from halftone_lab.course.grading.systems.blackboard import Blackboard
from halftone_lab.course.grading.systems.brightspace import Brightspace
from halftone_lab.course.grading.systems.canvas import Canvas
from halftone_lab.course.grading.systems.classroom import Classroom
from halftone_lab.course.grading.systems.moodle import Moodle

# The first system that recognizes a file name or an export is used. Canvas's file name pattern is the most
# general, so it comes after the other patterns.
SYSTEMS = (Moodle(), Brightspace(), Blackboard(), Canvas(), Classroom())


def system_named(name: str) -> LearningSystem:
    """Return the system with this name, or the default `LearningSystem` if there is none."""
    return next((system for system in SYSTEMS if system.name == name), LearningSystem())


def read_roster(data: bytes, name: str, encoding: str | None = None) -> Roster:
    """Parse the export or class list in `data`, and detect its system. `name` is used in messages."""
    roster = read_table(data, name, encoding)
    system = next((system for system in SYSTEMS if system.exported(roster)), LearningSystem())
    roster.system = system.name
    find_members(roster, system.account, system.account_heading)
    if not roster.members:
        raise ValueError(f"{name} lists no students; export it again with the class in it")
    return roster
