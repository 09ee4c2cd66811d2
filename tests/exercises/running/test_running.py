"""A student's function may do anything; `check` answers, and leaves the session as it found it."""

import builtins
import gc
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

import halftone_lab as hl
from halftone_lab.exercises.checking.card import MIME_TYPE
from halftone_lab.exercises.checking.check import examine
from halftone_lab.exercises.checking.registry import find_exercise
from tests.exercises import right_answers
from tests.exercises.right_answers import define

RIGHT = "return np.where(image > level, 255, 0)"
HASTY = replace(find_exercise("threshold"), seconds=0.15)


def threshold(*lines, before=""):
    body = "".join(f"    {line}\n" for line in lines)
    return define(f"{before}def threshold(image, level):\n{body}")["threshold"]


def first(function, name="threshold"):
    return hl.check(name, function).findings[0]


def test_an_exception_shows_the_students_own_line_and_not_the_librarys():
    finding = first(threshold("half = image / 2", "return np.stack([half, half[0]])"))
    assert finding.cause == "exception"
    assert "ValueError" in finding.message
    assert finding.line == "line 3, in threshold:  return np.stack([half, half[0]])"


def test_code_with_no_source_still_gets_a_line_number():
    scope = {}
    exec("def threshold(image, level):\n    return levle", scope)
    assert first(scope["threshold"]).line == "line 2, in threshold"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("exit()", "calls-exit"),
        ("import sys; sys.exit(3)", "calls-exit"),
        ("level = int(input('Level? '))", "asks-for-input"),
        ("raise KeyboardInterrupt", "exception"),
        ("return threshold(image, level)", "exception"),
        ("return np.zeros((10**6,) * 3)", "exception"),
        ("return hl.check('threshold', threshold)", "exception"),
        ("yield image", "wrong-type"),
        ("pass", "returns-none"),
        ("result = image > level; raise NotImplementedError", "unfinished"),
    ],
)
def test_nothing_escapes(line, cause):
    before = (sys.stdout, sys.stderr, builtins.input, builtins.exit, sys.breakpointhook)
    gc.disable()  # at the depth of an endless recursion, the finalizer of another test's garbage would fail
    try:
        assert first(threshold(line)).cause == cause
    finally:
        gc.enable()
    assert (sys.stdout, sys.stderr, builtins.input, builtins.exit, sys.breakpointhook) == before


def test_printing_and_warnings_are_swallowed(capsys, recwarn):
    function = threshold(
        "for tone in image.flat: print(tone)",
        "np.ones(1) / 0",
        "warnings.warn('!')",
        "breakpoint()",
        RIGHT,
        before="import warnings\n",
    )
    assert str(hl.check("threshold", function)) == "threshold: passed"
    assert capsys.readouterr() == ("", "")
    assert not recwarn


def test_what_is_not_the_function_is_named():
    assert first(127).cause == "not-a-function"
    assert "`(image)`" in first(lambda image: image).message
    assert hl.check("threshold", lambda picture, t=127, extra=None: 255 * (picture > t))


def test_misuse_of_check_is_an_error(monkeypatch):
    with pytest.raises(ValueError, match="did you mean 'floyd_steinberg'"):
        hl.check("floyd-steinberg", right_answers.floyd_loops)
    with pytest.raises(ValueError, match="name comes first"):
        hl.check(right_answers.rmse_loops, "rmse")
    monkeypatch.setenv("HALFTONE_LAB_SEED", "soon")
    with pytest.raises(ValueError, match="HALFTONE_LAB_SEED"):
        hl.check("rmse", right_answers.rmse_loops)


FIDELITY = """
def fidelity(original, halftone):
    f, g = (hl.convolve2d(to_linear(x, 2.2), hl.gaussian_kernel(7, 2)) for x in (original, halftone))
    return hl.rmse(255 * np.cbrt(f / 255), 255 * np.cbrt(g / 255))
"""


@pytest.mark.parametrize(
    ("earlier", "causes"),
    [
        ("def to_linear(image, gamma): raise NotImplementedError", ["needs-earlier"]),
        ("", ["needs-earlier"]),
        (
            "def to_linear(image, gamma): return 255 * (image / 255) ** (1 / gamma)",
            ["earlier-exercise"],
        ),
    ],
)
def test_a_fault_in_an_earlier_exercise_is_traced_to_it(earlier, causes):
    findings = hl.check("fidelity", define(earlier + FIDELITY)["fidelity"]).findings
    assert [finding.cause for finding in findings] == causes
    assert "`to_linear`" in findings[-1].message


