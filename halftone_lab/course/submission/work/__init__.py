"""Collect a student's work for handing in, and run it again.

- `course_folder.py` chooses the files to submit, and copies them to a temporary folder.
- `saved_lessons.py` classifies each cell of the saved notebooks by its role in the report.
- `rerun.py` runs each notebook in a new kernel, and lists what is unfinished.
"""

# This environment variable is set in the kernel that reruns a notebook, so that a cell cannot start another
# submission.
FRESH_RUN = "HALFTONE_LAB_FRESH_RUN"
