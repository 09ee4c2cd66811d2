"""Bundle the scripts and style sheets in browser/ into an output, with no build step and no network.

Every output includes its own copy, because any other output may be deleted or be in a different frame. To
keep the copy small, its comments are stripped and it is compressed.
"""

import re
import zlib
from functools import cache
from html import escape
from pathlib import Path

from halftone_lab.display.pixels import data_url

_FOLDER = Path(__file__).with_name("browser")
_IMPORT = re.compile(r"^import \{[^}]*\} from '\./([\w.]+)';$", re.MULTILINE)
_ONE_CLEAR_PIXEL = "data:image/gif;base64,R0lGODlhAQABAIAAAAAAAAAAACH5BAEAAAAALAAAAAABAAEAAAIBRAA7"


@cache
def source(name: str) -> str:
    """A script or style sheet without its indentation and its comment lines."""
    lines = (line.strip() for line in (_FOLDER / name).read_text(encoding="utf-8").splitlines())
    return "\n".join(line for line in lines if line and not line.startswith(("//", "/*")))


@cache
def program(entry: str, *style_sheets: str) -> str:
    """A module and all that it imports, as one script in one scope. `STYLE` holds the style sheets."""
    modules: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in modules:
            for imported in _IMPORT.findall(source(name)):
                add(imported)
            modules[name] = re.sub(r"^export (?!default)", "", _IMPORT.sub("", source(name)), flags=re.M)

    add(entry)
    style = "".join(map(source, style_sheets)).replace("\n", "")
    return "\n".join([f"const STYLE = {style!r};", *modules.values()])


@cache
def starter(entry: str) -> str:
    """Return HTML that calls the default export of the script `entry` with the HTML's parent element.

    It uses an image's ``onload``, which runs wherever HTML is trusted. A ``<script>`` does not always run.
    """
    sheets = ("viewer.css", "questions.css") if entry == "questions.js" else ("viewer.css",)
    body = program(entry, *sheets).replace("export default", "return")
    packed = data_url(zlib.compress(f"'use strict';{body}".encode(), 9), "application/zlib")
    onload = escape(source("starter.js").replace("\n", " "), quote=False)
    return f'<img hidden alt="" src="{_ONE_CLEAR_PIXEL}" data-script="{packed}" onload="{onload}">'
