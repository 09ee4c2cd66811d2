"""Making an edition of the course from the solved lessons, and giving a student a copy of one.

An edition is what an instructor releases: a folder for the students, and the answer key that matches it.

recipe.py             reads the TOML file that says what an edition holds
sections.py           cuts the solved lessons into the named sections that a recipe chooses from
own_cells.py          reads the instructor's own Markdown and notebook cells
compose.py            builds a notebook from sections: rewording, numbering, and stand-ins for exercises
variables.py          keeps the variables of several lessons apart in one notebook
front_matter.py       writes a notebook's opening, summary, references and hand-in cells
points.py             applies a recipe's points and bonuses
pictures.py           checks and converts the instructor's pictures
helper_files.py       finds the instructor's modules and data
secret_exercises.py   writes the students' checks for the instructor's own exercises
release.py            writes both folders
check_claims.py       tries the claims of the chosen sections on the instructor's pictures
lesson_files.py       reads and writes lesson notebooks, and removes the solutions for the students' copy
nbgrader_metadata.py  recognizes the exercises and questions in a notebook, and gives them their points
run_notebook.py       runs a solved notebook to get its outputs
student_wheel.py      packs this package into a wheel that an edition carries for Colab
start.py              copies an edition into a student's folder, and opens JupyterLab on it
"""
