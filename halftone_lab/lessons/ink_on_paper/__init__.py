"""What the notebook of lesson 11 calls as ``lesson.NAME``. Each of these names is promised."""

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
