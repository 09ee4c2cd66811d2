"""``halftone-lab convert``: halftone image files, optionally for a particular display or printer."""

import io
import sys
import warnings
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import click
import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import Gamma, as_gamma
from halftone_lab.basics.palettes import PRESETS
from halftone_lab.basics.progress import progress
from halftone_lab.basics.resize import FITS, resize
from halftone_lab.cli.method_flags import flag_value, method_flags
from halftone_lab.cli.outputs import PIPE, is_precious, plan
from halftone_lab.devices.catalog import DEVICES, Device
from halftone_lab.devices.colors import palette_from
from halftone_lab.devices.pipeline import adjusted, halftone_for, prepare
from halftone_lab.files.atomic import write_file
from halftone_lab.files.curves import load_curve
from halftone_lab.files.reading import RAW_SUFFIXES, as_shape, read_picture
from halftone_lab.files.writing import FORMATS, as_dpi, as_raster
from halftone_lab.methods.registry import METHODS

_COUNT = click.IntRange(1)
_MODES = {"gray": "luminance", "luma": "gray", "rgb": "rgb"}  # --mode value -> the mode of `load_image`
_LISTS = (
    f"Devices: {', '.join(DEVICES)}.\n\nPalettes: {', '.join(PRESETS)}.\n\nMethods: {', '.join(METHODS)}."
)


