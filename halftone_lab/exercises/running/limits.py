"""Stop a function that takes too much time or memory. This works on any system and from any thread.

A check runs its calls in a worker thread, which the caller's thread monitors. The time limit counts processor
time, and leaves out importing and compiling, so that a busy machine or numba cannot fail a right answer. A
call that sleeps or waits has a separate, longer limit.
"""

import ctypes
import sys
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from types import FrameType

from halftone_lab.exercises.findings import Spot
from halftone_lab.exercises.running.student_frames import module_of, own_spot

_GLANCE = 0.02  # seconds between two inspections of the worker
_CALLS = 4  # all calls together get this many times the limit for one
_SETUP = 90  # seconds of importing and compiling that do not count toward the time limit
_MEMORY = 500e6  # bytes by which the process may grow during one call


class StopWorker(BaseException):
    """Raised in the worker to stop it. It is a `BaseException`, so `except Exception` does not catch it."""


@dataclass
class WorkerState:
    """The state that the worker thread shares with the thread that monitors it."""

    call: int = 0  # how many calls of the student's function have begun
    inside: bool = False  # whether a call of the student's function is running now
    stopped: bool = False  # set by the monitor, to tell the worker to stop


@dataclass(frozen=True)
class Overrun:
    """Why the work was stopped ("time", "waiting" or "memory"), and the student's line that was running."""

    reason: str
    spot: Spot | None


def supervise(work: Callable[[], None], watch: WorkerState, seconds: float) -> Overrun | None:
    """Run `work` in a worker thread. Return None if it finishes, or an `Overrun` if it had to be stopped.

    The limits apply only to calls of the student's function, which `work` records in `watch`. `seconds` is
    the processor time allowed for one call. An exception from `work` is raised again here.
    """
    failures: list[BaseException] = []

    def run() -> None:
        try:
            work()
        except StopWorker:
            pass
        except BaseException as error:
            failures.append(error)

    worker = threading.Thread(target=run, name="halftone-lab check", daemon=True)
    worker.start()
    try:
        overrun = _observe(worker, watch, seconds)
    finally:
        if worker.is_alive():  # it overran, or the user pressed the stop button
            watch.stopped = True
            threading.Thread(target=_interrupt, args=(worker,), daemon=True).start()
            worker.join(1)
    if failures:
        raise failures[0]
    return overrun


def _observe(worker: threading.Thread, watch: WorkerState, seconds: float) -> Overrun | None:
    """Poll the worker until it ends, and return None, or until it exceeds a limit, and return which one."""
    call, memory = -1, 0.0
    this_call = all_calls = waiting = setup = 0.0
    while True:
        began, used = time.monotonic(), time.process_time()
        worker.join(_GLANCE)
        if not worker.is_alive():
            return None
        passed = time.monotonic() - began
        # A library that runs on several cores is charged for only one.
        used = min(time.process_time() - used, passed)
        stack = _stack(worker)
        if not watch.inside:
            continue
        if call != watch.call:
            call, this_call, waiting, memory = watch.call, 0, 0, 0
            all_calls += 0 if any(_is_setup(frame) for frame, _ in stack) else min(used, _GLANCE)
            continue
        if setup < _SETUP and any(_is_setup(frame) for frame, _ in stack):
            setup, memory = setup + used, 0
            continue
        this_call, all_calls = this_call + used, all_calls + used
        # A long gap between two polls means that the whole process was paused, as when a laptop's lid is
        # shut, so only a little of it counts as waiting.
        waiting += min(passed, 2 * _GLANCE) if used < passed / 10 else 0
        memory = memory or _memory()
        if this_call > seconds or all_calls > _CALLS * seconds:
            return Overrun("time", own_spot(stack))
        if waiting > _CALLS * seconds:
            return Overrun("waiting", own_spot(stack))
        if _memory() > memory + _MEMORY:
            return Overrun("memory", own_spot(stack))


def _stack(worker: threading.Thread) -> list[tuple[FrameType, int]]:
    frame = sys._current_frames().get(worker.ident or 0)
    return list(traceback.walk_stack(frame))[::-1] if frame else []


def _is_setup(frame: FrameType) -> bool:
    """Whether a frame is importing a module or compiling with numba."""
    return frame.f_code.co_name == "_find_and_load" or module_of(frame).startswith("numba.core")


def _memory() -> float:
    import psutil

    return float(psutil.Process().memory_info().rss)


def _interrupt(worker: threading.Thread) -> None:
    """Keep raising `StopWorker` in the worker, since a bare `except:` may swallow any one of them."""
    while worker.is_alive():
        if any(module_of(frame) == __name__ for frame, _ in _stack(worker)[:-1]):  # still within `work`
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(worker.ident or 0), ctypes.py_object(StopWorker)
            )
        worker.join(_GLANCE)
