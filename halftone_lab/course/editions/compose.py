"""Building the solved notebooks of an edition from the sections that its recipe chose."""

import copy
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from halftone_lab.course.editions.front_matter import closing_cells, opening_cell
from halftone_lab.course.editions.recipe import NotebookPlan, Recipe
from halftone_lab.course.editions.sections import Section, Source, all_sections, sources
from halftone_lab.course.editions.variables import Scope, inputs_of, merge_scopes, statements_in
from halftone_lab.files.samples import roles_of
from halftone_lab.notebook.cells import FORMAT
from halftone_lab.notebook.handout import REVISION

_GRADED = re.compile(r"(task|exercise|check|question|answer)-")  # these cells keep their ids in any notebook
_NUMBERED_HEADING = re.compile(r"\A(#+ (Exercise|Question))(?: (\d+))?(?=:| \()")
_SHRUNK_SAMPLE = re.compile(r'hl\.sample\("([\w-]+)", size=(\d+)\)')
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def compose(recipe: Recipe) -> dict[str, NotebookNode]:
    """Return the edition's solved notebooks by name. Each item still has the points that it came with."""
    chosen = Counter(section.name for plan in recipe.notebooks for section in plan.sections if section.source)
    if repeated := [name for name, count in chosen.items() if count > 1]:
        raise ValueError(f'the section "{repeated[0]}" is in the recipe twice; take one out')
    present = {*chosen, *(plan.lesson.key for plan in recipe.notebooks if plan.lesson)}
    own_size = {role for role, picture in recipe.pictures.items() if picture.own_size}
    notebooks = {}
    for plan in recipe.notebooks:
        if plan.whole is None:
            notebook = _from_sections(plan, recipe, present, own_size)
        else:
            notebook = _whole(plan, present, own_size)
        notebook.metadata.setdefault("halftone_lab", {}).update(format=FORMAT, lesson=plan.name)
        notebooks[plan.name] = notebook
    return notebooks


def origin_of(cell: NotebookNode, notebook_name: str) -> tuple[str, str]:
    """The key of the lesson or lab that a cell came from, and the id that it has there."""
    key, _, name = cell.metadata.get("halftone_lab", {}).get("origin", "").partition("/")
    return (key, name) if name else (notebook_name.split("_")[0], cell.id)


def _whole(plan: NotebookPlan, present: Collection[str], own_size: Collection[str]) -> NotebookNode:
    notebook = copy.deepcopy(plan.whole)
    assert notebook is not None
    if plan.lesson:
        phrases = _phrases(plan.lesson, present)
        for cell in notebook.cells:
            cell.source = _reworded(cell.source, phrases)
            if cell.id == "setup":
                cell.source = _unshrunk(cell.source, own_size, plan.lesson.key, notebook)
    return notebook


def _from_sections(
    plan: NotebookPlan, recipe: Recipe, present: Collection[str], own_size: Collection[str]
) -> NotebookNode:
    _require_needs(plan)
    notebook = new_notebook(metadata={"kernelspec": _KERNEL, "halftone_lab": {"revision": REVISION}})
    by_labs = {old: new for section in plan.sections for old, new in section.reword.items()}
    present = set(present) - _stood_in_for(plan)  # the text must not call a stand-in the student's own
    sections = [_own_copy(section, by_labs, present) for section in plan.sections]
    _renumber(sections)

    # An instructor's own cells see the variables of the section above them.
    scopes, body, defined = dict[str, Scope](), list[NotebookNode](), set[str]()
    key = next((section.source for section in sections if section.source), "own")
    for previous, section in zip([None, *sections], sections, strict=False):
        key = section.source or key
        setup = _unshrunk(sources()[key].setup, own_size, key, notebook) if key in sources() else ""
        scope = scopes.setdefault(key, Scope(key, setup))
        variables = {name for cells in scope.sections for each in statements_in(cells) for name in each.binds}
        stand_ins = list(_stand_ins(section, plan, defined | variables))
        defined |= {*section.exercises, *(name for name, _ in stand_ins)}
        cells = _with_heading(section, previous)
        if stand_ins:
            _insert_stand_ins(cells, stand_ins)
        scope.sections.append(cells)
        body += cells

    setup_cell = new_code_cell(merge_scopes(list(scopes.values())), id="setup", metadata={"tags": ["setup"]})
    asks_for_help = any(cell.id == "question-help" for cell in body)
    opening = opening_cell(plan.title, plan.intro, sections, recipe.zip_name)
    notebook.cells = [opening, setup_cell, *body, *closing_cells(sections, asks_for_help=asks_for_help)]
    return notebook


def _require_needs(plan: NotebookPlan) -> None:
    names = [section.name for section in plan.sections]
    for position, section in enumerate(plan.sections):
        for need in section.needs:
            if need not in names[:position]:
                fix = "move that up" if need in names else "add that"
                raise ValueError(
                    f'the section "{section.name}" needs "{need}" above it in its notebook; {fix}'
                )


def _stood_in_for(plan: NotebookPlan) -> set[str]:
    """The names of the sections whose exercises this notebook calls and does not have."""
    called = inputs_of([cell for section in plan.sections for cell in section.cells])
    return {name for name, section in all_sections().items() if called & set(section.exercises)}


