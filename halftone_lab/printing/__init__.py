"""Measuring a real printer: a sheet of tone patches to print, and reading a photograph of it.

calibration.py   the calibration sheet
corner_marks.py  finding the sheet in a photograph
measurement.py   reading the printer's tone curve from it
"""
