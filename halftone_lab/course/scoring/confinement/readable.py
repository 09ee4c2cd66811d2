"""List what confined code may read: the system's libraries, Python, and the installed packages."""

import os
import site
import sys
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path

from halftone_lab.course.scoring.confinement.landlock import LIST, READ
from halftone_lab.files.bundled import DATA, PACKAGE, SOLUTIONS

# Neither /usr nor /etc is here as a whole: a server may keep a class's work or its passwords there.
_SYSTEM = """
    /etc/alternatives /etc/fonts /etc/ld.so.cache /etc/localtime /etc/mime.types /var/cache/fontconfig
    /dev/random /dev/urandom /dev/zero /proc/cpuinfo /proc/meminfo /proc/stat /sys/devices/system/cpu
    /nix/store /gnu/store
"""
_IN_A_PREFIX = "bin lib lib64 libexec pyvenv.cfg share/fontconfig share/fonts share/locale share/zoneinfo"


def readable(private: Collection[Path]) -> Iterator[tuple[Path, int]]:
    """Yield Landlock's rules for reading. They leave out the `private` paths and the solved notebooks."""
    entries = (*sys.path, *os.environ.get("PYTHONPATH", "").split(os.pathsep))
    search_path = {Path(entry).resolve() for entry in entries}
    # A wheel keeps its solved notebooks inside the package, and there may be a second install on the path.
    bundled = [folder / PACKAGE.name / "bundled" for folder in (PACKAGE.parent, *search_path)]
    hidden = {path.resolve() for path in (*private, SOLUTIONS, *bundled) if path.exists()}
    installed = _installed()
    for path in installed:
        yield from _without(path, hidden)
    # The current folder has the instructor's own files, and a clone has the solutions in its history.
    for folder in search_path - {Path.cwd().resolve(), PACKAGE.parent}:
        if not any(folder.is_relative_to(each) for each in (*installed, *hidden)):
            for module in _modules_in(folder):
                yield from _without(module, hidden)
            yield folder, LIST


def _installed() -> set[Path]:
    prefixes = {"/", "/usr", "/usr/local", sys.prefix, sys.base_prefix}
    paths = [Path(prefix, name) for prefix in prefixes for name in _IN_A_PREFIX.split()]
    paths += map(Path, (*_SYSTEM.split(), *site.getsitepackages(), site.getusersitepackages()))
    return {path.resolve() for path in (*paths, PACKAGE, DATA)}


def _modules_in(folder: Path) -> list[Path]:
    """The modules and packages in a folder that PYTHONPATH or an editable install adds to the search path."""
    if folder.is_file():  # a zip
        return [folder]
    packages = [path.parent for path in folder.glob("*/__init__.py")]
    libraries = [*folder.glob("*.so"), *folder.glob("*.libs"), *folder.glob("*.dist-info")]
    return [*folder.glob("*.py"), *packages, *libraries]


def _without(path: Path, hidden: set[Path]) -> Iterator[tuple[Path, int]]:
    """Yield rules that cover `path`, except for what is `hidden` inside it.

    Landlock can only allow, so a folder that holds a hidden path is replaced by its other entries.
    """
    if path in hidden:
        return
    if not any(each.is_relative_to(path) for each in hidden):
        if not path.is_symlink():  # a rule for a link would apply to its target, wherever that is
            yield path, READ
        return
    yield path, LIST  # Python lists a folder in order to import from it
    with suppress(OSError):
        for entry in path.iterdir():
            yield from _without(entry, hidden)
