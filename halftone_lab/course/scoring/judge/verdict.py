"""Check one exercise from the judge's side, and get the student's process to say where a fault is."""

import random
from dataclasses import replace

import numpy as np

from halftone_lab.course.scoring.judge.remote_trial import (
    CallStopped,
    RemoteTrial,
    reading_reply,
    reported_finding,
)
from halftone_lab.course.scoring.messages.channel import Channel, Message
from halftone_lab.exercises.checking.check import CheckRun
from halftone_lab.exercises.checking.registry import exercises, is_bundled
from halftone_lab.exercises.checking.result import Result
from halftone_lab.exercises.exercise import Exercise
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.running.limits import Overrun, WorkerState
from halftone_lab.exercises.samples.record import record_exercises

# These are passed on from the student's process.
_STATE = ("missing", "used", "refused", "no-file", "imported", "running")


def check_exercise(student: Channel, exercise: Exercise, seed: int) -> Message:
    """Check the function that the student's process has defined, and return the report for the grader."""
    with reading_reply():
        reply = student.ask({"do": "check"} | _outline(exercise))
        if "undefined" in reply:
            missing = Finding("not-started", f"`{exercise.name}` is not defined.", 0)
            return _report(Result(exercise.name, 0.0, (missing,)), reply) | {"card": {}}
        if "uncallable" in reply:
            finding = reported_finding(reply["uncallable"], ("not-a-function", "signature"))
            return _report(Result(exercise.name, 0.0, (finding,)), reply)
        images = {
            str(name): (int(rows), int(columns)) for name, (rows, columns) in reply["global_images"].items()
        }
    _seed_global_generators(seed)
    trial = RemoteTrial(exercise, _elsewhere, WorkerState(), channel=student, images=images)
    run = CheckRun(trial, seed, from_scratch=True)
    try:
        run.run()
    except CallStopped as stop:
        return _report(_stopped(run, stop.reply), stop.reply) | {"running": True}
    with reading_reply():
        last = student.ask({"do": "end"})
    result = run.result(None)
    has_place = bool(run.first) and not result.passed
    return _report(result, last) | {
        "diagnosable": has_place,
        "running": "overrun" in last or last.get("running"),
    }


def diagnose(student: Channel, exercise: Exercise, is_secret: bool) -> Message:
    """Have the student's process check its own function, and return its card, which may mark lines.

    Of a secret exercise, that process gets only the samples that `release` gives to every student.
    """
    samples = None
    if is_secret:
        _seed_global_generators(0)
        try:
            (samples,), _ = record_exercises([exercise])
        except ValueError:
            return {"card": {}}
    with reading_reply():
        reply = student.ask({"do": "diagnose", "exercise": exercise.name, "samples": samples})
        return {"card": reply["card"], "running": reply["running"], "on_samples": is_secret}


def _outline(exercise: Exercise) -> Message:
    """What the student's process needs to know in order to call the function. None of it is secret."""
    known = exercises(exercise.name)
    return {
        "name": exercise.name,
        "parameters": exercise.parameters,
        "forbidden": list(exercise.forbidden),
        "allowed": list(exercise.allowed),
        "seconds": float(exercise.seconds),
        "bundled": is_bundled(exercise.name),
        "known": list(known),
        "earlier": [name for name, other in known.items() if other.order < exercise.order],
    }


def _stopped(run: CheckRun, reply: Message) -> Result:
    """The result of a check in which a call reached a limit, with the line that was running marked."""
    with reading_reply():
        place = reported_finding(reply["place"], ("timeout", "too-much-memory"))
    result = run.result(Overrun(str(reply["overrun"]), None))
    findings = tuple(
        replace(each, line=place.line, code=place.code) if each.cause == place.cause else each
        for each in result.findings
    )
    return replace(result, findings=findings)


def _report(result: Result, reply: Message) -> Message:
    state = {key: reply[key] for key in _STATE if key in reply}
    findings = [(each.cause, f"{each.message}\n{each.line}".strip()) for each in result.findings]
    return state | {"score": result.score, "findings": findings, "card": result.as_data()}


def _seed_global_generators(seed: int) -> None:
    """An instructor's exercise may draw from these, and must still give the same score in a regrade."""
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002


def _elsewhere() -> None:
    """Stands for the student's function, which `RemoteTrial` never calls in this process."""
