"""Lesson 09, "Direct binary search".

Its notebook calls the names in ``__all__`` as ``lesson.NAME``. Each of these names is promised: later
releases keep it, so that existing notebooks still run.

diagrams.py          diagrams of the search loop, its moves and its tables
stepwise_search.py   solutions to the lesson's exercises, and a search that runs one pass at a time
drawings.py          the explorer of passes, and comparisons of starting halftones and of metrics
eye_models.py        the models of the eye, and the texture that each one gives
printed_dots.py      the effects of a printer's resolution and of its round dots
claims.py            checks of what the lesson says about its pictures
"""

from halftone_lab.lessons.direct_binary_search.diagrams import (
    draw_moves,
    draw_row_example,
    draw_search_loop,
    draw_update,
)
from halftone_lab.lessons.direct_binary_search.drawings import (
    explore_passes,
    judge,
    predict_starts,
    show_endings,
    show_judges,
)
from halftone_lab.lessons.direct_binary_search.eye_models import fine_c_pp, plot_eye_models
from halftone_lab.lessons.direct_binary_search.printed_dots import (
    explore_dpi,
    plot_print_curves,
    predict_dpi,
    print_curve,
    show_hardware,
    show_round_dots,
)
from halftone_lab.lessons.direct_binary_search.stepwise_search import (
    best_move,
    run_search,
    swap_change,
    toggle_change,
    update_table,
)

__all__ = [
    "best_move",
    "draw_moves",
    "draw_row_example",
    "draw_search_loop",
    "draw_update",
    "explore_dpi",
    "explore_passes",
    "fine_c_pp",
    "judge",
    "plot_eye_models",
    "plot_print_curves",
    "predict_dpi",
    "predict_starts",
    "print_curve",
    "run_search",
    "show_endings",
    "show_hardware",
    "show_judges",
    "show_round_dots",
    "swap_change",
    "toggle_change",
    "update_table",
]
