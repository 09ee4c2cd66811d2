"""The student's photograph of the calibration sheet, or a simulated one for those with no printer."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import from_linear
from halftone_lab.basics.resize import resize
from halftone_lab.display.output import publish
from halftone_lab.display.views import Note, Picture
from halftone_lab.files.reading import load_image
from halftone_lab.lessons.ink_on_paper.simulated_printer import SPREAD
from halftone_lab.lessons.your_own_photos.photos import find_photo
from halftone_lab.methods.printer import simulate_print
from halftone_lab.printing.calibration import calibration_sheet
from halftone_lab.printing.corner_marks import project


class PrintPhotograph(NamedTuple):
    image: Array
    printer: str  # what to call the printer that it shows


def load_print(name: str = "print") -> PrintPhotograph:
    """Read ``photos/NAME`` and show it. If there is no such file, simulate one, and say so."""
    if path := find_photo(name):
        shot = PrintPhotograph(load_image(path), "Your printer")
        publish([Picture(resize(shot.image, 400), f"Your photograph, {path.name}")])
        return shot
    shot = PrintPhotograph(simulated_photograph(), "Simulated printer on soft paper")
    note = Note(f'There is no picture called "{name}" in photos/, so this is a simulation, not a real print.')
    publish([note, Picture(resize(shot.image, 400), "Simulated photograph of a simulated print")])
    return shot


def simulated_photograph() -> Array:
    """The green-noise sheet, printed with ink that runs, lying askew on a desk under a lamp."""
    bare = simulate_print(calibration_sheet("green-noise", width=600), diameter=SPREAD, gamma=1) / 255
    page = ndimage.gaussian_filter(np.pad(0.05 + 0.8 * bare, 40, constant_values=0.85), 1)
    view = np.array([[1.5, 0.35, -250], [-0.4, 1.5, -160], [1.5e-4, 1e-4, 1]])  # from the picture to the page
    places = np.moveaxis(np.indices((900, 900), float), 0, -1)
    light = ndimage.map_coordinates(page, np.moveaxis(project(view, places), -1, 0), order=1, cval=0.12)
    lamp = np.exp(-np.sum((places / 900 - (0.2, 0.3)) ** 2, axis=-1))
    noise = np.random.default_rng(0).uniform(-4, 4, light.shape)
    return (from_linear(255 * light * lamp, "srgb") + noise).clip(0, 255).round().astype(np.uint8)
