"""The student's process: it confines itself, and then does what the judge asks."""

import builtins
import os
import random
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

import numpy as np

from halftone_lab.course.scoring.confinement.rules import Confinement, adopt_orphans
from halftone_lab.course.scoring.messages.channel import Channel, ChannelClosed, Message
from halftone_lab.course.scoring.messages.programs import SLOW_IMPORTS
from halftone_lab.course.scoring.student.calls import CallServer, obstacles
from halftone_lab.course.scoring.student.file_names import forgive_spelling
from halftone_lab.course.scoring.student.imports import ImportRecorder
from halftone_lab.course.scoring.student.namespace import Namespace
from halftone_lab.exercises.checking import check
from halftone_lab.exercises.checking.registry import exercises, find_exercise
from halftone_lab.exercises.samples.load import load_exercise


def serve_judge(channel: Channel) -> None:
    """Answer the judge's requests until it has no more."""
    with suppress(ChannelClosed):
        settings = channel.receive()
        try:
            _move_in(settings)
        except OSError as error:
            channel.send({"error": f"students' code cannot be started here ({error})"})
            return
        process = _StudentProcess(channel, settings["seed"])
        channel.send({})
        while True:
            process.answer(channel.receive())


def main() -> None:
    """The start of the student's process where it is a new program."""
    serve_judge(Channel.on_standard_streams())
    os._exit(0)  # without waiting for the student's threads


def _move_in(settings: Message) -> None:
    """Confine this process, and give it the student's folder."""
    scratch, folder = Path(settings["scratch"]), Path(settings["folder"])
    adopt_orphans()
    os.environ[check.SEED_VARIABLE] = str(settings["seed"])
    if settings["confinement"]:
        Confinement(**settings["confinement"]).apply(scratch)
        home = scratch / ".home"  # libraries need somewhere to keep their caches
        with suppress(OSError):
            home.mkdir()
        os.environ.update(HOME=str(home), TMPDIR=str(home))
        tempfile.tempdir = None
    os.environ["IPYTHONDIR"] = str(scratch / ".home" / "ipython")
    os.chdir(folder)
    # The folder comes last, so that a student's modules can be imported but cannot shadow a library.
    sys.path.append(str(folder))
    sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8", errors="replace")  # noqa: SIM115
    if os.name == "posix":
        forgive_spelling(scratch)


class _StudentProcess:
    """The state of the process from one exercise to the next."""

    def __init__(self, channel: Channel, seed: int) -> None:
        self._channel, self._seed = channel, seed
        self._namespace = Namespace()
        self._folder, self._environment = Path.cwd(), dict(os.environ)
        exercises()  # this imports the whole checker
        modules = [vars(module) for name, module in sys.modules.items() if name.startswith("halftone_lab.")]
        self._package = [(names, {k: v for k, v in names.items() if callable(v)}) for names in modules]

    def answer(self, request: Message) -> None:
        """Carry out one request, and send the reply."""
        match request["do"]:
            case "begin":
                self._channel.send(self._begin(request["lenient"]))
            case "run":
                self._channel.send(self._run(request["source"]))
            case "check":
                self._check(request)
            case "diagnose":
                self._channel.send(self._diagnose(request["exercise"], request["samples"]))

    def _begin(self, lenient: bool) -> Message:
        """Reset the namespace, the import hook and the random seeds for a new exercise."""
        self._restore()
        self._namespace.clear()
        self._obstacles: set[str] = set()
        builtins.__import__ = self._imports = ImportRecorder(self._namespace.names, self._folder, lenient)
        # Seed the global generators, so that a function that uses them gets the same score in a regrade.
        random.seed(self._seed)
        np.random.seed(self._seed)  # noqa: NPY002
        return {}

    def _restore(self) -> None:
        """Undo the student's changes to the package's functions, the environment and the directory."""
        for names, functions in self._package:
            names.update(functions)
        os.environ.update(self._environment)
        with suppress(OSError):
            os.chdir(self._folder)

    def _run(self, source: str) -> Message:
        try:
            self._namespace.run(source)
        except BaseException as error:
            self._obstacles |= obstacles(error)
            said = ""
            with suppress(Exception):
                said = error.msg if isinstance(error, SyntaxError) else str(error)
            return {"raised": f"{type(error).__name__}: {said}"[:300].removesuffix(": ")}
        return {}

    def _check(self, outline: Message) -> None:
        self._restore()
        if outline["name"] in self._namespace.names:
            CallServer(self._channel, outline, self._namespace.names[outline["name"]], self._state).serve()
        else:
            self._channel.send({"undefined": True} | self._state())

    def _state(self) -> Message:
        return {
            "missing": sorted(self._imports.missing),
            "used": sorted(self._imports.used),
            **dict.fromkeys(self._obstacles, True),
            "imported": [name for name in SLOW_IMPORTS if name in sys.modules],
        }

    def _diagnose(self, name: str, samples: Message | None) -> Message:
        """Check the function here, where its source is, in order to find the faulty lines."""
        self._restore()
        threads = threading.active_count()
        try:
            exercise = load_exercise(samples) if samples else find_exercise(name)
            card = check.examine(exercise, self._namespace.names[name], self._seed).as_data()
        except Exception:
            card = {}
        return {"card": card, "running": threading.active_count() > threads}
