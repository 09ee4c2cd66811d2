"""What programs, notebooks and scripts may rely on. `promised.txt` lists it, and only ever gains lines.

`python -m tests.test_promises` adds to it all that is newly offered.
"""

import inspect
import re
from importlib import import_module
from pathlib import Path

import click

import halftone_lab as hl
from halftone_lab import exercises as authoring
from halftone_lab.cli import COMMANDS
from halftone_lab.course.editions.lesson_files import exercises_in, read_notebook
from halftone_lab.course.editions.recipe import ready_recipes
from halftone_lab.course.editions.sections import all_sections, sources
from halftone_lab.exercises import inputs
from halftone_lab.exercises.checking.registry import find_exercise
from halftone_lab.exercises.samples.load import load_exercises
from halftone_lab.files.atomic import write_file
from halftone_lab.files.bundled import NOTEBOOKS
from halftone_lab.methods.gain import linear_gain

LIST = Path(__file__).with_name("promised.txt")
PROMISED = set(LIST.read_text(encoding="utf-8").splitlines())


def signature(name, thing):
    """A line for the name, and one for each parameter with its place, so that more can be added later."""
    yield name
    if callable(thing):
        for place, p in enumerate(inspect.signature(thing).parameters.values()):
            optional = "" if p.default is p.empty else "?"
            yield f"{name} {'*' if p.kind >= p.KEYWORD_ONLY else place}:{p.name}{optional}"


def library():
    for module in hl, authoring:
        for name in module.__all__:
            yield from signature(f"{module.__name__}.{name}", getattr(module, name))
    for name in "SHAPES", "tones", "dots", "ramp":
        yield from signature(f"{inputs.__name__}.{name}", getattr(inputs, name))
    yield from signature("halftone_lab.methods.gain.linear_gain", linear_gain)  # the manual imports it
    # Students' copies of an instructor's extra_exercises.py import this.
    yield from signature("halftone_lab.exercises.samples.load.load_exercises", load_exercises)
    for method in hl.METHODS.values():
        yield f"method {method.name}"
        yield from (f"method {method.name} {option.name}={option.default}" for option in method.options)


def commands():
    for name in COMMANDS:
        for place, p in enumerate(import_module(f"halftone_lab.cli.{name}").command.params):
            words = [*p.opts, *p.secondary_opts] if isinstance(p, click.Option) else [f"{place}:{p.name}"]
            yield from (f"command {name} {word}" for word in words)


def course():
    drawings = set(re.findall(r"^lessons\.(\w+)\.(\w+)$", "\n".join(PROMISED), re.MULTILINE))
    for path in sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("labs/*.ipynb")]):
        notebook = read_notebook(path)
        yield from (f"cell {path.stem} {cell.id}" for cell in notebook.cells if "nbgrader" in cell.metadata)
        yield from (f"exercise {n}({', '.join(find_exercise(n).parameters)})" for n in exercises_in(notebook))
        text = "\n".join(cell.source for cell in notebook.cells)
        for module, alias in re.findall(r"from halftone_lab.lessons import (\w+) as (\w+)", text):
            drawings |= {(module, name) for name in re.findall(rf"\b{alias}\.(\w+)", text)}
    for source in sources().values():  # a notebook that a recipe builds may call these too
        stand_ins = " ".join(source.stand_ins.values())
        drawings |= {(source.topic, name) for name in re.findall(r"\blesson\.(\w+)", stand_ins)}
    for module, name in drawings:  # an old notebook still calls what a new one has dropped
        yield from signature(
            f"lessons.{module}.{name}", getattr(import_module(f"halftone_lab.lessons.{module}"), name)
        )


def recipes():
    """An instructor's recipe names these."""
    yield from (f"section {name}" for name in all_sections())
    yield from (f"recipe {name}" for name in ready_recipes())


def offered():
    return {*library(), *commands(), *course(), *recipes()}


def test_every_promise_is_kept():
    assert sorted(PROMISED - offered()) == []


def test_nothing_is_offered_by_accident():
    assert sorted(offered() - PROMISED) == [], "to support these for good: python -m tests.test_promises"


if __name__ == "__main__":
    new = "".join(f"{line}\n" for line in sorted(offered() - PROMISED))
    write_file(LIST, LIST.read_text(encoding="utf-8") + new)
    print(new or "Nothing is new.")
