"""The students' copy of an instructor's exercise, which has sample inputs and results but no solution.

`release` records the samples from the key's `extra_exercises.py`. A student's check loads them as an ordinary
`Exercise`, whose reference looks results up and raises `NoSample` for any other input.

- record.py: runs an exercise on its samples, and returns the results as JSON data.
- load.py: turns that data back into exercises.
- stored_values.py: converts arguments and results to JSON data and back.
- shared_code.py: copies the source of `tidy` and `accept`, if they need nothing else from the key.
"""
