"""The command that makes docs/library/methods.md, and the page that it made."""

import re

import numpy as np
import pytest

import halftone_lab as hl
from benchmarks import gallery

PAGE = (gallery.DOCS / "methods.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("method", hl.METHODS)
def test_the_page_scores_and_shows_every_method(method):
    remedy = "run: python benchmarks/gallery.py"
    assert f"| `{method}` | {hl.METHODS[method].summary} |" in PAGE, remedy
    assert f"(images/gallery/{method}.png)" in PAGE, remedy
    assert (gallery.DOCS / "images" / "gallery" / f"{method}.png").exists(), remedy


def test_it_rewrites_its_own_parts_and_nothing_else(tmp_path, monkeypatch):
    flat = {"gray": [np.full((12, 12), 100)], "rgb": [np.full((12, 12, 3), 100)]}
    monkeypatch.setattr(gallery, "photographs", flat.get)
    (tmp_path / "methods.md").write_text(PAGE, encoding="utf-8")
    (folder := tmp_path / "images" / "gallery").mkdir(parents=True)
    (folder / "retired.png").touch()

    gallery.rewrite(tmp_path, ["mbvq", "threshold", "pattern"])

    page = (tmp_path / "methods.md").read_text(encoding="utf-8")
    made = re.compile(r"<!-- \w+: .*?<!-- end -->", re.DOTALL)
    assert made.split(page) == made.split(PAGE)
    rows = [line.split(" | ") for line in made.findall(page)[0].splitlines() if line.startswith("| `")]
    assert [row[0] for row in rows] == ["| `pattern`", "| `threshold`", "| `mbvq`"]
    assert rows[1][4:6] == ["**100.0**", "127.0"]  # 100 turns black, and so does 127
    names = {"gray-original", "color-original", "mbvq", "threshold", "pattern"}
    assert {path.stem for path in folder.iterdir()} == names
