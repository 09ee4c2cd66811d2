"""Serve the local web pages on which written answers are marked.

- `server.py` is the HTTP server that the `mark` command starts.
- `pages.py` builds the pages and saves the marks. The templates are in `reports/templates/`.
"""
