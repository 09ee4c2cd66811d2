"""Encode a halftone as bytes, with one function for each file format.

Pillow cannot write 2-bit or 4-bit gray, a 4-bit BMP or a lossless PDF, so those are assembled here.
"""

import io
import struct
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array

PDF_MARK = b"% Halftone Lab"  # a PDF comment, by which `halftone-lab convert` recognizes its own output
_INCH = 0.0254  # meters


@dataclass(frozen=True)
class Raster:
    """Samples that are ready to be written."""

    samples: Array  # (H, W) or (H, W, 3), each below 2 ** bits
    bits: int = 8  # of one sample: 1, 2, 4, 8 or 16
    colors: Array | None = None  # (N, 3) if the samples are palette indices; otherwise None, and 0 is black
    dpi: tuple[float, float] | None = None  # across and down

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height."""
        return self.samples.shape[1], self.samples.shape[0]

    @property
    def palette(self) -> Array:
        """The palette for a format with no grayscale mode: `colors`, or else a gray for each sample value."""
        if self.colors is not None:
            return self.colors
        return np.linspace((0, 0, 0), 255, 2**self.bits).round().astype(np.uint8)

    @property
    def dots_per_meter(self) -> list[int]:
        return [round(dpi / _INCH) for dpi in self.dpi or (96, 96)]

    def rows(self) -> Array:
        """Each row as bytes, with the first sample in the highest bits, and the last byte filled with 0."""
        rows = self.samples.reshape(len(self.samples), -1)
        if self.bits >= 8:
            return np.ascontiguousarray(rows, f">u{self.bits // 8}").view(np.uint8)
        if self.bits == 1:
            return np.packbits(rows, axis=1)
        share = 8 // self.bits
        packed = np.zeros((len(rows), -(-rows.shape[1] // share)), np.uint8)
        for place in range(share):
            column = rows[:, place::share]
            packed[:, : column.shape[1]] |= column << 8 - self.bits * (place + 1)
        return packed


def png(raster: Raster) -> bytes:
    def chunk(kind: bytes, content: bytes) -> bytes:
        return len(content).to_bytes(4) + kind + content + zlib.crc32(kind + content).to_bytes(4)

    rows, step = raster.rows(), raster.samples[0, 0].size * raster.bits // 8
    lines = np.pad(rows, ((0, 0), (1, 0)))  # each line begins with its PNG filter type
    if raster.colors is None and raster.bits >= 8:
        lines[:, 0] = 1  # the Sub filter: smooth tones compress better as differences from the left pixel
        lines[:, 1 + step :] -= rows[:, :-step]
    kind = 3 if raster.colors is not None else 2 if raster.samples.ndim == 3 else 0
    parts = [b"\x89PNG\r\n\x1a\n", chunk(b"IHDR", struct.pack(">2I2B3x", *raster.size, raster.bits, kind))]
    if raster.colors is not None:
        parts.append(chunk(b"PLTE", raster.colors.tobytes()))
    if raster.dpi:
        parts.append(chunk(b"pHYs", struct.pack(">2IB", *raster.dots_per_meter, 1)))
    return b"".join(
        [*parts, chunk(b"IDAT", zlib.compress(np.ascontiguousarray(lines).data)), chunk(b"IEND", b"")]
    )


def tiff(raster: Raster) -> bytes:
    if raster.bits == 1 and raster.colors is None:
        from PIL import Image

        picture = Image.frombytes("1", raster.size, raster.rows().tobytes())
        return _saved(picture, "TIFF", compression="group4", **({"dpi": raster.dpi} if raster.dpi else {}))
    from tifffile import imwrite

    options: dict[str, Any] = {"photometric": "rgb" if raster.samples.ndim == 3 else "minisblack"}
    if raster.colors is not None:
        colormap = np.zeros((3, 2**raster.bits), np.uint16)
        colormap[:, : len(raster.colors)] = raster.colors.T.astype(np.uint16) * 257
        options = {"photometric": "palette", "extratags": [(320, "H", colormap.size, colormap.ravel())]}
    if raster.dpi:
        options |= {"resolution": raster.dpi, "resolutionunit": "inch"}
    # tifffile packs samples or compresses them, but not both.
    options |= {"bitspersample": raster.bits} if raster.bits < 8 else {"compression": "zlib"}
    file = io.BytesIO()
    imwrite(file, raster.samples, metadata=None, software=False, **options)
    return file.getvalue()


def bmp(raster: Raster) -> bytes:
    if raster.samples.ndim == 3:
        rows, bits, table = Raster(raster.samples[..., ::-1]).rows(), 24, b""
    else:
        rows, bits = raster.rows(), raster.bits
        table = np.pad(raster.palette[:, ::-1], ((0, 0), (0, 1))).tobytes()  # blue, green, red and 0
    pixels = np.pad(rows[::-1], ((0, 0), (0, -rows.shape[1] % 4))).tobytes()
    start, count = 54 + len(table), len(table) // 4
    header = struct.pack("<2sI4xI", b"BM", start + len(pixels), start)
    header += struct.pack(
        "<3I2H4x5I", 40, *raster.size, 1, bits, len(pixels), *raster.dots_per_meter, count, count
    )
    return header + table + pixels


def gif(raster: Raster) -> bytes:
    from PIL import Image

    picture = Image.fromarray(raster.samples)
    picture.putpalette(raster.palette.tobytes())
    return _saved(picture, "GIF", optimize=False, interlace=False)  # optimizing would renumber the colors


def pbm(raster: Raster) -> bytes:
    return b"P4\n%d %d\n" % raster.size + Raster(raster.samples ^ 1, 1).rows().tobytes()  # 1 is ink


def pnm(raster: Raster) -> bytes:
    kind = 6 if raster.samples.ndim == 3 else 5
    return b"P%d\n%d %d\n%d\n" % (kind, *raster.size, 2**raster.bits - 1) + raster.rows().tobytes()


def raw(raster: Raster) -> bytes:
    return raster.samples.tobytes()


def pdf(raster: Raster, page: tuple[float, float] | None = None) -> bytes:
    """One page, the size of the picture at its dpi, or `page` points with the picture in the middle."""
    assert raster.dpi is not None
    dot, size = 72 / np.array(raster.dpi), np.array(raster.size)
    paper = size * dot if page is None else np.array(page)
    # Offset the picture by a whole number of dots from the top left corner, where the printer's grid begins.
    left, top = np.floor((paper / dot - size) / 2 + 1e-6) * dot
    # A renderer paints every dot that the picture touches, so an edge exactly on a grid line could add a row.
    inset = dot / 100
    width, height = size * dot - 2 * inset
    drawing = b"%.5f 0 0 %.5f %.5f %.5f cm /Dots Do" % (
        width,
        height,
        left + inset[0],
        paper[1] - top - inset[1] - height,
    )
    space = b"/DeviceRGB" if raster.samples.ndim == 3 else b"/DeviceGray"
    if raster.colors is not None:
        space = b"[/Indexed /DeviceRGB %d <%s>]" % (
            len(raster.colors) - 1,
            raster.colors.tobytes().hex().encode(),
        )
    pixels = zlib.compress(raster.rows().tobytes())
    objects = [
        b"/Type /Catalog /Pages 2 0 R /ViewerPreferences << /PrintScaling /None >> >>",
        b"/Type /Pages /Kids [3 0 R] /Count 1 >>",
        b"/Type /Page /Parent 2 0 R /MediaBox [0 0 %.5f %.5f] /Contents 4 0 R" % tuple(paper)
        + b" /Resources << /XObject << /Dots 5 0 R >> >> >>",
        b"/Length %d >>\nstream\n%s\nendstream" % (len(drawing), drawing),
        b"/Subtype /Image /Width %d /Height %d /BitsPerComponent %d" % (*raster.size, raster.bits)
        + b" /ColorSpace %s /Interpolate false /Filter /FlateDecode" % space
        + b" /Length %d >>\nstream\n%s\nendstream" % (len(pixels), pixels),
    ]
    body, table = b"%PDF-1.6\n%\xff\xff\xff\xff\n" + PDF_MARK + b"\n", b"xref\n0 6\n0000000000 65535 f \n"
    for number, content in enumerate(objects, start=1):
        table += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n<< %s\nendobj\n" % (number, content)
    return body + table + b"trailer\n<< /Size 6 /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n" % len(body)


def _saved(picture: Any, kind: str, **options: Any) -> bytes:
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()
