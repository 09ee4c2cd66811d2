"""The local web site on which written answers are marked."""
