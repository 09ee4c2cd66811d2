"""Find what the instructor must check before uploading, and make decisions from their responses.

- `list_to_settle.py` computes the class's totals from the gradebook, and collects all warnings in one list.
- `copying.py` finds work that is very similar to the solutions or to a classmate's.
- `settle.py` turns each `settle` subcommand into decisions.
"""
