"""The sample pictures. Notebooks ask for one by its role, so that an instructor can swap it."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from halftone_lab.basics import charts
from halftone_lab.basics.arrays import Array, as_choice, as_integer
from halftone_lab.basics.resize import resize
from halftone_lab.files.bundled import DATA
from halftone_lab.files.edition import find_course, read_edition
from halftone_lab.files.reading import load_image

# role -> (file in data/, mode)
PHOTOGRAPHS = {
    "gray": ("camera.png", "gray"),
    "portrait": ("astronaut.png", "rgb"),
    "color": ("coffee.png", "rgb"),
    "texture": ("chelsea.png", "rgb"),
    "sky": ("rocket.png", "rgb"),
}
# name -> (file in data/, mode, roles). If the instructor chose a picture for one of the roles, it is used
# instead of the file.
LESSON_PHOTOGRAPHS = {
    "photo": ("osprey.png", "gray", ["gray"]),
    "second-photo": ("otter.png", "gray", ["gray"]),
    "color-photo": ("tulips.png", "rgb", ["color", "portrait"]),
    "cameraman": ("camera.png", "gray", []),
}
YCBCR = "ycbcr"  # the role of a picture that is stored as Y, Cb and Cr, which lesson 05 loads from its file
CHARTS: dict[str, Callable[[], Array]] = {
    "ramp": charts.ramp,
    "steps": charts.steps,
    "zone-plate": charts.zone_plate,
}


def sample(name: str = "gray", *, size: int | None = None) -> Array:
    """Return a sample picture, in encoded tones on the 0–255 scale.

    Parameters
    ----------
    name : str
        The lessons' photographs are "photo" and "second-photo", in gray, and "color-photo". The others are
        "gray", and "portrait", "color", "texture" and "sky" in color. Inside a course folder, a picture that
        the instructor chose takes the place of any of these. "cameraman" is never replaced. "ramp", "steps"
        and "zone-plate" are gray test charts.
    size : int, optional
        A picture whose longer side exceeds this is shrunk to it.

    Returns
    -------
    image : ndarray
        Of shape (H, W) if gray, and (H, W, 3) if in color.

    Examples
    --------
    >>> sample("ramp").shape
    (64, 512)
    >>> sample("color-photo", size=100).shape
    (100, 100, 3)
    """
    return course_sample(find_course(Path.cwd()), name, size)


def course_sample(course: Path | None, name: str, size: int | None) -> Array:
    """Return the sample picture, or its replacement if the course in the folder `course` has one."""
    as_choice(name, "sample", [*LESSON_PHOTOGRAPHS, *PHOTOGRAPHS, *CHARTS])
    image = CHARTS[name]() if name in CHARTS else _photograph(course, name)
    if size is not None and max(image.shape[:2]) > as_integer(size, "size"):
        return resize(image, size)
    return image


def roles_of(name: str) -> list[str]:
    """The roles in which an instructor's picture replaces the sample `name`, in order of preference."""
    return LESSON_PHOTOGRAPHS[name][2] if name in LESSON_PHOTOGRAPHS else [name]


def chosen_file(course: Path | None, name: str) -> Path | None:
    """The file that the instructor of `course` chose for the sample or role `name`, if there is one."""
    if course is None:
        return None
    chosen = read_edition(course).pictures
    return next((course / chosen[role] for role in roles_of(name) if chosen.get(role)), None)


def photograph_file(course: Path | None, name: str) -> Path:
    """The file of the sample photograph `name`: the instructor's, or else ours."""
    as_choice(name, "sample", [*LESSON_PHOTOGRAPHS, *PHOTOGRAPHS])
    return chosen_file(course, name) or DATA / (LESSON_PHOTOGRAPHS | PHOTOGRAPHS)[name][0]


def _photograph(course: Path | None, name: str) -> Array:
    return load_image(photograph_file(course, name), mode=(LESSON_PHOTOGRAPHS | PHOTOGRAPHS)[name][1])
