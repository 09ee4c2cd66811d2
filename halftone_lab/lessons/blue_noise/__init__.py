"""Lesson 07, "Blue noise".

Its notebook calls the names in ``__all__`` as ``lesson.NAME``. Each of these names is promised: later
releases keep it, so that existing notebooks still run.

drawings.py            helpers and diagrams for void-and-cluster, and a plot of Ostromoukhov's weights
flat_gray_spectra.py   the periodograms and radial spectra of halftoned flat grays
sharpening.py          why error diffusion sharpens, and how to cancel that
claims.py              checks of what the lesson says about its pictures
"""

from halftone_lab.lessons.blue_noise.drawings import (
    density_kernel,
    dot_density,
    draw_ranks,
    draw_step,
    plot_ostromoukhov_weights,
    random_dots,
    rank_pixels,
    settled_dots,
    show_levels,
    wide_kernel,
)
from halftone_lab.lessons.blue_noise.flat_gray_spectra import (
    METHODS_SO_FAR,
    draw_rings,
    explore_spectrum,
    plot_principal_frequencies,
    plot_rings,
    plot_spectra,
    predict_hole,
    predict_third,
    radial_average,
    show_mask_and_diffusion,
    show_periodograms,
    show_texture_table,
    show_textures,
    spectrum,
)
from halftone_lab.lessons.blue_noise.sharpening import (
    explore_sharpness,
    plot_gain,
    predict_sharpness,
    show_sharpness,
)
from halftone_lab.metrics.spectrum import periodogram

__all__ = [
    "METHODS_SO_FAR",
    "density_kernel",
    "dot_density",
    "draw_ranks",
    "draw_rings",
    "draw_step",
    "explore_sharpness",
    "explore_spectrum",
    "periodogram",
    "plot_gain",
    "plot_ostromoukhov_weights",
    "plot_principal_frequencies",
    "plot_rings",
    "plot_spectra",
    "predict_hole",
    "predict_sharpness",
    "predict_third",
    "radial_average",
    "random_dots",
    "rank_pixels",
    "settled_dots",
    "show_levels",
    "show_mask_and_diffusion",
    "show_periodograms",
    "show_sharpness",
    "show_texture_table",
    "show_textures",
    "spectrum",
    "wide_kernel",
]
