"""The shape of the project: which way imports run, what is public, and one list of dependencies."""

import ast
import inspect
import re
import subprocess
import sys
import tomllib
from collections import Counter, defaultdict
from graphlib import CycleError, TopologicalSorter
from importlib.metadata import packages_distributions
from itertools import chain
from pathlib import Path

import pytest
from packaging.utils import canonicalize_name

import halftone_lab as hl

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LESSON_TOPICS = [path.stem.partition("_")[2] for path in sorted(ROOT.glob("solutions/*.ipynb"))]

# Each package, and the others that it may import.
MAY_IMPORT = {
    "basics": "",
    "files": "basics",
    "metrics": "basics",
    "fast": "basics",
    "methods": "basics metrics fast",
    "printing": "basics methods",
    "devices": "basics files methods",
    "notebook": "basics files",
    "display": "basics files metrics fast methods",
    "exercises": "basics files metrics fast methods devices display",
    "lessons": "basics files metrics fast methods printing devices notebook display exercises",
    "course": "basics files metrics methods printing notebook display exercises lessons",
    "cli": "basics files metrics methods printing devices notebook display exercises lessons course",
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} uses a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_every_package_has_a_layer():
    assert {path.parent.name for path in ROOT.glob("halftone_lab/*/__init__.py")} == set(MAY_IMPORT)


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_run_one_way(package):
    allowed = {package, "__version__", *MAY_IMPORT[package].split()}
    for path in (ROOT / "halftone_lab" / package).rglob("*.py"):
        ours = {name.split(".")[1] for name in imported_by(path) if name.startswith("halftone_lab.")}
        assert ours <= allowed, path


def file_imports(root):
    """Each file of the package under `root`, with the package's files that it imports, even in a function."""
    files = {
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): path
        for path in root.glob("halftone_lab/**/*.py")
    }
    graph = {}
    for path in files.values():
        modules = {name if name in files else name.rpartition(".")[0] for name in imported_by(path)}
        graph[path] = {files[module] for module in modules if module in files} - {path}
    return graph


def folder_imports(files):
    """Each folder, with the folders that it imports.

    A folder counts twice. "a/*.py" is the files that lie directly in it. "a/" is all that lies under it, and
    is compared with the folders beside it.
    """
    graph = defaultdict(set)
    for importer, imported_files in files.items():
        for imported in imported_files:
            if importer.parent == imported.parent:
                continue
            graph[f"{importer.parent}/*.py"].add(f"{imported.parent}/*.py")
            for ours, theirs in zip(importer.parents[::-1], imported.parents[::-1], strict=False):
                if ours != theirs:
                    graph[f"{ours}/"].add(f"{theirs}/")
                    break
    return graph


def circle_in(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_no_file_imports_itself_by_way_of_others():
    assert circle_in(file_imports(ROOT)) == []


def test_no_folder_imports_itself_by_way_of_others():
    files = file_imports(ROOT)
    del files[ROOT / "halftone_lab" / "__main__.py"]  # it only starts the command, and nothing imports it
    assert circle_in(folder_imports(files)) == []


@pytest.mark.parametrize(
    "imports",
    [
        {"a/one": "b/one", "b/two": "a/two"},
        {"a/x/y/one": "a/x/z/one", "a/x/z/two": "a/x/y/two"},
        {"a/x/one": "b/x/one", "b/y/one": "a/y/one"},
        {"a/one": "a/x/one", "a/x/two": "a/two"},
    ],
    ids=["side by side", "deep down", "through different subfolders", "with its own subfolder"],
)
def test_a_circle_of_folders_is_found_where_the_files_make_none(tmp_path, imports):
    for name in (*imports, *imports.values()):
        path = tmp_path / "halftone_lab" / f"{name}.py"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"import halftone_lab.{imports[name].replace('/', '.')}" if name in imports else "")
    files = file_imports(tmp_path)
    assert circle_in(folder_imports(files)) and not circle_in(files)


