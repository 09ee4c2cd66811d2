"""Lesson 00, "Start here".

Its notebook calls the names in ``__all__`` as ``lesson.NAME``. Each of these names is promised: later
releases keep it, so that existing notebooks still run.

drawings.py   the screen test, the prediction and the explorer
"""

from halftone_lab.lessons.start_here.drawings import explore_brighten, predict_sum, show_screen_test

__all__ = ["explore_brighten", "predict_sum", "show_screen_test"]
