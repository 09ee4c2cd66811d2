import sys
from types import SimpleNamespace

import ipywidgets as widgets
import numpy as np
import pytest

import halftone_lab as hl
from halftone_lab.display.controls import Choice, Slider, Toggle, as_control
from halftone_lab.display.explorer import explorer
from halftone_lab.display.views import Note, Picture, Plot
from halftone_lab.fast.jit import jit
from halftone_lab.lessons.error_diffusion.stepper import step_through
from tests.display.moving import lesson_explorers, move_to_both_ends, parts_of, pictures_of

IMAGE = np.random.default_rng(0).integers(0, 256, (20, 30), dtype=np.uint8)


def explore_own_function():
    hl.explore(hl.noise_dither, hl.sample("gray"), amplitude=(0, 255), noise=["white", "blue"], seed=(0, 9))


EXPLORERS = [*lesson_explorers(), step_through, hl.playground, explore_own_function]


@pytest.mark.thorough
@pytest.mark.parametrize("function", EXPLORERS, ids=lambda function: function.__name__)
def test_every_control_of_every_explorer_goes_to_both_ends(opened, function):
    panel = opened(function)
    assert len(move_to_both_ends(panel)) > 1, "no control changes what is shown"
    assert not any(isinstance(part, Plot) for part in parts_of(panel)), "Matplotlib is slow: use a Graph"


def test_lesson_explorers_are_found():
    assert len({function.__module__ for function in EXPLORERS}) > 10


@pytest.mark.parametrize(
    "fault", [lambda a, b: 1 / a, lambda a, b: 1 / (9 - b), lambda a, b: 1 / (a + b - 18)]
)
def test_that_sweep_fails_on_an_error_at_either_end(opened, fault):
    panel = opened(explorer, lambda a, b: [Note(fault(a, b))], a=(0, 9), b=(0, 9))
    with pytest.raises(AssertionError, match="ZeroDivisionError"):
        move_to_both_ends(panel)


def test_exception_is_a_message_over_the_last_frame_until_it_passes(opened):
    def brittle(image, level):
        if level > 200:
            return {}["<b>"]
        return image > level

    panel = opened(hl.explore, brittle, IMAGE, level=(0, 255))
    panel.move(level=201)
    assert "KeyError: '<b>' (in `brittle`, line" in panel.sent[-1][0]["problem"]
    assert np.array_equal(pictures_of(panel)["Halftone"] > 0, IMAGE > 127)
    panel.move(level=10)
    assert not panel.sent[-1][0]["problem"]
    assert np.array_equal(pictures_of(panel)["Halftone"] > 0, IMAGE > 10)


def test_a_control_that_needs_a_new_loop_says_so_while_it_compiles(opened, monkeypatch):
    monkeypatch.setenv("HALFTONE_LAB_QUIET", "0")
    heard = []

    def render(fast):
        if fast:
            namespace = {"__name__": "toy"}
            exec("def one(): return 1", namespace)  # it has no file, so it cannot be in the cache
            jit(namespace["one"])()
            heard.append(panel.sent[-1][0]["notice"])
        return [Picture(IMAGE)]

    panel = opened(explorer, render, fast=False)
    panel.move(fast=True)
    assert "Compiling" in heard[0]
    assert panel.sent[-1][0]["status"] == ""


def test_on_colab_the_still_and_the_widget_are_one_output_that_names_its_manager(monkeypatch):
    sent, manager = [], SimpleNamespace(_installed_url="manager.js")
    colab = SimpleNamespace(enable_custom_widget_manager=lambda: None, _widgets=manager)
    for name in ("google.colab", "google.colab.output"):
        monkeypatch.setitem(sys.modules, name, colab)
    for module in ("output", "explorer"):
        kernel = SimpleNamespace(get_parent=dict)
        monkeypatch.setattr(f"halftone_lab.display.{module}.notebook_kernel", lambda kernel=kernel: kernel)
    monkeypatch.setattr("IPython.display.display", lambda data, raw, metadata: sent.append((data, metadata)))
    hl.explore(hl.threshold, IMAGE, level=(0, 255))
    [(data, metadata)], widget = sent, "application/vnd.jupyter.widget-view+json"
    assert {widget, "text/html", "image/png"} <= set(data)
    assert data["text/plain"].startswith('Picture "Original"')
    assert metadata[widget]["colab"]["custom_widget_manager"]["url"] == "manager.js"


