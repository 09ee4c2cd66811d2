"""Grade one submission: unpack it into a temporary folder, find its notebooks, and score them."""

import hashlib
import shutil
import threading
from dataclasses import dataclass
from pathlib import Path

from halftone_lab.course.grading.intake.find_submissions import Submission
from halftone_lab.course.grading.intake.manifest import MANIFEST, Manifest
from halftone_lab.course.grading.intake.read_submission import differences_from_key, read_contents, repairs_of
from halftone_lab.course.grading.intake.unpack import Unpacked, unpack
from halftone_lab.course.grading.records.answer_key import AnswerKey
from halftone_lab.course.grading.records.scores import GradedLesson
from halftone_lab.course.scoring.checking_kernel import CheckingKernel, SetupError
from halftone_lab.course.scoring.exercise_score import ExerciseScore, digest
from halftone_lab.course.scoring.launcher import Launcher
from halftone_lab.course.scoring.limits import Limits
from halftone_lab.course.scoring.score_notebook import NotebookScorer
from halftone_lab.files.text import clean
from halftone_lab.notebook.copies import StudentNotebook

Earlier = dict[tuple[str, str], ExerciseScore]  # (lesson, cell) -> the score from the previous run


@dataclass(frozen=True)
class GradingSettings:
    """The settings that are the same for every student in a run."""

    key: AnswerKey
    fingerprint: str  # from `AnswerKey.fingerprint`
    lessons: tuple[str, ...]  # the names of the lessons to grade
    seed: int  # for the checks' random test inputs
    limits: Limits
    cancel: threading.Event  # set to stop all running kernels
    launcher: Launcher  # starts the kernels, and confines them


@dataclass
class GradedSubmission:
    """The result of grading one submission."""

    works: dict[str, GradedLesson]  # by lesson name
    checks: int  # how many exercises were run, as opposed to reused from an earlier run


def grade_submission(
    submission: Submission, settings: GradingSettings, earlier: Earlier, scratch: Path
) -> GradedSubmission:
    """Grade each lesson in `settings.lessons`, reusing the `earlier` scores of code that has not changed.

    The files are unpacked into the folder `scratch`, which is removed afterward.
    """
    scorer = NotebookScorer(_kernel(settings, scratch / "work", scratch / "key"))
    try:
        unpacked = unpack(submission.entries, scratch / "work", settings.limits.size)
        contents = read_contents(unpacked, settings.key)
        surroundings = digest(
            settings.fingerprint, settings.seed, _files_digest(unpacked, submission.manifest)
        )
        works = {}
        for name in settings.lessons:
            notes = contents.unreadable.get(name, []) + contents.unreadable.get("", [])[:5]
            if notebook := contents.notebooks.get(name):
                before = {
                    exercise: earlier[name, f"check-{exercise}"]
                    for exercise in notebook.handout.exercises
                    if (name, f"check-{exercise}") in earlier
                }
                work = works[name] = _graded(
                    notebook, scorer.scores(notebook, before, surroundings), settings
                )
                work.other_points = bool(differences_from_key(notebook))
                work.other_file = bool(notes) or any(rival.done for rival in notebook.rivals)
                if work.other_file:
                    notes = [*notes, "Another file may hold other work on this lesson."]
                work.notes = list(dict.fromkeys(work.notes + notes + contents.notes))
            else:
                works[name] = GradedLesson("unreadable" if notes else "missing", notes + contents.notes)
            works[name].seen = name in contents.notebooks or name in contents.unreadable
        return GradedSubmission(works, scorer.checks)
    except (SetupError, InterruptedError):
        raise
    except Exception as error:  # one bad submission must not stop the grading of the rest of the class
        note = clean(f"Grading failed on this submission ({type(error).__name__}: {error})."[:400])
        return GradedSubmission(
            {name: GradedLesson("unreadable", [note]) for name in settings.lessons}, scorer.checks
        )
    finally:
        scorer.kernel.close()
        shutil.rmtree(scratch, ignore_errors=True)


def _kernel(settings: GradingSettings, work: Path, key: Path) -> CheckingKernel:
    """Return a kernel whose student's process runs under `work`, and whose judge has the key in `key`."""

    def lay_in(folder: Path) -> None:
        settings.key.lay_in(folder)
        settings.key.lay_in(key, with_secrets=True)

    return CheckingKernel(
        settings.launcher, work, settings.seed, settings.limits, settings.cancel, lay_in, key
    )


def _files_digest(unpacked: Unpacked, manifest: Manifest) -> str:
    """A digest of the modules and data that the student's code might read."""
    sums = []
    for path, entry in unpacked.files.items():
        made = "results" in entry.parts or path.name in (MANIFEST, "README.txt") or manifest.is_report(entry)
        if not made and ".ipynb" not in path.name.lower():
            with path.open("rb") as file:
                sums.append((path.name, hashlib.file_digest(file, "sha256").hexdigest()))
    return digest(sorted(sums))


def _graded(
    notebook: StudentNotebook, scores: dict[str, ExerciseScore], settings: GradingSettings
) -> GradedLesson:
    """Combine a notebook's exercise `scores`, its written answers and its notes into a `GradedLesson`.

    A notebook from an earlier revision of the lesson keeps the points that it was handed out with.
    """
    received = notebook.handout
    current = settings.key.lessons[received.lesson].handout
    results = {f"check-{name}": score for name, score in scores.items()}
    for name, answer in notebook.answers.items():
        asked, asks = (each.cell(f"question-{name}") for each in (received, current))
        results[f"answer-{name}"] = ExerciseScore(
            answer.text,
            share=None if answer else 0.0,
            pictures=[("Picture in the answer", url) for url in answer.pictures],
            content=digest(answer.text.split(), answer.pictures),
            prompt=asked.source if asked.words != asks.words else "",
        )
    results = {cell: results[cell] for cell in current.points if cell in results}
    notes = repairs_of(notebook) + [text for each in results.values() for text in each.repairs]
    if received.revision == current.revision:
        return GradedLesson("found", notes, results)
    points = {cell: received.points[cell] for cell in results}
    if settings.key.edition:  # the instructor's edition has another revision, so this is worth a note
        out_of = sum(worth for cell, worth in points.items() if cell not in current.bonus)
        notes.append(
            f"It is an earlier version of the lesson than the key's, and is graded by the exercises, "
            f"questions and points that it had, out of {out_of:g}."
        )
    return GradedLesson("found", notes, results, points=points)
