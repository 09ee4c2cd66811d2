"""Every section says truly what it needs, so that any valid recipe makes a notebook that stands alone."""

import builtins
import copy
import re

import nbformat
import numpy as np
import pytest

import halftone_lab as hl
from halftone_lab.course.editions.front_matter import update_lesson
from halftone_lab.course.editions.lesson_files import lessons_in
from halftone_lab.course.editions.release import recipe_of_notebooks, solved_notebooks
from halftone_lab.course.editions.sections import all_sections, estimated_minutes, sources
from halftone_lab.course.editions.variables import inputs_of
from halftone_lab.exercises.checking.check import examine
from halftone_lab.exercises.checking.registry import find_exercise
from halftone_lab.files.bundled import SOLUTIONS
from tests.course.editions.choosing import compose_lab, text_of, with_needs

LESSONS = [key for key, source in sources().items() if source.is_lesson]
POINTS_ELSEWHERE = re.compile(
    r"(?i).{0,40}(?:\blessons? \d\d|\b(?:next|last|earlier|previous) (?:\w+ )?lessons?\b).{0,40}"
)


def test_every_lesson_has_sections():
    assert [sources()[key].path.stem for key in LESSONS] == lessons_in(SOLUTIONS)


@pytest.mark.parametrize("name", all_sections())
def test_a_section_stands_alone_with_what_it_needs(name, tmp_path):
    notebook = compose_lab(tmp_path, with_needs([name]))
    nbformat.validate(notebook)
    assert len({cell.id for cell in notebook.cells}) == len(notebook.cells)
    assert inputs_of(notebook.cells) - set(dir(builtins)) == set()
    text = text_of(notebook)
    assert POINTS_ELSEWHERE.findall(text) == []
    headings = set(re.findall(r"(?m)^### ((?:Exercise|Question) \d+)", text))
    assert set(re.findall(r"(?:Exercise|Question) \d+", text)) == headings
    for assumed in all_sections()[name].assumes:
        assert assumed in all_sections()


@pytest.mark.parametrize("key", LESSONS)
def test_a_whole_lesson_alone_names_no_other(key):
    [notebook] = solved_notebooks(recipe_of_notebooks(lessons=key)).values()
    assert POINTS_ELSEWHERE.findall(text_of(notebook)) == []


def test_the_whole_course_is_released_word_for_word():
    for name, notebook in solved_notebooks(recipe_of_notebooks()).items():
        assert notebook == sources()[name[:2]].notebook


@pytest.mark.parametrize("key", sources())
def test_every_phrase_to_reword_is_in_the_text(key):
    source = sources()[key]
    text = text_of(source.notebook)
    text += "\n".join(line for each in source.sections for line in (*each.objectives, *each.summary))
    for parts, phrases in source.without.items():
        assert {part.strip() for part in parts.split(",")} <= {*LESSONS, *all_sections()}
        assert [phrase for phrase in phrases if phrase not in text] == []


@pytest.mark.parametrize("key", LESSONS)
def test_a_lessons_opening_and_summary_follow_from_its_sections(key):
    update_lesson(notebook := copy.deepcopy(sources()[key].notebook), sources()[key].sections)
    assert text_of(notebook) == text_of(sources()[key].notebook), "run python -m halftone_lab.course.rebuild"


@pytest.mark.parametrize("name", all_sections())
def test_a_sections_minutes_are_near_the_estimate_from_its_cells(name):
    section = all_sections()[name]
    assert section.minutes >= 0.8 * sum(map(estimated_minutes, section.cells)) - 0.5


@pytest.mark.parametrize(
    ("key", "name"), [(key, name) for key, source in sources().items() for name in source.stand_ins]
)
def test_a_stand_in_passes_its_exercises_check(key, name):
    exercise, names = find_exercise(name), {"np": np, "hl": hl}
    exec(re.search(r"from halftone_lab.lessons import .*", sources()[key].setup)[0], names)
    stand_in = eval(f"lambda {', '.join(exercise.parameters)}: {sources()[key].stand_ins[name]}", names)
    result = examine(exercise, stand_in, from_scratch=False, locate=False)
    assert result.passed, str(result)
