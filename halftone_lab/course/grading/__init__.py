"""Grade a class's submissions, and store the results in an nbgrader gradebook.

These terms are used throughout:

- An attempt is the set of files that were handed in at one time.
- A person is a student who gets a grade. One person can have several attempts, and a pair can share one.
- A learning system is a learning management system (LMS), such as Canvas or Moodle.
- The key is the folder of solved notebooks, which sets the exercises, the questions and their points.
- An item is one exercise or one written question. A mark is a score that a person gives to an item by hand.
- A bonus item adds to a score, but not to what the lesson is out of. An ungraded item has 0 points.
- A warning (the class `Doubt`) is something uncertain that the instructor should check before uploading.
- A decision is the instructor's response, given with the `settle` command.

A submission passes through the subfolders in this order:

1. `intake/` splits a download into attempts, unpacks each one, and finds its notebooks.
2. `grade_submission.py` scores one attempt with `course.scoring`. `grade_class.py`, the entry point of the
   `grade` command, does this for the whole class.
3. `gradebook/` stores the scores.
4. `marking/` serves the web pages on which written answers are marked. The marks go into the gradebook.
5. `totals/` matches attempts to students, chooses the attempt that counts, and applies late penalties.
6. `review/` detects copying, collects all warnings, and turns the instructor's responses into decisions.
7. `export/` builds the CSV tables, including the one to upload to the learning system.
8. `reports/` writes the tables, the class page and each student's feedback to the output folder.

The totals, warnings and tables of steps 5 to 8 are recomputed from the gradebook for every report.

The other parts are:

- `records/` defines the dataclasses that the steps share.
- `identity/` reads the roster, and compares names and ids.
- `systems/` describes each learning system's file names and CSV formats.
- `gradescope/` grades a single submission on Gradescope, without a gradebook.
- `required_packages.py` checks that the optional packages for grading are installed.

This file imports nothing, so that `required_packages.py` can be imported when those packages are missing.
"""
