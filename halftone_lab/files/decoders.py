"""Decode the common picture formats. Pillow does most of the work, except where it would lose bit depth."""

import math
import re
import warnings
from contextlib import suppress
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np

from halftone_lab.basics.appearance import DecodedPicture, from_pillow
from halftone_lab.basics.arrays import MAX_PIXELS
from halftone_lab.basics.profiles import from_code_points
from halftone_lab.files import headers
from halftone_lab.files.decoder_errors import (
    PictureError,
    check_size,
    find_scale,
    several,
    stated_dpi,
    too_large,
)

# Pillow can read more formats, but some of its readers run external programs.
_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "PPM", "WEBP", "TIFF", "AVIF")
_X_RESOLUTION = 0x011A
_HEADER = 1 << 20  # bytes searched for color tags
_GAP = rb"(?:\s|#[^\r\n]*[\r\n])+"
_PNM_HEADER = re.compile(rb"P([2356])" + (_GAP + rb"(\d+)") * 3 + rb"\s")


def decode_common(file: BinaryIO) -> DecodedPicture:
    """Any format that Pillow reads."""
    picture = _open(file)
    stored = _from_pillow(picture)
    if picture.format == "AVIF" and not stored.profile:
        file.seek(0)
        return _tagged(stored, headers.avif_code_points(file.read(_HEADER)))
    return stored


def decode_png(file: BinaryIO) -> DecodedPicture:
    """PNG. Pillow drops the low byte of 16-bit color and misses the transparent tone of some gray files."""
    _open(file).verify()  # verifies the checksums, which decoding does not do
    picture = _open(file)
    stored = _from_pillow(picture)
    file.seek(0)
    start = file.read(_HEADER)
    depth, color_type = start[24:26]
    if depth == 16 or (color_type == 0 and "transparency" in picture.info):
        from imagecodecs import png_decode

        file.seek(0)
        samples = np.atleast_3d(png_decode(file.read()))
        alpha = samples.shape[2] in (2, 4)
        full = np.iinfo(samples.dtype).max
        stored = replace(stored, samples=samples, full=full, alpha="straight" if alpha else None)
    if tags := headers.png_code_points(start):  # the cICP chunk overrides all other color chunks
        return _tagged(replace(stored, profile=None, notes=several(picture.n_frames, "frames")), tags)
    return stored


def decode_pnm(file: BinaryIO) -> DecodedPicture:
    """PGM and PPM, whose white may be any number up to 65535."""
    header = _PNM_HEADER.match(file.read(65536))
    if not header:
        return decode_common(file)
    kind, width, height, full = map(int, header.groups())
    check_size(height, width)
    if not 0 < full < 65536:
        raise ValueError(f"its white is {full}")
    shape = (height, width, 3 if kind in (3, 6) else 1)
    file.seek(header.end())
    if kind in (2, 3):
        values = np.array(re.sub(rb"#[^\r\n]*", b" ", file.read()).split(), dtype=np.uint16)
    else:
        dtype = np.dtype(">u2" if full > 255 else "u1")
        values = np.frombuffer(file.read(math.prod(shape) * dtype.itemsize), dtype)
    if values.size < math.prod(shape):
        raise EOFError("it ends early")
    return DecodedPicture(values[: math.prod(shape)].reshape(shape), full)


def decode_heic(file: BinaryIO) -> DecodedPicture:
    """HEIC, as phones write it. The decoder turns the picture upright itself."""
    from pillow_heif import open_heif

    pictures = open_heif(file, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    check_size(*pictures.size[::-1])
    info, notes = pictures.info, several(len(pictures), "pictures", "the main one")
    samples = np.atleast_3d(np.array(pictures))  # a copy, as older versions free the memory under a view
    stored = DecodedPicture(
        samples,
        full=2 ** info["bit_depth"] - 1,
        alpha=("premultiplied" if pictures.premultiplied_alpha else "straight")
        if pictures.has_alpha
        else None,
        profile=info.get("icc_profile"),
        notes=notes,
    )
    color = info.get("nclx_profile") or {}
    return _tagged(stored, (color.get("color_primaries"), color.get("transfer_characteristics")))


def _tagged(stored: DecodedPicture, tags: tuple[int | None, int | None] | None) -> DecodedPicture:
    """Return `stored` with the profile and warnings for `tags`, its H.273 primaries and transfer curve."""
    primaries, curve = tags or (None, None)
    profile, notes = from_code_points(primaries if stored.colors == 3 and not stored.profile else None, curve)
    return replace(stored, profile=stored.profile or profile, notes=stored.notes + notes)


def _open(file: BinaryIO) -> Any:
    from PIL import Image

    file.seek(0)
    start = file.read(4096)
    if start.startswith((b"\x89PNG", b"\xff\xd8", b"GIF", b"BM")):
        Image.preinit()  # loading every reader takes longer than halftoning a small picture
    else:
        Image.init()
    try:
        with warnings.catch_warnings(action="ignore"):  # Pillow warns about images that are within our limit
            picture = Image.open(file, formats=[name for name in _FORMATS if name in Image.OPEN])
    except Image.DecompressionBombError:
        raise too_large(f"over {MAX_PIXELS:,} pixels") from None
    except Image.UnidentifiedImageError:
        if kind := headers.other_format(start):
            raise PictureError(f"is {kind}, which is not read; export the picture as PNG or TIFF") from None
        if b"ftypavi" in start[:16] and "AVIF" not in Image.OPEN:
            raise PictureError("is an AVIF, which this Pillow cannot read; upgrade Pillow") from None
        raise PictureError(
            "is damaged, or is not a picture in a known format; save it as PNG, TIFF or JPEG "
            "(a file of bare samples needs the name .raw and a shape)"
        ) from None
    check_size(picture.height, picture.width)
    return picture


def _from_pillow(picture: Any) -> DecodedPicture:
    with warnings.catch_warnings(action="ignore"):
        # The second frame of a phone's JPEG is a depth or brightness map, which no viewer shows.
        frames = 1 if picture.format in ("MPO", "TIFF") else getattr(picture, "n_frames", 1)
    stored = from_pillow(picture)
    full, more = find_scale(stored.samples, usual=1) if picture.mode == "F" else (stored.full, ())
    notes = several(frames, "frames") + stored.notes + more
    return replace(stored, full=full, notes=notes, dpi=_dpi(picture))


def _dpi(picture: Any) -> tuple[float, float] | None:
    # Pillow reports 72 dpi for a JPEG whose EXIF data give no resolution.
    if picture.format in ("JPEG", "MPO") and picture.info.get("jfif_unit") not in (1, 2):
        with warnings.catch_warnings(action="ignore"), suppress(Exception):
            return stated_dpi(picture.info["dpi"]) if _X_RESOLUTION in picture.getexif() else None
        return None
    return stated_dpi(picture.info.get("dpi"))
