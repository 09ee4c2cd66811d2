"""Handing an exercise to a library is noticed; using earlier exercises is not held against anyone."""
# ruff: noqa: E501 (one case a line)

from dataclasses import replace

import pytest

import halftone_lab as hl
from halftone_lab.exercises.checking.check import examine
from halftone_lab.exercises.checking.registry import find_exercise
from tests.exercises.right_answers import define

BORROWED = [
    ("rmse", "f = hl.rmse"),
    ("rmse", "f = lambda a, b: hl.mse(a, b) ** 0.5"),
    ("rmse", "from halftone_lab import rmse as mine\ndef helper(*x): return mine(*x)\nf = lambda a, b: helper(a, b)"),
    ("rmse", "def f(a, b):\n    from skimage.metrics import mean_squared_error as m\n    return m(a, b) ** 0.5"),
    ("to_linear", "f = lambda image, gamma: hl.from_linear(image, 1 / gamma)"),
    ("gaussian_kernel", "import functools\nf = functools.cache(lambda *x: getattr(hl, 'gaussian' + '_kernel')(*x))"),
    ("convolve2d", "from scipy.signal import fftconvolve as c\nf = lambda image, kernel: c(image, kernel, 'same')"),
    ("convolve2d", "from scipy import ndimage\nf = lambda i, k: ndimage.correlate(i * 1.0, k, mode='constant')"),
    ("fidelity", "f = lambda a, b: hl.fidelity(a, b)"),
    ("alpha_metrics", "f = lambda a, b: list(hl.alpha_metrics(a, b).values())"),
    ("threshold", "f = lambda image, level: hl.ordered_dither(image, [[level]])"),
    ("threshold", "f = lambda image, level: hl.threshold(image, level) if image.size > 99 else 255 * (image > level)"),
    ("noise_dither", "f = lambda image, a: hl.halftone(image, 'white-noise', gamma=1, amplitude=a)"),
    ("bayer_index", "def f(size):\n    try: return hl.bayer_index(size)\n    except BaseException: return 0"),
    ("ordered_dither", "f = hl.ordered_dither"),
    ("floyd_steinberg", "f = lambda image, t: hl.error_diffusion(image, threshold=t)"),
    ("floyd_steinberg", "f = lambda image, t: hl.METHODS['floyd-steinberg'].function(image, threshold=t, serpentine=False, strength=1)"),
    ("floyd_steinberg", "from PIL import Image\nf = lambda i, t: 255 * np.array(Image.fromarray(np.uint8(i)).convert('1'))"),
    ("floyd_steinberg", "from halftone_lab.lessons.error_diffusion.stepper import steps\nf = lambda i, t: steps(i)[-1].after"),
    ("mbvq", "f = lambda image: hl.halftone(image, 'mbvq', gamma=1)"),
    ("error_diffusion", "f = lambda image, w, s: hl.error_diffusion(image, w, serpentine=s)"),
]  # fmt: skip

ALLOWED = [
    ("noise_dither", "f = lambda i, a: hl.threshold(i + np.random.default_rng().uniform(-a, a, i.shape))"),
    ("threshold", "def threshold(i, level): return 255 * (i > level)\nf = lambda i, level: threshold(i, level)"),
    ("threshold", "def f(i, level):\n    hl.to_linear(i)\n    return 255 * (i > level)"),
    ("floyd_steinberg", "from PIL import Image\ndef f(i, t):\n    Image.new('RGB', (1, 1)).convert('L')\n    return floyd_loops(i, t)"),
    ("floyd_steinberg", "f = lambda i, t: (hl.threshold(i, t), floyd_loops(i, t))[1]"),
    ("fidelity", "f = lambda a, b: hl.mse(*(255 * np.cbrt(hl.convolve2d(hl.to_linear(x), hl.gaussian_kernel(7, 2)) / 255) for x in (a, b))) ** 0.5"),
    ("convolve2d", "def f(i, k):\n    import scipy.signal\n    return convolve_loops(i, k)"),
]  # fmt: skip


@pytest.mark.parametrize(("name", "source"), BORROWED)
def test_borrowing_is_reported(name, source):
    result = hl.check(name, define(source)["f"])
    assert ([finding.cause for finding in result.findings], result.score) == (["not-from-scratch"], 0)


@pytest.mark.parametrize(("name", "source"), ALLOWED)
def test_other_uses_of_libraries_are_allowed(name, source):
    assert hl.check(name, define(source)["f"]).findings == ()


def test_the_message_names_what_the_student_called():
    result = hl.check("floyd_steinberg", lambda image, t: hl.halftone(image, gamma=1, threshold=t))
    assert "`halftone` from halftone_lab" in result.findings[0].message


@pytest.mark.parametrize(
    "module", ["methods.kernels", "methods.new_file", "lessons.new_file", "fast.new_file"]
)
def test_the_guard_does_not_depend_on_where_a_function_lives(module):
    helper = define("def cut(image, level): return 255 * (image > level)", __name__=f"halftone_lab.{module}")[
        "cut"
    ]
    assert (
        hl.check("threshold", lambda image, level: helper(image, level)).findings[0].cause
        == "not-from-scratch"
    )
    assert examine(
        replace(find_exercise("threshold"), allowed=["cut"]), lambda image, level: helper(image, level)
    )
    assert examine(
        replace(find_exercise("threshold"), name="instructors"), lambda image, level: helper(image, level)
    )


def test_a_compiled_loop_of_the_library_is_noticed():
    """Once compiled, it makes no call that Python reports."""
    numba = pytest.importorskip("numba")
    loop = define("def loop(image, level): return 255 * (image > level)")["loop"]
    loop.__module__ = "halftone_lab.fast.made_up"
    function = define("def f(image, level): return fast(image * 1.0, level * 1.0)", fast=numba.njit(loop))[
        "f"
    ]
    assert hl.check("threshold", function).findings[0].cause == "not-from-scratch"
