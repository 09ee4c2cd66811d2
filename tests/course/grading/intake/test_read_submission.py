import json
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from halftone_lab.course.grading.intake.read_submission import read_contents, repairs_of
from halftone_lab.course.grading.intake.unpack import list_folder, unpack
from halftone_lab.notebook.answers import find_answers
from halftone_lab.notebook.cells import parse_notebook
from tests.course.grading.tiny_course import PROMPT, Copy, unsolved, write_files


def contents(tmp_path, key):
    return read_contents(unpack(list_folder(tmp_path / "in"), tmp_path / "scratch", 10), key)


@pytest.mark.parametrize(
    ("copy", "text", "repair"),
    [
        (Copy(), "", ""),
        (Copy().strip(), "", ""),
        (Copy().add("summary", "Thanks!", "markdown"), "", ""),
        (Copy(answer="YOUR ANSWER HERE\nLight."), "Light.", ""),
        (Copy(answer="Light.").edit("answer-why", cell_type="code"), "Light.", ""),
        (Copy(answer="Light.").edit("answer-why", id="new"), "Light.", ""),
        (Copy(answer="Light.").reverse(), "Light.", ""),
        (Copy(answer="Light.").add("answer-why", "More.", "markdown"), "Light.\n\nMore.", "continues"),
        (Copy(answer="Light.").duplicate("answer-why", "More."), "Light.\n\nMore.", "appears 2 times"),
        (Copy().add("question-why", "Light.", "markdown").delete("answer-why"), "Light.", "under its prompt"),
        (Copy().edit("question-why", f"{PROMPT}\n\nLight adds."), "Light adds.", "under its prompt"),
        (Copy().edit("question-why", PROMPT.replace("4 points", "2 points")), "", ""),
        (Copy().add("answer-why", "# Light."), "# Light.", "in a code cell"),
        (Copy(answer="Light.").delete("question-why").strip(), "Light.", "is gone"),
        (Copy(answer="Light.").reverse().strip(), "Light.", "other text"),
    ],
)
def test_answers_are_found(key, copy, text, repair):
    answer = find_answers(parse_notebook(copy.text()).cells, key.lessons["01_tones"].handout)["why"]
    assert (answer.text, bool(answer.repair)) == (text, bool(repair))
    assert repair in answer.repair


def test_a_pasted_picture_is_an_answer_but_svg_is_not_shown(key):
    attachments = {
        "a": {"image/png": "AAAA\nBBBB"},
        "b": {"image/svg+xml": "AAAA"},
        "c": {"image/png": '"><b>'},
    }
    cells = parse_notebook(Copy(answer="").edit("answer-why", attachments=attachments).text()).cells
    assert find_answers(cells, key.lessons["01_tones"].handout)["why"].pictures == (
        "data:image/png;base64,AAAABBBB",
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, key, encoding):
    write_files(tmp_path / "in", {"download": Copy(answer="±128\r\ncafé").text().encode(encoding)})
    assert contents(tmp_path, key).notebooks["01_tones"].answers["why"].text == "±128\ncafé"


def test_contents_outweigh_a_wrong_file_name(tmp_path, key):
    write_files(tmp_path / "in", {"01_tones.ipynb": Copy("02_sizes").strip()})
    assert list(contents(tmp_path, key).notebooks) == ["02_sizes"]


def test_of_several_copies_the_fullest_and_then_the_newest_counts(tmp_path, key):
    files = {"b.ipynb": Copy(), "a.ipynb": Copy(), "01_tones.ipynb": unsolved()}
    write_files(tmp_path / "in", files)
    for age, name in enumerate(files):
        os.utime(tmp_path / "in" / name, (1e9 + age, 1e9 + age))
    assert repairs_of(contents(tmp_path, key).notebooks["01_tones"])[-1] == (
        "a.ipynb was graded, as the fullest or newest copy, and not 01_tones.ipynb."  # b is the same as a
    )


def test_a_notebook_of_a_newer_format_is_refused_by_name(tmp_path, key):
    copy = Copy()
    copy.stored["metadata"]["halftone_lab"]["format"] = 2
    write_files(tmp_path / "in", {"01_tones.ipynb": copy})
    found = contents(tmp_path, key)
    assert not found.notebooks
    assert "has format 2, newer than" in found.unreadable["01_tones"][0]


def test_an_exercise_turned_into_text_is_still_code(tmp_path, key):
    write_files(tmp_path / "in", {"01_tones.ipynb": Copy().edit("exercise-halve", cell_type="markdown")})
    assert contents(tmp_path, key).notebooks["01_tones"].done == 3


KEYS = st.sampled_from(["source", "cell_type", "id", "metadata", "nbgrader", "grade_id", "attachments"])
JSON = st.recursive(
    st.none() | st.integers() | st.text() | st.sampled_from(["answer-why", "\ud800", "\0"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner),
)


@given(st.lists(JSON, max_size=4))
def test_any_json_in_place_of_cells_is_read(key, stored):
    cells = parse_notebook(json.dumps({"cells": stored, "metadata": stored})).cells
    assert len(cells) == len(stored)
    assert b"\0" not in find_answers(cells, key.lessons["01_tones"].handout)["why"].text.encode()
