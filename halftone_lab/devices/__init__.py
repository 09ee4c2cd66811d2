"""Making a picture ready for a real device: an e-paper panel, a receipt printer or a laser printer.

catalog.py   the settings of each device
pipeline.py  `halftone_for`, which runs all the steps
colors.py    fitting a picture's colors to a palette, and a palette to a picture
"""
