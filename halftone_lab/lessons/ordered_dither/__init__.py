"""Lesson 03, "Patterns and ordered dither".

Its notebook calls the names in ``__all__`` as ``lesson.NAME``. Each of these names is promised: later
releases keep it, so that existing notebooks still run.

drawings.py   diagrams, predictions and explorers for patterning, Bayer's matrix and clustered dots
claims.py     checks of what the lesson says about its pictures
"""

from halftone_lab.lessons.ordered_dither.drawings import (
    draw_dispersed_and_clustered,
    draw_pattern_table,
    draw_patterning_example,
    draw_recursion,
    draw_threshold_line,
    draw_tiling,
    explore_dither,
    explore_dot_order,
    predict_spectrum,
    predict_tile_size,
    show_ink_spread,
    show_tile_sizes,
)
from halftone_lab.methods.ordered import pattern_index

__all__ = [
    "draw_dispersed_and_clustered",
    "draw_pattern_table",
    "draw_patterning_example",
    "draw_recursion",
    "draw_threshold_line",
    "draw_tiling",
    "explore_dither",
    "explore_dot_order",
    "pattern_index",
    "predict_spectrum",
    "predict_tile_size",
    "show_ink_spread",
    "show_tile_sizes",
]
