"""Reading and writing files: images, sample pictures, tone curves, text and the course's settings.

reading.py          `load_image`, which chooses a decoder for a file
decoders.py         decoders for PNG, JPEG, HEIC and the other common formats
tiff.py             the decoder for TIFF
numeric.py          decoders for .npy, .mat and .raw files
headers.py          parsing of file headers, for color tags and to name unsupported formats
decoder_errors.py   the exception, size limits and warnings that the decoders share
writing.py          `save_halftone`, which chooses the format, bit depth and palette
encoders.py         an encoder for each format that a halftone can be saved in
pdf.py              writing a halftone centered on an A4 or Letter page
atomic.py           writing a file atomically
curves.py           reading and writing a printer's tone curve as CSV
text.py             decoding text of unknown encoding
samples.py          `sample`, which loads the sample pictures
bundled.py          the paths of the data, notebooks and solutions that come with the package
edition.py          reading and writing a course folder's halftone-lab.json
"""
