"""Flag work that is very similar to the solutions or to a classmate's. A person must judge each flag.

Texts are compared by the runs of consecutive tokens (k-grams) that they share, as in Schleimer, Wilkerson and
Aiken, "Winnowing: Local Algorithms for Document Fingerprinting" (2003). Answers are short, so every run is
kept instead of a sample.

Correct answers to a short exercise are often naturally similar, so the evidence is summed over all of a
student's work. Runs that the lesson supplies are ignored. Between classmates, so are runs that much of the
class has written.
"""

import builtins
import keyword
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

SOLUTIONS = ""  # used in place of a student's id to mean the solutions
Texts = dict[tuple[str, str], str]  # by lesson and cell
Tokens = list[tuple[str, int]]  # (token, line number)

_MARKERS = re.compile(r"### (BEGIN|END) SOLUTION|\*\*(Model answer|Rubric)\.\*\*")
_CODE = re.compile(r"(?s:\"\"\".*?\"\"\"|'''.*?''')|#.*|\.?[^\W\d]\w*|\d[\d.]*|\S")
_WORD = re.compile(r"[\u2e80-\u9fff]|\w+")
_FIXED = {*keyword.kwlist, *dir(builtins), "np", "hl", "lesson"}  # names that `_shape` keeps


def _tokens(pattern: re.Pattern[str], text: str) -> Tokens:
    tokens, line, end = [], 0, 0
    for found in pattern.finditer(text):
        line, end = line + text.count("\n", end, found.start()), found.start()
        tokens.append((found[0], line))
    return tokens


def _as_typed(code: str) -> Tokens:
    """Tokenize code with its names and comments, but without docstrings and "###" markers."""
    tokens = [each for each in _tokens(_CODE, code) if not each[0].startswith(('"""', "'''", "###"))]
    return [(word, line) for token, line in tokens for word in token.split()]


def _shape(code: str) -> Tokens:
    """Tokenize code without comments or docstrings, and with every variable name replaced by "v"."""
    tokens = [each for each in _tokens(_CODE, code) if not each[0].startswith(('"""', "'''", "#"))]
    return [("v" if token.isidentifier() and token not in _FIXED else token, line) for token, line in tokens]


def _words(text: str) -> Tokens:
    return _tokens(_WORD, text.casefold())


@dataclass(frozen=True)
class _Likeness:
    """One measure of similarity between two texts, with its thresholds."""

    words: str  # how it is described to the instructor
    written: bool  # True if it applies to written answers, False if to code
    tokens: Callable[[str], Tokens]
    length: int  # the number of tokens in a run
    share: float  # two texts count only if they share this fraction of the shorter one's runs
    evidence: int  # the number of shared uncommon runs, summed over all items, that raises a flag
    # Against the solutions, one item must also share this many runs. A lesson's text all but dictates its
    # short functions, and a notebook with a dozen of them would otherwise reach `evidence` with no copying.
    in_one_item: int = 0

    def runs(self, text: str) -> list[tuple[tuple[str, ...], range]]:
        """Return each run of `length` tokens in `text`, with the lines that it spans."""
        tokens = self.tokens(text)
        plain, size = [token for token, _ in tokens], self.length
        starts = range(len(tokens) - size + 1)
        return [
            (tuple(plain[i : i + size]), range(tokens[i][1], tokens[i + size - 1][1] + 1)) for i in starts
        ]


_LIKENESSES = (
    _Likeness("the same code", False, _as_typed, 8, 0.8, 80),
    _Likeness("the same code under other names", False, _shape, 12, 0.9, 130, in_one_item=80),
    _Likeness("the same words", True, _words, 5, 0.6, 20),
)


@dataclass(frozen=True)
class CopyFlag:
    """A report that one student's work is very similar to another's, or to the solutions."""

    student: str
    other: str  # a student, or SOLUTIONS
    likeness: str  # a description of the similarity
    places: tuple[tuple[str, str], ...]  # (lesson, cell) of each similar item


