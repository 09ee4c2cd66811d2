"""What each lesson says about its pictures, as facts that can be tested on other pictures.

The claims of lesson `04_error_diffusion` are in `error_diffusion.py` here. An instructor may swap the
photographs, and `release` then reports the facts that the new ones do not bear out.
"""
