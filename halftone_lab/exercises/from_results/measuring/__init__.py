"""Experiments that measure what a student's function really does, such as which weights it uses.

An exercise names its experiment in its `measure` field, and explain.py runs it on a wrong answer that no
known mistake explains. (The tests in noise.py go in the `verify` field instead.) An experiment calls the
student's function, usually named `call` or `run`, on inputs of its own choice, and yields findings.

- blur_kernels.py: the center and variance of a Gaussian kernel, and the impulse response of a filter.
- color_matrix.py: the matrix and offsets of a color conversion.
- counted_pixels.py: which pixels contribute to an error metric.
- diffusion.py: the threshold, weights and scan order of error diffusion.
- error_shares.py: compares the weights that diffusion.py measured with the right ones.
- noise.py: statistical tests of the noise in random dithering.
- search_moves.py: the formulas and the neighborhood of direct binary search.
- thresholds.py: the tone at which each pixel turns white.
- tiles.py: the tiling in ordered dither, the recursion of Bayer's matrix, and the cells in patterning.
- describe_pixels.py: phrases for a set of pixels or a shift, for use in messages.
"""
