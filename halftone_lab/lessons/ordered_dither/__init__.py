"""What the notebook of lesson 03 calls as ``lesson.NAME``. Each of these names is promised."""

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
