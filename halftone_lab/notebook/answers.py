"""Make the empty answer cell for a question, and find what a student wrote in that cell or near it."""

import re
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import takewhile
from string import ascii_lowercase

from halftone_lab.notebook.cells import Cell
from halftone_lab.notebook.handout import Handout

MAX_CHARACTERS = 50_000
# The placeholder is plain ASCII, so that no editor or encoding changes it. In revision 1 of the lessons it
# was "YOUR ANSWER HERE", which _STUB also matches.
_INVITATION = "> **Your answer.** *Double-click here to write.*"
_STUB = re.compile(r"YOUR ANSWER HERE|(?:> *)?\*\*Your answer\.\*\* *|\*?Double-click here to write\.\*? *")
_DOTS = re.compile(r"(?m)^(\*\*\([a-z]\)\*\*) *(?:\.\.\.|…) *")
_EMPTY_PART = re.compile(r"(?m)^\*\*(\([a-z]\))\*\*\s*(?=^\*\*\([a-z]\)\*\*|\Z)")


@dataclass(frozen=True)
class Answer:
    """What a student wrote for one question. With no text and no pictures, it is unanswered."""

    text: str = ""
    attachments: tuple[tuple[str, str], ...] = ()  # pasted pictures, as (name, data URL)
    cells: tuple[Cell, ...] = ()  # the cells in which the answer was found
    repair: str = ""  # a note for the instructor if the answer was not simply in its own cell

    def __bool__(self) -> bool:
        return bool(self.text or self.attachments)

    @property
    def pictures(self) -> tuple[str, ...]:
        """The first four pasted pictures that are small enough to store in a gradebook, as data URLs."""
        return tuple(dict.fromkeys(url for _, url in self.attachments if len(url) <= 4_000_000))[:4]

    @property
    def empty_parts(self) -> list[str]:
        """The labels of the parts left empty, such as "(b)", if the student wrote under the other labels."""
        sources = (_DOTS.sub(r"\1 ", cell.source) for cell in self.cells)
        empty = [part for source in sources for part in _EMPTY_PART.findall(source) if part not in self.text]
        return empty if len(self.cells) == 1 and re.search(r"(?m)^\*\*\([a-z]\)", self.text) else []


def answer_stub(prompt: str) -> str:
    """Return the text of the empty answer cell for `prompt`, with a line for each part of the question.

    >>> print(answer_stub("(a) What is f(c)? (b) Why?"))
    > **Your answer.** *Double-click here to write.*
    <BLANKLINE>
    **(a)** ...
    <BLANKLINE>
    **(b)** ...
    """
    labels = re.findall(r"(?:^|[\s*])\(([a-z])\)", re.sub(r"(?s)<details.*</details>", "", prompt))
    parts = list(takewhile(labels.__contains__, ascii_lowercase))
    return "\n\n".join([_INVITATION, *(f"**({part})** ..." for part in parts if len(parts) > 1)])


def typed(source: str) -> str:
    """Return an answer cell's text without the placeholders and without the labels of empty parts.

    >>> typed(answer_stub("(a) What? (b) Why?") + "Because.")
    '**(b)** Because.'
    """
    return _EMPTY_PART.sub("", _DOTS.sub(r"\1 ", _STUB.sub("", source))).strip()


def find_answers(cells: tuple[Cell, ...], handout: Handout) -> dict[str, Answer]:
    """Return the student's answer to each of the lesson's questions, by the question's name.

    Students do not always write in the answer cell, so cells that they added after the question, and text
    that they typed into the prompt, are also considered.
    """
    labeled: dict[str, list[Cell]] = {name: [] for name in handout.questions}
    nearby: dict[str, list[Cell]] = {name: [] for name in handout.questions}
    strays = []
    question = None  # the current question: the one whose prompt or answer cell was just passed
    for cell in cells:
        if owner := next((name for name in labeled if f"answer-{name}" in cell.ids), None):
            labeled[owner].append(cell)
            question = owner
        elif original := handout.original(cell):
            role, name = handout.part(original)
            question = name if role == "question" else None
            if question and (added := _added(cell, original)):
                nearby[question].append(replace(cell, kind="markdown", source=added))
        elif question:
            nearby[question].append(cell)
        elif cell.kind != "code":
            strays.append(cell)
    return {name: _answer(name, labeled[name], nearby[name], strays) for name in labeled}


def _added(cell: Cell, prompt: Cell) -> str:
    """Return the words that the student typed into the cell that holds the question's prompt."""
    if cell.words == prompt.words:
        return ""
    old, new = prompt.source.split(), cell.source[:MAX_CHARACTERS].split()
    edits = SequenceMatcher(None, old, new).get_opcodes()
    return " ".join(
        " ".join(new[start:end])
        for kind, first, last, start, end in edits
        if kind == "insert" or (kind == "replace" and end - start > last - first + 2)
    )


def _answer(name: str, labeled: list[Cell], nearby: list[Cell], strays: list[Cell]) -> Answer:
    """Build the answer to one question from the first of these sources that has any content.

    1. The cells with the answer's id (`labeled`), together with any text cells added after the question.
    2. Code cells added after the question. `nearby` holds the added cells of both kinds.
    3. Text cells added anywhere else (`strays`), but only if `labeled` and `nearby` have no cells at all.
    """
    # `_problems` in course/submission/work/rerun.py recognizes these notes by their wording.
    own, prose = _join(labeled), _join(labeled + [cell for cell in nearby if cell.kind != "code"])
    if prose != own:
        what = "continues outside its cell" if own else "was found under its prompt"
        return replace(prose, repair=f"The answer to `{name}` {what}.")
    if own:
        repair = f"The answer cell of `{name}` appears {len(labeled)} times; all are shown."
        return replace(own, repair=repair if len(labeled) > 1 else "")
    if code := _join(nearby):
        return replace(code, repair=f"The answer to `{name}` was found in a code cell.")
    if not labeled and not nearby and (other := _join(strays)):
        repair = f"The answer cell of `{name}` is gone, so the notebook's other text is shown in its place."
        return replace(other, repair=repair)
    return Answer()


def _join(cells: list[Cell]) -> Answer:
    """Combine the text and pictures of `cells` into one answer, without duplicates."""
    used = tuple(cell for cell in cells if typed(cell.source) or cell.attachments)
    text = "\n\n".join(filter(None, dict.fromkeys(typed(cell.source) for cell in used)))
    if len(text) > MAX_CHARACTERS:
        text = f"{text[:MAX_CHARACTERS]}\n\n[Cut here: the rest is in the notebook.]"
    return Answer(text, tuple(dict.fromkeys(each for cell in used for each in cell.attachments)), used)
