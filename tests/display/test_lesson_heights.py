"""No output of any lesson is taller than a laptop's notebook pane, measured in JupyterLab."""

import json
import re
from pathlib import Path

import nbformat
import pytest

from halftone_lab.course.editions.run_notebook import run_solution
from tests.display.jupyterlab import chromium, command, jupyterlab, run_cell
from tests.display.moving import lesson_explorers
from tests.display.pages import TALLEST, WIDTH, painted, settle

pytestmark = pytest.mark.thorough

LESSONS = sorted((Path(__file__).parents[2] / "solutions").glob("*.ipynb"))
CALLS = {
    **{f.__name__: f"from {f.__module__} import {f.__name__}\n{f.__name__}()" for f in lesson_explorers()},
    "stepper": "from halftone_lab.lessons.error_diffusion.stepper import step_through\nstep_through()",
    "playground": "import halftone_lab as hl\nhl.playground()",
}
CELL = "jupyterapp.shell.currentWidget.content.widgets[0].model"
# Takes the first answer to every question, for as long as there is one to give.
ANSWER_ALL = """async () => {
    for (const question of document.querySelectorAll('.hl-question')) {
        const open = '.hl-option:enabled:not([hidden], [aria-pressed=true])';
        for (let option; option = question.querySelector(open);) {
            option.click();
            question.querySelector('.hl-primary:enabled:not([hidden])')?.click();
        }
    }
    while (document.querySelector('[aria-busy=true]')) await new Promise(requestAnimationFrame);
}"""


@pytest.fixture(scope="module")
def page(playwright, tmp_path_factory):
    with jupyterlab(tmp_path_factory.mktemp("lab")) as lab, chromium(playwright, size=(1366, 768)) as opened:
        lab.write("n.ipynb", "")
        lab.open(opened, "n.ipynb")
        opened.add_style_tag(content=f".jp-OutputArea-output>*{{width:{WIDTH}px!important}}")
        yield opened


def too_tall(page):
    """The height and the first words of each output that is."""
    painted(page)
    found = page.locator(".jp-OutputArea-output").evaluate_all(
        "all => all.map(output => [output.offsetHeight, output.innerText.slice(0, 160)])"
    )
    assert found
    return [(height, " ".join(words.split())) for height, words in found if height > TALLEST]


def show_stored(page, outputs):
    script = f"text => {{ {CELL}.trusted = true; {CELL}.outputs.fromJSON(JSON.parse(text)) }}"
    command(page, "notebook:clear-all-cell-outputs")
    page.evaluate(script, json.dumps(outputs))
    page.wait_for_function("[...document.images].every(image => image.complete)")
    settle(page)


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_every_output_fits_before_and_after_its_question_is_answered(page, lesson):
    run_solution(notebook := nbformat.read(lesson, as_version=4))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    html = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    assert all("alt=" in tag for tag in re.findall("<img[^>]*>", html))
    before, after = [], []
    for start in range(0, len(outputs), 40):  # JupyterLab draws at most 50 in a cell
        show_stored(page, outputs[start : start + 40])
        before += too_tall(page)
        page.evaluate(ANSWER_ALL)
        after += too_tall(page)
    assert (before, after) == ([], [])


@pytest.mark.parametrize("name", CALLS)
def test_every_live_explorer_fits_with_its_controls(page, name):
    page.evaluate(f"source => {CELL}.sharedModel.setSource(source)", CALLS[name])
    run_cell(page, 0)
    page.locator(".hl-explorer:visible").wait_for()
    assert too_tall(page) == []
    for button in page.get_by_role("button", name="More", exact=True).all():
        button.click()
        assert too_tall(page) == []


def test_a_tall_output_would_be_noticed(page):
    html = '<div style="height:601px">Tall</div>'
    show_stored(page, [{"output_type": "display_data", "data": {"text/html": html}, "metadata": {}}])
    assert [words for _, words in too_tall(page)] == ["Tall"]
