"""Lesson 04, "Error diffusion".

Its notebook calls the names in ``__all__`` as ``lesson.NAME``. Each of these names is promised: later
releases keep it, so that existing notebooks still run.

drawings.py          diagrams, predictions and explorers for kernels, scans and the threshold
stepper.py           the explorer that follows Floyd–Steinberg one pixel at a time
compare_methods.py   the closing comparison of the methods of lessons 01 to 04
claims.py            checks of what the lesson says about its pictures
"""

from halftone_lab.lessons.error_diffusion.compare_methods import (
    compare_blind,
    show_blind_spot,
    show_error_images,
    show_four_methods,
    show_lab_table,
    show_lineup,
)
from halftone_lab.lessons.error_diffusion.drawings import (
    draw_feedback_loop,
    draw_kernels,
    draw_scans,
    explore_threshold,
    explore_weights,
    plot_gains,
    predict_all_right,
    predict_threshold,
    show_blurred_errors,
    show_carrying,
    show_worms,
)
from halftone_lab.lessons.error_diffusion.stepper import step_through
from halftone_lab.methods.kernels import kernel_weights

__all__ = [
    "compare_blind",
    "draw_feedback_loop",
    "draw_kernels",
    "draw_scans",
    "explore_threshold",
    "explore_weights",
    "kernel_weights",
    "plot_gains",
    "predict_all_right",
    "predict_threshold",
    "show_blind_spot",
    "show_blurred_errors",
    "show_carrying",
    "show_error_images",
    "show_four_methods",
    "show_lab_table",
    "show_lineup",
    "show_worms",
    "step_through",
]