def find_copies(
    works: dict[str, Texts],
    solutions: Texts,
    given: dict[str, list[str]],
    partners: Iterable[Iterable[str]] = (),
) -> list[CopyFlag]:
    """Compare the students' `works` with the `solutions` and with each other, and return the flags.

    `given` holds the text that each lesson supplies. The students in each group of `partners` are not
    compared with each other. Among classmates, only each student's closest match is flagged.
    """
    names = [SOLUTIONS, *works]
    texts = [solutions, *works.values()]
    apart = ~np.eye(len(names), dtype=bool)
    for group in partners:
        indices = [names.index(name) for name in group if name in works]
        apart[np.ix_(indices, indices)] = False
    # strength[kind, i, j] is the evidence that works i and j are similar. At 1 or more, they are flagged.
    strength, where = np.zeros((len(_LIKENESSES), *apart.shape)), defaultdict(list)
    for kind, likeness in enumerate(_LIKENESSES):
        supplied = {
            lesson: {run for text in sources for run, _ in likeness.runs(text)}
            for lesson, sources in given.items()
        }
        most_with_solution = np.zeros(len(names))
        for place in sorted({place for each in texts for place in each}):
            if place[1].startswith("answer-") == likeness.written:
                runs = [{run for run, _ in likeness.runs(each.get(place, ""))} for each in texts]
                found = _evidence([each - supplied.get(place[0], set()) for each in runs], likeness.share)
                strength[kind] += found * apart / likeness.evidence
                where[kind].append((place, sparse.csr_array(found)))
                most_with_solution = np.maximum(most_with_solution, found[:, 0])
        strength[kind, most_with_solution < likeness.in_one_item, 0] = 0

    def flag(one: int, other: int) -> CopyFlag:
        kinds = [kind for kind in range(len(_LIKENESSES)) if strength[kind, one, other] >= 1]
        places = {place for kind in kinds for place, found in where[kind] if found[one, other]}
        words = " and ".join(_LIKENESSES[kind].words for kind in kinds if kind != 1 or 0 not in kinds)
        return CopyFlag(
            names[one], names[other], words, tuple(place for place in texts[one] if place in places)
        )

    best, flags = strength.max(axis=0), {}
    for one, work in enumerate(texts[1:], 1):
        if marked := [place for place, text in work.items() if _MARKERS.search(text)]:
            flags[one, 0] = CopyFlag(
                names[one], SOLUTIONS, '"Model answer" or "SOLUTION" left in', tuple(marked)
            )
        elif best[one, 0] >= 1:
            flags[one, 0] = flag(one, 0)
    from_solutions = [one for one, _ in flags]
    # Two students who both copied the solutions are similar for that reason, so do not flag the pair too.
    best[np.ix_(from_solutions, from_solutions)] = best[:, 0] = 0
    for one, other in enumerate(best.argmax(axis=1)):
        if one and best[one, other] >= 1 and (other, one) not in flags:
            flags[one, other] = flag(one, other)
    return list(flags.values())


def _evidence(runs: list[set], share: float) -> np.ndarray:
    """Return a matrix of how many uncommon runs each pair of texts shares, for one item.

    `runs` holds each text's set of runs, with the solution's first. An entry is 0 unless the two texts share
    at least the fraction `share` of the shorter one's runs.
    """
    columns: dict[object, int] = {}
    entries = [(row, columns.setdefault(run, len(columns))) for row, each in enumerate(runs) for run in each]
    if not entries:
        return np.zeros((len(runs), len(runs)))
    holds = sparse.csc_array(
        (np.ones(len(entries)), tuple(zip(*entries, strict=True))), (len(runs), len(columns))
    )
    shared, sizes = (holds @ holds.T).toarray(), holds.sum(axis=1)
    rare = holds[:, np.flatnonzero(holds.sum(axis=0) <= max(6, len(runs) / 10))]
    uncommon = (rare @ rare.T).toarray()
    uncommon[0], uncommon[:, 0] = shared[0], shared[:, 0]  # for the solution, common runs count too
    return uncommon * (shared >= share * np.minimum.outer(sizes, sizes))


def own_code(texts: Texts) -> Texts:
    """Remove from each exercise's code the statements that an earlier exercise in the lesson also has.

    A helper function that several exercises use then counts only once.
    """
    seen: set[tuple[str, str]] = set()
    own = dict(texts)
    for (lesson, cell), text in texts.items():
        if not cell.startswith("answer-"):
            parts = [part for part in re.split(r"\n\n+(?=\S)", text.strip()) if (lesson, part) not in seen]
            seen.update((lesson, part) for part in parts)
            own[lesson, cell] = "\n\n".join(parts)
    return own


def side_by_side(one: str, other: str, written: bool) -> list[list[tuple[str, bool]]]:
    """Split two texts into lines (or sentences, if `written`) for display.

    Each line is paired with whether most of its runs also occur in the other text.
    """
    likeness = _LIKENESSES[2 if written else 1]
    texts = [re.sub(r"(?<=[.?!]) +(?=\S)", "\n", text) if written else text for text in (one, other)]
    runs = [likeness.runs(text) for text in texts]
    shared = {run for run, _ in runs[0]} & {run for run, _ in runs[1]}
    sides = []
    for text, own in zip(texts, runs, strict=True):
        votes = defaultdict(list)
        for run, lines in own:
            for line in lines:
                votes[line].append(run in shared)
        lines_ = enumerate(text.split("\n"))
        sides.append([(line, bool(line.strip()) and 2 * sum(votes[n]) > len(votes[n])) for n, line in lines_])
    return sides
