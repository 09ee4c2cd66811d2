"""Write a halftone on a PDF page, so that each pixel prints as one printer dot."""

from pathlib import Path

from halftone_lab.basics.arrays import Array
from halftone_lab.files import encoders
from halftone_lab.files.atomic import write_file
from halftone_lab.files.writing import as_raster

PAPERS = {"a4": (210 / 25.4 * 72, 297 / 25.4 * 72), "letter": (612.0, 792.0)}  # in points


def write_pdf(path: Path, image: Array, dpi: float, page: tuple[float, float]) -> None:
    """Write a PDF with `image` in the middle of a page whose width and height are `page`, in points."""
    if image.shape[1] / dpi > page[0] / 72 + 1e-9 or image.shape[0] / dpi > page[1] / 72 + 1e-9:
        raise ValueError(f"at {dpi:g} dpi the picture is larger than the page; raise the dpi")
    write_file(path, encoders.pdf(as_raster(image, path.with_suffix(".pdf"), (dpi, dpi)), page))
