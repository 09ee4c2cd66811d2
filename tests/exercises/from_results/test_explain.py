"""What an exercise gets with nothing but a reference, probes and a hint."""

from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np
import pytest

from halftone_lab.exercises import Constant, Convention, Exercise, Finding, Mistake, Probe
from halftone_lab.exercises.checking import check
from halftone_lab.exercises.checking.registry import find_exercise
from halftone_lab.exercises.inputs import SHAPES, tones

examine = partial(check.examine, locate=False)
SEEDS = count()  # a new number for each call, and the same ones in every run


def curve(image, *, gain=0.7, level=40, power=1.1):
    return gain * image.astype(float) ** power - level


def probes(rng):
    return [Probe(tones(rng, shape)) for shape in SHAPES]


def square_probes(rng):
    return [Probe(tones(rng, (side, side))) for side in (2, 3, 8)]


CURVE = Exercise("curve", curve, probes, "Bend it.")


def causes(exercise, function):
    return [finding.cause for finding in examine(exercise, function, from_scratch=False).findings]


def edge(image):
    result = curve(image)
    result[-1] = 0
    return result


@pytest.mark.parametrize(
    ("function", "cause", "words"),
    [
        (lambda image: -curve(image), "sign", "wrong sign"),
        (lambda image: 255 - curve(image), "inverted", "dark and light"),
        (lambda image: abs(curve(image)), "absolute-value", "lost its sign"),
        (lambda image: curve(image) / 255, "scale", "divided by 255"),
        (lambda image: 2 * curve(image) + 3, "scale", "2 times the right one, plus 3"),
        (lambda image: curve(image) - 128, "offset", "too low by 128"),
        (lambda image: curve(image) / image.size, "size-scale", "divided by the number of pixels"),
        (lambda image: curve(image) * len(image) ** 0.5, "size-scale", "square root of the number of rows"),
        (lambda image: curve(image) / curve(image).max(), "scale", "changes with the input"),
        (lambda image: curve(image).astype(int), "rounded", "fractions cut off"),
        (lambda image: curve(image).clip(0, 255), "clipped", "clipped"),
        (lambda image: curve(image) ** 2, "squared", "square"),
        (lambda image: curve(image)[::-1], "flipped", "upside down"),
        (lambda image: np.roll(curve(image), (1, -2), (0, 1)), "shifted", "1 down and 2 left"),
        (lambda image: curve(image).T, "wrong-shape", "Rows and columns are exchanged"),
        (lambda image: curve(image).ravel(), "wrong-shape", "one long row"),
        (edge, "border", "only in the last row"),
        (
            lambda image: curve(image) + np.random.default_rng(next(SEEDS)).random(),
            "not-repeatable",
            "second time",
        ),
        (lambda image: np.sqrt(curve(image) - 99), "not-finite", "NaN"),
        (lambda image: curve(image) + np.sin(image.astype(float)), "mismatch", "Bend it."),
    ],
)
def test_general_causes(function, cause, words):
    (finding,) = examine(CURVE, function).findings
    assert finding.cause == cause
    assert words in finding.message


def test_a_transpose_shows_on_square_probes():
    assert causes(replace(CURVE, probes=square_probes), lambda image: curve(image).T) == ["transposed"]


def test_an_unexplained_fault_is_shown_on_a_small_crop_with_its_first_wrong_pixel():
    def function(image):
        return np.where(image == 77, 0, curve(image))

    exercise = replace(CURVE, probes=lambda rng: [Probe(np.arange(256, dtype=np.uint8).reshape(16, 16))])
    example = examine(exercise, function).findings[0].example
    assert example.arguments["image"].shape == (2, 2)
    assert example.arguments["image"][example.position] == 77
    assert example.expected[example.position] == pytest.approx(0.7 * 77**1.1 - 40)
    assert example.actual[example.position] == 0


def test_constants_are_fitted_alone_and_together():
    exercise = replace(
        CURVE,
        constants=[Constant(name, name, "{found}, not {expected}") for name in ("gain", "level", "power")],
    )

    def messages(**options):
        return [
            finding.message for finding in examine(exercise, lambda image: curve(image, **options)).findings
        ]

    assert messages(power=1.37) == ["1.37, not 1.1"]
    assert messages(gain=0.5, power=1.2) == ["0.5, not 0.7", "1.2, not 1.1"]


