"""One threshold for the whole image, with or without noise added first."""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, Seed, as_choice, as_generator, as_image, as_number
from halftone_lab.basics.gamma import Gamma, to_linear
from halftone_lab.basics.scale import check_scale
from halftone_lab.fast.noise import white_noise
from halftone_lab.fast.tiling import encoded_limits
from halftone_lab.methods.entry import SEED, Group, Method, Option

# The power at frequency f is proportional to f to this exponent. Blue noise for dither has to rise
# more steeply than the f¹ of acoustics, or too little of it lies beyond the eye's reach.
NOISE_EXPONENTS = {"white": 0, "pink": -1, "blue": 4}


def threshold(image: ArrayLike, level: float = 127) -> Array:
    """Make each pixel white (255) if it exceeds `level`, and black (0) otherwise.

    Parameters
    ----------
    image : (H, W) or (H, W, 3) array
        Tones from 0 to 255, taken as given.
    level : float
        The lightest tone that stays black.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    Examples
    --------
    >>> threshold([[126, 127, 128]]).tolist()
    [[0, 0, 255]]
    """
    original, level = as_image(image), np.float64(as_number(level, "level"))
    check_scale(image=original)
    return np.uint8(255) * (original > level)


def noise_dither(
    image: ArrayLike, amplitude: float = 128, *, noise: str = "white", seed: Seed = None, level: float = 127
) -> Array:
    """Add noise that is uniform between −`amplitude` and +`amplitude`, then `threshold` at `level`.

    Parameters
    ----------
    image : (H, W) or (H, W, 3) array
        Tones from 0 to 255, taken as given. Each channel gets noise of its own.
    amplitude : float
        Half the noise's range. At 128 the share of white dots follows the tone.
    noise : {"white", "pink", "blue"}
        The noise's spectrum: flat, strongest at low frequencies, or strongest at high ones.
    seed : int, numpy.random.Generator or None
        The same number gives the same dots. None gives new ones each time.
    level : float
        The lightest tone, noise included, that stays black.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    References
    ----------
    Roberts, "Picture coding using pseudo-random noise", IRE Trans. Information Theory 8(2), 1962.

    Examples
    --------
    >>> dots = noise_dither(np.full((100, 100), 64), noise="blue", seed=1)
    >>> round(float(np.mean(dots == 255)), 2)
    0.25
    """
    tones, amplitude = as_image(image), as_number(amplitude, "amplitude", 0)
    as_choice(noise, "noise", NOISE_EXPONENTS)
    check_scale(image=tones)
    return threshold(tones + amplitude * uniform_noise(tones.shape, noise, as_generator(seed)), level)


def uniform_noise(shape: tuple[int, ...], noise: str, rng: np.random.Generator) -> Array:
    """Noise with a flat histogram between −1 and 1, and a white, pink or blue spectrum."""
    if len(shape) == 3:
        return np.dstack([uniform_noise(shape[:2], noise, rng) for _ in range(shape[2])])
    white = rng.uniform(-1, 1, shape)
    if noise == "white":
        return white
    frequency = np.hypot(np.fft.fftfreq(shape[0])[:, np.newaxis], np.fft.rfftfreq(shape[1]))
    frequency[0, 0] = 1  # the mean does not affect the ranks; this avoids dividing by zero
    gain = frequency ** (NOISE_EXPONENTS[noise] / 2)
    shaped = np.fft.irfft2(np.fft.rfft2(white) * gain, shape)
    # Filtering makes the histogram a bell, which would bend the tone curve. Ranks flatten it again.
    ranks = np.empty(shaped.size)
    ranks[np.argsort(shaped, axis=None)] = np.arange(shaped.size)
    return (2 * (ranks + 0.5) / shaped.size - 1).reshape(shape)


def _threshold(image: Array, level: float, gamma: Gamma = 1) -> Array:
    """Threshold in linear light. For 8 bits, encoding the level is faster than decoding each pixel."""
    limit = np.float64(as_number(level, "level"))
    if image.dtype == np.uint8:
        white = image > int(encoded_limits(np.array(limit), gamma))
    else:
        white = (image if gamma == 1 else to_linear(image, gamma)) > limit
    dots = white.view(np.uint8)
    return np.negative(dots, out=dots)  # as a byte, −1 is 255


def _noise_dither(
    image: Array, noise: str, amplitude: float, level: float, seed: Seed, gamma: Gamma
) -> Array:
    if noise != "white" or image.dtype != np.uint8:
        return noise_dither(to_linear(image, gamma), amplitude, noise=noise, seed=seed, level=level)
    return white_noise(
        image, gamma, as_number(amplitude, "amplitude", 0), as_number(level, "level"), as_generator(seed)
    )


_LEVEL = Option("level", 127, "Tones above this become white", span=(0, 255))
_AMPLITUDE = Option("amplitude", 128, "The noise runs from minus this to plus this", span=(0, 255))

ENTRIES = [
    Method(
        "threshold",
        "Threshold",
        Group.THRESHOLD,
        "One fixed threshold",
        _threshold,
        (_LEVEL,),
        definition=threshold,
        takes_gamma=True,
    ),
    *(
        Method(
            f"{noise}-noise",
            f"{noise.title()} noise",
            Group.THRESHOLD,
            f"A threshold after adding {noise} noise",
            partial(_noise_dither, noise=noise),
            (_AMPLITUDE, _LEVEL, SEED),
            definition=noise_dither,
            takes_gamma=True,
            keeps_extremes=False,  # 0 + 128 exceeds 127, so one black pixel in 256 turns white
            tone_error=10 if noise == "white" else 1.5,
        )
        for noise in NOISE_EXPONENTS
    ),
]
