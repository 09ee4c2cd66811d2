import base64
import io
import re
import sys
from datetime import UTC, datetime

import docx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from pypdf import PdfReader

import halftone_lab as hl
from halftone_lab.course.editions.lesson_files import lessons_in, read_notebook
from halftone_lab.course.submission.report import fonts
from halftone_lab.course.submission.report.blocks import MARGIN, Paragraph, Span, listing
from halftone_lab.course.submission.report.formulas import typeset
from halftone_lab.course.submission.report.layout import Report, lay_out
from halftone_lab.course.submission.report.markdown import MarkdownSetter
from halftone_lab.course.submission.report.outputs import output_blocks
from halftone_lab.course.submission.report.pdf import make_pdf
from halftone_lab.course.submission.report.pdf_pages import Pages
from halftone_lab.course.submission.report.word import make_docx
from halftone_lab.course.submission.work.rerun import ReportEntry, ReportSection
from halftone_lab.course.submission.work.saved_lessons import ReportCell, SavedLesson
from halftone_lab.display.output import mime_bundle
from halftone_lab.display.views import Matrix, Picture, Table
from halftone_lab.files.bundled import SOLUTIONS
from halftone_lab.notebook.cells import Cell
from halftone_lab.notebook.kernel import CellRun
from tests.course.submission.courses import docx_pictures, docx_text, pdf_pictures, pdf_text


def front_page(name, tmp_path):
    blocks, _ = lay_out(Report("7", name, datetime(2030, 1, 2, tzinfo=UTC), "", [], []), tmp_path)
    return make_pdf(blocks, "", name)


def as_pdf(blocks):
    return make_pdf(list(blocks), "", "")[0]


def test_markdown_is_set_and_html_is_not_obeyed():
    setter = MarkdownSetter()
    source = (
        "**Bold** <i>x</i> `$a$` snake_case_name \\$3\n\n<div>\nblock\n</div>\n\n3. third\n   - inner\n\n"
        "[1]: https://example.org/a_b\n\n[site](https://example.org) ![far](https://example.org/a.png)\n\n"
        "| a | b |\n|---|---|\n| 1 | 2 |\n\n```\ny = '$x$'\n```\n$\\alpha_1 * \\beta_2$ and $\\nosuch x$"
    )
    assert pdf_text(as_pdf(setter.set(source))) == (
        "1 Bold <i>x</i> $a$ snake_case_name $3 <div> block </div> 3. third • inner "
        "[1]: https://example.org/a_b site (https://example.org) "
        "[Picture not included: far (https://example.org/a.png)] a b 1 2 y = '$x$' "
        "and $\\nosuch x$"
    )
    assert setter.unset == ["$\\nosuch x$"]


def test_pictures_in_an_answer_come_from_the_cell_or_the_course_folder_alone(tmp_path):
    for name, tone in (("course/in.png", 10), ("out.png", 20), ("pasted.png", 30)):
        hl.save_halftone(tmp_path / name, [[tone]])
    pasted = {
        "p.png": "data:image/png;base64," + base64.b64encode((tmp_path / "pasted.png").read_bytes()).decode()
    }
    source = "![](in.png) ![](../out.png) ![](attachment:p.png)"
    blocks = MarkdownSetter(tmp_path / "course").set(source, attachments=pasted)
    assert sorted(pixels.item() for pixels, _ in pdf_pictures(as_pdf(blocks))) == [10, 30]


def test_every_formula_in_the_course_can_be_set():
    setter = MarkdownSetter()
    for lesson in lessons_in(SOLUTIONS):
        for cell in read_notebook(SOLUTIONS / f"{lesson}.ipynb").cells:
            if cell.id.startswith(("question-", "answer-")):
                setter.set(" ".join(re.findall(r"(?s)\$\$.+?\$\$|\$.+?\$", cell.source)))
    assert setter.unset == []


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        (r"a \le b", r"a \leq b"),
        (r"\frac12", r"\frac{1}{2}"),
        (r"\sqrt2", r"\sqrt{2}"),
        (r"\lvert x\rvert", "|x|"),
    ],
)
def test_spellings_that_jupyter_accepts(written, plain):
    assert np.array_equal(typeset(written).outlines[0].vertices, typeset(plain).outlines[0].vertices)