def test_mistakes_combine_with_each_other_and_with_conventions():
    exercise = replace(
        CURVE,
        mistakes=[Mistake("flat", "No power.", power=1), Mistake("lifted", "No level.", level=0)],
        conventions=[Convention("Your gain is 2.", gain=2)],
    )
    assert causes(exercise, lambda image: curve(image, power=1, level=0, gain=2)) == ["flat", "lifted"]
    assert examine(exercise, lambda image: curve(image, gain=2)).notes == ("Your gain is 2.",)
    assert not examine(exercise, lambda image: curve(image, gain=2 if image.size > 9 else 0.7))


def test_a_blame_needs_every_other_probe_to_pass():
    blame = Finding("empty-row", "One row fails.")
    exercise = replace(
        CURVE, probes=lambda rng: [*square_probes(rng), Probe(tones(rng, (1, 3)), blame=blame)]
    )
    assert causes(exercise, lambda image: curve(image) + 0 * image[1, 0]) == ["empty-row"]
    assert causes(exercise, lambda image: curve(image) + 0 * image[2, 0]) == ["exception"]


def test_partial_credit_follows_what_works():
    def right_up_to(pixels):
        return examine(CURVE, lambda image: curve(image) if image.size <= pixels else None).score

    # The probes have 1, 4, 5, 6, 15, 16, 28 and 154 pixels.
    assert [right_up_to(pixels) for pixels in (0, 4, 6, 16, 154)] == [0, 0.25, 0.5, 0.75, 1]


def summary(image):
    return {
        "range": (image.min(), image.max()),
        "halves": [image / 2, image / 4],
        "kind": "wide" if len(image.T) > len(image) else "tall",
        "rows": set(range(len(image))),
    }


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda s: {}, []),
        (lambda s: {"range": np.array(s["range"]), "rows": sorted(s["rows"])}, []),
        (lambda s: {"halves": tuple(half.tolist() for half in s["halves"])}, []),
        (lambda s: {"range": s["range"][::-1]}, ["wrong-order", "wrong-order"]),
        (lambda s: {"halves": [s["halves"][0], 3 * s["halves"][1]]}, ["scale"]),
        (lambda s: {"halves": s["halves"][:1]}, ["wrong-length"]),
        (lambda s: {"kind": "tall"}, ["mismatch"]),
        (lambda s: {"rows": {0}}, ["mismatch"]),
        (lambda s: {"kind": 3}, ["wrong-type"]),
        (lambda s: {"more": 3}, ["wrong-type"]),
    ],
)  # fmt: skip
def test_results_with_parts(change, expected):
    exercise = Exercise("summary", summary, probes, "Sum it up.")
    assert causes(exercise, lambda image: summary(image) | change(summary(image))) == expected


def test_a_fault_of_the_exercise_is_not_blamed_on_the_student():
    with pytest.raises(ZeroDivisionError):
        examine(replace(CURVE, reference=lambda image: 1 / 0), curve)
    with pytest.raises(ValueError, match="no probes"):
        examine(replace(CURVE, probes=lambda rng: []), curve)


@pytest.mark.parametrize(
    ("name", "function", "words"),
    [
        ("rgb_to_ycbcr", lambda rgb: np.dstack([rgb[0], rgb[1], rgb[2]]), "`image[0]` is a row"),
        ("rgb_to_ycbcr", lambda rgb: np.array([rgb[..., c] / 2 for c in range(3)]), "`np.dstack`"),
        ("swap_change", lambda halftone, c_pe, c_pp, m, n: c_pp[m - n], "Tuples cannot be subtracted"),
        ("eye_error", lambda original, halftone, blur: sum((halftone - original) ** 2), "one axis only"),
    ],
)
def test_advice_fits_the_slip(name, function, words):
    assert words in examine(find_exercise(name), function).findings[0].message


def test_a_saturated_result_is_not_blamed_on_an_unused_parameter():
    def levels(rng):
        return [Probe(tones(rng, (8, 8)), level) for level in (20, 60, 100, 140, 180, 220)]

    def too_high(image, level):
        return 255 * (image > 250 * (level > 20) + level)

    exercise = Exercise("cut", lambda image, level: 255 * (image > level), levels, "Cut it.")
    assert "ignores-argument" not in causes(exercise, too_high)
