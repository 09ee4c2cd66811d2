"""The four ready labs: their length, their conventions, and what their students hand in."""

import io
import re
import shutil
import zipfile

import numpy as np
import pytest
from PIL import Image

import halftone_lab as hl
from halftone_lab.course.editions.lesson_files import notebook_text, read_notebook, student_copy
from halftone_lab.course.editions.recipe import find_recipe, read_recipe, ready_recipes
from halftone_lab.course.editions.release import ready_labs
from halftone_lab.course.editions.run_notebook import run_notebook
from halftone_lab.files.bundled import NOTEBOOKS
from tests.course.editions.choosing import text_of
from tests.course.submission.courses import pdf_text

LABS = ready_labs()
OTHER_LABS = {
    "ece637": r"(?i)alpha|\b108\b|filtered.MSE|YCbCr|serpentine",
    "ece438": r"(?i)gamma|linear light|fidelity|alpha|RMSE|serpentine",
    "ee605": r"(?i)fidelity|RMSE|\b108\b|filtered.MSE|serpentine",
    "ee569": r"(?i)gamma|linear light|fidelity|alpha|MSE|\b108\b",
}
each_lab = pytest.mark.parametrize("lab", OTHER_LABS)


def given(lab):
    return read_notebook(NOTEBOOKS / "labs" / f"{lab}.ipynb")


def test_each_ready_recipe_is_one_notebook():
    assert ready_recipes() == list(LABS) == sorted(OTHER_LABS)


@each_lab
def test_the_students_copy_has_not_drifted(lab):
    assert notebook_text(given(lab)) == notebook_text(student_copy(LABS[lab])), (
        "run halftone_lab.course.rebuild"
    )


@each_lab
def test_a_lab_is_short_and_opens_with_what_to_hand_in(lab):
    text = [cell.source for cell in given(lab).cells if cell.cell_type == "markdown"]
    assert len(" ".join(text).split()) <= 3500
    assert text[0].index("**What to hand in:**") < text[0].index("**You will be able to**")
    assert "stand-in" not in " ".join(cell.id for cell in LABS[lab].cells)  # students write all that they use


@each_lab
def test_a_lab_has_nothing_of_another_lab(lab):
    cells = [cell for cell in LABS[lab].cells if cell.id not in ("references", "setup")]
    text = "\n".join(cell.source for cell in cells)
    assert re.findall(OTHER_LABS[lab], text) == []
    assert {name.replace(" ", "").lower() for name in re.findall(r"EC?E \d{3}", text)} == {lab}


@each_lab
def test_a_labs_rewordings_all_apply(lab):
    [plan] = read_recipe(find_recipe(lab)).notebooks
    for old, new in ((old, new) for section in plan.sections for old, new in section.reword.items()):
        assert new in text_of(LABS[lab])
        assert old in new or old not in text_of(LABS[lab])


@each_lab
def test_the_readme_gives_a_labs_time(lab):
    [minutes] = re.findall(r"Time:\*\* about (\d+) minutes", LABS[lab].cells[0].source)
    assert f"(notebooks/labs/{lab}.ipynb) | {minutes} |" in (NOTEBOOKS.parent / "README.md").read_text(
        "utf-8"
    )


@pytest.mark.thorough
@each_lab
def test_an_unsolved_lab_runs_to_the_end(lab, tmp_path):
    run_notebook(notebook := given(lab), tmp_path)  # raises at any traceback
    for cell in notebook.cells:
        if "with hl.needs(" in cell.source:
            assert "needs your" in str(cell.outputs)


def hand_in(cli, folder, lab, *options):
    """Release a lab with no warning, hand in its solved notebook, and return the zip's name and files."""
    status, _, warning = cli("release", folder / "lab", "--recipe", lab, *options)
    assert (status, warning) == (0, "")
    shutil.copy(folder / "lab" / "key" / f"{lab}.ipynb", folder / "lab" / "student")
    for name in ("least", "most") if lab == "ee605" else ():
        Image.fromarray(hl.sample("gray", size=64)).save(
            folder / "lab" / "student" / "photos" / f"{name}.png"
        )
    said = cli("submit", folder / "lab" / "student", "--id", "7", "--declaration", "None.")[1]
    assert "Every check passes and every question is answered." in said
    [path] = (folder / "lab" / "student").glob("*.zip")
    with zipfile.ZipFile(path) as archive:
        return path.name, {name: archive.read(name) for name in archive.namelist()}


def four_decimals(report):
    return " ".join(re.findall(r"\d+\.\d{4}\b", pdf_text(report)))


def results(files):
    return sorted(name.removeprefix("results/") for name in files if name.startswith("results/"))


@pytest.mark.thorough
def test_ece637_ends_in_the_published_values(cli, outside_data, tmp_path):
    _, files = hand_in(cli, tmp_path, "ece637", "--gray", outside_data / "course-files" / "house.tif")
    published = "87.3933 77.3371 97.6690 50.0569 101.0069 16.5583 100.9145 14.6918 98.8471 13.4273"
    assert four_decimals(files["report.pdf"]).endswith(published)
    assert results(files) == [
        "bayer_2.tif",
        "bayer_4.tif",
        "bayer_8.tif",
        "floyd_steinberg.tif",
        "threshold.tif",
    ]


@pytest.mark.thorough
def test_ece438_ends_in_the_published_values_and_uses_all_three_files(cli, outside_data, tmp_path):
    from scipy.io import loadmat

    theirs = outside_data / "course-files"
    options = [
        "--gray",
        theirs / "house.tif",
        "--color",
        theirs / "girl.tif",
        "--ycbcr",
        theirs / "ycbcr.mat",
    ]
    _, files = hand_in(cli, tmp_path, "ece438", *options)
    assert four_decimals(files["report.pdf"]).endswith(
        "8306.4584 4774.4318 13048.8763 488.5272 12575.6799 405.3214"
    )
    assert "shape: (256, 384, 3)" in pdf_text(files["report.pdf"])
    decoded = np.asarray(Image.open(io.BytesIO(files["results/decoded.tif"]))).astype(float)
    by_pillow = np.asarray(
        Image.frombytes("YCbCr", (384, 256), loadmat(theirs / "ycbcr.mat")["ycbcr"].tobytes()).convert("RGB")
    )
    assert np.abs(decoded - by_pillow).max() <= 2


@pytest.mark.thorough
def test_ee605_hands_in_eighteen_tiffs_under_its_own_names(cli, tmp_path):
    name, files = hand_in(cli, tmp_path, "ee605")
    assert name == "DIP-A3-7.zip" and {"README.txt", "DIP-A3-report-7.pdf", "DIP-A3-report-7.docx"} <= set(
        files
    )
    assert len(results(files)) == 18 and "most_bayer_4.tif" in results(files)


@pytest.mark.thorough
def test_ee569_takes_and_hands_in_raw_files_at_full_size(cli, tmp_path):
    gray = np.asarray(Image.fromarray(hl.sample("color")).convert("L").resize((750, 500)))
    gray.tofile(tmp_path / "gray.raw")
    _, files = hand_in(cli, tmp_path, "ee569", "--gray", tmp_path / "gray.raw", "--shape", "500,750")
    assert files["results/fixed_threshold.raw"] == np.where(gray > 127, 255, 0).astype(np.uint8).tobytes()
    sizes = sorted(len(files[f"results/{name}"]) for name in results(files))
    assert sizes == [750 * 500] * 8 + [384 * 384 * 3] * 2
