"""Taking in a download: finding each submission, unpacking it, and reading its notebooks."""
