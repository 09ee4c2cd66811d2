"""``halftone-lab calibrate``: write a sheet to print, from which ``measure`` finds a printer's dot gain."""

from pathlib import Path
from typing import Any

import click

from halftone_lab.basics.arrays import as_number
from halftone_lab.cli.method_flags import flag_value, method_flags
from halftone_lab.cli.outputs import is_precious
from halftone_lab.devices.catalog import DEVICES, Device
from halftone_lab.devices.pipeline import adjusted
from halftone_lab.files.pdf import PAPERS, write_pdf
from halftone_lab.files.writing import save_halftone
from halftone_lab.methods.registry import METHODS
from halftone_lab.printing.calibration import calibration_sheet

_INCHES = 6  # the sheet's width. It is then 9 inches high, which leaves a 1-inch margin on A4 and Letter.
_PRINTERS = [name for name, device in DEVICES.items() if device.dpi]


@click.command("calibrate")
@click.argument("out", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--device", type=click.Choice(_PRINTERS), help="Use this device's dpi, method and width.")
@click.option("--method", "-m", metavar="NAME", help="As for convert. floyd-steinberg if not given.")
@click.option("--dpi", type=float, help="The printer's dpi, or 1/2, 1/3, ... of it; 300 if not given.")
@click.option("--paper", type=click.Choice(list(PAPERS), False), default="a4", help="a4 if not given.")
@click.option("--overwrite", is_flag=True, help="Replace an existing file that is not a halftone.")
def command(out: Path, device: str | None, paper: str, overwrite: bool, **flags: Any) -> None:
    """Write the calibration sheet to OUT: a PDF that prints dot for dot, or an image file.

    Dot gain depends on the method, its options and the dpi, so give those that you will print with.
    """
    given = {name: flag_value(value) for name, value in flags.items() if value is not None}
    printer = adjusted(device or Device(dpi=300), **given)
    dpi, out = as_number(printer.dpi, "dpi", 50, 1200), out.expanduser()
    if not overwrite and is_precious(out):
        raise ValueError(f"{out} exists and is not a halftone; choose another name, or pass --overwrite")
    options = dict(printer.options)
    if printer.method in METHODS and any(each.name == "dpi" for each in METHODS[printer.method].options):
        options["dpi"] = dpi
    width = round(_INCHES * dpi)
    sheet = calibration_sheet(printer.method, width=min(width, printer.width or width), **options)
    if out.suffix.lower() == ".pdf":
        write_pdf(out, sheet, dpi, PAPERS[paper])
    else:
        save_halftone(out, sheet, dpi=dpi)
    click.echo(
        f'Wrote {out}. Print it at "Actual size" or 100%, not "Fit to page". Photograph all of it, and run\n'
        "    halftone-lab measure PHOTOGRAPH curve.csv"
    )


command.params.extend(method_flags())
