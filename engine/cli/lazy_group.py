"""A group of commands that are imported only when they are run."""

import sys
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import click

from ..core.loading import loading_libraries


class LazyCommands(click.Group):
    """Imports a command only to run it, so that the dashboard and the help need not wait for the solvers."""

    def __init__(self, name: str, modules: Mapping[str, tuple[str, str]], **options: Any) -> None:
        """`modules` gives each command's module in `commands`, which holds it as `command`, and its line of help."""
        super().__init__(name, **options)
        self._modules = modules

    def list_commands(self, ctx: click.Context) -> list[str]:
        """List the commands' names, in the order given."""
        return list(self._modules)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        """Import a command. None if there is none of that name."""
        if cmd_name not in self._modules:
            return None
        module = f"{__package__}.commands.{self._modules[cmd_name][0]}"
        if module not in sys.modules:
            with loading_libraries():
                import_module(module)
        command: click.Command = sys.modules[module].command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """List the commands without importing them."""
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in self._modules.items()])

    def invoke(self, ctx: click.Context) -> Any:
        """Run a command. Ctrl-C ends it with the shell's usual status, where click would give 1."""
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo("Stopped.", err=True)
            ctx.exit(130)
