"""Noticing when a function hands its exercise to a library.

We watch the calls that are really made, so an alias or a helper function hides nothing.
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

_SECOND_LOOKS = 3
_ALWAYS = ("halftone_lab.exercises.catalog.*", "extra_exercises.*")  # where the references are
# No exercise of the course may use these packages, whatever files and functions they come to hold.
_HALFTONING = ("halftone_lab.methods.*", "halftone_lab.fast.*", "halftone_lab.lessons.*")
_HARMLESS = ("kernel_weights", "needs")


class ForbiddenCallDetector:
    """Sets `borrowed` to the name of the first forbidden function that the student's code reaches."""

    def __init__(self, exercise: Exercise, earlier: Collection[str], bundled: bool) -> None:
        patterns = (f"halftone_lab.*.{exercise.name}", *_ALWAYS, *_HALFTONING * bundled, *exercise.forbidden)
        self._forbidden = re.compile("|".join(map(translate, patterns)))
        self._earlier, self._allowed = earlier, {*earlier, *exercise.allowed, *_HARMLESS}
        self._students: dict[CodeType, dict[str, Any]] = {}
        self.borrowed = ""
        self._blinked = False
        self._second_looks = 0

    def missed_something(self) -> bool:
        """Whether the last call should be watched once more, now that all is imported and compiled.

        Watching would slow an import or a compilation several times over, so it stops at one. A function
        that imports or compiles in every call is not repeated for long.
        """
        self._second_looks += self._blinked
        return self._blinked and self._second_looks <= _SECOND_LOOKS

    def helpers(self) -> dict[str, Any]:
        """The student's own versions of earlier exercises that have been called."""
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
        if not self._forbidden.match(name):
            return False
        if name == "PIL.Image.convert" and frame and frame.f_locals.get("mode") not in ("1", "P"):
            return True  # only these two modes halftone
        # Walk out to the student's code. What it called is what counts, whatever that uses inside.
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
        """The library's compiled loops make no call that Python reports, so look for them by name."""
        for code, scope in self._students.items():
            named: list[Any] = [scope.get(name, sys.modules.get(name)) for name in code.co_names]
            inside: list[Any] = [
                vars(m).get(name) for m in named if isinstance(m, ModuleType) for name in code.co_names
            ]
            for value in (*named, *inside):
                if is_compiled(value):
                    self._judge(f"{value.py_func.__module__}.{value.py_func.__name__}", None)
