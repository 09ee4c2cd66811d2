"""Markdown in the report, much as Jupyter shows it. HTML is not obeyed: it comes out as it was typed."""

import base64
import re
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import mistune

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.resize import resize
from halftone_lab.course.submission.report.blocks import (
    GRAY,
    INK,
    SIZE,
    Block,
    Color,
    Heading,
    Paragraph,
    ReportPicture,
    ReportTable,
    Span,
    listing,
)
from halftone_lab.course.submission.report.formulas import typeset
from halftone_lab.files.reading import load_image

# Code is matched too, so that a dollar sign in it stays one. "$5 or $6" is money, and the stars of
# "2*x*y" are not emphasis.
_MATH = re.compile(
    r"(?P<kept>(?P<ticks>`+)(?s:.+?)(?P=ticks)|\\\$)|\$\$(?P<display>(?s:.+?))\$\$"
    r"|(?P<environment>\\begin\{(?P<kind>[A-Za-z*]+)\}(?s:.+?)\\end\{(?P=kind)\})"
    r"|\$(?!\d[^$]*\s\$[^\s.,;:)])(?P<inline>(?:[^$`\n]|\n(?!\n))+?)\$(?!\d)"
    r"|(?<=[A-Za-z0-9)\]])(?P<stars>\*\*?)(?=[A-Za-z0-9(])"
)
_HELD = re.compile("\ue000(\\d+)\ue001")  # where a formula stands while the Markdown round it is parsed


@dataclass
class MarkdownSetter:
    """Pictures come from a cell's attachments or from `folder`, never from the network."""

    folder: Path | None = None
    unset: list[str] = field(default_factory=list)  # formulas that are shown as their source

    def set(self, text: str, color: Color = INK, attachments: Mapping[str, str] = {}) -> list[Block]:
        writer = _Writer(Span("", color=color), attachments, self.folder, self.unset)
        parser = mistune.create_markdown(renderer=None, plugins=["table"])
        parser.block.rules.remove("raw_html")
        parser.block.rules.remove("ref_link")  # "[1]: address" is a student's reference, and must be seen
        parser.inline.rules.remove("inline_html")
        try:
            return list(writer.blocks(parser(_MATH.sub(writer.hold, text.replace("\ue000", "\ufffd"))), 0))
        except RecursionError:
            return [Paragraph([Span(text, color=color)])]


def decode_picture(source: Path | bytes) -> Array:
    """A picture file as uint8 pixels, small enough for a page."""
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        if isinstance(source, bytes):
            Path(scratch, "picture").write_bytes(source)
        pixels = load_image(source if isinstance(source, Path) else Path(scratch, "picture"))
    return (resize(pixels, 2000) if max(pixels.shape) > 3000 else pixels).round().astype("uint8")


