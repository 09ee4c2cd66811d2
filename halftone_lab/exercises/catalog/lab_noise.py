"""A statistical test of the entry of a lab's experiment that is dithered with uniform noise of ±128.

The student's function also makes the other halftones, perhaps in plain Python loops, so the test uses a
single image. The exercise `noise_dither` tests the noise itself more closely.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Finding
from halftone_lab.exercises.catalog.lab_methods import GAMMA, LINEARIZED
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.from_results.measuring.noise import dependence, is_plausible

_AMPLITUDE = 128
_TONES = np.array([32, 127, 222])  # the test image has a flat band of each
_BAND = (32, 40)
_PIXELS = _BAND[0] * _BAND[1]
FEWEST_PIXELS = 1000  # the test image is larger than this, and every probe is smaller


def verify_random_entry(name: str, call: Function) -> Iterator[Finding]:
    """Yield a finding if the entry `name` is not noise dither. Under 1 in 1e11 right answers fail."""
    image = np.kron(_TONES[:, np.newaxis], np.ones(_BAND)).astype(np.uint8)
    if finding := _fault(call(image)[name].reshape(len(_TONES), *_BAND)):
        yield Finding(finding.cause, f'In "{name}", {finding.message}')


def _fault(bands: Array) -> Finding | None:
    """What is wrong with the halftones of the three bands, or None. The message continues 'In "Noise", '."""
    if np.isin(bands, (0, 1)).all() and bands.any():
        return Finding("zero-one-output", "white is 1 or True. It should be 255.")
    if not np.isin(bands, (0, 255)).all():
        return Finding("not-binary", "there are values other than 0 and 255. Threshold the noisy image.")
    white = bands == 255
    shares = white.mean(axis=(1, 2))
    if np.isin(shares, (0, 1)).all():
        return Finding(
            "no-noise", "a flat gray comes out all black or all white. Each pixel needs its own noise."
        )
    if shared := dependence(white[1]):
        return Finding(shared.cause, shared.message[0].lower() + shared.message[1:])
    if is_plausible(shares, _TONES, _AMPLITUDE, _PIXELS):
        return None
    if is_plausible(1 - shares, _TONES, _AMPLITUDE, _PIXELS):
        return Finding("inverted", "black and white are exchanged.")
    if is_plausible(shares, 255 * (_TONES / 255) ** GAMMA, _AMPLITUDE, _PIXELS):
        return LINEARIZED
    due = (_TONES + 1) / 256
    worst = np.abs(shares - due).argmax()
    return Finding(
        "noise-range",
        f"{shares[worst]:.0%} of the pixels of tone {_TONES[worst]} turn white, but about {due[worst]:.0%}"
        f" should. The noise should be uniform from -{_AMPLITUDE} to {_AMPLITUDE}.",
    )
