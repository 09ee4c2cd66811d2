"""Find the faulty lines in the source code of a wrong answer. Nothing here affects a score.

This is the last step of the diagnosis, after from_results/. Its main technique is automatic program repair:
it tries small edits on a copy of the code until the test inputs pass. The student is shown where the edits
were needed and what kind of fault is there, but never the edits themselves.

- locate_faults.py: the entry point, which runs the search and turns what it finds into findings.
- repair_search.py: searches for a small set of edits that makes the code right.
- candidate_edits.py: generates the edits that the search tries.
- edit_kinds.py: the kinds of fault, with the sentence that a student is shown for each.
- editable_code.py: runs a copy of the student's code with edits, and logs the values that it computes.
- tracing.py: compares the logged values with the intermediate values of a right answer.
- filter_advice.py: removes advice that does not apply to the student's code from a message.
- syntax_trees.py: helpers for reading and building syntax trees.
"""
