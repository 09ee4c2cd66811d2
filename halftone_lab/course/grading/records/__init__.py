"""The dataclasses that the steps of grading share.

- `answer_key.py` reads the key: the exercises, questions, points and rubrics.
- `submitted_file.py` describes one file in a folder or zip.
- `attempts.py` describes one attempt, orders attempts in time, and numbers them.
- `scores.py` holds the scores of items and lessons, and the marks given by hand.
- `decisions.py` holds the warnings shown to the instructor, and the instructor's decisions.
"""
