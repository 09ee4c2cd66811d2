"""Run one notebook's exercises in separate processes, and score them.

Both the grader and `hand_in` use this package. A "kernel" here is a pair of processes. The student's process
runs the student's code, and nothing that it says is trusted. The judge runs none of that code: it sends the
test inputs, gets plain values back, and works out the score.

- `score_notebook.py` chooses the code to run for each exercise, and turns the check's result into a score.
- `checking_kernel.py` starts, controls and restarts one kernel.
- `launcher.py` starts the judges, by a fork server on Linux and as new programs elsewhere.
- `watchdog.py` kills a kernel if it exceeds a limit.
- `limits.py` defines the limits on time, memory and disk space.
- `exercise_score.py` defines the score record, and the helpers `digest` and `number`.
- `judge/` runs in the judge, and `student/` runs in the student's process.
- `messages/` carries data between the processes.
- `confinement/` limits what the student's process can read, write and reach, on Linux.
"""
