"""Build the zip that a student hands in, and the report inside it.

- `hand_in.py` is the function that a student calls from the last cell of a lesson.
- `assemble.py` does the whole job, for both `hand_in` and the `submit` command. Read it first.
- `work/` collects the student's files, and runs their notebooks again.
- `report/` lays out the results, and writes them as a PDF and as a Word document.
- `zip_file.py` names and writes the zip, with its submission.json and README.txt.
- `student_ids.py` splits the typed id of a pair into one id per student.
"""
