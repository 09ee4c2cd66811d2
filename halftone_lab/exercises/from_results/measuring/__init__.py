"""Experiments that recover what a function really does: its threshold, its weights, its tile."""
