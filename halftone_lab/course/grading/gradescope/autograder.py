"""Grade one submission on Gradescope's server, and write the results.json that Gradescope reads."""

import json
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from halftone_lab.course.grading.grade_submission import GradingSettings, grade_submission
from halftone_lab.course.grading.gradescope.autograder_zip import SETTINGS_FILE
from halftone_lab.course.grading.intake.find_submissions import Submission
from halftone_lab.course.grading.intake.unpack import list_folder
from halftone_lab.course.grading.records.answer_key import GradedItem, KeyLesson, read_key
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.scores import GradedLesson
from halftone_lab.course.scoring.confinement.rules import shortfall
from halftone_lab.course.scoring.exercise_score import ExerciseScore, number
from halftone_lab.course.scoring.launcher import Launcher
from halftone_lab.course.scoring.limits import Limits
from halftone_lab.exercises.checking import card
from halftone_lab.files.atomic import write_file


def main(root: Path) -> None:
    """Grade root/submission with the key and settings in root/source, and write root/results/results.json."""
    start = time.monotonic()
    settings = json.loads((root / "source" / SETTINGS_FILE).read_bytes())
    key = read_key(root / "source" / "key")
    limits = Limits(**settings["limits"])
    lessons = tuple(settings["lessons"])
    submission = Submission(Attempt(), list_folder(root / "submission"))
    if lacking := shortfall():
        print(f"Note: {lacking}.")  # Gradescope shows this to the instructor only
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        Launcher(private=[key.folder, root / "submission", root / "results", Path(scratch)]) as launcher,
    ):
        terms = GradingSettings(key, "", lessons, settings["seed"], limits, threading.Event(), launcher)
        works = grade_submission(submission, terms, {}, Path(scratch) / "0").works
    tests = [test for name, work in works.items() for test in _tests(key.lessons[name], work)]
    results = {
        "score": round(sum(test.get("score", 0) for test in tests), 2),
        "execution_time": round(time.monotonic() - start),
        "output": "\n".join(f"{name}: {note}" for name, work in works.items() for note in _notes(work)),
        "output_format": "text",
        "test_output_format": "text",
        "visibility": settings["visibility"],
        "stdout_visibility": "hidden",
        "tests": tests,
    }
    write_file(root / "results" / "results.json", json.dumps(results, indent=1))


def _notes(work: GradedLesson) -> list[str]:
    """Return a lesson's notes, starting with "NOT GRADED" if its notebook is missing or unreadable.

    Gradescope cannot show an empty score, so the note explains the 0.
    """
    verdicts = {
        "missing": "NOT GRADED: it is not in your upload.",
        "unreadable": "NOT GRADED: upload it again.",
    }
    return [verdicts[work.status], *work.notes] if work.status in verdicts else work.notes


def _tests(lesson: KeyLesson, work: GradedLesson) -> Iterator[dict[str, Any]]:
    """Yield one Gradescope test result per item. A written answer is shown without a score.

    A bonus exercise has a score and a maximum of 0, so that it does not raise what the lesson is out of.
    """
    for item in lesson.items:
        if work.points and item.cell not in work.points:
            continue
        item = replace(item, points=work.points.get(item.cell, item.points))
        name, result = f"{lesson.name}: {item.title}", work.results.get(item.cell)
        if item.written and result:
            worth = f"out of {number(item.points)}" if item.out_of else item.worth
            label = worth if item.ungraded else f"marked by hand, {worth}"
            yield {"name": f"{name} ({label})", "output": result.text or "No text was found."}
        elif not item.written:
            lines = _findings(result, item) if result else _notes(work)
            share = (result.share or 0) if result else 0
            test = {
                "name": name,
                "score": round(share * item.points, 2),
                "max_score": item.out_of,
                "output": "\n".join(lines).strip() or "Passed.",
            }
            if not item.out_of:  # without a status, any score out of 0 would look like a pass
                test |= {"name": f"{name} ({item.worth})", "status": "passed" if share == 1 else "failed"}
            yield test


def _findings(result: ExerciseScore, item: GradedItem) -> list[str]:
    """Return the lines of feedback for one exercise."""
    if result.share is None and not item.ungraded:
        return ["NOT GRADED: your instructor must look at this.", *(text for _, text in result.findings)]
    if result.share != 1 and result.card:
        with suppress(ValueError):
            return [card.as_text(result.card), *(text for _, text in result.beyond_card)]
    return [text for _, text in result.findings]


if __name__ == "__main__":
    main(Path(sys.argv[1]))
