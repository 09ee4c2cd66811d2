"""Time `hl.halftone` beside its peers, and measure memory, scaling and start-up. Prints Markdown.

    python benchmarks/speed.py                        the tables of docs/library/performance.md
    python benchmarks/speed.py raster --size small    one part, at one size

The peers come with ``pip install ".[bench]"``.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from PIL import Image
from scipy import ndimage
from timing import machine, print_table, race

import halftone_lab as hl
from halftone_lab.basics.arrays import Array
from halftone_lab.fast import jit
from halftone_lab.methods import void_cluster

SIZES = {"small": (512, 512), "large": (3000, 4000)}
# Our name, and that of `dithering`. It lacks Shiau–Fan, which has as many taps as Floyd–Steinberg.
KERNELS = {
    "floyd-steinberg": "floyd_steinberg",
    "jarvis": "jarvis_judice_ninke",
    "stucki": "stucki",
    "burkes": "burkes",
    "sierra": "sierra",
    "sierra-2": "sierra_two_row",
    "sierra-lite": "sierra_lite",
    "atkinson": "atkinson",
    "shiau-fan": "floyd_steinberg",
}

Job = Callable[[], object]
Row = tuple[object, ...]


@dataclass(frozen=True)
class Match:
    """Our job against each of `peers`. Matches of one name and peer share a row, which gives their range."""

    name: str
    ours: Job
    peers: Mapping[str, Job]


@cache
def photograph(name: str, height: int, width: int) -> Array:
    return np.array(Image.fromarray(hl.sample(name)).resize((width, height), Image.Resampling.BICUBIC))


def peer(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        sys.exit(f'The peer {name} is not installed; run pip install ".[bench]"')


def on_one_thread(job: Job) -> Job:
    def run() -> object:
        with patch.dict(os.environ, HALFTONE_LAB_THREADS="1"):
            return job()

    return run


def raster(size: str) -> Iterator[Match]:
    image = photograph("gray", *SIZES[size])
    ours, pillow = (
        partial(hl.halftone, image),
        {"Pillow's `convert`": partial(Image.fromarray(image).convert, "1")},
    )
    yield Match("`floyd-steinberg`", ours, pillow)
    yield Match("The same, on one thread", on_one_thread(ours), pillow)
    for kernel, theirs in list(KERNELS.items())[1:]:
        job = partial(peer("dithering").error_diffusion, image, theirs, linear=True)
        yield Match("The eight other kernels", partial(ours, kernel), {"`dithering`": job})


def serpentine(size: str) -> Iterator[Match]:
    image = photograph("gray", *SIZES[size])
    for kernel, theirs in KERNELS.items():
        job = partial(peer("dithering").error_diffusion, image, theirs, linear=True, serpentine=True)
        ours = partial(hl.halftone, image, kernel, serpentine=True)
        yield Match("Serpentine, nine kernels", ours, {"`dithering`": job})


def ordered(size: str) -> Iterator[Match]:
    image = photograph("gray", *SIZES[size])
    ours = partial(hl.halftone, image, "bayer", size=8)
    theirs = partial(peer("dithering").ordered_dither, image, 8, linear=True)
    yield Match("`bayer`", ours, {"`dithering`": theirs})
    yield Match("`bayer`", ours, {"A memory copy": image.copy})
    theirs = partial(peer("dithering").dither, image, "random", linear=True)
    yield Match("`white-noise`", partial(hl.halftone, image, "white-noise"), {"`dithering`": theirs})


def palette(size: str) -> Iterator[Match]:
    image, epaper = photograph("color", *SIZES[size]), peer("epaper_dithering")
    scheme, mode = epaper.ColorScheme.BWGBRY, epaper.DitherMode.FLOYD_STEINBERG
    colors, picture = list(scheme.palette.colors.values()), Image.fromarray(image)
    swatches, ours = Image.new("P", (1, 1)), partial(hl.halftone, image, palette=colors)
    swatches.putpalette([tone for color in colors for tone in color])
    peers = {
        "Pillow's `quantize`": partial(picture.quantize, palette=swatches),
        "`dithering`": partial(peer("dithering").error_diffusion, image, palette=colors, linear=True),
        "`epaper-dithering`": partial(epaper.dither_image, picture, scheme, mode=mode, serpentine=False),
    }
    yield Match("`palette`, six colors", partial(ours, "palette"), peers)
    theirs = partial(peer("dithering").ordered_dither, image, 8, palette=colors, linear=True)
    yield Match("`palette-ordered`, six colors", partial(ours, "palette-ordered"), {"`dithering`": theirs})


def dbs(size: str) -> Iterator[Match]:
    if size == "small":
        image, epaper = photograph("gray", *SIZES[size]), peer("epaper_dithering")
        job = partial(
            epaper.dither_image, Image.fromarray(image).convert("RGB"), epaper.ColorScheme.MONO, dbs=True
        )
        yield Match("`dbs`", partial(hl.halftone, image, "dbs"), {"`epaper-dithering`": job})


def fidelity(size: str) -> Iterator[Match]:
    image, kernel = photograph("gray", *SIZES[size]), hl.gaussian_kernel(7, 2)
    halftone = hl.halftone(image)

    def recipe() -> float:
        blurred = (
            ndimage.convolve(255 * (x / 255) ** 2.2, kernel, mode="constant") for x in (image, halftone)
        )
        f, g = (255 * (x / 255) ** (1 / 3) for x in blurred)
        return float(np.sqrt(np.mean((f - g) ** 2)))

    yield Match("`hl.fidelity`", partial(hl.fidelity, image, halftone), {"The recipe in SciPy": recipe})


def against_peers(parts: list[str], sizes: list[str]) -> Iterator[Row]:
    """For each job and peer, our speed and the ratio of their time to ours, at each size."""
    for part in parts:
        rows: dict[tuple[str, str], dict[str, list[tuple[float, float]]]] = {}
        for size in sizes:
            for match in RACES[part](size):
                ours, *times = race(match.ours, *match.peers.values(), seconds=0.7, rounds=3)
                for name, theirs in zip(match.peers, times, strict=True):
                    results = rows.setdefault((match.name, name), {each: [] for each in sizes})[size]
                    results.append((np.prod(SIZES[size]) / ours / 1e6, theirs / ours))
        for names, row in rows.items():
            yield *names, *(cell for results in row.values() for cell in spans(results))


def spans(results: list[tuple[float, float]]) -> tuple[str, str]:
    if not results:
        return "", ""

    def span(values: tuple[float, ...]) -> str:
        ends = (f"{x:,.{0 if x >= 10 else 1 if x >= 1 else 2}f}" for x in (min(values), max(values)))
        return "–".join(dict.fromkeys(ends))

    speeds, ratios = zip(*results, strict=True)
    return span(speeds), span(ratios) + "×"


LEAN: dict[str, dict[str, Any]] = {
    "threshold": {"method": "threshold"},
    "bayer": {"method": "bayer"},
    "floyd-steinberg": {"method": "floyd-steinberg"},
    "jarvis": {"method": "jarvis"},
    "jarvis, serpentine": {"method": "jarvis", "serpentine": True},
}


def memory() -> None:
    """tracemalloc sees all of it, because the compiled loops allocate nothing themselves."""
    shapes = [(3000, 4000), (1000, 1000, 3), (1, 1_000_000), (3, 400_000), (10, 100_000), (1_000_000, 1)]

    def peak(options: dict[str, Any], shape: tuple[int, ...]) -> str:
        image = np.resize(hl.sample("gray"), shape)
        hl.halftone(image, **options)
        tracemalloc.start()
        hl.halftone(image, **options)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return f"{most / image.size:.2f}"

    header = ["Method", *("×".join(map(str, shape)) for shape in shapes)]
    rows = ([name, *(peak(options, shape) for shape in shapes)] for name, options in LEAN.items())
    print_table("Peak bytes a sample beyond the input, the halftone included", header, rows)


def scaling() -> None:
    tile = photograph("gray", 1500, 2000)
    images = [np.tile(tile, repeats) for repeats in [(1, 1), (2, 2), (4, 4), (5, 8)]]
    methods: dict[str, Callable[[Array], object]] = {
        name: partial(hl.halftone, **x) for name, x in LEAN.items()
    }

    def row(name: str, method: Callable[[Array], object]) -> Row:
        times = race(*(partial(method, image) for image in images), seconds=0, rounds=2)
        return name, *(f"{1e9 * took / image.size:.2f}" for took, image in zip(times, images, strict=True))

    header = ["Method", *(f"{image.size / 1e6:g} MP" for image in images)]
    rows = (row(name, method) for name, method in (methods | {"memory copy": np.copy}).items())
    print_table("Nanoseconds a pixel (level if time is linear in size)", header, rows)


def startup() -> None:
    script = "import time; start = time.perf_counter(); {}; print(time.perf_counter() - start)"
    first = "import halftone_lab as hl, numpy as np; hl.halftone(np.zeros((512, 512), np.uint8), {})"
    steps = [
        ("`import numpy`", "import numpy", 5),
        ("`import halftone_lab`", "import halftone_lab", 5),
        ("Import, and a first `bayer`", first.format("'bayer'"), 5),
        ("Import, and a first `floyd-steinberg`", first.format(""), 5),
        ("The same at 12 megapixels, compiling", first.format("").replace("512, 512", "3000, 4000"), 1),
        ("The same, compiled earlier", first.format("").replace("512, 512", "3000, 4000"), 3),
    ]
    with tempfile.TemporaryDirectory() as folder:
        settings = os.environ | {"NUMBA_CACHE_DIR": folder, "HALFTONE_LAB_QUIET": "1"}

        def seconds(code: str) -> float:
            return float(subprocess.check_output([sys.executable, "-c", script.format(code)], env=settings))

        rows = (
            (name, f"{1000 * min(seconds(code) for _ in range(runs)):,.0f}") for name, code, runs in steps
        )
        print_table("Start-up, in a new process", ["Step", "ms"], rows)


_PEER_SCRIPT = """
import sys, dithering, numpy as np
from PIL import Image
dots = dithering.error_diffusion(np.asarray(Image.open(sys.argv[1])), "floyd_steinberg", linear=True)
Image.fromarray(dots).convert("1", dither=Image.Dither.NONE).save(sys.argv[2])
"""


def command() -> None:
    """Every run is a first run: numba's cache is empty."""
    peer("dithering")
    with tempfile.TemporaryDirectory() as folder:
        photo, result, cache = (Path(folder, name) for name in ("photo.png", "dots.png", "cache"))
        Image.fromarray(photograph("gray", *SIZES["small"])).save(photo)

        def run(*words: object) -> None:
            result.unlink(missing_ok=True)
            shutil.rmtree(cache, ignore_errors=True)
            settings = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
            subprocess.run([sys.executable, *map(str, words)], env=settings, check=True, capture_output=True)

        ours, theirs = race(
            partial(run, "-c", "from halftone_lab.cli import main; main()", "convert", photo, result),
            partial(run, "-c", _PEER_SCRIPT, photo, result),
        )
    header = ["`halftone-lab convert`, ms", "A script on `dithering`, ms", "Ratio"]
    row = f"{1000 * ours:.0f}", f"{1000 * theirs:.0f}", f"{ours / theirs:.1f}×"
    print_table("A 512×512 file to a halftone, first run", header, [row])


