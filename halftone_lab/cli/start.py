"""``halftone-lab start``: copy the course into a folder, and open it in JupyterLab."""

import os
import socket
from pathlib import Path

import click

from halftone_lab.course.editions.start import copy_course, open_course
from halftone_lab.files.edition import find_course


@click.command("start")
@click.argument("folder", metavar="[DIR]", required=False, type=click.Path(file_okay=False, path_type=Path))
@click.option("--from", "source", type=click.Path(path_type=Path), help="Copy an instructor's edition.")
@click.option("--no-browser", is_flag=True, help="Print the address instead of opening a browser.")
@click.option("--port", type=click.IntRange(1, 65535), metavar="N", help="Serve on this port.")
@click.option("--copy-only", is_flag=True, help="Make the copy and stop.")
def command(
    folder: Path | None, source: Path | None, no_browser: bool, port: int | None, copy_only: bool
) -> None:
    """Copy the course to DIR and open it in JupyterLab.

    DIR defaults to the course folder that you are in, or else to my-course. Files that are already there are
    never replaced.
    """
    folder = folder or find_course(Path.cwd()) or Path("my-course")
    added = copy_course(folder, source)
    news = f"Added {len(added)} file{'s' * (len(added) != 1)}." if added else "Nothing in it was changed."
    click.echo(f"Your course is in {folder.resolve()}. {news}")
    if copy_only:
        return
    if "JUPYTERHUB_SERVICE_PREFIX" in os.environ:  # a second server could not be reached through the hub
        click.echo("JupyterHub is serving JupyterLab already. Open that folder in its file browser.")
        return
    if port is not None:
        try:
            socket.create_server(("127.0.0.1", port)).close()
        except OSError:
            raise ValueError(f"port {port} is not free; choose another or leave --port out") from None
    click.echo("Starting JupyterLab. Keep this window open while you work; press Ctrl+C twice to stop.")
    open_course(folder, browser=not no_browser, port=port)
