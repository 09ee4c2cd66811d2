"""The checks of the labs' experiments, which return a dict of halftones."""

import numpy as np
import pytest

import halftone_lab as hl
from halftone_lab.exercises.catalog import lab_experiments
from halftone_lab.exercises.catalog.lab_noise import FEWEST_PIXELS, verify_random_entry
from halftone_lab.exercises.checking.registry import find_exercise
from tests.exercises.catalog.lab_notebook import answer, assert_named, assert_passes
from tests.exercises.right_answers import from_results

NAMES = [exercise.name for exercise in lab_experiments.EXERCISES]
LIBRARY_DITHER = (
    "ordered_dither(",
    "hl.ordered_dither(",
    "threshold_matrix(bayer_index",
    "hl.threshold_matrix(hl.bayer_index",
)

# Each case is (exercise, cause, words of the message, a text of the right answer, what replaces it).
WRONG = [
    ("five_halftones", "linearized", '"Threshold"', "threshold(image, 127)", "threshold(linear, 127)"),
    (
        "five_halftones",
        "no-linearization",
        '"Bayer 2", "Bayer 4" and "Bayer 8"',
        "ordered_dither(linear",
        "ordered_dither(image",
    ),
    (
        "five_halftones",
        "no-linearization",
        '"Floyd–Steinberg"',
        "floyd_steinberg(linear",
        "floyd_steinberg(image",
    ),
    ("five_halftones", "gamma-inverted", "1/2.2", "2.2", "1 / 2.2"),
    ("five_halftones", "rounded", "whole numbers", "2.2)", "2.2).astype(np.uint8)"),
    ("five_halftones", "threshold", "is 128", "(linear, 127)", "(linear, 128)"),
    ("five_halftones", "matrix-size", "size 8. It should have size 2", "bayer_index(size)", "bayer_index(8)"),
    (
        "five_halftones",
        "index-for-thresholds",
        "index matrix itself",
        "threshold_matrix(bayer_index(size))",
        "bayer_index(size)",
    ),
    ("five_halftones", "wrong-type", 'no entry for "Bayer 8"', "(2, 4, 8)", "(2, 4)"),
    ("five_halftones", "wrong-type", 'unexpected key "Bayer 16"', "(2, 4, 8)", "(2, 4, 8, 16)"),
    ("five_halftones", "wrong-type", 'should be "Threshold", "Bayer 2"', "Floyd–Steinberg", "FS"),
    (
        "five_halftones",
        "wrong-type",
        "where a dict is needed",
        "return halftones",
        "return list(halftones.values())",
    ),
    (
        "three_halftones",
        "threshold",
        '"Threshold" and "Floyd–Steinberg", your threshold is 127',
        "108",
        "127",
    ),
    (
        "three_halftones",
        "linearized",
        '"Floyd–Steinberg"',
        "floyd_steinberg(image",
        "floyd_steinberg(to_linear(image, 2.2)",
    ),
    ("three_halftones", "other-matrix", "has 15 in row 1, column 3", "2, 14]", "2, 15]"),
    (
        "three_halftones",
        "other-matrix",
        "`bayer_index`",
        "thresholds_from_one(index)",
        "threshold_matrix(bayer_index(4))",
    ),
    (
        "three_halftones",
        "one-based",
        "counts from 0. Here it counts from 1",
        "thresholds_from_one",
        "threshold_matrix",
    ),
    ("three_halftones", "transposed", '"Ordered dither"', "(index))", "(index.T))"),
    ("three_halftones", "wrong-entry", '"Ordered dither"', "[12, 8,", "[8, 12,"),
    (
        "six_halftones",
        "tie-rule",
        '"Threshold", a tone of exactly 127 turns black',
        "threshold_ge(",
        "hl.threshold(",
    ),
    (
        "six_halftones",
        "tie-rule",
        '"Floyd–Steinberg"',
        "floyd_steinberg_ge(image, 127)",
        "floyd_steinberg(image, 127)",
    ),
    (
        "six_halftones",
        "linearized",
        '"Bayer 2"',
        "ordered_dither(image",
        "ordered_dither(to_linear(image, 2.2)",
    ),
    ("six_halftones", "linearized", '"Noise"', "noise_dither(image", "noise_dither(to_linear(image, 2.2)"),
    ("six_halftones", "noise-range", '"Noise"', "128", "64"),
    ("six_halftones", "noise-range", '"Noise"', "128", "256"),
    ("six_halftones", "no-noise", '"Noise"', "noise_dither(", "threshold_ge("),
    (
        "six_halftones",
        "not-binary",
        '"Noise"',
        "noise_dither(image, 128)",
        "image + np.random.uniform(-128, 128, image.shape)",
    ),
    ("six_halftones", "wrong-type", 'no entry for "Noise"', ', "Noise": noise_dither(image, 128)', ""),
    ("six_halftones", "wrong-type", '"Noise" is None', "noise_dither(image, 128)", "None"),
    (
        "dither_comparison",
        "matrix-size",
        '"Bayer 32", you use the Bayer matrix of size 16',
        "bayer_index(size)",
        "bayer_index(min(size, 16))",
    ),
    ("dither_comparison", "threshold", "is 128", "127", "128"),
    ("dither_comparison", "tie-rule", "turns white", "threshold(image, 127)", "threshold_ge(image, 127)"),
    (
        "dither_comparison",
        "shared-noise",
        '"Random threshold"',
        "noise_dither(image, 128)",
        "threshold(image, np.random.uniform(0, 255, image.shape[1]))",
    ),
    ("kernel_comparison", "scan-order", "serpentine", "True", "False"),
    ("kernel_comparison", "diffusion-weights", '"Stucki", you divide the kernel by 48', "/ 42", "/ 48"),
    ("kernel_comparison", "diffusion-weights", '"Jarvis", your weights are not divided', " / 48", ""),
    (
        "kernel_comparison",
        "diffusion-weights",
        '"Jarvis", your kernel has 2 in row 2, column 4',
        "5, 3, 1]]) / 48",
        "5, 3, 2]]) / 48",
    ),
    ("kernel_comparison", "diffusion-weights", "reverse order", "[3, 5, 1]", "[1, 5, 3]"),
    ("kernel_comparison", "diffusion-weights", "row of zeros", "[[0, 0, 7]", "[[0, 0, 0], [0, 0, 7]"),
    ("kernel_comparison", "wrong-entry", '"Stucki"', "0, 8, 4]", "0, 4, 8]"),
    ("kernel_comparison", "wrong-order", 'belongs in "Stucki"', "weights, True", 'kernels["Stucki"], True'),
    ("kernel_comparison", "linearized", "linear light", "(image, weights", "(to_linear(image, 2.2), weights"),
    ("five_halftones", "zero-one-output", '"Threshold"', "threshold(image, 127)", "image > 127"),
    (
        "five_halftones",
        "wrong-type",
        "two entries",
        "return halftones",
        'return {**halftones, "bayer2": image}',
    ),
]


