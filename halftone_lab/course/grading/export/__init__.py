"""The CSV files: the tables of grades, and the file to upload to a learning system."""
