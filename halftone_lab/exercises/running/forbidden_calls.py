"""Detect a function that calls a library to do the work of the exercise.

While the probes run, a profiling hook sees the calls that are really made, so an alias or a helper function
does not hide them.
"""

import re
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from fnmatch import translate
from types import CodeType, FrameType, ModuleType
from typing import Any

from halftone_lab.exercises.exercise import Exercise
from halftone_lab.exercises.running.numba_as_python import is_compiled
from halftone_lab.exercises.running.student_frames import is_students, module_of

_SECOND_LOOKS = 3  # the most calls that are repeated because an import or a compilation interrupted the hook
# The modules that hold the reference solutions, or their recorded results.
_ALWAYS = ("halftone_lab.exercises.catalog.*", "halftone_lab.exercises.samples.*", "extra_exercises.*")
# These whole packages are forbidden in the course's exercises, so new functions in them are covered too.
_HALFTONING = ("halftone_lab.methods.*", "halftone_lab.fast.*", "halftone_lab.lessons.*")
_HARMLESS = ("kernel_weights", "needs")  # library functions that every exercise may call


class ForbiddenCallDetector:
    """Sets `borrowed` to the name of the first forbidden function that the student's code calls.

    `earlier` names the earlier exercises, whose library versions may be called. `bundled` is true for an
    exercise of the course, and false for an instructor's own.
    """

    def __init__(self, exercise: Exercise, earlier: Collection[str], bundled: bool) -> None:
        patterns = (f"halftone_lab.*.{exercise.name}", *_ALWAYS, *_HALFTONING * bundled, *exercise.forbidden)
        self._forbidden = re.compile("|".join(map(translate, patterns)))
        self._earlier, self._allowed = earlier, {*earlier, *exercise.allowed, *_HARMLESS}
        # The student's functions that have been called, each with its globals.
        self._students: dict[CodeType, dict[str, Any]] = {}
        self.borrowed = ""
        self._blinked = False
        self._second_looks = 0

    def missed_something(self) -> bool:
        """Whether the last call should be repeated, because the hook was switched off during it.

        The hook would make an import or a compilation several times slower, so it is switched off when one
        begins. The repeated call has nothing left to import or compile. The number of repeats is limited,
        because a function may import or compile in every call.
        """
        self._second_looks += self._blinked
        return self._blinked and self._second_looks <= _SECOND_LOOKS

    def helpers(self) -> dict[str, Any]:
        """The student's own answers to earlier exercises that the function has called, by name."""
        return {
            code.co_name: scope[code.co_name]
            for code, scope in self._students.items()
            if code.co_name in self._earlier and getattr(scope.get(code.co_name), "__code__", None) is code
        }

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Watch the calls that this thread makes."""
        self._blinked = False
        sys.setprofile(self._see)
        try:
            yield
        finally:
            sys.setprofile(None)
        self._find_compiled()

    def _see(self, frame: FrameType, event: str, callee: Any) -> None:
        """The profiling hook, which Python calls whenever a function is called or returns."""
        if event == "c_call":
            if frame.f_code in self._students:
                self._judge(f"{getattr(callee, '__module__', None) or 'builtin'}.{callee.__name__}", None)
        elif event == "call" and frame.f_code not in self._students:
            name, module = frame.f_code.co_name, module_of(frame)
            importing = name == "_find_and_load" and self._second_looks < _SECOND_LOOKS - 1
            if importing or (name == "_compile_for_args" and module.startswith("numba.")):
                self._blinked = True
                sys.setprofile(None)
            elif not self._judge(f"{module}.{name}", frame) and is_students(frame):
                self._students[frame.f_code] = frame.f_globals

    def _judge(self, name: str, frame: FrameType | None) -> bool:
        """Return whether `name` matches a forbidden pattern, and set `borrowed` unless the call is exempt.

        `frame` is the frame of the called function, or None for compiled code. A call is exempt if it is made
        during an import, or from inside a library function that is allowed.
        """
        if not self._forbidden.match(name):
            return False
        if name == "PIL.Image.convert" and frame and frame.f_locals.get("mode") not in ("1", "P"):
            return True  # `convert` halftones only in these two modes, so other calls are exempt
        # Walk up the stack to the student's code, in order to report the function that the student called and
        # not one that it uses internally.
        while frame and not module_of(frame).startswith(__package__) and frame.f_code not in self._students:
            module, function = module_of(frame), frame.f_code.co_name
            if function in ("<module>", "_find_and_load"):
                return True
            if module.startswith("halftone_lab.") and function in self._allowed and ".catalog." not in module:
                return True
            if not function.startswith(("_", "<")):
                name = f"{module}.{function}"
            frame = frame.f_back
        self.borrowed = self.borrowed or name
        return True

    def _find_compiled(self) -> None:
        """Look for forbidden numba functions among the names that the student's code uses.

        The profiling hook does not see calls to them.
        """
        for code, scope in self._students.items():
            named: list[Any] = [scope.get(name, sys.modules.get(name)) for name in code.co_names]
            inside: list[Any] = [
                vars(m).get(name) for m in named if isinstance(m, ModuleType) for name in code.co_names
            ]
            for value in (*named, *inside):
                if is_compiled(value):
                    self._judge(f"{value.py_func.__module__}.{value.py_func.__name__}", None)
