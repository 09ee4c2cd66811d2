"""What the notebook of lesson 10 calls as ``lesson.NAME``. Each of these names is promised."""

from halftone_lab.lessons.your_own_photos.drawings import (
    compare_blind,
    explore_contrast,
    load_my_functions,
    load_photo,
    plot_spread,
    predict_contrast,
    predict_shrinking,
    run_methods,
    show_disagreement,
    show_flat_tone,
    show_shrinking,
)

__all__ = [
    "compare_blind",
    "explore_contrast",
    "load_my_functions",
    "load_photo",
    "plot_spread",
    "predict_contrast",
    "predict_shrinking",
    "run_methods",
    "show_disagreement",
    "show_flat_tone",
    "show_shrinking",
]
