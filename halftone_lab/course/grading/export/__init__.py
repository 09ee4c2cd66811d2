"""Build the CSV tables of grades.

- `grades_csv.py` makes the rows of grades.csv, totals.csv and marks.csv.
- `upload_csv.py` fills the totals into the roster, to make the file that a learning system imports.
"""