@pytest.mark.parametrize("topic", LESSON_TOPICS)
def test_a_lesson_has_a_package_that_imports_no_later_lesson(topic):
    paths = (ROOT / "halftone_lab" / "lessons" / topic).glob("*.py")
    imported = [name for path in paths for name in imported_by(path)]
    lessons = {name.split(".")[2] for name in imported if name.startswith("halftone_lab.lessons.")}
    assert topic in lessons
    assert lessons <= {"shared", *LESSON_TOPICS[: LESSON_TOPICS.index(topic) + 1]}


def test_no_two_classes_share_a_name():
    classes = Counter(
        node.name
        for path in ROOT.glob("halftone_lab/**/*.py")
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert [name for name, count in classes.items() if count > 1] == []


@pytest.mark.parametrize("name", hl.__all__)
def test_every_public_name_is_in_the_reference(name):
    assert f"`{name}" in (ROOT / "docs" / "library" / "reference.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", [name for name in hl.__all__ if not name.isupper()])
def test_shift_tab_is_short_and_describes_every_parameter(name):
    function = getattr(hl, name)
    signature, text = inspect.signature(function), inspect.getdoc(function)
    assert not re.search(r"numpy\._|_Supports|_NestedSequence", str(signature))
    described = re.findall(r"\w+", " ".join(re.findall(r"^(\S.*?)(?: : .*)?\n    \S", text, re.MULTILINE)))
    assert set(signature.parameters) <= set(described)
    assert "\nExamples\n--------\n" in text
    assert "\nReturns\n-------\n" in text or signature.return_annotation in (None, "None")


def lines_of(file, pattern):
    return set(re.findall(pattern, (ROOT / file).read_text(encoding="utf-8"), re.MULTILINE))


def lowest(requirements):
    """Each requirement that has a lower bound, as "name>=version"."""
    return {found[0] for each in requirements if (found := re.match(r"[\w-]+>=[\d.]+", each))}


DECLARED = lowest(chain(PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()))


def test_environment_yml_is_in_step():
    expected = {f"python{PROJECT['requires-python']}", *lowest(PROJECT["dependencies"])}
    listed = lines_of("environment.yml", r"- ([\w-]+>=[\d.]+)$")
    assert {each.replace("_", "-") for each in listed} == expected  # conda tells the two apart


def test_every_dependency_has_a_tested_version():
    assert {each.split(">=")[0] for each in DECLARED} <= lines_of("constraints.txt", r"^([\w-]+)==[\w.]+$")


def test_everything_imported_is_declared():
    declared = {canonicalize_name(each.split(">=")[0]) for each in DECLARED}
    imported = {
        name.split(".")[0] for path in ROOT.glob("halftone_lab/**/*.py") for name in imported_by(path)
    }
    # llvmlite is part of numba, Colab brings its own module, and an instructor writes extra_exercises.
    foreign = imported - sys.stdlib_module_names - {"halftone_lab", "llvmlite", "google", "extra_exercises"}
    makers = packages_distributions()
    assert [n for n in foreign if declared.isdisjoint(map(canonicalize_name, makers.get(n, [n])))] == []


@pytest.mark.thorough
def test_a_users_type_checker_knows_the_public_names(tmp_path):
    pytest.importorskip("mypy")
    program = "import halftone_lab as hl\nhl.halftne\nhl.halftone([[1]], 3)\nhl.rmse([[1]], [[2]]).upper()\n"
    options = ["--config-file=", "--follow-imports=silent", f"--cache-dir={tmp_path}"]
    command = [
        sys.executable,
        "-m",
        "mypy",
        *options,
        "-c",
        program,
    ]  # here it would lift the recursion limit
    report = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert re.findall(r":(\d): error: .*\[(.*)\]", report) == [
        ("2", "attr-defined"),
        ("3", "arg-type"),
        ("4", "attr-defined"),
    ]


def test_one_version():
    assert hl.__version__ == PROJECT["version"]
