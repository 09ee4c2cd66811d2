"""Finding the instructor's modules and data that an edition must carry."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from nbformat import NotebookNode

from halftone_lab.files.edition import COLAB, EDITION_FILE, EXTRA_EXERCISES
from halftone_lab.files.text import decode
from halftone_lab.notebook.imports import imported_modules

_QUOTED = re.compile(r"""["']([^"'\n]{1,200}\.\w{1,8})["']""")
# `release` makes these itself, or students do.
_NEVER_COPIED = (EDITION_FILE, EXTRA_EXERCISES, COLAB, "photos", "results")


def code_of(notebooks: Iterable[NotebookNode]) -> str:
    return "\n".join(cell.source for each in notebooks for cell in each.cells if cell.cell_type == "code")


def listed_files(folder: Path, names: Iterable[str]) -> set[str]:
    """The files that a recipe lists, as paths within `folder`. A listed folder stands for all its files."""
    found = set[str]()
    for name in names:
        if not (folder / name).exists():
            raise ValueError(f"there is no file {folder / name}; correct the recipe's list of files")
        if not (files := set(_files_at(folder, name))):
            raise ValueError(
                f'"{name}" cannot be among the files: they must lie in the recipe\'s own folder, and be'
                f" neither notebooks nor any of {', '.join(_NEVER_COPIED)}"
            )
        found |= files
    return found


def files_used_by(code: str, folder: Path, also: Iterable[str] = ()) -> set[str]:
    """The modules in `folder` that `code` imports and the files there that it names, directly or not.

    The files in `also` count as used, and so does whatever they use.
    """
    found = set(also)
    unread = [code, *(decode((folder / file).read_bytes())[0] for file in found if file.endswith(".py"))]
    while unread:
        text = unread.pop()
        modules = imported_modules(text)
        packages = [name for name in modules if any((folder / name).glob("*.py"))]
        for name in (*(f"{module}.py" for module in modules), *packages, *_QUOTED.findall(text)):
            for file in set(_files_at(folder, name)) - found:
                found.add(file)
                if file.endswith(".py"):
                    unread.append(decode((folder / file).read_bytes())[0])
    return found


def files_mentioned_in(notebooks: Iterable[NotebookNode], files: Iterable[str]) -> set[str]:
    """Those of `files` whose name, or whose module's name, the notebooks' text gives."""
    text = "\n".join(cell.source for each in notebooks for cell in each.cells if cell.cell_type == "markdown")
    return {file for file in files if re.search(rf"`{re.escape(file.removesuffix('.py'))}\b", text)}


def _files_at(folder: Path, name: str) -> Iterator[str]:
    """Yield the files at or under `name` that an edition can carry."""
    if Path(name).anchor or ".." in Path(name).parts or not Path(name).parts or "\0" in name:
        return
    for path in (folder / name, *(folder / name).rglob("*")):
        parts = path.relative_to(folder).parts
        is_clutter = any(part.startswith(".") or part == "__pycache__" for part in parts)
        if path.is_file() and not is_clutter and parts[0] not in _NEVER_COPIED and path.suffix != ".ipynb":
            yield "/".join(parts)
