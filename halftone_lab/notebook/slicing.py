"""Select the statements that one exercise needs, wherever they are in the notebook (program slicing).

The grader runs only these statements. Demonstrations, explorers, check cells and experiments define nothing
that the student's function uses, so they are skipped: they take no time, and an error in them costs no
points.
"""

import builtins
import re
import sys
from collections import defaultdict
from collections.abc import Sequence, Set
from dataclasses import dataclass, field
from functools import lru_cache

from halftone_lab.notebook.cells import Cell
from halftone_lab.notebook.handout import Handout
from halftone_lab.notebook.statements import ARGUMENTS, Statement, split

MAX_VERSIONS = 4  # how many of the latest definitions of one function are tried
LIBRARIES = {*sys.stdlib_module_names, "halftone_lab", "matplotlib", "numba", "numpy", "PIL", "scipy"}
_LOOKUPS = {"eval", "globals", "vars"}  # these can read variables that the source does not name


@dataclass(frozen=True)
class BrokenCell:
    """A cell that has a syntax error."""

    source: str
    message: str


@dataclass
class Program:
    """The code of one student's notebook."""

    statements: list[Statement] = field(default_factory=list)
    given: tuple[Statement, ...] = ()  # the handout's statements, used if the student deleted one
    checks: dict[str, int] = field(default_factory=dict)  # exercise -> index of the last cell that checks it
    broken: dict[str, BrokenCell] = field(default_factory=dict)  # by the name of a function in the cell
    repairs: list[str] = field(default_factory=list)  # notes on problems that were worked around


def read_program(cells: Sequence[Cell], handout: Handout) -> Program:
    """Parse every cell that holds code."""
    program = Program(given=_given(handout))
    for index, cell in enumerate(cells):
        defined = re.findall(r"(?m)^\s*def\s+(\w+)", cell.source)
        homes = [name for name in handout.exercises if f"exercise-{name}" in cell.ids]
        if (cell.kind != "code" and not homes) or "colab" in (handout.original(cell) or cell).tags:
            continue
        try:
            program.statements += split(cell.source, index)
        except SyntaxError as error:
            where = f"line {error.lineno} of cell {index + 1}" if error.lineno else f"cell {index + 1}"
            broken = BrokenCell(cell.source, f"Python cannot read {where}: {error.msg}.")
            program.broken |= dict.fromkeys(defined + homes, broken)
            continue
        if cell.kind != "code":
            program.repairs.append(f"The cell of `{homes[0]}` had been turned into text; it was run as code.")
        for name in re.findall(r"(?m)^[^#\n]*\bcheck\(\s*[\"'](\w+)", cell.source):
            program.checks[name] = index
    return program


@lru_cache(maxsize=64)
def _given(handout: Handout) -> tuple[Statement, ...]:
    """Return the handout's statements, except the ones that define the exercises' functions."""
    statements = []
    for cell in handout.cells:
        if cell.kind == "code" and "colab" not in cell.tags:
            try:
                statements += split(cell.source, -1)
            except SyntaxError:
                continue  # a lesson may show a mistake on purpose
    return tuple(each for each in statements if not each.binds & set(handout.exercises))


def versions(program: Program, name: str) -> list[Statement]:
    """Return the student's distinct definitions of `name`, the last one first, without the empty stub."""
    distinct: dict[str, Statement] = {}
    for statement in reversed(program.statements):
        if name in statement.binds and not statement.stub:
            distinct.setdefault(statement.canonical, statement)
    found = list(distinct.values())
    # If there are too many to try, the one that the student last checked must be among those tried.
    checked = [each for each in found if each.cell <= program.checks.get(name, -1)][:1]
    return [each for index, each in enumerate(found) if index < MAX_VERSIONS or each in checked]


def plans(program: Program, name: str, best: dict[str, Statement]) -> list[tuple[int, list[Statement]]]:
    """Return the plans to try for exercise `name`, each as (index into `versions`, statements to run).

    `best` maps each earlier exercise to its definition that passed. A notebook does not record the order in
    which its cells were run, so each version gets up to three plans. The first uses the code up to the
    exercise's check cell, and later code only for names that it lacks. The second uses all of the student's
    code in later cells. The third does not let a later cell replace a name that exists anyway, such as `abs`.
    """
    found: list[tuple[int, list[Statement]]] = []
    choices: list[Statement | None] = [*versions(program, name)]
    for index, version in enumerate(choices or [None]):
        for options in ({}, {"at_end": True}, {"keep_existing": True}):
            if (plan := (index, needed(program, name, version, best, **options))) not in found:
                found.append(plan)
    return found


def needed(
    program: Program,
    name: str,
    version: Statement | None,
    best: dict[str, Statement],
    *,
    at_end: bool = False,
    keep_existing: bool = False,
) -> list[Statement]:
    """Return the statements, in order, that define `name` as `version` along with everything that it uses.

    Starting from `name`, this repeatedly adds the statements that assign or modify a needed name, and then
    treats the names that they read as needed. With `at_end`, the student's statements after the exercise's
    check cell are included too. With `keep_existing`, none of those is included for a name that exists
    without it: a built-in one, one that the lesson defines, or one that `import *` may have brought.
    """
    pool = _candidates(program, {**best, name: version}, name, at_end)
    # `stock` identifies the lesson's own statements, and `horizon` is the cell where the exercise ends.
    stock = {each.canonical for each in program.given}
    changes = _changes(pool, program.given, stock, {name, *program.checks})
    horizon = max(version.cell, program.checks.get(name, 0)) if version else float("inf")
    # A statement outside `timely` is used for a name only if no statement in `timely` assigns that name.
    timely = {each for each in pool if each.cell <= horizon or (at_end and each.canonical not in stock)}
    if keep_existing:
        pool = _without_late_rebinding(pool, timely, program.given)
    chosen = {each for each in pool if each.opaque or (each.setting and each in timely)}
    waiting = {name}.union(*(each.reads for each in chosen))
    seen: set[str] = set()
    while waiting:
        wanted = waiting.pop()
        seen.add(wanted)
        if wanted in _LOOKUPS:
            found = [each for each in pool if each.binds and each.canonical not in stock]
        else:
            found = [each for each in pool if wanted in each.binds or wanted in changes[each]]
            if any(wanted in each.binds for each in timely):
                found = [each for each in found if each in timely or _adds_submodule(each, wanted)]
            elif not any(wanted in each.binds for each in found):
                found += [each for each in program.given if wanted in each.binds][:1]
        chosen.update(found)
        waiting |= set().union(*(each.reads for each in found)) - seen
    return _in_order([each for each in (*program.given, *pool) if each in chosen])


