"""The top level of a check: find the exercise, run the steps, and show the result.

- check.py: `check`, which runs the steps in order and computes the score.
- registry.py: looks up an exercise by name, among the course's exercises and an instructor's own.
- result.py: `Result`, which `check` returns.
- card.py: renders a result as HTML or as plain text.
- example_figures.py: turns an example of a wrong call into tables and pictures for the card.
"""
