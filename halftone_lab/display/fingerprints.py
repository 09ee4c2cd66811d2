"""Fingerprints: short hashes of what a picture or a figure shows.

nbval, which tests the notebooks, ignores pictures but compares text, so each output's text includes a
fingerprint. It depends only on the content, and not on PNG compression, fonts, layout, or the last bits of a
float.
"""

import hashlib
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array

_BITS = 16  # the bits of a float that are kept, relative to the largest value in its array
_ODD = 0.3819660113  # an offset that keeps round numbers, which are common, away from rounding boundaries


def fingerprint(*parts: object) -> str:
    """Digest strings, numbers and arrays.

    >>> fingerprint([0.1 + 0.2]) == fingerprint([0.3]) != fingerprint([0.301])
    True
    """
    digest = hashlib.sha256()
    for part in parts:
        content = _content(part)
        digest.update(len(content).to_bytes(8, "big") + content)
    return digest.hexdigest()[:12]


def figure_fingerprint(figure: Any) -> str:
    """Digest the data, images, shapes, colors and strings of a Matplotlib figure."""
    return fingerprint(*_plotted(figure))


def _content(part: object) -> bytes:
    if part is None or isinstance(part, str):
        return str(part).encode("utf-8", "replace")
    array: Any = np.ma.asarray(part)
    if array.dtype.kind not in "buif":
        return repr(array.tolist()).encode("utf-8", "replace")
    exact = array.dtype == np.uint8
    values = array.filled(0) if exact else _rounded(array.astype(np.float64).filled(np.nan))
    return str(array.shape).encode() + values.tobytes()


def _rounded(values: Array) -> Array:
    finite = np.isfinite(values)
    largest = max(float(np.abs(values[finite]).max(initial=0)), 1e-6)  # anything smaller is noise
    exponent = math.floor(math.log2(largest) + _ODD) - _BITS
    steps = np.floor(np.where(finite, values, 0) / 2.0**exponent + _ODD)
    return np.append(np.where(finite, steps, 2**31), exponent).astype("<i8")


def _plotted(artist: Any) -> Iterator[object]:
    """Yield the data and styles of `artist` and its children, but nothing that depends on the layout."""
    from matplotlib import axes, axis, collections, figure, image, legend, lines, patches, table, text
    from matplotlib.colors import to_rgba
    from matplotlib.ticker import FixedLocator

    if not artist.get_visible():
        return
    children = artist.get_children()
    if isinstance(artist, figure.FigureBase):
        labels = list(filter(None, (artist.get_suptitle(), artist.get_supxlabel(), artist.get_supylabel())))
        yield from labels
        placed = [label for label in artist.texts if label.get_text() in labels]  # the layout positions these
        children = [child for child in children[1:] if child not in placed]  # the first is the background
    elif isinstance(artist, axes.Axes):
        yield from (artist.get_title("center"), artist.get_title("left"), artist.get_title("right"))
        titles = [child for child in children if isinstance(child, text.Text) and child not in artist.texts]
        yield from (artist.get_xscale(), artist.get_yscale())
        yield from (getattr(artist, angle, None) for angle in ("elev", "azim"))
        if artist.get_adjustable() == "box":  # otherwise the limits follow the layout
            yield from (artist.get_xlim(), artist.get_ylim())
        children = [
            child for child in children if child not in (artist.patch, *titles, *artist.spines.values())
        ]
    elif isinstance(artist, axis.Axis):
        yield artist.get_label_text()
        if isinstance(locator := artist.get_major_locator(), FixedLocator):
            yield from artist.get_major_formatter().format_ticks(list(locator()))
        return
    elif isinstance(artist, legend.Legend):
        yield from (label.get_text() for label in (artist.get_title(), *artist.get_texts()))
        return
    elif isinstance(artist, table.Cell):
        yield artist.get_text().get_text()
    elif isinstance(artist, text.Text):
        yield from (artist.get_text(), _place(artist), getattr(artist, "xy", None))
    elif isinstance(artist, lines.Line2D):
        in_space = hasattr(artist, "get_data_3d")
        yield from artist.get_data_3d() if in_space else np.transpose(artist.get_xydata())  # type: ignore[attr-defined]
        yield from (to_rgba(artist.get_color()), artist.get_linestyle(), str(artist.get_marker()))
    elif isinstance(artist, image.AxesImage | image.FigureImage):
        yield from (artist.get_array(), artist.get_clim(), artist.get_cmap().name, artist.get_interpolation())
    elif isinstance(artist, patches.Patch):
        yield from (_outline(artist), artist.get_facecolor(), artist.get_edgecolor())
    elif isinstance(artist, collections.Collection):
        yield from _members(artist)
    for child in children:
        yield from _plotted(child)


def _place(label: Any) -> object:
    return label.get_position_3d() if hasattr(label, "get_position_3d") else label.get_position()


def _outline(patch: Any) -> object:
    # An arrow's path is in screen pixels, which depend on the layout, so use its end points. They are in a
    # private attribute, so fall back on the path if that is missing.
    if ends := getattr(patch, "_posA_posB", None):
        return ends
    return patch.get_patch_transform().transform(patch.get_path().vertices)


def _members(collection: Any) -> Iterator[object]:
    """Yield the points, segments and polygons of a Matplotlib collection.

    In 3D plots the public attributes hold projected and sorted data, so the private ones are used if they
    exist.
    """
    from matplotlib.collections import QuadMesh
    from matplotlib.quiver import Quiver

    in_space = [name for name in ("_offsets3d", "_segments3d", "_faces", "_vec") if hasattr(collection, name)]
    yield collection.get_array()
    if in_space:
        yield from getattr(collection, in_space[0])
        return
    if isinstance(collection, Quiver):
        yield from (collection.get_offsets(), collection.U, collection.V)
    elif isinstance(collection, QuadMesh):
        yield collection.get_coordinates()
    else:
        yield from (collection.get_offsets(), getattr(collection, "get_sizes", lambda: None)())
        yield from (path.vertices for path in collection.get_paths())
    if collection.get_array() is None:
        yield collection.get_facecolor()
