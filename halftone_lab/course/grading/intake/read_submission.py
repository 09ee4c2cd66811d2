"""Find the notebooks in an unpacked submission, and note how they differ from what was handed out.

The notes are stored in the gradebook, and some are hashed into warnings' codes (see `Doubt`).
"""

from collections import Counter
from dataclasses import dataclass, field

from halftone_lab.course.grading.intake.unpack import Unpacked, may_hold_work
from halftone_lab.course.grading.records.answer_key import AnswerKey
from halftone_lab.notebook.cells import Cell
from halftone_lab.notebook.copies import StudentFile, StudentNotebook, read_files
from halftone_lab.notebook.lesson_names import lesson_by_name


@dataclass
class SubmissionContents:
    """The lessons in one submission."""

    notebooks: dict[str, StudentNotebook] = field(default_factory=dict)
    unreadable: dict[str, list[str]] = field(default_factory=dict)  # lesson, or "" if unknown -> reasons
    notes: list[str] = field(default_factory=list)


def read_contents(unpacked: Unpacked, key: AnswerKey) -> SubmissionContents:
    """Find the student's notebook for each lesson."""
    files = [StudentFile(path, entry.name, entry.modified) for path, entry in unpacked.files.items()]
    work = read_files(files, {name: lesson.handout for name, lesson in key.lessons.items()})
    contents = SubmissionContents(work.notebooks)
    for name, reason in unpacked.failures.items():
        if may_hold_work(name):
            lesson = lesson_by_name(name, key.lessons) if name.lower().endswith(".ipynb") else ""
            contents.unreadable.setdefault(lesson, []).append(f"{name} cannot be read: {reason}.")
        elif len(contents.notes) < 10:
            contents.notes.append(f"{name} was left out: {reason}.")
    for lesson, _, why in work.unreadable:
        contents.unreadable.setdefault(lesson, []).append(why)
    contents.notes += [f"{file.name} is not one of this key's lessons." for file in work.strangers]
    if not contents.notebooks and not contents.unreadable and not contents.notes:
        names = ", ".join(file.name for file in files[:5])
        contents.notes.append(f"It holds no notebook{f', only {names}' if names else ''}.")
    return contents


def repairs_of(notebook: StudentNotebook) -> list[str]:
    """Return notes on the problems that were worked around in reading `notebook`, such as a renamed file."""
    name, lesson, repairs = notebook.file.name, notebook.handout.lesson, []
    if lesson not in name.rpartition("/")[2] or not name.endswith(".ipynb"):
        repairs.append(f"{name} was recognized as {lesson}.")
    if notebook.encoding != "UTF-8":
        repairs.append(f"The file was saved as {notebook.encoding}.")
    repairs += _cell_repairs(notebook) + notebook.program.repairs
    repairs += [answer.repair for answer in notebook.answers.values() if answer.repair]
    if others := [rival.file.name for rival in notebook.rivals]:
        repairs.append(f"{name} was graded, as the fullest or newest copy, and not {', '.join(others[:5])}.")
    return repairs


def differences_from_key(notebook: StudentNotebook) -> list[str]:
    """Return notes on points and graded items that are not the key's. Any suggests that the key is wrong."""
    ours, notes = _graded_cells(notebook), []
    theirs = [(name, cell) for cell in notebook.cells for name in cell.ids if name in ours]
    if any(cell.points not in (None, ours[name].points) for name, cell in theirs):
        notes.append("Its points differ from the key's, which are the ones that count.")
    if theirs and any(cell.points and not notebook.handout.original(cell) for cell in notebook.cells):
        notes.append("It has exercises or questions that the key lacks, and they earn nothing.")
    return notes


def _graded_cells(notebook: StudentNotebook) -> dict[str, Cell]:
    """Return the handout's exercise, check and answer cells, by id."""
    parts = {"-".join(notebook.handout.part(cell)): cell for cell in notebook.handout.cells}
    return {name: cell for name, cell in parts.items() if name.startswith(("exercise-", "check-", "answer-"))}


def _cell_repairs(notebook: StudentNotebook) -> list[str]:
    """Return notes on graded cells that were deleted, duplicated, edited, moved or given other points."""
    ours = _graded_cells(notebook)
    theirs = [(name, cell) for cell in notebook.cells for name in cell.ids if name in ours]
    counts = Counter(name for name, _ in theirs)
    if ours and not counts:
        return ["The cells had lost their ids and metadata; the work was found by its contents."]
    edited = {name for name, cell in theirs if name.startswith("check-") and cell.words != ours[name].words}
    faults = {
        "Deleted or stripped of its id; any work was found by its contents": [
            n for n in ours if not counts[n]
        ],
        "Duplicated": [name for name in ours if counts[name] > 1 and not name.startswith("answer-")],
        "Edited, which has no effect on the score": sorted(edited),
    }
    repairs = [f"{fault}: cell {', '.join(names)}." for fault, names in faults.items() if names]
    repairs += differences_from_key(notebook)
    if list(counts) != [name for name in ours if name in counts]:
        repairs.append("Cells had been moved; each function was run after whatever it uses.")
    return repairs
