"""Control the kernel in which a student's functions are checked.

The kernel is started on first use, and again after a crash. `inside_kernel.py` is the other end.
"""

import json
import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from halftone_lab.course.scoring.limits import Limits
from halftone_lab.course.scoring.watchdog import KernelStopped, Watchdog
from halftone_lab.notebook.kernel import START_SECONDS, Kernel

_INSIDE_KERNEL = "halftone_lab.course.scoring.inside_kernel"


class SetupError(ValueError):
    """An error in the answer key or the installation, for which no student should lose points."""


@dataclass
class CheckingKernel:
    """Runs a student's code in a folder under `scratch`, within `limits`."""

    scratch: Path
    seed: int  # for the checks' random test inputs
    limits: Limits
    cancel: threading.Event  # set from another thread to stop grading
    lay_in: Callable[[Path], None]  # copies the course's files into the working folder
    _running: tuple[Kernel, Watchdog] | None = None

    def begin(self, folder: Path, exercise: str, *, lenient: bool = False) -> None:
        """Prepare a kernel with an empty namespace for one exercise, reusing the running kernel if possible.

        If `lenient`, a module that the student's code fails to import is replaced by a mock.
        """
        if self._running and self._running[0].folder == folder:
            try:
                if self._ask("begin", exercise, lenient, seconds=self.limits.seconds) == {}:
                    return
            except KernelStopped:
                pass  # earlier code has broken this kernel, so start a new one
        self.close()
        try:
            self._start(folder)
            reply = self._ask("begin", exercise, lenient, seconds=START_SECONDS)
        except KernelStopped as stop:
            raise SetupError(
                f"the kernel failed before any student's code ran. {stop} Raise that limit"
            ) from None
        if reply != {}:
            raise SetupError(f"the key's exercise {exercise!r} cannot be checked: {reply.get('error')}")

    def run(self, source: str, seconds: float | None = None) -> str:
        """Run code, and return its error message or "". Raise KernelStopped if the kernel dies."""
        assert self._running
        kernel, watchdog = self._running
        watchdog.allow(seconds or self.limits.seconds)
        error = kernel.run(source).error
        if not kernel.alive:
            self.close()
            if self.cancel.is_set():
                raise InterruptedError
            raise watchdog.verdict or KernelStopped("kernel-died", error)
        watchdog.allow(None)
        return error

    def check(self, exercise: str) -> dict[str, Any]:
        """Check the function that is now defined, and return the report from `inside_kernel`."""
        report = self._ask("judge", exercise, seconds=self.limits.seconds)
        if report.get("running"):  # a leftover thread would use the next exercise's time and memory
            self.close()
        return report

    def close(self) -> None:
        """End the kernel and every process that it started."""
        running, self._running = self._running, None
        if running:
            running[1].finish()
            running[0].close()

    def _ask(self, *request: object, seconds: float) -> dict[str, Any]:
        """Call `inside_kernel.answer` in the kernel with the arguments `request`, and return its reply."""
        # The reply is written to a file with a random name, so a cell's output cannot be mistaken for it.
        reply = self.scratch / f".{secrets.token_hex(8)}.json"
        error = self.run(
            f"__import__('sys').modules[{_INSIDE_KERNEL!r}].answer({str(reply)!r}, *{request!r})", seconds
        )
        try:
            with reply.open("rb") as file:
                return dict(json.loads(file.read(20_000_000)))
        except (OSError, ValueError, TypeError):
            return {"error": error or "no result came back"}
        finally:
            reply.unlink(missing_ok=True)

    def _start(self, folder: Path) -> None:
        if self.cancel.is_set():
            raise InterruptedError
        self.lay_in(folder)  # at every start, because the previous kernel may have corrupted the files
        environment = {
            "HALFTONE_LAB_SEED": str(self.seed),
            "MPLBACKEND": "agg",
            "PYTHONHASHSEED": "0",
            "PYTHONUTF8": "1",
            **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
        }
        kernel = Kernel(folder, environment, _INSIDE_KERNEL)
        try:
            kernel.start()
        except OSError as error:
            raise SetupError(str(error)) from None
        self._running = kernel, Watchdog(kernel.pid, self.scratch, self.limits, self.cancel)
        self._running[1].start()