@click.command("convert", epilog=_LISTS)
@click.argument("sources", metavar="IN...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.argument("out", type=click.Path())
@click.option(
    "--device", metavar="NAME", help="Set size, colors and method at once. Other flags override it."
)
@click.option("--method", "-m", metavar="NAME", help="A method listed below; floyd-steinberg if not given.")
@click.option(
    "--gamma", default="2.2", show_default=True, help="The input's gamma: a number, srgb, or 1 for none."
)
@click.option(
    "--mode",
    type=click.Choice(list(_MODES)),
    help="Convert the input first. gray preserves luminance; luma is the gray that the labs use.",
)
@click.option("--rotate", type=int, metavar="90|180|270", help="Turn the picture clockwise.")
@click.option("--resize", "longest", type=_COUNT, metavar="N", help="Make the longer side N pixels.")
@click.option("--width", type=_COUNT, metavar="N", help="Make the file N pixels wide.")
@click.option("--panel", metavar="WxH", help="Make the file this size, such as 800x480.")
@click.option(
    "--fit", type=click.Choice(FITS), help="Pad to the panel (the default), fill it, or fit inside it."
)
@click.option(
    "--background", type=click.Choice(["white", "black"]), help="The padding's color; white if not given."
)
@click.option("--enlarge", type=_COUNT, metavar="N", help="Make each dot N×N pixels.")
@click.option("--palette", metavar="COLORS", help="A name, a number of grays, or '#ffffff,#000000,#ff0000'.")
@click.option("--colors", type=click.IntRange(2, 256), metavar="N", help="Take N colors from the picture.")
@click.option(
    "--measured", metavar="COLORS", help="How the palette's colors look on the panel, in its order."
)
@click.option("--compress/--no-compress", default=None, help="Compress the tones into the palette's range.")
@click.option("--neutral/--no-neutral", default=None, help="Make grays from the palette's grays alone.")
@click.option("--preview", is_flag=True, help="Write the measured colors, to see how the panel will look.")
@click.option(
    "--curve",
    type=click.Path(path_type=Path),
    help="Compensate for dot gain, using a CSV file of requested,printed values.",
)
@click.option("--dpi", type=float, help="Dots per inch, for the file and for a method that models the eye.")
@click.option("--bits", type=int, metavar="1|2|4|8", help="Bits per pixel; the fewest possible if not given.")
@click.option("--shape", metavar="H,W[,3]", help="Height, width and channels of .raw inputs.")
@click.option(
    "--format",
    "kind",
    type=click.Choice([s[1:] for s in FORMATS]),
    help="The output format when OUT is a folder or a pipe; the device's, or png, if not given.",
)
@click.option("--overwrite", is_flag=True, help="Replace an existing file that is not a halftone.")
def command(
    sources: tuple[Path, ...],
    out: str,
    gamma: str,
    mode: str | None,
    longest: int | None,
    colors: int | None,
    preview: bool,
    shape: str | None,
    kind: str | None,
    overwrite: bool,
    **flags: Any,
) -> int:
    """Halftone IN and write it to OUT, in the format of its file extension. Either may be -, for a pipe.

    With several files, or a folder of them, OUT is a folder, and one bad file does not stop the rest.
    """
    device = _device(
        {name: value for name, value in flags.items() if value is not None}, mode, longest, colors
    )
    jobs = plan(sources, out, kind, device.suffix)
    sides = _shape(shape, [source for source, _ in jobs])
    conversion = _Conversion(device, as_gamma(flag_value(gamma)), mode, longest, colors, preview, sides)
    if out == "-" and sys.stdout.isatty():
        raise ValueError("a picture cannot be written to the terminal; pipe it to a program, or name a file")
    if preview and device.measured is None:
        raise ValueError(
            "--preview shows measured colors, and there are none; give --measured, or leave it out"
        )
    if len(jobs) > 1:  # try a tiny image first, so that a bad option is reported once and not per file
        halftone_for(np.zeros((2, 2, 3)), replace(device, width=None, height=None), gamma=conversion.gamma)

    if flags["dpi"] and out != "-" and not FORMATS[jobs[0][1].suffix.lower()].dpi:
        click.echo(f"note: {jobs[0][1].name} cannot record dpi; use .tif or .png for that", err=True)

    failures = 0
    # Skip the progress bar for one file: importing its library takes as long as halftoning a small picture.
    bar: Any = progress("Halftoning", len(jobs), "file") if len(jobs) > 1 else nullcontext()
    say = bar.write if len(jobs) > 1 else click.echo
    with bar, warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = lambda message, *_, **__: say(f"note: {message}", file=sys.stderr)
        for source, target in jobs:
            try:
                if target == PIPE:
                    sys.stdout.buffer.write(
                        conversion.run(source, Path(f"output.{kind or device.suffix[1:]}"))
                    )
                    sys.stdout.buffer.flush()
                elif not overwrite and is_precious(target):
                    raise ValueError(
                        f"{target} exists and is not a halftone; choose another name, or pass --overwrite"
                    )
                else:
                    write_file(target.expanduser(), conversion.run(source, target))
                    say(f"{source} -> {target}", file=sys.stdout)
            except (OSError, ValueError, MemoryError) as error:
                if len(jobs) == 1:
                    raise ValueError(_cause(error, source)) from None
                failures += 1
                say(f"halftone-lab: {_cause(error, source)}", file=sys.stderr)
            if len(jobs) > 1:
                bar.update()
    if len(jobs) > 1:
        click.echo(f"Converted {len(jobs) - failures} of {len(jobs)} files.")
    return 1 if failures else 0


@dataclass(frozen=True)
class _Conversion:
    """The settings that are applied to each input file."""

    device: Device
    gamma: Gamma
    mode: str | None  # the value of --mode
    longest: int | None  # --resize: the length of the longer side, in pixels
    colors: int | None  # --colors: how many palette colors to take from each picture
    preview: bool
    sides: tuple[int, ...] | None  # --shape: the shape of .raw inputs

    def run(self, source: Path, target: Path) -> bytes:
        """Halftone `source`, and return the bytes to write to `target`."""
        device, form = self.device, FORMATS[target.suffix.lower()]
        original, stated = self._read(source, device.gray or target.suffix.lower() in (".pbm", ".pgm"))
        image = resize(original, self.longest, gamma=self.gamma) if self.longest else original
        if self.colors:
            device = replace(device, palette=palette_from(prepare(image, device, self.gamma), self.colors))
        dots = halftone_for(image, device, gamma=self.gamma, preview=self.preview)

        dpi = (device.dpi, device.dpi) if device.dpi else None
        if dpi is None and stated:  # scale the input's dpi, so that the picture keeps its size on paper
            height, width = original.shape[:2]
            if device.rotate % 180:
                height, width, stated = width, height, stated[::-1]
            scales = dots.shape[0] / height, dots.shape[1] / width
            scale = scales[width >= height]  # use the longer side, which rounding affects least
            if device.height and device.fit != "fit":
                scale = min(scales) if device.fit == "pad" else max(scales)
            dpi = (max(1, stated[0] * scale), max(1, stated[1] * scale))
        palette = device.measured if self.preview else device.palette
        return form.encode(as_raster(dots, target, dpi, palette, device.bits))

    def _read(self, source: Path, gray: bool) -> tuple[Array, tuple[float, float] | None]:
        """Return the image and the dpi that its file states. `gray` converts it, unless --mode was given."""
        if source == PIPE and sys.stdin.isatty():
            raise ValueError("nothing is piped in; name a file in place of -")
        name = Path("stdin.raw" if self.sides else "stdin") if source == PIPE else source.expanduser()
        sides = as_shape(self.sides, name) if name.suffix.lower() in RAW_SUFFIXES else None
        mode = _MODES[self.mode] if self.mode else "luminance" if gray else None
        with io.BytesIO(sys.stdin.buffer.read()) if source == PIPE else name.open("rb") as file:
            image, dpi = read_picture(file, name, mode, sides, self.gamma)
        # Reduce a gray image stored as RGB to one channel. Otherwise each channel would be halftoned
        # separately, possibly with different results.
        if mode is None and image.ndim == 3 and not METHODS[self.device.method].color and _is_gray(image):
            image = image[..., 0]
        return image, dpi


def _is_gray(image: Array) -> bool:
    return all(np.array_equal(image[..., 0], image[..., channel]) for channel in (1, 2))


def _device(flags: dict[str, Any], mode: str | None, longest: int | None, colors: int | None) -> Device:
    """Return the device named by --device, or a default one, with the other flags applied to it."""
    sizes = [f"--{name}" for name in ("width", "panel") if name in flags] + ["--resize"] * bool(longest)
    if len(sizes) > 1:
        raise ValueError(f"{sizes[0]} and {sizes[1]} both set the size; give one of them")
    if colors and flags.keys() & {"palette", "measured"}:
        raise ValueError("--colors takes the palette from the picture; leave out --palette and --measured")
    name, curve, panel = flags.pop("device", None), flags.pop("curve", None), flags.pop("panel", None)
    changes = {key: value if key == "method" else flag_value(value) for key, value in flags.items()}
    if sizes:
        changes = {"width": None, "height": None} | changes
    if panel is not None:
        sides = _numbers(panel)
        if len(sides) != 2:
            raise ValueError(f"--panel is {panel!r} but must be a width and a height, such as 800x480")
        changes["width"], changes["height"] = sides
    if curve:
        changes["curve"] = load_curve(curve)
    if colors:
        changes["palette"] = colors  # a placeholder; `_Conversion.run` computes each picture's palette
    if mode == "rgb":
        changes["gray"] = False
    if "dpi" in changes:
        as_dpi(changes["dpi"])
    device = adjusted(Device() if name is None else name, **changes)
    for flag in "fit", "background":
        if flag in flags and device.height is None:
            raise ValueError(f"--{flag} needs a width and a height; give --panel or --device")
    return device


def _numbers(text: str) -> tuple[int, ...]:
    """Parse the integers in text such as "800x480" or "256,384,3". Return () if the text is invalid."""
    try:
        return tuple(int(side) for side in text.lower().replace("x", ",").replace("×", ",").split(","))
    except ValueError:
        return ()


def _shape(text: str | None, sources: list[Path]) -> tuple[int, ...] | None:
    if text is None:
        return None
    if not any(path == PIPE or path.suffix.lower() in RAW_SUFFIXES for path in sources):
        raise ValueError("--shape is for .raw files, and no input is one; to scale a picture, use --resize")
    if not (sides := _numbers(text)):
        raise ValueError(f"--shape is {text!r} but must be height,width or height,width,3")
    return sides


def _cause(error: Exception, source: Path) -> str:
    """Return a one-line error message that names the file."""
    if isinstance(error, MemoryError):
        return f"{source} does not fit in memory; scale it down with --resize"
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error) if source == PIPE or source.name in str(error) else f"{source}: {error}"


command.params.extend(method_flags())
