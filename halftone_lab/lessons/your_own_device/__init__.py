"""What the notebook of lesson 12 calls as ``lesson.NAME``. Each of these names is promised."""

from halftone_lab.lessons.your_own_device.drawings import (
    choose_device,
    compare_blind,
    compare_designs,
    explore_design,
    into_gamut,
    make_rivals,
    predict_blue,
    predict_highlights,
    show_file,
    show_problem,
    show_scores,
    show_squeeze,
)

__all__ = [
    "choose_device",
    "compare_blind",
    "compare_designs",
    "explore_design",
    "into_gamut",
    "make_rivals",
    "predict_blue",
    "predict_highlights",
    "show_file",
    "show_problem",
    "show_scores",
    "show_squeeze",
]
