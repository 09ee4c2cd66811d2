"""The plain data that every step of grading shares."""
