"""Lesson 08, "Multiscale error diffusion".

Its notebook calls the names in ``__all__`` as ``lesson.NAME``. Each of these names is promised: later
releases keep it, so that existing notebooks still run.

drawings.py            diagrams of the pyramid, and pictures of the order in which dots are placed
dot_placing.py         running a student's `place_dot` over a whole picture quickly
mse_vectors.py         plots of the error at each scale
gradient_steering.py   the experiment with gradient-steered diffusion
claims.py              checks of what the lesson says about its pictures
"""

from halftone_lab.lessons.multiscale_diffusion.dot_placing import place_dots, square
from halftone_lab.lessons.multiscale_diffusion.drawings import (
    draw_causality,
    draw_descent,
    draw_handing_down,
    draw_pyramid,
    explore_dots,
    faint_disk,
    predict_order,
    show_pyramid,
    show_stages,
    show_top_down,
    sum_pyramid,
)
from halftone_lab.lessons.multiscale_diffusion.gradient_steering import (
    draw_steering,
    explore_steering,
    predict_steering,
    show_steering_scores,
    show_zone_plate,
)
from halftone_lab.lessons.multiscale_diffusion.mse_vectors import (
    explore_grid,
    plot_moved_grid,
    plot_mse_vectors,
    predict_moved_grid,
)

__all__ = [
    "draw_causality",
    "draw_descent",
    "draw_handing_down",
    "draw_pyramid",
    "draw_steering",
    "explore_dots",
    "explore_grid",
    "explore_steering",
    "faint_disk",
    "place_dots",
    "plot_moved_grid",
    "plot_mse_vectors",
    "predict_moved_grid",
    "predict_order",
    "predict_steering",
    "show_pyramid",
    "show_stages",
    "show_steering_scores",
    "show_top_down",
    "show_zone_plate",
    "square",
    "sum_pyramid",
]
