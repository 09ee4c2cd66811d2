"""Define the resource limits for grading a student's work, and their defaults."""

from dataclasses import dataclass


# The repr of this class is stored in the gradebook (`ExerciseScore.limits`) and compared in later runs, so
# the class name and the fields must not change. Otherwise every exercise that reached a limit is run again.
@dataclass(frozen=True)
class Limits:
    """The time, memory and disk space that one student's work may use."""

    seconds: float = 30  # for each check, and for each statement that it needs
    memory: float = 2000  # MB, for the kernel and any processes that it starts
    size: float = 200  # MB, for the unpacked submission, and again for what its code writes
