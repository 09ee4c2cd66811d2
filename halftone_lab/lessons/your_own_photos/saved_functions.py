"""Load a student's functions from their saved notebooks, so that a later lesson can run them."""

import contextlib
import io
import linecache
import sys
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from halftone_lab.display.output import notebook_kernel, publish
from halftone_lab.display.views import Note, Table
from halftone_lab.exercises.checking.check import examine
from halftone_lab.exercises.checking.registry import find_exercise
from halftone_lab.files.edition import find_course, read_edition
from halftone_lab.notebook import slicing
from halftone_lab.notebook.copies import Coursework, StudentNotebook, read_folder
from halftone_lab.notebook.handout import course_handout
from halftone_lab.notebook.lesson_names import lesson_number
from halftone_lab.notebook.statements import Statement

# The report leaves out an output with the first tag, and lists a note with the second as unfinished.
LIBRARY, UNFINISHED = "library", "unfinished"
_UNUSABLE = {
    "not-started": "is not written yet",
    "unfinished": "is not finished",
    "needs-earlier": "needs an earlier exercise",
    "not-from-scratch": "hands the work to a library",
    "timeout": "does not finish",
    "too-much-memory": "runs out of memory",
}
_defining = ContextVar("defining", default=False)  # whether statements of a saved notebook are running


@dataclass(frozen=True)
class SavedFunction:
    """A student's answer to an exercise, as the grader would find it."""

    state: str  # a phrase that follows the name, as in "`threshold` passes its check"
    function: Callable[..., Any] | None = None  # set if it can be run, even if it fails its check
    passed: bool = False
    assigned: bool = True  # whether the student's course includes this exercise


@dataclass
class MyFunctions:
    """The student's functions as attributes. The library's version is used for any that are missing."""

    functions: dict[str, Callable[..., Any]] = field(default_factory=dict)
    borrowed: set[str] = field(default_factory=set)  # names for which the library's version is used
    owed: set[str] = field(default_factory=set)  # the borrowed names that this course assigns
    failed: set[str] = field(default_factory=set)  # the student's functions that fail their checks
    called: set[str] = field(default_factory=set)  # names called so far; clear it to see what code uses

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in (functions := vars(self).get("functions", {})):
            raise AttributeError(f"there is no function {name!r} here; choose from {', '.join(functions)}")

        def call(*arguments: Any, **keywords: Any) -> Any:
            self.called.add(name)
            return functions[name](*arguments, **keywords)

        return call

    def warnings(self, used: Iterable[str]) -> list[Note]:
        """A note for each function among those `used` that fails its check."""
        failed = sorted(self.failed.intersection(used))
        return [Note(f"Your `{name}` failed its check, so this may be wrong.") for name in failed]


def load_my_functions(exercises: Mapping[str, tuple[str, Callable[..., Any]]]) -> MyFunctions:
    """Load and check the student's functions, and show a table of which versions will be used.

    `exercises` maps each name to its usual lesson and to the library function to use if the student's is
    missing. An edition may have put an exercise in any notebook, including the one that calls this.
    """
    if _defining.get():  # a saved notebook's own call would load that notebook again, without end
        raise ValueError("an exercise's function cannot use the result of load_my_functions; take that out")
    course = find_course(Path.cwd())
    my, rows, work = MyFunctions(), {}, read_folder(course or Path.cwd())
    assigned = _exercises_by_lesson(course, work)
    homes = {name: _home_of(name, usual, assigned) for name, (usual, _) in exercises.items()}
    for lesson in dict.fromkeys(homes.values()):
        names = [name for name in exercises if homes[name] == lesson]
        for name, saved in load_functions(lesson, names, work).items():
            my.functions[name] = saved.function or exercises[name][1]
            if not saved.function:
                my.borrowed.add(name)
                if saved.assigned:
                    my.owed.add(name)
            elif not saved.passed:
                my.failed.add(name)
            used = "yours" if saved.function else "the library's"
            where = "none" if course and not saved.assigned else lesson_number(lesson) or lesson
            rows[name] = {"Lesson": where, "Your version": saved.state, "Used here": used}
    publish([Table({name: rows[name] for name in exercises}, "The functions that this lesson runs")])
    return my


