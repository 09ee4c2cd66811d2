"""The halftoning methods, one family a file. They take arrays and return arrays.

registry.py         `halftone`, and the list of all methods
entry.py            the records that describe a method and its options
labs.py             the conventions of three university labs
thresholding.py     a fixed threshold, and noise dither
ordered.py          patterning, and ordered dither with Bayer's or a clustered matrix
void_cluster.py     blue-noise masks
screen.py           clustered-dot screens at any angle
diffusion.py        error diffusion; read this one first
kernels.py          its kernels
adaptive.py         diffusion whose weights or threshold vary
gain.py             how much diffusion sharpens
green_noise.py      diffusion with clustered dots
dot_diffusion.py    Knuth's dot diffusion
riemersma.py        diffusion along a Hilbert curve
multiscale.py       multiscale error diffusion
mbvq.py             color diffusion with quadruples
palette.py          halftoning to any palette
gamut.py            the colors that a palette can mix
mixtures.py         a color as a mixture of a palette's colors
search.py           direct binary search (DBS)
search_state.py     what the searches share
eyes.py             their models of the eye
fidelity_search.py  a search that lowers `fidelity`
colorant.py         DBS for cyan and magenta
printer.py          the model of a printer's round dots
printer_search.py   DBS under that model
"""
