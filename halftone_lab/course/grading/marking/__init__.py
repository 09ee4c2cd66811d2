"""Serve the local site on which a class is marked and settled. Its templates are in `reports/templates/`.

- `server.py` is the HTTP server that the `mark` command starts. `tab.js` tells it which pages are open.
- `pages.py` builds the pages for marking, and saves the marks.
- `settle_pages.py` builds the list to settle and each student's page, and stores the decisions.
- `downloads.py` builds the page of grades, and the files to download from it.
"""