@pytest.mark.parametrize(("name", "cause", "words", "old", "new"), WRONG)
def test_a_mistake_is_named(name, cause, words, old, new):
    assert_named(name, cause, words, old, new)


@pytest.mark.parametrize(
    ("name", "old"), [("five_halftones", "(image, 2.2"), ("three_halftones", "(image, ")]
)
def test_the_notebooks_picture_in_place_of_the_parameter_is_named(name, old):
    function = answer(name, old, old.replace("image", "photo"))
    function.__globals__["photo"] = np.full((40, 50), 90)
    [finding] = from_results(name, function).findings
    assert finding.cause == "global-image"
    assert "`photo`" in finding.message and "parameter `image`" in finding.message


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        *((name, ()) for name in NAMES),
        ("five_halftones", (*LIBRARY_DITHER, "to_linear", "hl.to_linear", "threshold(", "hl.threshold(")),
        ("five_halftones", ("floyd_steinberg(linear, 127)", "hl.error_diffusion(linear)")),
        (
            "five_halftones",
            ("Floyd–Steinberg", "floyd-steinberg", "Bayer {", "BAYER_{", "(2, 4, 8)", "(8, 4, 2)"),
        ),
        ("five_halftones", ("threshold(image, 127)", "(255 * (image >= 128)).tolist()")),
        ("five_halftones", ("2.2)", "2.2).astype(np.float32)")),
        ("three_halftones", ("thresholds_from_one(index)", "hl.threshold_matrix(index - 1)")),
        ("three_halftones", ("floyd_steinberg(image, 108)", "hl.error_diffusion(image, threshold=108)")),
        ("six_halftones", (*LIBRARY_DITHER, "noise_dither", "hl.noise_dither")),
        ("six_halftones", ("threshold_ge(image, 127)", "hl.threshold(image, 126)")),
        (
            "six_halftones",
            (
                "noise_dither(image, 128)",
                "threshold_ge(image + np.random.randint(-128, 129, image.shape), 127)",
            ),
        ),
        ("dither_comparison", ("noise_dither(image, 128)", "hl.noise_dither(image, 128, seed=1)")),
        (
            "dither_comparison",
            ("noise_dither(image, 128)", "255 * (image > np.random.randint(0, 256, image.shape))"),
        ),
        (
            "kernel_comparison",
            ("error_diffusion(image, weights, True)", "hl.error_diffusion(image, weights, serpentine=True)"),
        ),
        ("kernel_comparison", ("[[0, 0, 7], [3, 5, 1]]", "[[0, 0, 0, 7, 0], [0, 3, 5, 1, 0], [0] * 5]")),
    ],
)
def test_right_answers_pass(name, changes):
    assert_passes(name, changes)


