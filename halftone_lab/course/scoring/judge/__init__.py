"""The judge: the process that works out a score from the values that the student's process returns.

It runs the checker and the key's `extra_exercises.py`, and never any of the student's code.

- `fork_server.py` imports the checker once, and forks a judge for each kernel.
- `serve.py` starts the student's process, and answers the grader's requests.
- `verdict.py` checks one exercise.
- `remote_trial.py` lets the checker call a function that is in the student's process.
"""
