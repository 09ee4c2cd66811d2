"""Write the students' `extra_exercises.py`, which has samples of an instructor's exercises but no solutions.

The key's file is run in another process, so that its imports and other effects do not stay in this one.
halftone_lab/exercises/samples/ records the samples, and loads them again for a student's check.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from halftone_lab.exercises.checking.registry import read_extra
from halftone_lab.exercises.samples.load import FORMAT
from halftone_lab.exercises.samples.record import record_exercises
from halftone_lab.files.atomic import write_file
from halftone_lab.files.bundled import PACKAGE
from halftone_lab.files.edition import EXTRA_EXERCISES

_SECONDS = 600  # the time allowed for recording all the exercises
_LARGE = 5_000_000  # bytes; a larger file gets a warning
_TEMPLATE = '''\
"""Sample inputs and results, with which `hl.check` tests the exercises that your instructor added.

`halftone-lab release` wrote this file. Do not edit it. Grading uses other inputs.
"""

from halftone_lab.exercises.samples.load import load_exercises

EXERCISES = load_exercises(r"""
{}
""")
'''


def write_student_checks(key: Path, student: Path) -> list[str]:
    """Write `student`/extra_exercises.py from the one in `key`, and return warnings of one line each.

    Nothing is written if `key` has no such file. A file that cannot be run or recorded raises ValueError.
    """
    if not (key / EXTRA_EXERCISES).is_file():
        return []
    if key.resolve() == student.resolve():
        raise ValueError(f"the students' {EXTRA_EXERCISES} would replace the key's; name another folder")
    reply = _record_in_subprocess(key)
    if "error" in reply:
        raise ValueError(" ".join(reply["error"].split()))
    text = _TEMPLATE.format(_as_json({"format": FORMAT, "exercises": reply["exercises"]}, levels=4))
    write_file(student / EXTRA_EXERCISES, text)
    large = (
        f"The students' {EXTRA_EXERCISES} takes {len(text) / 1e6:.0f} MB, because it holds every mistake's"
        " result on every probe. Use smaller probes."
    )
    return reply["warnings"] + ([large] if len(text) > _LARGE else [])


def _record_in_subprocess(key: Path) -> dict[str, Any]:
    """Run `_record_here` in a new process whose working folder is `key`, and return its reply."""
    # As in a notebook's kernel, the working folder comes last, so that its modules cannot shadow a library.
    start = (
        f"import sys; sys.path += sys.argv[1:3]; from {__name__} import _record_here;"
        " _record_here(sys.argv[3])"
    )
    path = key / EXTRA_EXERCISES
    with tempfile.TemporaryDirectory() as scratch:
        reply = Path(scratch, "reply.json")
        try:
            ended = subprocess.run(
                [sys.executable, "-B", "-P", "-c", start, PACKAGE.parent, key.resolve(), reply],
                cwd=key,
                env=os.environ | {"PYTHONHASHSEED": "0", "MPLBACKEND": "agg"},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                timeout=_SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise ValueError(
                f"{path} was still running after {_SECONDS} seconds; look for an endless loop, or use smaller"
                " probes"
            ) from None
        if not reply.is_file():
            said = ended.stderr.decode(errors="replace").strip().splitlines()
            reason = said[-1] if said else f"exit status {ended.returncode}"
            raise ValueError(f"Python ended while it ran {path} ({reason}); correct that file")
        return json.loads(reply.read_bytes())


def _record_here(reply: str) -> None:
    """Record the exercises of the working folder, and write the data or the error to the file `reply`."""
    # Seed the global generators, so that code that uses them gives the same samples in every release.
    random.seed(0)
    np.random.seed(0)  # noqa: NPY002
    try:
        exercises = list(read_extra(Path.cwd() / EXTRA_EXERCISES).values())
        if any(exercise.samples for exercise in exercises):
            raise ValueError(
                f"the key's {EXTRA_EXERCISES} is a students' copy, which has no solutions; replace it with"
                " the file that you wrote"
            )
        recorded, warnings = record_exercises(exercises)
        text = json.dumps({"exercises": recorded, "warnings": warnings})
    except (TypeError, ValueError) as error:
        text = json.dumps({"error": str(error)})
    write_file(Path(reply), text)


def _as_json(value: Any, levels: int, indent: str = "") -> str:
    """JSON with one member to a line in the outer `levels`. It is safe inside a raw triple-quoted string."""
    if not levels or not value or not isinstance(value, dict | list):
        return json.dumps(value)
    inner = indent + " "
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(k)}: {_as_json(v, levels - 1, inner)}" for k, v in value.items()]
    else:
        lines = [inner + _as_json(member, levels - 1, inner) for member in value]
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    return opening + "\n" + ",\n".join(lines) + "\n" + indent + closing
