"""What the notebook of lesson 00 calls as ``lesson.NAME``. Each of these names is promised."""

from halftone_lab.lessons.start_here.drawings import explore_brighten, predict_sum, show_screen_test

__all__ = ["explore_brighten", "predict_sum", "show_screen_test"]
