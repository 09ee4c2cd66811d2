"""Code that several lessons use.

The notebooks call `needs` directly, as ``hl.needs``. The rest is used by the lessons' packages.

claim.py         the `@claim` decorator, and checking a lesson's claims on a course's pictures
color_table.py   a table of colors, for lessons 05 and 06
diagrams.py      grids, boxes and arrows for Matplotlib diagrams
needs.py         `needs`, which lets a notebook run while its exercises are unwritten
waves.py         sinusoids, frequency responses and error spectra, for lessons 01 to 04
"""
