"""A tiny course with exercises of its own, and ways to spoil its notebooks as students do.

Lesson 01_tones carries 10 points: `invert` 2, `halve` 3, `darken` 1 and the question `why` 4.
Lesson 02_sizes carries 5: `area`.
"""

import csv
import io
import json
import zipfile

import nbformat

from halftone_lab.files.edition import Edition, write_edition

EXTRA = """
import os
from pathlib import Path

import numpy as np

from halftone_lab.exercises import Exercise, Mistake, Probe


def probes(rng):
    for shape in ((2, 3), (4, 4)):
        yield Probe(rng.integers(1, 255, shape) + 0.25)


def exercise(name, reference, **options):
    return Exercise(name, reference, probes, hint="Look again.", seconds=1, **options)


OFF_BY_ONE = Mistake("off-by-one", "White is 255, not 256.", lambda image: 256 - image, credit=0.5)
EXERCISES = [
    exercise("invert", lambda image: 255 - image, mistakes=[OFF_BY_ONE]),
    exercise("halve", lambda image: image / 2),
    exercise("darken", lambda image: (255 - image) / 2),
    exercise("area", lambda image: image.size * int(Path("data/unit.txt").read_text())),
]
"""
BODIES = {
    "invert": "return np.subtract(255, image)",
    "halve": "return image / 2",
    "darken": "return (255 - image) * 0.5",
    "area": "return image.size * 7",
}
PROMPT = "### Question 1: why (4 points)\n\nWhy is $\\gamma$ needed before halftoning a photograph?"
RUBRIC = "- 3 points: names linear light.\n- 1 point: gives an example."
MODEL = f"**Model answer.** Dots add up in light.\n\n**Rubric.**\n\n{RUBRIC}"
# If this demonstration is ever run, it is stopped at the time limit.
DEMO = "import time\nphoto = hl.sample('gray')\ntime.sleep(3600)"


def cell(kind, name, source, **nbgrader):
    made = {"cell_type": kind, "id": name, "metadata": {}, "source": source}
    if nbgrader:
        flags = {"grade": False, "solution": False, "locked": False, "schema_version": 3}
        made["metadata"]["nbgrader"] = flags | nbgrader | {"grade_id": name}
    return made | ({"outputs": [], "execution_count": None} if kind == "code" else {})


def define(name, body=None):
    lines = "".join(f"\n    {line}" for line in (body or BODIES[name]).split("\n"))
    return f"def {name}(image):{lines}"


def _exercise(name, points):
    body = f"### BEGIN SOLUTION\n{BODIES[name]}\n### END SOLUTION"
    return [
        cell(
            "markdown",
            f"task-{name}",
            f"### Exercise: `{name}` ({points} points)\n\nWrite `{name}` for arrays.",
        ),
        cell("code", f"exercise-{name}", define(name, body), solution=True),
        cell("code", f"check-{name}", f'hl.check("{name}", {name})', grade=True, locked=True, points=points),
    ]


def solved(lesson="01_tones", halve=3, why=4):
    cells = [
        cell("code", "setup", "import numpy as np\n\nimport halftone_lab as hl"),
        cell("code", "demo", DEMO),
    ]
    if lesson == "01_tones":
        cells += [*_exercise("invert", 2), *_exercise("halve", halve), *_exercise("darken", 1)]
        cells += [
            cell("markdown", "question-why", PROMPT),
            cell("markdown", "answer-why", MODEL, grade=True, solution=True, points=why),
            cell("markdown", "summary", "## Summary\n\nTones can be turned over and scaled."),
        ]
    else:
        cells += _exercise("area", 5)
    cells.append(cell("code", "hand-in", "hl.hand_in(student_id='')"))
    metadata = {"halftone_lab": {"format": 1, "lesson": lesson}}
    return {"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": cells}


def write_key(folder, **points):
    (folder / "data").mkdir(parents=True, exist_ok=True)
    (folder / "data" / "unit.txt").write_text("7")
    (folder / "extra_exercises.py").write_text(EXTRA)
    write_edition(folder, Edition(["01_tones", "02_sizes"]))
    for lesson in ("01_tones", "02_sizes"):
        nbformat.write(nbformat.from_dict(solved(lesson, **points)), folder / f"{lesson}.ipynb")
    return folder


class Copy:
    """A student's notebook. Exercises are right unless `bodies` says otherwise; None leaves the stub."""

    def __init__(self, lesson="01_tones", answer="YOUR ANSWER HERE", **bodies):
        self.stored = solved(lesson)
        self.cells = self.stored["cells"]
        for each in self.cells:
            kind, _, name = each["id"].partition("-")
            if kind == "exercise":
                body = bodies.get(name, BODIES[name])
                each["source"] = define(name, body or "# YOUR CODE HERE\nraise NotImplementedError")
            elif kind == "answer":
                each["source"] = answer

    def __getitem__(self, name):
        return next(each for each in self.cells if each.get("id") == name)

    def edit(self, name, source=None, **fields):
        self[name].update(fields, **({} if source is None else {"source": source}))
        return self

    def add(self, after, source, kind="code"):
        self.cells.insert(self.cells.index(self[after]) + 1, cell(kind, f"own{len(self.cells)}", source))
        return self

    def duplicate(self, name, source):
        self.cells.insert(self.cells.index(self[name]) + 1, self[name] | {"id": "twin", "source": source})
        return self

    def delete(self, *names):
        self.cells[:] = [each for each in self.cells if each.get("id") not in names]
        return self

    def reverse(self):
        self.cells.reverse()
        return self

    def strip(self):
        self.stored["metadata"] = {}
        for each in self.cells:
            each["metadata"] = {}
            del each["id"]
        return self

    def text(self):
        return json.dumps(self.stored, indent=1, ensure_ascii=False)


def unsolved(answer="YOUR ANSWER HERE"):
    """A notebook with no code to run, which is graded without a kernel."""
    return Copy(answer=answer, invert=None, halve=None, darken=None)


def content(item):
    """Bytes from a Copy, text, or a dict of such things, which becomes a zip."""
    if isinstance(item, dict):
        with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for name, inner in item.items():
                member = zipfile.ZipInfo(name, (2026, 10, 1, 0, 0, 0)) if isinstance(name, str) else name
                archive.writestr(member, content(inner), zipfile.ZIP_DEFLATED)
        return buffer.getvalue()
    item = item.text() if isinstance(item, Copy) else item
    return item.encode() if isinstance(item, str) else item


def write_files(folder, files):
    for name, item in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content(item))
    return folder


def manifest(student, name="", made=""):
    return json.dumps({"format": 1, "id": student, "name": name, "lessons": ["01_tones"], "made": made})


def worth(points):
    """A notebook whose answer `Classwork.grade` marks with these points, out of the lesson's 10."""
    return unsolved(f"Worth {points} points.")


def handed_in(points, student, name="", made=""):
    """The zip that `hand_in` makes of such a notebook."""
    return {"submission.json": manifest(student, name, made), "01_tones.ipynb": worth(points)}


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def read_sheet(out, lesson="01_tones"):
    return {row["student"]: row for row in read_csv(out / "grades.csv") if row["notebook"] == lesson}
