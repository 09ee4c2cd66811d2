"""Lesson 10, "Your own photographs".

Its notebook calls the names in ``__all__`` as ``lesson.NAME``. Each of these names is promised: later
releases keep it, so that existing notebooks still run.

saved_functions.py   loading the student's functions from their saved notebooks
photos.py            loading the student's photographs
experiment.py        running those functions on those photographs, and scoring the results
drawings.py          the plots, predictions and explorer
claims.py            checks of what the lesson says about its pictures
"""

from halftone_lab.lessons.your_own_photos.drawings import (
    compare_blind,
    explore_contrast,
    plot_spread,
    predict_contrast,
    predict_shrinking,
    show_disagreement,
    show_flat_tone,
    show_shrinking,
)
from halftone_lab.lessons.your_own_photos.experiment import load_my_functions, run_methods
from halftone_lab.lessons.your_own_photos.photos import load_photo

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
