from html.parser import HTMLParser

import pytest

from halftone_lab.course.grading.reports.markdown import as_html


def parts(text):
    """The tags, attribute names and text that a browser would find."""
    tags, attributes, words = set(), set(), []

    class Reader(HTMLParser):
        def handle_starttag(self, tag, found):
            tags.add(tag)
            attributes.update(dict(found))

        def handle_data(self, data):
            words.append(data)

    Reader().feed(as_html(text))
    return tags, attributes, "".join(words)


@pytest.mark.parametrize(
    "text",
    [
        "<script>x</script> <img src=x onerror=y> <style>p{}</style>",
        "[a](javascript:x) ![b](http://example.invalid/b.png) <http://example.invalid>",
        r"$\text{<script>x</script>}$ $\text{&lt;script&gt;}$",
        r"$\href{javascript:x}{y}$ $\style{color:red}{x}$",
        '$x" onclick="y$',
        '~~~ "$x$" onclick=y\ncode\n~~~',
        "\ue0009\ue001 $" + "{" * 900 + "$ " + "> " * 3000,
    ],
    ids=["HTML", "links", "TeX text", "TeX links", "TeX quotes", "fence", "nesting"],
)
def test_nothing_runs_or_loads(text):
    tags, attributes, _ = parts(text)
    assert not tags & {"script", "style", "img", "a"}
    assert attributes <= {"class", "display", "alttext"}


@pytest.mark.parametrize(
    ("text", "tag", "words"),
    [
        ("| a | b |\n|---|---|\n| $|x|$ | 2<br>3 |", "td", "|x|"),
        (r"$$\frac{\sigma^2}{a_1 + b_1}$$", "mfrac", "σ2a1+b1"),
        (r"\begin{bmatrix} 1 & 2 \\ 3 & 0 \end{bmatrix}", "mtable", "[1230]"),
        (r"$\frac{1$ and $x^$", "code", "$x^$"),
        ("`$x$` costs $5 or $6, and 2*a*b < c", "code", "$x$ costs $5 or $6, and 2*a*b < c"),
        ("See [1].\n\n[1]: http://example.invalid", "p", "[1]: http://example.invalid"),
    ],
)
def test_what_students_write_is_set_and_none_is_lost(text, tag, words):
    tags, _, shown = parts(text)
    assert tag in tags and words in shown
