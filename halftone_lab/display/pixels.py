"""Helpers for displayed pixels: rounding tones to bytes, cropping, and encoding and decoding PNG."""

import base64
import io
from itertools import product

import numpy as np
from PIL import Image, PngImagePlugin

from halftone_lab.basics.arrays import Array


def data_url(content: bytes, kind: str = "image/png") -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode('ascii')}"


def to_bytes(tones: Array) -> Array:
    """Clip and round tones to what a screen can show.

    >>> to_bytes(np.array([-3, 127.49999999999, 300])).tolist()
    [0, 128, 255]
    """
    if tones.dtype == np.uint8:
        return tones
    # A blurred checkerboard is 127.5 give or take the last bit, and must round one way on every machine.
    return (np.clip(tones.astype(np.float64, copy=False), 0, 255) + 0.500001).astype(np.uint8)


def enlarge(pixels: Array, zoom: int) -> Array:
    return pixels if zoom == 1 else pixels.repeat(zoom, axis=1).repeat(zoom, axis=0)


def crop_around(image: Array, row: int, column: int, side: int) -> Array:
    """The square of `side` pixels centered on a pixel, moved inward if it would cross an edge."""
    top, left = (
        max(0, min(center - side // 2, length - side))
        for center, length in zip((row, column), image.shape, strict=False)
    )
    return image[top : top + side, left : left + side]


def midtone_spot(image: Array) -> tuple[int, int]:
    """The (row, column) of an even, mid-toned part of a picture or a halftone, where dots show best."""
    blocks = np.asarray(Image.fromarray(to_bytes(image)).reduce(8))
    from_midtone = np.abs(blocks.astype(int) - 170)
    tenths = (5, 4, 6, 3, 7, 2, 8, 1, 9)  # in a tie, the one nearest the center wins
    rows, columns = ([length * tenth // 10 for tenth in tenths] for length in image.shape[:2])
    return min(
        product(rows, columns), key=lambda at: crop_around(from_midtone, at[0] // 8, at[1] // 8, 6).sum()
    )


def is_binary(pixels: Array) -> bool:
    return np.count_nonzero(pixels) == np.count_nonzero(pixels == 255)


def encode_png(pixels: Array, **words: str) -> bytes:
    """Encode uint8 pixels without loss, in one bit or with a palette where that is possible.

    `words` become the file's text chunks.
    """
    if pixels.shape[2:] == (3,) and (pixels == pixels[..., :1]).all():
        pixels = pixels[..., 0]
    if pixels.ndim == 2 and is_binary(pixels):
        picture = Image.fromarray(pixels > 0)
    else:
        picture = _with_palette(pixels) or Image.fromarray(pixels)
    stream, chunks = io.BytesIO(), PngImagePlugin.PngInfo()
    for key, text in words.items():
        chunks.add_text(key, text)
    picture.save(stream, "PNG", compress_level=7, pnginfo=chunks)
    return stream.getvalue()


def decode_png(png: bytes) -> Array:
    """The inverse of `encode_png`."""
    with Image.open(io.BytesIO(png)) as picture:
        return as_pixels(picture)


def as_pixels(picture: Image.Image) -> Array:
    """A Pillow image as uint8 pixels. One with no color in it comes back as (H, W)."""
    pixels = np.array(picture.convert("RGB"))
    return pixels[..., 0] if (pixels == pixels[..., :1]).all() else pixels


def _with_palette(pixels: Array) -> Image.Image | None:
    """The picture as indices into its own colors, if they are few enough for that to be smaller."""
    if pixels.shape[2:] == (4,) or not Image.fromarray(pixels).getcolors(256 if pixels.ndim == 3 else 16):
        return None
    codes = pixels @ np.array([65536, 256, 1], np.int32) if pixels.ndim == 3 else pixels * np.int32(65793)
    colors = np.unique(codes)
    picture = Image.fromarray(np.searchsorted(colors, codes).astype(np.uint8))
    picture.putpalette(b"".join(int(color).to_bytes(3, "big") for color in colors))
    return picture
