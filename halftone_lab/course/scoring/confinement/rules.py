"""Find out how far this computer can confine a process, and confine one."""

import ctypes
import os
import sys
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from halftone_lab.course.scoring.confinement import landlock, seccomp
from halftone_lab.course.scoring.confinement.readable import readable

_SET_PARENT_DEATH_SIGNAL, _SET_CHILD_SUBREAPER, _SET_NO_NEW_PRIVILEGES = 1, 36, 38
_SIGKILL = 9


@dataclass(frozen=True)
class Confinement:
    """The rules for every student's process in one run, as plain data that can be sent to it."""

    abi: int  # the version of Landlock
    use_seccomp: bool
    readable: list[tuple[str, int]]  # (path, Landlock's rights)

    def apply(self, folder: Path) -> None:
        """Confine this process and its children for good, so that they can write only under `folder`."""
        _set_option(_SET_NO_NEW_PRIVILEGES, 1)
        _set_option(_SET_PARENT_DEATH_SIGNAL, _SIGKILL)
        # The checker reads its own memory use here. The rule lapses unless the folder is kept open.
        own_status = Path("/proc/self")
        os.open(own_status, os.O_PATH)
        rules = [(Path(path), rights) for path, rights in self.readable]
        rules += [(own_status, landlock.READ), (Path(os.devnull), landlock.WRITE), (folder, landlock.WRITE)]
        landlock.restrict(self.abi, rules)
        if self.use_seccomp:
            seccomp.restrict(may_signal=self.abi >= landlock.SIGNALS_ABI)


def plan_confinement(private: Collection[Path]) -> Confinement | None:
    """Return the strictest rules that this computer supports, or None. They hide the `private` paths."""
    if not (abi := landlock.abi_version()):
        return None
    return Confinement(
        abi, seccomp.is_available(), [(str(path), rights) for path, rights in readable(private)]
    )


def shortfall() -> str:
    """Return a sentence on what this computer cannot confine, and why. It is "" if nothing is lacking."""
    if not landlock.abi_version():
        why = "this Linux has no Landlock" if sys.platform == "linux" else "that needs Linux"
        return f"students' code is not confined, because {why}: it can reach your files and the network"
    if not seccomp.is_available():
        return "students' code is only partly confined, because libseccomp is missing: it can use the network"
    return ""


def adopt_orphans() -> None:
    """On Linux, become the parent of any descendant whose own parent ends, so that it can still be found."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))


def _set_option(option: int, value: int) -> None:
    if ctypes.CDLL(None, use_errno=True).prctl(option, *map(ctypes.c_ulong, (value, 0, 0, 0))):
        raise OSError(ctypes.get_errno(), f"prctl: {os.strerror(ctypes.get_errno())}")
