"""Small changes to the solutions in solutions/, and what `check` makes of them.

Whether a mutant behaves differently is judged without the checker's verdict or its comparison: the mutant
and the solution run side by side on other inputs, and their raw results are compared.
"""

import ast
import copy
import random
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from halftone_lab.course.editions.release import ready_labs
from halftone_lab.course.editions.sections import sources
from halftone_lab.exercises.checking.check import examine
from halftone_lab.exercises.checking.registry import find_exercise
from halftone_lab.exercises.running.limits import StopWorker, WorkerState, supervise
from halftone_lab.exercises.running.silence import listen, quiet
from halftone_lab.exercises.values import WrongType
from tests.exercises.mutant_inputs import WITNESSES, general_witnesses

VAGUE = {"mismatch"}
CRASHES = {"exception", "timeout", "too-much-memory"}
SECONDS = 0.5  # an endless mutant need not be given as long as a student

_OPERATORS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult, ast.FloorDiv],
    ast.FloorDiv: [ast.Mult],
    ast.Mod: [ast.FloorDiv],
    ast.Pow: [ast.Mult],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
}
_COMPARISONS = {
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.Lt],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.Gt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
}
_OPPOSITES = {"min": "max", "argmin": "argmax", "minimum": "maximum"}
_OPPOSITES |= {high: low for low, high in _OPPOSITES.items()}


@dataclass(frozen=True)
class Solution:
    name: str
    source: str
    before: tuple[str, ...]  # the setup cells and earlier exercises of its notebook

    def define(self, source=None):
        scope = dict(_scope(self.before))
        exec(compile(source or self.source, f"<{self.name}>", "exec"), scope)
        return scope[self.name]


@dataclass(frozen=True)
class Verdict:
    change: str
    differs: bool  # from the solution, on some witness
    passed: bool
    cause: str
    message: str

    @property
    def escaped(self):
        return self.differs and self.passed


def code_cells(notebook):
    return [(c.id, c.metadata.get("tags", []), c.source) for c in notebook.cells if c.cell_type == "code"]


@cache
def solved_notebooks():
    """The lessons, and then the ready labs, which share many exercises with them."""
    return [*(source.notebook for source in sources().values() if source.is_lesson), *ready_labs().values()]


@cache
def solutions():
    found = {}
    for notebook in solved_notebooks():
        before = []
        for cell, tags, source in code_cells(notebook):
            if cell.startswith("exercise-"):
                name = cell.removeprefix("exercise-")
                found.setdefault(name, Solution(name, source, tuple(before)))
            if cell.startswith("exercise-") or "setup" in tags:
                before.append(source)
    return found


@cache
def _scope(cells):
    if not cells:
        return {"__name__": "__main__"}
    scope = dict(_scope(cells[:-1]))
    with redirect_stdout(None):  # a setup cell may show something
        exec("\n".join(line for line in cells[-1].splitlines() if not line.startswith("%")), scope)
    return scope


def mutants(source):
    """Every (description, source) with one constant, sign, comparison or loop bound changed."""
    tree = ast.parse(source)
    fixed = {id(node) for f in ast.walk(tree) if isinstance(f, ast.arguments) for node in ast.walk(f)}
    made = {}
    for n, node in enumerate(ast.walk(tree)):
        for changed in () if id(node) in fixed else _changes(node):
            other = copy.deepcopy(tree)
            target = list(ast.walk(other))[n]
            target.__class__, target.__dict__ = changed.__class__, changed.__dict__
            text = ast.unparse(ast.fix_missing_locations(other))
            before, after = (ast.unparse(part)[:70] for part in (node, changed))
            made.setdefault(text, f"line {node.lineno}:{node.col_offset}: {before} -> {after}")
    made.pop(ast.unparse(tree), None)
    return [(description, text) for text, description in made.items()]


def _changes(node):
    def but(**fields):
        other = copy.copy(node)
        vars(other).update(fields)
        return other

    def plus(value, amount):
        return ast.BinOp(value, ast.Add() if amount > 0 else ast.Sub(), ast.Constant(abs(amount)))

    if isinstance(node, ast.Constant) and isinstance(node.value, bool):
        yield but(value=not node.value)
    elif isinstance(node, ast.Constant) and isinstance(node.value, int):
        yield but(value=node.value + 1)
        yield but(value=node.value - 1)
    elif isinstance(node, ast.Constant) and isinstance(node.value, float):
        yield from (
            but(value=round(v, 9)) for v in ((node.value * 1.1, node.value / 2) if node.value else (1.0,))
        )
    elif isinstance(node, ast.BinOp | ast.AugAssign | ast.BoolOp):
        yield from (but(op=op()) for op in _OPERATORS.get(type(node.op), ()))
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.Not | ast.Invert):
        yield copy.copy(node.operand)
    elif isinstance(node, ast.Compare):
        for n, op in enumerate(node.ops):
            yield from (
                but(ops=[*node.ops[:n], new(), *node.ops[n + 1 :]]) for new in _COMPARISONS.get(type(op), ())
            )
    elif isinstance(node, ast.Attribute) and node.attr in _OPPOSITES:
        yield but(attr=_OPPOSITES[node.attr])
    elif isinstance(node, ast.Call) and ast.unparse(node.func) in ("range", "np.arange") and node.args:
        start, stop, *step = node.args if len(node.args) > 1 else (ast.Constant(0), *node.args)
        for bounds in ((plus(start, 1), stop), (start, plus(stop, -1)), (start, plus(stop, 1))):
            yield but(args=[*bounds, *step])


