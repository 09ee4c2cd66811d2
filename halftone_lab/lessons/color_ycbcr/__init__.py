"""Lesson 05, "Color, luma and chroma".

Its notebook calls the names in ``__all__`` as ``lesson.NAME``. Each of these names is promised: later
releases keep it, so that existing notebooks still run.

color_vision.py   the cones, color matching, a screen's gamut, and mixing lights and inks
drawings.py       pictures, a prediction and explorers for chroma subsampling and color spaces
claims.py         checks of what the lesson says about its pictures
"""

from halftone_lab.basics.observers import cone_responses
from halftone_lab.lessons.color_ycbcr.color_vision import explore_mixing, plot_color_matching, plot_cones
from halftone_lab.lessons.color_ycbcr.drawings import (
    draw_subsampling,
    explore_detail,
    explore_spaces,
    plot_hue_circle,
    predict_blur,
    show_cheap_copies,
    show_stripes,
    show_worst_piece,
    ycbcr_file,
)
from halftone_lab.lessons.shared.color_table import tabulate

__all__ = [
    "cone_responses",
    "draw_subsampling",
    "explore_detail",
    "explore_mixing",
    "explore_spaces",
    "plot_color_matching",
    "plot_cones",
    "plot_hue_circle",
    "predict_blur",
    "show_cheap_copies",
    "show_stripes",
    "show_worst_piece",
    "tabulate",
    "ycbcr_file",
]
