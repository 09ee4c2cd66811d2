"""Grade a class's submissions, and store the results in an nbgrader gradebook.

These terms are used throughout:

- An attempt is the set of files that were handed in at one time.
- A person is a student who gets a grade. One person can have several attempts, and a pair can share one.
- A learning system is a learning management system (LMS), such as Canvas or Moodle.
- The key is the folder of solved notebooks, which sets the exercises, the questions and their points.
- An item is one exercise or one written question. A mark is a score that a person gives to an item by hand.
- A bonus item adds to a score, but not to what the lesson is out of. An ungraded item has 0 points.
- A warning is something uncertain that the instructor should check before uploading.
- A decision is the instructor's response, given on the marking site or with the `settle` command.

The gradebook stores only facts (`records/facts.py`): attempts, automatic results, marks and decisions. One
function, `compute_grades` in `totals/grades.py`, turns them into totals and warnings when they are needed.

A submission passes through the subfolders in this order:

1. `intake/` splits a download into attempts, unpacks each one, and finds its notebooks.
2. `grade_submission.py` scores one attempt with `course.scoring`. `grade_class.py`, the entry point of the
   `grade` command, does this for the whole class.
3. `gradebook/` stores the facts.
4. `totals/` matches attempts to students, finds their marks, and applies the late policy and the decisions.
5. `export/` builds the CSV tables, including the one to upload to the learning system.
6. `review/` detects copying, words the list to settle, and turns the instructor's responses into decisions.
7. `reports/` writes the tables, the class page and each student's feedback to the output folder.
8. `marking/` serves the site on which answers are marked, the list is settled and the grades are downloaded.

The other parts are:

- `records/` defines the dataclasses that the steps share.
- `identity/` reads the roster, and compares names and ids.
- `systems/` describes each learning system's file names and CSV formats.
- `gradescope/` grades a single submission on Gradescope, without a gradebook.
- `required_packages.py` checks that the optional packages for grading are installed.

This file imports nothing, so that `required_packages.py` can be imported when those packages are missing.
"""
