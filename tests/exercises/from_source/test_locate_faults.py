"""With the source to read, `check` marks the line at fault, and says nothing that does not fit the code."""
# ruff: noqa: E501 (one case a line)

import linecache

import pytest

import halftone_lab as hl
from halftone_lab.exercises.checking import check
from tests.exercises import right_answers as a
from tests.exercises.right_answers import define, edited, from_results


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    """The search then ends when its work is spent, however slow the machine."""
    monkeypatch.setattr(check, "_PATIENCE", 60)


def marks(finding):
    return [line.text[slice(*line.marked)] for line in finding.code if line.marked]


def said(result):
    return " ".join(finding.message for finding in result.findings)


# fmt: off
ONE_FAULT = [
    ("rmse", a.rmse_loops, ("    return", "        return"), "early-return", "return math.sqrt"),
    ("rmse", a.rmse_loops, ("(height * width)", "height * width"), "size-scale", "total / height * width"),
    ("convolve2d", a.convolve_loops, ("    return", "        return"), "early-return", "return result"),
    ("floyd_steinberg", a.floyd_loops, ("* 5 /", "* 4 /"), "diffusion-weights", "4"),
    ("floyd_steinberg", a.floyd_loops, (" and j > 0", ""), "edge-wraps", "i + 1"),
    ("floyd_steinberg", a.floyd_loops, ("old - new", "new - old"), "error-sign", "new - old"),
    ("floyd_steinberg", a.floyd_loops, ("image.astype(float)", "np.array(image, np.uint8)"), "narrow-type", "np.uint8"),
    ("floyd_steinberg", a.floyd_loops, ("if i + 1 < height and j > 0", "elif i + 1 < height and j > 0"), "diffusion-weights", "j > 0"),
    ("ordered_dither", a.dither_loops, ("i % rows, j % columns", "j % rows, i % columns"), "transposed", "j % rows"),
    ("error_diffusion", a.diffusion_loops, ("weights.shape[1] // 2", "1"), "kernel-size", "1"),
]
# fmt: on


@pytest.mark.parametrize(("name", "function", "edits", "cause", "marked"), ONE_FAULT)
def test_the_code_at_fault_is_marked_and_no_other(name, function, edits, cause, marked):
    (finding,) = hl.check(name, edited(function, *edits)).findings
    (text,) = marks(finding)
    assert (finding.cause, marked in text) == (cause, True), finding


def test_stacked_faults_get_a_line_each():
    edits = ("range(height)", "range(height - 1)", "> threshold", ">= threshold", "error = old - new", "error = int(old - new)")  # fmt: skip
    result = hl.check("floyd_steinberg", edited(a.floyd_loops, *edits))
    assert [marks(f) for f in result.findings] == [
        ["range(height - 1)"],
        ["old >= threshold"],
        ["int(old - new)"],
    ]


def test_the_example_of_a_wrapped_edge_has_two_columns_and_the_lessons_kernel():
    (finding,) = hl.check("error_diffusion", edited(a.diffusion_loops, "0 <= x", "x")).findings
    image, weights, _ = finding.example.arguments.values()
    assert (finding.cause, image.shape[1] > 1, (image % 10).any()) == ("edge-wraps", True, False)
    assert (16 * weights).tolist() == [[0, 0, 7], [3, 5, 1]]


def test_two_faults_in_one_expression_are_both_found():
    function = define("def f(image, level):\n    return image <= level")["f"]
    result = hl.check("threshold", function)
    assert {finding.cause for finding in result.findings} == {"boolean-output", "inverted"}
    assert all(marks(finding) == ["image <= level"] for finding in result.findings)


def test_a_table_above_the_function_is_searched_too():
    source = """WEIGHTS = np.array([0.299, 0.587, 0.114])
def f(original, halftone):
    return np.var((halftone - 255 * (original / 255) ** 2.2) @ WEIGHTS)"""
    scope = define(source)
    (finding,) = hl.check("luminance_noise", scope["f"]).findings
    assert (finding.cause, marks(finding)) == ("luma-weights", ["[0.299, 0.587, 0.114]"])
    assert scope["WEIGHTS"].tolist() == [0.299, 0.587, 0.114]