def _own_copy(section: Section, by_labs: Mapping[str, str], present: Collection[str]) -> Section:
    """A copy whose cells can be changed, reworded for this edition, with ids that no other lesson uses."""
    cells = copy.deepcopy(section.cells)
    if not section.source:
        return replace(section, cells=cells)
    phrases = {**_phrases(sources()[section.source], present), **by_labs}
    for cell in cells:
        cell.source = _reworded(cell.source, phrases)
        cell.metadata["halftone_lab"] = {"origin": f"{section.source}/{cell.id}"}
        if not _GRADED.match(cell.id) and not cell.id.startswith(f"{section.source}-"):
            cell.id = f"{section.source}-{cell.id}"
    objectives, summary = (
        [_reworded(line, phrases) for line in lines] for lines in (section.objectives, section.summary)
    )
    return replace(
        section,
        cells=tuple(cell for cell in cells if cell.source),
        objectives=[*filter(None, objectives)],
        summary=[*filter(None, summary)],
    )


def _phrases(source: Source, present: Collection[str]) -> dict[str, str]:
    """The phrases of `source` that refer to something which this edition lacks, and their replacements."""
    return {
        old: new
        for parts, phrases in source.without.items()
        if not all(part.strip() in present for part in parts.split(","))
        for old, new in phrases.items()
    }


def _reworded(text: str, phrases: Mapping[str, str]) -> str:
    for old, new in phrases.items():
        if old in text:
            text = text.replace(old, new).strip()
    return text


def _unshrunk(setup: str, own_size: Collection[str], key: str, notebook: NotebookNode) -> str:
    """Stop setup code from shrinking the pictures of the roles in `own_size`.

    The notebook's metadata records each one, so that the lesson's claims are tried at the same size.
    """
    for found in _SHRUNK_SAMPLE.finditer(setup):
        if set(roles_of(found[1])) & set(own_size):
            setup = setup.replace(found[0], f'hl.sample("{found[1]}")')
            notebook.metadata["halftone_lab"].setdefault("own_size", {})[key] = [found[1], int(found[2])]
    return setup


def _renumber(sections: Sequence[Section]) -> None:
    """Number the exercises and the questions from 1, in their headings and wherever the text names one."""
    counts, renumbered = Counter[str](), dict[tuple[str, str], str]()
    headings = []
    for section in sections:
        for cell in section.cells:
            if found := cell.cell_type == "markdown" and _NUMBERED_HEADING.match(cell.source):
                counts[found[2]] += 1
                renumbered[section.source, f"{found[2]} {found[3]}"] = f"{found[2]} {counts[found[2]]}"
                headings.append((cell, f"{found[1]} {counts[found[2]]}"))
    for section in sections:
        for cell in section.cells if section.source else ():
            cell.source = re.sub(
                r"(Exercise|Question) \d+",
                lambda found, key=section.source: renumbered.get((key, found[0]), found[0]),  # type: ignore[misc]
                cell.source,
            )
    for cell, heading in headings:
        cell.source = _NUMBERED_HEADING.sub(heading, cell.source)


def _with_heading(section: Section, previous: Section | None) -> list[NotebookNode]:
    """The section's cells, under its title if it has no heading and does not continue the section above."""
    cells = list(section.cells)
    if not section.source or cells[0].source.startswith("## "):
        return cells
    names = [each.name for each in sources()[section.source].sections]
    continued = (*section.needs, *names[: names.index(section.name)][-1:])
    if previous and (previous.name in continued or _is_introduction(previous)):
        return cells
    return [new_markdown_cell(f"## {section.title}", id=f"{section.name.replace('/', '-')}-heading"), *cells]


def _is_introduction(section: Section) -> bool:
    """Whether a section is just a heading and some text, which lead into whatever comes next."""
    return len(section.cells) == 1 and section.cells[0].source.startswith("## ")


def _stand_ins(section: Section, plan: NotebookPlan, defined: Collection[str]) -> Iterator[tuple[str, str]]:
    """Yield the name and code of a library stand-in for each exercise that `section` uses and lacks."""
    homes = {name: each for each in all_sections().values() for name in each.exercises}
    for name in sorted(inputs_of(section.cells) & set(homes) - set(defined)):
        home = homes[name]
        expression = sources()[home.source].stand_ins.get(name)
        comes_later = home.name in (each.name for each in plan.sections)
        if comes_later or not expression:
            who = f'the section "{section.name}"' if section.source else section.name.removeprefix("own/")
            fix = "move that up" if comes_later else "add that"
            raise ValueError(f'{who} needs `{name}` from "{home.name}" above it in its notebook; {fix}')
        solved = next(cell.source for cell in home.cells if cell.id == f"exercise-{name}")
        [signature] = re.findall(rf"def {name}\(.*\):", solved)
        yield name, f"{signature}\n    return {expression}"


def _insert_stand_ins(cells: list[NotebookNode], stand_ins: Sequence[tuple[str, str]]) -> None:
    """Define the stand-ins just before they are first needed, with a note that says what they are."""
    names = [name for name, _ in stand_ins]
    position = next(n for n, cell in enumerate(cells) if inputs_of([cell]) & set(names))
    # The text above a code cell introduces it, so the two stay together.
    if (
        position
        and cells[position - 1].cell_type == "markdown"
        and not cells[position - 1].source.startswith("## ")
    ):
        position -= not cells[position - 1].id.startswith("answer-")
    listed = " and ".join(", ".join(f"`{name}`" for name in names).rsplit(", ", 1))
    version, it = ("version stands", "it") if len(names) == 1 else ("versions stand", "them")
    note = (
        f"You do not write {listed} in this notebook, so the library's {version} in."
        f" Run the next cell to define {it}."
    )
    code = "\n\n\n".join(code for _, code in stand_ins)
    cells[position:position] = [
        new_markdown_cell(note, id=f"stand-in-note-{names[0]}"),
        new_code_cell(code, id=f"stand-in-{names[0]}", metadata={"tags": ["setup"]}),
    ]
