"""Decoding TIFF, whose many layouts (deep, float, planar, white-is-zero) Pillow reads only in part."""

from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np

from halftone_lab.basics.appearance import DecodedPicture
from halftone_lab.basics.arrays import Array
from halftone_lab.files.decoder_errors import PictureError, check_size, find_scale, several, stated_dpi
from halftone_lab.files.decoders import decode_common

_WHITE_IS_ZERO, _GRAY, _RGB, _PALETTE, _CMYK = 0, 1, 2, 3, 5
_COLOR_CHANNELS = {_WHITE_IS_ZERO: 1, _GRAY: 1, _RGB: 3, _PALETTE: 1, _CMYK: 4}
_FAX_AND_JPEG = (2, 3, 4, 6, 7, 32771)  # compressions that are left to libtiff, through Pillow


def decode_tiff(file: BinaryIO) -> DecodedPicture:
    """The first page of a TIFF."""
    from tifffile import TiffFile

    with TiffFile(file, name="picture.tif") as tiff:
        if not tiff.pages:
            raise EOFError("it has no pages")
        page = tiff.pages.first
        if page.is_dng or (page.is_reduced and page.subifds):
            raise PictureError("is a camera's raw file; export it as JPEG or TIFF from a photo program")
        check_size(page.imagelength * page.imagedepth, page.imagewidth, page.samplesperpixel)
        ends = [start + count for start, count in zip(page.dataoffsets, page.databytecounts, strict=False)]
        if not ends or max(ends) > tiff.filehandle.size:
            raise EOFError("it ends early")
        notes = several(len(tiff.pages) * page.imagedepth, "pages")
        if page.photometric in _COLOR_CHANNELS and page.compression not in _FAX_AND_JPEG:
            stored = _from_page(page)
        else:
            stored = decode_common(file)
        dpi = _dpi(page)
        if dpi and not stored.turned and page.tags.valueof("Orientation", 1) in (5, 6, 7, 8):
            dpi = dpi[::-1]  # Pillow has turned the samples already
    return replace(stored, notes=notes + stored.notes, dpi=dpi)


def _dpi(page: Any) -> tuple[float, float] | None:
    unit = {2: 1, 3: 2.54}.get(page.tags.valueof("ResolutionUnit", 2), 0)  # inches, centimeters or none
    fractions = (page.tags.valueof(name, (0, 1)) for name in ("XResolution", "YResolution"))
    return stated_dpi((top / bottom for top, bottom in fractions), unit)


def _from_page(page: Any) -> DecodedPicture:
    planes = page.asarray(squeeze=False, maxworkers=1)[:, 0]  # (planes, H, W, samples); one end has length 1
    samples = planes[0] if len(planes) == 1 else np.moveaxis(planes[..., 0], 0, 2)
    colors = _COLOR_CHANNELS[page.photometric]
    if samples.shape[2] < colors:
        raise ValueError("it has too few channels")
    alpha = {1: "premultiplied", 2: "straight"}.get(page.extrasamples[0]) if page.extrasamples else None
    notes: tuple[str, ...] = ()
    if samples.shape[2] == colors:
        alpha = None
    elif samples.shape[2] > colors + bool(alpha):
        notes = ("has extra channels that are neither color nor transparency; they were left out",)
    samples = samples[..., : colors + bool(alpha)]

    full: float
    if page.photometric == _PALETTE:
        samples, full = _look_up(samples, page.colormap, page.bitspersample), 255
    elif samples.dtype.kind in "bu":
        full = 2**page.bitspersample - 1 if isinstance(page.bitspersample, int) else 255
    else:
        full, more = find_scale(samples, usual=1)
        notes += more
    return DecodedPicture(
        samples,
        full,
        alpha=alpha,  # type: ignore[arg-type]
        white_is_zero=page.photometric == _WHITE_IS_ZERO,
        orientation=int(page.tags.valueof("Orientation", 1)),
        profile=page.tags.valueof("InterColorProfile"),
        notes=notes,
    )


def _look_up(samples: Array, colormap: Array, bits: int) -> Array:
    # Programs scale a palette to 16 bits by a factor of 256 or 257, and some do not scale it at all.
    palette = (colormap.T >> 8 if colormap.max() > 255 else colormap.T).astype(np.uint8)
    indices = samples[..., 0]
    colors = palette[indices.astype(np.uint8) if indices.dtype == bool else indices]
    if samples.shape[2] == 1:
        return colors
    return np.dstack([colors, (samples[..., 1] * (255 / (2**bits - 1))).round().astype(np.uint8)])
