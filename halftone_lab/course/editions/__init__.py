"""Making an edition of the course from the solved lessons, and giving a student a copy of one.

An edition is what an instructor releases: a folder for the students, and the answer key that matches it.

release.py            writes both folders
lesson_files.py       reads and writes lesson notebooks, and removes the solutions for the students' copy
nbgrader_metadata.py  recognizes the exercises and questions in a notebook, and gives them their points
run_notebook.py       runs a solved notebook to get its outputs
student_wheel.py      packs this package into a wheel that an edition carries for Colab
start.py              copies an edition into a student's folder, and opens JupyterLab on it
"""
