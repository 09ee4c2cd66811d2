"""Showing results in a notebook: pixel-exact pictures, plots, tables, questions and interactive explorers.

A "view" is one thing to show, such as a picture or a table. An "explorer" is a set of controls with views
that update as the controls move. Its "still" is a static copy of its first frame, which the notebook saves.

pictures.py            `show`
tables.py              `show_table` and `show_matrix`
figures.py             `show_figure` and `imshow`, for Matplotlib
comparison.py          `compare`
function_sliders.py    `explore`
playground.py          `playground`
predictions.py         ungraded questions, and the blind comparison
views.py               the `View` classes: pictures, plots, drawings, tables, matrices and notes
viewer.py              the view that compares pictures, with a loupe, error layers and scores
graphs.py              graphs that are fast enough to follow a slider
shapes.py              the shapes that graphs are made of, as SVG and as pixels
pixels.py              rounding, cropping and PNG encoding of pixels
figure_pixels.py       rendering a Matplotlib figure for light and dark themes
output.py              `publish`, which sends views to the notebook
contact_sheet.py       the PNG version of an output
fingerprints.py        hashes of pictures and figures, so that tests can compare outputs as text
stored.py              the JSON version of an output, and reading it back for the report
stored_by_0_1.py       reading the outputs that version 0.1 saved
layers.py              the viewer's error layers as static pictures, for the report
explorer.py            the kernel's side of every explorer
controls.py            an explorer's sliders, menus and check boxes
halftone_explorer.py   the common explorer that shows an original and its halftone
student_code.py        calling a student's function from an explorer
explorer_frames.py     encoding an explorer's frames for the browser
widget.py              the Jupyter widget that carries an explorer's messages
browser_scripts.py     bundling the files in browser/ into an output
browser/               the JavaScript and CSS that run in the browser
"""
