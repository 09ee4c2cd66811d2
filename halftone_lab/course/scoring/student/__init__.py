"""The code that runs in the student's process. The student's code can change any of it, so none is trusted.

- `serve.py` confines the process, and answers the judge's requests.
- `namespace.py` runs the notebook's statements.
- `calls.py` calls the student's function for the judge, and reports what happened.
- `imports.py` records the imports that fail, and can replace the missing modules by mocks.
- `file_names.py` finds a file whose name is spelled as only Windows or macOS would accept.
"""
