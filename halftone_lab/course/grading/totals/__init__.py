"""From attempts to each student's total: matching, choosing the attempt that counts, and lateness."""
