"""Call a student's function on copies of its inputs, with its output hidden and its time limited.

Every step of a check calls the function through this package. It guards against accidents, and is not a
sandbox.

- call_function.py: `Trial` makes one call and records what happened in an `Outcome`.
- limits.py: stops a call that takes too much time or memory.
- silence.py: hides the function's output, and intercepts `input` and `exit`.
- forbidden_calls.py: detects calls to library functions that would solve the exercise.
- numba_as_python.py: makes a plain Python copy of a numba function, which is safer to run first.
- student_frames.py: distinguishes the student's code from library code in a call stack.
"""
