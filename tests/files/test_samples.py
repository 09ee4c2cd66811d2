import json

import numpy as np
import pytest
from PIL import Image
from skimage import data

import halftone_lab as hl
from halftone_lab.files.atomic import replacing
from halftone_lab.files.edition import Edition, read_edition, write_edition


@pytest.mark.parametrize(
    ("role", "name"), [("gray", "camera"), ("portrait", "astronaut"), ("color", "coffee")]
)
def test_the_photographs_are_the_credited_ones(role, name):
    assert np.array_equal(hl.sample(role), getattr(data, name)())


@pytest.mark.parametrize("name", ["photo", "second-photo"])
def test_the_lessons_photographs_separate_the_methods(name):
    photo = hl.sample(name, size=384)
    diffused = hl.fidelity(photo, hl.halftone(photo, "floyd-steinberg"))
    assert diffused < 0.9 * hl.fidelity(photo, hl.halftone(photo, "bayer", size=8))
    assert hl.fidelity(photo, hl.halftone(photo, "dbs")) < 0.85 * diffused
    assert hl.fidelity(photo, hl.error_diffusion(hl.to_linear(photo), [[0, 0, 1]])) > 1.4 * diffused


def test_size_shrinks_but_never_enlarges():
    assert hl.sample("color", size=300).shape == (200, 300, 3)
    assert hl.sample("color", size=900).shape == (400, 600, 3)


def test_an_edition_swaps_a_picture_from_any_folder_inside_it(tmp_path, monkeypatch):
    Image.new("RGB", (3, 2), (90, 90, 90)).save(tmp_path / "mine.png")
    write_edition(tmp_path, Edition(pictures={"gray": "mine.png"}))
    (tmp_path / "inside").mkdir()
    monkeypatch.chdir(tmp_path / "inside")
    assert hl.sample("gray").tolist() == [[90] * 3] * 2
    assert hl.sample("color").shape == (400, 600, 3)


@pytest.mark.parametrize(
    ("role", "swapped"),
    [("gray", {"photo", "second-photo"}), ("color", {"color-photo"}), ("portrait", {"color-photo"})],
)
def test_the_lessons_photographs_give_way_to_an_instructors(tmp_path, monkeypatch, role, swapped):
    Image.new("RGB", (3, 2)).save(tmp_path / "mine.png")
    write_edition(tmp_path, Edition(pictures={role: "mine.png"}))
    monkeypatch.chdir(tmp_path)
    names = ["photo", "second-photo", "color-photo", "cameraman"]
    assert {name for name in names if hl.sample(name).shape[:2] == (2, 3)} == swapped


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_format_1_edition_opens(tmp_path, encoding):
    text = '{"format": 1, "lessons": ["01_a"], "pictures": {"gray": "data/é.tif"}, "zip_name": "{id}.zip"}'
    (tmp_path / "halftone-lab.json").write_text(text, encoding=encoding)
    assert read_edition(tmp_path) == Edition(["01_a"], {"gray": "data/é.tif"}, "{id}.zip")


@pytest.mark.parametrize(
    ("stored", "cause"),
    [
        ({"format": 3}, "upgrade"),
        ([], "format"),
        ({"format": 1, "lessons": "01"}, "lessons"),
        ({"format": 1, "pictures": {"gray": "../x.png"}}, "outside"),
        ({"format": 1, "pictures": {"gray": "C:\\x.png"}}, "outside"),
    ],
)
def test_a_bad_edition_file(tmp_path, stored, cause):
    (tmp_path / "halftone-lab.json").write_text(json.dumps(stored), encoding="utf-8")
    with pytest.raises(ValueError, match=cause):
        read_edition(tmp_path)


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "marks.csv"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as scratch:
        scratch.write_bytes(b"ne")
        raise KeyboardInterrupt
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")
