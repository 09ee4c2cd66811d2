"""Turn a download or a folder of submissions into notebooks that can be graded.

- `find_submissions.py` groups the files into attempts.
- `manifest.py` reads the submission.json that `hand_in` writes.
- `unpack.py` copies one attempt's files into a temporary folder, and safely extracts its zips.
- `read_submission.py` finds the notebook for each lesson, and notes how it differs from the handout.
"""
