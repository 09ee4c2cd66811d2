"""Makes nbval compare only the plain text of each output, which has a fingerprint of every picture.

The solved notebooks do not store the other forms, so nbval would report them as unexpected.
"""

from halftone_lab.display.stored import MEDIA_TYPE
from halftone_lab.exercises.checking.card import MIME_TYPE


def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html", MEDIA_TYPE, MIME_TYPE)
