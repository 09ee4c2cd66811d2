"""Take the screenshots in the students' and instructors' guides, and print the output that they quote.

    python -m benchmarks.manual_pictures

It releases an edition, then hands in, grades and marks a small class's work. That takes several minutes.
The class's work is model-written. Its code comes from answers/, and its written answers are below.
"""

import io
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from datetime import date, timedelta
from pathlib import Path

from PIL import Image
from playwright.sync_api import FloatRect, Locator, Page, sync_playwright

from benchmarks.diagnoses import answers
from halftone_lab.course.editions.lesson_files import read_notebook, write_notebook
from halftone_lab.files.atomic import write_file
from halftone_lab.files.bundled import NOTEBOOKS, PACKAGE
from tests.display.jupyterlab import chromium, command, jupyterlab, run_cell

DOCS = Path(__file__).parents[1] / "docs"
COMMAND = [sys.executable, "-m", "halftone_lab"]
ENVIRONMENT = os.environ | {"HALFTONE_LAB_QUIET": "1"}
LAPTOP = (1366, 768)
PAGE_WIDTH = 860  # of the class page and the feedback page, so that their text is legible in the guide

# Each student's `floyd_steinberg` and `error_diffusion`: its number in answers/, and its faults' letters.
CLASS = {
    "student-01": ("2:", "2:"),
    "student-02": ("1:a", "1:a"),
    "student-03": ("4:", "4:"),
    "student-04": ("8:a", "3:"),
    "student-05": ("3:b", "7:a"),
    "student-06": ("6:", "6:"),
    "student-07": ("7:a", "9:bc"),
    "student-08": ("9:", "8:"),
}
LATE, ABSENT = "student-07", "student-09"
# Cells in which every student writes the same.
COMMON_WORK = {
    "exercise-brighten": "def brighten(image, amount):\n    return (image.astype(int) + amount).clip(0, 255)",
    "answer-resizing": "Resizing blends the dots into grays.",
    "answer-own_kernel": "(a) Stripes: no error passes between rows.\n\n(b) 7, 4, 5, 0 looks best.",
    "answer-verdict": "(a) Thresholding.\n\n(b) Low frequencies.\n\n(c) Thresholding.\n\n(d) It is parallel.",
}
# Answers to the question in the screenshots, which the students take in turn, and the rubric lines they meet.
SHOWN_QUESTION = "Question 1: the accounts"
SHOWN_ANSWERS = [
    ("(a) No error is lost.\n\n(b) Larger: more of it is border.\n\n(c) It turns black.", "123"),
    ("(a) The error is carried on until it is paid.\n\n(b) Smaller.\n\n(c) It would turn black.", "13"),
    ("(a) The weights add up to 1.\n\n(b) The same.\n\n(c) It gets lighter.", "1"),
]
SHOWN_STUDENT = "student-02"
COMMENTED_MARK = SHOWN_ANSWERS[1][1]  # the mark of that student's answer
COMMENT = "In (b), think about where error is lost."


def run(folder: Path, *arguments: str) -> str:
    """Run `halftone-lab ARGUMENTS` in `folder`, and return what it prints."""
    return subprocess.check_output([*COMMAND, *arguments], cwd=folder, env=ENVIRONMENT, encoding="utf-8")


def save(page: Page, name: str, clip: FloatRect | None = None) -> None:
    """Save the window, or the part `clip` of the page, with a palette to keep the file small."""
    screenshot = Image.open(io.BytesIO(page.screenshot(clip=clip, full_page=clip is not None)))
    small = screenshot.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    small.save(png := io.BytesIO(), "PNG", optimize=True)
    write_file(DOCS / name, png.getvalue())


def region(first: Locator, last: Locator, margin: int = 8) -> FloatRect:
    """The rectangle from the top left of `first` to the bottom right of `last`."""
    start, end = first.bounding_box(), last.bounding_box()
    assert start and end
    left, top = start["x"] - margin, start["y"] - margin
    right, bottom = end["x"] + end["width"] + margin, end["y"] + end["height"] + margin
    return {"x": left, "y": top, "width": right - left, "height": bottom - top}


def photograph_lesson(page: Page, folder: Path) -> None:
    """Lesson 00 in JupyterLab, at its exercise, with the mistake that the lesson tells students to try."""
    settings = PACKAGE / "course" / "editions" / "jupyter"  # those that `start` uses
    shutil.copytree(settings, folder / "config")
    lesson = read_notebook(NOTEBOOKS / "00_start_here.ipynb")
    index = {cell.id: number for number, cell in enumerate(lesson.cells)}
    exercise = lesson.cells[index["exercise-brighten"]]
    exercise.source = exercise.source.partition("# YOUR CODE HERE")[0] + "return image + amount"
    with jupyterlab(folder) as lab:
        run(lab.folder, "start", ".", "--copy-only")
        write_notebook(lab.folder / "00_start_here.ipynb", lesson)
        page.set_viewport_size({"width": LAPTOP[0], "height": LAPTOP[1]})
        page.goto(f"{lab.address}lab/tree/00_start_here.ipynb?token={lab.token}")
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
        )
        page.locator("#jupyterlab-splash").wait_for(state="detached")
        for name in "setup", "exercise-brighten", "check-brighten":
            run_cell(page, index[name])
        command(page, "docmanager:save")
        heading = page.locator(".jp-Cell", has_text="Exercise 1: brighten")
        heading.evaluate("cell => cell.scrollIntoView()")
        page.wait_for_timeout(2000)  # JupyterLab draws the cells that have come into view
        save(page, "student/images/lesson.png")


