"""`halftone_for`, which runs all the steps from a photograph to a device's halftone."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_choice, as_flag, as_image, as_integer, check_pixels, in_range
from halftone_lab.basics.color import to_gray
from halftone_lab.basics.gamma import Gamma, as_gamma
from halftone_lab.basics.palettes import is_gray, listed_colors, places_in
from halftone_lab.basics.resize import centered, enlarge, fit
from halftone_lab.basics.scale import check_scale
from halftone_lab.basics.tone_curve import compensate
from halftone_lab.devices.catalog import DEVICES, Device
from halftone_lab.devices.colors import compress_tones, extremes, gray_areas, nearly_gray
from halftone_lab.methods.registry import METHODS, halftone

_BLACK_AND_WHITE = listed_colors(2)


def halftone_for(
    image: ArrayLike, device: str | Device, *, gamma: Gamma = 2.2, preview: bool = False, **changes: Any
) -> Array:
    """Halftone a photograph for a device, at its size and in its colors.

    The steps are `to_gray`, `fit`, `compensate`, `compress_tones`, `halftone` and `enlarge`, each if the
    device asks for it. Padding comes last, so that no stray dot lands in it.

    Parameters
    ----------
    image : array_like
        Encoded tones, 0–255, of shape (H, W) or (H, W, 3).
    device : str or Device
        A name in `DEVICES`, or one of its entries.
    gamma : float or "srgb"
        How the image is encoded.
    preview : bool
        Give the colors as they will look on the device, and not as its driver names them.
    **changes
        Settings that replace the device's, such as ``width``, ``height``, ``fit``, ``palette``,
        ``measured``, ``compress``, ``neutral``, ``curve`` or ``method``. Any other is the method's.

    Returns
    -------
    halftone : ndarray of uint8
        ``DEVICES[name].save(path, halftone)`` writes it as the device takes it.

    Examples
    --------
    >>> photo = np.full((300, 400, 3), (200, 140, 140))
    >>> halftone_for(photo, "receipt-58").shape
    (288, 384)
    >>> dots = halftone_for(photo, "epaper-red", method="atkinson", width=200, height=150)
    >>> np.unique(dots.reshape(-1, 3), axis=0).tolist()
    [[0, 0, 0], [255, 0, 0], [255, 255, 255]]
    """
    tones, gamma = in_range(as_image(image)), as_gamma(gamma)
    check_scale(image=tones)
    device, preview = adjusted(device, **changes), as_flag(preview, "preview")
    fitted = prepare(tones, device, gamma)
    tones = fitted if device.curve is None else compensate(fitted, *device.curve, gamma=gamma)
    if device.palette is None:
        dots, colors = _halftone(tones, device, gamma), _BLACK_AND_WHITE
    else:
        named = listed_colors(device.palette)
        seen = named if device.measured is None else listed_colors(device.measured)
        places, colors = _places(tones, device, named, seen, gamma), seen if preview else named
        dots = (colors[:, 0] if is_gray(colors) else colors)[places]
    dots = (dots if device.enlarge == 1 else enlarge(dots, device.enlarge))[: device.height, : device.width]
    if device.width and device.height and device.fit == "pad":
        margin = colors[extremes(colors if device.palette is None else named)[device.background == "white"]]
        dots = centered(dots, device.height, device.width, margin if dots.ndim == 3 else margin[0])
    return dots


def prepare(tones: Array, device: Device, gamma: Gamma = 2.2) -> Array:
    """Convert the picture to gray if the device needs it, rotate it and scale it."""
    tones = np.rot90(to_gray(tones, gamma=gamma) if device.gray else tones, -device.rotate // 90)
    if device.width is None:
        return tones
    dot = device.enlarge * _cell(device)
    width, height = -(-device.width // dot), device.height and -(-device.height // dot)
    return fit(tones, width, height, mode="fit" if device.fit == "pad" else device.fit, gamma=gamma)


def adjusted(device: str | Device, **changes: Any) -> Device:
    """Return `device` with `changes` applied and validated, and with a method that can use its palette."""
    if not isinstance(device, Device):
        device = DEVICES[as_choice(device, "device", DEVICES)]
    settings = {item.name: changes.pop(item.name) for item in fields(Device) if item.name in changes}
    # A new method does not inherit the old method's options, nor a new palette the old measured colors.
    if settings.get("method", device.method) != device.method:
        device = replace(device, options={})
    if "palette" in settings:
        device = replace(device, measured=_looks_of(settings["palette"], device))
    device = replace(device, **settings)
    device = _reaching_palette(replace(device, options={**device.options, **changes}))

    for name in "gray", "compress", "neutral":
        if as_flag(getattr(device, name), name) and name != "gray" and device.palette is None:
            raise ValueError(f"{name} needs a palette; give the device's colors")
    if device.rotate not in (0, 90, 180, 270):
        raise ValueError(f"rotate is {device.rotate!r} but must be 0, 90, 180 or 270")
    if device.width is not None or device.height is not None:
        height = 1 if device.height is None else as_integer(device.height, "height")
        check_pixels(height, as_integer(device.width, "width"), "that size")
    as_integer(device.enlarge, "enlarge")
    as_choice(device.fit, "fit", ("pad", "fill", "fit"))
    as_choice(device.background, "background", ("white", "black"))
    if device.curve is not None and len(device.curve) != 2:
        raise ValueError("curve must be a pair of lists: (requested, printed)")
    if device.measured is not None:
        count = 0 if device.palette is None else len(listed_colors(device.palette))
        if (given := len(listed_colors(device.measured))) != count:
            raise ValueError(
                f"measured has {given} colors but palette has {count}; give one for each, in order"
            )
    return device


def _looks_of(palette: Any, device: Device) -> Array | None:
    """The measured colors for `palette` if all of its colors are among the device's, and otherwise None."""
    if palette is None or device.palette is None or device.measured is None:
        return None
    looks = dict(zip(map(tuple, listed_colors(device.palette)), listed_colors(device.measured), strict=False))
    colors = list(map(tuple, listed_colors(palette)))
    return np.array([looks[color] for color in colors]) if set(colors) <= set(looks) else None


