"""The output folder: the class's page, each student's feedback, and the zip that returns it."""