def test_scaling_by_the_pictures_own_range_is_named_with_or_without_source():
    function = define("def f(image, gamma):\n    return 255 * (image / image.max()) ** gamma")["f"]
    assert marks(hl.check("to_linear", function).findings[0]) == ["image.max()"]
    assert from_results("to_linear", function).findings[0].cause == "own-range"


def test_the_largest_index_is_not_taken_for_a_pictures_range():
    function = define("def f(index):\n    return 255 * (index + 0.5) / index.max()")["f"]
    (finding,) = hl.check("threshold_matrix", function).findings
    assert (finding.cause, "picture" in finding.message) == ("entry-count", False)


def test_converting_to_float_is_advised_only_where_it_would_help():
    function = define("def f(image, gamma):\n    return (255 * image / 255) ** gamma")["f"]
    assert "float" not in said(hl.check("to_linear", function))
    function = define("def f(image, amount):\n    image.astype(float)\n    return np.clip(image + amount, 0, 255)")["f"]  # fmt: skip
    assert marks(hl.check("brighten", function).findings[0]) == ["image.astype(float)"]


def test_the_array_that_should_hold_floats_is_marked_with_the_first_value_that_wraps():
    (finding,) = hl.check(
        "floyd_steinberg", edited(a.floyd_loops, "image.astype(float)", "image.copy()")
    ).findings
    assert marks(finding) == ["work = image.copy()", "old - new"]


def test_a_repair_may_not_write_to_the_input():
    function = edited(a.floyd_loops, "image.astype(float)", "np.array(image, float)", "old - new", "1.0 * image[i, j] - new")  # fmt: skip
    (finding,) = hl.check("floyd_steinberg", function).findings
    assert (finding.cause, "np.array" in finding.line) == ("error-from-original", False)


def test_edits_that_make_up_for_each_other_are_not_described_as_faults():
    source = """def f(size, variance):
    steps = np.arange(size) - size / 2
    bell = np.exp(-np.add.outer(steps**2, steps**2) / (2 * variance))
    return bell / (2 * np.pi * variance)"""
    result = hl.check("gaussian_kernel", define(source)["f"])
    assert [finding.cause for finding in result.findings] == ["off-center", "not-normalized"]
    assert "nearly 1" in result.findings[1].message


def test_an_undefined_number_is_not_taken_for_an_earlier_exercise():
    function = define("def f(image, amplitude):\n    return 255 * (image > threshold)")["f"]
    assert hl.check("noise_dither", function).findings[0].cause == "exception"
    function = define("def f(image, amplitude):\n    return threshold(image, 127)")["f"]
    assert hl.check("noise_dither", function).findings[0].cause == "needs-earlier"


def test_a_missing_step_is_named_by_its_kind():
    source = """def f(image, level):
    dots = np.zeros((len(image) + 2, image.shape[1] + 2))
    dots[1:-1, 1:-1] = 255 * (image > level)
    return dots"""
    assert "cutting the array back" in said(hl.check("threshold", define(source)["f"]))


def test_an_array_that_is_never_used_is_pointed_out(monkeypatch):
    monkeypatch.setattr("halftone_lab.exercises.from_source.repair_search._WORK", 0)
    source = "def f(a, b):\n    error = 1.0 * a - b\n    size = abs(error)\n    return error"
    result = hl.check("error_image", define(source)["f"])
    assert [(f.cause, marks(f)) for f in result.findings] == [
        ("no-absolute-value", []),
        ("unused", ["size = abs(error)"]),
    ]


