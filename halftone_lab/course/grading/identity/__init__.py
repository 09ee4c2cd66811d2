"""Who the students are: the roster, and comparing their names and ids."""
