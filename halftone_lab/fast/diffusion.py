"""Choose the fastest error-diffusion loop for an image. `pulls` explains what the loops have in common."""

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import Gamma
from halftone_lab.fast.diagonals import diffuse_diagonals
from halftone_lab.fast.jit import worth_compiling
from halftone_lab.fast.pulls import DEEPEST, Plane, Pulls
from halftone_lab.fast.scan import diffuse_rows


def diffuse_quickly(
    image: Array, gamma: Gamma, taps: tuple[Array, Array, Array], threshold: float, serpentine: bool
) -> Array:
    """Return what `plain_diffusion` gives for one channel in linear light, using the fastest loop."""
    plane, pulls = Plane.of(image, gamma), Pulls.of(taps, image.shape)
    (height, width), skew, count = image.shape, pulls.skew(), len(pulls.shares) + 2
    # Estimate the seconds that each loop takes without numba. Diagonals cannot be used for a serpentine scan,
    # because each row starts where the previous one ends.
    by_pixels, by_diagonals = (
        count * image.size * 1.5e-7,
        count * ((width + skew * height) * 1e-6 + image.size * 5e-9),
    )
    diagonals = not serpentine and by_diagonals < by_pixels
    compiled = worth_compiling(by_diagonals if diagonals else by_pixels)
    if diagonals and not compiled:
        return diffuse_diagonals(plane, pulls, threshold)
    sliver = height < 3 or width < max(32, 16 * skew)  # most of a wavefront would be outside the image
    if serpentine or sliver or pulls.depth > DEEPEST or not compiled:
        return diffuse_rows(plane, pulls, threshold, serpentine, compiled)
    from halftone_lab.fast.wavefront import diffuse_bands

    return diffuse_bands(plane, pulls, threshold)
