"""The limits on a student's work, and their defaults."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """What one student's work may use."""

    seconds: float = 30  # for each check, and for each statement that it needs
    memory: float = 2000  # MB, for the kernel and any processes that it starts
    size: float = 200  # MB, for the unpacked submission, and again for what its code writes