def unwritten(image):
    raise NotImplementedError


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (unwritten, "This explorer needs your `unwritten`."),
        (lambda image: unwritten(image), "This explorer needs your `unwritten`."),
        (lambda image: None, "needs a return statement"),
        (lambda image: image.ravel(), "has shape (600,)"),
        (lambda image: image.T, "it has shape (30, 20) but the original has (20, 30)"),
        (lambda image: image // 128, "multiply by 255"),
    ],
)
def test_wrong_results_are_explained_in_the_still(outputs, function, message):
    hl.explore(function, IMAGE)
    assert message in outputs[0]["data"]["text/plain"]


def test_function_that_changes_its_input_cannot_spoil_the_next_frame(opened):
    def in_place(image, level):
        image[:] = (image > level) * 255
        return image

    mine = IMAGE.copy()
    panel = opened(hl.explore, in_place, mine, level=(0, 255))
    panel.move(level=30)
    assert np.array_equal(pictures_of(panel)["Halftone"] > 0, IMAGE > 30)
    assert np.array_equal(mine, IMAGE)


def test_strings_and_matrices_are_passed_on_and_defaults_are_kept(opened):
    def function(image, word, matrix, fixed, panels=3):
        return image * 0 + len(word) + matrix.sum() + fixed + panels

    given = {"word": "ab", "matrix": np.ones((2, 2)), "fixed": widgets.fixed(10), "panels": (0, 100)}
    assert pictures_of(opened(hl.explore, function, IMAGE, **given))["Halftone"][0, 0] == 2 + 4 + 10 + 3


@pytest.mark.parametrize(
    ("function", "controls", "message"),
    [
        (IMAGE, {}, "pass the function itself"),
        (hl.threshold, {"levle": (0, 9)}, "threshold takes image, level"),
        (lambda image, level: image, {}, "one control for each argument"),
        (hl.threshold, {"level": (9, 0)}, "low end first"),
        (hl.threshold, {"level": (0, 9, 0)}, "step of level"),
        (hl.threshold, {"level": []}, "no options"),
        (hl.threshold, {"level": object()}, "not a control"),
    ],
)
def test_mistaken_call_is_named(function, controls, message):
    with pytest.raises(ValueError, match=message):
        hl.explore(function, IMAGE, **controls)


@pytest.mark.parametrize(
    ("given", "control"),
    [
        ((0, 10, 2), Slider("x", 0, 10, 4, 2)),
        ((0.0, 1.0), Slider("x", 0, 1, 0.5, 0.01)),
        ((1, 3, 0.1), Slider("x", 1, 3, 2, 0.1)),
        (10, Slider("x", -10, 30, 10)),
        (True, Toggle("x", True)),
    ],
)
def test_shorthand_for_sliders_and_toggles(given, control):
    assert as_control("x", given) == control


@pytest.mark.parametrize("given", [{"a": 1, "b": 2}, [("a", 1), ("b", 2)], [1, 2], range(1, 3)])
def test_shorthand_for_menus(given):
    assert as_control("x", given).values == [1, 2]


def test_menu_can_hold_arrays(opened):
    menu = Choice("Tile", {"one": np.ones((2, 2)), "nine": np.full((2, 2), 9)}, np.full((2, 2), 9))
    panel = opened(explorer, lambda tile: [Note(tile.sum())], tile=menu)
    assert panel.views[0].text() == "36"
    panel.move(tile="one")
    assert panel.views[0].text() == "4.0"
