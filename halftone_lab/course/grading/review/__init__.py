"""What the instructor must look at before uploading, and their decisions about it."""
