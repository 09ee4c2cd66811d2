"""The ``halftone-lab`` command. Each subcommand is the `command` object in the module of the same name.

- `start.py` copies the course and opens it in JupyterLab.
- `convert.py` halftones image files.
- `compare.py` scores several methods on one image.
- `calibrate.py` writes a calibration sheet to print.
- `measure.py` measures dot gain from a photograph of that sheet.
- `submit.py` builds the zip that a student hands in.
- `sections.py` lists the sections that a recipe can choose.
- `recipe.py` writes a recipe to start from.
- `release.py` builds an instructor's edition of the course.
- `grade.py` grades a class. It also has helpers that the other grading commands share.
- `mark.py` opens the pages for marking written answers.
- `settle.py` lists the warnings from grading, and records the instructor's decisions.
- `feedback.py` zips the feedback pages.
- `gradescope.py` builds an autograder for Gradescope.

Two modules are helpers and not commands:

- `method_flags.py` turns the halftoning methods' options into command-line flags.
- `outputs.py` chooses the names of output files, and protects existing files.

Click shows the docstring of each command function as its --help text.
"""

import sys
from importlib import import_module
from typing import NoReturn

import click

from halftone_lab import __version__

COMMANDS = (
    "start",
    "convert",
    "compare",
    "calibrate",
    "measure",
    "submit",
    "sections",
    "recipe",
    "release",
    "grade",
    "mark",
    "settle",
    "feedback",
    "gradescope",
)


class _Commands(click.Group):
    """Imports a subcommand only when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"{__name__}.{cmd_name}").command if cmd_name in COMMANDS else None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="halftone-lab")
def program() -> None:
    """Learn, teach and use digital halftoning."""


def main(arguments: list[str] | None = None) -> NoReturn:
    """Run the command. A user's mistake, raised as ValueError or OSError, becomes one line on stderr."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a Windows pipe cannot encode every name
    try:
        status = program.main(arguments, prog_name="halftone-lab", standalone_mode=False)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        sys.exit(0)
    except click.ClickException as error:
        _fail(error.format_message(), error.exit_code)
    except click.Abort:
        _fail("interrupted", 130)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename and error.strerror else str(error))
    except ValueError as error:
        _fail(str(error))
    sys.exit(status or 0)


def _fail(message: str, status: int = 1) -> NoReturn:
    click.echo(f"halftone-lab: {' '.join(message.splitlines())}", err=True)
    sys.exit(status)
