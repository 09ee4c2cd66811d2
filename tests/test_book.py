"""The web book, built and then opened from its files in a browser that has no network."""

import re
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import numpy as np
import pytest

import halftone_lab as hl
from halftone_lab.course.editions.release import ready_labs
from tests.display.jupyterlab import CHROMIUM, chromium, screenshot
from tests.display.pages import painted, settle

pytestmark = pytest.mark.thorough
ROOT = Path(__file__).parents[1]
SOLVED = {path.stem: nbformat.read(path, 4) for path in sorted(ROOT.glob("solutions/*.ipynb"))}
SOLVED |= {f"labs/{name}": notebook for name, notebook in ready_labs().items()}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.links, self.anchors, self.text = [], {""}, []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.links += [value for name, value in attributes if name in ("href", "src")]
        self.anchors |= {value for name, value in attributes if name == "id"}

    def handle_data(self, data):
        self.text.append(data)


def letters(text):
    return re.sub(r"\W", "", text)


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    pytest.importorskip("myst_nb", reason='needs the book\'s tools: pip install ".[book]"')
    out = tmp_path_factory.mktemp("site") / "book"
    subprocess.run([sys.executable, "-m", "book", "--out", out], cwd=ROOT, check=True)
    return out


@pytest.fixture(scope="module")
def pages(book):
    return {path: Page(path) for path in book.rglob("*.html") if "_static" not in path.parts}


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("needs Chromium on PATH (apt install chromium)")
    start = pytest.importorskip("playwright.sync_api").sync_playwright
    with start() as playwright, chromium(playwright, size=(1366, 900)) as first:
        first.context.set_offline(True)
        yield first.context


@pytest.fixture
def page(browser):
    """A script's error fails the test, and so does anything that cannot be loaded."""
    opened, faults = browser.new_page(), []
    opened.on("pageerror", lambda error: faults.append(error))
    opened.on("requestfailed", lambda request: faults.append(request.url))
    yield opened
    opened.close()
    assert not faults


def test_every_lesson_guide_and_function_has_its_page(book, pages):
    wanted = [f"notebooks/{lesson}" for lesson in SOLVED]
    wanted += [path.relative_to(ROOT).with_suffix("") for path in ROOT.glob("docs/**/*.md")]
    wanted += [f"reference/{name}" for name in hl.__all__ if callable(getattr(hl, name))]
    assert [name for name in wanted if book / f"{name}.html" not in pages] == []
    assert "Parameters" in pages[book / "reference" / "halftone.html"].text


def test_no_link_is_broken(pages):
    broken = []
    for path, page in pages.items():
        for link in (urlsplit(link) for link in page.links if not urlsplit(link).scheme):
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            if not target.is_file() or (target in pages and link.fragment not in pages[target].anchors):
                broken.append((path.name, link.geturl()))
    assert broken == []


def test_no_solution_and_no_model_answer_is_in_it(book, pages):
    text = letters("".join("".join(page.text) for page in pages.values()))
    secrets = []
    for cell in (cell for notebook in SOLVED.values() for cell in notebook.cells):
        if cell.cell_type == "code":
            secrets += re.findall(r"### BEGIN SOLUTION(.*?)### END SOLUTION", cell.source, re.DOTALL)
        elif cell.metadata.get("nbgrader", {}).get("solution"):
            secrets += [part for part in re.split(r"\$.*?\$|\n", cell.source) if len(part) > 70]
    assert len(secrets) > 150
    assert [secret for secret in secrets if letters(secret) in text] == []
    assert letters("Return an array shaped like `image`") in text  # a stub is found in this way
    assert list(book.rglob("*.ipynb*")) == []


@pytest.mark.parametrize("lesson", SOLVED)
def test_a_lesson_has_its_pictures_and_its_math_and_fits_a_phone(book, page, lesson):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto((book / "notebooks" / f"{lesson}.html").as_uri())
    settle(page)
    page.wait_for_function("[...document.querySelectorAll('.math')].every(m => m.querySelector('mjx-math'))")
    assert page.locator("mjx-merror").count() == 0
    assert page.locator(".hl-viewer canvas").count() > 0
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_loupe_magnifies_an_exact_picture(book, page):
    page.goto((book / "notebooks" / "11_ink_on_paper.html").as_uri())
    page.add_style_tag(content="html { scroll-behavior: auto }")
    settle(page)
    dots = hl.halftone(hl.sample("photo", size=384))

    def canvas(name):
        return page.get_by_role("img", name=name, exact=True)

    def seen(name):
        painted(page)
        box = {side: round(length) for side, length in canvas(name).bounding_box().items()}
        screen = screenshot(page.context.new_cdp_session(page))
        return screen[box["y"] :, box["x"] :, 0][: box["height"], : box["width"]]

    canvas("On a monitor").evaluate("canvas => canvas.scrollIntoView({block: 'center'})")
    assert np.array_equal(seen("On a monitor"), dots)
    canvas("On a monitor").click(position={"x": 200, "y": 150}, force=True)
    top, left, height, width = page.locator(".hl-outline").first.evaluate(
        "box => [box.offsetTop, box.offsetLeft, box.offsetHeight, box.offsetWidth]"
    )
    assert top < 150 < top + height and left < 200 < left + width
    piece = dots[top : top + height, left : left + width]
    assert np.array_equal(seen("Magnified: On a monitor"), np.kron(piece, np.ones((8, 8))))


def test_hints_and_predictions_keep_their_secrets_until_asked(book, page):
    page.goto((book / "notebooks" / "11_ink_on_paper.html").as_uri())
    settle(page)
    hint, reason = page.get_by_text("You need no loop"), page.get_by_text("A lone dot spills")
    assert not hint.is_visible() and not reason.is_visible()
    page.get_by_text("Hint 1").first.click()
    page.get_by_role("button", name="Both the same").click()
    page.get_by_role("button", name="Commit").first.click()
    hint.wait_for(), reason.wait_for()


def test_search_finds_a_lesson(book, page):
    page.goto(f"{(book / 'search.html').as_uri()}?q=hysteresis")
    page.locator("#search-results a[href*='11_ink_on_paper']").first.wait_for()


def test_a_folder_of_other_files_is_not_replaced(book, tmp_path):
    (tmp_path / "thesis.txt").write_text("mine")
    done = subprocess.run([sys.executable, "-m", "book", "--out", tmp_path], cwd=ROOT, capture_output=True)
    assert b"other than a book" in done.stderr
    assert (tmp_path / "thesis.txt").read_text() == "mine"
