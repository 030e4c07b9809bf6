"""The `phmlens` command."""

import atexit
import errno
import gc
import io
import os
import sys

import click

from ..core.errors import InputError
from ..core.version import __version__
from ..studies import STUDIES
from .lazy_group import LazyCommands
from .serve import serve

_OBJECTS_BETWEEN_COLLECTIONS = 20_000
_COMMANDS = {
    "run": "Solve a study, and print its verdict.",
    "score": "Score a prediction log, or an alert log.",
    "fit": "Fit a model to your records.",
    "sweep": "Solve a grid of scenarios, and write a row for each.",
    "report": "Write a decision memo, its slides or a workbook.",
    "inputs": "List a study's inputs, which --set takes.",
    "validate": "Compare the source papers' figures with ours.",
}


@click.group(
    cls=LazyCommands,
    modules={name: (name, summary) for name, summary in _COMMANDS.items()},
    epilog=f"Studies: {', '.join(STUDIES)}.",
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.option("--host", default="127.0.0.1", show_default=True, help="Address to listen on. There is no log-in.")
@click.option("--port", type=click.IntRange(1, 65535), help="Default: 8501, or the next that is free.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.version_option(__version__, prog_name="phmlens")
@click.pass_context
def phmlens(context: click.Context, host: str, port: int | None, no_browser: bool) -> None:
    """Does predictive maintenance pay? Without a command, this opens the dashboard."""
    if context.invoked_subcommand is None:
        serve(host, port, no_browser)


def main(arguments: list[str] | None = None) -> None:
    """Run the command line, by default on `sys.argv`, and exit. Bad input gives one message and status 2."""
    if arguments is None:  # the process is ours, and most of its objects are the libraries', which last as long
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy console may lack a currency sign
    try:
        phmlens(arguments, prog_name="phmlens")
    except InputError as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(2)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO) or error.filename:
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python would try again as it exits
        click.echo(f"Error: Cannot write the output: {error.strerror}. Make room, or send it elsewhere.", err=True)
        sys.exit(2)
