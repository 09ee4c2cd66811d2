"""Running one compiled loop on several threads, each of which may have to wait for another.

A thread that is blocked busy-waits only briefly, then returns to Python and sleeps. That frees its core for
the thread that it is waiting for. Threads last for one call and share nothing with other calls, so it is safe
to fork, and to call from many threads at once.
"""

import os
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeAlias

# A worker is called as worker(more). It finishes its current piece of work, and takes further pieces if
# `more` is true. It returns None when it is done, or the number of its current piece if it has to wait.
Worker: TypeAlias = Callable[[bool], int | None]

_MOST = 8
_NAP = 1e-4  # seconds
_TOO_OFTEN, _LATELY = 3, 32  # a thread stops if it had to wait on 3 of the last 32 pieces


def thread_limit() -> int:
    """HALFTONE_LAB_THREADS if it is set, else the cores that this process may use, up to 8."""
    if setting := os.environ.get("HALFTONE_LAB_THREADS", "").strip():
        if not setting.isdecimal() or int(setting) < 1:
            raise ValueError(
                f"HALFTONE_LAB_THREADS is {setting!r} but must be a whole number above 0; change it"
            )
        return int(setting)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST)


def run_together(workers: Sequence[Worker]) -> None:
    """Run the first worker on this thread and the others on new ones, until all the work is done."""
    failures: list[BaseException] = []
    helpers = []
    try:
        for worker in workers[1:]:
            helper = threading.Thread(target=_help, args=(worker, failures), name="halftone-lab")
            with suppress(RuntimeError):  # the system has no thread to spare; the others do its share
                helper.start()
                helpers.append(helper)
        while not failures and workers[0](True) is not None:
            time.sleep(_NAP)
    except BaseException as failure:  # such as Ctrl+C; recording it stops the other threads from waiting
        failures.append(failure)
    for helper in helpers:
        helper.join()
    if failures:
        raise failures[0]


def _help(worker: Worker, failures: list[BaseException]) -> None:
    """Run `worker` on an extra thread, and record any exception in `failures`.

    A thread that has to wait repeatedly probably has no core of its own and only slows the others down. It
    finishes its current piece and takes no more.
    """
    held_up: set[int] = set()
    more = True
    try:
        while not failures and (piece := worker(more)) is not None:
            held_up = {earlier for earlier in held_up if piece - earlier < _LATELY} | {piece}
            more = more and len(held_up) < _TOO_OFTEN
            time.sleep(_NAP)
    except BaseException as failure:
        failures.append(failure)
