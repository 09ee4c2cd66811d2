"""The sections that only the ready labs use, whose cells are in solutions/labs/.

Their notebooks call the names in ``__all__`` as ``lab.NAME``. Each of these names is promised: later
releases keep it, so that existing notebooks still run.

results.py    showing and saving what a student's experiment returns
explorers.py  explorers that follow a lab's conventions, and show no other lab's scores
claims.py     checks of what the labs say about their pictures
"""

from halftone_lab.lessons.color_ycbcr.drawings import ycbcr_file
from halftone_lab.lessons.labs.explorers import explore_blur, explore_kernels, explore_level, explore_tile
from halftone_lab.lessons.labs.results import picture_file, save_each, show_each, show_rows
from halftone_lab.lessons.your_own_photos.photos import load_photo

__all__ = [
    "explore_blur",
    "explore_kernels",
    "explore_level",
    "explore_tile",
    "load_photo",
    "picture_file",
    "save_each",
    "show_each",
    "show_rows",
    "ycbcr_file",
]
