"""Flag work that is very similar to the solutions or to a classmate's. A person must judge each flag.

Texts are compared by the runs of consecutive tokens (k-grams) that they share, as in Schleimer, Wilkerson and
Aiken, "Winnowing: Local Algorithms for Document Fingerprinting" (2003). Answers are short, so every run is
kept instead of a sample.

Correct answers to a short exercise are often naturally similar, so the evidence is summed over a lesson
and over all of a student's work, and one short function is never enough. Runs that the lesson supplies are
ignored. Between classmates, so are runs that much of the class has written.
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
Place = tuple[str, str]  # (lesson, cell)
Texts = dict[Place, str]
Tokens = list[tuple[str, int]]  # (token, line number)

_MARKERS = re.compile(r"### (BEGIN|END) SOLUTION|\*\*(Model answer|Rubric)\.\*\*")
_CODE = re.compile(r"(?s:\"\"\".*?\"\"\"|'''.*?''')|#.*|\.?[^\W\d]\w*|\d[\d.]*|\S")
_WORD = re.compile(r"[\u2e80-\u9fff]|\w+")
_FIXED = {*keyword.kwlist, *dir(builtins), "np", "hl", "lesson"}  # names that `_shape` keeps

# Code is short if it has fewer runs of `_shape` tokens than this, which is about 15 lines. The longest
# function that benchmarks/answers/ has twice by chance has 138.
_SHORT_RUNS = 140
# One short function gives at most this fraction of the evidence that raises a flag.
_SHORT_SHARE = 0.5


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

    kind: str  # its key in LIKENESS_WORDS
    written: bool  # True if it applies to written answers, False if to code
    tokens: Callable[[str], Tokens]
    length: int  # the number of tokens in a run
    share: float  # two texts count only if they share this fraction of the shorter one's runs
    evidence: int  # the number of shared uncommon runs, summed over one lesson's items, that raises a flag
    evidence_in_all: int  # the same over all the lessons, where more functions can be alike by chance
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


_SAME_CODE = _Likeness("same-code", False, _as_typed, 8, 0.8, 80, 160)
_RENAMED_CODE = _Likeness("renamed-code", False, _shape, 12, 0.9, 130, 260, in_one_item=80)
_SAME_WORDS = _Likeness("same-words", True, _words, 5, 0.6, 20, 20)


@dataclass(frozen=True)
class CopyFlag:
    """A report that one student's work is very similar to another's, or to the solutions."""

    student: str
    other: str  # a student, or SOLUTIONS
    kinds: tuple[str, ...]  # the kinds of likeness, as keys of LIKENESS_WORDS
    places: tuple[Place, ...]  # the similar items, in the order of the student's work

    @property
    def likeness(self) -> str:
        """The kinds of likeness in words."""
        return " and ".join(LIKENESS_WORDS[kind] for kind in self.kinds)


# The labels may be stored, so they must not change. The words may.
LIKENESS_WORDS = {
    "same-code": "the same code",
    "renamed-code": "the same code under other names",
    "same-words": "the same words",
    "solution-markers": '"Model answer" or "SOLUTION" left in',
}


@dataclass(frozen=True)
class _Comparison:
    """The result of comparing all the works by one likeness. Work 0 is the solutions."""

    kind: str
    strength: np.ndarray  # [i, j] is the evidence that works i and j are alike; 1 or more raises a flag
    alike: dict[Place, sparse.csr_array]  # [i, j] says whether that item adds to the evidence


def find_copies(
    works: dict[str, Texts],
    solutions: Texts,
    given: dict[str, list[str]],
    partners: Iterable[Iterable[str]] = (),
) -> list[CopyFlag]:
    """Compare the students' `works` with the `solutions` and with each other, and return the flags.

    `given` holds the text that each lesson supplies. The students in each group of `partners` are not
    compared with each other. Among classmates, only each student's closest match is flagged; of equally close
    ones, that is the first by id. The result does not depend on the order of `works`.
    """
    names = [SOLUTIONS, *sorted(works)]
    texts = [solutions, *(works[name] for name in names[1:])]
    short = _short_functions(texts, given)
    comparisons = [_compare(texts, given, short, each) for each in (_SAME_CODE, _RENAMED_CODE, _SAME_WORDS)]
    strength = np.max([each.strength for each in comparisons], axis=0) * _compared_pairs(names, partners)

    def flag(one: int, other: int) -> CopyFlag:
        return CopyFlag(names[one], names[other], *_kinds_and_places(comparisons, one, other, texts[one]))

    from_solutions = {}
    for one in range(1, len(names)):
        if marked := tuple(place for place, text in texts[one].items() if _MARKERS.search(text)):
            from_solutions[one] = CopyFlag(names[one], SOLUTIONS, ("solution-markers",), marked)
        elif strength[one, 0] >= 1:
            from_solutions[one] = flag(one, 0)
    pairs = _closest_classmates(strength, list(from_solutions))
    return [*from_solutions.values(), *(flag(one, other) for one, other in pairs)]


def _compared_pairs(names: list[str], partners: Iterable[Iterable[str]]) -> np.ndarray:
    """Return a matrix that is False for a work and itself, and for two partners."""
    compared = ~np.eye(len(names), dtype=bool)
    for group in partners:
        indices = [names.index(name) for name in group if name in names[1:]]
        compared[np.ix_(indices, indices)] = False
    return compared


def _closest_classmates(strength: np.ndarray, from_solutions: list[int]) -> list[tuple[int, int]]:
    """Pair each student with their closest classmate, if close enough to flag. No pair is repeated."""
    among_classmates = strength.copy()
    among_classmates[0, :] = among_classmates[:, 0] = 0
    # Two students who both copied the solutions are similar for that reason, so do not flag the pair too.
    among_classmates[np.ix_(from_solutions, from_solutions)] = 0
    pairs: list[tuple[int, int]] = []
    for one, other in enumerate(among_classmates.argmax(axis=1).tolist()):
        if among_classmates[one, other] >= 1 and (other, one) not in pairs:
            pairs.append((one, other))
    return pairs


def _kinds_and_places(
    comparisons: list[_Comparison], one: int, other: int, work: Texts
) -> tuple[tuple[str, ...], tuple[Place, ...]]:
    """Return how two works are alike, and in which items. `work` is the first one's texts."""
    strong = [each for each in comparisons if each.strength[one, other] >= 1]
    kinds = [each.kind for each in strong]
    if _SAME_CODE.kind in kinds and _RENAMED_CODE.kind in kinds:
        kinds.remove(_RENAMED_CODE.kind)  # code that is the same has the same shape too
    places = {place for each in strong for place, alike in each.alike.items() if alike[one, other]}
    return tuple(kinds), tuple(place for place in work if place in places)


