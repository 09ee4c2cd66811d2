"""Store the scores, marks, decisions and attachments of a class.

- `database.py` opens gradebook.db, and reads and writes its records.
- `schema.py` creates this project's tables, and migrates a gradebook of an older format.
- `marks.py` records marks, shares them between identical answers, and merges the work of several markers.
- `attachments.py` saves each student's report and result pictures for the marking page.
"""
