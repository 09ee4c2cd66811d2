"""Working an explorer's controls as a browser would."""

import importlib
import inspect
import pkgutil

from halftone_lab import lessons
from halftone_lab.display.controls import Choice, Slider, describe_control
from halftone_lab.display.views import Picture


def lesson_explorers():
    for found in pkgutil.walk_packages(lessons.__path__, "halftone_lab.lessons."):
        module = importlib.import_module(found.name)
        for name, function in inspect.getmembers(module, inspect.isfunction):
            if name.startswith("explore_") and function.__module__ == module.__name__:
                yield function


def ends(control):
    """What the browser sends for the two ends of a control."""
    if isinstance(control, Choice):
        return 0, len(control.values) - 1
    return (control.low, control.high) if isinstance(control, Slider) else (False, True)


def move_to_both_ends(panel, names=None):
    """Take each control to each end alone, then all of them together. Return the distinct frames seen."""
    names, frames = list(panel.controls if names is None else names), set()

    def move(name, value):
        panel.receive({"changes": {name: value}}, [])
        assert not panel.problem, f"{panel.problem} at {panel.values}"
        frames.add(tuple(view.text() for view in panel.views))

    assert not panel.problem, panel.problem
    for name in names:
        if name in panel.controls:  # a menu may have taken it away
            start = describe_control(panel.controls[name], panel.values[name])["value"]
            for value in (*ends(panel.controls[name]), start):
                move(name, value)
    for end in (0, 1):
        for name in names:
            if name in panel.controls:
                move(name, ends(panel.controls[name])[end])
    return frames


def parts_of(panel):
    return [part for view in panel.views for part in view.parts()]


def pictures_of(panel):
    return {part.title: part.pixels for part in parts_of(panel) if isinstance(part, Picture)}
