"""Explaining a wrong answer, in ways that work for any exercise."""
