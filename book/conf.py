"""Sphinx's settings."""

from typing import Any

import halftone_lab

project = html_title = "Halftone Lab"
release = halftone_lab.__version__
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
    "sphinx.ext.githubpages",
]

myst_enable_extensions = ["amsmath", "colon_fence", "dollarmath"]
myst_heading_anchors = 4
myst_dmath_double_inline = True
smartquotes_action = "D"  # dashes, and not quotes
nb_execution_mode = "off"  # pages.py has run the lessons already, with their solutions

default_role = "literal"
autodoc_typehints = "none"
autosummary_generate = False
add_module_names = False
toc_object_entries = False

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = ["theme.js"]
html_copy_source = False
html_show_copyright = False
html_use_index = False
html_show_search_summary = False  # which would fetch each lesson that is found, pictures and all


def setup(app: Any) -> None:
    app.connect("html-page-context", widen_lessons)


def widen_lessons(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    if page.startswith("notebooks/"):
        app.add_css_file("lesson.css")