@pytest.mark.parametrize(
    ("name", "source", "true", "false"),
    [
        ("threshold", "def f(image, level):\n    dots = 255 * (image > level)\n    return image", "`image`", "turn white"),
        ("bayer_index", "def f(n):\n    if n == 2:\n        return [[1, 2], [3, 0]]\n    m = 4 * f(n // 2)\n    return np.block([[m + 1, m + 2], [m + 3, m]])", "an array", "sign"),
        ("error_image", "def f(a, b):\n    out = np.empty(a.shape)\n    out[:] = abs(a - b)\n    return out", "Line 3 gives", "first differ"),
        ("threshold", "def f(image, level):\n    dots = 255 * (image > level)", "without returning", "neither stored"),
    ],
)  # fmt: skip
def test_an_accident_of_the_method_is_not_reported(name, source, true, false):
    message = said(hl.check(name, define(source)["f"]))
    assert (true in message, false in message) == (True, False), message


def test_the_innermost_edge_test_that_will_do_is_marked():
    nested = ("            if i + 1 < height and j + 1 < width:\n                work", "                if j < width:\n                    work")  # fmt: skip
    assert marks(hl.check("floyd_steinberg", edited(a.floyd_loops, *nested)).findings[0]) == ["j < width"]


def test_a_fault_that_only_an_edit_brings_is_not_reported():
    source = """def f(image):
    inks = 255.0 - image
    for i, j in np.ndindex(inks.shape[:2]):
        error = inks[i, j] - 255 * (inks[i, j] > 127)
        inks[i, j] = 255 * (inks[i, j] > 127)
        for down, right, share in (0, 1, 7), (1, -1, 3), (1, 0, 5), (1, 1, 1):
            if i + down < len(inks) and 0 <= j + right < inks.shape[1]:
                inks[i + down, j + right] = inks[i + down, j + right] + error * share / 16
    return inks"""
    result = hl.check("separable_diffusion", define(source)["f"])
    assert [finding.cause for finding in result.findings] == ["inks-returned"]


@pytest.mark.parametrize(
    ("name", "source", "words"),
    [
        ("to_linear", "def scaled(x):\n    x / 255\ndef f(image, gamma):\n    return 255 * scaled(image) ** gamma", "`scaled` has no `return`"),
        ("to_linear", "def f(image, gamma):\n    return (255 * (np.arange(256) / 255) ** gamma)[image]", "`image` holds floats"),
        ("threshold", "def f(image, level):\n    w, h = image.shape\n    return [[255 * (image[i, j] > level) for j in range(w)] for i in range(h)]", "height taken for a width"),
        ("dot_density", "def f(p, k):\n    r = len(k) // 2\n    return sum(w * np.roll(p, (i - r, j - r)) for (i, j), w in np.ndenumerate(k))", "no `axis`"),
    ],
)  # fmt: skip
def test_a_crash_or_a_flat_roll_is_read_from_the_code_and_its_values(name, source, words):
    assert words in said(hl.check(name, define(source)["f"]))


def test_the_first_wrong_value_is_traced_where_no_repair_is_found(monkeypatch):
    monkeypatch.setattr("halftone_lab.exercises.from_source.repair_search._WORK", 0)
    odd = ("error * 3 / 16", "error * 3 / 16 * (old < 60)")
    finding = hl.check("floyd_steinberg", edited(a.floyd_loops, *odd)).findings[0]
    assert "It lacks the share that pixel (1, 0) gets from (0, 1)" in finding.message


def test_the_score_needs_neither_source_nor_time(monkeypatch):
    def wrong():
        return edited(a.floyd_loops, "> threshold", ">= threshold", " and j > 0", "")

    located, unread = hl.check("floyd_steinberg", wrong()), wrong()
    del linecache.cache[unread.__code__.co_filename]
    blind = hl.check("floyd_steinberg", unread)
    monkeypatch.setattr(check, "_PATIENCE", 0)
    assert located.score == blind.score == hl.check("floyd_steinberg", wrong()).score
    assert blind.findings == from_results("floyd_steinberg", wrong()).findings
    assert (bool(located.findings[0].code), blind.findings[0].code) == (True, ())


def test_code_that_writes_a_file_is_not_run_with_edits(tmp_path):
    source = "def f(image, level):\n    open(path, 'a').close()\n    return 255 * (image >= level)"
    (finding,) = hl.check("threshold", define(source, path=tmp_path / "log")["f"]).findings
    assert (finding.cause, finding.code) == ("tie-rule", ())
