"""The judge's process: it starts the student's process, and then does what the grader asks."""

import os
import queue
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

import psutil

from halftone_lab.course.scoring.judge import verdict
from halftone_lab.course.scoring.judge.remote_trial import ProcessLost, reading_reply
from halftone_lab.course.scoring.messages.channel import ATTACHED, Channel, ChannelClosed, Message
from halftone_lab.course.scoring.messages.programs import start_program
from halftone_lab.course.scoring.student import serve as student_process
from halftone_lab.exercises.checking.check import SEED_VARIABLE
from halftone_lab.exercises.checking.registry import find_exercise, is_bundled


def main() -> NoReturn:
    """The start of a judge that is a new program. So is its student's process."""
    serve_grader(Channel.on_standard_streams(), lambda: start_program(student_process.__name__)[1])


def serve_grader(grader: Channel, start_student: Callable[[], Channel]) -> NoReturn:
    """Answer the grader until it or the student's process is gone. Then end all of the kernel's processes."""
    try:
        # The student's process is started first, so that a fork of this one holds nothing of the key.
        student = start_student()
        requests = queue.SimpleQueue[Message]()
        threading.Thread(target=_listen, args=(grader, requests), daemon=True).start()
        grader.send({"pid": os.getpid()})
        settings = requests.get()
        grader.send(_set_up(student, settings))
        while True:
            grader.send(_answer(requests.get(), student, settings))
    finally:
        _end_kernel()


def _listen(grader: Channel, requests: queue.SimpleQueue[Message]) -> None:
    """Queue the grader's requests. This thread also notices at once when the grader has been killed."""
    with suppress(ChannelClosed):
        while True:
            request = grader.receive()
            del request[ATTACHED]
            requests.put(request)
    _end_kernel()


def _end_kernel() -> NoReturn:
    try:
        if sys.platform == "win32":
            for child in psutil.Process().children(recursive=True):
                with suppress(psutil.Error):
                    child.kill()
        else:
            os.killpg(os.getpid(), signal.SIGKILL)  # the judge leads a process group of its own
    finally:
        os._exit(0)


def _set_up(student: Channel, settings: Message) -> Message:
    """Have the student's process confine itself, and move to the folder that has the key's files."""
    reply = student.ask({name: value for name, value in settings.items() if name != "key"})
    folder = Path(settings["key"] or settings["folder"])
    os.chdir(folder)
    sys.path.append(str(folder))
    os.environ[SEED_VARIABLE] = str(settings["seed"])
    return {"error": reply["error"]} if "error" in reply else {}


def _answer(request: Message, student: Channel, settings: Message) -> Message:
    try:
        if request["do"] == "run":
            with reading_reply():
                return {"raised": str(student.ask(request).get("raised", ""))[:300]}
        exercise = find_exercise(request["exercise"])
        if request["do"] == "begin":
            with reading_reply():
                student.ask(request)
            return {}
        if request["do"] == "check":
            return verdict.check_exercise(student, exercise, settings["seed"])
        return verdict.diagnose(student, exercise, bool(settings["key"]) and not is_bundled(exercise.name))
    except ProcessLost:
        _end_kernel()
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}