def _reaching_palette(device: Device) -> Device:
    """Make the method and the palette compatible.

    If the device has a palette and its method is a diffusion kernel or a dither matrix, switch to the palette
    method with that kernel or matrix. A palette method with no palette gets its default one.
    """
    name = as_choice(device.method, "method", METHODS)
    own = {option.name: option.default for option in METHODS[name].options}
    if "palette" in own:
        return device if device.palette is not None else replace(device, palette=own["palette"])
    if device.palette is None:
        return device
    for method, key in ("palette", "kernel"), ("palette-ordered", "matrix"):
        if any(option.name == key and name in option.choices for option in METHODS[method].options):
            return replace(device, method=method, options={key: name, **device.options})
    raise ValueError(
        f"method {name!r} cannot use a palette; choose a diffusion kernel such as atkinson, or bayer"
    )


def _cell(device: Device) -> int:
    """How many times the method itself enlarges a picture."""
    if not METHODS[device.method].enlarges:
        return 1
    return len(halftone(np.zeros((1, 1), np.uint8), device.method, **device.options))


def _halftone(tones: Array, device: Device, gamma: Gamma, **more: Any) -> Array:
    if device.dpi and any(option.name == "dpi" for option in METHODS[device.method].options):
        more["dpi"] = device.dpi / device.enlarge  # the eye sees dots, not the file's pixels
    if tones.dtype.kind == "f" and tones.max() <= 1:
        tones = tones.round()  # nearly black; unrounded, `halftone` would mistake it for a 0–1 image
    return halftone(tones, device.method, gamma=gamma, **{**device.options, **more})


def _places(tones: Array, device: Device, named: Array, seen: Array, gamma: Gamma) -> Array:
    """Halftone with the measured colors, `seen`, and return each pixel's index in the palette."""
    target = compress_tones(tones, seen, gamma=gamma) if device.compress else tones

    def using(colors: Array) -> Array:
        return places_in(seen, _halftone(target, device, gamma, palette=colors))

    grays = nearly_gray(named)
    if grays.sum() < 2:  # a tinted black and white
        grays[extremes(named)] = True
    if not device.neutral or grays.all():
        return using(seen)
    if tones.ndim == 2:
        return using(seen[grays])
    # Make two separate halftones, so that no error diffuses from a colored area into a gray one next to it.
    return np.where(gray_areas(tones), using(seen[grays]), using(seen))
