"""Find out who the students are.

- `roster.py` reads a class list or a learning system's export.
- `names.py` compares names and ids that are written in different ways.
"""
