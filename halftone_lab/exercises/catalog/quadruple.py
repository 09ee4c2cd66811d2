"""Lesson 06's exercise on finding which of MBVQ's six tetrahedra contains a color.

`check` takes the reference solution, the test inputs and the known mistakes from this file.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Exercise, Finding, Mistake, Probe
from halftone_lab.exercises.exercise import Function
from halftone_lab.methods.mbvq import CORNERS, QUADRUPLES

# Each test of the rule, and the quadruples on its "no" and "yes" sides. The tetrahedra meet in these faces.
_FACES = (
    ("R + G + B > 255", "KRGB", "RGBM"),
    ("R + G + B > 510", "MYGC", "CMYW"),
    ("R + G > 255", "RGBM", "RGMY"),
    ("R + G > 255", "CMGB", "MYGC"),
    ("G + B > 255", "RGBM", "CMGB"),
    ("G + B > 255", "RGMY", "MYGC"),
)


def mbvq_quadruple(color: Array, *, full: float = 255, ties: bool = False, of_inks: bool = False) -> str:
    red, green, blue = (255 - float(tone) if of_inks else float(tone) for tone in color)
    limit = full - 1e-9 * ties
    if red + green > limit:
        if green + blue > limit:
            return "CMYW" if red + green + blue > 2 * limit else "MYGC"
        return "RGMY"
    if green + blue > limit:
        return "CMGB"
    return "RGBM" if red + green + blue > limit else "KRGB"


def letters(answer: Any) -> str:
    """Convert a quadruple to the lesson's spelling. It may be text or a collection, in any order or case."""
    given = "".join(answer).upper()
    return next((name for name in QUADRUPLES if sorted(name) == sorted(given)), given)


def _mixture(corners: str, weights: Array) -> Array:
    """The weighted mean of the colors whose letters are in `corners`."""
    return weights / weights.sum() @ [CORNERS[letter] for letter in corners]


def _on_face(face: tuple[str, str, str], weights: Array) -> tuple[Array, Array]:
    """Return a whole-number color whose sum equals the limit in this face's test, and a step off the face.

    Adding the step to the color raises the sum by 1. `weights` chooses the position on the face.
    """
    test, no, yes = face
    color = _mixture("".join(letter for letter in no if letter in yes), weights).round()
    summed, limit = test.split(" > ")
    step = np.array([0, 1, 0] if summed == "R + G + B" else [summed == "R + G", 0, summed == "G + B"])
    return color + step * (int(limit) - color @ [channel in summed for channel in "RGB"]), step


def probes(rng: np.random.Generator) -> Iterator[Probe]:
    for name in QUADRUPLES:
        yield Probe(_mixture(name, rng.uniform(1, 3, 4)).astype(np.uint8))
        for near_a_corner in 8 * np.eye(4):
            yield Probe(_mixture(name, near_a_corner + rng.uniform(0.5, 2, 4)))
    for letter in "KW":
        yield Probe(np.array(CORNERS[letter], dtype=np.uint8))
    for face in _FACES:
        color, step = _on_face(face, rng.uniform(1, 3, 3))
        yield Probe(color.astype(np.uint8))
        yield Probe(color + 0.25 * step)


def measure(call: Function) -> Iterator[Finding]:
    """Test the center of each tetrahedron, and then colors on and beside each face that two of them share."""
    centers = {name: _mixture(name, np.ones(4)).round() for name in QUADRUPLES}
    for name, color in centers.items():
        if (answer := call(color)) != name:
            yield _wrong_branch(color, name, answer)
            return
    for face in _FACES:
        test, no, yes = face
        for weights in ((1, 1, 1), (6, 1, 1), (1, 6, 1), (1, 1, 6)):
            color, step = _on_face(face, np.array(weights))
            answers = [call(color + offset * step) for offset in (-0.25, 0, 0.25)]
            if answers == [no, yes, yes]:
                message = f"A sum that equals its limit does not exceed it. The test is `{test}`."
                yield Finding("tie", message, 0.6)
                return
            if answers != [no, no, yes]:
                message = f"Your answer should change from {no} to {yes} exactly where `{test}`."
                yield Finding("quadruple-boundary", message)
                return


def _wrong_branch(color: Array, right: str, answer: str) -> Finding:
    if answer not in QUADRUPLES:
        return Finding("quadruple-name", f"You return `{answer}` for {right}. Check its four letters.")
    red, green, blue = color.astype(int).tolist()
    return Finding(
        "quadruple-branch",
        f"For ({red}, {green}, {blue}), R + G is {red + green}, G + B is {green + blue} and R + G + B is"
        f" {red + green + blue}. The tree leads to {right}, but you return {answer}.",
    )


EXERCISES = [
    Exercise(
        "mbvq_quadruple",
        mbvq_quadruple,
        probes,
        hint="Follow the example's color down the tree, one sum at a time.",
        order=6.3,
        mistakes=[
            Mistake("tie", "A sum that equals its limit does not exceed it. Use `>`.", credit=0.6, ties=True),
            Mistake("unit-scale", "You compare with 1 and 2, but tones run 0–255.", full=1),
            Mistake(
                "inks-for-light", "You apply the rule to C, M and Y. It is for R, G and B.", of_inks=True
            ),
        ],
        measure=measure,
        tidy=letters,
    )
]
