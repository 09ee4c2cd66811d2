"""Compute each student's total, and the warnings about it, from the facts. Nothing here uses a file.

- `grades.py` has `compute_grades`, the one function that does it. Read it first. Its steps are:
- `matching.py` decides whose each attempt is, from the evidence and the instructor's decisions.
- `identify.py` weighs that evidence for one attempt: the account, the ids and the names.
- `item_scores.py` finds the mark that belongs to each answer.
- `lateness.py` works out how many days late each lesson is.
- `standings.py` chooses the attempt that counts in each lesson, and adds up one student's total.
- `student_warnings.py` lists what is uncertain about one student's total.
- `class_warnings.py` lists what is uncertain about the whole class.
"""