@pytest.mark.parametrize(
    "lines",
    [
        ["while True: pass"],
        ["while True:", "    try: level += 1", "    except Exception: pass"],
        ["while True:", "    try: level += 1", "    except: pass"],
        ["while True: print(image)"],
    ],
)
def test_an_endless_loop_is_stopped_even_off_the_main_thread(lines):
    with ThreadPoolExecutor(1) as pool:
        (finding,) = pool.submit(examine, HASTY, threshold(*lines)).result().findings
    assert finding.cause == "timeout"
    assert "in threshold" in finding.line
    for worker in threading.enumerate():
        if worker.name == "halftone-lab check":
            worker.join(60)
            assert not worker.is_alive()


def test_a_function_that_waits_for_ever_is_given_up():
    release = threading.Event()
    (finding,) = examine(HASTY, lambda image, level: release.wait()).findings
    release.set()
    assert (finding.cause, "waiting" in finding.message) == ("timeout", True)


def test_time_without_the_processor_does_not_count():
    pauses = [0.3]  # twice the limit, as on a busy machine

    def function(image, level):
        time.sleep(pauses.pop() if pauses else 0)
        return 255 * (image > level)

    assert examine(HASTY, function)


def test_a_loop_that_fills_the_memory_is_stopped(monkeypatch):
    monkeypatch.setattr("halftone_lab.exercises.running.limits._MEMORY", 30e6)
    function = threshold(
        "kept = []",
        "for _ in range(2000): kept.append(np.ones(50_000)); time.sleep(0.001)",
        before="import time\n",
    )
    assert first(function).cause == "too-much-memory"


def test_probes_that_passed_before_a_timeout_keep_their_credit():
    result = examine(HASTY, threshold("while len(image) == 7: pass", RIGHT))
    assert (result.findings[0].cause, result.findings[0].example.arguments["image"].shape) == (
        "timeout",
        (7, 4),
    )
    assert 0 < result.score < 0.8


def test_checks_from_several_threads_keep_apart():
    functions = [right_answers.threshold_loops, threshold("print(1)")] * 3
    with ThreadPoolExecutor(6) as pool:
        assert [r.passed for r in pool.map(lambda f: hl.check("threshold", f), functions)] == [
            True,
            False,
        ] * 3


NUMBA = """
import numba

@numba.njit
def loop(tones, level):
    result = np.zeros(tones.shape)
    i = 0
    while i < len(tones):
        for j in range(tones.shape[1]):
            result[i, j] = 255 * (tones[i, j] > level)
        i += 1
    return result

def threshold(image, level):
    return loop(image.astype(float), float(level))
"""


def test_numba_compiles_outside_the_time_limit():
    assert examine(HASTY, define(NUMBA)["threshold"])


@pytest.mark.parametrize(
    ("old", "new", "cause"), [("i += 1", "i += 0", "timeout"), ("i < len", "i <= len", "exception")]
)
def test_numba_can_neither_hang_nor_write_past_the_edge(old, new, cause):
    assert examine(HASTY, define(NUMBA.replace(old, new))["threshold"]).findings[0].cause == cause


def test_in_a_notebook_the_panel_is_the_only_output():
    bodies = {
        "print(image); display(image); plt.imshow(image[:1, :1]) if level == 127 else 0; plt.show(); "
        + RIGHT: "passed",
        "exit()": "calls `exit`",
        "input()": "calls `input`",
        "while True: pass": "line 2, in threshold:  while True: pass",
        "return image[99]": "line 2, in threshold:  return image[99]",
    }
    setup = "import numpy as np, matplotlib.pyplot as plt, halftone_lab as hl"
    sources = [
        f"def threshold(image, level):\n    {body}\nhl.check('threshold', threshold)" for body in bodies
    ]
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(source) for source in (setup, *sources)]
    )
    NotebookClient(notebook, timeout=300, startup_timeout=300, kernel_name="python3").execute()
    for cell, words in zip(notebook.cells[1:], bodies.values(), strict=True):
        (output,) = cell.outputs
        assert words in output.data["text/plain"]
        assert output.data[MIME_TYPE]["exercise"] == "threshold"
        assert "hl-check" in output.data["text/html"]


def test_the_callers_floating_point_settings_do_not_matter():
    with np.errstate(all="raise"):
        assert hl.check("to_linear", right_answers.to_linear_logarithms)


def test_a_check_leaves_the_students_generator_where_it_was():
    scope = define(
        "rng = np.random.default_rng(5)\n"
        "def f(image, a): return 255 * (image + rng.uniform(-a, a, image.shape) > 127)"
    )
    assert hl.check("noise_dither", scope["f"])
    assert scope["rng"].random() == np.random.default_rng(5).random()
