"""A student's work as it is handed in: the files of their course folder, their lessons, and a fresh run."""

FRESH_RUN = "HALFTONE_LAB_FRESH_RUN"  # set inside the kernel, so that a cell cannot start another submission