def _without_late_rebinding(
    pool: list[Statement], timely: set[Statement], given: tuple[Statement, ...]
) -> list[Statement]:
    """Leave out the statements that are not `timely`, and that assign a name which may exist without them."""
    existing = set(dir(builtins)).union(*(each.binds for each in given))
    imports_unknown_names = any(each.imports and each.opaque for each in timely)

    def rebinds(statement: Statement) -> bool:
        if statement.imports:
            return bool(statement.binds.intersection(dir(builtins)))
        is_variable = bool(statement.binds) and not _defines(statement)
        return bool(statement.binds & existing) or (imports_unknown_names and is_variable)

    return [each for each in pool if each in timely or not rebinds(each)]


def _adds_submodule(statement: Statement, package: str) -> bool:
    return statement.canonical.startswith(f"import {package}.")


def _candidates(
    program: Program, best: dict[str, Statement | None], judged: str, strict: bool
) -> list[Statement]:
    """Return the statements that may be run for the exercise `judged`.

    Statements that would overwrite a definition in `best` are left out, and so are stubs that would hide real
    work. Unless `strict` is set, an earlier exercise's function may still be replaced by an assignment or an
    import.
    """
    real = {name for each in program.statements if not each.stub for name in each.binds} | {judged}
    pool, passed = [], set[str]()
    for each in program.statements:
        # A student may have replaced an earlier exercise's function with the library's, which is faster.
        replaces = each.binds & (passed if strict or _defines(each) else passed & {judged})
        if each is best[judged] or not (replaces or (each.stub and each.binds & real)):
            pool.append(each)
        passed |= {name for name in each.binds if best.get(name) is each}
    return pool


def _defines(statement: Statement) -> bool:
    """Return whether the statement is a `def` or a decorated definition."""
    return statement.canonical.startswith(("def ", "@"))


def _changes(
    pool: list[Statement], given: tuple[Statement, ...], stock: set[str], exercises: set[str]
) -> dict[Statement, set[str]]:
    """Return, for each statement, the names of the objects that it may modify in place.

    It may modify them directly, by calling a function, or through an alias.
    """
    # A call such as np.unique(x) does not modify the library. The student's own modules are not in this set,
    # because a call may be needed to set one up.
    imports = (each for each in (*pool, *given) if each.imports)
    modules = {
        name for each in imports if re.split(r"\W", each.canonical)[1] in LIBRARIES for name in each.binds
    }
    functions = exercises | {name for each in pool if _defines(each) for name in each.binds}
    functions |= set(dir(builtins)).difference(*(each.binds for each in pool))
    uses: dict[str, set[str]] = defaultdict(set)  # name -> the names that its value was computed from
    effects: dict[str, set[str]] = defaultdict(set)
    for each in pool:
        for name in each.binds:
            uses[name] |= each.reads - modules
            effects[name] |= each.effects
    changes = {}
    for each in pool:
        # Passing a function to a call does not change it, but ``f.cache = {}`` does.
        direct = each.alters - (set() if re.match(r"[\w.]+(\[.*\])? = ", each.canonical) else functions)
        # The lesson's own cells call a student's function only to show its result, so ignore these calls.
        calls = frozenset() if each.canonical in stock else each.calls
        called = set().union(*(effects[name] for name in _reach(calls, uses, set())))
        if ARGUMENTS in called:
            called |= each.reads - functions
        # After ``row = table[0]``, a change to the row is a change to the table.
        changes[each] = _reach((direct | called) - modules, uses, functions)
    return changes


def _reach(names: Set[str], uses: dict[str, set[str]], barred: set[str]) -> set[str]:
    """Return `names` and every name reachable from them through `uses`, never passing through `barred`."""
    reached, waiting = set(names), list(names - barred)
    while waiting:
        new = uses[waiting.pop()] - reached - barred
        reached |= new
        waiting += new
    return reached


def _in_order(statements: list[Statement]) -> list[Statement]:
    """Keep the notebook's order, but move a definition ahead of its first use if cells were reordered."""
    ordered: dict[Statement, None] = {}
    bound: set[str] = set()
    entered: set[Statement] = set()

    def place(statement: Statement, depth: int) -> None:
        if statement in entered:
            return
        entered.add(statement)
        for name in sorted(statement.reads - statement.binds) if depth < 50 else ():
            if name not in bound:
                for other in statements:
                    if name in other.binds or (name in other.alters and name in bound):
                        place(other, depth + 1)
        ordered[statement] = None
        bound.update(statement.binds)

    for statement in statements:
        place(statement, 0)
    return list(ordered)


def as_cell(statement: Statement) -> str:
    """Return the statement's source, padded so that errors give its line number in the student's cell."""
    return "#\n" * (statement.line - 1) + statement.source
