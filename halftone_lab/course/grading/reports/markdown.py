"""Anyone's Markdown as HTML that runs nothing and loads nothing. Formulas become MathML."""

import html
import re
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element

import mistune
from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

# As Jupyter reads them: code comes first, and "$5 or $6" is no formula.
_SPECIAL = re.compile(
    r"(?P<kept>(?P<ticks>`+)(?s:.+?)(?P=ticks)|\\\$)|\$\$(?P<display>(?s:.+?))\$\$"
    r"|(?P<environment>\\begin\{(?P<kind>[A-Za-z*]+)\}(?s:.+?)\\end\{(?P=kind)\})"
    r"|\$(?P<inline>(?:[^$`\n]|\n(?!\n))+?)\$(?!\d)|(?<=[\w)\]])(?<!_)(?P<stars>\*\*?)(?=[A-Za-z0-9(])"
)
_HELD = re.compile("\ue000([0-9]+)\ue001")  # where a formula stands while the Markdown round it is read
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


class _Inert(mistune.HTMLRenderer):
    """Shows where a link or a picture leads, and does not go there."""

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
    parser = mistune.create_markdown(renderer=_Inert(escape=True), plugins=["table", "strikethrough"])
    parser.block.rules.remove("ref_link")  # "[1]: address" is a student's reference, and must stay in sight
    return parser


def as_html(text: str) -> Markup:
    """Set Markdown. HTML in it is shown as typed.

    >>> print(as_html("**a** <b> $x$ 2*3*4"), end="")
    <p><strong>a</strong> &lt;b&gt; <math display="inline"><mrow><mi>x</mi></mrow></math> 2*3*4</p>
    """
    held: list[str] = []

    def hold(found: re.Match[str]) -> str:
        if found["kept"]:
            return found[0]
        tex = found["inline"] or found["display"] or found["environment"]
        held.append(found["stars"] or _formula(tex, found[0], "inline" if found["inline"] else "block"))
        return f"\ue000{len(held) - 1}\ue001"

    try:
        # Jupyter takes <br> for a new line, above all in a table's cell.
        page = str(_parser()(_SPECIAL.sub(hold, text.replace("\ue000", "\ufffd")))).replace(
            "&lt;br&gt;", "<br>"
        )
    except RecursionError:
        return Markup("<pre>{}</pre>").format(text)
    return Markup(_HELD.sub(lambda found: "".join(held[int(found[1]) :][:1]), page))


def _formula(tex: str, typed: str, display: str) -> str:
    try:
        if len(tex) <= _MAX_FORMULA:
            return _written(convert_to_element(tex, display=display))
    except Exception:  # the converter has no one error for TeX that it cannot read
        pass
    return f"<code>{escape(typed)}</code>"


def _written(element: Element) -> str:
    """The converter lets text, links and styles through as they are, so only known MathML is written."""
    tag = element.tag if _TAGS.fullmatch(element.tag) else "mrow"
    attributes = "".join(
        f' {name}="{escape(value)}"' for name, value in element.items() if name in _ATTRIBUTES
    )
    if tag == "mspace":
        attributes = ' width="0.3em"'
    inside = str(escape(html.unescape(element.text or ""))) + "".join(map(_written, element))
    return f"<{tag}{attributes}>{inside}</{tag}>"
