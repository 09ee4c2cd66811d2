"""Reading a recipe: the TOML file in which an instructor says what their edition holds.

docs/instructor/recipes.md describes its keys. Everything is checked here, before anything is written.
"""

import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from halftone_lab.course.editions.own_cells import OWN_SUFFIXES, own_section, read_own_cells
from halftone_lab.course.editions.pictures import ROLES, ChosenPicture
from halftone_lab.course.editions.sections import Section, Source, find_sections, nearest, sources
from halftone_lab.files.bundled import RECIPES
from halftone_lab.files.text import decode

FORMAT = 1
# The keys of each table of a recipe, with the types that their values may have.
_NOTEBOOK_KEYS: dict[str, Any] = {"name": str, "title": str, "intro": str, "sections": list}
_RECIPE_KEYS: dict[str, Any] = _NOTEBOOK_KEYS | {
    "format": int,
    "notebooks": list,
    "pictures": dict,
    "points": dict,
    "ungraded": list,
    "bonus": list,
    "zip_name": str,
    "report_name": str,
    "files": list,
}
_PICTURE_KEYS: dict[str, Any] = {"file": str, "shape": list, "size": int}
_TEXT_KEYS: dict[str, Any] = {"text": str}
_TYPE_NAMES = {str: "text in quotes", list: "a list in [ ]", dict: "a table", int: "a whole number"}


@dataclass(frozen=True)
class NotebookPlan:
    """One notebook of an edition. It is built from `sections`, unless it is taken `whole`."""

    name: str  # the file's name, without ".ipynb"
    title: str = ""
    intro: str = ""
    sections: tuple[Section, ...] = ()
    whole: NotebookNode | None = None  # a finished notebook: one of our lessons, or the instructor's own
    lesson: Source | None = None  # the lesson that `whole` is, if it is ours and has not been edited


@dataclass(frozen=True)
class Recipe:
    """Everything that goes into an edition. The options of `release` build one too."""

    notebooks: tuple[NotebookPlan, ...]
    folder: Path | None = None  # where the instructor's modules and data are
    pictures: Mapping[str, ChosenPicture] = field(default_factory=dict)  # by role
    points: Mapping[str, float] = field(default_factory=dict)  # by exercise or question; 0 is ungraded
    bonus: tuple[str, ...] = ()
    zip_name: str = "halftone_{id}.zip"
    report_name: str = ""
    files: tuple[str, ...] = ()  # paths within `folder` that students get


def ready_recipes() -> list[str]:
    """The names of the recipes that come with the course."""
    return sorted(path.stem for path in RECIPES.glob("*.toml"))


def find_recipe(name_or_file: str) -> Path:
    """The file of a ready recipe, or the instructor's own file."""
    if name_or_file in ready_recipes():
        return RECIPES / f"{name_or_file}.toml"
    if not (path := Path(name_or_file)).is_file():
        beside = [str(each) for each in path.parent.glob("*.toml") if each.name != "pyproject.toml"]
        meant = nearest(name_or_file, [*ready_recipes(), *beside])
        raise ValueError(f'there is no recipe "{name_or_file}"; the nearest is "{meant}"')
    return path


def whole_lesson(lesson: Source) -> NotebookPlan:
    """The plan for one of our lessons as it is."""
    return NotebookPlan(lesson.path.stem, sections=lesson.sections, whole=lesson.notebook, lesson=lesson)


def read_recipe(path: Path) -> Recipe:
    """Read and check a recipe. The files that it names are relative to its own folder."""
    try:
        return _recipe(tomllib.loads(decode(path.read_bytes())[0].replace("\r\n", "\n")), path)
    except tomllib.TOMLDecodeError as error:
        advice = 'Text goes between straight quotes, and a path is written with "/"'
        raise ValueError(f"{path.name} is not valid TOML: {error}. {advice}") from None
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None


def _recipe(table: dict[str, Any], path: Path) -> Recipe:
    if isinstance(version := table.get("format"), int) and version > FORMAT:
        raise ValueError(f"it has format {version}, newer than this halftone-lab reads; upgrade it")
    _check_keys(table, _RECIPE_KEYS, "a recipe")
    folder = path.resolve().parent
    pictures = {role: _picture(role, given, folder) for role, given in table.get("pictures", {}).items()}
    points = {name: _points(name, given) for name, given in table.get("points", {}).items()}
    ungraded, bonus, files = (_words(table, key) for key in ("ungraded", "bonus", "files"))
    for name in ungraded:
        if name in points or name in bonus:
            raise ValueError(f'"{name}" is ungraded, and also has points or is a bonus; choose one')
    return Recipe(
        _notebooks(table, path),
        folder,
        pictures,
        points | dict.fromkeys(ungraded, 0),
        bonus,
        table.get("zip_name", Recipe.zip_name),
        table.get("report_name", ""),
        files,
    )


