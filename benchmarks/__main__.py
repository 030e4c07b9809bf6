"""The table of docs/performance.md. Each ratio is taken within one run, and needs an idle machine."""

import compileall
import os
import platform
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import click

from engine.studies import STUDIES, get_study

from .timing import Options, Ratio

PARTS = ("commands", "peers", "solvers", "browser", "sizes")


def table_row(ratios: list[Ratio]) -> str:
    """Summarise every case and run of one kind of work."""
    target, values = ratios[0].target, [ratio.value for ratio in ratios]
    worst = (min if target.at_least else max)(ratios, key=lambda ratio: ratio.value)
    met = f"{sum(ratio.is_met for ratio in ratios)} of {len(ratios)}" if target.bound else ""
    spread = " to ".join(dict.fromkeys(f"{value:.3g}" for value in (min(values), max(values))))
    return f"| {target.work} | {target.against} | {spread} | {target.bound} | {met} | {worst.details} |"


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option("--runs", default=3, type=click.IntRange(1), show_default=True, help="A target must hold in each.")
@click.option("--study", "studies", multiple=True, type=click.Choice(list(STUDIES)), help="Leave out the others.")
@click.option(
    "--first-release",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A checkout of 670c371, to compare a warm solve with.",
)
def main(parts: tuple[str, ...], runs: int, studies: tuple[str, ...], first_release: Path | None) -> None:
    """Measure the parts named, or all. Exit with status 1 if a target is missed."""
    if "peers" in (parts or PARTS) and not find_spec("repyability"):
        raise click.UsageError("The peers need an environment with benchmarks/requirements.txt. Or name other parts.")
    for folder in ("engine", "ui"):  # as an install does, and as the libraries of the references have been
        compileall.compile_dir(Path(__file__).parents[1] / folder, quiet=1)
    options = Options(studies or tuple(STUDIES), first_release)
    for study in options.studies:
        get_study(study).warm_up()  # fills the kernels' cache on disk
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    rows: dict[str, list[Ratio]] = {}
    try:
        for part in parts or PARTS:
            for _ in range(runs):
                for ratio in import_module(f"{__package__}.{part}").measure(options):
                    rows.setdefault(ratio.target.work, []).append(ratio)
                    print(f"{ratio.target.work}: {ratio.value:.3g} ({ratio.details})", file=sys.stderr)
    finally:  # a long run that breaks off still shows what it has
        print("| Work | Against | Ratio | Target | Met | Worst case |\n|---|---|---|---|---|---|")
        print(*map(table_row, rows.values()), sep="\n")
    sys.exit(not all(ratio.is_met for ratios in rows.values() for ratio in ratios))


if __name__ == "__main__":
    main()
