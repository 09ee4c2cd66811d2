"""Carry data between the grader, the judge and the student's process.

Nothing from the student's process is unpickled or evaluated: it is JSON, and the bytes of arrays of numbers.

- `channel.py` sends and receives messages over a pair of pipes.
- `programs.py` starts a new Python at the other end of a channel.
- `plain_values.py` converts what a student's function returns to such data, and back.
"""