@pytest.mark.parametrize(
    ("name", "cause", "words", "old", "new"),
    [
        ("five_halftones", "earlier-exercise", "your `threshold_matrix`", "index + 0.5", "index + 1"),
        ("three_halftones", "earlier-exercise", "your `thresholds_from_one`", "index - 0.5", "index + 0.5"),
        ("six_halftones", "earlier-exercise", "your `noise_dither`", "-amplitude", "0"),
        ("six_halftones", "earlier-exercise", "your `threshold_ge`", "image >= level", "image > level"),
    ],
)
def test_a_wrong_helper_is_reported_as_such(name, cause, words, old, new):
    (finding,) = hl.check(name, answer(name, old, new)).findings
    assert finding.cause == cause
    assert words in finding.message


@pytest.mark.parametrize("call", ["hl.halftone(image)", "hl.compare(image, ['threshold'])"])
def test_the_library_may_not_run_the_experiment(call):
    function = answer("five_halftones", "floyd_steinberg(linear, 127)", call)
    assert from_results("five_halftones", function).findings[0].cause == "not-from-scratch"


def test_mistakes_in_different_entries_are_each_named():
    function = answer(
        "three_halftones", "threshold(image, 108)", "threshold(image, 100)", "(index))", "(index.T))"
    )
    first, second = from_results("three_halftones", function).findings
    assert first.message.startswith('In "Threshold", your threshold is 100.')
    assert second.message.startswith('In "Ordered dither", your index matrix is transposed')


def test_two_mistakes_in_one_entry_are_both_named():
    function = answer("five_halftones", "floyd_steinberg(linear, 127)", "floyd_steinberg(image, 128)")
    causes = [finding.cause for finding in from_results("five_halftones", function).findings]
    assert causes == ["no-linearization", "threshold"]


@pytest.mark.parametrize("name", NAMES)
def test_the_reference_has_the_keys_in_the_labs_order(name):
    image = np.full((2, 2), 90, dtype=np.uint8)
    assert list(find_exercise(name).reference(image)) == list(answer(name)(image))


@pytest.mark.parametrize("name", NAMES)
def test_the_probes_are_too_small_for_a_random_entry_to_be_kept(name):
    probes = find_exercise(name).probes(np.random.default_rng(0))
    assert max(probe.arguments[0].size for probe in probes) < FEWEST_PIXELS


@pytest.mark.parametrize("seeds", [1, pytest.param(20, marks=pytest.mark.thorough)])
@pytest.mark.parametrize("kernel", ["Floyd–Steinberg", "Jarvis", "Stucki"])
def test_a_weight_or_divisor_that_is_off_by_one_changes_some_dot(kernel, seeds):
    method = lab_experiments._EE569_KERNELS.methods[kernel]
    counts, divisor = method.counts, method.divisor
    slips = [counts / (divisor + step) for step in (-1, 1)]
    for place in np.argwhere(counts):
        for step in (-1, 1):
            typed = counts.copy()
            typed[tuple(place)] += step
            slips += [typed / divisor, typed / typed.sum()]
    diffuse = answer("kernel_comparison").__globals__["error_diffusion"]
    for seed in range(seeds):
        probes = find_exercise("kernel_comparison").probes(np.random.default_rng(seed))
        due = [(probe.arguments[0], method(probe.arguments[0])) for probe in probes]
        for weights in slips:
            assert any((diffuse(image, weights, True) != dots).any() for image, dots in due), (seed, weights)


@pytest.mark.thorough
@pytest.mark.parametrize("name", NAMES)
def test_every_known_variant_changes_some_dot_under_every_seed(name):
    experiment = find_exercise(name).probes.__self__
    for seed in range(5):
        images = [probe.arguments[0] for probe in experiment.probes(np.random.default_rng(seed))]
        for method in experiment.methods.values():
            due = [(image, method(image)) for image in images]
            for variant, finding in (*method.tone_variants(), *method.variants()):
                if finding.cause == "tie-rule" and method.gamma != 1:
                    continue  # no whole tone is exactly 127 in linear light
                assert any((variant(image) != dots).any() for image, dots in due), (seed, finding)


def test_right_noise_is_never_rejected():
    rng = np.random.default_rng(0)

    def call(image):
        return {"Noise": 255 * (image + rng.uniform(-128, 128, image.shape) >= 127)}

    assert not [finding for _ in range(1000) for finding in verify_random_entry("Noise", call)]
