"""Render the HTML templates. Every value is escaped, so a student's text is never treated as HTML."""

import re
from functools import cache

import jinja2
from markupsafe import Markup, escape

from halftone_lab.course.grading.reports.markdown import as_html
from halftone_lab.course.scoring.exercise_score import number
from halftone_lab.exercises.checking import card


def render(page: str, **values: object) -> str:
    """Fill in templates/PAGE.html."""
    return _environment().get_template(f"{page}.html").render(**values)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("halftone_lab.course.grading.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=number, coded=_coded, markdown=as_html, inline=_inline, card=_card)
    return environment


def _coded(text: str) -> Markup:
    """Escape plain text, and render the parts in backticks as code.

    >>> print(_coded("`a < b` & c"))
    <code>a &lt; b</code> &amp; c
    """
    return Markup(re.sub(r"`([^`\n]+)`", r"<code>\1</code>", str(escape(text))))


def _inline(text: str) -> Markup:
    """Render one line of Markdown without the enclosing paragraph tags."""
    return Markup(str(as_html(text)).strip().removeprefix("<p>").removesuffix("</p>"))


def _card(data: dict) -> Markup:
    """Render a check's feedback card as HTML. Return an empty string if the data is missing or invalid."""
    try:
        return Markup(card.as_html(data) if data else "")
    except ValueError:
        return Markup()
