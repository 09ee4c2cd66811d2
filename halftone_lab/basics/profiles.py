"""Convert colors to sRGB from an ICC profile or a color tag, such as a phone's Display P3."""

from collections.abc import Callable, Sequence

import numpy as np

from halftone_lab.basics.srgb import decode_srgb
from halftone_lab.basics.types import Array

_SPACES = {1: "gray", 3: "rgb", 4: "cmyk"}
_D65 = (0.3127, 0.3290)
_SRGB = (0.640, 0.330, 0.300, 0.600, 0.150, 0.060)
# The x and y of red, green and blue, by their number in ITU-T H.273: BT.601's two, BT.2020 and Display P3.
_PRIMARIES = {
    5: (0.640, 0.330, 0.290, 0.600, 0.150, 0.060),
    6: (0.630, 0.340, 0.310, 0.595, 0.155, 0.070),
    9: (0.708, 0.292, 0.170, 0.797, 0.131, 0.046),
    12: (0.680, 0.320, 0.265, 0.690, 0.150, 0.060),
}
_SRGB_PRIMARIES = (None, 0, 1, 2)  # None, 0 and 2 mean that the primaries are not stated
_SCREEN_CURVES = (None, 0, 1, 2, 4, 6, 13, 14, 15)  # image viewers treat these like the sRGB curve
_HDR_CURVES = (16, 18)  # PQ and HLG
_BLACK_POINT_COMPENSATION = 0x2000


def to_srgb(profile: bytes, channels: int, dtype: type) -> Callable[[Array], Array] | None:
    """Return a function from (H, W, channels) samples to sRGB, or None if they are sRGB already.

    Both are of `dtype`, uint8 or uint16, and gray stays gray. A profile that is damaged, or is for another
    number of channels, raises ValueError.
    """
    from imagecodecs import CmsError, cms_profile, cms_transform

    srgb = cms_profile("srgb")

    def convert(samples: Array) -> Array:
        return cms_transform(
            np.ascontiguousarray(samples[..., 0] if channels == 1 else samples),
            profile,
            srgb,
            colorspace=_SPACES[channels],
            planar=False,
            outcolorspace="rgb",
            outplanar=False,
            intent=1,  # relative colorimetric: colors that sRGB has stay as they are
            flags=_BLACK_POINT_COMPENSATION if channels == 4 else 0,
        )

    full = np.iinfo(dtype).max
    levels = np.arange(full + 1) if channels == 1 else np.linspace(0, full, 6)
    probe: Array = np.stack(np.meshgrid(*[levels] * channels), axis=-1).reshape(1, -1, channels).astype(dtype)
    try:
        converted = convert(probe)
    except CmsError as error:
        raise ValueError(str(error)) from None
    if channels < 4 and np.abs(converted.astype(float) - probe).max() <= 1.5 * full / 255:
        return None  # the profile is a variant of sRGB, so converting would only add rounding errors
    if channels == 1:
        return lambda samples: converted[0, :, 1][samples]
    return convert


def from_code_points(primaries: int | None, curve: int | None) -> tuple[bytes | None, tuple[str, ...]]:
    """Return an ICC profile, or None, for a file whose color tags are ITU-T H.273 code points.

    Also return a warning for each tag that cannot be converted.
    """
    notes = []
    if curve in _HDR_CURVES:
        notes.append("is in high dynamic range and will look flat; export it as a JPEG for its true tones")
    elif curve not in _SCREEN_CURVES:
        notes.append(f"has a tone curve that is not converted (number {curve}); export it in sRGB")
    if primaries in _PRIMARIES:
        return _profile((*_D65, *_PRIMARIES[primaries])), tuple(notes)
    if primaries not in _SRGB_PRIMARIES:
        notes.append(f"has primaries that are not converted (number {primaries}); export it in sRGB")
    return None, tuple(notes)


def from_png_chunks(
    chromaticity: Sequence[float] | None, exponent: float | None
) -> tuple[bytes | None, tuple[str, ...]]:
    """Like `from_code_points`, for a PNG's cHRM and gAMA chunks.

    `chromaticity` (cHRM) holds the x and y of white, red, green and blue. `exponent` (gAMA) is 1 / gamma.
    """
    gamma = 1 / exponent if exponent and abs(exponent - 1 / 2.2) > 0.02 else None
    notes = []
    if chromaticity:
        points = np.reshape(chromaticity, (-1, 2)) if len(chromaticity) == 8 else np.zeros((4, 2))
        corners = np.vstack([points[1:].T, np.ones(3)])
        # The white point must be a mixture of the three primaries.
        if abs(np.linalg.det(corners)) < 1e-3 or np.linalg.solve(corners, [*points[0], 1]).min() <= 0:
            notes.append("declares primaries that are impossible; they were ignored")
        elif not np.allclose(chromaticity, (*_D65, *_SRGB), rtol=0, atol=0.002):
            return _profile(chromaticity, gamma), ()
    if gamma:
        notes.append(
            f"declares a gamma of {gamma:.3g}, not 2.2; its tones were not converted, "
            "so halftone it with that gamma"
        )
    return None, tuple(notes)


def _profile(chromaticity: Sequence[float], gamma: float | None = None) -> bytes:
    """Build an ICC profile with this white point and primaries. With no `gamma`, it has sRGB's curve."""
    from imagecodecs import cms_profile

    encoded = np.linspace(0, 1, 1024)
    curve = (encoded**gamma if gamma else decode_srgb(encoded)).astype(np.float32)
    white, *primaries = ((x, y, 1.0) for x, y in np.reshape(chromaticity, (4, 2)))
    return cms_profile(
        "rgb", whitepoint=white, primaries=np.ravel(primaries).tolist(), transferfunction=curve
    )
