"""Rendering untrusted Markdown as HTML that runs no script and loads nothing. Formulas become MathML."""

import html
import re
from functools import cache, lru_cache
from typing import Any
from xml.etree.ElementTree import Element

import mistune
from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

from halftone_lab.notebook.markdown_math import SplitMarkdown, TypedFormula

_TAGS = re.compile(
    r"math|m(i|n|o|text|space|row|frac|sqrt|root|su[bp]|subsup|under|over|underover|table|t[rd])"
)
_ATTRIBUTES = {
    "display",
    "displaystyle",
    "mathvariant",
    "stretchy",
    "fence",
    "form",
    "accent",
    "linethickness",
}
_MAX_FORMULA = 2000


class _SafeRenderer(mistune.HTMLRenderer):
    """Renders links and pictures as plain text, so that the page never follows or loads them."""

    def link(self, text: str, url: str, title: str | None = None) -> str:
        address = str(escape(html.unescape(url)))
        return text if text == address else f'{text} <span class="aside">({address})</span>'

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return f'<span class="aside">[picture: {text}]</span>'

    def block_code(self, code: str, info: str | None = None) -> str:
        return super().block_code(code)

    def heading(self, text: str, level: int, **attrs: Any) -> str:
        return f"<p><strong>{text}</strong></p>\n"


@cache
def _parser() -> mistune.Markdown:
    parser = mistune.create_markdown(renderer=_SafeRenderer(escape=True), plugins=["table", "strikethrough"])
    parser.block.rules.remove("ref_link")  # "[1]: address" is a student's reference, and must stay in sight
    return parser


@lru_cache(maxsize=512)  # every student's feedback repeats the questions and their rubrics
def as_html(text: str) -> Markup:
    """Render Markdown. HTML in it is shown as typed.

    >>> print(as_html("**a** <b> $x$ 2*3"), end="")
    <p><strong>a</strong> &lt;b&gt; <math display="inline" alttext="x"><mrow><mi>x</mi></mrow></math> 2*3</p>
    """
    split = SplitMarkdown(text)
    try:
        page = str(_parser()(split.text))
    except RecursionError:
        return Markup("<pre>{}</pre>").format(text)
    page = page.replace(
        "&lt;br&gt;", "<br>"
    )  # as in Jupyter, where it is the only way to break a table's cell
    return Markup("".join(part if isinstance(part, str) else _formula(part) for part in split.parts(page)))


def _formula(formula: TypedFormula) -> str:
    """Return a formula as MathML. Its TeX is kept in `alttext`, for readers that cannot show MathML."""
    try:
        if len(formula.tex) <= _MAX_FORMULA:
            display = "inline" if formula.inline else "block"
            inside = "".join(map(_safe_mathml, convert_to_element(formula.tex, display=display)))
            return f'<math display="{display}" alttext="{escape(formula.tex)}">{inside}</math>'
    except Exception:  # the converter raises many kinds of error for TeX that it cannot read
        pass
    return f"<code>{escape(formula.typed)}</code>"


def _safe_mathml(element: Element) -> str:
    """Write only the known tags and attributes, since the converter passes on text, links and styles."""
    tag = element.tag if _TAGS.fullmatch(element.tag) else "mrow"
    attributes = "".join(
        f' {name}="{escape(value)}"' for name, value in element.items() if name in _ATTRIBUTES
    )
    if tag == "mspace":
        attributes = ' width="0.3em"'
    inside = str(escape(html.unescape(element.text or ""))) + "".join(map(_safe_mathml, element))
    return f"<{tag}{attributes}>{inside}</{tag}>"
