"""The dataclasses that the steps of grading share.

- `facts.py` gathers everything that a grade depends on. Read it first.
- `answer_key.py` reads the key: the exercises, questions, points and rubrics.
- `submitted_file.py` describes one file in a folder or zip.
- `attempts.py` describes one attempt, orders attempts in time, and numbers them.
- `marks.py` holds the marks that are given by hand.
- `scores.py` holds the scores of items and lessons.
- `decisions.py` holds the instructor's decisions.
- `late_policy.py` holds the deadline and the penalty.
- `people.py` describes a student, with the attempts that are theirs.
- `grade_warnings.py` describes one entry on the list to settle.
"""
