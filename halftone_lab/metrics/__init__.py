"""Measures of a halftone against its original. They take arrays and return numbers.

error.py       MSE and RMSE
perceptual.py  fidelity, the alpha metrics and filtered MSE
bands.py       a faster form of fidelity's model of the eye
similarity.py  PSNR, WSNR and SSIM
color.py       luminance noise and color difference
scales.py      the error at every scale
spectrum.py    the radial spectrum of a flat gray's halftone
"""
