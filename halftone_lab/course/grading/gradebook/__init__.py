"""What grading stores: scores, marks, decisions and attachments."""
