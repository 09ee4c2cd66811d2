"""The learning systems, one a file. `plain` lists what a system may do in its own way."""

from halftone_lab.course.grading.identity.roster import Roster, find_members, read_table
from halftone_lab.course.grading.systems.base import LearningSystem
from halftone_lab.course.grading.systems.blackboard import Blackboard
from halftone_lab.course.grading.systems.brightspace import Brightspace
from halftone_lab.course.grading.systems.canvas import Canvas
from halftone_lab.course.grading.systems.classroom import Classroom
from halftone_lab.course.grading.systems.moodle import Moodle

# The first that knows a name or an export takes it. Canvas's names are the least particular.
SYSTEMS = (Moodle(), Brightspace(), Blackboard(), Canvas(), Classroom())


def system_named(name: str) -> LearningSystem:
    """The system of an attempt or a roster."""
    return next((system for system in SYSTEMS if system.name == name), LearningSystem())


def read_roster(data: bytes, name: str, encoding: str | None = None) -> Roster:
    """Read the export or class list in `data`. `name` is for messages."""
    roster = read_table(data, name, encoding)
    system = next((system for system in SYSTEMS if system.exported(roster)), LearningSystem())
    roster.system = system.name
    find_members(roster, system.account, system.account_heading)
    if not roster.members:
        raise ValueError(f"{name} lists no students; export it again with the class in it")
    return roster
