"""Reading a file as the picture that an image viewer would show."""

from __future__ import annotations

import io
import logging
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from os import PathLike
from pathlib import Path
from typing import BinaryIO

import numpy as np

from halftone_lab.basics.appearance import DecodedPicture, appearance
from halftone_lab.basics.arrays import Array, as_choice, as_integer
from halftone_lab.basics.color import gray_of, luma
from halftone_lab.basics.gamma import Gamma
from halftone_lab.files import decoders, numeric
from halftone_lab.files.decoder_errors import PictureError
from halftone_lab.files.tiff import decode_tiff

RAW_SUFFIXES = (".raw", ".bin", ".dat")
PICTURE_SUFFIXES = (
    *(".png", ".tif", ".tiff", ".jpg", ".jpeg", ".jfif", ".gif", ".bmp", ".webp", ".heic", ".heif"),
    *(".avif", ".pbm", ".pgm", ".ppm", ".pnm", ".pfm", ".npy", ".mat"),
)
_HEIC_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")


def load_image(
    path: str | PathLike[str], *, mode: str | None = None, shape: Sequence[int] | None = None
) -> Array:
    """Read a picture as a viewer would show it: upright, in sRGB, on white.

    Where the file leaves a choice, such as which page to read, a warning says what was chosen.

    Parameters
    ----------
    path : str or path
        A PNG, TIFF, JPEG, HEIC, AVIF, WebP, GIF, BMP, Netpbm, .npy, .mat or .raw file.
    mode : {"gray", "luminance", "rgb"}, optional
        "gray" takes the luma of a color picture, as the labs do. "luminance" takes the gray that gives off
        as much light, as `to_gray` does. By default the picture is gray or RGB as it is stored.
    shape : tuple of int, optional
        (H, W) or (H, W, 3), for a .raw file alone.

    Returns
    -------
    image : ndarray
        Of shape (H, W) or (H, W, 3), 0–255: uint8 for up to 8 bits a sample, and float64 for more.

    Examples
    --------
    >>> from halftone_lab.files.bundled import DATA
    >>> load_image(DATA / "astronaut.png", mode="gray").shape
    (512, 512)
    """
    if not isinstance(path, str | PathLike):
        raise ValueError(f"path is of type {type(path).__name__} but must be the name of a file")
    if mode is not None:
        as_choice(mode, "mode", ("gray", "luminance", "rgb"))
    path = Path(path).expanduser()
    sides = as_shape(shape, path)
    with path.open("rb") as file:
        return read_picture(file, path, mode, sides)[0]


def read_picture(
    file: BinaryIO, path: Path, mode: str | None, sides: tuple[int, ...] | None, gamma: Gamma = 2.2
) -> tuple[Array, tuple[float, float] | None]:
    """Like `load_image`, for an open file named `path`. Also return its dpi, horizontal and vertical."""
    grays: dict[str | None, Callable[[Array], Array]] = {
        "gray": luma,
        "luminance": partial(gray_of, gamma=gamma),
    }
    with _explaining(path):
        stored = _decode(file, path.suffix.lower(), sides)
        image, notes = appearance(stored, grays.get(mode), rgb=mode == "rgb")
    for note in notes:
        warnings.warn(f"{path.name} {note}", stacklevel=3)
    return image, stored.dpi[::-1] if stored.dpi and stored.turned else stored.dpi


def pictures_in(folder: Path, suffixes: Sequence[str] = PICTURE_SUFFIXES) -> list[Path]:
    """The picture files directly in `folder`, sorted by name. Hidden files, such as macOS's, are skipped."""
    return sorted(
        (p for p in folder.iterdir() if p.suffix.lower() in suffixes and p.name[0] != "." and p.is_file()),
        key=lambda path: (path.name.casefold(), path.name),
    )


def as_shape(shape: Sequence[int] | None, path: Path) -> tuple[int, ...] | None:
    """Return a valid `shape` argument for the file `path`."""
    if shape is None:
        return None
    if path.suffix.lower() not in RAW_SUFFIXES:
        raise ValueError(
            f"shape is for .raw files, and {path.name} is not one; to scale a picture, use resize"
        )
    if np.ndim(shape) != 1 or len(shape) < 2 or tuple(shape[2:]) not in ((), (1,), (3,)):
        raise ValueError(f"shape is {shape!r} but must be (height, width) or (height, width, 3)")
    return tuple(as_integer(side, "each side of shape") for side in shape)


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    """Turn the many errors that decoders raise for a damaged file into one `PictureError` that names it.

    The decoders' own log messages are suppressed inside the block.
    """
    logs = [logging.getLogger(name) for name in ("tifffile", "imagecodecs", "PIL.TiffImagePlugin")]

    def drop(record: logging.LogRecord) -> bool:
        return False

    for log in logs:
        log.addFilter(drop)
    try:
        yield
    except PictureError as error:
        raise PictureError(f"{path} {error}") from None
    except MemoryError:
        raise PictureError(f"{path} does not fit in memory; close other programs or scale it down") from None
    except ImportError:
        raise
    except Exception as error:
        detail = " ".join(str(error).split())[:120] or type(error).__name__
        raise PictureError(f"{path} is damaged ({detail}); copy or export it again") from None
    finally:
        for log in logs:
            log.removeFilter(drop)


def _decode(file: BinaryIO, suffix: str, shape: tuple[int, ...] | None) -> DecodedPicture:
    """Choose a decoder by the file's first bytes, not its name: a phone's "photo.jpg" is often HEIC."""
    if not file.seekable():
        file = io.BytesIO(file.read())
    start = file.read(32)
    file.seek(0)
    if not start:
        raise PictureError("is empty; copy or download it again")
    if shape or suffix == ".raw":
        return numeric.decode_raw(file, shape)
    if start.startswith(b"\x89PNG"):
        return decoders.decode_png(file)
    if start.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
        return decode_tiff(file)
    if start.startswith((b"P2", b"P3", b"P5", b"P6")):
        return decoders.decode_pnm(file)
    if start[4:8] == b"ftyp" and start[8:12] in _HEIC_BRANDS and b"avif" not in start:
        return decoders.decode_heic(file)
    if start.startswith(b"\x93NUMPY"):
        return numeric.decode_npy(file)
    if start.startswith(b"MATLAB") or suffix == ".mat":
        return numeric.decode_mat(file)
    return decoders.decode_common(file)
