"""Lesson 02, "Thresholding and noise".

Its notebook calls the names in ``__all__`` as ``lesson.NAME``. Each of these names is promised: later
releases keep it, so that existing notebooks still run.

drawings.py   plots, predictions and the explorer for thresholding and for white, pink and blue noise
claims.py     checks of what the lesson says about its pictures
"""

from halftone_lab.lessons.thresholding.drawings import (
    draw_noise_spans,
    explore_noise,
    plot_threshold_error,
    plot_tone_curves,
    predict_spectrum,
    rank_noise_colors,
    show_noise_colors,
    show_noise_settings,
    show_waves_and_spectra,
)

__all__ = [
    "draw_noise_spans",
    "explore_noise",
    "plot_threshold_error",
    "plot_tone_curves",
    "predict_spectrum",
    "rank_noise_colors",
    "show_noise_colors",
    "show_noise_settings",
    "show_waves_and_spectra",
]