def masks() -> None:
    sizes = 128, 256, 512, 1024
    times = race(*(partial(void_cluster._index.__wrapped__, size, 0) for size in sizes), seconds=0, rounds=1)
    rows = (
        (size, f"{took:.2f}", f"{1e6 * took / size**2:.1f}") for size, took in zip(sizes, times, strict=True)
    )
    print_table("Void-and-cluster masks (level if time is linear in cells)", ["Side", "s", "µs a cell"], rows)


RACES = {part.__name__: part for part in (raster, serpentine, ordered, palette, dbs, fidelity)}
REPORTS = {part.__name__: part for part in (memory, scaling, masks, startup, command)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join([*RACES, *REPORTS])}")
    parser.add_argument("--size", choices=SIZES, help="512×512 or 12 megapixels; both by default")
    arguments = parser.parse_args()
    parts = arguments.parts or [*RACES, *REPORTS]
    if unknown := set(parts) - {*RACES, *REPORTS}:
        parser.error(f"no part is called {min(unknown)}; choose from {', '.join([*RACES, *REPORTS])}")
    os.environ["HALFTONE_LAB_QUIET"] = "1"
    jit.PATIENCE = 0  # the races are between warm programs; `startup` and `command` time cold ones
    print(machine("numpy", "numba", "pillow", "dithering", "epaper-dithering"))
    if races := [part for part in parts if part in RACES]:
        sizes = [arguments.size] if arguments.size else [*SIZES]
        columns = [title for size in sizes for title in ("{}×{}: MP/s".format(*SIZES[size]), "Ratio")]
        print_table(
            "Our speed, and its ratio to theirs", ["Job", "Against", *columns], against_peers(races, sizes)
        )
    for part in parts:
        if part in REPORTS:
            REPORTS[part]()


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    main()
