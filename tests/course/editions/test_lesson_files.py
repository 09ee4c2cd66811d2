"""The lessons as files: one source, no leaks, and the form that every lesson has."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import halftone_lab as hl
from halftone_lab.course.editions.lesson_files import (
    exercises_in,
    lessons_in,
    notebook_text,
    questions_in,
    read_notebook,
    student_copy,
)
from halftone_lab.course.editions.nbgrader_metadata import mark_cells
from halftone_lab.files.bundled import NOTEBOOKS, SOLUTIONS

each_lesson = pytest.mark.parametrize("lesson", lessons_in(SOLUTIONS))


def solved(lesson):
    return read_notebook(SOLUTIONS / f"{lesson}.ipynb")


def test_both_folders_hold_the_whole_course():
    assert lessons_in(NOTEBOOKS) == lessons_in(SOLUTIONS)
    numbers = [int(name[:2]) for name in lessons_in(SOLUTIONS)]
    assert numbers == list(range(max(13, len(numbers))))


@each_lesson
def test_the_students_copy_has_not_drifted(lesson):
    stored = (NOTEBOOKS / f"{lesson}.ipynb").read_text(encoding="utf-8")
    assert stored == notebook_text(student_copy(solved(lesson))), "run python -m halftone_lab.course.rebuild"


@each_lesson
def test_the_students_copy_is_what_nbgrader_would_release(lesson):
    from nbgrader.preprocessors import ClearSolutions

    theirs, _ = ClearSolutions().preprocess(solved(lesson), {"language": "python"})
    ours = read_notebook(NOTEBOOKS / f"{lesson}.ipynb")
    expected = [cell.source.replace("NotImplementedError()", "NotImplementedError") for cell in theirs.cells]
    given = [
        "YOUR ANSWER HERE" if c.id.startswith("answer-") else c.source for c in ours.cells if c.id != "colab"
    ]
    assert given == expected


@each_lesson
def test_colabs_cell_runs_first_and_does_nothing_elsewhere(lesson):
    first = next(cell for cell in student_copy(solved(lesson)).cells if cell.cell_type == "code")
    names = {"get_ipython": lambda: "<ipykernel.zmqshell.ZMQInteractiveShell object>"}
    exec(first.source, names)
    assert first.id == "colab" and lesson in first.source and set(names) == {"get_ipython", "__builtins__"}


@each_lesson
def test_no_solution_or_model_answer_reaches_the_student(lesson):
    student = read_notebook(NOTEBOOKS / f"{lesson}.ipynb")
    given = "\n".join(cell.source for cell in student.cells)
    assert not any(cell.get("outputs") for cell in student.cells)
    assert not re.search("SOLUTION|Model answer|Rubric", given)
    for cell in solved(lesson).cells:
        if cell.id.startswith("answer-"):
            assert cell.source.removeprefix("**Model answer.** ")[:60] not in given
        for region in re.findall("BEGIN SOLUTION(.*?)### END", cell.source, re.DOTALL):
            assert max(map(str.strip, region.splitlines()), key=len) not in given


@each_lesson
def test_a_lesson_has_every_part(lesson):
    notebook = solved(lesson)
    nbformat.validate(notebook)
    cells = {cell.id: cell for cell in notebook.cells}
    assert notebook.metadata.halftone_lab.lesson == lesson
    assert all(part in cells["title"].source for part in ("You will be able to", "Time", "Builds on"))
    assert all(any(part in c.source for c in notebook.cells) for part in ("## Summary", "## References"))
    assert questions_in(notebook)
    for name in exercises_in(notebook):
        assert "<details>" in cells[f"task-{name}"].source
        assert re.search(rf'def {name}\(.*?\):\n +"""', cells[f"exercise-{name}"].source, re.DOTALL)
    for name, points in questions_in(notebook).items():
        rubric = re.findall(r"^- ([\d.]+) points?:", cells[f"answer-{name}"].source, re.MULTILINE)
        assert sum(map(float, rubric)) == points
    assert notebook.cells[-1].id == "hand-in"


@each_lesson
def test_the_readme_gives_the_lessons_time(lesson):
    [minutes] = re.findall(r"Time:\*\* about (\d+) minutes", solved(lesson).cells[0].source)
    readme = (SOLUTIONS.parent / "README.md").read_text(encoding="utf-8")
    assert f"(notebooks/{lesson}.ipynb) | {minutes} |" in readme


@each_lesson
def test_headings_and_metadata_give_the_same_points(lesson):
    notebook = solved(lesson)
    mark_cells(notebook, {})
    assert notebook == solved(lesson)


def test_the_solutions_keep_a_clone_light():
    assert sum(path.stat().st_size for path in SOLUTIONS.glob("*.ipynb")) < 12_000_000


@each_lesson
def test_stored_outputs_are_small_checkable_and_clean(lesson):
    assert (SOLUTIONS / f"{lesson}.ipynb").stat().st_size < 2_000_000
    for cell in solved(lesson).cells:
        assert cell.cell_type != "code" or cell.execution_count, f"{cell.id} was not run"
        for output in cell.get("outputs", ()):
            assert output.output_type != "error" and output.get("name") != "stderr"
            data = output.get("data", {})
            text = output.get("text", "") + data.get("text/plain", "")
            assert not re.search(r"/(tmp|home|Users|root)/|[A-Z]:\\", text)
            if "image/png" in data:
                assert re.search("#[0-9a-f]{8}", text), f"nbval cannot see the picture in {cell.id}"
                assert output.metadata["image/png"]["alt"]
            assert set(data) <= {"text/plain", "image/png"}, "run python -m halftone_lab.course.rebuild"


@pytest.mark.parametrize(
    "cell",
    [
        new_code_cell("### BEGIN SOLUTION\nx = 1\n### END SOLUTION"),
        new_markdown_cell("**Model answer.** 42"),
        new_code_cell("### BEGIN SOLUTION\nx = 1", metadata={"nbgrader": {"solution": True}}),
        new_code_cell("x = 1", metadata={"nbgrader": {"solution": True}}),
    ],
)
def test_a_solution_that_would_leak_is_refused(cell):
    with pytest.raises(ValueError, match="solution"):
        student_copy(new_notebook(cells=[cell]))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not a readable notebook"),
        ("[1]", "not a readable notebook"),
        (notebook_text(new_notebook(metadata={"halftone_lab": {"format": 2}})), "upgrade"),
    ],
)
def test_an_unreadable_notebook_names_the_cause(tmp_path, content, cause):
    (tmp_path / "a.ipynb").write_text(content, encoding="utf-8")
    with pytest.raises(ValueError, match=cause):
        read_notebook(tmp_path / "a.ipynb")


def test_needs_names_the_stub_behind_the_function(capsys):
    def to_linear():
        raise NotImplementedError

    def fidelity():
        to_linear()

    with hl.needs(fidelity):
        fidelity()
    assert "needs your `to_linear`" in capsys.readouterr().out


def test_needs_lets_real_errors_through():
    def divide():
        return 1 / 0

    with pytest.raises(ZeroDivisionError), hl.needs(divide):
        divide()
