"""nbval ignores images, so each picture's text carries a fingerprint. These tests show that it works."""

from copy import deepcopy

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from halftone_lab.course.editions.run_notebook import run_notebook
from tests.run_nbval import nbval_verdicts

# Each of these runs before the cells, whose stored outputs stay as they are.
INVERT = """
import halftone_lab as hl
real = hl.halftone
hl.halftone = lambda *arguments: 255 - real(*arguments)
"""
CHANGE_A_WEIGHT = """
from halftone_lab.methods.kernels import KERNELS
KERNELS["floyd-steinberg"] = (16, [[0, 0, 7], [3, 4, 2]])
"""
OTHER_FONTS_AND_COMPRESSION = """
import matplotlib
from PIL import Image, PngImagePlugin
matplotlib.rcParams.update({"font.family": "serif", "text.hinting": "none", "mathtext.fontset": "stix"})
save = Image.Image.save
Image.Image.save = lambda *a, **k: save(*a, **k | {"compress_level": 0, "optimize": False})
"""


CELLS = [
    "import halftone_lab as hl\nfrom halftone_lab.lessons.error_diffusion.drawings import draw_kernels",
    'hl.show(hl.halftone(hl.sample("ramp"), "floyd-steinberg"))',
    'draw_kernels("floyd-steinberg")',
]


@pytest.fixture(scope="module")
def after(tmp_path_factory):
    """Gives the notebook with its true outputs, and a first cell that changes something."""
    stored = new_notebook(cells=[new_code_cell(source) for source in ("pass", *CELLS)])
    run_notebook(stored, tmp_path_factory.mktemp("nbval"))

    def changed(source):
        notebook = deepcopy(stored)
        notebook.cells[0].source = source
        return notebook

    return changed


def nbval(notebook, folder):
    """Whether the halftones and the drawing of the kernel pass."""
    passed = nbval_verdicts(notebook, folder)
    assert passed[:2] == [True, True]
    return passed[2:]


def test_an_inverted_halftone_fails(after, tmp_path):
    assert nbval(after(INVERT), tmp_path) == [False, True]


@pytest.mark.thorough
def test_a_changed_kernel_weight_fails(after, tmp_path):
    assert nbval(after(CHANGE_A_WEIGHT), tmp_path) == [False, False]


@pytest.mark.thorough
def test_fonts_and_compression_do_not_matter(after, tmp_path):
    stored, redrawn = (after(OTHER_FONTS_AND_COMPRESSION) for _ in range(2))
    run_notebook(redrawn, tmp_path)
    for before, after in zip(stored.cells[2:], redrawn.cells[2:], strict=True):
        assert before.outputs[0].data["image/png"] != after.outputs[0].data["image/png"]
    assert nbval(stored, tmp_path) == [True, True]