def judge(solution, count=None):
    """The verdicts on all the mutants of a solution, or on a seeded sample of `count`."""
    exercise = replace(find_exercise(solution.name), seconds=SECONDS)
    changes = mutants(solution.source)
    if count is not None and count < len(changes):
        changes = random.Random(solution.name).sample(changes, count)
    verdicts = []
    for change, source in changes:
        try:
            function = solution.define(source)
        except Exception:
            continue  # the cell itself fails, so there is no function to check
        result = examine(exercise, function, locate=False)
        cause, message = (
            (result.findings[0].cause, result.findings[0].message) if result.findings else ("", "")
        )
        differs = cause in CRASHES or behaves_differently(solution, function)
        verdicts.append(Verdict(change, differs, result.passed, cause, message))
    return verdicts


@cache
def _witnessed(solution):
    """Inputs, each with what the solution gives."""
    exercise, function = find_exercise(solution.name), solution.define()
    rng = np.random.default_rng(20260)
    inputs = WITNESSES[solution.name](rng) if solution.name in WITNESSES else general_witnesses(exercise, rng)
    cases = [(arguments, _run(function, arguments)) for arguments in inputs]
    return [(arguments, result) for arguments, result in cases if result is not None]


def behaves_differently(solution, function):
    exercise, cases, watch, seen = (
        find_exercise(solution.name),
        _witnessed(solution),
        WorkerState(inside=True),
        [],
    )

    def is_allowed(arguments, result):
        """Whether the exercise leaves this choice open."""
        others = (
            _run(lambda *a, c=c: (c.function or exercise.reference)(*a, **c.options), arguments)
            for c in exercise.conventions
        )
        accepted = result is not None and exercise.accept and exercise.accept(arguments, result)
        return accepted or any(_equal(result, other) for other in others)

    def compare():
        listen()
        for arguments, expected in cases:
            watch.call += 1
            result = _run(function, arguments)
            if exercise.tidy and result is not None:
                expected = exercise.tidy(expected)
                try:
                    result = exercise.tidy(result)
                except WrongType:  # such as a dict with other keys
                    result = None
            same = _alike(result, expected) if exercise.random else _equal(result, expected)
            if not (same or is_allowed(arguments, result)):
                seen.append(arguments)
                return

    with quiet():
        return bool(supervise(compare, watch, 10 * SECONDS) or seen)


def _run(function, arguments):
    try:
        with np.errstate(all="ignore"):
            return function(*copy.deepcopy(arguments))
    except StopWorker:
        raise
    except Exception:
        return None


def _equal(ours, theirs):
    """Equal to one part in ten thousand of the largest value."""
    if isinstance(ours, Mapping):
        ours = list(ours.values())
    if isinstance(theirs, Mapping):
        theirs = list(theirs.values())
    if isinstance(theirs, list | tuple):
        return (
            isinstance(ours, list | tuple | np.ndarray)
            and len(ours) == len(theirs)
            and all(map(_equal, ours, theirs))
        )
    if ours is None or theirs is None or isinstance(theirs, str | set | frozenset):
        return ours == theirs if isinstance(ours, str | set | frozenset) else False
    try:
        ours, theirs = np.asarray(ours, dtype=float), np.asarray(theirs, dtype=float)
    except (TypeError, ValueError):
        return False
    slack = 1e-6 + 1e-4 * np.abs(theirs).max(initial=0, where=np.isfinite(theirs))
    return ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=0, atol=slack, equal_nan=True)


def _alike(ours, theirs):
    """Random results on a large input: the same values, and means within six standard errors."""
    if np.shape(ours) != np.shape(theirs) or not set(np.unique(ours)) <= {0, 255}:
        return False
    return abs(np.mean(ours) - np.mean(theirs)) <= 6 * np.sqrt(
        (np.var(ours) + np.var(theirs)) / np.size(ours)
    )
