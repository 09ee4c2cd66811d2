"""The report and the marking pages find the same formulas in what a student writes."""

import re

import pytest

from halftone_lab.course.grading.reports.markdown import as_html
from halftone_lab.course.submission.report.markdown import MarkdownSetter
from halftone_lab.notebook.markdown_math import SplitMarkdown

# Markdown, the formulas in it, and some text that must reach the reader as it is.
CASES = [
    ("Ink costs $5 a page, and the error $e$ is small.", ["e"], "Ink costs $5 a page, and the error "),
    ("It costs $5 or $6.", [], "It costs $5 or $6."),
    ("$2x$ and $3y$ differ", ["2x", "3y"], " and "),
    (r"\$x\$ and `$y$`, but $z$", ["z"], "$x$ and "),
    ("$a_1 * b_1 * c$ is $$d$$", ["a_1 * b_1 * c", "d"], " is "),
    ("2*x*y and x**2 + y**2", [], "2*x*y and x**2 + y**2"),
    ("2*σ*σ", [], "2*σ*σ"),
    ("One $ here.\n\nAnother $ there.", [], "One $ here."),
]


@pytest.mark.parametrize(("markdown", "formulas", "kept"), CASES)
def test_both_renderers_find_the_formulas_and_keep_the_rest(markdown, formulas, kept):
    split = SplitMarkdown(markdown)
    assert [part.tex for part in split.parts(split.text) if not isinstance(part, str)] == formulas
    assert split.as_typed(split.text) == markdown

    page = as_html(markdown)
    assert len(re.findall("<math", page)) == len(formulas) and kept in page

    spans = [span for block in MarkdownSetter().set(markdown) for span in block.spans]
    assert [span.text.strip("$") for span in spans if span.formula] == formulas
    assert kept in "".join(span.text for span in spans)


def test_emphasis_works_in_a_script_without_spaces():
    assert "<strong>RMSE</strong>" in as_html("这是**RMSE**的值")
