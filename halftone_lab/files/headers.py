"""Parse the first bytes of a file for what the decoders do not report: its format and its color tags."""

import re
import struct
from collections.abc import Iterator

# The signatures of unsupported formats that users may try to open as pictures.
_OTHER_FORMATS = {
    rb"\s*%PDF": "a PDF",
    rb"(\xef\xbb\xbf)?\s*<(?!!doctype html|html)(.*<)?(\w+:)?svg": "an SVG drawing",
    rb"(\xef\xbb\xbf)?\s*<(!doctype html|html)": "a web page",
    rb"%!PS|\xc5\xd0\xd3\xc6": "a PostScript file",
    rb"8BPS": "a Photoshop file",
    rb"gimp xcf": "a GIMP file",
    rb"\xff\x0a|\0\0\0\x0cJXL ": "a JPEG XL picture",
    rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  ": "a JPEG 2000 picture",
    rb"\x76\x2f\x31\x01": "an OpenEXR picture",
    rb"#\?(RADIANCE|RGBE)": "a Radiance HDR picture",
    rb"qoif": "a QOI picture",
    rb"\x00\x00\x01\x00[^\x00]\x00|icns": "an icon file",
    rb".{128}DICM": "a DICOM file",
    rb"FUJIFILMCCD|IIRO|IIU\x00|....ftypcrx ": "a camera's raw file",
    rb"....ftyp(isom|mp4|qt  |M4V)|\x1a\x45\xdf\xa3|RIFF....AVI ": "a video",
    rb"PK\x03\x04": "a zip archive or an office document",
}


def other_format(start: bytes) -> str | None:
    """Name the format of a file that begins with `start`, if it is a known one that is not read.

    >>> other_format(b"%PDF-1.7")
    'a PDF'
    """
    return next((name for mark, name in _OTHER_FORMATS.items() if re.match(mark, start, re.I | re.S)), None)


def png_code_points(start: bytes) -> tuple[int, int] | None:
    """The primaries and the transfer curve in a PNG's cICP chunk, as numbered by ITU-T H.273."""
    offset = 8
    while offset + 10 <= len(start) and (kind := start[offset + 4 : offset + 8]) != b"IDAT":
        if kind == b"cICP":
            return start[offset + 8], start[offset + 9]
        offset += 12 + int.from_bytes(start[offset : offset + 4])
    return None


def avif_code_points(start: bytes) -> tuple[int, int] | None:
    """Like `png_code_points`, for an AVIF's main picture.

    The file's alpha channel, thumbnail and gain map have their own tags, which are skipped.
    """
    meta = dict(_boxes(dict(_boxes(start)).get(b"meta", b"")[4:]))
    tables = dict(_boxes(meta.get(b"iprp", b"")))
    if b"pitm" not in meta or b"ipma" not in tables:
        return None
    properties, links = list(_boxes(tables[b"ipco"])), tables[b"ipma"]
    item_size, link_size = 4 if links[0] else 2, 2 if links[3] & 1 else 1
    offset = 8
    while offset + item_size < len(links):
        item, count = int.from_bytes(links[offset : offset + item_size]), links[offset + item_size]
        first, offset = offset + item_size + 1, offset + item_size + 1 + count * link_size
        if item == int.from_bytes(meta[b"pitm"][4:]):
            for place in range(first, offset, link_size):
                # The top bit says whether the property is essential. Properties are numbered from 1.
                number = int.from_bytes(links[place : place + link_size]) % (1 << 8 * link_size - 1)
                kind, content = properties[number - 1] if number else (b"", b"")
                if kind == b"colr" and content.startswith(b"nclx"):
                    return struct.unpack_from(">HH", content, 4)
    return None


def _boxes(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The kind and the content of each box of an ISO base media file."""
    offset = 0
    while (size := int.from_bytes(data[offset : offset + 4])) >= 8:
        yield data[offset + 4 : offset + 8], data[offset + 8 : offset + size]
        offset += size
