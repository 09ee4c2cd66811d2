"""Find what the instructor must check before uploading, and make decisions from their responses.

- `list_to_settle.py` adds the upload and the copy flags to the totals, and collects all warnings in one list.
- `copying.py` finds work that is very similar to the solutions or to a classmate's.
- `sentences.py` puts each warning into words.
- `settle.py` turns a `settle` command, or a button on the marking site, into decisions.
- `remedies.py` suggests what to do about a warning, and works out what that would do to the totals.
"""
