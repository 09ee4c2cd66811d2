"""What the notebook of lesson 02 calls as ``lesson.NAME``. Each of these names is promised."""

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
