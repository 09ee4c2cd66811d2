"""Optimized versions of the pixel loops, and the code that compiles them. They take and return arrays.

Each loop gives the same pixels as a plain definition in `methods`, which you should read first. numba is
optional: `jit` imports it on first use, and `simd`, `wavefront` and `jit_cache`, which need it, are imported
only after that has worked.

jit.py               the `@jit` decorator, which runs a loop through numba or in Python
jit_cache.py         the disk cache of compiled code
simd.py              vector and atomic operations for compiled code
threads.py           running one loop on several threads
tiling.py            ordered dither
noise.py             white-noise dither
diffusion.py         the choice among the three error-diffusion loops below
pulls.py             the form of the image and the kernel that these three loops use
scan.py              error diffusion, one pixel at a time
diagonals.py         error diffusion in NumPy, one diagonal at a time
wavefront.py         error diffusion on 32 rows at once and on several threads
gamut.py             clipping colors to a palette's gamut
palette.py           error diffusion to a palette
mixtures.py          ordered dither to a palette
void_cluster.py      the searches of the void-and-cluster method
multiscale.py        multiscale error diffusion
search.py            direct binary search (DBS)
printer_search.py    DBS with a printer model
colorant.py          the swaps of colorant-based DBS
fidelity_search.py   the search that minimizes `fidelity`
"""
