"""Lessons 05 to 09: their length and their form."""

import re

import pytest

from halftone_lab.course.editions.lesson_files import lessons_in
from halftone_lab.course.editions.sections import estimated_minutes
from halftone_lab.files.bundled import SOLUTIONS
from tests.lessons import test_core_lessons as core

pytestmark = pytest.mark.parametrize("lesson", lessons_in(SOLUTIONS)[5:10])


def test_a_lesson_fits_its_stated_time(lesson):
    cells = core.cells_of(lesson)
    stated = re.search(r"about (\d+) minutes(?:, and (\d+) more)?", cells[0].source)
    closing = next((n for n, cell in enumerate(cells) if cell.source.startswith("## Closing")), len(cells))
    assert sum(map(estimated_minutes, cells[:closing])) <= int(stated[1]) <= 90
    assert sum(map(estimated_minutes, cells[closing:])) <= int(stated[2] or 0)


def test_a_lesson_keeps_the_form_of_the_first_five(lesson):
    core.test_an_explorer_runs_the_students_function(lesson)
    core.test_supplied_cells_use_no_comprehension_or_star(lesson)


def test_each_question_has_its_evidence_in_the_report_and_a_paragraph_for_each_part(lesson):
    cells = core.cells_of(lesson)
    for number, cell in enumerate(cells):
        if cell.id.startswith("question-"):
            nearby = {tag for above in cells[number - 3 : number] for tag in above.metadata.get("tags", ())}
            assert nearby & {"report", "result"}, cell.id
            assert re.findall(r"\([a-d]\) ", cell.source) == re.findall(r"(?m)^\([a-d]\) ", cell.source) != []


def test_only_a_cell_that_takes_an_answer_asks_for_a_prediction(lesson):
    cells = core.cells_of(lesson)
    prose = " ".join(cell.source for cell in cells[1:] if cell.cell_type == "markdown")
    assert not re.findall(r"(?i)\b(?:predict|guess)\b", prose)
    assert any(cell.source.startswith("lesson.predict_") for cell in cells)
