"""nbval must see a wrong picture, and must not see fonts or PNG compression."""

import nbformat
import pytest

from halftone_lab.course.editions.run_notebook import run_notebook
from halftone_lab.display.stored import MEDIA_TYPE
from tests.run_nbval import nbval_verdicts

SETUP = """
import numpy as np
import halftone_lab as hl
from halftone_lab.display.figures import new_figure
image = hl.sample("gray", size=64)
dots = hl.error_diffusion(image)
def plot(values):
    figure = new_figure(3, 2)
    figure.subplots().plot(values)
    figure.suptitle("Row means")
    hl.show_figure(figure, "A curve")
"""
OTHER_MACHINE = """
import matplotlib
from PIL import Image, ImageFont
from halftone_lab.display import contact_sheet as sheet
matplotlib.rcParams.update({"font.family": "serif", "font.size": 14})
sheet._font = lambda face, size=12: ImageFont.load_default(17)
save = Image.Image.save
Image.Image.save = lambda picture, *place, **options: save(picture, *place, compress_level=0)
"""
KERNEL = "hl.show(hl.error_diffusion(image, np.array([[0, 0, {}], [3, 5, 1]]) / 16))"
EXPLORER = "hl.explore(lambda image, level: {}hl.threshold(image, level), image, level=(0, 255))"
# name -> (the source whose output is stored, the source that nbval then runs)
CHANGED = {
    "inverted": ("hl.show(dots)", "hl.show(255 - dots)"),
    "kernel weight": (KERNEL.format(7), KERNEL.format(6)),
    "inverted imshow": ("hl.imshow(dots)", "hl.imshow(255 - dots)"),
    "curve": ("plot(dots.mean(1))", "plot(dots.mean(0))"),
    "explorer": (EXPLORER.format(""), EXPLORER.format("255 - ")),
}
SAME = {
    "pictures": ("hl.show(image, dots, titles=['a', 'b'], magnify=True)",) * 2,
    "imshow": ("hl.imshow(dots)",) * 2,
    "noisy curve": ("plot(dots.mean(1))", "plot(dots.mean(1) * (1 + 1e-15))"),
    "same explorer": (EXPLORER.format(""),) * 2,
}
CELLS = {"setup": (SETUP, SETUP + OTHER_MACHINE), **CHANGED, **SAME}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(old) for old, _ in CELLS.values()])
    run_notebook(notebook, tmp_path_factory.mktemp("stored"))
    return notebook


@pytest.fixture(scope="module")
def verdicts(stored, tmp_path_factory):
    """Whether nbval passes each cell."""
    folder, notebook = tmp_path_factory.mktemp("nbval"), nbformat.from_dict(stored)
    for cell, (_, new) in zip(notebook.cells, CELLS.values(), strict=True):
        cell.source = new
    return dict(zip(CELLS, nbval_verdicts(notebook, folder), strict=True))


@pytest.mark.parametrize("name", CHANGED)
def test_changed_picture_fails(verdicts, name):
    assert not verdicts[name]


@pytest.mark.parametrize("name", SAME)
def test_other_fonts_and_compression_pass(verdicts, name):
    assert verdicts[name]


def test_unattended_explorer_stores_a_still_and_no_widget(stored):
    [still] = stored.cells[-1].outputs
    assert set(still.data) == {"text/plain", "text/html", "image/png", MEDIA_TYPE}
