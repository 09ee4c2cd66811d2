"""Store the facts of a class: its attempts, scores, marks and decisions, and the attachments.

- `database.py` opens gradebook.db. Everything outside this folder goes through it.
- `tables.py` reads and writes this project's own tables.
- `nbgrader_marks.py` keeps the marks in nbgrader's tables in step with ours, in both directions.
- `merging.py` takes the marks from another marker's copy.
- `out_of_date.py` labels the output files as stale when a fact changes.
- `schema.py` creates the tables, and upgrades a gradebook of an older format, with
  `from_format_1.py`, `from_format_2.py` and `format_2_rules.py`.
- `attachments.py` saves each student's report and result pictures for the marking page.
"""
