"""Ungraded questions that the student answers in the browser before the result is shown."""

import json
import zlib
from collections.abc import Callable, Mapping, Sequence
from html import escape
from itertools import combinations
from string import ascii_uppercase
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_choice, as_integer, as_number
from halftone_lab.display.fingerprints import fingerprint
from halftone_lab.display.output import publish, views_html
from halftone_lab.display.pixels import data_url, encode_png
from halftone_lab.display.viewer import Original, Viewer, gather
from halftone_lab.display.views import Note, Picture, View

_NEEDS_A_BROWSER = "Run this cell in Jupyter to answer."


class Prediction(View):
    """A question, its views, and a `secret` that holds the answer for browser/questions.js.

    The secret is compressed. That does not protect it, but keeps it from being read by accident. The output's
    text includes `digest`, a hash of the secret, so that nbval detects a change in it.
    """

    script = "questions.js"

    def __init__(
        self,
        question: str,
        options: Sequence[str],
        views: Sequence[View],
        secret: dict[str, Any],
        digest: str,
    ) -> None:
        if len(set(options)) != len(options):
            raise ValueError(f"the options of {question!r} must all differ")
        self.question, self.options, self.views = question, list(options), gather(views)
        self.digest = fingerprint(question, *options, digest)
        self.secret = secret | {"question": question, "options": self.options, "key": self.digest}

    def parts(self) -> Sequence[View]:
        shown = [part for view in self.views for part in view.parts()]
        return [Note(self.question), *shown, Note(self._invitation())]

    def html(self) -> str:
        sealed = data_url(zlib.compress(json.dumps(self.secret).encode()), "application/zlib")
        return (
            f'<div class="hl-question" data-sealed="{sealed}"><p><b>{escape(self.question)}</b></p>'
            f"{views_html(self.views)}<p>{escape(self._invitation())}</p></div>"
        )

    def text(self) -> str:
        shown = (view.text() for view in self.views)
        return "\n".join([self.question, *shown, f"{self._invitation()} #{self.digest}"])

    def _invitation(self) -> str:
        return f"{' / '.join(self.options)}\n{_NEEDS_A_BROWSER}".strip()


def predict(
    question: str,
    options: Sequence[str] | Mapping[str, str],
    answer: str,
    why: str,
    *,
    show: Sequence[View] = (),
    reveal: Sequence[View] = (),
) -> None:
    """Ask for one of `options`. Only then give the `answer`, say `why`, and put `reveal` in place of `show`.

    `options` may map each option to a remark for whoever chooses it.

    >>> predict("Half the dots are white. Which tone is that?", ["128", "186"], "186", "Light adds up.")
    ... # doctest: +ELLIPSIS
    Half the dots are white. Which tone is that?
    128 / 186
    Run this cell in Jupyter to answer. #...
    """
    listed = list(options)
    remarks = [options[option] for option in listed] if isinstance(options, Mapping) else []
    right = [listed.index(as_choice(answer, "answer", listed))]
    _ask(question, listed, show, reveal, {"kind": "choose", "answer": right, "why": why, "remarks": remarks})


def rank(
    question: str,
    options: Sequence[str],
    order: Sequence[str],
    why: str,
    *,
    show: Sequence[View] = (),
    reveal: Sequence[View] = (),
) -> None:
    """Ask for `options` to be put in order, and only then give the right `order`. See `predict`."""
    if sorted(order) != sorted(options):
        raise ValueError(f"order is {list(order)} but must hold each of {list(options)} once")
    right = [list(options).index(option) for option in order]
    _ask(question, options, show, reveal, {"kind": "rank", "answer": right, "why": why})


