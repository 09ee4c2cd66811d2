"""The registry of all methods by name, and `halftone`, the main function for halftoning a photograph."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_choice, as_generator, as_image, in_range
from halftone_lab.basics.gamma import Gamma, as_gamma, to_linear
from halftone_lab.basics.scale import check_scale, is_unit_scale
from halftone_lab.methods import (
    adaptive,
    colorant,
    diffusion,
    dot_diffusion,
    fidelity_search,
    gain,
    green_noise,
    mbvq,
    multiscale,
    ordered,
    palette,
    riemersma,
    screen,
    search,
    thresholding,
    void_cluster,
)
from halftone_lab.methods.entry import Group, Method

# In the order of the course, which menus and tables follow.
_FAMILIES = (
    *(thresholding, ordered, diffusion, mbvq, palette, screen),
    *(void_cluster, adaptive, gain, green_noise, multiscale, dot_diffusion, riemersma),
    *(search, colorant, fidelity_search),
)
METHODS: Mapping[str, Method] = MappingProxyType(
    {entry.name: entry for family in _FAMILIES for entry in family.ENTRIES}
)


def halftone(
    image: ArrayLike, method: str = "floyd-steinberg", *, gamma: Gamma = 2.2, **options: Any
) -> Array:
    """Halftone a gray or RGB photograph, in linear light, by any method.

    Parameters
    ----------
    image : (H, W) or (H, W, 3) array, or a Pillow image
        Encoded tones from 0 to 255, as `load_image` gives them. A gray method works on each channel of
        an RGB image; if the three are equal, so are their dots.
    method : str
        One of the names under Notes.
    gamma : float or "srgb"
        The exponent that the image was encoded for, "srgb" for the exact curve, or 1 to take the tones
        as they are.
    **options
        The method's own. ``help(METHODS["bayer"])`` describes a method and its options.

    Returns
    -------
    halftone : uint8 array
        0 and 255, or the colors of a palette.

    Notes
    -----
    {methods}

    Examples
    --------
    >>> halftone(np.full((2, 2), 128), "bayer", size=2).tolist()
    [[0, 0], [0, 255]]
    """
    entry = METHODS[as_choice(method, "method", METHODS)]
    settings = _settings(entry, options)
    gamma = as_gamma(gamma)
    tones = in_range(as_image(image))
    if gamma != 1 and is_unit_scale(tones) and tones.max() <= 1 and (tones % 1).any():
        raise ValueError("image is 0–1 but tones run 0–255; multiply by 255")
    check_scale(image=tones)

    def run(part: Array) -> Array:
        if entry.takes_gamma:
            return entry.function(part, gamma=gamma, **settings)
        return entry.function(to_linear(part, gamma), **settings)

    if entry.color or tones.ndim == 2:
        return run(tones)
    if _is_gray(tones[len(tones) // 2]) and _is_gray(tones):  # one row rules out most color pictures
        return np.dstack([run(tones[..., 0])] * 3)
    return np.dstack([run(tones[..., channel]) for channel in range(3)])


def _is_gray(colors: Array) -> bool:
    return all(np.array_equal(colors[..., 0], colors[..., channel]) for channel in (1, 2))


def _listing() -> str:
    lines = []
    for group in Group:
        lines += ["", f"{group}::", ""]
        lines += [f"    {name:21}{entry.summary}" for name, entry in METHODS.items() if entry.group == group]
    return "\n".join(lines[1:])


halftone.__doc__ = inspect.cleandoc(halftone.__doc__ or "").format(methods=_listing())


def _settings(entry: Method, options: dict[str, Any]) -> dict[str, Any]:
    """Fill in the defaults. An option that the method would ignore is an error."""
    defaults = {option.name: option.default for option in entry.options}
    for name in options:
        if name not in defaults:
            offered = f"its options are {', '.join(defaults)}" if defaults else "it has no options"
            raise ValueError(f"method {entry.name!r} does not use {name!r}; {offered}")
    settings = defaults | options
    if "seed" in settings:
        settings["seed"] = as_generator(settings["seed"])  # shared, so that the channels' noise differs
    return settings
