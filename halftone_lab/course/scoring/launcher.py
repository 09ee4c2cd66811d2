"""Start the judges of one run: by a fork server on Linux, and each as a new program elsewhere.

Windows cannot fork, and on macOS it is not safe to fork once NumPy has loaded the system's libraries.
"""

import json
import os
import socket
import subprocess
import sys
import threading
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Self

from halftone_lab.course.scoring.confinement.rules import plan_confinement
from halftone_lab.course.scoring.messages.channel import Channel
from halftone_lab.course.scoring.messages.programs import SLOW_IMPORTS, launch, start_program

_CAN_FORK = sys.platform == "linux"
_JUDGE = "halftone_lab.course.scoring.judge"


class Launcher:
    """Starts judges, from any thread. Use it in a `with` block, which ends whatever is still running.

    With `private`, students' code is confined as far as this computer allows, and cannot read those paths
    even if they lie inside the install.
    """

    def __init__(self, private: Collection[Path] | None = None) -> None:
        self.confinement = None if private is None else plan_confinement(private)
        self._lock = threading.Lock()
        self._programs: list[subprocess.Popen[bytes]] = []
        self._server: socket.socket | None = None
        self._wanted: set[str] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._server:
            self._server.close()
        for program in self._programs:
            with suppress(subprocess.TimeoutExpired):
                program.wait(30)

    def start(self) -> Channel:
        """Start a judge, and return the channel to it. Closing the channel ends it."""
        with self._lock:
            self._programs = [program for program in self._programs if program.poll() is None]
            if _CAN_FORK:
                return self._fork()
            program, channel = start_program(f"{_JUDGE}.serve", start_new_session=True)
            self._programs.append(program)
            return channel

    def preload(self, modules: object) -> None:
        """Have later processes start with the slow `modules` that one student's process has imported."""
        with self._lock:
            if isinstance(modules, list):
                self._wanted.update(name for name in SLOW_IMPORTS if name in modules)

    def _fork(self) -> Channel:
        if not self._server or not self._programs:  # the server has not been started, or has been killed
            self._server = self._start_server()
        (request_in, request_out), (reply_in, reply_out) = os.pipe(), os.pipe()
        with suppress(OSError):  # the channel is then closed from the start
            socket.send_fds(
                self._server, [json.dumps(sorted(self._wanted)).encode()], [request_in, reply_out]
            )
        os.close(request_in)
        os.close(reply_out)
        return Channel.on_descriptors(reply_in, request_out)

    def _start_server(self) -> socket.socket:
        ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        with theirs:
            streams = {"stdin": theirs, "stdout": subprocess.DEVNULL}
            self._programs.append(launch(f"{_JUDGE}.fork_server", start_new_session=True, **streams))
        return ours
