"""Run one notebook's exercises in a separate kernel, and score them.

Both the grader and `hand_in` use this package.

- `score_notebook.py` chooses the code to run for each exercise, and turns the check's result into a score.
- `checking_kernel.py` starts, controls and restarts the kernel in which the student's code runs.
- `inside_kernel.py` is the part that runs inside that kernel and calls the checker.
- `watchdog.py` kills the kernel if it exceeds a limit.
- `limits.py` defines the limits on time, memory and disk space.
- `exercise_score.py` defines the score record, and the helpers `digest` and `number`.
"""
