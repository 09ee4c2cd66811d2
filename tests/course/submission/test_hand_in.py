import contextlib
import io
import json
import sys
import zipfile

import nbformat
import numpy as np
import pytest
from PIL import Image

import halftone_lab as hl
from halftone_lab.cli import main
from halftone_lab.notebook.kernel import Kernel
from tests.course.submission.courses import (
    docx_pictures,
    docx_text,
    edit,
    make_course,
    pdf_pictures,
    pdf_text,
)

CORE = ["01_fidelity", "02_thresholding", "03_ordered_dither", "04_error_diffusion", "10_your_own_photos"]
NAME = "Zoë Nguyễn-Ελένη Дмитрий <b>&"
MARKUP = '<script>alert("x")</script> &amp; 5 < 6, 100% {nb} C:\\new 2*x*y $5 or $6'


def snapshot(folder):
    made = (".zip", ".pdf", ".docx")
    return {
        path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.suffix not in made
    }


def submit(folder, *options):
    """Run the command, and return what it printed and the zip's contents."""
    before = snapshot(folder)
    with contextlib.redirect_stdout(io.StringIO()) as printed, pytest.raises(SystemExit) as ending:
        main(["submit", str(folder), *options])
    assert ending.value.code == 0 and snapshot(folder) == before
    [path] = folder.glob("*.zip")
    with zipfile.ZipFile(path) as archive:
        return printed.getvalue(), {name: archive.read(name) for name in archive.namelist()}


def halftones(members):
    tiffs = {name: content for name, content in members.items() if name.startswith("results/")}
    return {name: np.asarray(Image.open(io.BytesIO(content)).convert("L")) for name, content in tiffs.items()}


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = make_course(tmp_path_factory.mktemp("sölved course"), CORE, zip_name="lab3_{id}.zip")
    Image.fromarray(hl.sample("portrait")).save(folder / "photos" / "least.JPG")
    Image.fromarray(hl.sample("color")).save(folder / "photos" / "most.png")
    (folder / "photos" / ".DS_Store").touch()
    (folder / "diary.txt").touch()
    edit(folder / "10_your_own_photos.ipynb", {"answer-help": "A classmate explained tiling."})
    return folder, *submit(folder, "--id", "s042", "--name", NAME)


@pytest.fixture(scope="module")
def half_solved(tmp_path_factory):
    folder = make_course(tmp_path_factory.mktemp("half"), CORE[1:2], [CORE[0], *CORE[2:]])
    changes = {
        "exercise-threshold": "from mine import W\ndef threshold(image, level): return W * (image < level)",
        "check-threshold": "print('threshold: passed')",
        "exercise-error_image": "def error_image(original, halftone):\n    return 1 +* 2",
        "exercise-noise_dither": "def noise_dither(image, amplitude):\n    raise NotImplementedError",
        "check-noise_dither": None,
        "answer-best_level": MARKUP,
        "answer-why_noise": "YOUR ANSWER HERE",
    }
    added = ["import os; os._exit(1)", "hl.hand_in('again')\nprint('corner', threshold(np.zeros((1, 1)), 9))"]
    edit(folder / "02_thresholding.ipynb", changes, added)
    (folder / "02_thresholding.ipynb").rename(folder / "my work.ipynb")
    nbformat.write(nbformat.v4.new_notebook(), folder / "Untitled.ipynb")
    (folder / "mine.py").write_text("W = 255", encoding="utf-8")
    (folder / "03_ordered_dither.ipynb").write_text('{"cells": [', encoding="utf-8")
    (folder / "04_error_diffusion.ipynb").unlink()
    hl.save_halftone(folder / "results" / "02_noise_40.tif", hl.noise_dither(hl.sample("ramp"), 40, seed=0))
    return folder, *submit(folder, "--id", "s043")


