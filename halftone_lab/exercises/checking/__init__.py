"""`check` itself: finding the exercise, running the steps of a check, and showing the result."""
