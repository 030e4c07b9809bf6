"""The option that gives an input as a range."""

import click

from . import options

_FORM = "NAME=LOW:HIGH"


def _as_settings(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> tuple[str, ...]:
    """Rewrite each range as the value that --set takes."""
    ends = {
        name: options.numbers_in(text, 2, f"--uncertain {name}={text}", _FORM)
        for name, text in options.pairs(texts, "--uncertain", _FORM).items()
    }
    return tuple(f"{name}={{low = {low!r}, high = {high!r}}}" for name, (low, high) in ends.items())


uncertain_option = click.option(
    "--uncertain",
    multiple=True,
    metavar=_FORM,
    callback=_as_settings,
    help="Give an input as a range that holds the truth nine times in ten.",
)
