"""``halftone-lab compare``: halftone one image with several methods, and print their quality scores."""

import json
from pathlib import Path

import click

from halftone_lab.basics.progress import quiet
from halftone_lab.basics.resize import resize
from halftone_lab.display.comparison import compare
from halftone_lab.files.reading import load_image
from halftone_lab.methods.labs import LABS

_LARGE = 4_000_000  # an image with more pixels than this gets a note that it will be slow


@click.command("compare")
@click.argument("image", type=click.Path(path_type=Path))
@click.option("--lab", type=click.Choice(list(LABS)), help="Follow this lab's conventions, in gray.")
@click.option("--methods", metavar="A,B", help="Methods to run. By default, the lab's or all the fast ones.")
@click.option(
    "--resize", "longest", type=click.IntRange(1), metavar="N", help="Make the longer side N pixels."
)
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), help="Write the TIFFs here.")
@click.option("--json", "as_json", is_flag=True, help="Print {method: {metric: value}} at full precision.")
def command(
    image: Path, lab: str | None, methods: str | None, longest: int | None, out: Path | None, as_json: bool
) -> None:
    """Score several methods on IMAGE."""
    names = None if methods is None else methods.replace(",", " ").split()
    original = load_image(image, mode="gray" if lab else None)
    if longest:
        original = resize(original, longest)
    elif (pixels := original.shape[0] * original.shape[1]) > _LARGE and not quiet():
        click.echo(
            f"note: {pixels / 1e6:.0f} megapixels will take a while; --resize 1000 is quicker", err=True
        )
    comparison = compare(original, names, lab=lab)
    if out is not None:
        if any(path.exists() and path.samefile(image) for path in comparison._files(out)):
            raise ValueError(f"writing into {out} would replace {image}; choose another --out")
        comparison.save(out)
    click.echo(json.dumps(comparison.scores, indent=2) if as_json else comparison)