def hand_in_class(folder: Path) -> None:
    """Write submissions.zip and export.csv as Canvas would, with each student's id in place of a name."""
    functions = {answer.name: answer for answer in answers()}
    with zipfile.ZipFile(folder / "submissions.zip", "w") as download:
        for number, (student, choices) in enumerate(CLASS.items(), 1):
            work = COMMON_WORK | {"answer-keeps_mean": SHOWN_ANSWERS[(number - 1) % len(SHOWN_ANSWERS)][0]}
            for exercise, choice in zip(("floyd_steinberg", "error_diffusion"), choices, strict=True):
                base, faults = choice.split(":")
                work[f"exercise-{exercise}"] = functions[f"{exercise}-{base}"].text(faults).strip()
            course = shutil.copytree(folder / "lab4" / "student", folder / student)
            for path in course.glob("*.ipynb"):
                notebook = read_notebook(path)
                for cell in notebook.cells:
                    cell.source = work.get(cell.id, cell.source)
                write_notebook(path, notebook)
            run(course, "submit", "--id", student, "--declaration", "None.")
            name = f"halftone_{student}.zip"
            sender = student.replace("-", "") + ("_LATE" if student == LATE else "")
            download.write(course / name, f"{sender}_{1000 + number}_{9000 + number}_{name}")
    rows = [f"{student},{1000 + number},{student},A," for number, student in enumerate([*CLASS, ABSENT], 1)]
    header = ["Student,ID,SIS User ID,Section,Lab 4 (7)", "Points Possible,,,,100"]
    write_file(folder / "export.csv", "\n".join([*header, *rows, ""]))


def mark_class(page: Page, folder: Path) -> None:
    """Mark every written answer with the keyboard, and photograph the site on the way."""
    arguments = ["mark", "grades", "--no-browser", "--marker", "Marker A"]
    with subprocess.Popen(
        [*COMMAND, *arguments], cwd=folder, env=ENVIRONMENT, stdout=subprocess.PIPE, encoding="utf-8"
    ) as server:
        try:
            assert server.stdout
            page.set_viewport_size({"width": 1300, "height": 700})  # wide enough for three columns
            page.goto(server.stdout.readline().split()[-1])
            while (waiting := page.locator("tr", has_text="to mark").locator("a")).count():
                with page.expect_navigation():
                    waiting.first.click()
                while page.locator("#mark").count():
                    mark_answer(page)
            page.set_viewport_size({"width": PAGE_WIDTH, "height": 560})
            with page.expect_navigation():
                page.get_by_role("link", name="2. Settle").click()
            save(page, "instructor/images/settle.png")
            with page.expect_navigation():
                page.get_by_role("button", name="Accept as it is").first.click()
            page.get_by_role("button", name="Finish").click()
            server.communicate(timeout=60)
        finally:
            server.terminate()


def mark_answer(page: Page) -> None:
    """Check the rubric's lines and save. Other questions than the one shown get their first two lines."""
    keys = "12"
    if SHOWN_QUESTION in page.title():
        first_line = page.locator("#answer p").first.inner_text()
        keys = next(met for text, met in SHOWN_ANSWERS if text.startswith(first_line))
    page.keyboard.type(keys)
    if keys == COMMENTED_MARK:
        page.locator("textarea").fill(COMMENT)
        page.locator("textarea").blur()
        save(page, "instructor/images/marking.png")
    with page.expect_navigation():
        page.keyboard.press("Enter")


def photograph_reports(page: Page, grades: Path) -> None:
    page.set_viewport_size({"width": PAGE_WIDTH, "height": LAPTOP[1]})
    page.goto((grades / "class.html").as_uri())
    lesson = page.locator("h2", has_text="04_error_diffusion")
    mistakes = page.locator("table", has_text="What one of them was told").locator("tr")
    save(page, "instructor/images/class.png", region(page.locator("h2", has_text="Totals"), mistakes.nth(3)))

    page.locator("tr", has_text=SHOWN_STUDENT).locator("a").first.click()
    save(
        page, "instructor/images/feedback.png", region(lesson, page.locator(".item", has_text=SHOWN_QUESTION))
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder = Path(scratch)
        run(folder, "release", "lab4", "--selection", "two-hours")
        hand_in_class(folder)
        options = ["--key", "lab4", "--out", "grades", "--roster", "export.csv", "--column", "Lab 4"]
        policy = ["--due", str(date.today() - timedelta(days=1)), "--late-penalty", "10"]
        print(run(folder, "grade", "submissions.zip", *options, *policy))
        with chromium(playwright) as page:
            photograph_lesson(page, folder / "jupyter")
            mark_class(page, folder)
            photograph_reports(page, folder / "grades")


if __name__ == "__main__":
    main()
