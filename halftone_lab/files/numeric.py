"""Decoding files of plain numbers: NumPy's .npy, MATLAB's .mat, and .raw with no header at all."""

import io
import math
import struct
import zlib
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from halftone_lab.basics.appearance import DecodedPicture
from halftone_lab.basics.arrays import Array
from halftone_lab.files.decoder_errors import PictureError, check_size, find_scale

_MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")
_NUMERIC_TYPES = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13)  # of a MAT-file's data elements
_COMPRESSED, _COMPLEX = 15, 0x800


def decode_npy(file: BinaryIO) -> DecodedPicture:
    """One NumPy array. An array of objects is refused, because loading it would run code."""
    npy = np.lib.format
    read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        raise PictureError("holds pickled Python objects, which are never loaded; save an array of numbers")
    _check_array(shape, dtype)
    file.seek(0)
    return _from_array(np.load(file, allow_pickle=False))


def decode_mat(file: BinaryIO) -> DecodedPicture:
    """The largest picture among the variables of a MATLAB file."""
    from scipy.io import loadmat, whosmat

    try:
        variables = whosmat(file)
    except NotImplementedError:
        raise PictureError("is a MATLAB 7.3 file; save it again with save(name, '-v7')") from None
    shapes = {name: shape for name, shape, kind in variables if kind.startswith(_MATLAB_NUMBERS)}
    areas = {name: shape[0] * shape[1] for name, shape in shapes.items() if _is_picture(shape)}
    indexed = "X" in areas and "map" in areas and shapes["map"][1:] == (3,)  # how MATLAB ships its pictures
    largest = ["X"] if indexed else [name for name in areas if areas[name] == max(areas.values())]
    if len(largest) != 1:
        found = "several pictures of one size" if largest else "no picture"
        names = ", ".join(largest or [variable[0] for variable in variables]) or "none"
        raise PictureError(f"holds {found} (variables: {names}); choose one with scipy.io.loadmat")
    name = largest[0]
    check_size(*shapes[name][:2])
    _check_tags(file, [name, "map"] if indexed else [name])
    file.seek(0)
    # MATLAB stores doubles with whole values as small integers. We want to read them as integers too.
    contents = loadmat(file, variable_names=[name, "map"] if indexed else [name])
    array = contents[name]
    _check_array(array.shape, array.dtype)
    if indexed:
        first = 0 if (name, shapes[name], "double") not in variables else 1
        return DecodedPicture(contents["map"][array.astype(np.intp) - first], full=1)
    stored = _from_array(array.astype(bool) if (name, shapes[name], "logical") in variables else array)
    if len(areas) > 1:
        note = f"has the variables {', '.join(areas)}; the largest, {name}, was read"
        return replace(stored, notes=(note, *stored.notes))
    return stored


def decode_raw(file: BinaryIO, shape: tuple[int, ...] | None) -> DecodedPicture:
    """One byte a sample, row after row, with the channels of a pixel side by side."""
    size = file.seek(0, io.SEEK_END)
    if shape is None:
        raise PictureError(
            f"has no header, so give its shape: (height, width) or (height, width, 3){_guess(size)}"
        )
    check_size(*shape[:2])
    needed = math.prod(shape)
    if size != needed:
        fix = "check the shape" + _guess(size)
        if size == 3 * needed and len(shape) == 2:
            fix = f"if it is in color, its shape is {(*shape, 3)}"
        elif size == 2 * needed:
            fix = "if it has 16 bits a sample, read it with np.fromfile, in the right byte order"
        raise PictureError(f"has {size:,} bytes but shape {shape} needs {needed:,}; {fix}")
    file.seek(0)
    return DecodedPicture(np.atleast_3d(np.frombuffer(file.read(), np.uint8).reshape(shape)))


def _check_tags(file: BinaryIO, names: list[str]) -> None:
    """Check the type tags of the variables in `names`. SciPy does not, and a damaged tag crashes Python."""
    file.seek(0)
    header = file.read(128)
    if 0 in header[:4]:
        return  # a version 4 file, which has no tags
    pair = struct.Struct("<2I" if header.endswith(b"IM") else ">2I")
    while len(tag := file.read(8)) == 8:
        kind, length = pair.unpack(tag)
        end, start = file.tell() + length, file.read(min(length, 4096))
        if kind == _COMPRESSED:
            start = zlib.decompressobj().decompress(start, 4096)[8:]
        file.seek(end)
        flags, offset = pair.unpack_from(start, 8)[0], 16
        parts: list[tuple[int, bytes]] = []
        while len(parts) < 3 and offset + 8 <= len(start):  # the shape, the name and the numbers
            kind, length = pair.unpack_from(start, offset)
            packed = kind >> 16  # the length of a small element, whose data (up to 4 bytes) is inside the tag
            parts.append((kind & 0xFFFF, start[offset + (4 if packed else 8) :][: packed or length]))
            offset += 8 if packed else 8 + length + -length % 8
        if len(parts) > 1 and parts[1][1].decode("latin-1") in names:
            if flags & _COMPLEX:
                raise PictureError("holds complex values; save an array of real numbers")
            if len(parts) < 3 or parts[2][0] not in _NUMERIC_TYPES:
                raise ValueError("its numbers are of no known type")


def _guess(size: int) -> str:
    for channels in ((), (3,)):
        side = math.isqrt(size // math.prod(channels))
        if side and math.prod((side, side, *channels)) == size:
            return f"; {(side, side, *channels)} would fit"
    return ""


def _is_picture(shape: tuple[int, ...]) -> bool:
    return len(shape) == 2 or (len(shape) == 3 and 1 <= shape[2] <= 4)


def _check_array(shape: tuple[int, ...], dtype: np.dtype) -> None:
    if dtype.kind not in "buif":
        raise PictureError(f"holds {dtype} values; save an array of real numbers")
    if not _is_picture(shape):
        raise PictureError(f"holds an array of shape {shape}; save one of shape (H, W) or (H, W, 3)")
    check_size(*shape[:2])


def _from_array(array: Array) -> DecodedPicture:
    samples = np.atleast_3d(array)
    if array.dtype == bool or array.dtype == np.uint8:
        full, notes = (1.0 if array.dtype == bool else 255.0), tuple[str, ...]()
    else:
        sixteen_bits = array.dtype.kind == "u" and array.dtype.itemsize == 2
        full, notes = find_scale(samples, usual=65535 if sixteen_bits else 255)
    return DecodedPicture(
        samples, full, alpha="straight" if samples.shape[2] in (2, 4) else None, notes=notes
    )
