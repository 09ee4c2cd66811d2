"""Making an edition of the course from the solved lessons, and giving a student a copy of one."""
