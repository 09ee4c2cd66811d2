"""Load fonts for the PDF: Matplotlib's DejaVu, and system fonts for any characters that it lacks."""

import logging
import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.font_manager import findSystemFonts
from matplotlib.ft2font import FT2Font

_FILES = {
    ("sans", ""): "DejaVuSans",
    ("sans", "B"): "DejaVuSans-Bold",
    ("sans", "I"): "DejaVuSans-Oblique",
    ("sans", "BI"): "DejaVuSans-BoldOblique",
    ("mono", ""): "DejaVuSansMono",
}
# Combining accents, and the scripts whose letters join, stack or run from right to left.
_NEEDS_SHAPING = re.compile("[\u0300-\u036f\u0590-\u1cff\ua800-\uabff\ufb1d-\ufdff\ufe70-\ufefc]")
_INVISIBLE = re.compile("\x1b\\[[0-9;]*[A-Za-z]|[\u00ad\u200b\ufe00-\ufe0f\ufeff]")


class Fonts:
    """Loads fonts into `pdf` as they are needed, and remembers the characters that none of them has."""

    def __init__(self, pdf: Any) -> None:
        self.missing: set[str] = set()
        self._can_shape, self._unshaped = _has_harfbuzz(), False
        self._pdf, self._loaded, self._fallbacks = pdf, set[tuple[str, str]](), ["sans"]
        self.use("sans", "", 10)
        self._drawable = set(map(chr, pdf.current_font.cmap))
        pdf.set_fallback_fonts(self._fallbacks, exact_match=False)

    def use(self, family: str, style: str, size: float, text: str = "") -> None:
        """Select the font for measuring or drawing `text`, and turn on text shaping if `text` needs it."""
        face = (family, style if family == "sans" else "")
        if face not in self._loaded:
            self._pdf.add_font(*face, Path(matplotlib.get_data_path(), "fonts", "ttf", f"{_FILES[face]}.ttf"))
            self._loaded.add(face)
        self._pdf.set_font(*face, size)
        wanted = bool(_NEEDS_SHAPING.search(text))  # shaping is slow, so only where it matters
        self._unshaped |= wanted and not self._can_shape
        self._pdf.set_text_shaping(wanted and self._can_shape)

    def limits(self) -> list[str]:
        """Return notes for the student about any text that the PDF could not show correctly."""
        limits, missing = [], sorted(self.missing)
        if missing:
            shown = " ".join(c if c.isprintable() else f"U+{ord(c):04X}" for c in missing[:12])
            limits.append(
                f"No font on this computer has {shown}{' …' * (len(missing) > 12)}, so the PDF shows Unicode "
                "numbers instead. The rest of the zip has the text as typed. To fix the PDF, install a font "
                "for that script and hand in again."
            )
        if self._unshaped:
            limits.append(
                "Without the package uharfbuzz, the PDF cannot join or order the letters of scripts such as "
                "Arabic, Hebrew and Devanagari. The Word document has them right."
            )
        return limits

    def printable(self, text: str) -> str:
        """Return `text` ready to draw. A character that no font has becomes a code point, like [U+4E2D]."""
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text).expandtabs(4))
        wanted = set(text) - self._drawable - self.missing - {"\n"}
        if letters := {letter for letter in wanted if unicodedata.category(letter)[0] != "C"}:
            self._add_fallbacks(letters)
        self.missing |= wanted - self._drawable
        return "".join(f"[U+{ord(letter):04X}]" if letter in self.missing else letter for letter in text)

    def _add_fallbacks(self, letters: set[str]) -> None:
        """Add system fonts that have `letters`, starting with the font that has the most of them."""
        coverage = {path: _covered(path, letters) for path in system_fonts()}
        for path in sorted(coverage, key=lambda path: (-len(coverage[path]), _plainness(path))):
            if coverage[path] <= self._drawable:
                continue
            family = f"fallback{len(self._pdf.fonts)}"
            if _can_embed(path, "".join(coverage[path])):
                self._pdf.add_font(family, "", path)
                self._drawable |= set(map(chr, self._pdf.fonts[family].cmap))
                self._fallbacks.append(family)
                self._pdf.set_fallback_fonts(self._fallbacks, exact_match=False)


def _has_harfbuzz() -> bool:
    """Return whether the text shaping library is installed. It has no build for Windows on ARM."""
    try:
        import uharfbuzz  # noqa: F401
    except ImportError:
        return False
    return True


@cache
def system_fonts() -> list[str]:
    """Return the installed font files, except "last resort" fonts, which draw a box for every character."""
    return sorted(path for path in findSystemFonts() if "lastresort" not in path.lower().replace(" ", ""))


def _covered(path: str, letters: set[str]) -> set[str]:
    """Return the `letters` that the font at `path` can draw."""
    try:
        font = FT2Font(path)
        return {letter for letter in letters if font.get_char_index(ord(letter))}
    except (OSError, RuntimeError, ValueError):
        return set()


def _plainness(path: str) -> tuple[bool, bool, int]:
    """A sort key that prefers regular, sans-serif fonts with short names."""
    name = Path(path).stem.lower()
    return bool(re.search("bold|italic|oblique|light|thin|black", name)), "serif" in name, len(name)


def _can_embed(path: str, sample: str) -> bool:
    """Test the font in a separate document, because a font that fails to embed would break the whole PDF."""
    from fpdf import FPDF

    logging.getLogger("fontTools").setLevel(logging.ERROR)
    try:
        trial = FPDF()
        trial.add_page()
        trial.add_font("trial", "", path)
        trial.set_font("trial")
        trial.cell(text=sample)
        trial.output()
    except Exception:
        return False
    return True
