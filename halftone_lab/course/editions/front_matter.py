"""The cells that follow from a notebook's sections: its opening, summary, references and hand-in."""

import math
import re
from collections.abc import Iterable, Sequence

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from halftone_lab.course.editions.sections import Section, all_sections

_OBJECTIVES, _SUMMARY, _REFERENCES = "**You will be able to**", "## Summary", "## References"


def minutes_of(sections: Iterable[Section]) -> int:
    """The time that the sections take, rounded up to five minutes."""
    return 5 * math.ceil(sum(section.minutes for section in sections) / 5)


def opening_cell(title: str, intro: str, sections: Sequence[Section], zip_name: str) -> NotebookNode:
    """The title, what to hand in, the objectives, the time, and what the notebook builds on."""
    paragraphs = [f"# {title}", intro]
    if things := _collect(sections, "hand_in"):
        name = re.sub(r"(?i)\.zip$", "", zip_name).format(id="YOUR-ID", name="YOUR-NAME")
        paragraphs += [
            f"**What to hand in:** one file, `{name}.zip`, which the last cell builds. It holds",
            _sentence_list(things),
        ]
    if objectives := _collect(sections, "objectives"):
        paragraphs += [_OBJECTIVES, _sentence_list(objectives)]
    paragraphs.append(
        f"**Time:** about {minutes_of(sections)} minutes. **Builds on:** {_builds_on(sections)}."
    )
    paragraphs.append(
        "Run each cell with **Shift+Enter**. In an exercise, replace the two lines that start at"
        " `# YOUR CODE HERE`, run that cell, and then run the `hl.check` cell below it. To answer a question,"
        " double-click on its answer cell."
    )
    return new_markdown_cell("\n\n".join(filter(None, paragraphs)), id="title")


def closing_cells(sections: Sequence[Section], *, asks_for_help: bool) -> list[NotebookNode]:
    """The summary, the references and the cell that hands in. `asks_for_help` if a question does that."""
    cells = [
        new_markdown_cell(f"{heading}\n\n{_bullets(lines)}", id=part)
        for heading, part in ((_SUMMARY, "summary"), (_REFERENCES, "references"))
        if (lines := _collect(sections, part))
    ]
    fields, declaration = "your id and name", ""
    if not asks_for_help:
        fields, declaration = 'your id, your name, and what help you had (or "none")', ', declaration=""'
    text = (
        f"## Hand in\n\nFill in {fields}. Save the notebook, and run the cell below. It builds your zip,"
        " with a report, and tells you what is still unfinished. It runs your whole notebook again, which can"
        " take a minute or two."
    )
    call = f'hl.hand_in(student_id="", name=""{declaration})'
    return [
        *cells,
        new_markdown_cell(text, id="handing-in"),
        new_code_cell(call, id="hand-in", metadata={"tags": ["hand-in"]}),
    ]


def update_lesson(notebook: NotebookNode, sections: Sequence[Section]) -> None:
    """Rewrite a whole lesson's objectives, time, summary and references from its sections, in place."""
    main, closing = ([each for each in sections if each.closing == wanted] for wanted in (False, True))
    lists = {
        _OBJECTIVES: _sentence_list(_collect(main, "objectives")),
        _SUMMARY: _bullets(_collect(main, "summary")),
        _REFERENCES: _bullets(_collect(sections, "references")),
    }
    for cell in notebook.cells:
        if cell.id in ("title", "summary", "references"):
            for heading, bullets in lists.items():
                if found := re.search(rf"{re.escape(heading)}\n\n((?:- .*\n)*- .*)", cell.source):
                    cell.source = cell.source[: found.start(1)] + bullets + cell.source[found.end(1) :]
        if cell.id == "title":
            cell.source = re.sub(r"about \d+ minutes", f"about {minutes_of(main)} minutes", cell.source)
            cell.source = re.sub(r"and \d+ more", f"and {minutes_of(closing)} more", cell.source)


def _builds_on(sections: Sequence[Section]) -> str:
    """Name the topics that a section assumes and no earlier section of the notebook teaches."""
    taught, missing = set[str](), set[str]()
    for section in sections:
        missing |= set(section.assumes) - taught
        taught.add(section.name)
    topics = [_in_mid_sentence(each.title) for name, each in all_sections().items() if name in missing]
    return "; ".join(["a little NumPy", *topics])


def _in_mid_sentence(title: str) -> str:
    """Lowercase a title's first letter, unless it starts with a name such as "Bayer's" or "RMSE"."""
    first = title.split()[0]
    is_name = not first[1:].islower() or first.endswith("'s")
    return title if is_name and len(first) > 1 else title[0].lower() + title[1:]


def _collect(sections: Iterable[Section], part: str) -> list[str]:
    return list(dict.fromkeys(line for section in sections for line in getattr(section, part)))


def _bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)


def _sentence_list(clauses: Iterable[str]) -> str:
    """Bullets that together finish one sentence."""
    return ";\n".join(f"- {clause}" for clause in clauses) + "."