def _exercises_by_lesson(course: Path | None, work: Coursework) -> dict[str, list[str]]:
    """The exercises in each lesson's handout, even if the student's notebook is missing or unreadable."""
    handouts = {lesson: notebook.handout for lesson, notebook in work.notebooks.items()}
    if course:
        for lesson in read_edition(course).lessons:
            handouts.setdefault(lesson, course_handout(course, lesson, standard=False))
    return {lesson: handout.exercises for lesson, handout in handouts.items()}


def _home_of(name: str, usual: str, assigned: Mapping[str, list[str]]) -> str:
    """The lesson that has the exercise `name`. The `usual` one is tried first, and is also the default."""
    return next((lesson for lesson in (usual, *assigned) if name in assigned.get(lesson, ())), usual)


def load_functions(
    lesson: str, names: Iterable[str], work: Coursework | None = None
) -> dict[str, SavedFunction]:
    """Find and check the exercises `names` of `lesson`, in the course that is the working folder."""
    course, names = find_course(Path.cwd()), list(names)
    work = work or read_folder(course or Path.cwd())
    if not (notebook := work.notebooks.get(lesson)):
        if any(meant == lesson for meant, _, _ in work.unreadable):
            return dict.fromkeys(names, SavedFunction("is in a notebook that cannot be read"))
        assigned = course is not None and lesson in read_edition(course).lessons
        state = "is not part of your course" if course and not assigned else "has no notebook here"
        return dict.fromkeys(names, SavedFunction(state, assigned=assigned))
    found, best = {}, dict[str, Statement]()
    for name in notebook.handout.exercises:
        # Also check other exercises that are defined more than once, so that later exercises call the version
        # that passes.
        if name in names or len(slicing.versions(notebook.program, name)) > 1:
            found[name] = _best_version(notebook, name, best)
    absent = SavedFunction("is not part of your course", assigned=False)
    return {name: found.get(name, absent) for name in names}


def _best_version(notebook: StudentNotebook, name: str, best: dict[str, Statement]) -> SavedFunction:
    tried = []
    for index, plan in slicing.plans(notebook.program, name, best):
        if callable(function := _define(name, plan, notebook.file.name)):
            tried.append((examine(find_exercise(name), function, locate=False), plan))
            if tried[-1][0].passed:
                if versions := slicing.versions(notebook.program, name):
                    best[name] = versions[index]
                break
    if not tried:
        if name in notebook.program.broken:
            return SavedFunction("has a syntax error")
        return SavedFunction(
            "cannot be run" if slicing.versions(notebook.program, name) else "is not written yet"
        )
    result, plan = max(tried, key=lambda each: each[0].score)
    if unusable := [_UNUSABLE[each.cause] for each in result.findings if each.cause in _UNUSABLE]:
        return SavedFunction(unusable[0])
    function = _define(name, plan, notebook.file.name)  # again, to reset any random generator
    with contextlib.suppress(AttributeError):
        function.failed_check = not result.passed
    return SavedFunction("passes its check" if result.passed else "fails its check", function, result.passed)


def _define(name: str, plan: list[Statement], file: str) -> Any:
    """Run the statements of `plan` in a new namespace, and return the value of `name`, or None."""
    names: dict[str, Any] = {"__name__": "__main__"}
    if "IPython" in sys.modules:
        names["get_ipython"] = sys.modules["IPython"].get_ipython
    for statement in plan:
        source, where = (
            slicing.as_cell(statement),
            f"{file}, cell {statement.cell + 1}, line {statement.line}",
        )
        linecache.cache[where] = len(source), None, source.splitlines(keepends=True), where
        # A failure here matters only if the function needs its result, and then the check will say so.
        token = _defining.set(True)
        try:
            with contextlib.suppress(Exception, SystemExit), _silenced():
                exec(compile(source, where, "exec"), names)
        finally:
            _defining.reset(token)
    return names.get(name)


def _silenced() -> contextlib.AbstractContextManager[Any]:
    """Keep what another lesson prints or displays out of this one."""
    if notebook_kernel():
        from IPython.utils.capture import capture_output

        return capture_output()
    return contextlib.redirect_stdout(io.StringIO())
