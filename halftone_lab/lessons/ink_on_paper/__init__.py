"""Lesson 11, "Ink on paper".

Its notebook calls the names in ``__all__`` as ``lesson.NAME``. Each of these names is promised: later
releases keep it, so that existing notebooks still run.

simulated_printer.py   dot gain, tone curves and compensation on a simulated printer
calibration_photo.py   loading the student's photograph of the calibration sheet, or simulating one
drawings.py            plots, predictions and explorers for dot gain, screens and green noise
claims.py              checks of what the lesson says about its pictures
"""

from halftone_lab.files.curves import save_curve
from halftone_lab.lessons.ink_on_paper.calibration_photo import load_print
from halftone_lab.lessons.ink_on_paper.drawings import (
    draw_spot_function,
    explore_hysteresis,
    explore_spread,
    plot_curve,
    plot_gain_against_edges,
    predict_arrangement,
    predict_peak,
    rank_steadiness,
    save_page,
    show_hysteresis,
    show_press_and_inkjet,
)
from halftone_lab.lessons.ink_on_paper.simulated_printer import simulated_curve

__all__ = [
    "draw_spot_function",
    "explore_hysteresis",
    "explore_spread",
    "load_print",
    "plot_curve",
    "plot_gain_against_edges",
    "predict_arrangement",
    "predict_peak",
    "rank_steadiness",
    "save_curve",
    "save_page",
    "show_hysteresis",
    "show_press_and_inkjet",
    "simulated_curve",
]