def rank_pictures(
    question: str,
    halftones: Mapping[str, ArrayLike],
    scores: Mapping[str, float],
    why: str,
    *,
    metric: str = "Fidelity",
    original: ArrayLike | None = None,
    lowest_first: bool = True,
) -> None:
    """Ask for unnamed pictures to be put in order, and only then give their names and `scores`."""
    if set(scores) != set(halftones):
        raise ValueError(f"scores has {list(scores)} but must have one for each of {list(halftones)}")
    order = sorted(halftones, key=lambda name: as_number(scores[name], name), reverse=not lowest_first)
    # The shuffle depends on the question and not on the scores, so the letters give nothing away.
    names = sorted(halftones, key=lambda name: fingerprint(question, name))
    letters = list(ascii_uppercase[: len(names)])
    pictures = [Picture(halftones[name], letter) for name, letter in zip(names, letters, strict=True)]
    first = [] if original is None else [Picture(original, "Original")]
    captions: list[dict[str, Any]] = [{} for _ in first]
    for name, letter in zip(names, letters, strict=True):
        captions.append({"title": f"{letter}: {name}", "scores": [[metric, f"{scores[name]:.2f}"]]})
    secret = {"kind": "rank", "answer": list(map(names.index, order)), "why": why, "captions": captions}
    viewer = Viewer([*first, *pictures], original=original, scores=False)
    _ask(question, letters, [viewer], (), secret)


def blind_comparison(
    original: ArrayLike,
    halftones: Mapping[str, ArrayLike],
    metrics: Mapping[str, Callable[[Array, Array], float]] | None = None,
    *,
    rounds: int = 8,
    question: str = "Which halftone looks more like the original?",
) -> None:
    """Ask which of two unnamed halftones is better, `rounds` times, then say how often each metric agreed.

    A metric is called as ``metric(original, halftone)``, and lower is better. The default is RMSE and
    fidelity. Every halftone appears about equally often, and pairs on which the metrics disagree are
    preferred.
    """
    source = Original(original)
    pictures = [Picture(image, name) for name, image in halftones.items()]
    if len(pictures) < 2 or not all(source.matches(picture.tones) for picture in pictures):
        raise ValueError("a blind comparison needs two halftones or more, each of the original's size")
    measure = metrics and (lambda f, g: {name: metric(f, g) for name, metric in metrics.items()})
    table = [source.score(picture.tones, measure) for picture in pictures]
    scores = np.array([list(row.values()) for row in table], dtype=np.float64).round(6)
    pairs = _pairs(scores, as_integer(rounds, "rounds"))
    secret = {
        "kind": "blind",
        "names": list(halftones),
        "pictures": [data_url(encode_png(picture.pixels)) for picture in pictures],
        "original": data_url(encode_png(source.pixels)),
        "loupe": Viewer(pictures, original=source, scores=False).loupe,
        "metrics": list(table[0]),
        "scores": scores.tolist(),
        "pairs": pairs,
    }
    digest = fingerprint(*(picture.text() for picture in pictures), source.pixels, *table[0], scores, pairs)
    publish([Prediction(question, [], [], secret, digest)], "prediction")


def _ask(
    question: str,
    options: Sequence[str],
    show: Sequence[View],
    reveal: Sequence[View],
    secret: dict[str, Any],
) -> None:
    if len(options) < 2:
        raise ValueError(f"{question!r} needs two options or more")
    digest = fingerprint(json.dumps(secret), *(view.text() for view in reveal))
    secret["reveal"] = views_html(reveal) if reveal else ""
    publish([Prediction(question, options, show, secret, digest)], "prediction")


def _pairs(scores: Array, rounds: int) -> list[tuple[int, int]]:
    """Choose up to `rounds` different pairs of rows of `scores`.

    The halftone that the first metric prefers is on the left about as often as on the right.
    """
    left = list(combinations(range(len(scores)), 2))
    seen = [0] * len(scores)
    pairs: list[tuple[int, int]] = []

    def priority(pair: tuple[int, int]) -> tuple[int, bool, str]:
        verdicts = set(np.sign(scores[pair[0]] - scores[pair[1]]))
        return seen[pair[0]] + seen[pair[1]], len(verdicts) == 1, fingerprint(pair)

    while left and len(pairs) < rounds:
        left.remove(pair := min(left, key=priority))
        better, worse = sorted(pair, key=lambda row: scores[row, 0])
        pairs.append((better, worse) if len(pairs) % 2 else (worse, better))
        for row in pair:
            seen[row] += 1
    return sorted(pairs, key=fingerprint)
