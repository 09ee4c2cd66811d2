"""The drawings and explorers of each lesson, kept out of the notebooks so that the algorithms stand out.

Each lesson has one package, which its notebook imports as ``lesson``. A package may import from `shared` and
from earlier lessons, but not from later ones.

start_here/             00 Start here
fidelity/               01 Measuring what the eye sees
thresholding/           02 Thresholding and noise
ordered_dither/         03 Patterns and ordered dither
error_diffusion/        04 Error diffusion
color_ycbcr/            05 Color, luma and chroma
color_halftoning/       06 Color halftoning
blue_noise/             07 Blue noise
multiscale_diffusion/   08 Multiscale error diffusion
direct_binary_search/   09 Direct binary search
your_own_photos/        10 Your own photographs
ink_on_paper/           11 Ink on paper
your_own_device/        12 Your own device
labs/                   the ready labs' own sections
shared/                 code that several lessons use
"""
