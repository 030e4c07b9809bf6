"""The `phmlens` command. Each subcommand is the `command` of the module with its name."""

import io
import sys
from importlib import import_module

import click

from ..core.errors import InputError
from ..core.version import __version__
from .serve import serve

COMMANDS = ("run", "score", "inputs")


class _Commands(click.Group):
    """Imports a subcommand only when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f".{cmd_name}", __name__).command if cmd_name in COMMANDS else None


@click.group(cls=_Commands, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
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
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy console may lack a currency sign
    try:
        phmlens(arguments, prog_name="phmlens")
    except InputError as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(2)
