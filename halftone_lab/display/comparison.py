"""`compare`, which runs several methods on one image and scores the results."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_choice, as_image, in_range
from halftone_lab.basics.progress import progress
from halftone_lab.basics.scale import check_scale
from halftone_lab.display.views import Picture, Table
from halftone_lab.files.writing import save_halftone
from halftone_lab.methods.labs import LABS, Recipe, rmse_and_fidelity
from halftone_lab.methods.registry import METHODS, halftone
from halftone_lab.metrics.color import color_difference, luminance_noise


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What `compare` returns. It prints as a table, and shows its pictures too in a notebook."""

    original: Array
    halftones: dict[str, Array]  # by method
    scores: dict[str, dict[str, float]]  # by method, then by metric
    lab: str | None

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write each halftone into `folder` as a TIFF, with its error image if the lab asks for one."""
        files = self._files(Path(folder))
        for path, image in files.items():
            save_halftone(path, image)
        return list(files)

    def _files(self, folder: Path) -> dict[Path, Array]:
        files: dict[Path, Array] = {}
        for label, dots in self.halftones.items():
            stem = re.sub(r"[^\w-]+", "-", label).strip("-").lower() or "halftone"
            while folder / f"{stem}.tif" in files:
                stem += "_"
            files[folder / f"{stem}.tif"] = dots
            if self.lab and LABS[self.lab].error_images:
                error = np.abs(_enlarged(self.original, dots).astype(np.float64) - dots)
                files[folder / f"{stem}-error.tif"] = error.round().astype(np.uint8)
        return files

    def _table(self) -> Table:
        return Table(self.scores, LABS[self.lab].title if self.lab else None, digits=4)

    def __repr__(self) -> str:
        return self._table().text()

    def _ipython_display_(self) -> None:
        from halftone_lab.display.output import publish
        from halftone_lab.display.viewer import Viewer

        rows = {label: {_heading(name): x for name, x in row.items()} for label, row in self.scores.items()}
        pictures = [Picture(dots, label, scores=rows[label]) for label, dots in self.halftones.items()]
        gamma = LABS[self.lab].gamma if self.lab else 2.2
        publish(
            [Viewer([Picture(self.original, "Original"), *pictures], original=self.original, gamma=gamma)]
        )
        publish([Table(rows, self._table().caption, digits=4)])


def compare(
    image: ArrayLike,
    methods: Iterable[str] | Mapping[str, str | Recipe] | None = None,
    *,
    lab: str | None = None,
) -> Comparison:
    """Halftone an image in several ways, and score each result.

    Parameters
    ----------
    image : array_like
        Encoded tones from 0 to 255, of shape (H, W) or (H, W, 3).
    methods : list of str or dict, optional
        Names from `METHODS`, or a dict from labels to names or to functions of the image. By default, the
        lab's methods, or else every quick one; the color methods join them for an RGB image.
    lab : {"ece637", "ece438", "ee605"}, optional
        Use that lab's conventions and metrics. Without it the scores are `rmse` and `fidelity`, and for an
        RGB image `luminance_noise` and `color_difference` too.

    Returns
    -------
    Comparison
        Its ``halftones`` and ``scores`` are dicts by label, and ``save(folder)`` writes TIFF files. It prints
        as a table, and a notebook shows the pictures too, in the viewer of `show`.

    Examples
    --------
    >>> result = compare(np.full((8, 8), 100), lab="ece438")
    >>> list(result.halftones), result.scores["threshold"]["mse"]
    (['threshold', 'bayer-4', 'floyd-steinberg'], 10000.0)
    """
    original = in_range(as_image(image)).copy()
    check_scale(image=original)
    in_color = original.ndim == 3
    own_score = _color_scores if in_color else rmse_and_fidelity
    score = own_score if lab is None else LABS[as_choice(lab, "lab", LABS)].score
    recipes, halftones, scores = _recipes(methods, lab, in_color), {}, {}
    with progress("Comparing", len(recipes), "method") as bar:
        for label, recipe in recipes.items():
            halftones[label] = dots = as_image(recipe(original.copy()), f"the result of {label}")
            scores[label] = score(_enlarged(original, dots), dots)
            bar.update()
    return Comparison(original, halftones, scores, lab)


def _heading(metric: str) -> str:
    """A metric's name in words.

    >>> _heading("filtered_mse"), _heading("alpha5")
    ('Filtered MSE', 'α5')
    """
    words = metric.replace("_", " ").capitalize().replace("Alpha", "α")
    return re.sub(r"(?i)\br?mse\b", lambda found: found[0].upper(), words)


def _color_scores(original: Array, dots: Array) -> dict[str, float]:
    return rmse_and_fidelity(original, dots) | {
        "luminance_noise": luminance_noise(original, dots),
        "color_difference": color_difference(original, dots),
    }


def _recipes(
    methods: Iterable[str] | Mapping[str, str | Recipe] | None, lab: str | None, in_color: bool
) -> dict[str, Recipe]:
    own = LABS[lab].recipes if lab else {}
    if methods is None:
        methods = list(own) or [
            name
            for name, m in METHODS.items()
            if m.binary and not (m.slow or m.enlarges) and (in_color or not m.color)
        ]
    if not isinstance(methods, Mapping):
        methods = {name: name for name in ([methods] if isinstance(methods, str) else methods)}
    if not methods:
        raise ValueError("methods is empty; name at least one, or leave it out")

    def recipe(method: str | Recipe) -> Recipe:
        if callable(method):
            return method
        if as_choice(method, "method", [*own, *(name for name in METHODS if name not in own)]) in own:
            return own[method]
        return partial(halftone, method=method, gamma=LABS[lab].gamma if lab else 2.2)

    return {getattr(label, "__name__", str(label)): recipe(method) for label, method in methods.items()}


def _enlarged(original: Array, dots: Array) -> Array:
    """The original with its pixels repeated, if patterning has made the halftone larger."""
    factor = max(1, dots.shape[0] // original.shape[0])
    return original if factor == 1 else original.repeat(factor, axis=0).repeat(factor, axis=1)
