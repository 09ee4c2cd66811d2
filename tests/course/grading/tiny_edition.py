"""A hand-made edition with what a recipe can ask for: any notebook name, and bonus and ungraded items.

The notebook is out of 6 points: `invert` 2 and the question `why` 4. The exercise `halve` has 3 bonus points,
and the question `more` has 1. The exercise `darken` and the question `feel` are ungraded.
"""

import nbformat

from halftone_lab.course.editions.lesson_files import student_copy
from halftone_lab.files.edition import Edition, write_edition
from halftone_lab.notebook.handout import record_handout
from tests.course.grading.tiny_course import BODIES, EXTRA, MODEL, Copy, cell, define, write_files

WORTH = {
    "invert": "2 points",
    "halve": "3 bonus points",
    "darken": "ungraded",
    "why": "4 points",
    "more": "1 bonus point",
    "feel": "ungraded",
}


def solved(lesson, worth=WORTH):
    """The key's notebook. `worth` gives the ending of each item's heading."""
    cells = [
        cell("markdown", "title", "# Lab 3: Turning tones over"),
        cell("code", "setup", "import numpy as np\n\nimport halftone_lab as hl"),
    ]
    for name, ending in worth.items():
        points = 0 if ending == "ungraded" else int(ending.split()[0])
        if name in BODIES:
            body = f"### BEGIN SOLUTION\n{BODIES[name]}\n### END SOLUTION"
            cells += [
                cell("markdown", f"task-{name}", f"### Exercise: `{name}` ({ending})\n\nWrite it."),
                cell("code", f"exercise-{name}", define(name, body), solution=True),
                cell("code", f"check-{name}", f'hl.check("{name}", {name})', grade=True, points=points),
            ]
        else:
            cells += [
                cell("markdown", f"question-{name}", f"### Question: {name} ({ending})\n\nSay {name}."),
                cell("markdown", f"answer-{name}", MODEL, grade=True, solution=True, points=points),
            ]
        if "bonus" in ending:
            cells[-1]["metadata"]["tags"] = ["bonus"]
    metadata = {"halftone_lab": {"format": 1, "lesson": lesson, "revision": 2}}
    return nbformat.from_dict({"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": cells})


def write_release(folder, lessons=("week1",), worth=WORTH, supplied=None, **edition):
    """Write folder/key and folder/student. `supplied` maps the instructor's files to their contents."""
    supplied = supplied or {}
    for part in ("key", "student"):
        write_edition(folder / part, Edition(list(lessons), files=list(supplied), **edition))
        write_files(folder / part, {"extra_exercises.py": EXTRA, **supplied})
        for lesson in lessons:
            notebook = solved(lesson, worth)
            given = student_copy(notebook)
            record_handout(folder / part, lesson, given)
            nbformat.write(notebook if part == "key" else given, folder / part / f"{lesson}.ipynb")
    return folder


def attempt(lesson="week1", worth=WORTH, **work):
    """A student's notebook, with the function bodies and answers in `work`. The rest is not started."""
    copy = Copy()
    copy.stored = student_copy(solved(lesson, worth))
    copy.cells = copy.stored["cells"]
    for name, text in work.items():
        if name in BODIES:
            copy.edit(f"exercise-{name}", define(name, text))
        else:
            copy.edit(f"answer-{name}", text)
    return copy
