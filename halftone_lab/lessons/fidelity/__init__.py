"""Lesson 01, "Measuring what the eye sees".

Its notebook calls the names in ``__all__`` as ``lesson.NAME``. Each of these names is promised: later
releases keep it, so that existing notebooks still run.

drawings.py   diagrams, predictions and explorers for gamma, the eye's blur and the fidelity metric
claims.py     checks of what the lesson says about its pictures
"""

from halftone_lab.lessons.fidelity.drawings import (
    draw_convolution,
    draw_fidelity_pipeline,
    draw_gaussians,
    explore_gamma_match,
    explore_viewing,
    explore_wave,
    name_alphas,
    plot_gamma,
    predict_distance,
    predict_match,
    predict_rmse,
    predict_wave,
    show_checkerboard_between,
    show_distance_table,
    show_lightness_steps,
    show_sum_of_waves,
    show_waves,
)

__all__ = [
    "draw_convolution",
    "draw_fidelity_pipeline",
    "draw_gaussians",
    "explore_gamma_match",
    "explore_viewing",
    "explore_wave",
    "name_alphas",
    "plot_gamma",
    "predict_distance",
    "predict_match",
    "predict_rmse",
    "predict_wave",
    "show_checkerboard_between",
    "show_distance_table",
    "show_lightness_steps",
    "show_sum_of_waves",
    "show_waves",
]