@pytest.mark.thorough
def test_a_solved_course_gives_a_complete_zip(solved):
    folder, printed, members = solved
    assert (folder / "lab3_s042.zip").is_file() and "Every check passes" in printed
    assert {name for name in members if not name.startswith("results/")} == {
        *("submission.json", "README.txt", "report.pdf", "report.docx", "halftone-lab.json"),
        *("photos/least.JPG", "photos/most.png", *(f"{lesson}.ipynb" for lesson in CORE)),
    }
    assert members["01_fidelity.ipynb"] == (folder / "01_fidelity.ipynb").read_bytes()
    manifest = json.loads(members["submission.json"])
    assert [manifest[key] for key in ("format", "id", "name", "lessons", "unfinished")] == [
        1,
        "s042",
        NAME,
        CORE,
        [],
    ]
    assert NAME in members["README.txt"].decode("utf-8")


@pytest.mark.parametrize(("ending", "read"), [("pdf", pdf_text), ("docx", docx_text)])
@pytest.mark.thorough
def test_the_report_holds_code_matrices_tables_answers_and_the_declaration(solved, ending, read):
    assert (solved[0] / f"lab3_s042.{ending}").read_bytes() == solved[2][f"report.{ending}"]
    text = read(solved[2][f"report.{ending}"])
    assert text.index(NAME) < text.index("A classmate explained tiling.") < text.index("def rmse(original")
    assert "floyd_steinberg passes its check" in text
    assert "5 9 6 10 13 1 14 2 7 11 4 8 15 3 12 0" in text  # the 4×4 Bayer matrix
    assert "α1 α2 α3 α4 α5 α6" in text and "scored by your alpha_metrics" in text
    assert "(library)" not in text and "Hint 1" not in text and "This cell fails" not in text


@pytest.mark.thorough
def test_halftones_in_the_report_equal_their_tiffs_and_are_not_smoothed(solved):
    pictures, tiffs = pdf_pictures(solved[2]["report.pdf"]), halftones(solved[2])
    shown = [name for name in tiffs if name.startswith(("results/02", "results/10"))]
    assert len(shown) >= 18 + 3
    in_word = docx_pictures(solved[2]["report.docx"])
    for name in shown:
        assert any(np.array_equal(pixels, tiffs[name]) for pixels in in_word), name
        assert any(np.array_equal(pixels, tiffs[name]) for pixels, _ in pictures), name
    assert all(image["/Filter"] == "/FlateDecode" and not image.get("/Interpolate") for _, image in pictures)


@pytest.mark.thorough
def test_the_students_photograph_is_the_one_halftoned(solved):
    original = hl.resize(hl.load_image(solved[0] / "photos" / "most.png", mode="gray"), 256)
    assert np.array_equal(halftones(solved[2])["results/10_most_floyd_steinberg.tif"], hl.halftone(original))


@pytest.mark.parametrize(
    "line",
    [
        "01_fidelity: Not started",
        "`threshold` fails its check",
        "The cell of `error_image` fails. SyntaxError",
        "`error_image` has a syntax error",
        "`noise_dither` is not started",
        "why ±128?” is unanswered",
        "crashed",
        "not in the zip: Untitled.ipynb.",
        "03_ordered_dither.ipynb cannot be read",
        "04_error_diffusion.ipynb is missing",
        'no picture called "least"',
        "declaration of help” is unanswered",
        "fresh run: results/02_noise_40.tif",
    ],
)
def test_what_is_unfinished_is_listed_before_the_zip_is_written(half_solved, line):
    _, printed, members = half_solved
    assert printed.index(line) < printed.index("Wrote ")
    assert line in members["README.txt"].decode("utf-8")


def test_results_are_the_students_own_and_never_the_librarys(half_solved):
    members = half_solved[2]
    tiffs = halftones(members)
    assert all("threshold" in name for name in tiffs) and "results/10_sample_threshold.tif" in tiffs
    photo = hl.sample("photo", size=384)
    assert np.array_equal(tiffs["results/02_threshold_127.tif"], 255 * (photo < 127))  # their mistake
    for pictures in (
        [p for p, _ in pdf_pictures(members["report.pdf"])],
        docx_pictures(members["report.docx"]),
    ):
        for name in ("results/02_threshold_127.tif", "results/10_sample_threshold.tif"):
            assert any(np.array_equal(pixels, tiffs[name]) for pixels in pictures)
    text = pdf_text(members["report.pdf"])
    assert "(library)" not in text and "are left out" in text and "are left out. Here" not in text


