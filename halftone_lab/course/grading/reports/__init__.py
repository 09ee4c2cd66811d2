"""Write the output folder: the CSV files, the class page, and each student's feedback.

- `output_folder.py` writes all the CSV files and pages, and returns the summary that the commands print.
- `class_page.py` builds class.html and copies.html.
- `feedback_page.py` builds a student's feedback page, and works out the lines that add up to each score.
- `feedback_zip.py` packs the feedback pages for upload to the learning system.
- `html_pages.py` renders the Jinja templates.
- `markdown.py` converts untrusted Markdown to safe HTML.
- `templates/` holds the templates of these pages and of the marking pages.
"""