def test_a_matrix_has_rows_and_columns_inside_its_brackets():
    formula = typeset(r"\begin{bmatrix} 1 & 1 \\ 1 & 1 \end{bmatrix}")
    left, a, b, c, d, right = (outline.get_extents() for outline in formula.outlines)
    assert left.x1 < a.x0 == c.x0 < b.x0 == d.x0 < right.x0
    assert left.y0 < c.y0 == d.y0 < a.y0 == b.y0 < left.y1


@pytest.mark.parametrize("tex", [r"\frac{1}{", r"\begin{cases} 1", r"\text{王}", "{" * 500 + "}" * 500])
def test_what_cannot_be_set_is_refused_not_guessed(tex):
    with pytest.raises(ValueError):
        typeset(tex)


@pytest.fixture(scope="module")
def pages():
    return Pages("")


@given(st.text("aW. \n", max_size=300), st.integers(20, 200))
def test_wrapping_keeps_every_letter_within_the_width(pages, text, width):
    lines = pages.wrap([Span(text)], width, 10)
    assert all(line.width <= width + 0.1 for line in lines)
    assert "".join("".join(span.text for line in lines for span in line.spans).split()) == "".join(
        text.split()
    )


def test_large_things_stay_on_the_page_and_lose_nothing():
    rng = np.random.default_rng(0)
    images = [rng.integers(0, 2, shape, np.uint8) * 255 for shape in ((1500, 30), (20, 2001, 3), (3, 3))]
    views = [Picture(image, "p", zoom) for image, zoom in zip(images, (1, 1, 8), strict=True)]
    views += [
        Matrix(np.arange(600).reshape(20, 30)),
        Table({f"row{n}": {"x": "word " * 30} for n in range(50)}),
    ]
    blocks, places = list(output_blocks({"data": mime_bundle(views)}, MarkdownSetter())), []
    pdf, word = as_pdf(blocks), make_docx(blocks, "", "")
    assert all(map(np.array_equal, sorted(docx_pictures(word), key=len), sorted(images, key=len)))
    assert " ".join(map(str, range(600))) in docx_text(word) and docx_text(word).count("word") == 1500
    found = sorted((pixels for pixels, _ in pdf_pictures(pdf)), key=len)
    assert all(map(np.array_equal, found, sorted(images, key=len))) and len(found) == 3
    assert " ".join(map(str, range(600))) in pdf_text(pdf) and pdf_text(pdf).count("word") == 1500
    for page in PdfReader(io.BytesIO(pdf)).pages:
        page.extract_text(
            visitor_text=lambda text, _, matrix, *__: text.strip() and places.append(matrix[4:])
        )
    assert all(MARGIN - 1 <= x <= 595 - MARGIN and 25 <= y <= 842 - MARGIN for x, y in places)


def test_a_students_own_matplotlib_picture_is_included():
    stream = io.BytesIO()
    Image.new("RGBA", (4, 2), (0, 0, 0, 0)).save(stream, "PNG")
    output = {"data": {"image/png": base64.b64encode(stream.getvalue()).decode(), "text/plain": "<F>"}}
    pdf = as_pdf(output_blocks(output, MarkdownSetter()))
    assert np.array_equal(pdf_pictures(pdf)[0][0], np.full((2, 4, 3), 255))


def test_a_script_with_no_font_is_spelled_out_and_reported(tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "system_fonts", lambda: [])
    pdf, [limit] = front_page("Jose\u0301 王", tmp_path)
    assert "José [U+738B]" in pdf_text(pdf) and "No font on this computer has 王" in limit
    assert PdfReader(io.BytesIO(pdf)).metadata.author == "Jose\u0301 王"


