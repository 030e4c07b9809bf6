"""`phmlens validate`."""

import click

from ...present.common.reference import validation_table
from ...studies import STUDIES
from ..options import STUDIES_HELP


@click.command("validate", epilog=STUDIES_HELP)
@click.argument("names", nargs=-1, type=click.Choice(list(STUDIES)), metavar="[STUDY]...")
def command(names: tuple[str, ...]) -> None:
    """Compare the source papers' figures with ours."""
    click.echo("\n\n".join(validation_table(name) for name in names or STUDIES))
