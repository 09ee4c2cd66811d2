"""Grade submissions on Gradescope.

- `autograder_zip.py` builds the zip that the instructor uploads to Gradescope.
- `setup.sh` installs the dependencies when Gradescope builds the autograder's image.
- `run_autograder` is the script that Gradescope runs for each submission. It starts `autograder.py`.
- `autograder.py` grades one submission, and writes results.json.
"""
