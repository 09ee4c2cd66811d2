"""Save a halftone in a lossless file format, choosing the bit depth and the palette."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_image, as_integer, as_number, in_range
from halftone_lab.basics.palettes import find_colors, is_gray, listed_colors, places_in
from halftone_lab.files import encoders
from halftone_lab.files.atomic import write_file
from halftone_lab.files.encoders import Raster


@dataclass(frozen=True)
class FileFormat:
    """How to write a format, and what it can hold."""

    encode: Callable[[Raster], bytes]
    depths: tuple[int, ...]  # the bits that one sample may have
    palette: bool = True
    dpi: bool = True


FORMATS = {
    ".tif": FileFormat(encoders.tiff, (1, 2, 4, 8, 16)),
    ".tiff": FileFormat(encoders.tiff, (1, 2, 4, 8, 16)),
    ".png": FileFormat(encoders.png, (1, 2, 4, 8, 16)),
    ".pbm": FileFormat(encoders.pbm, (1,), palette=False, dpi=False),
    ".pgm": FileFormat(encoders.pnm, (8, 16), palette=False, dpi=False),
    ".ppm": FileFormat(encoders.pnm, (8, 16), palette=False, dpi=False),
    ".bmp": FileFormat(encoders.bmp, (1, 4, 8)),
    ".gif": FileFormat(encoders.gif, (1, 2, 4, 8), dpi=False),
    ".pdf": FileFormat(encoders.pdf, (1, 2, 4, 8, 16)),
    ".raw": FileFormat(encoders.raw, (8,), palette=False, dpi=False),
}
_LOSSY = (".jpg", ".jpeg", ".jpe", ".jfif", ".webp", ".heic", ".heif", ".avif")


def save_halftone(
    path: str | PathLike[str],
    image: ArrayLike,
    *,
    dpi: float | None = None,
    palette: object = None,
    bits: int | None = None,
) -> None:
    """Write an image without loss, in the format that the name's ending says.

    Black and white takes one bit a pixel, 4 even grays take two and 16 take four, and up to 256 colors take
    a palette. Fractional tones, such as an error image's, take 16 bits, which keeps them to within 0.002.

    Parameters
    ----------
    path : str or path
        Ends in .png, .tif, .bmp, .gif, .pdf, .pbm, .pgm, .ppm or .raw. A missing folder is made, and an
        existing file is replaced only once the new one is whole.
    image : array_like
        Of shape (H, W) or (H, W, 3), with tones from 0 to 255.
    dpi : float, optional
        The dots per inch to print at. A PDF needs it.
    palette : str, int or list, optional
        The palette that the image was made with, as `halftone` takes it. The file then numbers its colors
        in this order, used or not, as a panel's driver expects.
    bits : {1, 2, 4, 8}, optional
        The bits a pixel, for a device that wants more than the fewest.

    Examples
    --------
    >>> import tempfile
    >>> from halftone_lab import load_image
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_halftone(f"{folder}/dots.tif", [[0, 255], [255, 0]], dpi=300)
    ...     load_image(f"{folder}/dots.tif").tolist()
    [[0, 255], [255, 0]]
    """
    if not isinstance(path, str | PathLike):
        raise ValueError("path must be the name of a file; the order is save_halftone(path, image)")
    path = Path(path).expanduser()
    form = FORMATS[check_suffix(path)]
    resolution = None if dpi is None else (as_dpi(dpi),) * 2
    tones = in_range(as_image(image))
    if 0 < tones.max() <= 1.001:
        warnings.warn(
            f"{path.name} will look black: image is 0–1 but tones run 0–255; multiply by 255", stacklevel=2
        )
    if dpi and not form.dpi:
        warnings.warn(f"{path.name} cannot record dpi; use .tif or .png for that", stacklevel=2)
    write_file(path, form.encode(as_raster(tones, path, resolution, palette, bits)))


def as_dpi(dpi: object) -> float:
    """Return a valid `dpi` argument."""
    return as_number(dpi, "dpi", 1, 100_000)


def check_suffix(path: Path) -> str:
    """Return the ending of `path`, in lowercase, if a halftone can be saved under it."""
    suffix = path.suffix.lower()
    if suffix in _LOSSY:
        kind = "JPEG" if suffix.startswith(".j") else suffix[1:].upper()
        raise ValueError(
            f"{path.name}: {kind} is lossy and would smear a halftone's dots into grays; use .png or .tif"
        )
    if suffix not in FORMATS:
        raise ValueError(f"{path.name or path} names no format for halftones; end it in {', '.join(FORMATS)}")
    return suffix


def as_raster(
    tones: Array,
    path: Path,
    dpi: tuple[float, float] | None = None,
    palette: object = None,
    bits: int | None = None,
) -> Raster:
    """Choose the samples, the depth and the palette with which the format of `path` will hold `tones`."""
    suffix, samples = check_suffix(path), _whole(tones)
    form, colors = FORMATS[suffix], None if palette is None else listed_colors(palette)
    if bits is not None and as_integer(bits, "bits") not in form.depths[:4]:
        raise ValueError(f"bits is {bits} but {path.name} can have {_either(form.depths[:4])}")
    if suffix == ".pdf" and dpi is None:
        raise ValueError(f"{path.name} needs a dpi, which sets its size on paper; give the printer's")
    if samples.dtype == np.uint16:
        if 16 not in form.depths or colors is not None or bits not in (None, 16):
            raise ValueError(f"{path.name} cannot hold fractional tones; round them, or use a plain .png")
        depths: tuple[int, ...] = (16,)
    else:
        depths = (bits,) if bits else form.depths[:4]

    if colors is not None:
        places = places_in(colors, samples)
        if is_gray(colors):
            samples = colors[:, 0][places]
        # Evenly spaced grays from black to white have the same indices in a plain grayscale file, which more
        # devices can read than a file with a palette.
        own = [depth for depth in (1, 2, 4, 8) if np.array_equal(colors, Raster(places, depth).palette)]
        if form.palette and not (own and (bits or own[0] in depths)):
            return _indexed(places, colors, depths, dpi, path)
        depths = (own[0],) if own and own[0] in depths else depths
    elif suffix == ".bmp" and not bits:
        depths = (1, 8)  # a palette of 16 grays would be read back as color, changing the array's shape

    if samples.ndim == 2 and (raster := _gray(samples, depths, dpi)):
        return raster
    if suffix == ".pbm":
        raise ValueError(f"{path.name} can hold black and white alone, and image has more; use .png or .tif")
    if suffix == ".pgm":
        raise ValueError(f"{path.name} can hold gray alone, and image is in color; use .ppm, .png or .tif")
    found = find_colors(samples) if form.palette and samples.dtype == np.uint8 else None
    # BMP readers treat some palettes of grays as grayscale, so an RGB image would be read back as (H, W).
    if found is not None and (bits or not (suffix == ".bmp" and is_gray(found))):
        usual = (8,) if suffix in (".tif", ".tiff", ".bmp") and not bits else depths
        return _indexed(places_in(found, samples), found, usual, dpi, path)
    if suffix == ".gif" or depths[-1] < 8:
        raise ValueError(f"image has more than 256 colors, too many for {path.name}; halftone it first")
    return Raster(samples, 8 * samples.itemsize, dpi=dpi)


def _gray(samples: Array, depths: tuple[int, ...], dpi: tuple[float, float] | None) -> Raster | None:
    """Return a gray raster at the lowest of `depths` that holds all its tones exactly, or None."""
    for depth in depths:
        if depth >= 8:
            return Raster(samples, depth, dpi=dpi)
        step = 255 // (2**depth - 1)
        bands = np.array_split(samples, 1 + samples.size // 2**20)  # bands avoid two copies of a large image
        if all(np.array_equal(band // step * step, band) for band in bands):
            return Raster(samples // step, depth, dpi=dpi)
    return None


def _indexed(
    places: Array, colors: Array, depths: tuple[int, ...], dpi: tuple[float, float] | None, path: Path
) -> Raster:
    for depth in depths:
        if len(colors) <= 2**depth:
            return Raster(places, depth, colors, dpi)
    raise ValueError(f"bits is {depths[0]}, too few for the {len(colors)} colors of {path.name}; raise it")


def _whole(tones: Array) -> Array:
    """Tones as uint8 if they are whole, and otherwise as uint16, 0–65535."""
    if tones.dtype.kind != "f":
        return tones.astype(np.uint8, copy=False)
    rounded = tones.round().astype(np.uint8)
    if np.abs(tones - rounded).max() < 1e-6:
        return rounded
    return (tones.astype(np.float64) * 257).round().astype(np.uint16)


def _either(numbers: tuple[int, ...]) -> str:
    return " or ".join(map(str, numbers))
