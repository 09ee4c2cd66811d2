"""Reading the source of a wrong answer, to find the line at fault. Nothing here affects a score."""
