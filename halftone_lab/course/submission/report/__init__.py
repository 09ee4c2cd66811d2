"""Make the student's report, as a PDF and as a Word document.

The content is first built as a list of blocks, which does not depend on the file format.

- `blocks.py` defines the blocks: paragraphs, headings, pictures and tables.
- `layout.py` decides what the report contains, and builds the list of blocks.
- `markdown.py` converts Markdown to blocks.
- `outputs.py` converts a cell's outputs to blocks.
- `formulas.py` typesets TeX formulas as vector outlines.
- `pdf.py` writes the blocks as a PDF.
- `pdf_pages.py` breaks text into lines and pages for the PDF.
- `fonts.py` finds and loads the PDF's fonts.
- `word.py` writes the blocks as a Word document.
"""
