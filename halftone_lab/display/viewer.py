"""`Viewer`, the view that compares pictures. It describes them, and browser/viewer.js displays them."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import (
    Array,
    as_choice,
    as_image,
    as_integer,
    as_number,
    as_positive,
    in_range,
)
from halftone_lab.display.fingerprints import fingerprint
from halftone_lab.display.pixels import data_url, encode_png, enlarge, midtone_spot, to_bytes
from halftone_lab.display.views import Note, Picture, View, viewer_html
from halftone_lab.metrics.error import rmse
from halftone_lab.metrics.perceptual import fidelity, fidelity_to

Scores = bool | Sequence[Mapping[str, Any] | None] | Callable[[Array, Array], Mapping[str, Any]] | None

LAYERS = ("picture", "error", "fidelity", "spectrum")
ARRANGEMENTS = ("side", "flip", "wipe")
EYE_DEGREES = 0.0095  # the σ of the Gaussian that Pappas and Neuhoff fitted to the eye's response


def eye_sigma(distance: float, dpi: float = 100) -> float:
    """The σ of the eye's blur, in pixels, from `distance` inches away.

    >>> round(eye_sigma(30, dpi=300), 1)
    1.5
    """
    return math.radians(EYE_DEGREES) * distance * dpi


class Original:
    """The image that halftones are compared with. An explorer reuses one, so that it is blurred only once."""

    def __init__(self, image: ArrayLike) -> None:
        self.tones = in_range(as_image(image, "original"), "original").copy()
        self.pixels = to_bytes(self.tones)
        self._matched: dict[tuple[int, ...], tuple[Array, Callable[[Array], float]]] = {}

    @cached_property
    def midtone(self) -> tuple[int, int]:
        return midtone_spot(self.pixels)

    def matches(self, halftone: Array) -> bool:
        """Whether `halftone` has this size or a whole multiple of it, and is in color if the original is."""
        scale = len(halftone) // len(self.tones)
        size = tuple(side * scale for side in self.tones.shape[:2])
        return halftone.shape[:2] == size and halftone.ndim >= self.tones.ndim

    def score(self, halftone: Array, metrics: Any = None, gamma: float = 2.2) -> Mapping[str, Any]:
        """Return ``metrics(original, halftone)``, or by default RMSE and fidelity.

        The original is first enlarged, and given three channels if needed, to match the halftone's shape.
        """
        if halftone.shape not in self._matched:
            large = enlarge(self.tones, len(halftone) // len(self.tones))
            large = np.dstack([large] * 3) if halftone.ndim > large.ndim else large
            self._matched[halftone.shape] = large, fidelity_to(large)
        original, quick_fidelity = self._matched[halftone.shape]
        if callable(metrics):
            return metrics(original.copy(), halftone.copy())
        shown = halftone if halftone.dtype == np.uint8 else np.clip(halftone.astype(np.float64), 0, 255)
        seen = quick_fidelity(shown) if gamma == 2.2 else fidelity(original, shown, gamma=gamma)
        return {"RMSE": rmse(original, halftone), "Fidelity": seen}


class Viewer(View):
    """Pictures with a loupe and a way to step back, and layers and scores if they have an `original`.

    The keywords are those of `show`. With ``gamma=1`` the layers and scores take tones as given. `limit` is
    the end of the error layers' scale, which otherwise follows the errors.

    >>> Viewer([Picture([[0, 255]])], original=[[1, 248]]).pictures[0].scores["RMSE"]
    5.0
    """

    script = "still.js"

    def __init__(
        self,
        pictures: Sequence[Picture],
        *,
        original: ArrayLike | Original | None = None,
        scores: Scores = None,
        magnify: bool | Sequence[int] | None = None,
        layer: str = "picture",
        distance: float = 0,
        dpi: float = 100,
        arrange: str | None = None,
        gamma: float = 2.2,
        limit: float | None = None,
    ) -> None:
        if not pictures:
            raise ValueError("there is nothing to show; pass one image or more")
        self.pictures = [copy.copy(picture) for picture in pictures]
        self.original = original if original is None or isinstance(original, Original) else Original(original)
        if as_choice(layer, "layer", LAYERS) != "picture" and self.original is None:
            raise ValueError(f"the layer {layer!r} compares with an original; pass original=image too")
        self.settings = {
            "layer": layer,
            "distance": as_number(distance, "distance", 0),
            "dpi": as_positive(dpi, "dpi"),
            "arrange": arrange if arrange is None else as_choice(arrange, "arrange", ARRANGEMENTS),
            "gamma": as_positive(gamma, "gamma"),
            "limit": limit if limit is None else as_positive(limit, "limit"),
        }
        if eye_sigma(distance, dpi) > 50:
            raise ValueError(f"distance is {distance:g} inches, so far that all detail is lost; reduce it")
        self.magnified = magnify is not None and magnify is not False
        self._spot = _as_spot(magnify, self.pictures[0]) if self.magnified and magnify is not True else None
        self.roles = [self._role(picture) for picture in self.pictures]
        self._score(scores, gamma)

    @cached_property
    def loupe(self) -> list[float]:
        """Where the loupe starts, as fractions down and across."""
        pixels = self.pictures[0].pixels
        if self._spot is None and self.original:
            spot, pixels = self.original.midtone, self.original.pixels
        else:
            spot = self._spot or midtone_spot(pixels)
        return [round((at + 0.5) / length, 6) for at, length in zip(spot, pixels.shape, strict=False)]

    def description(self) -> dict[str, Any]:
        """Everything that browser/viewer.js needs, except the pixels."""
        pairs = zip(self.pictures, self.roles, strict=True)
        return self.settings | {
            "pictures": [picture.description() | {"role": role} for picture, role in pairs],
            "loupe": self.loupe,
            "magnified": self.magnified,
        }

    def html(self) -> str:
        description = self.description()
        if (hidden := self._hidden_original()) is not None:
            description["original"] = data_url(encode_png(hidden))
        return viewer_html(description, self.pictures)

    def text(self) -> str:
        lines = [picture.text() for picture in self.pictures]
        if (hidden := self._hidden_original()) is not None:
            lines.append(f"Compared with an original, #{fingerprint(hidden)}")
        return "\n".join(lines)

    def parts(self) -> Sequence[View]:
        return self.pictures

    def _hidden_original(self) -> Array | None:
        return self.original.pixels if self.original and "original" not in self.roles else None

    def _role(self, picture: Picture) -> str:
        """Return "original", "halftone", or "" if the picture cannot be compared with the original."""
        if self.original is None:
            return ""
        if picture.corner:
            return "halftone"
        if np.array_equal(picture.pixels, self.original.pixels) and picture is self._first_copy:
            return "original"
        if self.original.matches(picture.tones):
            return "halftone"
        shapes = f"it has shape {picture.tones.shape} but the original has {self.original.tones.shape}"
        picture.warning = f"{picture.warning} Not compared: {shapes}.".strip()
        return ""

    @cached_property
    def _first_copy(self) -> Picture:
        """The first picture that equals the original. Later equal ones are scored as perfect halftones."""
        assert self.original
        return next(each for each in self.pictures if np.array_equal(each.pixels, self.original.pixels))

    def _score(self, scores: Scores, gamma: float) -> None:
        if scores is False:
            return
        if scores is None or scores is True or callable(scores):
            if scores and not self.original:
                raise ValueError("scores compare with an original; pass original=image too")
            for picture, role in zip(self.pictures, self.roles, strict=True):
                if self.original and role == "halftone" and not picture.scores and not picture.corner:
                    picture.scores = _as_scores(self.original.score(picture.tones, scores, gamma))
            return
        listed = list(scores) if isinstance(scores, list | tuple) else [scores]
        if len(listed) != len(self.pictures):
            raise ValueError(
                f"scores has length {len(listed)} but needs {len(self.pictures)}; "
                "give a list with one for each"
            )
        for picture, given in zip(self.pictures, listed, strict=True):
            picture.scores = {} if given is None else _as_scores(given)


def gather(views: Sequence[View]) -> list[View]:
    """Put all the bare `Picture` views into one `Viewer`, in place of the first, and drop empty notes."""
    pictures = [view for view in views if isinstance(view, Picture)]
    gathered: list[View] = []
    for view in views:
        if isinstance(view, Picture):
            gathered += [Viewer(pictures)] if pictures else []
            pictures = []
        elif not isinstance(view, Note) or view.words:
            gathered.append(view)
    return gathered


def _as_scores(scores: object) -> dict[str, Any]:
    if not isinstance(scores, Mapping):
        raise ValueError(f'a picture\'s scores are {scores!r}; give a dict, such as {{"RMSE": 87.4}}')
    return dict(scores)


def _as_spot(magnify: Any, first: Picture) -> tuple[int, int]:
    if isinstance(magnify, str) or not hasattr(magnify, "__len__") or len(magnify) != 2:
        raise ValueError(f"magnify is {magnify!r} but must be True or a (row, column)")
    height, width = first.pixels.shape[:2]
    row = as_integer(magnify[0], "magnify's row", 0, height - 1)
    return row, as_integer(magnify[1], "magnify's column", 0, width - 1)
