"""Score and draw every method, and rewrite the table and the gallery in docs/library/methods.md.

python benchmarks/gallery.py
"""

import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np

import halftone_lab as hl
from halftone_lab.basics.arrays import Array
from halftone_lab.basics.charts import ramp
from halftone_lab.basics.filters import gaussian_blur
from halftone_lab.display.pixels import encode_png
from halftone_lab.files.atomic import write_file
from halftone_lab.files.bundled import DATA
from halftone_lab.files.samples import LESSON_PHOTOGRAPHS, PHOTOGRAPHS

DOCS = Path(__file__).parents[1] / "docs" / "library"
# Methods run with their defaults, except these, whose default palette is gray.
OPTIONS = {"palette": {"palette": "epaper-6"}, "palette-ordered": {"palette": "epaper-6"}}
COLUMNS = {"Fidelity": 1, "From afar": 1, "RMSE": 1, "Tone error": 1, "Color difference": 2, "Grain": 1}
FLAT_GRAYS = (0, 1, 2, 3, 5, 8, 12, 20, 32, 48, 64, 85, 108, 128)  # and 255 minus each
SAMPLES = {name: facts for name, facts in (PHOTOGRAPHS | LESSON_PHOTOGRAPHS).items() if name != "cameraman"}
SIDE, ACROSS = 240, 3  # of a picture, and pictures in a row


def stored(name: str, mode: str | None = None) -> Array:
    """A sample as we ship it, whichever picture the course round this folder has put in its place."""
    return hl.load_image(DATA / SAMPLES[name][0], mode=mode or SAMPLES[name][1])


@cache
def photographs(mode: str) -> list[Array]:
    """The samples in gray, or the color ones in RGB, cut to sides that any cell size divides."""
    images = (stored(name, mode) for name, facts in SAMPLES.items() if mode in ("gray", facts[1]))
    return [image[: len(image) // 12 * 12, : image.shape[1] // 12 * 12] for image in images]


def halftone(image: Array, method: str) -> Array:
    """A halftone of the image's own size: a method that enlarges is given a picture that much smaller."""
    if hl.METHODS[method].enlarges:
        image = hl.resize(image, max(image.shape) // len(hl.halftone([[0]], method)))
    return hl.halftone(image, method, **OPTIONS.get(method, {}))


def from_afar(original: Array, dots: Array) -> float:
    """`fidelity` with a blur of variance 16 in place of 2."""
    return hl.rmse(*(255 * np.cbrt(gaussian_blur(hl.to_linear(x), 25, 16) / 255) for x in (original, dots)))


def scores(method: str) -> dict[str, float]:
    """One row of the table. A color method has the color columns alone."""

    def means(mode: str, measures: dict) -> dict[str, float]:
        pairs = [(photo, halftone(photo, method)) for photo in photographs(mode)]
        return {name: np.mean([measure(*pair) for pair in pairs]) for name, measure in measures.items()}

    grain = lambda *pair: hl.luminance_noise(*pair) ** 0.5  # noqa: E731
    row = means("rgb", {"Color difference": hl.color_difference, "Grain": grain})
    if not hl.METHODS[method].color:
        row |= means("gray", {"Fidelity": hl.fidelity, "From afar": from_afar, "RMSE": hl.rmse})
        grays = {*FLAT_GRAYS, *(255 - gray for gray in FLAT_GRAYS)}
        row["Tone error"] = max(
            abs(hl.halftone(np.full((128, 128), g), method, gamma=1).mean() - g) for g in grays
        )
    return row


def table(rows: dict[str, dict[str, float]]) -> str:
    """The scores in Markdown, the lowest of each column in bold."""

    def cell(row: dict[str, float], column: str) -> str:
        if column not in row:
            return ""
        text, best = (f"{value:.{COLUMNS[column]}f}" for value in (row[column], least[column]))
        return f"**{text}**" if text == best else text

    least = {column: min(row.get(column, np.inf) for row in rows.values()) for column in COLUMNS}
    lines = [["Method", "What it does", *COLUMNS], ["---", "---", *["--:"] * len(COLUMNS)]]
    lines += [[f"`{m}`", hl.METHODS[m].summary, *(cell(row, c) for c in COLUMNS)] for m, row in rows.items()]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def picture(color: bool) -> Array:
    """The gallery's original: a photograph above a ramp."""
    photo = hl.resize(stored("color-photo" if color else "photo"), SIDE)
    strip = ramp(32, SIDE)
    return np.vstack([photo, np.dstack([strip] * 3) if color else strip])


def gallery(methods: Iterable[str], folder: Path) -> str:
    """Write each method's picture into `folder`, and return the Markdown that shows them."""
    cells, written = [], set()
    for color in False, True:
        original = picture(color)
        images = {f"{'color' if color else 'gray'}-original": original}
        images |= {m: halftone(original, m) for m in methods if hl.METHODS[m].color == color}
        for name, image in images.items():
            write_file(folder / f"{name}.png", encode_png(image))
            written.add(f"{name}.png")
            caption = f"`{name}`" if name in hl.METHODS else "Original"
            cells.append(f"![The test picture: {name}](images/{folder.name}/{name}.png)<br>{caption}")
        cells += [""] * (-len(cells) % ACROSS)
    for stale in folder.glob("*.png"):
        if stale.name not in written:
            stale.unlink()
    lines = [[""] * ACROSS, [":-:"] * ACROSS, *(cells[n : n + ACROSS] for n in range(0, len(cells), ACROSS))]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def rewrite(docs: Path, methods: Iterable[str]) -> str:
    """Replace what lies between the page's markers, best method first. Returns the table."""
    rows = {method: scores(method) for method in methods}
    rows = dict(
        sorted(rows.items(), key=lambda row: (row[1].get("Fidelity", np.inf), row[1]["Color difference"]))
    )
    parts = {"table": table(rows), "gallery": gallery(rows, docs / "images" / "gallery")}
    page = (docs / "methods.md").read_text(encoding="utf-8")
    for name, text in parts.items():
        if not (found := re.search(rf"<!-- {name}: .*?-->\n(.*?)<!-- end -->", page, re.DOTALL)):
            raise SystemExit(f"methods.md has lost the comments round its {name}; restore them from git")
        page = f"{page[: found.start(1)]}\n{text}\n\n{page[found.end(1) :]}"
    write_file(docs / "methods.md", page)
    return parts["table"]


if __name__ == "__main__":
    os.environ["HALFTONE_LAB_QUIET"] = "1"
    print(rewrite(DOCS, hl.METHODS))