@dataclass
class _Writer:
    plain: Span
    attachments: Mapping[str, str]
    folder: Path | None
    unset: list[str]
    formulas: list[re.Match[str]] = field(default_factory=list)

    def hold(self, found: re.Match[str]) -> str:
        if found["kept"]:
            return found[0]
        self.formulas.append(found)
        return f"\ue000{len(self.formulas) - 1}\ue001"

    def restored(self, text: str) -> str:
        return _HELD.sub(lambda held: self.formulas[int(held[1])][0], text)

    def blocks(self, tokens: Any, depth: int) -> Iterator[Block]:
        for token in tokens:
            kind, children = token["type"], token.get("children", [])
            if kind in ("paragraph", "block_text"):
                yield from self.paragraph(children, depth, after=5 if kind == "paragraph" else 2)
            elif kind == "heading":
                yield Heading(self.spans(children))
            elif kind == "block_code":
                yield replace(listing(self.restored(token["raw"])), depth=depth)
            elif kind == "list":
                yield from self.items(children, token["attrs"], depth + 1)
            elif kind == "block_quote":
                yield from self.blocks(children, depth + 1)
            elif kind == "table":
                head, *body = children
                rows = [head, *(row for part in body for row in part["children"])]
                yield ReportTable(
                    [[self.spans(cell["children"]) for cell in row["children"]] for row in rows]
                )
            elif kind == "thematic_break":
                yield Paragraph([Span("· · ·", color=GRAY)], centered=True)
            elif token.get("raw"):
                yield Paragraph([replace(self.plain, text=self.restored(token["raw"]))], depth=depth)

    def items(self, items: Any, attributes: Any, depth: int) -> Iterator[Block]:
        for number, item in enumerate(items, attributes.get("start", 1)):
            blocks = list(self.blocks(item["children"], depth))
            first = Paragraph([], depth=depth)
            if blocks and isinstance(blocks[0], Paragraph) and not blocks[0].mark:
                first, blocks = blocks[0], blocks[1:]
            yield from (replace(first, mark=f"{number}." if attributes["ordered"] else "•"), *blocks)

    def paragraph(self, tokens: Any, depth: int, after: float) -> Iterator[Block]:
        spans: list[Span] = []
        for part in (*self.inline(tokens, self.plain), None):
            if isinstance(part, Span):
                if spans or part.text.strip():
                    spans.append(part if spans or part.formula else replace(part, text=part.text.lstrip()))
                continue
            if spans:
                yield Paragraph(spans, after=after, depth=depth)
                spans = []
            if part:
                yield (
                    [part] if isinstance(part, ReportPicture) else Paragraph(part, SIZE * 1.1, centered=True)
                )

    def spans(self, tokens: Any) -> list[Span]:
        """For a heading or a table's cell, where nothing can stand apart."""
        parts = self.inline(tokens, self.plain)
        return [
            Span("[picture]")
            if isinstance(part, ReportPicture)
            else part
            if isinstance(part, Span)
            else part[0]
            for part in parts
        ]

    def inline(self, tokens: Any, look: Span) -> Iterator[Span | list[Span] | ReportPicture]:
        """Spans that flow, and things that stand apart: a displayed formula, as a list, or a picture."""
        for token in tokens:
            kind, children = token["type"], token.get("children", [])
            if kind in ("strong", "emphasis"):
                style = "".join(sorted({*look.style, "B" if kind == "strong" else "I"}))
                yield from self.inline(children, replace(look, style=style))
            elif kind == "codespan":
                yield replace(look, text=self.restored(token["raw"]), mono=True)
            elif kind in ("softbreak", "linebreak"):
                yield replace(look, text=" " if kind == "softbreak" else "\n")
            elif kind == "image":
                yield self.picture(
                    unquote(token["attrs"]["url"]), "".join(s.text for s in self.spans(children))
                )
            elif kind == "link":
                yield from self.inline(children, look)
                address = self.restored(unquote(token["attrs"]["url"]))
                if [child.get("raw") for child in children] != [address]:
                    yield replace(look, text=f" ({address})")
            else:
                for n, part in enumerate(_HELD.split(token.get("raw", ""))):
                    yield self.formula(self.formulas[int(part)], look) if n % 2 else replace(look, text=part)

    def formula(self, found: re.Match[str], look: Span) -> Span | list[Span]:
        if found["stars"]:
            return replace(look, text=found[0])
        tex = found["inline"] or found["display"] or found["environment"]
        try:
            formula = typeset(tex if found["inline"] else tex.replace(r"\frac", r"\dfrac"))
            span = replace(look, text=found[0], formula=formula)
        except ValueError:
            self.unset.append(found[0])
            span = replace(look, text=found[0], mono=True)
        return span if found["inline"] else [span]

    def picture(self, address: str, alt: str) -> ReportPicture | Span:
        try:
            if address.startswith("attachment:"):
                address = self.attachments[address.removeprefix("attachment:")]
            if address.startswith("data:"):
                return ReportPicture(
                    decode_picture(base64.b64decode(address.partition(",")[2])), framed=False
                )
            if self.folder and (path := (self.folder / address).resolve()).is_relative_to(
                self.folder.resolve()
            ):
                return ReportPicture(decode_picture(path), framed=False)
        except (KeyError, OSError, ValueError):
            pass
        return Span(f"[Picture not included: {alt} ({address[:80]})]", color=GRAY)
