"""Lesson 06, "Color halftoning".

Its notebook calls the names in ``__all__`` as ``lesson.NAME``. Each of these names is promised: later
releases keep it, so that existing notebooks still run.

color_cube.py   diagrams of the color cube and of the MBVQ algorithm
drawings.py     pictures, predictions and explorers for separable diffusion, MBVQ and palettes
moire.py        overprinted screens: moiré, rosettes and a press's plates
claims.py       checks of what the lesson says about its pictures
"""

from halftone_lab.lessons.color_halftoning.color_cube import (
    CORNERS,
    draw_loop,
    draw_rule,
    draw_tetrahedra,
    draw_two_mixtures,
    plot_corners,
)
from halftone_lab.lessons.color_halftoning.drawings import (
    TAPS,
    explore_flat_color,
    explore_palette,
    mbvq_quadruple,
    predict_dark_gray,
    show_dots,
    show_gain,
    show_spill,
    trace_mbvq,
)
from halftone_lab.lessons.color_halftoning.moire import (
    explore_screens,
    predict_moire,
    show_close_angles,
    show_moire,
    show_separations,
)
from halftone_lab.lessons.shared.color_table import tabulate

__all__ = [
    "CORNERS",
    "TAPS",
    "draw_loop",
    "draw_rule",
    "draw_tetrahedra",
    "draw_two_mixtures",
    "explore_flat_color",
    "explore_palette",
    "explore_screens",
    "mbvq_quadruple",
    "plot_corners",
    "predict_dark_gray",
    "predict_moire",
    "show_close_angles",
    "show_dots",
    "show_gain",
    "show_moire",
    "show_separations",
    "show_spill",
    "tabulate",
    "trace_mbvq",
]
