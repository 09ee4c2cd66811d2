"""``halftone-lab measure``: measure a printer's dot gain from a photograph of the calibration sheet."""

import warnings
from pathlib import Path

import click

from halftone_lab.files.curves import save_curve
from halftone_lab.files.reading import load_image
from halftone_lab.printing.measurement import measure_print


@click.command("measure")
@click.argument("photograph", type=click.Path(path_type=Path))
@click.argument("curve", type=click.Path(dir_okay=False, path_type=Path), required=False)
@click.option("--overwrite", is_flag=True, help="Replace CURVE if it exists.")
def command(photograph: Path, curve: Path | None, overwrite: bool) -> None:
    """Measure dot gain on a PHOTOGRAPH or scan of the calibration sheet. Write it to CURVE, a CSV file."""
    if curve and curve.suffix.lower() != ".csv":
        raise ValueError(f"{curve} is where the curve would be written; end its name in .csv")
    if curve and curve.expanduser().exists() and not overwrite:
        raise ValueError(f"{curve} exists; choose another name, or pass --overwrite")
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as doubts:
        requested, printed = measure_print(load_image(photograph))
    click.echo("Requested  Printed")
    for asked, got in zip(requested, printed, strict=True):
        click.echo(f"{asked:9.2f}{got:9.2f}")
    for doubt in doubts:
        click.echo(f"note: {doubt.message}", err=True)
    if curve:
        save_curve(curve, requested, printed)
        click.echo(f"Wrote {curve}. Give it to convert as --curve, with the sheet's method, options and dpi.")
