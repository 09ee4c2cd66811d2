"""The foundations that the rest of the package uses: argument checks, gamma, filters and color.

types.py          the `Array` type alias
arrays.py         validation of images, numbers and other arguments
scale.py          the warning for an image that is not on the 0–255 scale
srgb.py           the sRGB transfer curve
gamma.py          conversion between encoded tones and linear light
filters.py        Gaussian kernels and convolution
resize.py         resizing in linear light, and enlarging a halftone
color.py          luma, luminance and YCbCr
chroma.py         blurring and subsampling the planes of a YCbCr image
cie.py            the XYZ, L*a*b* and L*u*v* color spaces
color_spaces.py   `convert_color`, which converts between any two of the color spaces
observers.py      tables of cone responses and color-matching functions
palettes.py       preset palettes, and parsing of the `palette` argument
profiles.py       conversion from ICC profiles and color tags to sRGB
appearance.py     conversion of a decoded picture to what an image viewer would show
tone_curve.py     compensation for a printer's dot gain
charts.py         generated test charts
progress.py       the progress bar
"""