def test_a_font_on_the_computer_fills_the_gap(tmp_path, monkeypatch):
    from matplotlib import get_data_path

    (tmp_path / "broken.ttf").write_bytes(b"not a font")
    stix = f"{get_data_path()}/fonts/ttf/STIXGeneral.ttf"  # has の, which DejaVu lacks
    monkeypatch.setattr(fonts, "system_fonts", lambda: [str(tmp_path / "broken.ttf"), stix])
    pdf, limits = front_page("AのB", tmp_path)
    assert "AのB" in pdf_text(pdf).replace(" ", "") and not limits


def test_arabic_letters_join():
    pages = Pages("")
    joined, *apart = (pages.wrap([Span(text)], 500, 10)[0].width for text in ("ببب", "ب", "ب", "ب"))
    assert joined < 0.7 * sum(apart)


def test_without_uharfbuzz_the_pdf_is_made_and_says_so_only_if_it_matters(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "uharfbuzz", None)
    assert front_page("Zoë Дмитрий", tmp_path)[1] == []
    pdf, [limit] = front_page("سارة", tmp_path)
    assert "uharfbuzz" in limit and set("سارة") <= set(pdf_text(pdf))


def test_a_heading_stays_with_the_code_below_it():
    for room in range(60, 130, 7):
        filler = Paragraph([], after=732 - room)
        blocks = [filler, *MarkdownSetter().set("### Exercise"), listing("first = 1\n" + "x = 2\n" * 20)]
        texts = [page.extract_text() for page in PdfReader(io.BytesIO(as_pdf(blocks))).pages]
        assert [text for text in texts if "Exercise" in text] == [text for text in texts if "first" in text]


def test_the_word_document_has_real_headings_and_tables_and_keeps_text_as_text():
    source = "### Title\n\n<w:p>&amp; a\x07b **bold** $x^2$\n\n| a | b |\n|---|---|\n| 1 | 2 |\n\n1. one"
    content = make_docx(MarkdownSetter().set(source), "", "王\x00")
    document = docx.Document(io.BytesIO(content))
    title, words = document.paragraphs[:2]
    assert (title.style.name, title.text) == ("Heading 2", "Title")
    assert words.text == "<w:p>&amp; a[U+0007]b bold " and [r.text for r in words.runs if r.bold] == ["bold"]
    assert words.part.element.xpath("//wp:docPr/@descr") == ["$x^2$"]
    assert [[cell.text for cell in row.cells] for row in document.tables[0].rows] == [["a", "b"], ["1", "2"]]
    assert document.paragraphs[-1].text == "1.\tone"


PIECES = ["# ", "- ", "1. ", "> ", "\n", "\n\n", "|a|\n|-|\n", "|", "$", "$$"]
PIECES += ["\\,", "x^2", "`", "```", "![](", ")", "*", "\x1b"]


@pytest.mark.thorough
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_markdown_can_be_set_in_both_forms(source):
    blocks = MarkdownSetter().set(f"{source}\n\nend")
    assert "end" in pdf_text(as_pdf(blocks)) and "end" in docx_text(make_docx(blocks, "", ""))


def test_a_result_that_follows_no_exercise_gets_the_heading_of_its_section(tmp_path):
    def prose(role, source):
        return ReportEntry(ReportCell(role, Cell("markdown", source)))

    def result(text):
        return ReportEntry(ReportCell("result", Cell("code", "")), CellRun([{"data": {"text/plain": text}}]))

    entries = [
        *(prose("given", "## Theory\n\nWords."), prose("task", "### Exercise"), result("one")),
        *(
            prose("added", "Because."),
            prose("given", "## Unused\n\n## Closing"),
            result("two"),
            result("three"),
        ),
    ]
    report = Report(
        "7", "", datetime(2030, 1, 2, tzinfo=UTC), "", [ReportSection(SavedLesson("Lesson"), entries)], []
    )
    assert pdf_text(as_pdf(lay_out(report, tmp_path)[0])).endswith(
        "Lesson Exercise one Because. Closing two three"
    )