def _notebooks(table: dict[str, Any], path: Path) -> tuple[NotebookPlan, ...]:
    if "notebooks" not in table:
        return (_notebook(table, path.parent, re.sub(r"[^\w-]+", "_", path.stem)),)
    if clash := sorted({"name", "intro", "sections"} & set(table)):
        raise ValueError(f'"{clash[0]}" belongs under one of the [[notebooks]], since the recipe has those')
    plans = []
    for number, entry in enumerate(table["notebooks"], 1):
        _check_keys(entry, _NOTEBOOK_KEYS, "[[notebooks]]")
        untitled = f"{table['title']}, part {number}" if "title" in table else ""
        plans.append(_notebook(entry, path.parent, f"part_{number}", untitled))
    names = [plan.name.casefold() for plan in plans]
    if not plans or len(set(names)) < len(names):
        raise ValueError("there must be at least one notebook, and each needs its own name")
    return tuple(plans)


def _notebook(
    table: dict[str, Any], folder: Path, default_name: str, default_title: str = ""
) -> NotebookPlan:
    if not table.get("sections"):
        raise ValueError('a notebook needs its sections, as in sections = ["02/threshold", "02/error-image"]')
    entries = enumerate(table["sections"], 1)
    sections = tuple(section for number, entry in entries for section in _sections(entry, number, folder))
    if not {"name", "title", "intro"} & set(table):
        for source in sources().values():
            if source.is_lesson and source.sections == sections:
                return whole_lesson(source)
    name, title = table.get("name", default_name).removesuffix(".ipynb"), table.get("title", default_title)
    if not re.fullmatch(r"\w[\w-]*", name):
        raise ValueError(f'the name "{name}" may hold only letters, digits, "_" and "-"')
    if not title.strip():
        raise ValueError(f'the notebook "{name}" needs a title, as in title = "Lab 4: halftoning"')
    return NotebookPlan(name, " ".join(title.split()), table.get("intro", "").strip(), sections)


def _sections(entry: Any, number: int, folder: Path) -> tuple[Section, ...]:
    """The sections that one entry of the list stands for."""
    if isinstance(entry, dict):
        _check_keys(entry, _TEXT_KEYS, "an entry of sections")
        return (own_section(f"text {number}", number, entry.get("text", "")),)
    if not isinstance(entry, str):
        raise ValueError(f'the section {entry} must be in quotes, as in "04" or "04/worms"')
    if entry.lower().endswith(OWN_SUFFIXES):
        return (own_section(entry, number, read_own_cells(_existing(entry, folder))),)
    return find_sections(entry)


def _picture(role: str, given: Any, folder: Path) -> ChosenPicture:
    _check_keys({role: ""}, dict.fromkeys(ROLES, str), "[pictures]")
    table = given if isinstance(given, dict) else {"file": given}
    _check_keys(table, _PICTURE_KEYS, f'the picture "{role}"')
    if "file" not in table:
        raise ValueError(f'the picture "{role}" needs its file, as in {role} = {{ file = "photo.tif" }}')
    shape = tuple(table["shape"]) if "shape" in table else None
    return ChosenPicture(_existing(table["file"], folder), shape, table.get("size"), own_size=True)


def _points(name: str, given: Any) -> float:
    if name in _RECIPE_KEYS and isinstance(given, str | list):
        raise ValueError(_misplaced(name, "[points]"))
    if isinstance(given, bool) or not isinstance(given, int | float) or not 0 <= given < math.inf:
        raise ValueError(f'the points of "{name}" are {given!r}, but must be a number from 0 up')
    return given


def _words(table: dict[str, Any], key: str) -> tuple[str, ...]:
    if not all(isinstance(word, str) for word in table.get(key, ())):
        raise ValueError(f'every entry of "{key}" must be in quotes')
    return tuple(table.get(key, ()))


def _existing(name: str, folder: Path) -> Path:
    path = folder / Path(name).expanduser()
    if not path.is_file():
        beside = [each.name for each in path.parent.glob("*") if each.is_file()]
        hint = f'; the nearest is "{nearest(path.name, beside)}"' if beside else ""
        raise ValueError(f"there is no file {path}{hint}")
    return path


def _check_keys(table: Any, known: Mapping[str, Any], where: str) -> None:
    if not isinstance(table, dict):
        raise ValueError(f"{where} must be a table of keys and values")
    for key, value in table.items():
        if key not in known:
            if key in _RECIPE_KEYS:
                raise ValueError(_misplaced(key, where))
            raise ValueError(f'{where} has no key "{key}"; the nearest is "{nearest(key, known)}"')
        if not isinstance(value, known[key]):
            raise ValueError(f'"{key}" in {where} must be {_TYPE_NAMES[known[key]]}')


def _misplaced(key: str, where: str) -> str:
    """In TOML, a key belongs to the last [table] above it, which is easy to overlook."""
    return f'"{key}" does not belong in {where}; move it above the first line in [ ]'
