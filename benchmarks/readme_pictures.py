"""Make the pictures of the README and of docs/library/README.md.

    python -m benchmarks.readme_pictures

The README's viewer and the check's card are screenshots, which need Chromium.
"""

import doctest
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import Page, sync_playwright

import halftone_lab as hl
from halftone_lab.basics.arrays import Array
from halftone_lab.display.contact_sheet import contact_sheet
from halftone_lab.display.views import Picture
from halftone_lab.files.atomic import write_file
from tests.display import pages
from tests.display.jupyterlab import CHROMIUM

IMAGES = Path(__file__).parents[1] / "docs" / "images"
LIBRARY_DOCS = Path(__file__).parents[1] / "docs" / "library"
WIDTH = 730  # which the book and a repository's page show without shrinking


def banner() -> list[bytes]:
    """Two halves, which a phone shows one above the other."""
    bird = hl.sample("photo", size=320)[:240, 100:273]
    tulips = hl.sample("color-photo", size=320)[25:265, 85:258]
    pictures = [
        Picture(hl.halftone(bird, "screen"), "A newspaper's screen"),
        Picture(hl.halftone(bird, "bayer"), "Bayer's ordered dither"),
        Picture(hl.halftone(bird), "Floyd–Steinberg"),
        Picture(hl.halftone(tulips, "palette", palette="epaper-6"), "Six inks, for e-paper"),
    ]
    return [contact_sheet(pictures[:2]), contact_sheet(pictures[2:])]


def library_comparison() -> bytes:
    """Run the examples of docs/library/README.md, and draw the comparison that they leave in `result`."""
    page = (LIBRARY_DOCS / "README.md").read_text(encoding="utf-8")
    names: dict[str, Any] = {}
    for example in doctest.DocTestParser().get_examples(page):
        exec(example.source, names)
    result = names["result"]
    halftones = [Picture(dots, method) for method, dots in result.halftones.items()]
    return contact_sheet([Picture(result.original, "Original"), *halftones])


def viewer() -> str:
    photo = hl.sample("photo", size=224)
    methods = {"Bayer": "bayer", "Floyd–Steinberg": "floyd-steinberg", "Search": "dbs"}
    made = [hl.halftone(photo, method) for method in methods.values()]
    return pages.html_of(hl.show, *made, titles=list(methods), original=photo, magnify=True)


def floyd_steinberg(image: Array, threshold: float) -> Array:
    work = image.astype(float)
    height, width = work.shape
    for y in range(height):
        for x in range(width):
            dot = 255 if work[y, x] > threshold else 0
            error = work[y, x] - dot
            work[y, x] = dot
            for down, right, share in (0, 1, 7), (1, -1, 3), (1, 0, 5), (1, 1, 1):
                if y + down < height and x + right < width:
                    work[y + down, x + right] += error * share / 16
    return work.astype(np.uint8)


def photograph(page: Page, html: str) -> bytes:
    pages.load(page, f'<div style="padding:4px">{html}</div>', width=WIDTH)
    return page.locator(".cell").screenshot()


if __name__ == "__main__":
    for number, half in enumerate(banner(), 1):
        write_file(IMAGES / f"banner-{number}.png", half)
    write_file(LIBRARY_DOCS / "images" / "compare.png", library_comparison())
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        write_file(IMAGES / "viewer.png", photograph(page, viewer()))
        card = hl.check("floyd_steinberg", floyd_steinberg)._repr_html_()
        write_file(IMAGES / "card.png", photograph(page, card))
