"""A submission and its report.

`assemble` is the whole job. `work` sorts the cells of the notebooks in a course `folder`, `rerun` runs them
again, and `archive` writes the zip. `report` lays the outcome out, as a PDF and as a Word document.
"""
