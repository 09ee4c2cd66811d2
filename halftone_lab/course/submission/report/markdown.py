"""Turning Markdown into the report's blocks, much as Jupyter shows it. HTML comes out as it was typed."""

import base64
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
from halftone_lab.notebook.markdown_math import SplitMarkdown, TypedFormula


@dataclass
class MarkdownSetter:
    """Typesets Markdown. Pictures come from a cell's attachments or from `folder`, never from the network."""

    folder: Path | None = None
    unset: list[str] = field(default_factory=list)  # formulas that are shown as their source

    def set(self, text: str, color: Color = INK, attachments: Mapping[str, str] = {}) -> list[Block]:
        split = SplitMarkdown(text)
        writer = _Writer(Span("", color=color), attachments, self.folder, self.unset, split)
        parser = mistune.create_markdown(renderer=None, plugins=["table"])
        parser.block.rules.remove("raw_html")
        parser.block.rules.remove("ref_link")  # "[1]: address" is a student's reference, and must be seen
        parser.inline.rules.remove("inline_html")
        try:
            return list(writer.blocks(parser(split.text), 0))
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
    split: SplitMarkdown

    def blocks(self, tokens: Any, depth: int) -> Iterator[Block]:
        for token in tokens:
            kind, children = token["type"], token.get("children", [])
            if kind in ("paragraph", "block_text"):
                yield from self.paragraph(children, depth, after=5 if kind == "paragraph" else 2)
            elif kind == "heading":
                yield Heading(self.spans(children))
            elif kind == "block_code":
                yield replace(listing(self.split.as_typed(token["raw"])), depth=depth)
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
                yield Paragraph([replace(self.plain, text=self.split.as_typed(token["raw"]))], depth=depth)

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
        """The spans of a heading or a table's cell, where nothing can have a line of its own."""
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
        """Yield spans of running text, pictures, and each displayed formula as a list of one span."""
        for token in tokens:
            kind, children = token["type"], token.get("children", [])
            if kind in ("strong", "emphasis"):
                style = "".join(sorted({*look.style, "B" if kind == "strong" else "I"}))
                yield from self.inline(children, replace(look, style=style))
            elif kind == "codespan":
                yield replace(look, text=self.split.as_typed(token["raw"]), mono=True)
            elif kind in ("softbreak", "linebreak"):
                yield replace(look, text=" " if kind == "softbreak" else "\n")
            elif kind == "image":
                yield self.picture(
                    unquote(token["attrs"]["url"]), "".join(s.text for s in self.spans(children))
                )
            elif kind == "link":
                yield from self.inline(children, look)
                address = self.split.as_typed(unquote(token["attrs"]["url"]))
                if [child.get("raw") for child in children] != [address]:
                    yield replace(look, text=f" ({address})")
            else:
                for part in self.split.parts(token.get("raw", "")):
                    yield replace(look, text=part) if isinstance(part, str) else self.formula(part, look)

    def formula(self, formula: TypedFormula, look: Span) -> Span | list[Span]:
        try:
            outlines = typeset(formula.tex if formula.inline else formula.tex.replace(r"\frac", r"\dfrac"))
            span = replace(look, text=formula.typed, formula=outlines)
        except ValueError:
            self.unset.append(formula.typed)
            span = replace(look, text=formula.typed, mono=True)
        return span if formula.inline else [span]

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
