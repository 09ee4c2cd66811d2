"""Lesson 09's closing section: a printer's resolution, and its round dots."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from halftone_lab.basics.arrays import Array, as_gray
from halftone_lab.basics.gamma import to_linear
from halftone_lab.basics.resize import resize
from halftone_lab.display.controls import Choice
from halftone_lab.display.explorer import explorer
from halftone_lab.display.graphs import Axis, Graph, Line
from halftone_lab.display.output import publish
from halftone_lab.display.pixels import enlarge
from halftone_lab.display.predictions import predict
from halftone_lab.display.viewer import Viewer, eye_sigma
from halftone_lab.display.views import Picture, Table, View
from halftone_lab.files.samples import sample
from halftone_lab.lessons.direct_binary_search.eye_models import FINE_EYE
from halftone_lab.methods.printer import simulate_print
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.error import rmse

RESOLUTIONS = (75, 150, 300, 600)
SEEN = "Error as seen"
_SIDE, _DISTANCE = 288, 24  # the print's side in pixels at the highest dpi; the viewing distance in inches
_METHODS = {"Clustered dots": ("clustered-dot", {}), "Bayer": ("bayer", {}), "DBS": ("dbs", FINE_EYE)}


def prints(image: ArrayLike, dpi: int) -> list[Picture]:
    """One small print by three methods, each with its fidelity under the blur that suits the view."""
    photo, finest = as_gray(image), RESOLUTIONS[-1]
    side = min(photo.shape)
    top, left = ((length - side) // 2 for length in photo.shape)
    original = resize(photo[top : top + side, left : left + side], _SIDE * dpi // finest)

    def seen(tones: Array) -> Array:
        light = enlarge(to_linear(tones), finest // dpi)
        return 255 * np.cbrt(ndimage.gaussian_filter(light, eye_sigma(_DISTANCE, finest)) / 255)

    ideal, pictures = seen(original), []
    for name, (method, options) in _METHODS.items():
        dots = halftone(original, method, **options)
        scores = {SEEN: rmse(ideal, seen(dots))}
        pictures.append(Picture(enlarge(dots, finest // dpi), f"{name}, {dpi} dpi", scores=scores))
    return pictures


def errors_by_dpi(image: ArrayLike) -> dict[str, dict[str, float]]:
    """Each method's error as seen at each resolution."""
    rows = {}
    for dpi in RESOLUTIONS:
        errors = [picture.scores[SEEN] for picture in prints(image, dpi)]
        rows[f"{dpi} dpi"] = dict(zip(_METHODS, errors, strict=True))
    return rows


def predict_dpi(image: ArrayLike | None = None) -> None:
    """Ask whether a good method can make up for a coarse printer."""
    photo = sample("photo") if image is None else image
    (_, bayer, _), (_, _, searched) = prints(photo, 300), prints(photo, 150)
    predict(
        "Which print will look closer to the original from two feet: the plain Bayer matrix at 300 dpi, or"
        " the whole search at 150 dpi?",
        ["Bayer at 300 dpi", "DBS at 150 dpi", "They are about equal"],
        answer="Bayer at 300 dpi",
        why="It is not close. Doubling the resolution puts four times as many dots under the eye's blur, and"
        " no arrangement of a quarter as many can match that.",
        reveal=[Viewer([bayer, searched], distance=_DISTANCE, dpi=RESOLUTIONS[-1])],
    )


def explore_dpi(image: ArrayLike | None = None) -> None:
    """One small print by three methods, at any resolution."""
    photo = sample("photo") if image is None else image

    def render(dpi: int) -> list[View]:
        return [Viewer(prints(photo, dpi), dpi=RESOLUTIONS[-1])]

    explorer(render, dpi=Choice("Dots per inch", RESOLUTIONS, RESOLUTIONS[-1]))


def round_dots(zoom: int = 12) -> list[Picture]:
    """A gray that is one quarter black, as square pixels and as two printers would ink it."""
    patch = np.full((16, 16), 191)
    scattered = halftone(patch, "dbs", gamma=1)
    clustered = np.roll(halftone(patch, "clustered-dot", gamma=1), 4, axis=(0, 1))
    papers = {
        "DBS, square pixels": enlarge(scattered, zoom),
        "DBS, round dots": simulate_print(scattered, zoom=zoom),
        "Clusters, round dots": simulate_print(clustered, zoom=zoom),
    }
    return [
        Picture(paper, title, scores={"Ink, %": round(100 - to_linear(paper).mean() / 2.55)})
        for title, paper in papers.items()
    ]


def show_round_dots() -> None:
    """What round dots do to scattered and to clustered halftones."""
    publish(round_dots())


def show_hardware(image: ArrayLike) -> None:
    """The error by method and resolution, and the ink that round dots lay down."""
    publish([*round_dots()[1:], Table(errors_by_dpi(image), f"{SEEN} from {_DISTANCE} inches", 1)])


def print_curve(method: str, sent: Array) -> Array:
    """Halftone and print a flat patch of each linear gray in `sent`; return the light that each gives."""
    patches = (halftone(np.full((128, 128), gray), method, gamma=1) for gray in sent)
    return np.array([simulate_print(patch, gamma=1).mean() for patch in patches])


def plot_print_curves(sent: Array, curves: Mapping[str, Array]) -> None:
    """The light that comes off the paper for each flat gray that was sent, by method."""
    ticks = [0, 64, 128, 192, 255]
    graph = Graph(
        "The tone curves sag below the diagonal, that of scattered dots the most",
        *(Line(sent, printed, name) for name, printed in curves.items()),
        Line(sent, sent, "No dot gain", color="#777777", dashed=True),
        x=Axis("Gray sent, in linear light", 0, 255, ticks=ticks),
        y=Axis("Gray printed", 0, 255, ticks=ticks),
    )
    publish([graph])