def _compare(
    texts: list[Texts], given: dict[str, list[str]], short: dict[Place, np.ndarray], likeness: _Likeness
) -> _Comparison:
    """Add up, over all the items, the runs that each pair of works shares. `texts[0]` is the solutions."""
    supplied = _supplied_runs(given, likeness)
    nothing = np.zeros((len(texts), len(texts)))
    by_lesson: dict[str, np.ndarray] = {}
    most_with_solutions, alike = np.zeros(len(texts)), {}
    for place in _places(texts, likeness.written):
        runs = [{run for run, _ in likeness.runs(work.get(place, ""))} - supplied[place[0]] for work in texts]
        shared = _evidence(runs, likeness.share)
        most_with_solutions = np.maximum(most_with_solutions, shared[:, 0])
        alike[place] = sparse.csr_array(shared > 0)
        if not likeness.written:
            either_is_short = np.logical_or.outer(short[place], short[place])
            shared[either_is_short] = shared[either_is_short].clip(max=_SHORT_SHARE * likeness.evidence)
        by_lesson[place[0]] = by_lesson.get(place[0], nothing) + shared
    lessons = np.array([nothing, *by_lesson.values()])
    in_one_lesson = lessons.max(axis=0) / likeness.evidence
    in_all_lessons = lessons.sum(axis=0) / likeness.evidence_in_all
    strength = np.maximum(in_one_lesson, in_all_lessons)
    strength[most_with_solutions < likeness.in_one_item, 0] = 0
    return _Comparison(likeness.kind, strength, alike)


def _short_functions(texts: list[Texts], given: dict[str, list[str]]) -> dict[Place, np.ndarray]:
    """Return, for each exercise, which works have short code. What the lesson supplies adds no length."""
    supplied = _supplied_runs(given, _RENAMED_CODE)

    def is_short(code: str, lesson: str) -> bool:
        own_runs = sum(run not in supplied[lesson] for run, _ in _RENAMED_CODE.runs(code))
        return own_runs < _SHORT_RUNS

    return {
        place: np.array([is_short(work.get(place, ""), place[0]) for work in texts])
        for place in _places(texts, written=False)
    }


def _places(texts: list[Texts], written: bool) -> list[Place]:
    """Return the questions that any work has if `written`, and otherwise the exercises."""
    return sorted({place for work in texts for place in work if place[1].startswith("answer-") == written})


def _supplied_runs(given: dict[str, list[str]], likeness: _Likeness) -> defaultdict[str, set]:
    """Return the runs in the text that each lesson supplies."""
    supplied: defaultdict[str, set] = defaultdict(set)
    for lesson, sources in given.items():
        supplied[lesson] = {run for text in sources for run, _ in likeness.runs(text)}
    return supplied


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
    """Remove from each exercise's code the statements that an earlier exercise, in any lesson, also has.

    A helper function that several exercises use then counts only once.
    """
    seen: set[str] = set()
    own = dict(texts)
    for (lesson, cell), text in texts.items():
        if not cell.startswith("answer-"):
            parts = [part for part in re.split(r"\n\n+(?=\S)", text.strip()) if part not in seen]
            seen.update(parts)
            own[lesson, cell] = "\n\n".join(parts)
    return own


def side_by_side(one: str, other: str, written: bool) -> list[list[tuple[str, bool]]]:
    """Split two texts into lines (or sentences, if `written`) for display.

    Each line is paired with whether most of its runs also occur in the other text.
    """
    likeness = _SAME_WORDS if written else _RENAMED_CODE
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
