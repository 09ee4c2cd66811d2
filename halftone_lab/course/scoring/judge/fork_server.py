"""Import the checker once, and fork a judge whenever the grader asks, so that no student waits for imports.

This process never learns anything about a student or the key, because every student's process starts as a
copy of it. When the grader ends, however that happens, it kills every process that is left.
"""

import gc
import json
import os
import socket
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

import psutil

from halftone_lab.course.scoring.confinement.rules import adopt_orphans
from halftone_lab.course.scoring.judge.serve import serve_grader
from halftone_lab.course.scoring.messages.channel import Channel
from halftone_lab.course.scoring.student.serve import serve_judge
from halftone_lab.exercises.checking.registry import exercises


def main() -> NoReturn:
    """Serve the socket that is this program's input. A request has two pipes, and names modules to import."""
    requests = socket.socket(fileno=os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDWR), 0)
    adopt_orphans()
    exercises()
    try:
        while True:
            names, pipes, _, _ = socket.recv_fds(requests, 4096, 2)
            if not pipes:
                break
            for name in json.loads(names):
                with suppress(Exception):
                    import_module(name)
            gc.freeze()  # otherwise each fork's garbage collector would touch, and so copy, every object
            if os.fork() == 0:
                requests.close()
                _become_judge(Channel.on_descriptors(*pipes))
            for pipe in pipes:
                os.close(pipe)
            _collect_ended()
    finally:
        _end_descendants()
        os._exit(0)


def _become_judge(grader: Channel) -> NoReturn:
    os.setsid()
    serve_grader(grader, lambda: _fork_student(grader))


def _fork_student(grader: Channel) -> Channel:
    (request_in, request_out), (reply_in, reply_out) = os.pipe(), os.pipe()
    student = Channel.on_descriptors(reply_in, request_out)
    judge = Channel.on_descriptors(request_in, reply_out)
    if os.fork() == 0:
        try:
            grader.close()  # or the student's code could send the grader a report of its own
            student.close()
            serve_judge(judge)
        finally:
            os._exit(0)
    judge.close()
    return student


def _collect_ended() -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def _end_descendants() -> None:
    """Kill the children until there are none. The children of each one become ours as it ends."""
    while children := psutil.Process().children():
        for child in children:
            with suppress(psutil.Error):
                child.kill()
        for child in children:
            os.waitpid(child.pid, 0)
