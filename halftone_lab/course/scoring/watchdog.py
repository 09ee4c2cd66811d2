"""Enforce a kernel's limits from outside its process, in a way that works on Windows, macOS and Linux."""

import contextlib
import os
import signal
import sys
import threading
import time
from pathlib import Path

import psutil

from halftone_lab.course.scoring.limits import Limits

_GLANCE = 0.05  # seconds between checks of memory use
_WINDOW = 0.5  # seconds between the slower checks of child processes, disk use and time


class KernelStopped(Exception):
    """The kernel died or was killed while running code. `cause` is a short label, such as "timeout"."""

    def __init__(self, cause: str, message: str) -> None:
        super().__init__(message)
        self.cause, self.message = cause, message


class Watchdog(threading.Thread):
    """A thread that kills the judge `pid` and its descendants if they exceed a limit or `cancel` is set.

    Afterward, `verdict` holds the reason. Disk use is measured as the growth of `folder`. The judge's own
    memory is limited apart from that of the student's processes.
    """

    def __init__(self, pid: int, folder: Path, limits: Limits, cancel: threading.Event) -> None:
        super().__init__(daemon=True)
        self.verdict: KernelStopped | None = None
        self._root = psutil.Process(pid)
        self._family = {self._root: 0.0}  # process -> its CPU time when last measured
        self._folder, self._limits, self._cancel = folder, limits, cancel
        self._room = _size(folder) + limits.size * 1e6
        self._left: float | None = None  # seconds remaining; None while the timer is off
        self._clock = threading.Lock()
        self._finished = threading.Event()
        self._adopt()

    def allow(self, seconds: float | None) -> None:
        """Restart the timer with a limit of `seconds`, or turn it off if `seconds` is None."""
        with self._clock:
            self._left, self._since = seconds, time.monotonic()
            self._worked()

    def finish(self) -> None:
        """Stop watching, and kill any of the processes that are still running."""
        with self._clock:
            if self._finished.is_set():
                return
            self._finished.set()
            self._adopt()
            if sys.platform != "win32":  # one signal to the judge's group, which no fork can outrun
                with contextlib.suppress(OSError):
                    os.killpg(self._root.pid, signal.SIGKILL)
            for process in self._family:
                with contextlib.suppress(psutil.Error):
                    process.kill()

    def run(self) -> None:
        due = time.monotonic()
        while not self._finished.wait(_GLANCE):
            with self._clock:
                verdict = self._glance()
                if not verdict and time.monotonic() >= due:
                    verdict, due = self._account(), time.monotonic() + _WINDOW
            if verdict:
                self.verdict = verdict
                self.finish()

    def _glance(self) -> KernelStopped | None:
        """Check for cancellation and for the memory limit. Return the reason to stop, if there is one."""
        if self._cancel.is_set():
            return KernelStopped("canceled", "Grading was interrupted.")
        used = {}
        for process in self._family:
            with contextlib.suppress(psutil.Error):
                used[process] = process.memory_info().rss
        judge = used.pop(self._root, 0)
        if max(judge, sum(used.values())) > self._limits.memory * 1e6:
            return KernelStopped(
                "too-much-memory", f"It used more than {self._limits.memory:g} MB of memory."
            )
        return None

    def _account(self) -> KernelStopped | None:
        """Check the disk and time limits. Return the reason to stop, if there is one."""
        self._adopt()
        if _size(self._folder) > self._room:
            return KernelStopped("too-much-disk", f"It wrote more than {self._limits.size:g} MB to disk.")
        if self._left is None or (elapsed := time.monotonic() - self._since) < _WINDOW / 2:
            return None
        # Time spent computing or sleeping counts toward the limit, but waiting for a busy CPU does not.
        worked = self._worked()
        self._left -= worked if worked > 0.03 * elapsed or self._runnable() else elapsed
        self._since += elapsed
        if self._left < 0:
            advice = "Look for a loop that never ends."
            return KernelStopped(
                "timeout", f"It was still running after {self._limits.seconds:g} s. {advice}"
            )
        return None

    def _runnable(self) -> bool:
        """Return whether the kernel is running or waiting for a CPU. This is known only on Linux."""
        for process in self._family if psutil.LINUX else ():
            with contextlib.suppress(psutil.Error):
                if process.status() == psutil.STATUS_RUNNING:
                    return True
        return False

    def _worked(self) -> float:
        """Return the CPU seconds that the processes have used since the last call."""
        total = 0.0
        for process, before in self._family.items():
            with contextlib.suppress(psutil.Error):
                self._family[process] = sum(process.cpu_times()[:2])
                total += self._family[process] - before
        return total

    def _adopt(self) -> None:
        """Start watching any new child processes."""
        with contextlib.suppress(psutil.Error):
            for child in self._root.children(recursive=True):
                self._family.setdefault(child, 0.0)


def _size(folder: Path) -> int:
    """Return the bytes used by the files under `folder`, counting each file as at least 4096."""
    total = 0
    for parent, _, files in os.walk(folder):
        for name in files:
            with contextlib.suppress(OSError):
                total += max(Path(parent, name).lstat().st_size, 4096)
    return total