def test_awkward_work_is_handed_in_whole(half_solved):
    folder, _, members = half_solved
    assert members["02_thresholding.ipynb"] == (folder / "my work.ipynb").read_bytes()
    assert members["03_ordered_dither.ipynb"] == b'{"cells": [' and members["mine.py"] == b"W = 255"
    text = pdf_text(members["report.pdf"])
    assert MARKUP in text
    assert "corner [[255]]" in text  # after the crash, and with no second submission inside the first


def test_from_a_notebook_unsaved_work_is_listed_and_an_earlier_zip_is_kept(tmp_path):
    make_course(tmp_path, unsolved=["02_thresholding"])
    (tmp_path / "halftone_7.zip").write_bytes(b"earlier")
    (tmp_path / "halftone_7.docx").write_bytes(b"edited")
    kernel = Kernel(tmp_path)
    kernel.start()
    try:
        for source in (
            "import halftone_lab as hl",
            "def threshold(): 1",
        ):
            kernel.run(source)
        run = kernel.run("hl.hand_in(student_id=7, name='王小明')", 300)
    finally:
        kernel.close()
    assert not run.error
    printed = "".join(output["text"] for output in run.outputs)
    assert "Unsaved: the `threshold` that you last ran" in printed and 'declaration="..."' in printed
    kept = {path.suffix: path.read_bytes() for path in (tmp_path / "earlier-submissions").iterdir()}
    assert kept == {".zip": b"earlier", ".docx": b"edited"}
    with zipfile.ZipFile(tmp_path / "halftone_7.zip") as archive:
        assert json.loads(archive.read("submission.json"))["name"] == "王小明"


def test_a_course_without_lesson_10_takes_a_declaration(tmp_path):
    make_course(tmp_path, unsolved=["02_thresholding"])
    printed, members = submit(tmp_path, "--id", "1", "--declaration", "No help.")
    assert "no declaration" not in printed and "Declaration of help No help." in pdf_text(
        members["report.pdf"]
    )


def test_a_pair_hands_in_one_zip_with_both_ids(tmp_path):
    make_course(tmp_path, unsolved=["02_thresholding"])
    (tmp_path / "halftone_00457+00458.docx").mkdir()  # so it cannot be written, as when it is open in Word
    printed, members = submit(tmp_path, "--id", "00457, 00458")
    assert (tmp_path / "halftone_00457+00458.zip").is_file() and ".docx was not written" in printed
    assert json.loads(members["submission.json"])["ids"] == ["00457", "00458"]


def test_the_work_can_be_handed_in_though_a_report_cannot_be_made(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "halftone_lab.course.submission.report.word", None)
    printed, members = submit(make_course(tmp_path, unsolved=["02_thresholding"]), "--id", "1")
    assert "report.docx could not be made" in printed and {"report.pdf", "02_thresholding.ipynb"} < set(
        members
    )


def test_an_empty_id_does_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(make_course(tmp_path, unsolved=["02_thresholding"]))
    hl.hand_in(student_id=" ", name="A")
    assert capsys.readouterr().out.count("\n") == 1 and not list(tmp_path.glob("*.zip"))


def test_mistakes_on_the_command_line(cli, tmp_path):
    nbformat.write(nbformat.v4.new_notebook(), tmp_path / "Untitled.ipynb")
    assert "no lessons" in cli("submit", tmp_path, "--id", "1")[2]
    make_course(tmp_path, unsolved=["02_thresholding"])
    for arguments, cause in (
        ([tmp_path / "nowhere", "--id", "1"], "not a folder"),
        ([tmp_path], "--id"),
        ([tmp_path, "--id", " "], "id is empty"),
        ([tmp_path, "--id", "a\nb"], "line break"),
        ([tmp_path, "--id", "1", "--timeout", "0"], "timeout"),
    ):
        status, _, errors = cli("submit", *arguments)
        assert status and cause in errors and errors.count("\n") == 1
    assert not list(tmp_path.glob("*.zip"))
