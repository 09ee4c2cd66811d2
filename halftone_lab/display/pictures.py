"""`show`, which displays images pixel for pixel."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from numpy.typing import ArrayLike

from halftone_lab.display.output import publish
from halftone_lab.display.pixels import crop_around as crop_around
from halftone_lab.display.pixels import midtone_spot as midtone_spot
from halftone_lab.display.viewer import Scores, Viewer
from halftone_lab.display.views import Picture


def show(
    *images: ArrayLike,
    titles: str | Iterable[str] | None = None,
    zoom: int = 1,
    magnify: bool | Sequence[int] | None = None,
    alt: str | Iterable[str] | None = None,
    original: ArrayLike | None = None,
    scores: Scores = None,
    layer: str = "picture",
    distance: float = 0,
    dpi: float = 100,
    arrange: str | None = None,
) -> None:
    """Show images for comparison, each pixel on the same whole number of screen pixels.

    They appear side by side if they fit, and otherwise you flip or wipe between them. Click one for a loupe,
    and use "Step back" to blur them as distance would. Outside a notebook, the pictures go to a temporary
    PNG file whose name is printed.

    Parameters
    ----------
    *images : array_like
        Tones of shape (H, W) or (H, W, 3). The scale is fixed: 0 is black, 255 is white, the rest is clipped.
    titles : str or list of str, optional
        A caption for each image.
    zoom : int
        How many times to repeat each pixel, in both directions.
    magnify : bool or (row, column), optional
        Open the loupe on that pixel of the first image, or with True on a midtone.
    alt : str or list of str, optional
        What the pictures show, for a screen reader, if the titles do not say.
    original : array_like, optional
        The image that these are halftones of. It adds scores, and layers that show the error.
    scores : False, list of dict or callable, optional
        What to print above each picture instead of RMSE and fidelity: nothing, a dict for each, or the dict
        that ``scores(original, halftone)`` returns.
    layer : {"picture", "error", "fidelity", "spectrum"}
        Open on the pictures, their signed and blurred error, the map of `fidelity`, or the error's spectrum.
    distance : float
        Open stepped back by so many inches.
    dpi : float
        The pixels to an inch that "Step back" assumes. A screen has about 100.
    arrange : {"side", "flip", "wipe"}, optional
        The arrangement to open with. By default it is chosen to fit.

    References
    ----------
    T. N. Pappas and D. L. Neuhoff, "Least-squares model-based halftoning", IEEE Transactions on Image
    Processing 8(8), 1999, for the width of the eye's blur.

    Examples
    --------
    >>> show([[0, 255], [255, 0]], titles="Checkerboard", zoom=8)  # doctest: +ELLIPSIS
    Picture "Checkerboard", 2×2 gray, #...
    >>> show([[0, 255]], original=[[1, 248]])  # doctest: +ELLIPSIS
    Picture, 1×2 gray, #... RMSE 5.00, Fidelity ...
    """
    if len(images) == 1 and isinstance(images[0], list | tuple) and _are_images(images[0]):
        raise ValueError("this is a list of images; pass them one by one, or as show(*images)")
    names = one_each(titles if images else None, len(images), "titles")
    if isinstance(alt, str):  # one sentence for the whole row
        alt = [f"{name}: {alt}" if name and len(images) > 1 else alt for name in names]
    descriptions = one_each(alt, len(images), "alt")
    pictures = [
        Picture(*parts) for parts in zip(images, names, [zoom] * len(images), descriptions, strict=True)
    ]
    viewer = Viewer(
        pictures,
        original=original,
        scores=scores,
        magnify=magnify,
        layer=layer,
        distance=distance,
        dpi=dpi,
        arrange=arrange,
    )
    publish([viewer])


def one_each(labels: str | Iterable[str] | None, count: int, name: str) -> list[str]:
    """Return one label for each of `count` things."""
    if labels is None:
        return [""] * count
    single = isinstance(labels, str) or not isinstance(labels, Iterable)
    listed = [str(labels)] if single else ["" if label is None else str(label) for label in labels]
    if len(listed) != count:
        raise ValueError(f"{name} has length {len(listed)} but needs {count}; give a list with one for each")
    return listed


def _are_images(items: Sequence[object]) -> bool:
    return bool(items) and all(getattr(item, "ndim", 0) >= 2 and item.shape[1:] != (3,) for item in items)  # type: ignore[attr-defined]
