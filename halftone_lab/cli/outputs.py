"""Choose the output file for each input of ``convert``, and detect files that must not be overwritten."""

import warnings
from collections import Counter
from pathlib import Path

import numpy as np

from halftone_lab.basics.palettes import find_colors
from halftone_lab.files.encoders import PDF_MARK
from halftone_lab.files.reading import load_image, pictures_in
from halftone_lab.files.writing import check_suffix

PIPE = Path("-")
_MOST_COLORS = 64  # a file with more colors is assumed to be a photograph, and not an earlier halftone


def plan(sources: tuple[Path, ...], out: str, kind: str | None, usual: str) -> list[tuple[Path, Path]]:
    """Return (input, output) pairs. `kind` is the value of --format, and `usual` is the default extension."""
    folders = [source for source in sources if source != PIPE and source.is_dir()]
    files = list(dict.fromkeys(p for s in sources for p in (pictures_in(s) if s in folders else [s])))
    if not files:
        raise ValueError(f"there are no pictures in {sources[0]}; name the files, or another folder")
    folder, many = Path(out), len(sources) > 1 or bool(folders)
    if out == "-":
        if many:
            raise ValueError("a pipe carries one picture; for several, make the last argument a folder")
        return [(files[0], PIPE)]
    if folder.is_dir() or out.endswith(("/", "\\")) or (not folder.suffix and (many or kind)):
        if PIPE in files:
            raise ValueError("a picture from a pipe has no name; convert it alone, to a file or to -")
        # photo.jpg and photo.heic would both become photo.png, so name them photo_jpg.png and photo_heic.png.
        stems = Counter(path.stem.casefold() for path in files)
        names = [p.stem if stems[p.stem.casefold()] == 1 else f"{p.stem}_{p.suffix[1:]}" for p in files]
        ending = f".{kind}" if kind else usual
        jobs = [(path, folder / f"{name}{ending}") for path, name in zip(files, names, strict=True)]
    elif many:
        raise ValueError(f"with several inputs the last argument must be a folder, not {out}; end it in /")
    elif kind and check_suffix(folder) != f".{kind}":
        raise ValueError(f"--format {kind} disagrees with {out}; leave it out")
    else:
        check_suffix(folder)
        jobs = [(files[0], folder)]

    inputs, outputs = {_identity(path) for path in files} - {None}, dict[str, Path]()
    for source, target in jobs:
        if _identity(target) in inputs:
            raise ValueError(f"{target} is an input and would be overwritten; choose another name or folder")
        other = outputs.setdefault(str(target).casefold(), source)
        if other != source:
            raise ValueError(f"{other} and {source} would both become {target}; convert them separately")
    return jobs


def _identity(path: Path) -> tuple[int, int | Path] | None:
    """Return a value that is equal for all paths to one file, including links and differences in case."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino or path.resolve()


def is_precious(path: Path) -> bool:
    """Return whether `path` is an existing picture or document that does not look like an earlier halftone.

    This protects against ``convert *.png``, where the shell makes the last input the output.
    """
    if not path.is_file():
        return False
    if path.suffix.lower() == ".pdf":
        with path.open("rb") as file:
            return PDF_MARK not in file.read(100) and file.tell() > 0
    if path.suffix.lower() == ".raw":
        return len(np.unique(np.fromfile(path, np.uint8, 1 << 24))) > _MOST_COLORS
    try:
        with warnings.catch_warnings(action="ignore"):
            image = load_image(path)
    except OSError:
        return False
    colors = find_colors(image) if image.dtype == np.uint8 else None
    return colors is None or len(colors) > _MOST_COLORS
