"""Compute each student's total from the graded attempts.

- `match_attempts.py` matches each attempt to a student.
- `standings.py` chooses the attempt that counts in each lesson, and adds up the total.
- `lateness.py` works out how many days late an attempt is, and the penalty.
"""
