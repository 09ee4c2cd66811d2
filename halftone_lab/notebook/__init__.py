"""Read a student's notebook, and run code in a Jupyter kernel.

Handing in, grading and the project lessons all read notebooks with this package, so they find the same code
and answers.

- `cells.py` parses a notebook file into plain cells.
- `handout.py` describes a lesson as it was given to the student, before they changed it.
- `lesson_names.py` recognizes a lesson's name or number in the name of a file.
- `copies.py` identifies which file is which lesson, and chooses among several copies of a lesson.
- `answers.py` finds the written answers.
- `statements.py` splits code cells into statements, and finds the names that each one reads and changes.
- `slicing.py` selects the statements that one exercise needs (program slicing).
- `imports.py` finds the modules that code imports.
- `kernel.py` starts a Jupyter kernel and runs cells in it.
- `markdown_math.py` finds the TeX formulas in Markdown text.
- `revision-1/` holds the lessons as they were handed out in revision 1, for grading older notebooks.
"""
