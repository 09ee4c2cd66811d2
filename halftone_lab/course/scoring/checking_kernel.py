"""Control the kernel in which a student's functions are checked: a judge, and the student's process.

The kernel is started on first use, and again after a crash. `judge/serve.py` is the other end.
"""

import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import psutil

from halftone_lab.course.scoring.launcher import Launcher
from halftone_lab.course.scoring.limits import Limits
from halftone_lab.course.scoring.messages.channel import Channel, ChannelClosed, Message
from halftone_lab.course.scoring.watchdog import KernelStopped, Watchdog
from halftone_lab.files.text import clean

_START_SECONDS = 300


class SetupError(ValueError):
    """An error in the answer key or the installation, for which no student should lose points."""


@dataclass
class CheckingKernel:
    """Runs a student's code in a folder under `scratch`, within `limits`. Confined code writes only there."""

    launcher: Launcher
    scratch: Path
    seed: int  # for the checks' random test inputs
    limits: Limits
    cancel: threading.Event  # set from another thread to stop grading
    lay_in: Callable[[Path], None] = lambda folder: None  # copies the course's files into the working folder
    key: Path | None = None  # the judge's folder, outside `scratch`; by default it uses the working folder
    _running: tuple[Path, Channel, Watchdog] | None = None

    def begin(self, folder: Path, exercise: str, *, lenient: bool = False) -> None:
        """Prepare a kernel with an empty namespace for one exercise, reusing the running kernel if possible.

        If `lenient`, a module that the student's code fails to import is replaced by a mock.
        """
        request = {"do": "begin", "exercise": exercise, "lenient": lenient}
        if self._running and self._running[0] == folder:
            try:
                if "error" not in self._ask(request):
                    return
            except KernelStopped:
                pass  # earlier code has broken this kernel, so start a new one
        self.close()
        try:
            self._start(folder)
            reply = self._ask(request, _START_SECONDS)
        except KernelStopped as stop:
            raise SetupError(
                f"the kernel failed before any student's code ran. {stop} Raise that limit"
            ) from None
        if "error" in reply:
            raise SetupError(f"the key's exercise {exercise!r} cannot be checked: {reply['error']}")

    def run(self, source: str) -> str:
        """Run one statement, and return its error message or "". Raise KernelStopped if the kernel dies."""
        return clean(self._ask({"do": "run", "source": source}).get("raised", ""))

    def check(self, exercise: str) -> Message:
        """Check the function that is now defined, and return the judge's report."""
        report = self._ask({"do": "check", "exercise": exercise})
        self.launcher.preload(report.get("imported"))
        if report.get("running") or "error" in report:  # a leftover call would use the next exercise's time
            self.close()
        return report

    def diagnose(self, exercise: str) -> Message:
        """Return the student's process's own account of a failed check, or {}. It must not affect a score."""
        try:
            reply = self._ask({"do": "diagnose", "exercise": exercise}) if self._running else {}
        except KernelStopped:
            return {}
        if reply.get("running"):
            self.close()
        return reply

    def close(self) -> None:
        """End the kernel and every process that it started."""
        running, self._running = self._running, None
        if running:
            running[2].finish()
            running[1].close()

    def _ask(self, request: Message, seconds: float | None = None) -> Message:
        """Send the judge a request, and return its reply. Raise KernelStopped if the kernel dies."""
        assert self._running
        _, channel, watchdog = self._running
        watchdog.allow(seconds or self.limits.seconds)
        try:
            reply = channel.ask(request)
        except ChannelClosed:
            self.close()
            if self.cancel.is_set():
                raise InterruptedError from None
            crash = KernelStopped("kernel-died", "Python itself crashed or was ended.")
            raise watchdog.verdict or crash from None
        watchdog.allow(None)
        return reply

    def _start(self, folder: Path) -> None:
        if self.cancel.is_set():
            raise InterruptedError
        self.lay_in(folder)  # at every start, because the previous kernel may have corrupted the files
        channel = self.launcher.start()
        try:
            watchdog = Watchdog(channel.receive()["pid"], self.scratch, self.limits, self.cancel)
        except (ChannelClosed, psutil.Error):
            channel.close()
            probe = f'{sys.executable} -c "import halftone_lab.exercises.checking.check"'
            raise SetupError(f"the checker does not start; run `{probe}` to see why") from None
        self._running = folder, channel, watchdog
        watchdog.start()
        confinement = self.launcher.confinement
        settings = {
            "scratch": str(self.scratch.resolve()),
            "folder": str(folder.resolve()),
            "key": self.key and str(self.key.resolve()),
            "seed": self.seed,
            "confinement": confinement and vars(confinement),
        }
        if error := self._ask(settings, _START_SECONDS).get("error"):
            self.close()
            raise SetupError(error)
