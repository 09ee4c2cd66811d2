"""Lesson 12, "Your own device".

Its notebook calls the names in ``__all__`` as ``lesson.NAME``. Each of these names is promised: later
releases keep it, so that existing notebooks still run.

chosen_device.py   `ChosenDevice`: a device's size, inks and file format
steps.py           the library's versions of two exercises, for an edition that leaves them out
drawings.py        pictures, predictions and the explorer, and scoring of the student's pipeline
claims.py          checks of what the lesson says about its pictures
"""

from halftone_lab.lessons.your_own_device.drawings import (
    choose_device,
    compare_blind,
    compare_designs,
    explore_design,
    into_gamut,
    make_rivals,
    predict_blue,
    predict_highlights,
    show_file,
    show_problem,
    show_scores,
    show_squeeze,
)
from halftone_lab.lessons.your_own_device.steps import crop_to_fit, diffuse_to_inks

__all__ = [
    "choose_device",
    "compare_blind",
    "compare_designs",
    "crop_to_fit",
    "diffuse_to_inks",
    "explore_design",
    "into_gamut",
    "make_rivals",
    "predict_blue",
    "predict_highlights",
    "show_file",
    "show_problem",
    "show_scores",
    "show_squeeze",
]
